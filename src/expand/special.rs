//! The table of special forms, and those too small for a file of their own.

use super::tree::{Form, Tree};
use super::{Expander, malformed};
use crate::runtime::symbol::Variable;
use crate::runtime::{Result, Value};

pub struct SpecialForm {
    pub name: &'static str,
    pub operands: &'static str,
    pub doc: &'static str,
    /// Gives `None` if the operands do not fit.
    expand: fn(&mut Expander, &[Value]) -> Option<Result<Tree>>,
}

/// Each entry is a doc line, a name, a slice pattern for the operands, and their expansion.
macro_rules! special_forms {
    ($x:ident; $(#[doc = $doc:literal] $name:literal [$($operand:ident),* $(..$rest:ident)?] => $body:expr;)*) => {
        pub const SPECIAL_FORMS: &[SpecialForm] = &[$(SpecialForm {
            name: $name,
            operands: concat!($(" ", stringify!($operand),)* $(" ", stringify!($rest), "...")?),
            doc: $doc,
            expand: |$x, operands| match *operands {
                #[allow(clippy::redundant_at_rest_pattern)]
                [$($operand,)* $(ref $rest @ ..)?] => Some($body),
                #[allow(unreachable_patterns)]
                _ => None,
            },
        }),*];
    };
}

special_forms! { x;
    /// The object itself, unevaluated.
    "QUOTE" [object] => Ok(x.constant(object));
    /// What a backquote reads as: a template with unquoted parts.
    "QUASIQUOTE" [template] => x.backquote(template);
    /// The function that a name or a lambda expression stands for.
    "FUNCTION" [name] => x.function(name, false);
    /// An anonymous function.
    "LAMBDA" [parameters ..body] => x.closure(parameters, body);
    /// A function that a macro makes on the program's behalf, and that is counted under a name.
    "%NAMED-LAMBDA" [name, parameters ..body] => x.named_closure(name, parameters, body);
    /// Defines a global function.
    "DEFUN" [name, parameters ..body] => x.defun(name, parameters, body);
    /// Defines a global macro.
    "DEFMACRO" [name, parameters ..body] => x.defmacro(name, parameters, body);
    /// Binds local functions that do not see each other.
    "FLET" [definitions ..body] => x.local_functions(definitions, body, false);
    /// Binds local functions that may call each other.
    "LABELS" [definitions ..body] => x.local_functions(definitions, body, true);
    /// Binds local macros.
    "MACROLET" [definitions ..body] => x.scoped(|x| { x.bind_macros(definitions)?; x.locally(body) });
    /// Binds symbols that stand for forms.
    "SYMBOL-MACROLET" [definitions ..body] => x.scoped(|x| { x.bind_symbol_macros(definitions, body)?; x.locally(body) });
    /// Binds variables, all at once.
    "LET" [bindings ..body] => x.let_form(bindings, body, false);
    /// Binds variables, one after another.
    "LET*" [bindings ..body] => x.let_form(bindings, body, true);
    /// Binds variables to the values of a form.
    "MULTIPLE-VALUE-BIND" [variables, form ..body] => x.multiple_value_bind(variables, form, body);
    /// Binds variables to the parts of a list.
    "DESTRUCTURING-BIND" [pattern, form ..body] => x.destructuring_bind(pattern, form, body);
    /// Assigns variables, one after another.
    "SETQ" [..pairs] => x.setq(pairs);
    /// Evaluates forms in order, and gives the values of the last.
    "PROGN" [..forms] => x.progn(forms);
    /// Like `progn`, with declarations.
    "LOCALLY" [..body] => x.locally(body);
    /// The values of the form; the type is not checked.
    "THE" [kind, form] => { let _ = kind; x.expand(form) };
    /// Evaluates the forms if the situations include `:execute` or `eval`.
    "EVAL-WHEN" [situations ..forms] => x.runs_in(situations).and_then(|runs| x.progn(if runs { forms } else { &[] }));
    /// Evaluates the form once, when it is expanded.
    "LOAD-TIME-VALUE" [form ..read_only] => { let _ = read_only; x.load_time_value(form) };
    /// Evaluates one of two forms; the second may be left out.
    "IF" [test, then ..otherwise] => x.if_form(test, then, otherwise);
    /// Evaluates the forms if the test is true.
    "WHEN" [test ..forms] => x.conditional(test, forms, &[]);
    /// Evaluates the forms if the test is false.
    "UNLESS" [test ..forms] => x.conditional(test, &[], forms);
    /// Evaluates the first clause whose test is true.
    "COND" [..clauses] => x.cond(clauses);
    /// Evaluates forms until one is false.
    "AND" [..forms] => x.junction(forms, true);
    /// Evaluates forms until one is true.
    "OR" [..forms] => x.junction(forms, false);
    /// Evaluates forms that `return-from` may leave.
    "BLOCK" [name ..forms] => name.to_symbol().and_then(|name| x.block(name, |x| x.progn(forms)));
    /// Leaves a block, with the values of the form if there is one.
    "RETURN-FROM" [name ..form] => x.return_from(name, form);
    /// Evaluates statements among tags that `go` may jump to.
    "TAGBODY" [..statements] => x.tagbody(statements);
    /// Jumps to a tag.
    "GO" [tag] => x.go(tag);
    /// Evaluates forms that `throw` may leave.
    "CATCH" [tag ..forms] => x.catch(tag, forms);
    /// Leaves the innermost `catch` of a tag, with the values of the form.
    "THROW" [tag, form] => x.throw(tag, form);
    /// Evaluates the cleanup forms however the form is left.
    "UNWIND-PROTECT" [form ..cleanup] => x.unwind_protect(form, cleanup);
    /// An error: declarations belong at the start of a body.
    "DECLARE" [..declarations] => { let _ = (x, declarations); Err(malformed("a declaration is allowed only at the start of a body", &[])) };
}

impl Expander<'_> {
    pub(super) fn special_form(&mut self, index: u8, operands: &[Value]) -> Result<Tree> {
        let form = &SPECIAL_FORMS[usize::from(index)];
        (form.expand)(self, operands).unwrap_or_else(|| {
            let (name, count) = (form.name, operands.len());
            Err(malformed(
                format!(
                    "{name} is written ({name}{}), but has {count} operands here",
                    form.operands
                ),
                &[],
            ))
        })
    }

    pub(super) fn runs_in(&mut self, situations: Value) -> Result<bool> {
        let is_execution = |name: &str| name == "EXECUTE" || name == "EVAL";
        let situations = self.elements(situations)?;
        Ok(situations
            .iter()
            .filter_map(|situation| situation.as_symbol())
            .any(|name| is_execution(&self.m.symbols[name].name)))
    }

    /// Unlike a literal, the value may be changed, so the strategies must see it as shared state.
    fn load_time_value(&mut self, form: Value) -> Result<Tree> {
        let value = self.evaluate_now(|this| this.expand(form))?;
        if value.is_immutable() {
            return Ok(self.constant(value));
        }
        let holder = self.m.fresh_symbol("LOAD-TIME-VALUE");
        self.m.symbols[holder].value.set(value);
        Ok(self.tree(Form::Global(self.symbol(holder))))
    }

    fn setq(&mut self, pairs: &[Value]) -> Result<Tree> {
        let (pairs, []) = pairs.as_chunks() else {
            return Err(malformed("SETQ has a variable without a value", &[]));
        };
        let assignments = pairs
            .iter()
            .map(|&[name, form]| self.assignment(name, form))
            .collect::<Result<Vec<_>>>()?;
        Ok(self.unit.progn(&assignments, self.at))
    }

    fn assignment(&mut self, place: Value, form: Value) -> Result<Tree> {
        let name = place.as_symbol().ok_or_else(|| malformed("{} is not a variable", &[place]))?;
        if let Some(expansion) = self.symbol_macro(name) {
            let setf = self.m.list(&[crate::runtime::Sym::SETF.into(), expansion, form]);
            self.m.root(setf);
            return self.expand(setf);
        }
        let value = self.expand(form)?;
        if let Some(variable) = self.lexical_variable(name) {
            variable.assigned.set(true);
            return Ok(self.tree(Form::SetLocal(variable, value)));
        }
        if self.global_variable(name)? == Variable::Constant {
            return Err(malformed("{} is a constant and cannot be set", &[place]));
        }
        if self.m.variable_lender(name).is_some() {
            return Ok(self.call_builtin("%SET-BORROWED", &[self.constant(place), value]));
        }
        Ok(self.tree(Form::SetGlobal(self.symbol(name), value)))
    }

    fn if_form(&mut self, test: Value, then: Value, otherwise: &[Value]) -> Result<Tree> {
        if otherwise.len() > 1 {
            return Err(malformed("IF has more than one else form; put them in a PROGN", &[]));
        }
        self.conditional(test, &[then], otherwise)
    }

    fn conditional(&mut self, test: Value, then: &[Value], otherwise: &[Value]) -> Result<Tree> {
        let form = Form::If(self.expand(test)?, self.progn(then)?, self.progn(otherwise)?);
        Ok(self.tree(form))
    }

    fn cond(&mut self, clauses: &[Value]) -> Result<Tree> {
        let mut expanded = Vec::new();
        for &clause in clauses {
            expanded.push(self.within(clause, |this| {
                let parts = if clause.is_list() { this.elements(clause)? } else { Vec::new() };
                let (&test, body) = parts
                    .split_first()
                    .ok_or_else(|| malformed("{} is not a COND clause", &[clause]))?;
                let test = this.expand(test)?;
                Ok((this.at, test, if body.is_empty() { None } else { Some(this.progn(body)?) }))
            })?);
        }
        Ok(expanded.into_iter().rfold(self.constant(Value::NIL), |rest, (at, test, body)| {
            match (test.form, body) {
                (Form::Constant(Value::T), Some(body)) => body,
                (_, Some(body)) => self.unit.tree(Form::If(test, body, rest), at),
                (_, None) => self.unit.tree(Form::Or(test, rest), at),
            }
        }))
    }

    fn junction(&mut self, forms: &[Value], is_and: bool) -> Result<Tree> {
        let nil = self.constant(Value::NIL);
        let forms = self.expand_all(forms)?;
        let join = |rest, first| {
            self.tree(if is_and { Form::If(first, rest, nil) } else { Form::Or(first, rest) })
        };
        Ok(forms.into_iter().rev().reduce(join).unwrap_or_else(|| self.constant(is_and.into())))
    }
}
