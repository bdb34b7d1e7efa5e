//! A small, fast Common Lisp interpreter that is also a laboratory for recursion.
//!
//! ```
//! use tarai::{Datum, Interpreter, Strategy};
//!
//! let mut lisp = Interpreter::new();
//! lisp.load_library("knuth")?;
//! lisp.set_strategy(Strategy::Need);
//! lisp.set_counting(true);
//! assert_eq!(lisp.eval("(tarai 12 6 0)")?, [Datum::Integer(12)]);
//! assert_eq!(lisp.counters().functions["TARAI"].calls, 109);
//! # Ok::<(), tarai::Error>(())
//! ```

#![warn(missing_docs)]
// Some of the core is there for the tools alone. The default build finds what nothing uses.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod api;
mod builtins;
mod eval;
mod expand;
mod library;
mod printer;
mod reader;
mod runtime;
mod streams;
#[cfg(feature = "cli")]
mod tools;

pub use api::{Datum, Error, Interpreter};
pub use eval::observe::counters::{Counters, FunctionCounts, GcCounts, MemoCounts, ThunkCounts};
pub use eval::{Limits, Strategy};
/// For this crate's own binary and benches. No part of the API.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use tools::{cli::main, native};
