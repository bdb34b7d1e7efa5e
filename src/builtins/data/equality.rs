//! The four equality predicates.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::hash_tables::HashTable;
use super::hashing;
use super::trail::Trail;
use crate::builtins::strings::as_string;
use crate::eval::{Machine, builtins};
use crate::reader::character::downcase;
use crate::runtime::{Array, Result, Runtime, Sym, Value};
use crate::streams::Pathname;

builtins! {
    /// True if X and Y are the same object.
    Pure "EQ" (_m, x, y) => Ok((x == y).into());
    /// True if X and Y are EQ, or are numbers of the same type and value.
    Pure "EQL" (_m, x, y) => Ok(x.eql(y).into());
    /// True if X and Y are EQL, or are conses, strings or bit vectors with EQUAL parts.
    Reads "EQUAL" (m, x, y) => Ok(Equality::Equal.holds(m, x, y)?.into());
    /// Like EQUAL, but ignores case and number types, and looks into arrays, structures and tables.
    Reads "EQUALP" (m, x, y) => Ok(Equality::Equalp.holds(m, x, y)?.into());
    /// A non-negative fixnum that is the same for EQUAL objects.
    Reads "SXHASH" (m, object) => {
        let hash = match object.as_symbol() {
            Some(symbol) => FxBuildHasher.hash_one(&*m.symbols[symbol].name),
            None => hashing::hash(Equality::Equal, object),
        };
        Ok(Value::fixnum(hash as i64 & Value::MAX_FIXNUM))
    };
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Equality {
    Eq,
    Eql,
    Equal,
    Equalp,
}

impl Equality {
    pub fn name(self) -> &'static str {
        match self {
            Equality::Eq => "EQ",
            Equality::Eql => "EQL",
            Equality::Equal => "EQUAL",
            Equality::Equalp => "EQUALP",
        }
    }

    /// Which of the four a function or function name is, if any.
    pub fn designated_by(m: &mut Machine, designator: Value) -> Result<Option<Equality>> {
        let function = m.function(designator)?;
        Ok(match m.builtin(function).map(|builtin| builtin.name) {
            Some("EQ") => Some(Equality::Eq),
            Some("EQL") => Some(Equality::Eql),
            Some("EQUAL") => Some(Equality::Equal),
            Some("EQUALP") => Some(Equality::Equalp),
            _ => None,
        })
    }

    /// Whether nothing but `value` itself is equal to `value`.
    #[inline(always)]
    pub fn is_identity_for(self, value: Value) -> bool {
        match self {
            Equality::Eq => true,
            Equality::Eql => value.is_immediate() || !value.is_number(),
            Equality::Equal => value.is_immediate(),
            Equality::Equalp => value.as_symbol().is_some(),
        }
    }

    #[inline(always)]
    pub fn holds(self, rt: &mut Runtime, a: Value, b: Value) -> Result<bool> {
        self.holds_on(rt, a, b, Trail::default())
    }

    #[inline(always)]
    fn holds_on(self, rt: &mut Runtime, a: Value, b: Value, trail: Trail) -> Result<bool> {
        if a == b || self.is_identity_for(a) {
            Ok(a == b)
        } else if self == Equality::Eql {
            Ok(a.eql(b))
        } else if self == Equality::Equal && a.as_cons().is_none() {
            Ok(equal_atoms(a, b))
        } else if let (Equality::Equalp, Some(a), Some(b)) = (self, as_string(&a), as_string(&b)) {
            Ok(equalp_strings(a, b))
        } else {
            self.same_parts(rt, a, b, trail)
        }
    }

    fn same_parts(
        self,
        rt: &mut Runtime,
        mut a: Value,
        mut b: Value,
        mut trail: Trail,
    ) -> Result<bool> {
        while let (Some(left), Some(right)) = (a.as_cons(), b.as_cons()) {
            trail.enter(rt, a, b)?;
            if !self.holds_on(rt, left.car(), right.car(), trail)? {
                return Ok(false);
            }
            (a, b) = (left.cdr(), right.cdr());
            if a == b {
                return Ok(true);
            }
        }
        if self == Equality::Equalp { equalp_atoms(rt, a, b, trail) } else { Ok(equal_atoms(a, b)) }
    }
}

/// A string or a bit vector: the arrays that `equal` looks into.
#[inline(always)]
pub fn is_looked_into(array: &Array) -> bool {
    array.rank() == 1 && !array.element.takes_anything()
}

/// What two pathnames must share to be `equal`.
pub fn namestring(value: &Value) -> Option<&str> {
    value.downcast::<Pathname>().map(|pathname| &*pathname.namestring)
}

#[inline(always)]
fn equal_atoms(a: Value, b: Value) -> bool {
    match (a.as_array(), b.as_array()) {
        (Some(a), Some(b)) => a.length() == b.length() && equal_arrays(a, b),
        _ => equal_other_atoms(a, b),
    }
}

fn equal_arrays(a: &Array, b: &Array) -> bool {
    let are_alike = is_looked_into(a) && is_looked_into(b) && a.is_string() == b.is_string();
    std::ptr::eq(a, b) || (are_alike && a.has_same_elements(b))
}

fn equal_other_atoms(a: Value, b: Value) -> bool {
    a.eql(b) || namestring(&a).is_some_and(|name| Some(name) == namestring(&b))
}

fn equalp_atoms(rt: &mut Runtime, a: Value, b: Value, mut trail: Trail) -> Result<bool> {
    if let (Some(a), Some(b)) = (a.as_character(), b.as_character()) {
        return Ok(downcase(a) == downcase(b));
    }
    if a.is_number() {
        return Ok(b.is_number() && a.is_equal_number(b)?);
    }
    rt.poll()?;
    trail.enter(rt, a, b)?;
    if let (Some(a), Some(b)) = (a.as_array(), b.as_array()) {
        let same_shape = a.rank() == b.rank()
            && a.length() == b.length()
            && (a.rank() == 1 || a.has_dimensions_of(b));
        Ok(same_shape && equalp_elements(rt, a, b, trail)?)
    } else if let (Some(a), Some(b)) = (a.as_structure(), b.as_structure()) {
        let slots = a.fields().iter().zip(b.fields()).map(|(a, b)| (a.get(), b.get()));
        Ok(a.name() == b.name()
            && a.name() != Sym::INSTANCE
            && a.fields().len() == b.fields().len()
            && all_equalp(rt, slots, trail)?)
    } else if let (Some(a), Some(b)) = (a.downcast(), b.downcast()) {
        equalp_tables(rt, a, b, trail)
    } else {
        Ok(equal_atoms(a, b))
    }
}

fn equalp_strings(a: &Array, b: &Array) -> bool {
    let all = 0..a.length();
    all.end == b.length() && a.order(all.clone(), (b, all), Some(downcase)).0.is_eq()
}

fn equalp_elements(rt: &mut Runtime, a: &Array, b: &Array, trail: Trail) -> Result<bool> {
    let all = 0..a.length();
    let rest = a.agreement(all.clone(), b, all.clone())..all.end;
    for index in rest {
        match (a.get(rt, index), b.get(rt, index)) {
            (Some(a), Some(b)) if Equality::Equalp.holds_on(rt, a, b, trail)? => {}
            _ => return Ok(false),
        }
    }
    Ok(true)
}

fn all_equalp(
    rt: &mut Runtime,
    pairs: impl Iterator<Item = (Value, Value)>,
    trail: Trail,
) -> Result<bool> {
    for (a, b) in pairs {
        if !Equality::Equalp.holds_on(rt, a, b, trail)? {
            return Ok(false);
        }
    }
    Ok(true)
}

fn equalp_tables(rt: &mut Runtime, a: &HashTable, b: &HashTable, trail: Trail) -> Result<bool> {
    // A table can be its own key, and looking up a key starts a new trail.
    crate::runtime::stack::check()?;
    if a.test != b.test || a.count() != b.count() {
        return Ok(false);
    }
    for (key, value) in a.entries() {
        match b.get(rt, key)? {
            Some(other) if Equality::Equalp.holds_on(rt, value, other, trail)? => {}
            _ => return Ok(false),
        }
    }
    Ok(true)
}
