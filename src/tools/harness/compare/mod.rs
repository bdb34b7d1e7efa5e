//! Says whether a new tarai is faster or slower than an old one.

mod contender;
mod counters;
mod instructions;
mod outcome;
mod paired;

use std::path::Path;

pub use self::contender::Contender;
pub use self::outcome::{Comparison, Entry, Outcome, Side, Unit, Verdict};
use super::benchmark::Benchmark;
use super::implementation::{Implementation, TARAI, Terms};
use super::protocol::Counts;
use super::results::{FORMAT_VERSION, Fault, Measurement};
use super::sampling::Subject;
use super::session::Session;
use super::statistics::{CONFIDENCE, Estimate, geometric_mean, log_time};
use super::suite::{self, Suite};
use super::watch::{interrupted, with_progress};

/// How far a quiet machine's speed is taken to move between separate runs.
const DRIFT: f64 = 0.03;
/// How far a count of instructions moves with the addresses that a process happens to get.
const INSTRUCTION_JITTER: f64 = 0.001;

/// A figure for each side and the estimate of their ratio, or the side that gave none.
type Figures = Result<([f64; 2], Estimate), (Side, Fault)>;

pub struct Rules {
    pub unit: Unit,
    pub threshold_percent: f64,
    pub seconds: f64,
    pub terms: Terms,
}

impl Rules {
    fn limit(&self) -> f64 {
        1.0 + self.threshold_percent / 100.0
    }

    /// Compares the two on `benchmarks`. Where a side is a saved result only their names matter.
    /// After an interruption, the comparison holds the benchmarks that were finished.
    pub fn compare(
        &self,
        old: Contender,
        new: Contender,
        benchmarks: &[Benchmark],
    ) -> Result<Comparison, String> {
        let mut warnings = warnings(&old, &new);
        let comparisons = match (old.executable(), new.executable(), self.unit) {
            (Some(_), Some(_), Unit::Instructions) if !instructions::is_available() => {
                return Err("--instructions needs valgrind, which is not installed".to_owned());
            }
            (Some(old), Some(new), _) => with_progress(benchmarks, |benchmark| &benchmark.name)
                .map(|benchmark| self.side_by_side([old, new], benchmark))
                .take_while(|_| !interrupted())
                .collect(),
            (_, _, Unit::Instructions) => {
                return Err("--instructions needs two executables, not a saved result".to_owned());
            }
            _ => self.one_after_the_other([&old, &new], benchmarks, &mut warnings)?,
        };
        let ratios = comparisons.iter().filter_map(Entry::estimate).map(|e| e.ratio);
        Ok(Comparison {
            version: FORMAT_VERSION,
            old,
            new,
            unit: self.unit,
            threshold_percent: self.threshold_percent,
            confidence: CONFIDENCE,
            geometric_mean: geometric_mean(&ratios.collect::<Vec<_>>()),
            comparisons,
            warnings,
        })
    }

    fn side_by_side(&self, executables: [&Path; 2], benchmark: &Benchmark) -> Entry {
        let figures = match self.unit {
            Unit::Seconds => {
                let start = |round| start_round(executables, benchmark, self.terms, round);
                paired::time(start, self.limit(), self.seconds).map(|t| (t.seconds, t.estimate))
            }
            Unit::Instructions => {
                instructions::per_call(executables, benchmark, self.terms).map(|[old, new]| {
                    let log_ratio = log_time(new) - log_time(old);
                    ([old, new], Estimate::from_log(log_ratio, INSTRUCTION_JITTER))
                })
            }
        };
        let count =
            |path| figures.is_ok().then(|| suite::count(path, benchmark, self.terms).ok())?;
        let counts = executables.map(count);
        self.entry(&benchmark.name, figures, counts.each_ref().map(Option::as_ref))
    }

    fn one_after_the_other(
        &self,
        contenders: [&Contender; 2],
        benchmarks: &[Benchmark],
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Entry>, String> {
        let mut shared = benchmarks.to_vec();
        for contender in contenders {
            let Some(saved) = contender.saved() else {
                continue;
            };
            let is_lacking = |b: &mut Benchmark| saved.find(&b.name, TARAI).is_none();
            let lacking: Vec<_> = shared.extract_if(.., is_lacking).map(|b| b.name).collect();
            if !lacking.is_empty() {
                let lack = format!("{} has no result for {}", contender.name, lacking.join(", "));
                if shared.is_empty() {
                    return Err(format!("there is nothing to compare: {lack}"));
                }
                warnings.push(format!("{lack}."));
            }
        }
        let fresh = contenders.into_iter().find_map(Contender::executable).map(|path| {
            let suite = Suite {
                implementations: vec![Implementation::Tarai(path.to_owned())],
                terms: self.terms,
                seconds: self.seconds / 2.0,
                history: false,
            };
            suite.run(&shared)
        });
        for saved in contenders.into_iter().filter_map(Contender::saved).filter(|_| fresh.is_some())
        {
            let names = saved.of_tarai().map(|measurement| measurement.benchmark.as_str());
            let left: Vec<_> =
                names.filter(|name| shared.iter().all(|b| b.name != *name)).collect();
            if !left.is_empty() {
                warnings.push(format!("Saved but not run: {}.", left.join(", ")));
            }
        }
        let entry = |benchmark: &Benchmark| {
            let [old, new] = contenders
                .map(|side| side.saved().or(fresh.as_ref())?.find(&benchmark.name, TARAI));
            let sides = [old?, new?];
            Some(self.entry(&benchmark.name, unpaired(sides), sides.map(|m| m.counts.as_ref())))
        };
        Ok(shared.iter().filter_map(entry).collect())
    }

    fn entry(&self, name: &str, figures: Figures, counts: [Option<&Counts>; 2]) -> Entry {
        Entry {
            benchmark: name.to_owned(),
            outcome: match figures {
                Ok(([old, new], estimate)) => {
                    let verdict = Verdict::of(estimate, self.limit());
                    Outcome::Compared { old, new, estimate, verdict }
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
fn start_round(
    executables: [&Path; 2],
    benchmark: &Benchmark,
    terms: Terms,
    round: usize,
) -> Result<[Session; 2], (Side, Fault)> {
    #[cfg(target_os = "linux")]
    let terms = Terms { cpu: Some(rustix::thread::sched_getcpu()), ..terms };
    let start = |side: Side| {
        let tarai = Implementation::Tarai(executables[side as usize].to_owned());
        Session::start(&tarai, benchmark, terms).map_err(|fault| (side, fault))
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

fn unpaired(sides: [&Measurement; 2]) -> Figures {
    for side in [Side::New, Side::Old] {
        if let Some(fault) = sides[side as usize].fault() {
            return Err((side, fault));
        }
    }
    let [old, new] = sides.map(|side| {
        let times = side.samples.iter().map(|sample| sample.per_call.cpu_seconds);
        times.map(log_time).collect::<Vec<_>>()
    });
    let scant_side = if old.len() < new.len() { Side::Old } else { Side::New };
    let estimate = Estimate::unpaired(&old, &new, DRIFT)
        .ok_or_else(|| (scant_side, Fault::failed("one sample is too few to compare")))?;
    Ok((sides.map(|side| side.median_seconds.unwrap_or_default()), estimate))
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
