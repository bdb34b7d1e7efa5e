//! The part of the language that is written in Lisp. A definition is read and evaluated when its
//! name is first used.

use super::Machine;
use crate::expand::{Author, evaluate};
use crate::library::index::{self, Entry, SB_EXT_PREFIX};
use crate::library::{files, prelude_index};
use crate::reader::Reader;
use crate::runtime::symbol::{Operator, Variable};
use crate::runtime::{Pkg, Result, Sym};

#[derive(Default)]
pub struct Prelude {
    pub is_loading: bool,
}

/// The text from a definition's start on.
fn text(entry: &Entry) -> &'static str {
    &files()[entry.file].1[entry.start..]
}

impl Machine {
    pub(super) fn export_extensions(&mut self) {
        let extensions = prelude_index().iter().filter(|entry| entry.is_extension);
        for (_, name) in extensions.filter_map(|entry| index::head(text(entry))) {
            let (name, package) = match name.split_once(SB_EXT_PREFIX) {
                Some((_, name)) => (name.trim_end_matches(')'), Pkg::SB_EXT),
                None => (name, Pkg::TARAI),
            };
            self.symbols.export(&name.to_ascii_uppercase(), package);
        }
    }

    pub fn is_loading_prelude(&self) -> bool {
        self.prelude.is_loading
    }

    /// The forms for a name that are still to be evaluated.
    fn waiting(&self, name: Sym) -> &'static [Entry] {
        let symbol = &self.symbols[name];
        if !symbol.awaits_prelude.get() {
            return &[];
        }
        let (hash, all) = (index::hash(&symbol.name), prelude_index());
        let rest = &all[all.partition_point(|entry| entry.hash < hash)..];
        let count = rest.iter().take_while(|entry| entry.hash == hash).count();
        symbol.awaits_prelude.set(count > 0 || symbol.accessor.is_some());
        &rest[..count]
    }

    /// Whether the prelude has a definition of this name that is not loaded yet.
    pub fn is_in_prelude(&self, name: Sym) -> bool {
        !self.waiting(name).is_empty()
    }

    /// The kind of variable that such a definition makes.
    pub(super) fn prelude_variable(&self, name: Sym) -> Option<Variable> {
        self.waiting(name).iter().find_map(|entry| match index::head(text(entry))?.0 {
            "defvar" | "defparameter" => Some(Variable::Special),
            "defconstant" => Some(Variable::Constant),
            _ => None,
        })
    }

    /// Evaluates the prelude's forms for a name, if that is still to be done.
    pub fn autoload(&mut self, name: Sym) -> Result<()> {
        let forms = self.waiting(name);
        if !self.symbols[name].awaits_prelude.get() {
            return Ok(());
        }
        // What a `defvar` expands with may use that very variable.
        if let Some(kind) = self.prelude_variable(name) {
            self.symbols[name].redefine(true, |meaning| meaning.variable = kind);
        }
        self.symbols[name].awaits_prelude.set(false);
        let was_loading = std::mem::replace(&mut self.prelude.is_loading, true);
        let suspended = self.stop_counting();
        let result = self.rebinding([Sym::PACKAGE], |m| {
            m.symbols.enter(Pkg::TARAI);
            if let (Some(accessor), []) = (m.symbols[name].accessor, forms) {
                m.call_named("%DERIVE-SETF-FUNCTION", &[accessor.into()])?;
            }
            forms.iter().try_for_each(|entry| {
                match Reader::new(text(entry), None).standard().next_form(m)? {
                    Some((form, _)) => evaluate(m, form, Author::Prelude).map(drop),
                    None => Ok(()),
                }
            })
        });
        self.resume_counting(suspended);
        self.prelude.is_loading = was_loading;
        self.symbols[name].awaits_prelude.set(result.is_err());
        result
    }

    /// Like `operator`, but leaves a function unloaded, as expanding a call does not need it.
    pub fn syntax(&mut self, name: Sym, to_prelude: bool) -> Result<Operator> {
        let is_function =
            |entry| matches!(index::head(text(entry)), Some(("defun" | "defprotocol", _)));
        if self.waiting(name).iter().any(is_function) {
            return Ok(self.symbols[name].meaning_to(to_prelude).operator);
        }
        self.operator(name, to_prelude)
    }

    /// What a name means as a variable. One of the prelude's gets its value now.
    pub fn variable_kind(&mut self, name: Sym, to_prelude: bool) -> Result<Variable> {
        if self.prelude_variable(name).is_some() {
            self.autoload(name)?;
        }
        Ok(self.symbols[name].meaning_to(to_prelude).variable)
    }
}
