//! Reading the counters: what has happened since a moment, by name.

use std::collections::BTreeMap;
use std::fmt;

use dashu_int::UBig;
use serde::Serialize;

use super::ledger::Totals;
use super::tally::Tally;
use super::{Event, Observer};
use crate::printer::symbol_in;
use crate::runtime::Pkg;
use crate::runtime::symbol::Operator;
use crate::runtime::{Runtime, Sym};

/// What a program did. All but `gc` is the same on every run and machine.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Counters {
    /// The program's own functions, by name.
    pub functions: BTreeMap<String, FunctionCounts>,
    /// Calls of the language's functions that the program's text makes, by name.
    pub primitives: BTreeMap<String, u64>,
    /// Conses made.
    pub conses: u64,
    /// The most calls in progress at once. A tail call replaces its caller.
    pub max_depth: u64,
    /// The most delayed expressions that were being evaluated at once, each for the one before.
    pub max_forcing_depth: u64,
    /// Delayed expressions.
    pub thunks: ThunkCounts,
    /// Calls under `memo`.
    pub memo: MemoCounts,
    /// The collector's work.
    pub gc: GcCounts,
}

/// The counts of one function.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FunctionCounts {
    /// Calls, including those answered from memory.
    pub calls: u64,
    /// Times that the test of its outermost conditional was true.
    pub then: u64,
    /// Times that it was false.
    #[serde(rename = "else")]
    pub otherwise: u64,
}

/// The counts of delayed expressions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ThunkCounts {
    /// Times that an expression was delayed.
    pub created: u64,
    /// Times that one was evaluated.
    pub forced: u64,
}

/// The counts of the memo table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MemoCounts {
    /// Calls answered from memory.
    pub hits: u64,
    /// Calls that were run and entered in the table.
    pub misses: u64,
}

/// The counts of the collector.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct GcCounts {
    /// Collections.
    pub collections: u64,
}

impl Counters {
    /// The calls of all the program's functions.
    pub fn calls(&self) -> u64 {
        self.functions.values().map(|function| function.calls).sum()
    }
}

/// The counters at one moment.
#[derive(Default)]
pub struct Moment {
    counts: Vec<u64>,
    conses: u64,
    memo: MemoCounts,
    collections: u64,
    derived: Totals,
}

impl Observer {
    /// Also starts the search for the greatest depth afresh.
    pub fn moment(&mut self, runtime: &Runtime) -> Moment {
        self.max_depth = self.depth;
        self.set_max_forcing_depth(self.forcing_depth);
        // Whatever takes a moment is an effect of the calls that are running.
        self.ledger.give_up(|_| true);
        Moment {
            derived: self.ledger.totals.clone(),
            counts: self.counts.clone(),
            conses: self.conses(runtime),
            memo: MemoCounts { hits: self.memo_hits, misses: self.memo_misses },
            collections: runtime.heap.collections,
        }
    }

    /// Each event with its count, which may be zero. An event may come more than once.
    pub fn events_since(&self, moment: &Moment) -> impl Iterator<Item = (Event, u64)> {
        let before = moment.counts.iter().chain(std::iter::repeat(&0));
        let counts = self.counts.iter().zip(before).map(|(now, before)| now - before);
        self.events
            .iter()
            .zip(counts)
            .flat_map(|(events, count)| events.iter().map(move |&event| (event, count)))
    }

    pub fn tally_since(&self, moment: &Moment, runtime: &Runtime) -> Tally<Sym> {
        let rest = Counters {
            max_depth: self.max_depth - self.depth,
            max_forcing_depth: self.max_forcing_depth - self.forcing_depth,
            memo: MemoCounts {
                hits: self.memo_hits - moment.memo.hits,
                misses: self.memo_misses.saturating_sub(moment.memo.misses),
            },
            gc: GcCounts { collections: runtime.heap.collections - moment.collections },
            ..Counters::default()
        };
        let (now, before) = (&self.ledger.totals, &moment.derived);
        let derived = now.cost.since(&before.cost);
        let mut tally = Tally::new(derived.conses + (self.conses(runtime) - moment.conses), rest);
        tally.calls_made = now.calls_made - before.calls_made;
        let is_new = |(name, count): &(&Sym, &u64)| before.not_derived.get(*name) != Some(count);
        tally.not_derived.extend(now.not_derived.iter().filter(is_new).map(|(&name, _)| name));
        if tally.calls_made > 0 {
            tally.rest.memo = MemoCounts::default();
        }

        let counted = self.events_since(moment).filter(|&(_, count)| count > 0);
        let derived = derived.counts.iter().filter(|(_, count)| !count.is_zero());
        let derived = derived.flat_map(|(counter, count)| {
            self.events[*counter].iter().map(move |&event| (event, count.clone()))
        });
        for (event, count) in
            counted.map(|(event, count)| (event, UBig::from(count))).chain(derived)
        {
            let (thunks, small) = (&mut tally.rest.thunks, u64::try_from(&count).unwrap_or(0));
            match event {
                Event::Call(name, _) => tally.functions.entry(name).or_default()[0] += count,
                Event::Then(name) => tally.functions.entry(name).or_default()[1] += count,
                Event::Else(name) => tally.functions.entry(name).or_default()[2] += count,
                Event::Primitive(name) => *tally.primitives.entry(name).or_default() += count,
                Event::ThunkCreated => thunks.created += small,
                Event::ThunkForced => thunks.forced += small,
                Event::Form(_) | Event::Branch(..) => {}
            }
        }
        tally
    }
}

/// A function's name as Lisp prints it, with a prefix only if another package has a function of
/// that name too. NIL stands for an anonymous function.
pub fn function_label(runtime: &Runtime, name: Sym) -> String {
    let symbols = &runtime.symbols;
    let is_defined = |other| symbols[other].meaning.get().operator != Operator::Undefined;
    let home = symbols[symbols[name].accessor.unwrap_or(name)].home();
    let is_ambiguous = symbols.namesakes(name).any(is_defined);
    let package = match home {
        _ if name == Sym::NIL => return "LAMBDA".to_owned(),
        None if symbols[name].name.starts_with("(METHOD ") => {
            return symbols[name].name.to_string();
        }
        Some(home) if home.is_system() || !is_ambiguous => home,
        _ => Pkg::USER,
    };
    symbol_in(runtime, name, package)
}

/// A count with its digits in groups of three.
pub fn with_commas(count: impl fmt::Display) -> String {
    let digits = count.to_string();
    let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    groups.collect::<Vec<_>>().join(",")
}
