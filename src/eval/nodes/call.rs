//! Calls and loop turns: put the arguments in place, take a step of fuel, and jump.
//!
//! A tail call differs from any other only in that it writes over its own frame. No call node
//! waits for its callee; the node that wants the value does.

use std::cell::Cell;

use super::operand::{Dynamic, Operand, Operands};
use crate::eval::Machine;
use crate::eval::frame::{Frame, Slot};
use crate::eval::node::{Node, Run};
use crate::eval::signal::{Outcome, Pending};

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
    fn out_of_fuel(&self, frame: Frame, m: &mut Machine) -> Outcome {
        m.signal(Pending::Resume { node: self.node.get(), frame, live: self.live })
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
            None => self.run_in_general(frame, m),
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

/// A call with more arguments than it pays to make types for.
pub struct WideCall<const IS_TAIL: bool> {
    pub arguments: &'static [Dynamic],
    pub top: Slot,
    pub target: Target,
}

impl<const IS_TAIL: bool> Run for WideCall<IS_TAIL> {
    #[inline(always)]
    fn run(&self, frame: Frame, m: &mut Machine) -> Outcome {
        let callee = frame.offset(self.top);
        for (slot, argument) in (0..).zip(self.arguments) {
            // Most arguments are locals, and a test for one is cheaper than a jump on the kind.
            callee.set(
                slot,
                if let Dynamic::Local(local) = argument {
                    frame.get(local.0)
                } else {
                    argument.value(frame, m)?
                },
            );
        }
        if IS_TAIL {
            frame.fill((0..self.arguments.len() as Slot).map(|slot| callee.get(slot)));
        }
        self.target.run(if IS_TAIL { frame } else { callee }, m)
    }
}
