//! Work on ranges of elements, a word or a slice at a time.

use std::ops::Range;

use super::packing::{Packing, bytes, copy_bits, overwrite, windows};
use super::{Array, Items};
use crate::runtime::{Result, Runtime, Value};

impl Array {
    /// A new vector of the elements in a range.
    #[inline]
    pub fn part(&self, range: Range<usize>) -> Array {
        let (array, range) = self.locate(range);
        if let Items::Values(values) = array.items() {
            return Array::of(self.element, range.len(), Items::Values(values[range].into()));
        }
        let part = self.similar(range.len());
        part.copy_alike(0, array, range);
        part
    }

    /// A blank vector that can take this array's elements as they are stored.
    #[inline]
    pub fn similar(&self, size: usize) -> Array {
        Array::of(self.element, size, Items::blank(self.locate(0..0).0.items().packing(), size))
    }

    /// The bytes that [`Self::similar`] would take.
    #[inline]
    pub fn bytes_for(&self, size: usize) -> usize {
        size.saturating_mul(self.locate(0..0).0.items().packing().map_or(64, Packing::width)) / 8
    }

    /// Copies elements to the positions from `at` on. The two ranges may overlap.
    #[inline]
    pub fn copy_from(
        &self,
        runtime: &mut Runtime,
        at: usize,
        source: &Array,
        range: Range<usize>,
    ) -> Result<()> {
        let (target, to) = self.locate(at..at + range.len());
        let (source, from) = source.locate(range.start..range.start + to.len());
        if target.items().packing() == source.items().packing() {
            target.copy_alike(to.start, source, from);
            return Ok(());
        }
        to.zip(from).try_for_each(|(to, from)| {
            let value = source.get(runtime, from).ok_or_else(Array::shrunk)?;
            target.set(runtime, to, value)
        })
    }

    /// Both arrays have their ranges themselves, in the same packing.
    #[inline]
    fn copy_alike(&self, at: usize, source: &Array, range: Range<usize>) {
        if std::ptr::eq(self, source) {
            return self.copy_within(at, range);
        }
        self.change(|items| match (items, source.items()) {
            (Items::Values(to), Items::Values(from)) => {
                to[at..][..range.len()].copy_from_slice(&from[range]);
            }
            (to, from) => {
                if let (Some((packing, to)), Some((_, from))) = (to.packed_mut(), from.packed()) {
                    copy_bits(to, at * packing.width(), from, packing.bits(&range));
                }
            }
        });
    }

    fn copy_within(&self, at: usize, range: Range<usize>) {
        if let Items::Values(_) = self.items() {
            self.change(|items| {
                if let Items::Values(values) = items {
                    values.copy_within(range, at);
                }
            });
        } else {
            self.copy_alike(at, &self.part(range.clone()), 0..range.len());
        }
    }

    pub fn fill(&self, runtime: &mut Runtime, range: Range<usize>, value: Value) -> Result<()> {
        let (array, range) = self.locate(range);
        if !range.is_empty() {
            array.make_room_for(runtime, value)?;
        }
        array.change(|items| {
            if let Items::Values(values) = items {
                values[range].fill(value);
            } else if let Some((packing, words)) = items.packed_mut()
                && let Some(field) = packing.encode(value)
            {
                let (word, bits) = (packing.repeated(field), packing.bits(&range));
                let whole = bits.start.div_ceil(64)..(bits.end / 64).max(bits.start.div_ceil(64));
                let head = bits.start..bits.end.min(whole.start * 64);
                for edge in [head, whole.end * 64..bits.end] {
                    overwrite(words, edge, [u64::from_le(word)].into_iter());
                }
                words[whole].fill(word);
            }
        });
        Ok(())
    }

    /// Reverses the elements before the fill pointer.
    pub fn reverse(&self) {
        let (array, range) = self.locate(0..self.length());
        array.change(|items| {
            if let Items::Values(values) = items {
                return values[range].reverse();
            }
            let Some((packing, words)) = items.packed_mut() else { return };
            if packing.width() == 8 {
                return super::packing::bytes_mut(words)[range].reverse();
            }
            for (low, high) in range.clone().zip(range.clone().rev()).take(range.len() / 2) {
                if let (Some(a), Some(b)) = (packing.read(words, low), packing.read(words, high)) {
                    packing.write(words, low, b);
                    packing.write(words, high, a);
                }
            }
        });
    }

    /// The index of the first or last element in a range that is `item` itself.
    #[inline]
    pub fn position(&self, item: Value, range: Range<usize>, from_end: bool) -> Option<usize> {
        let (array, within) = self.locate(range.clone());
        let offset = if let Items::Values(values) = array.items() {
            find(values[within].iter(), from_end, |&value| value == item)
        } else {
            let (packing, words) = array.items().packed()?;
            let field = packing.encode(item)?;
            match packing.width() {
                8 if from_end => memchr::memrchr(field as u8, &bytes(words)[within]),
                8 => memchr::memchr(field as u8, &bytes(words)[within]),
                1 => find_bit(words, within, field, from_end),
                _ => find(within, from_end, |index| packing.read(words, index) == Some(field)),
            }
        };
        offset.map(|offset| range.start + offset)
    }

    /// How many elements in a range are `item` itself.
    pub fn count(&self, item: Value, range: Range<usize>) -> usize {
        let (array, range) = self.locate(range);
        if let Items::Values(values) = array.items() {
            return values[range].iter().filter(|&&value| value == item).count();
        }
        let Some((packing, words)) = array.items().packed() else { return 0 };
        let Some(field) = packing.encode(item) else { return 0 };
        match packing.width() {
            8 => memchr::memchr_iter(field as u8, &bytes(words)[range]).count(),
            1 => bits_that_are(field, words, range).map(|word| word.count_ones() as usize).sum(),
            _ => range.filter(|&index| packing.read(words, index) == Some(field)).count(),
        }
    }

    /// For how many elements two ranges start alike. It is a lower bound, unless both arrays are
    /// stored in the same way: then the next two elements are different words.
    #[inline]
    pub fn agreement(&self, range: Range<usize>, other: &Array, theirs: Range<usize>) -> usize {
        let count = range.len().min(theirs.len());
        let (a, mine) = self.locate(range.start..range.start + count);
        let (b, theirs) = other.locate(theirs.start..theirs.start + mine.len());
        if let (Items::Values(a), Items::Values(b)) = (a.items(), b.items()) {
            return a[mine].iter().zip(&b[theirs]).take_while(|(a, b)| a == b).count();
        }
        let (Some((packing, a)), Some((other, b))) = (a.items().packed(), b.items().packed())
        else {
            return 0;
        };
        if packing != other {
            return 0;
        }
        let (mine, others) = (packing.bits(&mine), packing.bits(&theirs));
        let mut bits = 0;
        if (mine.start | others.start).is_multiple_of(64) {
            let words = a[mine.start / 64..].iter().zip(&b[others.start / 64..others.end / 64]);
            bits = 64 * words.take_while(|(a, b)| a == b).count();
        }
        for ((a, _), (b, mask)) in
            windows(a, mine.start + bits..mine.end).zip(windows(b, others.start + bits..others.end))
        {
            if (a ^ b) & mask != 0 {
                let bit = bits + (a ^ b).trailing_zeros() as usize;
                return bit >> packing.width().trailing_zeros();
            }
            bits += 64;
        }
        theirs.len()
    }

    /// Where a pattern first or last occurs in a range, if both are bytes of the same kind.
    pub fn search_bytes(
        &self,
        range: Range<usize>,
        (pattern, part): (&Array, Range<usize>),
        from_end: bool,
    ) -> Option<Option<usize>> {
        let ((text, within), (pattern, part)) = (self.locate(range.clone()), pattern.locate(part));
        let ((packing, text), (other, pattern)) =
            (text.items().packed()?, pattern.items().packed()?);
        (packing == other && packing.width() == 8).then(|| {
            let search = if from_end { memchr::memmem::rfind } else { memchr::memmem::find };
            search(&bytes(text)[within], &bytes(pattern)[part]).map(|offset| range.start + offset)
        })
    }

    /// Copies a range of an array of bits to the start of `buffer`.
    #[inline]
    fn read_bits(&self, range: Range<usize>, buffer: &mut [u64]) {
        let (array, range) = self.locate(range);
        if let Some((Packing::Bit, words)) = array.items().packed() {
            copy_bits(buffer, 0, words, range);
        }
    }

    /// Sets each bit from those of `a` and `b`. Bit `2a + b` of `table` is the result for a pair.
    pub fn combine_bits(&self, table: u8, a: &Array, b: &Array) {
        const WORDS: usize = 64;
        let case = |pair: u8| if table >> pair & 1 == 1 { u64::MAX } else { 0 };
        let (neither, only_b, only_a, both) = (case(0), case(1), case(2), case(3));
        let (mut left, mut right) = ([0; WORDS], [0; WORDS]);
        for start in (0..self.size()).step_by(64 * WORDS) {
            let range = start..self.size().min(start + 64 * WORDS);
            a.read_bits(range.clone(), &mut left);
            b.read_bits(range.clone(), &mut right);
            for (a, b) in left[..range.len().div_ceil(64)].iter_mut().zip(&right) {
                *a = *a & (b & both | !b & only_a) | !*a & (b & only_b | !b & neither);
            }
            let (array, range) = self.locate(range);
            array.change(|items| {
                if let Some((Packing::Bit, words)) = items.packed_mut() {
                    copy_bits(words, range.start, &left, 0..range.len());
                }
            });
        }
    }
}

#[inline(always)]
fn find<I>(mut items: I, from_end: bool, is_it: impl Fn(I::Item) -> bool) -> Option<usize>
where
    I: DoubleEndedIterator + ExactSizeIterator,
{
    if from_end { items.rposition(is_it) } else { items.position(is_it) }
}

/// Words that have a one for each element that is `bit`.
fn bits_that_are(
    bit: u64,
    words: &[u64],
    range: Range<usize>,
) -> impl DoubleEndedIterator<Item = u64> + ExactSizeIterator {
    windows(words, range).map(move |(word, mask)| (word ^ bit.wrapping_sub(1)) & mask)
}

fn find_bit(words: &[u64], range: Range<usize>, bit: u64, from_end: bool) -> Option<usize> {
    let mut found = bits_that_are(bit, words, range).enumerate().filter(|&(_, word)| word != 0);
    let (index, word) = if from_end { found.next_back() } else { found.next() }?;
    Some(index * 64 + if from_end { word.ilog2() } else { word.trailing_zeros() } as usize)
}
