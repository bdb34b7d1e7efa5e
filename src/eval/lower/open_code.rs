//! Calls that the prelude writes out itself, once their constant arguments are known.
//!
//! If there is a function `%open-code-NAME`, it gets a variable or a quoted constant for each
//! argument of a call of NAME, and returns the form to use instead, or NIL. Unlike a macro's, that
//! form is made afresh after `%forget-open-code`, and the call is counted as it was written.

use super::Lowerer;
use crate::eval::dispatch::generic_name;
use crate::expand::expand_among;
use crate::expand::tree::{Form, Position, Tree};
use crate::runtime::symbol::Operator;
use crate::runtime::{Result, Sym, Value};

impl Lowerer<'_> {
    /// The prelude's own calls are left alone, since the writers are made of them.
    pub(super) fn writer_of(&mut self, function: Value) -> Option<Sym> {
        let name = function.as_closure().filter(|_| !self.unit.is_prelude())?.name();
        let name = generic_name(function).unwrap_or(name);
        let is_the_languages =
            self.m.symbols[name].original.get().operator == Operator::Function(function);
        let writer =
            is_the_languages.then(|| format!("%OPEN-CODE-{}", self.m.symbols[name].name))?;
        let writer = self.m.symbols.intern(&writer);
        let is_loaded = self.m.symbols[writer].original.get().operator != Operator::Undefined;
        (is_loaded || self.m.is_in_prelude(writer)).then_some(writer)
    }

    /// Each argument is a constant or a variable.
    pub(super) fn open_code(&mut self, writer: Sym, arguments: &[Tree]) -> Result<Option<Tree>> {
        let at = Position { written: false, ..self.at };
        let m = &mut self.m.scope();
        let suspended = m.stop_counting();
        let mut variables = Vec::new();
        let mut forms = Vec::new();
        for argument in arguments {
            forms.push(match argument.form {
                Form::Constant(value) => m.list(&[Sym::QUOTE.into(), value]),
                Form::Local(variable) => {
                    let name = m.fresh_symbol("ARGUMENT");
                    variables.push((name, variable));
                    name.into()
                }
                _ => unreachable!("the arguments of a standard function are evaluated"),
            });
        }
        m.root_all(&forms);
        let form = m.global_function(writer, true).and_then(|writer| m.call(writer, &forms));
        m.resume_counting(suspended);
        let Some(form) = Some(form?).filter(|form| form.is_true()) else { return Ok(None) };
        let stamp = m.symbols.intern("%FORGET-OPEN-CODE");
        m.assume_function(stamp, false)?;
        let unit = self.unit;
        unit.without_scratch(|| expand_among(m, unit, form, &variables, at)).map(Some)
    }
}
