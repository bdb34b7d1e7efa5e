//! Looking things up in lists and association lists.

use super::matcher::Wanted::{self, If, IfNot, Item};
use super::matcher::{Matcher, apply_key, test_options};
use crate::eval::{Machine, builtins};
use crate::runtime::{Cons, Result, Value};

builtins! {
    /// The tail of LIST that starts with ITEM, or NIL; takes :key, :test and :test-not.
    Reads "MEMBER" (m, item, list ..options) => member(m, Item(item), list, options);
    /// The tail of LIST whose first element satisfies PREDICATE, or NIL; takes :key.
    Calls "MEMBER-IF" (m, predicate, list ..options) => member(m, If(predicate), list, options);
    /// The tail of LIST whose first element fails PREDICATE, or NIL; takes :key.
    Calls "MEMBER-IF-NOT" (m, predicate, list ..options) =>
        member(m, IfNot(predicate), list, options);
    /// LIST with ITEM in front, unless it is a MEMBER already; takes :key, :test and :test-not.
    Reads "ADJOIN" (m, item, list ..options) => adjoin(m, item, list, options);

    /// The first pair of ALIST whose car is ITEM, or NIL; takes :key, :test and :test-not.
    Reads "ASSOC" (m, item, alist ..options) => pair(m, Item(item), alist, options, Cons::car);
    /// The first pair of ALIST whose car satisfies PREDICATE, or NIL; takes :key.
    Calls "ASSOC-IF" (m, predicate, alist ..options) =>
        pair(m, If(predicate), alist, options, Cons::car);
    /// The first pair of ALIST whose car fails PREDICATE, or NIL; takes :key.
    Calls "ASSOC-IF-NOT" (m, predicate, alist ..options) =>
        pair(m, IfNot(predicate), alist, options, Cons::car);
    /// The first pair of ALIST whose cdr is ITEM, or NIL; takes :key, :test and :test-not.
    Reads "RASSOC" (m, item, alist ..options) => pair(m, Item(item), alist, options, Cons::cdr);
    /// The first pair of ALIST whose cdr satisfies PREDICATE, or NIL; takes :key.
    Calls "RASSOC-IF" (m, predicate, alist ..options) =>
        pair(m, If(predicate), alist, options, Cons::cdr);
    /// The first pair of ALIST whose cdr fails PREDICATE, or NIL; takes :key.
    Calls "RASSOC-IF-NOT" (m, predicate, alist ..options) =>
        pair(m, IfNot(predicate), alist, options, Cons::cdr);
}

/// The first tail of `list` for whose car `part` gives a value that matches, or NIL.
#[inline(always)]
fn first_tail(
    m: &mut Machine,
    matcher: &Matcher,
    list: Value,
    part: impl Fn(Value) -> Result<Option<Value>>,
) -> Result<Value> {
    if let Some(item) = matcher.only_match() {
        for cons in list.conses() {
            let cons = cons?;
            if part(cons.car())? == Some(item) {
                return Ok(cons.into());
            }
        }
        return Ok(Value::NIL);
    }
    if let Some((equality, item)) = matcher.standard_test() {
        for cons in list.conses() {
            let cons = cons?;
            if let Some(candidate) = part(cons.car())?
                && equality.holds(m, item, candidate)?
            {
                return Ok(cons.into());
            }
        }
        return Ok(Value::NIL);
    }
    let m = &mut m.scope();
    let mut conses = m.walk(list);
    while let Some(cons) = conses.next(m)? {
        if let Some(candidate) = part(cons.car())?
            && matcher.matches(m, candidate)?
        {
            return Ok(cons.into());
        }
    }
    Ok(Value::NIL)
}

#[inline(always)]
fn member(m: &mut Machine, wanted: Wanted, list: Value, options: &[Value]) -> Result<Value> {
    let options = test_options(m, options)?;
    let matcher = Matcher::new(m, wanted, options)?;
    first_tail(m, &matcher, list, |element| Ok(Some(element)))
}

fn adjoin(m: &mut Machine, item: Value, list: Value, options: &[Value]) -> Result<Value> {
    let [key, ..] = test_options(m, options)?;
    let key = apply_key(m, key, item)?;
    let m = &mut m.scope();
    m.root(key);
    Ok(if member(m, Item(key), list, options)?.is_true() { list } else { m.cons(item, list) })
}

#[inline(always)]
fn pair(
    m: &mut Machine,
    wanted: Wanted,
    alist: Value,
    options: &[Value],
    half: impl Fn(Cons) -> Value,
) -> Result<Value> {
    let options = test_options(m, options)?;
    let matcher = Matcher::new(m, wanted, options)?;
    first_tail(m, &matcher, alist, |pair| Ok(pair.to_list()?.map(&half)))?.car()
}
