//! Functions and macros, and the variables that they capture.

use std::cell::Cell;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::binding::Binder;
use super::lambda_list::LambdaList;
use super::purity::Purity;
use super::scope::Binding;
use super::shape::Shape;
use super::tree::{ById, Callee, Definition, Entries, Form, Lambda, Tree, Var};
use super::{Expander, malformed, starts_with};
use crate::runtime::symbol::Operator;
use crate::runtime::unit::Unit;
use crate::runtime::{Record, Result, Sym, Value};

/// What one function refers to.
struct Uses {
    definition: Definition,
    depth: usize,
    variables: IndexSet<Var, FxBuildHasher>,
    functions: IndexSet<Definition, FxBuildHasher>,
}

#[derive(Default)]
pub struct Captures {
    /// The functions being expanded, innermost last.
    open: Vec<Uses>,
    closed: Vec<Uses>,
    /// The variables that must hold the closures of local functions.
    holders: FxHashSet<Var>,
}

impl Captures {
    pub fn depth(&self) -> usize {
        self.open.len()
    }

    pub fn finished(&self) -> usize {
        self.closed.len()
    }

    /// Drops the functions inside a form that could not be expanded.
    pub fn forget_after(&mut self, finished: usize) {
        self.closed.truncate(finished);
    }

    pub fn use_variable(&mut self, variable: Var) -> Var {
        if let Some(function) =
            self.open.last_mut().filter(|function| variable.depth < function.depth)
        {
            variable.captured.set(true);
            function.variables.insert(variable);
        }
        variable
    }

    pub fn use_function(&mut self, definition: Definition) -> Definition {
        if let Some(function) = self.open.last_mut() {
            function.functions.insert(definition);
        }
        definition
    }

    /// A function must also capture what the local functions that it uses capture from outside
    /// it. Those may be recursive, so this repeats until nothing changes.
    pub fn resolve(mut self, unit: Unit) {
        let positions: FxHashMap<Definition, usize> = self
            .closed
            .iter()
            .enumerate()
            .map(|(position, uses)| (uses.definition, position))
            .collect();
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for user in 0..self.closed.len() {
                let Uses { depth, functions, .. } = &self.closed[user];
                let used = functions
                    .iter()
                    .filter_map(|function| positions.get(function))
                    .flat_map(|&position| &self.closed[position].variables);
                for variable in
                    used.copied().filter(|variable| variable.depth < *depth).collect::<Vec<_>>()
                {
                    has_changed |= self.closed[user].variables.insert(variable);
                }
            }
        }
        for uses in self.closed {
            uses.definition.lambda().captures.set(unit.slice(&Vec::from_iter(uses.variables)));
        }
    }
}

type Slots = (Shape, &'static [Var]);

impl Expander<'_> {
    fn new_definition(&self) -> Definition {
        self.unit.outlive_evaluation();
        ById(self.unit.alloc(Cell::new(None)))
    }

    /// Expands a function of any kind. `bind` binds its parameters; a body with a `block` name is
    /// wrapped in that block.
    fn define(
        &mut self,
        definition: Definition,
        name: Option<Value>,
        body: &[Value],
        bind: impl FnOnce(&mut Self, &mut Binder) -> Result<Slots>,
    ) -> Result<Definition> {
        let (declarations, forms) = self.declarations(body, true)?;
        let in_standard =
            self.in_standard || (declarations.is_standard && self.captures.depth() == 0);
        let was_in_standard = std::mem::replace(&mut self.in_standard, in_standard);
        let depth = self.captures.depth() + 1;
        self.captures.open.push(Uses {
            definition,
            depth,
            variables: Default::default(),
            functions: Default::default(),
        });
        let expanded = self.scoped(|this| {
            let mut binder = Binder::new(declarations.specials);
            let slots = bind(this, &mut binder)?;
            let body = this.enclose(binder, |this| match name {
                // The block of `(setf name)` is called `name`.
                Some(name) => this
                    .block(name.to_symbol().or_else(|_| name.cdr()?.car()?.to_symbol())?, |this| {
                        this.progn(forms)
                    }),
                None => this.progn(forms),
            })?;
            Ok((slots, body))
        });
        self.in_standard = was_in_standard;
        let uses = self.captures.open.pop();
        let ((shape, parameters), body) = expanded?;
        self.captures.closed.extend(uses);

        let name = name.map_or(Ok(Sym::NIL), |name| self.m.function_name(name))?;
        definition.set(Some(self.unit.alloc(Lambda {
            shape,
            entries: Entries::default(),
            name: self.symbol(name),
            parameters,
            captures: Cell::new(&[]),
            body,
            at: self.at,
            doc: self.unit.keep(declarations.doc.unwrap_or(Value::NIL)),
            standard: in_standard.then(|| declarations.purity.unwrap_or(Purity::Effects)),
            unit: self.unit,
        })));
        Ok(self.captures.use_function(definition))
    }

    fn ordinary_function(
        &mut self,
        definition: Definition,
        name: Option<Value>,
        parameters: Value,
        body: &[Value],
    ) -> Result<Definition> {
        self.define(definition, name, body, |this, binder| {
            let list = LambdaList::parse(this, parameters)?;
            if !list.is_ordinary() || list.shape.slots() > Record::MAX_FIELDS {
                return Err(malformed("{} is not a function's lambda list", &[parameters]));
            }
            let slots = this.slots_for(&list, binder)?;
            this.bind_parameters(&list, slots, binder)?;
            Ok((list.shape, slots))
        })?;
        self.m.note_definition(definition.lambda());
        Ok(definition)
    }

    /// A macro is a function of the whole form and an environment.
    pub(super) fn macro_function(
        &mut self,
        name: Sym,
        parameters: Value,
        body: &[Value],
    ) -> Result<Definition> {
        self.define(self.new_definition(), Some(name.into()), body, |this, binder| {
            let list = LambdaList::parse(this, parameters)?;
            let (form, environment) = (this.hidden_variable(), this.hidden_variable());
            if let Some(name) = list.environment {
                this.bind(name, this.implicit(Form::Local(environment)), binder)?;
            }
            this.destructure(&list, this.implicit(Form::Local(form)), true, binder)?;
            Ok((
                Shape::new(2, 0, false, None, list.shape.lambda_list),
                this.unit.slice(&[form, environment]),
            ))
        })
    }

    /// Takes `(lambda parameters . body)`.
    pub(super) fn anonymous_function(&mut self, form: Value) -> Result<Definition> {
        self.within(form, |this| match this.elements(form)?[..] {
            [_, parameters, ref body @ ..] => {
                this.ordinary_function(this.new_definition(), None, parameters, body)
            }
            _ => Err(malformed("{} has no lambda list", &[form])),
        })
    }

    pub(super) fn closure(&mut self, parameters: Value, body: &[Value]) -> Result<Tree> {
        let definition = self.ordinary_function(self.new_definition(), None, parameters, body)?;
        Ok(self.tree(Form::Closure(definition)))
    }

    pub(super) fn named_closure(
        &mut self,
        name: Value,
        parameters: Value,
        body: &[Value],
    ) -> Result<Tree> {
        self.at.written = !self.unit.is_prelude();
        let definition =
            self.ordinary_function(self.new_definition(), Some(name), parameters, body)?;
        Ok(self.tree(Form::Closure(definition)))
    }

    /// `#'name` of a local function is the same closure each time, unless it `is_only_called`.
    pub(super) fn function(&mut self, name: Value, is_only_called: bool) -> Result<Tree> {
        let form = if starts_with(name, Sym::LAMBDA) {
            Form::Closure(self.anonymous_function(name)?)
        } else {
            let name = self.m.function_name(name)?;
            if let Some(Operator::Function(function)) = self.standard_operator(name)? {
                return Ok(self.constant(function));
            }
            match self.as_operator(name) {
                Some(Binding::Function(_, _, holder)) if !(is_only_called || self.in_standard) => {
                    self.captures.holders.insert(holder);
                    Form::Local(self.captures.use_variable(holder))
                }
                _ => (self.local_function(name))
                    .map_or_else(|| Form::Function(self.symbol(name)), Form::Closure),
            }
        };
        Ok(self.tree(form))
    }

    pub(super) fn defun(&mut self, name: Value, parameters: Value, body: &[Value]) -> Result<Tree> {
        self.m.function_name(name)?;
        let definition =
            self.ordinary_function(self.new_definition(), Some(name), parameters, body)?;
        Ok(self.install("%SET-FDEFINITION", name, definition))
    }

    pub(super) fn defmacro(
        &mut self,
        name: Value,
        parameters: Value,
        body: &[Value],
    ) -> Result<Tree> {
        let definition = self.macro_function(name.to_symbol()?, parameters, body)?;
        Ok(self.install("%SET-MACRO-FUNCTION", name, definition))
    }

    fn install(&self, setter: &str, name: Value, definition: Definition) -> Tree {
        let name = self.constant(name);
        self.unit.progn(
            &[self.call_builtin(setter, &[name, self.tree(Form::Closure(definition))]), name],
            self.at,
        )
    }

    /// The arguments of a call. A local function that is given to `mapcar` or as a `:key` needs no
    /// identity, so later passes can see which it is.
    pub(super) fn arguments(&mut self, callee: Callee, forms: &[Value]) -> Result<Vec<Tree>> {
        let expand = |(index, &form): (usize, &Value)| {
            if let Callee::Global(name) = callee
                && starts_with(form, Sym::FUNCTION)
                && let Ok(&[_, local]) = form.to_vec().as_deref()
                && local.as_symbol().is_some_and(|local| self.as_operator(local).is_some())
                && let Operator::Function(function) = self.m.operator(name, false)?
                && let Some(purity) = self.m.standard_purity(function)
                && forms[..index].last().map_or(purity == Purity::Calls, |key| {
                    matches!(key.as_symbol(), Some(Sym::K_KEY | Sym::K_TEST | Sym::K_TEST_NOT))
                        && purity != Purity::Pure
                })
            {
                return self.within(form, |this| this.function(local, true));
            }
            self.expand(form)
        };
        forms.iter().enumerate().map(expand).collect()
    }

    /// A local function makes no code where it is bound, unless it is taken as a value.
    pub(super) fn local_functions(
        &mut self,
        definitions: Value,
        body: &[Value],
        is_recursive: bool,
    ) -> Result<Tree> {
        let (mut bindings, mut pending, mut holders) = (Vec::new(), Vec::new(), Vec::new());
        for form in self.elements(definitions)? {
            let parts = self.elements(form)?;
            if parts.len() < 2 {
                return Err(malformed("{} is not a function definition", &[form]));
            }
            let (definition, holder) = (self.new_definition(), self.hidden_variable());
            bindings.push(Binding::Function(self.m.function_name(parts[0])?, definition, holder));
            holders.push((holder, definition));
            pending.push((form, definition, parts));
        }
        self.scoped(|this| {
            if is_recursive {
                this.scope.append(&mut bindings);
            }
            for (form, definition, parts) in pending {
                this.within(form, |this| {
                    this.ordinary_function(definition, Some(parts[0]), parts[1], &parts[2..])
                })?;
            }
            this.scope.append(&mut bindings);
            // A closure that the functions themselves take must be stored after they are made.
            holders.iter().for_each(|(holder, _)| holder.assigned.set(holder.captured.get()));
            let mut body = this.locally(body)?;
            holders.retain(|(holder, _)| this.captures.holders.remove(holder));
            for &(holder, definition) in &holders {
                let closure = this.implicit(Form::Closure(definition));
                body = if holder.assigned.get() {
                    this.unit
                        .progn(&[this.implicit(Form::SetLocal(holder, closure)), body], this.at)
                } else {
                    this.implicit(Form::Let(holder, closure, body))
                };
            }
            let (nil, stored) =
                (this.constant(Value::NIL), holders.iter().filter(|it| it.0.assigned.get()));
            Ok(stored.fold(body, |body, &(holder, _)| this.implicit(Form::Let(holder, nil, body))))
        })
    }
}
