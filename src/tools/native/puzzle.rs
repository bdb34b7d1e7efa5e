//! Baskett's puzzle: pack a 5×5×5 cube, held in a flat 8×8×8 array, with eighteen blocks.

/// How many blocks of a kind there are, and their orientations.
type Kind = (u32, &'static [[usize; 3]]);

#[rustfmt::skip]
pub const BLOCKS: [Kind; 4] = [
    (13, &[[4, 2, 1], [2, 1, 4], [1, 4, 2], [2, 4, 1], [4, 1, 2], [1, 2, 4]]),
    (3, &[[3, 1, 1], [1, 3, 1], [1, 1, 3]]),
    (1, &[[2, 2, 1], [2, 1, 2], [1, 2, 2]]),
    (1, &[[2, 2, 2]]),
];

const CELLS: usize = 512;
const CORNER: usize = cell(1, 1, 1);

const fn cell(x: usize, y: usize, z: usize) -> usize {
    x + 8 * (y + 8 * z)
}

/// Which cells a box covers, from its first corner to its last.
fn mask([width, height, depth]: [usize; 3]) -> Vec<bool> {
    (0..=cell(width - 1, height - 1, depth - 1))
        .map(|offset| offset % 8 < width && offset / 8 % 8 < height)
        .collect()
}

struct Shape {
    kind: usize,
    mask: Vec<bool>,
}

struct Cube {
    filled: [bool; CELLS],
    stock: Vec<u32>,
    trials: u32,
}

impl Cube {
    fn fits(&self, shape: &Shape, at: usize) -> bool {
        let mut cells = shape.mask.iter().zip(&self.filled[at..]);
        !cells.any(|(&covered, &filled)| covered && filled)
    }

    fn flip(&mut self, mask: &[bool], at: usize) {
        for (filled, &covered) in self.filled[at..].iter_mut().zip(mask) {
            *filled ^= covered;
        }
    }

    fn place(&mut self, shape: &Shape, at: usize) {
        self.flip(&shape.mask, at);
        self.stock[shape.kind] -= 1;
    }

    fn remove(&mut self, shape: &Shape, at: usize) {
        self.flip(&shape.mask, at);
        self.stock[shape.kind] += 1;
    }

    /// Fills the rest of the cube, which has no empty cell before `start`.
    fn trial(&mut self, shapes: &[Shape], start: usize) -> bool {
        self.trials += 1;
        let Some(at) = (start..CELLS).find(|&at| !self.filled[at]) else {
            return true;
        };
        for shape in shapes {
            if self.stock[shape.kind] > 0 && self.fits(shape, at) {
                self.place(shape, at);
                if self.trial(shapes, at) {
                    return true;
                }
                self.remove(shape, at);
            }
        }
        false
    }
}

pub fn solve(blocks: &[Kind]) -> String {
    let mut shapes = Vec::new();
    for (kind, (_, orientations)) in blocks.iter().enumerate() {
        let masks = orientations.iter().copied().map(mask);
        shapes.extend(masks.map(|mask| Shape { kind, mask }));
    }
    let mut cube = Cube {
        filled: [true; CELLS],
        stock: blocks.iter().map(|&(count, _)| count).collect(),
        trials: 0,
    };
    cube.flip(&mask([5, 5, 5]), CORNER);
    cube.place(&shapes[0], CORNER);
    let solved = cube.trial(&shapes, CORNER);
    let verdict = if solved { "SOLVED" } else { "UNSOLVED" };
    format!("(:{verdict} {})", cube.trials)
}
