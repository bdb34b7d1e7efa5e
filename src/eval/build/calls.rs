//! Building calls.

use std::cell::Cell;

use super::fuse::{Classified, fuse};
use super::{Builder, Wanted};
use crate::eval::frame::Slot;
use crate::eval::invoke::Caller;
use crate::eval::node::{Node, Run};
use crate::eval::nodes::call::{Call, Target, WideCall};
use crate::eval::nodes::control::Arrive;
use crate::eval::nodes::link::{Apply, Funcall, Link, Linked};
use crate::eval::nodes::operand::{Dynamic, Operands};
use crate::expand::tree::{Callee, Form, Tree};
use crate::runtime::Result;

/// What all the kinds of call node share.
struct Site {
    top: Slot,
    is_tail: bool,
    target: Target,
}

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
        let mut operands = self.operands(arguments, top)?;
        // A tail call need not move the last arguments if they are in place already.
        while is_tail
            && matches!(operands[..], [.., (Dynamic::Local(local), _)] if local.0 as usize == operands.len() - 1)
        {
            operands.pop();
        }
        let site = Site {
            top,
            is_tail,
            target: Target { node: Cell::new(self.unit.node(Arrive)), live: count },
        };
        let (node, target) = self.call_node(&operands, site);

        let may_be_thunk = |argument: &Tree| {
            !matches!(
                argument.form,
                Form::Constant(_) | Form::Force(_) | Form::Call(..) | Form::Primitive(..)
            )
        };
        let caller = Caller {
            origin: self.origin(tree, if is_tail { 0 } else { top }),
            mode: self.mode,
            passes_thunks: self.mode.is_some_and(|mode| mode.is_lazy())
                && arguments.iter().any(may_be_thunk),
            wants_one_value: wanted == Wanted::OneValue,
        };
        target.node.set(match callee {
            Callee::Funcall => self.node(Funcall { count: count - 1, caller }),
            Callee::Apply => self.node(Apply(Funcall { count: count - 1, caller })),
            _ => self.node(Linked(self.unit.alloc(Link {
                callee,
                target,
                caller,
                unit: self.unit,
                function: Cell::new(None),
            }))),
        });
        Ok(node)
    }

    fn call_node(&mut self, operands: &[Classified], site: Site) -> (Node, &'static Target) {
        match *operands {
            [] => self.fused_call((), site),
            [a] => fuse!(self; a: Local Constant Offset Car Cdr => self.fused_call((a,), site)),
            [a, b] => {
                fuse!(self; a: Local Constant Offset Car Cdr, b: Local Constant Offset Car Cdr => self.fused_call((a, b), site))
            }
            [a, b, c] => {
                fuse!(self; a: Local Offset Cdr, b: Local Offset Cdr, c: Local Offset Cdr => self.fused_call((a, b, c), site))
            }
            _ => {
                let arguments = self
                    .unit
                    .slice(&operands.iter().map(|&(operand, _)| operand).collect::<Vec<_>>());
                let Site { top, is_tail, target } = site;
                if is_tail {
                    self.with_target(WideCall::<true> { arguments, top, target }, |call| {
                        &call.target
                    })
                } else {
                    self.with_target(WideCall::<false> { arguments, top, target }, |call| {
                        &call.target
                    })
                }
            }
        }
    }

    fn fused_call<A: Operands>(
        &mut self,
        arguments: A,
        Site { top, is_tail, target }: Site,
    ) -> (Node, &'static Target) {
        if is_tail {
            self.with_target(Call::<A, true> { arguments, top, target }, |call| &call.target)
        } else {
            self.with_target(Call::<A, false> { arguments, top, target }, |call| &call.target)
        }
    }

    fn with_target<T: Run>(
        &mut self,
        call: T,
        target: impl Fn(&'static T) -> &'static Target,
    ) -> (Node, &'static Target) {
        self.nodes += 1;
        let (node, call) = self.unit.node_and_data(call);
        (node, target(call))
    }
}
