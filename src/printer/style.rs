//! The printer's variables.

use crate::eval::Machine;
use crate::reader::{number, readtable};
use crate::runtime::{Error, Pkg, Result, Runtime, Sym, Value};

#[derive(Clone, Copy, PartialEq)]
pub enum Case {
    Upper,
    Lower,
    Capitalized,
}

#[derive(Clone, Copy)]
pub struct Style {
    pub escape: bool,
    pub readably: bool,
    pub array: bool,
    pub circle: bool,
    pub gensym: bool,
    pub radix: bool,
    pub base: u32,
    pub case: Case,
    pub length: Option<usize>,
    pub level: Option<usize>,
    /// Whether it is doubles that need no exponent marker.
    pub doubles: bool,
    pub read_case: Sym,
    pub package: Pkg,
    /// Whether a symbol has a prefix only if its name means another in `package`.
    pub is_terse: bool,
}

impl Style {
    pub const STANDARD: Style = Style {
        escape: true,
        readably: false,
        array: true,
        circle: false,
        gensym: true,
        radix: false,
        base: 10,
        case: Case::Upper,
        length: None,
        level: None,
        doubles: false,
        read_case: Sym::K_UPCASE,
        package: Pkg::USER,
        is_terse: false,
    };

    pub fn current(m: &mut Machine) -> Result<Style> {
        let escape = m.symbol_value(Sym::PRINT_ESCAPE)?.is_true()
            || m.symbol_value(Sym::PRINT_READABLY)?.is_true();
        Style::escaping(m, escape)
    }

    /// The current style, as `prin1` changes it or, without `escape`, as `princ` does.
    pub fn escaping(m: &mut Machine, escape: bool) -> Result<Style> {
        let is_on = |m: &mut Machine, name| m.symbol_value(name).map(Value::is_true);
        let readably = escape && is_on(m, Sym::PRINT_READABLY)?;
        let bound = |value: Value| {
            let is_bound = value.is_true() && !readably && value.as_bignum().is_none();
            is_bound.then(|| value.to_index()).transpose()
        };
        let case = m.symbol_value(Sym::PRINT_CASE)?;
        Ok(Style {
            escape,
            readably,
            array: readably || is_on(m, Sym::PRINT_ARRAY)?,
            circle: is_on(m, Sym::PRINT_CIRCLE)?,
            gensym: readably || is_on(m, Sym::PRINT_GENSYM)?,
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
            read_case: readtable::case(m),
            package: m.symbols.current_package(),
            is_terse: false,
        })
    }
}

pub fn install(runtime: &Runtime) {
    for (symbol, value) in [
        (Sym::PRINT_ESCAPE, Value::T),
        (Sym::PRINT_READABLY, Value::NIL),
        (Sym::PRINT_ARRAY, Value::T),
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
