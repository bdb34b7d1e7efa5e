//! A program may define its own `last` or `push`. The language's macros, whose expansions use such
//! names, still mean the standard ones.

use rustc_hash::FxHashSet;

use super::Expander;
use crate::runtime::symbol::Operator;
use crate::runtime::{Result, Sym, Value};

/// A call of one of the language's macros that the program wrote, and what it became.
#[derive(Clone, Copy)]
pub struct Expansion {
    pub form: Value,
    pub expansion: Value,
}

impl Expansion {
    /// Whether the macro may have taken this name from its call, as `incf` does that of a place.
    /// Lists that it passed on whole do not count.
    fn may_have_copied(self, name: Sym) -> bool {
        let mut seen = FxHashSet::default();
        let mut mentions = |tree: Value| {
            let (mut pending, mut is_found) = (vec![tree], false);
            while let Some(part) = pending.pop() {
                is_found |= part == name.into();
                if let Some(cons) = part.as_cons().filter(|_| seen.insert(part)) {
                    pending.extend([cons.car(), cons.cdr()]);
                }
            }
            is_found
        };
        mentions(self.expansion);
        mentions(self.form)
    }
}

impl Expander<'_> {
    /// The standard meaning of a name that the program has given another, if the form being
    /// expanded has it from one of the language's macros.
    pub(super) fn standard_operator(&mut self, name: Sym) -> Result<Option<Operator>> {
        let Some(source) = self.library_macro.filter(|_| !self.at.written) else { return Ok(None) };
        let symbol = &self.m.symbols[name];
        if symbol.meaning.get().operator == symbol.original.get().operator
            && self.as_operator(name).is_none()
        {
            return Ok(None);
        }
        let standard = self.m.operator(name, true)?;
        Ok((standard != Operator::Undefined && !source.may_have_copied(name)).then_some(standard))
    }
}
