//! Finding, counting, removing and substituting the elements of a sequence that match.

use super::arrays::to_array;
use super::matcher::Matcher;
use super::matcher::Wanted::{self, If, IfNot, Item};
use super::view::Sequence::{self, List, Vector};
use super::view::private_vector;
use crate::eval::{Machine, builtins};
use crate::runtime::{Result, Sym, Value};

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
    Effects "DELETE-IF" (m, predicate, sequence ..options) =>
        delete(m, If(predicate), sequence, options);
    /// SEQUENCE changed to lack the elements that fail PREDICATE.
    Effects "DELETE-IF-NOT" (m, predicate, sequence ..options) =>
        delete(m, IfNot(predicate), sequence, options);

    /// A copy of SEQUENCE with NEW for the elements that are ITEM.
    Reads "SUBSTITUTE" (m, new, item, sequence ..options) =>
        substitute(m, new, Item(item), sequence, options);
    /// A copy of SEQUENCE with NEW for the elements that satisfy PREDICATE.
    Effects "SUBSTITUTE-IF" (m, new, predicate, sequence ..options) =>
        substitute(m, new, If(predicate), sequence, options);
    /// A copy of SEQUENCE with NEW for the elements that fail PREDICATE.
    Effects "SUBSTITUTE-IF-NOT" (m, new, predicate, sequence ..options) =>
        substitute(m, new, IfNot(predicate), sequence, options);

    /// SEQUENCE changed to have NEW for the elements that are ITEM.
    Writes "NSUBSTITUTE" (m, new, item, sequence ..options) =>
        nsubstitute(m, new, Item(item), sequence, options);
    /// SEQUENCE changed to have NEW for the elements that satisfy PREDICATE.
    Effects "NSUBSTITUTE-IF" (m, new, predicate, sequence ..options) =>
        nsubstitute(m, new, If(predicate), sequence, options);
    /// SEQUENCE changed to have NEW for the elements that fail PREDICATE.
    Effects "NSUBSTITUTE-IF-NOT" (m, new, predicate, sequence ..options) =>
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
    fn new(
        m: &mut Machine,
        wanted: Wanted,
        sequence: &'a Value,
        options: &[Value],
    ) -> Result<Self> {
        let names = [
            Sym::K_KEY,
            Sym::K_TEST,
            Sym::K_TEST_NOT,
            Sym::K_START,
            Sym::K_END,
            Sym::K_FROM_END,
            Sym::K_COUNT,
        ];
        let [key, test, test_not, start, end, from_end, count] = m.keywords(options, names)?;
        Ok(Scan {
            sequence: Sequence::of(&sequence)?,
            matcher: Matcher::new(m, wanted, [key, test, test_not])?,
            start,
            end,
            from_end: from_end.is_some_and(Value::is_true),
            count: count.filter(|count| count.is_true()),
        })
    }

    /// Gives the position and value of each match to `found`, until that returns false.
    #[inline]
    fn run(&self, m: &mut Machine, mut found: impl FnMut(usize, Value) -> bool) -> Result<()> {
        // The test may take the element out of the sequence.
        let m = &mut m.scope();
        let element_root = m.root(Value::NIL);
        let only_match = self.matcher.only_match();
        let mut goes_on = |m: &mut Machine, position, element| -> Result<bool> {
            let matches = match only_match {
                Some(item) => item == element,
                None => {
                    element_root.set(m, element);
                    self.matcher.matches(m, element)?
                }
            };
            Ok(!matches || found(position, element))
        };
        let copy;
        let vector = match self.sequence {
            Vector(vector) => vector,
            List(_) if self.from_end => {
                copy = private_vector(m, self.sequence.to_vec()?)?;
                to_array(&copy)?
            }
            List(list) => {
                // Without bounds to check, a list is walked only as far as the search goes.
                let range = match self.start.or(self.end) {
                    Some(_) => self.sequence.range(self.start, self.end)?,
                    None => 0..usize::MAX,
                };
                let mut conses = m.walk(list);
                for position in 0..range.end {
                    let Some(cons) = conses.next(m)? else { break };
                    if position >= range.start && !goes_on(m, position, cons.car())? {
                        break;
                    }
                }
                return Ok(());
            }
        };
        let mut positions = Vector(vector).range(self.start, self.end)?;
        while let Some(position) =
            if self.from_end { positions.next_back() } else { positions.next() }
            && let Some(element) = vector.get(position)
            && goes_on(m, position, element)?
        {}
        Ok(())
    }

    fn first(&self, m: &mut Machine) -> Result<Option<(usize, Value)>> {
        let mut first = None;
        self.run(m, |position, element| {
            first = Some((position, element));
            false
        })?;
        Ok(first)
    }

    /// The positions of the matches, at most `:count` of them, in rising order.
    fn positions(&self, m: &mut Machine) -> Result<Vec<usize>> {
        let most = self
            .count
            .map_or(Ok(i64::MAX), |count| count.require(Value::as_fixnum, "(or null fixnum)"))?;
        let mut positions = Vec::new();
        if most > 0 {
            self.run(m, |position, _| {
                positions.push(position);
                (positions.len() as i64) < most
            })?;
        }
        if self.from_end {
            positions.reverse();
        }
        Ok(positions)
    }

    /// The elements, with each match replaced by `new`, or left out if there is none.
    fn edited(&self, m: &mut Machine, new: Option<Value>) -> Result<Vec<Value>> {
        let mut matches = self.positions(m)?.into_iter().peekable();
        let elements = self.sequence.to_vec()?.into_iter().enumerate();
        Ok(elements
            .filter_map(
                |(position, old)| {
                    if matches.next_if_eq(&position).is_some() { new } else { Some(old) }
                },
            )
            .collect())
    }
}

fn find(m: &mut Machine, wanted: Wanted, sequence: Value, options: &[Value]) -> Result<Value> {
    let first = Scan::new(m, wanted, &sequence, options)?.first(m)?;
    Ok(first.map_or(Value::NIL, |(_, element)| element))
}

fn position(m: &mut Machine, wanted: Wanted, sequence: Value, options: &[Value]) -> Result<Value> {
    let first = Scan::new(m, wanted, &sequence, options)?.first(m)?;
    Ok(first.map_or(Value::NIL, |(position, _)| position.into()))
}

fn count(m: &mut Machine, wanted: Wanted, sequence: Value, options: &[Value]) -> Result<Value> {
    let mut count = 0usize;
    Scan::new(m, wanted, &sequence, options)?.run(m, |_, _| {
        count += 1;
        true
    })?;
    Ok(count.into())
}

fn remove(m: &mut Machine, wanted: Wanted, sequence: Value, options: &[Value]) -> Result<Value> {
    let scan = Scan::new(m, wanted, &sequence, options)?;
    let kept = scan.edited(m, None)?;
    scan.sequence.similar(m, kept)
}

fn delete(m: &mut Machine, wanted: Wanted, sequence: Value, options: &[Value]) -> Result<Value> {
    let scan = Scan::new(m, wanted, &sequence, options)?;
    let Vector(vector) = scan.sequence else { return unlink(sequence, &scan.positions(m)?) };
    let kept = scan.edited(m, None)?;
    if vector.fill_pointer.get().is_none() {
        return scan.sequence.similar(m, kept);
    }
    vector.fill_pointer.set(Some(kept.len() as u32));
    scan.sequence.write(0, kept).and(Ok(sequence))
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
    let scan = Scan::new(m, wanted, &sequence, options)?;
    let elements = scan.edited(m, Some(new))?;
    scan.sequence.similar(m, elements)
}

fn nsubstitute(
    m: &mut Machine,
    new: Value,
    wanted: Wanted,
    sequence: Value,
    options: &[Value],
) -> Result<Value> {
    let scan = Scan::new(m, wanted, &sequence, options)?;
    scan.sequence.write(0, scan.edited(m, Some(new))?).and(Ok(sequence))
}
