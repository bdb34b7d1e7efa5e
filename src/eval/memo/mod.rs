//! The `memo` strategy: a node in front of each of the program's functions, and the table behind it.
//!
//! Nothing is decided from a function's text. A call is remembered if `watch` reported no effect
//! while it ran, and is forgotten when data that it may have seen is changed.

mod copy;
mod cycle;
pub mod derive;
mod known;
mod table;

use std::hash::BuildHasher;

use indexmap::map::RawEntryApiV1;
use indexmap::map::raw_entry_v1::RawEntryMut;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Machine;
use super::escape::Outcome;
use super::explain::{Reason, Verdict};
use super::frame::{Frame, Slot};
use super::node::Run;
use super::nodes::operand::Any;
use super::observe::Recalled;
use super::watch::Change;
use crate::expand::tree::Lambda;
use crate::runtime::heap::Marker;
use crate::runtime::{Span, Sym, Value};
use copy::Obstacle;
use known::{Extent, Words};
use table::{Answer, Call, Entry, Key, Table, subject};

/// Beyond this many calls nothing new is remembered, so that a long loop still runs.
const CAPACITY: usize = 1 << 21;
const TOO_MANY_CHANGES: &str = "the data that it is given changes too often";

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

    fn tables(&mut self) -> impl Iterator<Item = &mut Table> {
        self.outer_tables.iter_mut().chain([&mut self.table])
    }

    pub fn forget(&mut self) {
        self.tables().for_each(Table::clear);
    }

    /// Whether a call is running that may yet be remembered.
    pub fn is_running(&self) -> bool {
        !self.table.running.is_empty()
    }

    pub fn is_empty(&self) -> bool {
        let is_empty = |table: &Table| table.entries.is_empty() && table.known.len() == 0;
        is_empty(&self.table) && self.outer_tables.iter().all(is_empty)
    }

    pub fn note_identity_test(&mut self) {
        self.table.identity_time = self.table.time;
    }

    pub fn knows_vector_or_structure(&self) -> bool {
        self.table.known.has_vector_or_structure
    }

    /// The name and place of each function that has an answer in the table.
    pub fn functions_remembered(&self) -> FxHashSet<(Option<Sym>, Option<Span>)> {
        let entries = self.table.entries.iter();
        let answered =
            entries.filter(|(_, it)| matches!(it.answer, Answer::One(_) | Answer::Several(_)));
        answered.map(|(call, _)| (Some(call.0.name), call.0.at.span)).collect()
    }

    pub fn mark(&self, marker: &mut Marker) {
        marker.mark_all(self.cycle.iter().flatten().copied());
        self.outer_tables.iter().chain([&self.table]).for_each(|table| table.mark(marker));
    }
}

impl Machine {
    /// The running calls have had an effect.
    pub(super) fn spoil_running_calls(&mut self, reason: Reason) {
        let spoiled = self.memo.table.spoil(0, reason, &mut self.notes);
        self.observer.unmiss(spoiled);
    }

    pub(super) fn forget_calls(&mut self, change: &Change, reason: Reason) {
        for table in self.memo.tables() {
            if let Some(extent) = table.known.extent_before(change) {
                self.observer.unmiss(table.forget_beyond(extent, reason, &mut self.notes));
            }
        }
        if matches!(change, Change::Anything) {
            self.memo.forget();
        }
    }

    /// The running calls use a constant, or what a symbol stands for.
    pub(super) fn depend_on(&mut self, object: Value) {
        if !self.memo.table.known.is_exposed(object) {
            if !self.memo.table.known.contains(object) && !self.has_room_to_learn() {
                return self.spoil_running_calls(Reason::plain(TOO_MANY_CHANGES));
            }
            self.memo.table.known.learn(&self.runtime, object, true);
            self.memo.table.known.expose(&self.runtime, object);
        }
        self.memo.table.read_time = self.memo.table.time;
    }

    /// What is known stays alive, so it is let go before it takes much of the memory.
    fn has_room_to_learn(&mut self) -> bool {
        let table = &mut self.memo.table;
        if table.known.bytes() > self.runtime.heap.limit() / 8 {
            let reason = Reason::plain("it is given more data than the table may keep");
            self.observer.unmiss(table.forget_beyond(Extent::default(), reason, &mut self.notes));
        }
        table.allowance.is_left(self.runtime.fuel.steps())
    }
}

pub struct Remember {
    pub lambda: &'static Lambda,
    pub slots: Slot,
    pub body: Any,
}

impl Run for Remember {
    fn run(&self, frame: Frame, m: &mut Machine) -> Outcome {
        let time = m.memo.table.time;
        if let Some(known) = self.look_up(frame, m) {
            return known;
        }
        if m.memo.table.activation == frame.id() || m.memo.table.time == time {
            return self.body.node.run(frame, m);
        }
        self.compute(frame, m, |_| {})
    }
}

impl Remember {
    /// Gives the outcome if there is no need to run the call. Otherwise it notes, if it can, that
    /// the call is running.
    #[inline(never)]
    fn look_up(&self, frame: Frame, m: &mut Machine) -> Option<Outcome> {
        let arguments = frame.slots(self.slots);
        for argument in arguments {
            if !argument.is_fixnum() {
                m.memo.table.holds_references = true;
                if !argument.is_immutable() {
                    return self.look_up_objects(arguments, frame, m);
                }
            }
        }
        self.look_up_tokens(arguments, None, frame, m)
    }

    #[inline(never)]
    fn look_up_objects(
        &self,
        arguments: &[Value],
        frame: Frame,
        m: &mut Machine,
    ) -> Option<Outcome> {
        if !m.has_room_to_learn() || m.memo.table.entries.len() >= CAPACITY {
            let is_known = |&it: &Value| it.is_immutable() || m.memo.table.known.contains(it);
            if !arguments.iter().all(is_known) {
                return self.decline(TOO_MANY_CHANGES, m);
            }
        }
        let known = &mut m.memo.table.known;
        let token = |&argument: &Value| {
            if !argument.is_immutable() {
                known.learn(&m.runtime, argument, false);
            }
            known.token(argument)
        };
        let tokens: Vec<Value> = arguments.iter().map(token).collect();
        self.look_up_tokens(&tokens, Some(arguments), frame, m)
    }

    /// `objects` are the arguments themselves, unless they are their own tokens.
    #[inline(always)]
    fn look_up_tokens(
        &self,
        tokens: &[Value],
        objects: Option<&[Value]>,
        frame: Frame,
        m: &mut Machine,
    ) -> Option<Outcome> {
        let (entries, call) = (&mut m.memo.table.entries, Call(self.lambda, tokens));
        let (hash, count) = (FxBuildHasher.hash_one(call), entries.len());
        let position = match entries.raw_entry_mut_v1().from_hash(hash, |key| call.is(key)) {
            RawEntryMut::Occupied(found) => match (found.index(), found.into_mut()) {
                (position, &mut Entry { answer: Answer::One(value), data: None }) => {
                    m.observer.recall(Recalled::Hit, position);
                    return Some(Ok(value));
                }
                (position, Entry { answer: Answer::Unknown, .. }) => position,
                (position, &mut Entry { answer: Answer::Running(began), .. }) => {
                    return self.meet_running(position, began, objects, frame, m);
                }
                (position, _) => match self.answer(position, objects.unwrap_or_default(), m) {
                    Some(outcome) => return Some(outcome),
                    None => position,
                },
            },
            RawEntryMut::Vacant(_) if count >= CAPACITY => {
                return self.decline("the table is full", m);
            }
            RawEntryMut::Vacant(room) => {
                let entry = Entry { answer: Answer::Unknown, data: None };
                room.insert_hashed_nocheck(hash, Call(self.lambda, tokens.into()), entry);
                m.runtime.heap.charge(size_of::<(Key, Entry)>());
                count
            }
        };
        m.memo.table.begin(position, objects);
        m.observer.miss(position);
        None
    }

    #[cold]
    fn decline(&self, words: &'static str, m: &mut Machine) -> Option<Outcome> {
        m.notes.add(subject(self.lambda, Verdict::NotRemembered), Reason::plain(words));
        None
    }

    #[cold]
    fn meet_running(
        &self,
        position: usize,
        began: u64,
        objects: Option<&[Value]>,
        frame: Frame,
        m: &mut Machine,
    ) -> Option<Outcome> {
        let table = &m.memo.table;
        let first = table.entries[position].data.as_ref().map(|data| Words(&*data.arguments));
        if table.identity_time >= began && first != objects.map(Words) {
            return None;
        }
        m.observer.recall(Recalled::Cycle, position);
        let error = m.cycle_through(position);
        Some(m.fail(error, self.body.origin, frame))
    }

    /// The values of an entry that has ended, if they are those of this call too.
    #[inline(never)]
    fn answer(&self, position: usize, objects: &[Value], m: &mut Machine) -> Option<Outcome> {
        let table = &mut m.memo.table;
        let Entry { answer, data } = &table.entries[position];
        let mut values = match answer {
            Answer::One(value) => vec![*value],
            Answer::Several(values) => values.to_vec(),
            Answer::Running(_) | Answer::Unknown => return None,
        };
        if let Some(data) = data {
            if data.is_by_identity
                && Words(&data.arguments) != Words(objects)
                && copy::counterparts(&table.known, &data.arguments, objects).is_none()
            {
                return self.decline("it compares the objects that it is given with EQ or EQL", m);
            }
            values = match copy::results(&mut m.runtime, &table.known, &values, data, objects) {
                Ok(copies) => copies,
                Err(Obstacle::OtherArguments) => {
                    return self.decline("its result shares a part of its arguments", m);
                }
                Err(Obstacle::Uncopyable) => {
                    return self
                        .decline("it makes a table, stream or array that cannot be copied", m);
                }
            };
            table.read_time = table.time;
            if data.is_by_identity {
                table.identity_time = table.time;
            }
        }
        m.observer.recall(Recalled::Hit, position);
        let result = m.values(&values).ok()?;
        Some(m.deliver(result))
    }

    /// The result is that of this call and of all the tail calls that followed it.
    #[inline(never)]
    fn compute(&self, frame: Frame, m: &mut Machine, on_end: impl FnOnce(&mut Machine)) -> Outcome {
        let time = m.memo.table.time;
        let outer = std::mem::replace(&mut m.memo.table.activation, frame.id());
        let result = self.body.values(frame, m);
        m.memo.table.activation = outer;
        let is_atom = |value: &Value| value.is_immediate() && *value != Value::MULTIPLE;
        let is_kept = result.as_ref().is_ok_and(|result| is_atom(result) || m.has_room_to_learn());
        on_end(m);
        let values = result.as_ref().ok().filter(|_| is_kept).map(|it| m.runtime.all_values(it));
        m.memo.table.finish(time, values, &m.runtime);
        m.deliver(result?)
    }
}
