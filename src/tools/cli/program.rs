//! The options that name a Lisp program and say how to run it, which several subcommands share.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::options::LimitOptions;
use super::outcome::CommandError;
use super::signals;
use crate::builtins::system;
use crate::tools::watchdog::Watchdog;
use crate::{Interpreter, Strategy};

#[derive(clap::Args)]
pub struct Program {
    /// Lisp files to load, in order; - is standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Load an embedded library first, such as knuth, gabriel or gabriel/tak
    #[arg(short = 'l', long = "library", value_name = "LIBRARY")]
    pub libraries: Vec<String>,

    /// Evaluate a form after loading
    #[arg(short = 'e', long = "eval", value_name = "FORM", allow_hyphen_values = true)]
    pub forms: Vec<String>,

    /// Load FILE, and hand it all that follows as sb-ext:*posix-argv*, flags too
    #[arg(long, num_args = 1.., allow_hyphen_values = true, value_names = ["FILE", "ARG"])]
    script: Vec<OsString>,

    /// Add a keyword to *features*: with --feature sbcl, #+sbcl code runs
    #[arg(long = "feature", value_name = "NAME")]
    features: Vec<String>,

    /// When arguments are evaluated
    #[arg(long, default_value_t)]
    pub strategy: Strategy,

    #[command(flatten)]
    limits: LimitOptions,

    /// Collect garbage at every Nth step and poison it, to find faults in the interpreter
    #[arg(long, hide = true, value_name = "N", num_args = 0..=1, require_equals = true, default_missing_value = "1")]
    gc_stress: Option<usize>,
}

pub const SCRIPT_ADVICE: &str = "to hand arguments to a program, use tarai --script FILE ARG...";

impl Program {
    /// The files to load, the script last.
    pub fn files(&self) -> Vec<PathBuf> {
        self.files.iter().cloned().chain(self.script.first().map(PathBuf::from)).collect()
    }

    /// An interpreter with these settings, which signals interrupt.
    pub fn interpreter(&self) -> Interpreter {
        let lisp = self.deaf_interpreter();
        signals::catch(lisp.machine.interrupt_flag());
        lisp
    }

    /// One that leaves signals to the caller.
    pub fn deaf_interpreter(&self) -> Interpreter {
        let mut lisp = Interpreter::new();
        lisp.set_limits(self.limits.limits());
        lisp.set_strategy(self.strategy);
        lisp.machine.set_collection_stress(self.gc_stress.unwrap_or(0));
        let arguments = self.script.iter().skip(1).map(|it| it.to_string_lossy().into_owned());
        lisp.machine.state::<system::Arguments>().0.extend(arguments);
        self.features.iter().for_each(|name| system::add_feature(&mut lisp.machine, name));
        lisp
    }

    pub fn timeout(&self) -> Option<Duration> {
        self.limits.limits().timeout
    }

    /// Runs `work` with one clock for all of it.
    pub fn timed<T>(&self, lisp: &mut Interpreter, work: impl FnOnce(&mut Interpreter) -> T) -> T {
        let _watchdog = Watchdog::start(self.timeout(), None);
        lisp.on_one_clock(work)
    }

    /// Loads the libraries, then the files.
    pub fn load(&self, lisp: &mut Interpreter) -> Result<(), CommandError> {
        if let Some(stray) = self.files.iter().skip(1).find(|file| is_argument(file)) {
            let message =
                format!("cannot read {}: there is no such file; {SCRIPT_ADVICE}", stray.display());
            return Err(CommandError::usage(message));
        }
        self.libraries.iter().try_for_each(|library| lisp.load_library(library))?;
        self.files().iter().try_for_each(|file| {
            if file.as_os_str() == "-" {
                load_standard_input(lisp)
            } else {
                Ok(lisp.load_file(file)?)
            }
        })
    }
}

/// A missing Lisp file is not one: an earlier file may be about to write it.
fn is_argument(name: &Path) -> bool {
    let is_lisp = |extension| ["lisp", "lsp", "cl", "l", "fasl"].iter().any(|it| *it == extension);
    name != "-" && !name.exists() && !name.extension().is_some_and(is_lisp)
}

pub fn load_standard_input(lisp: &mut Interpreter) -> Result<(), CommandError> {
    const NAME: &str = "<stdin>";
    let bytes = signals::idly(|| crate::eval::read_source(std::io::stdin()))
        .map_err(|error| CommandError::usage(format!("cannot read {NAME}: {error}")))?;
    Ok(lisp.run(|m| m.load_text(NAME, crate::reader::decode(NAME, &bytes)?).map(drop))?)
}
