//! Powers, roots, logarithms and trigonometry. All are computed as doubles, then rounded.
//! The prelude takes over where an argument or the result is complex.

use std::f64::consts::{LN_2, LOG2_E};

use dashu_base::{BitTest, Signed, SquareRoot};
use dashu_int::IBig;

use super::bits::saturated;
use crate::eval::{Machine, builtins};
use crate::runtime::number::{Format, Number, Operation};
use crate::runtime::{Error, Result, Runtime, Value};

builtins! {
    /// The base raised to the power; exact for a rational base and an integer power.
    Pure "EXPT" (m, base, power) => expt(m, base, power);
    /// e raised to the power.
    Pure "EXP" (m, power) => unary(m, "exp", power, f64::exp);
    /// The logarithm of the number; the natural one if there is no base.
    Pure "LOG" (m, number [base]) => match base {
        Some(base) => log_in_base(m, number, base),
        None => log(m, number),
    };
    /// The square root, as a float.
    Pure "SQRT" (m, number) => unary(m, "sqrt", number, f64::sqrt);
    /// The greatest integer whose square is at most the given one.
    Pure "ISQRT" (m, integer) => isqrt(m, integer);
    /// The sine of an angle.
    Pure "SIN" (m, radians) => unary(m, "sin", radians, f64::sin);
    /// The cosine of an angle.
    Pure "COS" (m, radians) => unary(m, "cos", radians, f64::cos);
    /// The tangent of an angle.
    Pure "TAN" (m, radians) => unary(m, "tan", radians, f64::tan);
    /// The arc sine, in radians.
    Pure "ASIN" (m, number) => unary(m, "asin", number, f64::asin);
    /// The arc cosine, in radians.
    Pure "ACOS" (m, number) => unary(m, "acos", number, f64::acos);
    /// The arc tangent of y, or the angle of the point (x, y), in radians.
    Pure "ATAN" (m, y [x]) => match x {
        Some(x) => binary(m, "atan", y, x, f64::atan2),
        None => unary(m, "atan", y, f64::atan),
    };
    /// The hyperbolic sine.
    Pure "SINH" (m, number) => unary(m, "sinh", number, f64::sinh);
    /// The hyperbolic cosine.
    Pure "COSH" (m, number) => unary(m, "cosh", number, f64::cosh);
    /// The hyperbolic tangent.
    Pure "TANH" (m, number) => unary(m, "tanh", number, f64::tanh);
    /// The inverse hyperbolic sine.
    Pure "ASINH" (m, number) => unary(m, "asinh", number, f64::asinh);
    /// The inverse hyperbolic cosine.
    Pure "ACOSH" (m, number) => unary(m, "acosh", number, f64::acosh);
    /// The inverse hyperbolic tangent.
    Pure "ATANH" (m, number) => match number.to_float(Format::Double).map(f64::abs) {
        Ok(1.0) => Err(Operation("atanh", &[number]).divides_by_zero()),
        _ => unary(m, "atanh", number, f64::atanh),
    };
}

fn unary(
    m: &mut Machine,
    name: &'static str,
    number: Value,
    function: fn(f64) -> f64,
) -> Result<Value> {
    if number.as_complex().is_none() {
        // These functions give a NaN just where Common Lisp's give a complex number.
        let result = function(number.to_float(Format::Double)?);
        if !result.is_nan() {
            return m.float(result, number.format(), Operation(name, &[number]));
        }
    }
    in_complex(m, name, &[number])
}

#[cold]
fn in_complex(m: &mut Machine, name: &str, arguments: &[Value]) -> Result<Value> {
    m.call_named(&format!("%COMPLEX-{}", name.to_uppercase()), arguments)
}

fn binary(
    m: &mut Machine,
    name: &'static str,
    a: Value,
    b: Value,
    function: fn(f64, f64) -> f64,
) -> Result<Value> {
    let result = function(a.to_float(Format::Double)?, b.to_float(Format::Double)?);
    if result.is_nan() {
        return in_complex(m, name, &[a, b]);
    }
    m.float(result, a.format().max(b.format()), Operation(name, &[a, b]))
}

fn isqrt(rt: &mut Runtime, integer: Value) -> Result<Value> {
    if let Some(n @ 0..) = integer.as_fixnum() {
        // A double's root is quicker than an exact one, and at most one too large.
        let root = (n as f64).sqrt() as i64;
        return Ok(Value::fixnum(root - i64::from(root * root > n)));
    }
    let n = integer.as_integer().filter(|n| !n.is_negative());
    let n = n.ok_or_else(|| Error::wrong_type(integer, "unsigned-byte"))?;
    rt.reserve_product(n.bit_len() / 64)?;
    Ok(rt.integer(n.sqrt()))
}

fn expt(m: &mut Machine, base: Value, power: Value) -> Result<Value> {
    let small = || base.as_fixnum()?.checked_pow(power.as_fixnum()?.try_into().ok()?);
    if let Some(result) = small() {
        return Ok(m.wide_integer(result.into()));
    }
    let operation = Operation("expt", &[base, power]);
    if base.as_complex().or(power.as_complex()).is_some() {
        return in_complex(m, "expt", &[base, power]);
    }
    if base.sign()?.is_eq() && power.sign()?.is_lt() {
        return Err(operation.divides_by_zero());
    }
    if base.sign()?.is_eq() && power.sign()?.is_eq() && power.as_float().is_some() {
        return Err(operation.is_undefined());
    }
    let Some(exponent) = power.as_integer().filter(|_| base.as_float().is_none()) else {
        return binary(m, "expt", base, power, f64::powf);
    };
    let result = match base.as_ratio() {
        Some(ratio) => {
            let numerator = integer_power(m, ratio.numerator(), &exponent)?;
            let denominator = integer_power(m, ratio.denominator().as_ibig(), &exponent)?;
            m.rational(dashu_ratio::RBig::from_parts_signed(numerator, denominator))
        }
        None => {
            let result = integer_power(m, base.to_integer()?.as_ref(), &exponent)?;
            m.integer(result)
        }
    };
    if exponent.is_negative() { m.divide(Value::fixnum(1), result) } else { Ok(result) }
}

/// `base` raised to the absolute value of `exponent`.
fn integer_power(m: &Machine, base: &IBig, exponent: &IBig) -> Result<IBig> {
    if base.bit_len() <= 1 && !exponent.is_zero() {
        // For 0, 1 and -1 only the parity matters, however large the exponent.
        return Ok(base.pow(if exponent.bit(0) { 1 } else { 2 }));
    }
    let count = saturated(exponent);
    m.reserve_product(base.bit_len().saturating_mul(count) / 64)?;
    Ok(base.pow(count))
}

/// The binary logarithm of a positive integer, which may be too large for a float.
fn integer_log2(n: &IBig) -> f64 {
    const DIGITS: usize = f64::MANTISSA_DIGITS as usize;
    let length = n.bit_len();
    if length <= DIGITS {
        return n.to_f64().value().ln() / LN_2;
    }
    let fraction = (n >> (length - DIGITS)).to_f64().value() / (1u64 << DIGITS) as f64;
    length as f64 + fraction.ln() / LN_2
}

fn has_complex_log(number: Value) -> Result<bool> {
    Ok(number.as_complex().is_some() || number.sign()?.is_lt())
}

fn require_positive<'v>(number: &'v Value, operation: Operation) -> Result<Number<'v>> {
    if number.is_zero()? { Err(operation.divides_by_zero()) } else { number.to_number() }
}

fn natural_log(number: &Number) -> f64 {
    match number {
        Number::Float(x, _) => x.ln(),
        Number::Integer(n) => integer_log2(n) / LOG2_E,
        // Near 1, the difference of two logarithms would lose every digit.
        Number::Ratio(ratio)
            if ratio.numerator().bit_len().abs_diff(ratio.denominator().bit_len()) <= 1 =>
        {
            (*ratio - IBig::ONE).to_f64().value().ln_1p()
        }
        Number::Ratio(ratio) => {
            (integer_log2(ratio.numerator()) - integer_log2(ratio.denominator().as_ibig())) / LOG2_E
        }
    }
}

fn log(m: &mut Machine, number: Value) -> Result<Value> {
    if has_complex_log(number)? {
        return in_complex(m, "log", &[number]);
    }
    let operation = Operation("log", &[number]);
    m.float(natural_log(&require_positive(&number, operation)?), number.format(), operation)
}

fn log_in_base(m: &mut Machine, number: Value, base: Value) -> Result<Value> {
    if has_complex_log(number)? || has_complex_log(base)? {
        return in_complex(m, "log-in-base", &[number, base]);
    }
    let (operation, format) =
        (Operation("log", &[number, base]), number.format().max(base.format()));
    if base.sign()?.is_eq() {
        return m.float(0.0, format, operation);
    }
    let (number, base) =
        (require_positive(&number, operation)?, require_positive(&base, operation)?);
    let log2 = |number: &Number| match number {
        Number::Integer(n) => integer_log2(n),
        _ => natural_log(number) / LN_2,
    };
    // The steps are SBCL's, so that the last digit is too.
    let (dividend, divisor) = match (&number, &base, format) {
        (Number::Integer(_), Number::Integer(_), _)
        | (Number::Integer(_), _, Format::Double)
        | (_, Number::Integer(_), Format::Double) => (log2(&number), log2(&base)),
        _ => (format.round(natural_log(&number)), format.round(natural_log(&base))),
    };
    if divisor == 0.0 && dividend != 0.0 {
        return Err(operation.divides_by_zero());
    }
    m.float(dividend / divisor, format, operation)
}
