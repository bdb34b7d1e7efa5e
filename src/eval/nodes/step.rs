//! The node that most forms become: get a value, then return it, store it or branch on it.

use super::operand::Operand;
use crate::eval::Machine;
use crate::eval::escape::Outcome;
use crate::eval::frame::{Frame, Slot};
use crate::eval::node::{Node, Run, keep_branch};
use crate::runtime::{Symbol, Value};

pub trait Continuation: 'static {
    fn proceed(&self, value: Value, frame: Frame, m: &mut Machine) -> Outcome;
}

pub struct Return;

impl Continuation for Return {
    #[inline(always)]
    fn proceed(&self, value: Value, _: Frame, _: &mut Machine) -> Outcome {
        Ok(value)
    }
}

/// Returns what may be `Value::MULTIPLE`.
pub struct ReturnValues;

impl Continuation for ReturnValues {
    #[inline(always)]
    fn proceed(&self, value: Value, _: Frame, m: &mut Machine) -> Outcome {
        m.deliver(value)
    }
}

pub struct Store(pub Slot, pub Node);

impl Continuation for Store {
    #[inline(always)]
    fn proceed(&self, value: Value, frame: Frame, m: &mut Machine) -> Outcome {
        frame.set(self.0, value);
        self.1.run_after(self, frame, m)
    }
}

pub struct StoreGlobal(pub &'static Symbol, pub Node);

impl Continuation for StoreGlobal {
    #[inline(always)]
    fn proceed(&self, value: Value, frame: Frame, m: &mut Machine) -> Outcome {
        self.0.value.set(value);
        self.1.run_after(self, frame, m)
    }
}

pub struct Branch(pub Node, pub Node);

impl Continuation for Branch {
    #[inline(always)]
    fn proceed(&self, value: Value, frame: Frame, m: &mut Machine) -> Outcome {
        if value.is_true() {
            keep_branch();
            return self.0.run_after(self, frame, m);
        }
        self.1.run_after(self, frame, m)
    }
}

/// A branch of which one way only returns a local or a constant, as where a recursion ends.
pub struct ReturnIf {
    pub truth: bool,
    /// Or `Value::UNBOUND`, to return the slot.
    pub constant: Value,
    pub slot: Slot,
    pub otherwise: Node,
}

impl Continuation for ReturnIf {
    #[inline(always)]
    fn proceed(&self, value: Value, frame: Frame, m: &mut Machine) -> Outcome {
        if value.is_true() == self.truth {
            return Ok(if self.constant == Value::UNBOUND {
                frame.get(self.slot)
            } else {
                self.constant
            });
        }
        self.otherwise.run_after(self, frame, m)
    }
}

/// The continuation comes last, for [`Node::run_after`].
#[repr(C)]
pub struct Step<E, K>(pub E, pub K);

impl<E: Operand, K: Continuation> Run for Step<E, K> {
    /// The quick case of a leaf calls nothing, so it saves no registers. If it gives up, the
    /// whole node starts again in general.
    #[inline(always)]
    fn run(&self, frame: Frame, m: &mut Machine) -> Outcome {
        if !E::IS_LEAF {
            return self.1.proceed(self.0.value(frame, m)?, frame, m);
        }
        match self.0.quick(frame, m) {
            Some(value) => self.1.proceed(value, frame, m),
            None => {
                std::hint::cold_path();
                self.run_in_general(frame, m)
            }
        }
    }
}

impl<E: Operand, K: Continuation> Step<E, K> {
    #[inline(never)]
    fn run_in_general(&self, frame: Frame, m: &mut Machine) -> Outcome {
        self.1.proceed(self.0.value_when_not_quick(frame, m)?, frame, m)
    }
}
