//! The radix-2 fast Fourier transform, in place, of the signal in `lisp/gabriel/fft.lisp`.

use std::f32::consts::PI;
use std::f64::consts::TAU;
use std::fmt::{self, Display};
use std::hint::black_box;
use std::sync::LazyLock;

const SIZE: usize = 1024;

/// The parts are kept apart, so that the compiler can work on several points at a time.
/// It displays as its peaks: the bins that do not round to zero.
#[derive(Clone)]
pub struct Points {
    re: [f32; SIZE],
    im: [f32; SIZE],
}

static SIGNAL: LazyLock<Points> = LazyLock::new(|| {
    let angles: [f64; SIZE] = std::array::from_fn(|i| TAU * i as f64 / SIZE as f64);
    Points {
        re: angles.map(|u| (3.0 * (5.0 * u).cos() + 2.0 * (40.0 * u).sin()) as f32),
        im: angles.map(|u| (300.0 * u).cos() as f32),
    }
});

impl Points {
    fn transform(&mut self) {
        for i in 0..SIZE {
            let reversed = i.reverse_bits() >> (usize::BITS - SIZE.ilog2());
            if i < reversed {
                self.re.swap(i, reversed);
                self.im.swap(i, reversed);
            }
        }
        macro_rules! combine {
            ($($half:literal)*) => { $(self.combine::<$half>();)* };
        }
        combine!(1 2 4 8 16 32 64 128 256 512);
    }

    /// Joins neighbouring transforms of `HALF` points into transforms of twice as many.
    fn combine<const HALF: usize>(&mut self) {
        let (turn_im, turn_re) = black_box(-PI / HALF as f32).sin_cos();
        let (mut w_re, mut w_im) = ([1.0; HALF], [0.0; HALF]);
        for i in 1..HALF {
            w_re[i] = w_re[i - 1] * turn_re - w_im[i - 1] * turn_im;
            w_im[i] = w_re[i - 1] * turn_im + w_im[i - 1] * turn_re;
        }
        for (re, im) in self.re.chunks_exact_mut(2 * HALF).zip(self.im.chunks_exact_mut(2 * HALF)) {
            for i in 0..HALF {
                let j = i + HALF;
                let odd_re = w_re[i] * re[j] - w_im[i] * im[j];
                let odd_im = w_re[i] * im[j] + w_im[i] * re[j];
                (re[i], re[j]) = (re[i] + odd_re, re[i] - odd_re);
                (im[i], im[j]) = (im[i] + odd_im, im[i] - odd_im);
            }
        }
    }
}

pub fn repeatedly(times: u32) -> Points {
    super::repeat(times, || {
        let mut points = black_box(&*SIGNAL).clone();
        points.transform();
        points
    })
}

impl Display for Points {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let peaks = (0..SIZE).filter_map(|bin| {
            let (re, im) = (self.re[bin].round() as i32, self.im[bin].round() as i32);
            (re != 0 || im != 0).then(|| format!("({bin} {re} {im})"))
        });
        super::List(peaks).fmt(f)
    }
}
