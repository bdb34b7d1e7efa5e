//! The nodes that wait for a body in order to undo something, and those that leave one.

use super::operand::{Any, Dynamic, Operand};
use crate::eval::Machine;
use crate::eval::escape::{Escape, Origin, Outcome, Pending};
use crate::eval::frame::{Frame, Slot};
use crate::eval::node::{Node, Run};
use crate::runtime::{Error, Kind, Symbol, Value};

/// Binds special variables, by exchanging each one's value with a slot before and after the body.
pub struct Bind<B> {
    pub bindings: B,
    pub body: Any,
}

impl<B: AsRef<[(&'static Symbol, Slot)]> + 'static> Run for Bind<B> {
    #[inline(always)]
    fn run(&self, frame: Frame, m: &mut Machine) -> Outcome {
        for &(symbol, slot) in self.bindings.as_ref() {
            frame.set(slot, symbol.value.replace(frame.get(slot)));
        }
        let result = self.body.values(frame, m);
        for &(symbol, slot) in self.bindings.as_ref().iter().rev() {
            symbol.value.set(frame.get(slot));
        }
        m.deliver(result?)
    }
}

/// Waits for a body and does nothing else, so that its function stays in the backtrace.
pub struct Await(pub Any);

impl Run for Await {
    fn run(&self, frame: Frame, m: &mut Machine) -> Outcome {
        let result = self.0.values(frame, m)?;
        m.deliver(result)
    }
}

/// A `go` or `return-from` from under nodes that are waiting.
pub struct Leave {
    pub value: Dynamic,
    pub target: Node,
    pub skip: u32,
}

impl Run for Leave {
    fn run(&self, frame: Frame, m: &mut Machine) -> Outcome {
        let value = self.value.values(frame, m)?;
        m.escape(Pending::Jump { node: self.target, frame, skip: self.skip, value })
    }
}

/// Gives the values that a [`Leave`] carried.
pub struct Arrive;

impl Run for Arrive {
    fn run(&self, _: Frame, m: &mut Machine) -> Outcome {
        let Pending::Jump { value, .. } = m.pending else { unreachable!("only a jump leads here") };
        m.deliver(value)
    }
}

pub struct Catch {
    pub tag: Slot,
    pub body: Any,
}

impl Run for Catch {
    #[inline(always)]
    fn run(&self, frame: Frame, m: &mut Machine) -> Outcome {
        let result = self.wait(frame, m, &mut false)?;
        m.deliver(result)
    }
}

impl Catch {
    #[inline(always)]
    fn wait(&self, frame: Frame, m: &mut Machine, was_thrown: &mut bool) -> Outcome {
        let own = m.catchers.len();
        m.catchers.push(frame.get(self.tag));
        let mut caught = |m: &Machine| match m.pending {
            Pending::Throw { catcher, value } if catcher == own => {
                *was_thrown = true;
                Ok(value)
            }
            _ => Err(Escape),
        };
        let result = (self.body.node.run(frame, m))
            .or_else(|Escape| caught(m))
            .or_else(|Escape| m.settle(self.body.origin, frame))
            .or_else(|Escape| caught(m));
        m.catchers.truncate(own);
        result
    }
}

/// A `catch` that returns its body's values, but puts a thrown value in a slot and goes on.
pub struct Attempt {
    pub catch: Catch,
    pub thrown: Node,
}

impl Run for Attempt {
    #[inline(always)]
    fn run(&self, frame: Frame, m: &mut Machine) -> Outcome {
        let mut was_thrown = false;
        let result = self.catch.wait(frame, m, &mut was_thrown)?;
        if !was_thrown {
            return m.deliver(result);
        }
        frame.set(self.catch.body.origin.top, m.first_value(result));
        self.thrown.run(frame, m)
    }
}

pub struct Throw {
    pub tag: Slot,
    pub value: Dynamic,
    /// The name of the block or tag, if this is a `return-from` or `go`.
    pub exit: Option<Value>,
    pub origin: &'static Origin,
}

impl Run for Throw {
    #[inline(always)]
    fn run(&self, frame: Frame, m: &mut Machine) -> Outcome {
        let value = self.value.values(frame, m)?;
        let tag = frame.get(self.tag);
        match m.catchers.iter().rposition(|&catcher| catcher == tag) {
            Some(catcher) => m.escape(Pending::Throw { catcher, value }),
            None => self.uncaught(tag, frame, m),
        }
    }
}

impl Throw {
    #[cold]
    fn uncaught(&self, tag: Value, frame: Frame, m: &mut Machine) -> Outcome {
        let error = match self.exit {
            Some(name) => Error::about(
                Kind::Control,
                "the block or tag {} has already ended, so there is no going back to it",
                &[name],
            ),
            None => Error::about(Kind::Control, "there is no catch for the tag {}", &[tag]),
        };
        m.fail(error, self.origin, frame)
    }
}

/// `unwind-protect`. The cleanup leaves a slot free, in which the body's value waits.
pub struct Protect {
    pub body: Any,
    pub cleanup: Any,
}

impl Run for Protect {
    #[inline(always)]
    fn run(&self, frame: Frame, m: &mut Machine) -> Outcome {
        let (result, waiting) = (self.body.values(frame, m), self.body.origin.top);
        match result {
            Ok(value) if value != Value::MULTIPLE => {
                frame.set(waiting, value);
                self.cleanup.value(frame, m)?;
                Ok(value)
            }
            _ => self.clean_up_on_the_way(result, frame, m),
        }
    }
}

impl Protect {
    /// Puts aside multiple values or an escape while the cleanup runs.
    #[inline(never)]
    fn clean_up_on_the_way(&self, result: Outcome, frame: Frame, m: &mut Machine) -> Outcome {
        let (pending, failure) = (m.pending, m.failure.take());
        let carried = match (&result, pending) {
            (&Ok(value), _) | (_, Pending::Throw { value, .. } | Pending::Jump { value, .. }) => {
                value
            }
            _ => Value::NIL,
        };
        frame.set(self.body.origin.top, carried);
        let m = &mut m.scope();
        let values = (carried == Value::MULTIPLE).then(|| m.root_values(carried));

        // A cleanup form can neither outlast a limit for long nor cancel it by leaving.
        let is_fatal = result.is_err()
            && matches!(pending, Pending::Failure)
            && failure.as_ref().is_some_and(|failure| failure.is_fatal());
        let cleaned = if !is_fatal || m.guard.grant_grace() {
            self.cleanup.value(frame, m)
        } else {
            Err(Escape)
        };
        if cleaned.is_err() && !is_fatal {
            return cleaned;
        }
        (m.pending, m.failure) = (pending, failure);
        if let Some(values) = values {
            m.values = values;
        }
        m.deliver(result?)
    }
}
