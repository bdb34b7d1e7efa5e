//! Arrays of any rank, in row-major order. A string is a vector of characters.
//!
//! Elements take their natural size, and the storage widens when something else is stored.

mod access;
mod element;
mod items;
mod packing;
mod ranges;
mod text;

use std::cell::{Cell, UnsafeCell};
use std::ops::Range;

pub use element::Element;
use items::Items;
use packing::Packing;

use crate::runtime::{Error, Kind, Result, Runtime, Value};

const NO_FILL_POINTER: u32 = u32::MAX;

pub struct Array {
    /// No reference into this leaves the module, so it may be changed through `&self`.
    items: UnsafeCell<Items>,
    size: Cell<usize>,
    /// For a rank above 1.
    dimensions: Option<Box<Dimensions>>,
    /// The fill pointer of a vector, or the second dimension of a matrix.
    extent: Cell<u32>,
    pub element: Element,
    /// True too if it was made displaced or with a fill pointer, so this means "not simple".
    pub adjustable: bool,
    rank: u8,
}

struct Dimensions(Box<[Cell<usize>]>);

impl Array {
    pub const MOST_FILL: usize = NO_FILL_POINTER as usize - 1;

    #[inline(always)]
    fn of(element: Element, size: usize, items: Items) -> Array {
        Array {
            items: UnsafeCell::new(items),
            size: Cell::new(size),
            dimensions: None,
            extent: Cell::new(NO_FILL_POINTER),
            element,
            adjustable: false,
            rank: 1,
        }
    }

    #[inline]
    pub fn vector(element: Element, values: Vec<Value>) -> Array {
        Array::of(element, values.len(), Items::of(element, values))
    }

    pub fn new(element: Element, dimensions: &[usize], values: Vec<Value>) -> Array {
        Array::vector(element, values).shaped(dimensions)
    }

    /// A vector of the zeros of its element type.
    #[inline]
    pub fn blank(element: Element, size: usize) -> Array {
        Array::of(element, size, Items::blank(element.packing(), size))
    }

    pub fn repeating(element: Element, size: usize, value: Value) -> Array {
        let packed = element.packing_for(&[value]).and_then(|packing| {
            packing.encode(value).map(|field| Items::repeating(packing, field, size))
        });
        Array::of(element, size, packed.unwrap_or_else(|| Items::Values(vec![value; size].into())))
    }

    /// A vector of elements of the array `target`.
    pub fn displaced(element: Element, size: usize, target: Value, offset: usize) -> Array {
        Array { adjustable: true, ..Array::of(element, size, Items::Displaced(target, offset)) }
    }

    /// The same elements under other dimensions: under 256, whose product is the size.
    #[inline]
    pub fn shaped(mut self, dimensions: &[usize]) -> Array {
        self.rank = dimensions.len() as u8;
        if self.rank > 1 {
            let cells = dimensions.iter().copied().map(Cell::new).collect();
            self.dimensions = Some(Box::new(Dimensions(cells)));
        }
        if let &[_, columns] = dimensions {
            self.extent.set(columns.try_into().unwrap_or(0));
        }
        self
    }

    /// Takes the contents, dimensions and fill pointer of an array of the same rank.
    pub fn take_over(&self, other: Array) {
        for (axis, size) in self.axes().iter().zip(other.axes()) {
            axis.set(size.get());
        }
        self.size.set(other.size());
        self.extent.set(other.extent.get());
        self.change(|items| *items = other.items.into_inner());
    }

    #[inline(always)]
    fn items(&self) -> &Items {
        // SAFETY: callers drop the reference before they change the array.
        unsafe { &*self.items.get() }
    }

    #[inline(always)]
    fn change<T>(&self, work: impl FnOnce(&mut Items) -> T) -> T {
        // SAFETY: no other reference into the items is live, and `work` makes none.
        work(unsafe { &mut *self.items.get() })
    }

    #[inline]
    pub fn references(&self) -> &[Value] {
        self.items().references()
    }

    /// The memory that it owns.
    #[inline]
    pub fn bytes(&self) -> usize {
        self.items().bytes()
    }

    #[inline(always)]
    pub fn rank(&self) -> usize {
        usize::from(self.rank)
    }

    #[inline(always)]
    fn axes(&self) -> &[Cell<usize>] {
        self.dimensions.as_ref().map_or(&[], |dimensions| &dimensions.0)
    }

    #[inline(always)]
    pub fn dimension(&self, axis: usize) -> Option<usize> {
        if self.rank == 1 && axis == 0 {
            return Some(self.size());
        }
        self.axes().get(axis).map(Cell::get)
    }

    pub fn dimensions(&self) -> Vec<usize> {
        (0..self.rank()).filter_map(|axis| self.dimension(axis)).collect()
    }

    pub fn has_dimensions_of(&self, other: &Array) -> bool {
        self.rank == other.rank && self.size() == other.size() && self.axes() == other.axes()
    }

    /// The row-major index of a cell of a matrix, which may still be past the last row.
    #[inline(always)]
    pub fn cell(&self, row: usize, column: usize) -> Option<usize> {
        let columns = self.extent.get() as usize;
        (self.rank == 2 && column < columns && row <= u32::MAX as usize)
            .then(|| row * columns + column)
    }

    /// The row-major index of a cell of an array of rank 3.
    #[inline(always)]
    pub fn cell_of_three(&self, [i, j, k]: [usize; 3]) -> Option<usize> {
        let [planes, rows, columns] = self.axes() else { return None };
        (i < planes.get() && j < rows.get() && k < columns.get())
            .then(|| (i * rows.get() + j) * columns.get() + k)
    }

    /// The number of elements, whatever the fill pointer says.
    #[inline(always)]
    pub fn size(&self) -> usize {
        self.size.get()
    }

    /// The number of elements before the fill pointer.
    #[inline(always)]
    pub fn length(&self) -> usize {
        self.fill_pointer().unwrap_or(self.size())
    }

    #[inline(always)]
    pub fn fill_pointer(&self) -> Option<usize> {
        (self.rank == 1 && self.extent.get() != NO_FILL_POINTER).then(|| self.extent.get() as usize)
    }

    /// Fails unless this is a vector that has the position.
    #[inline(always)]
    pub fn set_fill_pointer(&self, position: usize) -> Option<()> {
        (self.rank == 1 && position <= self.size().min(Array::MOST_FILL))
            .then(|| self.extent.set(position as u32))
    }

    #[inline(always)]
    pub fn is_string(&self) -> bool {
        self.element.is_character() && self.rank == 1
    }

    pub fn displacement(&self) -> Option<(Value, usize)> {
        match *self.items() {
            Items::Displaced(target, offset) => Some((target, offset)),
            _ => None,
        }
    }

    /// The array that really has a range of elements, and as much of the range as it has: the
    /// target of a displaced array may have shrunk.
    #[inline(always)]
    fn locate(&self, mut range: Range<usize>) -> (&Array, Range<usize>) {
        let mut array = self;
        loop {
            range.end = range.end.min(array.size());
            range.start = range.start.min(range.end);
            let Items::Displaced(target, offset) = array.items() else { return (array, range) };
            std::hint::cold_path();
            array = target.as_array().expect("an array is displaced to an array");
            range = range.start + offset..range.end + offset;
        }
    }

    #[inline(always)]
    fn locate_one(&self, index: usize) -> Option<(&Array, usize)> {
        let (array, mut range) = self.locate(index..index.saturating_add(1));
        Some((array, range.next()?))
    }

    /// The error for an element that an array had, or that its displacement promises.
    #[cold]
    pub fn shrunk() -> Error {
        Error::new(
            Kind::Simple,
            "the element is gone: an array has been adjusted to a smaller size",
        )
    }

    /// Widens the storage, unless it can hold `value` as it is.
    fn make_room_for(&self, runtime: &mut Runtime, value: Value) -> Result<()> {
        if self.items().packing().is_none_or(|packing| packing.encode(value).is_some()) {
            return Ok(());
        }
        self.element.check(value)?;
        let packing = self.element.wider_packing();
        let boxes = if self.element == Element::Double { size_of::<[Value; 2]>() } else { 0 };
        runtime.grow(self.size(), packing.map_or(64, Packing::width) / 8 + boxes)?;
        let wide = Array::of(self.element, self.size(), Items::blank(packing, self.size()));
        wide.copy_from(runtime, 0, self, 0..self.size())?;
        self.change(|items| *items = wide.items.into_inner());
        Ok(())
    }
}
