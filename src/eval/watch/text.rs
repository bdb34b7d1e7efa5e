//! Printing to a new string, which `memo` can remember if it only reads the printer's variables.

use crate::eval::{Builtin, Machine};
use crate::runtime::{Sym, Value};

/// The variables that decide how plain data looks without escapes.
const PRINT_STYLE: [&str; 9] = [
    "*PRINT-BASE*",
    "*PRINT-RADIX*",
    "*PRINT-CASE*",
    "*PRINT-LENGTH*",
    "*PRINT-LEVEL*",
    "*PRINT-CIRCLE*",
    "*PRINT-PRETTY*",
    "*READ-DEFAULT-FLOAT-FORMAT*",
    "*READTABLE*",
];

pub fn only_makes_text(builtin: &Builtin, arguments: &[Value]) -> bool {
    match (builtin.name, arguments) {
        ("PRINC-TO-STRING", _) => are_plain(arguments),
        ("FORMAT", [Value::NIL, control, rest @ ..]) => {
            control.as_text().is_some_and(|text| has_only_plain_directives(&text))
                && are_plain(rest)
        }
        _ => false,
    }
}

/// Others may call a function, take a control string from the arguments, or look at the packages.
fn has_only_plain_directives(control: &str) -> bool {
    let mut characters = control.chars();
    while characters.any(|it| it == '~') {
        let letter = loop {
            match characters.next() {
                Some('\'') => _ = characters.next(),
                Some('0'..='9' | ',' | ':' | '@' | '#' | '+' | '-' | 'v' | 'V') => {}
                letter => break letter,
            }
        };
        let is_plain = |it: char| "ABCDFOPRX%~{}[];()^*".contains(it.to_ascii_uppercase());
        let has_no_body = letter == Some('{') && characters.as_str().starts_with("~}");
        if has_no_body || characters.as_str().starts_with("~:}") || !letter.is_some_and(is_plain) {
            return false;
        }
    }
    true
}

/// Whether they are short lists of what the program cannot give a printer of its own.
fn are_plain(objects: &[Value]) -> bool {
    const MOST_PARTS: usize = 10_000;
    let mut pending = objects.to_vec();
    for _ in 0..MOST_PARTS {
        let Some(object) = pending.pop() else { return true };
        let is_plain_atom = object.is_number()
            || object.as_character().is_some()
            || object.as_symbol().is_some()
            || object.as_array().is_some_and(|array| array.is_string());
        match object.as_cons() {
            Some(cons) => pending.extend([cons.cdr(), cons.car()]),
            None if is_plain_atom => {}
            None => return false,
        }
    }
    false
}

impl Machine {
    pub(super) fn depend_on_print_style(&mut self) {
        for name in PRINT_STYLE {
            let name = self.symbols.intern(name);
            self.depend_on(name.into());
        }
        // It shows which parts are the same object.
        if self.symbols[Sym::PRINT_CIRCLE].value.get().is_true() {
            self.memo.note_identity_test();
        }
    }
}
