//! Says whether a new tarai is faster or slower than an old one.

mod cache;
mod contender;
mod counters;
mod instructions;
mod layout;
mod outcome;
mod paired;
mod revision;
mod saved;

use std::path::{Path, PathBuf};

pub use self::contender::Contender;
use self::layout::Layouts;
pub use self::outcome::{Comparison, Entry, Judgement, Outcome, Side, Unit, Verdict};
use self::paired::Turn;
use super::benchmark::Benchmark;
use super::implementation::{Implementation, Terms};
use super::protocol::Counts;
use super::results::{FORMAT_VERSION, Fault};
use super::sampling::Subject;
use super::session::Session;
use super::statistics::{Estimate, RISK, log_time};
use super::watch::{interrupted, with_progress};
use crate::tools::report::{printable, progress};

/// How far a count of instructions moves with the addresses that a process happens to get.
const INSTRUCTION_JITTER: f64 = 0.001;

/// A figure for each side and the estimate of their ratio, or the side that gave none.
type Figures = Result<([f64; 2], Estimate), (Side, Fault)>;

pub struct Rules {
    pub unit: Unit,
    pub threshold_percent: f64,
    pub seconds: f64,
    pub terms: Terms,
    /// Chooses the layouts.
    pub seed: u64,
}

struct Findings {
    entries: Vec<Entry>,
    mean: Option<Estimate>,
    rounds: Option<usize>,
    covers_layout: bool,
}

impl Findings {
    fn new(entries: Vec<Entry>, mean: Option<Estimate>) -> Findings {
        Findings { entries, mean, rounds: None, covers_layout: false }
    }
}

impl Rules {
    fn limit(&self) -> f64 {
        1.0 + self.threshold_percent / 100.0
    }

    /// Compares the two on `benchmarks`. Where both are saved results only their names matter.
    /// After an interruption, the comparison holds what was finished.
    pub fn compare(
        &self,
        mut old: Contender,
        mut new: Contender,
        benchmarks: &[Benchmark],
    ) -> Result<Comparison, String> {
        if self.unit == Unit::Instructions && old.saved().or(new.saved()).is_some() {
            return Err("--instructions needs two executables, not a saved result".to_owned());
        }
        if self.unit == Unit::Instructions && !instructions::is_available() {
            return Err("--instructions needs valgrind, which is not installed".to_owned());
        }
        old.build(self.terms)?;
        new.build(self.terms)?;
        let mut warnings = warnings(&old, &new);
        let findings = match (old.executable(), new.executable(), self.unit) {
            (Some(old), Some(new), Unit::Instructions) => self.counted([old, new], benchmarks),
            (Some(old_path), Some(new_path), Unit::Seconds) => {
                let layouts = match (&old.linker, &new.linker) {
                    (Some(old), Some(new)) => Layouts::new([old, new], self.seed),
                    _ => Err("only two sides named git:REV can be linked again".to_owned()),
                };
                let layouts = layouts.inspect_err(|why| warnings.push(layout_warning(why))).ok();
                self.in_turns([old_path, new_path], layouts, benchmarks)
            }
            _ => {
                warnings.push(layout_warning("a saved result is of one executable"));
                self.one_after_the_other([&old, &new], benchmarks, &mut warnings)?
            }
        };
        Ok(Comparison {
            version: FORMAT_VERSION,
            old,
            new,
            unit: self.unit,
            threshold_percent: self.threshold_percent,
            confidence: 1.0 - RISK,
            rounds: findings.rounds,
            covers_layout: findings.covers_layout,
            seed: findings.covers_layout.then_some(self.seed),
            comparisons: findings.entries,
            geometric_mean: findings.mean.map(|mean| mean.ratio),
            mean: findings.mean.map(|mean| Judgement::of(mean, self.limit())),
            warnings,
        })
    }

    fn in_turns(
        &self,
        executables: [&Path; 2],
        mut layouts: Option<Layouts>,
        benchmarks: &[Benchmark],
    ) -> Findings {
        let bar = progress::bar(1);
        let start = |Turn { row, round, rounds }| {
            bar.set_length(rounds as u64);
            bar.set_position(round as u64);
            bar.set_message(format!("rounds; {}", printable(&benchmarks[row].name)));
            let executables = match &mut layouts {
                Some(layouts) => layouts.of_round(round)?,
                None => executables.map(Path::to_owned),
            };
            start_pair(executables, &benchmarks[row], self.terms, round)
        };
        let timed = paired::time(benchmarks.len(), start, self.limit(), self.seconds);
        bar.set_message("rounds; counting");
        let rows =
            benchmarks.iter().zip(timed.rows).filter(|(_, row)| row.is_ok() || !interrupted());
        Findings {
            entries: rows.map(|(b, figures)| self.with_counts(executables, b, figures)).collect(),
            mean: timed.mean,
            rounds: Some(timed.rounds),
            covers_layout: layouts.is_some(),
        }
    }

    fn counted(&self, executables: [&Path; 2], benchmarks: &[Benchmark]) -> Findings {
        let entry = |benchmark| {
            let counts = instructions::per_call(executables, benchmark, self.terms);
            let figures = counts.map(|[old, new]| {
                ([old, new], Estimate::from_log(log_time(new) - log_time(old), INSTRUCTION_JITTER))
            });
            self.with_counts(executables, benchmark, figures)
        };
        let entries = with_progress(benchmarks, |benchmark| &benchmark.name).map(entry);
        let entries: Vec<_> = entries.take_while(|_| !interrupted()).collect();
        let exact = |entry: &Entry| Some(Estimate::from_log(entry.estimate()?.ratio.ln(), 0.0));
        let ratios: Vec<_> = entries.iter().filter_map(exact).collect();
        Findings::new(entries, Estimate::mean_of_independent(&ratios, INSTRUCTION_JITTER))
    }

    fn with_counts(&self, sides: [&Path; 2], benchmark: &Benchmark, figures: Figures) -> Entry {
        let count = |path: &Path| {
            figures.as_ref().ok()?;
            let tarai = Implementation::Tarai(path.to_owned());
            Session::start(&tarai, benchmark, self.terms).and_then(Session::count).ok()
        };
        let counts = sides.map(count);
        self.entry(&benchmark.name, figures, counts.each_ref().map(Option::as_ref))
    }

    fn entry(&self, name: &str, figures: Figures, counts: [Option<&Counts>; 2]) -> Entry {
        Entry {
            benchmark: name.to_owned(),
            outcome: match figures {
                Ok(([old, new], estimate)) => {
                    Outcome::Compared { old, new, judgement: Judgement::of(estimate, self.limit()) }
                }
                Err((side, fault)) => Outcome::Faulty { side, fault },
            },
            changed_counters: match counts {
                [Some(old), Some(new)] => counters::changes(old, new),
                _ => Vec::new(),
            },
        }
    }
}

/// Two fresh workers. They share a processor, since processors differ in how much they are disturbed.
fn start_pair(
    executables: [PathBuf; 2],
    benchmark: &Benchmark,
    terms: Terms,
    round: usize,
) -> Result<[Session; 2], (Side, Fault)> {
    #[cfg(target_os = "linux")]
    let terms = Terms { cpu: Some(rustix::thread::sched_getcpu()), ..terms };
    let sides = executables.map(Implementation::Tarai);
    let start = |side: Side| {
        Session::start(&sides[side as usize], benchmark, terms).map_err(|fault| (side, fault))
    };
    let [first, second] = Side::in_turn(round + 1);
    let mut sessions = [start(first)?, start(second)?];
    sessions.rotate_left(first as usize);
    if round == 0 {
        let [old, new] = &mut sessions;
        new.run(1).map_err(|fault| (Side::New, fault))?;
        old.run(1).map_err(|fault| (Side::Old, fault))?;
        let value = old.first_value.as_deref().unwrap_or_default();
        new.agree_with("old", value).map_err(|fault| (Side::New, fault))?;
    }
    Ok(sessions)
}

fn layout_warning(reason: &str) -> String {
    format!(
        "Layout is not covered: {reason}. The order in which the same code is linked can move a \
         row by 10% or more, so a verdict may be on that, and not on the source."
    )
}

fn warnings(old: &Contender, new: &Contender) -> Vec<String> {
    let mut warnings = Vec::new();
    if old.machine != new.machine {
        let (old, new) = (&old.machine, &new.machine);
        warnings.push(format!("The machines differ: old ran on {old}; new on {new}."));
    }
    if let (Some(old), Some(new)) = (&old.identity.build, &new.identity.build) {
        for (what, old, new) in [
            ("profiles", &old.profile, &new.profile),
            ("compilers", &old.rustc, &new.rustc),
            ("targets", &old.target, &new.target),
        ] {
            if old != new {
                warnings.push(format!("The builds' {what} differ: old has {old}; new has {new}."));
            }
        }
    }
    if old.saved().or(new.saved()).is_some() {
        let warning = "The two were not timed in turns, so a change in the machine's load looks \
                       like a change in tarai. Two executables give a surer verdict.";
        warnings.push(warning.to_owned());
    }
    warnings
}
