//! Division to a whole quotient and a remainder.

use std::cmp::Ordering;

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
    /// What to add to a quotient that was truncated. Only its parity and the signs of the other two
    /// matter. `halfway` compares the sizes of the remainder and half of the divisor.
    #[inline]
    fn step(self, quotient: i64, remainder: i64, divisor: i64, halfway: Ordering) -> i64 {
        let outwards = remainder.signum() * divisor.signum();
        match self {
            Rounding::Floor => outwards.min(0),
            Rounding::Ceiling => outwards.max(0),
            Rounding::Round if halfway.then((quotient & 1).cmp(&0)).is_gt() => outwards,
            _ => 0,
        }
    }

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
    #[inline]
    pub fn divide_rounding(
        &mut self,
        number: Value,
        divisor: Value,
        rounding: Rounding,
    ) -> Result<[Value; 2]> {
        if let (Some(x), Some(y @ (..=-1 | 1..))) = (number.as_fixnum(), divisor.as_fixnum()) {
            let (quotient, remainder) = (x / y, x % y);
            let step = rounding.step(quotient, remainder, y, (2 * remainder.abs()).cmp(&y.abs()));
            return Ok([
                self.wide_integer((quotient + step).into()),
                Value::fixnum(remainder - step * y),
            ]);
        }
        if let (Some((x, format)), Some(1)) = (number.as_float(), divisor.as_fixnum())
            && x.abs() < Value::MAX_FIXNUM as f64
        {
            let (quotient, remainder) = (x as i64, x - (x as i64) as f64);
            let sign = i64::from(remainder > 0.0) - i64::from(remainder < 0.0);
            let step = rounding.step(quotient, sign, 1, remainder.abs().total_cmp(&0.5));
            let remainder = self.float(remainder - step as f64, format, Operation("-", &[]))?;
            return Ok([Value::fixnum(quotient + step), remainder]);
        }
        self.divide_any(number, divisor, rounding)
    }

    fn divide_any(
        &mut self,
        number: Value,
        divisor: Value,
        rounding: Rounding,
    ) -> Result<[Value; 2]> {
        let signs = [number.sign()? as i64, divisor.sign()? as i64];
        if divisor == Value::fixnum(0) {
            return Err(Operation(rounding.name(), &[number, divisor]).divides_by_zero());
        }
        let [quotient, remainder] = self.truncate(number, divisor)?;
        let is_downwards = rounding == Rounding::Floor && signs[0] == signs[1];
        if rounding == Rounding::Truncate || is_downwards || remainder.sign()?.is_eq() {
            return Ok([quotient, remainder]);
        }
        let halfway = if rounding == Rounding::Round {
            let half = self.divide(divisor, Value::fixnum(2))?;
            self.absolute(remainder)?.compare(self.absolute(half)?)?
        } else {
            Ordering::Equal
        };
        let (parity, one) = (quotient.is_odd()?.into(), Value::fixnum(1));
        Ok(match rounding.step(parity, signs[0], signs[1], halfway) {
            0 => [quotient, remainder],
            1 => [self.add(quotient, one)?, self.subtract(remainder, divisor)?],
            _ => [self.subtract(quotient, one)?, self.add(remainder, divisor)?],
        })
    }

    fn truncate(&mut self, number: Value, divisor: Value) -> Result<[Value; 2]> {
        if let (Some(x), Some(y)) = (number.as_wide(), divisor.as_wide()) {
            return Ok([self.wide_integer(x / y), self.wide_integer(x % y)]);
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
        // A single-float divisor must not cut the product down to its own precision.
        let times = match (exact.as_float(), divisor.as_float()) {
            (Some((x, format)), Some(_)) => {
                self.float(x.trunc() + 0.0, format, Operation("truncate", &[]))?
            }
            _ => quotient,
        };
        let whole_part = self.multiply(times, divisor)?;
        Ok([quotient, self.subtract(number, whole_part)?])
    }
}

impl Value {
    pub fn is_odd(self) -> Result<bool> {
        Ok(self.to_integer()?.as_sign_words().1.first().is_some_and(|word| word % 2 == 1))
    }
}
