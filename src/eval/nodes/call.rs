//! Calls: put the arguments in place, take a step of fuel, and jump.
//!
//! A tail call differs from any other only in that it writes over its own frame. No call node
//! waits for its callee; the node that wants the value does.

use std::cell::Cell;

use super::operands::Operands;
use crate::eval::Machine;
use crate::eval::escape::{Outcome, Pending};
use crate::eval::frame::{Frame, Slot};
use crate::eval::node::{Node, Run};

#[derive(Clone)]
pub struct Target {
    /// Set once the target exists, and again when a call is linked or unlinked.
    pub node: Cell<Node>,
    /// The slots that are in use on arrival.
    pub live: Slot,
}

impl Run for Target {
    #[inline(always)]
    fn run(&self, frame: Frame, m: &mut Machine) -> Outcome {
        if m.fuel.step() { self.node.get().run(frame, m) } else { self.out_of_fuel(frame, m) }
    }
}

impl Target {
    #[cold]
    #[inline(never)]
    pub(super) fn out_of_fuel(&self, frame: Frame, m: &mut Machine) -> Outcome {
        m.escape(Pending::Resume { node: self.node.get(), frame, live: self.live })
    }
}

pub struct Call<A, const IS_TAIL: bool> {
    pub arguments: A,
    pub top: Slot,
    pub target: Target,
}

impl<A: Operands, const IS_TAIL: bool> Run for Call<A, IS_TAIL> {
    #[inline(always)]
    fn run(&self, frame: Frame, m: &mut Machine) -> Outcome {
        if !A::ARE_LEAVES {
            return self.enter(self.arguments.values(frame, self.top, m)?, frame, m);
        }
        match self.arguments.quick(frame, m) {
            Some(values) => self.enter(values, frame, m),
            None => {
                std::hint::cold_path();
                self.run_in_general(frame, m)
            }
        }
    }
}

impl<A: Operands, const IS_TAIL: bool> Call<A, IS_TAIL> {
    #[inline(always)]
    fn enter(&self, values: A::Values, frame: Frame, m: &mut Machine) -> Outcome {
        let callee = if IS_TAIL { frame } else { frame.offset(self.top) };
        A::store(values, callee);
        self.target.run(callee, m)
    }

    #[cold]
    #[inline(never)]
    fn run_in_general(&self, frame: Frame, m: &mut Machine) -> Outcome {
        self.enter(self.arguments.values(frame, self.top, m)?, frame, m)
    }
}
