//! The functions that are written in Rust: those that are hot, or that Lisp cannot express.

mod characters;
mod core;
pub mod data;
mod format;
mod numbers;
mod specials;
mod streams;
mod strings;
pub mod system;
mod time;

pub use core::functions::add_host_function;
pub use specials::SPECIALS;

use crate::eval::Builtin;
use crate::runtime::{Result, Runtime, Value};

/// Every table of builtins, under its heading in the reference.
pub const FAMILIES: &[(&str, &[Builtin])] = &[
    ("Functions", core::functions::BUILTINS),
    ("Functions", core::documentation::BUILTINS),
    ("Variables", core::variables::BUILTINS),
    ("Evaluation", core::evaluation::BUILTINS),
    ("Evaluation", core::measure::BUILTINS),
    ("Evaluation", crate::eval::watch::BUILTINS),
    ("Evaluation", crate::eval::lazy_data::BUILTINS),
    ("Objects", core::objects::BUILTINS),
    ("Structures", core::structures::BUILTINS),
    ("Numbers", numbers::arithmetic::BUILTINS),
    ("Numbers", numbers::bits::BUILTINS),
    ("Numbers", numbers::floats::BUILTINS),
    ("Numbers", numbers::powers::BUILTINS),
    ("Numbers", numbers::random::BUILTINS),
    ("Characters", characters::BUILTINS),
    ("Strings", strings::BUILTINS),
    ("Time", time::BUILTINS),
    ("System", system::BUILTINS),
    ("Equality", data::equality::BUILTINS),
    ("Symbols", data::symbols::BUILTINS),
    ("Packages", data::packages::BUILTINS),
    ("Lists", data::conses::BUILTINS),
    ("Lists", data::lists::BUILTINS),
    ("Lists", data::lookup::BUILTINS),
    ("Lists", data::trees::BUILTINS),
    ("Sequences", data::sequences::BUILTINS),
    ("Sequences", data::scanning::BUILTINS),
    ("Sequences", data::searching::BUILTINS),
    ("Sequences", data::sorting::BUILTINS),
    ("Sequences", data::mapping::BUILTINS),
    ("Arrays", data::arrays::BUILTINS),
    ("Arrays", data::bit_arrays::BUILTINS),
    ("Arrays", data::make_array::BUILTINS),
    ("Hash tables", data::hash_tables::BUILTINS),
    ("Streams", streams::BUILTINS),
    ("Pathnames", streams::files::BUILTINS),
    ("Reading", streams::input::BUILTINS),
    ("Reading", streams::reading::BUILTINS),
    ("Printing", streams::output::BUILTINS),
    ("Printing", format::BUILTINS),
];

/// Defines the special variables that builtins use.
pub fn install(rt: &mut Runtime) {
    data::packages::install(rt);
    data::symbols::install(rt);
    numbers::random::install(rt);
    crate::reader::install(rt);
    system::install(rt);
    crate::printer::install(rt);
    streams::install(rt);
}

fn to_text(string: Value) -> Result<String> {
    string.require(Value::as_text, "string")
}
