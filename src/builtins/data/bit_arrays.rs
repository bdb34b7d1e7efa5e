//! Logic on whole arrays of bits.

use super::make_array::filled_vector;
use crate::eval::builtins;
use crate::runtime::{Array, Element, Error, Kind, Result, Runtime, Value};

builtins! {
    /// The bits of A and B, combined by the truth table whose bit 2a+b is the result for a pair.
    /// RESULT is an array to store them in, T for A, or NIL.
    Writes "%COMBINE-BITS" (m, table, a, b, result) => combine(m, table.to_index()?, a, b, result);
}

pub fn to_bit_array(value: &Value) -> Result<&Array> {
    value.require_ref(|v| v.as_array().filter(|array| array.element == Element::Bit), "(array bit)")
}

fn combine(rt: &mut Runtime, table: usize, a: Value, b: Value, result: Value) -> Result<Value> {
    let (first, second) = (to_bit_array(&a)?, to_bit_array(&b)?);
    let result = match result {
        Value::NIL => {
            let vector = filled_vector(rt, Element::Bit, first.size(), None)?;
            rt.array(if first.rank() == 1 { vector } else { vector.shaped(&first.dimensions()) })
        }
        Value::T => a,
        _ => result,
    };
    for other in [b, result] {
        if !to_bit_array(&other)?.has_dimensions_of(first) {
            let message = "the bit arrays {} and {} have different dimensions";
            return Err(Error::about(Kind::Simple, message, &[a, other]));
        }
    }
    to_bit_array(&result)?.combine_bits(table as u8, first, second);
    Ok(result)
}
