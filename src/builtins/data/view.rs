//! One view of lists and vectors, for the functions that take either.

use std::ops::Range;

use super::lists;
use crate::eval::{Machine, Scope};
use crate::runtime::{Array, Element, Error, Kind, Result, Value};

/// The expected type of a bad index. The message gives the true bound.
pub const INDEX_TYPE: &str = "(integer 0 *)";

#[derive(Clone, Copy)]
pub enum Sequence<'a> {
    List(Value),
    Vector(&'a Array),
}

impl<'a> Sequence<'a> {
    #[inline]
    pub fn of(value: &'a Value) -> Result<Self> {
        match value.as_array() {
            Some(array) if array.rank() == 1 => Ok(Sequence::Vector(array)),
            _ if value.is_list() => Ok(Sequence::List(*value)),
            _ => Err(Error::wrong_type(*value, "sequence")),
        }
    }

    #[inline]
    pub fn length(self) -> Result<usize> {
        match self {
            Sequence::List(list) => lists::length(list),
            Sequence::Vector(vector) => Ok(vector.length()),
        }
    }

    /// The checked positions that a `:start` and an `:end` argument stand for.
    #[inline(always)]
    pub fn range(self, start: Option<Value>, end: Option<Value>) -> Result<Range<usize>> {
        let start = start.map_or(Ok(0), Value::to_index)?;
        let end = end.filter(|end| end.is_true()).map(Value::to_index).transpose()?;
        let length = match (self, end) {
            // The rest of a list is not walked: it may be long.
            (Sequence::List(list), Some(end)) if start <= end => {
                list.conses().take(end).try_fold(0, |count, cons| cons.map(|_| count + 1))?
            }
            _ => self.length()?,
        };
        let end = end.unwrap_or(length);
        if start <= end && end <= length {
            Ok(start..end)
        } else {
            Err(bad_bounds(start, end, length))
        }
    }

    /// Appends the elements in `range`, or as many of them as there are, to `items`.
    pub fn read_into(self, range: Range<usize>, items: &mut Vec<Value>) -> Result<()> {
        items.reserve(range.len());
        match self {
            Sequence::List(list) => {
                for element in list.elements().take(range.end).skip(range.start) {
                    items.push(element?);
                }
            }
            Sequence::Vector(vector) => items.extend(range.map_while(|index| vector.get(index))),
        }
        Ok(())
    }

    pub fn read(self, range: Range<usize>) -> Result<Vec<Value>> {
        let mut items = Vec::new();
        self.read_into(range, &mut items)?;
        Ok(items)
    }

    pub fn to_vec(self) -> Result<Vec<Value>> {
        self.read(0..self.length()?)
    }

    /// Stores `items` from position `start` on, as far as there is room.
    pub fn write(self, start: usize, items: impl IntoIterator<Item = Value>) -> Result<()> {
        match self {
            Sequence::List(list) => list
                .conses()
                .skip(start)
                .zip(items)
                .try_for_each(|(cons, item)| cons.map(|cons| cons.set_car(item))),
            Sequence::Vector(vector) => (start..vector.size())
                .zip(items)
                .try_for_each(|(index, item)| store(vector, index, item)),
        }
    }

    /// A new sequence of the same kind as this one.
    pub fn similar(self, m: &mut Machine, items: Vec<Value>) -> Result<Value> {
        match self {
            Sequence::List(_) => new_list(m, &items),
            Sequence::Vector(vector) => new_vector(m, vector.element, items),
        }
    }
}

pub fn new_list(m: &mut Machine, items: &[Value]) -> Result<Value> {
    m.reserve(items.len(), size_of::<[Value; 2]>())?;
    Ok(m.list(items))
}

pub fn new_vector(m: &mut Machine, element: Element, items: Vec<Value>) -> Result<Value> {
    m.reserve(items.len(), size_of::<Value>())?;
    check_elements(element, &items)?;
    Ok(m.array(Array::vector(element, items)))
}

/// A rooted vector of `items`, which the functions that a builtin calls cannot reach.
pub fn private_vector(m: &mut Scope, items: Vec<Value>) -> Result<Value> {
    let vector = new_vector(m, Element::Any, items)?;
    m.root(vector);
    Ok(vector)
}

pub fn check_elements(element: Element, items: &[Value]) -> Result<()> {
    match items.iter().find(|&&item| !element.admits(item)) {
        Some(&item) => Err(refusal(element, item)),
        None => Ok(()),
    }
}

/// Stores at an index that is known to be in the array.
#[inline]
pub fn store(array: &Array, index: usize, item: Value) -> Result<()> {
    array.set(index, item).ok_or_else(|| refusal(array.element, item))
}

fn refusal(element: Element, item: Value) -> Error {
    Error::wrong_type(item, if element == Element::Bit { "bit" } else { "character" })
}

#[cold]
fn bad_bounds(start: usize, end: usize, length: usize) -> Error {
    let kind =
        Kind::Type { datum: if end > length { end } else { start }.into(), expected: INDEX_TYPE };
    Error::new(
        kind,
        format!("the bounds {start} and {end} do not fit a sequence of length {length}"),
    )
}

#[cold]
pub fn bad_index(index: Value, object: Value, length: usize) -> Error {
    let kind = Kind::Index { datum: index, limit: length };
    Error::about(
        kind,
        format!(
            "the index {{}} is out of bounds for {{}}: it must be at least 0 and below {length}"
        ),
        &[index, object],
    )
}
