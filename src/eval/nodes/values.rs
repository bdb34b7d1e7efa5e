//! Multiple values, from the node that makes them to the slots that receive them.

use super::builtin::Callout;
use super::operand::{Any, Dynamic, Operand};
use super::operands::{Operands, Row};
use crate::eval::escape::{Escape, Origin, Outcome, Pending};
use crate::eval::frame::{Frame, Slot};
use crate::eval::node::{Node, Run};
use crate::eval::{Machine, Shape};
use crate::runtime::{Runtime, Value};

pub trait Receiver: 'static {
    fn receive<const N: usize>(&self, values: [Value; N], frame: Frame, m: &mut Machine)
    -> Outcome;
    /// Takes a result that may be `Value::MULTIPLE`.
    fn receive_result(&self, result: Value, frame: Frame, m: &mut Machine) -> Outcome;
}

/// Returns them to the node that is waiting.
pub struct ReturnAll;

impl Receiver for ReturnAll {
    #[inline(always)]
    fn receive<const N: usize>(&self, values: [Value; N], _: Frame, m: &mut Machine) -> Outcome {
        m.values.clear();
        m.values.extend(values);
        m.escape(Pending::Values)
    }

    #[inline(always)]
    fn receive_result(&self, result: Value, _: Frame, m: &mut Machine) -> Outcome {
        m.deliver(result)
    }
}

/// The variables of a `multiple-value-bind`, and its body.
pub struct IntoSlots {
    pub top: Slot,
    pub count: Slot,
    /// Whether one more slot takes a list of the other values.
    pub has_rest: bool,
    pub next: Node,
}

impl IntoSlots {
    #[inline(always)]
    fn fill(&self, values: &[Value], frame: Frame) {
        let value = |index| values.get(index as usize).copied().unwrap_or(Value::NIL);
        (0..self.count).for_each(|index| frame.set(self.top + index, value(index)));
    }

    #[inline(never)]
    fn fill_rest(&self, result: Value, frame: Frame, rt: &mut Runtime) {
        let mut rest = Value::NIL;
        for index in (self.count as usize..rt.all_values(&result).len()).rev() {
            let value = rt.all_values(&result)[index];
            rest = rt.cons(value, rest);
        }
        frame.set(self.top + self.count, rest);
    }
}

impl Receiver for IntoSlots {
    /// Only a node that awaits its values is given a rest.
    #[inline(always)]
    fn receive<const N: usize>(
        &self,
        values: [Value; N],
        frame: Frame,
        m: &mut Machine,
    ) -> Outcome {
        if self.count as usize == N {
            frame.offset(self.top).fill(values);
        } else {
            self.fill(&values, frame);
        }
        self.next.run(frame, m)
    }

    #[inline(always)]
    fn receive_result(&self, result: Value, frame: Frame, m: &mut Machine) -> Outcome {
        self.fill(m.all_values(&result), frame);
        if self.has_rest {
            self.fill_rest(result, frame, m);
        }
        self.next.run(frame, m)
    }
}

/// A call of `values`.
pub struct Values<const N: usize, R> {
    pub operands: Row<N, false>,
    pub top: Slot,
    pub receiver: R,
}

impl<const N: usize, R: Receiver> Run for Values<N, R> {
    #[inline(always)]
    fn run(&self, frame: Frame, m: &mut Machine) -> Outcome {
        self.receiver.receive(self.operands.values(frame, self.top, m)?, frame, m)
    }
}

/// `floor` or `truncate`, for its quotient and its remainder.
pub struct Division<R> {
    pub operands: Row<2, false>,
    pub is_floor: bool,
    pub fallback: &'static Callout,
    pub receiver: R,
}

impl<R: Receiver> Run for Division<R> {
    #[inline(always)]
    fn run(&self, frame: Frame, m: &mut Machine) -> Outcome {
        // A row leaves its values in the frame, where the builtin takes them.
        let [a, b] = self.operands.values(frame, self.fallback.origin.top, m)?;
        match (a.as_fixnum(), b.as_fixnum()) {
            (Some(a), Some(b @ 1..)) if a >= 0 || !self.is_floor => {
                self.receiver.receive([a / b, a % b].map(Value::fixnum), frame, m)
            }
            _ => self.receiver.receive_result(self.fallback.run_apart(frame, m)?, frame, m),
        }
    }
}

/// Any other form whose values are bound.
pub struct Receive(pub Any, pub IntoSlots);

impl Run for Receive {
    #[inline(always)]
    fn run(&self, frame: Frame, m: &mut Machine) -> Outcome {
        let result = self.0.node.run(frame, m).or_else(|Escape| match m.pending {
            Pending::Values => Ok(Value::MULTIPLE),
            _ => m.settle(self.0.origin, frame),
        })?;
        self.1.receive_result(result, frame, m)
    }
}

/// Fills the slots from `top` on with the parts of a list.
pub struct Destructure {
    pub list: Dynamic,
    pub shape: &'static Shape,
    pub origin: &'static Origin,
    pub next: Node,
}

impl Run for Destructure {
    #[inline(always)]
    fn run(&self, frame: Frame, m: &mut Machine) -> Outcome {
        let list = self.list.value(frame, m)?;
        match self.shape.fit_list(frame.offset(self.origin.top), list, m) {
            Ok(()) => self.next.run(frame, m),
            Err(error) => m.fail(error, self.origin, frame),
        }
    }
}
