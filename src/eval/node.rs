//! An executable node: a function pointer, followed by the data that the function needs.
//!
//! Running a node is one indirect call. A node that ends by running another compiles to a jump,
//! so branches, statements and Lisp calls use no native stack of their own.

use std::ptr::NonNull;

use super::Machine;
use super::frame::Frame;
use super::signal::Outcome;
use super::unit::Unit;
use crate::runtime::Value;

pub trait Run: 'static {
    fn run(&self, frame: Frame, m: &mut Machine) -> Outcome;
}

type Code = fn(Node, Frame, &mut Machine) -> Outcome;

#[repr(C)]
struct Packed<T> {
    code: Code,
    data: T,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Node(NonNull<Code>);

fn unpack<T: Run>(node: Node, frame: Frame, m: &mut Machine) -> Outcome {
    // SAFETY: only `Unit::node_and_data` stores this function, and it does so in a `Packed<T>`.
    unsafe { node.0.cast::<Packed<T>>().as_ref() }.data.run(frame, m)
}

impl Node {
    #[inline(always)]
    pub fn run(self, frame: Frame, m: &mut Machine) -> Outcome {
        // SAFETY: a unit outlives every use of its nodes.
        unsafe { self.0.read()(self, frame, m) }
    }

    /// The node's address dressed as a fixnum, so that a thunk can hold it.
    pub fn to_field(self) -> Value {
        Value::fixnum(self.0.as_ptr() as i64 >> 1)
    }

    #[inline(always)]
    pub fn of_thunk(thunk: crate::runtime::Record) -> Node {
        debug_assert!(!thunk.flag());
        // SAFETY: until it is forced, a thunk's first field comes from `to_field`.
        Node(unsafe { NonNull::new_unchecked((thunk.fields()[0].get().bits() - 1) as *mut Code) })
    }
}

impl Unit {
    pub(super) fn node<T: Run>(self, data: T) -> Node {
        self.node_and_data(data).0
    }

    pub(super) fn node_and_data<T: Run>(self, data: T) -> (Node, &'static T) {
        let packed = self.alloc(Packed { code: unpack::<T>, data });
        (Node(NonNull::from(packed).cast()), &packed.data)
    }
}
