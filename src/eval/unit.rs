//! The memory of code. All that is made from one top-level form lives in one arena.
//!
//! References into it are `'static` for convenience. They stay valid because a unit is dropped
//! when its form has run only if it made no function or thunk; any other lasts as long as the
//! machine, outside which no such reference is ever seen.

use std::cell::{Cell, RefCell};

use bumpalo::Bump;

use super::nodes::link::Links;
use crate::expand::tree::Lambda;
use crate::runtime::heap::Marker;
use crate::runtime::{Record, Runtime, Sym, Symbol, Value};

#[derive(Default)]
pub struct Contents {
    arena: Bump,
    constants: RefCell<Vec<Value>>,
    /// The linked calls of a unit that may still be dropped.
    links: Links,
    is_prelude: bool,
    outlives_evaluation: Cell<bool>,
}

#[derive(Clone, Copy)]
pub struct Unit(&'static Contents);

pub struct OwnedUnit(pub Unit);

impl OwnedUnit {
    pub fn new(is_prelude: bool) -> OwnedUnit {
        OwnedUnit(Unit(Box::leak(Box::new(Contents { is_prelude, ..Default::default() }))))
    }
}

impl Drop for OwnedUnit {
    fn drop(&mut self) {
        // SAFETY: it was leaked from a box, and the module's rule says that it is out of use.
        drop(unsafe { Box::from_raw(std::ptr::from_ref(self.0.0).cast_mut()) });
    }
}

impl Unit {
    pub fn alloc<T>(self, value: T) -> &'static T {
        const { assert!(!std::mem::needs_drop::<T>(), "the arena drops nothing") };
        self.0.arena.alloc(value)
    }

    pub fn slice<T: Copy>(self, values: &[T]) -> &'static [T] {
        self.0.arena.alloc_slice_copy(values)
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

    pub(super) fn links(self) -> &'static Links {
        &self.0.links
    }

    pub fn bytes(self) -> usize {
        size_of::<Contents>() + self.0.arena.allocated_bytes()
    }

    pub fn mark(self, marker: &mut Marker) {
        marker.count(self.bytes());
        marker.mark_all(self.0.constants.borrow().iter().copied());
    }
}

/// A function's address dressed as a fixnum: the first field of its closures.
pub fn closure_field(lambda: &'static Lambda) -> Value {
    Value::fixnum(std::ptr::from_ref(lambda) as i64 >> 1)
}

#[inline(always)]
pub fn lambda_of(closure: Record) -> &'static Lambda {
    // SAFETY: every closure has a first field, from `closure_field`, whose unit is never dropped.
    unsafe { &*((closure.fields().get_unchecked(0).get().bits() - 1) as *const Lambda) }
}
