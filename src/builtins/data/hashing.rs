//! Hash codes that agree with each equality predicate.

use std::hash::{BuildHasher, Hash, Hasher};

use rustc_hash::{FxBuildHasher, FxHasher};

use super::equality::{Equality, is_looked_into, namestring};
use super::hash_tables::HashTable;
use crate::reader::character::downcase;
use crate::runtime::number::Format;
use crate::runtime::{Array, Value};

/// Only this many parts of a key count, so a huge or circular key is hashed quickly.
const PARTS_HASHED: usize = 256;

#[inline]
pub fn hash(equality: Equality, value: Value) -> u64 {
    let mut digest = Digest { hasher: FxHasher::default(), equality, parts_left: PARTS_HASHED };
    digest.add(value);
    digest.hasher.finish()
}

/// What [`hash`] gives for a value that is equal only to itself.
#[inline(always)]
pub fn hash_of_word(value: Value) -> u64 {
    FxBuildHasher.hash_one(value)
}

struct Digest {
    hasher: FxHasher,
    equality: Equality,
    parts_left: usize,
}

impl Digest {
    #[inline(always)]
    fn add(&mut self, value: Value) {
        if self.equality.is_identity_for(value) {
            // Objects never move, so an address will do.
            value.hash(&mut self.hasher);
        } else {
            self.add_contents(value);
        }
    }

    fn add_parts(&mut self, parts: impl IntoIterator<Item = Value>) {
        for part in parts {
            let Some(left) = self.parts_left.checked_sub(1) else { break };
            self.parts_left = left;
            self.add(part);
        }
    }

    fn add_list(&mut self, mut list: Value) {
        while let Some(cons) = list.as_cons() {
            let Some(left) = self.parts_left.checked_sub(1) else { return };
            self.parts_left = left;
            self.add(cons.car());
            list = cons.cdr();
        }
        self.add(list);
    }

    fn add_contents(&mut self, value: Value) {
        if value.as_cons().is_some() {
            self.add_list(value);
        } else if let Some(array) = value.as_array().filter(|_| self.equality == Equality::Equalp) {
            self.add_equalp_array(array);
        } else if let Some(vector) = value.as_array().filter(|array| is_looked_into(array)) {
            vector.hash_elements(&mut self.hasher);
        } else if let Some(name) = namestring(&value) {
            name.hash(&mut self.hasher);
        } else if let Some([real, imaginary]) = value.as_complex() {
            // To `equalp`, #C(1.0 0.0) is 1.
            self.add(real);
            if matches!(imaginary.is_zero(), Ok(false)) {
                self.add(imaginary);
            }
        } else if self.equality == Equality::Equalp {
            self.add_equalp_atom(value);
        } else if let Some(x) = value.as_double() {
            x.to_bits().hash(&mut self.hasher);
        } else if let Some(n) = value.as_bignum() {
            n.hash(&mut self.hasher);
        } else if let Some(ratio) = value.as_ratio() {
            ratio.hash(&mut self.hasher);
        } else {
            value.hash(&mut self.hasher);
        }
    }

    fn add_float(&mut self, x: f64) {
        // Adding zero turns -0.0 into 0.0. The bits that vary most go to the low end.
        (x + 0.0).to_bits().swap_bytes().hash(&mut self.hasher);
    }

    /// Each way of storing the elements gives what `add_parts` would.
    fn add_equalp_array(&mut self, array: &Array) {
        let most = array.length().min(self.parts_left);
        if array.is_string() {
            for c in array.characters(0..most) {
                downcase(c).hash(&mut self.hasher);
            }
        } else if array.unboxed(0).is_some() {
            (0..most).filter_map(|index| array.unboxed(index)).for_each(|x| self.add_float(x));
        } else {
            return self.add_parts(array.values());
        }
        self.parts_left -= most;
    }

    fn add_equalp_atom(&mut self, value: Value) {
        if let Some(c) = value.as_character() {
            downcase(c).hash(&mut self.hasher);
        } else if value.is_number() {
            // Numbers that are `=` have the same nearest float, or are both too large for one.
            self.add_float(value.to_float(Format::Double).unwrap_or(f64::MAX));
        } else if let Some(structure) = value.as_structure()
            && value.as_instance().is_none()
        {
            self.add_parts(structure.fields().iter().map(|slot| slot.get()));
        } else if let Some(table) = value.downcast::<HashTable>() {
            table.count().hash(&mut self.hasher);
        } else {
            value.hash(&mut self.hasher);
        }
    }
}
