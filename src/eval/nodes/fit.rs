//! What stands between a linked call and a function whose lambda list is not just required
//! parameters. All that is the same at each call has been worked out by the link.

use std::ops::Range;

use crate::eval::escape::Outcome;
use crate::eval::frame::{Frame, Slot};
use crate::eval::node::{Node, Run};
use crate::eval::{Machine, Shape, Unit};
use crate::runtime::{Sym, Value};

/// How the arguments of one call reach their slots.
pub enum Fit {
    /// They are there, and these optional ones are left out.
    InPlace(Range<Slot>),
    /// These become a list.
    Rest(Range<Slot>),
    /// The slots from the first on take these arguments.
    Keywords(Slot, Vec<Option<Slot>>),
}

impl Fit {
    /// `symbols` has an entry for each argument, which is its value if that is a constant symbol.
    pub fn of(shape: &Shape, symbols: &[Option<Sym>]) -> Option<Fit> {
        let count = symbols.len() as Slot;
        if shape.takes_in_place(count) {
            return Some(Fit::InPlace(count..shape.positional));
        }
        if shape.has_rest && !shape.has_keys() {
            return (count >= shape.positional).then_some(Fit::Rest(shape.positional..count));
        }
        let first = count.min(shape.positional);
        let sources = shape.plan(symbols)?.into_iter().skip(first as usize);
        Some(Fit::Keywords(first, sources.map(|source| source.map(|at| at as Slot)).collect()))
    }

    pub fn before(self, entry: Node, count: Slot, unit: Unit) -> Node {
        match self {
            Fit::InPlace(missing) if missing.is_empty() => entry,
            Fit::InPlace(missing) => unit.node_aside(LeaveOut(missing, entry)).0,
            Fit::Rest(gathered) => unit.node_aside(Gather(gathered, entry)).0,
            Fit::Keywords(first, sources) => {
                let slots = first..first + sources.len() as Slot;
                let moves = (first..).zip(sources).filter_map(|(to, from)| Some((from?, to)));
                let (moves, spare) = (unit.slice(&Vec::from_iter(moves)), count.max(slots.end));
                unit.node_aside(Rearrange { moves, slots, spare, entry }).0
            }
        }
    }
}

struct LeaveOut(Range<Slot>, Node);

impl Run for LeaveOut {
    #[inline(always)]
    fn run(&self, frame: Frame, m: &mut Machine) -> Outcome {
        self.0.clone().for_each(|slot| frame.set(slot, Value::UNBOUND));
        self.1.run(frame, m)
    }
}

struct Gather(Range<Slot>, Node);

impl Run for Gather {
    #[inline(always)]
    fn run(&self, frame: Frame, m: &mut Machine) -> Outcome {
        let list = self.0.clone().rfold(Value::NIL, |rest, slot| m.cons(frame.get(slot), rest));
        frame.set(self.0.start, list);
        self.1.run(frame, m)
    }
}

struct Rearrange {
    moves: &'static [(Slot, Slot)],
    /// Those that no argument is moved to are left out.
    slots: Range<Slot>,
    /// The arguments wait from here on.
    spare: Slot,
    entry: Node,
}

impl Run for Rearrange {
    #[inline(always)]
    fn run(&self, frame: Frame, m: &mut Machine) -> Outcome {
        let waiting = frame.offset(self.spare);
        waiting.fill(self.moves.iter().map(|&(from, _)| frame.get(from)));
        self.slots.clone().for_each(|slot| frame.set(slot, Value::UNBOUND));
        (0..).zip(self.moves).for_each(|(index, &(_, to))| frame.set(to, waiting.get(index)));
        self.entry.run(frame, m)
    }
}
