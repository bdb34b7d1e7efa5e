//! Integers as endless strings of bits, in two's complement.

use std::borrow::Cow;

use dashu_base::{BitTest, Signed};
use dashu_int::{IBig, UBig};

use super::arithmetic::fold_integers;
use crate::eval::builtins;
use crate::runtime::{Error, Result, Runtime, Value};

macro_rules! bitwise {
    ($operator:tt) => {
        |runtime: &mut Runtime, a: Value, b: Value| match (a.as_wide(), b.as_wide()) {
            (Some(x), Some(y)) => Ok(runtime.wide_integer(x $operator y)),
            _ => Ok(runtime.integer(a.to_integer()?.as_ref() $operator b.to_integer()?.as_ref())),
        }
    };
}

builtins! {
    /// The bits that are set in all the integers.
    Pure "LOGAND" (m ..integers) => fold_integers(m, integers, Value::fixnum(-1), logand);
    /// The bits that are set in any of the integers.
    Pure "LOGIOR" (m ..integers) => fold_integers(m, integers, Value::fixnum(0), bitwise!(|));
    /// The bits that are set in an odd number of the integers.
    Pure "LOGXOR" (m ..integers) => fold_integers(m, integers, Value::fixnum(0), bitwise!(^));
    /// The integer with every bit flipped.
    Pure "LOGNOT" (m, integer) => bitwise!(^)(m, integer, Value::fixnum(-1));
    /// Whether the two integers have a set bit in common.
    Pure "LOGTEST" (m, first, second) => logand(m, first, second).map(|bits| (bits != Value::fixnum(0)).into());
    /// Whether the bit of weight 2^index is set.
    Pure "LOGBITP" (_m, index, integer) => Ok(Value::from(match integer.as_wide() {
        Some(n) => n >> count(index)?.min(127) & 1 == 1,
        None => significant_bits(&integer)?.bit(count(index)?) != integer.sign()?.is_lt(),
    }));
    /// The number of bits that differ from the sign bit.
    Pure "LOGCOUNT" (_m, integer) => Ok(Value::from(match integer.as_wide() {
        Some(n) => n.max(!n).count_ones() as usize,
        None => significant_bits(&integer)?.as_ubig().map_or(0, UBig::count_ones),
    }));
    /// The number of bits that the integer needs, without its sign.
    Pure "INTEGER-LENGTH" (_m, integer) => Ok(Value::from(match integer.as_wide() {
        Some(n) => (i128::BITS - n.max(!n).leading_zeros()) as usize,
        None => significant_bits(&integer)?.bit_len(),
    }));
    /// The integer shifted left by count bits, or right if count is negative.
    Pure "ASH" (m, integer, count) => shift(m, integer, count);
    /// The field of an integer that a byte specifier names, shifted down.
    Reads "LDB" (m, byte, integer) => load_field(m, field(byte)?, integer);
    /// The integer with the field that a byte specifier names taken from the low bits of NEW.
    Reads "DPB" (m, new, byte, integer) => deposit(m, new, field(byte)?, integer);
    /// LOGAND of a product and a mask, for which the high bits of the product are not needed.
    Pure "%MASKED-PRODUCT" (m, a, b, mask) => match (low_word(a), low_word(b), as_word(mask)) {
        (Some(a), Some(b), Some(mask)) => Ok(m.wide_integer((a.wrapping_mul(b) & mask).into())),
        _ => m.multiply(a, b).and_then(|product| logand(m, product, mask)),
    };
}

/// The low 64 bits of an integer of any size.
#[inline]
fn low_word(integer: Value) -> Option<u64> {
    integer.as_fixnum().map(|n| n as u64).or_else(|| {
        let n = integer.as_bignum()?;
        let word = *n.as_sign_words().1.first()?;
        Some(if n.is_negative() { word.wrapping_neg() } else { word })
    })
}

#[inline]
fn as_word(integer: Value) -> Option<u64> {
    integer.as_wide()?.try_into().ok()
}

fn logand(runtime: &mut Runtime, a: Value, b: Value) -> Result<Value> {
    match low_word(a).zip(as_word(b)).or_else(|| low_word(b).zip(as_word(a))) {
        Some((bits, mask)) => Ok(runtime.wide_integer((bits & mask).into())),
        None => bitwise!(&)(runtime, a, b),
    }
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

/// A number of bits, saturated.
#[inline]
fn count(value: Value) -> Result<usize> {
    match value.as_fixnum() {
        Some(count @ 0..) => Ok(count as usize),
        None if value.as_bignum().is_some_and(IBig::is_positive) => Ok(usize::MAX),
        _ => Err(Error::wrong_type(value, "unsigned-byte")),
    }
}

fn shift(runtime: &mut Runtime, integer: Value, count: Value) -> Result<Value> {
    match (integer.as_wide(), count.as_fixnum()) {
        (Some(n), Some(count @ -127..=0)) => return Ok(runtime.wide_integer(n >> -count)),
        (Some(n), Some(count @ 1..=127)) if n << count >> count == n => {
            return Ok(runtime.wide_integer(n << count));
        }
        _ => {}
    }
    let (n, count) = (integer.to_integer()?, count.to_integer()?);
    let places = saturated(&count);
    if count.is_negative() || n.is_zero() {
        return Ok(runtime.integer(n.as_ref() >> places.min(n.bit_len() + 1)));
    }
    runtime.reserve_words(places.saturating_add(n.bit_len()) / 64)?;
    Ok(runtime.integer(n.as_ref() << places))
}

/// The size and the position.
#[inline]
fn field(byte: Value) -> Result<(usize, usize)> {
    let byte = byte.to_cons()?;
    Ok((count(byte.car())?, count(byte.cdr())?))
}

fn big_field(runtime: &Runtime, (size, position): (usize, usize), n: &IBig) -> Result<IBig> {
    let shifted = n >> position.min(n.bit_len() + 1);
    let size = if shifted.is_negative() { size } else { size.min(shifted.bit_len()) };
    runtime.reserve_words(size / 64)?;
    Ok(shifted & ((IBig::ONE << size) - IBig::ONE))
}

fn load_field(
    runtime: &mut Runtime,
    (size, position): (usize, usize),
    integer: Value,
) -> Result<Value> {
    if let (Some(n), ..127) = (integer.as_wide(), size) {
        return Ok(runtime.wide_integer(n >> position.min(127) & ((1 << size) - 1)));
    }
    let bits = big_field(runtime, (size, position), integer.to_integer()?.as_ref())?;
    Ok(runtime.integer(bits))
}

fn deposit(
    runtime: &mut Runtime,
    new: Value,
    (size, position): (usize, usize),
    integer: Value,
) -> Result<Value> {
    if let (Some(new), Some(n), ..127) =
        (new.as_wide(), integer.as_wide(), size.saturating_add(position))
    {
        let mask = ((1 << size) - 1) << position;
        return Ok(runtime.wide_integer(n & !mask | new << position & mask));
    }
    let (new, n) = (new.to_integer()?, integer.to_integer()?);
    let differences = (n.as_ref() >> position.min(n.bit_len() + 1)) ^ new.as_ref();
    let changes = big_field(runtime, (size, 0), &differences)?;
    if changes.is_zero() {
        return Ok(integer);
    }
    runtime.reserve_words(position.saturating_add(changes.bit_len()) / 64)?;
    Ok(runtime.integer(n.as_ref() ^ (changes << position)))
}
