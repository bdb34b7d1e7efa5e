//! A double-float of ordinary size is in its value's word, so arithmetic allocates nothing.
//!
//! The word holds all of the sign and the fraction, and 7 of the exponent's 11 bits: enough for
//! magnitudes from 2^-63 to below 2^64. Where those 7 bits are zero, the word is a zero or the
//! address of a cell.

use super::block::GRANULE;
use super::{Heap, poison};
use crate::runtime::Value;
use crate::runtime::value::Tag;

/// One unit of the exponent, once the sign has been rotated to the lowest bit.
const UNIT: u64 = 1 << 53;
const BIAS: u64 = (1023 - 64) * UNIT;
const TAG_BITS: u32 = 4;
const NEGATIVE_ZERO: u64 = 1 << TAG_BITS;

#[inline(always)]
pub(super) fn in_word(x: f64) -> Option<Value> {
    let rotated = x.to_bits().rotate_left(1);
    let narrowed = rotated.wrapping_sub(BIAS);
    let word = if (UNIT..128 * UNIT).contains(&narrowed) {
        narrowed
    } else {
        std::hint::cold_path();
        Some(rotated).filter(|_| x == 0.0)?
    };
    Some(Value::pointer(Tag::Double, (word << TAG_BITS) as usize))
}

impl Heap {
    #[inline(always)]
    pub fn double(&mut self, x: f64) -> Value {
        in_word(x).unwrap_or_else(|| {
            let address = self.doubles.allocate(GRANULE, &mut self.pool);
            // SAFETY: the space has just handed out this granule.
            unsafe { (address as *mut f64).write(x) };
            Value::pointer(Tag::Double, address)
        })
    }

    /// A finite double, if one can be had without calling anything.
    #[inline(always)]
    pub fn try_double(&mut self, x: f64) -> Option<Value> {
        in_word(x)
            .or_else(|| (x.is_finite() && self.doubles.has_cell_at_hand()).then(|| self.double(x)))
    }
}

impl Value {
    #[inline(always)]
    pub fn as_double(self) -> Option<f64> {
        let word = self.address(Tag::Double)? as u64;
        if word >= UNIT << TAG_BITS {
            return Some(f64::from_bits(((word >> TAG_BITS) + BIAS).rotate_right(1)));
        }
        std::hint::cold_path();
        if word <= NEGATIVE_ZERO {
            return Some(f64::from_bits((word >> TAG_BITS).rotate_right(1)));
        }
        poison::check_in_debug(|| !poison::is_freed(word as usize));
        // SAFETY: any other word with this tag is the address of a live double.
        Some(unsafe { *(word as *const f64) })
    }

    /// The cell of a double that has one.
    pub(super) fn double_cell(self) -> Option<usize> {
        let addresses = NEGATIVE_ZERO + 1..UNIT << TAG_BITS;
        self.address(Tag::Double).filter(|&word| addresses.contains(&(word as u64)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_double_comes_back_and_ordinary_ones_take_no_cell() {
        let mut heap = Heap::default();
        for exponent in 0..2047_u64 {
            for rest in [0, 1, (1 << 52) - 1, 1 << 63, 1 << 63 | 0x5_5555] {
                let x = f64::from_bits(exponent << 52 | rest);
                let value = heap.double(x);
                assert_eq!(value.as_double().map(f64::to_bits), Some(x.to_bits()));
                let is_ordinary = x == 0.0 || (2f64.powi(-63)..2f64.powi(64)).contains(&x.abs());
                assert_eq!(value.double_cell().is_none(), is_ordinary, "{x:e}");
            }
        }
    }
}
