//! The native stack: large, committed only as it is used, and checked before it can overflow.

use std::sync::LazyLock;

use super::{Error, Limit, Result, memory};

const DEFAULT_SIZE: usize = 1 << 30;

/// What is kept free for the code that runs between two checks.
static RESERVE: LazyLock<usize> = LazyLock::new(|| (size_for(None) / 2).min(128 << 20));

/// A slice of fuel runs at most this many nodes and opens at most this many slots, which the
/// reserves of the two stacks can hold even if no call becomes a jump.
pub fn code_per_slice() -> usize {
    *RESERVE / 256
}

/// The stack to reserve for recursion `depth` calls deep, or for the default depth.
pub fn size_for(depth: Option<u64>) -> usize {
    const BYTES_A_CALL: u64 = 512;
    const SMALLEST: usize = 4 << 20;
    const LARGEST: u64 = 16 << 30;
    let wanted = depth.unwrap_or(0).saturating_mul(BYTES_A_CALL).min(LARGEST) as usize;
    wanted.max(DEFAULT_SIZE).min(memory::granted() / 4).max(SMALLEST)
}

/// Runs `work` on a stack of `size` bytes, which [`check`] then guards.
pub fn run_on<T>(size: usize, work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(size / 2, size, work)
}

/// Every Rust function that recurses on a program's data calls this first.
#[inline]
pub fn check() -> Result<()> {
    match stacker::remaining_stack() {
        Some(remaining) if remaining < *RESERVE => Err(Error::limit(Limit::Stack)),
        _ => Ok(()),
    }
}
