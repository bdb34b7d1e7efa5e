//! What a form may do, counting every function that it can reach. This decides what may be
//! delayed and what may be remembered.

use bitflags::bitflags;
use rustc_hash::FxHashSet;

use super::{Machine, Purity, Unit, lambda_of};
use crate::expand::tree::{ById, Callee, Form, Lambda, Tree};
use crate::runtime::{Result, Sym, Value};

bitflags! {
    #[derive(Clone, Copy)]
    pub struct Effects: u8 {
        /// Looks at something that can change.
        const READS = 1;
        /// Changes data, or a variable that is not the function's own.
        const WRITES = 2;
        /// Does input or output, or throws.
        const ACTS = 4;
        /// Uses state that does not come from its arguments.
        const SHARED = 8;
        /// Has a constant that could be changed.
        const LITERAL = 16;
    }
}

impl Effects {
    /// Whether equal numbers, characters and symbols as arguments always give the same result.
    /// It may change data, as that can only be data it made itself.
    pub fn allow_memo(self) -> bool {
        !self.intersects(Effects::ACTS | Effects::SHARED)
            && !self.contains(Effects::WRITES | Effects::LITERAL)
    }
}

struct Survey<'m> {
    m: &'m mut Machine,
    effects: Effects,
    seen: FxHashSet<ById<Lambda>>,
    unread: Vec<(Tree, Unit)>,
}

impl Machine {
    pub(super) fn effects(&mut self, tree: Tree, unit: Unit) -> Result<Effects> {
        let mut survey = Survey {
            m: self,
            effects: Effects::empty(),
            seen: Default::default(),
            unread: vec![(tree, unit)],
        };
        while let Some((tree, unit)) = survey.unread.pop() {
            tree.descendants().try_for_each(|form| survey.form(form, unit))?;
        }
        Ok(survey.effects)
    }

    pub(super) fn function_effects(&mut self, lambda: &'static Lambda) -> Result<Effects> {
        if let Some(&effects) = self.code.effects.get(&ById(lambda)) {
            return Ok(effects);
        }
        let effects = self.effects(lambda.body, lambda.unit)?;
        self.code.effects.insert(ById(lambda), effects);
        Ok(effects)
    }
}

impl Survey<'_> {
    fn form(&mut self, tree: Tree, unit: Unit) -> Result<()> {
        let shared_read = Effects::SHARED | Effects::READS;
        let shared_write = Effects::SHARED | Effects::WRITES;
        match tree.form {
            Form::Constant(value) if !value.is_immutable() => self.effects |= Effects::LITERAL,
            Form::Global(_) => self.effects |= shared_read,
            Form::Local(variable) if variable.is_boxed() => self.effects |= shared_read,
            Form::SetLocal(variable, _) if variable.is_boxed() => self.effects |= shared_write,
            Form::SetGlobal(..) | Form::Bind(..) => self.effects |= shared_write,
            Form::Throw(..) => self.effects |= Effects::ACTS,
            // A function that is mentioned is taken to be called.
            Form::Closure(definition) | Form::Call(Callee::Local(definition), _) => {
                self.lambda(definition.lambda())
            }
            Form::Function(name) => self.global(name, None, unit)?,
            Form::Call(Callee::Global(name), arguments) => {
                self.global(name, Some(arguments), unit)?
            }
            Form::Call(Callee::Builtin(builtin), arguments) => {
                self.function(builtin, Some(arguments))
            }
            _ => {}
        }
        Ok(())
    }

    /// An undefined function can only fail, which is no effect, unless it is defined meanwhile.
    fn global(&mut self, name: Sym, arguments: Option<&[Tree]>, unit: Unit) -> Result<()> {
        match self.m.assume_function(name, unit.is_prelude())? {
            Some(function) => self.function(function, arguments),
            None => self.effects |= Effects::READS,
        }
        Ok(())
    }

    fn function(&mut self, function: Value, arguments: Option<&[Tree]>) {
        if let Some(purity) = self.m.standard_purity(function) {
            self.effects |= standard_effects(purity, arguments);
            // Its destination may be a string with a fill pointer.
            let is_format =
                self.m.builtin(function).is_some_and(|builtin| builtin.name == "FORMAT");
            let destination = arguments.and_then(<[Tree]>::first).map(|tree| tree.form);
            if is_format && !matches!(destination, Some(Form::Constant(Value::NIL | Value::T))) {
                self.effects |= Effects::WRITES;
            }
        } else if let Some(closure) = function.as_closure() {
            if !closure.fields()[1..].iter().all(|captured| captured.get().is_immutable()) {
                self.effects |= Effects::SHARED;
            }
            self.lambda(lambda_of(closure));
        }
    }

    fn lambda(&mut self, lambda: &'static Lambda) {
        if let Some(&effects) = self.m.code.effects.get(&ById(lambda)) {
            self.effects |= effects;
        } else if self.seen.insert(ById(lambda)) {
            self.unread.push((lambda.body, lambda.unit));
        }
    }
}

/// A function given as an argument is surveyed where it is written, so it must be written here.
fn standard_effects(purity: Purity, arguments: Option<&[Tree]>) -> Effects {
    let is_visible = |tree: &Tree| {
        matches!(tree.form, Form::Function(_) | Form::Closure(_) | Form::Constant(Value::NIL))
    };
    let takes_function = |tree: Tree| matches!(tree.form, Form::Constant(value) if matches!(value.as_symbol(), Some(Sym::K_KEY | Sym::K_TEST | Sym::K_TEST_NOT)));
    let hides_function = arguments
        .unwrap_or_default()
        .windows(2)
        .any(|pair| takes_function(pair[0]) && !is_visible(&pair[1]));
    match purity {
        Purity::Pure => Effects::empty(),
        _ if hides_function => Effects::all(),
        Purity::Reads => Effects::READS,
        Purity::Calls if arguments.and_then(<[Tree]>::first).is_some_and(is_visible) => {
            Effects::READS
        }
        Purity::Writes => Effects::READS | Effects::WRITES,
        Purity::Outside => Effects::READS | Effects::ACTS | Effects::SHARED,
        Purity::Calls | Purity::Effects => Effects::all(),
    }
}
