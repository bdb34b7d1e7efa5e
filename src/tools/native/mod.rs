//! Native Rust versions of the benchmarks: the floor that the interpreter is measured against.
//!
//! Each makes the calls and the search of its Lisp program, on the data that a Rust programmer
//! would choose: machine integers, bit sets, vectors and arenas. It takes its inputs through
//! `black_box` so that the compiler cannot do the work.

mod deriv;
mod div2;
mod fft;
mod paper;
mod puzzle;
mod tak;
mod triangle;

use std::fmt::{self, Display};
use std::hint::black_box;

/// The Rust version of one benchmark.
#[derive(Clone, Copy)]
pub struct Baseline {
    pub name: &'static str,
    /// Does the work once. The result displays as the benchmark's `expect:` text; summing it up
    /// is left to `Display`, where it is not timed.
    pub run: fn() -> Box<dyn Display>,
}

macro_rules! baselines {
    ($($name:literal => $function:path[$($input:expr),*],)*) => {
        &[$(Baseline { name: $name, run: || Box::new($function($(black_box($input)),*)) }),*]
    };
}

/// Every baseline, with its function and inputs.
pub const BASELINES: &[Baseline] = baselines! {
    "tak" => tak::tak[18, 12, 6],
    "stak" => tak::stak[18, 12, 6],
    "ctak" => tak::ctak[18, 12, 6],
    "takl" => tak::takl[18, 12, 6],
    "takr" => tak::takr::<0>[18, 12, 6],
    "deriv" => deriv::repeatedly[5000],
    "div2-iterative" => div2::iterative[200, 1200],
    "div2-recursive" => div2::recursive[200, 1200],
    "triangle" => triangle::solve[[12, 8, 5]],
    "puzzle" => puzzle::solve[&puzzle::BLOCKS],
    "fft" => fft::repeatedly[10],
    "tarai" => paper::tarai[12, 6, 0],
    "tarai-need" => paper::tarai_by_need[2000, 1000, 0],
    "tarai-memo" => paper::tarai_with_memory[200, 0, 201],
    "f91" => paper::f91[-1_000_000],
    "takeuchi-numbers" => paper::takeuchi_number[300],
};

/// The Rust version of the benchmark of this name, if there is one. A row with declarations has
/// that of its plain twin.
pub fn find(benchmark: &str) -> Option<Baseline> {
    BASELINES.iter().find(|b| b.name == benchmark.trim_end_matches("-declared")).copied()
}

/// The result of the last of `times` runs, none of which the compiler may leave out.
fn repeat<T>(times: u32, mut work: impl FnMut() -> T) -> T {
    for _ in 1..times {
        black_box(work());
    }
    work()
}

/// Displays the items of an iterator as Lisp prints a list.
struct List<I>(I);

impl<I: Iterator<Item: Display> + Clone> Display for List<I> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let items: Vec<_> = self.0.clone().map(|item| item.to_string()).collect();
        write!(f, "({})", items.join(" "))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::fs;
    use std::path::Path;

    fn expected(benchmark: &str) -> Option<String> {
        let lisp = Path::new(env!("CARGO_MANIFEST_DIR")).join("lisp");
        let heading = format!(";;; benchmark: {benchmark}");
        ["gabriel", "bench"]
            .iter()
            .flat_map(|folder| fs::read_dir(lisp.join(folder)).unwrap())
            .find_map(|file| {
                fs::read_to_string(file.unwrap().path())
                    .unwrap()
                    .lines()
                    .skip_while(|line| *line != heading)
                    .find_map(|line| line.strip_prefix(";;; expect: ").map(String::from))
            })
    }

    #[test]
    fn each_baseline_gives_the_value_in_its_lisp_header() {
        for baseline in BASELINES {
            // f91 recurses deeper than a test thread's stack allows in a debug build.
            let value = stacker::grow(64 << 20, || (baseline.run)().to_string());
            assert_eq!(Some(value), expected(baseline.name), "{}", baseline.name);
        }
    }

    #[test]
    fn a_baseline_is_found_by_its_whole_name() {
        assert_eq!(find("takl").map(|baseline| baseline.name), Some("takl"));
        assert_eq!(find("fft-declared").map(|baseline| baseline.name), Some("fft"));
        assert!(find("ta").is_none());
    }
}
