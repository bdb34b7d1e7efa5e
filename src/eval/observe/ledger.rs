//! The counts of a derived run, as integers of any size.
//!
//! Each call that may yet be remembered has an account, and all that happens is charged to the
//! innermost. When the call ends, its account is its cost, and is charged to the next in turn.

use dashu_int::UBig;
use indexmap::IndexMap;

use crate::runtime::Sym;

#[derive(Clone, Default)]
pub struct Cost {
    /// Each counter that has moved, in order.
    pub counts: Vec<(usize, UBig)>,
    /// In an account, only those of the calls that were not made: the heap counts the others.
    pub conses: UBig,
    /// How much deeper than the call itself it went. In an account, the depth itself.
    pub depth: u64,
}

impl Cost {
    fn count(&mut self, counter: usize) -> &mut UBig {
        let found = self.counts.binary_search_by_key(&counter, |&(counter, _)| counter);
        let index = found.unwrap_or_else(|index| {
            self.counts.insert(index, (counter, UBig::ZERO));
            index
        });
        &mut self.counts[index].1
    }

    pub fn tick(&mut self, counter: usize) {
        *self.count(counter) += UBig::ONE;
    }

    /// Adds the cost of a call at this depth.
    pub fn add(&mut self, other: &Cost, depth: u64) {
        other.counts.iter().for_each(|(counter, count)| *self.count(*counter) += count);
        self.conses += &other.conses;
        self.depth = self.depth.max(depth + other.depth);
    }

    pub fn since(&self, earlier: &Cost) -> Cost {
        let mut cost = self.clone();
        earlier.counts.iter().for_each(|(counter, count)| *cost.count(*counter) -= count);
        cost.conses -= &earlier.conses;
        cost
    }

    pub fn bytes(&self) -> usize {
        let digits = self.counts.iter().map(|(_, count)| size_of_val(count.as_words()));
        size_of::<Cost>()
            + self.counts.capacity() * size_of::<(usize, UBig)>()
            + digits.sum::<usize>()
    }
}

pub struct Account {
    pub function: Sym,
    /// The call's place in the memo table, and the table's time when it began.
    pub position: usize,
    pub began: u64,
    /// The observer's counts when it began.
    pub depth: u64,
    pub conses: u64,
    pub cost: Cost,
}

/// What has been charged outside every account.
#[derive(Clone, Default)]
pub struct Totals {
    pub cost: Cost,
    /// The calls that were really made.
    pub calls_made: u64,
    /// How many calls of each function could not be remembered.
    pub not_derived: IndexMap<Sym, u64>,
}

#[derive(Default)]
pub struct Ledger {
    pub totals: Totals,
    /// Outermost first.
    pub accounts: Vec<Account>,
}

impl Ledger {
    pub fn innermost(&mut self) -> &mut Cost {
        self.accounts.last_mut().map_or(&mut self.totals.cost, |account| &mut account.cost)
    }

    /// Closes the innermost account, if it is one of those meant.
    pub fn close_if(&mut self, is_meant: impl FnOnce(&mut Account) -> bool) -> Option<Account> {
        let account = self.accounts.pop_if(is_meant)?;
        self.innermost().add(&account.cost, 0);
        Some(account)
    }

    /// Closes the innermost accounts for as long as their calls will not be remembered.
    pub fn give_up(&mut self, is_lost: impl Fn(&Account) -> bool) {
        while let Some(account) = self.close_if(|account| is_lost(account)) {
            self.note_not_derived(account.function);
        }
    }

    pub fn note_not_derived(&mut self, function: Sym) {
        *self.totals.not_derived.entry(function).or_default() += 1;
    }
}
