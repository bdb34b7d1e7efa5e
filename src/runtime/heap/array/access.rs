//! Reading and writing one element.

use std::sync::atomic::{Ordering, compiler_fence};

use super::packing::Packing;
use super::{Array, Items};
use crate::runtime::{Result, Runtime, Value};

/// Keeps the test for a general array apart from the tests after it, which the compiler would
/// merge into one slow jump through a table.
#[inline(always)]
fn keep_apart() {
    std::hint::cold_path();
    compiler_fence(Ordering::SeqCst);
}

impl Array {
    /// The field of an element that this very array has packed.
    #[inline(always)]
    fn field(&self, index: usize) -> Option<(Packing, u64)> {
        let (packing, words) = self.items().packed()?;
        if index >= self.size() {
            return None;
        }
        // SAFETY: the words have room for the size.
        Some((packing, unsafe { packing.load(words.as_ptr(), index) }))
    }

    /// Stores the field that `encode` gives for this very array's packing.
    #[inline(always)]
    fn set_field(&self, index: usize, encode: impl FnOnce(Packing) -> Option<u64>) -> Option<()> {
        self.change(
            #[inline(always)]
            |items| {
                let (packing, words) = items.packed_mut()?;
                if index >= self.size() {
                    return None;
                }
                // SAFETY: the words have room for the size.
                unsafe { packing.store(words.as_mut_ptr(), index, encode(packing)?) };
                Some(())
            },
        )
    }

    /// The common case of [`Self::get`], which calls nothing.
    #[inline(always)]
    pub fn try_get(&self, index: usize) -> Option<Value> {
        if let Items::Values(values) = self.items() {
            return values.get(index).copied();
        }
        keep_apart();
        let (packing, field) = self.field(index)?;
        // SAFETY: fields are only ever encoded, or copied within one packing.
        unsafe { packing.decode(field) }
    }

    #[inline(always)]
    pub fn get(&self, runtime: &mut Runtime, index: usize) -> Option<Value> {
        self.try_get(index).or_else(|| self.get_in_general(runtime, index))
    }

    #[cold]
    fn get_in_general(&self, runtime: &mut Runtime, index: usize) -> Option<Value> {
        self.value(index).or_else(|| self.unboxed(index).map(|x| runtime.double(x)))
    }

    /// An element, unless it is a double that would have to be boxed.
    pub fn value(&self, index: usize) -> Option<Value> {
        let (array, index) = self.locate_one(index)?;
        array.try_get(index)
    }

    /// An element, if it is an unboxed double.
    pub fn unboxed(&self, index: usize) -> Option<f64> {
        let (array, index) = self.locate_one(index)?;
        let (Packing::Double, field) = array.field(index)? else { return None };
        Some(f64::from_bits(field))
    }

    /// The elements before the fill pointer, of an array that is not one of unboxed doubles.
    pub fn values(&self) -> impl Iterator<Item = Value> {
        (0..self.length()).map_while(|index| self.value(index))
    }

    /// An element, if this very array has it as a bit.
    #[inline(always)]
    pub fn bit(&self, index: usize) -> Option<Value> {
        let (Packing::Bit, field) = self.field(index)? else { return None };
        Some(Value::fixnum(field as i64))
    }

    /// Stores a bit, if this very array has such an element.
    #[inline(always)]
    pub fn set_bit(&self, index: usize, bit: Value) -> Option<()> {
        self.set_field(
            index,
            |packing| if packing == Packing::Bit { packing.encode(bit) } else { None },
        )
    }

    /// The common case of [`Self::set`], which calls nothing, and has no effect if it gives up.
    #[inline(always)]
    pub fn try_set(&self, index: usize, value: Value) -> Option<()> {
        if let Items::Values(_) = self.items() {
            return self.change(|items| {
                let Items::Values(values) = items else { return None };
                *values.get_mut(index)? = value;
                Some(())
            });
        }
        keep_apart();
        self.set_field(
            index,
            #[inline(always)]
            |packing| packing.encode(value),
        )
    }

    #[inline(always)]
    pub fn set(&self, runtime: &mut Runtime, index: usize, value: Value) -> Result<()> {
        self.try_set(index, value).map_or_else(|| self.set_in_general(runtime, index, value), Ok)
    }

    #[cold]
    fn set_in_general(&self, runtime: &mut Runtime, index: usize, value: Value) -> Result<()> {
        let (array, index) = self.locate_one(index).ok_or_else(Array::shrunk)?;
        array.make_room_for(runtime, value)?;
        array.try_set(index, value).ok_or_else(Array::shrunk)
    }
}
