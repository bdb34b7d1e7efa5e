//! Effects, watched as they happen. Under every strategy but `value`, lowering puts a report before
//! each one, in the program's code and in the prelude's. `delay` then evaluates the thunks that
//! would otherwise see the change, and `memo` forgets what no longer holds.

mod graph;
mod identity;
mod target;
mod text;

pub use graph::{Allowance, for_each_part, is_buffer};
pub use identity::may_compare_identities;
pub use target::{Change, Target};
use text::only_makes_text;

use super::dispatch::generic_name;
use super::explain::Reason;
use super::{Builtin, Machine, Purity, builtins};
use crate::runtime::symbol::Variable;
use crate::runtime::{Error, Kind, Result, Runtime, Span, Sym, Value};

builtins! {
    /// Calls a builtin, and reports what it does.
    Effects "%WATCH-CALL" (m, place, builtin ..arguments) => m.watch_call(place, builtin, arguments);
    /// Notes that the program is about to call a standard function.
    Effects "%WATCH-STANDARD" (m, place, name) => m.watch_standard(place, name.to_symbol()?);
    /// Reports that a constant, or what a symbol stands for, is about to be used; returns it.
    Effects "%WATCH-READ" (m, place, object) => Ok(m.watch_read(place, object));
    /// Reports that a global variable is about to be assigned, bound or unbound.
    Effects "%WATCH-VARIABLE" (m, place, name, is_binding) => m.watch_variable(place, name.to_symbol()?, is_binding.is_true());
    /// Assigns a variable that closures share.
    Effects "%WATCH-BOX" (m, place, holder, value) => m.watch_box(place, holder, value);
    /// Reports that a standard function is about to transfer control.
    Effects "%WATCH-RESTART" (m) => Ok(m.watch_restart());
}

#[derive(Default)]
pub struct Watch {
    /// The program's last call of a standard function, which is blamed for what that does.
    last_call: Option<(Sym, Span)>,
    /// Whether a builtin is running that may change anything at any time.
    pub is_blind: bool,
}

/// Whether Rust code may bind or assign a variable, which nothing would report.
pub fn is_language_variable(runtime: &Runtime, name: Sym) -> bool {
    let symbol = &runtime.symbols[name];
    symbol.original.get().variable == Variable::Special && !symbol.name.starts_with('%')
}

impl Machine {
    /// Standard code has no places, and its deeds go by the name that the program called.
    fn reason_for(&self, words: &'static str, culprit: Sym, place: Option<Span>) -> Reason {
        match self.watch.last_call {
            Some((name, span)) if place.is_none() => Reason::new("it calls {}", name, Some(span)),
            _ => Reason::new(words, culprit, place),
        }
    }

    fn watch_standard(&mut self, place: Value, name: Sym) -> Result<Value> {
        self.watch.last_call = self.notes.place(place).map(|span| (name, span));
        Ok(Value::NIL)
    }

    fn watch_restart(&mut self) -> Value {
        self.spoil_running_calls(self.reason_for("it invokes a restart", Sym::NIL, None));
        Value::NIL
    }

    pub(super) fn watch_read(&mut self, place: Value, object: Value) -> Value {
        if self.memo.is_running() && !self.is_loading_prelude() {
            match object.as_symbol().filter(|&name| is_language_variable(self, name)) {
                Some(name) => {
                    let reason = self.reason_for("it reads {}", name, self.notes.place(place));
                    self.spoil_running_calls(reason);
                }
                None => self.depend_on(object),
            }
        }
        object
    }

    fn watch_variable(&mut self, place: Value, name: Sym, is_binding: bool) -> Result<Value> {
        if !is_binding && self.admit_first_value(name) {
            return Ok(Value::NIL);
        }
        let (words, place) =
            (if is_binding { "it binds {}" } else { "it assigns {}" }, self.notes.place(place));
        let reason = match name {
            Sym::HANDLERS => Reason::plain("it handles conditions"),
            _ => self.reason_for(words, name, place),
        };
        self.before_change(|| Change::Objects(vec![name.into()]), true, |_| reason)?;
        if name == Sym::HANDLERS {
            self.delays.check_the_next();
        }
        Ok(Value::NIL)
    }

    fn watch_box(&mut self, place: Value, holder: Value, value: Value) -> Result<Value> {
        let cons = holder.require(Value::as_cons, "cons")?;
        let reason = |m: &mut Machine| {
            let setq = m.symbols.intern("SETQ");
            m.reason_for("it assigns a shared variable by {}", setq, m.notes.place(place))
        };
        self.before_change(|| Change::Objects(vec![holder]), false, reason)?;
        cons.set_car(value);
        Ok(value)
    }

    /// A generic function's cache may go by the identity of an argument, and may set a slot.
    pub(super) fn watch_dispatch(
        &mut self,
        function: Value,
        arguments: &[Value],
        sets_slot: bool,
        place: Option<Span>,
    ) -> Result<()> {
        if arguments.iter().any(|argument| !argument.is_immutable()) {
            self.memo.note_identity_test();
        }
        if self.memo.is_running() && place.is_some() {
            self.watch.last_call = generic_name(function).zip(place);
        }
        let (&[_, instance], true) = (arguments, sets_slot) else { return Ok(()) };
        let (m, name) = (&mut self.scope(), generic_name(function).unwrap_or(Sym::NIL));
        m.root(function);
        m.before_change(
            || Change::Objects(vec![instance]),
            false,
            |m| m.reason_for("it calls {}", name, place),
        )
    }

    fn watch_call(&mut self, place: Value, function: Value, arguments: &[Value]) -> Result<Value> {
        let builtin = self.builtin(function).filter(|builtin| builtin.takes(arguments.len()));
        let builtin = builtin.ok_or_else(|| {
            Error::about(Kind::Program, "{} is no builtin that takes these arguments", &[function])
        })?;
        self.run_watched(builtin, arguments, self.notes.place(place), false)
    }

    /// Runs a builtin that code names, or that `is_value`: one that was passed to its caller.
    #[inline(never)]
    pub(super) fn run_watched(
        &mut self,
        builtin: &'static Builtin,
        arguments: &[Value],
        place: Option<Span>,
        is_value: bool,
    ) -> Result<Value> {
        let m = &mut self.scope();
        let forced = if m.mode.has_lazy_data() { m.force_for(builtin, arguments)? } else { None };
        let arguments = forced.as_deref().inspect(|forced| m.root_all(forced)).unwrap_or(arguments);
        let reason = |m: &mut Machine| {
            let name = m.symbols.intern(builtin.name);
            let last_place = m.watch.last_call.map(|(_, span)| span).filter(|_| is_value);
            m.reason_for("it calls {}", name, place.or(last_place))
        };
        if m.memo.is_running() {
            m.watch_identities(builtin, arguments);
            if builtin.purity == Purity::Calls && place.is_some() {
                m.watch.last_call = Some(m.symbols.intern(builtin.name)).zip(place);
            }
        }
        let name = arguments.first().and_then(|first| first.as_symbol());
        match (builtin.purity, name) {
            (Purity::Pure | Purity::Reads | Purity::Calls, _) | (Purity::Looks, None) => {}
            (Purity::Looks, Some(name)) => {
                let place = m.notes.number(place);
                m.watch_read(place, name.into());
            }
            (Purity::Writes, _) => {
                m.before_change(|| Target::of(builtin).change(arguments), false, reason)?
            }
            (Purity::Assigns, Some(name)) if builtin.name == "SET" && m.admit_first_value(name) => {
            }
            (Purity::Assigns, Some(name)) => {
                let properties = m.symbols[name].plist.get();
                m.before_change(|| Change::of_symbol(name, properties), true, reason)?
            }
            // The name of a SETF function, which `define` sees to.
            (Purity::Assigns, None) => {
                m.before_change(|| Change::Objects(Vec::new()), true, reason)?
            }
            (Purity::Outside, _) if m.memo.is_running() && only_makes_text(builtin, arguments) => {
                m.depend_on_print_style()
            }
            (Purity::Outside, _) => m.before_change(|| Change::Buffers, true, reason)?,
            _ => {
                m.before_change(|| Change::Anything, true, reason)?;
                let was_blind = std::mem::replace(&mut m.watch.is_blind, true);
                let result = (builtin.run)(m, arguments);
                m.watch.is_blind = was_blind;
                if !m.is_loading_prelude() {
                    let reason = reason(m);
                    m.forget_calls(&Change::Anything, reason);
                }
                return result;
            }
        }
        (builtin.run)(m, arguments)
    }

    /// A change that `is_noticed` is so by any caller, whereas data may be a call's own.
    fn before_change(
        &mut self,
        change: impl FnOnce() -> Change,
        is_noticed: bool,
        reason: impl FnOnce(&mut Machine) -> Reason,
    ) -> Result<()> {
        if self.is_loading_prelude() || (self.memo.is_empty() && self.delays.is_empty()) {
            return Ok(());
        }
        let (change, reason) = (change(), reason(self));
        if is_noticed {
            self.spoil_running_calls(reason);
        }
        self.forget_calls(&change, reason);
        if self.delays.is_empty() { Ok(()) } else { self.force_readers(&change, reason) }
    }
}
