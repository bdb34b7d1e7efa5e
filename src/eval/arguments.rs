//! Fitting arguments to a lambda list: one slot for each parameter, `UNBOUND` if it was left out.

use super::frame::{Frame, Slot};
use super::{Machine, Shape};
use crate::runtime::{Error, Kind, Result, Runtime, Sym, Value};

impl Shape {
    /// Rearranges `count` arguments in place. Their number has been checked.
    pub(super) fn fit_arguments(&self, frame: Frame, count: Slot, rt: &mut Runtime) -> Result<()> {
        (count..self.positional).for_each(|slot| frame.set(slot, Value::UNBOUND));
        let after = frame.offset(self.positional);
        let extra = after.slots(count.saturating_sub(self.positional));
        let rest = if self.has_rest { rt.list(extra) } else { Value::NIL };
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
