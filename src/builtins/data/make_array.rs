//! Making arrays, and changing their shape.

use super::arrays::{set_fill_pointer, to_array};
use super::view::{Sequence, check_elements};
use crate::eval::{Machine, builtins};
use crate::reader::RANK_LIMIT;
use crate::runtime::{Array, Element, Error, Kind, Result, Sym, Value};

builtins! {
    /// A new array; takes :element-type, :initial-element, :initial-contents, :adjustable
    /// and :fill-pointer.
    Reads "MAKE-ARRAY" (m, dimensions ..options) => make_array(m, dimensions, options);
    /// Gives the adjustable ARRAY the shape and contents of SOURCE, which has its rank and type.
    Writes "%RESHAPE-ARRAY" (m, array, source) =>
        reshape(m, to_array(&array)?, to_array(&source)?).and(Ok(array));
}

/// What an element is before anything is stored in it.
pub fn blank(element: Element) -> Value {
    if element == Element::Character { Value::character('\0') } else { Value::fixnum(0) }
}

fn make_array(m: &mut Machine, dimensions: Value, options: &[Value]) -> Result<Value> {
    let names = [
        Sym::K_ELEMENT_TYPE,
        Sym::K_INITIAL_ELEMENT,
        Sym::K_INITIAL_CONTENTS,
        Sym::K_ADJUSTABLE,
        Sym::K_FILL_POINTER,
        Sym::K_DISPLACED_TO,
        Sym::K_DISPLACED_INDEX_OFFSET,
    ];
    let [element_type, initial, contents, adjustable, fill_pointer, displaced_to, _] =
        m.keywords(options, names)?;
    if displaced_to.is_some_and(Value::is_true) {
        return Err(Error::new(
            Kind::Simple,
            "tarai leaves out displaced arrays; SUBSEQ copies a part of a vector",
        ));
    }
    let (element, zero) = upgrade(m, element_type.unwrap_or(Value::T))?;
    let dimensions = parse_dimensions(dimensions)?;
    let size = dimensions.iter().fold(1usize, |size, &dimension| size.saturating_mul(dimension));
    m.reserve(size, size_of::<Value>())?;
    let items = match (initial, contents) {
        (Some(_), Some(_)) => {
            return Err(Error::new(
                Kind::Simple,
                ":INITIAL-ELEMENT and :INITIAL-CONTENTS cannot both be given",
            ));
        }
        (None, Some(contents)) => {
            let mut items = Vec::with_capacity(size);
            flatten(m, contents, &dimensions, &mut items)?;
            check_elements(element, &items)?;
            items
        }
        (_, None) => {
            check_elements(element, initial.as_slice())?;
            vec![initial.unwrap_or(zero); size]
        }
    };
    let mut array = Array::new(element, &dimensions, items);
    let fill_pointer = fill_pointer.filter(|position| position.is_true());
    array.adjustable = adjustable.is_some_and(Value::is_true) || fill_pointer.is_some();
    if let Some(position) = fill_pointer {
        if array.rank() != 1 {
            return Err(Error::new(Kind::Simple, "only a vector can have a fill pointer"));
        }
        set_fill_pointer(&array, if position == Value::T { size } else { position.to_index()? })?;
    }
    Ok(m.array(array))
}

/// How elements of the type `specifier` are stored, and the zero of that type.
fn upgrade(m: &mut Machine, specifier: Value) -> Result<(Element, Value)> {
    let basic = match specifier.as_symbol() {
        Some(
            Sym::T
            | Sym::FIXNUM
            | Sym::CHARACTER
            | Sym::BIT
            | Sym::SINGLE_FLOAT
            | Sym::DOUBLE_FLOAT,
        ) => specifier,
        _ => m.call_named("%BASIC-ELEMENT-TYPE", &[specifier])?,
    };
    let element = match basic.as_symbol() {
        Some(Sym::SINGLE_FLOAT) => return Ok((Element::Any, Value::single(0.0))),
        Some(Sym::DOUBLE_FLOAT) => return Ok((Element::Any, m.double(0.0))),
        Some(Sym::CHARACTER) => Element::Character,
        Some(Sym::BIT) => Element::Bit,
        _ => Element::Any,
    };
    Ok((element, blank(element)))
}

fn parse_dimensions(designator: Value) -> Result<Vec<usize>> {
    if !designator.is_list() {
        return Ok(vec![designator.to_index()?]);
    }
    let dimensions: Vec<_> =
        designator.elements().map(|size| size?.to_index()).collect::<Result<_>>()?;
    if dimensions.len() >= RANK_LIMIT {
        return Err(Error::new(
            Kind::Simple,
            format!("the rank of an array must be below {RANK_LIMIT}"),
        ));
    }
    // Even in an empty array, arithmetic on subscripts must not overflow.
    match dimensions.iter().try_fold(1usize, |product, &size| product.checked_mul(size.max(1))) {
        Some(_) => Ok(dimensions),
        None => {
            Err(Error::about(Kind::Simple, "the array dimensions {} are too large", &[designator]))
        }
    }
}

/// Appends nested sequences to `items` in row-major order.
fn flatten(
    m: &mut Machine,
    contents: Value,
    dimensions: &[usize],
    items: &mut Vec<Value>,
) -> Result<()> {
    let Some((&size, inner)) = dimensions.split_first() else {
        items.push(contents);
        return Ok(());
    };
    let rows = Sequence::of(&contents)?;
    let length = rows.length()?;
    if length != size {
        let message =
            format!("the initial contents {{}} have length {length}, but the dimension is {size}");
        return Err(Error::about(Kind::Simple, message, &[contents]));
    }
    m.poll()?;
    if inner.is_empty() {
        return rows.read_into(0..size, items);
    }
    rows.read(0..size)?.into_iter().try_for_each(|row| flatten(m, row, inner, items))
}

fn reshape(m: &mut Machine, array: &Array, source: &Array) -> Result<()> {
    if !array.adjustable || array.rank() != source.rank() || array.element != source.element {
        return Err(Error::new(
            Kind::Simple,
            "an array cannot be adjusted to another rank or element type",
        ));
    }
    m.grow(source.size(), size_of::<Value>())?;
    array.reshape(
        &source.dimensions(),
        (0..source.size()).filter_map(|index| source.get(index)).collect(),
    );
    array.fill_pointer.set(source.fill_pointer.get());
    Ok(())
}
