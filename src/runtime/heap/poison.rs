//! Under `--gc-stress`, what is freed is overwritten and not used again for a while, so that a
//! value that lacked a root is noticed.
//!
//! Every build notices when the collector or an error message meets it. A debug build also
//! checks each access.

use super::block;
use crate::runtime::Value;

/// So many collections pass before freed memory is used again.
const QUARANTINE: u64 = 256;

#[derive(Default)]
pub struct Poisoner {
    /// The address and size of each cell that has not been found dead yet.
    cells: Vec<(usize, usize)>,
}

impl Poisoner {
    pub fn watch(&mut self, address: usize, bytes: usize) {
        self.cells.push((address, bytes));
    }

    /// Poisons the unmarked cells, and says whether the quarantine is over.
    pub fn poison_cells(&mut self, collections: u64) -> bool {
        for (address, bytes) in self.cells.extract_if(.., |cell| !block::is_marked(cell.0)) {
            let words = address as *mut Value;
            // SAFETY: the cell has this size, and nothing reaches it.
            (0..bytes / 8).for_each(|index| unsafe { words.add(index).write(Value::FREED) });
        }
        collections.is_multiple_of(QUARANTINE)
    }
}

/// Whether the cell at this address has been poisoned.
#[inline(always)]
pub(super) fn is_freed(address: usize) -> bool {
    // SAFETY: a cell's memory stays mapped, and its first word has been written.
    unsafe { (address as *const u64).read() == Value::FREED.bits() }
}

#[inline(always)]
pub fn check(is_live: bool) {
    assert!(is_live, "a value was used after it was freed: it lacked a root");
}

#[inline(always)]
pub fn check_in_debug(is_live: impl FnOnce() -> bool) {
    if cfg!(debug_assertions) {
        check(is_live());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::Runtime;

    #[test]
    fn the_first_cells_after_the_start_are_poisoned() {
        let mut runtime = Runtime::default();
        let cells = |runtime: &mut Runtime| [runtime.list(&[Value::T]), runtime.string("a")];
        cells(&mut runtime);
        runtime.heap.start_poisoning();
        let unrooted = cells(&mut runtime);
        runtime.collect(true, None, |_| {});
        assert!(
            unrooted.iter().all(|value| is_freed(value.bits() as usize & !(block::GRANULE - 1)))
        );
    }
}
