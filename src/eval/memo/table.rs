//! The calls that are remembered, and those that are running and may yet be.

use std::hash::{Hash, Hasher};

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::derive::Costs;
use super::known::{Extent, Known, Words};
use crate::eval::explain::{Notes, Reason, Subject, Verdict};
use crate::eval::node::closure_field;
use crate::eval::watch::Allowance;
use crate::expand::tree::Lambda;
use crate::runtime::heap::Marker;
use crate::runtime::{Runtime, Value};

/// A function, and the tokens of its arguments followed by those of what it captured.
#[derive(Clone, Copy)]
pub struct Call<Tokens>(pub &'static Lambda, pub Tokens);

impl<T: AsRef<[Value]>> Hash for Call<T> {
    #[inline(always)]
    fn hash<H: Hasher>(&self, state: &mut H) {
        closure_field(self.0).hash(state);
        Words(self.1.as_ref()).hash(state);
    }
}

/// Most calls have few, which then need no memory of their own.
pub enum Tokens {
    Few(u8, [Value; 3]),
    Many(Box<[Value]>),
}

impl From<&[Value]> for Tokens {
    #[inline(always)]
    fn from(tokens: &[Value]) -> Tokens {
        match *tokens {
            [a] => Tokens::Few(1, [a; 3]),
            [a, b] => Tokens::Few(2, [a, b, b]),
            [a, b, c] => Tokens::Few(3, [a, b, c]),
            _ => Tokens::Many(tokens.into()),
        }
    }
}

impl AsRef<[Value]> for Tokens {
    #[inline(always)]
    fn as_ref(&self) -> &[Value] {
        match self {
            Tokens::Few(count, tokens) => &tokens[..usize::from(*count)],
            Tokens::Many(tokens) => tokens,
        }
    }
}

pub type Key = Call<Tokens>;

impl Call<&[Value]> {
    #[inline(always)]
    pub fn is(&self, key: &Key) -> bool {
        std::ptr::eq(self.0, key.0) && Words(self.1) == Words(&key.1)
    }
}

impl PartialEq for Key {
    fn eq(&self, other: &Key) -> bool {
        Call(self.0, self.1.as_ref()).is(other)
    }
}

impl Eq for Key {}

#[derive(Clone)]
pub enum Answer {
    /// It began at this time.
    Running(u64),
    /// It failed, had an effect, or was forgotten.
    Unknown,
    One(Value),
    Several(Box<Box<[Value]>>),
}

/// What is kept of a call that had to do with data.
#[derive(Default)]
pub struct Data {
    /// Empty if they are all atoms.
    pub arguments: Box<[Value]>,
    /// How many objects were known when it began.
    pub start: usize,
    /// Whether it told objects apart that look alike, and so holds only for arguments that are shared alike.
    pub is_by_identity: bool,
}

pub struct Entry {
    pub answer: Answer,
    pub data: Option<Box<Data>>,
}

pub struct Running {
    pub position: usize,
    began: u64,
    /// How many objects were known then.
    start: usize,
}

#[derive(Default)]
pub struct Table {
    pub entries: IndexMap<Key, Entry, FxBuildHasher>,
    /// The calls in progress that have had no effect so far, outermost first.
    pub running: Vec<Running>,
    /// The frame of the innermost call that is waited for. A call in that frame is a tail call.
    pub activation: usize,
    /// Counts the calls that have begun.
    pub time: u64,
    /// When global data was last read, and when identities were last compared.
    pub read_time: u64,
    pub identity_time: u64,
    pub known: Known,
    /// Empty unless counts are derived.
    pub costs: Costs,
    /// Whether any entry has more than fixnums, and so must be shown to the collector.
    pub holds_references: bool,
    /// The entries that have data, in the order of their ends, each with how much was known then.
    dependents: Vec<(usize, usize)>,
    /// For looking at data again after it has changed.
    pub allowance: Allowance<{ 1 << 20 }, 1>,
}

impl Table {
    /// A call that was not found starts to run.
    #[inline(always)]
    pub fn begin(&mut self, position: usize, arguments: Option<&[Value]>) {
        self.time += 1;
        let start = self.known.len();
        let data = arguments.map(|it| Box::new(Data { arguments: it.into(), ..Data::default() }));
        self.entries[position] = Entry { answer: Answer::Running(self.time), data };
        self.running.push(Running { position, began: self.time, start });
    }

    /// The calls that began at `time` or later end, with the same values: a call and the tail calls
    /// that followed it. There are no values if they failed.
    #[inline(always)]
    pub fn finish(&mut self, time: u64, values: Option<&[Value]>, runtime: &Runtime) {
        if self.running.last().is_none_or(|call| call.began < time) {
            return;
        }
        let (answer, has_objects) = match values {
            Some(&[value]) if value.is_fixnum() => (Answer::One(value), false),
            _ => self.answer_for(values, runtime),
        };
        while let Some(call) = self.running.pop_if(|call| call.began >= time) {
            let entry = &mut self.entries[call.position];
            entry.answer = answer.clone();
            if entry.data.is_some() || has_objects || self.read_time >= call.began {
                let data = entry.data.get_or_insert_default();
                data.start = call.start;
                data.is_by_identity =
                    self.identity_time >= call.began && !data.arguments.is_empty();
                self.dependents.push((call.position, self.known.len()));
            }
        }
    }

    /// Also says whether the values have objects, which are known from now on.
    fn answer_for(&mut self, values: Option<&[Value]>, runtime: &Runtime) -> (Answer, bool) {
        let mut has_objects = false;
        for &object in values.into_iter().flatten().filter(|value| !value.is_immutable()) {
            self.known.learn(runtime, object, false);
            has_objects = true;
        }
        self.holds_references = true;
        let answer = match values {
            None => Answer::Unknown,
            Some(&[value]) => Answer::One(value),
            Some(values) => Answer::Several(Box::new(values.into())),
        };
        (answer, has_objects)
    }

    /// Gives up the running calls from this depth on, and says how many they were.
    pub fn spoil(&mut self, depth: usize, reason: Reason, notes: &mut Notes) -> u64 {
        let count = self.running.len() - depth;
        for Running { position, .. } in self.running.split_off(depth).into_iter().rev() {
            self.drop_entry(position, Verdict::NotRemembered, reason, notes);
            // Calls that are never remembered must not fill the table.
            if position + 1 == self.entries.len() {
                self.entries.pop();
            }
        }
        count as u64
    }

    fn drop_entry(&mut self, position: usize, verdict: Verdict, reason: Reason, notes: &mut Notes) {
        if let Some((call, entry)) = self.entries.get_index_mut(position) {
            *entry = Entry { answer: Answer::Unknown, data: None };
            notes.add(subject(call.0, verdict), reason);
        }
    }

    /// Forgets the data beyond an extent, and the calls that may have seen it. It says how many
    /// running calls were given up.
    pub fn forget_beyond(&mut self, extent: Extent, reason: Reason, notes: &mut Notes) -> u64 {
        self.allowance.spend(self.known.words() - extent.words);
        let had_global = self.known.forget_beyond(extent);
        while let Some((position, _)) = self.dependents.pop_if(|(_, end)| *end > extent.objects) {
            // It may have begun again, on other arguments that look alike.
            let entry = self.entries.get_index(position).map(|(_, entry)| &entry.answer);
            if matches!(entry, Some(Answer::One(_) | Answer::Several(_))) {
                self.drop_entry(position, Verdict::Forgotten, reason.of_another(), notes);
            }
        }
        let unaffected = self.running.partition_point(|call| call.start <= extent.objects);
        self.spoil(if had_global { 0 } else { unaffected }, reason, notes)
    }

    /// The calls that are running go on, with no entries.
    pub fn clear(&mut self) {
        let (activation, time) = (self.activation, self.time);
        *self = Table { activation, time, ..Table::default() };
    }

    pub fn mark(&self, marker: &mut Marker) {
        self.known.mark(marker);
        marker.count(self.costs.bytes);
        marker.count(self.entries.len() * size_of::<(Key, Entry)>());
        for (call, entry) in self.entries.iter().take_while(|_| self.holds_references) {
            marker.mark_all(call.1.as_ref().iter().copied());
            match &entry.answer {
                Answer::One(value) => marker.mark(*value),
                Answer::Several(values) => marker.mark_all(values.iter().copied()),
                Answer::Running(_) | Answer::Unknown => {}
            }
            marker.mark_all(entry.data.iter().flat_map(|data| data.arguments.iter().copied()));
        }
    }
}

pub fn subject(lambda: &Lambda, verdict: Verdict) -> Subject {
    Subject { verdict, function: Some(lambda.name), place: lambda.at.span }
}
