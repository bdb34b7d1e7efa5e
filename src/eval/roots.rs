//! The one way for Rust code to keep a value while Lisp may run.
//!
//! Only a [`Scope`] can root, and it lets go of its roots when it ends. It borrows the machine,
//! and a [`Root`] borrows what the scope does, so scopes nest and no root outlives its own.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use super::Machine;
use crate::runtime::heap::Marker;
use crate::runtime::list::Conses;
use crate::runtime::{Cons, Result, Value};

#[derive(Default)]
pub struct Roots(Vec<Value>);

impl Roots {
    pub fn values(&self) -> &[Value] {
        &self.0
    }

    pub fn mark(&self, marker: &mut Marker) {
        marker.mark_all(self.0.iter().copied());
    }
}

/// The machine, and the values that have been rooted since [`Machine::scope`].
pub struct Scope<'m> {
    m: &'m mut Machine,
    outer_roots: usize,
}

/// A rooted value, which may be replaced by another.
#[derive(Clone, Copy)]
pub struct Root<'m>(usize, PhantomData<&'m ()>);

impl Machine {
    /// Written `let m = &mut m.scope();`, after which `m` can root until the block ends.
    #[inline(always)]
    pub fn scope(&mut self) -> Scope<'_> {
        Scope { outer_roots: self.roots.0.len(), m: self }
    }
}

impl<'m> Scope<'m> {
    #[inline(always)]
    pub fn root(&mut self, value: Value) -> Root<'m> {
        self.m.roots.0.push(value);
        Root(self.m.roots.0.len() - 1, PhantomData)
    }

    #[inline]
    pub fn root_all(&mut self, values: &[Value]) {
        self.m.roots.0.extend_from_slice(values);
    }

    /// The values of a result that may be `Value::MULTIPLE`, rooted.
    pub fn root_values(&mut self, result: Value) -> Vec<Value> {
        let values = self.all_values(&result).to_vec();
        self.root_all(&values);
        values
    }

    /// The conses of a list that Lisp code may cut or extend during the walk.
    #[inline(always)]
    pub fn walk(&mut self, list: Value) -> Walk<'m> {
        let [here, rest, landmark] = [list; 3].map(|value| self.root(value));
        Walk { conses: list.conses(), here, rest, landmark }
    }
}

impl Drop for Scope<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        self.m.roots.0.truncate(self.outer_roots);
    }
}

impl Deref for Scope<'_> {
    type Target = Machine;

    #[inline(always)]
    fn deref(&self) -> &Machine {
        self.m
    }
}

impl DerefMut for Scope<'_> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Machine {
        self.m
    }
}

impl Root<'_> {
    #[inline(always)]
    pub fn get(self, m: &Machine) -> Value {
        m.roots.0[self.0]
    }

    #[inline(always)]
    pub fn set(self, m: &mut Machine, value: Value) {
        m.roots.0[self.0] = value;
    }
}

pub struct Walk<'m> {
    conses: Conses,
    here: Root<'m>,
    rest: Root<'m>,
    landmark: Root<'m>,
}

impl Walk<'_> {
    /// The cons stays alive until the next one is asked for.
    #[inline(always)]
    pub fn next(&mut self, m: &mut Machine) -> Result<Option<Cons>> {
        let Some(cons) = self.conses.next().transpose()? else { return Ok(None) };
        self.here.set(m, cons.into());
        self.rest.set(m, self.conses.rest());
        self.landmark.set(m, self.conses.landmark());
        Ok(Some(cons))
    }
}
