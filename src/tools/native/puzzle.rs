//! Baskett's puzzle: pack a 5×5×5 cube, held in 8×8×8 bits, with eighteen blocks.

/// How many blocks of a kind there are, and their orientations.
type Kind = (u32, &'static [[usize; 3]]);

#[rustfmt::skip]
pub const BLOCKS: [Kind; 4] = [
    (13, &[[4, 2, 1], [2, 1, 4], [1, 4, 2], [2, 4, 1], [4, 1, 2], [1, 2, 4]]),
    (3, &[[3, 1, 1], [1, 3, 1], [1, 1, 3]]),
    (1, &[[2, 2, 1], [2, 1, 2], [1, 2, 2]]),
    (1, &[[2, 2, 2]]),
];

/// The first cell of the cube. A cell is x + 8y + 64z, and the bit x + 8y of layer z.
const CORNER: usize = 1 + 8 + 64;

struct Shape {
    kind: usize,
    /// The cells that it covers in each of its layers.
    face: u64,
    depth: usize,
}

impl Shape {
    fn new(kind: usize, [width, height, depth]: [usize; 3]) -> Shape {
        let face = (0..height).map(|y| ((1 << width) - 1) << (8 * y)).sum();
        Shape { kind, face, depth }
    }
}

struct Cube {
    filled: [u64; 8],
    stock: Vec<u32>,
    trials: u32,
}

impl Cube {
    /// A shape that sticks out meets the filled border before it can leave the array.
    fn fits(&self, shape: &Shape, at: usize) -> bool {
        let mut layers = self.filled[at / 64..].iter().take(shape.depth);
        layers.all(|layer| layer & shape.face << (at % 64) == 0)
    }

    fn flip(&mut self, shape: &Shape, at: usize) {
        for layer in &mut self.filled[at / 64..][..shape.depth] {
            *layer ^= shape.face << (at % 64);
        }
    }

    fn place(&mut self, shape: &Shape, at: usize) {
        self.flip(shape, at);
        self.stock[shape.kind] -= 1;
    }

    fn remove(&mut self, shape: &Shape, at: usize) {
        self.flip(shape, at);
        self.stock[shape.kind] += 1;
    }

    /// Fills the rest of the cube, from its first empty cell.
    fn trial(&mut self, shapes: &[Shape]) -> bool {
        self.trials += 1;
        let Some(z) = self.filled.iter().position(|&layer| layer != u64::MAX) else {
            return true;
        };
        let at = 64 * z + self.filled[z].trailing_ones() as usize;
        for shape in shapes {
            if self.stock[shape.kind] > 0 && self.fits(shape, at) {
                self.place(shape, at);
                if self.trial(shapes) {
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
        shapes.extend(orientations.iter().map(|&sides| Shape::new(kind, sides)));
    }
    let mut cube = Cube {
        filled: [u64::MAX; 8],
        stock: blocks.iter().map(|&(count, _)| count).collect(),
        trials: 0,
    };
    cube.flip(&Shape::new(0, [5, 5, 5]), CORNER);
    cube.place(&shapes[0], CORNER);
    let solved = cube.trial(&shapes);
    let verdict = if solved { "SOLVED" } else { "UNSOLVED" };
    format!("(:{verdict} {})", cube.trials)
}
