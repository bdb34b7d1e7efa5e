//! Peg solitaire on a triangle of fifteen holes, numbered by rows from 1.

use std::collections::BTreeSet;
use std::fmt::{self, Display};
use std::hint::black_box;

/// From, over, to.
type Jump = [u8; 3];

#[rustfmt::skip]
const LINES: [Jump; 18] = [
    [1, 2, 4], [2, 4, 7], [4, 7, 11], [3, 5, 8], [5, 8, 12], [6, 9, 13],
    [1, 3, 6], [3, 6, 10], [6, 10, 15], [2, 5, 9], [5, 9, 14], [4, 8, 13],
    [4, 5, 6], [7, 8, 9], [8, 9, 10], [11, 12, 13], [12, 13, 14], [13, 14, 15],
];

const JUMPS_IN_A_SOLUTION: usize = 13;

pub struct Solutions(Vec<[Jump; JUMPS_IN_A_SOLUTION]>);

/// A set of holes, with a bit for each.
type Holes = u16;

#[derive(Clone, Copy)]
struct Move {
    jump: Jump,
    touched: Holes,
    /// Those of the touched holes that must have pegs.
    pegs: Holes,
}

impl Move {
    fn new(jump: Jump) -> Move {
        let [from, over, to] = jump.map(|hole| 1 << hole);
        Move { jump, touched: from | over | to, pegs: from | over }
    }
}

struct Search<'a> {
    moves: &'a [Move],
    path: [Jump; JUMPS_IN_A_SOLUTION],
    solutions: Vec<[Jump; JUMPS_IN_A_SOLUTION]>,
}

impl Search<'_> {
    fn explore(&mut self, pegs: Holes, made: &Move, depth: usize) {
        let pegs = pegs ^ made.touched;
        self.path[depth] = made.jump;
        if depth + 1 == JUMPS_IN_A_SOLUTION {
            self.solutions.push(self.path);
            return;
        }
        for next in self.moves.iter().filter(|next| pegs & next.touched == next.pegs) {
            self.explore(pegs, next, depth + 1);
        }
    }
}

/// Every solution that starts with `first`, when only the hole it lands in is empty.
pub fn solve(first: Jump) -> Solutions {
    let moves = [LINES, LINES.map(|[a, b, c]| [c, b, a])].map(|jumps| jumps.map(Move::new));
    let moves = black_box(moves.as_flattened());
    let mut search = Search { moves, path: Default::default(), solutions: Vec::new() };
    search.explore(!(1 << first[2]), &Move::new(first), 0);
    Solutions(search.solutions)
}

impl Display for Solutions {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let last_jumps = self.0.iter().filter_map(|path| path.last());
        let holes: BTreeSet<_> = last_jumps.map(|[_, _, to]| to).collect();
        write!(f, "({} {})", self.0.len(), super::List(holes.iter()))
    }
}
