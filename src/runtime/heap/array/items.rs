//! Where the elements of an array are.

use super::element::Element;
use super::packing::Packing;
use crate::runtime::Value;

const SHORT_WORDS: usize = 3;

/// Packed words always have room for the size of their array.
pub enum Items {
    Values(Box<[Value]>),
    /// In the array itself, so that a short string costs one allocation.
    Short(Packing, [u64; SHORT_WORDS]),
    Long(Packing, Box<[u64]>),
    /// In another array, from an offset on.
    Displaced(Value, usize),
}

impl Items {
    /// `size` times the same field. Pages of zeros cost nothing until they are written.
    #[inline(always)]
    pub fn repeating(packing: Packing, field: u64, size: usize) -> Items {
        let word = packing.repeated(field);
        match (size * packing.width()).div_ceil(64) {
            ..=SHORT_WORDS => Items::Short(packing, [word; SHORT_WORDS]),
            words => Items::Long(packing, vec![word; words].into()),
        }
    }

    #[inline]
    pub fn blank(packing: Option<Packing>, size: usize) -> Items {
        match packing {
            Some(packing) => Items::repeating(packing, packing.zero(), size),
            None => Items::Values(vec![Value::fixnum(0); size].into()),
        }
    }

    #[inline]
    pub fn of(element: Element, values: Vec<Value>) -> Items {
        let Some(packing) = element.packing_for(&values) else {
            return Items::Values(values.into());
        };
        let mut items = Items::repeating(packing, 0, values.len());
        if let Some((_, words)) = items.packed_mut() {
            for (index, field) in values.iter().filter_map(|&v| packing.encode(v)).enumerate() {
                packing.write(words, index, field);
            }
        }
        items
    }

    #[inline(always)]
    pub fn packed(&self) -> Option<(Packing, &[u64])> {
        match self {
            Items::Short(packing, words) => Some((*packing, words)),
            Items::Long(packing, words) => Some((*packing, words)),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn packed_mut(&mut self) -> Option<(Packing, &mut [u64])> {
        match self {
            Items::Short(packing, words) => Some((*packing, words)),
            Items::Long(packing, words) => Some((*packing, words)),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn packing(&self) -> Option<Packing> {
        self.packed().map(|(packing, _)| packing)
    }

    /// The values that the collector must follow.
    #[inline]
    pub fn references(&self) -> &[Value] {
        match self {
            Items::Values(values) => values,
            Items::Displaced(target, _) => std::slice::from_ref(target),
            _ => &[],
        }
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        match self {
            Items::Values(values) => size_of_val(&**values),
            Items::Long(_, words) => size_of_val(&**words),
            _ => 0,
        }
    }
}
