//! What an observed run keeps: its counters, its depth, and perhaps a watcher of every call.

pub mod counters;

use std::any::Any;

use crate::runtime::heap::Marker;
use crate::runtime::{Runtime, Span, Sym, Value};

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
    Branch(Span, bool),
}

/// Is told of each call of one of the program's functions.
pub trait Watcher: Any {
    /// The arguments may be thunks. A tail call takes the place of the call in progress.
    fn enter(&mut self, runtime: &Runtime, name: Sym, arguments: &[Value], is_tail: bool);
    /// Ends the last call that was no tail call, and the tail calls that followed it. There is no
    /// value if it was left by an error or a jump.
    fn leave(&mut self, runtime: &Runtime, value: Option<Value>);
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
    pub memo_hits: u64,
    pub memo_misses: u64,
    /// Conses that reading and expanding made, which are not the program's work.
    conses_left_out: u64,
    /// Must be set before any function has run observed.
    pub counts_lines: bool,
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

    pub fn conses(&self, runtime: &Runtime) -> u64 {
        runtime.heap.conses_made() - self.conses_left_out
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
