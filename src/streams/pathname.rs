//! The pathname object. All that is done with one is in the prelude.

use std::path::Path;

use crate::runtime::{Payload, Value};

/// Two are `equal` if their namestrings are.
pub struct Pathname {
    pub namestring: String,
    /// The prelude's list of the parts, or NIL if they are to be parsed from the namestring.
    pub parts: Value,
}

impl Pathname {
    /// Whether a character must be escaped to stand for itself.
    pub fn is_special(c: char) -> bool {
        matches!(c, '*' | '?' | '[' | '\\')
    }

    /// The pathname of the file that the system knows by this name: it has no wildcards.
    pub fn native(path: &Path) -> Pathname {
        let mut namestring = String::new();
        for c in path.to_string_lossy().chars() {
            if Pathname::is_special(c) {
                namestring.push('\\');
            }
            namestring.push(c);
        }
        Pathname { namestring, parts: Value::NIL }
    }

    /// With every link followed, and a final slash if it is a folder.
    pub fn truename(path: &Path) -> Option<Pathname> {
        let path = path.canonicalize().ok()?;
        Some(Pathname::native(&if path.is_dir() { path.join("") } else { path }))
    }
}

impl Payload for Pathname {
    fn type_name(&self) -> &'static str {
        "PATHNAME"
    }

    fn trace(&self, visit: &mut dyn FnMut(Value)) {
        visit(self.parts);
    }

    fn bytes(&self) -> usize {
        size_of::<Pathname>() + self.namestring.len()
    }
}
