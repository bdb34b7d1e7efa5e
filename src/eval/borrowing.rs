//! Programs that were written for one namespace use names without their prefixes. So a name that
//! is not defined is taken from the one other package that defines it, with a warning, or else from
//! the language's extensions.

use rustc_hash::FxHashSet;

use super::Machine;
use super::escape::{Origin, Outcome};
use super::frame::Frame;
use crate::printer::symbol_in;
use crate::runtime::symbol::{Operator, Variable};
use crate::runtime::{Pkg, Result, Sym, Value};
use crate::streams::Console;

#[derive(Default)]
struct Warned(FxHashSet<Sym>);

impl Machine {
    fn lender(&self, name: Sym, is_defined: impl Fn(Sym) -> bool) -> Option<Sym> {
        let symbol = &self.symbols[self.symbols[name].accessor.unwrap_or(name)];
        symbol.home().filter(|home| !home.is_system())?;
        let mut lenders = self.symbols.namesakes(name).filter(|&other| is_defined(other));
        match (lenders.next(), lenders.next()) {
            (None, _) => self.extension_named(name).filter(|&other| is_defined(other)),
            (lender, None) => lender,
            _ => None,
        }
    }

    /// The symbol of TARAI or SB-EXT that a program in one namespace would have meant.
    fn extension_named(&self, name: Sym) -> Option<Sym> {
        let text = &self.symbols[name].name;
        let exported = |package| self.symbols.external(text, package);
        let internal = || self.symbols.find(text).filter(|_| text.starts_with('%'));
        exported(Pkg::TARAI).or_else(|| exported(Pkg::SB_EXT)).or_else(internal)
    }

    pub(super) fn function_lender(&mut self, name: Sym) -> Option<Sym> {
        // A helper of the prelude has no symbol until something names it.
        if let text = self.symbols[name].name.clone()
            && text.starts_with('%')
        {
            self.symbols.intern(&text);
        }
        self.lender(name, |other| {
            matches!(self.symbols[other].meaning.get().operator, Operator::Function(_))
                || self.is_in_prelude(other)
        })
    }

    /// The macro that an undefined operator stands for. Unless the form is `about_to_run`, the
    /// program may yet define a function of that name, so only the extensions are looked at.
    pub fn borrow_macro(&mut self, name: Sym, about_to_run: bool) -> Result<Option<Value>> {
        let is_macro =
            |other| matches!(self.symbols[other].meaning.get().operator, Operator::Macro(_));
        let lender = self.lender(name, |other| match self.symbols[other].home() {
            Some(home) if home.is_system() => !self.symbols[other].name.starts_with('%'),
            _ => about_to_run && is_macro(other),
        });
        match lender {
            Some(lender) if let Operator::Macro(function) = self.syntax(lender, false)? => {
                self.note_borrowing(name, lender)?;
                Ok(Some(function))
            }
            _ => Ok(None),
        }
    }

    /// The declared variable that an undeclared and unbound one stands for.
    pub fn variable_lender(&self, name: Sym) -> Option<Sym> {
        let is_declared = |name| self.symbols[name].meaning.get().variable != Variable::Lexical;
        let is_free = !is_declared(name) && self.symbols[name].value.get() == Value::UNBOUND;
        is_free.then(|| self.lender(name, is_declared))?
    }

    /// What a node does on finding its variable unbound.
    #[cold]
    #[inline(never)]
    pub(super) fn borrow_value(&mut self, name: Sym, origin: &Origin, frame: Frame) -> Outcome {
        let has_value = |other| {
            self.symbols[other].value.get() != Value::UNBOUND
                && self.symbols[other].meaning.get().variable != Variable::Macro
        };
        let is_undeclared = self.symbols[name].meaning.get().variable == Variable::Lexical;
        let value = match self.lender(name, has_value).filter(|_| is_undeclared) {
            Some(lender) => {
                self.note_borrowing(name, lender).map(|()| self.symbols[lender].value.get())
            }
            None => Err(self.unbound(name)),
        };
        value.or_else(|error| self.fail(error, origin, frame))
    }

    pub fn note_borrowing(&mut self, name: Sym, lender: Sym) -> Result<()> {
        let is_extension = self.symbols[lender].home().is_some_and(Pkg::is_system);
        if is_extension || !self.state::<Warned>().0.insert(name) {
            return Ok(());
        }
        let [name, lender] = [name, lender].map(|name| symbol_in(self, name, Pkg::KEYWORD));
        Console::Errors.write(&format!("warning: {name} is not defined, so {lender} is used\n"))
    }
}
