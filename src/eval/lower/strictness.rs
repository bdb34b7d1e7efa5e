//! The arguments that a function is sure to use, whose thunks are not worth making.

use super::Lowerer;
use super::inline::cons_path;
use crate::eval::{Builtin, Purity, Strategy};
use crate::expand::tree::{Callee, Form, Lambda, Tree, Var};
use crate::runtime::{Result, stack};

impl Lowerer<'_> {
    /// The builtin of a call that evaluates all its arguments.
    fn strict_builtin(&mut self, callee: Callee) -> Result<Option<&'static Builtin>> {
        let Callee::Global(name) = callee else { return Ok(None) };
        let Some(function) = self.standard_function(name)? else { return Ok(None) };
        let has_twin =
            self.mode.strategy() == Strategy::Lazy && self.m.twin_name(function).is_some();
        let is_strict =
            |it: &&Builtin| it.name != "FUNCALL" && (!has_twin || cons_path(it.name).is_some());
        Ok(self.m.builtin(function).filter(is_strict))
    }

    /// The positions of the parameters that a function uses, from left to right, before it does
    /// anything else.
    pub(super) fn needed_first(&mut self, lambda: &'static Lambda) -> Result<Vec<usize>> {
        let mut needed = Vec::new();
        let is_lazy =
            |it: &Var| (!it.strict || lambda.standard == Some(Purity::Lazy)) && !it.assigned.get();
        let is_once = matches!(self.mode.strategy(), Strategy::Need | Strategy::Lazy);
        // A watcher is told where each thunk is forced.
        if is_once && !self.m.observer.expects_watcher && lambda.parameters.iter().all(is_lazy) {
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
            Form::Call(callee, arguments) if self.strict_builtin(callee)?.is_some() => arguments,
            _ => &[],
        };
        for form in first_forms {
            if !self.first_uses(form, parameters, needed)? {
                break;
            }
        }
        Ok(false)
    }

    /// Whether an argument under `lazy` is the next step of a walk down a list, in a function with
    /// no effects that uses the list however it ends. Delaying it would only build a chain.
    pub(super) fn is_step_of_walk(
        &mut self,
        callee: &'static Lambda,
        position: usize,
        argument: Tree,
    ) -> Result<bool> {
        let is_self = self.lambda.is_some_and(|lambda| std::ptr::eq(lambda, callee));
        let (Form::Call(step, &[list]), true) =
            (argument.form, is_self && self.mode.strategy() == Strategy::Lazy)
        else {
            return Ok(false);
        };
        let parameter = callee.parameters[position];
        Ok(matches!(list.form, Form::Local(variable) if variable == parameter)
            && self.strict_builtin(step)?.is_some_and(|step| cons_path(step.name).is_some())
            && self.m.function_facts(callee)?.conduct.effects.is_only_reading()
            && self.always_uses(callee.body, callee, position)?)
    }

    fn always_uses(
        &mut self,
        tree: Tree,
        lambda: &'static Lambda,
        position: usize,
    ) -> Result<bool> {
        stack::check()?;
        let one_of: &[Tree] = match &tree.form {
            Form::Local(variable) => return Ok(*variable == lambda.parameters[position]),
            Form::Block(_, body)
                if !body.descendants().any(|it| matches!(it.form, Form::Exit(..))) =>
            {
                std::slice::from_ref(body)
            }
            Form::If(test, yes, no) => {
                let mut uses = |tree| self.always_uses(tree, lambda, position);
                return Ok(uses(test)? || (uses(yes)? && uses(no)?));
            }
            Form::Or(first, _) | Form::Let(_, _, first) => std::slice::from_ref(first),
            Form::Progn(forms) => forms,
            Form::Call(callee, arguments) if self.strict_builtin(*callee)?.is_some() => arguments,
            Form::Call(callee, arguments)
                if self.function_of(*callee)?.is_some_and(|it| std::ptr::eq(it, lambda)) =>
            {
                arguments.get(position..=position).unwrap_or_default()
            }
            _ => &[],
        };
        one_of
            .iter()
            .try_fold(false, |uses, tree| Ok(uses || self.always_uses(tree, lambda, position)?))
    }
}
