//! The lists and arrays that a body makes for itself. Changing them, as `loop` does to collect and
//! `nreverse` after `push`, is no effect.

use rustc_hash::FxHashSet;

use crate::eval::watch::Target;
use crate::eval::{Machine, Purity, Unit};
use crate::expand::tree::{Callee, Form, Tree, Var};
use crate::runtime::symbol::Operator;
use crate::runtime::{Value, stack};

pub struct Fresh {
    unit: Unit,
    /// These only ever hold a new object. If it is a list, all its conses are new.
    variables: FxHashSet<Var>,
}

impl Fresh {
    pub fn within(m: &Machine, body: Tree, unit: Unit) -> Fresh {
        let (mut fresh, mut stores) = (Fresh { unit, variables: Default::default() }, Vec::new());
        for tree in body.descendants() {
            if let Form::Let(variable, value, _) | Form::SetLocal(variable, value) = tree.form {
                stores.push((variable, value));
                if matches!(tree.form, Form::Let(..)) && !variable.is_boxed() {
                    fresh.variables.insert(variable);
                }
            }
        }
        // A variable is taken to be fresh until a value is found that is not.
        let mut count = usize::MAX;
        while std::mem::replace(&mut count, fresh.variables.len()) != fresh.variables.len() {
            for &(variable, value) in &stores {
                if !fresh.is_new(m, value) {
                    fresh.variables.remove(&variable);
                }
            }
        }
        fresh
    }

    /// Whether a call changes only what is new, and leaves a new list new.
    pub fn is_all_written(&self, m: &Machine, function: Value, arguments: &[Tree]) -> bool {
        let Some(builtin) = m.builtin(function).filter(|it| it.purity == Purity::Writes) else {
            return false;
        };
        let is_new = |position: usize| arguments.get(position).is_some_and(|it| self.is_new(m, it));
        match Target::of(builtin) {
            _ if matches!(builtin.name, "RPLACD" | "%SET-CDR") => is_new(0) && is_new(1),
            Target::Object(position) | Target::Spine(position) => is_new(position),
            Target::Spines => (0..arguments.len()).all(is_new),
            Target::InnerSpines | Target::Contents => false,
        }
    }

    fn is_new(&self, m: &Machine, tree: Tree) -> bool {
        let is_new = |tree: &Tree| stack::check().is_ok() && self.is_new(m, tree);
        let (function, arguments) = match tree.form {
            Form::Constant(value) => return value.is_immutable(),
            Form::Local(variable) => return self.variables.contains(&variable),
            Form::SetLocal(_, last) | Form::Let(_, _, last) | Form::Progn(&[.., last]) => {
                return is_new(&last);
            }
            Form::If(_, yes, no) | Form::Or(yes, no) => return is_new(&yes) && is_new(&no),
            Form::Call(Callee::Builtin(builtin), arguments) => (builtin, arguments),
            Form::Call(Callee::Global(name), arguments) => {
                match m.symbols[name].meaning_to(self.unit.is_prelude()).operator {
                    Operator::Function(function) => (function, arguments),
                    _ => return false,
                }
            }
            _ => return false,
        };
        match (m.builtin(function).map_or("", |builtin| builtin.name), arguments) {
            ("LIST" | "MAKE-LIST" | "COPY-LIST" | "COPY-SEQ" | "SUBSEQ" | "REVERSE", _) => true,
            ("MAPCAR" | "VECTOR" | "MAKE-HASH-TABLE" | "CONCATENATE", _) => true,
            ("MAKE-ARRAY", [_, keys @ ..]) => keys.iter().step_by(2).all(|key| {
                matches!(key.form, Form::Constant(key)
                    if key.as_symbol().is_some_and(|key| &*m.symbols[key].name != "DISPLACED-TO"))
            }),
            ("CONS" | "LIST*" | "APPEND" | "%SET-CDR", [.., last]) => is_new(last),
            ("CDR" | "LAST" | "NREVERSE" | "SORT" | "STABLE-SORT" | "RPLACD", [first, ..]) => {
                is_new(first)
            }
            _ => false,
        }
    }
}
