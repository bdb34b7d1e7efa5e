//! One benchmark, loaded in one worker process, with a scratch folder of its own.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fs, iter};

use tempfile::TempDir;

use super::benchmark::{Benchmark, Source, same_value};
use super::catalog;
use super::implementation::{Implementation, Terms};
use super::process::Process;
use super::protocol::{
    CALL_FUNCTION, COUNT, Counts, Identity, Job, RESULT_FUNCTION, Reply, Timing,
};
use super::results::{Fault, Status};
use super::sampling::Subject;
use crate::tools::report::clipped;

/// The most characters of a value that a report shows.
pub const LONGEST_VALUE: usize = 200;
const VALUE_VARIABLE: &str = "*tarai-bench-value*";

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
        let scratch = TempDir::with_prefix("tarai-").map_err(unprepared)?;
        let sources = catalog::sources(benchmark).map_err(Fault::failed)?;
        let is_peer = matches!(implementation, Implementation::Peer(_));
        let files = stage(benchmark, &sources, scratch.path(), is_peer).map_err(unprepared)?;

        let (mut command, job) = match implementation {
            Implementation::Peer(peer) => {
                let driver = scratch.path().join("driver.lisp");
                fs::write(&driver, peer.driver(&files)).map_err(unprepared)?;
                (peer.command(&driver).map_err(Fault::failed)?, None)
            }
            Implementation::Tarai(path) | Implementation::Rust(path) => {
                let is_native = matches!(implementation, Implementation::Rust(_));
                let job = Job {
                    files,
                    call: call_form(benchmark),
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

    /// Counts one call. The session is used up, so that counting never touches a timed process.
    pub fn count(mut self) -> Result<Counts, Fault> {
        self.process.send(COUNT);
        match self.process.receive()? {
            Reply::Counted(counts) => Ok(counts),
            _ => Err(out_of_turn()),
        }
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
        self.process.send(&times.to_string());
        let Reply::Timed { timing, value } = self.process.receive()? else {
            return Err(out_of_turn());
        };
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

/// Writes what the worker must load into `folder`, and lists the files in order. Peers get copies
/// of a user's files: they compile beside the source, and read `*` and `[` in a name as wildcards.
fn stage(
    benchmark: &Benchmark,
    sources: &[Source],
    folder: &Path,
    copy_all: bool,
) -> io::Result<Vec<PathBuf>> {
    let entry = folder.join("call.lisp");
    fs::write(&entry, entry_text(benchmark))?;
    let staged = sources.iter().zip(1..).map(|(source, number)| match source {
        Source::File(path) if !copy_all => Ok(path.clone()),
        Source::File(path) => {
            let copy = folder.join(format!("{number}.lisp"));
            fs::copy(path, &copy).map(|_| copy)
        }
        Source::Embedded { name, text } => {
            let copy = folder.join(format!("{number}-{}", name.replace('/', "-")));
            fs::write(&copy, text).map(|()| copy)
        }
    });
    staged.chain(iter::once(Ok(entry))).collect()
}

/// The value is kept in a variable, so that checking and printing it stay outside the timed part.
/// A user's form ends its line, in case it ends in a comment.
fn call_form(benchmark: &Benchmark) -> String {
    format!("(progn (setq {VALUE_VARIABLE}\n{}\n) nil)", benchmark.call)
}

fn entry_text(benchmark: &Benchmark) -> String {
    let setup = benchmark.setup.as_deref().unwrap_or_default();
    let call = call_form(benchmark);
    let result = match &benchmark.check {
        Some(check) => format!("({check}\n {VALUE_VARIABLE})"),
        None => VALUE_VARIABLE.to_owned(),
    };
    format!(
        "(defvar {VALUE_VARIABLE} nil)\n{setup}\n\
         (defun {CALL_FUNCTION} () {call})\n\
         (defun {RESULT_FUNCTION} () {result})\n"
    )
}
