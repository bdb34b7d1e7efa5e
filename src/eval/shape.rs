//! Fitting arguments to a lambda list: one slot for each parameter, `UNBOUND` if it was left out.

use super::Machine;
use super::frame::{Frame, Slot};
use crate::runtime::{Error, Kind, Result, Runtime, Sym, Value};

#[derive(Clone, Copy)]
pub struct Keys {
    pub keywords: &'static [Sym],
    pub allow_others: bool,
}

#[derive(Clone, Copy)]
pub struct Shape {
    /// The number of parameters if all are required, and otherwise a number that no call has.
    pub exact: Slot,
    pub required: Slot,
    /// Required and optional parameters together.
    pub positional: Slot,
    pub has_rest: bool,
    keys: Option<Keys>,
    pub lambda_list: Value,
}

impl Shape {
    pub fn new(
        required: usize,
        optional: usize,
        has_rest: bool,
        keys: Option<Keys>,
        lambda_list: Value,
    ) -> Shape {
        let is_exact = optional == 0 && !has_rest && keys.is_none();
        let (required, positional) = (required as Slot, (required + optional) as Slot);
        Shape {
            exact: if is_exact { required } else { Slot::MAX },
            required,
            positional,
            has_rest,
            keys,
            lambda_list,
        }
    }

    pub fn slots(&self) -> usize {
        self.positional as usize
            + usize::from(self.has_rest)
            + self.keys.map_or(0, |keys| keys.keywords.len())
    }

    pub fn has_keys(&self) -> bool {
        self.keys.is_some()
    }

    /// The keywords of the last slots.
    pub fn keywords(&self) -> &'static [Sym] {
        self.keys.map_or(&[], |keys| keys.keywords)
    }

    /// `usize::MAX` if there is no bound.
    pub fn most(&self) -> usize {
        if self.has_rest || self.keys.is_some() { usize::MAX } else { self.positional as usize }
    }

    /// Whether so many arguments fit, and each is in its slot already.
    pub(super) fn takes_in_place(&self, count: Slot) -> bool {
        self.most() != usize::MAX && (self.required..=self.positional).contains(&count)
    }

    /// Which argument goes in each slot, if that can be told from these constant symbols among
    /// the arguments, and every argument is used.
    pub(super) fn plan(&self, symbols: &[Option<Sym>]) -> Option<Vec<Option<usize>>> {
        let (count, positional) = (symbols.len(), self.positional as usize);
        let (pairs, []) = symbols.get(positional..).unwrap_or_default().as_chunks::<2>() else {
            return None;
        };
        let keywords = self.keys.map_or(&[][..], |keys| keys.keywords);
        let find = |&keyword: &Sym| {
            pairs
                .iter()
                .position(|pair| pair[0] == Some(keyword))
                .map(|pair| positional + 2 * pair + 1)
        };
        let plan: Vec<_> = (0..positional)
            .map(|slot| (slot < count).then_some(slot))
            .chain(keywords.iter().map(find))
            .collect();
        let is_complete = plan[positional..].iter().flatten().count() == pairs.len();
        (is_complete && !self.has_rest && count >= self.required as usize).then_some(plan)
    }

    /// Rearranges `count` arguments in place. Their number has been checked.
    pub(super) fn fit_arguments(&self, frame: Frame, count: Slot, m: &mut Machine) -> Result<()> {
        (count..self.positional).for_each(|slot| frame.set(slot, Value::UNBOUND));
        let after = frame.offset(self.positional);
        let extra = after.slots(count.saturating_sub(self.positional));
        let rest = if self.has_rest { m.list(extra) } else { Value::NIL };
        self.fill_rest_and_keys(after, rest, extra.len() as Slot)
    }

    /// Fills the slots from a list, which may be dotted if there is a rest parameter.
    pub(super) fn fit_list(&self, frame: Frame, list: Value, m: &Machine) -> Result<()> {
        let mismatch = || {
            Error::about(
                Kind::Program,
                "{} does not fit the lambda list {}",
                &[list, self.lambda_list],
            )
        };
        let mut rest = list;
        for slot in 0..self.positional {
            match rest.as_cons() {
                Some(cons) => {
                    frame.set(slot, cons.car());
                    rest = cons.cdr();
                }
                None if slot >= self.required => frame.set(slot, Value::UNBOUND),
                None => return Err(mismatch()),
            }
        }
        if rest.is_true() && self.most() != usize::MAX {
            return Err(mismatch());
        }
        let after = frame.offset(self.positional);
        if self.keys.is_none() {
            return self.fill_rest_and_keys(after, rest, 0);
        }
        let extra = rest.to_vec()?;
        m.stack.check_room(after, extra.len())?;
        after.fill(extra.iter().copied());
        self.fill_rest_and_keys(after, rest, extra.len() as Slot)
    }

    /// `after` starts with the `count` arguments that follow the positional ones.
    #[inline(always)]
    fn fill_rest_and_keys(&self, after: Frame, rest: Value, count: Slot) -> Result<()> {
        if let Some(keys) = self.keys {
            let (found, wanted) = (after.offset(count + 1), keys.keywords.len() as Slot);
            (0..wanted).for_each(|slot| found.set(slot, Value::UNBOUND));
            match_keywords(
                after.slots(count),
                keys.keywords,
                keys.allow_others,
                |index, value| found.set(index as Slot, value),
            )?;
            after.offset(self.has_rest.into()).fill((0..wanted).map(|slot| found.get(slot)));
        }
        if self.has_rest {
            after.set(0, rest);
        }
        Ok(())
    }
}

/// Calls `store` from the last pair to the first, since the first of a repeated keyword wins.
fn match_keywords(
    arguments: &[Value],
    keywords: &[Sym],
    mut allow_others: bool,
    mut store: impl FnMut(usize, Value),
) -> Result<()> {
    let (pairs, []) = arguments.as_chunks() else {
        return Err(Error::about(
            Kind::Program,
            "the keyword arguments are not in pairs: {} has no value",
            &arguments[arguments.len() - 1..],
        ));
    };
    let (mut unknown, permission) = (None, Sym::K_ALLOW_OTHER_KEYS.into());
    for &[keyword, value] in pairs.iter().rev() {
        match keywords.iter().position(|&wanted| keyword == wanted.into()) {
            Some(index) => store(index, value),
            None if keyword != permission => unknown = Some(keyword),
            None => {}
        }
    }
    allow_others |= unknown.is_some()
        && pairs.iter().find(|pair| pair[0] == permission).is_some_and(|pair| pair[1].is_true());
    match unknown {
        Some(keyword) if !allow_others => {
            Err(Error::about(Kind::Program, "the keyword {} is not known here", &[keyword]))
        }
        _ => Ok(()),
    }
}

impl Runtime {
    /// Parses a builtin's keyword arguments.
    #[inline(always)]
    pub fn keywords<const N: usize>(
        &self,
        arguments: &[Value],
        keywords: [Sym; N],
    ) -> Result<[Option<Value>; N]> {
        let mut found = [None; N];
        if !arguments.is_empty() {
            match_keywords(arguments, &keywords, false, |index, value| found[index] = Some(value))?;
        }
        Ok(found)
    }
}
