//! Calling a function that is known only as a value.

use super::escape::{NOWHERE, Origin, Outcome};
use super::frame::{Frame, Slot};
use super::node::Node;
use super::nodes::lazy::force;
use super::{Machine, Mode, Purity, Strategy, lambda_of};
use crate::runtime::{Error, Kind, Record, Result, Sym, Value};

/// What a call site knows about itself.
#[derive(Clone, Copy)]
pub struct Caller {
    /// Its `top` is the distance from the caller's frame to the callee's.
    pub origin: &'static Origin,
    /// `None` in standard code, which calls the program's functions in the machine's mode.
    pub mode: Option<Mode>,
    /// The mode that its own code was lowered for.
    pub own_mode: Mode,
    pub passes_thunks: bool,
    pub wants_one_value: bool,
}

const RUST: &Caller = &Caller {
    origin: NOWHERE,
    mode: None,
    own_mode: Mode::PLAIN,
    passes_thunks: false,
    wants_one_value: false,
};

impl Machine {
    /// Calls a function, or a symbol's function, and gives its first value. The collector may run.
    #[inline(always)]
    pub fn call(&mut self, function: Value, arguments: &[Value]) -> Result<Value> {
        self.call_for_values(function, arguments).map(|result| self.first_value(result))
    }

    /// Like [`Self::call`], but the result may be `Value::MULTIPLE`.
    pub fn call_for_values(&mut self, function: Value, arguments: &[Value]) -> Result<Value> {
        self.call_in_line(function, arguments)
    }

    #[inline(always)]
    pub(super) fn call_in_line(&mut self, function: Value, arguments: &[Value]) -> Result<Value> {
        let (top, count) = (self.top, arguments.len() as Slot);
        self.stack.check_room(top, arguments.len())?;
        top.set(0, function);
        let frame = top.offset(1);
        frame.fill(arguments.iter().copied());
        if !self.fuel.step() {
            self.safepoint(frame.offset(count))?;
        }
        let outcome = self.invoke(function, frame, count, RUST);
        self.conclude(outcome, top)
    }

    /// For a call in the program's text, where that of a builtin is no step. The caller keeps the
    /// arguments alive.
    pub(super) fn call_as_written(
        &mut self,
        function: Value,
        arguments: &[Value],
    ) -> Result<Value> {
        match self.builtin(function).filter(|builtin| builtin.takes(arguments.len())) {
            Some(builtin) => (builtin.run)(self, arguments),
            None => self.call_for_values(function, arguments),
        }
    }

    /// Calls a function of the language, whatever the program has redefined.
    pub fn call_named(&mut self, name: &str, arguments: &[Value]) -> Result<Value> {
        let m = &mut self.scope();
        m.root_all(arguments);
        let name = m.symbols.intern(name);
        let function = m.global_function(name, true)?;
        m.call(function, arguments)
    }

    /// The function that a function or a symbol stands for.
    pub fn function(&mut self, designator: Value) -> Result<Value> {
        match designator.as_symbol() {
            Some(name) => {
                self.watch_read(Value::NIL, designator);
                self.global_function(name, false)
            }
            None if designator.is_function() => Ok(designator),
            None => Err(Error::wrong_type(designator, "(or function symbol)")),
        }
    }

    /// Runs a function on the `count` arguments at the start of `frame`.
    #[inline(always)]
    pub(super) fn invoke(
        &mut self,
        function: Value,
        frame: Frame,
        count: Slot,
        caller: &Caller,
    ) -> Outcome {
        if !caller.passes_thunks {
            if let Some(closure) = function.as_closure() {
                let lambda = lambda_of(closure);
                let entry = lambda.entries.of(caller.mode.unwrap_or(self.mode));
                if let Some(entry) =
                    entry.filter(|_| lambda.shape.exact == count && !closure.flag())
                {
                    copy_captures(closure, frame.offset(count));
                    return entry.run(frame, self);
                }
            } else if let Some(index) = function.as_builtin() {
                return self.run_builtin(index, frame, count, caller);
            }
        }
        self.invoke_in_general(function, frame, count, caller)
    }

    #[inline(never)]
    fn run_builtin(&mut self, index: usize, frame: Frame, count: Slot, caller: &Caller) -> Outcome {
        if let (1 | 2, false) = (count, self.mode.is_watched())
            && let Some(value) =
                self.try_quick_case(index, count as usize, frame.get(0), frame.get(count - 1))
        {
            return Ok(value);
        }
        let builtin = self.builtins[index];
        self.top = frame.offset(count);
        self.hurry_safepoint();
        let result = if self.mode.is_watched() && builtin.takes(count as usize) {
            std::hint::cold_path();
            self.run_watched(builtin, frame.slots(count), caller.origin.span, true)
        } else if builtin.takes(count as usize) {
            (builtin.run)(self, frame.slots(count))
                .map_err(|error| self.blame(error, builtin.run, frame.slots(count)))
        } else {
            Err(wrong_count(
                self.symbols.intern(builtin.name),
                count,
                builtin.required,
                builtin.most,
            ))
        };
        match result {
            Ok(value) if caller.wants_one_value => Ok(self.first_value(value)),
            Ok(value) => self.deliver(value),
            Err(error) => self.fail_in_call(error, frame, caller),
        }
    }

    #[inline(never)]
    fn invoke_in_general(
        &mut self,
        mut function: Value,
        frame: Frame,
        count: Slot,
        caller: &Caller,
    ) -> Outcome {
        // `prepare` is a function of its own so that the calls here can be jumps.
        let mode = self.mode_of_callee(caller);
        let is_ready =
            |closure: Record| !closure.flag() && lambda_of(closure).entries.of(mode).is_some();
        if caller.passes_thunks || !function.as_closure().is_some_and(is_ready) {
            function = self.prepare(function, frame, count, caller)?;
        }
        match (function.as_closure(), function.as_builtin()) {
            (Some(closure), _) if closure.name() == Sym::GENERIC_FUNCTION => {
                self.dispatch(function, closure, frame, count, caller)
            }
            (Some(closure), _) => self.run_closure(closure, frame, count, caller),
            (_, index) => self.run_builtin(index.unwrap_or_default(), frame, count, caller),
        }
    }

    #[inline(always)]
    pub(super) fn run_closure(
        &mut self,
        closure: Record,
        frame: Frame,
        count: Slot,
        caller: &Caller,
    ) -> Outcome {
        self.fit(closure, frame, count, caller).ok_or(super::escape::Escape)?.run(frame, self)
    }

    /// A thunk of a lazy twin may be forced by a macro, which runs by value.
    #[inline(always)]
    pub(super) fn mode_of_callee(&self, caller: &Caller) -> Mode {
        let stays_lazy = || caller.own_mode.is_lazy() && !self.mode.is_lazy();
        caller.mode.unwrap_or_else(|| if stays_lazy() { caller.own_mode } else { self.mode })
    }

    /// Does all that may run Lisp code: finds the function, builds its nodes, and forces the
    /// thunks that it cannot take.
    #[inline(never)]
    fn prepare(
        &mut self,
        designator: Value,
        frame: Frame,
        count: Slot,
        caller: &Caller,
    ) -> Outcome {
        let top = frame.offset(count + 1);
        frame.set(count, designator);
        self.top = top;
        let mode = self.mode_of_callee(caller);
        let function = (self.function(designator))
            .and_then(|function| self.twin_for(function, caller.own_mode))
            .or_else(|error| self.fail_in_call(error, frame, caller))?;
        frame.set(count, function);

        let lambda = function.as_closure().map(lambda_of);
        let lazy_callee = lambda.filter(|lambda| {
            lambda.standard.map_or(mode.is_lazy(), |purity| purity == Purity::Lazy)
        });
        if caller.passes_thunks {
            // Under `lazy`, only a keyword has to be known.
            let stride = match lazy_callee.filter(|_| caller.own_mode.strategy() == Strategy::Lazy)
            {
                Some(lambda) if lambda.shape.keywords().is_empty() => None,
                Some(_) => Some(2),
                None => Some(1),
            };
            let first = lazy_callee.map_or(0, |lambda| lambda.shape.positional);
            for slot in stride.into_iter().flat_map(|stride| (first..count).step_by(stride)) {
                frame.set(slot, force(frame.get(slot), top, caller.origin.span.as_ref(), self)?);
            }
        }
        if let Some(closure) =
            function.as_closure().filter(|closure| closure.flag() && lazy_callee.is_none())
        {
            for field in &closure.fields()[1..] {
                field.set(force(field.get(), top, None, self)?);
            }
        }
        self.top = top;
        match lambda.map(|lambda| self.entry(lambda, mode)) {
            Some(Err(error)) => self.fail_in_call(error, frame, caller),
            _ => Ok(function),
        }
    }

    /// Lays out the frame of a prepared closure, and gives its first node.
    #[inline(never)]
    fn fit(&mut self, closure: Record, frame: Frame, count: Slot, caller: &Caller) -> Option<Node> {
        let lambda = lambda_of(closure);
        let (shape, required) = (&lambda.shape, lambda.shape.required as usize);
        let fitted = if (required..=shape.most()).contains(&(count as usize)) {
            shape.fit_arguments(frame, count, self)
        } else {
            Err(wrong_count(
                if lambda.name == Sym::NIL { Sym::LAMBDA } else { lambda.name },
                count,
                required,
                shape.most(),
            ))
        };
        copy_captures(closure, frame.offset(shape.slots() as Slot));
        let entry = fitted.and_then(|()| self.entry(lambda, self.mode_of_callee(caller)));
        entry.map_err(|error| self.fail_in_call(error, frame, caller)).ok()
    }

    #[cold]
    pub(super) fn fail_in_call(
        &mut self,
        error: Error,
        callee_frame: Frame,
        caller: &Caller,
    ) -> Outcome {
        self.fail(error, caller.origin, callee_frame.back(caller.origin.top))
    }
}

/// A closure or a thunk starts with its captured variables in the frame, like any other locals.
#[inline(always)]
pub fn copy_captures(record: Record, destination: Frame) {
    destination.fill(record.fields().iter().skip(1).map(|field| field.get()));
}

#[cold]
fn wrong_count(name: Sym, given: Slot, least: usize, most: usize) -> Error {
    let wanted = match most {
        _ if least == most => least.to_string(),
        usize::MAX => format!("at least {least}"),
        _ => format!("{least} to {most}"),
    };
    let noun =
        if least == 1 && (most == 1 || most == usize::MAX) { "argument" } else { "arguments" };
    Error::about(
        Kind::Program,
        format!("{{}} takes {wanted} {noun}, but was given {given}"),
        &[name.into()],
    )
}
