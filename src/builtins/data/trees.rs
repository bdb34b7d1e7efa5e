//! Copying and comparing trees of conses, and substituting in them.

use super::matcher::Wanted::{self, If, IfNot, Item};
use super::matcher::{Matcher, apply_key, test_options};
use super::trail::Trail;
use crate::eval::{Machine, Scope, builtins};
use crate::runtime::list::ListBuilder;
use crate::runtime::{Cons, Result, Runtime, Sym, Value};

builtins! {
    /// A copy of all the conses of TREE.
    Reads "COPY-TREE" (m, tree) => copy_tree(m, tree, Trail::default());
    /// True if the trees X and Y have the same shape, and leaves that pass the :test.
    Reads "TREE-EQUAL" (m, x, y ..options) => tree_equal(m, x, y, options);

    /// TREE with NEW for each subtree that is OLD; takes :key, :test and :test-not.
    Reads "SUBST" (m, new, old, tree ..options) =>
        subst(m, new, Item(old), tree, options, Mode::Copy);
    /// TREE with NEW for each subtree that satisfies PREDICATE; takes :key.
    Calls "SUBST-IF" (m, new, predicate, tree ..options) =>
        subst(m, new, If(predicate), tree, options, Mode::Copy);
    /// TREE with NEW for each subtree that fails PREDICATE; takes :key.
    Calls "SUBST-IF-NOT" (m, new, predicate, tree ..options) =>
        subst(m, new, IfNot(predicate), tree, options, Mode::Copy);
    /// TREE with the value in ALIST for each subtree that is a key there.
    Reads "SUBLIS" (m, alist, tree ..options) => sublis(m, alist, tree, options, Mode::Copy);

    /// TREE changed to have NEW for each subtree that is OLD; takes :key, :test and :test-not.
    Writes "NSUBST" (m, new, old, tree ..options) =>
        subst(m, new, Item(old), tree, options, Mode::Change);
    /// TREE changed to have NEW for each subtree that satisfies PREDICATE; takes :key.
    Writes "NSUBST-IF" (m, new, predicate, tree ..options) =>
        subst(m, new, If(predicate), tree, options, Mode::Change);
    /// TREE changed to have NEW for each subtree that fails PREDICATE; takes :key.
    Writes "NSUBST-IF-NOT" (m, new, predicate, tree ..options) =>
        subst(m, new, IfNot(predicate), tree, options, Mode::Change);
    /// TREE changed to have the value in ALIST for each subtree that is a key there.
    Writes "NSUBLIS" (m, alist, tree ..options) => sublis(m, alist, tree, options, Mode::Change);
}

fn copy_tree(rt: &mut Runtime, mut tree: Value, mut trail: Trail) -> Result<Value> {
    let mut copy = ListBuilder::default();
    while let Some(cons) = tree.as_cons() {
        trail.enter(rt, tree, tree)?;
        let car = cons.car();
        let car = if car.as_cons().is_some() { copy_tree(rt, car, trail)? } else { car };
        copy.push(rt, car);
        tree = cons.cdr();
    }
    Ok(copy.finish(tree))
}

fn tree_equal(m: &mut Machine, x: Value, y: Value, options: &[Value]) -> Result<Value> {
    let [test, test_not] = m.keywords(options, [Sym::K_TEST, Sym::K_TEST_NOT])?;
    let matcher = Matcher::new(m, Item(Value::NIL), [None, test, test_not])?;
    Ok(same_leaves(m, &matcher, x, y, Trail::default())?.into())
}

fn same_leaves(
    m: &mut Machine,
    matcher: &Matcher,
    mut x: Value,
    mut y: Value,
    mut trail: Trail,
) -> Result<bool> {
    let m = &mut m.scope();
    while let (Some(left), Some(right)) = (x.as_cons(), y.as_cons()) {
        trail.enter(m, x, y)?;
        if matcher.calls_lisp() {
            m.root_all(&[x, y]);
        }
        let (a, b) = (left.car(), right.car());
        let is_same = match (a.as_cons(), b.as_cons()) {
            (None, None) => matcher.for_item(a).matches(m, b)?,
            _ => same_leaves(m, matcher, a, b, trail)?,
        };
        if !is_same {
            return Ok(false);
        }
        (x, y) = (left.cdr(), right.cdr());
    }
    Ok(x.as_cons().is_none() && y.as_cons().is_none() && matcher.for_item(x).matches(m, y)?)
}

/// What becomes of a cons whose car or cdr is replaced. The others are shared.
#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Copy,
    Change,
}

fn subst(
    m: &mut Machine,
    new: Value,
    wanted: Wanted,
    tree: Value,
    options: &[Value],
    mode: Mode,
) -> Result<Value> {
    let options = test_options(m, options)?;
    let matcher = Matcher::new(m, wanted, options)?;
    if let Some(item) = matcher.only_match() {
        let replacement = |_: &mut Machine, subtree| Ok((subtree == item).then_some(new));
        return Rewrite::apply(m, tree, replacement, mode, false);
    }
    let replacement = |m: &mut Machine, subtree| Ok(matcher.matches(m, subtree)?.then_some(new));
    Rewrite::apply(m, tree, replacement, mode, matcher.calls_lisp())
}

fn sublis(
    m: &mut Machine,
    alist: Value,
    tree: Value,
    options: &[Value],
    mode: Mode,
) -> Result<Value> {
    let [key, test, test_not] = test_options(m, options)?;
    let matcher = Matcher::new(m, Item(Value::NIL), [None, test, test_not])?;
    let (m, mut pairs) = (&mut m.scope(), Vec::new());
    for pair in alist.elements() {
        let pair = pair?;
        m.root(pair);
        pairs.extend(pair.to_list()?);
    }
    let item_root = m.root(Value::NIL);
    let replacement = |m: &mut Machine, subtree| {
        let item = apply_key(m, key, subtree)?;
        if let Some(item) = matcher.for_item(item).only_match() {
            return Ok(pairs.iter().find(|pair| pair.car() == item).map(|pair| pair.cdr()));
        }
        item_root.set(m, item);
        for pair in pairs.iter() {
            if matcher.for_item(item).matches(m, pair.car())? {
                return Ok(Some(pair.cdr()));
            }
        }
        Ok(None)
    };
    Rewrite::apply(m, tree, replacement, mode, key.is_some() || matcher.calls_lisp())
}

struct Rewrite<F> {
    /// What takes the place of a subtree, if anything does.
    replacement: F,
    mode: Mode,
    /// Whether `replacement` may collect, so that all that is held here needs a root.
    calls_lisp: bool,
    /// The conses whose cdrs are being rewritten, each with its new car.
    pending: Vec<(Cons, Value)>,
}

impl<F: Fn(&mut Machine, Value) -> Result<Option<Value>>> Rewrite<F> {
    fn apply(
        m: &mut Machine,
        tree: Value,
        replacement: F,
        mode: Mode,
        calls_lisp: bool,
    ) -> Result<Value> {
        let pending = Vec::with_capacity(32);
        Rewrite { replacement, mode, calls_lisp, pending }.tree(m, tree, Trail::default())
    }

    #[inline(always)]
    fn hold(&self, m: &mut Scope, value: Value) {
        if self.calls_lisp {
            m.root(value);
        }
    }

    fn tree(&mut self, m: &mut Machine, mut tree: Value, mut trail: Trail) -> Result<Value> {
        let (m, outer) = (&mut m.scope(), self.pending.len());
        let tail = loop {
            self.hold(m, tree);
            if let Some(new) = (self.replacement)(m, tree)? {
                break new;
            }
            let Some(cons) = tree.as_cons() else { break tree };
            trail.enter(m, tree, tree)?;
            let car = cons.car();
            let car = if car.as_cons().is_some() {
                self.tree(m, car, trail)?
            } else {
                self.hold(m, car);
                (self.replacement)(m, car)?.unwrap_or(car)
            };
            self.hold(m, car);
            self.pending.push((cons, car));
            tree = cons.cdr();
        };
        Ok(self.pending.drain(outer..).rfold(tail, |cdr, (old, car)| {
            if self.mode == Mode::Copy && (car, cdr) != (old.car(), old.cdr()) {
                return m.cons(car, cdr);
            }
            old.set_car(car);
            old.set_cdr(cdr);
            old.into()
        }))
    }
}
