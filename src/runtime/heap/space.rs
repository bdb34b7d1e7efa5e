//! All the cells of one size.
//!
//! There is no sweep and no free list: after a collection the allocator walks the mark bits, and
//! bumps a pointer through each run of unmarked cells.

use memmap2::MmapMut;

use super::block::{BLOCK, Block, GRANULE, HEADER};
use super::poison::Poisoner;
use crate::runtime::memory;

const CHUNK: usize = 8 << 20;
/// The longest run handed out at once, which is how finely allocation is metered.
const LONGEST_RUN: usize = 64 << 10;

/// The empty blocks that all spaces share.
#[derive(Default)]
pub struct Pool {
    chunks: Vec<MmapMut>,
    empty: Vec<Block>,
    /// Bytes allocated since the last collection.
    pub handed_out: usize,
    /// Only under stress.
    pub poisoner: Option<Poisoner>,
}

impl Pool {
    fn take(&mut self) -> Block {
        loop {
            if let Some(block) = self.empty.pop() {
                return block;
            }
            let mut chunk =
                MmapMut::map_anon(CHUNK + BLOCK).unwrap_or_else(|_| memory::exhausted());
            // Large pages make a growing heap cheaper, but a short program start slower.
            #[cfg(target_os = "linux")]
            if !self.chunks.is_empty() {
                let _ = chunk.advise(memmap2::Advice::HugePage);
            }
            let start = (chunk.as_mut_ptr() as usize).next_multiple_of(BLOCK);
            self.empty.extend((0..CHUNK / BLOCK).rev().map(|index| Block(start + index * BLOCK)));
            self.chunks.push(chunk);
        }
    }
}

pub struct Space {
    next: usize,
    end: usize,
    cell: usize,
    blocks: Vec<Block>,
    /// The blocks that are not worth searching until the next full collection.
    crowded: Vec<Block>,
    bytes_in_crowded: usize,
    /// Where the search for free cells goes on: a block's index, and an offset in it.
    cursor: (usize, usize),
    bytes_in_runs: u64,
}

impl Space {
    pub fn new(cell: usize) -> Space {
        Space {
            next: 0,
            end: 0,
            cell,
            blocks: Vec::new(),
            crowded: Vec::new(),
            bytes_in_crowded: 0,
            cursor: (0, HEADER),
            bytes_in_runs: 0,
        }
    }

    #[inline(always)]
    pub fn has_cell_at_hand(&self) -> bool {
        self.next != self.end
    }

    /// `cell` repeats this space's size, which the caller often knows as a constant.
    #[inline(always)]
    pub fn allocate(&mut self, cell: usize, pool: &mut Pool) -> usize {
        if !self.has_cell_at_hand() {
            return self.allocate_in_next_run(pool);
        }
        self.next += cell;
        self.next - cell
    }

    #[cold]
    #[inline(never)]
    fn allocate_in_next_run(&mut self, pool: &mut Pool) -> usize {
        loop {
            let (index, mut start) = self.cursor;
            if index == self.blocks.len() {
                self.blocks.push(pool.take());
            }
            let block = self.blocks[index];
            if self.cell == GRANULE {
                start = block.find(start, false);
            }
            while start + self.cell <= BLOCK && block.is_marked(start) {
                start += self.cell;
            }
            if start + self.cell > BLOCK {
                self.cursor = (index + 1, HEADER);
                continue;
            }
            let length = match &mut pool.poisoner {
                None => (block.find(start, true) - start).min(LONGEST_RUN) & !(self.cell - 1),
                Some(poisoner) => {
                    poisoner.watch(block.0 + start, self.cell);
                    self.cell
                }
            };
            self.cursor = (index, start + length);
            self.next = block.0 + start + self.cell;
            self.end = block.0 + start + length;
            self.bytes_in_runs += length as u64;
            pool.handed_out += length;
            return block.0 + start;
        }
    }

    pub fn cells_allocated(&self) -> u64 {
        (self.bytes_in_runs - (self.end - self.next) as u64) / self.cell as u64
    }

    pub fn end_run(&mut self) {
        self.bytes_in_runs -= (self.end - self.next) as u64;
        self.end = self.next;
    }

    /// Makes every cell young again.
    pub fn clear_marks(&mut self) {
        self.blocks.append(&mut self.crowded);
        self.bytes_in_crowded = 0;
        self.blocks.iter().for_each(|block| block.clear());
    }

    /// Gives the address of each old cell that may have been written since the last collection.
    pub fn written_cells(&self, mut visit: impl FnMut(usize)) {
        for &block in self.blocks.iter().chain(&self.crowded) {
            block.take_written(|card| {
                let first = HEADER + card.start.saturating_sub(HEADER) / self.cell * self.cell;
                let cells = (first..card.end).step_by(self.cell);
                cells.filter(|&at| block.is_marked(at)).for_each(|at| visit(block.0 + at));
            });
        }
    }

    /// Starts to allocate the unmarked cells again, and gives the bytes of the marked ones.
    pub fn reclaim(&mut self, pool: &mut Pool) -> usize {
        self.end_run();
        self.cursor = (0, HEADER);
        let mut bytes_in_others = 0;
        self.blocks.retain(|&block| match block.marked_cells() * self.cell {
            0 => {
                pool.empty.push(block);
                false
            }
            bytes if bytes > BLOCK / 8 * 7 => {
                self.crowded.push(block);
                self.bytes_in_crowded += bytes;
                false
            }
            bytes => {
                bytes_in_others += bytes;
                true
            }
        });
        self.bytes_in_crowded + bytes_in_others
    }
}
