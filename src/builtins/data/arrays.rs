//! Reading, writing and asking about arrays, and their fill pointers.

use super::bit_arrays::to_bit_array;
use super::specifiers::element_specifier;
use super::view::{bad_index, new_vector, out_of_range};
use crate::eval::builtins;
use crate::runtime::{Array, Element, Error, Kind, Result, Runtime, Value};

builtins! {
    /// A new simple vector of the OBJECTS.
    Pure "VECTOR" (m ..objects) => new_vector(m, Element::Any, objects.to_vec());
    /// True if OBJECT is an array.
    Pure "ARRAYP" (_m, object) => Ok(object.as_array().is_some().into());
    /// True if OBJECT is an array of rank 1.
    Pure "VECTORP" (_m, object) =>
        Ok(object.as_array().is_some_and(|array| array.rank() == 1).into());
    /// True if OBJECT is a vector that holds anything, is not adjustable and has no fill pointer.
    Pure "SIMPLE-VECTOR-P" (_m, object) =>
        Ok(as_vector_of(Element::Any, &object).is_some_and(|vector| !vector.adjustable).into());
    /// True if OBJECT is a vector of bits.
    Pure "BIT-VECTOR-P" (_m, object) => Ok(as_vector_of(Element::Bit, &object).is_some().into());

    /// The element of ARRAY at the SUBSCRIPTS.
    Reads "AREF" (m, array ..subscripts) => aref(m, array, subscripts);
    /// Stores the last argument in ARRAY, at the subscripts before it.
    Writes "%SET-AREF" (m, array ..arguments) => set_aref(m, array, arguments);
    /// The element of ARRAY at INDEX, counting through all its dimensions.
    Reads "ROW-MAJOR-AREF" (m, array, index) => get(m, array, index);
    /// Replaces the element of ARRAY at the row-major INDEX.
    Writes "%SET-ROW-MAJOR-AREF" (m, array, index, new) => set(m, array, index, new);
    /// The element of a simple VECTOR at INDEX.
    Reads "SVREF" (m, vector, index) => get(m, simple_vector(vector)?, index);
    /// Replaces the element of a simple VECTOR at INDEX.
    Writes "%SET-SVREF" (m, vector, index, new) => set(m, simple_vector(vector)?, index, new);
    /// The character of STRING at INDEX.
    Reads "CHAR" (m, string, index) => get(m, checked_string(string)?, index);
    /// Replaces the character of STRING at INDEX.
    Writes "%SET-CHAR" (m, string, index, new) => set(m, checked_string(string)?, index, new);
    /// The character of a simple STRING at INDEX.
    Reads "SCHAR" (m, string, index) => get(m, checked_string(string)?, index);
    /// Replaces the character of a simple STRING at INDEX.
    Writes "%SET-SCHAR" (m, string, index, new) => set(m, checked_string(string)?, index, new);
    /// The bit at the SUBSCRIPTS in an ARRAY of bits.
    Reads "BIT" (m, array ..subscripts) => aref(m, bit_array(array)?, subscripts);
    /// Stores the last argument in an ARRAY of bits, at the subscripts before it.
    Writes "%SET-BIT" (m, array ..arguments) => set_aref(m, bit_array(array)?, arguments);
    /// The bit at the SUBSCRIPTS in a simple ARRAY of bits.
    Reads "SBIT" (m, array ..subscripts) => aref(m, bit_array(array)?, subscripts);
    /// Stores the last argument in a simple ARRAY of bits, at the subscripts before it.
    Writes "%SET-SBIT" (m, array ..arguments) => set_aref(m, bit_array(array)?, arguments);

    /// The number of dimensions of ARRAY.
    Pure "ARRAY-RANK" (_m, array) => Ok(to_array(&array)?.rank().into());
    /// The size of ARRAY along AXIS, counted from 0.
    Reads "ARRAY-DIMENSION" (_m, array, axis) => dimension(array, axis);
    /// A list of the sizes of ARRAY along each axis.
    Reads "ARRAY-DIMENSIONS" (m, array) =>
        Ok(m.list(&to_array(&array)?.dimensions().into_iter().map(Value::from).collect::<Vec<_>>()));
    /// The number of elements in ARRAY, whatever its fill pointer.
    Reads "ARRAY-TOTAL-SIZE" (_m, array) => Ok(to_array(&array)?.size().into());
    /// True if the SUBSCRIPTS name an element of ARRAY.
    Reads "ARRAY-IN-BOUNDS-P" (_m, array ..subscripts) => in_bounds(array, subscripts);
    /// The index that ROW-MAJOR-AREF takes for the SUBSCRIPTS.
    Reads "ARRAY-ROW-MAJOR-INDEX" (_m, array ..subscripts) =>
        Ok(row_major_index(array, subscripts)?.into());
    /// The upgraded type of the elements that ARRAY was made for.
    Pure "ARRAY-ELEMENT-TYPE" (m, array) => Ok(element_specifier(m, to_array(&array)?.element));
    /// The array that ARRAY is displaced to and the offset, or NIL and 0.
    Reads "ARRAY-DISPLACEMENT" (m, array) => {
        let (target, offset) = to_array(&array)?.displacement().unwrap_or((Value::NIL, 0));
        m.values(&[target, offset.into()])
    };
    /// True if ADJUST-ARRAY changes ARRAY itself.
    Pure "ADJUSTABLE-ARRAY-P" (_m, array) => Ok(to_array(&array)?.adjustable.into());

    /// True if ARRAY has a fill pointer.
    Pure "ARRAY-HAS-FILL-POINTER-P" (_m, array) =>
        Ok(to_array(&array)?.fill_pointer().is_some().into());
    /// The number of elements of VECTOR that are in use.
    Reads "FILL-POINTER" (_m, vector) => Ok(to_stack(&vector)?.length().into());
    /// Moves the fill pointer of VECTOR.
    Writes "%SET-FILL-POINTER" (_m, vector, new) => {
        set_fill_pointer(to_stack(&vector)?, new)?;
        Ok(new)
    };
    /// Stores NEW at the fill pointer of VECTOR and returns its index, or NIL if VECTOR is full.
    Writes "VECTOR-PUSH" (m, new, vector) => push(m, to_stack(&vector)?, new);
    /// Like VECTOR-PUSH, but a full VECTOR grows, by at least EXTENSION.
    Writes "VECTOR-PUSH-EXTEND" (m, new, vector [extension]) =>
        push_extend(m, to_stack(&vector)?, new, extension.map_or(Ok(1), Value::to_index)?);
    /// Moves the fill pointer of VECTOR back by one, and returns the element there.
    Writes "VECTOR-POP" (m, vector) => pop(m, vector);
}

pub fn to_array(value: &Value) -> Result<&Array> {
    value.require_ref(Value::as_array, "array")
}

fn as_vector_of(element: Element, value: &Value) -> Option<&Array> {
    value.as_array().filter(|array| array.rank() == 1 && array.element == element)
}

/// It may be a vector of numbers, as that too can hold anything.
fn simple_vector(value: Value) -> Result<Value> {
    let is_simple = |array: &Array| array.rank() == 1 && !array.adjustable;
    match value.as_array() {
        Some(array) if is_simple(array) && array.element.takes_anything() => Ok(value),
        _ => Err(Error::wrong_type(value, "simple-vector")),
    }
}

fn checked_string(value: Value) -> Result<Value> {
    value.require(|value| value.as_array()?.is_string().then_some(value), "string")
}

fn bit_array(value: Value) -> Result<Value> {
    to_bit_array(&value)?;
    Ok(value)
}

/// A vector with a fill pointer.
#[inline]
fn to_stack(value: &Value) -> Result<&Array> {
    value.as_array().filter(|array| array.fill_pointer().is_some()).ok_or_else(|| {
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
fn get(rt: &mut Runtime, value: Value, index: Value) -> Result<Value> {
    let array = to_array(&value)?;
    array.get(rt, index_below(array.size(), index, value)?).ok_or_else(Array::shrunk)
}

#[inline]
fn set(rt: &mut Runtime, value: Value, index: Value, new: Value) -> Result<Value> {
    let array = to_array(&value)?;
    array.set(rt, index_below(array.size(), index, value)?, new)?;
    Ok(new)
}

fn aref(rt: &mut Runtime, array: Value, subscripts: &[Value]) -> Result<Value> {
    get(rt, array, row_major_index(array, subscripts)?.into())
}

fn set_aref(rt: &mut Runtime, array: Value, arguments: &[Value]) -> Result<Value> {
    let (&new, subscripts) = arguments.split_last().ok_or_else(|| wrong_rank(array, 0))?;
    set(rt, array, row_major_index(array, subscripts)?.into(), new)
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

fn in_bounds(value: Value, subscripts: &[Value]) -> Result<Value> {
    let array = to_array(&value)?;
    if subscripts.len() != array.rank() {
        return Err(wrong_rank(value, subscripts.len()));
    }
    let fits = |(axis, subscript): (usize, &Value)| {
        subscript.as_fixnum().is_some_and(|index| Some(index as usize) < array.dimension(axis))
    };
    Ok(subscripts.iter().enumerate().all(fits).into())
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

#[inline]
pub fn set_fill_pointer(vector: &Array, position: Value) -> Result<()> {
    vector.set_fill_pointer(position.to_index()?).ok_or_else(|| {
        let most = vector.size().min(Array::MOST_FILL);
        let message = format!("the fill pointer {{}} is above the vector's limit of {most}");
        out_of_range(position, most + 1, message, &[position])
    })
}

#[inline]
fn push(rt: &mut Runtime, vector: &Array, new: Value) -> Result<Value> {
    let index = vector.length();
    if index == vector.size() {
        return Ok(Value::NIL);
    }
    vector.set(rt, index, new)?;
    set_fill_pointer(vector, (index + 1).into())?;
    Ok(index.into())
}

fn push_extend(rt: &mut Runtime, vector: &Array, new: Value, extension: usize) -> Result<Value> {
    let length = vector.length();
    if length == vector.size() {
        vector.element.check(new)?;
        // Doubling keeps a long run of pushes linear, however small the extension.
        let size = length + extension.max(length).max(1);
        rt.grow(vector.bytes_for(size), 1)?;
        let larger = vector.similar(size);
        larger.copy_from(rt, 0, vector, 0..length)?;
        larger.set_fill_pointer(length);
        vector.take_over(larger);
    }
    push(rt, vector, new)
}

fn pop(rt: &mut Runtime, value: Value) -> Result<Value> {
    let vector = to_stack(&value)?;
    let last = vector.length().checked_sub(1);
    let last = last
        .ok_or_else(|| Error::new(Kind::Simple, "the vector is empty: there is nothing to pop"))?;
    vector.set_fill_pointer(last);
    vector.get(rt, last).ok_or_else(Array::shrunk)
}
