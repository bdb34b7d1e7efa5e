//! Forms that bind variables, and the declarations at the start of their bodies.

use super::lambda_list::LambdaList;
use super::purity::Purity;
use super::scope::Binding;
use super::shape::Shape;
use super::tree::{Form, Pattern, Tree, Var};
use super::{Expander, malformed, starts_with};
use crate::runtime::symbol::Variable;
use crate::runtime::{Result, Sym, Value};

/// The declarations that mean something. All others are accepted and ignored.
#[derive(Default)]
pub struct Declarations {
    pub specials: Vec<Sym>,
    pub is_standard: bool,
    pub purity: Option<Purity>,
    pub doc: Option<Value>,
}

/// One layer of what surrounds a body.
enum Layer {
    Let(Var, Tree),
    Bind(Vec<(Sym, Var)>),
    Receive(&'static Pattern, Tree),
}

/// Collects the bindings of one form, outermost first, until its body is known.
pub struct Binder {
    specials: Vec<Sym>,
    layers: Vec<Layer>,
}

impl Binder {
    pub fn new(specials: Vec<Sym>) -> Binder {
        Binder { specials, layers: Vec::new() }
    }

    pub fn define(&mut self, variable: Var, value: Tree) {
        self.layers.push(Layer::Let(variable, value));
    }

    pub fn receive(&mut self, pattern: &'static Pattern, value: Tree) {
        self.layers.push(Layer::Receive(pattern, value));
    }
}

impl Expander<'_> {
    /// Splits a body into its declarations and its forms.
    pub(super) fn declarations<'b>(
        &mut self,
        mut body: &'b [Value],
        has_doc: bool,
    ) -> Result<(Declarations, &'b [Value])> {
        let mut found = Declarations::default();
        while let [first, rest @ ..] = body {
            if starts_with(*first, Sym::DECLARE) {
                for declaration in self.elements(first.cdr()?)? {
                    self.declare(declaration, &mut found)?;
                }
            } else if has_doc
                && found.doc.is_none()
                && !rest.is_empty()
                && first.as_array().is_some_and(|array| array.is_string())
            {
                found.doc = Some(*first);
            } else {
                break;
            }
            body = rest;
        }
        Ok((found, body))
    }

    fn declare(&mut self, declaration: Value, found: &mut Declarations) -> Result<()> {
        match declaration.car()?.as_symbol() {
            Some(Sym::SPECIAL) => {
                for name in declaration.cdr()?.elements() {
                    found.specials.push(name?.to_symbol()?);
                }
            }
            Some(Sym::STANDARD) => found.is_standard = true,
            Some(Sym::PURITY) => {
                found.purity =
                    Some(match &*self.m.symbols[declaration.cdr()?.car()?.to_symbol()?].name {
                        "PURE" => Purity::Pure,
                        "READS" => Purity::Reads,
                        "CALLS" => Purity::Calls,
                        "WRITES" => Purity::Writes,
                        "OUTSIDE" => Purity::Outside,
                        "LAZY" => Purity::Lazy,
                        _ => return Err(malformed("{} names no purity", &[declaration])),
                    });
            }
            _ => {}
        }
        Ok(())
    }

    /// A variable that the program cannot name.
    pub(super) fn hidden_variable(&self) -> Var {
        self.unit.variable(self.captures.depth(), true)
    }

    fn is_special(&mut self, name: Value, binder: &Binder) -> Result<bool> {
        let symbol = name.as_symbol().ok_or_else(|| malformed("{} is not a variable", &[name]))?;
        match self.global_variable(symbol)? {
            Variable::Constant => Err(malformed("{} is a constant and cannot be bound", &[name])),
            kind => Ok(kind == Variable::Special || binder.specials.contains(&symbol)),
        }
    }

    /// The variable that will hold the value for `name`, which is not in scope yet.
    pub(super) fn variable_for(&mut self, name: Value, binder: &Binder) -> Result<Var> {
        let strict = self.is_special(name, binder)? || !self.at.written;
        Ok(self.unit.variable(self.captures.depth(), strict))
    }

    /// Brings `name` into scope, now that `variable` has its value.
    pub(super) fn introduce(
        &mut self,
        name: Value,
        variable: Var,
        binder: &mut Binder,
    ) -> Result<()> {
        let is_special = self.is_special(name, binder)?;
        let name = self.symbol(name.to_symbol()?);
        self.scope.push(if is_special {
            Binding::Special(name)
        } else {
            Binding::Variable(name, variable)
        });
        match binder.layers.last_mut() {
            _ if !is_special => {}
            Some(Layer::Bind(bindings)) => bindings.push((name, variable)),
            _ => binder.layers.push(Layer::Bind(vec![(name, variable)])),
        }
        Ok(())
    }

    pub(super) fn bind(&mut self, name: Value, value: Tree, binder: &mut Binder) -> Result<()> {
        let variable = self.variable_for(name, binder)?;
        binder.define(variable, value);
        self.introduce(name, variable, binder)
    }

    /// Expands a body, and wraps it in the binder's layers.
    pub(super) fn enclose(
        &mut self,
        binder: Binder,
        body: impl FnOnce(&mut Self) -> Result<Tree>,
    ) -> Result<Tree> {
        self.scope.extend(binder.specials.into_iter().map(Binding::Special));
        let body = body(self)?;
        Ok(binder.layers.into_iter().rfold(body, |body, layer| {
            self.tree(match layer {
                Layer::Let(variable, value) => Form::Let(variable, value, body),
                Layer::Bind(bindings) => Form::Bind(self.unit.slice(&bindings), body),
                Layer::Receive(pattern, value) => Form::Receive(pattern, value, body),
            })
        }))
    }

    /// Expands a body with declarations, under the bindings that `bind` makes.
    fn body_under(
        &mut self,
        body: &[Value],
        bind: impl FnOnce(&mut Self, &mut Binder) -> Result<()>,
    ) -> Result<Tree> {
        let (declarations, forms) = self.declarations(body, false)?;
        self.scoped(|this| {
            let mut binder = Binder::new(declarations.specials);
            bind(this, &mut binder)?;
            this.enclose(binder, |this| this.progn(forms))
        })
    }

    pub(super) fn locally(&mut self, body: &[Value]) -> Result<Tree> {
        self.body_under(body, |_, _| Ok(()))
    }

    pub(super) fn let_form(
        &mut self,
        bindings: Value,
        body: &[Value],
        is_sequential: bool,
    ) -> Result<Tree> {
        self.body_under(body, |this, binder| {
            let mut waiting = Vec::new();
            for binding in this.elements(bindings)? {
                let (name, value) = this.name_and_value(binding)?;
                let variable = this.variable_for(name, binder)?;
                binder.define(variable, value);
                if is_sequential {
                    this.introduce(name, variable, binder)?;
                } else {
                    waiting.push((name, variable));
                }
            }
            waiting
                .into_iter()
                .try_for_each(|(name, variable)| this.introduce(name, variable, binder))
        })
    }

    /// Takes `name`, `(name)` or `(name form)`.
    pub(super) fn name_and_value(&mut self, binding: Value) -> Result<(Value, Tree)> {
        let parts =
            if binding.as_cons().is_some() { self.elements(binding)? } else { vec![binding] };
        match parts[..] {
            [name, ref form @ ..] if form.len() < 2 => Ok((name, self.progn(form)?)),
            _ => Err(malformed("the binding {} has more than one value form", &[binding])),
        }
    }

    /// The variables may end in `&rest name`, on which the prelude builds `multiple-value-call`.
    pub(super) fn multiple_value_bind(
        &mut self,
        variables: Value,
        form: Value,
        body: &[Value],
    ) -> Result<Tree> {
        let value = self.expand(form)?;
        self.body_under(body, |this, binder| {
            let mut names = this.elements(variables)?;
            let has_rest = matches!(names[..], [.., marker, _] if marker == Sym::AND_REST.into());
            if has_rest {
                names.remove(names.len() - 2);
            }
            let shape = Shape::new(
                names.len() - usize::from(has_rest),
                0,
                has_rest,
                None,
                this.unit.keep(variables),
            );
            let variables = names
                .iter()
                .map(|&name| this.variable_for(name, binder))
                .collect::<Result<Vec<_>>>()?;
            binder.receive(
                this.unit.alloc(Pattern {
                    variables: this.unit.slice(&variables),
                    shape,
                    of_list: false,
                }),
                value,
            );
            names
                .into_iter()
                .zip(variables)
                .try_for_each(|(name, variable)| this.introduce(name, variable, binder))
        })
    }

    pub(super) fn destructuring_bind(
        &mut self,
        pattern: Value,
        form: Value,
        body: &[Value],
    ) -> Result<Tree> {
        let value = self.expand(form)?;
        self.body_under(body, |this, binder| {
            let list = LambdaList::parse(this, pattern)?;
            this.destructure(&list, value, false, binder)
        })
    }
}
