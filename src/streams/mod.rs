//! Where characters come from and go to: the console, files and strings.

pub mod console;
mod output_file;
mod source;
mod stream;
mod text;

pub use console::Console;
pub use output_file::{OutputFile, flush_open_files};
pub use source::Source;
pub use stream::{
    Ends, Stream, capture, column, compose, designated, flush, make, to_stream, unusable, write,
};
pub use text::Text;

use crate::eval::Machine;
use crate::runtime::Result;

/// Sends on all buffered output: the process's own, and that of files still open.
pub fn flush_all(m: &mut Machine) -> Result<()> {
    flush_open_files(m).and(console::flush())
}

/// The system's words for an error, without its number.
pub fn reason(error: &std::io::Error) -> String {
    error.to_string().split(" (os error").next().unwrap_or_default().to_owned()
}
