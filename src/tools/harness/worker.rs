//! The worker's side of the protocol, for tarai and for the native Rust baselines.

use std::fs::File;
use std::hint::black_box;
use std::io::{self, BufRead, BufReader, Write};
use std::os::fd::AsFd;
use std::time::{Duration, Instant};

use clap::ValueEnum;
use rustix::time::{ClockId, clock_getres, clock_gettime};

use super::protocol::{
    Build, CALL_FUNCTION, COUNT, Counts, IDLE, IDLE_FUNCTION, Identity, Job, MARKER,
    RESULT_FUNCTION, Reply, Timing,
};
use crate::runtime::stack;
use crate::{Error, Interpreter, Limits, Strategy, native};

/// Answers requests until standard input ends or the job fails.
pub fn serve() {
    if let Err(failure) = answer_requests() {
        send(&Reply::Failed { message: failure.message, exit_code: failure.exit_code });
    }
}

struct JobError {
    message: String,
    exit_code: Option<u8>,
}

impl From<Error> for JobError {
    fn from(error: Error) -> JobError {
        JobError { message: error.to_string(), exit_code: Some(error.exit_code()) }
    }
}

fn misunderstood(what: impl std::fmt::Display) -> JobError {
    JobError { message: format!("the worker does not understand its job: {what}"), exit_code: None }
}

fn answer_requests() -> Result<(), JobError> {
    let mut requests = take_standard_input().map_err(misunderstood)?.lines().map_while(Result::ok);
    let job: Job =
        serde_json::from_str(&requests.next().unwrap_or_default()).map_err(misunderstood)?;
    #[cfg(target_os = "linux")]
    settle(job.cpu);
    // One stack serves all samples, or each would pay for mapping its own.
    stack::run_on(stack::size_for(job.max_depth), || work_on(&job, requests))
}

fn work_on(job: &Job, requests: impl Iterator<Item = String>) -> Result<(), JobError> {
    let mut runner = Runner::load(job)?;
    send(&Reply::Ready(runner.identity()));
    for request in requests {
        send(&match &mut runner {
            Runner::Lisp(lisp) if request == COUNT => count(lisp, &job.call)?,
            _ => {
                let (times, function) = match request.strip_suffix(IDLE) {
                    Some(times) => (times, IDLE_FUNCTION),
                    None => (&*request, CALL_FUNCTION),
                };
                runner.time(function, times.parse().map_err(misunderstood)?)?
            }
        });
    }
    Ok(())
}

/// Keeps the requests for the worker, and leaves an empty standard input to the benchmark.
fn take_standard_input() -> io::Result<BufReader<File>> {
    let requests = io::stdin().as_fd().try_clone_to_owned()?;
    rustix::stdio::dup2_stdin(File::open("/dev/null")?)?;
    Ok(BufReader::new(requests.into()))
}

fn send(reply: &Reply) {
    let json = serde_json::to_string(reply).expect("a reply is plain data");
    // If the harness has gone there is nobody to tell, and standard input is at its end.
    let _ = io::stderr().write_all(format!("\n{MARKER}{json}\n").as_bytes());
}

/// Ties this process to the harness's life and to one processor. Timing works without either.
#[cfg(target_os = "linux")]
fn settle(cpu: Option<usize>) {
    use rustix::process::{Signal, set_parent_process_death_signal};
    use rustix::thread::{CpuSet, sched_setaffinity};

    let _ = set_parent_process_death_signal(Some(Signal::KILL));
    if let Some(cpu) = cpu.filter(|&cpu| cpu < CpuSet::MAX_CPU) {
        let mut only = CpuSet::new();
        only.set(cpu);
        let _ = sched_setaffinity(None, &only);
    }
}

enum Runner {
    Lisp(Box<Interpreter>),
    Native(native::Baseline),
}

impl Runner {
    fn load(job: &Job) -> Result<Runner, JobError> {
        if let Some(name) = &job.native {
            let baseline = native::find(name).ok_or_else(|| misunderstood(name))?;
            return Ok(Runner::Native(baseline));
        }
        let strategy = <Strategy as ValueEnum>::from_str(&job.strategy, true);
        let usual = Limits::default();
        let max_memory = job.max_memory.unwrap_or(usual.max_memory);
        let mut lisp = Interpreter::new();
        lisp.set_limits(Limits { max_depth: job.max_depth, max_memory, ..usual });
        lisp.set_strategy(strategy.map_err(misunderstood)?);
        let (entry, files) = job.files.split_last().ok_or_else(|| misunderstood("no files"))?;
        files.iter().try_for_each(|file| lisp.load_file(file))?;
        // Unlike a file, a text is read in the package that the last file ended in.
        lisp.eval(&std::fs::read_to_string(entry).map_err(misunderstood)?)?;
        Ok(Runner::Lisp(Box::new(lisp)))
    }

    fn identity(&self) -> Identity {
        let build = Build {
            commit: env!("TARAI_COMMIT").to_owned(),
            rustc: env!("TARAI_RUSTC").to_owned(),
            profile: env!("TARAI_PROFILE").to_owned(),
            target: env!("TARAI_TARGET").to_owned(),
        };
        let (version, mode, build) = match self {
            Runner::Lisp(_) => (env!("CARGO_PKG_VERSION"), "tree walker", Some(build)),
            Runner::Native(_) => (env!("TARAI_RUSTC"), "native code", None),
        };
        Identity {
            version: version.to_owned(),
            mode: mode.to_owned(),
            caveat: String::new(),
            clock_seconds: seconds(clock_getres(ClockId::ProcessCPUTime)),
            build,
        }
    }

    fn time(&mut self, function: &str, times: u64) -> Result<Reply, JobError> {
        match self {
            Runner::Lisp(lisp) => {
                let gc_before = lisp.gc_time();
                let (outcome, mut timing) = timed(|| lisp.repeat(function, times));
                outcome?;
                timing.gc_seconds = Some((lisp.gc_time() - gc_before).as_secs_f64());
                let values = match function {
                    IDLE_FUNCTION => Vec::new(),
                    _ => lisp.eval(&format!("(cl-user::{RESULT_FUNCTION})"))?,
                };
                let value = values.first().map_or("NIL".to_owned(), ToString::to_string);
                Ok(Reply::Timed { timing, value })
            }
            Runner::Native(baseline) => {
                let call = || black_box((baseline.run)());
                let (value, timing) = timed(|| {
                    (1..times).for_each(|_| drop(call()));
                    call()
                });
                let value = value.to_string();
                Ok(Reply::Timed { timing, value })
            }
        }
    }
}

fn count(lisp: &mut Interpreter, call: &str) -> Result<Reply, JobError> {
    lisp.set_counting(true);
    lisp.eval(call)?;
    let counters = lisp.counters();
    lisp.set_counting(false);
    Ok(Reply::Counted(Counts {
        calls: counters.calls(),
        conses: counters.conses,
        counters: serde_json::to_value(&counters).expect("counters are plain data"),
    }))
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, Timing) {
    let cpu_clock = || seconds(clock_gettime(ClockId::ProcessCPUTime));
    let (real_start, cpu_start) = (Instant::now(), cpu_clock());
    let value = work();
    let timing = Timing {
        cpu_seconds: cpu_clock() - cpu_start,
        real_seconds: real_start.elapsed().as_secs_f64(),
        gc_seconds: None,
    };
    (value, timing)
}

fn seconds(time: rustix::time::Timespec) -> f64 {
    Duration::try_from(time).unwrap_or_default().as_secs_f64()
}
