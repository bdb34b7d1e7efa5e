//! Derived counts: the counters of a run by value, in the time of a run under `memo`.
//!
//! A call that is remembered has the same cost each time, so that is remembered beside its values.
//! A hit is then charged as if the call had been made. `observe::ledger` keeps the accounts.

use super::Remember;
use super::table::{Answer, Table};
use crate::eval::Machine;
use crate::eval::escape::Outcome;
use crate::eval::frame::Frame;
use crate::eval::node::{Node, Run};
use crate::eval::observe::ledger::{Account, Cost};
use crate::runtime::{Error, Limit, Sym};

/// The cost of each answer in a table, by its position.
#[derive(Default)]
pub struct Costs {
    costs: Vec<Cost>,
    pub bytes: usize,
}

impl Costs {
    fn set(&mut self, position: usize, cost: Cost) {
        if self.costs.len() <= position {
            self.bytes += (position + 1 - self.costs.len()) * size_of::<Cost>();
            self.costs.resize_with(position + 1, Cost::default);
        }
        self.bytes += cost.bytes();
        self.bytes -= std::mem::replace(&mut self.costs[position], cost).bytes();
    }
}

/// Whether a call has had no effect so far.
fn may_be_remembered(account: &Account, table: &Table) -> bool {
    let answer = table.entries.get_index(account.position).map(|(_, entry)| &entry.answer);
    matches!(answer, Some(&Answer::Running(began)) if began == account.began)
}

/// What `Tick` is to a counted run.
pub struct Charge(pub usize, pub Node);

impl Run for Charge {
    fn run(&self, frame: Frame, m: &mut Machine) -> Outcome {
        m.observer.ledger.innermost().tick(self.0);
        self.1.run_after(self, frame, m)
    }
}

/// What `Remember` is to a run under `memo`. It also counts the call, for its caller's account.
pub struct Derive {
    pub counter: usize,
    pub remember: Remember,
}

impl Run for Derive {
    fn run(&self, frame: Frame, m: &mut Machine) -> Outcome {
        let time = m.memo.table.time;
        if let Some(known) = self.look_up(frame, m) {
            return known;
        }
        if m.memo.table.activation == frame.id() || m.memo.table.time == time {
            return self.remember.body.node.run(frame, m);
        }
        self.remember.compute(frame, m, |m| close_accounts(time + 1, m))
    }
}

impl Derive {
    #[inline(never)]
    fn look_up(&self, frame: Frame, m: &mut Machine) -> Option<Outcome> {
        let (time, hits) = (m.memo.table.time, m.observer.memo_hits);
        let (depth, conses) = (m.observer.depth, m.observer.conses(&m.runtime));
        let ledger = &mut m.observer.ledger;
        ledger.give_up(|account| !may_be_remembered(account, &m.memo.table));
        ledger.totals.calls_made += 1;
        let caller = ledger.innermost();
        caller.tick(self.counter);
        caller.depth = caller.depth.max(depth);

        let known = self.remember.look_up(frame, m);
        let (observer, table) = (&mut m.observer, &m.memo.table);
        let name = self.remember.lambda.name;
        let function = if name == Sym::NIL { Sym::LAMBDA } else { name };
        if observer.memo_hits != hits {
            // The conses of a copied result stand for those that are in the cost.
            observer.set_conses(conses, &m.runtime);
            let cost = &table.costs.costs[observer.last_recalled];
            observer.ledger.innermost().add(cost, depth);
            observer.max_depth =
                observer.max_depth.max(depth + cost.depth).min(observer.depth_limit);
            if depth + cost.depth > observer.depth_limit {
                let error = Error::limit(Limit::Depth(observer.depth_limit));
                return Some(m.fail(error, self.remember.body.origin, frame));
            }
        } else if let Some(call) = table.running.last().filter(|_| table.time != time) {
            let (position, began, cost) =
                (call.position, table.time, Cost { depth, ..Cost::default() });
            observer.ledger.accounts.push(Account {
                function,
                position,
                began,
                depth,
                conses,
                cost,
            });
        } else {
            observer.ledger.note_not_derived(function);
        }
        known
    }
}

/// The calls that began at `time` or later have ended: one call, and the tail calls after it.
#[inline(never)]
fn close_accounts(time: u64, m: &mut Machine) {
    let conses = m.observer.conses(&m.runtime);
    while let Some(account) = m.observer.ledger.close_if(|account| account.began >= time) {
        if may_be_remembered(&account, &m.memo.table) {
            let mut cost = account.cost;
            cost.conses += conses - account.conses;
            cost.depth -= account.depth;
            cost.counts.shrink_to_fit();
            m.runtime.heap.charge(cost.bytes());
            m.memo.table.costs.set(account.position, cost);
        } else {
            m.observer.ledger.note_not_derived(account.function);
        }
    }
}
