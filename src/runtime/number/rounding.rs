//! Division to a whole quotient and a remainder.

use dashu_base::DivRem;
use dashu_int::IBig;

use super::{Number, Operation};
use crate::runtime::{Result, Runtime, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rounding {
    Floor,
    Ceiling,
    Truncate,
    /// To the nearest integer, and to the even one from halfway.
    Round,
}

impl Rounding {
    fn name(self) -> &'static str {
        match self {
            Rounding::Floor => "floor",
            Rounding::Ceiling => "ceiling",
            Rounding::Truncate => "truncate",
            Rounding::Round => "round",
        }
    }
}

impl Runtime {
    /// The quotient, rounded to an integer, and what remains of `number`.
    pub fn divide_rounding(
        &mut self,
        number: Value,
        divisor: Value,
        rounding: Rounding,
    ) -> Result<[Value; 2]> {
        if let (Some(x), Some(y @ 1..), Rounding::Floor) =
            (number.as_fixnum(), divisor.as_fixnum(), rounding)
        {
            return Ok([x.div_euclid(y), x.rem_euclid(y)].map(Value::fixnum));
        }
        number.to_number()?;
        if divisor == Value::fixnum(0) {
            return Err(Operation(rounding.name(), &[number, divisor]).divides_by_zero());
        }
        let [quotient, remainder] = self.truncate(number, divisor)?;
        if rounding == Rounding::Truncate || remainder.sign()?.is_eq() {
            return Ok([quotient, remainder]);
        }
        let is_positive = number.sign()? == divisor.sign()?;
        let away_from_zero = match rounding {
            Rounding::Round => self.is_past_halfway(quotient, remainder, divisor)?,
            _ => is_positive == (rounding == Rounding::Ceiling),
        };
        let one = Value::fixnum(1);
        Ok(match (away_from_zero, is_positive) {
            (false, _) => [quotient, remainder],
            (true, true) => [self.add(quotient, one)?, self.subtract(remainder, divisor)?],
            (true, false) => [self.subtract(quotient, one)?, self.add(remainder, divisor)?],
        })
    }

    fn is_past_halfway(
        &mut self,
        quotient: Value,
        remainder: Value,
        divisor: Value,
    ) -> Result<bool> {
        let half = self.divide(divisor, Value::fixnum(2))?;
        let order = self.absolute(remainder)?.compare(self.absolute(half)?)?;
        Ok(order.is_gt() || (order.is_eq() && quotient.is_odd()?))
    }

    fn truncate(&mut self, number: Value, divisor: Value) -> Result<[Value; 2]> {
        if let (Some(x), Some(y)) = (number.as_fixnum(), divisor.as_fixnum()) {
            return Ok([self.wide_integer((x / y).into()), Value::fixnum(x % y)]);
        }
        if let (Some(x), Some(y)) = (number.as_integer(), divisor.as_integer()) {
            self.reserve_product(x.as_sign_words().1.len())?;
            let (quotient, remainder) = x.as_ref().div_rem(y.as_ref());
            return Ok([self.integer(quotient), self.integer(remainder)]);
        }
        let exact = self.divide(number, divisor)?;
        let quotient = match exact.to_number()? {
            Number::Integer(_) => exact,
            Number::Ratio(ratio) => self.integer(ratio.trunc()),
            Number::Float(x, _) if x.abs() < Value::MAX_FIXNUM as f64 => Value::fixnum(x as i64),
            Number::Float(x, _) => {
                self.integer(IBig::try_from(x).expect("so large a float is whole"))
            }
        };
        let whole_part = self.multiply(quotient, divisor)?;
        Ok([quotient, self.subtract(number, whole_part)?])
    }
}

impl Value {
    pub fn is_odd(self) -> Result<bool> {
        Ok(self.to_integer()?.as_sign_words().1.first().is_some_and(|word| word % 2 == 1))
    }
}
