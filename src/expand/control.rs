//! Blocks, tags, `catch` and `unwind-protect`.
//!
//! Within one function, `return-from` and `go` are jumps. One that leaves its function becomes a
//! `throw` to a tag that is made afresh each time its block is entered.

use super::primitive::Primitive;
use super::scope::Binding;
use super::tree::{ById, Form, Label, Tree, Var};
use super::{Expander, malformed};
use crate::runtime::{Result, Sym, Value};

#[derive(Clone, Copy)]
pub struct Target {
    label: Label,
    /// Holds the catch tag, if an inner function captures it.
    tag: Var,
}

impl Expander<'_> {
    fn label(&self, name: Value) -> Label {
        ById(self.unit.alloc(self.unit.keep(name)))
    }

    fn find_target<T>(&self, pick: impl Fn(Binding) -> Option<T>) -> Option<T> {
        self.scope.iter().rev().find_map(|&binding| pick(binding))
    }

    fn is_local(&self, target: Target) -> bool {
        target.tag.depth == self.captures.depth()
    }

    fn throw_to(&mut self, target: Target, value: Tree) -> Tree {
        let tag = self.captures.use_variable(target.tag);
        self.tree(Form::Throw(tag, value, Some(*target.label)))
    }

    fn with_fresh_tag(&self, tag: Var, body: Tree) -> Tree {
        let fresh = self.implicit(Form::Primitive(
            Primitive::MakeBox,
            self.unit.slice(&[self.constant(Value::NIL)]),
        ));
        self.implicit(Form::Let(tag, fresh, body))
    }

    pub(super) fn block(
        &mut self,
        name: Sym,
        body: impl FnOnce(&mut Self) -> Result<Tree>,
    ) -> Result<Tree> {
        let target = Target { label: self.label(name.into()), tag: self.hidden_variable() };
        let mut body = self.scoped(|this| {
            this.scope.push(Binding::Block(name, target));
            body(this)
        })?;
        if target.tag.captured.get() {
            body = self.with_fresh_tag(target.tag, self.implicit(Form::Catch(target.tag, body)));
        }
        Ok(self.tree(Form::Block(target.label, body)))
    }

    pub(super) fn return_from(&mut self, name: Value, form: &[Value]) -> Result<Tree> {
        if form.len() > 1 {
            return Err(malformed("RETURN-FROM has more than one result form", &[]));
        }
        let target = self.find_target(|binding| match binding {
            Binding::Block(bound, target) if name == bound.into() => Some(target),
            _ => None,
        });
        let target = target
            .ok_or_else(|| malformed("there is no block named {} to return from", &[name]))?;
        let value = self.progn(form)?;
        Ok(if self.is_local(target) {
            self.tree(Form::Exit(target.label, value))
        } else {
            self.throw_to(target, value)
        })
    }

    pub(super) fn go(&mut self, tag: Value) -> Result<Tree> {
        let found = self.find_target(|binding| match binding {
            Binding::Tag(bound, index, target) if bound.eql(tag) => Some((index, target)),
            _ => None,
        });
        let (index, target) =
            found.ok_or_else(|| malformed("there is no tag named {} to go to", &[tag]))?;
        Ok(if self.is_local(target) {
            self.tree(Form::Go(target.label))
        } else {
            self.throw_to(target, self.constant(index.into()))
        })
    }

    pub(super) fn tagbody(&mut self, items: &[Value]) -> Result<Tree> {
        let is_tag = |item: &Value| item.as_cons().is_none();
        let names = [Value::NIL].into_iter().chain(items.iter().copied().filter(is_tag));
        let labels: Vec<Label> = names.map(|name| self.label(name)).collect();
        let tag = self.hidden_variable();
        let mut statements = self.scoped(|this| {
            for (index, &label) in labels.iter().enumerate().skip(1) {
                this.scope.push(Binding::Tag(*label, index, Target { label, tag }));
            }
            labels
                .iter()
                .zip(items.split(is_tag))
                .map(|(&label, forms)| Ok((label, this.progn(forms)?)))
                .collect::<Result<Vec<_>>>()
        })?;
        if !tag.captured.get() {
            return Ok(self.tree(Form::Tagbody(self.unit.slice(&statements))));
        }

        // A throw ends the `catch` with the index of a tag, and the body is entered again there.
        let (index, again, done) =
            (self.hidden_variable(), self.label(Value::NIL), self.label(Value::NIL));
        index.assigned.set(true);
        let nil = self.constant(Value::NIL);
        let dispatch = labels.iter().enumerate().skip(1).fold(nil, |rest, (position, &label)| {
            let operands = [self.implicit(Form::Local(index)), self.constant(position.into())];
            let is_this = self.implicit(Form::Primitive(Primitive::Eq, self.unit.slice(&operands)));
            self.implicit(Form::If(is_this, self.implicit(Form::Go(label)), rest))
        });
        statements.insert(0, (self.label(Value::NIL), dispatch));
        statements.push((self.label(Value::NIL), self.implicit(Form::Exit(done, nil))));
        let body =
            self.implicit(Form::Catch(tag, self.tree(Form::Tagbody(self.unit.slice(&statements)))));
        let turn = self.unit.progn(
            &[self.implicit(Form::SetLocal(index, body)), self.implicit(Form::Go(again))],
            self.at,
        );
        let repeat = self.implicit(Form::Block(
            done,
            self.implicit(Form::Tagbody(self.unit.slice(&[(again, turn)]))),
        ));
        Ok(self.with_fresh_tag(tag, self.implicit(Form::Let(index, nil, repeat))))
    }

    pub(super) fn catch(&mut self, tag: Value, forms: &[Value]) -> Result<Tree> {
        let (variable, tag, body) = (self.hidden_variable(), self.expand(tag)?, self.progn(forms)?);
        Ok(self.tree(Form::Let(variable, tag, self.tree(Form::Catch(variable, body)))))
    }

    pub(super) fn throw(&mut self, tag: Value, form: Value) -> Result<Tree> {
        let (variable, tag, value) =
            (self.hidden_variable(), self.expand(tag)?, self.expand(form)?);
        Ok(self.tree(Form::Let(variable, tag, self.tree(Form::Throw(variable, value, None)))))
    }

    pub(super) fn unwind_protect(&mut self, form: Value, cleanup: &[Value]) -> Result<Tree> {
        let form = Form::Protect(self.expand(form)?, self.progn(cleanup)?);
        Ok(self.tree(form))
    }
}
