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
        // Anything else is the same argument only if it is the same object.
        let is_data = |value: &Value| {
            value.as_cons().is_some()
                || value.as_array().is_some()
                || value.as_structure().is_some()
        };
        let is_hashing = builtin.name.ends_with("HASH") && arguments.len() > 1;
        let compared = if is_hashing { &arguments[..1] } else { arguments };
        let data = || compared.iter().filter(|value| is_data(value));
        if data().next().is_none() || !may_compare_identities(builtin) {
            return;
        }
        let given =
            arguments.windows(2).find(|pair| pair[0] == Sym::K_TEST.into()).map(|pair| pair[1]);
        let test = if is_hashing { self.test_of_table(arguments[1]) } else { given };
        let name = match test.map(|test| (test.as_symbol(), self.builtin(test))) {
            Some((Some(name), _)) => &self.symbols[name].name,
            Some((_, test)) => test.map_or("", |test| test.name),
            None => builtin.name,
        };
        let is_string = |value: &Value| value.as_array().is_some_and(|array| array.is_string());
        // An atom among the arguments is what the rest is compared with.
        let seeks_atom = data().count() == 1 && (compared.len() == 2 || !is_data(&compared[0]));
        let compares = match name {
            _ if seeks_atom => false,
            "EQ" | "EQL" => true,
            // To these a string is a leaf, and no sequence.
            "TREE-EQUAL" | "SUBST" | "NSUBST" | "TAILP" => true,
            _ if data().all(is_string) => false,
            // It takes vectors and structures by identity.
            "EQUAL" => self.memo.knows_vector_or_structure(),
            _ => test.is_none(),
        };
        if compares {
            self.memo.note_identity_test();
        }
    }

    fn test_of_table(&mut self, table: Value) -> Option<Value> {
        (self.builtin(self.builtin_named("HASH-TABLE-TEST"))?.run)(self, &[table]).ok()
    }
}
