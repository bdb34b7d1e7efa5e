//! What a thunk can reach: its variables, the constants and global names in its text, and so on
//! through data, closures and other thunks. It can call no function and read no data but those.

use rustc_hash::FxHashSet;

use super::Site;
use crate::eval::effects::{Conduct, Effects};
use crate::eval::explain::Reason;
use crate::eval::watch::{for_each_part, is_language_variable};
use crate::eval::{Machine, lambda_of};
use crate::runtime::symbol::Operator;
use crate::runtime::{Result, Value};

/// How a search ended.
#[derive(PartialEq)]
pub enum Search {
    NotFound,
    Found,
    /// The allowance ran out.
    Abandoned,
}

/// The objects that earlier searches went through in vain.
pub type Cleared = fn(&mut Machine) -> &mut FxHashSet<Value>;

impl Machine {
    /// Why a thunk may not wait, if it may not.
    pub(super) fn objection(&mut self, thunk: Value, site: &Site) -> Result<Option<Reason>> {
        let mut conduct = site.findings.get().conduct;
        if conduct.effects.contains(Effects::ACTS) {
            return Ok(conduct.reason);
        }
        if self.watch.is_blind && !conduct.effects.is_empty() {
            return Ok(Some(Reason::plain("a builtin is running that may change what it reads")));
        }
        let too_much = Reason::plain("it reaches more data than can be checked for effects");
        if conduct.effects.contains(Effects::CALLS) {
            let mut meets = |m: &mut Machine, object, harm| {
                conduct.add(m.conduct_of(object)?);
                Ok(conduct.effects.intersects(harm))
            };
            let harm = Effects::ACTS | Effects::WRITES;
            let mut search =
                self.search(thunk, |m| &mut m.delays.readers.tame, |m, it| meets(m, it, harm))?;
            // A change may be harmless, so all the rest must be seen too.
            if search == Search::Found {
                search = self.search_afresh(thunk, |m, it| meets(m, it, Effects::ACTS))?;
            }
            match search {
                Search::Found => return Ok(conduct.reason.map(Reason::as_possible)),
                Search::Abandoned => return Ok(Some(too_much)),
                Search::NotFound => {}
            }
        }
        if !conduct.effects.contains(Effects::WRITES) {
            return Ok(None);
        }
        // With no data at hand, and none to come from another thunk, it can change only what it makes.
        let is_data = |m: &mut Machine, object: Value| {
            Ok(match m.delays.site(object) {
                Some(site) => object != thunk && !site.is_sum,
                None => {
                    !object.is_immutable() && !object.is_function() && object.as_thunk().is_none()
                }
            })
        };
        let search = self.search_afresh(thunk, is_data)?;
        Ok(conduct.reason.filter(|_| search != Search::NotFound))
    }

    fn conduct_of(&mut self, object: Value) -> Result<Conduct> {
        Ok(match object.as_closure().map(lambda_of) {
            _ if self.is_standard(object) => self.standard_conduct(object, None, None)?,
            Some(lambda) => self.function_facts(lambda)?.conduct,
            None => match object.as_symbol().filter(|&name| is_language_variable(self, name)) {
                Some(name) => Conduct {
                    effects: Effects::ACTS,
                    reason: Some(Reason::new("it reads {}", name, None)),
                },
                None => {
                    self.delays.site(object).map(|it| it.findings.get().conduct).unwrap_or_default()
                }
            },
        })
    }

    fn search_afresh(
        &mut self,
        root: Value,
        is_wanted: impl FnMut(&mut Machine, Value) -> Result<bool>,
    ) -> Result<Search> {
        let search = self.search(root, |m| &mut m.delays.readers.scratch, is_wanted);
        self.delays.readers.scratch = Default::default();
        search
    }

    /// Looks through all that `root` reaches. If nothing is wanted, it is all added to `cleared`.
    pub(super) fn search(
        &mut self,
        root: Value,
        cleared: Cleared,
        mut is_wanted: impl FnMut(&mut Machine, Value) -> Result<bool>,
    ) -> Result<Search> {
        let (mut pending, mut visited) = (vec![root], Vec::new());
        let mut walk = || {
            while let Some(object) = pending.pop() {
                let is_atom =
                    object.is_number() || object.is_nil() || object.as_character().is_some();
                if is_atom || !cleared(self).insert(object) {
                    continue;
                }
                visited.push(object);
                if is_wanted(self, object)? {
                    return Ok(Search::Found);
                }
                let (steps, waiting) = (self.fuel.steps(), pending.len());
                if !self.delays.readers.searching.is_left(steps) {
                    return Ok(Search::Abandoned);
                }
                self.add_parts(object, &mut pending)?;
                self.delays.readers.searching.spend(1 + (pending.len() - waiting) / 4);
            }
            Ok(Search::NotFound)
        };
        let search = walk();
        if !matches!(search, Ok(Search::NotFound)) {
            for object in visited {
                cleared(self).remove(&object);
            }
        }
        search
    }

    pub(super) fn add_parts(&mut self, object: Value, parts: &mut Vec<Value>) -> Result<()> {
        if let Some(name) = object.as_symbol() {
            // A function that is still to be loaded can be called all the same.
            let function = match self.operator(name, false)? {
                Operator::Function(function) => function,
                _ => Value::NIL,
            };
            parts.extend([
                self.symbols[name].value.get(),
                self.symbols[name].plist.get(),
                function,
            ]);
        } else if let Some(site) = self.delays.site(object) {
            parts.extend(site.findings.get().mentions);
        } else if let Some(structure) = object.as_structure() {
            parts.push(structure.name().into());
        } else if let Some(lambda) = object.as_closure().map(lambda_of)
            && lambda.standard.is_none()
        {
            parts.extend(&self.function_facts(lambda)?.mentions);
        }
        for_each_part(object, |part| parts.push(part));
        Ok(())
    }
}
