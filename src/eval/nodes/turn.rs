//! The end of a loop's body: a step of fuel, and the test that the loop starts with.
//!
//! A short loop takes as long as its jumps from node to node, so one node does the last assignment,
//! the turn and the test.

use std::cell::Cell;

use super::call::Target;
use super::operand::Operand;
use super::step::Continuation;
use crate::eval::Machine;
use crate::eval::escape::Outcome;
use crate::eval::frame::{Frame, Slot};
use crate::eval::node::{Node, Run, keep_branch};
use crate::runtime::Value;

/// Where a turn leads. All three are set once the loop has been built.
#[derive(Clone)]
pub struct Ways {
    pub start: Target,
    /// What follows the test.
    pub if_true: Cell<Node>,
    pub if_false: Cell<Node>,
}

/// For a loop that starts with no simple test.
#[derive(Clone, Copy)]
pub struct NoTest;

impl Operand for NoTest {
    #[inline(always)]
    fn quick(&self, _: Frame, _: &mut Machine) -> Option<Value> {
        None
    }
}

pub struct Turn<T>(pub T, pub Ways);

impl<T: Operand> Run for Turn<T> {
    #[inline(always)]
    fn run(&self, frame: Frame, m: &mut Machine) -> Outcome {
        let Turn(test, ways) = self;
        if !m.fuel.step() {
            return ways.start.out_of_fuel(frame, m);
        }
        match test.quick(frame, m) {
            Some(Value::NIL) => ways.if_false.get().run(frame, m),
            Some(_) => {
                keep_branch();
                ways.if_true.get().run(frame, m)
            }
            None => ways.start.node.get().run(frame, m),
        }
    }
}

pub struct StoreAndTurn<T>(pub Slot, pub Turn<T>);

impl<T: Operand> Continuation for StoreAndTurn<T> {
    #[inline(always)]
    fn proceed(&self, value: Value, frame: Frame, m: &mut Machine) -> Outcome {
        frame.set(self.0, value);
        self.1.run(frame, m)
    }
}
