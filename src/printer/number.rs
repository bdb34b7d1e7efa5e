//! How numbers are spelled.

use std::fmt::Write;

use dashu_int::IBig;
use dashu_ratio::RBig;

use super::Style;
use crate::runtime::Value;

/// The shortest decimal digits that read back as a float: its size is `0.digits` times ten to the `point`.
#[derive(Clone)]
pub struct Decimal {
    pub is_negative: bool,
    pub is_double: bool,
    /// No zero is at either end, so zero has none.
    pub digits: String,
    pub point: i64,
}

impl Decimal {
    pub fn of(float: Value) -> Option<Decimal> {
        match float.as_double() {
            Some(x) => Decimal::of_double(x),
            None => Decimal::parse(&format!("{:e}", float.as_single()?), false),
        }
    }

    pub fn of_double(x: f64) -> Option<Decimal> {
        Decimal::parse(&format!("{x:e}"), true)
    }

    fn parse(scientific: &str, is_double: bool) -> Option<Decimal> {
        let (mantissa, exponent) = scientific.split_once('e')?;
        Some(Decimal {
            is_negative: mantissa.starts_with('-'),
            is_double,
            digits: mantissa.replace(['-', '.'], "").trim_end_matches('0').to_owned(),
            point: exponent.parse::<i64>().ok()? + 1,
        })
    }

    /// The digits before the point and after it. Either part may be empty.
    pub fn parts(&self) -> (String, String) {
        let (length, zeros) =
            (self.digits.len() as i64, |count: i64| "0".repeat(count.max(0) as usize));
        if length == 0 {
            return Default::default();
        }
        let (whole, fraction) = self.digits.split_at(self.point.clamp(0, length) as usize);
        (whole.to_owned() + &zeros(self.point - length), zeros(-self.point) + fraction)
    }

    pub fn exponent_marker(&self, style: &Style) -> char {
        match (self.is_double, style.doubles) {
            (true, false) => 'd',
            (false, true) => 'f',
            _ => 'e',
        }
    }
}

/// Prints `value` if it is a number, and says whether it was.
pub fn number(out: &mut String, value: Value, style: &Style) -> bool {
    if let Some(n) = value.as_fixnum() {
        integer(out, &n.into(), style);
    } else if let Some(n) = value.as_bignum() {
        integer(out, n, style);
    } else if let Some(n) = value.as_ratio() {
        ratio(out, n, style);
    } else if let Some(decimal) = Decimal::of(value) {
        float(out, decimal, style);
    } else if let Some([real, imaginary]) = value.as_complex() {
        out.push_str("#C(");
        number(out, real, style);
        out.push(' ');
        number(out, imaginary, style);
        out.push(')');
    } else {
        return false;
    }
    true
}

fn integer(out: &mut String, n: &IBig, style: &Style) {
    if style.radix && style.base != 10 {
        radix(out, style.base);
    }
    digits(out, n, style.base);
    if style.radix && style.base == 10 {
        out.push('.');
    }
}

fn ratio(out: &mut String, ratio: &RBig, style: &Style) {
    if style.radix {
        radix(out, style.base);
    }
    digits(out, ratio.numerator(), style.base);
    out.push('/');
    digits(out, ratio.denominator().as_ibig(), style.base);
}

fn radix(out: &mut String, base: u32) {
    match base {
        2 => out.push_str("#b"),
        8 => out.push_str("#o"),
        16 => out.push_str("#x"),
        _ => out.push_str(&format!("#{base}r")),
    }
}

pub fn digits(out: &mut String, n: &IBig, base: u32) {
    // Writing to a string cannot fail.
    let _ = match i64::try_from(n) {
        Ok(small) if base == 10 => write!(out, "{small}"),
        _ => write!(out, "{:#}", n.in_radix(base as _)),
    };
}

pub fn float(out: &mut String, mut decimal: Decimal, style: &Style) {
    let exponent = if (-2..=7).contains(&decimal.point) { 0 } else { decimal.point - 1 };
    decimal.point -= exponent;
    let (whole, fraction) = decimal.parts();
    if decimal.is_negative {
        out.push('-');
    }
    out.push_str(if whole.is_empty() { "0" } else { &whole });
    out.push('.');
    out.push_str(if fraction.is_empty() { "0" } else { &fraction });
    let marker = decimal.exponent_marker(style);
    if exponent != 0 || marker != 'e' {
        out.push_str(&format!("{marker}{exponent}"));
    }
}
