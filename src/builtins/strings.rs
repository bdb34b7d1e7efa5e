//! Strings: their order, their case, and the integers written in them.
//!
//! Most of these take a string designator: a string, a symbol or a character.

use std::cmp::Ordering;
use std::ops::Range;

use dashu_int::{IBig, UBig};

use super::characters::{is_alphanumeric, to_radix};
use super::data::sequences::subseq;
use super::data::view::Sequence;
use crate::eval::{Machine, builtins};
use crate::reader::character::{downcase, upcase};
use crate::runtime::{Array, Error, Kind, Result, Runtime, Sym, Value};

builtins! {
    /// Whether the object is a string.
    Pure "STRINGP" (_m, object) => Ok(as_string(&object).is_some().into());
    /// The string itself, a symbol's name, or the string of one character.
    Pure "STRING" (m, designator) => designated(m, designator);

    /// Whether the strings are the same. All the comparisons take :start1, :end1, :start2 and
    /// :end2.
    Reads "STRING=" (m, a, b ..keys) => Ok(compare(m, [a, b], keys, false)?.0.is_eq().into());
    /// The position where the strings first differ, or nil.
    Reads "STRING/=" (m, a, b ..keys) =>
        position_if(compare(m, [a, b], keys, false)?, Ordering::is_ne);
    /// If a comes before b, the position where they differ.
    Reads "STRING<" (m, a, b ..keys) =>
        position_if(compare(m, [a, b], keys, false)?, Ordering::is_lt);
    /// If a comes after b, the position where they differ.
    Reads "STRING>" (m, a, b ..keys) =>
        position_if(compare(m, [a, b], keys, false)?, Ordering::is_gt);
    /// Unless a comes after b, the position where they differ or end.
    Reads "STRING<=" (m, a, b ..keys) =>
        position_if(compare(m, [a, b], keys, false)?, Ordering::is_le);
    /// Unless a comes before b, the position where they differ or end.
    Reads "STRING>=" (m, a, b ..keys) =>
        position_if(compare(m, [a, b], keys, false)?, Ordering::is_ge);
    /// Like `string=`, ignoring case.
    Reads "STRING-EQUAL" (m, a, b ..keys) =>
        Ok(compare(m, [a, b], keys, true)?.0.is_eq().into());
    /// Like `string/=`, ignoring case.
    Reads "STRING-NOT-EQUAL" (m, a, b ..keys) =>
        position_if(compare(m, [a, b], keys, true)?, Ordering::is_ne);
    /// Like `string<`, ignoring case.
    Reads "STRING-LESSP" (m, a, b ..keys) =>
        position_if(compare(m, [a, b], keys, true)?, Ordering::is_lt);
    /// Like `string>`, ignoring case.
    Reads "STRING-GREATERP" (m, a, b ..keys) =>
        position_if(compare(m, [a, b], keys, true)?, Ordering::is_gt);
    /// Like `string<=`, ignoring case.
    Reads "STRING-NOT-GREATERP" (m, a, b ..keys) =>
        position_if(compare(m, [a, b], keys, true)?, Ordering::is_le);
    /// Like `string>=`, ignoring case.
    Reads "STRING-NOT-LESSP" (m, a, b ..keys) =>
        position_if(compare(m, [a, b], keys, true)?, Ordering::is_ge);

    /// A copy of the string in upper case, from :start to :end.
    Reads "STRING-UPCASE" (m, string ..keys) => recase_copy(m, string, keys, Case::Upper);
    /// A copy of the string in lower case, from :start to :end.
    Reads "STRING-DOWNCASE" (m, string ..keys) => recase_copy(m, string, keys, Case::Lower);
    /// A copy of the string with each word capitalised, from :start to :end.
    Reads "STRING-CAPITALIZE" (m, string ..keys) => recase_copy(m, string, keys, Case::Capitalised);
    /// Like `string-upcase`, in place.
    Writes "NSTRING-UPCASE" (m, string ..keys) => recase(m, string, keys, Case::Upper);
    /// Like `string-downcase`, in place.
    Writes "NSTRING-DOWNCASE" (m, string ..keys) => recase(m, string, keys, Case::Lower);
    /// Like `string-capitalize`, in place.
    Writes "NSTRING-CAPITALIZE" (m, string ..keys) => recase(m, string, keys, Case::Capitalised);

    /// The string without those of the sequence CHARACTERS that it starts or ends with.
    Reads "STRING-TRIM" (m, characters, string) => trim(m, characters, string, [true, true]);
    /// The string without those of the sequence CHARACTERS that it starts with.
    Reads "STRING-LEFT-TRIM" (m, characters, string) => trim(m, characters, string, [true, false]);
    /// The string without those of the sequence CHARACTERS that it ends with.
    Reads "STRING-RIGHT-TRIM" (m, characters, string) => trim(m, characters, string, [false, true]);

    /// The integer in a string, and where it ends. Takes :start, :end, :radix and :junk-allowed.
    Reads "PARSE-INTEGER" (m, string ..keys) => parse_integer(m, string, keys);
}

#[inline(always)]
pub fn as_string(value: &Value) -> Option<&Array> {
    value.as_array().filter(|array| array.is_string())
}

#[inline(always)]
pub fn designated(rt: &mut Runtime, designator: Value) -> Result<Value> {
    if as_string(&designator).is_some() {
        return Ok(designator);
    }
    match designator.as_symbol() {
        Some(symbol) => Ok(rt.string(&rt.symbols[symbol].name.clone())),
        None => spelling(rt, designator).map(|string| rt.array(string)),
    }
}

/// The string for a symbol or a character.
fn spelling(rt: &Runtime, designator: Value) -> Result<Array> {
    if let Some(symbol) = designator.as_symbol() {
        return Ok(Array::string(&rt.symbols[symbol].name));
    }
    let c = designator.require(Value::as_character, "(or string symbol character)")?;
    Ok(Array::string(c.encode_utf8(&mut [0; 4])))
}

/// The part of a string between two bounds.
struct Part<'v> {
    string: &'v Array,
    range: Range<usize>,
}

impl<'v> Part<'v> {
    #[inline(always)]
    fn new(value: &'v Value, start: Option<Value>, end: Option<Value>) -> Result<Self> {
        Part::of(value.require_ref(as_string, "string")?, start, end)
    }

    #[inline(always)]
    fn of(string: &'v Array, start: Option<Value>, end: Option<Value>) -> Result<Self> {
        Ok(Part { string, range: Sequence::Vector(string).range(start, end)? })
    }

    #[inline(always)]
    fn whole(string: &'v Array) -> Self {
        Part { string, range: 0..string.length() }
    }

    /// How it is ordered against `other`, and the position in this string that decides it.
    #[inline(always)]
    fn order(&self, other: &Part, ignores_case: bool) -> (Ordering, usize) {
        let (theirs, fold) =
            ((other.string, other.range.clone()), ignores_case.then_some(downcase as _));
        let (order, same) = self.string.order(self.range.clone(), theirs, fold);
        (order, self.range.start + same)
    }

    #[inline(always)]
    fn characters(&self) -> impl Iterator<Item = char> {
        self.string.characters(self.range.clone())
    }
}

fn compare(
    m: &mut Machine,
    [a, b]: [Value; 2],
    keys: &[Value],
    ignores_case: bool,
) -> Result<(Ordering, usize)> {
    if let ([], Some(a), Some(b)) = (keys, as_string(&a), as_string(&b)) {
        return Ok(Part::whole(a).order(&Part::whole(b), ignores_case));
    }
    compare_parts(m, [a, b], keys, ignores_case)
}

#[inline(never)]
fn compare_parts(
    rt: &Runtime,
    [a, b]: [Value; 2],
    keys: &[Value],
    ignores_case: bool,
) -> Result<(Ordering, usize)> {
    let [start1, end1, start2, end2] =
        rt.keywords(keys, [Sym::K_START1, Sym::K_END1, Sym::K_START2, Sym::K_END2])?;
    // The name of a symbol need not be put on the heap.
    let (mut first, mut second) = (None, None);
    let a = as_string(&a).map_or_else(|| spelling(rt, a).map(|name| &*first.insert(name)), Ok)?;
    let b = as_string(&b).map_or_else(|| spelling(rt, b).map(|name| &*second.insert(name)), Ok)?;
    Ok(Part::of(a, start1, end1)?.order(&Part::of(b, start2, end2)?, ignores_case))
}

#[inline(always)]
fn position_if((order, position): (Ordering, usize), holds: fn(Ordering) -> bool) -> Result<Value> {
    Ok(if holds(order) { position.into() } else { Value::NIL })
}

#[derive(Clone, Copy)]
enum Case {
    Upper,
    Lower,
    /// Upper for the first character of each word, and lower for the others.
    Capitalised,
}

fn capitalise_ascii(text: &mut [u8]) {
    let mut in_word = false;
    for c in text {
        *c = if in_word { c.to_ascii_lowercase() } else { c.to_ascii_uppercase() };
        in_word = c.is_ascii_alphanumeric();
    }
}

fn recase(rt: &mut Runtime, string: Value, keys: &[Value], case: Case) -> Result<Value> {
    let [start, end] = rt.keywords(keys, [Sym::K_START, Sym::K_END])?;
    let part = Part::new(&string, start, end)?;
    type Change = fn(char) -> char;
    let (of_ascii, initial, later): (fn(&mut [u8]), Change, Change) = match case {
        Case::Upper => (<[u8]>::make_ascii_uppercase, upcase, upcase),
        Case::Lower => (<[u8]>::make_ascii_lowercase, downcase, downcase),
        Case::Capitalised => (capitalise_ascii, upcase, downcase),
    };
    if !part.string.edit_ascii(part.range.clone(), of_ascii) {
        let mut in_word = false;
        for (index, c) in part.range.clone().zip(part.characters()) {
            part.string.set(
                rt,
                index,
                Value::character(if in_word { later(c) } else { initial(c) }),
            )?;
            in_word = is_alphanumeric(c);
        }
    }
    Ok(string)
}

fn recase_copy(rt: &mut Runtime, designator: Value, keys: &[Value], case: Case) -> Result<Value> {
    let string = designated(rt, designator)?;
    // The spelling of a symbol is new already.
    let copy = if string == designator { subseq(rt, string, None, None)? } else { string };
    recase(rt, copy, keys, case)
}

/// `[left, right]` say which ends lose the characters that are in `bag`.
fn trim(
    rt: &mut Runtime,
    bag: Value,
    designator: Value,
    [left, right]: [bool; 2],
) -> Result<Value> {
    let (string, bag) = (designated(rt, designator)?, Sequence::of(&bag)?);
    let (Part { string, mut range }, size) = (Part::new(&string, None, None)?, bag.length()?);
    let is_dropped = |index| {
        string.character(index).map(Value::character).is_some_and(|c| match bag {
            Sequence::List(list) => list.elements().flatten().any(|other| other == c),
            Sequence::Vector(vector) => vector.position(c, 0..size, false).is_some(),
        })
    };
    while left && !range.is_empty() && is_dropped(range.start) {
        range.start += 1;
        rt.poll()?;
    }
    while right && !range.is_empty() && is_dropped(range.end - 1) {
        range.end -= 1;
        rt.poll()?;
    }
    Sequence::Vector(string).copy(rt, range)
}

fn parse_integer(rt: &mut Runtime, string: Value, keys: &[Value]) -> Result<Value> {
    let [start, end, radix, junk_allowed] =
        rt.keywords(keys, [Sym::K_START, Sym::K_END, Sym::K_RADIX, Sym::K_JUNK_ALLOWED])?;
    let (part, radix) = (Part::new(&string, start, end)?, to_radix(radix)?);
    let mut text = String::new();
    part.string.write_text(part.range.clone(), &mut text);
    let signed = text.trim_ascii_start();
    let unsigned = signed.strip_prefix(['+', '-']).unwrap_or(signed);
    let junk = unsigned.trim_start_matches(|c: char| c.is_digit(radix));
    let digits = &unsigned[..unsigned.len() - junk.len()];
    let magnitude = UBig::from_str_radix(digits, radix).ok().map(IBig::from);
    let integer = magnitude.map(|n| rt.integer(if signed.starts_with('-') { -n } else { n }));
    match integer {
        // What comes before the junk is ASCII, so its bytes count its characters.
        _ if junk_allowed.is_some_and(Value::is_true) => rt.values(&[
            integer.unwrap_or(Value::NIL),
            (part.range.start + text.len() - junk.len()).into(),
        ]),
        Some(integer) if junk.trim_ascii().is_empty() => {
            rt.values(&[integer, part.range.end.into()])
        }
        _ => {
            Err(Error::about(Kind::Parse, "the string {} does not hold just an integer", &[string]))
        }
    }
}
