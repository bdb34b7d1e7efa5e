//! Every second element of a sequence. Rust's sequence is a vector, not a linked list, and one
//! vector holds each result in turn.

use std::hint::black_box;

pub fn iterative(length: u64, times: u32) -> usize {
    repeatedly(length, times, |all, half| half.extend(all.chunks_exact(2).map(|pair| pair[0])))
}

pub fn recursive(length: u64, times: u32) -> usize {
    fn halve(all: &[u64], half: &mut Vec<u64>) {
        if let [first, _, rest @ ..] = all {
            half.push(*first);
            halve(rest, half);
        }
    }
    repeatedly(length, times, halve)
}

fn repeatedly(length: u64, times: u32, halve: impl Fn(&[u64], &mut Vec<u64>)) -> usize {
    let (all, mut half) = (Vec::from_iter(0..length), Vec::new());
    super::repeat(times, || {
        half.clear();
        halve(black_box(&all), &mut half);
        black_box(&half).len()
    })
}
