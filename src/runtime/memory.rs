//! How much memory the system grants, and what happens when it grants no more.

use std::io::Write;
use std::sync::LazyLock;

use memmap2::MmapOptions;
use rustix::process::{Resource, getrlimit};

/// The bytes that could still be mapped when this was first asked. Under `ulimit` it tries, since
/// the allocator may have reserved much already.
pub fn granted() -> usize {
    static GRANTED: LazyLock<usize> = LazyLock::new(|| {
        let limits = [Resource::As, Resource::Data].map(|resource| getrlimit(resource).current);
        let Some(limit) = limits.into_iter().flatten().min() else { return usize::MAX };
        let can_map =
            |&bytes: &usize| MmapOptions::new().len(bytes).no_reserve_swap().map_anon().is_ok();
        (1..=16).rev().map(|sixteenths| limit as usize / 16 * sixteenths).find(can_map).unwrap_or(0)
    });
    *GRANTED
}

/// Ends the process. The limits are set well below what is granted, so it takes a tiny grant.
#[cold]
pub fn exhausted() -> ! {
    let _ = std::io::stderr().write_all(b"error: the system grants no more memory; see ulimit\n");
    std::process::exit(4)
}
