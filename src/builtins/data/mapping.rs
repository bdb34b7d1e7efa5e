//! Calling a function on the elements of sequences.

use super::arrays::to_array;
use super::matcher::apply_key;
use super::specifiers::SequenceType;
use super::view::Sequence::{self, Vector};
use super::view::{Cursor, private_vector};
use crate::eval::{Machine, Scope, builtins};
use crate::runtime::{Result, Sym, Value};

builtins! {
    /// The first true result of PREDICATE on the sequences' elements, or NIL.
    Calls "SOME" (m, predicate, sequence ..more) =>
        Ok(first_result(m, true, predicate, sequence, more)?.unwrap_or(Value::NIL));
    /// True if PREDICATE is true of all the sequences' elements.
    Calls "EVERY" (m, predicate, sequence ..more) =>
        Ok(first_result(m, false, predicate, sequence, more)?.is_none().into());
    /// True if PREDICATE is true of none of the sequences' elements.
    Calls "NOTANY" (m, predicate, sequence ..more) =>
        Ok(first_result(m, true, predicate, sequence, more)?.is_none().into());
    /// True if PREDICATE is false of some of the sequences' elements.
    Calls "NOTEVERY" (m, predicate, sequence ..more) =>
        Ok(first_result(m, false, predicate, sequence, more)?.is_some().into());
    /// A sequence of the type RESULT of FUNCTION's results on the sequences' elements; NIL if
    /// RESULT is NIL.
    Calls "MAP" (m, result, function, sequence ..more) => map(m, result, function, sequence, more);
    /// Stores the results of FUNCTION on the sequences' elements in TARGET, and returns TARGET.
    Writes "MAP-INTO" (m, target, function ..sequences) => {
        map_into(m, target, function, sequences)?;
        Ok(target)
    };
    /// Combines the elements of SEQUENCE with FUNCTION, from the left; takes :key, :from-end,
    /// :start, :end and :initial-value.
    Calls "REDUCE" (m, function, sequence ..options) => reduce(m, function, sequence, options);
}

/// The results of a function on sequences that are walked in step, until one ends.
struct Results<'a> {
    function: Value,
    first: Cursor<'a>,
    others: Vec<Cursor<'a>>,
    arguments: Vec<Value>,
}

impl<'a> Results<'a> {
    #[inline(always)]
    fn new<'m: 'a>(
        m: &mut Scope<'m>,
        function: Value,
        first: &'a Value,
        more: &'a [Value],
    ) -> Result<Self> {
        let (first, mut others) = (Sequence::of(first)?.cursor(m, 0..usize::MAX)?, Vec::new());
        for sequence in more {
            others.push(Sequence::of(sequence)?.cursor(m, 0..usize::MAX)?);
        }
        Ok(Results { function, first, others, arguments: Vec::new() })
    }

    #[inline(always)]
    fn next(&mut self, m: &mut Machine) -> Result<Option<Value>> {
        let Some(element) = self.first.next(m)? else { return Ok(None) };
        if self.others.is_empty() {
            return m.call_back(self.function, [element]).map(Some);
        }
        self.next_of_several(m, element)
    }

    fn next_of_several(&mut self, m: &mut Machine, first: Value) -> Result<Option<Value>> {
        if let [other] = &mut self.others[..] {
            return other
                .next(m)?
                .map(|next| m.call_back(self.function, [first, next]))
                .transpose();
        }
        self.arguments.clear();
        self.arguments.push(first);
        for other in &mut self.others {
            let Some(element) = other.next(m)? else { return Ok(None) };
            self.arguments.push(element);
        }
        m.call(self.function, &self.arguments).map(Some)
    }
}

/// The first result whose truth is `wanted`.
fn first_result(
    m: &mut Machine,
    wanted: bool,
    predicate: Value,
    sequence: Value,
    more: &[Value],
) -> Result<Option<Value>> {
    let m = &mut m.scope();
    let mut results = Results::new(m, predicate, &sequence, more)?;
    while let Some(result) = results.next(m)? {
        if result.is_true() == wanted {
            return Ok(Some(result));
        }
    }
    Ok(None)
}

fn map(
    m: &mut Machine,
    result: Value,
    function: Value,
    sequence: Value,
    more: &[Value],
) -> Result<Value> {
    let result = result.is_true().then(|| SequenceType::of(m, result)).transpose()?;
    let m = &mut m.scope();
    let (mut results, mut items) = (Results::new(m, function, &sequence, more)?, Vec::new());
    while let Some(item) = results.next(m)? {
        if result.is_none() {
            continue;
        }
        if items.len() == items.capacity() {
            m.reserve(items.len(), 4 * size_of::<Value>())?;
            items.reserve(items.len().max(64));
        }
        if !item.is_fixnum() && item.as_character().is_none() {
            m.root(item);
        }
        items.push(item);
    }
    result.map_or(Ok(Value::NIL), |result| result.make(m, items))
}

fn map_into(m: &mut Machine, target: Value, function: Value, sequences: &[Value]) -> Result<()> {
    let (m, sequence) = (&mut m.scope(), Sequence::of(&target)?);
    let mut results = (sequences.split_first())
        .map(|(first, more)| Results::new(m, function, first, more))
        .transpose()?;
    let mut next = |m: &mut Machine| match &mut results {
        Some(results) => results.next(m),
        None => m.call(function, &[]).map(Some),
    };
    let Vector(vector) = sequence else {
        let mut places = m.walk(target);
        while let Some(place) = places.next(m)?
            && let Some(result) = next(m)?
        {
            place.set_car(result);
        }
        return Ok(());
    };
    let mut count = 0;
    while count < vector.size()
        && let Some(result) = next(m)?
    {
        vector.set(m, count, result)?;
        count += 1;
    }
    vector.fill_pointer().and_then(|_| vector.set_fill_pointer(count));
    Ok(())
}

fn reduce(m: &mut Machine, function: Value, sequence: Value, options: &[Value]) -> Result<Value> {
    let names = [Sym::K_INITIAL_VALUE, Sym::K_KEY, Sym::K_FROM_END, Sym::K_START, Sym::K_END];
    let [mut result, key, from_end, start, end] = m.keywords(options, names)?;
    let (m, sequence) = (&mut m.scope(), Sequence::of(&sequence)?);
    let (range, from_end) = (sequence.range(start, end)?, from_end.is_some_and(Value::is_true));
    let reversed;
    let mut elements = match sequence {
        _ if from_end => {
            let mut items = sequence.read(m, range.clone())?;
            items.reverse();
            reversed = private_vector(m, items)?;
            Cursor::Vector(to_array(&reversed)?, 0..range.len())
        }
        _ => sequence.cursor(m, range)?,
    };
    let held = m.root(Value::NIL);
    while let Some(mut element) = elements.next(m)? {
        if key.is_some() {
            held.set(m, result.unwrap_or(Value::NIL));
            element = apply_key(m, key, element)?;
        }
        result = Some(match result {
            None => element,
            Some(result) if from_end => m.call_back(function, [element, result])?,
            Some(result) => m.call_back(function, [result, element])?,
        });
    }
    result.map_or_else(|| m.call(function, &[]), Ok)
}
