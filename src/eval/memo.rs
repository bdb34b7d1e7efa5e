//! The `memo` strategy: a node in front of each pure function, and the table behind it.
//!
//! Only calls whose arguments and results are numbers, characters or symbols are remembered:
//! nothing else is sure to be the same later. A call that is met again while it is still running
//! needs its own result.

use std::hash::{Hash, Hasher};

use indexmap::{Equivalent, IndexMap};
use rustc_hash::FxBuildHasher;

use super::Machine;
use super::escape::Outcome;
use super::frame::{Frame, Slot};
use super::node::Run;
use super::nodes::operand::Any;
use super::unit::closure_field;
use crate::eval::observe::Recalled;
use crate::expand::tree::Lambda;
use crate::printer::brief;
use crate::runtime::heap::Marker;
use crate::runtime::{Error, Kind, Sym, Value};

/// Beyond this many calls nothing new is remembered, so that a long loop still runs.
const CAPACITY: usize = 1 << 21;
const LONGEST_CYCLE_SHOWN: usize = 12;

/// A function, and its arguments followed by what it captured.
#[derive(Clone, Copy)]
struct Call<Arguments>(&'static Lambda, Arguments);

impl<A: AsRef<[Value]>> Hash for Call<A> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        closure_field(self.0).hash(state);
        for value in self.1.as_ref() {
            if value.is_immediate() {
                value.hash(state);
            } else {
                (value.as_bignum(), value.as_ratio(), value.as_double().map(f64::to_bits))
                    .hash(state);
            }
        }
    }
}

type Key = Call<Box<[Value]>>;

impl Equivalent<Key> for Call<&[Value]> {
    fn equivalent(&self, key: &Key) -> bool {
        std::ptr::eq(self.0, key.0) && self.1.iter().zip(&key.1).all(|(a, &b)| a.eql(b))
    }
}

impl PartialEq for Key {
    fn eq(&self, other: &Key) -> bool {
        Call(self.0, &*self.1).equivalent(other)
    }
}

impl Eq for Key {}

#[derive(Clone)]
enum Answer {
    Running,
    /// It failed, or its result could be changed.
    Unknown,
    One(Value),
    Several(Box<[Value]>),
}

#[derive(Default)]
struct Table {
    answers: IndexMap<Key, Answer, FxBuildHasher>,
    /// The positions of the calls in progress, outermost first.
    running: Vec<usize>,
    /// The frame of the innermost one. A call in the same frame is a tail call.
    activation: usize,
}

#[derive(Default)]
pub struct Memo {
    table: Table,
    outer_tables: Vec<Table>,
    /// The calls of the last cycle found, each a name and arguments.
    cycle: Vec<Vec<Value>>,
}

impl Memo {
    pub fn begin_table(&mut self) {
        self.outer_tables.push(std::mem::take(&mut self.table));
    }

    pub fn end_table(&mut self) {
        self.table = self.outer_tables.pop().unwrap_or_default();
    }

    pub fn forget(&mut self) {
        for table in self.outer_tables.iter_mut().chain([&mut self.table]) {
            table.answers.clear();
            table.running.clear();
        }
    }

    pub fn mark(&self, marker: &mut Marker) {
        marker.mark_all(self.cycle.iter().flatten().copied());
        for (call, answer) in
            self.outer_tables.iter().chain([&self.table]).flat_map(|table| &table.answers)
        {
            marker.count(size_of::<(Key, Answer)>());
            marker.mark_all(call.1.iter().copied());
            match answer {
                Answer::One(value) => marker.mark(*value),
                Answer::Several(values) => marker.mark_all(values.iter().copied()),
                Answer::Running | Answer::Unknown => {}
            }
        }
    }
}

impl Machine {
    /// The last cycle that was reported, as a list of calls.
    pub fn last_cycle(&mut self) -> Value {
        let calls: Vec<Value> =
            self.memo.cycle.iter().map(|call| self.runtime.list(call)).collect();
        self.list(&calls)
    }

    fn cycle_through(&mut self, position: usize) -> Error {
        let table = &self.memo.table;
        let positions = table
            .running
            .iter()
            .copied()
            .skip_while(|&running| running != position)
            .chain([position]);
        let calls = positions.filter_map(|position| table.answers.get_index(position)).map(
            |(Call(lambda, slots), _)| {
                let name = if lambda.name == Sym::NIL { Sym::LAMBDA } else { lambda.name };
                let arguments = slots[..lambda.parameters.len()]
                    .iter()
                    .copied()
                    .filter(|&value| value != Value::UNBOUND);
                [name.into()].into_iter().chain(arguments).collect()
            },
        );
        self.memo.cycle = calls.collect();
        let show = |call: &Vec<Value>| {
            format!(
                "({})",
                call.iter()
                    .map(|&part| brief(self, part))
                    .collect::<Vec<_>>()
                    .join(" ")
                    .to_lowercase()
            )
        };
        let (cycle, half) = (&self.memo.cycle, LONGEST_CYCLE_SHOWN / 2);
        let shown: Vec<String> = match cycle.len().checked_sub(LONGEST_CYCLE_SHOWN) {
            None | Some(0) => cycle.iter().map(show).collect(),
            Some(hidden) => cycle[..half]
                .iter()
                .map(show)
                .chain([format!("{hidden} more calls")])
                .chain(cycle[half + hidden..].iter().map(show))
                .collect(),
        };
        Error::new(Kind::Cycle, format!("a call needs its own result: {}", shown.join(" → ")))
    }
}

pub struct Remember {
    pub lambda: &'static Lambda,
    pub slots: Slot,
    pub body: Any,
}

impl Run for Remember {
    fn run(&self, frame: Frame, m: &mut Machine) -> Outcome {
        let running = m.memo.table.running.len();
        if let Some(known) = self.look_up(frame, m) {
            return known;
        }
        if m.memo.table.activation == frame.id() || m.memo.table.running.len() == running {
            return self.body.node.run(frame, m);
        }
        self.compute(running, frame, m)
    }
}

impl Remember {
    /// Gives the outcome if there is no need to run the call. Otherwise it notes, if it can, that
    /// the call is running.
    #[inline(never)]
    fn look_up(&self, frame: Frame, m: &mut Machine) -> Option<Outcome> {
        let arguments = frame.slots(self.slots);
        if !arguments
            .iter()
            .all(|argument| argument.is_immutable() && argument.as_builtin().is_none())
        {
            return None;
        }
        let table = &mut m.memo.table;
        let is_full = table.answers.len() >= CAPACITY;
        let position = match table.answers.get_full_mut(&Call(self.lambda, arguments)) {
            Some((position, _, answer @ Answer::Unknown)) => {
                *answer = Answer::Running;
                position
            }
            Some((position, _, Answer::Running)) => {
                m.observer.recall(Recalled::Cycle);
                let error = m.cycle_through(position);
                return Some(m.fail(error, self.body.origin, frame));
            }
            Some((_, _, Answer::One(value))) => {
                m.observer.recall(Recalled::Hit);
                return Some(Ok(*value));
            }
            Some((_, _, Answer::Several(values))) => {
                m.observer.recall(Recalled::Hit);
                m.values = values.to_vec();
                return Some(m.deliver(Value::MULTIPLE));
            }
            None if is_full => return None,
            None => {
                m.runtime.heap.charge(size_of::<(Key, Answer)>() + size_of_val(arguments));
                table.answers.insert_full(Call(self.lambda, arguments.into()), Answer::Running).0
            }
        };
        table.running.push(position);
        m.observer.memo_misses += 1;
        None
    }

    /// The result is that of this call and of all the tail calls that followed it.
    #[inline(never)]
    fn compute(&self, running_before: usize, frame: Frame, m: &mut Machine) -> Outcome {
        let outer = std::mem::replace(&mut m.memo.table.activation, frame.id());
        let result = self.body.values(frame, m);
        let answer = match result.as_ref().map(|result| m.all_values(result)) {
            Ok(&[value]) if value.is_immutable() => Answer::One(value),
            Ok(values) if values.iter().all(|value| value.is_immutable()) => {
                Answer::Several(values.into())
            }
            _ => Answer::Unknown,
        };
        let table = &mut m.memo.table;
        table.activation = outer;
        for position in table.running.drain(running_before.min(table.running.len())..) {
            table.answers[position] = answer.clone();
        }
        m.deliver(result?)
    }
}
