//! The collector. It has two generations, and moves nothing.
//!
//! A mark stays after a collection, and makes its cell old. A minor collection marks only the young
//! cells, from the roots and from what may hold one: the old cells that have been written, and all
//! symbols and objects, which therefore need no write barrier. A full one clears the marks first.

use std::ptr::NonNull;
use std::time::Duration;

use rustix::time::{ClockId, clock_gettime};

use super::object::Boxed;
use super::space::{Pool, Space};
use super::{Heap, MINIMUM_ALLOWANCE, Marker, block};
use crate::runtime::value::Tag;
use crate::runtime::{Runtime, Value};

/// Beside a large heap, this much is allocated between two minor collections. It fits in a
/// processor's last cache.
const NURSERY: usize = 8 << 20;

impl Runtime {
    /// Frees what neither the interned symbols nor `mark_roots` reach; unless `is_full`, only what
    /// is young. `code` starts the marker's list of the code that is reached.
    pub fn collect(
        &mut self,
        is_full: bool,
        code: Option<Vec<usize>>,
        mark_roots: impl FnOnce(&mut Marker),
    ) {
        let start = cpu_time();
        let (heap, symbols) = (&mut self.heap, &self.symbols);
        let mut marker = Marker::new(symbols, is_full);
        marker.code = code;
        if is_full {
            heap.clear_marks();
        } else {
            heap.rescan_old(&mut marker);
            symbols.uninterned().for_each(|symbol| marker.rescan(symbol.into()));
        }
        marker.mark_all(symbols.interned().flat_map(|symbol| symbols[symbol].contents()));
        marker.mark_all(self.values.iter().copied());
        mark_roots(&mut marker);
        let Marker { other_bytes, bytes_rescanned, .. } = marker;

        if is_full {
            self.symbols.sweep();
        }
        self.sources.retain_lists(|form| block::is_marked(form.bits() as usize));
        heap.collections += 1;
        heap.free_objects();
        let marked = other_bytes + heap.reclaim_cells();
        heap.plan_next(is_full, marked, bytes_rescanned);
        heap.collecting_time += cpu_time().saturating_sub(start);
    }
}

/// Not real time, so that on a busy machine collecting stays a part of the CPU time.
fn cpu_time() -> Duration {
    clock_gettime(ClockId::ThreadCPUTime).try_into().unwrap_or_default()
}

impl Heap {
    /// Whether the next collection should look at the old data too.
    pub fn wants_full_collection(&self) -> bool {
        match self.pool.poisoner {
            // A full one finds a missed root, and a minor one a missed write.
            Some(_) => self.collections % 4 != 3,
            None => self.promoted + self.pool.handed_out > self.full_allowance,
        }
    }

    pub(super) fn spaces(&mut self) -> (impl Iterator<Item = &mut Space>, &mut Pool) {
        let small = [&mut self.conses, &mut self.boxes, &mut self.doubles, &mut self.object_cells];
        (self.records.iter_mut().chain(small), &mut self.pool)
    }

    fn clear_marks(&mut self) {
        self.spaces().0.for_each(Space::clear_marks);
        self.old_objects = 0;
    }

    fn rescan_old(&self, marker: &mut Marker) {
        for space in [&self.conses, &self.boxes] {
            space.written_cells(|address| marker.rescan(Value::pointer(Tag::Cons, address)));
        }
        for space in &self.records {
            space.written_cells(|address| marker.rescan(Value::pointer(Tag::Structure, address)));
        }
        for boxed in &self.objects[..self.old_objects] {
            // SAFETY: every listed object is allocated.
            marker.rescan_object(unsafe { boxed.as_ref() });
        }
    }

    fn free_objects(&mut self) {
        let is_dead = |boxed: &mut NonNull<Boxed>| !block::is_marked(boxed.addr().get());
        for boxed in self.objects.extract_if(self.old_objects.., is_dead) {
            // SAFETY: it is listed once, and nothing reaches it.
            unsafe { boxed.drop_in_place() };
        }
        self.old_objects = self.objects.len();
    }

    /// Gives the bytes of the marked cells.
    fn reclaim_cells(&mut self) -> usize {
        let collections = self.collections;
        if self.pool.poisoner.as_mut().is_none_or(|poisoner| poisoner.poison_cells(collections)) {
            let (spaces, pool) = self.spaces();
            self.bytes_in_cells = spaces.map(|space| space.reclaim(pool)).sum();
        }
        self.bytes_in_cells
    }

    fn plan_next(&mut self, was_full: bool, marked: usize, bytes_rescanned: usize) {
        self.allocated_before += std::mem::take(&mut self.pool.handed_out) as u64;
        if was_full {
            // Letting the heap double keeps the marking linear in the allocation, and one that only
            // grows may treble. Near the limit less is allowed, but never so little that the
            // collector would run all the time.
            let has_only_grown = marked > NURSERY && marked >= self.live + self.promoted / 4 * 3;
            let growth = if has_only_grown && self.promoted > 0 { 2 * marked } else { marked };
            let room = self.limit.saturating_sub(marked).max(self.limit / 8);
            (self.live, self.full_allowance) = (marked, growth.max(MINIMUM_ALLOWANCE).min(room));
        }
        self.promoted = marked.saturating_sub(self.live);
        let nursery = (marked / 2).clamp(MINIMUM_ALLOWANCE, NURSERY).max(2 * bytes_rescanned);
        self.allowance = nursery.min(self.full_allowance.saturating_sub(self.promoted));
    }
}
