//! The four operations, on numbers of any two types.

use dashu_base::{DivRem, Sign};
use dashu_ratio::RBig;

use super::{Format, Number, Operation};
use crate::runtime::{Object, Result, Runtime, Value};

/// Defines an operation that takes integers to integers. `$reserve` checks that there is room, and
/// `$numerator` gives that of the result over the product of the denominators.
///
/// Two single-floats are combined as doubles and rounded, which gives the very same result.
macro_rules! ring_operation {
    ($name:ident, $operator:tt, $checked:ident, $reserve:expr, $complex:ident, $numerator:expr) => {
        #[inline]
        pub fn $name(&mut self, a: Value, b: Value) -> Result<Value> {
            fn in_general(runtime: &mut Runtime, a: Value, b: Value) -> Result<Value> {
                if let Some(result) = a.as_wide().and_then(|x| x.$checked(b.as_wide()?)) {
                    return Ok(runtime.wide_integer(result));
                }
                if let (Some(x), Some(y)) = (a.as_integer(), b.as_integer()) {
                    $reserve(runtime, x.as_sign_words().1.len() + y.as_sign_words().1.len())?;
                    return Ok(runtime.integer(x.as_ref() $operator y.as_ref()));
                }
                if either_is_complex(a, b) {
                    return runtime.$complex(a, b);
                }
                if let Some((x, y, format)) = floats(a, b)? {
                    return runtime.float(x $operator y, format, Operation(stringify!($operator), &[a, b]));
                }
                if let (Some(x), Some(y)) = (small_fraction(a), small_fraction(b)) {
                    return Ok(runtime.fraction($numerator(x, y), x.1 * y.1));
                }
                let (x, y) = (a.to_number()?, b.to_number()?);
                $reserve(runtime, x.words() + y.words())?;
                Ok(match (&x, &y) {
                    (Number::Integer(x), Number::Ratio(y)) => runtime.rational(x.as_ref() $operator *y),
                    (Number::Ratio(x), Number::Integer(y)) => runtime.rational(*x $operator y.as_ref()),
                    _ => runtime.rational(x.exact().as_ref() $operator y.exact().as_ref()),
                })
            }
            let small = || Value::try_fixnum(a.as_fixnum()?.$checked(b.as_fixnum()?)?);
            small().map_or_else(|| in_general(self, a, b), Ok)
        }
    };
}

impl Runtime {
    ring_operation!(add, +, checked_add, Runtime::reserve_words, add_complex, |(a, b), (c, d)| a * d + c * b);
    ring_operation!(subtract, -, checked_sub, Runtime::reserve_words, subtract_complex, |(a, b), (c, d)| a * d - c * b);
    ring_operation!(multiply, *, checked_mul, Runtime::reserve_product, multiply_complex, |(a, _), (c, _)| a * c);

    pub fn divide(&mut self, a: Value, b: Value) -> Result<Value> {
        let operation = Operation("/", &[a, b]);
        if either_is_complex(a, b) {
            return self.divide_complex(a, b);
        }
        if let Some((x, y, format)) = floats(a, b)? {
            if y == 0.0 && x != 0.0 {
                return Err(operation.divides_by_zero());
            }
            return self.float(x / y, format, operation);
        }
        match (a.as_fixnum(), b.as_fixnum(), small_fraction(a), small_fraction(b)) {
            (Some(x), Some(y @ (..=-1 | 1..)), ..) => return Ok(self.fraction(x, y)),
            (.., Some(x), Some(y)) if y.0 != 0 => return Ok(self.fraction(x.0 * y.1, x.1 * y.0)),
            _ => {}
        }
        let (x, y) = (a.to_number()?, b.to_number()?);
        if b == Value::fixnum(0) {
            return Err(operation.divides_by_zero());
        }
        self.reserve_product(x.words() + y.words())?;
        let (Number::Integer(x), Number::Integer(y)) = (&x, &y) else {
            return Ok(self.rational(x.exact().as_ref() / y.exact().as_ref()));
        };
        // Most divisions of large integers are exact, and then need no common divisor.
        Ok(match x.as_ref().div_rem(y.as_ref()) {
            (quotient, remainder) if remainder.is_zero() => self.integer(quotient),
            _ => self.rational(RBig::from_parts_signed(x.as_ref().clone(), y.as_ref().clone())),
        })
    }

    pub fn negate(&mut self, a: Value) -> Result<Value> {
        if let Some([real, imaginary]) = a.as_complex() {
            let parts = [self.negate(real)?, self.negate(imaginary)?];
            return self.complex(parts);
        }
        match a.as_float() {
            // Subtracting from zero would lose the sign of a zero.
            Some((x, format)) => self.float(-x, format, Operation("-", &[a])),
            None => self.subtract(Value::fixnum(0), a),
        }
    }

    pub fn absolute(&mut self, a: Value) -> Result<Value> {
        if let Some([real, imaginary]) = a.as_complex() {
            let size = real.to_float(Format::Double)?.hypot(imaginary.to_float(Format::Double)?);
            return self.float(size, real.format(), Operation("abs", &[a]));
        }
        let is_negative = match a.as_float() {
            Some((x, _)) => x.is_sign_negative(),
            None => a.sign()?.is_lt(),
        };
        if is_negative { self.negate(a) } else { Ok(a) }
    }

    #[inline(always)]
    pub fn wide_integer(&mut self, n: i128) -> Value {
        #[inline(never)]
        fn big(runtime: &mut Runtime, n: i128) -> Value {
            runtime.object(Object::Integer(n.into()))
        }
        i64::try_from(n).ok().and_then(Value::try_fixnum).unwrap_or_else(|| big(self, n))
    }

    /// The denominator is not zero.
    fn fraction(&mut self, numerator: i64, denominator: i64) -> Value {
        if numerator % denominator == 0 {
            return self.wide_integer((numerator / denominator).into());
        }
        let sign = Sign::from((numerator < 0) != (denominator < 0));
        let [above, below] = [numerator, denominator].map(|n| n.unsigned_abs().into());
        self.object(Object::Ratio(RBig::from_parts_const(sign, above, below)))
    }

    /// Checks that there is room for an integer of this many 64-bit words.
    #[inline]
    pub fn reserve_words(&self, words: usize) -> Result<()> {
        self.reserve(words, size_of::<u64>())
    }
}

/// The numerator and the denominator of a rational, if sums of their products fit in a word.
#[inline]
pub(super) fn small_fraction(value: Value) -> Option<(i64, i64)> {
    let (numerator, denominator): (i32, i32) = match value.as_ratio() {
        Some(ratio) => (ratio.numerator().try_into().ok()?, ratio.denominator().try_into().ok()?),
        None => (value.as_fixnum()?.try_into().ok()?, 1),
    };
    Some((numerator.into(), denominator.into()))
}

#[inline(always)]
fn either_is_complex(a: Value, b: Value) -> bool {
    a.as_complex().is_some() || b.as_complex().is_some()
}

/// If either number is a float, both as floats of the wider format.
#[inline(always)]
pub(super) fn floats(a: Value, b: Value) -> Result<Option<(f64, f64, Format)>> {
    Ok(match (a.as_float(), b.as_float()) {
        (Some((x, first)), Some((y, second))) => Some((x, y, first.max(second))),
        (Some((x, format)), None) => Some((x, b.to_float(format)?, format)),
        (None, Some((y, format))) => Some((a.to_float(format)?, y, format)),
        (None, None) => None,
    })
}
