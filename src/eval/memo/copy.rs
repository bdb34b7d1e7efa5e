//! Giving a remembered result again. What the first call made is made anew, so that no two callers
//! share an object that they would not share by value.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::known::{Known, is_simple_array};
use super::table::Data;
use crate::eval::watch::for_each_part;
use crate::runtime::value::Tag;
use crate::runtime::{Runtime, Value};

pub enum Obstacle {
    /// The result has a part of the first call's arguments, and it is not clear which part of this
    /// call's would be in its place.
    OtherArguments,
    Uncopyable,
}

/// Pairs each part of the first call's arguments with the same part of this call's, which look alike.
/// It is `None` unless not even `eq` could tell the calls apart: the parts must be shared in the same
/// way, and those that differ must be within reach of nothing else that the call uses.
pub fn counterparts(
    known: &Known,
    first: &[Value],
    this: &[Value],
) -> Option<FxHashMap<Value, Value>> {
    /// Beyond this, running the call again is likely to cost less.
    const MOST_OBJECTS: usize = 2000;
    let (mut pairs, mut taken) = (FxHashMap::default(), FxHashSet::default());
    let is_object = |value: &Value| !value.is_immutable();
    let [mut olds, mut news] =
        [first, this].map(|it| Vec::from_iter(it.iter().copied().filter(is_object)));
    while let Some((old, new)) = olds.pop().zip(news.pop()) {
        match pairs.insert(old, new) {
            Some(earlier) if earlier == new => continue,
            None if taken.insert(new) => {}
            _ => return None,
        }
        if known.is_exposed(old) || known.is_exposed(new) {
            if old == new {
                continue;
            }
            return None;
        }
        for_each_part(old, |part| olds.extend(Some(part).filter(is_object)));
        for_each_part(new, |part| news.extend(Some(part).filter(is_object)));
        if olds.len() != news.len() || pairs.len() + olds.len() > MOST_OBJECTS {
            return None;
        }
    }
    Some(pairs)
}

/// The values of a first call, for one with `arguments` that look alike.
pub fn results(
    runtime: &mut Runtime,
    known: &Known,
    values: &[Value],
    first: &Data,
    arguments: &[Value],
) -> Result<Vec<Value>, Obstacle> {
    let mut copies = IndexMap::<Value, Value, FxBuildHasher>::default();
    let (mut pending, mut older) = (values.to_vec(), FxHashSet::default());
    while let Some(object) = pending.pop() {
        // A function that captures nothing is a constant.
        let is_constant = object.as_closure().is_some_and(|closure| closure.fields().len() == 1);
        if object.is_immutable() || is_constant {
            continue;
        }
        if !known.is_made_since(object, first.start) {
            older.insert(object);
        } else if copies.insert(object, object).is_none() {
            if !can_copy(object) {
                return Err(Obstacle::Uncopyable);
            }
            for_each_part(object, |part| pending.push(part));
        }
    }
    let pairs = first.arguments.iter().zip(arguments);
    let replaced = pairs.filter(|(old, new)| !old.eql(**new)).map(|(&old, _)| old);
    let others = if !older.is_empty() && reaches(replaced.collect(), &older) {
        counterparts(known, &first.arguments, arguments).ok_or(Obstacle::OtherArguments)?
    } else {
        FxHashMap::default()
    };
    copies.values_mut().for_each(|copy| *copy = shallow_copy(runtime, *copy));
    let renewed =
        |value: Value| copies.get(&value).or(others.get(&value)).copied().unwrap_or(value);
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
        || is_simple_array(object)
}

fn shallow_copy(runtime: &mut Runtime, object: Value) -> Value {
    if let Some(cons) = object.as_cons() {
        runtime.cons(cons.car(), cons.cdr())
    } else if let Some(array) = object.as_array() {
        runtime.array(array.part(0..array.size()).shaped(&array.dimensions()))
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
