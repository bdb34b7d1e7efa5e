//! The shape of a lambda list: how many parameters it has of each kind.

use crate::runtime::{Sym, Value};

#[derive(Clone, Copy)]
pub struct Keys {
    pub keywords: &'static [Sym],
    pub allow_others: bool,
}

#[derive(Clone, Copy)]
pub struct Shape {
    /// The number of parameters if all are required, and otherwise a number that no call has.
    pub exact: u32,
    pub required: u32,
    /// Required and optional parameters together.
    pub positional: u32,
    pub has_rest: bool,
    pub keys: Option<Keys>,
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
        let (required, positional) = (required as u32, (required + optional) as u32);
        Shape {
            exact: if is_exact { required } else { u32::MAX },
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
    pub fn takes_in_place(&self, count: u32) -> bool {
        self.most() != usize::MAX && (self.required..=self.positional).contains(&count)
    }

    /// Which argument goes in each slot, if that can be told from these constant symbols among
    /// the arguments, and every argument is used.
    pub fn plan(&self, symbols: &[Option<Sym>]) -> Option<Vec<Option<usize>>> {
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
}
