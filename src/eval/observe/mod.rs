//! What an observed run keeps: its counters, its depth, and perhaps a watcher of every call.

pub mod counters;
pub mod ledger;
pub mod places;
pub mod tally;

use std::any::Any;

use self::places::Conditional;
use crate::expand::tree::Lambda;
use crate::runtime::heap::Marker;
use crate::runtime::{Runtime, Span, Sym, Value};

/// A tick of this does nothing.
pub const NO_COUNTER: usize = usize::MAX;
/// From here on, each forcing is looked at.
pub const GREAT_FORCING_DEPTH: u64 = 100_000;

/// Something that the source says happens.
#[derive(Clone, Copy, PartialEq)]
pub enum Event {
    /// A call of one of the program's functions, with the place of its definition.
    Call(Sym, Option<Span>),
    /// The two ways out of a function's outermost conditional.
    Then(Sym),
    Else(Sym),
    /// A call of one of the language's functions.
    Primitive(Sym),
    ThunkCreated,
    ThunkForced,
    /// The evaluation of a form starts. Only if lines are counted.
    Form(Span),
    /// A conditional's test was true, or false. Only if lines are counted.
    Branch(Conditional, bool),
}

/// What the memo table knew of a call.
#[derive(Clone, Copy, PartialEq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Recalled {
    Hit,
    /// The same call is still running.
    Cycle,
}

/// Is told of each call of one of the program's functions.
pub trait Watcher: Any {
    /// The slots may hold thunks. A tail call takes the place of the call in progress.
    fn enter(&mut self, runtime: &Runtime, function: &Lambda, slots: &[Value], is_tail: bool);
    /// Ends the last call that was no tail call, and the tail calls that followed it. There are no
    /// values if it was left by an error or a jump.
    fn leave(&mut self, runtime: &Runtime, values: Option<&[Value]>);
    /// The call just entered was found in the memo table, as this entry.
    fn recall(&mut self, _found: Recalled, _entry: usize) {}
    /// The call just entered has become this entry of the memo table.
    fn remember(&mut self, _entry: usize) {}
    /// The call just entered was given a thunk of this form.
    fn describe(&mut self, _runtime: &Runtime, _thunk: Value, _form: Span) {}
    /// A thunk is about to be evaluated, for the form at `place`.
    fn need(&mut self, _runtime: &Runtime, _thunk: Value, _place: Span) {}
    /// A thunk was evaluated, perhaps for the last time. There is no value if that failed.
    fn force(&mut self, _runtime: &Runtime, _thunk: Value, _value: Option<Value>, _is_last: bool) {}
    /// Marks the values that it keeps.
    fn mark(&self, _marker: &mut Marker) {}
}

#[derive(Default)]
pub struct Observer {
    counts: Vec<u64>,
    /// What one tick of each counter means.
    events: Vec<Vec<Event>>,
    /// The frame of the innermost call in progress.
    pub activation: usize,
    pub depth: u64,
    pub max_depth: u64,
    pub depth_limit: u64,
    /// The thunks that are being evaluated, in any mode.
    pub forcing_depth: u64,
    pub max_forcing_depth: u64,
    /// Up to here, a forcing needs no attention.
    pub usual_forcing_depth: u64,
    pub memo_hits: u64,
    pub memo_misses: u64,
    /// The position in the memo table of the last call that was found there.
    pub last_recalled: usize,
    /// The counts of derived runs, which are not in `counts`.
    pub ledger: ledger::Ledger,
    /// Conses that reading and expanding made, which are not the program's work.
    conses_left_out: u64,
    /// These two must be set before any function has run observed.
    pub counts_lines: bool,
    pub expects_watcher: bool,
    /// The program's functions, if lines are counted. One that is never called has no counters.
    pub definitions: Vec<&'static Lambda>,
    pub watcher: Option<Box<dyn Watcher>>,
}

impl Observer {
    pub fn new_counter(&mut self, events: Vec<Event>) -> usize {
        self.events.push(events);
        self.counts.push(0);
        self.counts.len() - 1
    }

    #[inline(always)]
    pub fn tick(&mut self, counter: usize) {
        if let Some(count) = self.counts.get_mut(counter) {
            *count += 1;
        }
    }

    /// Notes a depth beyond the greatest so far, and says whether it is allowed.
    #[cold]
    pub fn reach_new_depth(&mut self) -> bool {
        let is_allowed = self.depth <= self.depth_limit;
        if is_allowed {
            self.max_depth = self.depth;
        }
        is_allowed
    }

    pub fn recall(&mut self, found: Recalled, entry: usize) {
        self.last_recalled = entry;
        self.memo_hits += u64::from(found == Recalled::Hit);
        self.watcher.iter_mut().for_each(|watcher| watcher.recall(found, entry));
    }

    pub fn set_max_forcing_depth(&mut self, depth: u64) {
        (self.max_forcing_depth, self.usual_forcing_depth) =
            (depth, depth.min(GREAT_FORCING_DEPTH));
    }

    pub fn miss(&mut self, entry: usize) {
        self.memo_misses += 1;
        self.watcher.iter_mut().for_each(|watcher| watcher.remember(entry));
    }

    /// So many calls that were entered in the table have been taken out before they ended.
    pub fn unmiss(&mut self, calls: u64) {
        self.memo_misses -= calls;
    }

    pub fn conses(&self, runtime: &Runtime) -> u64 {
        runtime.heap.conses_made() - self.conses_left_out
    }

    pub fn leave_out_conses(&mut self, count: u64) {
        self.conses_left_out += count;
    }

    pub fn set_conses(&mut self, conses: u64, runtime: &Runtime) {
        self.conses_left_out = runtime.heap.conses_made() - conses;
    }

    pub fn mark(&self, marker: &mut Marker) {
        for event in self.events.iter().flatten() {
            marker.count(size_of::<Event>());
            if let Event::Call(name, _) | Event::Primitive(name) = *event {
                marker.mark(name.into());
            }
        }
        self.watcher.iter().for_each(|watcher| watcher.mark(marker));
    }
}
