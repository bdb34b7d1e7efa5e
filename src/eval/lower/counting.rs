//! Where the counters go.
//!
//! A counter stands at the start of a stretch of code that runs straight through, and has a list
//! of the events in that stretch. So `(f (1- x) y)` stays one fused node with one counter before
//! it, and the counts still say what the source says.

use std::collections::VecDeque;

use super::Lowerer;
use crate::eval::observe::Event;
use crate::eval::observe::places::{self, Conditional};
use crate::expand::tree::{Form, Tree};
use crate::runtime::Result;

/// Whether a lowered form is sure to run straight through, short of an error.
pub fn is_simple(tree: Tree) -> bool {
    const LARGEST: usize = 32;
    let is_simple = |(position, tree): (usize, Tree)| {
        use Form::*;
        position < LARGEST
            && matches!(
                tree.form,
                Constant(_)
                    | Local(_)
                    | Unforced(_)
                    | Global(_)
                    | Function(_)
                    | Closure(_)
                    | Delay(..)
                    | Primitive(..)
                    | If(..)
                    | SetLocal(..)
            )
    };
    tree.descendants().enumerate().all(is_simple)
}

/// The conditional nearest to the top of a function. One that comes from a macro such as `case`
/// will do if the program wrote none, but not the test of a loop or of a parameter's default.
pub fn outermost_conditional(body: Tree) -> Option<Tree> {
    let (mut queue, mut from_macro) = (VecDeque::from([(body, false)]), None);
    while let Some((tree, in_loop)) = queue.pop_front() {
        match tree.form {
            Form::If(..) if tree.at.written => return from_macro.or(Some(tree)),
            Form::If(test, ..) if !in_loop && !matches!(test.form, Form::Missing(_)) => {
                from_macro = from_macro.or(Some(tree))
            }
            _ => {}
        }
        let in_loop = in_loop || matches!(tree.form, Form::Tagbody(_));
        queue.extend(tree.children().into_iter().map(|child| (child, in_loop)));
    }
    from_macro
}

impl Lowerer<'_> {
    /// Lowers a form that starts a stretch of its own.
    pub(super) fn sealed(
        &mut self,
        first: impl IntoIterator<Item = Event>,
        lower: impl FnOnce(&mut Self) -> Result<Tree>,
    ) -> Result<Tree> {
        let outer = std::mem::replace(&mut self.events, first.into_iter().collect());
        let tree = lower(self)?;
        let events = std::mem::replace(&mut self.events, outer);
        if events.is_empty() || !self.mode.is_observed() {
            return Ok(tree);
        }
        let counter = self.m.observer.new_counter(events);
        Ok(self.unit.tree(Form::Tick(counter, tree), tree.at))
    }

    /// Lowers the next of a row of forms. It joins the current stretch while that is still open.
    pub(super) fn following(
        &mut self,
        is_open: &mut bool,
        lower: impl FnOnce(&mut Self) -> Result<Tree>,
    ) -> Result<Tree> {
        if !*is_open {
            return self.sealed(None, lower);
        }
        let tree = lower(self)?;
        *is_open = !self.mode.is_observed() || is_simple(tree);
        Ok(tree)
    }

    pub(super) fn branch(&mut self, conditional: Tree, is_then: bool, arm: Tree) -> Result<Tree> {
        let function =
            self.outermost.filter(|&(_, outermost)| std::ptr::eq(outermost, conditional));
        let way_out =
            function.map(|(name, _)| if is_then { Event::Then(name) } else { Event::Else(name) });
        let branch = self.branch_event(conditional, is_then);
        self.sealed(way_out.into_iter().chain(branch), |this| this.lower(arm))
    }

    /// An `or` as an `if`, so that each way out has a place for its counter.
    pub(super) fn counted_or(&mut self, or: Tree, first: Tree, second: Tree) -> Result<Tree> {
        let first = self.lower(first)?;
        self.with_temporaries(&[first], |this, first| {
            let yes = this.sealed(this.branch_event(or, true), |_| Ok(first[0]))?;
            let no = this.branch(or, false, second)?;
            Ok(this.tree(Form::If(first[0], yes, no)))
        })
    }

    pub(super) fn counts_lines(&self) -> bool {
        self.m.observer.counts_lines && self.mode.is_observed()
    }

    /// The current position is still that of the form around `tree`.
    pub(super) fn count_line(&mut self, tree: Tree) {
        if self.counts_lines() {
            self.events.extend(places::form(tree, self.at.span).map(Event::Form));
        }
    }

    fn branch_event(&self, conditional: Tree, is_true: bool) -> Option<Event> {
        let conditional = self.counts_lines().then(|| Conditional::of(conditional))??;
        Some(Event::Branch(conditional, is_true))
    }
}
