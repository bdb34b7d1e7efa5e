//! What the tools ask of a machine besides evaluation, so that they need none of its fields.

use super::Machine;
use super::observe::counters::Moment;
use super::observe::{Event, Watcher, places};
use crate::runtime::symbol::Operator;
use crate::runtime::{Pkg, Result, Sym, Value};

impl Machine {
    /// Must come before any function has run observed.
    pub fn expect_watcher(&mut self, counts_lines: bool) {
        self.observer.counts_lines = counts_lines;
        self.observer.expects_watcher = true;
    }

    pub fn set_watcher(&mut self, watcher: Box<dyn Watcher>) {
        self.observer.watcher = Some(watcher);
    }

    pub fn take_watcher(&mut self) -> Option<Box<dyn Watcher>> {
        self.observer.watcher.take()
    }

    /// The counts since `start`, and a zero for all that the program's functions might have done.
    pub fn events_by_place(&self, start: &Moment) -> Vec<(Event, u64)> {
        let possible = self.observer.definitions.iter().flat_map(|it| places::events_in(it));
        possible.map(|event| (event, 0)).chain(self.observer.events_since(start)).collect()
    }

    /// Gives what runs next the whole of the step limit.
    pub fn restart_steps(&mut self) {
        self.fuel.rewind(0);
    }

    pub fn enter_prelude_package(&mut self) {
        self.symbols.enter(Pkg::TARAI);
    }

    /// Sets one of the language's variables, and gives its old value. The caller keeps `new` alive.
    pub fn replace_variable(&mut self, name: &str, new: Value) -> Result<Value> {
        let name = self.symbols.intern(name);
        self.variable_kind(name, false)?;
        Ok(self.symbols[name].value.replace(new))
    }

    /// The keywords, and the names in the current package that mean something.
    pub fn defined_names(&self) -> Vec<String> {
        let symbols = &self.symbols;
        let is_visible = |&name: &Sym| {
            symbols[name].is_keyword() || symbols.is_accessible(name, symbols.current_package())
        };
        let is_defined = |&name: &Sym| {
            symbols[name].meaning.get().operator != Operator::Undefined
                || symbols[name].value.get() != Value::UNBOUND
                || self.is_in_prelude(name)
        };
        let spell = |name: Sym| {
            let colon = if symbols[name].is_keyword() { ":" } else { "" };
            format!("{colon}{}", symbols[name].name)
        };
        symbols.interned().filter(is_visible).filter(is_defined).map(spell).collect()
    }
}
