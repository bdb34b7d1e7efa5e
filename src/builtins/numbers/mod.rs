//! The functions on numbers. Those that are seldom hot are in `lisp/prelude/numbers.lisp`.

pub mod arithmetic;
pub mod bits;
pub mod floats;
pub mod powers;
pub mod random;
