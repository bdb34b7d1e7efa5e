//! Calls of builtins. These take no step, and the node that makes one goes on afterwards.

use super::operand::Operand;
use super::operands::Operands;
use crate::eval::Machine;
use crate::eval::escape::{Origin, Outcome};
use crate::eval::frame::{Frame, Slot};
use crate::runtime::{Error, Result, Value};

/// A builtin whose arguments, of a number that it takes, are put in the slots from `top` on.
pub struct Callout {
    pub run: fn(&mut Machine, &[Value]) -> Result<Value>,
    pub count: Slot,
    /// If not, the result may be `Value::MULTIPLE`.
    pub wants_one_value: bool,
    pub origin: Origin,
}

impl Callout {
    #[inline(always)]
    fn run(&self, frame: Frame, m: &mut Machine) -> Outcome {
        let arguments = frame.offset(self.origin.top);
        m.top = arguments.offset(self.count);
        m.hurry_safepoint();
        match (self.run)(m, arguments.slots(self.count)) {
            Ok(Value::MULTIPLE) if self.wants_one_value => Ok(m.first_value(Value::MULTIPLE)),
            Ok(value) => Ok(value),
            Err(error) => self.fail(error, frame, m),
        }
    }

    #[cold]
    #[inline(never)]
    fn fail(&self, error: Error, frame: Frame, m: &mut Machine) -> Outcome {
        let error = m.blame(error, self.run, frame.offset(self.origin.top).slots(self.count));
        m.fail(error, &self.origin, frame)
    }

    /// The same, without making the calling node any larger.
    #[inline(never)]
    pub fn run_apart(&self, frame: Frame, m: &mut Machine) -> Outcome {
        self.run(frame, m)
    }
}

#[derive(Clone, Copy)]
pub struct BuiltinCall<A>(pub A, pub &'static Callout);

impl<A: Operands> Operand for BuiltinCall<A> {
    const IS_LEAF: bool = false;

    fn quick(&self, _: Frame, _: &mut Machine) -> Option<Value> {
        None
    }

    #[inline(always)]
    fn value(&self, frame: Frame, m: &mut Machine) -> Outcome {
        let top = self.1.origin.top;
        A::store(self.0.values(frame, top, m)?, frame.offset(top));
        self.1.run(frame, m)
    }
}
