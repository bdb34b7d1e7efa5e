//! The options that name a Lisp program and say how to run it, which several subcommands share.

use std::path::PathBuf;

use signal_hook::consts::SIGINT;

use super::options::LimitOptions;
use super::outcome::{CommandError, Exit};
use crate::tools::watchdog::Watchdog;
use crate::{Interpreter, Strategy};

#[derive(clap::Args)]
pub struct Program {
    /// Lisp files to load, in order; - is standard input
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,

    /// Load an embedded library first, such as knuth, gabriel or gabriel/tak
    #[arg(short = 'l', long = "library", value_name = "LIBRARY")]
    pub libraries: Vec<String>,

    /// Evaluate a form after loading
    #[arg(short = 'e', long = "eval", value_name = "FORM", allow_hyphen_values = true)]
    pub forms: Vec<String>,

    /// When arguments are evaluated
    #[arg(long, default_value_t)]
    pub strategy: Strategy,

    #[command(flatten)]
    limits: LimitOptions,

    /// Collect garbage at every step, to find faults in the interpreter
    #[arg(long, hide = true)]
    gc_stress: bool,
}

impl Program {
    /// An interpreter with these settings, which Ctrl-C interrupts. A second Ctrl-C, before it
    /// has noticed the first, ends the process.
    pub fn interpreter(&self) -> Interpreter {
        let mut lisp = Interpreter::new();
        lisp.set_limits(self.limits.limits());
        lisp.set_strategy(self.strategy);
        lisp.machine.set_collection_stress(self.gc_stress);
        // Without these handlers Ctrl-C still ends the process, so a failure is no matter.
        let _ = signal_hook::flag::register_conditional_shutdown(
            SIGINT,
            Exit::Interrupted.code().into(),
            lisp.machine.interrupt_flag(),
        );
        let _ = signal_hook::flag::register(SIGINT, lisp.machine.interrupt_flag());
        lisp
    }

    /// Runs `work` with one clock for all of it.
    pub fn timed<T>(&self, lisp: &mut Interpreter, work: impl FnOnce(&mut Interpreter) -> T) -> T {
        let _watchdog = Watchdog::start(self.limits.limits().timeout, None);
        lisp.on_one_clock(work)
    }

    /// Loads the libraries, then the files.
    pub fn load(&self, lisp: &mut Interpreter) -> Result<(), CommandError> {
        self.libraries.iter().try_for_each(|library| lisp.load_library(library))?;
        self.files.iter().try_for_each(|file| {
            if file.as_os_str() == "-" {
                load_standard_input(lisp)
            } else {
                Ok(lisp.load_file(file)?)
            }
        })
    }
}

pub fn load_standard_input(lisp: &mut Interpreter) -> Result<(), CommandError> {
    const NAME: &str = "<stdin>";
    let bytes = crate::eval::read_source(std::io::stdin())
        .map_err(|error| CommandError::usage(format!("cannot read {NAME}: {error}")))?;
    Ok(lisp.run(|m| m.load_text(NAME, crate::reader::decode(NAME, &bytes)?).map(drop))?)
}
