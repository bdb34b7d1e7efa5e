//! A block of cells, whose header has a mark bit for each cell and a card for each kilobyte.

use std::cell::Cell;
use std::ops::Range;

/// The smallest cell, and the alignment that leaves room for a value's tag.
pub const GRANULE: usize = 16;
/// Blocks are aligned to their size, so a cell's address leads to its block's header.
pub const BLOCK: usize = 256 << 10;
pub const HEADER: usize = size_of::<Header>().next_multiple_of(64);
const CARD: usize = 1 << 10;

#[repr(C)]
struct Header {
    /// Whether anything in the card has been written since the last collection.
    cards: [Cell<bool>; BLOCK / CARD],
    marks: [Cell<u64>; BLOCK / GRANULE / 64],
}

#[derive(Clone, Copy)]
pub struct Block(pub usize);

impl Block {
    #[inline(always)]
    fn around(address: usize) -> Block {
        Block(address & !(BLOCK - 1))
    }

    #[inline(always)]
    fn header(&self) -> &Header {
        // SAFETY: a block starts with its header, and is mapped for as long as its heap lasts.
        unsafe { &*(self.0 as *const Header) }
    }

    #[inline(always)]
    pub fn is_marked(self, offset: usize) -> bool {
        let granule = offset / GRANULE;
        self.header().marks[granule / 64].get() >> (granule % 64) & 1 == 1
    }

    /// The offset of the first granule from `offset` on whose mark is `wanted`, or the block's end.
    pub fn find(self, offset: usize, wanted: bool) -> usize {
        let flip = if wanted { 0 } else { u64::MAX };
        let granule = offset / GRANULE;
        let mut mask = u64::MAX << (granule % 64);
        for (index, word) in self.header().marks.iter().enumerate().skip(granule / 64) {
            let found = (word.get() ^ flip) & mask;
            if found != 0 {
                return (index * 64 + found.trailing_zeros() as usize) * GRANULE;
            }
            mask = u64::MAX;
        }
        BLOCK
    }

    pub fn marked_cells(self) -> usize {
        self.header().marks.iter().map(|word| word.get().count_ones() as usize).sum()
    }

    pub fn clear(self) {
        self.header().marks.iter().for_each(|word| word.set(0));
        self.header().cards.iter().for_each(|card| card.set(false));
    }

    /// Gives the offsets in each card that has been written, and forgets that it was.
    pub fn take_written(self, mut visit: impl FnMut(Range<usize>)) {
        let cards = &self.header().cards;
        // Most blocks are clean, and this loop has no branch.
        if cards.iter().fold(false, |any, card| any | card.get()) {
            let written = cards.iter().enumerate().filter(|(_, card)| card.replace(false));
            written.for_each(|(index, _)| visit(index * CARD..(index + 1) * CARD));
        }
    }
}

/// Marks the cell at `address`, and says whether it was unmarked.
#[inline(always)]
pub fn mark(address: usize) -> bool {
    let (block, granule) = (Block::around(address), address % BLOCK / GRANULE);
    let (word, bit) = (&block.header().marks[granule / 64], 1 << (granule % 64));
    word.replace(word.get() | bit) & bit == 0
}

pub fn is_marked(address: usize) -> bool {
    Block::around(address).is_marked(address % BLOCK)
}

/// The write barrier: an old cell here may now hold a young value.
#[inline(always)]
pub fn note_write(address: usize) {
    Block::around(address).header().cards[address % BLOCK / CARD].set(true);
}
