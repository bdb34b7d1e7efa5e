//! Lisp data and the memory it lives in. Nothing here evaluates anything.

pub mod error;
mod fuel;
pub mod guard;
#[allow(unsafe_code)]
pub mod heap;
pub mod list;
pub mod memory;
pub mod number;
pub mod package;
pub mod source;
pub mod stack;
#[allow(unsafe_code)]
pub mod stack_scan;
pub mod symbol;
#[allow(unsafe_code)]
pub mod unit;
#[allow(unsafe_code)]
pub mod value;
mod values;

use std::sync::Arc;

use dashu_int::IBig;
use dashu_ratio::RBig;

pub use error::{Error, Kind, Limit, Result};
pub use heap::{Array, Cons, Element, Object, Payload, Record};
pub use package::Pkg;
pub use source::Span;
pub use symbol::{Sym, Symbol};
pub use value::Value;

use fuel::Fuel;
use heap::Heap;
use source::{Source, Sources};
use symbol::Symbols;

/// The heap, the symbols and the source texts of one interpreter.
///
/// Allocating never collects. The collector runs only between two steps of Lisp code, which takes
/// the machine, so a function that is given the runtime alone may hold values freely.
#[derive(Default)]
pub struct Runtime {
    pub fuel: Fuel,
    pub guard: guard::Guard,
    pub heap: Heap,
    pub symbols: Symbols,
    pub sources: Sources,
    /// The multiple values that were last returned.
    pub values: Vec<Value>,
}

impl Runtime {
    #[inline(always)]
    pub fn cons(&mut self, car: Value, cdr: Value) -> Value {
        self.heap.cons(car, cdr).into()
    }

    pub fn list(&mut self, items: &[Value]) -> Value {
        self.dotted_list(items, Value::NIL)
    }

    pub fn dotted_list(&mut self, items: &[Value], tail: Value) -> Value {
        items.iter().rfold(tail, |rest, &item| self.cons(item, rest))
    }

    /// Any Rust integer as a fixnum, or as a big integer if it must be.
    pub fn integer<T: Into<IBig>>(&mut self, n: T) -> Value {
        let n: IBig = n.into();
        let small = (n.as_sign_words().1.len() < 2).then(|| i64::try_from(&n).ok());
        match small.flatten().and_then(Value::try_fixnum) {
            Some(fixnum) => fixnum,
            None => self.object(Object::Integer(n)),
        }
    }

    /// A ratio, or an integer if the denominator is 1.
    pub fn rational(&mut self, ratio: RBig) -> Value {
        if ratio.denominator().is_one() {
            self.integer(ratio.into_parts().0)
        } else {
            self.object(Object::Ratio(ratio))
        }
    }

    #[inline]
    pub fn double(&mut self, x: f64) -> Value {
        self.heap.double(x)
    }

    pub fn string(&mut self, text: &str) -> Value {
        if !text.is_ascii() {
            return self.array(Array::string(text));
        }
        // Filled where it lies: moving bytes that have just been written stalls the processor.
        let string = self.array(Array::blank_string(text.len()));
        string.as_array().inspect(|array| array.fill_ascii(text));
        string
    }

    #[inline(always)]
    pub fn array(&mut self, array: Array) -> Value {
        self.object(Object::Array(array))
    }

    /// Puts a Rust value, such as a hash table or a stream, on the Lisp heap.
    pub fn payload(&mut self, payload: impl Payload) -> Value {
        self.object(Object::Other(heap::Foreign::new(payload)))
    }

    #[inline(always)]
    fn object(&mut self, object: Object) -> Value {
        let value = self.heap.object(object);
        self.hurry_collection();
        value
    }

    /// Keeps a text, so that errors can point into it, and gives its number.
    pub fn add_source(&mut self, name: &str, text: String) -> u32 {
        self.sources.add(name, text)
    }

    pub fn source(&self, id: u32) -> &Arc<Source> {
        self.sources.get(id)
    }

    /// Makes an uninterned symbol.
    pub fn fresh_symbol(&mut self, name: &str) -> Sym {
        self.heap.charge(size_of::<Symbol>() + name.len());
        self.symbols.fresh(name)
    }

    /// Checks that `count` more items of `size` bytes fit in the heap. Call it before any
    /// allocation whose size a program chooses.
    pub fn reserve(&self, count: usize, size: usize) -> Result<()> {
        if self.heap.has_room_for(count.saturating_mul(size)) {
            Ok(())
        } else {
            Err(Error::limit(Limit::Memory(self.heap.limit())))
        }
    }

    /// Like [`Self::reserve`], for an object that is about to grow in place.
    pub fn grow(&mut self, count: usize, size: usize) -> Result<()> {
        self.reserve(count, size)?;
        self.heap.charge(count * size);
        self.hurry_collection();
        Ok(())
    }

    /// One step can allocate a lot, so a due collection does not wait for the fuel to run out.
    #[inline]
    pub fn hurry_collection(&mut self) {
        if self.heap.wants_collection() {
            self.fuel.cut_slice();
        }
    }
}
