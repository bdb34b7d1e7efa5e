//! What a type specifier means as the element type of an array, or as the type of a new sequence.
//! The usual spellings are known here, and the prelude reduces any other to one of them.

use dashu_base::BitTest;

use super::view::{new_list, new_vector};
use crate::eval::Machine;
use crate::runtime::{Element, Result, Runtime, Sym, Value};

const NAMED: [(Sym, Element); 8] = [
    (Sym::T, Element::Any),
    (Sym::CHARACTER, Element::Character),
    (Sym::FIXNUM, Element::Fixnum),
    (Sym::BIT, Element::Bit),
    (Sym::DOUBLE_FLOAT, Element::Double),
    (Sym::SINGLE_FLOAT, Element::Single),
    (Sym::BASE_CHAR, Element::BaseChar),
    (Sym::NIL, Element::Nothing),
];

pub fn element_specifier(rt: &mut Runtime, element: Element) -> Value {
    let (head, argument) = match element {
        Element::Unsigned(bits) => (Sym::UNSIGNED_BYTE, Value::fixnum(bits.into())),
        Element::Signed(bits) => (Sym::SIGNED_BYTE, Value::fixnum(bits.into())),
        Element::ComplexSingle => (Sym::COMPLEX, Sym::SINGLE_FLOAT.into()),
        Element::ComplexDouble => (Sym::COMPLEX, Sym::DOUBLE_FLOAT.into()),
        _ => return NAMED.iter().find(|named| named.1 == element).map_or(Value::T, |n| n.0.into()),
    };
    rt.list(&[head.into(), argument])
}

/// The element type of an array that is made for `specifier`.
#[inline]
pub fn upgrade(m: &mut Machine, specifier: Value) -> Result<Element> {
    if let Some(element) = plain_element(specifier) {
        return Ok(element);
    }
    Ok(plain_element(m.call_named("%PLAIN-ELEMENT-TYPE", &[specifier])?).unwrap_or(Element::Any))
}

/// The head of a compound specifier, and its arguments if there are at most two.
fn parts(specifier: Value) -> Option<(Sym, [Option<Value>; 2])> {
    let mut items = specifier.as_cons().map(|_| specifier.elements())?;
    let [head, first, second, None] = std::array::from_fn(|_| items.next()) else { return None };
    Some((head?.ok()?.as_symbol()?, [first.transpose().ok()?, second.transpose().ok()?]))
}

fn plain_element(specifier: Value) -> Option<Element> {
    if let Some(name) = specifier.as_symbol() {
        return NAMED.iter().find(|named| named.0 == name).map(|named| named.1);
    }
    let size = |size: Value| usize::try_from(size.as_fixnum()?).ok().filter(|&size| size > 0);
    Some(match parts(specifier)? {
        (Sym::UNSIGNED_BYTE, [Some(bits), None]) => Element::for_integers(size(bits)?, false),
        (Sym::SIGNED_BYTE, [Some(bits), None]) => Element::for_integers(size(bits)? - 1, true),
        (Sym::INTEGER, [Some(low), Some(high)]) => {
            let (low, high) = (low.as_integer()?.into_owned(), high.as_integer()?.into_owned());
            let is_signed = low < 0.into();
            if low > high {
                return Some(Element::Nothing);
            }
            let bits = [low, high].map(|n| if n < 0.into() { (!n).bit_len() } else { n.bit_len() });
            Element::for_integers(bits[0].max(bits[1]), is_signed)
        }
        (Sym::COMPLEX, [Some(part), None]) => match part.as_symbol()? {
            Sym::SINGLE_FLOAT => Element::ComplexSingle,
            Sym::DOUBLE_FLOAT => Element::ComplexDouble,
            _ => return None,
        },
        _ => return None,
    })
}

/// The result type of `concatenate`, `map`, `merge` or `make-sequence`.
pub struct SequenceType {
    /// `None` for a list.
    pub element: Option<Element>,
    /// The specifier, if it may ask for more than that, such as a length.
    to_check: Option<Value>,
}

impl SequenceType {
    /// The caller keeps `specifier` alive.
    #[inline]
    pub fn of(m: &mut Machine, specifier: Value) -> Result<SequenceType> {
        let element = match specifier.as_symbol() {
            Some(Sym::LIST) => None,
            Some(Sym::STRING | Sym::SIMPLE_STRING) => Some(Element::Character),
            Some(Sym::VECTOR | Sym::SIMPLE_VECTOR) => Some(Element::Any),
            Some(Sym::BIT_VECTOR) => Some(Element::Bit),
            _ => return SequenceType::of_any(m, specifier),
        };
        Ok(SequenceType { element, to_check: None })
    }

    fn of_any(m: &mut Machine, specifier: Value) -> Result<SequenceType> {
        let is_any_length = |dimensions: Value| {
            dimensions
                .as_cons()
                .is_some_and(|axes| axes.car() == Sym::ASTERISK.into() && axes.cdr().is_nil())
        };
        let plain = match parts(specifier) {
            Some((Sym::VECTOR, [Some(element), None])) => plain_element(element),
            Some((Sym::SIMPLE_ARRAY, [Some(element), Some(dimensions)])) => {
                plain_element(element).filter(|_| is_any_length(dimensions))
            }
            _ => None,
        };
        if plain.is_some() {
            return Ok(SequenceType { element: plain, to_check: None });
        }
        let element = m.call_named("%SEQUENCE-ELEMENT-TYPE", &[specifier])?;
        Ok(SequenceType { element: plain_element(element), to_check: Some(specifier) })
    }

    #[inline]
    pub fn check(&self, m: &mut Machine, sequence: Value) -> Result<Value> {
        self.to_check.map_or(Ok(sequence), |specifier| {
            m.call_named("%CHECK-SEQUENCE-TYPE", &[sequence, specifier])
        })
    }

    pub fn make(&self, m: &mut Machine, items: Vec<Value>) -> Result<Value> {
        let sequence = match self.element {
            None => new_list(m, &items)?,
            Some(element) => new_vector(m, element, items)?,
        };
        self.check(m, sequence)
    }
}
