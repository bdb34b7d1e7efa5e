//! The report of `tarai compare`.

use super::chart::{Chart, Point};
use super::{Page, Report, Section, csv, name_of};
use crate::tools::harness::compare::{
    Comparison, Contender, Entry, Judgement, Outcome, Side, Unit, Verdict,
};
use crate::tools::report::figures::{time, with_commas};
use crate::tools::report::{Cell, Table, Tone};

/// A comment on a pull request has a limited length.
const MOST_COUNTERS: usize = 200;

impl Report for Comparison {
    fn page(&self) -> Page {
        let describe = |side: &Contender| format!("{} ({})", side.name, side.identity);
        let mut facts = vec![
            ("machine", self.new.machine.to_string()),
            ("old", describe(&self.old)),
            ("new", describe(&self.new)),
        ];
        facts.extend(self.rounds.map(|rounds| match self.seed {
            Some(seed) => {
                ("layouts", format!("{rounds} of each side, a round each (--seed {seed})"))
            }
            None => ("rounds", format!("{rounds}, all in one layout of each side")),
        }));
        let sections = [Some(self.verdicts()), self.changed_counters(), self.troubles()];
        Page {
            title: "Comparison",
            summary: self.summary(),
            facts: facts.into_iter().map(|(name, fact)| (name.to_owned(), fact)).collect(),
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
            let name = Cell::new(&entry.benchmark);
            match &entry.outcome {
                Outcome::Compared { old, new, judgement } => {
                    judged_row(name, [*old, *new].map(|value| Cell::new(figure(value))), *judgement)
                }
                Outcome::Faulty { side, fault } => {
                    vec![
                        name,
                        Cell::toned(format!("{}: {}", name_of(side), fault.status), Tone::Bad),
                    ]
                }
                Outcome::Changed { .. } => vec![name, Cell::new("none: program changed")],
            }
        };
        let mean = self.mean_of_several();
        let mean_row =
            mean.map(|mean| judged_row(Cell::new(Comparison::MEAN), Default::default(), mean));
        let points = |(name, judgement): (&str, Option<Judgement>)| {
            let point = judgement.map(|Judgement { estimate, .. }| Point {
                series: 0,
                value: estimate.ratio,
                range: Some((estimate.low, estimate.high)),
            });
            (name.to_owned(), Vec::from_iter(point))
        };
        let judged = self.comparisons.iter().map(|entry| (&*entry.benchmark, entry.judgement()));
        let judged = judged.chain(mean.map(|mean| (Comparison::MEAN, Some(mean))));
        let interval = match self.unit {
            Unit::Seconds => format!("{}% interval", 100.0 * self.confidence),
            Unit::Instructions => "tolerance".to_owned(),
        };
        let headings = ["benchmark", "verdict", "old", "new", "new/old", &interval];
        let table =
            Table::new(headings, self.comparisons.iter().map(cells).chain(mean_row).collect());
        let note =
            "The rows' intervals hold all together at that level, and the mean's on its own.";
        Section {
            heading,
            chart: Some(Chart {
                caption: "Left is faster. The dashed lines are no change and the threshold.",
                series: vec!["new/old".to_owned()],
                rows: judged.map(points).collect(),
                marks: vec![1.0, 1.0 + self.threshold_percent / 100.0],
                label: fine_ratio,
            }),
            table: table.map(|table| table.with_word_columns(2)),
            notes: Vec::from_iter(
                mean.filter(|_| self.unit == Unit::Seconds).map(|_| note.to_owned()),
            ),
            is_folded: false,
        }
    }

    fn summary(&self) -> Vec<String> {
        let mean = self.mean_of_several().map(|judgement| {
            let (ratio, range) = (fine_ratio(judgement.estimate.ratio), range(judgement));
            format!("Geometric mean of new/old: {ratio} ({range}), {}.", words(judgement.verdict))
        });
        let (threshold, regressions) = (self.threshold_percent, self.regressions());
        let verdict = match regressions[..] {
            [] if self.geometric_mean.is_none() => "Nothing could be compared.".to_owned(),
            [] => format!("Nothing is clearly slower by more than {threshold}%."),
            _ => format!("Slower by more than {threshold}%: {}.", regressions.join(", ")),
        };
        let is_faulty =
            |entry: &&Entry| matches!(entry.outcome, Outcome::Faulty { side: Side::New, .. });
        let broken: Vec<_> =
            self.comparisons.iter().filter(is_faulty).map(|e| &*e.benchmark).collect();
        let broken = (!broken.is_empty()).then(|| format!("Broken on new: {}.", broken.join(", ")));
        mean.into_iter().chain([verdict]).chain(broken).collect()
    }

    fn changed_counters(&self) -> Option<Section> {
        let mut rows = self.comparisons.iter().flat_map(|entry| {
            entry.changed_counters.iter().map(|change| {
                let (old, new) = (with_commas(change.old), with_commas(change.new));
                [&entry.benchmark, &change.counter, &old, &new].map(Cell::new).to_vec()
            })
        });
        let shown = rows.by_ref().take(MOST_COUNTERS).collect();
        let table = Table::new(["benchmark", "counter", "old", "new"], shown)?;
        let more = Some(rows.count()).filter(|&more| more > 0);
        Some(Section {
            heading: "Changed counters",
            is_folded: true,
            table: Some(table.with_word_columns(2)),
            notes: Vec::from_iter(more.map(|more| format!("And {more} more, which the JSON has."))),
            chart: None,
        })
    }

    fn troubles(&self) -> Option<Section> {
        let fault = |entry: &Entry| match &entry.outcome {
            Outcome::Faulty { side, fault } => {
                Some(format!("{} on {}: {}", entry.benchmark, name_of(side), fault.message))
            }
            Outcome::Changed { message, .. } => {
                Some(format!("{} gets no verdict: {message}.", entry.benchmark))
            }
            Outcome::Compared { .. } => None,
        };
        let faults = self.comparisons.iter().filter_map(fault);
        let notes: Vec<_> = faults.chain(self.warnings.iter().cloned()).collect();
        (!notes.is_empty()).then(|| Section { heading: "Warnings", notes, ..Section::default() })
    }
}

fn judged_row(name: Cell, [old, new]: [Cell; 2], judgement: Judgement) -> Vec<Cell> {
    let verdict = match judgement.verdict {
        verdict @ Verdict::Faster => Cell::toned(words(verdict), Tone::Good),
        verdict @ Verdict::Regression => Cell::toned(words(verdict), Tone::Bad),
        verdict => Cell::new(words(verdict)),
    };
    let ratio = Cell::new(fine_ratio(judgement.estimate.ratio));
    vec![name, verdict, old, new, ratio, Cell::new(range(judgement))]
}

fn words(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Faster => "faster",
        Verdict::NoClearChange => "no clear change",
        Verdict::Slower => "slower",
        Verdict::Regression => "slower: regression",
    }
}

fn range(Judgement { estimate, .. }: Judgement) -> String {
    format!("{:.3} to {:.3}", estimate.low, estimate.high)
}

fn fine_ratio(ratio: f64) -> String {
    format!("{ratio:.3}×")
}
