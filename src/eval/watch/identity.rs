//! When a builtin can tell two objects apart that look alike. `memo` takes such arguments for the
//! same unless the call did that.

use super::Target;
use crate::eval::{Builtin, Machine, Purity};
use crate::runtime::{Sym, Value};

/// Whether some call of it can. A builtin that is not named here is taken to.
pub fn may_compare_identities(builtin: &Builtin) -> bool {
    match (builtin.purity, builtin.name) {
        (Purity::Pure, name) => matches!(name, "EQ" | "EQL"),
        (Purity::Calls, _) => false,
        (Purity::Writes, name) if matches!(Target::of(builtin), Target::Object(_)) => {
            name.ends_with("HASH")
        }
        (_, "APPEND" | "REVAPPEND" | "NCONC" | "NRECONC" | "CONCATENATE" | "SUBSEQ" | "EQUALP")
        | (
            _,
            "AREF" | "SVREF" | "CHAR" | "SCHAR" | "ELT" | "NTH" | "NTHCDR" | "LAST" | "BUTLAST",
        )
        | (_, "%SLOT" | "%ELEMENTS" | "%SIMILAR-SEQUENCE" | "MAKE-ARRAY" | "ARRAY-DIMENSION")
        | (_, "FILL" | "REPLACE" | "SORT" | "STABLE-SORT") => false,
        _ => builtin.most > 1,
    }
}

impl Machine {
    pub(super) fn watch_identities(&mut self, builtin: &Builtin, arguments: &[Value]) {
        let is_object = |value: &Value| !value.is_immutable() && !value.is_function();
        let objects = || arguments.iter().filter(|value| is_object(value));
        if objects().next().is_none() || !may_compare_identities(builtin) {
            return;
        }
        let test = arguments.windows(2).find(|pair| pair[0] == Sym::K_TEST.into());
        let test = test.map(|pair| match pair[1].as_symbol() {
            Some(name) => self.symbols[name].name.to_string(),
            None => self.builtin(pair[1]).map_or("", |test| test.name).to_owned(),
        });
        let is_string = |value: &Value| value.as_array().is_some_and(|array| array.is_string());
        // An atom among the arguments is what the rest is compared with.
        let seeks_atom =
            objects().count() == 1 && (arguments.len() == 2 || !is_object(&arguments[0]));
        let compares = match test.as_deref().unwrap_or(builtin.name) {
            _ if seeks_atom => false,
            "EQ" | "EQL" => true,
            _ if objects().all(is_string) => false,
            // It takes vectors and structures by identity.
            "EQUAL" => self.memo.knows_vector_or_structure(),
            _ => test.is_none(),
        };
        if compares {
            self.memo.note_identity_test();
        }
    }
}
