//! Elements as fields of bits in little-endian words.
//!
//! One formula serves bits, integers, characters and single-floats: a value's word is its field,
//! scaled, plus a base that has the tag. So reading and writing depend only on the width.

use std::ops::Range;

use crate::runtime::Value;
use crate::runtime::heap::double::in_word;

/// Those of one width are together, and the most used widths come first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd)]
pub enum Packing {
    Latin1,
    U8,
    I8,
    Single,
    Unicode,
    U32,
    I32,
    /// The bits of a double, which is the one field that is not a value.
    Double,
    Bit,
    U16,
    I16,
}

struct Formula {
    scale: u64,
    base: u64,
    mask: u64,
    width: u32,
    shift: u32,
}

/// The `width` bits that tell the values from `first` on apart, where `second` is the next.
const fn formula(width: u32, first: Value, second: Value) -> Formula {
    let (scale, mask) = (second.bits().wrapping_sub(first.bits()), u64::MAX >> (64 - width));
    Formula { scale, base: first.bits(), mask, width, shift: scale.trailing_zeros() }
}

const fn integers(width: u32, least: i64) -> Formula {
    formula(width, Value::fixnum(least), Value::fixnum(least + 1))
}

/// In the order of [`Packing`].
const FORMULAS: &[Formula; 11] = &[
    formula(8, Value::character('\0'), Value::character('\x01')),
    integers(8, 0),
    integers(8, -1 << 7),
    formula(32, Value::single(0.0), Value::single(f32::from_bits(1))),
    formula(32, Value::character('\0'), Value::character('\x01')),
    integers(32, 0),
    integers(32, -1 << 31),
    integers(64, 0),
    integers(1, 0),
    integers(16, 0),
    integers(16, -1 << 15),
];

impl Packing {
    #[inline(always)]
    fn formula(self) -> &'static Formula {
        &FORMULAS[self as usize]
    }

    #[inline(always)]
    pub fn width(self) -> usize {
        self.formula().width as usize
    }

    /// The field for a value, if there is one.
    #[inline(always)]
    pub fn encode(self, value: Value) -> Option<u64> {
        if self == Packing::Double {
            return Some(value.as_double()?.to_bits());
        }
        // A wrong tag is rotated into the high bits, and so fails the same test as a wrong range.
        let formula = self.formula();
        let field = value.bits().wrapping_sub(formula.base).rotate_right(formula.shift);
        if field <= formula.mask { Some(field) } else { None }
    }

    /// `None` for a double that must be boxed.
    ///
    /// # Safety
    /// The field is zero or comes from [`Self::encode`], as not every code is a character.
    #[inline(always)]
    pub unsafe fn decode(self, field: u64) -> Option<Value> {
        if self == Packing::Double {
            return in_word(f64::from_bits(field));
        }
        Some(Value::from_bits((field * self.formula().scale).wrapping_add(self.formula().base)))
    }

    /// The field of an element that was never written.
    #[inline]
    pub fn zero(self) -> u64 {
        self.encode(Value::fixnum(0)).unwrap_or(0)
    }

    /// A word that has `field` in every place.
    #[inline]
    pub fn repeated(self, field: u64) -> u64 {
        if field == 0 { 0 } else { (u64::MAX / self.formula().mask * field).to_le() }
    }

    /// # Safety
    /// The words from `start` on have this element.
    #[inline(always)]
    pub unsafe fn load(self, start: *const u64, index: usize) -> u64 {
        // SAFETY: the caller's promise, and a word is aligned for any narrower field.
        unsafe {
            if self < Packing::Single {
                u64::from(*start.cast::<u8>().add(index))
            } else if self < Packing::Double {
                u32::from_le(*start.cast::<u32>().add(index)).into()
            } else if self == Packing::Double {
                u64::from_le(*start.add(index))
            } else if self == Packing::Bit {
                u64::from_le(*start.add(index / 64)) >> (index % 64) & 1
            } else {
                u16::from_le(*start.cast::<u16>().add(index)).into()
            }
        }
    }

    /// # Safety
    /// The words from `start` on have this element.
    #[inline(always)]
    pub unsafe fn store(self, start: *mut u64, index: usize, field: u64) {
        // SAFETY: the caller's promise, and a word is aligned for any narrower field.
        unsafe {
            if self < Packing::Single {
                *start.cast::<u8>().add(index) = field as u8;
            } else if self < Packing::Double {
                *start.cast::<u32>().add(index) = (field as u32).to_le();
            } else if self == Packing::Double {
                *start.add(index) = field.to_le();
            } else if self == Packing::Bit {
                merge(&mut *start.add(index / 64), field << (index % 64), 1 << (index % 64));
            } else {
                *start.cast::<u16>().add(index) = (field as u16).to_le();
            }
        }
    }

    #[inline(always)]
    fn has(self, words: &[u64], index: usize) -> bool {
        index < (words.len() * 64) >> self.width().trailing_zeros()
    }

    #[inline(always)]
    pub fn read(self, words: &[u64], index: usize) -> Option<u64> {
        // SAFETY: just checked.
        self.has(words, index).then(|| unsafe { self.load(words.as_ptr(), index) })
    }

    #[inline(always)]
    pub fn write(self, words: &mut [u64], index: usize, field: u64) -> Option<()> {
        // SAFETY: just checked.
        self.has(words, index).then(|| unsafe { self.store(words.as_mut_ptr(), index, field) })
    }

    #[inline(always)]
    pub fn bits(self, elements: &Range<usize>) -> Range<usize> {
        elements.start * self.width()..elements.end * self.width()
    }
}

#[inline(always)]
pub fn bytes(words: &[u64]) -> &[u8] {
    // SAFETY: any word is eight bytes.
    unsafe { std::slice::from_raw_parts(words.as_ptr().cast(), size_of_val(words)) }
}

#[inline(always)]
pub fn bytes_mut(words: &mut [u64]) -> &mut [u8] {
    // SAFETY: any eight bytes are a word.
    unsafe { std::slice::from_raw_parts_mut(words.as_mut_ptr().cast(), size_of_val(words)) }
}

#[inline(always)]
fn merge(word: &mut u64, new: u64, mask: u64) {
    *word = (u64::from_le(*word) & !mask | new & mask).to_le();
}

/// The 64 bits from any `bit` on, with zeros past the end.
#[inline(always)]
fn window(words: &[u64], bit: usize) -> u64 {
    let word = |index| u128::from(words.get(index).map_or(0, |&word| u64::from_le(word)));
    ((word(bit / 64) | word(bit / 64 + 1) << 64) >> (bit % 64)) as u64
}

/// A range of bits, 64 at a time, each with the mask of those that are in the range.
#[inline(always)]
pub fn windows(
    words: &[u64],
    bits: Range<usize>,
) -> impl DoubleEndedIterator<Item = (u64, u64)> + ExactSizeIterator {
    let mask = move |bit| u64::MAX >> 64usize.saturating_sub(bits.end - bit);
    bits.step_by(64).map(move |bit| (window(words, bit), mask(bit)))
}

/// Overwrites a range of bits with the successive words of `new`.
#[inline(always)]
pub fn overwrite(words: &mut [u64], bits: Range<usize>, new: impl Iterator<Item = u64>) {
    for (bit, new) in bits.clone().step_by(64).zip(new) {
        let (mask, skip) = (u64::MAX >> 64usize.saturating_sub(bits.end - bit), bit % 64);
        merge(&mut words[bit / 64], new << skip, mask << skip);
        if skip != 0 && mask >> (64 - skip) != 0 {
            merge(&mut words[bit / 64 + 1], new >> (64 - skip), mask >> (64 - skip));
        }
    }
}

#[inline]
pub fn copy_bits(target: &mut [u64], mut at: usize, source: &[u64], mut bits: Range<usize>) {
    if (at | bits.start).is_multiple_of(8) {
        let whole = &bytes(source)[bits.start / 8..bits.end / 8];
        bytes_mut(target)[at / 8..][..whole.len()].copy_from_slice(whole);
        (at, bits.start) = (at + 8 * whole.len(), bits.start + 8 * whole.len());
    }
    if !bits.is_empty() {
        overwrite(target, at..at + bits.len(), windows(source, bits).map(|(word, _)| word));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_packing_holds_its_range_and_nothing_else() {
        for (packing, least, most) in [
            (Packing::Bit, 0, 1),
            (Packing::U16, 0, 65535),
            (Packing::U32, 0, u32::MAX.into()),
            (Packing::I8, -128, 127),
            (Packing::I32, i32::MIN.into(), i32::MAX.into()),
        ] {
            for n in [least, 0, most].map(Value::fixnum) {
                // SAFETY: the field comes from `encode`.
                assert_eq!(unsafe { packing.decode(packing.encode(n).unwrap()) }, Some(n));
            }
            let others = [Value::fixnum(least - 1), Value::fixnum(most + 1), Value::NIL];
            assert_eq!(others.map(|other| packing.encode(other)), [None; 3]);
        }
        assert_eq!(Packing::Latin1.encode(Value::character('ÿ')), Some(255));
        assert_eq!(Packing::Latin1.encode(Value::character('Ā')), None);
        assert_eq!(Packing::Unicode.encode(Value::single(1.0)), None);
    }
}
