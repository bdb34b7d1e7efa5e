//! The report of `tarai compare`.

use super::chart::{Chart, Point};
use super::{Page, Report, Section, csv, name_of};
use crate::tools::harness::compare::{Comparison, Contender, Entry, Outcome, Unit, Verdict};
use crate::tools::report::figures::{time, with_commas};
use crate::tools::report::{Cell, Table, Tone};

impl Report for Comparison {
    fn page(&self) -> Page {
        let describe = |side: &Contender| format!("{} ({})", side.name, side.identity);
        let facts = [
            ("machine", self.new.machine.to_string()),
            ("old", describe(&self.old)),
            ("new", describe(&self.new)),
        ];
        let sections = [Some(self.verdicts()), self.changed_counters(), self.troubles()];
        Page {
            title: "Comparison",
            facts: facts.map(|(name, fact)| (name.to_owned(), fact)).to_vec(),
            sections: sections.into_iter().flatten().collect(),
        }
    }

    fn csv(&self) -> String {
        csv::of_comparison(self)
    }
}

impl Comparison {
    fn verdicts(&self) -> Section {
        let (heading, figure): (_, fn(f64) -> String) = match self.unit {
            Unit::Seconds => ("CPU time of one call", time),
            Unit::Instructions => ("Instructions of one call", |n| with_commas(n.round() as u64)),
        };
        let cells = |entry: &Entry| {
            let mut cells = vec![Cell::new(&entry.benchmark)];
            match &entry.outcome {
                Outcome::Compared { old, new, estimate, verdict } => cells.extend([
                    verdict_cell(*verdict),
                    Cell::new(figure(*old)),
                    Cell::new(figure(*new)),
                    Cell::new(fine_ratio(estimate.ratio)),
                    Cell::new(format!("{:.3} to {:.3}", estimate.low, estimate.high)),
                ]),
                Outcome::Faulty { side, fault } => {
                    cells.push(Cell::toned(
                        format!("{}: {}", name_of(side), fault.status),
                        Tone::Bad,
                    ));
                }
            }
            cells
        };
        let points = |entry: &Entry| {
            let point = entry.estimate().map(|estimate| Point {
                series: 0,
                value: estimate.ratio,
                range: Some((estimate.low, estimate.high)),
            });
            (entry.benchmark.clone(), Vec::from_iter(point))
        };
        let interval = match self.unit {
            Unit::Seconds => format!("{}% interval", 100.0 * self.confidence),
            Unit::Instructions => "tolerance".to_owned(),
        };
        let headings = ["benchmark", "verdict", "old", "new", "new/old", &interval];
        let table = Table::new(headings, self.comparisons.iter().map(cells).collect());
        Section {
            heading,
            chart: Some(Chart {
                caption: "Left is faster. The dashed lines are no change and the threshold.",
                series: vec!["new/old".to_owned()],
                rows: self.comparisons.iter().map(points).collect(),
                marks: vec![1.0, 1.0 + self.threshold_percent / 100.0],
                label: fine_ratio,
            }),
            table: table.map(|table| table.with_word_columns(2)),
            notes: self.summary(),
        }
    }

    fn summary(&self) -> Vec<String> {
        let mean = self.geometric_mean.filter(|_| self.comparisons.len() > 1);
        let mean = mean.map(|mean| format!("Geometric mean of new/old: {}.", fine_ratio(mean)));
        let (threshold, regressions) = (self.threshold_percent, self.regressions());
        let verdict = match regressions[..] {
            [] if self.geometric_mean.is_none() => "Nothing could be compared.".to_owned(),
            [] => format!("Nothing is clearly slower by more than {threshold}%."),
            _ => format!("Slower by more than {threshold}%: {}.", regressions.join(", ")),
        };
        mean.into_iter().chain([verdict]).collect()
    }

    fn changed_counters(&self) -> Option<Section> {
        let rows = self.comparisons.iter().flat_map(|entry| {
            entry.changed_counters.iter().map(|change| {
                let (old, new) = (with_commas(change.old), with_commas(change.new));
                [&entry.benchmark, &change.counter, &old, &new].map(Cell::new).to_vec()
            })
        });
        let table = Table::new(["benchmark", "counter", "old", "new"], rows.collect())?;
        Some(Section {
            heading: "Changed counters",
            table: Some(table.with_word_columns(2)),
            ..Section::default()
        })
    }

    fn troubles(&self) -> Option<Section> {
        let fault = |entry: &Entry| match &entry.outcome {
            Outcome::Faulty { side, fault } => {
                Some(format!("{} on {}: {}", entry.benchmark, name_of(side), fault.message))
            }
            Outcome::Compared { .. } => None,
        };
        let faults = self.comparisons.iter().filter_map(fault);
        let notes: Vec<_> = faults.chain(self.warnings.iter().cloned()).collect();
        (!notes.is_empty()).then(|| Section { heading: "Warnings", notes, ..Section::default() })
    }
}

fn verdict_cell(verdict: Verdict) -> Cell {
    match verdict {
        Verdict::Faster => Cell::toned("faster", Tone::Good),
        Verdict::NoClearChange => Cell::new("no clear change"),
        Verdict::Slower => Cell::new("slower"),
        Verdict::Regression => Cell::toned("slower: regression", Tone::Bad),
    }
}

fn fine_ratio(ratio: f64) -> String {
    format!("{ratio:.3}×")
}
