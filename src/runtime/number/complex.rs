//! Complex numbers: two rationals of which the second is not zero, or two floats of one format.

use std::cmp::Ordering;

use super::arithmetic::floats;
use super::{Format, Operation};
use crate::runtime::{Object, Result, Runtime, Value};

const ZERO: Value = Value::fixnum(0);

impl Value {
    /// The real and the imaginary part, which for a real is the integer 0.
    #[inline]
    pub fn parts(self) -> Result<[Value; 2]> {
        let parts = |value: Value| value.as_complex().or(value.is_real().then_some([value, ZERO]));
        self.require(parts, "number")
    }

    pub fn is_equal_number(self, other: Value) -> Result<bool> {
        if self.as_complex().or(other.as_complex()).is_none() {
            return self.compare(other).map(Ordering::is_eq);
        }
        let ([a, b], [c, d]) = (self.parts()?, other.parts()?);
        Ok(a.compare(c)?.is_eq() && b.compare(d)?.is_eq())
    }

    pub fn is_zero(self) -> Result<bool> {
        self.is_equal_number(ZERO)
    }
}

impl Runtime {
    /// The number with these real parts.
    pub fn complex(&mut self, [real, imaginary]: [Value; 2]) -> Result<Value> {
        match floats(real, imaginary)? {
            Some((x, y, format)) => {
                self.float_complex([x, y], format, Operation("complex", &[real, imaginary]))
            }
            None if imaginary == ZERO => Ok(real),
            None => Ok(self.object(Object::Complex([real, imaginary]))),
        }
    }

    #[inline]
    fn float_complex(
        &mut self,
        [x, y]: [f64; 2],
        format: Format,
        operation: Operation,
    ) -> Result<Value> {
        // Two products that overflow may have cancelled.
        let [x, y] = [x, y].map(|part| if part.is_nan() { f64::INFINITY } else { part });
        let parts = [self.float(x, format, operation)?, self.float(y, format, operation)?];
        Ok(self.object(Object::Complex(parts)))
    }

    pub(super) fn add_complex(&mut self, left: Value, right: Value) -> Result<Value> {
        let ([a, b], [c, d]) = (left.parts()?, right.parts()?);
        if let (Some((a, c, format)), Some((b, d, _))) = (floats(a, c)?, floats(b, d)?) {
            return self.float_complex([a + c, b + d], format, Operation("+", &[left, right]));
        }
        let parts = [self.add(a, c)?, self.add(b, d)?];
        self.complex(parts)
    }

    pub(super) fn subtract_complex(&mut self, left: Value, right: Value) -> Result<Value> {
        let ([a, b], [c, d]) = (left.parts()?, right.parts()?);
        let parts = [self.subtract(a, c)?, self.subtract(b, d)?];
        self.complex(parts)
    }

    pub(super) fn multiply_complex(&mut self, left: Value, right: Value) -> Result<Value> {
        let ([a, b], [c, d]) = (left.parts()?, right.parts()?);
        // A real factor has no imaginary part at all, so a zero keeps its sign.
        let parts = if b == ZERO {
            [self.multiply(a, c)?, self.multiply(a, d)?]
        } else if d == ZERO {
            [self.multiply(a, c)?, self.multiply(b, c)?]
        } else if let (Some((a, c, format)), Some((b, d, _))) = (floats(a, c)?, floats(b, d)?) {
            let [ac, bd, ad, bc] = [a * c, b * d, a * d, b * c].map(|x| format.round(x));
            return self.float_complex([ac - bd, ad + bc], format, Operation("*", &[left, right]));
        } else {
            let minus_b = self.negate(b)?;
            [self.dot([a, minus_b], [c, d])?, self.dot([a, b], [d, c])?]
        };
        self.complex(parts)
    }

    /// Smith's method: the divisor is scaled by its larger part, so that no square overflows.
    pub(super) fn divide_complex(&mut self, left: Value, right: Value) -> Result<Value> {
        let ([a, b], [c, d]) = (left.parts()?, right.parts()?);
        if right.is_zero()? {
            return Err(Operation("/", &[left, right]).divides_by_zero());
        }
        let ([real, imaginary], divisor) = if d == ZERO {
            ([a, b], c)
        } else {
            let one = Value::fixnum(1);
            let is_flat = self.absolute(c)?.compare(self.absolute(d)?)?.is_gt();
            let scaled =
                if is_flat { [one, self.divide(d, c)?] } else { [self.divide(c, d)?, one] };
            let minus_a = self.negate(a)?;
            (
                [self.dot([a, b], scaled)?, self.dot([b, minus_a], scaled)?],
                self.dot([c, d], scaled)?,
            )
        };
        let parts = [self.divide(real, divisor)?, self.divide(imaginary, divisor)?];
        self.complex(parts)
    }

    fn dot(&mut self, [a, b]: [Value; 2], [c, d]: [Value; 2]) -> Result<Value> {
        let (first, second) = (self.multiply(a, c)?, self.multiply(b, d)?);
        self.add(first, second)
    }
}
