//! What each name means at one place in a program.

use super::Expander;
use super::control::Target;
use super::tree::{Definition, Var};
use crate::runtime::symbol::{Operator, Variable};
use crate::runtime::{Result, Sym, Value};

#[derive(Clone, Copy)]
pub enum Binding {
    Variable(Sym, Var),
    /// A local `special` declaration.
    Special(Sym),
    SymbolMacro(Sym, Value),
    /// The variable holds its closure, if the program takes it as a value.
    Function(Sym, Definition, Var),
    Macro(Sym, Value),
    Block(Sym, Target),
    /// A tag, and its place among those of its `tagbody`.
    Tag(Value, usize, Target),
}

impl Expander<'_> {
    /// Runs `work`, then forgets the bindings that it made.
    pub(super) fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = self.scope.len();
        let result = work(self);
        self.scope.truncate(outer);
        result
    }

    fn as_variable(&self, name: Sym) -> Option<Binding> {
        use Binding::*;
        let binds = |binding: &Binding| matches!(*binding, Variable(bound, _) | Special(bound) | SymbolMacro(bound, _) if bound == name);
        self.scope.iter().copied().rfind(binds)
    }

    pub(super) fn as_operator(&self, name: Sym) -> Option<Binding> {
        let binds = |binding: &Binding| matches!(*binding, Binding::Function(bound, ..) | Binding::Macro(bound, _) if bound == name);
        self.scope.iter().copied().rfind(binds)
    }

    /// Looks a variable up, and notes the use.
    pub(super) fn lexical_variable(&mut self, name: Sym) -> Option<Var> {
        match self.as_variable(name)? {
            Binding::Variable(_, variable) => Some(self.captures.use_variable(variable)),
            _ => None,
        }
    }

    pub(super) fn symbol_macro(&self, name: Sym) -> Option<Value> {
        let symbol = &self.m.symbols[name];
        match self.as_variable(name) {
            Some(Binding::SymbolMacro(_, expansion)) => Some(expansion),
            None if symbol.meaning_to(self.unit.is_prelude()).variable == Variable::Macro => {
                Some(symbol.value.get())
            }
            _ => None,
        }
    }

    pub(super) fn global_variable(&mut self, name: Sym) -> Result<Variable> {
        self.m.variable_kind(name, self.unit.is_prelude())
    }

    /// Looks a local function up, and notes the use.
    pub(super) fn local_function(&mut self, name: Sym) -> Option<Definition> {
        match self.as_operator(name)? {
            Binding::Function(_, definition, _) => Some(self.captures.use_function(definition)),
            _ => None,
        }
    }

    pub(super) fn global_operator(&mut self, name: Sym) -> Result<Operator> {
        self.m.syntax(name, self.unit.is_prelude())
    }

    /// What `name` means as an operator here, if it is a macro or a special form.
    pub(super) fn syntax(&mut self, name: Sym) -> Result<Operator> {
        match self.as_operator(name) {
            Some(Binding::Macro(_, function)) => Ok(Operator::Macro(function)),
            Some(_) => Ok(Operator::Undefined),
            None => self.global_operator(name),
        }
    }
}
