//! The values that own Rust memory: big numbers, arrays, and whatever implements [`Payload`].

use std::any::Any;
use std::cell::{Cell, RefCell, UnsafeCell};
use std::ops::Range;

use dashu_int::IBig;
use dashu_ratio::RBig;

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
    Array(Array),
    Other(Box<dyn Payload>),
}

impl Object {
    #[inline]
    pub(super) fn bytes(&self) -> usize {
        let integer_bytes = |n: &IBig| size_of_val(n.as_sign_words().1);
        size_of::<Boxed>()
            + match self {
                Object::Integer(n) => integer_bytes(n),
                Object::Ratio(ratio) => {
                    integer_bytes(ratio.numerator()) + size_of_val(ratio.denominator().as_words())
                }
                Object::Array(array) => array.size() * size_of::<Value>(),
                Object::Other(payload) => payload.bytes(),
            }
    }
}

/// One line of a processor's cache.
const _: () = assert!(size_of::<Boxed>() <= 64);

#[repr(align(16))]
pub(super) struct Boxed {
    pub object: Object,
    pub mark: Cell<Mark>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mark {
    Unmarked,
    Marked,
    /// Kept for a while under stress.
    Freed,
}

impl Boxed {
    pub fn new(object: Object) -> Boxed {
        Boxed { object, mark: Cell::new(Mark::Unmarked) }
    }
}

/// What an array may hold.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Element {
    Any,
    Character,
    Bit,
}

impl Element {
    #[inline(always)]
    pub fn admits(self, value: Value) -> bool {
        match self {
            Element::Any => true,
            Element::Character => value.as_character().is_some(),
            Element::Bit => value == Value::fixnum(0) || value == Value::fixnum(1),
        }
    }
}

/// An array of any rank, in row-major order. A string is a vector of characters.
pub struct Array {
    /// No reference into this leaves a method, so it may be changed through `&self`.
    items: UnsafeCell<Box<[Value]>>,
    /// Empty for a vector, whose one dimension is its size, and for rank 0.
    dimensions: RefCell<Box<[usize]>>,
    /// The second dimension of a matrix, and 0 for any other rank.
    columns: Cell<u32>,
    pub fill_pointer: Cell<Option<u32>>,
    pub element: Element,
    pub adjustable: bool,
    rank: u8,
}

impl Array {
    #[inline]
    pub fn vector(element: Element, items: Vec<Value>) -> Array {
        Array {
            items: UnsafeCell::new(items.into()),
            dimensions: RefCell::default(),
            columns: Cell::new(0),
            fill_pointer: Cell::new(None),
            element,
            adjustable: false,
            rank: 1,
        }
    }

    /// `items` has as many values as the product of `dimensions`, of which there are under 256.
    pub fn new(element: Element, dimensions: &[usize], items: Vec<Value>) -> Array {
        let array = Array { rank: dimensions.len() as u8, ..Array::vector(element, Vec::new()) };
        array.reshape(dimensions, items);
        array
    }

    /// A new vector of the elements in a range that has been checked.
    #[inline]
    pub fn part(&self, range: Range<usize>) -> Array {
        Array::vector(self.element, self.items()[range].to_vec())
    }

    /// Gives the array new contents, of the same rank.
    pub fn reshape(&self, dimensions: &[usize], items: Vec<Value>) {
        if self.rank > 1 {
            self.dimensions.replace(dimensions.into());
        }
        if let &[_, columns] = dimensions {
            self.columns.set(columns.try_into().unwrap_or(0));
        }
        // SAFETY: no reference into the items is live.
        unsafe { *self.items.get() = items.into() };
    }

    #[inline(always)]
    fn items(&self) -> &[Value] {
        // SAFETY: callers drop the reference before anything can change the array.
        unsafe { &*self.items.get() }
    }

    #[inline(always)]
    pub fn rank(&self) -> usize {
        usize::from(self.rank)
    }

    #[inline(always)]
    pub fn dimension(&self, axis: usize) -> Option<usize> {
        if self.rank == 1 && axis == 0 {
            return Some(self.size());
        }
        self.dimensions.try_borrow().ok()?.get(axis).copied()
    }

    /// The row-major index of a cell of a matrix, which may still be past the last row.
    #[inline(always)]
    pub fn cell(&self, row: usize, column: usize) -> Option<usize> {
        let columns = self.columns.get() as usize;
        (column < columns && row <= u32::MAX as usize).then(|| row * columns + column)
    }

    pub fn dimensions(&self) -> Vec<usize> {
        (0..self.rank()).filter_map(|axis| self.dimension(axis)).collect()
    }

    /// The number of elements, whatever the fill pointer says.
    #[inline(always)]
    pub fn size(&self) -> usize {
        self.items().len()
    }

    /// The number of elements before the fill pointer.
    pub fn length(&self) -> usize {
        self.fill_pointer.get().map_or(self.size(), |fill| self.size().min(fill as usize))
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> Option<Value> {
        self.items().get(index).copied()
    }

    /// Fails if the index is too large or the array may not hold the value.
    #[inline(always)]
    pub fn set(&self, index: usize, value: Value) -> Option<()> {
        // SAFETY: no other reference into the items is live.
        let items = unsafe { &mut *self.items.get() };
        let item = items.get_mut(index)?;
        self.element.admits(value).then(|| *item = value)
    }

    /// The elements before the fill pointer.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Value> + '_ {
        (0..self.length()).filter_map(|index| self.get(index))
    }

    /// Whether the elements before the fill pointers are `eq`, one by one.
    pub fn has_same_elements(&self, other: &Array) -> bool {
        self.items()[..self.length()] == other.items()[..other.length()]
    }

    pub fn is_string(&self) -> bool {
        self.element == Element::Character && self.rank == 1
    }
}

/// A reference borrows the value that it comes from, which must be rooted while Lisp runs.
impl Value {
    #[inline(always)]
    pub(super) fn boxed(&self, tag: Tag) -> Option<&Boxed> {
        // SAFETY: both tags that callers pass say that a live `Boxed` is there.
        self.address(tag).map(|address| unsafe {
            std::hint::assert_unchecked(address != 0);
            let boxed = &*(address as *const Boxed);
            super::poison::check_in_debug(|| boxed.mark.get() != Mark::Freed);
            boxed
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
        Some(string.iter().filter_map(Value::as_character).collect())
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

    pub fn as_payload(&self) -> Option<&dyn Payload> {
        match &self.boxed(Tag::Object)?.object {
            Object::Other(payload) => Some(payload.as_ref()),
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

    pub fn downcast<T: Payload>(&self) -> Option<&T> {
        (self.as_payload()? as &dyn Any).downcast_ref()
    }
}
