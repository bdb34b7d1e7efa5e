//! Running forms, texts and files, in the machine's mode.

use std::path::Path;

use super::explain::Reason;
use super::watch::Change;
use super::{Machine, Mode, Strategy, Unit, build, lambda_of, once};
use crate::expand::tree::Tree;
use crate::expand::{Author, evaluate};
use crate::reader::{Reader, decode};
use crate::runtime::{Error, Kind, Pkg, Result, Sym, Value};
use crate::streams::Pathname;

/// What [`Machine::stop_counting`] has put aside.
pub struct Suspended {
    mode: Mode,
    steps: u64,
    last_step: Option<(u64, u64)>,
    conses: u64,
}

/// The steps that one expansion may take, however low the limit is.
const UNCOUNTED_STEPS: u64 = 10_000_000;

impl Machine {
    pub fn mode(&self) -> Mode {
        self.mode
    }

    pub fn set_mode(&mut self, strategy: Strategy, is_counting: bool) {
        let mode = Mode::new(strategy, is_counting || self.limits().max_depth.is_some());
        self.change_mode(mode);
    }

    /// What an earlier strategy has left behind stays right under the new one.
    pub fn change_mode(&mut self, mode: Mode) {
        if (mode.strategy(), mode.is_derived()) != (self.mode.strategy(), self.mode.is_derived()) {
            self.memo.forget();
        }
        let has_thunks = self.mode.has_lazy_data() || !self.delays.is_empty();
        self.mode = if has_thunks { mode.within(self.mode) } else { mode };
    }

    /// Evaluates a form, and gives its first value. The collector may run.
    pub fn eval(&mut self, form: Value) -> Result<Value> {
        evaluate(self, form, Author::Program).map(|result| self.first_value(result))
    }

    /// Runs an expanded top-level form. It may return `Value::MULTIPLE`.
    pub fn execute(&mut self, unit: Unit, tree: Tree) -> Result<Value> {
        if self.mode != Mode::PLAIN {
            self.units.must_keep_all = true;
        } else if (unit.outlives_evaluation() || self.top != self.stack.base()) && once::suits(tree)
        {
            return once::run(self, tree, unit.is_prelude());
        }
        let outer = self.begin_delays(Some((tree, unit)), self.top == self.stack.base())?;
        let was_blind = std::mem::take(&mut self.watch.is_blind);
        let result = build::top_level(self, unit, tree).and_then(|node| {
            let top = self.top;
            self.stack.check_room(top, 0)?;
            let outcome = node.run(top, self);
            self.conclude(outcome, top)
        });
        self.watch.is_blind = was_blind;
        self.end_delays(outer);
        result
    }

    /// Calls a function of no arguments as if it were a top-level form, in a mode of its own and
    /// with nothing remembered. It may return `Value::MULTIPLE`.
    pub fn call_afresh(
        &mut self,
        function: Value,
        mode: Mode,
        max_steps: Option<u64>,
    ) -> Result<Value> {
        self.units.must_keep_all |= mode != Mode::PLAIN;
        let outer_mode = self.mode;
        self.mode = mode.within(outer_mode);
        // The call of `function` itself is a step too.
        let last_step = max_steps
            .map(|steps| (self.fuel.steps().saturating_add(steps).saturating_add(1), steps));
        let outer_last_step = self.guard.last_step;
        self.guard.last_step = outer_last_step.into_iter().chain(last_step).min();
        self.fuel.cut_slice();
        self.memo.begin_table();
        let body = function.as_closure().map(lambda_of).map(|lambda| (lambda.body, lambda.unit));
        let result = self.begin_delays(body, true).and_then(|outer_delays| {
            let result =
                self.call_for_values(function, &[]).and_then(|it| self.hand_back(it, outer_mode));
            self.end_delays(outer_delays);
            result
        });
        self.memo.end_table();
        (self.mode, self.guard.last_step) = (outer_mode, outer_last_step);
        result
    }

    /// Empties the memo table.
    pub fn forget_results(&mut self) {
        self.memo.forget();
    }

    /// Finishes the values of a call in a mode of its own, for code that runs in `outer`.
    fn hand_back(&mut self, result: Value, outer: Mode) -> Result<Value> {
        if !self.mode.is_lazy() {
            return Ok(result);
        }
        let m = &mut self.scope();
        let values = m.root_values(result);
        values.iter().try_for_each(|&value| m.force_within(value, None, None))?;
        if !outer.is_watched() {
            m.force_readers(&Change::Anything, Reason::plain("it outlives its MEASURE"))?;
        }
        m.values(&values)
    }

    /// Whether the step limit of the evaluation as a whole has been passed.
    pub fn is_out_of_steps(&self) -> bool {
        self.guard.last_step.is_some_and(|(last, _)| self.fuel.steps() > last)
    }

    /// Reads and evaluates forms one at a time. The last one's result may be `Value::MULTIPLE`.
    pub fn load_text(&mut self, name: &str, text: String) -> Result<Value> {
        let id = self.add_source(name, text);
        let source = self.source(id).clone();
        let mut reader = Reader::new(&source.text, Some(id));
        let mut result = Value::NIL;
        loop {
            // Reading may run Lisp, and find no further form.
            let m = &mut self.scope();
            let values = m.root_values(result);
            // A file of definitions makes no calls, and so would come to no safepoint.
            if m.heap.wants_collection() {
                let top = m.top;
                m.safepoint(top)?;
            }
            let suspended = m.stop_counting();
            let next = reader.next_form(m);
            m.resume_counting(suspended);
            let Some((form, span)) = next? else { return m.values(&values) };
            result = evaluate(m, form, Author::Program).map_err(|error| error.at(span))?;
        }
    }

    /// `unreadable` is the kind of error for a file that cannot be read as text.
    pub fn load_file(&mut self, path: &Path, unreadable: Kind) -> Result<Value> {
        let name = path.display().to_string();
        let cannot_read = |reason: &dyn std::fmt::Display| {
            Error::new(unreadable, format!("cannot read {name}: {reason}"))
        };
        if path.is_dir() {
            return Err(cannot_read(&"it is a folder"));
        }
        let bytes =
            std::fs::File::open(path).and_then(read_source).map_err(|error| cannot_read(&error))?;
        let text =
            decode(&name, &bytes).map_err(|error| Error::new(unreadable, error.0.message))?;
        // A file may load itself, and so be here many times over.
        drop(bytes);
        let variables = [Sym::PACKAGE, Sym::READTABLE, Sym::LOAD_PATHNAME, Sym::LOAD_TRUENAME];
        self.rebinding(variables, |m| {
            let absolute = std::path::absolute(path).unwrap_or_else(|_| path.into());
            let pathname = m.payload(Pathname::native(&absolute));
            let truename = Pathname::truename(path).map_or(pathname, |found| m.payload(found));
            m.symbols[Sym::LOAD_PATHNAME].value.set(pathname);
            m.symbols[Sym::LOAD_TRUENAME].value.set(truename);
            let result = m.load_text(&name, text);
            m.last_package = m.symbols.current_package();
            result
        })
    }

    /// Loads a file that the user named. It starts in CL-USER, and what follows it is read in the
    /// package that it ends in.
    pub fn load_program(&mut self, path: &Path) -> Result<()> {
        self.symbols.enter(Pkg::USER);
        self.load_file(path, Kind::Unreadable)?;
        self.symbols.enter(self.last_package);
        Ok(())
    }

    /// Runs `work`, and then gives the variables the values that they have now.
    pub fn rebinding<const N: usize, T>(
        &mut self,
        names: [Sym; N],
        work: impl FnOnce(&mut Machine) -> T,
    ) -> T {
        let outer = names.map(|name| self.symbols[name].value.get());
        let m = &mut self.scope();
        m.root_all(&outer);
        let outcome = work(m);
        names.iter().zip(outer).for_each(|(&name, value)| m.symbols[name].value.set(value));
        outcome
    }

    /// From here to [`Self::resume_counting`], code runs by value, and no counter moves.
    pub fn stop_counting(&mut self) -> Suspended {
        let (steps, by_value) = (self.fuel.steps(), self.mode.by_value());
        let extended =
            self.guard.last_step.map(|(last, limit)| (last.max(steps + UNCOUNTED_STEPS), limit));
        Suspended {
            mode: std::mem::replace(&mut self.mode, by_value),
            steps,
            last_step: std::mem::replace(&mut self.guard.last_step, extended),
            conses: self.observer.conses(&self.runtime),
        }
    }

    pub fn resume_counting(&mut self, suspended: Suspended) {
        self.fuel.rewind(suspended.steps);
        (self.mode, self.guard.last_step) = (suspended.mode, suspended.last_step);
        self.observer.set_conses(suspended.conses, &self.runtime);
    }
}

/// Reads to the end, but not for ever: a device can be given as a program too.
pub fn read_source(input: impl std::io::Read) -> std::io::Result<Vec<u8>> {
    use std::io::Read;
    const LARGEST: u64 = 256 << 20;
    let mut bytes = Vec::new();
    if input.take(LARGEST + 1).read_to_end(&mut bytes)? as u64 > LARGEST {
        return Err(std::io::Error::other("it is larger than 256 MiB"));
    }
    Ok(bytes)
}
