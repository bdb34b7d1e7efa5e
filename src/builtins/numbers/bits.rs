//! Integers as endless strings of bits, in two's complement.

use std::borrow::Cow;

use dashu_base::{BitTest, Signed};
use dashu_int::{IBig, UBig};

use super::arithmetic::fold;
use crate::eval::{Machine, builtins};
use crate::runtime::{Error, Result, Runtime, Value};

macro_rules! bitwise {
    ($operator:tt) => {
        |runtime: &mut Runtime, a: Value, b: Value| match (a.as_fixnum(), b.as_fixnum()) {
            (Some(x), Some(y)) => Ok(Value::fixnum(x $operator y)),
            _ => Ok(runtime.integer(a.to_integer()?.as_ref() $operator b.to_integer()?.as_ref())),
        }
    };
}

builtins! {
    /// The bits that are set in all the integers.
    Pure "LOGAND" (m ..integers) => fold(m, Value::fixnum(-1), integers, bitwise!(&));
    /// The bits that are set in any of the integers.
    Pure "LOGIOR" (m ..integers) => fold(m, Value::fixnum(0), integers, bitwise!(|));
    /// The bits that are set in an odd number of the integers.
    Pure "LOGXOR" (m ..integers) => fold(m, Value::fixnum(0), integers, bitwise!(^));
    /// The integer with every bit flipped.
    Pure "LOGNOT" (m, integer) => Ok(m.integer(!integer.to_integer()?.as_ref()));
    /// Whether the two integers have a set bit in common.
    Pure "LOGTEST" (m, first, second) =>
        bitwise!(&)(m, first, second).map(|bits| (bits != Value::fixnum(0)).into());
    /// Whether the bit of weight 2^index is set.
    Pure "LOGBITP" (_m, index, integer) => is_bit_set(index, integer).map(Value::from);
    /// The number of bits that differ from the sign bit.
    Pure "LOGCOUNT" (_m, integer) =>
        Ok(significant_bits(&integer)?.as_ubig().map_or(0, UBig::count_ones).into());
    /// The number of bits that the integer needs, without its sign.
    Pure "INTEGER-LENGTH" (_m, integer) => Ok(significant_bits(&integer)?.bit_len().into());
    /// The integer shifted left by count bits, or right if count is negative.
    Pure "ASH" (m, integer, count) => shift(m, integer, count);
}

/// The bits that differ from the sign bit.
fn significant_bits(integer: &Value) -> Result<Cow<'_, IBig>> {
    let n = integer.to_integer()?;
    Ok(if n.is_negative() { Cow::Owned(!n.as_ref()) } else { n })
}

/// The size of a count, or the largest size if it is more than any integer has bits.
pub fn saturated(count: &IBig) -> usize {
    match count.as_sign_words().1 {
        [] => 0,
        &[word] => usize::try_from(word).unwrap_or(usize::MAX),
        _ => usize::MAX,
    }
}

fn is_bit_set(index: Value, integer: Value) -> Result<bool> {
    let position = index.as_integer().filter(|position| !position.is_negative());
    let position = position.ok_or_else(|| Error::wrong_type(index, "unsigned-byte"))?;
    Ok(significant_bits(&integer)?.bit(saturated(&position)) != integer.sign()?.is_lt())
}

fn shift(m: &mut Machine, integer: Value, count: Value) -> Result<Value> {
    let (n, count) = (integer.to_integer()?, count.to_integer()?);
    let places = saturated(&count);
    if count.is_negative() || n.is_zero() {
        return Ok(m.integer(n.as_ref() >> places.min(n.bit_len() + 1)));
    }
    m.reserve_words(places.saturating_add(n.bit_len()) / 64)?;
    Ok(m.integer(n.as_ref() << places))
}
