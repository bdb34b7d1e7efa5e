//! `#n=` and `#n#`: shared and circular data.

use rustc_hash::{FxHashMap, FxHashSet};

use super::build::refusal;
use crate::runtime::{Result, Runtime, Value};

#[derive(Default)]
pub struct Labels {
    /// `None` while the labelled form is being read and nothing has referred to it.
    forms: FxHashMap<usize, Option<Value>>,
    /// What each stand-in for an unfinished form turned out to be.
    stand_ins: FxHashMap<Value, Value>,
    values: Option<Value>,
}

impl Labels {
    /// A Lisp list of everything in the tables, for the collector.
    pub fn values(&self) -> Value {
        self.values.unwrap_or(Value::NIL)
    }

    pub fn open(&mut self, label: usize) -> Result<()> {
        match self.forms.insert(label, None) {
            Some(_) => Err(refusal(format!("the label #{label}= is defined twice"))),
            None => Ok(()),
        }
    }

    pub fn close(&mut self, runtime: &mut Runtime, label: usize, form: Value) -> Result<Value> {
        if let Some(stand_in) = self.record(runtime, label, form) {
            if stand_in == form {
                return Err(refusal(format!("#{label}= labels nothing but itself")));
            }
            self.stand_ins.insert(stand_in, form);
        }
        Ok(form)
    }

    pub fn refer(&mut self, runtime: &mut Runtime, label: usize) -> Result<Value> {
        let form = *self
            .forms
            .get(&label)
            .ok_or_else(|| refusal(format!("#{label}# has no #{label}= before it")))?;
        Ok(form.unwrap_or_else(|| {
            let stand_in = runtime.fresh_symbol("UNFINISHED").into();
            self.record(runtime, label, stand_in);
            stand_in
        }))
    }

    fn record(&mut self, runtime: &mut Runtime, label: usize, form: Value) -> Option<Value> {
        self.values = Some(runtime.cons(form, self.values()));
        self.forms.insert(label, Some(form)).flatten()
    }

    /// Replaces every stand-in within `form`, in one walk.
    pub fn resolve(&self, form: Value) -> Value {
        if self.stand_ins.is_empty() {
            return form;
        }
        let mut seen = FxHashSet::default();
        let mut pending = vec![form];
        while let Some(holder) = pending.pop() {
            let mut resolved = |part: Value| {
                let part = self.stand_ins.get(&part).copied().unwrap_or(part);
                if !part.is_immediate() && seen.insert(part) {
                    pending.push(part);
                }
                part
            };
            if let Some(cons) = holder.as_cons() {
                cons.set_car(resolved(cons.car()));
                cons.set_cdr(resolved(cons.cdr()));
            } else if let Some(array) = holder.as_array() {
                for (index, item) in array.values().enumerate() {
                    array.try_set(index, resolved(item));
                }
            } else if let Some(structure) = holder.as_structure() {
                structure.fields().iter().for_each(|slot| slot.set(resolved(slot.get())));
            }
        }
        form
    }
}

/// Makes a form circular where it holds `stand_in`.
pub fn tie(form: Value, stand_in: Value) -> Value {
    Labels { stand_ins: [(stand_in, form)].into_iter().collect(), ..Labels::default() }
        .resolve(form)
}
