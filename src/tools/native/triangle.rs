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

pub struct Solutions(Vec<Vec<Jump>>);

struct Search<'a> {
    jumps: &'a [Jump],
    pegs: [bool; 16],
    path: Vec<Jump>,
    solutions: Vec<Vec<Jump>>,
}

impl Search<'_> {
    fn is_legal(&self, jump: Jump) -> bool {
        let [from, over, to] = jump.map(usize::from);
        self.pegs[from] && self.pegs[over] && !self.pegs[to]
    }

    fn flip(&mut self, jump: Jump) {
        for hole in jump {
            self.pegs[usize::from(hole)] ^= true;
        }
    }

    fn explore(&mut self, jump: Jump) {
        self.flip(jump);
        self.path.push(jump);
        if self.path.len() == JUMPS_IN_A_SOLUTION {
            self.solutions.push(self.path.clone());
        } else {
            for &next in self.jumps {
                if self.is_legal(next) {
                    self.explore(next);
                }
            }
        }
        self.path.pop();
        self.flip(jump);
    }
}

/// Every solution that starts with `first`, when only the hole it lands in is empty.
pub fn solve(first: Jump) -> Solutions {
    let jumps = [LINES, LINES.map(|[a, b, c]| [c, b, a])].concat();
    let mut search = Search {
        jumps: black_box(&jumps),
        pegs: std::array::from_fn(|hole| hole != usize::from(first[2])),
        path: Vec::new(),
        solutions: Vec::new(),
    };
    search.explore(first);
    Solutions(search.solutions)
}

impl Display for Solutions {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let last_jumps = self.0.iter().filter_map(|path| path.last());
        let holes: BTreeSet<_> = last_jumps.map(|[_, _, to]| to).collect();
        write!(f, "({} {})", self.0.len(), super::List(holes.iter()))
    }
}
