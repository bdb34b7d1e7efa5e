//! Calling macros, and the environment that they are given.
//!
//! An environment is a list of `(namespace name . meaning)`, innermost first. In the namespace
//! FUNCTION a meaning is a macro function; in QUOTE it is a list of a symbol macro's expansion.
//! NIL says that the name is bound to something else.

use super::scope::Binding;
use super::tree::Form;
use super::{Expander, malformed, starts_with};
use crate::eval::Machine;
use crate::runtime::symbol::{Operator, Variable};
use crate::runtime::{Pkg, Result, Sym, Value};

impl Expander<'_> {
    /// Expands `form` once, if it is a macro call.
    pub(super) fn expand_macro(&mut self, form: Value) -> Result<Option<Value>> {
        let Some(name) = form.as_cons().and_then(|cons| cons.car().as_symbol()) else {
            return Ok(None);
        };
        let operator = self.standard_operator(name)?.map_or_else(|| self.syntax(name), Ok)?;
        let is_free = self.as_operator(name).is_none();
        let function = match operator {
            Operator::Macro(function) => function,
            Operator::Undefined
                if is_free
                    && let Some(function) =
                        self.m.borrow_macro(name, self.captures.depth() == 0)? =>
            {
                function
            }
            _ => return Ok(None),
        };
        let environment = self.environment();
        self.m.root(form);
        let expansion = call_macro(&mut self.m, function, form, environment)?;
        self.m.root(expansion);
        if !self.m.is_standard(function) {
            self.credit_to_program(expansion);
        }
        Ok(Some(expansion))
    }

    pub(super) fn credit_to_program(&mut self, form: Value) {
        let mut pending = vec![form];
        while let Some(form) = pending.pop() {
            let is_code = form.as_cons().is_some() && !starts_with(form, Sym::QUOTE);
            if is_code && self.m.sources.span(form).is_none() && self.made_by_program.insert(form) {
                pending.extend(form.elements().map_while(Result::ok));
            }
        }
    }

    fn environment(&mut self) -> Value {
        let mut environment = Value::NIL;
        for &binding in &self.scope {
            let global = |name: Sym| self.m.symbols[name].meaning.get();
            let (namespace, name, meaning) = match binding {
                Binding::Macro(name, function) => (Sym::FUNCTION, name, function),
                Binding::SymbolMacro(name, expansion) => {
                    (Sym::QUOTE, name, self.m.list(&[expansion]))
                }
                Binding::Function(name, ..) => (Sym::FUNCTION, name, Value::NIL),
                Binding::Variable(name, _) | Binding::Special(name)
                    if environment.is_true() || global(name).variable == Variable::Macro =>
                {
                    (Sym::QUOTE, name, Value::NIL)
                }
                _ => continue,
            };
            let entry = self.m.dotted_list(&[namespace.into(), name.into()], meaning);
            environment = self.m.cons(entry, environment);
        }
        environment
    }

    /// Brings the definitions of a `macrolet` into scope.
    pub(super) fn bind_macros(&mut self, definitions: Value) -> Result<()> {
        let mut bindings = Vec::new();
        for definition in self.elements(definitions)? {
            let [name, parameters, ref body @ ..] = self.elements(definition)?[..] else {
                return Err(malformed("{} is not a macro definition", &[definition]));
            };
            let name = name.to_symbol()?;
            let function = self.evaluate_now(|this| {
                let definition = this.macro_function(name, parameters, body)?;
                Ok(this.tree(Form::Closure(definition)))
            })?;
            bindings.push(Binding::Macro(name, function));
        }
        self.scope.extend(bindings);
        Ok(())
    }

    pub(super) fn bind_symbol_macros(&mut self, definitions: Value, body: &[Value]) -> Result<()> {
        let specials = self.declarations(body, false)?.0.specials;
        for definition in self.elements(definitions)? {
            let [name, expansion] = self.elements(definition)?[..] else {
                return Err(malformed("{} is not a name and its expansion", &[definition]));
            };
            let symbol = name.to_symbol()?;
            if matches!(self.global_variable(symbol)?, Variable::Special | Variable::Constant)
                || specials.contains(&symbol)
            {
                return Err(malformed("{} is special or constant, and no symbol macro", &[name]));
            }
            self.scope.push(Binding::SymbolMacro(symbol, expansion));
        }
        Ok(())
    }
}

fn local_meaning(environment: Value, namespace: Sym, name: Sym) -> Result<Option<Value>> {
    for entry in environment.elements() {
        let (entry_namespace, rest) = entry.and_then(|entry| Ok((entry.car()?, entry.cdr()?)))?;
        if entry_namespace == namespace.into() && rest.car()? == name.into() {
            return rest.cdr().map(Some);
        }
    }
    Ok(None)
}

const SPECIAL_OPERATORS: &str = "BLOCK CATCH EVAL-WHEN FLET FUNCTION GO IF LABELS LET LET* \
    LOAD-TIME-VALUE LOCALLY MACROLET MULTIPLE-VALUE-CALL MULTIPLE-VALUE-PROG1 PROGN PROGV QUOTE \
    RETURN-FROM SETQ SYMBOL-MACROLET TAGBODY THE THROW UNWIND-PROTECT";

pub fn is_special_operator(m: &Machine, name: Sym) -> bool {
    let symbol = &m.symbols[name];
    symbol.home() == Some(Pkg::LISP)
        && !symbol.is_redefined()
        && SPECIAL_OPERATORS.split(' ').any(|operator| operator == &*symbol.name)
}

/// Calls a macro's function, through `*macroexpand-hook*` if the program has named that.
fn call_macro(m: &mut Machine, function: Value, form: Value, environment: Value) -> Result<Value> {
    let expansion = match m.symbols[Sym::MACROEXPAND_HOOK].value.get() {
        hook if hook == Value::UNBOUND || m.is_loading_prelude() => {
            m.call(function, &[form, environment])
        }
        hook => m.call(hook, &[function, form, environment]),
    }?;
    m.force_within(expansion, None, None)?;
    Ok(expansion)
}

pub fn macro_function(m: &mut Machine, name: Sym, environment: Value) -> Result<Option<Value>> {
    Ok(match local_meaning(environment, Sym::FUNCTION, name)? {
        Some(function) => Some(function).filter(|function| function.is_true()),
        None => match m.syntax(name, false)? {
            // The standard decides what is a macro, whichever way it is implemented here.
            Operator::Macro(_) if is_special_operator(m, name) => None,
            Operator::Macro(function) => Some(function),
            Operator::Special(_) if !is_special_operator(m, name) && name != Sym::DECLARE => {
                Some(m.call_named("%SPECIAL-FORM-MACRO", &[name.into()])?)
            }
            _ => None,
        },
    })
}

/// `macroexpand-1`: the expansion, if `form` is a macro call or a symbol macro.
pub fn expand_once(m: &mut Machine, form: Value, environment: Value) -> Result<Option<Value>> {
    if let Some(name) = form.as_symbol() {
        let symbol = &m.symbols[name];
        return Ok(match local_meaning(environment, Sym::QUOTE, name)? {
            Some(meaning) => meaning.as_cons().map(|cons| cons.car()),
            None => (symbol.meaning.get().variable == Variable::Macro).then(|| symbol.value.get()),
        });
    }
    let Some(name) = form.as_cons().and_then(|cons| cons.car().as_symbol()) else {
        return Ok(None);
    };
    macro_function(m, name, environment)?
        .map(|function| call_macro(m, function, form, environment))
        .transpose()
}
