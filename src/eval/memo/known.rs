//! The data that remembered calls have seen.
//!
//! All that a running call can reach, and did not make itself, is here. So a change to anything
//! else concerns no call, and an object that came here after a call began is that call's own.
//!
//! Objects that look alike share a token, the first of them that was seen. Each object is looked
//! at once, so the tokens of a list's tails cost nothing more.

use std::hash::{Hash, Hasher};

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::eval::watch::{Change, for_each_part, is_buffer};
use crate::runtime::heap::Marker;
use crate::runtime::{Element, Runtime, Value};

/// Values that are compared with `eql`.
#[derive(Clone, Copy)]
pub struct Words<W>(pub W);

impl<W: AsRef<[Value]>> Hash for Words<W> {
    #[inline(always)]
    fn hash<H: Hasher>(&self, state: &mut H) {
        for value in self.0.as_ref() {
            if value.is_immediate() || !value.is_number() {
                value.hash(state);
            } else {
                (value.as_bignum(), value.as_ratio(), value.as_double().map(f64::to_bits))
                    .hash(state);
            }
        }
    }
}

impl<A: AsRef<[Value]>, B: AsRef<[Value]>> PartialEq<Words<B>> for Words<A> {
    #[inline(always)]
    fn eq(&self, other: &Words<B>) -> bool {
        let (ours, theirs) = (self.0.as_ref(), other.0.as_ref());
        ours.len() == theirs.len() && (0..ours.len()).all(|index| ours[index].eql(theirs[index]))
    }
}

impl<W: AsRef<[Value]>> Eq for Words<W> {}

/// How much was known at some moment.
#[derive(Clone, Copy, Default)]
pub struct Extent {
    pub objects: usize,
    shapes: usize,
    /// The parts of the objects.
    pub words: usize,
}

struct Seen {
    token: Value,
    /// What was known before the object that led to this one.
    before: Extent,
    /// A constant or a global name led to it, so it is no call's own.
    is_global: bool,
    /// A constant or a global name that some call has used leads to it, at first or since.
    is_exposed: bool,
}

#[derive(Default)]
pub struct Known {
    objects: IndexMap<Value, Seen, FxBuildHasher>,
    /// A kind of object and the tokens of its parts, with the token for that.
    shapes: IndexMap<Words<Box<[Value]>>, Value, FxBuildHasher>,
    /// The kinds of array that have been met.
    elements: Vec<Element>,
    words: usize,
    first_buffer: Option<Value>,
    pub has_vector_or_structure: bool,
}

impl Known {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.objects.len()
    }

    pub fn words(&self) -> usize {
        self.words
    }

    pub fn bytes(&self) -> usize {
        const FOR_AN_OBJECT: usize = 128;
        FOR_AN_OBJECT * self.len() + size_of::<Value>() * self.words
    }

    pub fn contains(&self, object: Value) -> bool {
        self.objects.contains_key(&object)
    }

    /// Whether a call made an object, given how many were known when it began.
    pub fn is_made_since(&self, object: Value, start: usize) -> bool {
        self.objects.get_full(&object).is_some_and(|(at, _, seen)| at >= start && !seen.is_global)
    }

    pub fn is_exposed(&self, object: Value) -> bool {
        self.objects.get(&object).is_some_and(|seen| seen.is_exposed)
    }

    /// Notes that a call can reach a known object, and all in it, by other ways than its arguments.
    pub fn expose(&mut self, runtime: &Runtime, root: Value) {
        let mut pending = vec![root];
        while let Some(object) = pending.pop() {
            if let Some(seen) = self.objects.get_mut(&object).filter(|seen| !seen.is_exposed) {
                seen.is_exposed = true;
                for_each_mutable_part(runtime, object, |part| pending.push(part));
            }
        }
    }

    pub fn token(&self, value: Value) -> Value {
        if value.is_immediate() {
            return value;
        }
        self.objects.get(&value).map_or(value, |seen| seen.token)
    }

    /// Takes in an object with all that it contains, or a symbol with all that it stands for.
    pub fn learn(&mut self, runtime: &Runtime, root: Value, is_global: bool) {
        if self.contains(root) {
            return;
        }
        let before = Extent { objects: self.len(), shapes: self.shapes.len(), words: self.words };
        let mut pending = vec![(root, false)];
        while let Some((object, are_parts_known)) = pending.pop() {
            if are_parts_known {
                if let Some(shape) = self.shape(object) {
                    self.objects[&object].token = *self.shapes.entry(shape).or_insert(object);
                }
            } else if !self.contains(object) {
                // On a cycle, it stands for itself until its parts are known.
                self.objects
                    .insert(object, Seen { token: object, before, is_global, is_exposed: false });
                self.first_buffer = self.first_buffer.or(is_buffer(object).then_some(object));
                self.words += object.as_array().map_or(1, |array| array.size());
                pending.push((object, true));
                for_each_mutable_part(runtime, object, |part| pending.push((part, false)));
            }
        }
    }

    /// `None` for an object that is like no other.
    fn shape(&mut self, object: Value) -> Option<Words<Box<[Value]>>> {
        if let Some(array) = object.as_array().filter(|it| !self.elements.contains(&it.element)) {
            self.elements.push(array.element);
        }
        let token = |part| self.token(part);
        let words: Box<[Value]> = if let Some(cons) = object.as_cons() {
            return Some(Words([Value::UNBOUND, token(cons.car()), token(cons.cdr())].into()));
        } else if let Some(structure) = object.as_structure() {
            let slots = structure.fields().iter().map(|slot| token(slot.get()));
            [structure.name().into()].into_iter().chain(slots).collect()
        } else {
            let array = object.as_array().filter(|_| is_simple_array(object))?;
            let kind = self.elements.iter().position(|&element| element == array.element)?;
            let mut words: Vec<Value> = vec![kind.into(), array.rank().into()];
            words.extend(
                (0..array.rank()).filter_map(|axis| array.dimension(axis)).map(Value::from),
            );
            for index in 0..array.size() {
                words.extend(array.value(index).map(token));
                let halves =
                    array.unboxed(index).map(|x| [x.to_bits() >> 32, x.to_bits() << 32 >> 32]);
                let halves = halves.map(|halves| halves.map(|half| Value::fixnum(half as i64)));
                words
                    .extend(halves.into_iter().flat_map(|[high, low]| [Value::UNBOUND, high, low]));
            }
            words.into()
        };
        self.has_vector_or_structure |= !object.as_array().is_some_and(|array| array.is_string());
        Some(Words(words))
    }

    /// The most that stays true after a change, if that is not all.
    pub fn extent_before(&self, change: &Change) -> Option<Extent> {
        let objects = match change {
            Change::Objects(objects) => objects,
            Change::Buffers => self.first_buffer.as_slice(),
            Change::Anything => return Some(Extent::default()),
        };
        let extents = objects.iter().filter_map(|object| Some(self.objects.get(object)?.before));
        extents.min_by_key(|extent| extent.objects)
    }

    /// Says whether anything global was forgotten.
    pub fn forget_beyond(&mut self, extent: Extent) -> bool {
        let had_global = self.objects[extent.objects..].values().any(|seen| seen.is_global);
        self.objects.truncate(extent.objects);
        self.shapes.truncate(extent.shapes);
        self.words = extent.words;
        self.first_buffer = self.first_buffer.filter(|&buffer| self.contains(buffer));
        had_global
    }

    /// An object is known by its address, which must not be given to another.
    pub fn mark(&self, marker: &mut Marker) {
        marker.count(self.bytes());
        marker.mark_all(self.objects.keys().copied());
    }
}

fn for_each_mutable_part(runtime: &Runtime, object: Value, mut visit: impl FnMut(Value)) {
    let visit = |part: Value| {
        if !part.is_immutable() {
            visit(part)
        }
    };
    match object.as_symbol() {
        Some(name) => runtime.symbols[name].contents().for_each(visit),
        None => for_each_part(object, visit),
    }
}

pub fn is_simple_array(object: Value) -> bool {
    object.as_array().is_some_and(|it| {
        !it.adjustable && it.fill_pointer().is_none() && it.displacement().is_none()
    })
}
