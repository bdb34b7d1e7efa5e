//! The nodes that count. Only an observed mode has them.

use super::operand::Any;
use crate::eval::Machine;
use crate::eval::escape::Outcome;
use crate::eval::frame::{Frame, Slot};
use crate::eval::node::{Node, Run};
use crate::expand::tree::Lambda;
use crate::runtime::{Error, Limit};

pub struct Tick(pub usize, pub Node);

impl Run for Tick {
    #[inline(always)]
    fn run(&self, frame: Frame, m: &mut Machine) -> Outcome {
        m.observer.tick(self.0);
        self.1.run_after(self, frame, m)
    }
}

/// The first node of a function. It counts the call and follows the depth.
pub struct Enter {
    pub counter: usize,
    pub lambda: &'static Lambda,
    pub body: Any,
}

impl Run for Enter {
    #[inline(always)]
    fn run(&self, frame: Frame, m: &mut Machine) -> Outcome {
        m.observer.tick(self.counter);
        if m.observer.watcher.is_some() {
            self.run_watched(frame, m)
        } else {
            self.descend(frame, m)
        }
    }
}

impl Enter {
    /// A tail call arrives in the frame of the call that it replaces, and is no deeper.
    #[inline(always)]
    fn descend(&self, frame: Frame, m: &mut Machine) -> Outcome {
        if m.observer.activation == frame.id() {
            self.body.node.run(frame, m)
        } else {
            self.activate::<false>(frame, m)
        }
    }

    #[inline(never)]
    fn activate<const IS_WATCHED: bool>(&self, frame: Frame, m: &mut Machine) -> Outcome {
        let observer = &mut m.observer;
        let outer = std::mem::replace(&mut observer.activation, frame.id());
        observer.depth += 1;
        let result = if observer.depth <= observer.max_depth || observer.reach_new_depth() {
            self.body.values(frame, m)
        } else {
            m.fail(Error::limit(Limit::Depth(m.observer.depth_limit)), self.body.origin, frame)
        };
        m.observer.depth -= 1;
        m.observer.activation = outer;
        if IS_WATCHED && let Some(mut watcher) = m.observer.watcher.take() {
            watcher.leave(&m.runtime, result.as_ref().ok().map(|result| m.all_values(result)));
            m.observer.watcher = Some(watcher);
        }
        m.deliver(result?)
    }

    #[cold]
    #[inline(never)]
    fn run_watched(&self, frame: Frame, m: &mut Machine) -> Outcome {
        let is_tail = m.observer.activation == frame.id();
        let arguments = frame.slots(self.lambda.parameters.len() as Slot);
        if let Some(watcher) = &mut m.observer.watcher {
            watcher.enter(&m.runtime, self.lambda, arguments, is_tail);
            for &thunk in arguments {
                let form = m.delays.site(thunk).and_then(|site| site.form.at.span);
                form.into_iter().for_each(|form| watcher.describe(&m.runtime, thunk, form));
            }
        }
        if is_tail { self.body.node.run(frame, m) } else { self.activate::<true>(frame, m) }
    }
}
