//! Comparing a part of one sequence with a part of another.

use std::ops::Range;

use super::matcher::{Matcher, Wanted, apply_key};
use super::view::{Sequence, keep_alive, store};
use crate::eval::{Machine, builtins};
use crate::runtime::{Array, Result, Sym, Value};

builtins! {
    /// The index at which PATTERN first occurs in SEQUENCE, or NIL.
    Reads "SEARCH" (m, pattern, sequence ..options) =>
        Comparison::new(m, pattern, sequence, options)?.search(m);
    /// The index in FIRST at which it first differs from SECOND, or NIL.
    Reads "MISMATCH" (m, first, second ..options) =>
        Comparison::new(m, first, second, options)?.mismatch(m);
}

/// The keys of a sequence's elements, and which of them take part.
struct Part<'a> {
    keys: &'a Array,
    range: Range<usize>,
}

impl Part<'_> {
    fn new(
        m: &mut Machine,
        sequence: Value,
        [start, end, key]: [Option<Value>; 3],
    ) -> Result<Self> {
        let sequence = Sequence::of(sequence)?;
        let range = sequence.range(start, end)?;
        if let (Sequence::Vector(keys), None) = (sequence, key) {
            return Ok(Part { keys, range });
        }
        let keys = keep_alive(m, sequence.read(0..range.end)?)?;
        for (index, element) in keys.iter().enumerate().skip(range.start) {
            store(keys, index, apply_key(m, key, element)?)?;
        }
        Ok(Part { keys, range })
    }
}

struct Comparison<'a> {
    first: Part<'a>,
    second: Part<'a>,
    matcher: Matcher,
    from_end: bool,
}

impl Comparison<'_> {
    fn new(m: &mut Machine, first: Value, second: Value, options: &[Value]) -> Result<Self> {
        let names = [
            Sym::K_START1,
            Sym::K_END1,
            Sym::K_START2,
            Sym::K_END2,
            Sym::K_KEY,
            Sym::K_TEST,
            Sym::K_TEST_NOT,
            Sym::K_FROM_END,
        ];
        let [start1, end1, start2, end2, key, test, test_not, from_end] =
            m.keywords(options, names)?;
        Ok(Comparison {
            first: Part::new(m, first, [start1, end1, key])?,
            second: Part::new(m, second, [start2, end2, key])?,
            matcher: Matcher::new(m, Wanted::Item(Value::NIL), [None, test, test_not])?,
            from_end: from_end.is_some_and(Value::is_true),
        })
    }

    /// For how many of these pairs of indices, from the first on, the two sequences agree.
    #[inline]
    fn agreement(
        &self,
        m: &mut Machine,
        pairs: impl Iterator<Item = (usize, usize)>,
    ) -> Result<usize> {
        let mut count = 0;
        for (i, j) in pairs {
            // The test may have shrunk a vector.
            match (self.first.keys.get(i), self.second.keys.get(j)) {
                (Some(a), Some(b)) if self.matcher.for_item(a).matches(m, b)? => count += 1,
                _ => break,
            }
        }
        Ok(count)
    }

    fn search(&self, m: &mut Machine) -> Result<Value> {
        let (pattern, text) = (&self.first.range, &self.second.range);
        let mut starts = text.start..(text.end + 1).saturating_sub(pattern.len());
        while let Some(start) = if self.from_end { starts.next_back() } else { starts.next() } {
            match self.agreement(m, pattern.clone().zip(start..))? {
                all if all == pattern.len() => return Ok(start.into()),
                0 => {}
                _ => m.poll()?,
            }
        }
        Ok(Value::NIL)
    }

    fn mismatch(&self, m: &mut Machine) -> Result<Value> {
        let (first, second) = (&self.first.range, &self.second.range);
        let (count, index) = if self.from_end {
            let count = self.agreement(m, first.clone().rev().zip(second.clone().rev()))?;
            (count, first.end - count)
        } else {
            let count = self.agreement(m, first.clone().zip(second.clone()))?;
            (count, first.start + count)
        };
        Ok(if count == first.len() && count == second.len() { Value::NIL } else { index.into() })
    }
}
