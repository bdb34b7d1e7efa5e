//! Where the reports of `watch` go, and where lazy lists are forced.

use super::Lowerer;
use super::inline::cons_path;
use crate::eval::lazy_data::Appetite;
use crate::eval::watch::may_compare_identities;
use crate::eval::{Primitive, Purity, Strategy};
use crate::expand::tree::{Callee, Form, Pattern, Tree, Var};
use crate::runtime::{Result, Sym, Value};

impl Lowerer<'_> {
    /// Whether the code can run within a call that `memo` may remember.
    fn may_be_remembered(&self) -> bool {
        match self.mode.strategy() {
            Strategy::Value => self.is_standard && self.mode.is_watched(),
            strategy => strategy == Strategy::Memo,
        }
    }

    pub(super) fn call_builtin(&self, name: &str, arguments: &[Tree]) -> Tree {
        self.call_of(Callee::Builtin(self.m.builtin_named(name)), arguments)
    }

    fn report(&mut self, name: &str, arguments: &[Tree]) -> Tree {
        let place = self.m.notes.number(self.at.span.filter(|_| !self.is_standard));
        self.call_builtin(name, &[&[self.constant(place)], arguments].concat())
    }

    fn report_variables(&mut self, names: impl IntoIterator<Item = Sym>, is_binding: bool) -> Tree {
        let report = |name: Sym| {
            self.report(
                "%WATCH-VARIABLE",
                &[self.constant(name.into()), self.constant(is_binding.into())],
            )
        };
        let reports: Vec<Tree> = names.into_iter().map(report).collect();
        self.progn(&reports)
    }

    /// Adds the reports to a form whose parts have been lowered.
    pub(super) fn watched(&mut self, tree: Tree) -> Result<Tree> {
        Ok(match tree.form {
            _ if !self.mode.is_watched() => tree,
            Form::SetGlobal(name, value) => self.with_temporaries(&[value], |this, value| {
                let report = this.report_variables([name], false);
                Ok(this.progn(&[report, this.tree(Form::SetGlobal(name, value[0]))]))
            })?,
            Form::Bind(bindings, body) => {
                let report = self.report_variables(bindings.iter().map(|&(name, _)| name), true);
                let body = self.tree(Form::Protect(body, report));
                self.progn(&[report, self.tree(Form::Bind(bindings, body))])
            }
            _ if !self.may_be_remembered() => tree,
            Form::Constant(value) if !value.is_immutable() => self.report("%WATCH-READ", &[tree]),
            Form::Global(name) | Form::Function(name) => self.after_reading(name, tree),
            // A call that a throw leaves has no values to remember. But a restart goes back into
            // one, whose values then rest on a handler.
            Form::Throw(..) if self.is_standard => {
                self.progn(&[self.call_builtin("%WATCH-RESTART", &[]), tree])
            }
            _ => tree,
        })
    }

    fn after_reading(&mut self, name: Sym, tree: Tree) -> Tree {
        let report = self.report("%WATCH-READ", &[self.constant(name.into())]);
        self.progn(&[report, tree])
    }

    pub(super) fn set_box(&mut self, variable: Var, value: Tree) -> Tree {
        let arguments = [self.slot(variable), value];
        if self.mode.is_watched() {
            return self.report("%WATCH-BOX", &arguments);
        }
        self.primitive(Primitive::SetCar, &arguments)
    }

    /// Under `memo`, a call rests on what a name means, and on what its function has captured.
    pub(super) fn watched_name(&mut self, name: Sym, call: Tree) -> Result<Tree> {
        if self.mode.strategy() != Strategy::Memo {
            return Ok(call);
        }
        let closure = self.m.assume_function(name, false)?.and_then(Value::as_closure);
        Ok(if closure.is_some_and(|it| it.fields().len() > 1) {
            self.after_reading(name, call)
        } else {
            call
        })
    }

    /// A call of a standard function on lowered arguments, if the mode needs more than the call.
    pub(super) fn watched_call(
        &mut self,
        name: Option<Sym>,
        function: Value,
        arguments: &[Tree],
    ) -> Result<Option<Tree>> {
        let Some(purity) = self.m.standard_purity(function).filter(|_| self.mode.is_watched())
        else {
            return Ok(None);
        };
        let Some(builtin) = self.m.builtin(function) else {
            // It makes its own reports, but has no places to give.
            let Some(name) = name
                .filter(|_| !self.is_standard && !matches!(purity, Purity::Pure | Purity::Reads))
            else {
                return Ok(None);
            };
            let call = self.with_temporaries(arguments, |this, arguments| {
                let report = this.report("%WATCH-STANDARD", &[this.constant(name.into())]);
                let call = this.prelude_call(name, function, arguments)?;
                Ok(this.progn(&[report, call]))
            })?;
            return self.watched_name(name, call).map(Some);
        };
        if let (Some(path), &[list], true) =
            (cons_path(builtin.name), arguments, self.mode.has_lazy_data())
        {
            let half = |half| if half == 'A' { Primitive::Car } else { Primitive::Cdr };
            let take = |list, letter| self.forced(self.primitive(half(letter), &[list]));
            return Ok(Some(path.chars().rfold(list, take)));
        }
        if builtin.name == "%SLOT" && self.mode.has_lazy_data() && builtin.takes(arguments.len()) {
            return Ok(Some(self.forced(self.primitive(Primitive::Slot, arguments))));
        }
        let is_atom =
            |tree: &Tree| matches!(tree.form, Form::Constant(value) if value.is_immutable());
        let is_watched = match purity {
            _ if !builtin.takes(arguments.len()) => false,
            _ if matches!(builtin.name, "EQ" | "EQL" | "EQUAL")
                && arguments.iter().any(is_atom) =>
            {
                false
            }
            _ if self.mode.has_lazy_data() && Appetite::of(builtin) != Appetite::Nothing => true,
            Purity::Pure | Purity::Reads => {
                self.may_be_remembered() && may_compare_identities(builtin)
            }
            Purity::Calls | Purity::Looks => self.may_be_remembered(),
            _ => true,
        };
        let arguments = [&[self.constant(function)], arguments].concat();
        Ok(is_watched.then(|| self.report("%WATCH-CALL", &arguments)))
    }

    /// The value of a form that may give a thunk.
    fn forced(&self, form: Tree) -> Tree {
        let variable = self.unit.variable(0, false);
        self.tree(Form::Let(variable, form, self.tree(Form::Force(variable))))
    }

    /// Forces the conses of a list that `apply` or a pattern takes apart.
    pub(super) fn with_conses_forced(&self, list: Tree, pattern: Option<&Pattern>) -> Tree {
        if !self.mode.has_lazy_data() {
            return list;
        }
        let count = match pattern.map(|pattern| &pattern.shape) {
            None => Value::fixnum(Value::MAX_FIXNUM),
            Some(shape) if !shape.keywords().is_empty() => Value::NIL,
            Some(shape) => (shape.positional as usize + usize::from(!shape.has_rest)).into(),
        };
        self.call_builtin("%FORCE-CONSES", &[list, self.constant(count)])
    }
}
