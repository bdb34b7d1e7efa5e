//! Runs benchmarks on several implementations, in turns, and gathers the results.

use std::time::SystemTime;

use super::benchmark::Benchmark;
use super::computer::Computer;
use super::doubts::{self, SHORT_CALL_SECONDS};
use super::implementation::{Implementation, Terms};
use super::protocol::{Counts, Identity};
use super::results::{Column, FORMAT_VERSION, Fault, Measurement, Results, Row};
use super::sampling::Series;
use super::session::{LONGEST_VALUE, Session};
use super::watch::{interrupted, with_progress};
use super::{history, program};
use crate::tools::report::clipped;

pub struct Suite {
    /// Tarai comes first. The others' results are checked against the first if none is expected.
    pub implementations: Vec<Implementation>,
    pub terms: Terms,
    pub seconds: f64,
    pub history: bool,
}

/// An implementation at work on a benchmark.
struct Runner {
    session: Session,
    series: Series,
}

impl Suite {
    /// After an interruption, the results hold the benchmarks that were finished.
    pub fn run(mut self, benchmarks: &[Benchmark]) -> Results {
        let now = SystemTime::UNIX_EPOCH.elapsed();
        let mut results = Results {
            version: FORMAT_VERSION,
            unix_time: now.unwrap_or_default().as_secs(),
            machine: Computer::this(),
            implementations: Vec::new(),
            benchmarks: Vec::new(),
            results: Vec::new(),
            history: Vec::new(),
            notes: Vec::new(),
        };
        self.call_roll(benchmarks, &mut results);
        for benchmark in with_progress(benchmarks, |benchmark| &benchmark.name) {
            let measurements = self.measure(benchmark, &mut results);
            if interrupted() {
                break;
            }
            results.results.extend(measurements);
            results.benchmarks.push(Row {
                name: benchmark.name.clone(),
                group: benchmark.group,
                strategy: benchmark.strategy.to_string(),
                call: benchmark.call.clone(),
                program: program::digest(benchmark),
            });
            if self.history {
                results.history.extend(history::of(benchmark));
            }
        }
        if self.history && results.history.is_empty() {
            let note =
                "There is no history: none of these benchmarks does the same work as in 1985.";
            results.notes.push(note.to_owned());
        }
        results
    }

    /// Gives each implementation a column, or a note on why it takes no part.
    fn call_roll(&mut self, benchmarks: &[Benchmark], results: &mut Results) {
        let terms = self.terms;
        self.implementations.retain(|implementation| {
            let name = implementation.name().to_owned();
            let has_work = benchmarks.iter().any(|b| implementation.can_run(b));
            let identity = match implementation {
                Implementation::Peer(_) if !has_work => Err(Fault::failed("it runs by value only")),
                Implementation::Peer(peer) => implementation.identify(terms).map(|mut identity| {
                    // CLISP appends the date and the place of its build.
                    identity.version.truncate(identity.version.find(" (").unwrap_or(usize::MAX));
                    if identity.mode.is_empty() {
                        identity.mode.clone_from(&peer.mode);
                    }
                    identity
                }),
                _ if !has_work => return false,
                // Our own workers are known to be there, and say what they are once they run.
                _ => Ok(Identity::default()),
            };
            match &identity {
                Ok(identity) => {
                    let identity = identity.clone();
                    results.implementations.push(Column { name, identity });
                }
                Err(fault) => results.notes.push(format!("{name} is left out: {}.", fault.message)),
            }
            identity.is_ok()
        });
    }

    fn measure(&self, benchmark: &Benchmark, results: &mut Results) -> Vec<Measurement> {
        let mut runners: Vec<(&Implementation, Result<Runner, Fault>)> = Vec::new();
        let mut reference: Option<(&str, String)> = None;
        for (implementation, column) in
            self.implementations.iter().zip(&mut results.implementations)
        {
            if implementation.can_run(benchmark) {
                let runner = self.warm_up(implementation, benchmark, column, reference.as_ref());
                let value = runner.as_ref().ok().and_then(|r| r.session.first_value.clone());
                reference = reference.or(value.map(|value| (implementation.name(), value)));
                runners.push((implementation, runner));
            }
        }
        if let (None, Some((_, value))) = (&benchmark.expect, &reference) {
            let (name, value) = (&benchmark.name, clipped(value, LONGEST_VALUE));
            results.notes.push(format!("{name} gave {value}; no result was expected."));
        }
        while runners.iter_mut().fold(false, |any, (_, runner)| take_turn(runner) | any) {}

        let mut measurements: Vec<Measurement> = Vec::new();
        let mut other_work = None;
        for (implementation, runner) in runners {
            let samples = runner.as_ref().map(|r| r.series.samples.clone()).map_err(Clone::clone);
            let mut measurement = Measurement::new(&benchmark.name, implementation.name(), samples);
            if let Ok(Runner { mut session, .. }) = runner {
                measurement.peak_bytes = session.peak_bytes();
                if !matches!(implementation, Implementation::Rust(_)) {
                    let tarai = measurements.first().and_then(|first| first.median_seconds);
                    measurement.warnings = warnings(&mut session, &measurement, tarai);
                }
                if let Implementation::Tarai(_) = implementation {
                    match self.count(implementation, benchmark, session) {
                        Ok((counts, warning)) => {
                            (measurement.counts, other_work) = (Some(counts), warning);
                        }
                        Err(Fault { message, .. }) => {
                            let name = &benchmark.name;
                            results.notes.push(format!("{name} was not counted: {message}"));
                        }
                    }
                }
                // What tarai's counters show of the program is true on the peers too.
                measurement.warnings.extend(other_work.clone());
            }
            measurements.push(measurement);
        }
        measurements
    }

    /// The counts of a first call, and a warning if one more call in the `timed` session differs.
    fn count(
        &self,
        tarai: &Implementation,
        benchmark: &Benchmark,
        timed: Session,
    ) -> Result<(Counts, Option<String>), Fault> {
        let later = timed.count();
        let first = Session::start(tarai, benchmark, self.terms)?.count()?;
        let warning = later.ok().and_then(|later| doubts::other_work(&first, &later));
        Ok((first, warning))
    }

    fn warm_up(
        &self,
        implementation: &Implementation,
        benchmark: &Benchmark,
        column: &mut Column,
        reference: Option<&(&str, String)>,
    ) -> Result<Runner, Fault> {
        let mut session = Session::start(implementation, benchmark, self.terms)?;
        if column.identity.version.is_empty() {
            column.identity = session.identity.clone();
        }
        // Tarai's samples may be saved and compared, which takes several. A peer may take minutes.
        let fewest = if let Implementation::Peer(_) = implementation { 1 } else { 3 };
        let series = Series::begin(&mut session, self.seconds, fewest)?;
        if let Some((name, value)) = reference {
            session.agree_with(name, value)?;
        }
        Ok(Runner { session, series })
    }
}

/// Takes one sample, if one is wanted. A fault ends the runner and its process.
fn take_turn(slot: &mut Result<Runner, Fault>) -> bool {
    match slot {
        Ok(runner) if runner.series.wants_more() => {
            if let Err(fault) = runner.series.take_one(&mut runner.session) {
                *slot = Err(fault);
            }
            true
        }
        _ => false,
    }
}

/// What is doubtful in the time of a Lisp. `tarai` is tarai's time for the same call.
fn warnings(session: &mut Session, measurement: &Measurement, tarai: Option<f64>) -> Vec<String> {
    let seconds = measurement.median_seconds.unwrap_or_default();
    let times = measurement.samples.first().map_or(1, |sample| sample.iterations);
    let is_short = seconds < SHORT_CALL_SECONDS;
    let empty = is_short.then(|| session.empty_call_seconds(times).ok()).flatten();
    let caveat = Some(session.identity.caveat.clone()).filter(|caveat| !caveat.is_empty());
    doubts::folded(seconds, empty, tarai).into_iter().chain(caveat).collect()
}
