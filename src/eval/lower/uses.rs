//! Two things that `lazy` learns from where a body's variables are used.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Lowerer;
use crate::expand::tree::{ById, Expr, Form, Tree, Var};
use crate::runtime::{Result, Value, stack};

/// The variables that are used for the last time in the arguments of a call or in the value of a
/// `let`. A frame that kept them would hold the head of a list while its callee walks down it.
#[derive(Default)]
pub struct LastUses {
    /// By the last argument, or the value.
    variables: FxHashMap<ById<Expr>, Vec<Var>>,
    /// Those that are used later than the form being looked at.
    live: IndexSet<Var, FxBuildHasher>,
}

impl LastUses {
    /// Goes through a form backwards.
    pub fn find(&mut self, tree: Tree) -> Result<()> {
        stack::check()?;
        match tree.form {
            Form::Local(variable) | Form::Missing(variable) => self.live.extend([variable]),
            Form::If(test, yes, no) => {
                let later = self.live.len();
                self.find(no)?;
                let in_no = self.live.split_off(later);
                self.find(yes)?;
                self.live.extend(in_no);
                self.find(test)?;
            }
            // What one turn of a loop uses, the next may.
            Form::Tagbody(_) => {
                let mut turn = LastUses::default();
                tree.children().into_iter().try_for_each(|statement| turn.find(statement))?;
                self.live.extend(turn.live);
            }
            Form::Let(variable, value, body) => {
                self.find(body)?;
                self.live.shift_remove(&variable);
                self.find_in_row(&[value])?;
            }
            Form::Receive(pattern, source, body) => {
                self.find(body)?;
                self.live.retain(|variable| !pattern.variables.contains(variable));
                self.find(source)?;
            }
            Form::Call(_, arguments) => self.find_in_row(arguments)?,
            _ => tree.children().into_iter().rev().try_for_each(|child| self.find(child))?,
        }
        Ok(())
    }

    fn find_in_row(&mut self, row: &[Tree]) -> Result<()> {
        let later = self.live.len();
        row.iter().rev().try_for_each(|tree| self.find(tree))?;
        let is_plain = |variable: &&Var| !variable.captured.get() && !variable.assigned.get();
        let dying = self.live.iter().skip(later).filter(is_plain).copied().collect();
        self.variables.extend(row.last().map(|&last| (ById(last), dying)));
        Ok(())
    }

    /// A tail call gives up its frame anyway.
    pub fn leave_out_tail_calls(&mut self, body: Tree) {
        let mut pending = vec![body];
        while let Some(tree) = pending.pop() {
            match tree.form {
                Form::If(_, yes, no) => pending.extend([yes, no]),
                Form::Or(_, last)
                | Form::Let(_, _, last)
                | Form::Block(_, last)
                | Form::Progn(&[.., last]) => pending.push(last),
                Form::Call(_, &[.., last]) => drop(self.variables.remove(&ById(last))),
                _ => {}
            }
        }
    }
}

/// The variables that stand for `letrec`: each is bound to nil, and then set just once, outside any
/// loop, to a form that uses it.
pub fn defined_recursively(body: Tree) -> FxHashSet<Var> {
    let (mut unset, mut recursive) = (FxHashSet::default(), FxHashSet::default());
    for (tree, is_repeated) in with_repetition(body) {
        match tree.form {
            Form::Let(variable, value, _) if matches!(value.form, Form::Constant(Value::NIL)) => {
                unset.insert(variable);
            }
            Form::SetLocal(variable, value) => {
                let is_use =
                    |tree: Tree| matches!(tree.form, Form::Local(used) if used == variable);
                let is_definition = unset.remove(&variable) && !is_repeated && value.at.written;
                if is_definition && value.descendants().any(is_use) {
                    recursive.insert(variable);
                } else {
                    recursive.remove(&variable);
                }
            }
            _ => {}
        }
    }
    recursive
}

/// Each form of a body, and whether it is in a loop.
fn with_repetition(body: Tree) -> impl Iterator<Item = (Tree, bool)> {
    let mut pending = vec![(body, false)];
    std::iter::from_fn(move || {
        let (tree, is_repeated) = pending.pop()?;
        let repeats = is_repeated || matches!(tree.form, Form::Tagbody(_));
        pending.extend(tree.children().into_iter().rev().map(|child| (child, repeats)));
        Some((tree, is_repeated))
    })
}

impl Lowerer<'_> {
    /// Once a form has its value, empties the slots of the variables that are not used again.
    pub(super) fn handing_over(&self, source: Tree, lowered: Tree) -> Tree {
        let dying = self.last_uses.variables.get(&ById(source)).into_iter().flatten();
        let empty =
            |&variable: &Var| self.tree(Form::SetLocal(variable, self.constant(Value::NIL)));
        let mut forms: Vec<Tree> = dying.map(empty).collect();
        if forms.is_empty() {
            return lowered;
        }
        let held = self.unit.variable(0, !lowered.may_be_thunk());
        forms.push(self.slot(held));
        self.tree(Form::Let(held, lowered, self.progn(&forms)))
    }
}
