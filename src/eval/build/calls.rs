//! Building calls.

use std::cell::Cell;

use super::fuse::fuse;
use super::leaves::{Car, Cdr, Field, Leaf, Offset};
use super::{Builder, Then, Wanted};
use crate::eval::frame::Slot;
use crate::eval::invoke::Caller;
use crate::eval::node::Node;
use crate::eval::nodes::builtin::{BuiltinCall, Callout};
use crate::eval::nodes::call::{Call, Target};
use crate::eval::nodes::control::Arrive;
use crate::eval::nodes::lazy::LazyFuncall;
use crate::eval::nodes::link::{Apply, Found, Funcall, Link, Linked};
use crate::eval::nodes::operand::{Constant, Dynamic, Local};
use crate::eval::nodes::operands::{Operands, Row};
use crate::eval::nodes::step::{ReturnValues, Step};
use crate::eval::{Builtin, Mode, Primitive};
use crate::expand::tree::{Callee, Form, Tree};
use crate::runtime::Result;

/// What all the kinds of call node share.
struct Placement {
    top: Slot,
    is_tail: bool,
    target: Target,
}

/// A call's node, and its target.
type Built = (Node, &'static Target);

impl Builder<'_> {
    pub(super) fn call(
        &mut self,
        tree: Tree,
        callee: Callee,
        arguments: &[Tree],
        top: Slot,
        wanted: Wanted,
    ) -> Result<Node> {
        let (count, is_tail) = (arguments.len() as Slot, wanted == Wanted::Tail);
        self.most_slots = self.most_slots.max(top + count);
        // A tail call need not move the last arguments if they are in place already.
        let mut moved = arguments;
        while let [before @ .., last] = moved
            && is_tail
            && Local::of(last, top, self).is_some_and(|last| last.0 as usize == before.len())
        {
            moved = before;
        }
        // The target needs the link, which needs the target, so any node stands in at first.
        let target = Target { node: Cell::new(self.unit.node_aside(Arrive).0), live: count };
        let (node, target) = self.call_node(moved, Placement { top, is_tail, target })?;

        let caller = Caller {
            origin: self.origin(tree, if is_tail { 0 } else { top }),
            mode: (!self.is_standard).then_some(self.mode),
            own_mode: self.mode,
            passes_thunks: arguments.iter().any(|argument| argument.may_be_thunk())
                || (self.mode.has_lazy_data() && matches!(callee, Callee::Funcall | Callee::Apply)),
            wants_one_value: wanted == Wanted::OneValue,
        };
        let evaluated = arguments
            .iter()
            .take(64)
            .rfold(0, |bits, argument| bits << 1 | u64::from(!argument.may_be_thunk()));
        let unit = self.unit;
        let symbols = Vec::from_iter(arguments.iter().map(|argument| argument.constant_symbol()));
        let symbols = if symbols.iter().any(Option::is_some) { unit.slice(&symbols) } else { &[] };
        let found = Cell::new(Found::Nothing);
        let link = Link { callee, target, caller, unit, evaluated, symbols, found };
        self.nodes += 1;
        target.node.set(match callee {
            Callee::Funcall if self.mode.is_lazy() => {
                unit.node_aside(LazyFuncall { count: count - 1, caller }).0
            }
            Callee::Funcall if self.is_standard || self.mode != Mode::PLAIN => {
                unit.node_aside(Funcall { count: count - 1, caller }).0
            }
            Callee::Apply => unit.node_aside(Apply(Funcall { count: count - 1, caller })).0,
            _ => unit.node_aside(Linked(unit.alloc(link))).0,
        });
        Ok(node)
    }

    fn call_node(&mut self, arguments: &[Tree], placement: Placement) -> Result<Built> {
        let top = placement.top;
        // These would be nodes of their own in a call of three, and are not in a row.
        let suits_row = |tree: &Tree| {
            matches!(
                tree.form,
                Form::Constant(_) | Form::Global(_) | Form::Primitive(Primitive::Car, _)
            )
        };
        Ok(match *arguments {
            [] => self.fused_call((), placement),
            [a] => {
                fuse!(self, top; a: Local Constant Offset Car Cdr Field => self.fused_call((a,), placement))
            }
            [a, b] => {
                fuse!(self, top; a: Local Offset Car Cdr, b: Local Offset Car Cdr => self.fused_call((a, b), placement))
            }
            [a, b, c] if !arguments.iter().any(suits_row) => {
                fuse!(self, top; a: Local Offset Cdr, b: Local Offset Cdr, c: Local Offset Cdr => self.fused_call((a, b, c), placement))
            }
            _ => match self.operands(arguments, top)?[..] {
                [a, b, c] => self.row_call([a, b, c], placement),
                [a, b, c, d] => self.row_call([a, b, c, d], placement),
                [a, b, c, d, e] => self.row_call([a, b, c, d, e], placement),
                [a, b, c, d, e, f] => self.row_call([a, b, c, d, e, f], placement),
                ref operands => self.fused_call(self.unit.slice(operands), placement),
            },
        })
    }

    fn row_call<const N: usize>(&mut self, operands: [Dynamic; N], placement: Placement) -> Built {
        if operands.iter().any(|operand| matches!(operand, Dynamic::Any(_))) {
            self.fused_call(Row::<N, false>(operands), placement)
        } else {
            self.fused_call(Row::<N, true>(operands), placement)
        }
    }

    fn fused_call<A: Operands>(
        &mut self,
        arguments: A,
        Placement { top, is_tail, target }: Placement,
    ) -> Built {
        self.nodes += 1;
        if is_tail {
            let (node, call) = self.unit.node_and_data(Call::<A, true> { arguments, top, target });
            (node, &call.target)
        } else {
            let (node, call) = self.unit.node_and_data(Call::<A, false> { arguments, top, target });
            (node, &call.target)
        }
    }

    pub(super) fn operands(&mut self, trees: &[Tree], top: Slot) -> Result<Vec<Dynamic>> {
        self.most_slots = self.most_slots.max(top + trees.len() as Slot);
        trees
            .iter()
            .zip(top..)
            .map(|(tree, top)| self.operand(tree, top, Wanted::OneValue))
            .collect()
    }

    pub(super) fn builtin_call(
        &mut self,
        tree: Tree,
        builtin: &Builtin,
        arguments: &[Tree],
        top: Slot,
        then: Then,
    ) -> Result<Node> {
        let wants_one_value = !matches!(then, Then::Return(Wanted::AllValues | Wanted::Tail));
        let callout = self.callout(tree, builtin, arguments.len(), top, wants_one_value);
        Ok(match self.operands(arguments, top)?[..] {
            [Dynamic::Local(a)] => self.builtin_step((a,), callout, then),
            [Dynamic::Local(a), Dynamic::Local(b)] => self.builtin_step((a, b), callout, then),
            [Dynamic::Local(a), Dynamic::Constant(b)] => self.builtin_step((a, b), callout, then),
            [a] => self.builtin_step(Row::<1, false>([a]), callout, then),
            [a, b] => self.builtin_step(Row::<2, false>([a, b]), callout, then),
            ref operands => self.builtin_step(self.unit.slice(operands), callout, then),
        })
    }

    fn builtin_step(
        &mut self,
        arguments: impl Operands,
        callout: &'static Callout,
        then: Then,
    ) -> Node {
        let call = BuiltinCall(arguments, callout);
        if callout.wants_one_value {
            self.step(call, callout.origin.top, then)
        } else {
            self.node(Step(call, ReturnValues))
        }
    }

    pub(super) fn callout(
        &self,
        tree: Tree,
        builtin: &Builtin,
        count: usize,
        top: Slot,
        wants_one_value: bool,
    ) -> &'static Callout {
        let origin = self.place(tree, top);
        self.unit.alloc(Callout { run: builtin.run, count: count as Slot, wants_one_value, origin })
    }
}
