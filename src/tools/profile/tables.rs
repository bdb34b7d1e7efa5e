//! The tables at the head of a profile.

use std::cmp::Reverse;

use super::{Function, Profile};
use crate::tools::report::figures::{percent, with_commas};
use crate::tools::report::{Cell, Table};

impl Profile {
    /// The program's functions, then the language's. A table with no rows is left out.
    pub(super) fn tables(&self) -> impl Iterator<Item = Table> {
        let total = self.counters.calls() as f64;
        let function = |Function { name, place, calls }: &Function| {
            let (place, share) = (place.clone().unwrap_or_default(), *calls as f64 / total);
            [name.clone(), place, with_commas(*calls), percent(share)].map(Cell::new).to_vec()
        };
        let word_columns = 1 + usize::from(self.functions.iter().any(|f| f.place.is_some()));
        let rows = self.functions.iter().map(function).collect();
        let functions = Table::new(["function", "defined at", "calls", "share"], rows)
            .map(|table| table.with_word_columns(word_columns));

        let mut primitives = Vec::from_iter(&self.counters.primitives);
        primitives.sort_by_key(|&(_, calls)| Reverse(calls));
        let primitive = |(name, &calls)| vec![Cell::new(name), Cell::new(with_commas(calls))];
        let rows = primitives.into_iter().map(primitive).collect();
        functions.into_iter().chain(Table::new(["primitive", "calls"], rows))
    }
}
