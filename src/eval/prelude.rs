//! The part of the language that is written in Lisp. Start-up only notes which names it defines;
//! a definition is read and evaluated when its name is first used.
//!
//! For that, a form in `lisp/prelude/` starts a line, as `(defsomething name`.

use rustc_hash::FxHashMap;

use super::Machine;
use crate::expand::{Author, evaluate};
use crate::reader::Reader;
use crate::runtime::symbol::{Operator, Variable};
use crate::runtime::{Result, Sym};

#[derive(Default)]
pub struct Prelude {
    /// For each name, the texts that start with the forms that are still to be evaluated.
    waiting: FxHashMap<Sym, Vec<&'static str>>,
    pub is_loading: bool,
}

impl Prelude {
    pub fn defines(&self, name: Sym) -> bool {
        self.waiting.contains_key(&name)
    }
}

/// The definitions in one file: each operator, name, and the text from there on.
pub fn definitions(
    text: &'static str,
) -> impl Iterator<Item = (&'static str, &'static str, &'static str)> {
    memchr::memmem::find_iter(text.as_bytes(), "\n(def").filter_map(|newline| {
        let form = &text[newline + 1..];
        let (operator, rest) = form[1..].split_once(' ')?;
        let is_list = rest.starts_with('(');
        let ends_name = |byte| byte == b')' || (!is_list && matches!(byte, b' ' | b'\n'));
        let end = rest.bytes().position(ends_name)? + usize::from(is_list);
        Some((operator, &rest[..end], form))
    })
}

impl Machine {
    pub(super) fn index_prelude(&mut self) {
        for (operator, name, form) in
            crate::library::under("prelude").flat_map(|(_, text)| definitions(text))
        {
            let name = self.symbols.intern(&name.to_ascii_uppercase());
            self.prelude.waiting.entry(name).or_default().push(form);
            let kind = match operator {
                "defvar" | "defparameter" => Variable::Special,
                "defconstant" => Variable::Constant,
                _ => continue,
            };
            self.symbols[name].redefine(true, |meaning| meaning.variable = kind);
        }
    }

    pub fn is_loading_prelude(&self) -> bool {
        self.prelude.is_loading
    }

    /// The names that the prelude defines, loaded or not.
    pub fn is_in_prelude(&self, name: Sym) -> bool {
        self.prelude.defines(name)
    }

    /// Evaluates the prelude's forms for a name, if that is still to be done.
    pub fn autoload(&mut self, name: Sym) -> Result<()> {
        let Some(forms) = self.prelude.waiting.remove(&name) else { return Ok(()) };
        let was_loading = std::mem::replace(&mut self.prelude.is_loading, true);
        let suspended = self.stop_counting();
        let result = forms.iter().try_for_each(|text| {
            match Reader::new(text, None).standard().next_form(self)? {
                Some((form, _)) => evaluate(self, form, Author::Prelude).map(drop),
                None => Ok(()),
            }
        });
        self.resume_counting(suspended);
        self.prelude.is_loading = was_loading;
        if result.is_err() {
            self.prelude.waiting.insert(name, forms);
        }
        result
    }

    /// Like `operator`, but leaves a function unloaded, as expanding a call does not need it.
    pub fn syntax(&mut self, name: Sym, to_prelude: bool) -> Result<Operator> {
        match self.prelude.waiting.get(&name) {
            Some(forms) if !forms.iter().any(|form| form.starts_with("(defun ")) => {
                self.operator(name, to_prelude)
            }
            _ => Ok(self.symbols[name].meaning_to(to_prelude).operator),
        }
    }

    /// What a name means as a variable. One of the prelude's gets its value now.
    pub fn variable_kind(&mut self, name: Sym, to_prelude: bool) -> Result<Variable> {
        if self.symbols[name].original.get().variable != Variable::Lexical {
            self.autoload(name)?;
        }
        Ok(self.symbols[name].meaning_to(to_prelude).variable)
    }
}
