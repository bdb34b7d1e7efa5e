//! For tests: a benchmark whose times are made up, with the kinds of noise a real machine has.

use super::protocol::Timing;
use super::results::Fault;
use super::sampling::Subject;

/// A seeded generator of random numbers.
pub struct Noise(pub u64);

impl Noise {
    pub fn uniform(&mut self) -> f64 {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1);
        (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn normal(&mut self) -> f64 {
        (0..12).map(|_| self.uniform()).sum::<f64>() - 6.0
    }
}

pub struct Fake<F> {
    /// The seconds that each call of the next request takes.
    pub call_seconds: F,
    pub clock_seconds: f64,
}

impl<F: FnMut() -> f64> Fake<F> {
    pub fn new(call_seconds: F) -> Fake<F> {
        Fake { call_seconds, clock_seconds: 1e-9 }
    }
}

impl<F: FnMut() -> f64> Subject for Fake<F> {
    fn run(&mut self, times: u64) -> Result<Timing, Fault> {
        let ticks = (self.call_seconds)() * times as f64 / self.clock_seconds;
        let seconds = ticks.floor() * self.clock_seconds;
        Ok(Timing { cpu_seconds: seconds, real_seconds: seconds, gc_seconds: None })
    }

    fn clock_seconds(&self) -> f64 {
        self.clock_seconds
    }
}
