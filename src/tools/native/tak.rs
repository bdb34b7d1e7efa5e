//! Gabriel's function and its four variants.

use std::cell::Cell;
use std::fmt::{self, Display};
use std::ops::ControlFlow::{self, Break};
use std::rc::Rc;

pub fn tak(x: i64, y: i64, z: i64) -> i64 {
    if x <= y { z } else { tak(tak(x - 1, y, z), tak(y - 1, z, x), tak(z - 1, x, y)) }
}

thread_local! {
    /// Rust's nearest thing to three special variables.
    static ARGUMENTS: Cell<(i64, i64, i64)> = const { Cell::new((0, 0, 0)) };
}

pub fn stak(x: i64, y: i64, z: i64) -> i64 {
    let outer = ARGUMENTS.replace((x, y, z));
    let result = stak_body();
    ARGUMENTS.set(outer);
    result
}

fn stak_body() -> i64 {
    let (x, y, z) = ARGUMENTS.get();
    if x <= y { z } else { stak(stak(x - 1, y, z), stak(y - 1, z, x), stak(z - 1, x, y)) }
}

/// Rust's early exit is a returned `Break`, so catching is a `match` and costs next to nothing.
pub fn ctak(x: i64, y: i64, z: i64) -> i64 {
    let Break(result) = ctak_throw(x, y, z);
    result
}

fn ctak_throw(x: i64, y: i64, z: i64) -> ControlFlow<i64, std::convert::Infallible> {
    if x <= y {
        return Break(z);
    }
    ctak_throw(ctak(x - 1, y, z), ctak(y - 1, z, x), ctak(z - 1, x, y))
}

/// The linked list n, n − 1, …, 1.
#[derive(Clone)]
pub struct Countdown(Option<Rc<(u32, Countdown)>>);

impl Countdown {
    fn new(length: u32) -> Self {
        (1..=length).fold(Self(None), |rest, n| Self(Some(Rc::new((n, rest)))))
    }

    fn rest(&self) -> &Self {
        self.0.as_ref().map_or(self, |cell| &cell.1)
    }

    fn is_longer_than(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Some(a), Some(b)) => a.1.is_longer_than(&b.1),
            (a, _) => a.is_some(),
        }
    }
}

impl Display for Countdown {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let cells = std::iter::successors(self.0.as_ref(), |cell| cell.1.0.as_ref());
        super::List(cells.map(|cell| cell.0)).fmt(f)
    }
}

pub fn takl(x: u32, y: u32, z: u32) -> Countdown {
    fn recur<'a>(x: &'a Countdown, y: &'a Countdown, z: &'a Countdown) -> &'a Countdown {
        if x.is_longer_than(y) {
            recur(recur(x.rest(), y, z), recur(y.rest(), z, x), recur(z.rest(), x, y))
        } else {
            z
        }
    }
    recur(&Countdown::new(x), &Countdown::new(y), &Countdown::new(z)).clone()
}

/// Copy `I` of a hundred. The indices are constants, so the calls compile to direct ones.
pub fn takr<const I: usize>(x: i64, y: i64, z: i64) -> i64 {
    let copy = |factor: usize| TAKR[factor * (I + 1) % 100 / 10][factor * (I + 1) % 10];
    if x <= y {
        z
    } else {
        copy(1)(copy(37)(x - 1, y, z), copy(11)(y - 1, z, x), copy(17)(z - 1, x, y))
    }
}

macro_rules! takr_table {
    ($($tens:literal)*) => { [$(takr_table!($tens; 0 1 2 3 4 5 6 7 8 9)),*] };
    ($tens:literal; $($units:literal)*) => { [$(takr::<{ 10 * $tens + $units }>),*] };
}

type Tak = fn(i64, i64, i64) -> i64;

static TAKR: [[Tak; 10]; 10] = takr_table!(0 1 2 3 4 5 6 7 8 9);
