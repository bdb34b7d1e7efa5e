//! The printer's variables.

use crate::eval::Machine;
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

    pub fn current(m: &mut Machine) -> Result<Style> {
        let is_on = |m: &mut Machine, name| m.symbol_value(name).map(Value::is_true);
        let bound = |value: Value| value.is_true().then(|| value.to_index()).transpose();
        let case = m.symbol_value(Sym::PRINT_CASE)?;
        Ok(Style {
            escape: is_on(m, Sym::PRINT_ESCAPE)? || is_on(m, Sym::PRINT_READABLY)?,
            circle: is_on(m, Sym::PRINT_CIRCLE)?,
            gensym: is_on(m, Sym::PRINT_GENSYM)?,
            radix: is_on(m, Sym::PRINT_RADIX)?,
            base: number::radix(m.symbol_value(Sym::PRINT_BASE)?)?,
            case: match case.as_symbol() {
                Some(Sym::K_UPCASE) => Case::Upper,
                Some(Sym::K_DOWNCASE) => Case::Lower,
                Some(Sym::K_CAPITALIZE) => Case::Capitalized,
                _ => return Err(Error::wrong_type(case, "(member :upcase :downcase :capitalize)")),
            },
            length: bound(m.symbol_value(Sym::PRINT_LENGTH)?)?,
            level: bound(m.symbol_value(Sym::PRINT_LEVEL)?)?,
            doubles: number::doubles_are_default(m)?,
        })
    }

    /// The current style, as `prin1` changes it or, without `escape`, as `princ` does.
    pub fn escaping(m: &mut Machine, escape: bool) -> Result<Style> {
        Ok(Style { escape, ..Style::current(m)? })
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
