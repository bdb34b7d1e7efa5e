//! The printer's variables.

use crate::reader::number;
use crate::runtime::{Error, Result, Runtime, Sym, Value};

#[derive(Clone, Copy, PartialEq)]
pub enum Case {
    Upper,
    Lower,
    Capitalized,
}

#[derive(Clone, Copy)]
pub struct Style {
    pub escape: bool,
    pub circle: bool,
    pub gensym: bool,
    pub radix: bool,
    pub base: u32,
    pub case: Case,
    pub length: Option<usize>,
    pub level: Option<usize>,
    /// Whether it is doubles that need no exponent marker.
    pub doubles: bool,
}

impl Style {
    pub const STANDARD: Style = Style {
        escape: true,
        circle: false,
        gensym: true,
        radix: false,
        base: 10,
        case: Case::Upper,
        length: None,
        level: None,
        doubles: false,
    };

    pub fn current(runtime: &Runtime) -> Result<Style> {
        let value = |symbol: Sym| runtime.symbols[symbol].value.get();
        let bound = |symbol| value(symbol).is_true().then(|| value(symbol).to_index()).transpose();
        Ok(Style {
            escape: value(Sym::PRINT_ESCAPE).is_true() || value(Sym::PRINT_READABLY).is_true(),
            circle: value(Sym::PRINT_CIRCLE).is_true(),
            gensym: value(Sym::PRINT_GENSYM).is_true(),
            radix: value(Sym::PRINT_RADIX).is_true(),
            base: number::radix(value(Sym::PRINT_BASE))?,
            case: match value(Sym::PRINT_CASE).as_symbol() {
                Some(Sym::K_UPCASE) => Case::Upper,
                Some(Sym::K_DOWNCASE) => Case::Lower,
                Some(Sym::K_CAPITALIZE) => Case::Capitalized,
                _ => {
                    return Err(Error::wrong_type(
                        value(Sym::PRINT_CASE),
                        "(member :upcase :downcase :capitalize)",
                    ));
                }
            },
            length: bound(Sym::PRINT_LENGTH)?,
            level: bound(Sym::PRINT_LEVEL)?,
            doubles: number::doubles_are_default(runtime),
        })
    }

    /// The current style, as `prin1` changes it or, without `escape`, as `princ` does.
    pub fn escaping(runtime: &Runtime, escape: bool) -> Result<Style> {
        Ok(Style { escape, ..Style::current(runtime)? })
    }
}

pub fn install(runtime: &Runtime) {
    for (symbol, value) in [
        (Sym::PRINT_ESCAPE, Value::T),
        (Sym::PRINT_READABLY, Value::NIL),
        (Sym::PRINT_CIRCLE, Value::NIL),
        (Sym::PRINT_GENSYM, Value::T),
        (Sym::PRINT_RADIX, Value::NIL),
        (Sym::PRINT_BASE, Value::fixnum(10)),
        (Sym::PRINT_CASE, Sym::K_UPCASE.into()),
        (Sym::PRINT_LENGTH, Value::NIL),
        (Sym::PRINT_LEVEL, Value::NIL),
    ] {
        runtime.symbols.define_special(symbol, value);
    }
}
