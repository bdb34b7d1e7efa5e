//! Building blocks, tags, and the forms that wait for a body.

use super::fuse::unroll;
use super::{Builder, Destination, Then, Wanted};
use crate::eval::frame::Slot;
use crate::eval::node::Node;
use crate::eval::nodes::control::{Arrive, Attempt, Await, Bind, Catch, Leave, Protect, Throw};
use crate::eval::nodes::operand::Any;
use crate::expand::tree::{Form, Label, Tree, Var};
use crate::runtime::{Result, Value};

/// `(block b (let ((caught (catch tag (return-from b body)))) handler))`, as `handler-case` is.
/// With a node of its own, the common way out needs no jump past the `catch`.
struct AttemptParts {
    caught: Var,
    tag: Var,
    body: Tree,
    handler: Tree,
}

impl AttemptParts {
    fn of(block: Label, tree: Tree) -> Option<AttemptParts> {
        let Form::Let(caught, value, handler) = tree.form else { return None };
        let Form::Let(copy, original, catch) = value.form else { return None };
        let (Form::Local(tag), Form::Catch(used, exit)) = (original.form, catch.form) else {
            return None;
        };
        let Form::Exit(label, body) = exit.form else { return None };
        (used == copy && label == block).then_some(AttemptParts { caught, tag, body, handler })
    }
}

impl Builder<'_> {
    pub(super) fn control(&mut self, tree: Tree, top: Slot, then: Then) -> Result<Node> {
        match (tree.form, then) {
            (Form::Block(label, body), _) if let Some(parts) = AttemptParts::of(label, body) => {
                let Then::Return(wanted) = then else {
                    let operand = self.awaited(tree, top, Wanted::OneValue)?;
                    return Ok(self.step(operand, top, then));
                };
                self.destinations.insert(label, Destination { then, top, level: self.level });
                self.slots.insert(parts.caught, top);
                let thrown = self.build(parts.handler, top + 1, then)?;
                let of_body = if wanted == Wanted::Tail { Wanted::AllValues } else { wanted };
                let body = self.awaited(parts.body, top, of_body)?;
                Ok(self
                    .node(Attempt { catch: Catch { tag: self.slots[&parts.tag], body }, thrown }))
            }
            (Form::Block(label, body), _) => {
                self.destinations.insert(label, Destination { then, top, level: self.level });
                self.build(body, top, then)
            }
            (Form::Exit(label, value), _) => self.exit(label, value, top),
            (Form::Go(label), _) => {
                self.exit(label, self.unit.tree(Form::Constant(Value::NIL), tree.at), top)
            }
            (Form::Tagbody(statements), _) => {
                let end =
                    self.build(self.unit.tree(Form::Constant(Value::NIL), tree.at), top, then)?;
                self.tagbody(statements, top, end)
            }
            (Form::Throw(tag, value, exit), _) => {
                let value = self.operand(value, top, Wanted::AllValues)?;
                Ok(self.node(Throw {
                    tag: self.slots[&tag],
                    value,
                    exit,
                    origin: self.origin(tree, top),
                }))
            }
            (Form::Await(body), Then::Return(Wanted::Tail)) => {
                let body = self.awaited(body, top, Wanted::AllValues)?;
                Ok(self.node(Await(body)))
            }
            (Form::Await(body), _) => self.build(body, top, then),
            (_, Then::Return(wanted)) => self.returning(tree, top, wanted),
            _ => {
                let operand = self.awaited(tree, top, Wanted::OneValue)?;
                Ok(self.step(operand, top, then))
            }
        }
    }

    /// Builds a form whose node can only return its values.
    fn returning(&mut self, tree: Tree, top: Slot, wanted: Wanted) -> Result<Node> {
        let of_body = if wanted == Wanted::Tail { Wanted::AllValues } else { wanted };
        match tree.form {
            Form::Call(callee, arguments) => self.call(tree, callee, arguments, top, wanted),
            Form::Bind(bindings, body) => {
                let bindings: Vec<_> = bindings
                    .iter()
                    .map(|&(name, variable)| {
                        (self.unit.symbol(self.m, name), self.slots[&variable])
                    })
                    .collect();
                let (bindings, body) =
                    (self.unit.slice(&bindings), self.awaited(body, top, of_body)?);
                Ok(unroll!(bindings => self.node(Bind { bindings, body })))
            }
            Form::Catch(tag, body) => {
                let body = self.awaited(body, top, of_body)?;
                Ok(self.node(Catch { tag: self.slots[&tag], body }))
            }
            Form::Protect(body, cleanup) => {
                let (body, cleanup) = (
                    self.awaited(body, top, of_body)?,
                    self.awaited(cleanup, top + 1, Wanted::OneValue)?,
                );
                Ok(self.node(Protect { body, cleanup }))
            }
            _ => unreachable!("lowering removes this form, or another method builds it"),
        }
    }

    fn exit(&mut self, label: Label, value: Tree, top: Slot) -> Result<Node> {
        let destination = self.destinations[&label];
        let skip = self.level - destination.level;
        if skip == 0 {
            return self.build(value, top, destination.then);
        }
        let target = match destination.then {
            Then::Next(next) => next,
            Then::Return(_) => self.node(Arrive),
            then => {
                let arrival =
                    Any { node: self.node(Arrive), origin: self.origin(value, destination.top) };
                self.step(arrival, destination.top, then)
            }
        };
        let value = self.operand(value, top, Wanted::AllValues)?;
        Ok(self.node(Leave { value, target, skip }))
    }
}
