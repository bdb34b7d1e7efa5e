//! The four operations, on numbers of any two types.

use dashu_ratio::RBig;

use super::{Format, Number, Operation};
use crate::runtime::{Object, Result, Runtime, Value};

/// Defines an operation that takes integers to integers. `$reserve` checks that there is room.
///
/// Two single-floats are combined as doubles and rounded, which gives the very same result.
macro_rules! ring_operation {
    ($name:ident, $operator:tt, $checked:ident, $reserve:expr, $complex:ident) => {
        pub fn $name(&mut self, a: Value, b: Value) -> Result<Value> {
            if let Some(result) = a.as_wide().and_then(|x| x.$checked(b.as_wide()?)) {
                return Ok(self.wide_integer(result));
            }
            if either_is_complex(a, b) {
                return self.$complex(a, b);
            }
            if let Some((x, y, format)) = floats(a, b)? {
                return self.float(x $operator y, format, Operation(stringify!($operator), &[a, b]));
            }
            let (x, y) = (a.to_number()?, b.to_number()?);
            $reserve(self, x.words() + y.words())?;
            Ok(match (&x, &y) {
                (Number::Integer(x), Number::Integer(y)) => self.integer(x.as_ref() $operator y.as_ref()),
                (Number::Integer(x), Number::Ratio(y)) => self.rational(x.as_ref() $operator *y),
                (Number::Ratio(x), Number::Integer(y)) => self.rational(*x $operator y.as_ref()),
                _ => self.rational(x.exact().as_ref() $operator y.exact().as_ref()),
            })
        }
    };
}

impl Runtime {
    ring_operation!(add, +, checked_add, Runtime::reserve_words, add_complex);
    ring_operation!(subtract, -, checked_sub, Runtime::reserve_words, subtract_complex);
    ring_operation!(multiply, *, checked_mul, Runtime::reserve_product, multiply_complex);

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
        let (x, y) = (a.to_number()?, b.to_number()?);
        if b == Value::fixnum(0) {
            return Err(operation.divides_by_zero());
        }
        if let (Some(x), Some(y)) = (a.as_fixnum(), b.as_fixnum())
            && x % y == 0
        {
            return Ok(self.wide_integer((x / y).into()));
        }
        self.reserve_product(x.words() + y.words())?;
        Ok(self.rational(match (x, y) {
            (Number::Integer(x), Number::Integer(y)) => {
                RBig::from_parts_signed(x.into_owned(), y.into_owned())
            }
            (x, y) => x.exact().as_ref() / y.exact().as_ref(),
        }))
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

    #[inline]
    pub fn wide_integer(&mut self, n: i128) -> Value {
        let fixnum = i64::try_from(n).ok().and_then(Value::try_fixnum);
        fixnum.unwrap_or_else(|| self.object(Object::Integer(n.into())))
    }

    /// Checks that there is room for an integer of this many 64-bit words.
    #[inline]
    pub fn reserve_words(&self, words: usize) -> Result<()> {
        self.reserve(words, size_of::<u64>())
    }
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
