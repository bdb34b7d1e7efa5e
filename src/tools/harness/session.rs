//! One benchmark, loaded in one worker process, with a scratch folder of its own.

use std::fs;
use std::io::ErrorKind;
use std::path::Path;
use std::process::Command;

use tempfile::TempDir;

use super::benchmark::{Benchmark, Source};
use super::implementation::{Implementation, Terms};
use super::lisp_text::same_value;
use super::process::Process;
use super::protocol::{COUNT, Counts, IDLE, Identity, Job, Reply, Timing};
use super::results::{Fault, Status};
use super::sampling::Subject;
use super::staging::{call_form, scratch_folder, stage};
use crate::tools::report::clipped;

/// The most characters of a value that a report shows.
pub const LONGEST_VALUE: usize = 200;

pub struct Session {
    // Declared first, so that the process has ended before its folder is removed.
    process: Process,
    _scratch: TempDir,
    pub identity: Identity,
    expect: Option<String>,
    /// The value of the first call, printed.
    pub first_value: Option<String>,
}

impl Session {
    pub fn start(
        implementation: &Implementation,
        benchmark: &Benchmark,
        terms: Terms,
    ) -> Result<Session, Fault> {
        Session::start_with(implementation, benchmark, terms, |path| Command::new(path))
    }

    /// As `start`, with `launch` giving the command that runs a tarai executable.
    pub fn start_with(
        implementation: &Implementation,
        benchmark: &Benchmark,
        terms: Terms,
        launch: impl FnOnce(&Path) -> Command,
    ) -> Result<Session, Fault> {
        let unprepared = |error| Fault::failed(format!("cannot prepare a scratch folder: {error}"));
        let scratch = scratch_folder().map_err(unprepared)?;
        let files = stage(benchmark, scratch.path()).map_err(Fault::failed)?;

        let (mut command, job) = match implementation {
            Implementation::Peer(peer) => {
                let driver = scratch.path().join("driver.lisp");
                fs::write(&driver, peer.driver(&files)).map_err(unprepared)?;
                (peer.command(&driver).map_err(Fault::failed)?, None)
            }
            Implementation::Tarai(path) | Implementation::Rust(path) => {
                let is_native = matches!(implementation, Implementation::Rust(_));
                let job = Job {
                    files: files.into_iter().map(|file| file.path).collect(),
                    call: call_form(&benchmark.call),
                    strategy: benchmark.strategy.to_string(),
                    native: is_native.then(|| benchmark.name.clone()),
                    cpu: terms.cpu,
                    max_depth: terms.max_depth,
                    max_memory: terms.max_memory,
                };
                let mut command = launch(path);
                command.arg("worker");
                (command, Some(serde_json::to_string(&job).map_err(Fault::failed)?))
            }
        };
        // A user's program may read files by relative names; ours only write scratch files.
        if matches!(benchmark.sources[..], [Source::Embedded { .. }]) {
            command.current_dir(scratch.path());
        }
        // What a killed worker leaves behind goes with the folder.
        command.env("TMPDIR", scratch.path());

        let mut process = Process::spawn(&mut command, terms.timeout).map_err(|error| {
            let program = command.get_program().display();
            Fault::failed(match error.kind() {
                ErrorKind::NotFound => format!("`{program}` is not installed"),
                _ => format!("cannot run `{program}`: {error}"),
            })
        })?;
        if let Some(job) = job {
            process.send(&job);
        }
        let Reply::Ready(identity) = process.receive()? else {
            return Err(out_of_turn());
        };
        Ok(Session {
            process,
            _scratch: scratch,
            identity,
            expect: benchmark.expect.clone(),
            first_value: None,
        })
    }

    /// Counts one call. The session is used up, so that counting never comes before timing.
    pub fn count(mut self) -> Result<Counts, Fault> {
        self.process.send(COUNT);
        match self.process.receive()? {
            Reply::Counted(counts) => Ok(counts),
            _ => Err(out_of_turn()),
        }
    }

    /// The CPU time of a call that does nothing.
    pub fn empty_call_seconds(&mut self, times: u64) -> Result<f64, Fault> {
        let (timing, _) = self.ask_for_time(&format!("{times}{IDLE}"))?;
        Ok(timing.cpu_seconds / times as f64)
    }

    fn ask_for_time(&mut self, request: &str) -> Result<(Timing, String), Fault> {
        self.process.send(request);
        match self.process.receive()? {
            Reply::Timed { timing, value } => Ok((timing, unquoted(value))),
            _ => Err(out_of_turn()),
        }
    }

    pub fn peak_bytes(&self) -> Option<u64> {
        self.process.group.peak_bytes()
    }

    /// With nothing expected, implementations must at least agree on the first call's value.
    pub fn agree_with(&self, other: &str, value: &str) -> Result<(), Fault> {
        match &self.first_value {
            Some(own) if !same_value(own, value) => {
                Err(wrong(own, &format!("{other} gave"), value))
            }
            _ => Ok(()),
        }
    }

    pub fn finish(self) -> Result<(), Fault> {
        self.process.finish()
    }
}

impl Subject for Session {
    fn run(&mut self, times: u64) -> Result<Timing, Fault> {
        let (timing, value) = self.ask_for_time(&times.to_string())?;
        if let Some(expect) = self.expect.as_ref().filter(|e| !same_value(e, &value)) {
            return Err(wrong(&value, "the right result is", expect));
        }
        self.first_value.get_or_insert(value);
        Ok(timing)
    }

    fn clock_seconds(&self) -> f64 {
        self.identity.clock_seconds
    }
}

fn out_of_turn() -> Fault {
    Fault::failed("the worker answered out of turn")
}

fn wrong(value: &str, authority: &str, right: &str) -> Fault {
    let (value, right) = (clipped(value, LONGEST_VALUE), clipped(right, LONGEST_VALUE));
    Fault::new(Status::Wrong, format!("gave {value}, but {authority} {right}"))
}

/// The contents of a printed string. Any other text is left as it is.
fn unquoted(text: String) -> String {
    let Some(quoted) = text.strip_prefix('"').and_then(|text| text.strip_suffix('"')) else {
        return text;
    };
    let mut chars = quoted.chars();
    std::iter::from_fn(|| chars.next().and_then(|c| if c == '\\' { chars.next() } else { Some(c) }))
        .collect()
}
