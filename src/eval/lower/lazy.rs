//! What is delayed, by need and by name. docs/strategies.md states the rule for users.

use rustc_hash::FxHashSet;

use super::Lowerer;
use crate::eval::effects::Effects;
use crate::eval::observe::Event;
use crate::eval::{Primitive, Purity, Strategy};
use crate::expand::tree::{Callee, Form, Lambda, Tree, Var};
use crate::runtime::{Result, Value, stack};

impl Lowerer<'_> {
    pub(super) fn may_hold_thunk(&self, variable: Var) -> bool {
        self.mode.is_lazy()
            && !variable.strict
            && !variable.assigned.get()
            && !self.evaluated.contains(&variable)
    }

    pub(super) fn initial_value(&mut self, variable: Var, value: Tree) -> Result<Tree> {
        if self.may_hold_thunk(variable) {
            if let Some(delayed) = self.try_delay(value)? {
                return Ok(delayed);
            }
            self.evaluated.insert(variable);
        }
        self.lower(value)
    }

    /// Lowers an argument that may be passed unevaluated.
    pub(super) fn delayed(&mut self, tree: Tree) -> Result<Tree> {
        self.try_delay(tree)?.map_or_else(|| self.lower(tree), Ok)
    }

    /// Lowers the arguments of one of the program's functions.
    pub(super) fn arguments(
        &mut self,
        callee: Option<&'static Lambda>,
        arguments: &[Tree],
    ) -> Result<Vec<Tree>> {
        // A thunk that the callee would force before it does anything else is not worth making,
        // unless an effect could come in between.
        let mut needed = Vec::new();
        if let Some(callee) = callee.filter(|callee| callee.shape.exact as usize == arguments.len())
        {
            needed = self.needed_first(callee)?;
            for argument in arguments {
                if !needed.is_empty()
                    && !is_trivial(argument)
                    && self.delayable(argument)?.is_none()
                {
                    needed.clear();
                }
            }
        }
        // An observer could tell that a call or a forcing came early, and a watcher sees every thunk.
        if self.mode.is_observed() {
            let mut unseen = 0;
            while let Some(&position) = needed.get(unseen)
                && !self.m.observer.expects_watcher
                && self.is_plain(arguments[position])?
            {
                unseen += 1;
            }
            needed.truncate(unseen);
        }
        let is_open = &mut true;
        let lower = |(position, &tree): (usize, &Tree)| {
            self.following(is_open, |this| {
                if !needed.contains(&position) {
                    return this.delayed(tree);
                }
                if !is_trivial(tree) {
                    this.events.extend([Event::ThunkCreated, Event::ThunkForced]);
                }
                this.lower(tree)
            })
        };
        arguments.iter().enumerate().map(lower).collect()
    }

    /// Whether a form is a value that is at hand, or one call of a pure builtin on such values.
    fn is_plain(&mut self, tree: Tree) -> Result<bool> {
        let Form::Call(Callee::Global(name), operands) = tree.form else {
            return Ok(self.is_at_hand(tree));
        };
        let builtin = self.standard_function(name)?.and_then(|function| self.m.builtin(function));
        Ok(builtin.is_some_and(|builtin| builtin.purity == Purity::Pure)
            && operands.iter().all(|operand| self.is_at_hand(operand)))
    }

    fn is_at_hand(&self, tree: Tree) -> bool {
        match tree.form {
            Form::Local(variable) => !self.may_hold_thunk(variable),
            form => matches!(form, Form::Constant(_)),
        }
    }

    /// Forces the parameters that must not hold thunks, and those that would be forced first anyway.
    pub(super) fn force_on_entry(&mut self, lambda: &'static Lambda) -> Result<Vec<Tree>> {
        let eager = lambda
            .parameters
            .iter()
            .filter(|&&parameter| self.mode.is_lazy() && !self.may_hold_thunk(parameter));
        let mut forced: Vec<Var> = eager.copied().collect();
        forced.extend(
            self.needed_first(lambda)?.into_iter().map(|position| lambda.parameters[position]),
        );
        self.evaluated.extend(&forced);
        Ok(forced
            .into_iter()
            .map(|parameter| {
                self.tree(Form::SetLocal(parameter, self.tree(Form::Force(parameter))))
            })
            .collect())
    }

    /// The positions of the parameters that a function uses, from left to right, before it does
    /// anything else.
    fn needed_first(&mut self, lambda: &'static Lambda) -> Result<Vec<usize>> {
        let mut needed = Vec::new();
        let are_all_lazy = lambda
            .parameters
            .iter()
            .all(|parameter| !parameter.strict && !parameter.assigned.get());
        if self.mode.strategy() == Strategy::Need && are_all_lazy {
            self.first_uses(lambda.body, lambda.parameters, &mut needed)?;
        }
        Ok(needed)
    }

    /// Says whether the form did nothing but use parameters.
    fn first_uses(
        &mut self,
        tree: Tree,
        parameters: &[Var],
        needed: &mut Vec<usize>,
    ) -> Result<bool> {
        stack::check()?;
        let first_forms = match tree.form {
            Form::Constant(_) => return Ok(true),
            Form::Local(variable) => {
                let Some(position) = parameters.iter().position(|&parameter| parameter == variable)
                else {
                    return Ok(false);
                };
                if needed.last().is_none_or(|&last| last < position) {
                    needed.push(position);
                }
                return Ok(needed.contains(&position));
            }
            Form::Block(_, first)
            | Form::If(first, ..)
            | Form::Or(first, _)
            | Form::Progn(&[first, ..]) => &[first][..],
            Form::Call(Callee::Global(name), arguments) => {
                let builtin =
                    self.standard_function(name)?.and_then(|function| self.m.builtin(function));
                if builtin.is_some_and(|builtin| builtin.name != "FUNCALL") {
                    arguments
                } else {
                    &[]
                }
            }
            _ => &[],
        };
        for form in first_forms {
            if !self.first_uses(form, parameters, needed)? {
                break;
            }
        }
        Ok(false)
    }

    /// Gives `None` if the form is to be evaluated at once.
    fn try_delay(&mut self, tree: Tree) -> Result<Option<Tree>> {
        if let Form::Local(variable) = tree.form {
            return Ok(self.may_hold_thunk(variable).then(|| self.tree(Form::Unforced(variable))));
        }
        if !self.mode.is_lazy() || is_trivial(tree) {
            return Ok(None);
        }
        let Some(variables) = self.delayable(tree)? else { return Ok(None) };
        self.events.push(Event::ThunkCreated);
        let body = self.sealed([Event::ThunkForced], |this| this.lower(tree))?;
        let thunk = self.unit.tree(Form::Delay(body, self.unit.slice(&variables)), tree.at);
        Ok(Some(self.speculate(body, &variables, thunk)))
    }

    /// A sum of fixnums cannot fail and costs less than its thunk, so by need it is worked out at
    /// once. This keeps a loop with an accumulator in constant memory.
    fn speculate(&self, body: Tree, variables: &[Var], thunk: Tree) -> Tree {
        let is_arithmetic = |tree: Tree| match tree.form {
            Form::Constant(value) => value.is_fixnum(),
            Form::Local(_)
            | Form::Force(_)
            | Form::Primitive(Primitive::Add | Primitive::Subtract | Primitive::Multiply, _) => {
                true
            }
            _ => false,
        };
        if self.mode.strategy() != Strategy::Need || !body.descendants().all(is_arithmetic) {
            return thunk;
        }
        let are_fixnums = variables.iter().fold(self.constant(Value::T), |rest, &variable| {
            self.tree(Form::If(
                self.primitive(Primitive::Fixnump, &[self.slot(variable)]),
                rest,
                self.constant(Value::NIL),
            ))
        });
        self.tree(Form::If(are_fixnums, body, thunk))
    }

    /// The variables that a thunk of this form would capture, if it may be delayed.
    fn delayable(&mut self, tree: Tree) -> Result<Option<Vec<Var>>> {
        let effects = self.m.effects(tree, self.unit)?;
        if effects.intersects(Effects::WRITES | Effects::ACTS)
            || (effects.contains(Effects::READS) && !self.mode.is_frozen())
        {
            return Ok(None);
        }
        let (mut known, mut labels, mut free) =
            (FxHashSet::default(), FxHashSet::default(), Vec::new());
        for form in tree.descendants() {
            let mut used: &[Var] = &[];
            match &form.form {
                Form::Let(variable, ..) => known.extend([*variable]),
                Form::Receive(pattern, ..) => known.extend(pattern.variables),
                Form::Block(label, _) => labels.extend([*label]),
                Form::Tagbody(statements) => {
                    labels.extend(statements.iter().map(|&(label, _)| label))
                }
                Form::Exit(label, _) | Form::Go(label) if !labels.contains(label) => {
                    return Ok(None);
                }
                Form::Local(variable) | Form::SetLocal(variable, _) | Form::Missing(variable) => {
                    used = std::slice::from_ref(variable)
                }
                Form::Closure(definition) | Form::Call(Callee::Local(definition), _) => {
                    used = definition.lambda().captures.get()
                }
                _ => {}
            }
            free.extend(used.iter().filter(|&&variable| known.insert(variable)));
        }
        Ok(free.iter().all(|variable: &Var| !variable.assigned.get()).then_some(free))
    }
}

/// Whether evaluating a form costs no more than delaying it.
fn is_trivial(tree: Tree) -> bool {
    matches!(tree.form, Form::Constant(_) | Form::Local(_) | Form::Closure(_) | Form::Function(_))
}
