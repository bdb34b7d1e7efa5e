//! The element types of arrays, which are SBCL's.

use super::packing::Packing;
use crate::runtime::{Error, Result, Value};

/// What an array was made for. It decides how the elements are stored at first.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Element {
    Any,
    Nothing,
    Character,
    BaseChar,
    Bit,
    /// Of so many bits.
    Unsigned(u8),
    Signed(u8),
    Fixnum,
    Single,
    Double,
    ComplexSingle,
    ComplexDouble,
}

impl Element {
    /// The narrowest type for integers of this many bits, not counting a sign.
    pub fn for_integers(bits: usize, is_signed: bool) -> Element {
        let at_least = |widths: &[u8], bits| widths.iter().copied().find(|&w| bits <= w as usize);
        let element = match (is_signed, bits) {
            (false, ..=1) => Some(Element::Bit),
            (false, _) => {
                at_least(&[2, 4, 7, 8, 15, 16, 31, 32, 62, 63, 64], bits).map(Element::Unsigned)
            }
            (true, 32..=62) => Some(Element::Fixnum),
            (true, _) => at_least(&[8, 16, 32, 64], bits + 1).map(Element::Signed),
        };
        element.unwrap_or(Element::Any)
    }

    #[inline(always)]
    pub fn is_character(self) -> bool {
        matches!(self, Element::Character | Element::BaseChar)
    }

    /// Strings and bit arrays refuse what is not theirs. Any other array widens to take it.
    #[inline]
    pub fn takes_anything(self) -> bool {
        !self.is_character() && self != Element::Bit
    }

    #[inline]
    pub fn check(self, value: Value) -> Result<()> {
        if self.is_character() && value.as_character().is_none() {
            Err(Error::wrong_type(value, "character"))
        } else if self == Element::Bit && !matches!(value.as_fixnum(), Some(0 | 1)) {
            Err(Error::wrong_type(value, "bit"))
        } else {
            Ok(())
        }
    }

    /// The bytes that so many elements take, if each is `initial` or else a zero.
    #[inline]
    pub fn bytes(self, count: usize, initial: Option<Value>) -> usize {
        count.saturating_mul(self.packing_for(initial.as_slice()).map_or(64, Packing::width)) / 8
    }

    /// `None` where an element needs a whole value.
    #[inline]
    pub(super) fn packing(self) -> Option<Packing> {
        Some(match self {
            Element::Character | Element::BaseChar => Packing::Latin1,
            Element::Bit => Packing::Bit,
            Element::Unsigned(..=8) => Packing::U8,
            Element::Unsigned(..=16) => Packing::U16,
            Element::Unsigned(..=32) => Packing::U32,
            Element::Signed(..=8) => Packing::I8,
            Element::Signed(..=16) => Packing::I16,
            Element::Signed(..=32) => Packing::I32,
            Element::Single => Packing::Single,
            Element::Double => Packing::Double,
            _ => return None,
        })
    }

    /// The narrowest packing that holds all of `values`.
    #[inline]
    pub(super) fn packing_for(self, values: &[Value]) -> Option<Packing> {
        let holds = |packing: &Packing| values.iter().all(|&value| packing.encode(value).is_some());
        self.packing().filter(holds).or_else(|| self.wider_packing().filter(holds))
    }

    pub(super) fn wider_packing(self) -> Option<Packing> {
        self.is_character().then_some(Packing::Unicode)
    }
}
