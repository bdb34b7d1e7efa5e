//! The native stack: large, committed only as it is used, and checked before it can overflow.

use rustix::process::{Resource, getrlimit};

use super::{Error, Limit, Result};

/// What is kept free for the code that runs between two checks.
pub const RESERVE: usize = 128 << 20;
const DEFAULT_SIZE: usize = 1 << 30;

/// The most address space that the system grants this process.
pub fn address_space() -> usize {
    getrlimit(Resource::As).current.map_or(usize::MAX, |bytes| bytes as usize)
}

/// The stack to reserve for recursion `depth` calls deep, or for the default depth.
pub fn size_for(depth: Option<u64>) -> usize {
    const BYTES_A_CALL: u64 = 512;
    const LARGEST: u64 = 16 << 30;
    let wanted = depth.unwrap_or(0).saturating_mul(BYTES_A_CALL).min(LARGEST) as usize;
    wanted.max(DEFAULT_SIZE).min(address_space() / 6).max(2 * RESERVE)
}

/// Runs `work` on a stack of `size` bytes, which [`check`] then guards.
pub fn run_on<T>(size: usize, work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(size / 2, size, work)
}

/// Every Rust function that recurses on a program's data calls this first.
#[inline]
pub fn check() -> Result<()> {
    match stacker::remaining_stack() {
        Some(remaining) if remaining < RESERVE => Err(Error::limit(Limit::Stack)),
        _ => Ok(()),
    }
}
