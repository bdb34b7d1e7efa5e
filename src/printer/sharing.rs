//! Finds what `*print-circle*` must label.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::runtime::{Element, Runtime, Value};

#[derive(Default)]
pub struct Sharing {
    /// What is reached more than once, and its label once it has been printed.
    labels: FxHashMap<Value, Option<usize>>,
    used: usize,
}

impl Sharing {
    pub fn within(runtime: &Runtime, root: Value, escape: bool) -> Sharing {
        let mut sharing = Sharing::default();
        let mut seen = FxHashSet::default();
        let mut pending = vec![root];
        while let Some(value) = pending.pop() {
            let has_identity = match value.as_symbol() {
                Some(symbol) => escape && runtime.symbols[symbol].home().is_none(),
                None => !value.is_immutable(),
            };
            if !has_identity {
                continue;
            }
            if !seen.insert(value) {
                sharing.labels.insert(value, None);
            } else if let Some(cons) = value.as_cons() {
                pending.extend([cons.cdr(), cons.car()]);
            } else if let Some(array) =
                value.as_array().filter(|array| array.element == Element::Any)
            {
                pending.extend(array.values());
            } else if let Some(structure) = value.as_structure()
                && value.as_instance().is_none()
            {
                pending.extend(structure.fields().iter().map(|slot| slot.get()));
            }
        }
        sharing
    }

    pub fn shared(&self) -> Vec<Value> {
        self.labels.keys().copied().collect()
    }

    pub fn is_shared(&self, value: Value) -> bool {
        !self.labels.is_empty() && self.labels.contains_key(&value)
    }

    /// Prints `#n=` or `#n#` if `value` is shared, and says whether that was all there is to print.
    pub fn label(&mut self, out: &mut String, value: Value) -> bool {
        let Some(label) = self.labels.get_mut(&value) else { return false };
        let is_repeat = label.is_some();
        self.used += usize::from(!is_repeat);
        let number = label.get_or_insert(self.used);
        out.push_str(&format!("#{number}{}", if is_repeat { '#' } else { '=' }));
        is_repeat
    }
}
