//! Numbers: integers of any size, ratios, single and double floats, and complex numbers of these.
//!
//! A float is always finite: an operation that would make an infinity or a NaN fails instead.

mod arithmetic;
mod complex;
mod rounding;

use std::borrow::Cow;
use std::cmp::Ordering;

use dashu_base::Signed;
use dashu_int::IBig;
use dashu_ratio::RBig;

pub use rounding::Rounding;

use self::arithmetic::small_fraction;
use super::{Error, Kind, Result, Runtime, Value};

/// A real number, borrowed from the heap if it is large.
pub enum Number<'v> {
    Integer(Cow<'v, IBig>),
    Ratio(&'v RBig),
    Float(f64, Format),
}

/// A float's precision, or for a rational the precision it takes when it must become a float.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Format {
    Single,
    Double,
}

impl Value {
    #[inline]
    pub fn as_integer(&self) -> Option<Cow<'_, IBig>> {
        match self.as_fixnum() {
            Some(n) => Some(Cow::Owned(n.into())),
            None => self.as_bignum().map(Cow::Borrowed),
        }
    }

    #[inline]
    #[allow(clippy::wrong_self_convention, reason = "the result borrows the value")]
    pub fn to_integer(&self) -> Result<Cow<'_, IBig>> {
        self.require_ref(Value::as_integer, "integer")
    }

    /// An integer of up to 127 bits, which the processor can work on.
    #[inline(always)]
    pub fn as_wide(self) -> Option<i128> {
        if let Some(n) = self.as_fixnum() {
            return Some(n.into());
        }
        let n = self.as_bignum()?;
        let size = match *n.as_sign_words().1 {
            [low] => low.into(),
            [low, high] => i128::from(i64::try_from(high).ok()?) << 64 | i128::from(low),
            _ => return None,
        };
        Some(if n.is_negative() { -size } else { size })
    }

    /// A float of either format. Widening a single-float is exact.
    #[inline(always)]
    pub fn as_float(self) -> Option<(f64, Format)> {
        match self.as_single() {
            Some(x) => Some((x.into(), Format::Single)),
            None => Some((self.as_double()?, Format::Double)),
        }
    }

    #[inline]
    pub fn as_number(&self) -> Option<Number<'_>> {
        (self.as_integer().map(Number::Integer))
            .or_else(|| self.as_float().map(|(x, format)| Number::Float(x, format)))
            .or_else(|| self.as_ratio().map(Number::Ratio))
    }

    #[inline]
    #[allow(clippy::wrong_self_convention, reason = "the result borrows the value")]
    pub fn to_number(&self) -> Result<Number<'_>> {
        let expected = || if self.as_complex().is_some() { "real" } else { "number" };
        self.as_number().ok_or_else(|| Error::wrong_type(*self, expected()))
    }

    /// The nearest float of a format, widened.
    #[inline]
    pub fn to_float(self, format: Format) -> Result<f64> {
        match (self.as_fixnum(), self.as_float(), format) {
            (Some(n), _, Format::Single) => Ok((n as f32).into()),
            (Some(n), _, Format::Double) => Ok(n as f64),
            (_, Some((x, own)), _) if own <= format => Ok(x),
            _ => self.round_to_float(format),
        }
    }

    fn round_to_float(self, format: Format) -> Result<f64> {
        let x = match (self.to_number()?, format) {
            (Number::Float(x, _), _) => format.round(x),
            (Number::Integer(n), Format::Single) => n.to_f32().value().into(),
            (Number::Integer(n), Format::Double) => n.to_f64().value(),
            (Number::Ratio(ratio), Format::Single) => ratio.to_f32().value().into(),
            (Number::Ratio(ratio), Format::Double) => ratio.to_f64().value(),
        };
        if x.is_finite() {
            return Ok(x);
        }
        let message = format!("floating-point overflow: {{}} is too large for a {}", format.name());
        Err(Error::about(Kind::FloatOverflow, message, &[self]))
    }

    /// Compares two numbers exactly: a float counts as the rational that it stands for.
    #[inline]
    pub fn compare(self, other: Value) -> Result<Ordering> {
        if let Some((a, b)) = self.fixnum_words(other) {
            return Ok(a.cmp(&b));
        }
        if let (Some(big), true) = (self.as_bignum(), other.is_fixnum()) {
            return Ok(if big.is_negative() { Ordering::Less } else { Ordering::Greater });
        }
        if let (Some(x), Some(y)) = (self.exact_double(), other.exact_double()) {
            return Ok(compare_floats(x, y));
        }
        if let (Some((a, b)), Some((c, d))) = (small_fraction(self), small_fraction(other)) {
            return Ok((a * d).cmp(&(c * b)));
        }
        Ok(match (self.to_number()?, other.to_number()?) {
            (Number::Integer(a), Number::Integer(b)) => a.cmp(&b),
            (Number::Ratio(a), Number::Integer(b)) if b.is_zero() => a.numerator().cmp(&b),
            (a, b) => a.exact().cmp(&b.exact()),
        })
    }

    /// The same number as a double, when that is quick to see.
    #[inline]
    fn exact_double(self) -> Option<f64> {
        match self.as_fixnum() {
            Some(n) => (n.abs() < 1 << f64::MANTISSA_DIGITS).then_some(n as f64),
            None => Some(self.as_float()?.0),
        }
    }

    /// A float's format, or the one that a rational takes when it must become a float.
    #[inline]
    pub fn format(self) -> Format {
        if self.as_double().is_some() { Format::Double } else { Format::Single }
    }

    /// How a number compares with zero.
    #[inline]
    pub fn sign(self) -> Result<Ordering> {
        self.compare(Value::fixnum(0))
    }
}

impl Number<'_> {
    pub fn exact(&self) -> Cow<'_, RBig> {
        match self {
            Number::Integer(n) => Cow::Owned(n.as_ref().clone().into()),
            Number::Ratio(ratio) => Cow::Borrowed(ratio),
            Number::Float(x, _) => Cow::Owned(RBig::try_from(*x).expect("floats are finite")),
        }
    }

    /// The 64-bit words that its digits take.
    #[inline]
    pub fn words(&self) -> usize {
        let words = |n: &IBig| n.as_sign_words().1.len();
        match self {
            Number::Integer(n) => words(n),
            Number::Ratio(ratio) => words(ratio.numerator()) + words(ratio.denominator().as_ibig()),
            Number::Float(..) => 1,
        }
    }
}

fn compare_floats(x: f64, y: f64) -> Ordering {
    x.partial_cmp(&y).expect("floats are finite")
}

impl Format {
    #[inline]
    pub fn round(self, x: f64) -> f64 {
        match self {
            Format::Single => (x as f32).into(),
            Format::Double => x,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Format::Single => "single-float",
            Format::Double => "double-float",
        }
    }
}

/// An operation and its operands, to name in an error.
#[derive(Clone, Copy)]
pub struct Operation<'a>(pub &'static str, pub &'a [Value]);

impl Operation<'_> {
    #[cold]
    pub fn fails(self, kind: Kind, problem: &str) -> Error {
        let Operation(name, operands) = self;
        Error::about(
            kind,
            format!("{problem} in ({name}{})", " {}".repeat(operands.len())),
            operands,
        )
    }

    pub fn divides_by_zero(self) -> Error {
        self.fails(Kind::DivisionByZero, "division by zero")
    }

    pub fn is_undefined(self) -> Error {
        self.fails(Kind::Arithmetic, "the result is undefined")
    }
}

impl Runtime {
    /// Rounds the result of an operation to a float of a format.
    #[inline]
    pub fn float(&mut self, x: f64, format: Format, operation: Operation) -> Result<Value> {
        match format {
            Format::Single if (x as f32).is_finite() => Ok(Value::single(x as f32)),
            Format::Double if x.is_finite() => Ok(self.double(x)),
            _ if x.is_nan() => Err(operation.is_undefined()),
            _ => Err(operation.fails(Kind::FloatOverflow, "floating-point overflow")),
        }
    }

    /// Checks that there is room to multiply or divide, with a result or dividend of this many
    /// words. The fast algorithms need several times that much for their work.
    #[inline]
    pub fn reserve_product(&self, words: usize) -> Result<()> {
        self.reserve_words(words.saturating_mul(8))
    }
}
