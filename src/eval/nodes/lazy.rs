//! Making and forcing thunks. A thunk holds its code and its captured variables until it is forced,
//! and then only its value. Its name says what kind it is.

use super::operand::{Capture, Operand};
use crate::eval::escape::{Escape, NOWHERE, Origin, Outcome, Pending};
use crate::eval::frame::{Frame, Slot};
use crate::eval::invoke::{Caller, copy_captures};
use crate::eval::node::{Node, Run};
use crate::eval::{Machine, lambda_of};
use crate::runtime::{Error, Kind, Record, Span, Sym, Value};

pub const BY_NEED: Sym = Sym::NIL;
/// By need, with a watcher to tell.
pub const WATCHED: Sym = Sym::LAMBDA;
/// It is evaluated again at each use. A last field keeps the first object that it came to.
pub const BY_NAME: Sym = Sym::T;
/// It lets go of its variables when it starts, so that it holds no list that it has walked past.
pub const LAZY: Sym = Sym::QUOTE;
const STARTED: Sym = Sym::FUNCTION;

/// The value of something that may be a thunk. The caller keeps it alive, below `top`.
#[inline(always)]
pub fn force(value: Value, top: Frame, place: Option<&Span>, m: &mut Machine) -> Outcome {
    match value.as_thunk() {
        None => Ok(value),
        Some(thunk) if thunk.flag() => Ok(thunk.fields()[0].get()),
        Some(thunk) if thunk.name() == BY_NEED => {
            copy_captures(thunk, top);
            let result = evaluate::<false>(value, thunk, || thunk.fields().len(), top, m)?;
            keep(thunk, result);
            Ok(result)
        }
        Some(thunk) => force_in_general(value, thunk, top, place, m),
    }
}

#[inline(always)]
pub fn keep(thunk: Record, value: Value) {
    thunk.fields()[0].set(value);
    thunk.keep_first_field();
    thunk.set_flag();
}

/// Runs a thunk whose variables are in the frame. By name, the work between two calls has no bound,
/// so each forcing is a step.
#[inline(always)]
fn evaluate<const IS_STEP: bool>(
    held: Value,
    thunk: Record,
    fields: impl Fn() -> usize,
    frame: Frame,
    m: &mut Machine,
) -> Outcome {
    let node = Node::of_thunk(thunk);
    m.observer.forcing_depth += 1;
    let has_fuel = if IS_STEP { m.fuel.step() } else { m.fuel.free_step() };
    let outcome = if has_fuel && m.observer.forcing_depth <= m.observer.usual_forcing_depth {
        node.run(frame, m)
    } else {
        start_with_care(held, node, fields() as Slot - 1, frame, m)
    };
    let outcome = outcome.or_else(|Escape| settle(held, frame, m));
    m.observer.forcing_depth -= 1;
    outcome
}

#[cold]
#[inline(never)]
fn start_with_care(held: Value, node: Node, live: Slot, frame: Frame, m: &mut Machine) -> Outcome {
    m.top = frame.offset(live);
    match m.go_deeper(held, frame.slots(live)) {
        Ok(()) if m.fuel.has_room() => node.run(frame, m),
        Ok(()) => m.escape(Pending::Resume { node, frame, live }),
        Err(error) => m.fail(error, NOWHERE, frame),
    }
}

#[cold]
#[inline(never)]
fn settle(held: Value, frame: Frame, m: &mut Machine) -> Outcome {
    m.settle_for_one_value(NOWHERE, frame).inspect_err(|Escape| m.blame_chain(held))
}

#[inline(never)]
fn force_in_general(
    held: Value,
    thunk: Record,
    frame: Frame,
    place: Option<&Span>,
    m: &mut Machine,
) -> Outcome {
    let (kind, fields) = (thunk.name(), thunk.fields().len());
    if kind == STARTED {
        return fail_to_restart(held, frame, m);
    }
    if let (Some(watcher), Some(&place)) = (&mut m.observer.watcher, place) {
        watcher.need(&m.runtime, held, place);
    }
    copy_captures(thunk, frame);
    if kind == LAZY {
        thunk.rename(STARTED);
        thunk.keep_first_field();
    }
    let outcome = if kind == BY_NAME {
        evaluate::<true>(held, thunk, || fields, frame, m)
    } else {
        evaluate::<false>(held, thunk, || fields, frame, m)
    };
    // By value there is one object, which `eq` and a change to it would show. The thunk may also
    // have been forced for good meanwhile.
    let first = thunk.fields().last().map(|first| first.get());
    let first = first.filter(|first| kind == BY_NAME && !first.is_immutable());
    let value = outcome.ok().map(|value| first.unwrap_or(value));
    let is_kept = |value: Value| !value.is_immutable() && !m.delays.repeats_objects;
    let is_last = kind != BY_NAME || thunk.flag() || value.is_some_and(is_kept);
    if let Some(watcher) = &mut m.observer.watcher {
        watcher.force(&m.runtime, held, value, is_last);
    }
    let value = value.ok_or(Escape)?;
    if is_last {
        keep(thunk, value);
    } else {
        thunk.fields()[fields - 1].set(value);
    }
    Ok(value)
}

#[cold]
fn fail_to_restart(held: Value, frame: Frame, m: &mut Machine) -> Outcome {
    let message =
        "a delayed expression needs its own value, or was needed before and did not return";
    let place = m.delays.site(held).and_then(|site| site.form.at.span);
    m.fail(Error::new(Kind::Simple, message).at(place), NOWHERE, frame)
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
        let value = force(held, frame.offset(self.origin.top), self.origin.span.as_ref(), m)?;
        if held.as_thunk().is_some_and(Record::flag) {
            frame.set(self.slot, value);
        }
        Ok(value)
    }
}

/// Makes a thunk by need or by name, which `delay` may evaluate at once. Like [`Force`], it is never
/// an operand of another.
#[derive(Clone, Copy)]
pub struct Postpone<S> {
    pub thunk: Capture<S>,
    /// If this opens the gate, no check is needed.
    pub pass: u32,
    pub origin: &'static Origin,
}

impl<S: AsRef<[Slot]> + Copy + 'static> Operand for Postpone<S> {
    #[inline(always)]
    fn quick(&self, frame: Frame, m: &mut Machine) -> Option<Value> {
        let is_at_hand = m.heap.has_record_at_hand(1 + self.thunk.1.as_ref().len());
        if self.pass == m.delays.gate && is_at_hand { self.thunk.quick(frame, m) } else { None }
    }

    fn value(&self, frame: Frame, m: &mut Machine) -> Outcome {
        let Capture(blank, slots) = &self.thunk;
        let slots = slots.as_ref();
        let field = |index: usize| slots.get(index).map_or(Value::NIL, |&slot| frame.get(slot));
        let thunk = blank.fill(slots.len() + usize::from(blank.name == BY_NAME), field, m);
        frame.set(self.origin.top, thunk);
        m.top = frame.offset(self.origin.top + 1);
        m.postpone(thunk).or_else(|error| m.fail(error, self.origin, frame))
    }
}

/// `funcall` in code that makes thunks. One of the program's functions takes them as they are.
pub struct LazyFuncall {
    pub count: Slot,
    pub caller: Caller,
}

impl Run for LazyFuncall {
    #[inline(always)]
    fn run(&self, frame: Frame, m: &mut Machine) -> Outcome {
        let (function, mode) = (frame.get(self.count), m.mode_of_callee(&self.caller));
        if let Some(closure) = function.as_closure()
            && let lambda = lambda_of(closure)
            && let Some(entry) = lambda.entries.of(mode)
            && lambda.shape.exact == self.count
            && lambda.standard.is_none()
        {
            copy_captures(closure, frame.offset(self.count));
            return entry.run(frame, m);
        }
        m.invoke(function, frame, self.count, &self.caller)
    }
}
