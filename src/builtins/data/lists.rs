//! Building, joining, cutting and copying lists.

use super::view::Sequence;
use crate::eval::builtins;
use crate::runtime::list::ListBuilder;
use crate::runtime::{Cons, Result, Runtime, Sym, Value};

builtins! {
    /// A new list of the OBJECTS.
    Pure "LIST" (m ..objects) => Ok(m.list(objects));
    /// Like LIST, but the last argument is the tail of the list.
    Pure "LIST*" (m, object ..objects) => Ok(list_star(m, object, objects));
    /// A list of SIZE elements, each the :initial-element.
    Pure "MAKE-LIST" (m, size ..options) => make_list(m, size.to_index()?, options);
    /// ALIST with the pair of KEY and DATUM in front.
    Pure "ACONS" (m, key, datum, alist) =>
        { let pair = m.cons(key, datum); Ok(m.cons(pair, alist)) };

    /// The LISTS joined; all but the last are copied.
    Reads "APPEND" (m ..lists) => append(m, lists);
    /// The LISTS joined by changing the last cdr of each.
    Writes "NCONC" (m ..lists) => nconc(m, lists);
    /// NCONC of the elements of LISTS.
    Writes "%NCONC-ALL" (m, lists) => { let lists = Sequence::List(lists).to_vec(m)?; nconc(m, &lists) };
    /// The elements of LIST in reverse, followed by TAIL.
    Reads "REVAPPEND" (m, list, tail) => revappend(m, list, tail);
    /// Like REVAPPEND, but reuses the conses of LIST.
    Writes "NRECONC" (_m, list, tail) => nreconc(list, tail);

    /// The element of LIST at INDEX, counted from 0, or NIL.
    Reads "NTH" (m, index, list) => nthcdr(m, to_count(index)?, list)?.car();
    /// Replaces the element of LIST at INDEX.
    Writes "%SET-NTH" (m, index, list, new) => {
        nthcdr(m, to_count(index)?, list)?.to_cons()?.set_car(new);
        Ok(new)
    };
    /// LIST without its first COUNT elements.
    Reads "NTHCDR" (m, count, list) => nthcdr(m, to_count(count)?, list);
    /// The last COUNT conses of LIST, by default one.
    Reads "LAST" (m, list [count]) => match count {
        None => Ok(list.to_list()?.map(last_cons).transpose()?.map_or(Value::NIL, Value::from)),
        _ => nthcdr(m, conses_before_last(list, count)?, list),
    };
    /// A copy of LIST without its last COUNT elements, by default one.
    Reads "BUTLAST" (m, list [count]) => butlast(m, list, count);
    /// True if OBJECT is LIST or one of its tails.
    Reads "TAILP" (_m, object, list) => tailp(object, list);
    /// The length of LIST, or NIL if it is circular.
    Reads "LIST-LENGTH" (_m, list) => list_length(list);

    /// A list with the same elements and tail as LIST.
    Reads "COPY-LIST" (m, list) => copy_list(m, list);
}

/// The conses of a list that may be dotted. A circular list ends in an error.
#[inline(always)]
fn spine(list: Value) -> impl Iterator<Item = Result<Cons>> {
    let mut conses = list.conses();
    std::iter::from_fn(move || conses.rest().as_cons().and_then(|_| conses.next()))
}

/// Lists up to this long are walked with no look for a cycle.
const SHORT: usize = 1 << 12;

#[inline]
fn last_cons(mut cons: Cons) -> Result<Cons> {
    for _ in 0..SHORT {
        let Some(next) = cons.cdr().as_cons() else { return Ok(cons) };
        cons = next;
    }
    spine(cons.into()).try_fold(cons, |_, cons| cons)
}

/// The length of a proper list.
#[inline]
pub fn length(mut list: Value) -> Result<usize> {
    for count in 0..SHORT {
        let Some(cons) = list.to_list()? else { return Ok(count) };
        list = cons.cdr();
    }
    list.conses().try_fold(SHORT, |count, cons| cons.map(|_| count + 1))
}

/// A number of conses. A big integer is more than any list has.
fn to_count(count: Value) -> Result<usize> {
    match count.as_bignum() {
        Some(big) if *big > 0.into() => Ok(usize::MAX),
        _ => count.to_index(),
    }
}

fn list_star(rt: &mut Runtime, first: Value, others: &[Value]) -> Value {
    let Some((&tail, middle)) = others.split_last() else { return first };
    let rest = rt.dotted_list(middle, tail);
    rt.cons(first, rest)
}

fn make_list(rt: &mut Runtime, size: usize, options: &[Value]) -> Result<Value> {
    let [element] = rt.keywords(options, [Sym::K_INITIAL_ELEMENT])?;
    repeated(rt, size, element.unwrap_or(Value::NIL))
}

pub fn repeated(rt: &mut Runtime, size: usize, element: Value) -> Result<Value> {
    rt.reserve(size, size_of::<[Value; 2]>())?;
    Ok((0..size).fold(Value::NIL, |rest, _| rt.cons(element, rest)))
}

fn append(rt: &mut Runtime, lists: &[Value]) -> Result<Value> {
    let Some((&tail, copied)) = lists.split_last() else { return Ok(Value::NIL) };
    let mut joined = ListBuilder::default();
    for list in copied {
        rt.poll()?;
        for element in list.elements() {
            joined.push(rt, element?);
        }
    }
    Ok(joined.finish(tail))
}

fn nconc(rt: &mut Runtime, lists: &[Value]) -> Result<Value> {
    let Some((&tail, changed)) = lists.split_last() else { return Ok(Value::NIL) };
    // From the right, so that no list is walked twice.
    changed.iter().try_rfold(tail, |tail, &list| {
        let Some(first) = list.to_list()? else { return Ok(tail) };
        rt.poll()?;
        last_cons(first)?.set_cdr(tail);
        Ok(list)
    })
}

pub fn revappend(rt: &mut Runtime, list: Value, tail: Value) -> Result<Value> {
    list.elements().try_fold(tail, |rest, element| Ok(rt.cons(element?, rest)))
}

pub fn nreconc(list: Value, tail: Value) -> Result<Value> {
    let Some(first) = list.to_list()? else { return Ok(tail) };
    let is_single = first.cdr().is_nil();
    let (reversed, end) = reverse_onto(list, Value::NIL);
    // A circular list leads back to its start. That, or a dotted one, is put back as it was.
    if end.is_true() || (reversed == list && !is_single) {
        length(reverse_onto(reversed, end).0)?;
    }
    first.set_cdr(tail);
    Ok(reversed)
}

/// Turns the conses of `list` round. Gives them, and the atom that they ended in.
#[inline]
fn reverse_onto(mut list: Value, mut reversed: Value) -> (Value, Value) {
    while let Some(cons) = list.as_cons() {
        list = cons.cdr();
        cons.set_cdr(reversed);
        reversed = cons.into();
    }
    (reversed, list)
}

#[inline]
pub fn nthcdr(rt: &mut Runtime, count: usize, mut list: Value) -> Result<Value> {
    const POLL_INTERVAL: usize = 1 << 16;
    for left in (1..=count).rev() {
        let Some(cons) = list.to_list()? else { break };
        list = cons.cdr();
        // A circular list has a tail for any count.
        if left.is_multiple_of(POLL_INTERVAL) {
            rt.poll()?;
        }
    }
    Ok(list)
}

/// How many conses of `list` come before its last `count`.
fn conses_before_last(list: Value, count: Option<Value>) -> Result<usize> {
    list.to_list()?;
    let all = spine(list).try_fold(0usize, |all, cons| cons.map(|_| all + 1))?;
    Ok(all.saturating_sub(count.map_or(Ok(1), to_count)?))
}

fn butlast(rt: &mut Runtime, list: Value, count: Option<Value>) -> Result<Value> {
    if count == Some(Value::fixnum(0)) {
        return copy_list(rt, list);
    }
    let mut copy = ListBuilder::default();
    for element in list.elements().take(conses_before_last(list, count)?) {
        copy.push(rt, element?);
    }
    Ok(copy.finish(Value::NIL))
}

fn tailp(object: Value, list: Value) -> Result<Value> {
    list.to_list()?;
    let mut tail = list;
    for cons in spine(list) {
        if tail == object {
            break;
        }
        tail = cons?.cdr();
    }
    Ok(tail.eql(object).into())
}

fn list_length(list: Value) -> Result<Value> {
    let is_circular = || spine(list).any(|cons| cons.is_err());
    length(list)
        .map(Value::from)
        .or_else(|error| if is_circular() { Ok(Value::NIL) } else { Err(error) })
}

fn copy_list(rt: &mut Runtime, list: Value) -> Result<Value> {
    list.to_list()?;
    let (mut copy, mut tail) = (ListBuilder::default(), Value::NIL);
    for cons in spine(list) {
        let cons = cons?;
        copy.push(rt, cons.car());
        tail = cons.cdr();
    }
    Ok(copy.finish(tail))
}
