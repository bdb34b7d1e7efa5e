//! Walking and building lists, safely for dotted and circular ones.

use super::{Cons, Error, Kind, Result, Runtime, Value};

impl Value {
    #[inline(always)]
    pub fn is_list(self) -> bool {
        self.as_cons().is_some() || self.is_nil()
    }

    pub fn to_cons(self) -> Result<Cons> {
        self.require(Value::as_cons, "cons")
    }

    /// The first cons of a list, or `None` for the empty list.
    #[inline(always)]
    pub fn to_list(self) -> Result<Option<Cons>> {
        match self.as_cons() {
            None if self.is_true() => Err(Error::wrong_type(self, "list")),
            cons => Ok(cons),
        }
    }

    #[inline(always)]
    pub fn car(self) -> Result<Value> {
        Ok(self.to_list()?.map_or(Value::NIL, Cons::car))
    }

    #[inline(always)]
    pub fn cdr(self) -> Result<Value> {
        Ok(self.to_list()?.map_or(Value::NIL, Cons::cdr))
    }

    /// The conses of a proper list. A dotted or circular list ends in an error. If Lisp may run
    /// during the walk, use `Scope::walk`.
    #[inline]
    pub fn conses(self) -> Conses {
        Conses { rest: self, landmark: Value::NIL, taken: 0 }
    }

    /// The elements of a proper list. A dotted or circular list ends in an error.
    #[inline]
    pub fn elements(self) -> impl Iterator<Item = Result<Value>> {
        self.conses().map(|cons| cons.map(Cons::car))
    }

    pub fn to_vec(self) -> Result<Vec<Value>> {
        let mut elements = Vec::new();
        for element in self.elements() {
            elements.push(element?);
        }
        Ok(elements)
    }
}

/// Finds a cycle by Brent's method: it moves a landmark at every power of two.
pub struct Conses {
    rest: Value,
    landmark: Value,
    taken: usize,
}

impl Conses {
    /// What has not been walked yet; this lets a caller stop at a dotted tail.
    #[inline(always)]
    pub fn rest(&self) -> Value {
        self.rest
    }

    /// The cons that a circular list would come back to.
    #[inline(always)]
    pub fn landmark(&self) -> Value {
        self.landmark
    }
}

impl Iterator for Conses {
    type Item = Result<Cons>;

    #[inline(always)]
    fn next(&mut self) -> Option<Result<Cons>> {
        let here = std::mem::replace(&mut self.rest, Value::NIL);
        let Some(cons) = here.as_cons() else {
            return here.is_true().then(|| Err(Error::wrong_type(here, "list")));
        };
        if here == self.landmark {
            return Some(Err(circular(here)));
        }
        if self.taken & self.taken.wrapping_sub(1) == 0 {
            self.landmark = here;
        }
        self.taken += 1;
        self.rest = cons.cdr();
        Some(Ok(cons))
    }
}

#[cold]
fn circular(list: Value) -> Error {
    Error::about(Kind::Type { datum: list, expected: "list" }, "the list {} is circular", &[list])
}

/// Builds a list from first to last.
pub struct ListBuilder {
    head: Value,
    last: Option<Cons>,
}

impl Default for ListBuilder {
    fn default() -> ListBuilder {
        ListBuilder { head: Value::NIL, last: None }
    }
}

impl ListBuilder {
    #[inline(always)]
    pub fn push(&mut self, runtime: &mut Runtime, item: Value) {
        let cons = runtime.heap.cons(item, Value::NIL);
        self.link(cons.into());
        self.last = Some(cons);
    }

    /// The list so far, which must be rooted if Lisp is called before it is finished.
    pub fn head(&self) -> Value {
        self.head
    }

    #[inline(always)]
    pub fn finish(mut self, tail: Value) -> Value {
        self.link(tail);
        self.head
    }

    #[inline(always)]
    fn link(&mut self, rest: Value) {
        match self.last {
            Some(last) => last.set_cdr(rest),
            None => self.head = rest,
        }
    }
}
