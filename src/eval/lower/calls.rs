//! Lowering calls: who is called, and so whether the arguments are delayed and the call counted.

use std::cell::Cell;

use super::{Lowerer, counting};
use crate::eval::dispatch::is_programs_generic;
use crate::eval::lambda_of;
use crate::eval::observe::Event;
use crate::expand::tree::{ById, Callee, Form, Lambda, Tree};
use crate::runtime::symbol::Operator;
use crate::runtime::{Result, Sym, Value};

impl Lowerer<'_> {
    pub(super) fn call(&mut self, callee: Callee, arguments: &[Tree]) -> Result<Tree> {
        match callee {
            Callee::Global(name) => match self.standard_function(name)? {
                Some(function) => self.standard_call(Some(name), function, arguments),
                None => {
                    let arguments = self.arguments(callee, arguments)?;
                    self.watched_name(name, self.call_of(callee, &arguments))
                }
            },
            Callee::Local(definition)
                if definition.lambda().shape.exact as usize == arguments.len() =>
            {
                let lambda: &'static Lambda = definition.lambda();
                let mut arguments = self.arguments(callee, arguments)?;
                arguments.extend(lambda.captures.get().iter().map(|&variable| self.slot(variable)));
                Ok(self.call_of(callee, &arguments))
            }
            Callee::Local(definition) => {
                let arguments = self.funcall_arguments(
                    &[&[self.tree(Form::Closure(definition))], arguments].concat(),
                )?;
                self.call_of_value(Callee::Funcall, &arguments)
            }
            Callee::Builtin(builtin) => self.standard_call(None, builtin, arguments),
            Callee::Funcall | Callee::Apply => unreachable!("only lowering makes these"),
        }
    }

    pub(super) fn call_of(&self, callee: Callee, arguments: &[Tree]) -> Tree {
        self.tree(Form::Call(callee, self.unit.slice(arguments)))
    }

    /// The function is evaluated first, but passed last.
    fn call_of_value(&mut self, callee: Callee, arguments: &[Tree]) -> Result<Tree> {
        self.with_temporaries(&arguments[..1], |this, function| {
            Ok(this.call_of(callee, &[&arguments[1..], function].concat()))
        })
    }

    /// A call of a standard function that is written in Lisp. Where its keywords are constants, the
    /// arguments are put in their slots here, once and for all.
    pub(super) fn prelude_call(
        &mut self,
        name: Sym,
        function: Value,
        arguments: &[Tree],
    ) -> Result<Tree> {
        let lambda =
            function.as_closure().map(lambda_of).filter(|lambda| lambda.captures.get().is_empty());
        let keywords: Vec<_> = arguments.iter().map(|tree| tree.constant_symbol()).collect();
        let call = match lambda.and_then(|lambda| Some((lambda, lambda.shape.plan(&keywords)?))) {
            Some((lambda, plan)) => {
                let callee = Callee::Local(ById(self.unit.alloc(Cell::new(Some(lambda)))));
                let fit = |this: &mut Self, arguments: &[Tree]| {
                    let slot = |position: &Option<usize>| {
                        position
                            .map_or(this.constant(Value::UNBOUND), |position| arguments[position])
                    };
                    Ok(this.call_of(callee, &plan.iter().map(slot).collect::<Vec<_>>()))
                };
                if plan.iter().flatten().is_sorted() {
                    fit(self, arguments)?
                } else {
                    self.with_temporaries(arguments, fit)?
                }
            }
            None => self.call_of(Callee::Global(name), arguments),
        };
        Ok(if self.unit.is_prelude() { call } else { self.tree(Form::Await(call)) })
    }

    /// The function of a name, if it is part of the language.
    pub(super) fn standard_function(&mut self, name: Sym) -> Result<Option<Value>> {
        let in_prelude = self.unit.is_prelude();
        // Where the prelude delays nothing, it need not load a function before calling it.
        let operator = if in_prelude && !self.mode.is_lazy() {
            self.m.symbols[name].original.get().operator
        } else {
            self.m.operator(name, in_prelude)?
        };
        match operator {
            Operator::Function(function)
                if self.m.is_standard(function) && !is_programs_generic(function) =>
            {
                // What is made of it may point into its code, which can be the program's.
                if function.as_closure().is_some_and(|it| !lambda_of(it).unit.is_prelude()) {
                    self.unit.keep(function);
                }
                self.m.assume_function(name, in_prelude)
            }
            _ => Ok(None),
        }
    }

    fn funcall_arguments(&mut self, arguments: &[Tree]) -> Result<Vec<Tree>> {
        let is_open = &mut true;
        let mut lowered = vec![self.following(is_open, |this| this.lower(arguments[0]))?];
        for argument in &arguments[1..] {
            lowered.push(self.following(is_open, |this| this.delayed(argument))?);
        }
        Ok(lowered)
    }

    fn standard_call(
        &mut self,
        name: Option<Sym>,
        function: Value,
        arguments: &[Tree],
    ) -> Result<Tree> {
        if self.mode.is_lazy()
            && let Some(call) = self.lazy_call(name, function, arguments)?
        {
            return Ok(call);
        }
        let builtin = self.m.builtin(function).map(|builtin| builtin.name);
        let event =
            name.filter(|_| self.at.written && self.mode.is_observed()).map(Event::Primitive);
        if let (Some("FUNCALL"), [first, rest @ ..], None) = (builtin, arguments, event) {
            match first.form {
                Form::Function(name) => return self.call(Callee::Global(name), rest),
                Form::Closure(definition) => return self.call(Callee::Local(definition), rest),
                _ => {}
            }
        }
        let arguments = if builtin == Some("FUNCALL") && !arguments.is_empty() {
            self.funcall_arguments(arguments)?
        } else {
            self.lower_all(arguments)?
        };
        let plain_call = |this: &mut Self, arguments: &[Tree]| match (builtin, name) {
            (None, Some(name)) => this.prelude_call(name, function, arguments),
            _ => Ok(this.call_of(Callee::Builtin(function), arguments)),
        };
        let make_call = |this: &mut Self, arguments: &[Tree]| match (builtin, arguments.len()) {
            (Some("FUNCALL"), 1..) => this.call_of_value(Callee::Funcall, arguments),
            (Some("APPLY"), 2..) => {
                let (&list, others) = arguments.split_last().expect("there are two");
                let list = this.with_conses_forced(list, None);
                this.call_of_value(Callee::Apply, &[others, &[list]].concat())
            }
            _ if let Some(call) = this.watched_call(name, function, arguments)? => Ok(call),
            _ if let Some(inlined) = this.inline(function, arguments)? => Ok(inlined),
            _ if let Some(writer) = this.writer_of(function) => {
                this.with_temporaries(arguments, |this, arguments| {
                    match this.open_code(writer, arguments)? {
                        Some(tree) => this.lower(tree),
                        None => plain_call(this, arguments),
                    }
                })
            }
            _ => plain_call(this, arguments),
        };
        // The call is counted once its arguments have been evaluated.
        if event.is_none() || arguments.iter().all(|argument| counting::is_simple(argument)) {
            self.events.extend(event);
            make_call(self, &arguments)
        } else {
            self.with_temporaries(&arguments, |this, arguments| {
                this.sealed(event, |this| make_call(this, arguments))
            })
        }
    }
}
