//! An executable node: a function pointer, followed by the data that the function needs.
//!
//! Running a node is one indirect call. A node that ends by running another compiles to a jump,
//! so branches, statements and Lisp calls use no native stack of their own.

use std::ptr::NonNull;
use std::sync::atomic::{Ordering, compiler_fence};

use super::escape::Outcome;
use super::frame::Frame;
use super::{Machine, Mode};
use crate::expand::tree::Lambda;
use crate::runtime::unit::{CodeAddress, Unit};
use crate::runtime::{Record, Value};

pub trait Run: 'static {
    fn run(&self, frame: Frame, m: &mut Machine) -> Outcome;
}

type Code = fn(Node, Frame, &mut Machine) -> Outcome;

#[repr(C)]
struct Packed<T> {
    code: Code,
    data: T,
}

impl<T: Run> Packed<T> {
    fn new(data: T) -> Packed<T> {
        Packed { code: unpack::<T>, data }
    }

    fn parts(&'static self) -> (Node, &'static T) {
        (Node(NonNull::from(self).cast()), &self.data)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Node(NonNull<Code>);

fn unpack<T: Run>(node: Node, frame: Frame, m: &mut Machine) -> Outcome {
    // SAFETY: only `Packed::new` stores this function, and it does so in a `Packed<T>`.
    unsafe { node.0.cast::<Packed<T>>().as_ref() }.data.run(frame, m)
}

impl Node {
    #[inline(always)]
    pub fn run(self, frame: Frame, m: &mut Machine) -> Outcome {
        // SAFETY: a unit outlives every use of its nodes.
        unsafe { self.0.read()(self, frame, m) }
    }

    /// Runs this node, which often lies straight after `before`, the last field of another.
    ///
    /// A row of nodes would otherwise go no faster than one load from memory for each, since each
    /// holds the address of the next. With a branch, the processor goes on at the adjacent address
    /// and checks the load later.
    #[inline(always)]
    pub fn run_after<T>(self, before: &T, frame: Frame, m: &mut Machine) -> Outcome {
        let adjacent = std::ptr::from_ref(before).addr() + size_of::<T>();
        if self.0.as_ptr().expose_provenance() == opaque(adjacent) {
            keep_branch();
            let address = std::ptr::with_exposed_provenance_mut(adjacent);
            // SAFETY: this is the address of `self`.
            return Node(unsafe { NonNull::new_unchecked(address) }).run(frame, m);
        }
        self.run(frame, m)
    }

    pub(super) fn address(self) -> CodeAddress {
        CodeAddress(self.0.cast())
    }

    /// Every code address comes from [`Self::address`].
    #[inline(always)]
    pub(super) fn at(address: CodeAddress) -> Node {
        Node(address.0.cast())
    }

    /// The node's address dressed as a fixnum, so that a thunk can hold it.
    pub fn to_field(self) -> Value {
        Value::fixnum(self.0.as_ptr() as i64 >> 1)
    }

    #[inline(always)]
    pub fn of_thunk(thunk: Record) -> Node {
        debug_assert!(!thunk.flag());
        // SAFETY: until it is forced, a thunk's first field comes from `to_field`.
        Node(unsafe { NonNull::new_unchecked((thunk.fields()[0].get().bits() - 1) as *mut Code) })
    }
}

/// A function's address dressed as a fixnum: the first field of its closures.
pub fn closure_field(lambda: &'static Lambda) -> Value {
    Value::fixnum(std::ptr::from_ref(lambda) as i64 >> 1)
}

#[inline(always)]
pub fn lambda_of(closure: Record) -> &'static Lambda {
    // SAFETY: every closure has a first field, from `closure_field`, which keeps its unit.
    unsafe { &*((closure.fields().get_unchecked(0).get().bits() - 1) as *const Lambda) }
}

/// Runs `build`, and in the plain mode frees the lowered trees that it has made.
pub(super) fn building<T>(unit: Unit, mode: Mode, build: impl FnOnce() -> T) -> T {
    if mode != Mode::PLAIN {
        return build();
    }
    // SAFETY: no node refers to a tree. Only the other modes keep one, for their thunks, and what
    // lowering expands is made `without_scratch`.
    unsafe { unit.with_scratch(build) }
}

impl Unit {
    pub(super) fn node<T: Run>(self, data: T) -> Node {
        self.node_and_data(data).0
    }

    pub(super) fn node_and_data<T: Run>(self, data: T) -> (Node, &'static T) {
        self.alloc_in_line(Packed::new(data)).parts()
    }

    /// For a node that should not come between two that run one after the other.
    pub(super) fn node_aside<T: Run>(self, data: T) -> (Node, &'static T) {
        self.alloc(Packed::new(data)).parts()
    }
}

/// Stops the optimiser from merging a branch into a jump table or a conditional move, which would
/// make all that follows wait for the test.
#[inline(always)]
pub fn keep_branch() {
    compiler_fence(Ordering::SeqCst);
}

/// The same number, though the optimiser cannot tell.
#[inline(always)]
#[allow(unused_mut)]
fn opaque(mut number: usize) -> usize {
    // SAFETY: the assembly is a comment.
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    unsafe {
        std::arch::asm!("/* {} */", inout(reg) number, options(pure, nomem, nostack, preserves_flags));
    }
    number
}
