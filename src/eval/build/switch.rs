//! Finding the chains of `if` that compare one variable with constants.

use super::{Builder, Then};
use crate::eval::Primitive;
use crate::eval::frame::Slot;
use crate::eval::node::Node;
use crate::eval::nodes::switch::Switch;
use crate::expand::tree::{Expr, Form, Tree, Var};
use crate::runtime::{Result, Value};

/// With fewer keys, the tests one by one are as quick.
const FEWEST_KEYS: usize = 4;

/// The constants that a test compares the variable with, if it does nothing else.
fn keys_of(mut test: Tree, variable: &mut Option<Var>) -> Option<Vec<Value>> {
    let mut key_of = |test: Tree| match test.form {
        Form::Primitive(
            Primitive::Eq,
            &[&Expr { form: Form::Local(tested), .. }, &Expr { form: Form::Constant(key), .. }],
        ) if *variable.get_or_insert(tested) == tested => Some(key),
        _ => None,
    };
    let mut keys = Vec::new();
    while let Form::Or(first, others) = test.form {
        keys.push(key_of(first)?);
        test = others;
    }
    keys.push(key_of(test)?);
    Some(keys)
}

impl Builder<'_> {
    /// The node for an `if` that starts such a chain.
    pub(super) fn switch(&mut self, tree: Tree, top: Slot, then: Then) -> Result<Option<Node>> {
        let (mut variable, mut clauses, mut default) = (None, Vec::new(), tree);
        while let Form::If(test, yes, no) = default.form
            && let Some(keys) = keys_of(test, &mut variable)
        {
            clauses.push((keys, yes));
            default = no;
        }
        let count: usize = clauses.iter().map(|(keys, _)| keys.len()).sum();
        let Some(variable) = variable.filter(|_| count >= FEWEST_KEYS) else { return Ok(None) };
        let (default, mut cases) = (self.build(default, top, then)?, Vec::new());
        for (keys, body) in clauses {
            let node = self.build(body, top, then)?;
            cases.extend(keys.into_iter().map(|key| (key, node)));
        }
        Ok(Some(self.node(Switch::new(self.unit, self.slots[&variable], &cases, default))))
    }
}
