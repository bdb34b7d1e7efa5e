//! Building a `tagbody`, and the turns of its loops.

use std::cell::Cell;

use super::leaves::Leaf;
use super::{Absorbable, Builder, Destination, Then};
use crate::eval::frame::Slot;
use crate::eval::node::Node;
use crate::eval::nodes::call::Target;
use crate::eval::nodes::operand::{Dynamic, Fused, Local, Operand, Small, each_kind};
use crate::eval::nodes::primitive::{Consp, Endp, Greater, Less, NumberEqual};
use crate::eval::nodes::step::Step;
use crate::eval::nodes::turn::{NoTest, StoreAndTurn, Turn, Ways};
use crate::expand::tree::{Form, Label, Tree};
use crate::runtime::Result;

/// A place that a `go` may lead back to.
#[derive(Clone, Copy)]
pub struct Loop {
    ways: &'static Ways,
    /// The test that is evaluated first there.
    test: Option<Tree>,
}

/// Runs `$body` with the test rebound as a leaf of the kinds that loops start with, or `NoTest`.
macro_rules! with_test {
    ($builder:ident, $top:expr; $test:ident => $body:expr) => {
        with_test!($builder, $top; $test => $body;
            Local,
            Fused<Less, (Local, Local)>, Fused<Less, (Local, Small)>,
            Fused<Greater, (Local, Local)>, Fused<Greater, (Local, Small)>,
            Fused<NumberEqual, (Local, Local)>, Fused<NumberEqual, (Local, Small)>,
            Fused<Endp, (Local,)>, Fused<Consp, (Local,)>)
    };
    ($builder:ident, $top:expr; $test:ident => $body:expr; $($kind:ty),*) => {
        $(if let Some($test) = $test.and_then(|test| <$kind>::of(test, $top, $builder)) { $body } else)* {
            let $test = NoTest;
            $body
        }
    };
}

fn first_test(mut tree: Tree) -> Option<Tree> {
    let mut test = None;
    loop {
        match tree.form {
            Form::Progn(&[first, ..]) => (tree, test) = (first, None),
            Form::If(first, ..) => (tree, test) = (first, Some(first)),
            _ => return test,
        }
    }
}

impl Builder<'_> {
    /// A `go` forwards leads straight to a statement that is built already. One backwards is a
    /// turn of a loop, and takes a step of fuel.
    pub(super) fn tagbody(
        &mut self,
        statements: &[(Label, Tree)],
        top: Slot,
        end: Node,
    ) -> Result<Node> {
        self.can_repeat = true;
        let level = self.level;
        let leading_to = |node| Destination { then: Then::Next(node), top, level };
        let mut loops = Vec::new();
        for &(label, statement) in statements {
            let (unset, test) = (|| Cell::new(end), first_test(statement));
            let ways = Ways {
                start: Target { node: unset(), live: top },
                if_true: unset(),
                if_false: unset(),
            };
            let (node, ways) = with_test!(self, top; test => {
                let (node, turn) = self.unit.node_aside(Turn(test, ways));
                (node, &turn.1)
            });
            self.destinations.insert(label, leading_to(node));
            self.absorbable.insert(node, Absorbable::Turn(Loop { ways, test }));
            loops.push(ways);
        }
        statements.iter().zip(loops).try_rfold(end, |next, (&(label, statement), ways)| {
            let node = self.build(statement, top, Then::Next(next))?;
            // A test that has no branch of its own is simply done again.
            let (yes, no) = match self.last_branch {
                Some((branch, yes, no)) if branch == node => (yes, no),
                _ => (node, node),
            };
            ways.start.node.set(node);
            ways.if_true.set(yes);
            ways.if_false.set(no);
            self.destinations.insert(label, leading_to(node));
            Ok(node)
        })
    }

    /// The node for the last assignment of a loop.
    pub(super) fn store_and_turn(&mut self, value: Dynamic, slot: Slot, back: Loop) -> Node {
        let (top, test) = (back.ways.start.live, back.test);
        match value {
            Dynamic::Offset(it) => {
                with_test!(self, top; test => self.turning(it, slot, test, back))
            }
            Dynamic::Cdr(it) => with_test!(self, top; test => self.turning(it, slot, test, back)),
            _ => each_kind!(value, it => self.turning(it, slot, NoTest, back)),
        }
    }

    fn turning(&mut self, value: impl Operand, slot: Slot, test: impl Operand, back: Loop) -> Node {
        let store = StoreAndTurn(slot, Turn(test, back.ways.clone()));
        let (node, Step(_, StoreAndTurn(_, Turn(_, copy)))) =
            self.unit.node_and_data(Step(value, store));
        self.nodes += 1;
        self.copied_ways.push((copy, back.ways));
        node
    }

    /// Gives each copy of a loop's ways the nodes that are known by now.
    pub(super) fn close_loops(&self) {
        for (copy, ways) in &self.copied_ways {
            copy.start.node.set(ways.start.node.get());
            copy.if_true.set(ways.if_true.get());
            copy.if_false.set(ways.if_false.get());
        }
    }
}
