//! The thunks that have yet to read data. Before an object changes, those that can reach it are
//! evaluated, unless nothing can reach them.

use rustc_hash::FxHashSet;

use super::reach::Search;
use crate::eval::Machine;
use crate::eval::explain::{Reason, Verdict};
use crate::eval::nodes::lazy::LAZY;
use crate::eval::watch::{Allowance, Change, for_each_part, is_buffer};
use crate::runtime::heap::Marker;
use crate::runtime::{Kind, Result, Sym, Value};

/// In the units of an [`Allowance`].
const COST_OF_COLLECTING: usize = 1 << 15;
const STEPS_OF_AN_ATTEMPT: u64 = 10_000;

/// All this is kept alive, and let go only at points that are the same in every run. So when the
/// collector happens to run changes no count.
#[derive(Default)]
pub struct Readers {
    /// Oldest first. What they reach has not been looked at.
    unsearched: Vec<Value>,
    searched: Vec<Value>,
    /// All that the searched ones reach.
    watched: FxHashSet<Value>,
    /// The thunks among that, whose values are still to come.
    open: Vec<Value>,
    watches_buffer: bool,
    /// Objects from which no function with an effect can be reached.
    pub tame: FxHashSet<Value>,
    pub scratch: FxHashSet<Value>,
    pub searching: Allowance<{ 1 << 21 }, 16>,
    collecting: Allowance<{ 1 << 20 }, 1>,
    /// How often an open thunk was looked at since the dead ones were last dropped.
    looks: usize,
    /// The bytes that were live then, and those that had been allocated.
    survivors: usize,
    allocated_then: u64,
}

impl Readers {
    pub fn is_empty(&self) -> bool {
        self.unsearched.is_empty() && self.searched.is_empty() && self.tame.is_empty()
    }

    fn search_all_again(&mut self) {
        self.searched.append(&mut self.unsearched);
        self.unsearched = std::mem::take(&mut self.searched);
        (self.watched, self.open, self.watches_buffer) = Default::default();
    }

    pub fn mark(&self, marker: &mut Marker) {
        let sets = self.watched.iter().chain(&self.tame).chain(&self.scratch);
        marker.mark_all(self.unsearched.iter().chain(&self.searched).chain(sets).copied());
    }
}

fn is_waiting(thunk: &Value) -> bool {
    thunk.as_thunk().is_some_and(|thunk| !thunk.flag())
}

impl Machine {
    /// The caller keeps the thunk alive.
    pub(super) fn add_reader(&mut self, thunk: Value) {
        const LEAST_BETWEEN_COLLECTIONS: usize = 8 << 20;
        let (heap, readers) = (&self.runtime.heap, &mut self.delays.readers);
        // Most are forced before the next is made.
        while readers.unsearched.pop_if(|last| !is_waiting(last)).is_some() {}
        readers.unsearched.push(thunk);
        let bytes = (heap.bytes_allocated() - readers.allocated_then) as usize;
        if bytes > readers.survivors.max(LEAST_BETWEEN_COLLECTIONS).min(heap.limit() / 4) {
            self.drop_dead_readers();
        }
    }

    fn drop_dead_readers(&mut self) {
        let readers = &mut self.delays.readers;
        readers.search_all_again();
        readers.tame = Default::default();
        let mut thunks = std::mem::take(&mut readers.unsearched);
        thunks.retain(is_waiting);
        if !thunks.is_empty() {
            self.collect_now();
            thunks.retain(|thunk| thunk.has_survived());
        }
        let (heap, readers) = (&self.runtime.heap, &mut self.delays.readers);
        readers.collecting.spend(COST_OF_COLLECTING + heap.live_bytes() / 16);
        (readers.survivors, readers.allocated_then) = (heap.live_bytes(), heap.bytes_allocated());
        readers.unsearched = thunks;
    }

    /// Says whether the thunks may wait while a variable is assigned. They may if it has no value
    /// yet, as by value none could have read it. So a stream can be defined by way of itself.
    pub(in crate::eval) fn admit_first_value(&mut self, name: Sym) -> bool {
        let is_first = self.symbols[name].value.get() == Value::UNBOUND && self.memo.is_empty();
        if is_first {
            self.delays.readers.search_all_again();
            self.delays.readers.tame = Default::default();
        }
        is_first
    }

    pub(in crate::eval) fn force_readers(&mut self, change: &Change, reason: Reason) -> Result<()> {
        let mut are_all_live = false;
        for round in 1_usize.. {
            let endangered = self.endangered_readers(change)?;
            if endangered.is_empty() {
                break;
            }
            // A thunk that is dead may fail or never end, or lead to more without end. Collecting
            // finds those; when that is too dear, a short attempt does for most.
            let steps = self.fuel.steps();
            let is_affordable = self.delays.readers.collecting.is_left(steps);
            let unforced = if !are_all_live && (is_affordable || round.is_multiple_of(1 << 12)) {
                endangered
            } else {
                self.force_early(endangered, are_all_live, reason)?
            };
            are_all_live = !unforced.is_empty();
            if are_all_live {
                self.delays.readers.searched.extend(unforced);
                self.drop_dead_readers();
            }
        }
        if !matches!(change, Change::Buffers) {
            self.delays.readers.tame = Default::default();
        }
        Ok(())
    }

    /// Gives back the thunks on which an attempt failed.
    fn force_early(
        &mut self,
        thunks: Vec<Value>,
        are_live: bool,
        reason: Reason,
    ) -> Result<Vec<Value>> {
        let (m, mut failed) = (&mut self.scope(), Vec::new());
        m.root_all(&thunks);
        for thunk in thunks {
            let Some(site) = m.delays.site(thunk) else { continue };
            if are_live {
                m.notes.add(site.subject(Verdict::ForcedEarly), reason.of_another());
                m.force_for_good(thunk)?;
                continue;
            }
            let handlers = m.symbols[Sym::HANDLERS].value.replace(Value::NIL);
            m.root(handlers);
            let is_error =
                |kind| !matches!(kind, Kind::Limit(_) | Kind::Interrupted | Kind::Exit(_));
            let outcome = m.attempt(thunk, STEPS_OF_AN_ATTEMPT, is_error);
            m.symbols[Sym::HANDLERS].value.set(handlers);
            m.delays.check_the_next();
            failed.extend(outcome?.is_none().then_some(thunk));
        }
        Ok(failed)
    }

    /// Takes out the readers that reach what is about to change.
    fn endangered_readers(&mut self, change: &Change) -> Result<Vec<Value>> {
        let is_changed = change.test();
        let readers = &self.delays.readers;
        let mut is_watched = match change {
            Change::Objects(objects) => objects.iter().any(|it| readers.watched.contains(it)),
            Change::Buffers => readers.watches_buffer,
            Change::Anything => true,
        };
        // A thunk's value may be a new object, which those who hold the thunk can now read.
        for thunk in std::mem::take(&mut self.delays.readers.open) {
            let value = thunk.as_thunk().and_then(|it| it.fields().last().map(|last| last.get()));
            self.delays.readers.open.extend(is_waiting(&thunk).then_some(thunk));
            is_watched = is_watched || self.reaches(value.unwrap_or(Value::NIL), &is_changed)?;
        }
        let readers = &mut self.delays.readers;
        readers.searched.retain(is_waiting);
        if is_watched || readers.searched.is_empty() {
            readers.search_all_again();
        }
        // Those that wait in vain make every change slower, until they are found to be dead.
        readers.looks += readers.open.len();
        if readers.looks > COST_OF_COLLECTING + readers.survivors / 16 {
            readers.looks = 0;
            self.drop_dead_readers();
        }
        let m = &mut self.scope();
        let (unsearched, mut endangered) =
            (std::mem::take(&mut m.delays.readers.unsearched), Vec::new());
        m.root_all(&unsearched);
        for thunk in unsearched.into_iter().filter(is_waiting) {
            if m.reaches(thunk, &is_changed)? {
                endangered.push(thunk);
            } else {
                m.delays.readers.searched.push(thunk);
            }
        }
        Ok(endangered)
    }

    fn reaches(&mut self, root: Value, is_changed: &impl Fn(Value) -> bool) -> Result<bool> {
        let (mut open, mut has_buffer) = (Vec::new(), false);
        let is_wanted = |_: &mut Machine, object: Value| {
            open.extend(is_waiting(&object).then_some(object));
            has_buffer |= is_buffer(object);
            Ok(is_changed(object))
        };
        let search = self.search(root, |m| &mut m.delays.readers.watched, is_wanted)?;
        if search == Search::NotFound {
            self.delays.readers.open.append(&mut open);
            self.delays.readers.watches_buffer |= has_buffer;
        }
        Ok(search != Search::NotFound)
    }

    /// Any thunk may call a function by name, so they are all looked for when one is redefined.
    pub(in crate::eval) fn force_callers(&mut self, name: Sym, was_standard: bool) -> Result<()> {
        if self.delays.sites.is_empty() {
            return Ok(());
        }
        let symbols = self.symbols.interned().flat_map(|symbol| self.symbols[symbol].contents());
        let mut pending: Vec<Value> = symbols.chain(self.stack.values_below(self.top)).collect();
        pending.extend(self.roots.values());
        let (mut seen, mut thunks) = (FxHashSet::default(), Vec::new());
        while let Some(object) = pending.pop() {
            if !object.is_immutable() && seen.insert(object) {
                let is_delayed = self.delays.site(object).is_some_and(|site| site.kind != LAZY);
                if is_delayed && !self.delays.not_delayed.contains(&object) {
                    thunks.push(object);
                }
                for_each_part(object, |part| pending.push(part));
            }
        }
        self.delays.readers.search_all_again();
        self.delays.readers.unsearched.extend(thunks);
        // A thunk's mentions leave out the standard functions.
        let change =
            if was_standard { Change::Anything } else { Change::Objects(vec![name.into()]) };
        self.force_readers(&change, Reason::new("it may call {}, which is redefined", name, None))
    }
}
