//! Finding, counting, removing and substituting the elements of a sequence that match.

use super::arrays::to_array;
use super::duplicates::duplicates;
use super::lists::nthcdr;
use super::matcher::Matcher;
use super::matcher::Wanted::{self, If, IfNot, Item};
use super::sequences::subseq;
use super::view::Sequence::{self, List, Vector};
use super::view::private_vector;
use crate::eval::{Machine, Scope, builtins};
use crate::runtime::list::ListBuilder;
use crate::runtime::{Array, Cons, Result, Runtime, Sym, Value};

builtins! {
    /// The first element of SEQUENCE that is ITEM, or NIL.
    Reads "FIND" (m, item, sequence ..options) => find(m, Item(item), sequence, options);
    /// The first element of SEQUENCE that satisfies PREDICATE, or NIL.
    Calls "FIND-IF" (m, predicate, sequence ..options) => find(m, If(predicate), sequence, options);
    /// The first element of SEQUENCE that fails PREDICATE, or NIL.
    Calls "FIND-IF-NOT" (m, predicate, sequence ..options) =>
        find(m, IfNot(predicate), sequence, options);

    /// The index of the first element of SEQUENCE that is ITEM, or NIL.
    Reads "POSITION" (m, item, sequence ..options) => position(m, Item(item), sequence, options);
    /// The index of the first element of SEQUENCE that satisfies PREDICATE, or NIL.
    Calls "POSITION-IF" (m, predicate, sequence ..options) =>
        position(m, If(predicate), sequence, options);
    /// The index of the first element of SEQUENCE that fails PREDICATE, or NIL.
    Calls "POSITION-IF-NOT" (m, predicate, sequence ..options) =>
        position(m, IfNot(predicate), sequence, options);

    /// How many elements of SEQUENCE are ITEM.
    Reads "COUNT" (m, item, sequence ..options) => count(m, Item(item), sequence, options);
    /// How many elements of SEQUENCE satisfy PREDICATE.
    Calls "COUNT-IF" (m, predicate, sequence ..options) =>
        count(m, If(predicate), sequence, options);
    /// How many elements of SEQUENCE fail PREDICATE.
    Calls "COUNT-IF-NOT" (m, predicate, sequence ..options) =>
        count(m, IfNot(predicate), sequence, options);

    /// A copy of SEQUENCE without the elements that are ITEM.
    Reads "REMOVE" (m, item, sequence ..options) => remove(m, Item(item), sequence, options);
    /// A copy of SEQUENCE without the elements that satisfy PREDICATE.
    Calls "REMOVE-IF" (m, predicate, sequence ..options) =>
        remove(m, If(predicate), sequence, options);
    /// A copy of SEQUENCE without the elements that fail PREDICATE.
    Calls "REMOVE-IF-NOT" (m, predicate, sequence ..options) =>
        remove(m, IfNot(predicate), sequence, options);

    /// SEQUENCE changed to lack the elements that are ITEM.
    Writes "DELETE" (m, item, sequence ..options) => delete(m, Item(item), sequence, options);
    /// SEQUENCE changed to lack the elements that satisfy PREDICATE.
    Writes "DELETE-IF" (m, predicate, sequence ..options) =>
        delete(m, If(predicate), sequence, options);
    /// SEQUENCE changed to lack the elements that fail PREDICATE.
    Writes "DELETE-IF-NOT" (m, predicate, sequence ..options) =>
        delete(m, IfNot(predicate), sequence, options);

    /// A copy of SEQUENCE that keeps the last of the elements that match, or the first if :from-end.
    Reads "REMOVE-DUPLICATES" (m, sequence ..options) => remove_duplicates(m, sequence, options);
    /// The same as REMOVE-DUPLICATES.
    Reads "DELETE-DUPLICATES" (m, sequence ..options) => remove_duplicates(m, sequence, options);

    /// A copy of SEQUENCE with NEW for the elements that are ITEM.
    Reads "SUBSTITUTE" (m, new, item, sequence ..options) =>
        substitute(m, new, Item(item), sequence, options);
    /// A copy of SEQUENCE with NEW for the elements that satisfy PREDICATE.
    Calls "SUBSTITUTE-IF" (m, new, predicate, sequence ..options) =>
        substitute(m, new, If(predicate), sequence, options);
    /// A copy of SEQUENCE with NEW for the elements that fail PREDICATE.
    Calls "SUBSTITUTE-IF-NOT" (m, new, predicate, sequence ..options) =>
        substitute(m, new, IfNot(predicate), sequence, options);

    /// SEQUENCE changed to have NEW for the elements that are ITEM.
    Writes "NSUBSTITUTE" (m, new, item, sequence ..options) =>
        nsubstitute(m, new, Item(item), sequence, options);
    /// SEQUENCE changed to have NEW for the elements that satisfy PREDICATE.
    Writes "NSUBSTITUTE-IF" (m, new, predicate, sequence ..options) =>
        nsubstitute(m, new, If(predicate), sequence, options);
    /// SEQUENCE changed to have NEW for the elements that fail PREDICATE.
    Writes "NSUBSTITUTE-IF-NOT" (m, new, predicate, sequence ..options) =>
        nsubstitute(m, new, IfNot(predicate), sequence, options);
}

/// A search of one sequence, as the keyword arguments describe it.
struct Scan<'a> {
    sequence: Sequence<'a>,
    matcher: Matcher,
    start: Option<Value>,
    end: Option<Value>,
    from_end: bool,
    count: Option<Value>,
}

impl<'a> Scan<'a> {
    #[inline(always)]
    fn new(m: &mut Machine, wanted: Wanted, value: &'a Value, options: &[Value]) -> Result<Self> {
        let names = [
            Sym::K_KEY,
            Sym::K_TEST,
            Sym::K_START,
            Sym::K_END,
            Sym::K_FROM_END,
            Sym::K_COUNT,
            Sym::K_TEST_NOT,
        ];
        let [key, test, start, end, from_end, count, test_not] = m.keywords(options, names)?;
        Ok(Scan {
            sequence: Sequence::of(value)?,
            matcher: Matcher::new(m, wanted, [key, test, test_not])?,
            start,
            end,
            from_end: from_end.is_some_and(Value::is_true),
            count: count.filter(|count| count.is_true()),
        })
    }

    /// Gives the position and value of each match to `found`, until that returns false.
    fn run(&self, m: &mut Machine, found: &mut dyn FnMut(usize, Value) -> bool) -> Result<()> {
        let m = &mut m.scope();
        let copy;
        let vector = match self.sequence {
            Vector(vector) => vector,
            List(list) if !self.from_end => return self.run_down(m, list, found),
            List(_) => {
                let elements = self.sequence.to_vec(m)?;
                copy = private_vector(m, elements)?;
                to_array(&copy)?
            }
        };
        let mut rest = Vector(vector).range(self.start, self.end)?;
        if let Some(item) = self.matcher.only_match() {
            while let Some(position) = vector.position(item, rest.clone(), self.from_end)
                && found(position, item)
            {
                rest = if self.from_end { rest.start..position } else { position + 1..rest.end };
            }
            return Ok(());
        }
        // The test may take the element out of the sequence.
        let held = m.root(Value::NIL);
        while let Some(position) = if self.from_end { rest.next_back() } else { rest.next() }
            && let Some(element) = vector.get(m, position)
        {
            held.set(m, element);
            if self.matcher.matches(m, element)? && !found(position, element) {
                break;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn run_down(
        &self,
        m: &mut Scope,
        list: Value,
        found: &mut dyn FnMut(usize, Value) -> bool,
    ) -> Result<()> {
        // Without bounds to check, a list is walked only as far as the search goes.
        let range = match self.start.or(self.end) {
            Some(_) => self.sequence.range(self.start, self.end)?,
            None => 0..usize::MAX,
        };
        let list = nthcdr(m, range.start, list)?;
        if let Some(item) = self.matcher.only_match() {
            for (position, element) in range.zip(list.elements()) {
                if element? == item && !found(position, item) {
                    break;
                }
            }
            return Ok(());
        }
        let (mut conses, held) = (m.walk(list), m.root(Value::NIL));
        for position in range {
            let Some(element) = conses.next(m)?.map(Cons::car) else { break };
            held.set(m, element);
            if self.matcher.matches(m, element)? && !found(position, element) {
                break;
            }
        }
        Ok(())
    }

    /// The positions of the matches, at most `:count` of them, in rising order.
    fn positions(&self, m: &mut Machine) -> Result<Vec<usize>> {
        let most = match self.count {
            None => usize::MAX,
            Some(count) if *count.to_integer()? < 0.into() => 0,
            Some(count) => count.to_index().unwrap_or(usize::MAX),
        };
        let (mut positions, room) = (Vec::new(), m.heap.limit() / size_of::<usize>());
        if most > 0 {
            positions.reserve(32);
            self.run(m, &mut |position, _| {
                positions.push(position);
                positions.len() < most.min(room)
            })?;
        }
        m.reserve(positions.len(), size_of::<usize>())?;
        if self.from_end {
            positions.reverse();
        }
        Ok(positions)
    }
}

fn first(
    m: &mut Machine,
    wanted: Wanted,
    sequence: Value,
    options: &[Value],
) -> Result<Option<(usize, Value)>> {
    let mut first = None;
    Scan::new(m, wanted, &sequence, options)?.run(m, &mut |position, element| {
        first = Some((position, element));
        false
    })?;
    Ok(first)
}

fn find(m: &mut Machine, wanted: Wanted, sequence: Value, options: &[Value]) -> Result<Value> {
    Ok(first(m, wanted, sequence, options)?.map_or(Value::NIL, |(_, element)| element))
}

fn position(m: &mut Machine, wanted: Wanted, sequence: Value, options: &[Value]) -> Result<Value> {
    Ok(first(m, wanted, sequence, options)?.map_or(Value::NIL, |(position, _)| position.into()))
}

fn count(m: &mut Machine, wanted: Wanted, sequence: Value, options: &[Value]) -> Result<Value> {
    let (scan, mut count) = (Scan::new(m, wanted, &sequence, options)?, 0usize);
    if let (Vector(vector), Some(item)) = (scan.sequence, scan.matcher.only_match()) {
        return Ok(vector.count(item, scan.sequence.range(scan.start, scan.end)?).into());
    }
    scan.run(m, &mut |_, _| {
        count += 1;
        true
    })?;
    Ok(count.into())
}

fn matches(
    m: &mut Machine,
    wanted: Wanted,
    sequence: Value,
    options: &[Value],
) -> Result<Vec<usize>> {
    Scan::new(m, wanted, &sequence, options)?.positions(m)
}

fn remove(m: &mut Machine, wanted: Wanted, sequence: Value, options: &[Value]) -> Result<Value> {
    let positions = matches(m, wanted, sequence, options)?;
    remove_at(m, sequence, positions)
}

fn remove_duplicates(m: &mut Machine, sequence: Value, options: &[Value]) -> Result<Value> {
    let positions = duplicates(m, Sequence::of(&sequence)?, options)?;
    remove_at(m, sequence, positions)
}

/// A copy of `sequence` without the elements at `positions`, which rise.
fn remove_at(rt: &mut Runtime, sequence: Value, positions: Vec<usize>) -> Result<Value> {
    if let Vector(vector) = Sequence::of(&sequence)? {
        return without(rt, vector, &positions).map(|kept| rt.array(kept));
    }
    let (mut kept, mut positions) = (ListBuilder::default(), positions.into_iter().peekable());
    for (position, element) in sequence.elements().enumerate() {
        if positions.next_if_eq(&position).is_none() {
            kept.push(rt, element?);
        }
    }
    Ok(kept.finish(Value::NIL))
}

/// A copy of `vector` without the elements at `positions`, which rise.
fn without(rt: &mut Runtime, vector: &Array, positions: &[usize]) -> Result<Array> {
    // The test may have shortened the vector.
    let length = vector.length();
    let positions = &positions[..positions.partition_point(|&position| position < length)];
    rt.reserve(vector.bytes_for(length), 1)?;
    let (kept, mut start) = (vector.similar(length - positions.len()), 0);
    for (removed, &end) in positions.iter().chain([&length]).enumerate() {
        match end - start {
            0 => {}
            1 if let Some(only) = vector.get(rt, start) => kept.set(rt, start - removed, only)?,
            _ => kept.copy_from(rt, start - removed, vector, start..end)?,
        }
        start = end + 1;
    }
    Ok(kept)
}

fn delete(m: &mut Machine, wanted: Wanted, sequence: Value, options: &[Value]) -> Result<Value> {
    let positions = matches(m, wanted, sequence, options)?;
    let Vector(vector) = Sequence::of(&sequence)? else { return unlink(sequence, &positions) };
    let kept = without(m, vector, &positions)?;
    if vector.fill_pointer().is_none() {
        return Ok(m.array(kept));
    }
    vector.set_fill_pointer(kept.size());
    vector.copy_from(m, 0, &kept, 0..kept.size())?;
    Ok(sequence)
}

/// Takes the conses at `positions`, which rise, out of `list`.
fn unlink(list: Value, mut positions: &[usize]) -> Result<Value> {
    let (mut head, mut previous) = (list, None);
    for (position, cons) in list.conses().enumerate() {
        let (cons, Some((&next, later))) = (cons?, positions.split_first()) else { break };
        if position < next {
            previous = Some(cons);
            continue;
        }
        positions = later;
        match previous {
            Some(previous) => previous.set_cdr(cons.cdr()),
            None => head = cons.cdr(),
        }
    }
    Ok(head)
}

fn substitute(
    m: &mut Machine,
    new: Value,
    wanted: Wanted,
    sequence: Value,
    options: &[Value],
) -> Result<Value> {
    let positions = matches(m, wanted, sequence, options)?;
    let copy = subseq(m, sequence, None, None)?;
    store_at(m, copy, &positions, new)
}

fn nsubstitute(
    m: &mut Machine,
    new: Value,
    wanted: Wanted,
    sequence: Value,
    options: &[Value],
) -> Result<Value> {
    let positions = matches(m, wanted, sequence, options)?;
    store_at(m, sequence, &positions, new)
}

/// Stores `new` at the `positions`, which rise, and gives the sequence back.
fn store_at(rt: &mut Runtime, sequence: Value, positions: &[usize], new: Value) -> Result<Value> {
    let (whole, mut rest, mut here) = (Sequence::of(&sequence)?, sequence, 0);
    for &position in positions {
        if let Vector(vector) = whole {
            vector.set(rt, position, new)?;
        } else {
            (rest, here) = (nthcdr(rt, position - here, rest)?, position);
            rest.as_cons().inspect(|cons| cons.set_car(new));
        }
    }
    Ok(sequence)
}
