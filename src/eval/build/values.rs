//! Building the forms that make or take multiple values.

use super::{Builder, Then, Wanted};
use crate::eval::Primitive;
use crate::eval::frame::Slot;
use crate::eval::node::Node;
use crate::eval::nodes::operands::Row;
use crate::eval::nodes::values::{Destructure, Division, IntoSlots, Receive, Receiver, Values};
use crate::expand::tree::{Callee, Form, Pattern, Tree};
use crate::runtime::Result;

impl Builder<'_> {
    pub(super) fn receive(
        &mut self,
        tree: Tree,
        (pattern, source, body): (&'static Pattern, Tree, Tree),
        top: Slot,
        then: Then,
    ) -> Result<Node> {
        self.slots.extend(pattern.variables.iter().copied().zip(top..));
        let next = self.build(body, top + pattern.variables.len() as Slot, then)?;
        let shape = &pattern.shape;
        if pattern.of_list {
            let (list, origin) =
                (self.operand(source, top, Wanted::OneValue)?, self.origin(tree, top));
            return Ok(self.node(Destructure { list, shape, origin, next }));
        }
        let slots = || IntoSlots { top, count: shape.required, has_rest: shape.has_rest, next };
        if !shape.has_rest
            && let Some(node) = self.several_values(source, top, slots())?
        {
            return Ok(node);
        }
        let source = self.awaited(source, top, Wanted::AllValues)?;
        Ok(self.node(Receive(source, slots())))
    }

    /// The node of a form that can hand its values straight to a receiver.
    pub(super) fn several_values(
        &mut self,
        tree: Tree,
        top: Slot,
        receiver: impl Receiver,
    ) -> Result<Option<Node>> {
        Ok(Some(match tree.form {
            Form::Primitive(primitive @ (Primitive::Floor | Primitive::Truncate), &[a, b]) => {
                let (operands, is_floor) = (self.row([a, b], top)?, primitive == Primitive::Floor);
                let fallback = self.callout(tree, self.m.builtin_of(primitive), 2, top, false);
                self.node(Division { operands, is_floor, fallback, receiver })
            }
            Form::Call(Callee::Builtin(function), arguments)
                if self.m.builtin(function).is_some_and(|builtin| builtin.name == "VALUES") =>
            {
                match *arguments {
                    [a, b] => {
                        let operands = self.row([a, b], top)?;
                        self.node(Values { operands, top, receiver })
                    }
                    [a, b, c] => {
                        let operands = self.row([a, b, c], top)?;
                        self.node(Values { operands, top, receiver })
                    }
                    _ => return Ok(None),
                }
            }
            _ => return Ok(None),
        }))
    }

    fn row<const N: usize>(&mut self, trees: [Tree; N], top: Slot) -> Result<Row<N, false>> {
        let operands = self.operands(&trees, top)?;
        Ok(Row(std::array::from_fn(|index| operands[index])))
    }
}
