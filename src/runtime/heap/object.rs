//! The values that own Rust memory: big numbers, arrays, and whatever implements [`Payload`].

use std::any::{Any, TypeId};

use dashu_int::IBig;
use dashu_ratio::RBig;

use super::Array;
use crate::runtime::value::Tag;
use crate::runtime::{Error, Result, Value};

/// A Rust type that can live on the Lisp heap.
pub trait Payload: Any {
    /// The Lisp type, in capitals, such as `HASH-TABLE`.
    fn type_name(&self) -> &'static str;
    /// Visits every value that this one keeps alive.
    fn trace(&self, _visit: &mut dyn FnMut(Value)) {}
    /// Roughly how much memory it owns.
    fn bytes(&self) -> usize;
}

pub enum Object {
    Integer(IBig),
    Ratio(RBig),
    /// The real and the imaginary part.
    Complex([Value; 2]),
    Array(Array),
    Other(Foreign),
}

/// A payload and its type, which can thus be tested without a call.
pub struct Foreign(TypeId, Box<dyn Payload>);

impl Foreign {
    pub fn new<T: Payload>(payload: T) -> Foreign {
        Foreign(TypeId::of::<T>(), Box::new(payload))
    }

    pub fn payload(&self) -> &dyn Payload {
        &*self.1
    }
}

impl Object {
    /// The memory that it owns outside its cell.
    #[inline(always)]
    pub(super) fn bytes(&self) -> usize {
        match self {
            Object::Integer(n) => integer_bytes(n),
            Object::Ratio(ratio) => {
                integer_bytes(ratio.numerator()) + integer_bytes(ratio.denominator().as_ibig())
            }
            Object::Complex(_) => 0,
            Object::Array(array) => array.bytes(),
            Object::Other(foreign) => foreign.payload().bytes(),
        }
    }

    /// Whether it never changes, and has nothing to drop.
    #[inline(always)]
    pub(super) fn is_inert(&self) -> bool {
        !matches!(self, Object::Array(_) | Object::Other(_)) && self.bytes() == 0
    }
}

/// An integer of up to two words is held in the `IBig` itself.
#[inline(always)]
fn integer_bytes(n: &IBig) -> usize {
    let words = n.as_sign_words().1;
    if words.len() > 2 { size_of_val(words) } else { 0 }
}

/// One line of a processor's cache.
pub(super) const OBJECT_CELL: usize = 64;
const _: () = assert!(size_of::<Boxed>() <= OBJECT_CELL);

#[repr(C)]
pub(super) struct Boxed {
    /// Zero. An object may start with any bits, and so could be taken for poison.
    pub guard: u64,
    pub object: Object,
}

/// A reference borrows the value that it comes from, which must be rooted while Lisp runs.
impl Value {
    #[inline(always)]
    pub(super) fn boxed(&self, tag: Tag) -> Option<&Boxed> {
        // SAFETY: both tags that callers pass say that a live `Boxed` is there.
        self.address(tag).map(|address| unsafe {
            std::hint::assert_unchecked(address != 0);
            super::poison::check_in_debug(|| !super::poison::is_freed(address));
            &*(address as *const Boxed)
        })
    }

    #[inline(always)]
    pub fn as_array(&self) -> Option<&Array> {
        match &self.boxed(Tag::Array)?.object {
            Object::Array(array) => Some(array),
            // SAFETY: `Heap::object` gives this tag to arrays alone.
            _ => unsafe { std::hint::unreachable_unchecked() },
        }
    }

    /// The characters of a string, copied.
    pub fn as_text(self) -> Option<String> {
        let string = self.as_array().filter(|array| array.is_string())?;
        let mut text = String::new();
        string.write_text(0..string.length(), &mut text);
        Some(text)
    }

    #[inline]
    pub fn as_bignum(&self) -> Option<&IBig> {
        match &self.boxed(Tag::Object)?.object {
            Object::Integer(n) => Some(n),
            _ => None,
        }
    }

    #[inline]
    pub fn as_ratio(&self) -> Option<&RBig> {
        match &self.boxed(Tag::Object)?.object {
            Object::Ratio(ratio) => Some(ratio),
            _ => None,
        }
    }

    #[inline]
    pub fn as_complex(self) -> Option<[Value; 2]> {
        match self.boxed(Tag::Object)?.object {
            Object::Complex(parts) => Some(parts),
            _ => None,
        }
    }

    #[inline]
    pub fn as_payload(&self) -> Option<&dyn Payload> {
        match &self.boxed(Tag::Object)?.object {
            Object::Other(foreign) => Some(foreign.payload()),
            _ => None,
        }
    }

    /// Like [`Self::require`], for the methods that give a reference.
    #[inline(always)]
    pub fn require_ref<'v, T>(
        &'v self,
        cast: fn(&'v Value) -> Option<T>,
        expected: &'static str,
    ) -> Result<T> {
        cast(self).ok_or_else(|| Error::wrong_type(*self, expected))
    }

    #[inline]
    pub fn downcast<T: Payload>(&self) -> Option<&T> {
        let Object::Other(Foreign(kind, payload)) = &self.boxed(Tag::Object)?.object else {
            return None;
        };
        // SAFETY: `Foreign::new` has recorded the payload's own type.
        (*kind == TypeId::of::<T>()).then(|| unsafe { &*std::ptr::from_ref(&**payload).cast() })
    }
}
