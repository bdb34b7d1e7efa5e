//! What `need` and `name` decide while the program runs.
//!
//! Lowering delays a form unless its text shows an effect. Where the text cannot tell, the thunk
//! comes here when it is made. It is evaluated at once if a function that it can reach has an
//! effect, or if a handler would see it fail. If it reads data, `readers` has it evaluated before
//! that data changes.

mod reach;
mod readers;

use std::cell::Cell;

use rustc_hash::FxHashMap;

use super::effects::{Conduct, Effects};
use super::escape::Escape;
use super::explain::{Reason, Subject, Verdict, form_text, place_text};
use super::node::Node;
use super::nodes::lazy;
use super::observe::GREAT_FORCING_DEPTH;
use super::observe::counters::with_commas;
use super::{Machine, Strategy, Unit};
use crate::expand::tree::Tree;
use crate::runtime::heap::Marker;
use crate::runtime::{Error, Kind, Limit, Result, Sym, Value};

/// The most thunks that may wait for one another, unless `--max-depth` is more. Either stack holds
/// so many, so that counting does not change the outcome.
const LONGEST_CHAIN: u64 = 4_000_000;
/// Under a handler, a form that takes more steps or goes deeper than this is taken not to end.
const STEPS_OF_A_TRIAL: u64 = 20_000_000;
const DEPTH_OF_A_TRIAL: u64 = 200_000;

/// A form that is delayed.
pub struct Site {
    pub form: Tree,
    pub unit: Unit,
    pub function: Option<Sym>,
    /// It only adds and multiplies, so a plain run by need works it out at once on fixnums.
    pub is_sum: bool,
    /// The name of its thunks.
    pub kind: Sym,
    pub findings: Cell<Findings>,
}

/// The [`super::effects::Facts`] of a site.
#[derive(Clone, Copy, Default)]
pub struct Findings {
    pub conduct: Conduct,
    pub mentions: &'static [Value],
    /// That of the definitions that they rest on.
    pub generation: u32,
}

impl Site {
    fn subject(&self, verdict: Verdict) -> Subject {
        Subject { verdict, function: self.function, place: self.form.at.span }
    }

    /// The generation in which its thunks need no check, if there is one.
    pub fn pass(&self) -> u32 {
        let findings = self.findings.get();
        let is_by_name = self.kind == lazy::BY_NAME;
        if findings.conduct.effects.is_empty() && !is_by_name {
            findings.generation
        } else {
            NO_PASS
        }
    }
}

const NO_PASS: u32 = u32::MAX;
const SHUT: u32 = u32::MAX - 1;

#[derive(Clone, Copy, Default, PartialEq)]
enum Trial {
    #[default]
    None,
    /// A form under a handler is being evaluated at once, until this forcing depth.
    Running(u64),
    /// One did not end, so the program has no value to keep.
    Failed,
}

#[derive(Default)]
pub struct Delays {
    /// Counts the changes to the definitions that code relies on.
    generation: u32,
    /// The pass of the thunks that need no check: the generation, unless a handler may be in force.
    pub gate: u32,
    numbered: Vec<&'static Site>,
    /// By the first node of their thunks.
    sites: FxHashMap<Node, &'static Site>,
    /// The handlers round the innermost `measure`, which its strategy does not heed.
    outer_handlers: Option<Value>,
    trial: Trial,
    /// By name, whether a form whose value is an object is evaluated again all the same.
    pub repeats_objects: bool,
    readers: readers::Readers,
    /// The thunks that are running at once because they may have an effect. Their callers hold them.
    not_delayed: Vec<Value>,
}

/// What [`Machine::begin_delays`] has put aside.
pub struct Outer(Option<Value>, Trial, bool);

impl Delays {
    /// The number by which a lowered tree refers to a site.
    pub fn number(&mut self, site: &'static Site) -> u32 {
        self.numbered.push(site);
        self.numbered.len() as u32 - 1
    }

    pub fn numbered(&self, number: u32) -> &'static Site {
        self.numbered[number as usize]
    }

    pub fn add_site(&mut self, code: Node, site: &'static Site) {
        self.sites.insert(code, site);
    }

    pub fn site(&self, thunk: Value) -> Option<&'static Site> {
        self.sites.get(&Node::of_thunk(thunk.as_thunk().filter(|it| !it.flag())?)).copied()
    }

    pub fn check_the_next(&mut self) {
        self.gate = SHUT;
    }

    pub fn note_redefinition(&mut self) {
        self.generation = (self.generation + 1) % SHUT;
        self.check_the_next();
    }

    pub fn is_empty(&self) -> bool {
        self.readers.is_empty()
    }

    pub fn mark(&self, marker: &mut Marker) {
        self.readers.mark(marker);
    }
}

impl Machine {
    pub(super) fn findings(&mut self, form: Tree, unit: Unit) -> Result<Findings> {
        let facts = self.facts(form, unit)?;
        let mentions = unit.slice(&facts.mentions);
        Ok(Findings { conduct: facts.conduct, mentions, generation: self.delays.generation })
    }

    /// Starts a top-level form. That of a `measure`, or one that nothing evaluates, starts afresh.
    pub(super) fn begin_delays(
        &mut self,
        form: Option<(Tree, Unit)>,
        is_afresh: bool,
    ) -> Result<Outer> {
        // Repeating all the work on lists would keep most programs that use them from ending.
        let repeats_objects = match form.filter(|_| self.mode.strategy() == Strategy::Name) {
            Some((form, unit)) => !self
                .facts(form, unit)?
                .conduct
                .effects
                .intersects(Effects::WRITES | Effects::CALLS),
            None => false,
        };
        let (handlers, delays) = (self.symbols[Sym::HANDLERS].value.get(), &mut self.delays);
        let outer = Outer(delays.outer_handlers, delays.trial, delays.repeats_objects);
        delays.repeats_objects = repeats_objects;
        if is_afresh {
            (delays.outer_handlers, delays.trial) = (Some(handlers), Trial::None);
        }
        Ok(outer)
    }

    pub(super) fn end_delays(&mut self, outer: Outer) {
        Outer(self.delays.outer_handlers, self.delays.trial, self.delays.repeats_objects) = outer;
        self.delays.check_the_next();
    }

    /// Gives a new thunk back, or else its value. The caller keeps it alive.
    pub(super) fn postpone(&mut self, thunk: Value) -> Result<Value> {
        let site = self.delays.site(thunk).expect("the builder has listed its site");
        if site.findings.get().generation != self.delays.generation {
            site.findings.set(self.findings(site.form, site.unit)?);
        }
        let handlers = self.symbols[Sym::HANDLERS].value.get();
        let is_handled =
            handlers.as_cons().is_some() && Some(handlers) != self.delays.outer_handlers;
        if !is_handled {
            self.delays.gate = self.delays.generation;
        } else if let Trial::Running(depth) = self.delays.trial {
            if self.observer.forcing_depth > depth {
                return Err(Error::limit(Limit::Stack));
            }
            return self.force_for_good(thunk);
        }
        if let Some(reason) = self.objection(thunk, site)? {
            self.notes.add(site.subject(Verdict::NotDelayed), reason);
            // It was never waiting, and so is no link in a chain.
            let depth = self.observer.forcing_depth;
            self.observer.forcing_depth = depth.saturating_sub(1);
            self.delays.not_delayed.push(thunk);
            let value = self.force_for_good(thunk);
            self.delays.not_delayed.pop();
            self.observer.forcing_depth = depth;
            return value;
        }
        if is_handled && self.delays.trial == Trial::None {
            self.delays.trial = Trial::Running(self.observer.forcing_depth + DEPTH_OF_A_TRIAL);
            let outcome = self.attempt(thunk, STEPS_OF_A_TRIAL, |_| false);
            self.delays.trial =
                if matches!(outcome, Ok(None)) { Trial::Failed } else { Trial::None };
            if let Some(value) = outcome? {
                let reason = Reason::plain("a handler is in force, and would see it fail");
                self.notes.add(site.subject(Verdict::NotDelayed), reason);
                return Ok(value);
            }
        }
        if site.findings.get().conduct.effects.intersects(Effects::READS | Effects::CALLS) {
            self.add_reader(thunk);
        }
        Ok(thunk)
    }

    /// The value of what may be a thunk, from Rust code. The collector may run.
    #[inline]
    pub fn force(&mut self, value: Value) -> Result<Value> {
        if value.past_thunk().as_thunk().is_none() {
            return Ok(value.past_thunk());
        }
        let top = self.top;
        self.stack.check_room(top, 1)?;
        top.set(0, value);
        let outcome = lazy::force(value, top.offset(1), None, self);
        self.top = top;
        outcome.map_err(|Escape| Error::new(Kind::Unwinding, ""))
    }

    /// Even by name, it will not be evaluated again.
    fn force_for_good(&mut self, thunk: Value) -> Result<Value> {
        let value = self.force(thunk)?;
        thunk.as_thunk().into_iter().for_each(|thunk| lazy::keep(thunk, value));
        Ok(value)
    }

    /// Forces a thunk that has no effect, and gives up if that takes too long, goes too deep, or
    /// meets a failure that `is_excused`.
    fn attempt(
        &mut self,
        thunk: Value,
        steps: u64,
        is_excused: impl Fn(Kind) -> bool,
    ) -> Result<Option<Value>> {
        let (outer, is_in_grace) = (self.guard.last_step, self.is_in_grace());
        self.guard.last_step = outer.into_iter().chain([(self.fuel.steps() + steps, steps)]).min();
        self.fuel.cut_slice();
        let result = self.force_for_good(thunk);
        self.guard.last_step = outer;
        result.map(Some).or_else(|error| {
            let is_out_of_steps = self.is_out_of_steps();
            let gives_up = |kind| match kind {
                _ if is_in_grace => false,
                Kind::Limit(Limit::Steps(_)) => !is_out_of_steps,
                Kind::Limit(Limit::Stack | Limit::Depth(_)) => true,
                _ => is_excused(kind),
            };
            let failure = self.take_failure(error, gives_up);
            failure.map(|_| None).ok_or_else(|| Error::new(Kind::Unwinding, ""))
        })
    }

    /// A thunk with these variables starts at a depth that is new, or that is great.
    #[cold]
    pub(super) fn go_deeper(&mut self, thunk: Value, variables: &[Value]) -> Result<()> {
        let (depth, limit) =
            (self.observer.forcing_depth, self.limits().max_depth.unwrap_or(0).max(LONGEST_CHAIN));
        let is_sum = |m: &Machine, thunk: Value| {
            m.delays.site(thunk).is_some_and(|site| site.is_sum && site.kind != lazy::BY_NAME)
        };
        if depth > limit && !is_sum(self, thunk) {
            return Err(self.chain_error(thunk, limit));
        }
        self.observer.set_max_forcing_depth(self.observer.max_forcing_depth.max(depth));
        if depth < GREAT_FORCING_DEPTH || !is_sum(self, thunk) {
            return Ok(());
        }
        // A plain run makes no chain of sums, so a counted run must not fail on one. Each needs the
        // next before anything else, and they can be taken from the far end.
        let next = |variables: &mut dyn Iterator<Item = Value>| {
            variables
                .map(Value::past_thunk)
                .find(|it| it.as_thunk().is_some())
                .filter(|&it| is_sum(self, it))
        };
        let after = |link: &Value| {
            next(&mut link.as_thunk()?.fields()[1..].iter().map(|field| field.get()))
        };
        let chain =
            Vec::from_iter(std::iter::successors(next(&mut variables.iter().copied()), after));
        let forced = chain.iter().enumerate().rev().try_for_each(|(before, &link)| {
            self.observer.forcing_depth = depth + before as u64;
            self.force(link).map(drop)
        });
        self.observer.forcing_depth = depth;
        forced
    }

    /// A full stack is put down to the thunks in it, if they are many.
    #[cold]
    pub(super) fn blame_chain(&mut self, thunk: Value) {
        const LONG: u64 = 10_000;
        let Some(failure) = &self.failure else { return };
        let is_unexplained =
            failure.kind == Kind::Limit(Limit::Stack) && !failure.message.contains("thunks");
        if is_unexplained && self.observer.forcing_depth >= LONG {
            let message = self.chain_error(thunk, self.observer.forcing_depth).0.message;
            self.failure.iter_mut().for_each(|failure| failure.message.clone_from(&message));
        }
    }

    fn chain_error(&self, thunk: Value, length: u64) -> Error {
        let span = self.delays.site(thunk).and_then(|site| site.form.at.span);
        let last = span.map(|span| {
            format!(", the last of them {} at {}", form_text(self, span), place_text(self, span))
        });
        let message = format!(
            "the depth limit was reached: a chain of {} thunks, each waiting for the next{}; \
             --max-depth raises it",
            with_commas(length),
            last.unwrap_or_default()
        );
        Error::new(Kind::Limit(Limit::Stack), message)
    }
}
