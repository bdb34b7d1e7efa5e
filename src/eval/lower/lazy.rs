//! What is delayed, by need, by name and under `lazy`. docs/strategies.md states the rules for users.

use std::cell::Cell;

use rustc_hash::FxHashSet;

use super::Lowerer;
use super::inline::cons_path;
use crate::eval::delay::{Findings, Site};
use crate::eval::effects::Effects;
use crate::eval::explain::{Reason, Subject, Verdict};
use crate::eval::nodes::lazy::{BY_NAME, BY_NEED, LAZY, WATCHED};
use crate::eval::observe::Event;
use crate::eval::{Primitive, Purity, Strategy, lambda_of};
use crate::expand::tree::{Callee, Expr, Form, Lambda, Tree, Var};
use crate::runtime::{Result, Sym, Value};

/// The variables that a thunk would capture and what it may do, or else why there can be none.
type Prospect = std::result::Result<(Vec<Var>, Findings), Reason>;

impl Lowerer<'_> {
    pub(super) fn may_hold_thunk(&self, variable: Var) -> bool {
        // The lazy twins have no places, but are lazy as if the program had written them.
        let is_strict = variable.strict && !(self.is_standard && variable.depth > 0);
        self.mode.is_lazy()
            && !is_strict
            && !variable.assigned.get()
            && !self.evaluated.contains(&variable)
    }

    pub(super) fn initial_value(&mut self, variable: Var, value: Tree) -> Result<Tree> {
        if self.may_hold_thunk(variable) {
            if let Some(delayed) = self.try_delay(value)? {
                return Ok(self.handing_over(value, delayed));
            }
            self.evaluated.insert(variable);
        } else if self.at.written {
            self.note_strict(value, Reason::plain("its variable is special or is assigned"))?;
        }
        let lowered = self.lower(value)?;
        Ok(self.handing_over(value, lowered))
    }

    /// Lowers an argument that may be passed unevaluated.
    pub(super) fn delayed(&mut self, tree: Tree) -> Result<Tree> {
        self.try_delay(tree)?.map_or_else(|| self.lower(tree), Ok)
    }

    /// The function of a call, if it is known and takes its arguments unevaluated.
    pub(super) fn function_of(&mut self, callee: Callee) -> Result<Option<&'static Lambda>> {
        Ok(match callee {
            Callee::Local(definition) => Some(definition.lambda()),
            Callee::Global(name) if self.mode.is_lazy() => {
                let function = self.m.assume_function(name, self.unit.is_prelude())?;
                let lambda = function.and_then(Value::as_closure).map(lambda_of);
                lambda.filter(|lambda| matches!(lambda.standard, None | Some(Purity::Lazy)))
            }
            _ => None,
        })
    }

    /// Lowers the arguments of one of the program's functions.
    pub(super) fn arguments(&mut self, callee: Callee, arguments: &[Tree]) -> Result<Vec<Tree>> {
        let is_call = !matches!(callee, Callee::Builtin(_));
        let callee = self.function_of(callee)?.filter(|_| self.mode.is_lazy());
        let mut needed = Vec::new();
        if let Some(callee) = callee.filter(|callee| callee.shape.exact as usize == arguments.len())
        {
            // A thunk that the callee would force before it does anything else is not worth making,
            // unless it is to be counted or an effect could come in between.
            if !self.mode.is_observed() {
                needed = self.needed_first(callee)?;
            }
            for argument in arguments.iter().filter(|argument| !is_trivial(argument)) {
                if !needed.is_empty() && self.prospect(argument)?.is_err() {
                    needed.clear();
                }
            }
            for (position, argument) in arguments.iter().enumerate() {
                needed
                    .extend(self.is_step_of_walk(callee, position, argument)?.then_some(position));
            }
        }
        let is_open = &mut true;
        let lower = |(position, &tree): (usize, &Tree)| {
            if let Some(reason) = callee.and_then(|callee| self.strict_parameter(callee, position))
            {
                self.note_strict(tree, reason)?;
            }
            self.following(is_open, |this| {
                let lowered =
                    if needed.contains(&position) { this.lower(tree) } else { this.delayed(tree) }?;
                Ok(if is_call { this.handing_over(tree, lowered) } else { lowered })
            })
        };
        arguments.iter().enumerate().map(lower).collect()
    }

    fn strict_parameter(&self, callee: &Lambda, position: usize) -> Option<Reason> {
        let words = match callee.parameters[..callee.shape.positional as usize].get(position) {
            _ if callee.standard.is_some() => return None,
            Some(parameter) if parameter.strict || parameter.assigned.get() => {
                "its parameter of {} is special or is assigned"
            }
            None if self.mode.strategy() != Strategy::Lazy => {
                "it is a &rest or &key argument of {}"
            }
            _ => return None,
        };
        Some(Reason::new(words, callee.name, callee.at.span))
    }

    /// Tells of a call of one of the program's functions in a place where nothing is delayed.
    pub(super) fn note_strict(&mut self, tree: Tree, reason: Reason) -> Result<()> {
        if let (true, Form::Call(callee, _)) = (self.mode.is_lazy(), tree.form)
            && self.function_of(callee)?.is_some()
        {
            self.note(tree, reason);
        }
        Ok(())
    }

    fn note(&mut self, tree: Tree, reason: Reason) {
        if !self.is_standard {
            let function = self.lambda.map(|lambda| lambda.name);
            let subject = Subject { verdict: Verdict::NotDelayed, function, place: tree.at.span };
            self.m.notes.add(subject, reason);
        }
    }

    /// Forces the parameters that must not hold thunks, and those that would be forced first anyway.
    pub(super) fn force_on_entry(&mut self, lambda: &'static Lambda) -> Result<Vec<Tree>> {
        let mut forcings =
            if self.mode.is_lazy() { self.force_strict(lambda.parameters) } else { Vec::new() };
        for position in self.needed_first(lambda)? {
            self.evaluated.insert(lambda.parameters[position]);
            forcings.extend(self.force_strict(&lambda.parameters[position..=position]));
        }
        Ok(forcings)
    }

    /// Forces those of the variables that must not hold the thunks that they may have been given.
    pub(super) fn force_strict(&self, variables: &[Var]) -> Vec<Tree> {
        let force =
            |&variable: &Var| self.tree(Form::SetLocal(variable, self.tree(Form::Force(variable))));
        variables.iter().filter(|&&variable| !self.may_hold_thunk(variable)).map(force).collect()
    }

    /// Under `lazy`, a call of a function that makes a cons or that has a twin.
    pub(super) fn lazy_call(
        &mut self,
        name: Option<Sym>,
        function: Value,
        arguments: &[Tree],
    ) -> Result<Option<Tree>> {
        let builtin = self.m.builtin(function).map_or("", |builtin| builtin.name);
        let makes_conses =
            matches!((builtin, arguments.len()), ("CONS", 2) | ("LIST", _) | ("LIST*", 2..));
        if makes_conses
            && matches!(self.mode.strategy(), Strategy::Need | Strategy::Name)
            && self.at.written
        {
            let words = "{} takes its arguments by value, except under the strategy lazy";
            let reason = Reason::new(words, self.m.name_of(function), None);
            arguments.iter().try_for_each(|argument| self.note_strict(argument, reason))?;
        }
        // What the language's own macros do, they do at once.
        if self.mode.strategy() != Strategy::Lazy || !(self.at.written || self.is_standard) {
            return Ok(None);
        }
        if let Some(name) = name.filter(|_| self.only_fills_structure(function)) {
            self.events.push(Event::Primitive(name));
            let arguments = self.arguments(Callee::Builtin(function), arguments)?;
            return self.prelude_call(name, function, &arguments).map(Some);
        }
        let twin = match name {
            Some(name) if self.m.standard_purity(function) == Some(Purity::Lazy) => Some(name),
            _ => self.m.twin_name(function).filter(|_| cons_path(builtin).is_none()),
        };
        let callee = match twin {
            _ if makes_conses => Callee::Builtin(function),
            Some(twin) => Callee::Global(twin),
            None => return Ok(None),
        };
        self.events.extend(name.filter(|_| self.at.written).map(Event::Primitive));
        let arguments = self.arguments(callee, arguments)?;
        Ok(Some(match builtin {
            "CONS" if makes_conses => self.primitive(Primitive::Cons, &arguments),
            _ => self.call_of(callee, &arguments),
        }))
    }

    /// Whether a function is a constructor that looks at no argument, and so can be given thunks.
    fn only_fills_structure(&self, function: Value) -> bool {
        let lambda = function.as_closure().map(lambda_of).filter(|it| !it.unit.is_prelude());
        let is_variable = |tree: Tree| matches!(tree.form, Form::Local(_) | Form::Closure(_));
        let is_maker = |tree: Tree| match tree.form {
            Form::Call(Callee::Global(name), _) => &*self.m.symbols[name].name == "%MAKE-STRUCTURE",
            _ => false,
        };
        let only_stores = |tree: Tree| match tree.form {
            Form::Let(..) | Form::Block(..) | Form::Local(_) => true,
            Form::If(test, ..) => matches!(test.form, Form::Missing(_)),
            _ => is_maker(tree) || !tree.descendants().any(is_variable),
        };
        lambda.is_some_and(|it| {
            it.body.descendants().any(is_maker) && it.body.descendants().all(only_stores)
        })
    }

    /// Gives `None` if the form is to be evaluated at once.
    fn try_delay(&mut self, tree: Tree) -> Result<Option<Tree>> {
        if let Form::Local(variable) = tree.form {
            let held = self.may_hold_thunk(variable).then(|| self.tree(Form::Unforced(variable)));
            // A variable that is to hold a list that refers to itself has no value yet.
            if !self.recursive.contains(&variable) {
                return Ok(held);
            }
        } else if !self.mode.is_lazy() || is_trivial(tree) {
            return Ok(None);
        }
        let (variables, findings) = match self.prospect(tree)? {
            Ok(prospect) => prospect,
            Err(reason) => {
                self.note(tree, reason);
                return Ok(None);
            }
        };
        self.last_uses.leave_out_tail_calls(tree);
        self.events.push(Event::ThunkCreated);
        let body = self.sealed([Event::ThunkForced], |this| this.lower(tree))?;
        let kind = match self.mode.strategy() {
            Strategy::Name => BY_NAME,
            Strategy::Lazy => LAZY,
            _ if self.m.observer.expects_watcher => WATCHED,
            _ => BY_NEED,
        };
        let site = self.unit.alloc(Site {
            form: tree,
            unit: self.unit,
            function: self.lambda.map(|lambda| lambda.name),
            is_sum: self.is_sum(tree)?,
            kind,
            findings: Cell::new(findings),
        });
        let number = self.m.delays.number(site);
        let thunk = self.unit.tree(Form::Delay(body, self.unit.slice(&variables), number), tree.at);
        let is_at_hand = match tree.form {
            Form::Global(name) if kind == LAZY => {
                self.call_builtin("BOUNDP", &[self.constant(name.into())])
            }
            // A twin passes on the half of a cons as it is, with no thunk round it.
            Form::Call(callee, &[&Expr { form: Form::Local(list), .. }])
                if let Some(half) = self.half_taken_by(callee).filter(|_| self.is_standard) =>
            {
                let list = [self.slot(list)];
                let (is_cons, half) =
                    (self.primitive(Primitive::Consp, &list), self.primitive(half, &list));
                return Ok(Some(self.tree(Form::If(is_cons, half, thunk))));
            }
            _ if site.is_sum && kind != BY_NAME && !self.mode.is_observed() => {
                self.are_fixnums(&variables)
            }
            _ => return Ok(Some(thunk)),
        };
        Ok(Some(self.tree(Form::If(is_at_hand, body, thunk))))
    }

    fn half_taken_by(&self, callee: Callee) -> Option<Primitive> {
        let Callee::Global(name) = callee else { return None };
        Primitive::named(&self.m.symbols[name].name, 1)
            .filter(|it| matches!(it, Primitive::Car | Primitive::Cdr))
    }

    /// A sum of fixnums cannot fail and costs less than its thunk, so a plain run works it out at
    /// once. This keeps a loop with an accumulator in constant memory.
    fn is_sum(&mut self, tree: Tree) -> Result<bool> {
        for part in tree.descendants() {
            let is_arithmetic = match part.form {
                Form::Constant(value) => value.is_fixnum(),
                Form::Local(variable) => !self.is_boxed(variable),
                Form::Call(Callee::Global(name), operands) => {
                    let builtin = self.standard_function(name)?.and_then(|it| self.m.builtin(it));
                    let name = builtin.filter(|it| it.takes(operands.len())).map(|it| it.name);
                    matches!(name, Some("+" | "-" | "*" | "1+" | "1-"))
                }
                _ => false,
            };
            if !is_arithmetic {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn are_fixnums(&self, variables: &[Var]) -> Tree {
        variables.iter().fold(self.constant(Value::T), |rest, &variable| {
            let is_fixnum = self.primitive(Primitive::Fixnump, &[self.slot(variable)]);
            self.tree(Form::If(is_fixnum, rest, self.constant(Value::NIL)))
        })
    }

    /// A thunk copies its variables, so it may read one that is assigned later.
    fn prospect(&mut self, tree: Tree) -> Result<Prospect> {
        let is_lazy = self.mode.strategy() == Strategy::Lazy;
        let findings =
            if is_lazy { Findings::default() } else { self.m.findings(tree, self.unit)? };
        if let Some(reason) =
            findings.conduct.reason.filter(|_| findings.conduct.effects.contains(Effects::ACTS))
        {
            return Ok(Err(reason));
        }
        let (mut known, mut labels) = (FxHashSet::default(), FxHashSet::default());
        let (mut free, mut assigned) = (Vec::new(), Vec::new());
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
                    let operator =
                        if matches!(form.form, Form::Go(_)) { "GO" } else { "RETURN-FROM" };
                    let operator = self.m.symbols.intern(operator);
                    return Ok(Err(Reason::new("it leaves by {}", operator, form.at.span)));
                }
                Form::SetLocal(variable, _) => {
                    assigned.push((*variable, form.at.span));
                    used = std::slice::from_ref(variable)
                }
                Form::Local(variable) | Form::Missing(variable) | Form::Throw(variable, ..) => {
                    used = std::slice::from_ref(variable)
                }
                Form::Closure(definition) | Form::Call(Callee::Local(definition), _) => {
                    used = definition.lambda().captures.get()
                }
                _ => {}
            }
            free.extend(used.iter().filter(|&&variable| known.insert(variable)));
        }
        for (variable, place) in
            assigned.into_iter().filter(|(variable, _)| free.contains(variable))
        {
            if !is_lazy {
                let setq = self.m.symbols.intern("SETQ");
                return Ok(Err(Reason::new("it assigns an outer variable by {}", setq, place)));
            }
            self.shared.insert(variable);
        }
        Ok(Ok((free, findings)))
    }
}

/// Whether evaluating a form costs no more than delaying it.
fn is_trivial(tree: Tree) -> bool {
    matches!(tree.form, Form::Constant(_) | Form::Local(_) | Form::Closure(_) | Form::Function(_))
}
