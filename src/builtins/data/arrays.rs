//! Reading, writing and asking about arrays, and their fill pointers.

use super::view::{bad_index, check_elements, new_vector, store};
use crate::eval::{Machine, builtins};
use crate::runtime::{Array, Element, Error, Kind, Result, Sym, Value};

builtins! {
    /// A new simple vector of the OBJECTS.
    Pure "VECTOR" (m ..objects) => new_vector(m, Element::Any, objects.to_vec());
    /// True if OBJECT is an array.
    Pure "ARRAYP" (_m, object) => Ok(object.as_array().is_some().into());
    /// True if OBJECT is an array of rank 1.
    Pure "VECTORP" (_m, object) =>
        Ok(object.as_array().is_some_and(|array| array.rank() == 1).into());
    /// True if OBJECT is a vector that holds anything, is not adjustable and has no fill pointer.
    Pure "SIMPLE-VECTOR-P" (_m, object) => Ok(as_simple_vector(object).is_some().into());
    /// True if OBJECT is a vector of bits.
    Pure "BIT-VECTOR-P" (_m, object) => Ok(as_vector_of(Element::Bit, &object).is_some().into());

    /// The element of ARRAY at the SUBSCRIPTS.
    Reads "AREF" (_m, array ..subscripts) => aref(array, subscripts);
    /// Stores the last argument in ARRAY, at the subscripts before it.
    Writes "%SET-AREF" (_m, array ..arguments) => set_aref(array, arguments);
    /// The element of ARRAY at INDEX, counting through all its dimensions.
    Reads "ROW-MAJOR-AREF" (_m, array, index) => get(array, index);
    /// Replaces the element of ARRAY at the row-major INDEX.
    Writes "%SET-ROW-MAJOR-AREF" (_m, array, index, new) => set(array, index, new);
    /// The element of a simple VECTOR at INDEX.
    Reads "SVREF" (_m, vector, index) => get(simple_vector(vector)?, index);
    /// Replaces the element of a simple VECTOR at INDEX.
    Writes "%SET-SVREF" (_m, vector, index, new) => set(simple_vector(vector)?, index, new);
    /// The character of STRING at INDEX.
    Reads "CHAR" (_m, string, index) => get(checked_string(string)?, index);
    /// Replaces the character of STRING at INDEX.
    Writes "%SET-CHAR" (_m, string, index, new) => set(checked_string(string)?, index, new);
    /// The character of a simple STRING at INDEX.
    Reads "SCHAR" (_m, string, index) => get(checked_string(string)?, index);
    /// Replaces the character of a simple STRING at INDEX.
    Writes "%SET-SCHAR" (_m, string, index, new) => set(checked_string(string)?, index, new);
    /// The bit at the SUBSCRIPTS in an ARRAY of bits.
    Reads "BIT" (_m, array ..subscripts) => aref(bit_array(array)?, subscripts);
    /// Stores the last argument in an ARRAY of bits, at the subscripts before it.
    Writes "%SET-BIT" (_m, array ..arguments) => set_aref(bit_array(array)?, arguments);
    /// The bit at the SUBSCRIPTS in a simple ARRAY of bits.
    Reads "SBIT" (_m, array ..subscripts) => aref(bit_array(array)?, subscripts);
    /// Stores the last argument in a simple ARRAY of bits, at the subscripts before it.
    Writes "%SET-SBIT" (_m, array ..arguments) => set_aref(bit_array(array)?, arguments);

    /// The number of dimensions of ARRAY.
    Pure "ARRAY-RANK" (_m, array) => Ok(to_array(&array)?.rank().into());
    /// The size of ARRAY along AXIS, counted from 0.
    Reads "ARRAY-DIMENSION" (_m, array, axis) => dimension(array, axis);
    /// A list of the sizes of ARRAY along each axis.
    Reads "ARRAY-DIMENSIONS" (m, array) =>
        Ok(m.list(&to_array(&array)?.dimensions().into_iter().map(Value::from).collect::<Vec<_>>()));
    /// The number of elements in ARRAY, whatever its fill pointer.
    Reads "ARRAY-TOTAL-SIZE" (_m, array) => Ok(to_array(&array)?.size().into());
    /// The index that ROW-MAJOR-AREF takes for the SUBSCRIPTS.
    Reads "ARRAY-ROW-MAJOR-INDEX" (_m, array ..subscripts) =>
        Ok(row_major_index(array, subscripts)?.into());
    /// What ARRAY may hold: T, CHARACTER or BIT.
    Pure "ARRAY-ELEMENT-TYPE" (_m, array) => Ok(match to_array(&array)?.element {
        Element::Any => Value::T,
        Element::Character => Sym::CHARACTER.into(),
        Element::Bit => Sym::BIT.into(),
    });
    /// True if ADJUST-ARRAY changes ARRAY itself.
    Pure "ADJUSTABLE-ARRAY-P" (_m, array) => Ok(to_array(&array)?.adjustable.into());

    /// True if ARRAY has a fill pointer.
    Pure "ARRAY-HAS-FILL-POINTER-P" (_m, array) =>
        Ok(to_array(&array)?.fill_pointer.get().is_some().into());
    /// The number of elements of VECTOR that are in use.
    Reads "FILL-POINTER" (_m, vector) => Ok(to_stack(&vector)?.length().into());
    /// Moves the fill pointer of VECTOR.
    Writes "%SET-FILL-POINTER" (_m, vector, new) =>
        set_fill_pointer(to_stack(&vector)?, new.to_index()?).and(Ok(new));
    /// Stores NEW at the fill pointer of VECTOR and returns its index, or NIL if VECTOR is full.
    Writes "VECTOR-PUSH" (_m, new, vector) => push(to_stack(&vector)?, new);
    /// Like VECTOR-PUSH, but a full VECTOR grows, by at least EXTENSION.
    Writes "VECTOR-PUSH-EXTEND" (m, new, vector [extension]) =>
        push_extend(m, to_stack(&vector)?, new, extension.map_or(Ok(1), Value::to_index)?);
    /// Moves the fill pointer of VECTOR back by one, and returns the element there.
    Writes "VECTOR-POP" (_m, vector) => pop(vector);
}

pub fn to_array(value: &Value) -> Result<&Array> {
    value.require_ref(Value::as_array, "array")
}

fn as_vector_of(element: Element, value: &Value) -> Option<&Array> {
    value.as_array().filter(|array| array.rank() == 1 && array.element == element)
}

fn as_simple_vector(value: Value) -> Option<Value> {
    // An array with a fill pointer is adjustable.
    as_vector_of(Element::Any, &value).filter(|array| !array.adjustable).and(Some(value))
}

fn simple_vector(value: Value) -> Result<Value> {
    value.require(as_simple_vector, "simple-vector")
}

fn checked_string(value: Value) -> Result<Value> {
    value.require(|value| as_vector_of(Element::Character, &value).and(Some(value)), "string")
}

fn bit_array(value: Value) -> Result<Value> {
    value.require(
        |value| (value.as_array()?.element == Element::Bit).then_some(value),
        "(array bit)",
    )
}

/// A vector with a fill pointer.
fn to_stack(value: &Value) -> Result<&Array> {
    value.as_array().filter(|array| array.fill_pointer.get().is_some()).ok_or_else(|| {
        let kind = Kind::Type {
            datum: *value,
            expected: "(and vector (satisfies array-has-fill-pointer-p))",
        };
        Error::about(kind, "the value {} is not a vector with a fill pointer", &[*value])
    })
}

#[inline]
fn index_below(limit: usize, index: Value, array: Value) -> Result<usize> {
    let position = index.as_fixnum().and_then(|index| usize::try_from(index).ok());
    position.filter(|&position| position < limit).ok_or_else(|| bad_index(index, array, limit))
}

#[inline]
fn get(value: Value, index: Value) -> Result<Value> {
    let array = to_array(&value)?;
    Ok(array.get(index_below(array.size(), index, value)?).unwrap_or(Value::NIL))
}

#[inline]
fn set(value: Value, index: Value, new: Value) -> Result<Value> {
    let array = to_array(&value)?;
    store(array, index_below(array.size(), index, value)?, new).and(Ok(new))
}

fn aref(array: Value, subscripts: &[Value]) -> Result<Value> {
    get(array, row_major_index(array, subscripts)?.into())
}

fn set_aref(array: Value, arguments: &[Value]) -> Result<Value> {
    let (&new, subscripts) = arguments.split_last().ok_or_else(|| wrong_rank(array, 0))?;
    set(array, row_major_index(array, subscripts)?.into(), new)
}

#[inline]
fn row_major_index(value: Value, subscripts: &[Value]) -> Result<usize> {
    let array = to_array(&value)?;
    if subscripts.len() != array.rank() {
        return Err(wrong_rank(value, subscripts.len()));
    }
    subscripts.iter().enumerate().try_fold(0usize, |index, (axis, &subscript)| {
        let size = array.dimension(axis).unwrap_or(0);
        Ok(index * size + index_below(size, subscript, value)?)
    })
}

#[cold]
fn wrong_rank(array: Value, given: usize) -> Error {
    let rank = array.as_array().map_or(0, Array::rank);
    let message =
        format!("the array {{}} has rank {rank}, but the number of subscripts is {given}");
    Error::about(Kind::Simple, message, &[array])
}

fn dimension(array: Value, axis: Value) -> Result<Value> {
    let size = to_array(&array)?.dimension(axis.to_index()?);
    size.map(Value::from)
        .ok_or_else(|| Error::about(Kind::Simple, "the array {} has no axis {}", &[array, axis]))
}

pub fn set_fill_pointer(vector: &Array, position: usize) -> Result<()> {
    let most = vector.size().min(u32::MAX as usize);
    if position > most {
        let kind = Kind::Type { datum: position.into(), expected: super::view::INDEX_TYPE };
        return Err(Error::new(
            kind,
            format!("the fill pointer {position} is above the vector's limit of {most}"),
        ));
    }
    vector.fill_pointer.set(Some(position as u32));
    Ok(())
}

fn push(vector: &Array, new: Value) -> Result<Value> {
    let index = vector.length();
    if index == vector.size() {
        return Ok(Value::NIL);
    }
    store(vector, index, new)?;
    set_fill_pointer(vector, index + 1).and(Ok(index.into()))
}

fn push_extend(m: &mut Machine, vector: &Array, new: Value, extension: usize) -> Result<Value> {
    if vector.length() == vector.size() {
        check_elements(vector.element, &[new])?;
        // Doubling keeps a long run of pushes linear, however small the extension.
        let size = vector.size() + extension.max(vector.size()).max(1);
        m.grow(size, size_of::<Value>())?;
        let mut items = Vec::with_capacity(size);
        items.extend(vector.iter());
        items.resize(size, super::make_array::blank(vector.element));
        vector.reshape(&[size], items);
    }
    push(vector, new)
}

fn pop(value: Value) -> Result<Value> {
    let vector = to_stack(&value)?;
    let last = vector.length().checked_sub(1);
    let last = last
        .ok_or_else(|| Error::new(Kind::Simple, "the vector is empty: there is nothing to pop"))?;
    set_fill_pointer(vector, last)?;
    get(value, last.into())
}
