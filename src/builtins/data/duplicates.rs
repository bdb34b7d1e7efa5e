//! Which elements of a sequence repeat others.

use super::hash_tables::HashTable;
use super::matcher::{Matcher, Wanted, apply_key};
use super::view::Sequence;
use crate::eval::Machine;
use crate::runtime::{Result, Sym, Value};

/// With more distinct keys than this, looking one up in a table beats comparing it with each.
const FEW: usize = 24;

/// The rising positions of the elements that `remove-duplicates` leaves out.
pub fn duplicates(m: &mut Machine, sequence: Sequence, options: &[Value]) -> Result<Vec<usize>> {
    let names =
        [Sym::K_TEST, Sym::K_KEY, Sym::K_FROM_END, Sym::K_START, Sym::K_END, Sym::K_TEST_NOT];
    let [test, key, from_end, start, end, test_not] = m.keywords(options, names)?;
    let matcher = Matcher::new(m, Wanted::Item(Value::NIL), [None, test, test_not])?;
    let (range, keeps_first) = (sequence.range(start, end)?, from_end.is_some_and(Value::is_true));
    let (mut keys, m) = (sequence.read(m, range.clone())?, &mut m.scope());
    m.root_all(&keys);
    for element in keys.iter_mut().filter(|_| key.is_some()) {
        *element = apply_key(m, key, *element)?;
        m.root(*element);
    }
    // From here on, an element goes if it matches one before it.
    if !keeps_first {
        keys.reverse();
    }
    let mut repeats = find_repeats(m, matcher, &keys)?;
    if !keeps_first {
        repeats.reverse();
    }
    let position = |index| if keeps_first { range.start + index } else { range.end - 1 - index };
    Ok(repeats.into_iter().map(position).collect())
}

fn find_repeats(m: &mut Machine, matcher: Matcher, keys: &[Value]) -> Result<Vec<usize>> {
    let (mut repeats, mut distinct) = (Vec::with_capacity(keys.len()), Vec::with_capacity(FEW));
    let table = matcher.standard_test().map(|(equality, _)| HashTable::new(equality));
    for (index, &key) in keys.iter().enumerate() {
        let is_new = match &table {
            // A program's test need not be an equivalence, so one that has gone still counts.
            None => !matcher.for_item(key).matches_any(m, keys[..index].iter().rev())?,
            Some(_) if distinct.len() < FEW => !matcher.for_item(key).matches_any(m, &distinct)?,
            Some(table) => {
                if table.count() == 0 {
                    distinct.iter().try_for_each(|&key| table.put(m, key, Value::T).map(drop))?;
                }
                table.put(m, key, Value::T)?
            }
        };
        if !is_new {
            repeats.push(index);
        } else if distinct.len() < FEW {
            distinct.push(key);
        }
    }
    Ok(repeats)
}
