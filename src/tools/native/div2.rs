//! Every second element of a sequence. Rust's sequence is a vector, not a linked list.

use std::hint::black_box;

pub fn iterative(length: u64, times: u32) -> usize {
    repeatedly(length, times, |all| all.iter().step_by(2).copied().collect())
}

pub fn recursive(length: u64, times: u32) -> usize {
    fn halve(all: &[u64], mut half: Vec<u64>) -> Vec<u64> {
        let [first, _, rest @ ..] = all else {
            return half;
        };
        half.push(*first);
        halve(rest, half)
    }
    repeatedly(length, times, |all| halve(all, Vec::with_capacity(all.len() / 2)))
}

fn repeatedly(length: u64, times: u32, halve: impl Fn(&[u64]) -> Vec<u64>) -> usize {
    let all: Vec<u64> = (0..length).collect();
    black_box(super::repeat(times, || halve(black_box(&all)))).len()
}
