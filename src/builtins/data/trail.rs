//! Keeps a walk of a tree, or of two trees in step, from running for ever or off the stack.

use crate::runtime::{Error, Kind, Result, Runtime, Value, stack};

/// How many levels a walk descends between two looks at the stack and the limits.
const CHECK_INTERVAL: usize = 8;

/// The way from the root to the present node. An endless way repeats itself, so it comes back
/// to a landmark that is moved at every power of two (Brent's method).
#[derive(Clone, Copy, Default)]
pub struct Trail {
    landmark: Option<(Value, Value)>,
    depth: usize,
}

impl Trail {
    /// Goes down into `a` and `b`; a walk of one tree passes it twice.
    #[inline(always)]
    pub fn enter(&mut self, rt: &mut Runtime, a: Value, b: Value) -> Result<()> {
        if self.landmark == Some((a, b)) {
            return Err(Error::about(Kind::Simple, "the data {} is circular", &[a]));
        }
        self.depth += 1;
        if self.depth.is_multiple_of(CHECK_INTERVAL) {
            stack::check()?;
            rt.poll()?;
            if self.depth.is_power_of_two() {
                self.landmark = Some((a, b));
            }
        }
        Ok(())
    }
}
