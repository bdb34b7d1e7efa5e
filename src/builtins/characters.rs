//! Characters: their codes, classes, case and order.

use std::cmp::Ordering;

use super::numbers::arithmetic::{all_differ, all_ordered};
use super::strings::designated;
use crate::eval::builtins;
use crate::reader::character::{downcase, name, named, upcase};
use crate::reader::number;
use crate::runtime::{Result, Value};

builtins! {
    /// Whether the object is a character.
    Pure "CHARACTERP" (_m, object) => Ok(object.as_character().is_some().into());
    /// The character's Unicode code point.
    Pure "CHAR-CODE" (_m, character) => Ok((to_char(character)? as usize).into());
    /// The character with this code point, or nil for a surrogate.
    Pure "CODE-CHAR" (_m, code) => code_char(code);
    /// The name of a character that cannot be seen, or nil.
    Pure "CHAR-NAME" (m, character) =>
        Ok(name(to_char(character)?).map_or(Value::NIL, |name| m.string(&name)));
    /// The character with this name, or nil.
    Reads "NAME-CHAR" (m, name) => Ok(name_char(designated(m, name)?));
    /// The character in upper case.
    Pure "CHAR-UPCASE" (_m, character) => Ok(Value::character(upcase(to_char(character)?)));
    /// The character in lower case.
    Pure "CHAR-DOWNCASE" (_m, character) => Ok(Value::character(downcase(to_char(character)?)));

    /// Whether the character is a letter.
    Pure "ALPHA-CHAR-P" (_m, character) => is(character, char::is_alphabetic);
    /// Whether the character is a letter or a digit.
    Pure "ALPHANUMERICP" (_m, character) => is(character, is_alphanumeric);
    /// Whether the character is a capital that has a lower-case form.
    Pure "UPPER-CASE-P" (_m, character) => is(character, |c| downcase(c) != c);
    /// Whether the character is a small letter that has an upper-case form.
    Pure "LOWER-CASE-P" (_m, character) => is(character, |c| upcase(c) != c);
    /// Whether the character has both an upper-case and a lower-case form.
    Pure "BOTH-CASE-P" (_m, character) => is(character, |c| upcase(c) != downcase(c));
    /// Whether the character is not a control character.
    Pure "GRAPHIC-CHAR-P" (_m, character) => is(character, |c| !c.is_control());
    /// Whether the character is printable ASCII or a newline.
    Pure "STANDARD-CHAR-P" (_m, character) => is(character, |c| matches!(c, ' '..='~' | '\n'));
    /// The weight of the character as a digit, or nil.
    Pure "DIGIT-CHAR-P" (_m, character [radix]) => digit_weight(character, radix);
    /// The digit of this weight, or nil if the radix has none.
    Pure "DIGIT-CHAR" (_m, weight [radix]) => digit_char(weight, radix);

    /// Whether the characters are all the same.
    Pure "CHAR=" (_m, character ..more) => all_ordered(character, more, by_code, Ordering::is_eq);
    /// Whether no two of the characters are the same.
    Pure "CHAR/=" (m, character ..more) => all_differ(m, character, more, by_code);
    /// Whether each character comes before the next.
    Pure "CHAR<" (_m, character ..more) => all_ordered(character, more, by_code, Ordering::is_lt);
    /// Whether each character comes after the next.
    Pure "CHAR>" (_m, character ..more) => all_ordered(character, more, by_code, Ordering::is_gt);
    /// Whether no character comes after the next.
    Pure "CHAR<=" (_m, character ..more) => all_ordered(character, more, by_code, Ordering::is_le);
    /// Whether no character comes before the next.
    Pure "CHAR>=" (_m, character ..more) => all_ordered(character, more, by_code, Ordering::is_ge);
    /// Like `char=`, ignoring case.
    Pure "CHAR-EQUAL" (_m, character ..more) =>
        all_ordered(character, more, by_letter, Ordering::is_eq);
    /// Like `char/=`, ignoring case.
    Pure "CHAR-NOT-EQUAL" (m, character ..more) => all_differ(m, character, more, by_letter);
    /// Like `char<`, ignoring case.
    Pure "CHAR-LESSP" (_m, character ..more) =>
        all_ordered(character, more, by_letter, Ordering::is_lt);
    /// Like `char>`, ignoring case.
    Pure "CHAR-GREATERP" (_m, character ..more) =>
        all_ordered(character, more, by_letter, Ordering::is_gt);
    /// Like `char<=`, ignoring case.
    Pure "CHAR-NOT-GREATERP" (_m, character ..more) =>
        all_ordered(character, more, by_letter, Ordering::is_le);
    /// Like `char>=`, ignoring case.
    Pure "CHAR-NOT-LESSP" (_m, character ..more) =>
        all_ordered(character, more, by_letter, Ordering::is_ge);
}

fn to_char(value: Value) -> Result<char> {
    value.require(Value::as_character, "character")
}

pub fn is_alphanumeric(c: char) -> bool {
    c.is_alphabetic() || c.is_ascii_digit()
}

fn is(character: Value, class: impl Fn(char) -> bool) -> Result<Value> {
    Ok(class(to_char(character)?).into())
}

fn by_code(a: Value, b: Value) -> Result<Ordering> {
    Ok(to_char(a)?.cmp(&to_char(b)?))
}

fn by_letter(a: Value, b: Value) -> Result<Ordering> {
    Ok(downcase(to_char(a)?).cmp(&downcase(to_char(b)?)))
}

fn code_char(code: Value) -> Result<Value> {
    let in_range =
        |code: Value| code.as_fixnum().filter(|code| (0..=char::MAX as i64).contains(code));
    let code = code.require(in_range, "(integer 0 1114111)")?;
    Ok(char::from_u32(code as u32).map_or(Value::NIL, Value::character))
}

pub fn to_radix(radix: Option<Value>) -> Result<u32> {
    radix.map_or(Ok(10), number::radix)
}

fn name_char(name: Value) -> Value {
    name.as_text().and_then(|name| named(&name)).map_or(Value::NIL, Value::character)
}

fn digit_weight(character: Value, radix: Option<Value>) -> Result<Value> {
    let weight = to_char(character)?.to_digit(to_radix(radix)?);
    Ok(weight.map_or(Value::NIL, |weight| Value::fixnum(weight.into())))
}

fn digit_char(weight: Value, radix: Option<Value>) -> Result<Value> {
    let is_huge = weight.as_bignum().is_some_and(|weight| *weight > 0.into());
    let weight = if is_huge { u32::MAX } else { weight.to_index()?.try_into().unwrap_or(u32::MAX) };
    Ok(char::from_digit(weight, to_radix(radix)?)
        .map_or(Value::NIL, |digit| Value::character(upcase(digit))))
}
