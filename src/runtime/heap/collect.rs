//! The collector: mark what the roots reach, then drop the objects and symbols that are left.

use std::time::Duration;

use rustix::time::{ClockId, clock_gettime};

use super::{Element, Heap, MINIMUM_ALLOWANCE, Object, Record, space};
use crate::runtime::symbol::Symbols;
use crate::runtime::value::Tag;
use crate::runtime::{Runtime, Value};

/// Marks with a stack of its own, since Lisp data can be deeper than any native stack.
pub struct Marker<'a> {
    pending: Vec<Value>,
    symbols: &'a Symbols,
    /// Memory in use that is not in blocks: objects, and the roots themselves.
    other_bytes: usize,
}

impl Marker<'_> {
    pub fn mark(&mut self, root: Value) {
        self.other_bytes += size_of::<Value>();
        self.visit(root);
        while let Some(value) = self.pending.pop() {
            self.scan(value);
        }
    }

    pub fn mark_all(&mut self, roots: impl IntoIterator<Item = Value>) {
        roots.into_iter().for_each(|root| self.mark(root));
    }

    /// Counts memory that the interpreter holds for the program, such as its code.
    pub fn count(&mut self, bytes: usize) {
        self.other_bytes += bytes;
    }

    /// Marks a value, and queues it if this is the first time.
    #[inline(always)]
    fn visit(&mut self, value: Value) {
        let is_new = if value.is_immediate() {
            value.as_symbol().is_some_and(|symbol| self.symbols.mark(symbol))
        } else if let Some(boxed) = value.boxed(Tag::Array).or(value.boxed(Tag::Object)) {
            !boxed.marked.replace(true)
        } else {
            space::mark(value.bits() as usize)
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
                    Some(next) if space::mark(cons.cdr().bits() as usize) => cons = next,
                    Some(_) => return,
                    None => return self.visit(cons.cdr()),
                }
            }
        } else if let Some(symbol) = value.as_symbol() {
            self.other_bytes += size_of_val(&self.symbols[symbol]);
            self.symbols[symbol].contents().for_each(|content| self.visit(content));
        } else if let Some(boxed) = value.boxed(Tag::Array).or(value.boxed(Tag::Object)) {
            self.other_bytes += boxed.object.bytes();
            match &boxed.object {
                Object::Array(array) if array.element != Element::Any => {}
                Object::Array(array) => (0..array.size())
                    .filter_map(|index| array.get(index))
                    .for_each(|item| self.visit(item)),
                Object::Other(payload) => payload.trace(&mut |content| self.visit(content)),
                Object::Integer(_) | Object::Ratio(_) => {}
            }
        } else if value.as_double().is_none() {
            let record = Record::at(value.bits() as usize & !(space::GRANULE - 1));
            self.visit(record.name().into());
            record.fields().iter().for_each(|field| self.visit(field.get()));
        }
    }
}

impl Runtime {
    /// Frees all that neither the interned symbols nor `mark_roots` reach.
    pub fn collect(&mut self, mark_roots: impl FnOnce(&mut Marker)) {
        let start = cpu_time();
        let heap = &mut self.heap;
        heap.records.iter_mut().chain([&mut heap.conses]).for_each(space::Space::clear_marks);

        let mut marker = Marker { pending: Vec::new(), symbols: &self.symbols, other_bytes: 0 };
        marker.mark_all(self.symbols.interned().flat_map(|symbol| self.symbols[symbol].contents()));
        marker.mark_all(self.values.iter().copied());
        mark_roots(&mut marker);
        let other_bytes = marker.other_bytes;

        self.symbols.sweep();
        self.sources.retain_lists(|form| space::is_marked(form.bits() as usize));
        heap.sweep(other_bytes);
        heap.collections += 1;
        heap.collecting_time += cpu_time().saturating_sub(start);
    }
}

/// Not real time, so that on a busy machine collecting stays a part of the CPU time.
fn cpu_time() -> Duration {
    clock_gettime(ClockId::ThreadCPUTime).try_into().unwrap_or_default()
}

impl Heap {
    fn sweep(&mut self, other_bytes: usize) {
        self.objects.retain(|boxed| {
            // SAFETY: every listed object is allocated until this loop frees it.
            let is_live = unsafe { boxed.as_ref() }.marked.replace(false);
            if !is_live {
                // SAFETY: it was leaked from a box, and nothing reaches it.
                drop(unsafe { Box::from_raw(boxed.as_ptr()) });
            }
            is_live
        });
        let spaces = self.records.iter_mut().chain([&mut self.conses]);
        self.live = other_bytes
            + spaces.map(|space| space.release_empty_blocks(&mut self.pool)).sum::<usize>();
        self.allocated_before += std::mem::take(&mut self.pool.handed_out) as u64;
        // Allocating as much as is live keeps the marking linear in the allocation. Near the
        // limit less is allowed, but never so little that the collector would run all the time.
        let room = self.limit.saturating_sub(self.live).max(self.limit / 8);
        self.allowance = self.live.max(MINIMUM_ALLOWANCE).min(room);
    }
}
