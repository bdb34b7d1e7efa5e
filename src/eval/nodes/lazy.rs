//! Forcing thunks. A thunk holds its code and its captured variables until it is forced, and then
//! only its value. One that is evaluated again at each use is named [`BY_NAME`].

use super::operand::Operand;
use crate::eval::Machine;
use crate::eval::escape::{Escape, NOWHERE, Origin, Outcome, Pending};
use crate::eval::frame::{Frame, Slot};
use crate::eval::invoke::copy_captures;
use crate::eval::node::Node;
use crate::runtime::{Record, Sym, Value};

pub const BY_NAME: Sym = Sym::T;

/// The value of something that may be a thunk. The caller keeps it alive, below `top`.
#[inline(always)]
pub fn force(value: Value, top: Frame, m: &mut Machine) -> Outcome {
    match value.as_thunk() {
        None => Ok(value),
        Some(thunk) if thunk.flag() => Ok(thunk.fields()[0].get()),
        Some(thunk) => evaluate(value, thunk, top, m),
    }
}

#[inline(always)]
fn evaluate(held: Value, thunk: Record, frame: Frame, m: &mut Machine) -> Outcome {
    let (node, by_name) = (Node::of_thunk(thunk), thunk.name() == BY_NAME);
    copy_captures(thunk, frame);
    // By name, the work between two calls has no bound, so it must count as steps.
    let has_fuel = if by_name { m.fuel.step() } else { m.fuel.free_step() };
    let outcome = if has_fuel {
        node.run(frame, m)
    } else {
        m.escape(Pending::Resume { node, frame, live: thunk.fields().len() as Slot - 1 })
    };
    let outcome = outcome.or_else(|Escape| m.settle_for_one_value(NOWHERE, frame));
    // Even by name an object is made only once if it may be changed, or the change would be lost.
    let may_change = |value: &Value| !value.is_immutable() && !m.mode.is_frozen();
    let is_kept = !by_name || outcome.as_ref().is_ok_and(may_change);
    if let Some(watcher) = &mut m.observer.watcher {
        std::hint::cold_path();
        watcher.force(&m.runtime, held, outcome.as_ref().ok().copied(), is_kept);
    }
    let value = outcome?;
    if is_kept {
        thunk.fields()[0].set(value);
        thunk.keep_first_field();
        thunk.set_flag();
    }
    Ok(value)
}

/// A variable that may hold a thunk. It may run nodes, so it is never an operand of another.
#[derive(Clone, Copy)]
pub struct Force {
    pub slot: Slot,
    pub origin: &'static Origin,
}

impl Operand for Force {
    #[inline(always)]
    fn quick(&self, frame: Frame, _: &mut Machine) -> Option<Value> {
        Some(frame.get(self.slot)).filter(|value| value.as_thunk().is_none())
    }

    /// A thunk is not rare.
    #[inline(always)]
    fn value_when_not_quick(&self, frame: Frame, m: &mut Machine) -> Outcome {
        self.value(frame, m)
    }

    #[inline(always)]
    fn value(&self, frame: Frame, m: &mut Machine) -> Outcome {
        let held = frame.get(self.slot);
        let value = force(held, frame.offset(self.origin.top), m)?;
        if held.as_thunk().is_some_and(Record::flag) {
            frame.set(self.slot, value);
        }
        Ok(value)
    }
}
