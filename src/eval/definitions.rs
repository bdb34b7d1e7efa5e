//! Global definitions, and the code that depends on them.
//!
//! A call is linked straight to its function's nodes, and lowering relies on what a name means
//! at the time. A redefinition undoes both, so it takes effect at once.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::effects::Facts;
use super::frame::Slot;
use super::node::Node;
use super::nodes::link::Links;
use super::{Machine, Purity, lambda_of};
use crate::expand::tree::{ById, Lambda};
use crate::runtime::symbol::{Operator, Variable};
use crate::runtime::{Error, Kind, Result, Sym, Value};

#[derive(Default)]
pub struct Code {
    /// The linked calls of the units that are kept.
    pub links: Links,
    pub linked_names: FxHashSet<Sym>,
    /// The program's functions that have nodes.
    pub built: Vec<&'static Lambda>,
    /// The names whose definitions lowering has relied on.
    assumed_names: FxHashSet<Sym>,
    pub effects: FxHashMap<ById<Lambda>, Rc<Facts>>,
    /// The nodes of functions that only force a slot, each with the slot and the node that follows.
    pub forcing_entries: FxHashMap<Node, (Slot, Node)>,
}

impl Machine {
    pub fn define(&mut self, name: Sym, operator: Operator) -> Result<()> {
        let symbol = &self.symbols[name];
        if self.prelude.is_loading {
            let original = symbol.original.get().operator;
            symbol.redefine(true, |meaning| {
                if meaning.operator == original {
                    meaning.operator = operator;
                }
            });
            return Ok(());
        }
        if name == Sym::NIL || name == Sym::QUOTE || name == Sym::FUNCTION {
            return Err(Error::about(Kind::Program, "{} cannot be redefined", &[name.into()]));
        }
        let was_assumed = self.code.assumed_names.contains(&name);
        if let (Operator::Function(old), true) = (symbol.meaning.get().operator, was_assumed) {
            self.force_callers(name, self.is_standard(old))?;
        }
        self.symbols[name].redefine(false, |meaning| meaning.operator = operator);
        if was_assumed {
            self.code.assumed_names.clear();
            self.code.effects.clear();
            self.code.built.drain(..).for_each(|lambda| lambda.entries.clear());
            self.memo.forget();
            self.delays.note_redefinition();
        }
        if was_assumed || self.code.linked_names.contains(&name) {
            self.unlink_all();
        }
        Ok(())
    }

    /// Makes every call find its function again.
    pub(super) fn unlink_all(&mut self) {
        self.code.linked_names.clear();
        self.units.running_links().chain([&self.code.links]).for_each(Links::unlink);
    }

    pub fn declare_variable(&mut self, name: Sym, kind: Variable) {
        self.symbols[name].redefine(self.prelude.is_loading, |meaning| meaning.variable = kind);
    }

    /// What a name means as an operator, to the prelude or to the program.
    pub fn operator(&mut self, name: Sym, to_prelude: bool) -> Result<Operator> {
        if self.symbols[name].meaning_to(to_prelude).operator == Operator::Undefined {
            self.autoload(name)?;
        }
        Ok(self.symbols[name].meaning_to(to_prelude).operator)
    }

    /// A name's function, if it has one, for code that is rebuilt when that changes.
    pub(super) fn assume_function(&mut self, name: Sym, to_prelude: bool) -> Result<Option<Value>> {
        if !to_prelude {
            self.code.assumed_names.insert(name);
        }
        Ok(match self.operator(name, to_prelude)? {
            Operator::Function(function) => Some(function),
            Operator::Undefined if let Some(lender) = self.function_lender(name) => {
                self.assume_function(lender, to_prelude)?
            }
            _ => None,
        })
    }

    pub fn global_function(&mut self, name: Sym, to_prelude: bool) -> Result<Value> {
        let problem = match self.operator(name, to_prelude)? {
            Operator::Function(function) => return Ok(function),
            Operator::Undefined if let Some(lender) = self.function_lender(name) => {
                self.note_borrowing(name, lender)?;
                self.code.linked_names.insert(lender);
                return self.global_function(lender, to_prelude);
            }
            Operator::Undefined => {
                let is_operator = |m: &Machine, other: Sym| m.symbols[other].meaning.get().operator != Operator::Undefined || m.is_in_prelude(other);
                format!("the function {{}} is not defined{}", self.suggestion(name, is_operator))
            }
            Operator::Macro(_) => "{} is a macro, not a function; a macro must be defined before the code that uses it".to_owned(),
            Operator::Special(_) => "{} is a special form, not a function".to_owned(),
        };
        Err(Error::about(Kind::UndefinedFunction(name), problem, &[name.into()]))
    }

    #[inline]
    pub fn symbol_value(&mut self, name: Sym) -> Result<Value> {
        match self.symbols[name].value.get() {
            Value::UNBOUND => self.value_after_loading(name),
            value => Ok(value),
        }
    }

    #[cold]
    fn value_after_loading(&mut self, name: Sym) -> Result<Value> {
        self.variable_kind(name, false)?;
        Some(self.symbols[name].value.get())
            .filter(|&value| value != Value::UNBOUND)
            .ok_or_else(|| self.unbound(name))
    }

    #[cold]
    pub(super) fn unbound(&self, name: Sym) -> Error {
        let is_variable = |m: &Machine, other: Sym| {
            m.symbols[other].value.get() != Value::UNBOUND
                || m.symbols[other].meaning.get().variable != Variable::Lexical
                || m.prelude_variable(other).is_some()
        };
        let message =
            format!("the variable {{}} is not bound{}", self.suggestion(name, is_variable));
        Error::about(Kind::UnboundVariable(name), message, &[name.into()])
    }

    fn suggestion(&self, name: Sym, is_candidate: impl Fn(&Machine, Sym) -> bool) -> String {
        const LONGEST_NAME: usize = 64;
        let wanted = &self.symbols[name].name;
        let tolerance = if wanted.len() > LONGEST_NAME { 0 } else { (wanted.len() + 1) / 4 }.min(3);
        let nearest = (self.symbols.interned())
            .filter(|&other| !self.symbols[other].is_keyword() && is_candidate(self, other))
            .map(|other| &self.symbols[other].name)
            .filter(|other| {
                tolerance > 0
                    && !other.starts_with('%')
                    && other.len().abs_diff(wanted.len()) <= tolerance
            })
            .map(|other| (strsim::osa_distance(wanted, other), other))
            .filter(|&(distance, _)| (1..=tolerance).contains(&distance))
            .min();
        nearest.map_or(String::new(), |(_, other)| format!("; did you mean {other}?"))
    }

    /// The symbol that holds the function of a name, which may be `(setf symbol)`.
    pub fn function_name(&mut self, name: Value) -> Result<Sym> {
        if let Some(symbol) = name.as_symbol() {
            return Ok(symbol);
        }
        let parts = name.to_vec().unwrap_or_default();
        match parts.iter().map(|part| part.as_symbol()).collect::<Vec<_>>()[..] {
            [Some(Sym::SETF), Some(symbol)] => Ok(self.symbols.setter(symbol)),
            _ => Err(Error::about(
                Kind::Type {
                    datum: name,
                    expected: "(or symbol (cons (eql setf) (cons symbol null)))",
                },
                "{} is not a function name",
                &[name],
            )),
        }
    }

    /// The reverse of [`Self::function_name`].
    pub fn written_name(&mut self, name: Sym) -> Value {
        let accessor = self.symbols[name].accessor;
        accessor.map_or(name.into(), |accessor| self.list(&[Sym::SETF.into(), accessor.into()]))
    }

    /// The purity of a function of the language; `None` for one of the program's.
    pub fn standard_purity(&self, function: Value) -> Option<Purity> {
        self.builtin(function)
            .map(|builtin| builtin.purity)
            .or_else(|| lambda_of(function.as_closure()?).standard)
    }

    pub fn is_standard(&self, function: Value) -> bool {
        self.standard_purity(function).is_some()
    }
}
