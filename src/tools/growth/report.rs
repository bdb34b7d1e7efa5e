//! The table and the laws, in each format but the plot.

use serde_json::json;

use super::{Count, Measure, Report, Series};
use crate::tools::report::{Cell, Table, figures, html, markdown, printable, text};

const VERSION: u32 = 1;

impl Report {
    pub fn text(&self) -> String {
        let table = self.table().map(|table| text::table(&table, false)).unwrap_or_default();
        let mut out = format!("{}\n\n{table}\n", printable(&self.study.title()));
        let labels = Vec::from_iter(self.series.iter().map(|it| printable(&self.study.label(it))));
        let width = labels.iter().map(|label| label.chars().count()).max().unwrap_or(0);
        for (series, label) in self.series.iter().zip(&labels) {
            for (index, line) in self.findings(series).iter().enumerate() {
                let label = if index == 0 { label } else { "" };
                out += &format!("{label:width$}  {}\n", printable(line));
            }
        }
        out.extend(self.footnote().map(|note| format!("\n{note}\n")));
        out
    }

    pub fn markdown(&self) -> String {
        let table = self.table().as_ref().map(markdown::table).unwrap_or_default();
        let mut out = format!("# {}\n\n{table}\n", markdown::escaped(&self.study.title()));
        for series in &self.series {
            let lines =
                Vec::from_iter(self.findings(series).iter().map(|it| markdown::escaped(it)));
            let label = markdown::code_span(&printable(&self.study.label(series)));
            out += &format!("- {label}: {}\n", lines.join("\n  - "));
        }
        out.extend(self.footnote().map(|note| format!("\n{note}\n")));
        out
    }

    pub fn html(&self) -> String {
        let mut body = format!("<figure class=\"wide\">\n{}</figure>\n<dl>\n", self.svg());
        for series in &self.series {
            let lines = Vec::from_iter(self.findings(series).iter().map(|it| html::escaped(it)));
            let label = html::escaped(&self.study.label(series));
            body += &format!("<dt>{label}</dt><dd>{}</dd>\n", lines.join("<br>"));
        }
        body += "</dl>\n";
        body.extend(self.table().as_ref().map(html::table));
        body.extend(self.footnote().map(|note| format!("<p>{note}</p>\n")));
        html::document(&self.study.title(), &body)
    }

    /// No field can pass for a spreadsheet's formula: a heading starts with a name.
    pub fn csv(&self) -> String {
        let mut headings = vec![self.study.range.variable.clone()];
        for Series { strategy, form, .. } in &self.series {
            let name = match self.study.forms.len() {
                1 => strategy.to_string(),
                _ => format!("{strategy} {}", printable(form)),
            };
            headings.extend([name.clone(), name + " ratio"]);
        }
        let mut writer = csv::Writer::from_writer(Vec::new());
        for record in std::iter::once(headings).chain(self.rows(Count::decimal)) {
            writer.write_record(record).expect("records are of one length");
        }
        String::from_utf8_lossy(&writer.into_inner().expect("memory takes any write")).into_owned()
    }

    pub fn json(&self) -> String {
        let (study, points) = (&self.study, &self.study.range.points);
        let series = |series: &Series| {
            let point = |(n, count): (_, &Count)| json!({"n": n, "count": count.decimal()});
            let stopped = |reason| json!({"n": points[series.counts.len()], "reason": reason});
            json!({
                "form": series.form,
                "strategy": series.strategy.to_string(),
                "points": Vec::from_iter(points.iter().zip(&series.counts).map(point)),
                "law": series.law,
                "derived_points": series.derived_points,
                "derived": series.derivation.derived,
                "run": Vec::from_iter(series.derivation.run.keys()),
                "stopped": series.stopped.as_ref().map(stopped),
            })
        };
        let report = json!({
            "version": VERSION,
            "variable": study.range.variable,
            "of": study.measure,
            "functions": study.functions,
            "series": Vec::from_iter(self.series.iter().map(series)),
        });
        format!("{report:#}\n")
    }

    /// For each point that has a count: n, then each series' count and ratio.
    fn rows(&self, show: impl Fn(&Count) -> String) -> impl Iterator<Item = Vec<String>> {
        let length = self.series.iter().map(|series| series.counts.len()).max().unwrap_or(0);
        self.study.range.points[..length].iter().enumerate().map(move |(index, n)| {
            let cells = self.series.iter().flat_map(|Series { counts, .. }| {
                let ratio = || counts.get(index)?.ratio(&counts[index.checked_sub(1)?]);
                [counts.get(index).map(&show), ratio()].map(Option::unwrap_or_default)
            });
            std::iter::once(n.to_string()).chain(cells).collect()
        })
    }

    fn table(&self) -> Option<Table> {
        let columns = self.series.iter().flat_map(|it| [self.study.label(it), "ratio".to_owned()]);
        let headings = std::iter::once(self.study.range.variable.clone()).chain(columns);
        let rows = self.rows(|count| match self.study.measure {
            Measure::Time => figures::time(10_f64.powf(count.sign_and_log().1 - 9.0)),
            _ => count.shown(),
        });
        let rows = rows.map(|row| row.into_iter().map(Cell::new).collect()).collect();
        Some(Table::new(headings, rows)?.with_word_columns(0))
    }

    /// The law, the evidence for it, and how the counts were got.
    fn findings(&self, series: &Series) -> Vec<String> {
        let (law, range, done) = (&series.law, &self.study.range, series.counts.len());
        let (variable, mut lines) = (&range.variable, vec![law.labelled()]);
        if let (Some(fitted), Some(tested), Some(next)) = (law.fitted, law.tested, &law.next) {
            let points = if fitted == 1 { "point" } else { "points" };
            let next = next.parse().map_or(next.clone(), |next| Count::Exact(next).shown());
            let n = range.spacing.after(range.points[done - 1]);
            lines.push(format!(
                "fitted on {fitted} {points}, tested on {tested} more; it predicts {next} at {variable} = {n}"
            ));
        } else if law.kind == "estimate" {
            let miss = law.error.map(figures::percent);
            let miss = miss.map(|miss| format!("; the fitted curve is off by about {miss}"));
            lines.push(format!("no exact law was found{}", miss.unwrap_or_default()));
        }
        lines.extend(series.derivation.lines());
        if (1..done).contains(&series.derived_points) && !series.derivation.derived.is_empty() {
            let n = range.points[series.derived_points];
            lines
                .push(format!("every call was run from {variable} = {n} on, as few were repeated"));
        }
        let stopped = |reason| format!("stopped at {variable} = {}: {reason}", range.points[done]);
        lines.extend(series.stopped.as_ref().map(stopped));
        lines
    }

    fn footnote(&self) -> Option<&'static str> {
        let is_rounded =
            self.series.iter().flat_map(|series| &series.counts).any(Count::is_rounded);
        is_rounded.then_some("Long numbers are rounded here. CSV and JSON have every digit.")
    }
}
