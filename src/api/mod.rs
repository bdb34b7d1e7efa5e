//! The embedding API. Nothing in it refers to the Lisp heap, so no result can dangle.

mod datum;
mod error;
mod exit;

use std::path::Path;
use std::time::Duration;

pub use datum::Datum;
pub use error::Error;
pub use exit::Exit;

use crate::eval::observe::counters::{Counters, Moment};
use crate::eval::observe::tally::Tally;
use crate::eval::{Limits, Machine, Mode, Strategy};
use crate::printer::Style;
use crate::runtime::{self, Kind, Value};
use crate::streams;

/// A Lisp world: its definitions, its heap and its settings. It stays on the thread that made it.
pub struct Interpreter {
    pub(crate) machine: Box<Machine>,
    strategy: Strategy,
    is_counting: bool,
    /// Whether counts are derived, and then the strategy is `value`.
    pub(crate) derives: bool,
    counting_since: Moment,
}

impl Default for Interpreter {
    fn default() -> Interpreter {
        Interpreter::new()
    }
}

impl Interpreter {
    /// An interpreter that evaluates by value, with the default limits, and counts nothing.
    pub fn new() -> Interpreter {
        Interpreter {
            machine: Box::new(Machine::new()),
            strategy: Strategy::Value,
            is_counting: false,
            derives: false,
            counting_since: Moment::default(),
        }
    }

    /// Evaluates the forms in a text, and gives the values of the last.
    pub fn eval(&mut self, text: &str) -> Result<Vec<Datum>, Error> {
        self.run(|m| {
            let result = eval_text(m, "<eval>", text)?;
            let m = &mut m.scope();
            let values = m.root_values(result);
            values.iter().try_for_each(|&value| m.force_within(value, None, None))?;
            values.into_iter().map(|value| Datum::from_value(m, value)).collect()
        })
    }

    /// Evaluates the forms in a file.
    pub fn load_file(&mut self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.run(|m| m.load_program(path.as_ref()))
    }

    /// Loads an embedded library, such as `knuth` or `gabriel/tak`.
    pub fn load_library(&mut self, name: &str) -> Result<(), Error> {
        self.run(|m| crate::library::load(m, name))
    }

    /// Defines a Lisp function that calls Rust. The name is read as Lisp reads it, and an `Err`
    /// becomes a Lisp error with that message.
    pub fn register(
        &mut self,
        name: &str,
        function: impl Fn(&[Datum]) -> Result<Datum, String> + 'static,
    ) -> Result<(), Error> {
        let index = crate::builtins::add_host_function(&mut self.machine, move |m, arguments| {
            let arguments = arguments
                .iter()
                .map(|&argument| Datum::from_value(m, argument))
                .collect::<runtime::Result<Vec<_>>>()?;
            function(&arguments)
                .map_err(|message| runtime::Error::new(Kind::Simple, message))?
                .to_value(m)
        });
        self.eval(&format!(
            "(cl:defun {name} (cl:&rest tarai::arguments) (cl:declare (tarai::%standard))
               (cl:apply #'tarai::%call-host {index} tarai::arguments))"
        ))
        .map(drop)
    }

    /// Chooses how later evaluations pass arguments.
    pub fn set_strategy(&mut self, strategy: Strategy) {
        self.strategy = strategy;
    }

    /// Bounds each later evaluation.
    pub fn set_limits(&mut self, limits: Limits) {
        self.machine.set_limits(limits);
    }

    /// Allows or refuses Lisp code the use of files. It is allowed at first.
    pub fn set_file_access(&mut self, is_allowed: bool) {
        self.machine.file_access = is_allowed;
    }

    /// Turns counting on, from zero, or off.
    pub fn set_counting(&mut self, is_counting: bool) {
        self.is_counting = is_counting;
        if is_counting {
            self.counting_since = self.machine.moment();
        }
    }

    /// What has been counted since counting was turned on.
    pub fn counters(&self) -> Counters {
        self.tally().into()
    }

    pub(crate) fn tally(&self) -> Tally<String> {
        self.machine.observer.tally_since(&self.counting_since, &self.machine).named(&self.machine)
    }

    /// Collects at every so many steps, and poisons what is freed. For this crate's own fuzzer.
    #[doc(hidden)]
    pub fn set_collection_stress(&mut self, interval: usize) {
        self.machine.set_collection_stress(interval);
    }

    pub(crate) fn counting_since(&self) -> &Moment {
        &self.counting_since
    }

    pub(crate) fn gc_time(&self) -> Duration {
        self.machine.heap.collecting_time
    }

    /// Calls a function of CL-USER with no arguments again and again, remembering nothing in between.
    pub(crate) fn repeat(&mut self, name: &str, times: u64) -> Result<(), Error> {
        self.run(|m| {
            let name = m.symbols.intern_in(&name.to_uppercase(), runtime::Pkg::USER);
            let (function, mode): (Value, Mode) = (m.global_function(name, false)?, m.mode());
            (0..times).try_for_each(|_| m.call_afresh(function, mode, None).map(drop))
        })
    }

    /// Makes the evaluations in `work` share one time limit.
    pub(crate) fn on_one_clock<T>(&mut self, work: impl FnOnce(&mut Interpreter) -> T) -> T {
        let _clock = self.machine.start_clock();
        runtime::stack::run_on(runtime::stack::size_for(self.machine.limits().max_depth), || {
            work(self)
        })
    }

    /// Runs anything on the machine as one evaluation: within the limits, and with its output sent on.
    pub(crate) fn run<T>(
        &mut self,
        work: impl FnOnce(&mut Machine) -> runtime::Result<T>,
    ) -> Result<T, Error> {
        if self.derives && self.is_counting {
            self.machine.change_mode(Mode::DERIVED);
        } else {
            self.machine.set_mode(self.strategy, self.is_counting);
        }
        self.machine.within_limits(|m| {
            let result = work(m).map_err(|error| Error::conclude(m, error));
            let flushed = streams::flush_all(m).map_err(|error| Error::conclude(m, error));
            match result {
                Err(error) if error.exit_code() != 0 => Err(error),
                _ => flushed.and(result),
            }
        })
    }
}

/// Evaluates text that did not come from a file. The result may be `Value::MULTIPLE`.
pub fn eval_text(m: &mut Machine, name: &str, text: &str) -> runtime::Result<Value> {
    let result = m.load_text(name, text.replace("\r\n", "\n"))?;
    if !m.mode().has_lazy_data() {
        return Ok(result);
    }
    // Working out what is to be shown is part of the program's work.
    let m = &mut m.scope();
    let (values, style) = (m.root_values(result), Style::escaping(m, true)?);
    values.iter().try_for_each(|&value| m.force_within(value, style.length, style.level))?;
    m.values(&values)
}
