//! Hash tables. They iterate as SBCL's do: in the order of insertion, except that a new entry
//! takes the place of the one that was removed last.

use std::cell::RefCell;

use super::equality::Equality;
use super::hashing::{hash, hash_of_word};
use crate::eval::{Machine, builtins};
use crate::runtime::list::ListBuilder;
use crate::runtime::{Error, Kind, Payload, Result, Runtime, Sym, Value};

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
    Writes "%SET-GETHASH" (m, key, table, new [after_default]) => {
        let new = after_default.unwrap_or(new);
        to_table(&table)?.put(m, key, new)?;
        Ok(new)
    };
    /// Removes KEY from TABLE, and says whether it was there.
    Writes "REMHASH" (m, key, table) => Ok(to_table(&table)?.remove(m, key)?.into());
    /// Removes every entry of TABLE, and returns it.
    Writes "CLRHASH" (_m, table) => { to_table(&table)?.clear(); Ok(table) };
    /// Calls FUNCTION on each key and value of TABLE.
    Calls "MAPHASH" (m, function, table) => maphash(m, function, to_table(&table)?);
    /// The number of entries in TABLE.
    Reads "HASH-TABLE-COUNT" (_m, table) => Ok(to_table(&table)?.count().into());
    /// The number of entries that TABLE has room for, or its :size if that is more.
    Reads "HASH-TABLE-SIZE" (_m, table) => {
        let table = to_table(&table)?;
        Ok(table.contents.borrow().index.capacity().max(table.size).into())
    };
    /// The name of the predicate that compares the keys of TABLE.
    Pure "HASH-TABLE-TEST" (m, table) => Ok(m.symbols.intern(to_table(&table)?.test.name()).into());
    /// A new association list of the entries of TABLE.
    Reads "%HASH-TABLE-ENTRIES" (m, table) => Ok(to_alist(m, to_table(&table)?));
}

pub struct HashTable {
    pub test: Equality,
    /// The `:size` that it was made with.
    size: usize,
    contents: RefCell<Contents>,
}

#[derive(Default)]
struct Contents {
    /// The positions in `entries` that are in use.
    index: hashbrown::HashTable<u32>,
    /// The key of a vacant one is `Value::UNBOUND`.
    entries: Vec<Entry>,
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
        for entry in &self.contents.borrow().entries {
            visit(entry.key);
            visit(entry.value);
        }
    }

    fn bytes(&self) -> usize {
        size_of::<HashTable>() + self.contents.borrow().entries.capacity() * ENTRY_BYTES
    }
}

const VACANT: Entry = Entry { key: Value::UNBOUND, value: Value::NIL, hash: 0 };

impl HashTable {
    pub fn new(test: Equality) -> HashTable {
        HashTable { test, size: 0, contents: RefCell::default() }
    }

    pub fn count(&self) -> usize {
        self.contents.borrow().index.len()
    }

    /// The keys and values. The table may be changed between two of them.
    pub fn entries(&self) -> impl Iterator<Item = (Value, Value)> {
        let positions = 0..self.contents.borrow().entries.len();
        positions
            .map_while(|position| self.contents.borrow().entries.get(position).copied())
            .filter(|entry| entry.key != VACANT.key)
            .map(|entry| (entry.key, entry.value))
    }

    /// The hash of a key, and its position if it is there.
    #[inline(always)]
    fn find(&self, rt: &mut Runtime, key: Value) -> Result<(u64, Option<usize>)> {
        if !self.test.is_identity_for(key) {
            return self.find_by_contents(rt, key);
        }
        let (hash, contents) = (hash_of_word(key), self.contents.borrow());
        let found =
            contents.index.find(hash, |&position| contents.entries[position as usize].key == key);
        Ok((hash, found.map(|&position| position as usize)))
    }

    #[inline(never)]
    fn find_by_contents(&self, rt: &mut Runtime, key: Value) -> Result<(u64, Option<usize>)> {
        let (hash, contents) = (hash(self.test, key), self.contents.borrow());
        for &position in contents.index.iter_hash(hash) {
            let entry = contents.entries[position as usize];
            if entry.hash == hash && self.test.holds(rt, key, entry.key)? {
                return Ok((hash, Some(position as usize)));
            }
        }
        Ok((hash, None))
    }

    #[inline(always)]
    pub fn get(&self, rt: &mut Runtime, key: Value) -> Result<Option<Value>> {
        Ok(self.find(rt, key)?.1.map(|position| self.contents.borrow().entries[position].value))
    }

    /// Says whether the key is new.
    #[inline(always)]
    pub fn put(&self, rt: &mut Runtime, key: Value, value: Value) -> Result<bool> {
        let (hash, position) = self.find(rt, key)?;
        let mut contents = self.contents.borrow_mut();
        match position {
            Some(position) => contents.entries[position].value = value,
            None => contents.add(rt, Entry { key, value, hash })?,
        }
        Ok(position.is_none())
    }

    fn remove(&self, rt: &mut Runtime, key: Value) -> Result<bool> {
        let (hash, Some(position)) = self.find(rt, key)? else { return Ok(false) };
        let mut contents = self.contents.borrow_mut();
        if let Ok(indexed) = contents.index.find_entry(hash, |&other| other as usize == position) {
            indexed.remove();
        }
        contents.entries[position] = VACANT;
        contents.vacancies.push(position as u32);
        Ok(true)
    }

    /// A table that was well used is likely to be filled again, so it keeps its memory.
    fn clear(&self) {
        let mut contents = self.contents.borrow_mut();
        if contents.entries.capacity() > 4 * contents.entries.len() + 64 {
            *contents = Contents::default();
        }
        contents.index.clear();
        contents.entries.clear();
        contents.vacancies.clear();
    }
}

impl Contents {
    fn add(&mut self, rt: &mut Runtime, entry: Entry) -> Result<()> {
        let position = self.vacancies.pop().map_or_else(|| self.extend(rt), Ok)?;
        self.entries[position as usize] = entry;
        let hash_at = |&position: &u32| self.entries[position as usize].hash;
        self.index.insert_unique(entry.hash, position, hash_at);
        Ok(())
    }

    /// Makes a place for an entry at the end.
    fn extend(&mut self, rt: &mut Runtime) -> Result<u32> {
        let length = self.entries.len();
        let position = u32::try_from(length)
            .map_err(|_| Error::new(Kind::Simple, "the hash table is full"))?;
        if length == self.entries.capacity() {
            let more = if length < 256 { (3 * length).max(14) } else { length };
            rt.grow(more, ENTRY_BYTES)?;
            self.entries.reserve_exact(more);
            self.index.reserve(more, |&position| self.entries[position as usize].hash);
        }
        self.entries.push(VACANT);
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
    let [test, size, ..] = m.keywords(options, names)?;
    let size = size.map_or(Ok(0), Value::to_index)?;
    let test = match test {
        None => Equality::Eql,
        Some(test) => Equality::designated_by(m, test)?.ok_or_else(|| {
            let message = "the test of a hash table is EQ, EQL, EQUAL or EQUALP, not {}";
            Error::about(Kind::Simple, message, &[test])
        })?,
    };
    Ok(m.payload(HashTable { size, ..HashTable::new(test) }))
}

fn maphash(m: &mut Machine, function: Value, table: &HashTable) -> Result<Value> {
    m.function(function)?;
    for (key, value) in table.entries() {
        m.call_back(function, [key, value])?;
    }
    Ok(Value::NIL)
}

fn to_alist(rt: &mut Runtime, table: &HashTable) -> Value {
    let mut alist = ListBuilder::default();
    for (key, value) in table.entries() {
        let pair = rt.cons(key, value);
        alist.push(rt, pair);
    }
    alist.finish(Value::NIL)
}
