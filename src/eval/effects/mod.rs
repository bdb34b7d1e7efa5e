//! What a form may do, as far as its text and the functions that it names can tell. `delay` adds
//! what only the values at hand can tell.

mod fresh;

use std::rc::Rc;

use bitflags::bitflags;
use rustc_hash::{FxHashMap, FxHashSet};

use super::explain::Reason;
use super::watch::{Target, is_language_variable};
use super::{Machine, Purity, Unit, lambda_of};
use crate::expand::tree::{ById, Callee, Form, Lambda, Tree};
use crate::runtime::symbol::Variable;
use crate::runtime::{Pkg, Result, Span, Sym, Value};
use fresh::Fresh;

bitflags! {
    #[derive(Clone, Copy, Default)]
    pub struct Effects: u8 {
        /// Looks at something that can change.
        const READS = 1;
        /// Calls a function that it gets as a value.
        const CALLS = 2;
        /// Changes data that it may not have made itself.
        const WRITES = 4;
        /// Does anything else that can be noticed.
        const ACTS = 8;
    }
}

impl Effects {
    pub fn is_only_reading(self) -> bool {
        (self - Effects::READS).is_empty()
    }
}

/// Effects, and the worst of them in words.
#[derive(Clone, Copy, Default)]
pub struct Conduct {
    pub effects: Effects,
    pub reason: Option<Reason>,
}

impl Conduct {
    pub fn add(&mut self, other: Conduct) {
        let harm = |effects: Effects| {
            (effects.contains(Effects::ACTS), effects.intersects(Effects::ACTS | Effects::WRITES))
        };
        if harm(other.effects) > harm(self.effects) {
            self.reason = other.reason;
        }
        self.effects |= other.effects;
    }
}

#[derive(Default)]
pub struct Facts {
    /// Through all the functions that it names.
    pub conduct: Conduct,
    /// The constants and global names in its own text.
    pub mentions: Vec<Value>,
}

#[derive(Default)]
struct Consulting(FxHashMap<ById<Lambda>, bool>);

struct Survey<'m> {
    m: &'m mut Machine,
    facts: Facts,
    seen: FxHashSet<ById<Lambda>>,
    /// The text's own local functions, and the global ones that it leads to.
    local: Vec<&'static Lambda>,
    global: Vec<&'static Lambda>,
    is_own_text: bool,
    place: Option<Span>,
}

impl Machine {
    pub(super) fn facts(&mut self, tree: Tree, unit: Unit) -> Result<Facts> {
        let Survey { mut facts, global, .. } = Survey::of_own_text(self, tree, unit)?;
        for lambda in global {
            facts.conduct.add(self.function_facts(lambda)?.conduct);
        }
        Ok(facts)
    }

    /// Whether a call of one of the program's functions is sure to leave all as it was.
    pub fn only_reads(&mut self, function: Value) -> Result<bool> {
        let Some(lambda) = function.as_closure().map(lambda_of) else { return Ok(false) };
        Ok(self.function_facts(lambda)?.conduct.effects.is_only_reading())
    }

    pub(super) fn function_facts(&mut self, lambda: &'static Lambda) -> Result<Rc<Facts>> {
        if let Some(facts) = self.code.effects.get(&ById(lambda)) {
            return Ok(facts.clone());
        }
        let mut survey = Survey::of_own_text(self, lambda.body, lambda.unit)?;
        survey.is_own_text = false;
        while let Some(next) = survey.local.pop().or_else(|| survey.global.pop()) {
            match survey.m.code.effects.get(&ById(next)) {
                Some(known) => survey.facts.conduct.add(known.conduct),
                None => survey.body(next.body, next.unit)?,
            }
        }
        let facts = Rc::new(survey.facts);
        self.code.effects.insert(ById(lambda), facts.clone());
        Ok(facts)
    }

    /// What a standard function may do, called with these arguments or, without them, with any.
    pub(super) fn standard_conduct(
        &mut self,
        function: Value,
        arguments: Option<&[Tree]>,
        place: Option<Span>,
    ) -> Result<Conduct> {
        let name = self.name_of(function);
        let calls = if self.may_call_unknown(function, arguments) {
            Effects::CALLS
        } else {
            Effects::empty()
        };
        let effects = match self.standard_purity(function) {
            Some(Purity::Reads | Purity::Calls | Purity::Writes)
                if !self.is_given_standard_type(name, arguments)
                    && self.consults_tables(function)? =>
            {
                Effects::READS | Effects::ACTS
            }
            // One may call a method of the program's. The other would notice a variable's first
            // value, for which no thunk is forced.
            _ if matches!(&*self.symbols[name].name, "SLOT-VALUE" | "BOUNDP") => {
                Effects::READS | Effects::ACTS
            }
            Some(Purity::Pure) => Effects::empty(),
            Some(Purity::Reads | Purity::Calls | Purity::Looks) => Effects::READS | calls,
            Some(Purity::Writes) => Effects::READS | Effects::WRITES | calls,
            Some(Purity::Outside) => Effects::READS | Effects::ACTS,
            _ => Effects::all(),
        };
        Ok(Conduct { effects, reason: Some(Reason::new("it calls {}", name, place)) })
    }

    /// Whether a function of the prelude uses the prelude's variables, as for the definitions of
    /// types. Those can change, and can lead to any function.
    fn consults_tables(&mut self, function: Value) -> Result<bool> {
        let Some(first) = function.as_closure().map(lambda_of) else { return Ok(false) };
        if let Some(&known) = self.state::<Consulting>().0.get(&ById(first)) {
            return Ok(known);
        }
        let (mut pending, mut seen, mut consults) = (vec![first], FxHashSet::default(), false);
        while let Some(lambda) = pending.pop().filter(|_| !consults) {
            if lambda.standard == Some(Purity::Pure) || !seen.insert(ById(lambda)) {
                continue;
            }
            for tree in lambda.body.descendants() {
                match tree.form {
                    Form::Global(name) => {
                        consults |= self.variable_kind(name, true)? != Variable::Constant
                    }
                    Form::Closure(local) | Form::Call(Callee::Local(local), _) => {
                        pending.push(local.lambda())
                    }
                    Form::Function(name) | Form::Call(Callee::Global(name), _) => {
                        let callee = self.assume_function(name, lambda.unit.is_prelude())?;
                        pending.extend(callee.and_then(Value::as_closure).map(lambda_of));
                    }
                    _ => {}
                }
            }
        }
        Ok(*self.state::<Consulting>().0.entry(ById(first)).or_insert(consults))
    }

    /// A standard type means the same for ever. To `coerce`, FUNCTION means `eval`.
    fn is_given_standard_type(&self, name: Sym, arguments: Option<&[Tree]>) -> bool {
        let Some([_, kind]) = arguments else { return false };
        let is_standard =
            |kind: Sym| kind != Sym::FUNCTION && self.symbols[kind].home() == Some(Pkg::LISP);
        matches!(&*self.symbols[name].name, "TYPEP" | "COERCE")
            && kind.constant_symbol().is_some_and(is_standard)
    }

    /// A function that is written among the arguments is surveyed there, and so is known.
    fn may_call_unknown(&self, function: Value, arguments: Option<&[Tree]>) -> bool {
        let is_known = |tree: &Tree| matches!(tree.form, Form::Function(_) | Form::Closure(_));
        let Some(builtin) = self.builtin(function) else {
            // What `defstruct` defines calls nothing.
            return function.as_closure().is_some_and(|it| lambda_of(it).unit.is_prelude());
        };
        let calls_first = match builtin.purity {
            Purity::Calls => true,
            Purity::Writes => return !matches!(Target::of(builtin), Target::Object(_)),
            _ => false,
        };
        let may_take_keys = builtin.required > 0 && builtin.most == usize::MAX;
        let Some(arguments) = arguments else { return calls_first || may_take_keys };
        let (pairs, _) = arguments.get(builtin.required..).unwrap_or_default().as_chunks();
        let may_give_function = |[keyword, value]: &[Tree; 2]| match keyword.form {
            Form::Constant(keyword) => {
                matches!(keyword.as_symbol(), Some(Sym::K_KEY | Sym::K_TEST | Sym::K_TEST_NOT))
                    && !is_known(value)
            }
            _ => true,
        };
        (calls_first && (builtin.required > 2 || !arguments.first().is_some_and(is_known)))
            || (may_take_keys && pairs.iter().any(may_give_function))
    }

    pub(super) fn name_of(&mut self, function: Value) -> Sym {
        match self.builtin(function) {
            Some(builtin) => self.symbols.intern(builtin.name),
            None => function.as_closure().map_or(Sym::NIL, |closure| lambda_of(closure).name),
        }
    }
}

impl<'m> Survey<'m> {
    fn of_own_text(m: &'m mut Machine, tree: Tree, unit: Unit) -> Result<Survey<'m>> {
        let (facts, seen, local, global) = Default::default();
        let mut survey = Survey { m, facts, seen, local, global, is_own_text: true, place: None };
        survey.body(tree, unit)?;
        while let Some(lambda) = survey.local.pop() {
            survey.body(lambda.body, lambda.unit)?;
        }
        Ok(survey)
    }

    fn body(&mut self, body: Tree, unit: Unit) -> Result<()> {
        let fresh = Fresh::within(self.m, body, unit);
        body.descendants().try_for_each(|tree| self.form(tree, unit, &fresh))
    }

    fn form(&mut self, tree: Tree, unit: Unit, fresh: &Fresh) -> Result<()> {
        self.place = tree.at.span;
        match tree.form {
            Form::Constant(value) => self.mention(value),
            Form::Global(name) if is_language_variable(self.m, name) => {
                self.does(Effects::ACTS, "it reads {}", name)
            }
            Form::Global(name) => {
                self.mention(name.into());
                self.facts.conduct.effects |= Effects::READS;
            }
            Form::Local(variable) if variable.is_boxed() => {
                self.facts.conduct.effects |= Effects::READS
            }
            Form::Receive(pattern, ..) if pattern.of_list => {
                self.facts.conduct.effects |= Effects::READS
            }
            Form::SetLocal(variable, _) if variable.is_boxed() => {
                self.does(Effects::WRITES, "it assigns a shared variable by {}", self.setq())
            }
            Form::SetGlobal(name, _) => self.does(Effects::ACTS, "it assigns {}", name),
            Form::Bind(&[(Sym::HANDLERS, _), ..], _) => {
                self.facts.conduct.add(acts(Reason::plain("it handles conditions")))
            }
            Form::Bind(&[(name, _), ..], _) => self.does(Effects::ACTS, "it binds {}", name),
            Form::Throw(_, _, exit) => {
                let operator =
                    self.m.symbols.intern(if exit.is_some() { "RETURN-FROM" } else { "THROW" });
                self.does(Effects::ACTS, "it leaves by {}", operator)
            }
            // A function that is mentioned is taken to be called.
            Form::Closure(definition) | Form::Call(Callee::Local(definition), _) => {
                let lambda = definition.lambda();
                self.local.extend(self.seen.insert(ById(lambda)).then_some(lambda));
            }
            Form::Function(name) => self.global(name, None, unit, fresh)?,
            Form::Call(Callee::Global(name), arguments) => {
                self.global(name, Some(arguments), unit, fresh)?
            }
            Form::Call(Callee::Builtin(builtin), arguments) => {
                self.standard(builtin, Some(arguments), fresh)?
            }
            _ => {}
        }
        Ok(())
    }

    fn setq(&self) -> Sym {
        self.m.symbols.find("SETQ").unwrap_or(Sym::NIL)
    }

    fn mention(&mut self, value: Value) {
        if self.is_own_text && !value.is_number() && value.is_true() {
            self.facts.mentions.push(value);
        }
    }

    fn does(&mut self, effects: Effects, words: &'static str, culprit: Sym) {
        let reason = Some(Reason::new(words, culprit, self.place));
        self.facts.conduct.add(Conduct { effects, reason });
    }

    /// An undefined function can only fail, which is no effect.
    fn global(
        &mut self,
        name: Sym,
        arguments: Option<&[Tree]>,
        unit: Unit,
        fresh: &Fresh,
    ) -> Result<()> {
        let function = self.m.assume_function(name, unit.is_prelude())?;
        if let Some(function) = function.filter(|&function| self.m.is_standard(function)) {
            self.standard(function, arguments, fresh)?;
        } else {
            self.mention(name.into());
        }
        if let Some(closure) = function.and_then(Value::as_closure) {
            let lambda = lambda_of(closure);
            // What it has captured may be data or functions.
            if closure.fields().len() > 1 {
                self.mention(name.into());
                self.facts.conduct.effects |= Effects::READS | Effects::CALLS;
            }
            let is_new = lambda.standard.is_none() && self.seen.insert(ById(lambda));
            self.global.extend(is_new.then_some(lambda));
        }
        Ok(())
    }

    fn standard(
        &mut self,
        function: Value,
        arguments: Option<&[Tree]>,
        fresh: &Fresh,
    ) -> Result<()> {
        let mut conduct = self.m.standard_conduct(function, arguments, self.place)?;
        if arguments.is_some_and(|arguments| fresh.is_all_written(self.m, function, arguments)) {
            conduct.effects -= Effects::WRITES;
        }
        self.facts.conduct.add(conduct);
        Ok(())
    }
}

fn acts(reason: Reason) -> Conduct {
    Conduct { effects: Effects::ACTS, reason: Some(reason) }
}
