//! What a call jumps to when its function is not known yet, or is not the plainest kind.

use std::cell::{Cell, RefCell};

use super::call::Target;
use super::fit::Fit;
use crate::eval::dispatch::{Dispatch, generic_of};
use crate::eval::escape::{Escape, Outcome};
use crate::eval::frame::{Frame, Slot};
use crate::eval::invoke::{Caller, copy_captures};
use crate::eval::node::{Node, Run};
use crate::eval::{Machine, Purity, Unit, lambda_of};
use crate::expand::tree::{Callee, Lambda};
use crate::runtime::{Result, Sym, Value};

/// The first time, this finds the function. If it can tell where each argument belongs, the call
/// is then pointed at the function's nodes, and makes no look-up or check again.
pub struct Link {
    pub callee: Callee,
    pub target: &'static Target,
    pub caller: Caller,
    pub unit: Unit,
    /// A bit for each of the first arguments that is sure to be no thunk.
    pub evaluated: u64,
    /// The arguments that are constant symbols, as keywords are. Empty if there are none.
    pub symbols: &'static [Option<Sym>],
    pub found: Cell<Found>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Found {
    Nothing,
    /// The call goes straight to a node.
    Entry,
    /// The call still comes through the link.
    Function(Value),
}

/// The calls that have found their functions, each with its link's node.
#[derive(Default)]
pub struct Links(RefCell<Vec<(&'static Link, Node)>>);

impl Links {
    pub fn unlink(&self) {
        for (link, node) in self.0.take() {
            link.found.set(Found::Nothing);
            link.target.node.set(node);
        }
    }

    pub fn take_over(&self, other: &Links) {
        self.0.borrow_mut().append(&mut other.0.take());
    }
}

/// A link is reached through this, so that it can list itself.
pub struct Linked(pub &'static Link);

impl Run for Linked {
    #[inline(always)]
    fn run(&self, frame: Frame, m: &mut Machine) -> Outcome {
        match self.0.found.get() {
            Found::Function(function) => {
                m.invoke(function, frame, self.0.target.live, &self.0.caller)
            }
            Found::Nothing | Found::Entry => self.0.find_and_run(frame, m),
        }
    }
}

impl Link {
    #[cold]
    #[inline(never)]
    fn find_and_run(&'static self, frame: Frame, m: &mut Machine) -> Outcome {
        m.top = frame.offset(self.target.live);
        match self.find(frame, m) {
            Ok(()) => self.target.node.get().run(frame, m),
            Err(error) => m.fail_in_call(error, frame, &self.caller),
        }
    }

    #[inline(never)]
    fn find(&'static self, frame: Frame, m: &mut Machine) -> Result<()> {
        let (found, entry) = match self.callee {
            Callee::Global(name) => {
                let function = m.global_function(name, self.unit.is_prelude())?;
                let entry = self.way_to_function(function, m)?;
                m.code.linked_names.insert(name);
                (if entry.is_some() { Found::Entry } else { Found::Function(function) }, entry)
            }
            Callee::Local(definition) => {
                // Lowering has put its arguments in their slots, and its captures after them.
                (Found::Entry, Some(self.entry_of(definition.lambda(), m)?))
            }
            Callee::Builtin(builtin) => (Found::Function(builtin), None),
            Callee::Funcall => (Found::Entry, Some(self.way_to_value(frame, m)?)),
            Callee::Apply => unreachable!("it has a node of its own"),
        };
        let links = m.units.links_of(self.unit).unwrap_or(&m.code.links);
        // A recursive call may have been linked while the entry was built.
        if self.found.replace(found) == Found::Nothing {
            links.0.borrow_mut().push((self, self.target.node.get()));
        }
        self.target.node.set(entry.unwrap_or(self.target.node.get()));
        Ok(())
    }

    fn entry_of(&self, lambda: &'static Lambda, m: &mut Machine) -> Result<Node> {
        let entry = m.entry(lambda, self.caller.own_mode)?;
        Ok(self.past_needless_forcing(entry, m))
    }

    fn way_to_function(&self, function: Value, m: &mut Machine) -> Result<Option<Node>> {
        if let Some(generic) = generic_of(function).and_then(Value::as_structure) {
            let (count, caller) = (self.target.live, self.caller);
            let dispatch = Dispatch { function, generic, count, caller };
            return Ok((!caller.passes_thunks).then(|| self.unit.node_aside(dispatch).0));
        }
        let lambda = function.as_closure().map(lambda_of).filter(|lambda| self.can_jump_to(lambda));
        let mut symbols = self.symbols.to_vec();
        symbols.resize(self.target.live as usize, None);
        let Some((lambda, fit)) = lambda.zip(lambda.and_then(|it| Fit::of(&it.shape, &symbols)))
        else {
            return Ok(None);
        };
        // Only required and optional parameters may hold thunks.
        if self.caller.passes_thunks && !matches!(fit, Fit::InPlace(_)) {
            return Ok(None);
        }
        Ok(Some(fit.before(self.entry_of(lambda, m)?, self.target.live, self.unit)))
    }

    /// A `funcall` expects closures of the function that it called first.
    fn way_to_value(&self, frame: Frame, m: &mut Machine) -> Result<Node> {
        let call = Funcall { count: self.target.live - 1, caller: self.caller };
        let closure = frame.get(call.count).as_closure();
        Ok(match closure.filter(|&closure| lambda_of(closure).shape.exact == call.count) {
            Some(closure) => {
                let (code, entry) = (closure.first_field(), self.entry_of(lambda_of(closure), m)?);
                self.unit.node_aside(Expecting { code, entry, call }).0
            }
            None => self.unit.node_aside(call).0,
        })
    }

    /// By need, a function starts by forcing the arguments that it is sure to use.
    fn past_needless_forcing(&self, mut entry: Node, m: &Machine) -> Node {
        while let Some(&(slot, next)) = m.code.forcing_entries.get(&entry)
            && self.evaluated.checked_shr(slot).is_some_and(|bits| bits & 1 == 1)
        {
            entry = next;
        }
        entry
    }

    fn can_jump_to(&self, lambda: &Lambda) -> bool {
        let takes_arguments = if let Some(purity) = lambda.standard {
            !self.caller.passes_thunks || purity == Purity::Lazy
        } else {
            self.caller.mode.is_some()
        };
        takes_arguments && lambda.captures.get().is_empty()
    }
}

/// `funcall`. The function comes after the arguments, which are thus in place.
pub struct Funcall {
    pub count: Slot,
    pub caller: Caller,
}

impl Run for Funcall {
    #[inline(always)]
    fn run(&self, frame: Frame, m: &mut Machine) -> Outcome {
        m.invoke(frame.get(self.count), frame, self.count, &self.caller)
    }
}

struct Expecting {
    /// The first field of the closures that go straight to `entry`.
    code: Value,
    entry: Node,
    call: Funcall,
}

impl Run for Expecting {
    #[inline(always)]
    fn run(&self, frame: Frame, m: &mut Machine) -> Outcome {
        match frame.get(self.call.count).as_closure() {
            Some(closure) if closure.first_field() == self.code && !closure.flag() => {
                copy_captures(closure, frame.offset(self.call.count));
                self.entry.run(frame, m)
            }
            _ => self.call.run(frame, m),
        }
    }
}

/// `apply`: like [`Funcall`], but the last argument is spread.
pub struct Apply(pub Funcall);

impl Run for Apply {
    fn run(&self, frame: Frame, m: &mut Machine) -> Outcome {
        let function = frame.get(self.0.count);
        let count = self.spread(frame, m)?;
        m.invoke(function, frame, count, &self.0.caller)
    }
}

impl Apply {
    #[inline(never)]
    fn spread(&self, frame: Frame, m: &mut Machine) -> std::result::Result<Slot, Escape> {
        let mut count = self.0.count - 1;
        let list = frame.get(count);
        let spread = list.elements().try_for_each(|element| {
            m.stack.check_room(frame, count as usize)?;
            frame.set(count, element?);
            count += 1;
            Ok(())
        });
        spread.or_else(|error| m.fail_in_call(error, frame, &self.0.caller).map(drop))?;
        Ok(count)
    }
}
