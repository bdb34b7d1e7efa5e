//! The node that most forms become: get a value, then return it, store it or branch on it.

use std::sync::atomic::{Ordering, compiler_fence};

use super::operand::Operand;
use crate::eval::Machine;
use crate::eval::frame::{Frame, Slot};
use crate::eval::node::{Node, Run};
use crate::eval::signal::Outcome;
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

pub struct Store(pub Slot, pub Node);

impl Continuation for Store {
    #[inline(always)]
    fn proceed(&self, value: Value, frame: Frame, m: &mut Machine) -> Outcome {
        frame.set(self.0, value);
        self.1.run(frame, m)
    }
}

pub struct StoreGlobal(pub &'static Symbol, pub Node);

impl Continuation for StoreGlobal {
    #[inline(always)]
    fn proceed(&self, value: Value, frame: Frame, m: &mut Machine) -> Outcome {
        self.0.value.set(value);
        self.1.run(frame, m)
    }
}

pub struct Branch(pub Node, pub Node);

impl Continuation for Branch {
    #[inline(always)]
    fn proceed(&self, value: Value, frame: Frame, m: &mut Machine) -> Outcome {
        if value.is_true() {
            // This keeps the branch a branch. As a conditional move, it would make all that
            // follows wait for the test.
            compiler_fence(Ordering::SeqCst);
            return self.0.run(frame, m);
        }
        self.1.run(frame, m)
    }
}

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
            None => self.run_in_general(frame, m),
        }
    }
}

impl<E: Operand, K: Continuation> Step<E, K> {
    #[cold]
    #[inline(never)]
    fn run_in_general(&self, frame: Frame, m: &mut Machine) -> Outcome {
        self.1.proceed(self.0.value(frame, m)?, frame, m)
    }
}
