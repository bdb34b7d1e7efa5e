//! Marking all that a value reaches.

use super::block::{self, GRANULE};
use super::object::Boxed;
use super::{Object, Record, poison};
use crate::runtime::symbol::Symbols;
use crate::runtime::value::Tag;
use crate::runtime::{Sym, Value};

/// Marks with a stack of its own, since Lisp data can be deeper than any native stack.
pub struct Marker<'a> {
    pending: Vec<Value>,
    symbols: &'a Symbols,
    is_full: bool,
    /// Memory in use that is not in blocks: what objects own, code, and the roots themselves.
    pub(super) other_bytes: usize,
    /// The bytes that every collection must look at, however old they are.
    pub(super) bytes_rescanned: usize,
    /// The addresses of the code of the closures and thunks that were marked, if they are wanted.
    pub code: Option<Vec<usize>>,
}

impl<'a> Marker<'a> {
    pub(super) fn new(symbols: &'a Symbols, is_full: bool) -> Marker<'a> {
        Marker {
            pending: Vec::new(),
            symbols,
            is_full,
            other_bytes: 0,
            bytes_rescanned: 0,
            code: None,
        }
    }

    pub fn mark(&mut self, root: Value) {
        self.other_bytes += size_of::<Value>();
        self.bytes_rescanned += size_of::<Value>();
        self.visit(root);
        self.drain();
    }

    pub fn mark_all(&mut self, roots: impl IntoIterator<Item = Value>) {
        roots.into_iter().for_each(|root| self.mark(root));
    }

    /// Counts memory that the interpreter holds for the program, such as its code.
    pub fn count(&mut self, bytes: usize) {
        self.other_bytes += bytes;
    }

    /// Marks what a value that is marked already holds.
    pub(super) fn rescan(&mut self, value: Value) {
        self.scan(value);
        self.drain();
    }

    pub(super) fn rescan_object(&mut self, boxed: &Boxed) {
        self.scan_object(boxed);
        self.drain();
    }

    fn drain(&mut self) {
        while let Some(value) = self.pending.pop() {
            self.scan(value);
        }
    }

    /// Marks a value, and queues it if this is the first time.
    #[inline(always)]
    fn visit(&mut self, value: Value) {
        let is_new = if value.is_immediate() {
            poison::check(value != Value::FREED);
            self.is_full && value.as_symbol().is_some_and(|symbol| self.symbols.mark(symbol))
        } else if value.address(Tag::Double).is_some() {
            value.double_cell().map(block::mark);
            false
        } else {
            block::mark(value.bits() as usize)
        };
        if is_new {
            self.pending.push(value);
        }
    }

    fn scan(&mut self, value: Value) {
        if let Some(mut cons) = value.as_cons() {
            loop {
                self.visit(cons.car());
                match cons.cdr().as_cons() {
                    Some(next) if block::mark(cons.cdr().bits() as usize) => cons = next,
                    Some(_) => return,
                    None => return self.visit(cons.cdr()),
                }
            }
        } else if let Some(symbol) = value.as_symbol() {
            self.scan_symbol(symbol);
        } else {
            let address = value.bits() as usize & !(GRANULE - 1);
            poison::check(!poison::is_freed(address));
            if let Some(boxed) = value.boxed(Tag::Array).or(value.boxed(Tag::Object)) {
                return self.scan_object(boxed);
            }
            let record = Record::at(address);
            self.visit(record.name().into());
            record.fields().iter().for_each(|field| self.visit(field.get()));
            if let (Some(code), None) = (&mut self.code, value.as_structure()) {
                code.push(record.fields()[0].get().bits() as usize);
            }
        }
    }

    fn scan_symbol(&mut self, symbol: Sym) {
        self.other_bytes += size_of_val(&self.symbols[symbol]);
        self.bytes_rescanned += size_of_val(&self.symbols[symbol]);
        self.symbols[symbol].contents().for_each(|content| self.visit(content));
    }

    fn scan_object(&mut self, boxed: &Boxed) {
        self.other_bytes += boxed.object.bytes();
        if !boxed.object.is_inert() {
            self.bytes_rescanned += size_of::<Boxed>();
        }
        let mut visit = |content| {
            self.bytes_rescanned += size_of::<Value>();
            self.visit(content);
        };
        match &boxed.object {
            Object::Array(array) => array.references().iter().copied().for_each(visit),
            Object::Other(foreign) => foreign.payload().trace(&mut visit),
            Object::Complex(parts) => parts.iter().copied().for_each(visit),
            Object::Integer(_) | Object::Ratio(_) => {}
        }
    }
}
