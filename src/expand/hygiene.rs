//! A program may define its own `last` or `push`. The language's macros, whose expansions use such
//! names, still mean the standard ones.
//!
//! Only a name that heads a list in one of the prelude's backquote templates is taken that way. One
//! that a macro puts in with a comma may be the program's, as the name of a place is.

use super::Expander;
use crate::runtime::symbol::Operator;
use crate::runtime::{Result, Sym};

impl Expander<'_> {
    /// The standard meaning of the current form's operator, if the prelude named it and the
    /// program has given it another.
    pub(super) fn standard_operator(&mut self, name: Sym) -> Result<Option<Operator>> {
        let is_redefined =
            || self.m.symbols[name].is_redefined() || self.as_operator(name).is_some();
        if !(self.in_template && is_redefined()) {
            return Ok(None);
        }
        Ok(Some(self.m.operator(name, true)?).filter(|&standard| standard != Operator::Undefined))
    }
}
