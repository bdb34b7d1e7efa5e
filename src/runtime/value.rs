//! A Lisp value is one word, and its low bits say what it is.
//!
//! | low bits    | the rest of the word                                         |
//! |-------------|--------------------------------------------------------------|
//! | `1`         | a 63-bit integer                                             |
//! | `0000`      | the address of a cons                                        |
//! | `0010`      | a double-float, or the address of a very large or small one  |
//! | `0100`      | the address of an array                                      |
//! | `0110`      | the address of a closure                                     |
//! | `1000`      | the address of a structure                                   |
//! | `1010`      | the address of a thunk                                       |
//! | `1100`      | the address of any other object                              |
//! | `kkkk 1110` | 32 bits of a symbol, character, single-float, builtin or marker |
//!
//! No value is zero, so `Option<Value>` and the evaluator's `Result` fit in one register.

use std::num::NonZeroU64;

use super::{Error, Result, Sym};

/// Two values compare equal when they are `eq`.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[repr(transparent)]
pub struct Value(NonZeroU64);

/// What a pointer points to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tag {
    Cons = 0b0000,
    Double = 0b0010,
    Array = 0b0100,
    Closure = 0b0110,
    Structure = 0b1000,
    Thunk = 0b1010,
    Object = 0b1100,
}

const TAG_MASK: u64 = 0b1111;
const SYMBOL: u8 = 0x0e;
const CHARACTER: u8 = 0x1e;
const SINGLE: u8 = 0x2e;
const BUILTIN: u8 = 0x3e;
const MARKER: u8 = 0x4e;

impl Value {
    pub const NIL: Value = Value::symbol(Sym::NIL);
    pub const T: Value = Value::symbol(Sym::T);
    /// Fills an empty value or function cell, and the slot of an argument that was left out.
    pub const UNBOUND: Value = Value::immediate(MARKER, 0);
    /// What a builtin returns when its values are in the runtime: see `Runtime::values`.
    pub const MULTIPLE: Value = Value::immediate(MARKER, 1);
    /// Fills what has been freed, under stress. As a double it is a NaN, which no program has.
    pub const FREED: Value = Value::immediate(MARKER, 0x7ff0_0000);
    pub const MIN_FIXNUM: i64 = i64::MIN >> 1;
    pub const MAX_FIXNUM: i64 = i64::MAX >> 1;

    #[inline(always)]
    pub(super) const fn from_bits(bits: u64) -> Value {
        // SAFETY: every caller sets a tag bit or passes the address of a live cell.
        Value(unsafe { NonZeroU64::new_unchecked(bits) })
    }

    #[inline(always)]
    pub const fn bits(self) -> u64 {
        self.0.get()
    }

    #[inline(always)]
    const fn immediate(kind: u8, data: u32) -> Value {
        Value::from_bits((data as u64) << 32 | kind as u64)
    }

    #[inline(always)]
    fn data(self, kind: u8) -> Option<u32> {
        (self.bits() as u8 == kind).then_some((self.bits() >> 32) as u32)
    }

    #[inline(always)]
    pub(super) fn pointer(tag: Tag, address: usize) -> Value {
        Value::from_bits(address as u64 + tag as u64)
    }

    /// The address in this value, if it has this tag.
    #[inline(always)]
    pub(super) fn address(self, tag: Tag) -> Option<usize> {
        let address = self.bits().wrapping_sub(tag as u64);
        (address & TAG_MASK == 0).then_some(address as usize)
    }

    /// Whether the whole value is in this word, so that `eq` and `eql` agree on it.
    #[inline(always)]
    pub fn is_immediate(self) -> bool {
        self.is_fixnum() || self.bits() & TAG_MASK == SYMBOL as u64
    }

    #[inline(always)]
    pub fn is_nil(self) -> bool {
        self == Value::NIL
    }

    #[inline(always)]
    pub fn is_true(self) -> bool {
        self != Value::NIL
    }

    /// For a number known to fit in 63 bits; `Runtime::integer` takes any other.
    #[inline(always)]
    pub const fn fixnum(n: i64) -> Value {
        Value::from_bits((n << 1 | 1) as u64)
    }

    #[inline(always)]
    pub fn try_fixnum(n: i64) -> Option<Value> {
        (Value::MIN_FIXNUM..=Value::MAX_FIXNUM).contains(&n).then(|| Value::fixnum(n))
    }

    #[inline(always)]
    pub fn is_fixnum(self) -> bool {
        self.bits() & 1 == 1
    }

    #[inline(always)]
    pub fn as_fixnum(self) -> Option<i64> {
        self.is_fixnum().then_some(self.bits() as i64 >> 1)
    }

    /// Both words as signed numbers, if both are fixnums. They are ordered as the fixnums are.
    #[inline(always)]
    pub fn fixnum_words(self, other: Value) -> Option<(i64, i64)> {
        (self.bits() & other.bits() & 1 == 1).then_some((self.bits() as i64, other.bits() as i64))
    }

    /// This fixnum plus half of the even number `twice`, without taking the tag off.
    #[inline(always)]
    pub fn add_twice(self, twice: i64) -> Option<Value> {
        debug_assert!(twice % 2 == 0);
        let (sum, has_overflowed) = (self.bits() as i64).overflowing_add(twice);
        if !self.is_fixnum() || has_overflowed {
            std::hint::cold_path();
            return None;
        }
        Some(Value::from_bits(sum as u64))
    }

    #[inline(always)]
    pub const fn symbol(symbol: Sym) -> Value {
        Value::immediate(SYMBOL, symbol.0)
    }

    #[inline(always)]
    pub fn as_symbol(self) -> Option<Sym> {
        self.data(SYMBOL).map(Sym)
    }

    pub const fn character(c: char) -> Value {
        Value::immediate(CHARACTER, c as u32)
    }

    #[inline(always)]
    pub fn as_character(self) -> Option<char> {
        // SAFETY: only `Value::character` makes a word of this kind, from a `char`.
        self.data(CHARACTER).map(|code| unsafe { char::from_u32_unchecked(code) })
    }

    #[inline(always)]
    pub const fn single(x: f32) -> Value {
        Value::immediate(SINGLE, x.to_bits())
    }

    #[inline(always)]
    pub fn as_single(self) -> Option<f32> {
        self.data(SINGLE).map(f32::from_bits)
    }

    /// A builtin function, by its place in the machine's table.
    pub const fn builtin(index: usize) -> Value {
        Value::immediate(BUILTIN, index as u32)
    }

    #[inline(always)]
    pub fn as_builtin(self) -> Option<usize> {
        self.data(BUILTIN).map(|index| index as usize)
    }

    pub fn is_function(self) -> bool {
        self.as_closure().is_some() || self.as_builtin().is_some()
    }

    #[inline(always)]
    pub fn is_number(self) -> bool {
        self.is_real() || self.as_complex().is_some()
    }

    #[inline(always)]
    pub fn is_real(self) -> bool {
        self.is_fixnum()
            || self.as_single().is_some()
            || self.as_double().is_some()
            || self.as_bignum().is_some()
            || self.as_ratio().is_some()
    }

    /// Numbers, characters and symbols: values that no program can change.
    pub fn is_immutable(self) -> bool {
        self.is_immediate() || self.is_number()
    }

    #[inline]
    pub fn eql(self, other: Value) -> bool {
        self == other || (!self.is_immediate() && self.is_same_boxed_number(other))
    }

    fn is_same_boxed_number(self, other: Value) -> bool {
        let double_bits = |value: Value| value.as_double().map(f64::to_bits);
        double_bits(self).is_some_and(|bits| Some(bits) == double_bits(other))
            || self.as_bignum().is_some_and(|n| Some(n) == other.as_bignum())
            || self.as_ratio().is_some_and(|ratio| Some(ratio) == other.as_ratio())
            || (self.as_complex().zip(other.as_complex()))
                .is_some_and(|(a, b)| a[0].eql(b[0]) && a[1].eql(b[1]))
    }

    /// Applies one of the `as_` methods, or fails with a type error that names `expected`.
    #[inline(always)]
    pub fn require<T>(self, cast: fn(Value) -> Option<T>, expected: &'static str) -> Result<T> {
        cast(self).ok_or_else(|| Error::wrong_type(self, expected))
    }

    pub fn to_symbol(self) -> Result<Sym> {
        self.require(Value::as_symbol, "symbol")
    }

    /// A count or position: a fixnum that is not negative.
    pub fn to_index(self) -> Result<usize> {
        self.require(
            |value| usize::try_from(value.as_fixnum()?).ok(),
            "(integer 0 4611686018427387903)",
        )
    }
}

impl From<bool> for Value {
    #[inline(always)]
    fn from(truth: bool) -> Value {
        if truth { Value::T } else { Value::NIL }
    }
}

impl From<Sym> for Value {
    fn from(symbol: Sym) -> Value {
        Value::symbol(symbol)
    }
}

/// Lengths and positions in memory always fit in a fixnum.
impl From<usize> for Value {
    fn from(n: usize) -> Value {
        Value::fixnum(n as i64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_and_its_option_are_one_word() {
        assert_eq!(size_of::<Value>(), 8);
        assert_eq!(size_of::<Option<Value>>(), 8);
    }

    #[test]
    fn fixnum_addition_refuses_to_wrap() {
        let largest = Value::fixnum(Value::MAX_FIXNUM);
        assert_eq!(largest.add_twice(2), None);
        assert_eq!(largest.add_twice(-2).unwrap().as_fixnum(), Some(Value::MAX_FIXNUM - 1));
        assert_eq!(Value::fixnum(Value::MIN_FIXNUM).add_twice(-2), None);
        assert_eq!(Value::try_fixnum(Value::MAX_FIXNUM + 1), None);
    }
}
