//! Strings, to and from Rust's. A character takes one byte, until one is beyond Latin-1.

use std::cmp::Ordering;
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
        let string = Array::blank_string(text.len());
        string.fill_ascii(text);
        string
    }

    #[inline(always)]
    pub fn blank_string(size: usize) -> Array {
        Array::of(Element::Character, size, Items::repeating(Packing::Latin1, 0, size))
    }

    /// For a blank string of the same size.
    #[inline(always)]
    pub fn fill_ascii(&self, text: &str) {
        self.change(|items| {
            if let Some((Packing::Latin1, words)) = items.packed_mut() {
                bytes_mut(words)[..text.len()].copy_from_slice(text.as_bytes());
            }
        })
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

    /// The position at which two ranges first differ and how, unless that takes more than ASCII.
    #[inline(always)]
    fn order_by_bytes(
        &self,
        range: Range<usize>,
        (other, theirs): (&Array, Range<usize>),
        ignores_case: bool,
    ) -> Option<(Ordering, usize)> {
        let (a, b) = (self.latin1(range)?, other.latin1(theirs)?);
        let (common, mut index) = (a.len().min(b.len()), 0);
        while index + 8 <= common && a[index..index + 8] == b[index..index + 8] {
            index += 8;
        }
        while index < common {
            let (mut x, mut y) = (a[index], b[index]);
            if x != y && ignores_case {
                (x | y).is_ascii().then_some(())?;
                (x, y) = (x.to_ascii_lowercase(), y.to_ascii_lowercase());
            }
            if x != y {
                return Some((x.cmp(&y), index));
            }
            index += 1;
        }
        Some((a.len().cmp(&b.len()), common))
    }

    /// How two ranges of characters are ordered, and after how many that is decided. To ignore
    /// case, `fold` gives a character's lower case.
    #[inline(always)]
    pub fn order(
        &self,
        range: Range<usize>,
        other: (&Array, Range<usize>),
        fold: Option<fn(char) -> char>,
    ) -> (Ordering, usize) {
        match self.order_by_bytes(range.clone(), other.clone(), fold.is_some()) {
            Some(answer) => answer,
            None => self.order_by_characters(range, other, fold.unwrap_or(|c| c)),
        }
    }

    #[inline(never)]
    fn order_by_characters(
        &self,
        range: Range<usize>,
        (other, theirs): (&Array, Range<usize>),
        fold: fn(char) -> char,
    ) -> (Ordering, usize) {
        let (mut a, mut b) = (self.characters(range).map(fold), other.characters(theirs).map(fold));
        let mut same = 0;
        loop {
            match (a.next(), b.next()) {
                (Some(x), Some(y)) if x == y => same += 1,
                (x, y) => return (x.cmp(&y), same),
            }
        }
    }

    /// Whether two strings, or two bit vectors, have the same elements.
    #[inline(always)]
    pub fn has_same_elements(&self, other: &Array) -> bool {
        self.length() == other.length() && self.starts_like(other, self.length())
    }

    fn starts_like(&self, other: &Array, count: usize) -> bool {
        match (self.latin1(0..count), other.latin1(0..count)) {
            (Some(a), Some(b)) => a == b,
            _ if self.is_string() => self.characters(0..count).eq(other.characters(0..count)),
            _ => self.agreement(0..count, other, 0..count) == count,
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
