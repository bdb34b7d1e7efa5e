//! Blocks of equal cells, with a mark bit for each.
//!
//! There is no sweep and no free list: after a collection the allocator walks the mark bits, and
//! bumps a pointer through each run of unmarked cells.

use std::alloc::{Layout, handle_alloc_error};

use memmap2::MmapMut;

/// The smallest cell, and the alignment that leaves room for a value's tag.
pub const GRANULE: usize = 16;
/// Blocks are aligned to their size, so a cell's address leads to its block's marks.
const BLOCK: usize = 256 << 10;
const MARK_WORDS: usize = BLOCK / GRANULE / 64;
const HEADER: usize = size_of::<Header>().next_multiple_of(64);
const CHUNK: usize = 8 << 20;
/// The longest run handed out at once, which is how finely allocation is metered.
const LONGEST_RUN: usize = 64 << 10;

#[repr(C)]
struct Header {
    marks: [u64; MARK_WORDS],
}

#[derive(Clone, Copy)]
struct Block(usize);

impl Block {
    #[inline(always)]
    fn marks<'a>(self) -> &'a mut [u64; MARK_WORDS] {
        // SAFETY: a block starts with its header, and callers hold one such reference at a time.
        unsafe { &mut (*(self.0 as *mut Header)).marks }
    }

    fn is_marked(self, offset: usize) -> bool {
        let granule = offset / GRANULE;
        self.marks()[granule / 64] >> (granule % 64) & 1 == 1
    }

    /// The offset of the first granule from `offset` on whose mark is `wanted`, or the block's end.
    fn find(self, offset: usize, wanted: bool) -> usize {
        let flip = if wanted { 0 } else { u64::MAX };
        let granule = offset / GRANULE;
        let mut mask = u64::MAX << (granule % 64);
        for (index, word) in self.marks().iter().enumerate().skip(granule / 64) {
            let found = (word ^ flip) & mask;
            if found != 0 {
                return (index * 64 + found.trailing_zeros() as usize) * GRANULE;
            }
            mask = u64::MAX;
        }
        BLOCK
    }
}

/// Marks the cell at `address`, and says whether it was unmarked.
#[inline(always)]
pub fn mark(address: usize) -> bool {
    let granule = address % BLOCK / GRANULE;
    let word = &mut Block(address & !(BLOCK - 1)).marks()[granule / 64];
    let bit = 1 << (granule % 64);
    let was_unmarked = *word & bit == 0;
    *word |= bit;
    was_unmarked
}

pub fn is_marked(address: usize) -> bool {
    Block(address & !(BLOCK - 1)).is_marked(address % BLOCK)
}

/// The empty blocks that all spaces share.
#[derive(Default)]
pub struct Pool {
    chunks: Vec<MmapMut>,
    empty: Vec<Block>,
    /// Bytes allocated since the last collection.
    pub handed_out: usize,
}

impl Pool {
    fn take(&mut self) -> Block {
        loop {
            if let Some(block) = self.empty.pop() {
                return block;
            }
            // The heap's limit is set below what the system grants, so this is not a program's doing.
            let mut chunk = MmapMut::map_anon(CHUNK + BLOCK)
                .unwrap_or_else(|_| handle_alloc_error(Layout::new::<[u8; CHUNK]>()));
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

/// All the cells of one size.
pub struct Space {
    next: usize,
    end: usize,
    cell: usize,
    blocks: Vec<Block>,
    /// Where the search for free cells goes on: a block's index, and an offset in it.
    cursor: (usize, usize),
    bytes_in_runs: u64,
}

impl Space {
    pub fn new(cell: usize) -> Space {
        Space { next: 0, end: 0, cell, blocks: Vec::new(), cursor: (0, HEADER), bytes_in_runs: 0 }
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
            let length = (block.find(start, true) - start).min(LONGEST_RUN) & !(self.cell - 1);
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

    pub fn clear_marks(&mut self) {
        self.bytes_in_runs -= (self.end - self.next) as u64;
        self.end = self.next;
        self.cursor = (0, HEADER);
        for block in &self.blocks {
            block.marks().fill(0);
        }
    }

    /// Gives the blocks with no marked cell back to the pool, and returns the live bytes.
    pub fn release_empty_blocks(&mut self, pool: &mut Pool) -> usize {
        let mut live_cells = 0;
        self.blocks.retain(|&block| {
            let marked: u32 = block.marks().iter().map(|word| word.count_ones()).sum();
            live_cells += marked as usize;
            if marked == 0 {
                pool.empty.push(block);
            }
            marked != 0
        });
        live_cells * self.cell
    }
}
