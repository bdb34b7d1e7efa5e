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

mod api;
mod builtins;
mod cli;
mod eval;
mod exit;
mod expand;
mod harness;
mod library;
mod observe;
mod paper;
mod printer;
mod reader;
mod report;
mod runtime;
mod streams;
mod watchdog;

/// The baselines, for this crate's own benches. No part of the API.
#[doc(hidden)]
pub mod native;

pub use api::{Datum, Error, Interpreter};
/// The command line, for this crate's own binary. No part of the API.
#[doc(hidden)]
pub use cli::main;
pub use eval::{Limits, Strategy};
pub use observe::counters::{Counters, FunctionCounts, GcCounts, MemoCounts, ThunkCounts};
