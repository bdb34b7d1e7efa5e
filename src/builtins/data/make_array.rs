//! Making arrays, and changing their shape.

use super::arrays::{set_fill_pointer, to_array};
use super::specifiers::{element_specifier, upgrade};
use super::view::Sequence::{self, List, Vector};
use crate::eval::{Machine, builtins};
use crate::reader::RANK_LIMIT;
use crate::runtime::{Array, Element, Error, Kind, Result, Runtime, Sym, Value};

builtins! {
    /// A new array; takes :element-type, :initial-element, :initial-contents, :adjustable,
    /// :fill-pointer, :displaced-to and :displaced-index-offset.
    Reads "MAKE-ARRAY" (m, dimensions ..options) => {
        let options = Options::new(m, options, Element::Any)?;
        with_dimensions(dimensions, |dimensions| options.make(m, dimensions)).map(|new| m.array(new))
    };
    /// ARRAY with new DIMENSIONS, keeping the elements that fit; takes the keywords of MAKE-ARRAY.
    Writes "ADJUST-ARRAY" (m, array, dimensions ..options) =>
        with_dimensions(dimensions, |dimensions| adjust(m, array, dimensions, options));
    /// A new string of SIZE characters; takes :initial-element and :element-type.
    Reads "MAKE-STRING" (m, size ..options) => make_string(m, size, options);
    /// The element type of an array that is made for elements of TYPESPEC.
    Reads "UPGRADED-ARRAY-ELEMENT-TYPE" (m, typespec [environment]) => {
        let _ = environment;
        upgrade(m, typespec).map(|element| element_specifier(m, element))
    };
}

fn refusal<T>(message: &str) -> Result<T> {
    Err(Error::new(Kind::Simple, message))
}

/// A vector whose elements are `initial`, or else the zero of their type.
#[inline]
pub fn filled_vector(
    rt: &Runtime,
    element: Element,
    size: usize,
    initial: Option<Value>,
) -> Result<Array> {
    rt.reserve(element.bytes(size, initial), 1)?;
    let Some(initial) = initial else { return Ok(Array::blank(element, size)) };
    element.check(initial).map(|()| Array::repeating(element, size, initial))
}

fn make_string(m: &mut Machine, size: Value, options: &[Value]) -> Result<Value> {
    let [initial, element] = m.keywords(options, [Sym::K_INITIAL_ELEMENT, Sym::K_ELEMENT_TYPE])?;
    let element = element.map(|specifier| upgrade(m, specifier)).transpose()?;
    let element = element.filter(|element| element.is_character()).unwrap_or(Element::Character);
    filled_vector(m, element, size.to_index()?, initial).map(|string| m.array(string))
}

struct Options {
    element: Element,
    initial: Option<Value>,
    contents: Option<Value>,
    adjustable: bool,
    fill_pointer: Option<Value>,
    target: Option<Value>,
    offset: Option<Value>,
}

impl Options {
    #[inline(always)]
    fn new(m: &mut Machine, options: &[Value], usual: Element) -> Result<Options> {
        let names = [
            Sym::K_INITIAL_ELEMENT,
            Sym::K_ELEMENT_TYPE,
            Sym::K_INITIAL_CONTENTS,
            Sym::K_ADJUSTABLE,
            Sym::K_FILL_POINTER,
            Sym::K_DISPLACED_TO,
            Sym::K_DISPLACED_INDEX_OFFSET,
        ];
        let [initial, element, contents, adjustable, fill_pointer, target, offset] =
            m.keywords(options, names)?;
        Ok(Options {
            element: element.map_or(Ok(usual), |specifier| upgrade(m, specifier))?,
            initial,
            contents,
            adjustable: adjustable.is_some_and(Value::is_true),
            fill_pointer: fill_pointer.filter(|position| position.is_true()),
            target: target.filter(|target| target.is_true()),
            offset,
        })
    }

    fn make(&self, rt: &mut Runtime, dimensions: &[usize]) -> Result<Array> {
        let size = dimensions.iter().product();
        let vector = match (self.initial, self.contents, self.target) {
            (initial, None, None) => filled_vector(rt, self.element, size, initial)?,
            (None, Some(contents), None) => {
                let vector = filled_vector(rt, self.element, size, None)?;
                store_contents(rt, &vector, 0, contents, dimensions)?;
                vector
            }
            (None, None, Some(target)) => self.displaced(size, target)?,
            _ => refusal(
                "only one of :INITIAL-ELEMENT, :INITIAL-CONTENTS and :DISPLACED-TO can be given",
            )?,
        };
        let mut array = vector.shaped(dimensions);
        array.adjustable |= self.adjustable || self.fill_pointer.is_some();
        if let Some(position) = self.fill_pointer {
            if array.rank() != 1 {
                return refusal("only a vector can have a fill pointer");
            }
            set_fill_pointer(&array, if position == Value::T { size.into() } else { position })?;
        }
        Ok(array)
    }

    fn displaced(&self, size: usize, target: Value) -> Result<Array> {
        let (array, offset) = (to_array(&target)?, self.offset.map_or(Ok(0), Value::to_index)?);
        let problem = if array.element != self.element {
            "has another element type".to_owned()
        } else if size.saturating_add(offset) > array.size() {
            format!("does not have {size} elements from index {offset} on")
        } else {
            return Ok(Array::displaced(self.element, size, target, offset));
        };
        let message = format!("the array cannot be displaced to {{}}, which {problem}");
        Err(Error::about(Kind::Simple, message, &[target]))
    }
}

#[inline(always)]
fn with_dimensions<T>(designator: Value, work: impl FnOnce(&[usize]) -> Result<T>) -> Result<T> {
    let (one, several);
    work(if designator.is_list() {
        several = parse_dimensions(designator)?;
        &several
    } else {
        one = [designator.to_index()?];
        &one
    })
}

fn parse_dimensions(list: Value) -> Result<Vec<usize>> {
    let dimensions: Vec<_> = list.elements().map(|size| size?.to_index()).collect::<Result<_>>()?;
    if dimensions.len() >= RANK_LIMIT {
        return refusal(&format!("the rank of an array must be below {RANK_LIMIT}"));
    }
    // Even in an empty array, arithmetic on subscripts must not overflow.
    match dimensions.iter().try_fold(1usize, |product, &size| product.checked_mul(size.max(1))) {
        Some(_) => Ok(dimensions),
        None => Err(Error::about(Kind::Simple, "the array dimensions {} are too large", &[list])),
    }
}

/// Stores nested sequences as the block of these `dimensions` that has the number `block`.
fn store_contents(
    rt: &mut Runtime,
    array: &Array,
    block: usize,
    contents: Value,
    dimensions: &[usize],
) -> Result<()> {
    let Some((&size, inner)) = dimensions.split_first() else {
        return array.set(rt, block, contents);
    };
    let rows = Sequence::of(&contents)?;
    let length = rows.length()?;
    if length != size {
        let message =
            format!("the initial contents {{}} have length {length}, but the dimension is {size}");
        return Err(Error::about(Kind::Simple, message, &[contents]));
    }
    rt.poll()?;
    match rows {
        Vector(row) if inner.is_empty() => array.copy_from(rt, block * size, row, 0..size),
        List(list) => (list.elements().zip(block * size..))
            .try_for_each(|(row, block)| store_contents(rt, array, block, row?, inner)),
        Vector(_) => (rows.to_vec(rt)?.into_iter().zip(block * size..))
            .try_for_each(|(row, block)| store_contents(rt, array, block, row, inner)),
    }
}

fn adjust(m: &mut Machine, value: Value, dimensions: &[usize], options: &[Value]) -> Result<Value> {
    let array = to_array(&value)?;
    let mut options = Options::new(m, options, array.element)?;
    // One element type of numbers, or T, can hold all that another can.
    if array.adjustable && array.element.takes_anything() && options.element.takes_anything() {
        options.element = array.element;
    }
    if dimensions.len() != array.rank() || (array.adjustable && options.element != array.element) {
        return refusal("an array cannot be adjusted to another rank or element type");
    }
    if options.fill_pointer.is_some() && array.fill_pointer().is_none() {
        return Err(Error::wrong_type(value, "(satisfies array-has-fill-pointer-p)"));
    }
    if options.fill_pointer.is_none() && array.fill_pointer() > dimensions.first().copied() {
        return refusal("a vector cannot be adjusted to a size below its fill pointer");
    }
    options.fill_pointer = options.fill_pointer.or(array.fill_pointer().map(Value::from));
    let new = options.make(m, dimensions)?;
    if options.contents.or(options.target).is_none() && new.size().min(array.size()) > 0 {
        copy_common_part(m, (&new, 0), (array, 0), 0)?;
    }
    if !array.adjustable {
        return Ok(m.array(new));
    }
    let next_target = |target: &Value| Some(target.as_array()?.displacement()?.0);
    if std::iter::successors(options.target, next_target).any(|target| target == value) {
        return refusal("an array cannot be displaced to itself");
    }
    m.grow(new.bytes(), 1)?;
    array.take_over(new);
    Ok(value)
}

/// Each array comes with the number of a block of its axes from `axis` on.
fn copy_common_part(
    rt: &mut Runtime,
    (new, to): (&Array, usize),
    (old, from): (&Array, usize),
    axis: usize,
) -> Result<()> {
    let [new_size, old_size] = [new, old].map(|array| array.dimension(axis).unwrap_or(1));
    let (to, from, common) = (to * new_size, from * old_size, new_size.min(old_size));
    if axis + 1 >= new.rank() {
        return new.copy_from(rt, to, old, from..from + common);
    }
    (0..common).try_for_each(|i| copy_common_part(rt, (new, to + i), (old, from + i), axis + 1))
}
