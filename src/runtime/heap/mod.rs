//! The heap.
//!
//! Conses, closures, structures and thunks are plain words in blocks, and need no sweep.
//! Whatever owns Rust memory is an [`Object`]. It has a cell too, and is dropped when it dies.
//!
//! Every `unsafe` block here rests on one rule, which the types do not enforce within the crate
//! and the public API cannot break: a value that is used after a collection was reachable from
//! its roots. `poison` checks it in the tests.

mod array;
mod block;
mod cells;
mod collect;
mod double;
mod marker;
mod object;
pub mod poison;
mod space;

use std::ptr::NonNull;
use std::time::Duration;

pub use array::{Array, Element};
pub use cells::{Cons, Field, Record};
pub use marker::Marker;
pub use object::{Foreign, Object, Payload};

use super::value::Tag;
use super::{Sym, Value};
use block::GRANULE;
use object::{Boxed, OBJECT_CELL};
use space::{Pool, Space};

/// Allocation between two collections, at least. It fits in a processor's cache, and is large
/// enough that marking the symbols is a small part of the work.
const MINIMUM_ALLOWANCE: usize = 2 << 20;
/// Records come in sizes of 1, 2, 4, ... granules.
const SIZE_CLASSES: usize = 13;

pub struct Heap {
    /// Conses have a space to themselves, which therefore counts them at no cost.
    conses: Space,
    boxes: Space,
    doubles: Space,
    object_cells: Space,
    records: [Space; SIZE_CLASSES],
    pool: Pool,
    /// The objects that are not inert. The old ones come first.
    objects: Vec<NonNull<Boxed>>,
    old_objects: usize,
    bytes_in_cells: usize,
    /// Bytes that survived the last full collection, and that have survived minor ones since.
    live: usize,
    promoted: usize,
    /// Bytes that may be allocated before the next collection.
    allowance: usize,
    /// Bytes that may be promoted before the next full one.
    full_allowance: usize,
    limit: usize,
    allocated_before: u64,
    pub collections: u64,
    pub collecting_time: Duration,
}

impl Default for Heap {
    fn default() -> Heap {
        Heap {
            conses: Space::new(GRANULE),
            boxes: Space::new(GRANULE),
            doubles: Space::new(GRANULE),
            object_cells: Space::new(OBJECT_CELL),
            records: std::array::from_fn(|class| Space::new(GRANULE << class)),
            pool: Pool::default(),
            objects: Vec::new(),
            old_objects: 0,
            bytes_in_cells: 0,
            live: 0,
            promoted: 0,
            full_allowance: MINIMUM_ALLOWANCE,
            allowance: MINIMUM_ALLOWANCE,
            limit: usize::MAX / 2,
            allocated_before: 0,
            collections: 0,
            collecting_time: Duration::ZERO,
        }
    }
}

impl Heap {
    #[inline(always)]
    pub fn cons(&mut self, car: Value, cdr: Value) -> Cons {
        let address = self.conses.allocate(GRANULE, &mut self.pool);
        // SAFETY: the space has just handed out this granule.
        unsafe { Cons::initialise(address, car, cdr) }
    }

    /// A cons, if one can be had without calling anything.
    #[inline(always)]
    pub fn try_cons(&mut self, car: Value, cdr: Value) -> Option<Cons> {
        self.conses.has_cell_at_hand().then(|| self.cons(car, cdr))
    }

    /// The box of a variable that closures share: a cons that is not counted as one.
    #[inline]
    pub fn variable_box(&mut self, value: Value) -> Cons {
        let address = self.boxes.allocate(GRANULE, &mut self.pool);
        // SAFETY: the space has just handed out this granule.
        unsafe { Cons::initialise(address, value, Value::NIL) }
    }

    /// A closure or a thunk: `code`, then the `count` values that it captures.
    #[inline(always)]
    pub fn record(
        &mut self,
        tag: Tag,
        name: Sym,
        flag: bool,
        code: Value,
        count: usize,
        captured: impl Fn(usize) -> Value,
    ) -> Value {
        self.filled_record(tag, name, flag, 1 + count, Some(code), (0..count).map(captured))
    }

    /// Whether a record of so many fields can be had without calling anything.
    #[inline(always)]
    pub fn has_record_at_hand(&self, length: usize) -> bool {
        self.records[size_class(length)].has_cell_at_hand()
    }

    /// There are at most [`Record::MAX_FIELDS`] slots.
    pub fn structure(&mut self, name: Sym, slots: &[Value]) -> Value {
        self.filled_record(Tag::Structure, name, false, slots.len(), None, slots.iter().copied())
    }

    pub fn copy_structure(&mut self, original: Record) -> Value {
        let slots = original.fields().iter().map(Field::get);
        self.filled_record(Tag::Structure, original.name(), false, slots.len(), None, slots)
    }

    #[inline(always)]
    fn filled_record(
        &mut self,
        tag: Tag,
        name: Sym,
        flag: bool,
        length: usize,
        code: Option<Value>,
        fields: impl Iterator<Item = Value>,
    ) -> Value {
        let class = size_class(length);
        let address = self.records[class].allocate(GRANULE << class, &mut self.pool);
        // SAFETY: a cell of this class holds a header and `length` fields.
        unsafe { Record::initialise(address, name, flag, length, code, fields) };
        Value::pointer(tag, address)
    }

    #[inline(always)]
    pub(super) fn object(&mut self, object: Object) -> Value {
        let tag = if matches!(object, Object::Array(_)) { Tag::Array } else { Tag::Object };
        let is_inert = object.is_inert();
        self.charge(object.bytes());
        let address = self.object_cells.allocate(OBJECT_CELL, &mut self.pool);
        let boxed = address as *mut Boxed;
        // SAFETY: the space has just handed out this cell.
        unsafe { boxed.write(Boxed { guard: 0, object }) };
        if !is_inert {
            // SAFETY: no cell is at address zero.
            self.objects.push(unsafe { NonNull::new_unchecked(boxed) });
        }
        Value::pointer(tag, address)
    }

    /// Counts memory that was allocated outside the blocks towards the next collection.
    pub fn charge(&mut self, bytes: usize) {
        self.pool.handed_out += bytes;
    }

    #[inline]
    pub fn wants_collection(&self) -> bool {
        self.pool.handed_out > self.allowance
    }

    /// As of the last full collection.
    pub fn live_bytes(&self) -> usize {
        self.live
    }

    pub fn limit(&self) -> usize {
        self.limit
    }

    pub fn set_limit(&mut self, bytes: usize) {
        self.limit = bytes.min(usize::MAX / 2);
        self.allowance = self.allowance.min(self.limit);
        self.full_allowance = self.full_allowance.min(self.limit.saturating_sub(self.live));
    }

    /// From now on, what is freed is poisoned.
    pub fn start_poisoning(&mut self) {
        self.pool.poisoner.get_or_insert_default();
        // The cells of a run that has been handed out already would not be watched.
        self.spaces().0.for_each(Space::end_run);
    }

    /// Some of what was allocated since the last full collection is garbage that a builtin cannot
    /// collect, so that part may pass the limit by half.
    pub fn has_room_for(&self, bytes: usize) -> bool {
        let needed = self.live.saturating_add(bytes);
        let uncertain = self.promoted + self.pool.handed_out;
        needed <= self.limit && needed + uncertain <= self.limit + self.limit / 2
    }

    pub fn conses_made(&self) -> u64 {
        self.conses.cells_allocated()
    }

    pub fn bytes_allocated(&self) -> u64 {
        self.allocated_before + self.pool.handed_out as u64
    }
}

#[inline(always)]
fn size_class(fields: usize) -> usize {
    (usize::BITS - (fields / 2).leading_zeros()) as usize
}

impl Drop for Heap {
    fn drop(&mut self) {
        for boxed in self.objects.drain(..) {
            // SAFETY: each is listed once, and the blocks are still mapped.
            unsafe { boxed.drop_in_place() };
        }
    }
}
