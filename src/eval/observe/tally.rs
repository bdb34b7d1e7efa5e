//! The counters as integers of any size, whether they were counted or derived.

use std::fmt;
use std::hash::Hash;

use dashu_int::UBig;
use indexmap::{IndexMap, IndexSet};

use super::counters::{Counters, FunctionCounts, function_label, with_commas};
use crate::runtime::{Runtime, Sym};

/// Functions and primitives go by their symbols, or by their labels.
pub struct Tally<Name> {
    /// The calls of each, and the two ways out of its outermost conditional.
    pub functions: IndexMap<Name, [UBig; 3]>,
    pub primitives: IndexMap<Name, UBig>,
    pub conses: UBig,
    /// The other counters, which stay small.
    pub rest: Counters,
    /// In a derived run: the calls that were really made, and the functions whose cost could not
    /// always be remembered.
    pub calls_made: u64,
    pub not_derived: IndexSet<Name>,
}

impl<Name: Hash + Eq> Tally<Name> {
    pub fn new(conses: UBig, rest: Counters) -> Tally<Name> {
        let (functions, primitives, calls_made, not_derived) = Default::default();
        Tally { functions, primitives, conses, rest, calls_made, not_derived }
    }

    pub fn calls(&self) -> UBig {
        self.functions.values().map(|[calls, ..]| calls).sum()
    }

    /// In a derived run: the functions that were called and are not in `not_derived`.
    pub fn derived(&self) -> impl Iterator<Item = &Name> {
        self.functions.keys().filter(|name| !self.not_derived.contains(*name))
    }
}

impl Tally<Sym> {
    /// Different uninterned symbols can print alike, and their counts are then added.
    pub fn named(self, runtime: &Runtime) -> Tally<String> {
        let label = |name| function_label(runtime, name);
        let mut named = Tally { calls_made: self.calls_made, ..Tally::new(self.conses, self.rest) };
        for (name, counts) in self.functions {
            let sums = named.functions.entry(label(name)).or_default();
            sums.iter_mut().zip(counts).for_each(|(sum, count)| *sum += count);
        }
        for (name, count) in self.primitives {
            *named.primitives.entry(label(name)).or_default() += count;
        }
        named.not_derived.extend(self.not_derived.into_iter().map(label));
        named.functions.sort_keys();
        named.primitives.sort_keys();
        named.not_derived.sort();
        named
    }
}

/// Only a derived count can be too large, and the public API derives none.
impl From<Tally<String>> for Counters {
    fn from(tally: Tally<String>) -> Counters {
        let small = |count: UBig| u64::try_from(count).unwrap_or(u64::MAX);
        let function = |(name, counts): (_, [UBig; 3])| {
            let [calls, then, otherwise] = counts.map(small);
            (name, FunctionCounts { calls, then, otherwise })
        };
        Counters {
            functions: tally.functions.into_iter().map(function).collect(),
            primitives: tally.primitives.into_iter().map(|(name, n)| (name, small(n))).collect(),
            conses: small(tally.conses),
            ..tally.rest
        }
    }
}

/// The text that `--count` prints.
impl fmt::Display for Counters {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut tally = Tally::new(self.conses.into(), self.clone());
        for (name, it) in &self.functions {
            tally.functions.insert(name.clone(), [it.calls, it.then, it.otherwise].map(UBig::from));
        }
        tally.primitives.extend(self.primitives.iter().map(|(name, &n)| (name.clone(), n.into())));
        tally.fmt(f)
    }
}

impl fmt::Display for Tally<String> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let rest = &self.rest;
        let mut rows: Vec<(&str, Vec<String>)> = Vec::new();
        if !self.functions.is_empty() {
            rows.push(("function", ["calls", "then", "else"].map(String::from).into()));
        }
        let functions = self.functions.iter();
        rows.extend(functions.map(|(name, it)| (&**name, it.iter().map(with_commas).collect())));
        if !self.primitives.is_empty() {
            rows.push(("primitive", vec!["calls".to_owned()]));
        }
        rows.extend(self.primitives.iter().map(|(name, it)| (&**name, vec![with_commas(it)])));
        rows.push(("conses", vec![with_commas(&self.conses)]));
        rows.push(("max depth", vec![with_commas(rest.max_depth)]));
        let occasional = [
            ("thunks created", rest.thunks.created),
            ("thunks forced", rest.thunks.forced),
            ("max forcing depth", rest.max_forcing_depth),
            ("memo hits", rest.memo.hits),
            ("memo misses", rest.memo.misses),
            ("collections", rest.gc.collections),
        ];
        let occasional = occasional.into_iter().filter(|&(_, count)| count > 0);
        rows.extend(occasional.map(|(name, count)| (name, vec![with_commas(count)])));

        let names = rows.iter().map(|(name, _)| name.chars().count());
        let name_width = names.fold("thunks created".len(), usize::max);
        let width = rows.iter().flat_map(|(_, cells)| cells).map(String::len).fold(13, usize::max);
        // The formatter cannot pad to the width of the largest counts.
        let padding = |width: usize, text: &str| " ".repeat(width - text.chars().count());
        rows.iter().try_for_each(|(name, cells)| {
            write!(f, "{name}{}", padding(name_width, name))?;
            cells.iter().try_for_each(|cell| write!(f, " {}{cell}", padding(width, cell)))?;
            writeln!(f)
        })
    }
}
