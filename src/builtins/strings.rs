//! Strings: their order, their case, and the integers written in them.
//!
//! Most of these take a string designator: a string, a symbol or a character.

use std::cmp::Ordering;
use std::convert::identity;
use std::ops::Range;

use dashu_int::{IBig, UBig};

use super::characters::{is_alphanumeric, to_radix};
use super::data::view::Sequence;
use crate::eval::{Machine, builtins};
use crate::reader::character::{downcase, upcase};
use crate::runtime::{Array, Element, Error, Kind, Result, Sym, Value};

builtins! {
    /// Whether the object is a string.
    Pure "STRINGP" (_m, object) => Ok(as_string(&object).is_some().into());
    /// The string itself, a symbol's name, or the string of one character.
    Pure "STRING" (m, designator) => designated(m, designator);

    /// Whether the strings are the same. All the comparisons take :start1, :end1, :start2 and
    /// :end2.
    Reads "STRING=" (m, a, b ..keys) => Ok(compare(m, [a, b], keys, identity)?.0.is_eq().into());
    /// The position where the strings first differ, or nil.
    Reads "STRING/=" (m, a, b ..keys) =>
        position_if(compare(m, [a, b], keys, identity)?, Ordering::is_ne);
    /// If a comes before b, the position where they differ.
    Reads "STRING<" (m, a, b ..keys) =>
        position_if(compare(m, [a, b], keys, identity)?, Ordering::is_lt);
    /// If a comes after b, the position where they differ.
    Reads "STRING>" (m, a, b ..keys) =>
        position_if(compare(m, [a, b], keys, identity)?, Ordering::is_gt);
    /// Unless a comes after b, the position where they differ or end.
    Reads "STRING<=" (m, a, b ..keys) =>
        position_if(compare(m, [a, b], keys, identity)?, Ordering::is_le);
    /// Unless a comes before b, the position where they differ or end.
    Reads "STRING>=" (m, a, b ..keys) =>
        position_if(compare(m, [a, b], keys, identity)?, Ordering::is_ge);
    /// Like `string=`, ignoring case.
    Reads "STRING-EQUAL" (m, a, b ..keys) =>
        Ok(compare(m, [a, b], keys, downcase)?.0.is_eq().into());
    /// Like `string/=`, ignoring case.
    Reads "STRING-NOT-EQUAL" (m, a, b ..keys) =>
        position_if(compare(m, [a, b], keys, downcase)?, Ordering::is_ne);
    /// Like `string<`, ignoring case.
    Reads "STRING-LESSP" (m, a, b ..keys) =>
        position_if(compare(m, [a, b], keys, downcase)?, Ordering::is_lt);
    /// Like `string>`, ignoring case.
    Reads "STRING-GREATERP" (m, a, b ..keys) =>
        position_if(compare(m, [a, b], keys, downcase)?, Ordering::is_gt);
    /// Like `string<=`, ignoring case.
    Reads "STRING-NOT-GREATERP" (m, a, b ..keys) =>
        position_if(compare(m, [a, b], keys, downcase)?, Ordering::is_le);
    /// Like `string>=`, ignoring case.
    Reads "STRING-NOT-LESSP" (m, a, b ..keys) =>
        position_if(compare(m, [a, b], keys, downcase)?, Ordering::is_ge);

    /// A copy of the string in upper case, from :start to :end.
    Reads "STRING-UPCASE" (m, string ..keys) => recase_copy(m, string, keys, upcase, upcase);
    /// A copy of the string in lower case, from :start to :end.
    Reads "STRING-DOWNCASE" (m, string ..keys) => recase_copy(m, string, keys, downcase, downcase);
    /// A copy of the string with each word capitalised, from :start to :end.
    Reads "STRING-CAPITALIZE" (m, string ..keys) => recase_copy(m, string, keys, upcase, downcase);
    /// Like `string-upcase`, in place.
    Writes "NSTRING-UPCASE" (m, string ..keys) => recase(m, string, keys, upcase, upcase);
    /// Like `string-downcase`, in place.
    Writes "NSTRING-DOWNCASE" (m, string ..keys) => recase(m, string, keys, downcase, downcase);
    /// Like `string-capitalize`, in place.
    Writes "NSTRING-CAPITALIZE" (m, string ..keys) => recase(m, string, keys, upcase, downcase);

    /// The integer in a string, and where it ends. Takes :start, :end, :radix and :junk-allowed.
    Reads "PARSE-INTEGER" (m, string ..keys) => parse_integer(m, string, keys);
}

fn as_string(value: &Value) -> Option<&Array> {
    value.as_array().filter(|array| array.is_string())
}

#[inline(always)]
pub fn designated(m: &mut Machine, designator: Value) -> Result<Value> {
    if as_string(&designator).is_some() { Ok(designator) } else { new_string(m, designator) }
}

fn new_string(m: &mut Machine, designator: Value) -> Result<Value> {
    if let Some(symbol) = designator.as_symbol() {
        let name = m.symbols[symbol].name.clone();
        return Ok(m.string(&name));
    }
    designator.require(Value::as_character, "(or string symbol character)")?;
    Ok(m.array(Array::vector(Element::Character, vec![designator])))
}

/// The part of a string between two bounds.
struct Part<'v> {
    string: &'v Array,
    range: Range<usize>,
}

impl<'v> Part<'v> {
    #[inline(always)]
    fn new(value: &'v Value, start: Option<Value>, end: Option<Value>) -> Result<Self> {
        let string = value.require_ref(as_string, "string")?;
        Ok(Part { string, range: Sequence::Vector(string).range(start, end)? })
    }

    fn characters(&self) -> impl Iterator<Item = char> {
        self.range.clone().filter_map(|index| self.string.get(index)?.as_character())
    }
}

/// How two strings are ordered, and the position in the first one that decides it.
fn compare(
    m: &mut Machine,
    [a, b]: [Value; 2],
    keys: &[Value],
    fold: impl Fn(char) -> char,
) -> Result<(Ordering, usize)> {
    let [start1, end1, start2, end2] =
        m.keywords(keys, [Sym::K_START1, Sym::K_END1, Sym::K_START2, Sym::K_END2])?;
    let (a, b) = (designated(m, a)?, designated(m, b)?);
    let a = Part::new(&a, start1, end1)?;
    let b = Part::new(&b, start2, end2)?;
    let (mut first, mut second) = (a.characters().map(&fold), b.characters().map(&fold));
    let mut position = a.range.start;
    loop {
        match (first.next(), second.next()) {
            (Some(x), Some(y)) if x == y => position += 1,
            (x, y) => return Ok((x.cmp(&y), position)),
        }
    }
}

fn position_if((order, position): (Ordering, usize), holds: fn(Ordering) -> bool) -> Result<Value> {
    Ok(if holds(order) { position.into() } else { Value::NIL })
}

type Case = fn(char) -> char;

/// Gives the first character of each word the case `initial`, and all others the case `later`.
fn recase(
    m: &mut Machine,
    string: Value,
    keys: &[Value],
    initial: Case,
    later: Case,
) -> Result<Value> {
    let [start, end] = m.keywords(keys, [Sym::K_START, Sym::K_END])?;
    let part = Part::new(&string, start, end)?;
    let mut in_word = false;
    for (index, c) in part.range.clone().zip(part.characters()) {
        part.string.set(index, Value::character(if in_word { later(c) } else { initial(c) }));
        in_word = is_alphanumeric(c);
    }
    Ok(string)
}

fn recase_copy(
    m: &mut Machine,
    designator: Value,
    keys: &[Value],
    initial: Case,
    later: Case,
) -> Result<Value> {
    let string = designated(m, designator)?;
    let string = string.require_ref(as_string, "string")?;
    m.reserve(string.length(), size_of::<Value>())?;
    let copy = m.array(Array::vector(Element::Character, string.iter().collect()));
    recase(m, copy, keys, initial, later)
}

fn parse_integer(m: &mut Machine, string: Value, keys: &[Value]) -> Result<Value> {
    let [start, end, radix, junk_allowed] =
        m.keywords(keys, [Sym::K_START, Sym::K_END, Sym::K_RADIX, Sym::K_JUNK_ALLOWED])?;
    let (part, radix) = (Part::new(&string, start, end)?, to_radix(radix)?);
    let text: String = part.characters().collect();
    let signed = text.trim_ascii_start();
    let unsigned = signed.strip_prefix(['+', '-']).unwrap_or(signed);
    let junk = unsigned.trim_start_matches(|c: char| c.is_digit(radix));
    let digits = &unsigned[..unsigned.len() - junk.len()];
    let magnitude = UBig::from_str_radix(digits, radix).ok().map(IBig::from);
    let integer = magnitude.map(|n| m.integer(if signed.starts_with('-') { -n } else { n }));
    match integer {
        // What comes before the junk is ASCII, so its bytes count its characters.
        _ if junk_allowed.is_some_and(Value::is_true) => m.values(&[
            integer.unwrap_or(Value::NIL),
            (part.range.start + text.len() - junk.len()).into(),
        ]),
        Some(integer) if junk.trim_ascii().is_empty() => {
            m.values(&[integer, part.range.end.into()])
        }
        _ => {
            Err(Error::about(Kind::Parse, "the string {} does not hold just an integer", &[string]))
        }
    }
}
