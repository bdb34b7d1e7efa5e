//! What a call jumps to when its function is not known yet, or is not the plainest kind.

use std::cell::{Cell, RefCell};
use std::ops::Range;

use super::call::Target;
use crate::eval::escape::{Escape, Outcome};
use crate::eval::frame::{Frame, Slot};
use crate::eval::invoke::Caller;
use crate::eval::node::{Node, Run};
use crate::eval::{Machine, Unit, lambda_of};
use crate::expand::tree::{Callee, Lambda};
use crate::runtime::{Result, Value};

/// The first time, this finds the function. If the arguments need no rearranging, the
/// call is then pointed straight at its nodes, and makes no look-up or check again.
pub struct Link {
    pub callee: Callee,
    pub target: &'static Target,
    pub caller: Caller,
    pub unit: Unit,
    /// A bit for each of the first arguments that is sure to be no thunk.
    pub evaluated: u64,
    /// The function, if it has been found but the call still comes through here.
    pub function: Cell<Option<Value>>,
}

/// The calls that have found their functions, each with its link's node.
#[derive(Default)]
pub struct Links(RefCell<Vec<(&'static Link, Node)>>);

impl Links {
    pub fn unlink(&self) {
        for (link, node) in self.0.take() {
            link.function.set(None);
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
        match self.0.function.get() {
            Some(function) => m.invoke(function, frame, self.0.target.live, &self.0.caller),
            None => self.0.find_and_run(frame, m),
        }
    }
}

impl Link {
    #[cold]
    #[inline(never)]
    fn find_and_run(&'static self, frame: Frame, m: &mut Machine) -> Outcome {
        m.top = frame.offset(self.target.live);
        match self.find(m) {
            Ok(()) => self.target.node.get().run(frame, m),
            Err(error) => m.fail_in_call(error, frame, &self.caller),
        }
    }

    #[inline(never)]
    fn find(&'static self, m: &mut Machine) -> Result<()> {
        let (function, lambda) = match self.callee {
            Callee::Global(name) => {
                let function = m.global_function(name, self.unit.is_prelude())?;
                m.code.linked_names.insert(name);
                (
                    Some(function),
                    function.as_closure().map(lambda_of).filter(|lambda| self.can_jump_to(lambda)),
                )
            }
            Callee::Local(definition) => (None, Some(definition.lambda())),
            Callee::Builtin(builtin) => (Some(builtin), None),
            Callee::Funcall | Callee::Apply => unreachable!("these have nodes of their own"),
        };
        let entry = lambda.map(|lambda| self.way_into(lambda, m)).transpose()?;
        let links = if self.unit.outlives_evaluation() { &m.code.links } else { self.unit.links() };
        // A recursive call may have been linked while the entry was built.
        if self.function.get().is_none() {
            links.0.borrow_mut().push((self, self.target.node.get()));
        }
        self.function.set(function.or(Some(Value::NIL)));
        self.target.node.set(entry.unwrap_or(self.target.node.get()));
        Ok(())
    }

    fn way_into(&self, lambda: &'static Lambda, m: &mut Machine) -> Result<Node> {
        let entry = m.entry(lambda, self.caller.mode.unwrap_or(m.mode))?;
        let entry = self.past_needless_forcing(entry, m);
        // A call that lowering has fitted passes captures or keywords too.
        let slots = self.target.live..lambda.shape.positional;
        Ok(if slots.is_empty() { entry } else { self.unit.node_aside(LeaveOut(slots, entry)).0 })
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
        let takes_arguments = if lambda.standard.is_some() {
            !self.caller.passes_thunks
        } else {
            self.caller.mode.is_some()
        };
        takes_arguments
            && lambda.shape.takes_in_place(self.target.live)
            && lambda.captures.get().is_empty()
    }
}

/// Fills the slots of the optional arguments that a call does not give.
struct LeaveOut(Range<Slot>, Node);

impl Run for LeaveOut {
    #[inline(always)]
    fn run(&self, frame: Frame, m: &mut Machine) -> Outcome {
        self.0.clone().for_each(|slot| frame.set(slot, Value::UNBOUND));
        self.1.run(frame, m)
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
