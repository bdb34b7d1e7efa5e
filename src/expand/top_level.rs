//! Top-level forms. The parts of a `progn` are expanded and run one at a time, so that each may
//! use the macros that those before it define.

use super::binding::Declarations;
use super::macros::expand_once;
use super::scope::Binding;
use super::tree::{Position, Tree, Var};
use super::{Expander, special, starts_with};
use crate::eval::Machine;
use crate::runtime::symbol::Operator;
use crate::runtime::unit::Unit;
use crate::runtime::{Pkg, Result, Sym, Value};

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

/// The tree of a form that makes no closure, and whose free variables are these.
pub fn expand_among(
    m: &mut Machine,
    unit: Unit,
    form: Value,
    variables: &[(Sym, Var)],
    at: Position,
) -> Result<Tree> {
    let scope = variables.iter().map(|&(name, variable)| Binding::Variable(name, variable));
    let mut expander = Expander::new(m, unit, scope.collect(), at);
    expander.m.root(form);
    expander.finish(|this| this.expand(form))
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
            if let Some(result) = this.piecemeal(form)? {
                return Ok(result);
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

    /// Runs a conditional or a call one part at a time if it holds a definition, as SBCL does.
    fn piecemeal(&mut self, form: Value) -> Result<Option<Value>> {
        let Some(name) = form.as_cons().and_then(|cons| cons.car().as_symbol()) else {
            return Ok(None);
        };
        let operator = match self.syntax(name)? {
            Operator::Special(index) => special::SPECIAL_FORMS[usize::from(index)].name,
            _ => "",
        };
        let is_divisible =
            matches!(operator, "" | "IF" | "WHEN" | "UNLESS" | "COND" | "AND" | "OR");
        if self.unit.is_prelude() || !is_divisible || !self.holds_definition(form, &mut 1000) {
            return Ok(None);
        }
        let value_of =
            |this: &mut Self, form| this.top_level(form).map(|it| this.m.first_value(it));
        let simpler = match (operator, &self.elements(form.cdr()?)?[..]) {
            ("IF", &[test, then, ref otherwise @ ..]) if otherwise.len() < 2 => {
                let otherwise = otherwise.first().copied().unwrap_or(Value::NIL);
                if value_of(self, test)?.is_true() { then } else { otherwise }
            }
            ("IF", _) => return Ok(None),
            ("", arguments) => {
                let mut call = vec![name.into()];
                for &argument in arguments {
                    let value = value_of(self, argument)?;
                    call.push(self.m.list(&[Sym::QUOTE.into(), value]));
                    self.m.root(call[call.len() - 1]);
                }
                self.m.list(&call)
            }
            _ => self.uncounted(|this| expand_once(&mut this.m, form, Value::NIL))?.unwrap_or(form),
        };
        self.m.root(simpler);
        self.top_level(simpler).map(Some)
    }

    /// Looks for a standard `def...` form among the first `budget` lists.
    fn holds_definition(&self, form: Value, budget: &mut usize) -> bool {
        let is_definer = |part: Value| {
            part.as_cons().and_then(|cons| cons.car().as_symbol()).is_some_and(|name| {
                let symbol = &self.m.symbols[name];
                symbol.home() == Some(Pkg::LISP) && symbol.name.starts_with("DEF")
            })
        };
        form.elements().map_while(Result::ok).any(|part| {
            let is_code = part.as_cons().is_some()
                && ![Sym::QUOTE, Sym::QUASIQUOTE].iter().any(|&mark| starts_with(part, mark));
            is_code && *budget > 0 && {
                *budget -= 1;
                is_definer(part) || self.holds_definition(part, budget)
            }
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
                self.bind_symbol_macros(*definitions, body).map(|()| body)?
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
