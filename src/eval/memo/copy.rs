//! Giving a remembered result again. What the first call made is made anew, so that no two callers
//! share an object that they would not share by value.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::known::{Known, is_simple_vector};
use crate::eval::watch::for_each_part;
use crate::runtime::value::Tag;
use crate::runtime::{Runtime, Value};

pub enum Obstacle {
    /// The result has a part of the first call's arguments, and this call has other ones.
    OtherArguments,
    Uncopyable,
}

/// `start` is how many objects were known when the first call began, and `replaced` are those of
/// its arguments for which this call has others that look alike.
pub fn results(
    runtime: &mut Runtime,
    known: &Known,
    values: &[Value],
    start: usize,
    replaced: Vec<Value>,
) -> Result<Vec<Value>, Obstacle> {
    let mut copies = IndexMap::<Value, Value, FxBuildHasher>::default();
    let (mut pending, mut older) = (values.to_vec(), FxHashSet::default());
    while let Some(object) = pending.pop() {
        // A function that captures nothing is a constant.
        let is_constant = object.as_closure().is_some_and(|closure| closure.fields().len() == 1);
        if object.is_immutable() || is_constant {
            continue;
        }
        if !known.is_made_since(object, start) {
            older.insert(object);
        } else if copies.insert(object, object).is_none() {
            if !can_copy(object) {
                return Err(Obstacle::Uncopyable);
            }
            for_each_part(object, |part| pending.push(part));
        }
    }
    if !older.is_empty() && reaches(replaced, &older) {
        return Err(Obstacle::OtherArguments);
    }
    copies.values_mut().for_each(|copy| *copy = shallow_copy(runtime, *copy));
    let renewed = |value: Value| copies.get(&value).copied().unwrap_or(value);
    copies.values().for_each(|&copy| replace_parts(copy, renewed));
    Ok(values.iter().copied().map(renewed).collect())
}

fn reaches(mut pending: Vec<Value>, targets: &FxHashSet<Value>) -> bool {
    let mut seen = FxHashSet::default();
    while let Some(object) = pending.pop() {
        if targets.contains(&object) {
            return true;
        }
        if !object.is_immutable() && seen.insert(object) {
            for_each_part(object, |part| pending.push(part));
        }
    }
    false
}

fn can_copy(object: Value) -> bool {
    object.as_cons().is_some()
        || object.as_structure().or(object.as_closure()).is_some()
        || is_simple_vector(object)
}

fn shallow_copy(runtime: &mut Runtime, object: Value) -> Value {
    if let Some(cons) = object.as_cons() {
        runtime.cons(cons.car(), cons.cdr())
    } else if let Some(vector) = object.as_array() {
        runtime.array(vector.part(0..vector.size()))
    } else if let Some(closure) = object.as_closure() {
        let (code, captured) = (closure.fields()[0].get(), &closure.fields()[1..]);
        let (count, captured) = (captured.len(), |index: usize| captured[index].get());
        runtime.heap.record(Tag::Closure, closure.name(), closure.flag(), code, count, captured)
    } else {
        let structure = object.as_structure().expect("nothing else can be copied");
        let slots: Vec<Value> = structure.fields().iter().map(|slot| slot.get()).collect();
        runtime.heap.structure(structure.name(), &slots)
    }
}

fn replace_parts(object: Value, renewed: impl Fn(Value) -> Value) {
    if let Some(cons) = object.as_cons() {
        cons.set_car(renewed(cons.car()));
        cons.set_cdr(renewed(cons.cdr()));
    } else if let Some(vector) = object.as_array() {
        for (index, item) in vector.references().to_vec().into_iter().enumerate() {
            vector.try_set(index, renewed(item));
        }
    } else if let Some(record) = object.as_structure().or(object.as_closure()) {
        record.fields().iter().for_each(|field| field.set(renewed(field.get())));
    }
}
