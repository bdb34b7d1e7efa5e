//! What `:key`, `:test` and `:test-not` mean, for every function that looks for elements.

use super::equality::Equality;
use crate::eval::Machine;
use crate::runtime::{Error, Kind, Result, Runtime, Sym, Value};

/// What a function looks for: `find` an item, `find-if` and `find-if-not` by a predicate.
#[derive(Clone, Copy)]
pub enum Wanted {
    Item(Value),
    If(Value),
    IfNot(Value),
}

#[derive(Clone, Copy)]
enum Test {
    Standard(Equality, Value),
    Function { function: Value, item: Value },
    Predicate(Value),
}

/// Every value in it is an argument of the running builtin, so it needs no roots.
#[derive(Clone, Copy)]
pub struct Matcher {
    test: Test,
    negated: bool,
    key: Option<Value>,
}

impl Matcher {
    #[inline(always)]
    pub fn new(
        m: &mut Machine,
        wanted: Wanted,
        [key, test, test_not]: [Option<Value>; 3],
    ) -> Result<Matcher> {
        let (test, test_not) = (test.filter(|f| f.is_true()), test_not.filter(|f| f.is_true()));
        let negated = test_not.is_some() || matches!(wanted, Wanted::IfNot(_));
        let test = match (wanted, test, test_not) {
            (Wanted::Item(item), None, None) => Test::Standard(Equality::Eql, item),
            (Wanted::Item(item), Some(function), None)
            | (Wanted::Item(item), None, Some(function)) => {
                match Equality::designated_by(m, function)? {
                    Some(equality) => Test::Standard(equality, item),
                    None => Test::Function { function, item },
                }
            }
            (Wanted::Item(_), ..) => {
                return Err(Error::new(Kind::Simple, ":TEST and :TEST-NOT cannot both be given"));
            }
            (Wanted::If(predicate) | Wanted::IfNot(predicate), None, None) => {
                Test::Predicate(predicate)
            }
            _ => {
                return Err(Error::new(
                    Kind::Program,
                    "a function that takes a predicate takes no :TEST or :TEST-NOT",
                ));
            }
        };
        Ok(Matcher { test, negated, key: key.filter(|key| key.is_true()) })
    }

    /// The same test, for another item, which the caller keeps alive.
    #[inline(always)]
    pub fn for_item(mut self, new: Value) -> Matcher {
        if let Test::Standard(_, item) | Test::Function { item, .. } = &mut self.test {
            *item = new;
        }
        self
    }

    /// The standard predicate and the item, if comparing them with an element is all that it takes.
    #[inline(always)]
    pub fn standard_test(&self) -> Option<(Equality, Value)> {
        match self.test {
            Test::Standard(equality, item) if self.key.is_none() && !self.negated => {
                Some((equality, item))
            }
            _ => None,
        }
    }

    /// Whether two characters, or two fixnums, match just if they are the same.
    pub fn is_identity_on_immediates(&self) -> bool {
        self.standard_test().is_some_and(|(equality, _)| equality != Equality::Equalp)
    }

    /// The caller keeps the elements alive.
    #[inline(always)]
    pub fn matches_any<'v>(
        &self,
        m: &mut Machine,
        elements: impl IntoIterator<Item = &'v Value>,
    ) -> Result<bool> {
        if let Some(item) = self.only_match() {
            return Ok(elements.into_iter().any(|&element| element == item));
        }
        for &element in elements {
            if self.matches(m, element)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub fn calls_lisp(&self) -> bool {
        self.key.is_some() || !matches!(self.test, Test::Standard(..))
    }

    /// The one object that matches, if comparing words is all that it takes.
    #[inline(always)]
    pub fn only_match(&self) -> Option<Value> {
        let (equality, item) = self.standard_test()?;
        equality.is_identity_for(item).then_some(item)
    }

    /// May call Lisp, and so collect.
    #[inline(always)]
    pub fn matches(&self, m: &mut Machine, element: Value) -> Result<bool> {
        let key = apply_key(m, self.key, element)?;
        let passed = match self.test {
            Test::Standard(equality, item) => equality.holds(m, item, key)?,
            Test::Function { function, item } => m.call_back(function, [item, key])?.is_true(),
            Test::Predicate(predicate) => m.call_back(predicate, [key])?.is_true(),
        };
        Ok(passed != self.negated)
    }
}

/// The `:key`, `:test` and `:test-not` of a function that takes no other keywords.
#[inline(always)]
pub fn test_options(rt: &mut Runtime, options: &[Value]) -> Result<[Option<Value>; 3]> {
    if options.is_empty() {
        Ok([None; 3])
    } else {
        rt.keywords(options, [Sym::K_KEY, Sym::K_TEST, Sym::K_TEST_NOT])
    }
}

#[inline(always)]
pub fn apply_key(m: &mut Machine, key: Option<Value>, element: Value) -> Result<Value> {
    key.filter(|key| key.is_true()).map_or(Ok(element), |key| m.call_back(key, [element]))
}
