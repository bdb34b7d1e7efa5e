//! Running the forms at each point.
//!
//! They run on a thread of their own. So the points already measured survive even a run that
//! cannot be stopped, such as one huge multiplication or a wait for input.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use dashu_int::UBig;
use rustix::time::{ClockId, clock_gettime};

use super::derivation::Derivation;
use super::{Count, Measure, Report, Series, Study};
use crate::api::Exit;
use crate::eval::Machine;
use crate::eval::observe::tally::Tally;
use crate::reader::Reader;
use crate::runtime::{self, Error, Kind, Limit, Sym, Value};
use crate::tools::cli::outcome::CommandError;
use crate::tools::report::progress;
use crate::tools::report::run::FORM_SOURCE;
use crate::tools::watchdog::DELAY;
use crate::{Interpreter, Strategy};

/// A short run is repeated for this long to time it, and the median of some such batches counts.
const BATCH: Duration = Duration::from_millis(4);
const BATCHES: usize = 5;

/// Remembering slows a run. It is given up once a point has made this many calls and spared fewer.
const CALLS_ON_TRIAL: u64 = 50_000;

pub struct Loader {
    /// Gives an interpreter with the program loaded.
    pub load: Box<dyn Fn() -> Result<Interpreter, CommandError> + Send>,
    /// Not so if a file is a pipe.
    pub can_repeat: bool,
}

enum Event {
    /// A run is about to start, with the whole time limit.
    Ready,
    Point(usize, Point),
    /// The series ends at an error or a limit.
    Stopped(usize, crate::Error),
    Failed(CommandError),
}

struct Point {
    count: Count,
    /// The functions that `--function` could have named.
    names: Vec<String>,
    derivation: Option<Derivation>,
}

/// Measures as much as it can. The failure is that of the first form with an error, if any.
pub fn measure(
    study: Study,
    loader: Loader,
    timeout: Option<Duration>,
    interrupt: &AtomicBool,
) -> (Report, Option<CommandError>) {
    let (sender, events) = mpsc::channel();
    let (mut series, points, task) = (study.series(), &study.range.points, study.clone());
    std::thread::spawn(move || {
        let send = |event| drop(sender.send(event));
        run_all(&task, &loader, &send).unwrap_or_else(|failure| send(Event::Failed(failure)));
    });

    let progress = progress::bar(series.len() * points.len());
    let (mut failure, mut names, mut last_event) = (None, BTreeSet::new(), Instant::now());
    let is_open = |series: &Series| series.stopped.is_none() && series.counts.len() < points.len();
    let abandoned = loop {
        if let Some((index, open)) = series.iter().enumerate().find(|(_, series)| is_open(series)) {
            let (done, variable) = (open.counts.len(), &study.range.variable);
            progress.set_position((index * points.len() + done) as u64);
            progress.set_message(format!("{}, {variable} = {}", study.label(open), points[done]));
        }
        if interrupt.load(SeqCst) {
            break Some(CommandError::new(Exit::Interrupted, "interrupted"));
        }
        match events.recv_timeout(Duration::from_millis(50)) {
            Ok(Event::Ready) => {}
            Ok(Event::Point(index, point)) => {
                series[index].counts.push(point.count);
                names.extend(point.names);
                if let Some(derivation) = point.derivation {
                    series[index].derived_points += 1;
                    series[index].derivation.add(derivation);
                }
            }
            Ok(Event::Stopped(index, error)) => {
                let series = &mut series[index];
                series.stopped = Some(stop_reason(&error));
                if error.exit() != Exit::Limit || series.counts.is_empty() {
                    let (variable, n) = (&study.range.variable, points[series.counts.len()]);
                    failure.get_or_insert(failure_at(&format!("{variable} = {n}"), &error));
                }
            }
            Ok(Event::Failed(failure)) => break Some(failure),
            Err(RecvTimeoutError::Disconnected) => break None,
            Err(RecvTimeoutError::Timeout) => match timeout {
                Some(timeout) if last_event.elapsed() > timeout.saturating_add(DELAY) => {
                    let cause = Error::limit(Limit::Time(timeout)).0.message;
                    break Some(CommandError::new(Exit::Limit, cause));
                }
                _ => continue,
            },
        }
        last_event = Instant::now();
    };
    for (position, series) in series.iter_mut().filter(|series| is_open(series)).enumerate() {
        let cause = abandoned.as_ref().and_then(|failure| failure.message.lines().next());
        series.stopped = Some(cause.filter(|_| position == 0).unwrap_or("not run").to_owned());
    }
    let failure = abandoned.or(failure).or_else(|| {
        let mistake = unknown_function(&study, &names)?;
        series.iter_mut().for_each(|series| series.counts.clear());
        Some(mistake)
    });
    (Report { study, series }, failure)
}

fn stop_reason(error: &crate::Error) -> String {
    match error.exit() {
        Exit::Code(_) => "the form called exit".to_owned(),
        Exit::Limit => error.message().to_owned(),
        _ => format!("error: {}", error.message()),
    }
}

fn failure_at(point: &str, error: &crate::Error) -> CommandError {
    match error.exit() {
        Exit::Code(_) => {
            CommandError::new(Exit::Error, format!("at {point}: the form called exit"))
        }
        exit => CommandError::new(exit, format!("at {point}: {error}")),
    }
}

/// A column of zeros for a mistyped name would pass for a result.
fn unknown_function(study: &Study, names: &BTreeSet<String>) -> Option<CommandError> {
    let is_known = |wanted: &&String| names.iter().any(|name| is_named(name, wanted));
    let wanted = study.functions.iter().find(|wanted| !is_known(wanted))?;
    let called = Vec::from_iter(names.iter().map(String::as_str)).join(" ");
    let called = if called.is_empty() { "none" } else { &called };
    Some(CommandError::usage(format!("--function {wanted} was never called; these were: {called}")))
}

/// Case is ignored, and so is a package that is not given.
fn is_named(name: &str, wanted: &str) -> bool {
    let (name, wanted) = (name.to_uppercase(), wanted.to_uppercase().replace("::", ":"));
    name.replace("::", ":") == wanted || name.rsplit(':').next() == Some(&wanted)
}

fn run_all(study: &Study, loader: &Loader, send: &impl Fn(Event)) -> Result<(), CommandError> {
    let load = || (loader.load)().inspect(|_| send(Event::Ready));
    let (mut lisp, mut is_as_loaded) = (load()?, true);
    for (index, series) in study.series().iter().enumerate() {
        let mut derives = series.strategy == Strategy::Value && study.measure != Measure::Time;
        let mut points = study.range.points.iter().peekable();
        while let Some(&&n) = points.peek() {
            // What one point leaves behind, such as a cache, must not make the next one cheaper.
            if !std::mem::take(&mut is_as_loaded) && loader.can_repeat {
                lisp = load()?;
            }
            lisp.derives = derives;
            let outcome = point(&mut lisp, study, series, n, &mut is_as_loaded);
            derives = derives && is_worth_deriving(&lisp.tally());
            match outcome {
                Ok(point) => {
                    send(Event::Point(index, point));
                    points.next();
                }
                // An ordinary run may stay within the limit.
                Err(error) if lisp.derives && !derives && error.exit() == Exit::Limit => {
                    send(Event::Ready)
                }
                Err(error) => {
                    send(Event::Stopped(index, error));
                    break;
                }
            }
        }
    }
    // The process is about to end, which frees the heap faster than dropping it would.
    std::mem::forget(lisp);
    Ok(())
}

fn is_worth_deriving(tally: &Tally<String>) -> bool {
    tally.calls_made < CALLS_ON_TRIAL || tally.calls() > UBig::from(tally.calls_made) * 2_u8
}

fn point(
    lisp: &mut Interpreter,
    study: &Study,
    series: &Series,
    n: i64,
    changes_nothing: &mut bool,
) -> Result<Point, crate::Error> {
    lisp.set_strategy(series.strategy);
    lisp.set_counting(lisp.derives || !matches!(study.measure, Measure::Time | Measure::Value));
    let count = lisp.run(|m| {
        let suspended = m.stop_counting();
        let m = &mut m.scope();
        let prepared = form_at(m, &series.form, &study.range.variable, n).and_then(|form| {
            m.root(form);
            let lambda = m.list(&[Sym::LAMBDA.into(), Value::NIL, form]);
            let function = m.eval(lambda)?;
            m.root(function);
            *changes_nothing = m.only_reads(function)?;
            Ok((form, function))
        });
        m.resume_counting(suspended);
        let (form, function) = prepared?;
        // A derived count is the same whatever is remembered, and so the points share their work.
        if !m.mode().is_derived() {
            m.forget_results();
        }
        match study.measure {
            Measure::Time => time(m, function).map(|time| Some(Count::of(time.as_nanos()))),
            Measure::Value => m.eval(form).and_then(number).map(Some),
            _ => {
                m.eval(form).and_then(|value| m.force_within(value, None, None))?;
                Ok(None)
            }
        }
    })?;
    let tally = lisp.tally();
    let derivation = lisp.derives.then(|| Derivation::of(lisp, &tally));
    let (counted, names) = counted(&tally, study);
    Ok(Point { count: count.unwrap_or_else(|| Count::of(counted)), names, derivation })
}

/// The forms in `text`, within a binding of the variable.
fn form_at(m: &mut Machine, text: &str, variable: &str, n: i64) -> runtime::Result<Value> {
    let (m, mut forms) = (&mut m.scope(), Vec::new());
    let source = m.add_source(FORM_SOURCE, text.to_owned());
    let head = format!("cl:let (({variable} {n}))");
    for mut reader in [Reader::new(&head, None), Reader::new(text, Some(source))] {
        while let Some((form, _)) = reader.next_form(m)? {
            m.root(form);
            forms.push(form);
        }
    }
    Ok(m.list(&forms))
}

fn number(value: Value) -> runtime::Result<Count> {
    match (value.as_float(), value.as_number()) {
        (Some((float, _)), _) if float.is_finite() => Ok(Count::Rough(float)),
        (None, Some(number)) => Ok(Count::Exact(number.exact().into_owned())),
        _ => Err(Error::about(Kind::Simple, "--of value needs a real number, not {}", &[value])),
    }
}

/// The measure, and the functions that `--function` could have named.
fn counted(tally: &Tally<String>, study: &Study) -> (UBig, Vec<String>) {
    let is_else = study.measure == Measure::Else;
    let functions =
        tally.functions.iter().map(|(name, it)| (name, &it[if is_else { 2 } else { 0 }]));
    let primitives = tally.primitives.iter().filter(|_| !is_else && !study.functions.is_empty());
    let by_name = functions.chain(primitives);
    let is_wanted = |name: &str| {
        study.functions.is_empty() || study.functions.iter().any(|wanted| is_named(name, wanted))
    };
    let count = match study.measure {
        Measure::Conses => tally.conses.clone(),
        Measure::Depth => tally.rest.max_depth.into(),
        Measure::Thunks => tally.rest.thunks.created.into(),
        _ => by_name.clone().filter(|(name, _)| is_wanted(name)).map(|(_, count)| count).sum(),
    };
    (count, by_name.map(|(name, _)| name.clone()).collect())
}

/// The CPU time of one run. The first, which also builds the nodes, counts only if it is long.
fn time(m: &mut Machine, function: Value) -> runtime::Result<Duration> {
    let now = || Duration::try_from(clock_gettime(ClockId::ThreadCPUTime)).unwrap_or_default();
    let mode = m.mode();
    let mut batch = |runs: u32| {
        let start = now();
        for _ in 0..runs {
            // The step limit is for one run.
            m.restart_steps();
            m.call_afresh(function, mode, None)?;
        }
        runtime::Result::Ok(now().saturating_sub(start))
    };
    let first = batch(1)?;
    if first > 25 * BATCH {
        return Ok(first);
    }
    let mut runs = 1;
    while batch(runs)? < BATCH {
        runs *= 2;
    }
    let mut times = (0..BATCHES).map(|_| batch(runs)).collect::<runtime::Result<Vec<_>>>()?;
    times.sort();
    Ok(times[BATCHES / 2] / runs)
}
