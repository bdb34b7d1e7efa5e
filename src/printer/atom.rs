//! How symbols, characters and strings are spelled.

use super::style::{Case, Style};
use crate::reader::{character, ends_word};
use crate::runtime::Symbol;
use crate::runtime::symbol::Home;

pub fn symbol(out: &mut String, symbol: &Symbol, style: &Style) {
    let name = &*symbol.name;
    if style.escape {
        match symbol.home {
            Home::Keyword => out.push(':'),
            Home::Uninterned if style.gensym => out.push_str("#:"),
            _ => {}
        }
        if needs_bars(name, style.base) {
            return quoted(out, name.chars(), '|');
        }
    }
    match style.case {
        Case::Upper => out.push_str(name),
        Case::Lower => out.extend(name.chars().map(character::downcase)),
        Case::Capitalized => {
            let mut is_in_word = false;
            for c in name.chars() {
                out.push(if is_in_word { character::downcase(c) } else { c });
                is_in_word = c.is_alphanumeric();
            }
        }
    }
}

fn needs_bars(name: &str, base: u32) -> bool {
    let is_special = |c: char| match c {
        'A'..='Z' | '0'..='9' | '-' => false,
        '|' | '\\' | ':' | '#' => true,
        _ => ends_word(c) || character::upcase(c) != c || character::complaint(c).is_some(),
    };
    name.bytes().all(|byte| byte == b'.')
        || name.contains(is_special)
        || is_potential_number(name, base)
}

/// The standard reserves these names, such as `18L`, for number syntax.
fn is_potential_number(name: &str, base: u32) -> bool {
    let is_digit = |c: char| c.is_ascii_digit() || (c.is_digit(base) && !name.contains('.'));
    let is_marker = |byte: u8| byte.is_ascii_alphabetic() && !is_digit(byte.into());
    let has_word = |pair: &[u8]| {
        pair.iter().all(u8::is_ascii_alphabetic) && pair.iter().any(|&byte| is_marker(byte))
    };
    name.starts_with(|c| is_digit(c) || matches!(c, '+' | '-' | '.' | '^' | '_'))
        && !name.ends_with(['+', '-'])
        && name.contains(is_digit)
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "+-/.^_".contains(c))
        && !name.as_bytes().windows(2).any(has_word)
}

pub fn quoted(out: &mut String, characters: impl Iterator<Item = char>, delimiter: char) {
    out.push(delimiter);
    for c in characters {
        if c == delimiter || c == '\\' {
            out.push('\\');
        }
        out.push(c);
    }
    out.push(delimiter);
}

pub fn character(out: &mut String, c: char, escape: bool) {
    if escape {
        out.push_str("#\\");
        if let Some(name) = character::name(c).filter(|_| c != ' ') {
            return out.push_str(&name);
        }
    }
    out.push(c);
}
