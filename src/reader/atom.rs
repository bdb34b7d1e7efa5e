//! What the text of one token means.

use super::build::refusal;
use super::character::{self, excerpt};
use super::{Syntax, number};
use crate::runtime::{Array, Element, Pkg, Result, Runtime, Value};

/// A number or a symbol. `name` is scratch space.
pub fn word(runtime: &mut Runtime, text: &str, syntax: Syntax, name: &mut String) -> Result<Value> {
    if let Some(number) = number::parse(runtime, text, syntax.base, syntax.doubles)? {
        return Ok(number);
    }
    if text.bytes().all(|byte| byte == b'.') {
        return Err(refusal("a name cannot be all dots"));
    }
    let package = spell(text, name)?;
    let Some(prefix) = package else {
        return Ok(runtime.symbols.intern_in(name, syntax.package).into());
    };
    let symbols = &mut runtime.symbols;
    let package = match &*prefix {
        "" => Pkg::KEYWORD,
        _ => symbols.package_formerly_named(&prefix).ok_or_else(|| {
            let reason = match &*prefix {
                "SB-MOP" | "SB-PCL" | "MOP" => ": tarai leaves out the metaobject protocol",
                "SB-THREAD" => ": tarai leaves out threads",
                _ => "",
            };
            refusal(format!(
                "there is no package {} for {}{reason}",
                excerpt(&prefix),
                excerpt(text)
            ))
        })?,
    };
    // With one colon, a symbol need not be external, as programs for one namespace did not care.
    let extension = || symbols.external(name, Pkg::TARAI).or(symbols.external(name, Pkg::SB_EXT));
    match symbols.find_in(name, package).map(|(symbol, _)| symbol) {
        Some(symbol) => Ok(symbol.into()),
        None if let Some(symbol) = extension().filter(|_| package == Pkg::LISP) => {
            Ok(symbol.into())
        }
        None if syntax.is_program || package == Pkg::KEYWORD || text.contains("::") => {
            Ok(symbols.intern_in(name, package).into())
        }
        None => {
            Err(refusal(format!("{} is not in the package {}", excerpt(name), excerpt(&prefix))))
        }
    }
}

/// Puts a symbol's name in `name`, with case folded and escapes removed, and returns its package prefix.
fn spell(text: &str, name: &mut String) -> Result<Option<String>> {
    name.clear();
    if text.bytes().all(|byte| byte.is_ascii_graphic() && !matches!(byte, b'\\' | b'|' | b':')) {
        name.push_str(text);
        name.make_ascii_uppercase();
        return Ok(None);
    }
    let mut package = None;
    let mut is_in_bars = false;
    let mut characters = text.chars().peekable();
    while let Some(c) = characters.next() {
        match c {
            '\\' => name.extend(characters.next()),
            '|' => is_in_bars = !is_in_bars,
            _ if is_in_bars => name.push(c),
            ':' => {
                characters.next_if_eq(&':');
                if package.replace(std::mem::take(name)).is_some() || characters.peek().is_none() {
                    return Err(refusal(format!("misplaced colon in {}", excerpt(text))));
                }
            }
            '!'..='~' => name.push(c.to_ascii_uppercase()),
            _ => match character::complaint(c, name.is_empty()) {
                Some(complaint) => return Err(refusal(complaint)),
                None => name.push(character::upcase(c)),
            },
        }
    }
    Ok(package)
}

pub fn uninterned(runtime: &mut Runtime, text: &str) -> Result<Value> {
    let mut name = String::new();
    match spell(&text[2..], &mut name)? {
        Some(_) => Err(refusal(format!("misplaced colon in {}", excerpt(text)))),
        None => Ok(runtime.fresh_symbol(&name).into()),
    }
}

pub fn string(runtime: &mut Runtime, text: &str) -> Result<Value> {
    runtime.reserve(text.len(), size_of::<Value>())?;
    let mut characters = text[1..text.len() - 1].chars();
    let unescaped = std::iter::from_fn(|| {
        characters.next().and_then(|c| if c == '\\' { characters.next() } else { Some(c) })
    });
    Ok(runtime.array(Array::vector(Element::Character, unescaped.map(Value::character).collect())))
}

pub fn character(text: &str) -> Result<Value> {
    let name = &text[2..];
    let c = name.parse().ok().or_else(|| character::named(name));
    c.map(Value::character)
        .ok_or_else(|| refusal(format!("unknown character name {}", excerpt(text))))
}

/// `#x1F`, or `#16r1F` whose `argument` is 16.
pub fn in_radix(runtime: &mut Runtime, text: &str, argument: Option<usize>) -> Result<Value> {
    let (letter, digits) = text[1..].trim_start_matches(|c: char| c.is_ascii_digit()).split_at(1);
    let base = match (letter, argument) {
        ("b" | "B", _) => 2,
        ("o" | "O", _) => 8,
        ("x" | "X", _) => 16,
        (_, Some(base @ 2..=36)) => base as u32,
        _ => return Err(refusal(format!("the radix of {} is not from 2 to 36", excerpt(text)))),
    };
    number::rational(runtime, digits, base)?
        .ok_or_else(|| refusal(format!("{} is not a rational in base {base}", excerpt(text))))
}

pub fn bits(text: &str) -> Result<Vec<Value>> {
    let digits = text.chars().skip_while(|&c| c != '*').skip(1);
    let bits: Option<_> = digits.map(|c| Some(Value::fixnum(c.to_digit(2)?.into()))).collect();
    bits.ok_or_else(|| refusal(format!("{} has a digit other than 0 and 1", excerpt(text))))
}
