//! How symbols, characters, strings and unreadable objects are spelled.

use super::style::{Case, Style};
use crate::eval::dispatch::generic_name;
use crate::reader::{character, ends_word};
use crate::runtime::package::Package;
use crate::runtime::symbol::{Operator, Symbols};
use crate::runtime::{Pkg, Record, Sym, Value};

pub fn symbol(out: &mut String, symbols: &Symbols, symbol: Sym, style: &Style) {
    if let Some(accessor) = symbols[symbol].accessor {
        out.push_str("(SETF ");
        self::symbol(out, symbols, accessor, style);
        return out.push(')');
    }
    let text = &*symbols[symbol].name;
    match symbols[symbol].home() {
        _ if !style.escape => {}
        Some(Pkg::KEYWORD) => out.push(':'),
        None if style.gensym => out.push_str("#:"),
        Some(home) if home != style.package && needs_prefix(symbols, symbol, style) => {
            let Package { names, .. } = symbols.package(home);
            let local = &symbols.package(style.package).local_nicknames;
            let nickname = local.iter().find(|(_, package)| *package == home).map(|(name, _)| name);
            name(out, nickname.or(names.first()).map_or("", |name| name), style);
            out.push_str(if symbols.external(text, home).is_some() { ":" } else { "::" });
        }
        _ => {}
    }
    name(out, text, style);
}

fn needs_prefix(symbols: &Symbols, symbol: Sym, style: &Style) -> bool {
    let found = symbols.find_in(&symbols[symbol].name, style.package);
    found.map_or(!style.is_terse, |(found, _)| found != symbol)
}

pub fn name(out: &mut String, name: &str, style: &Style) {
    use character::{downcase, upcase};
    let is_usual = style.read_case == Sym::K_UPCASE && style.case == Case::Upper;
    if is_usual && (!style.escape || style.base <= 10 && is_plain_word(name)) {
        return out.push_str(name);
    }
    // The letters that the reader gives this case are the ones that `*print-case*` changes.
    let fold: fn(char) -> char = match style.read_case {
        Sym::K_UPCASE => upcase,
        Sym::K_DOWNCASE => downcase,
        _ => |c| c,
    };
    if style.escape && needs_bars(name, style.base, fold) {
        return quoted(out, name.chars(), '|');
    }
    let is_all = |case: fn(char) -> char| name.chars().all(|c| case(c) == c);
    match (style.read_case, style.case) {
        (Sym::K_UPCASE, Case::Upper) => out.push_str(name),
        (Sym::K_UPCASE | Sym::K_DOWNCASE, case) => {
            let mut is_in_word = false;
            for c in name.chars() {
                let is_lower = case == Case::Lower || (case == Case::Capitalized && is_in_word);
                let printed = if is_lower { downcase(c) } else { upcase(c) };
                out.push(if fold(c) == c { printed } else { c });
                is_in_word = c.is_alphanumeric();
            }
        }
        (Sym::K_INVERT, _) if is_all(upcase) => out.extend(name.chars().map(downcase)),
        (Sym::K_INVERT, _) if is_all(downcase) => out.extend(name.chars().map(upcase)),
        _ => out.push_str(name),
    }
}

fn is_plain_word(name: &str) -> bool {
    name.as_bytes().first().is_some_and(u8::is_ascii_uppercase)
        && name.bytes().all(|byte| matches!(byte, b'A'..=b'Z' | b'0'..=b'9' | b'-'))
}

fn needs_bars(name: &str, base: u32, fold: fn(char) -> char) -> bool {
    let is_special = |(at, c): (usize, char)| match c {
        '0'..='9' | '-' => false,
        'A'..='Z' => fold(c) != c,
        '|' | '\\' | ':' | '#' => true,
        _ => ends_word(c) || fold(c) != c || character::complaint(c, at == 0).is_some(),
    };
    name.bytes().all(|byte| byte == b'.')
        || name.char_indices().any(is_special)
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

pub fn unreadable(out: &mut String, symbols: &Symbols, value: Value) {
    crate::runtime::heap::poison::check(value != Value::FREED);
    let description = if let Some(name) = generic_name(value) {
        format!("STANDARD-GENERIC-FUNCTION {}", symbols[name].name)
    } else if value.is_function() {
        let is_its_name =
            |&name: &Sym| symbols[name].original.get().operator == Operator::Function(value);
        let name =
            value.as_closure().map(Record::name).or_else(|| symbols.interned().find(is_its_name));
        format!(
            "FUNCTION {}",
            name.filter(|&name| name != Sym::NIL).map_or("(LAMBDA)", |name| &symbols[name].name)
        )
    } else if let Some(&package) = value.downcast::<Pkg>() {
        let name = symbols.package(package).names.first();
        name.map_or("PACKAGE (deleted)".to_owned(), |name| format!("PACKAGE {name:?}"))
    } else if value.as_structure().is_some() {
        "READTABLE".to_owned()
    } else if let Some(payload) = value.as_payload() {
        payload.type_name().to_owned()
    } else {
        "UNBOUND".to_owned()
    };
    out.push_str(&format!("#<{description}>"));
}
