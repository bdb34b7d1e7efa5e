//! Conversion between floats and rationals, and the parts of a float.

use dashu_base::FloatEncoding;

use crate::eval::builtins;
use crate::runtime::number::{Format, Number, Operation};
use crate::runtime::{Result, Runtime, Value};

builtins! {
    /// The number as a float of the prototype's format; without one, a rational becomes a
    /// single-float.
    Pure "FLOAT" (m, number [prototype]) => float(m, number, prototype);
    /// The exact value of the number, as an integer or a ratio.
    Pure "RATIONAL" (m, number) => match number.to_number()? {
        float @ Number::Float(..) => Ok(m.rational(float.exact().into_owned())),
        _ => Ok(number),
    };
    /// The number of bits in the significand of the float's format.
    Pure "FLOAT-DIGITS" (_m, float) => Ok(Value::fixnum(match to_float(float)?.1 {
        Format::Single => f32::MANTISSA_DIGITS.into(),
        Format::Double => f64::MANTISSA_DIGITS.into(),
    }));
    /// The significand, the exponent and the sign of the float, as integers.
    Pure "INTEGER-DECODE-FLOAT" (m, float) => decode(m, float);
}

fn to_float(value: Value) -> Result<(f64, Format)> {
    value.require(Value::as_float, "float")
}

fn float(rt: &mut Runtime, number: Value, prototype: Option<Value>) -> Result<Value> {
    let format = match prototype {
        Some(prototype) => to_float(prototype)?.1,
        None => number.format(),
    };
    rt.float(number.to_float(format)?, format, Operation("float", &[number]))
}

fn decode(rt: &mut Runtime, float: Value) -> Result<Value> {
    let (x, format) = to_float(float)?;
    let parts = match format {
        Format::Single => {
            (x as f32).decode().map(|(significand, exponent)| (significand.into(), exponent))
        }
        Format::Double => x.decode(),
    };
    let (significand, exponent) = parts.expect("floats are finite");
    let exponent = if significand == 0 { 0 } else { exponent.into() };
    let sign = if x.is_sign_negative() { -1 } else { 1 };
    rt.values(&[significand.abs(), exponent, sign].map(Value::fixnum))
}
