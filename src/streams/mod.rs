//! Where characters come from and go to: the console, files and strings.
//!
//! Streams work on the runtime alone. The ways back into the machine are `designated`, which looks
//! up a variable, and `compose` and `capture`, which let Lisp print.

pub mod console;
mod encoding;
mod input;
mod output;
mod output_file;
mod pathname;
mod source;
mod stream;
mod text;

pub use console::Console;
pub use encoding::Encoding;
pub use input::{
    consume, listen, lookahead, peek_char, read_char, read_integer, read_octets, read_text,
    unread_char,
};
pub use output::{capture, column, compose, flush, write, write_integer};
pub use output_file::{OutputFile, flush_open_files};
pub use pathname::Pathname;
pub use source::Source;
pub use stream::{Content, Input, Output, Stream, designated, to_stream, unusable};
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
