//! The report of `tarai bench`.

use std::collections::BTreeSet;

use indexmap::IndexMap;

use super::chart::{Chart, Point};
use super::{Page, Report, Section, csv, name_of};
use crate::tools::harness::benchmark::Group;
use crate::tools::harness::history::HistoricalTiming;
use crate::tools::harness::implementation::{RUST, TARAI};
use crate::tools::harness::results::{Measurement, Results, Row};
use crate::tools::harness::statistics::geometric_mean;
use crate::tools::report::figures::{bytes, percent, ratio, time, with_commas};
use crate::tools::report::{Cell, Table, Tone};

impl Report for Results {
    fn page(&self) -> Page {
        let mut facts = vec![("machine".to_owned(), self.machine.to_string())];
        let known = self.implementations.iter().filter(|c| !c.identity.version.is_empty());
        facts.extend(known.map(|column| (column.name.clone(), column.identity.to_string())));
        let sections = [
            self.own_section(),
            self.peers_section(),
            self.means_section(),
            self.groups_section(),
            self.memory_section(),
            self.history_section(),
            self.warnings_section(),
            self.notes_section(),
        ];
        let sections = sections.into_iter().flatten().collect();
        Page { title: "Timing table", summary: Vec::new(), facts, sections }
    }

    fn csv(&self) -> String {
        csv::of_results(self)
    }
}

impl Results {
    fn names(&self) -> impl Iterator<Item = &str> {
        self.implementations.iter().map(|column| column.name.as_str())
    }

    fn over_tarai(&self, row: &Row, implementation: &str) -> Option<f64> {
        quotient(self.seconds(&row.name, implementation), self.seconds(&row.name, TARAI))
    }

    fn own_section(&self) -> Option<Section> {
        let cells = |row: &Row| {
            let (own, rust) = (self.find(&row.name, TARAI)?, self.find(&row.name, RUST));
            let counts = own.counts.as_ref();
            Some(vec![
                label(row),
                time_cell(Some(own)),
                Cell::maybe(own.spread.map(percent)),
                Cell::maybe(
                    own.mean_gc_seconds.map(|gc| if gc > 0.0 { time(gc) } else { "0".to_owned() }),
                ),
                Cell::maybe(own.median_real_seconds.map(time)),
                Cell::maybe(own.real_spread.map(percent)),
                Cell::maybe(counts.map(|counts| with_commas(counts.calls))),
                Cell::maybe(counts.map(|counts| with_commas(counts.conses))),
                Cell::maybe(own.peak_bytes.map(bytes)),
                time_cell(rust),
                Cell::maybe(self.over_tarai(row, RUST).map(|r| ratio(r.recip()))),
            ])
        };
        let headings = [
            "benchmark",
            "cpu",
            "±",
            "gc",
            "real",
            "±",
            "calls",
            "conses",
            "peak",
            RUST,
            "tarai/rust",
        ];
        let mut notes = vec![
            "Medians for one call; ± is the median deviation; gc is a mean, and part of cpu; peak is memory."
                .to_owned(),
        ];
        if self.benchmarks.iter().any(|row| row.group == Group::GabrielStyle) {
            notes.push("† In the manner of 1985, but not the same work.".to_owned());
        }
        let points = |row: &Row| {
            let times = self.names().map(|name| self.seconds(&row.name, name));
            (row.name.clone(), points(times))
        };
        Some(Section {
            heading: "Times",
            chart: Some(Chart {
                caption: "CPU time of one call, on a logarithmic scale. Left is faster.",
                series: self.names().map(str::to_owned).collect(),
                rows: self.benchmarks.iter().map(points).collect(),
                marks: Vec::new(),
                label: time,
            }),
            table: Some(Table::new(headings, self.benchmarks.iter().filter_map(cells).collect())?),
            notes,
            is_folded: false,
        })
    }

    fn peers_section(&self) -> Option<Section> {
        let peers: Vec<_> = self.names().filter(|name| ![TARAI, RUST].contains(name)).collect();
        let first = peers.first()?;
        let rows = self.benchmarks.iter().filter(|row| self.find(&row.name, first).is_some());
        let cells = |row: &Row| {
            let mut cells = vec![label(row), time_cell(self.find(&row.name, TARAI))];
            for peer in &peers {
                cells.push(time_cell(self.find(&row.name, peer)));
                cells.push(Cell::maybe(self.over_tarai(row, peer).map(ratio)));
            }
            cells
        };
        let points = |row: &Row| {
            let ratios = self
                .names()
                .map(|name| self.over_tarai(row, name).filter(|_| peers.contains(&name)));
            (row.name.clone(), points(ratios))
        };
        let peer_headings = peers.iter().flat_map(|peer| [*peer, "/tarai"]);
        let headings = ["benchmark", TARAI].into_iter().chain(peer_headings);
        Some(Section {
            heading: "Beside other Lisps",
            chart: Some(Chart {
                caption: "CPU time over tarai's. Right of the dashed line, tarai is faster.",
                series: self.names().map(str::to_owned).collect(),
                rows: rows.clone().map(points).collect(),
                marks: vec![1.0],
                label: ratio,
            }),
            table: Table::new(headings, rows.map(cells).collect()),
            notes: vec![
                "CPU time of one call, and that time over tarai's: above 1×, tarai is faster."
                    .to_owned(),
            ],
            is_folded: false,
        })
    }

    /// Tarai against `name`, on those of the counted rows where both have a time.
    fn mean_cell(&self, name: &str, is_counted: impl Fn(&Row) -> bool) -> Cell {
        let rows = self.benchmarks.iter().filter(|row| is_counted(row));
        let ratios: Vec<_> = rows.filter_map(|row| self.over_tarai(row, name)).collect();
        Cell::maybe(geometric_mean(&ratios).map(|mean| {
            let (factor, word) =
                if mean < 1.0 { (mean.recip(), "slower") } else { (mean, "faster") };
            format!("{} {word} ({})", ratio(factor), ratios.len())
        }))
    }

    fn groups_section(&self) -> Option<Section> {
        let groups: BTreeSet<_> = self.benchmarks.iter().map(|row| row.group).collect();
        let others = || self.names().filter(|name| *name != TARAI);
        let cells = |group: &Group| {
            let means = others().map(|name| self.mean_cell(name, |row| row.group == *group));
            [Cell::new(name_of(group))].into_iter().chain(means).collect()
        };
        let table =
            Table::new(["group"].into_iter().chain(others()), groups.iter().map(cells).collect());
        let table = Some(table.filter(|_| groups.len() > 1)?);
        Some(Section { heading: "Tarai against each, by group", table, ..Section::default() })
    }

    /// Without peers, tarai's own column is enough.
    fn memory_section(&self) -> Option<Section> {
        self.names().find(|name| ![TARAI, RUST].contains(name))?;
        let cells = |row: &Row| {
            let peak = |name| {
                Cell::maybe(self.find(&row.name, name).and_then(|m| m.peak_bytes).map(bytes))
            };
            [label(row)].into_iter().chain(self.names().map(peak)).collect()
        };
        let headings = ["benchmark"].into_iter().chain(self.names());
        let note = "The peak resident memory of the whole process, loading and compiling included.";
        Some(Section {
            heading: "Peak memory",
            table: Some(Table::new(headings, self.benchmarks.iter().map(cells).collect())?),
            notes: vec![note.to_owned()],
            ..Section::default()
        })
    }

    fn warnings_section(&self) -> Option<Section> {
        let mut warned: IndexMap<_, Vec<&str>> = IndexMap::new();
        for m in &self.results {
            for warning in &m.warnings {
                warned.entry((&m.benchmark, warning)).or_default().push(&m.implementation);
            }
        }
        let notes = warned.iter().map(|((benchmark, warning), implementations)| {
            format!("{benchmark} on {}: {warning}", implementations.join(", "))
        });
        let notes: Vec<_> = notes.collect();
        (!notes.is_empty()).then(|| Section { heading: "Warnings", notes, ..Section::default() })
    }

    fn means_section(&self) -> Option<Section> {
        if self.benchmarks.len() < 2 {
            return None;
        }
        let is_shared =
            |row: &Row| self.names().all(|name| self.seconds(&row.name, name).is_some());
        let is_gabriel = |row: &Row| matches!(row.group, Group::Gabriel | Group::GabrielStyle);
        let cells = |name| {
            vec![
                Cell::new(name),
                self.mean_cell(name, is_gabriel),
                self.mean_cell(name, |row| row.group == Group::GabrielDeclared),
                self.mean_cell(name, |_| true),
                self.mean_cell(name, is_shared),
            ]
        };
        let headings = [
            "tarai against",
            "Gabriel rows",
            "declared rows",
            "all rows",
            "rows that all columns share",
        ];
        let rows = self.names().filter(|name| *name != TARAI).map(cells).collect();
        Some(Section {
            heading: "Geometric means",
            table: Some(Table::new(headings, rows)?),
            notes: vec![
                "In brackets: the number of rows, counting those on which both have a time."
                    .to_owned(),
            ],
            ..Section::default()
        })
    }

    fn history_section(&self) -> Option<Section> {
        let machines = distinct(self.history.iter().map(|record| record.machine.as_str()));
        let records = |row: &Row| -> Vec<Option<&HistoricalTiming>> {
            let on = |machine| {
                self.history.iter().find(|r| r.benchmark == row.name && r.machine == machine)
            };
            machines.iter().copied().map(on).collect()
        };
        let rows = self.benchmarks.iter().filter(|row| records(row).iter().any(Option::is_some));
        let times =
            |row: &Row| records(row).into_iter().map(|r| r.map(HistoricalTiming::seconds_with_gc));
        let cells = |row: &Row| {
            let best = times(row).flatten().reduce(f64::min);
            let conses = records(row).iter().flatten().find_map(|record| record.conses);
            let mut cells = vec![label(row), time_cell(self.find(&row.name, TARAI))];
            cells.extend(times(row).map(|seconds| Cell::maybe(seconds.map(time))));
            cells.push(Cell::maybe(quotient(best, self.seconds(&row.name, TARAI)).map(ratio)));
            cells.push(Cell::maybe(conses.map(with_commas)));
            cells
        };
        let points = |row: &Row| {
            let times = [self.seconds(&row.name, TARAI)].into_iter().chain(times(row));
            (row.name.clone(), points(times))
        };
        let credit = |source: &str| {
            let from_it = self.history.iter().filter(|record| record.source == source);
            let machines = distinct(from_it.map(|record| record.machine.as_str()));
            format!("{}: {source}.", machines.join(", "))
        };
        let mut notes = vec![
            "CPU time, with the collector's added where the source gives it. \
                              The figures are model-transcribed."
                .to_owned(),
        ];
        notes.extend(
            distinct(self.history.iter().map(|r| r.source.as_str())).into_iter().map(credit),
        );
        let series = [&[TARAI], &machines[..]].concat();
        let headings =
            [&["benchmark"], &series[..], &["best then /tarai", "conses in 1985"]].concat();
        Some(Section {
            heading: "Beside the machines of the 1980s",
            chart: Some(Chart {
                caption: "CPU time of one call, on a logarithmic scale.",
                series: series.iter().map(ToString::to_string).collect(),
                rows: rows.clone().map(points).collect(),
                marks: Vec::new(),
                label: time,
            }),
            table: Some(Table::new(headings, rows.map(cells).collect())?),
            notes,
            is_folded: false,
        })
    }

    fn notes_section(&self) -> Option<Section> {
        let fault = |m: &Measurement| {
            let fault = m.fault()?;
            Some(format!(
                "{} on {}: {}: {}",
                m.benchmark, m.implementation, fault.status, fault.message
            ))
        };
        let mut notes: Vec<_> = self.results.iter().filter_map(fault).collect();
        notes.extend(self.notes.iter().cloned());
        let mut builds = self.implementations.iter().filter_map(|c| c.identity.build.as_ref());
        if builds.any(|build| build.profile == "debug") {
            notes.push(
                "This is a debug build; build with --release for times worth quoting.".to_owned(),
            );
        }
        (!notes.is_empty()).then(|| Section { heading: "Notes", notes, ..Section::default() })
    }
}

fn label(row: &Row) -> Cell {
    let mark = if row.group == Group::GabrielStyle { " †" } else { "" };
    Cell::new(format!("{}{mark}", row.name))
}

fn time_cell(measurement: Option<&Measurement>) -> Cell {
    match measurement.and_then(Measurement::fault) {
        Some(fault) => Cell::toned(fault.status, Tone::Bad),
        None => Cell::maybe(measurement.and_then(|m| {
            let mark = if m.warnings.is_empty() { "" } else { "(!) " };
            Some(format!("{mark}{}", time(m.median_seconds?)))
        })),
    }
}

fn quotient(above: Option<f64>, below: Option<f64>) -> Option<f64> {
    Some(above? / below?).filter(|quotient| quotient.is_normal())
}

/// A point for each series that has a value.
fn points(values: impl Iterator<Item = Option<f64>>) -> Vec<Point> {
    let point =
        |(series, value): (usize, Option<f64>)| Some(Point { series, value: value?, range: None });
    values.enumerate().filter_map(point).collect()
}

fn distinct<'a>(names: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    names.collect::<indexmap::IndexSet<_>>().into_iter().collect()
}
