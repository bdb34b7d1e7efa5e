//! The memory of code. All that is made from one top-level form belongs to one unit.
//!
//! References into it are `'static`, since nodes and trees point at each other freely. A unit is
//! dropped when its form has run if it made no function or thunk, and otherwise when the evaluator
//! finds that nothing reaches it. No such reference is ever seen outside the machine.

use std::cell::{Cell, RefCell};
use std::ops::RangeInclusive;
use std::ptr::NonNull;
use std::rc::Rc;

use bumpalo::Bump;

use crate::runtime::heap::Marker;
use crate::runtime::{Runtime, Sym, Symbol, Value};

#[derive(Default)]
pub struct Arenas {
    /// Nothing else comes between these, so that a node is often followed by the next to run.
    nodes: Bump,
    rest: Bump,
}

impl Arenas {
    /// The addresses in use, and the one after the last.
    pub fn memory(&self) -> impl Iterator<Item = RangeInclusive<usize>> {
        // SAFETY: only the addresses of the chunks are taken, and nothing is allocated meanwhile.
        let chunks = [&self.nodes, &self.rest].map(|it| unsafe { it.iter_allocated_chunks_raw() });
        chunks.into_iter().flatten().map(|(start, length)| start.addr()..=start.addr() + length)
    }
}

pub struct Contents {
    own: Arenas,
    /// Shared with neighbouring units that outlive their evaluation, so that a small one wastes no room.
    lasting: Rc<Arenas>,
    bytes_in_lasting: Cell<usize>,
    constants: RefCell<Vec<Value>>,
    /// Takes the trees that are needed only while nodes are being built.
    scratch: Cell<Option<&'static Bump>>,
    is_prelude: bool,
    outlives_evaluation: Cell<bool>,
    is_dead: Cell<bool>,
}

/// Where a piece of code starts. Only the evaluator knows what is there.
#[derive(Clone, Copy)]
pub struct CodeAddress(pub NonNull<()>);

#[derive(Clone, Copy)]
pub struct Unit(&'static Contents);

pub struct OwnedUnit(pub Unit);

impl OwnedUnit {
    pub fn new(is_prelude: bool, lasting: Rc<Arenas>) -> OwnedUnit {
        OwnedUnit(Unit(Box::leak(Box::new(Contents {
            own: Arenas::default(),
            lasting,
            bytes_in_lasting: Cell::new(0),
            constants: RefCell::default(),
            scratch: Cell::new(None),
            is_prelude,
            outlives_evaluation: Cell::new(false),
            is_dead: Cell::new(false),
        }))))
    }
}

impl Drop for OwnedUnit {
    fn drop(&mut self) {
        // SAFETY: it was leaked from a box, and the module's rule says that it is out of use.
        drop(unsafe { Box::from_raw(std::ptr::from_ref(self.0.0).cast_mut()) });
    }
}

impl Unit {
    /// The arenas in which to put something of this size.
    fn arenas_for<T: ?Sized>(self, value: &T) -> &'static Arenas {
        const { assert!(!std::mem::needs_drop::<T>(), "an arena drops nothing") };
        if !self.outlives_evaluation() {
            return &self.0.own;
        }
        self.0.bytes_in_lasting.update(|bytes| bytes + size_of_val(value));
        &self.0.lasting
    }

    pub fn alloc<T>(self, value: T) -> &'static T {
        self.arenas_for(&value).rest.alloc(value)
    }

    /// Like [`Self::alloc`], but within [`Self::with_scratch`] it lasts only as long as that.
    pub fn alloc_passing<T>(self, value: T) -> &'static T {
        match self.0.scratch.get() {
            Some(scratch) => scratch.alloc(value),
            None => self.alloc(value),
        }
    }

    /// # Safety
    /// Nothing from [`Self::alloc_passing`] is used after `work` has ended.
    pub unsafe fn with_scratch<T>(self, work: impl FnOnce() -> T) -> T {
        let scratch = Bump::new();
        // SAFETY: by this function's contract.
        let outer = self.0.scratch.replace(Some(unsafe { &*std::ptr::from_ref(&scratch) }));
        let result = work();
        self.0.scratch.set(outer);
        result
    }

    /// Makes all that `work` allocates last, as a function that it expands must.
    pub fn without_scratch<T>(self, work: impl FnOnce() -> T) -> T {
        let outer = self.0.scratch.take();
        let result = work();
        self.0.scratch.set(outer);
        result
    }

    /// An arena fills downwards, so this comes just before the last thing that was put here.
    pub fn alloc_in_line<T>(self, value: T) -> &'static T {
        self.arenas_for(&value).nodes.alloc(value)
    }

    pub fn slice<T: Copy>(self, values: &[T]) -> &'static [T] {
        self.arenas_for(values).rest.alloc_slice_copy(values)
    }

    /// Keeps a value alive for as long as this code.
    pub fn keep(self, value: Value) -> Value {
        if !value.is_fixnum() && value.is_true() {
            self.0.constants.borrow_mut().push(value);
        }
        value
    }

    /// A symbol's cells, for a node to use without looking the symbol up.
    pub fn symbol(self, runtime: &Runtime, name: Sym) -> &'static Symbol {
        self.keep(name.into());
        // SAFETY: symbols are boxed and never move, and this one is now kept.
        unsafe { &*std::ptr::from_ref(&runtime.symbols[name]) }
    }

    pub fn is_prelude(self) -> bool {
        self.0.is_prelude
    }

    pub fn outlive_evaluation(self) {
        self.0.outlives_evaluation.set(true);
    }

    pub fn outlives_evaluation(self) -> bool {
        self.0.outlives_evaluation.get()
    }

    pub fn is(self, other: Unit) -> bool {
        std::ptr::eq(self.0, other.0)
    }

    pub fn lies_in(self, arenas: &Rc<Arenas>) -> bool {
        Rc::ptr_eq(&self.0.lasting, arenas)
    }

    /// The addresses that it shares with no other unit.
    pub fn own_memory(self) -> impl Iterator<Item = RangeInclusive<usize>> {
        let start = std::ptr::from_ref(self.0).addr();
        self.0.own.memory().chain([start..=start + size_of::<Contents>() - 1])
    }

    pub fn note_dead(self) {
        self.0.is_dead.set(true);
    }

    pub fn is_dead(self) -> bool {
        self.0.is_dead.get()
    }

    pub fn bytes(self) -> usize {
        let Contents { own, bytes_in_lasting, .. } = self.0;
        size_of::<Contents>()
            + own.nodes.allocated_bytes()
            + own.rest.allocated_bytes()
            + bytes_in_lasting.get()
    }

    pub fn mark(self, marker: &mut Marker) {
        marker.count(self.bytes());
        marker.mark_all(self.0.constants.borrow().iter().copied());
    }
}
