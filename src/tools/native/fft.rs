//! The radix-2 fast Fourier transform, in place, of the signal in `lisp/gabriel/fft.lisp`.

use std::f32::consts::PI;
use std::f64::consts::TAU;
use std::fmt::{self, Display};
use std::hint::black_box;
use std::iter::successors;
use std::sync::LazyLock;

const SIZE: usize = 1024;

#[derive(Clone, Copy)]
struct Complex {
    re: f32,
    im: f32,
}

impl Complex {
    fn times(self, other: Self) -> Self {
        Self {
            re: self.re * other.re - self.im * other.im,
            im: self.re * other.im + self.im * other.re,
        }
    }
}

static SIGNAL: LazyLock<Vec<Complex>> = LazyLock::new(|| {
    (0..SIZE)
        .map(|i| TAU * i as f64 / SIZE as f64)
        .map(|u| Complex {
            re: (3.0 * (5.0 * u).cos() + 2.0 * (40.0 * u).sin()) as f32,
            im: (300.0 * u).cos() as f32,
        })
        .collect()
});

fn transform(points: &mut [Complex]) {
    let bits = points.len().ilog2();
    for i in 0..points.len() {
        let reversed = i.reverse_bits() >> (usize::BITS - bits);
        if i < reversed {
            points.swap(i, reversed);
        }
    }
    let mut twiddles = Vec::with_capacity(points.len() / 2);
    for half in (0..bits).map(|level| 1 << level) {
        let (im, re) = (-PI / half as f32).sin_cos();
        let powers =
            successors(Some(Complex { re: 1.0, im: 0.0 }), |w| Some(w.times(Complex { re, im })));
        twiddles.clear();
        twiddles.extend(powers.take(half));
        // Neighbouring points are combined in turn, which the compiler can do several at a time.
        for pair in points.chunks_exact_mut(2 * half) {
            let (low, high) = pair.split_at_mut(half);
            for ((low, high), twiddle) in low.iter_mut().zip(high).zip(&twiddles) {
                let (even, odd) = (*low, twiddle.times(*high));
                *low = Complex { re: even.re + odd.re, im: even.im + odd.im };
                *high = Complex { re: even.re - odd.re, im: even.im - odd.im };
            }
        }
    }
}

/// Displays as its peaks: the bins that do not round to zero.
pub struct Spectrum(Vec<Complex>);

pub fn repeatedly(times: u32) -> Spectrum {
    super::repeat(times, || {
        let mut points = black_box(&*SIGNAL).clone();
        transform(&mut points);
        Spectrum(points)
    })
}

impl Display for Spectrum {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let peaks = self.0.iter().enumerate().filter_map(|(bin, point)| {
            let (re, im) = (point.re.round() as i32, point.im.round() as i32);
            (re != 0 || im != 0).then(|| format!("({bin} {re} {im})"))
        });
        super::List(peaks).fmt(f)
    }
}
