//! Arithmetic, comparison, rounding and the predicates on numbers.

use std::cmp::Ordering;

use dashu_base::Gcd;

use crate::eval::builtins;
use crate::runtime::number::Rounding::{self, Ceiling, Floor, Round, Truncate};
use crate::runtime::{Result, Runtime, Value};

const ZERO: Value = Value::fixnum(0);
const ONE: Value = Value::fixnum(1);

builtins! {
    /// The sum of the numbers.
    Pure "+" (m ..numbers) => combine(m, numbers, ZERO, Runtime::add);
    /// The product of the numbers.
    Pure "*" (m ..numbers) => combine(m, numbers, ONE, Runtime::multiply);
    /// The first number minus the others; with no others, its negation.
    Pure "-" (m, number ..more) =>
        if more.is_empty() { m.negate(number) } else { fold(m, number, more, Runtime::subtract) };
    /// The first number divided by the others; with no others, its reciprocal.
    Pure "/" (m, number ..more) =>
        if more.is_empty() { m.divide(ONE, number) } else { fold(m, number, more, Runtime::divide) };
    /// The number plus one.
    Pure "1+" (m, number) => m.add(number, ONE);
    /// The number minus one.
    Pure "1-" (m, number) => m.subtract(number, ONE);
    /// The number without its sign.
    Pure "ABS" (m, number) => m.absolute(number);

    /// Whether all the numbers are equal.
    Pure "=" (_m, number ..more) => all_ordered(number, more, likeness, Ordering::is_eq);
    /// Whether no two of the numbers are equal.
    Pure "/=" (m, number ..more) => all_differ(m, number, more, likeness);
    /// Whether each number is less than the next.
    Pure "<" (_m, number ..more) => ordered(number, more, Ordering::is_lt);
    /// Whether each number is greater than the next.
    Pure ">" (_m, number ..more) => ordered(number, more, Ordering::is_gt);
    /// Whether no number is greater than the next.
    Pure "<=" (_m, number ..more) => ordered(number, more, Ordering::is_le);
    /// Whether no number is less than the next.
    Pure ">=" (_m, number ..more) => ordered(number, more, Ordering::is_ge);
    /// The greatest of the numbers.
    Pure "MAX" (_m, number ..more) => extreme(number, more, Ordering::Greater);
    /// The least of the numbers.
    Pure "MIN" (_m, number ..more) => extreme(number, more, Ordering::Less);

    /// The quotient rounded down, and the remainder.
    Pure "FLOOR" (m, number [divisor]) => rounded(m, number, divisor, Floor);
    /// The quotient rounded up, and the remainder.
    Pure "CEILING" (m, number [divisor]) => rounded(m, number, divisor, Ceiling);
    /// The quotient rounded towards zero, and the remainder.
    Pure "TRUNCATE" (m, number [divisor]) => rounded(m, number, divisor, Truncate);
    /// The quotient rounded to the nearest integer (the even one from halfway), and the remainder.
    Pure "ROUND" (m, number [divisor]) => rounded(m, number, divisor, Round);
    /// The remainder of `floor`, which has the sign of the divisor.
    Pure "MOD" (m, number, divisor) => Ok(m.divide_rounding(number, divisor, Floor)?[1]);
    /// The remainder of `truncate`, which has the sign of the number.
    Pure "REM" (m, number, divisor) => Ok(m.divide_rounding(number, divisor, Truncate)?[1]);
    /// The greatest common divisor of the integers.
    Pure "GCD" (m ..integers) => fold_integers(m, integers, ZERO, gcd);
    /// The least common multiple of the integers.
    Pure "LCM" (m ..integers) => fold_integers(m, integers, ONE, lcm);
    /// The numerator of a rational in lowest terms.
    Pure "NUMERATOR" (m, rational) => match rational.as_ratio() {
        Some(ratio) => Ok(m.integer(ratio.numerator().clone())),
        None => rational.require_ref(Value::as_integer, "rational").map(|_| rational),
    };
    /// The denominator of a rational in lowest terms.
    Pure "DENOMINATOR" (m, rational) => match rational.as_ratio() {
        Some(ratio) => Ok(m.integer(ratio.denominator().clone())),
        None => rational.require_ref(Value::as_integer, "rational").map(|_| ONE),
    };
    /// The number with these parts. If they are rational and the second is zero, that is the first.
    Pure "COMPLEX" (m, real [imaginary]) => {
        let parts = [real, imaginary.unwrap_or(ZERO)];
        parts.iter().try_for_each(|part| part.require_ref(Value::as_number, "real").map(drop))?;
        m.complex(parts)
    };
    /// The number with its imaginary part negated.
    Pure "CONJUGATE" (m, number) => {
        let [real, imaginary] = number.parts()?;
        if number.is_real() { Ok(number) } else { m.negate(imaginary).and_then(|negated| m.complex([real, negated])) }
    };
    /// The real part of a number.
    Pure "REALPART" (_m, number) => Ok(number.parts()?[0]);
    /// The imaginary part of a number, which for a real is zero times the number.
    Pure "IMAGPART" (m, number) => number.as_complex().map_or_else(|| m.multiply(ZERO, number), |parts| Ok(parts[1]));

    /// Whether the object is a number.
    Pure "NUMBERP" (_m, object) => Ok(object.is_number().into());
    /// Whether the object is a real number.
    Pure "REALP" (_m, object) => Ok(object.is_real().into());
    /// Whether the object is a complex number.
    Pure "COMPLEXP" (_m, object) => Ok(object.as_complex().is_some().into());
    /// Whether the object is an integer.
    Pure "INTEGERP" (_m, object) => Ok(object.as_integer().is_some().into());
    /// Whether the object is an integer or a ratio.
    Pure "RATIONALP" (_m, object) => Ok((object.is_real() && object.as_float().is_none()).into());
    /// Whether the object is a float.
    Pure "FLOATP" (_m, object) => Ok(object.as_float().is_some().into());
    /// Whether the number is zero.
    Pure "ZEROP" (_m, number) => Ok(number.is_zero()?.into());
    /// Whether the number is greater than zero.
    Pure "PLUSP" (_m, number) => Ok(number.sign()?.is_gt().into());
    /// Whether the number is less than zero.
    Pure "MINUSP" (_m, number) => Ok(number.sign()?.is_lt().into());
    /// Whether the integer is even.
    Pure "EVENP" (_m, integer) => Ok((!integer.is_odd()?).into());
    /// Whether the integer is odd.
    Pure "ODDP" (_m, integer) => Ok(integer.is_odd()?.into());
}

pub trait Binary: Fn(&mut Runtime, Value, Value) -> Result<Value> {}
impl<F: Fn(&mut Runtime, Value, Value) -> Result<Value>> Binary for F {}

/// Combines numbers from the left.
fn fold(rt: &mut Runtime, first: Value, more: &[Value], operation: impl Binary) -> Result<Value> {
    let Some((&last, middle)) = more.split_last() else { return Ok(first) };
    let mut result = first;
    for &number in middle {
        result = operation(rt, result, number)?;
        rt.poll()?;
    }
    operation(rt, result, last)
}

/// Like `fold`. A lone integer meets `identity`, which checks its type.
#[inline]
pub fn fold_integers(
    runtime: &mut Runtime,
    integers: &[Value],
    identity: Value,
    operation: impl Binary,
) -> Result<Value> {
    match *integers {
        [a, b] => operation(runtime, a, b),
        _ => fold(runtime, identity, integers, operation),
    }
}

/// Like `fold`, but `identity` is used only if there are no numbers: a zero keeps its sign.
fn combine(
    rt: &mut Runtime,
    numbers: &[Value],
    identity: Value,
    operation: impl Binary,
) -> Result<Value> {
    match *numbers {
        [] => Ok(identity),
        [only] => only.require(|only| only.is_number().then_some(only), "number"),
        [first, ref more @ ..] => fold(rt, first, more, operation),
    }
}

/// Complex numbers have no order, so any that differ count as less.
fn likeness(a: Value, b: Value) -> Result<Ordering> {
    Ok(if a.is_equal_number(b)? { Ordering::Equal } else { Ordering::Less })
}

fn ordered(first: Value, more: &[Value], holds: impl Fn(Ordering) -> bool) -> Result<Value> {
    all_ordered(first, more, Value::compare, holds)
}

/// Whether `holds` of each value and the next. Every value's type is checked.
pub fn all_ordered(
    first: Value,
    more: &[Value],
    compare: impl Fn(Value, Value) -> Result<Ordering>,
    holds: impl Fn(Ordering) -> bool,
) -> Result<Value> {
    if more.is_empty() {
        compare(first, first)?;
    }
    let (mut all, mut previous) = (true, first);
    for &next in more {
        all &= holds(compare(previous, next)?);
        previous = next;
    }
    Ok(all.into())
}

pub fn all_differ(
    rt: &mut Runtime,
    mut first: Value,
    mut more: &[Value],
    compare: impl Fn(Value, Value) -> Result<Ordering>,
) -> Result<Value> {
    compare(first, first)?;
    while let [next, rest @ ..] = more {
        for &other in more {
            if compare(first, other)?.is_eq() {
                return Ok(Value::NIL);
            }
        }
        rt.poll()?;
        (first, more) = (*next, rest);
    }
    Ok(Value::T)
}

fn extreme(first: Value, more: &[Value], better: Ordering) -> Result<Value> {
    first.to_number()?;
    more.iter()
        .try_fold(first, |best, &next| Ok(if next.compare(best)? == better { next } else { best }))
}

fn rounded(
    rt: &mut Runtime,
    number: Value,
    divisor: Option<Value>,
    rounding: Rounding,
) -> Result<Value> {
    let parts = rt.divide_rounding(number, divisor.unwrap_or(ONE), rounding)?;
    rt.values(&parts)
}

fn gcd(runtime: &mut Runtime, a: Value, b: Value) -> Result<Value> {
    if let (Some(x), Some(y)) = (a.as_fixnum(), b.as_fixnum()) {
        let (x, y) = (x.unsigned_abs(), y.unsigned_abs());
        return Ok(runtime.wide_integer(if x == 0 { y } else { x.gcd(y) }.into()));
    }
    let (x, y) = (a.to_integer()?, b.to_integer()?);
    if x.is_zero() {
        return runtime.absolute(b);
    }
    Ok(runtime.integer(x.as_ref().gcd(y.as_ref())))
}

fn lcm(runtime: &mut Runtime, a: Value, b: Value) -> Result<Value> {
    let common = gcd(runtime, a, b)?;
    if common == ZERO {
        return Ok(ZERO);
    }
    let [factor, _] = runtime.divide_rounding(b, common, Truncate)?;
    let multiple = runtime.multiply(a, factor)?;
    runtime.absolute(multiple)
}
