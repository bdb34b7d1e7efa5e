//! The values that live in blocks: conses and records.

use std::cell::Cell;

use super::{block, poison};
use crate::runtime::value::Tag;
use crate::runtime::{Sym, Value};

/// A value in a cell. Writing one tells the collector.
#[repr(transparent)]
pub struct Field(Cell<Value>);

impl Field {
    #[inline(always)]
    pub fn get(&self) -> Value {
        self.0.get()
    }

    #[inline(always)]
    pub fn set(&self, value: Value) {
        self.0.set(value);
        block::note_write(std::ptr::from_ref(self).addr());
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Cons(Value);

impl Cons {
    /// # Safety
    /// `address` is a free granule.
    #[inline(always)]
    pub(super) unsafe fn initialise(address: usize, car: Value, cdr: Value) -> Cons {
        // SAFETY: by this function's contract.
        unsafe { (address as *mut [Value; 2]).write([car, cdr]) };
        Cons(Value::pointer(Tag::Cons, address))
    }

    #[inline(always)]
    fn halves(&self) -> &[Field; 2] {
        poison::check_in_debug(|| !poison::is_freed(self.0.bits() as usize));
        // SAFETY: a cons's tag is zero, so its word is its address, and it is live.
        unsafe { &*(self.0.bits() as *const [Field; 2]) }
    }

    #[inline(always)]
    pub fn car(self) -> Value {
        self.halves()[0].get()
    }

    #[inline(always)]
    pub fn cdr(self) -> Value {
        self.halves()[1].get()
    }

    #[inline(always)]
    pub fn set_car(self, value: Value) {
        self.halves()[0].set(value);
    }

    #[inline(always)]
    pub fn set_cdr(self, value: Value) {
        self.halves()[1].set(value);
    }
}

impl From<Cons> for Value {
    #[inline(always)]
    fn from(cons: Cons) -> Value {
        cons.0
    }
}

#[repr(C)]
struct Header {
    name: Cell<Sym>,
    length: Cell<u16>,
    /// Not a `bool`, which poison would be no valid value of.
    flag: Cell<u8>,
}

/// A name and a row of values: a structure and its slots, or a closure or thunk, whose first
/// field leads to its code and whose others are the variables it captured.
#[derive(Clone, Copy)]
pub struct Record(usize);

impl Record {
    pub const MAX_FIELDS: usize = 8191;

    /// # Safety
    /// `address` is a free cell with room for a header and `length` fields: `code`, if there is one, and the others.
    #[inline(always)]
    pub(super) unsafe fn initialise(
        address: usize,
        name: Sym,
        flag: bool,
        length: usize,
        code: Option<Value>,
        fields: impl Iterator<Item = Value>,
    ) {
        let header = Header {
            name: Cell::new(name),
            length: Cell::new(length as u16),
            flag: Cell::new(flag.into()),
        };
        // SAFETY: by this function's contract.
        unsafe {
            (address as *mut Header).write(header);
            let mut place = (address as *mut Value).add(1);
            if let Some(code) = code {
                place.write(code);
                place = place.add(1);
            }
            for field in fields {
                // Volatile, so that this short loop is not made into vector code.
                place.write_volatile(field);
                place = place.add(1);
            }
        }
    }

    pub(super) fn at(address: usize) -> Record {
        Record(address)
    }

    #[inline(always)]
    fn header(&self) -> &Header {
        poison::check_in_debug(|| !poison::is_freed(self.0));
        // SAFETY: the record is live, and starts with its header.
        unsafe { &*(self.0 as *const Header) }
    }

    #[inline(always)]
    pub fn name(self) -> Sym {
        self.header().name.get()
    }

    /// The name must be an interned symbol, which the collector need not hear of.
    pub fn rename(self, name: Sym) {
        self.header().name.set(name);
    }

    #[inline(always)]
    pub fn fields(&self) -> &[Field] {
        let length = usize::from(self.header().length.get());
        // SAFETY: `length` initialised values follow the header.
        unsafe { std::slice::from_raw_parts((self.0 as *const Field).add(1), length) }
    }

    /// Of a closure or a thunk.
    #[inline(always)]
    pub fn first_field(self) -> Value {
        self.fields().first().map_or(Value::NIL, Field::get)
    }

    /// A thunk has been forced; a closure may have captured thunks.
    #[inline(always)]
    pub fn flag(self) -> bool {
        self.header().flag.get() != 0
    }

    #[inline(always)]
    pub fn set_flag(self) {
        self.header().flag.set(1);
    }

    /// Lets go of all fields but the first, so that they can be collected.
    #[inline(always)]
    pub fn keep_first_field(self) {
        let length = &self.header().length;
        length.set(length.get().min(1));
    }
}

impl Value {
    #[inline(always)]
    pub fn as_cons(self) -> Option<Cons> {
        self.address(Tag::Cons).map(|_| Cons(self))
    }

    #[inline(always)]
    pub fn as_closure(self) -> Option<Record> {
        self.address(Tag::Closure).map(Record)
    }

    #[inline(always)]
    pub fn as_structure(self) -> Option<Record> {
        self.address(Tag::Structure).map(Record)
    }

    /// An instance of a class. It is a structure, but one whose fields are not its contents.
    #[inline(always)]
    pub fn as_instance(self) -> Option<Record> {
        self.as_structure().filter(|structure| structure.name() == Sym::INSTANCE)
    }

    #[inline(always)]
    pub fn as_thunk(self) -> Option<Record> {
        self.address(Tag::Thunk).map(Record)
    }

    /// The value of a thunk that has been forced; anything else as it is.
    #[inline]
    pub fn past_thunk(self) -> Value {
        self.as_thunk().filter(|thunk| thunk.flag()).map_or(self, |thunk| thunk.fields()[0].get())
    }

    /// Whether a thunk was found to be live, straight after a full collection.
    pub fn has_survived(self) -> bool {
        self.address(Tag::Thunk).is_some_and(block::is_marked)
    }
}
