//! Hash tables. They iterate as SBCL's do: in the order of insertion, except that a new entry
//! takes the place of the one that was removed last.

use std::cell::RefCell;

use super::equality::Equality;
use super::hashing::hash;
use crate::eval::{Machine, builtins};
use crate::runtime::list::ListBuilder;
use crate::runtime::{Error, Kind, Payload, Result, Sym, Value};

builtins! {
    /// A new hash table whose :test is EQ, EQL (the default), EQUAL or EQUALP.
    Reads "MAKE-HASH-TABLE" (m ..options) => make(m, options);
    /// True if OBJECT is a hash table.
    Pure "HASH-TABLE-P" (_m, object) => Ok(object.downcast::<HashTable>().is_some().into());
    /// The value under KEY in TABLE, or DEFAULT; and whether KEY was there.
    Reads "GETHASH" (m, key, table [default]) => {
        let found = to_table(&table)?.get(m, key)?;
        m.values(&[found.or(default).unwrap_or(Value::NIL), found.is_some().into()])
    };
    /// Stores the last argument under KEY in TABLE; a default may come before it.
    Writes "%SET-GETHASH" (m, key, table, new [after_default]) =>
        to_table(&table)?.put(m, key, after_default.unwrap_or(new));
    /// Removes KEY from TABLE, and says whether it was there.
    Writes "REMHASH" (m, key, table) => Ok(to_table(&table)?.remove(m, key)?.into());
    /// Removes every entry of TABLE, and returns it.
    Writes "CLRHASH" (_m, table) => { to_table(&table)?.contents.take(); Ok(table) };
    /// Calls FUNCTION on each key and value of TABLE.
    Calls "MAPHASH" (m, function, table) => maphash(m, function, to_table(&table)?);
    /// The number of entries in TABLE.
    Reads "HASH-TABLE-COUNT" (_m, table) => Ok(to_table(&table)?.count().into());
    /// The number of entries that TABLE has room for before it must grow.
    Reads "HASH-TABLE-SIZE" (_m, table) =>
        Ok(to_table(&table)?.contents.borrow().index.capacity().into());
    /// The name of the predicate that compares the keys of TABLE.
    Pure "HASH-TABLE-TEST" (m, table) => Ok(m.symbols.intern(to_table(&table)?.test.name()).into());
    /// A new association list of the entries of TABLE.
    Reads "%HASH-TABLE-ENTRIES" (m, table) => Ok(to_alist(m, to_table(&table)?));
}

pub struct HashTable {
    pub test: Equality,
    contents: RefCell<Contents>,
}

#[derive(Default)]
struct Contents {
    /// The positions in `entries` that are in use.
    index: hashbrown::HashTable<u32>,
    entries: Vec<Option<Entry>>,
    vacancies: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Entry {
    key: Value,
    value: Value,
    /// Kept, because a program may change a key that is in a table.
    hash: u64,
}

/// An entry, and its share of the index.
const ENTRY_BYTES: usize = size_of::<Entry>() + 8;

impl Payload for HashTable {
    fn type_name(&self) -> &'static str {
        "HASH-TABLE"
    }

    fn trace(&self, visit: &mut dyn FnMut(Value)) {
        for entry in self.contents.borrow().entries.iter().flatten() {
            visit(entry.key);
            visit(entry.value);
        }
    }

    fn bytes(&self) -> usize {
        size_of::<HashTable>() + self.contents.borrow().entries.capacity() * ENTRY_BYTES
    }
}

impl HashTable {
    pub fn count(&self) -> usize {
        self.contents.borrow().index.len()
    }

    /// The keys and values. The table may be changed between two of them.
    pub fn entries(&self) -> impl Iterator<Item = (Value, Value)> {
        let positions = 0..self.contents.borrow().entries.len();
        positions
            .filter_map(|position| *self.contents.borrow().entries.get(position)?)
            .map(|entry| (entry.key, entry.value))
    }

    #[inline(always)]
    fn find(&self, m: &mut Machine, key: Value, hash: u64) -> Result<Option<(u32, Entry)>> {
        let contents = self.contents.borrow();
        for &position in contents.index.iter_hash(hash) {
            if let Some(entry) = contents.entries[position as usize]
                && entry.hash == hash
                && self.test.holds(m, key, entry.key)?
            {
                return Ok(Some((position, entry)));
            }
        }
        Ok(None)
    }

    pub fn get(&self, m: &mut Machine, key: Value) -> Result<Option<Value>> {
        Ok(self.find(m, key, hash(self.test, key))?.map(|(_, entry)| entry.value))
    }

    fn put(&self, m: &mut Machine, key: Value, value: Value) -> Result<Value> {
        let hash = hash(self.test, key);
        match self.find(m, key, hash)? {
            Some((position, old)) => {
                self.contents.borrow_mut().entries[position as usize] =
                    Some(Entry { value, ..old });
            }
            None => self.contents.borrow_mut().add(m, Entry { key, value, hash })?,
        }
        Ok(value)
    }

    fn remove(&self, m: &mut Machine, key: Value) -> Result<bool> {
        let hash = hash(self.test, key);
        let Some((position, _)) = self.find(m, key, hash)? else { return Ok(false) };
        let mut contents = self.contents.borrow_mut();
        if let Ok(indexed) = contents.index.find_entry(hash, |&other| other == position) {
            indexed.remove();
        }
        contents.entries[position as usize] = None;
        contents.vacancies.push(position);
        Ok(true)
    }
}

impl Contents {
    fn add(&mut self, m: &mut Machine, entry: Entry) -> Result<()> {
        let position = self.vacancies.pop().map_or_else(|| self.extend(m), Ok)?;
        self.entries[position as usize] = Some(entry);
        let hash_at =
            |&position: &u32| self.entries[position as usize].map_or(0, |entry| entry.hash);
        self.index.insert_unique(entry.hash, position, hash_at);
        Ok(())
    }

    /// Makes a place for an entry at the end.
    fn extend(&mut self, m: &mut Machine) -> Result<u32> {
        let length = self.entries.len();
        let position = u32::try_from(length)
            .map_err(|_| Error::new(Kind::Simple, "the hash table is full"))?;
        if length == self.entries.capacity() {
            let more = length.max(8);
            m.grow(more, ENTRY_BYTES)?;
            self.entries.reserve_exact(more);
        }
        self.entries.push(None);
        Ok(position)
    }
}

#[inline]
fn to_table(value: &Value) -> Result<&HashTable> {
    value.require_ref(Value::downcast, "hash-table")
}

fn make(m: &mut Machine, options: &[Value]) -> Result<Value> {
    // A table that grows by doubling needs no hints, and there is only one thread.
    let names = [
        Sym::K_TEST,
        Sym::K_SIZE,
        Sym::K_REHASH_SIZE,
        Sym::K_REHASH_THRESHOLD,
        Sym::K_SYNCHRONIZED,
        Sym::K_WEAKNESS,
    ];
    let [test, ..] = m.keywords(options, names)?;
    let test = match test {
        None => Equality::Eql,
        Some(test) => Equality::designated_by(m, test)?.ok_or_else(|| {
            let message = "the test of a hash table is EQ, EQL, EQUAL or EQUALP, not {}";
            Error::about(Kind::Simple, message, &[test])
        })?,
    };
    Ok(m.payload(HashTable { test, contents: RefCell::default() }))
}

fn maphash(m: &mut Machine, function: Value, table: &HashTable) -> Result<Value> {
    for (key, value) in table.entries() {
        m.call_back(function, [key, value])?;
    }
    Ok(Value::NIL)
}

fn to_alist(m: &mut Machine, table: &HashTable) -> Value {
    let mut alist = ListBuilder::default();
    for (key, value) in table.entries() {
        let pair = m.cons(key, value);
        alist.push(m, pair);
    }
    alist.finish(Value::NIL)
}
