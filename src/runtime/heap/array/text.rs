//! Strings, to and from Rust's. A character takes one byte, until one is beyond Latin-1.

use std::hash::Hasher;
use std::ops::Range;

use super::packing::{Packing, bytes, bytes_mut};
use super::{Array, Element, Items};
use crate::runtime::Value;

impl Array {
    #[inline]
    pub fn string(text: &str) -> Array {
        if !text.is_ascii() {
            return Array::string_beyond_ascii(text);
        }
        let mut items = Items::repeating(Packing::Latin1, 0, text.len());
        if let Some((_, words)) = items.packed_mut() {
            bytes_mut(words)[..text.len()].copy_from_slice(text.as_bytes());
        }
        Array::of(Element::Character, text.len(), items)
    }

    fn string_beyond_ascii(text: &str) -> Array {
        let widest = text.chars().max().map(Value::character);
        let (packing, size) =
            (Element::Character.packing_for(widest.as_slice()), text.chars().count());
        let string = Array::of(Element::Character, size, Items::blank(packing, size));
        for (index, c) in text.chars().enumerate() {
            string.try_set(index, Value::character(c));
        }
        string
    }

    #[inline(always)]
    fn latin1(&self, range: Range<usize>) -> Option<&[u8]> {
        // The usual case first, as it needs no search.
        if let Some((Packing::Latin1, words)) = self.items().packed() {
            return bytes(words).get(range.start..range.end.min(self.size()));
        }
        self.displaced_latin1(range)
    }

    #[cold]
    fn displaced_latin1(&self, range: Range<usize>) -> Option<&[u8]> {
        let (array, range) = self.locate(range);
        let (Packing::Latin1, words) = array.items().packed()? else { return None };
        bytes(words).get(range)
    }

    #[inline(always)]
    pub fn character(&self, index: usize) -> Option<char> {
        match self.items().packed() {
            Some((Packing::Latin1, words)) if index < self.size() => {
                bytes(words).get(index).map(|&byte| byte.into())
            }
            _ => self.other_character(index),
        }
    }

    #[inline(never)]
    fn other_character(&self, index: usize) -> Option<char> {
        self.value(index)?.as_character()
    }

    #[inline(always)]
    pub fn characters(&self, range: Range<usize>) -> impl Iterator<Item = char> {
        range.map_while(|index| self.character(index))
    }

    /// Appends the characters in a range to `text`.
    #[inline]
    pub fn write_text(&self, range: Range<usize>, text: &mut String) {
        match self.latin1(range.clone()).filter(|bytes| bytes.is_ascii()) {
            // SAFETY: ASCII is UTF-8.
            Some(ascii) => text.push_str(unsafe { str::from_utf8_unchecked(ascii) }),
            None => text.extend(self.characters(range)),
        }
    }

    /// Lets `edit` change a range of characters if they are all ASCII, and says whether they are.
    pub fn edit_ascii(&self, range: Range<usize>, edit: fn(&mut [u8])) -> bool {
        let is_ascii = self.latin1(range.clone()).is_some_and(<[u8]>::is_ascii);
        let (array, range) = self.locate(range);
        array.change(|items| {
            if let Some((_, words)) = items.packed_mut().filter(|_| is_ascii) {
                edit(&mut bytes_mut(words)[range]);
            }
        });
        is_ascii
    }

    /// For how many characters, at least, two ranges start alike.
    #[inline(always)]
    pub fn common_prefix(
        &self,
        range: Range<usize>,
        (other, theirs): (&Array, Range<usize>),
        ignores_case: bool,
    ) -> usize {
        let (Some(a), Some(b)) = (self.latin1(range), other.latin1(theirs)) else { return 0 };
        let (chunks, others) = (a.as_chunks::<8>().0, b.as_chunks::<8>().0);
        let same = 8 * chunks.iter().zip(others).take_while(|(a, b)| a == b).count();
        let is_alike = |(a, b): &(&u8, &u8)| a == b || (ignores_case && a.eq_ignore_ascii_case(b));
        same + a[same..].iter().zip(&b[same..]).take_while(is_alike).count()
    }

    /// Whether two strings, or two bit vectors, have the same elements.
    #[inline]
    pub fn has_same_elements(&self, other: &Array) -> bool {
        let all = 0..self.length();
        all.end == other.length()
            && match (self.latin1(all.clone()), other.latin1(all.clone())) {
                (Some(a), Some(b)) => a == b,
                _ if self.is_string() => self.characters(all.clone()).eq(other.characters(all)),
                _ => self.agreement(all.clone(), other, all.clone()) == all.end,
            }
    }

    /// Hashes a string or a bit vector, alike however it is stored.
    #[inline]
    pub fn hash_elements(&self, hasher: &mut impl Hasher) {
        let all = 0..self.length();
        if let Some(bytes) = self.latin1(all.clone()) {
            return hasher.write(bytes);
        }
        let (array, range) = self.locate(all.clone());
        if let Some((Packing::Bit, words)) = array.items().packed() {
            hasher.write_usize(range.len());
            super::packing::windows(words, range)
                .for_each(|(word, mask)| hasher.write_u64(word & mask));
        } else {
            let fold = |c: char| (c as u32).to_le_bytes().into_iter().fold(0, u8::wrapping_add);
            hasher.write(&Vec::from_iter(self.characters(all).map(fold)));
        }
    }
}
