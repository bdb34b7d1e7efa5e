//! Comparing a part of one sequence with a part of another.

use std::ops::Range;

use super::arrays::to_array;
use super::matcher::{Matcher, Wanted, apply_key};
use super::view::{Sequence, private_vector};
use crate::builtins::strings::as_string;
use crate::eval::{Machine, Scope, builtins};
use crate::runtime::{Array, Result, Sym, Value};

builtins! {
    /// The index at which PATTERN first occurs in SEQUENCE, or NIL.
    Reads "SEARCH" (m, pattern, sequence ..options) =>
        compare(m, pattern, sequence, options, Comparison::search);
    /// The index in FIRST at which it first differs from SECOND, or NIL.
    Reads "MISMATCH" (m, first, second ..options) =>
        compare(m, first, second, options, Comparison::mismatch);
}

fn compare(
    m: &mut Machine,
    first: Value,
    second: Value,
    options: &[Value],
    answer: fn(&Comparison, &mut Machine) -> Result<Value>,
) -> Result<Value> {
    let m = &mut m.scope();
    let comparison = Comparison::new(m, first, second, options)?;
    answer(&comparison, m)
}

/// A vector of the keys of a sequence's elements, and which of them take part.
struct Part {
    keys: Value,
    range: Range<usize>,
}

impl Part {
    fn new(m: &mut Scope, value: Value, [start, end, key]: [Option<Value>; 3]) -> Result<Part> {
        let sequence = Sequence::of(&value)?;
        let range = sequence.range(start, end)?;
        if let (Sequence::Vector(_), None) = (sequence, key) {
            return Ok(Part { keys: value, range });
        }
        let elements = sequence.read(m, 0..range.end)?;
        let keys = private_vector(m, elements)?;
        let vector = to_array(&keys)?;
        for index in range.clone().filter(|_| key.is_some()) {
            let element = vector.get(m, index).ok_or_else(Array::shrunk)?;
            let key = apply_key(m, key, element)?;
            vector.set(m, index, key)?;
        }
        Ok(Part { keys, range })
    }
}

struct Comparison {
    first: Part,
    second: Part,
    matcher: Matcher,
    from_end: bool,
}

impl Comparison {
    fn new(m: &mut Scope, first: Value, second: Value, options: &[Value]) -> Result<Self> {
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
        // On two strings this test is the default one, which goes by whole words.
        let are_strings = key.is_none() && [first, second].iter().all(|it| as_string(it).is_some());
        let is_default = |test| m.builtin(test).is_some_and(|it| it.name == "CHAR=");
        let test = test.filter(|&test| !(are_strings && test_not.is_none() && is_default(test)));
        Ok(Comparison {
            first: Part::new(m, first, [start1, end1, key])?,
            second: Part::new(m, second, [start2, end2, key])?,
            matcher: Matcher::new(m, Wanted::Item(Value::NIL), [None, test, test_not])?,
            from_end: from_end.is_some_and(Value::is_true),
        })
    }

    /// For how many of these pairs of indices, from the first on, the two sequences agree.
    #[inline(always)]
    fn agreement(
        &self,
        m: &mut Machine,
        pairs: impl Iterator<Item = (usize, usize)>,
    ) -> Result<usize> {
        let (first, second) = (to_array(&self.first.keys)?, to_array(&self.second.keys)?);
        let mut count = 0;
        for (i, j) in pairs {
            // The test may have shrunk a vector.
            match (first.get(m, i), second.get(m, j)) {
                (Some(a), Some(b)) if self.matcher.for_item(a).matches(m, b)? => count += 1,
                _ => break,
            }
        }
        Ok(count)
    }

    fn search(&self, m: &mut Machine) -> Result<Value> {
        let (pattern, text) = (&self.first.range, &self.second.range);
        let (wanted, keys) = (to_array(&self.first.keys)?, to_array(&self.second.keys)?);
        if self.matcher.is_identity_on_immediates()
            && let Some(found) =
                keys.search_bytes(text.clone(), (wanted, pattern.clone()), self.from_end)
        {
            return Ok(found.map_or(Value::NIL, Value::from));
        }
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
            let (a, b) = (to_array(&self.first.keys)?, to_array(&self.second.keys)?);
            let is_plain = self.matcher.is_identity_on_immediates();
            let same = if is_plain { a.agreement(first.clone(), b, second.clone()) } else { 0 };
            let others = (first.start + same..first.end).zip(second.start + same..second.end);
            let count = same + self.agreement(m, others)?;
            (count, first.start + count)
        };
        Ok(if count == first.len() && count == second.len() { Value::NIL } else { index.into() })
    }
}
