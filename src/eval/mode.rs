//! The ways to run one tree. A function builds its nodes for each on first use, so the plain mode
//! pays nothing for the others.

use std::cell::Cell;
use std::fmt;

use super::node::Node;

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
    /// By value, remembering the results of pure functions.
    Memo,
}

impl Strategy {
    pub(crate) const ALL: [Strategy; 4] =
        [Strategy::Value, Strategy::Need, Strategy::Name, Strategy::Memo];
}

impl fmt::Display for Strategy {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(["value", "need", "name", "memo"][*self as usize])
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Mode(u8);

const OBSERVED: u8 = 4;
const FROZEN: u8 = 8;
const MODES: usize = 16;

impl Mode {
    pub const PLAIN: Mode = Mode(0);

    pub fn new(strategy: Strategy, is_observed: bool) -> Mode {
        Mode(strategy as u8 | if is_observed { OBSERVED } else { 0 })
    }

    pub fn strategy(self) -> Strategy {
        Strategy::ALL[usize::from(self.0 & 3)]
    }

    pub fn is_lazy(self) -> bool {
        matches!(self.strategy(), Strategy::Need | Strategy::Name)
    }

    /// Whether it counts, and follows the depth of calls.
    pub fn is_observed(self) -> bool {
        self.0 & OBSERVED != 0
    }

    /// Whether the form being run is known to change no data, so that reading may be delayed.
    pub fn is_frozen(self) -> bool {
        self.0 & FROZEN != 0
    }

    pub fn frozen(self) -> Mode {
        Mode(self.0 | FROZEN)
    }
}

/// A function's first node in each mode that it has run in.
#[derive(Default)]
pub struct Entries([Cell<Option<Node>>; MODES]);

impl Entries {
    #[inline(always)]
    pub(super) fn of(&self, mode: Mode) -> &Cell<Option<Node>> {
        &self.0[usize::from(mode.0) % MODES]
    }

    pub(super) fn clear(&self) {
        self.0.iter().for_each(|entry| entry.set(None));
    }
}
