//! Backquote: a template becomes calls that build it. The innermost one is rewritten first.

use super::tree::Tree;
use super::{Expander, malformed};
use crate::eval::Machine;
use crate::runtime::{Result, Sym, Value, stack};

/// A part of a template, rewritten.
#[derive(Clone, Copy)]
enum Part {
    /// Has no comma in it, and stands for itself.
    Constant(Value),
    Form(Value),
    Splice(Value),
}

/// The `x` of `(operator x)`.
fn operand_of(form: Value, operator: Sym) -> Option<Value> {
    let rest = form.as_cons().filter(|cons| cons.car() == operator.into())?.cdr().as_cons()?;
    rest.cdr().is_nil().then(|| rest.car())
}

fn is_marked(form: Value) -> bool {
    [Sym::UNQUOTE, Sym::UNQUOTE_SPLICING, Sym::QUASIQUOTE]
        .iter()
        .any(|&mark| operand_of(form, mark).is_some())
}

impl Expander<'_> {
    pub(super) fn backquote(&mut self, template: Value) -> Result<Tree> {
        let in_prelude = self.unit.is_prelude();
        let mut rewriter = Rewriter { m: &mut self.m, in_prelude, by_name: false, calls: vec![] };
        let (form, calls) = (rewriter.template_form(template)?, rewriter.calls);
        self.m.root(form);
        // They are then as lazy as if the program had spelled them out.
        if self.at.written {
            self.m.root_all(&calls);
            self.made_by_program.extend(calls);
        }
        self.expand(form)
    }
}

/// A template as `macroexpand` shows it.
pub fn expansion(m: &mut Machine, template: Value) -> Result<Value> {
    Rewriter { m, in_prelude: false, by_name: true, calls: vec![] }.template_form(template)
}

struct Rewriter<'m> {
    m: &'m mut Machine,
    in_prelude: bool,
    /// Whether calls name their functions. Otherwise no redefinition can reach them.
    by_name: bool,
    /// All that it has made.
    calls: Vec<Value>,
}

/// Whether an outer backquote may put any number of forms in the place of this one.
fn is_several(form: Value) -> Result<bool> {
    stack::check()?;
    let is_splice = operand_of(form, Sym::UNQUOTE_SPLICING).is_some();
    operand_of(form, Sym::UNQUOTE).map_or(Ok(is_splice), is_several)
}

impl Rewriter<'_> {
    fn template_form(&mut self, template: Value) -> Result<Value> {
        let part = self.part(template)?;
        self.one_form(part)
    }

    fn one_form(&mut self, part: Part) -> Result<Value> {
        let form = self.form_of(part)?;
        Ok(if is_several(form)? { self.builtin_form("APPEND", &[form]) } else { form })
    }

    fn form_of(&mut self, part: Part) -> Result<Value> {
        match part {
            Part::Constant(value) => Ok(self.m.list(&[Sym::QUOTE.into(), value])),
            Part::Form(form) => Ok(form),
            Part::Splice(form) => Err(malformed(",@{} is not an element of a list", &[form])),
        }
    }

    fn part(&mut self, template: Value) -> Result<Part> {
        stack::check()?;
        self.m.poll()?;
        if let Some(form) = operand_of(template, Sym::UNQUOTE) {
            Ok(Part::Form(form))
        } else if let Some(form) = operand_of(template, Sym::UNQUOTE_SPLICING) {
            Ok(Part::Splice(form))
        } else if let Some(inner) = operand_of(template, Sym::QUASIQUOTE) {
            let form = self.template_form(inner)?;
            self.part(form)
        } else if let Some(list) = template.as_cons() {
            let part = self.list_part(template)?;
            let names_operator = self.in_prelude && list.car().as_symbol().is_some();
            Ok(if names_operator { self.noted_as_template(part) } else { part })
        } else if let Some(vector) = template
            .as_array()
            .filter(|array| array.rank() == 1 && array.element == crate::runtime::Element::Any)
        {
            let elements = self.m.list(&Vec::from_iter(vector.values()));
            Ok(match self.part(elements)? {
                Part::Form(form) => {
                    Part::Form(self.builtin_form("APPLY", &[self.m.builtin_named("VECTOR"), form]))
                }
                _ => Part::Constant(template),
            })
        } else {
            Ok(Part::Constant(template))
        }
    }

    /// See `hygiene`.
    fn noted_as_template(&mut self, part: Part) -> Part {
        match part {
            Part::Constant(list) => Part::Constant(self.m.sources.note_template(list)),
            Part::Form(form) => Part::Form(self.builtin_form("%NOTE-TEMPLATE", &[form])),
            Part::Splice(_) => part,
        }
    }

    fn list_part(&mut self, template: Value) -> Result<Part> {
        let mut parts = Vec::new();
        let mut conses = template.conses();
        while conses.rest().as_cons().is_some() && !is_marked(conses.rest()) {
            if let Some(cons) = conses.next() {
                parts.push(self.part(cons?.car())?);
            }
        }
        let tail = self.part(conses.rest())?;
        let is_unchanged = |part: &Part| matches!(part, Part::Constant(_));
        if parts.iter().chain([&tail]).all(is_unchanged) {
            return Ok(Part::Constant(template));
        }

        let mut rest = match tail {
            Part::Constant(Value::NIL) => None,
            tail => Some(self.one_form(tail)?),
        };
        let is_splice = |part: &Part| matches!(part, Part::Splice(_));
        for run in parts.chunk_by(|a, b| is_splice(a) == is_splice(b)).rev() {
            let forms = run.iter().map(|&part| {
                if let Part::Splice(form) = part { Ok(form) } else { self.form_of(part) }
            });
            let mut forms = forms.collect::<Result<Vec<_>>>()?;
            forms.extend(rest);
            let joiner = match (is_splice(&run[0]), rest) {
                (true, _) => "APPEND",
                (false, Some(_)) => "LIST*",
                (false, None) => "LIST",
            };
            rest = Some(self.builtin_form(joiner, &forms));
        }
        Ok(Part::Form(rest.unwrap_or(Value::NIL)))
    }

    fn builtin_form(&mut self, name: &str, arguments: &[Value]) -> Value {
        let operator = if self.by_name {
            self.m.symbols.intern(name).into()
        } else {
            self.m.builtin_named(name)
        };
        let arguments = self.m.list(arguments);
        let call = self.m.cons(operator, arguments);
        self.calls.push(call);
        call
    }
}
