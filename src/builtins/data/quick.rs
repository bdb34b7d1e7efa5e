//! The common cases of lookups, for the nodes. Each gives up, with no effect, on anything else.

use super::hash_tables::HashTable;
use crate::runtime::{Array, Cons, Runtime, Value};

/// A longer walk must look for a cycle, and for an interrupt.
const FURTHEST: usize = 256;

#[inline(never)]
pub fn gethash(rt: &mut Runtime, key: Value, table: Value, default: Value) -> Option<Value> {
    Some(table.downcast::<HashTable>()?.get(rt, key).ok()?.unwrap_or(default))
}

#[inline(never)]
pub fn set_gethash(rt: &mut Runtime, key: Value, table: Value, value: Value) -> Option<Value> {
    table.downcast::<HashTable>()?.put(rt, key, value).ok()?;
    Some(value)
}

/// The first tail of `list`, taking `STEP` conses at a time, whose car `is_it`; or NIL.
#[inline(always)]
fn tail<const STEP: usize>(
    rt: &mut Runtime,
    mut list: Value,
    is_it: impl Fn(Value) -> Option<bool>,
) -> Option<Value> {
    // The stretches double, so a cycle comes back to the start of one.
    let mut stretch = FURTHEST;
    loop {
        let landmark = list;
        for _ in 0..stretch {
            let Some(cons) = list.as_cons() else { return list.is_nil().then_some(list) };
            if is_it(cons.car())? {
                return Some(list);
            }
            list = if STEP == 2 { cons.cdr().as_cons()?.cdr() } else { cons.cdr() };
            if list == landmark {
                return None;
            }
        }
        rt.fuel.cut_slice();
        stretch *= 2;
    }
}

/// Whether only `item` itself is `eql` to it.
#[inline(always)]
fn is_unique(item: Value) -> bool {
    item.is_immediate() || !item.is_number()
}

#[inline(never)]
pub fn member(rt: &mut Runtime, item: Value, list: Value) -> Option<Value> {
    is_unique(item).then(|| tail::<1>(rt, list, |car| Some(car == item)))?
}

#[inline(never)]
pub fn assoc(rt: &mut Runtime, item: Value, alist: Value) -> Option<Value> {
    let is_it = |pair: Value| Some(pair.as_cons()?.car() == item);
    let tail = is_unique(item).then(|| tail::<1>(rt, alist, is_it))??;
    Some(tail.as_cons().map_or(Value::NIL, Cons::car))
}

/// The cons whose car is the value under `indicator`, if there is one.
#[inline(always)]
fn property(rt: &mut Runtime, plist: Value, indicator: Value) -> Option<Option<Cons>> {
    let key = tail::<2>(rt, plist, |key| Some(key == indicator))?.as_cons();
    key.map_or(Some(None), |key| key.cdr().as_cons().map(Some))
}

#[inline(never)]
pub fn getf(rt: &mut Runtime, plist: Value, indicator: Value) -> Option<Value> {
    Some(property(rt, plist, indicator)?.map_or(Value::NIL, Cons::car))
}

#[inline(always)]
pub fn get(rt: &mut Runtime, symbol: Value, indicator: Value) -> Option<Value> {
    getf(rt, rt.symbols[symbol.as_symbol()?].plist.get(), indicator)
}

#[inline(never)]
pub fn set_get(rt: &mut Runtime, symbol: Value, indicator: Value, value: Value) -> Option<Value> {
    property(rt, rt.symbols[symbol.as_symbol()?].plist.get(), indicator)??.set_car(value);
    Some(value)
}

#[inline(always)]
pub fn nth(index: Value, mut list: Value) -> Option<Value> {
    for _ in 0..usize::try_from(index.as_fixnum()?).ok().filter(|&index| index < FURTHEST)? {
        list = list.as_cons()?.cdr();
    }
    list.as_cons().map(Cons::car)
}

#[inline(never)]
pub fn same_string(a: Value, b: Value) -> Option<Value> {
    let (a, b) = (a.as_array()?, b.as_array()?);
    let is_quick = a.is_string() && b.is_string() && a.length() <= FURTHEST;
    is_quick.then(|| a.has_same_elements(b).into())
}

#[inline(never)]
pub fn vector_push(new: Value, vector: Value) -> Option<Value> {
    let vector = vector.as_array()?;
    let index = vector.fill_pointer().filter(|&index| index < Array::MOST_FILL)?;
    vector.try_set(index, new)?;
    vector.set_fill_pointer(index + 1)?;
    Some(index.into())
}
