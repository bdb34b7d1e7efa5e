//! The value stack. Every variable and every temporary value is a numbered slot of a frame.
//!
//! There is no stack pointer: each node knows how many slots of its frame are in use, its `top`,
//! and a callee's frame starts there. Slots below `top` always hold live values.
//!
//! Slots are not checked one by one. A safepoint checks that a reserve of slots is free, and a
//! slice of fuel is short enough that the frames it can open fit in them.

use memmap2::MmapMut;

use crate::runtime::{Error, Limit, Result, Value, memory, stack};

pub type Slot = u32;

/// Its accesses are volatile, or the optimiser would merge neighbours into vector moves, which
/// stall when they read what two plain stores have just written.
#[derive(Clone, Copy, PartialEq)]
pub struct Frame(*mut Value);

impl Frame {
    #[inline(always)]
    pub fn get(self, slot: Slot) -> Value {
        // SAFETY: the slot is inside the stack, and nodes write a slot before they read it. No
        // value is zero, which the optimiser does not see through a volatile read.
        unsafe {
            let word = self.0.add(slot as usize).cast::<u64>().read_volatile();
            std::hint::assert_unchecked(word != 0);
            std::mem::transmute::<u64, Value>(word)
        }
    }

    #[inline(always)]
    pub fn set(self, slot: Slot, value: Value) {
        // SAFETY: the slot is inside the stack.
        unsafe { self.0.add(slot as usize).write_volatile(value) }
    }

    /// Writes consecutive slots.
    #[inline(always)]
    pub fn fill(self, values: impl IntoIterator<Item = Value>) {
        (0..).zip(values).for_each(|(slot, value)| self.set(slot, value));
    }

    #[inline(always)]
    pub fn offset(self, slots: Slot) -> Frame {
        Frame(self.0.wrapping_add(slots as usize))
    }

    pub fn back(self, slots: Slot) -> Frame {
        Frame(self.0.wrapping_sub(slots as usize))
    }

    /// The first `count` slots, for as long as nothing writes to them.
    #[inline(always)]
    pub fn slots(&self, count: Slot) -> &[Value] {
        // SAFETY: the caller has filled them, and whatever it calls works in the slots above.
        unsafe { std::slice::from_raw_parts(self.0, count as usize) }
    }

    /// Tells one activation from another.
    #[inline(always)]
    pub fn id(self) -> usize {
        self.0 as usize
    }
}

pub struct ValueStack {
    _memory: MmapMut,
    base: Frame,
    usable: usize,
}

impl ValueStack {
    pub fn new(depth: Option<u64>) -> ValueStack {
        let bytes = stack::size_for(depth) / 2;
        let mut memory = memmap2::MmapOptions::new()
            .len(bytes)
            .no_reserve_swap()
            .map_anon()
            .unwrap_or_else(|_| memory::exhausted());
        let base = Frame(memory.as_mut_ptr().cast());
        let usable = bytes / size_of::<Value>() - 4 * stack::code_per_slice();
        ValueStack { _memory: memory, base, usable }
    }

    pub fn base(&self) -> Frame {
        self.base
    }

    #[inline(always)]
    fn used(&self, top: Frame) -> usize {
        (top.id() - self.base.id()) / size_of::<Value>()
    }

    #[inline(always)]
    pub fn check_room(&self, top: Frame, slots: usize) -> Result<()> {
        if self.used(top) + slots <= self.usable { Ok(()) } else { Err(Error::limit(Limit::Stack)) }
    }

    pub fn values_below(&self, top: Frame) -> impl Iterator<Item = Value> {
        self.base.slots(self.used(top) as Slot).iter().copied()
    }
}
