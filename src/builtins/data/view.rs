//! One view of lists and vectors, for the functions that take either.

use std::ops::Range;

use super::lists;
use crate::eval::{Machine, Root, Scope};
use crate::runtime::list::ListBuilder;
use crate::runtime::{Array, Element, Error, Kind, Result, Runtime, Value};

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
        match (start, end) {
            (None, None) => Ok(0..self.length()?),
            _ => self.bounded_range(start, end),
        }
    }

    fn bounded_range(self, start: Option<Value>, end: Option<Value>) -> Result<Range<usize>> {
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

    /// Gives `visit` the elements in `range`, or as many of them as there are.
    #[inline(always)]
    fn each(
        self,
        rt: &mut Runtime,
        range: Range<usize>,
        mut visit: impl FnMut(&mut Runtime, Value),
    ) -> Result<()> {
        rt.reserve(range.len(), size_of::<[Value; 2]>())?;
        match self {
            Sequence::List(list) => {
                let mut rest = lists::nthcdr(rt, range.start, list)?;
                for _ in range {
                    let Some(cons) = rest.to_list()? else { break };
                    visit(rt, cons.car());
                    rest = cons.cdr();
                }
            }
            Sequence::Vector(vector) => {
                for index in range {
                    let Some(element) = vector.get(rt, index) else { break };
                    visit(rt, element);
                }
            }
        }
        Ok(())
    }

    pub fn read(self, rt: &mut Runtime, range: Range<usize>) -> Result<Vec<Value>> {
        rt.reserve(range.len(), size_of::<Value>())?;
        let mut items = Vec::with_capacity(range.len());
        self.each(rt, range, |_, element| items.push(element))?;
        Ok(items)
    }

    pub fn to_vec(self, rt: &mut Runtime) -> Result<Vec<Value>> {
        self.read(rt, 0..self.length()?)
    }

    pub fn add_to(
        self,
        rt: &mut Runtime,
        range: Range<usize>,
        list: &mut ListBuilder,
    ) -> Result<()> {
        self.each(rt, range, |rt, element| list.push(rt, element))
    }

    pub fn to_list(self, rt: &mut Runtime, range: Range<usize>) -> Result<Value> {
        let mut list = ListBuilder::default();
        self.add_to(rt, range, &mut list).map(|()| list.finish(Value::NIL))
    }

    /// A new sequence of the same kind, with the elements in a checked range.
    #[inline]
    pub fn copy(self, rt: &mut Runtime, range: Range<usize>) -> Result<Value> {
        let Sequence::Vector(vector) = self else { return self.to_list(rt, range) };
        rt.reserve(vector.bytes_for(range.len()), 1)?;
        Ok(rt.array(vector.part(range)))
    }

    /// Stores `items` from position `start` on, as far as there is room.
    pub fn write(self, rt: &mut Runtime, start: usize, items: &[Value]) -> Result<()> {
        match self {
            Sequence::List(list) => (list.conses().skip(start).zip(items))
                .try_for_each(|(cons, &item)| cons.map(|cons| cons.set_car(item))),
            Sequence::Vector(vector) => (start..vector.size())
                .zip(items)
                .try_for_each(|(index, &item)| vector.set(rt, index, item)),
        }
    }

    /// A cursor on the positions in `range` that the sequence has. A list may be circular.
    #[inline(always)]
    pub fn cursor<'m: 'a>(self, m: &mut Scope<'m>, range: Range<usize>) -> Result<Cursor<'a>> {
        Ok(match self {
            Sequence::List(list) => {
                let rest = lists::nthcdr(m, range.start, list)?;
                Cursor::List(m.root(rest), range.len())
            }
            Sequence::Vector(vector) => {
                Cursor::Vector(vector, range.start..range.end.min(vector.length()))
            }
        })
    }
}

/// Walks a sequence while Lisp runs, and perhaps changes it.
pub enum Cursor<'a> {
    /// The rest of the list, and how many more elements are wanted.
    List(Root<'a>, usize),
    Vector(&'a Array, Range<usize>),
}

impl Cursor<'_> {
    #[inline(always)]
    pub fn next(&mut self, m: &mut Machine) -> Result<Option<Value>> {
        match self {
            Cursor::List(_, 0) => Ok(None),
            Cursor::List(rest, wanted) => {
                let Some(cons) = rest.get(m).to_list()? else { return Ok(None) };
                rest.set(m, cons.cdr());
                *wanted -= 1;
                Ok(Some(cons.car()))
            }
            Cursor::Vector(vector, indices) => Ok(indices.next().and_then(|i| vector.get(m, i))),
        }
    }
}

pub fn new_list(rt: &mut Runtime, items: &[Value]) -> Result<Value> {
    rt.reserve(items.len(), size_of::<[Value; 2]>())?;
    Ok(rt.list(items))
}

pub fn new_vector(rt: &mut Runtime, element: Element, items: Vec<Value>) -> Result<Value> {
    rt.reserve(items.len(), size_of::<Value>())?;
    check_elements(element, &items)?;
    Ok(rt.array(Array::vector(element, items)))
}

/// A rooted vector of `items`, which the functions that a builtin calls cannot reach.
pub fn private_vector(m: &mut Scope, items: Vec<Value>) -> Result<Value> {
    let vector = new_vector(m, Element::Any, items)?;
    m.root(vector);
    Ok(vector)
}

pub fn check_elements(element: Element, items: &[Value]) -> Result<()> {
    items.iter().try_for_each(|&item| element.check(item))
}

/// The error for a position that is not below `limit`.
#[cold]
pub fn out_of_range(position: Value, limit: usize, message: String, about: &[Value]) -> Error {
    Error::about(Kind::Index { datum: position, limit }, message, about)
}

#[cold]
fn bad_bounds(start: usize, end: usize, length: usize) -> Error {
    let (position, most) = if end > length { (end, length) } else { (start, end) };
    let message = format!("the bounds {start} and {end} do not fit a sequence of length {length}");
    out_of_range(position.into(), most + 1, message, &[])
}

#[cold]
pub fn bad_index(index: Value, object: Value, length: usize) -> Error {
    let message = format!(
        "the index {{}} is out of bounds for {{}}: it must be at least 0 and below {length}"
    );
    out_of_range(index, length, message, &[index, object])
}
