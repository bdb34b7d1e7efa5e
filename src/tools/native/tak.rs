//! Gabriel's function and its four variants.

use std::cell::Cell;
use std::fmt::Display;
use std::ops::ControlFlow::{self, Break};

use bumpalo::Bump;

pub fn tak(x: i64, y: i64, z: i64) -> i64 {
    if x <= y { z } else { tak(tak(x - 1, y, z), tak(y - 1, z, x), tak(z - 1, x, y)) }
}

thread_local! {
    /// Rust's nearest thing to three special variables.
    static X: Cell<i64> = const { Cell::new(0) };
    static Y: Cell<i64> = const { Cell::new(0) };
    static Z: Cell<i64> = const { Cell::new(0) };
}

#[inline]
pub fn stak(x: i64, y: i64, z: i64) -> i64 {
    let (outer_x, outer_y, outer_z) = (X.replace(x), Y.replace(y), Z.replace(z));
    let result = if Y.get() >= X.get() { Z.get() } else { stak_otherwise() };
    X.set(outer_x);
    Y.set(outer_y);
    Z.set(outer_z);
    result
}

fn stak_otherwise() -> i64 {
    let (x, y, z) = (X.get(), Y.get(), Z.get());
    stak(stak(x - 1, y, z), stak(y - 1, z, x), stak(z - 1, x, y))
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

struct Link<'a> {
    number: u32,
    rest: Countdown<'a>,
}

/// The linked list n, n − 1, …, 1.
#[derive(Clone, Copy)]
struct Countdown<'a>(Option<&'a Link<'a>>);

impl<'a> Countdown<'a> {
    fn new(length: u32, arena: &'a Bump) -> Self {
        (1..=length).fold(Self(None), |rest, number| Self(Some(arena.alloc(Link { number, rest }))))
    }

    fn rest(self) -> Self {
        self.0.map_or(self, |link| link.rest)
    }

    fn is_longer_than(self, other: Self) -> bool {
        match (self.0, other.0) {
            (Some(a), Some(b)) => a.rest.is_longer_than(b.rest),
            (a, _) => a.is_some(),
        }
    }
}

pub fn takl(x: u32, y: u32, z: u32) -> impl Display {
    fn recur<'a>(x: Countdown<'a>, y: Countdown<'a>, z: Countdown<'a>) -> Countdown<'a> {
        if x.is_longer_than(y) {
            recur(recur(x.rest(), y, z), recur(y.rest(), z, x), recur(z.rest(), x, y))
        } else {
            z
        }
    }
    let arena = Bump::new();
    let [x, y, z] = [x, y, z].map(|length| Countdown::new(length, &arena));
    let links = std::iter::successors(recur(x, y, z).0, |link| link.rest.0);
    super::List(Vec::from_iter(links.map(|link| link.number)).into_iter())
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
