//! The syntax of numbers.

use dashu_int::IBig;
use dashu_ratio::RBig;

use super::build::refusal;
use super::character::excerpt;
use crate::eval::Machine;
use crate::runtime::{Result, Runtime, Sym, Value};

pub fn radix(value: Value) -> Result<u32> {
    value.require(
        |value| value.as_fixnum().filter(|base| (2..=36).contains(base)).map(|base| base as u32),
        "(integer 2 36)",
    )
}

/// Whether a float with no exponent marker is a double.
pub fn doubles_are_default(m: &mut Machine) -> Result<bool> {
    let format = m.symbol_value(Sym::READ_FLOAT_FORMAT)?.as_symbol();
    Ok(format.is_some_and(|format| {
        format != Sym::SINGLE_FLOAT
            && matches!(&*m.symbols[format].name, "DOUBLE-FLOAT" | "LONG-FLOAT")
    }))
}

/// The number that `text` spells, if it is not a symbol's name.
pub fn parse(runtime: &mut Runtime, text: &str, base: u32, doubles: bool) -> Result<Option<Value>> {
    if !unsigned(text).starts_with(|c: char| c == '.' || c.is_digit(base.max(10))) {
        return Ok(None);
    }
    if let Some(n) = text.strip_suffix('.').and_then(|digits| integer(digits, 10)) {
        return Ok(Some(runtime.integer(n)));
    }
    match rational(runtime, text, base)? {
        None => float(runtime, text, doubles),
        rational => Ok(rational),
    }
}

pub fn rational(runtime: &mut Runtime, text: &str, base: u32) -> Result<Option<Value>> {
    if let Some(fixnum) = i64::from_str_radix(text, base).ok().and_then(Value::try_fixnum) {
        return Ok(Some(fixnum));
    }
    let Some((numerator, denominator)) = text.split_once('/') else {
        return Ok(integer(text, base).map(|n| runtime.integer(n)));
    };
    match (integer(numerator, base), integer(denominator, base)) {
        _ if unsigned(denominator) != denominator => Ok(None),
        (Some(_), Some(denominator)) if denominator.is_zero() => {
            Err(refusal(format!("the ratio {} divides by zero", excerpt(text))))
        }
        (Some(numerator), Some(denominator)) => {
            Ok(Some(runtime.rational(RBig::from_parts_signed(numerator, denominator))))
        }
        _ => Ok(None),
    }
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}

fn are_digits(text: &str, base: u32) -> bool {
    !text.is_empty() && text.chars().all(|c| c.is_digit(base))
}

fn integer(text: &str, base: u32) -> Option<IBig> {
    are_digits(unsigned(text), base).then(|| IBig::from_str_radix(text, base).ok())?
}

fn float(runtime: &mut Runtime, text: &str, doubles: bool) -> Result<Option<Value>> {
    let (mantissa, marker, exponent) =
        match text.bytes().position(|byte| b"esfdlESFDL".contains(&byte)) {
            Some(at) => (&text[..at], text.as_bytes()[at].to_ascii_lowercase(), &text[at + 1..]),
            None if text.contains('.') => (text, b'e', "0"),
            None => return Ok(None),
        };
    let digits = unsigned(mantissa).replacen('.', "", 1);
    if !are_digits(&digits, 10) || !are_digits(unsigned(exponent), 10) {
        return Ok(None);
    }
    let is_double = matches!(marker, b'd' | b'l') || (marker == b'e' && doubles);
    let spelling = format!("{mantissa}e{exponent}");
    let parsed = if is_double { spelling.parse() } else { spelling.parse::<f32>().map(f64::from) };
    let Ok(x) = parsed else { return Ok(None) };
    if x.is_infinite() {
        let format = if is_double { "double" } else { "single" };
        return Err(refusal(format!("{} is too large for a {format}-float", excerpt(text))));
    }
    Ok(Some(if is_double { runtime.double(x) } else { Value::single(x as f32) }))
}
