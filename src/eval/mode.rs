//! The ways to run one tree. A function builds its nodes for each on first use, so the plain mode
//! pays nothing for the others.

use std::cell::Cell;
use std::fmt;

use super::node::Node;
use super::{Purity, Unit};
use crate::expand::tree::Entries;

/// When the arguments of a call are evaluated.
#[derive(Clone, Copy, PartialEq, Eq, Debug, Default)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Strategy {
    /// Before the call: ordinary Common Lisp.
    #[default]
    Value,
    /// When first used, once.
    Need,
    /// Again at each use.
    Name,
    /// By value, remembering the results of calls that have no effect.
    Memo,
    /// When first used, once, with their effects, and those of `cons` and `list` too.
    Lazy,
}

impl Strategy {
    pub(crate) const ALL: [Strategy; 5] =
        [Strategy::Value, Strategy::Need, Strategy::Name, Strategy::Memo, Strategy::Lazy];
}

impl fmt::Display for Strategy {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(["value", "need", "name", "memo", "lazy"][*self as usize])
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Mode(u8);

/// The low bits hold a strategy, `WATCHED` or `DERIVED`.
const WAY: u8 = 7;
/// By value, in a run under another strategy.
const WATCHED: u8 = 5;
/// Under `memo`, but counting as if by value.
const DERIVED: u8 = 6;
const OBSERVED: u8 = 8;
const LAZY_DATA: u8 = 16;
const MODES: usize = 32;

impl Mode {
    pub const PLAIN: Mode = Mode(0);
    pub const DERIVED: Mode = Mode(DERIVED | OBSERVED);

    pub fn new(strategy: Strategy, is_observed: bool) -> Mode {
        let data = if strategy == Strategy::Lazy { LAZY_DATA } else { 0 };
        Mode(strategy as u8 | data | if is_observed { OBSERVED } else { 0 })
    }

    #[inline(always)]
    pub fn strategy(self) -> Strategy {
        let otherwise = if self.is_derived() { Strategy::Memo } else { Strategy::Value };
        Strategy::ALL.get(usize::from(self.0 & WAY)).copied().unwrap_or(otherwise)
    }

    pub fn is_derived(self) -> bool {
        self.0 & WAY == DERIVED
    }

    /// Whether it makes thunks.
    #[inline(always)]
    pub fn is_lazy(self) -> bool {
        matches!(self.strategy(), Strategy::Need | Strategy::Name | Strategy::Lazy)
    }

    /// Whether it counts, and follows the depth of calls.
    pub fn is_observed(self) -> bool {
        self.0 & OBSERVED != 0
    }

    /// Whether effects are reported before they happen: see `watch`.
    #[inline(always)]
    pub fn is_watched(self) -> bool {
        self.0 & WAY != 0
    }

    /// Whether a cons may hold a thunk.
    pub fn has_lazy_data(self) -> bool {
        self.0 & LAZY_DATA != 0
    }

    /// This mode, for code that meets the thunks, lists and remembered calls of another.
    pub fn within(self, outer: Mode) -> Mode {
        let way = if outer.is_watched() && !self.is_watched() { WATCHED } else { 0 };
        Mode(self.0 | way | outer.0 & LAZY_DATA)
    }

    /// The mode of the macros in a run in this one.
    pub fn by_value(self) -> Mode {
        Mode::PLAIN.within(self)
    }

    /// The mode of a standard function in a run in this one.
    pub fn for_standard(self, purity: Purity) -> Mode {
        match purity {
            Purity::Lazy => Mode::new(Strategy::Lazy, false),
            Purity::Pure if !self.has_lazy_data() => Mode::PLAIN,
            _ => self.by_value(),
        }
    }
}

impl Entries {
    /// A function's first node in a mode that it has run in.
    #[inline(always)]
    pub(super) fn of(&self, mode: Mode) -> Option<Node> {
        let entry = match mode {
            Mode::PLAIN => &self.plain,
            _ => self.others.get()?.get(usize::from(mode.0))?,
        };
        entry.get().map(Node::at)
    }

    pub(super) fn set(&self, mode: Mode, node: Node, unit: Unit) {
        if mode == Mode::PLAIN {
            return self.plain.set(Some(node.address()));
        }
        let others =
            self.others.get().unwrap_or_else(|| unit.alloc([const { Cell::new(None) }; MODES]));
        others[usize::from(mode.0)].set(Some(node.address()));
        self.others.set(Some(others));
    }

    pub(super) fn clear(&self) {
        let others = self.others.get().unwrap_or_default();
        others.iter().chain([&self.plain]).for_each(|entry| entry.set(None));
    }
}
