//! A file that is being written.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::rc::{Rc, Weak};

use super::reason;
use super::text::column_after;
use crate::eval::Machine;
use crate::runtime::{Error, Kind, Result};

pub struct OutputFile {
    pub writer: BufWriter<File>,
    path: String,
    /// Each character stands for one byte.
    is_binary: bool,
    pub column: usize,
}

impl OutputFile {
    pub fn new(m: &mut Machine, file: File, path: String, is_binary: bool) -> Rc<RefCell<Self>> {
        let writer = BufWriter::new(file);
        let file = Rc::new(RefCell::new(OutputFile { writer, path, is_binary, column: 0 }));
        let OpenFiles(open) = m.state();
        open.retain(|file| file.strong_count() > 0);
        open.push(Rc::downgrade(&file));
        file
    }

    pub fn write(&mut self, text: &str) -> Result<()> {
        self.column = column_after(self.column, text);
        let outcome = if self.is_binary {
            text.chars().try_for_each(|c| self.writer.write_all(&[c as u8]))
        } else {
            self.writer.write_all(text.as_bytes())
        };
        outcome.map_err(|error| self.failure(&error))
    }

    pub fn flush(&mut self) -> Result<()> {
        self.writer.flush().map_err(|error| self.failure(&error))
    }

    fn failure(&self, error: &io::Error) -> Error {
        Error::new(Kind::Stream, format!("cannot write to {}: {}", self.path, reason(error)))
    }
}

/// The files being written, so that those a program never closes are complete when it ends.
#[derive(Default)]
struct OpenFiles(Vec<Weak<RefCell<OutputFile>>>);

pub fn flush_open_files(m: &mut Machine) -> Result<()> {
    let files = m.state::<OpenFiles>().0.iter().filter_map(Weak::upgrade);
    let outcomes: Vec<_> = files.map(|file| file.borrow_mut().flush()).collect();
    outcomes.into_iter().collect()
}
