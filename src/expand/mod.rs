//! From forms to the resolved tree: macros, special forms and scopes.

pub mod backquote;
mod binding;
mod control;
mod function;
mod hygiene;
mod lambda_list;
pub mod macros;
mod postpone;
pub mod primitive;
pub mod purity;
mod scope;
pub mod shape;
pub mod special;
mod top_level;
pub mod tree;

use rustc_hash::FxHashSet;

use crate::eval::Scope;
use crate::runtime::symbol::{Operator, Variable};
use crate::runtime::unit::Unit;
use crate::runtime::{Error, Kind, Result, Sym, Value, stack};
use function::Captures;
use scope::Binding;
pub use top_level::{Author, evaluate, expand_among};
use tree::{Callee, Form, Position, Tree};

/// The memory that code will need in the end, as a multiple of its tree's.
const TREE_AND_NODES: usize = 4;

pub struct Expander<'m> {
    /// Roots every form that is met, since a macro may change the lists that hold them.
    m: Scope<'m>,
    unit: Unit,
    /// Innermost last.
    scope: Vec<Binding>,
    captures: Captures,
    /// Whether the function being expanded is part of the language.
    in_standard: bool,
    at: Position,
    /// Lists that have no span, but that the program itself made: see [`Position::written`].
    made_by_program: FxHashSet<Value>,
    /// Whether the form being expanded is from a template of the prelude: see `hygiene`.
    in_template: bool,
}

impl Expander<'_> {
    fn expand(&mut self, form: Value) -> Result<Tree> {
        if let Some(symbol) = form.as_symbol() {
            self.variable(symbol)
        } else if let Some(cons) = form.as_cons() {
            let finished = self.captures.finished();
            self.within(form, |this| this.compound(form, cons.car(), cons.cdr()))
                .or_else(|error| self.postpone(error, finished))
        } else {
            Ok(self.constant(form))
        }
    }

    /// Runs `work` with `form` as the current position.
    fn within<T>(&mut self, form: Value, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let span = self.m.sources.span(form).filter(|_| !self.unit.is_prelude());
        let inner = Position {
            span: span.or(self.at.span),
            written: span.is_some() || self.made_by_program.contains(&form),
        };
        let outer = (self.at, self.in_template);
        self.at = inner;
        self.in_template =
            span.is_none() && !self.unit.is_prelude() && self.m.sources.is_template(form);
        let result = self.check_limits().and_then(|()| work(self));
        (self.at, self.in_template) = outer;
        result.map_err(|error| error.at(inner.span))
    }

    /// Macros and shared structure can make a small form expand for ever.
    fn check_limits(&mut self) -> Result<()> {
        Error::check_nesting(self.scope.len(), "bindings")?;
        stack::check()?;
        self.m.reserve(TREE_AND_NODES, self.unit.bytes())?;
        self.m.poll()
    }

    fn variable(&mut self, name: Sym) -> Result<Tree> {
        if let Some(expansion) = self.symbol_macro(name) {
            return self.within(expansion, |this| this.expand(expansion));
        }
        if let Some(variable) = self.lexical_variable(name) {
            return Ok(self.tree(Form::Local(variable)));
        }
        let kind = self.global_variable(name)?;
        let value = self.m.symbols[name].value.get();
        if kind == Variable::Constant && value.is_immutable() && value != Value::UNBOUND {
            return Ok(self.constant(value));
        }
        Ok(self.tree(Form::Global(self.symbol(name))))
    }

    fn compound(&mut self, form: Value, operator: Value, operands: Value) -> Result<Tree> {
        if let Some(expansion) = self.expand_macro(form)? {
            return self.expand(expansion);
        }
        let operands = self.elements(operands)?;
        let callee = match operator.as_symbol() {
            Some(name) if let Some(standard) = self.standard_operator(name)? => match standard {
                Operator::Special(index) => return self.special_form(index, &operands),
                Operator::Function(function) => Callee::Builtin(function),
                _ => unreachable!("a macro has been expanded"),
            },
            Some(name) => match (self.local_function(name), self.global_operator(name)?) {
                (Some(definition), _) => Callee::Local(definition),
                (None, Operator::Special(index)) => return self.special_form(index, &operands),
                (None, _) => Callee::Global(self.symbol(name)),
            },
            // Backquote puts builtins here, where no redefinition can reach them.
            None if operator.as_builtin().is_some() => Callee::Builtin(operator),
            None if starts_with(operator, Sym::LAMBDA) => {
                Callee::Local(self.anonymous_function(operator)?)
            }
            None => return Err(malformed("{} is not a function name", &[operator])),
        };
        let arguments = self.arguments(callee, &operands)?;
        Ok(self.tree(Form::Call(callee, self.unit.slice(&arguments))))
    }

    fn expand_all(&mut self, forms: &[Value]) -> Result<Vec<Tree>> {
        forms.iter().map(|&form| self.expand(form)).collect()
    }

    fn progn(&mut self, forms: &[Value]) -> Result<Tree> {
        let forms = self.expand_all(forms)?;
        Ok(self.unit.progn(&forms, self.at))
    }

    /// The elements of a list, kept alive even if a macro changes the list.
    fn elements(&mut self, list: Value) -> Result<Vec<Value>> {
        let elements = list
            .to_vec()
            .map_err(|_| malformed("a proper list is needed in place of {}", &[list]))?;
        self.m.root_all(&elements);
        Ok(elements)
    }

    fn tree(&self, form: Form) -> Tree {
        self.unit.tree(form, self.at)
    }

    /// A form that the expander adds on its own account.
    fn implicit(&self, form: Form) -> Tree {
        self.unit.tree(form, Position { written: false, ..self.at })
    }

    fn constant(&self, value: Value) -> Tree {
        self.tree(Form::Constant(self.unit.keep(value)))
    }

    /// A symbol for use in the tree, which must keep it alive if it is uninterned.
    fn symbol(&self, name: Sym) -> Sym {
        if self.m.symbols[name].home().is_none() {
            self.unit.keep(name.into());
        }
        name
    }

    fn call_builtin(&self, name: &str, arguments: &[Tree]) -> Tree {
        self.implicit(Form::Call(
            Callee::Builtin(self.m.builtin_named(name)),
            self.unit.slice(arguments),
        ))
    }
}

fn starts_with(form: Value, operator: Sym) -> bool {
    form.as_cons().is_some_and(|cons| cons.car() == operator.into())
}

fn malformed(message: impl Into<String>, irritants: &[Value]) -> Error {
    Error::about(Kind::Program, message, irritants)
}
