//! Building calls.

use std::cell::Cell;

use super::fuse::{Classified, fuse};
use super::{Builder, Then, Wanted};
use crate::eval::Builtin;
use crate::eval::frame::Slot;
use crate::eval::invoke::Caller;
use crate::eval::node::Node;
use crate::eval::nodes::builtin::{BuiltinCall, Callout};
use crate::eval::nodes::call::{Call, Target};
use crate::eval::nodes::control::Arrive;
use crate::eval::nodes::link::{Apply, Funcall, Link, Linked};
use crate::eval::nodes::operand::Dynamic;
use crate::eval::nodes::operands::{Operands, Row};
use crate::eval::nodes::step::{ReturnValues, Step};
use crate::expand::tree::{Callee, Tree};
use crate::runtime::Result;

/// What all the kinds of call node share.
struct Site {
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
        let mut operands = self.operands(arguments, top)?;
        // A tail call need not move the last arguments if they are in place already.
        while let [before @ .., (Dynamic::Local(last), _)] = &operands[..]
            && is_tail
            && last.0 as usize == before.len()
        {
            operands.pop();
        }
        // The target needs the link, which needs the target, so any node stands in at first.
        let target = Target { node: Cell::new(self.unit.node_aside(Arrive).0), live: count };
        let (node, target) = self.call_node(&operands, Site { top, is_tail, target });

        let caller = Caller {
            origin: self.origin(tree, if is_tail { 0 } else { top }),
            mode: self.mode,
            passes_thunks: arguments.iter().any(|argument| argument.may_be_thunk()),
            wants_one_value: wanted == Wanted::OneValue,
        };
        let evaluated = arguments
            .iter()
            .take(64)
            .rfold(0, |bits, argument| bits << 1 | u64::from(!argument.may_be_thunk()));
        let unit = self.unit;
        let link = Link { callee, target, caller, unit, evaluated, function: Cell::new(None) };
        self.nodes += 1;
        target.node.set(match callee {
            Callee::Funcall => unit.node_aside(Funcall { count: count - 1, caller }).0,
            Callee::Apply => unit.node_aside(Apply(Funcall { count: count - 1, caller })).0,
            _ => unit.node_aside(Linked(unit.alloc(link))).0,
        });
        Ok(node)
    }

    fn call_node(&mut self, operands: &[Classified], site: Site) -> Built {
        match *operands {
            [] => self.fused_call((), site),
            [a] => fuse!(self; a: Local Constant Offset Car Cdr => self.fused_call((a,), site)),
            [a, b] => {
                fuse!(self; a: Local Offset Car Cdr, b: Local Offset Car Cdr => self.fused_call((a, b), site))
            }
            [a, b, c]
                if operands.iter().all(|(operand, _)| {
                    !matches!(operand, Dynamic::Constant(_) | Dynamic::Global(_) | Dynamic::Car(_))
                }) =>
            {
                fuse!(self; a: Local Offset Cdr, b: Local Offset Cdr, c: Local Offset Cdr => self.fused_call((a, b, c), site))
            }
            [a, b, c] => self.row_call([a.0, b.0, c.0], site),
            [a, b, c, d] => self.row_call([a.0, b.0, c.0, d.0], site),
            [a, b, c, d, e] => self.row_call([a.0, b.0, c.0, d.0, e.0], site),
            [a, b, c, d, e, f] => self.row_call([a.0, b.0, c.0, d.0, e.0, f.0], site),
            _ => self.fused_call(self.any_number(operands), site),
        }
    }

    fn row_call<const N: usize>(&mut self, operands: [Dynamic; N], site: Site) -> Built {
        if operands.iter().any(|operand| matches!(operand, Dynamic::Any(_))) {
            self.fused_call(Row::<N, false>(operands), site)
        } else {
            self.fused_call(Row::<N, true>(operands), site)
        }
    }

    fn fused_call<A: Operands>(
        &mut self,
        arguments: A,
        Site { top, is_tail, target }: Site,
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

    fn any_number(&self, operands: &[Classified]) -> &'static [Dynamic] {
        self.unit.slice(&operands.iter().map(|&(operand, _)| operand).collect::<Vec<_>>())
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
            [(Dynamic::Local(a), _)] => self.builtin_step((a,), callout, then),
            [(Dynamic::Local(a), _), (Dynamic::Local(b), _)] => {
                self.builtin_step((a, b), callout, then)
            }
            ref operands => self.builtin_step(self.any_number(operands), callout, then),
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
