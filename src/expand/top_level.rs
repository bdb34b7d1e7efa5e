//! Top-level forms. The parts of a `progn` are expanded and run one at a time, so that each may
//! use the macros that those before it define.

use super::binding::Declarations;
use super::scope::Binding;
use super::tree::{Position, Tree};
use super::{Expander, special};
use crate::eval::{Machine, Unit};
use crate::runtime::symbol::Operator;
use crate::runtime::{Result, Value};

#[derive(Clone, Copy, PartialEq)]
pub enum Author {
    Program,
    Prelude,
}

/// Evaluates a form. It may return `Value::MULTIPLE`.
pub fn evaluate(m: &mut Machine, form: Value, author: Author) -> Result<Value> {
    m.with_unit(author == Author::Prelude, |m, unit| {
        let mut expander = Expander::new(m, unit, Vec::new(), Position::default());
        expander.m.root(form);
        if author == Author::Program {
            expander.credit_to_program(form);
        }
        expander.top_level(form)
    })
}

impl<'m> Expander<'m> {
    fn new(m: &'m mut Machine, unit: Unit, scope: Vec<Binding>, at: Position) -> Expander<'m> {
        Expander {
            m: m.scope(),
            unit,
            scope,
            at,
            captures: Default::default(),
            in_standard: unit.is_prelude(),
            made_by_program: Default::default(),
            in_template: false,
        }
    }

    fn top_level(&mut self, form: Value) -> Result<Value> {
        self.within(form, |this| {
            if let Some(expansion) = this.uncounted(|this| this.expand_macro(form))? {
                return this.top_level(expansion);
            }
            this.scoped(|this| match this.uncounted(|this| this.top_level_parts(form))? {
                Some(parts) => parts.iter().try_fold(Value::NIL, |_, &part| this.top_level(part)),
                None => {
                    let tree = this.finish(|this| this.expand(form))?;
                    this.m.execute(this.unit, tree)
                }
            })
        })
    }

    /// If `form` only wraps other top-level forms, enters its scope and returns those.
    fn top_level_parts(&mut self, form: Value) -> Result<Option<Vec<Value>>> {
        let Some(name) = form.as_cons().and_then(|cons| cons.car().as_symbol()) else {
            return Ok(None);
        };
        let Operator::Special(index) = self.syntax(name)? else { return Ok(None) };
        let operands = self.elements(form.cdr()?)?;
        let body = match (special::SPECIAL_FORMS[usize::from(index)].name, &operands[..]) {
            ("PROGN" | "LOCALLY", body) => body,
            ("EVAL-WHEN", [situations, body @ ..]) if self.runs_in(*situations)? => body,
            ("MACROLET", [definitions, body @ ..]) => {
                self.bind_macros(*definitions).map(|()| body)?
            }
            ("SYMBOL-MACROLET", [definitions, body @ ..]) => {
                self.bind_symbol_macros(*definitions).map(|()| body)?
            }
            _ => return Ok(None),
        };
        let (Declarations { specials, .. }, body) = self.declarations(body, false)?;
        self.scope.extend(specials.into_iter().map(Binding::Special));
        Ok(Some(body.to_vec()))
    }

    fn finish(&mut self, expand: impl FnOnce(&mut Self) -> Result<Tree>) -> Result<Tree> {
        let tree = self.uncounted(expand)?;
        std::mem::take(&mut self.captures).resolve(self.unit);
        Ok(tree)
    }

    /// Macros run by value, and what they do is not counted.
    fn uncounted<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let suspended = self.m.stop_counting();
        let result = work(self);
        self.m.resume_counting(suspended);
        result
    }

    /// Evaluates something in the middle of an expansion. It sees the local macros, but no
    /// variables or functions, which have no values yet.
    pub(super) fn evaluate_now(
        &mut self,
        expand: impl FnOnce(&mut Expander) -> Result<Tree>,
    ) -> Result<Value> {
        let is_static = |binding: &Binding| {
            matches!(binding, Binding::Macro(..) | Binding::SymbolMacro(..) | Binding::Special(_))
        };
        let scope = self.scope.iter().copied().filter(is_static).collect();
        let tree =
            Expander::new(&mut self.m, self.unit, scope, self.at).finish(|inner| expand(inner))?;
        let value = self.m.execute(self.unit, tree)?;
        Ok(self.unit.keep(self.m.first_value(value)))
    }
}
