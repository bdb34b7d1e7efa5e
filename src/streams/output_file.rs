//! A file that is being written.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::rc::{Rc, Weak};

use super::text::column_after;
use super::{Encoding, Source, reason};
use crate::eval::Machine;
use crate::runtime::{Error, Kind, Result};

pub struct OutputFile {
    pub writer: BufWriter<File>,
    path: PathBuf,
    encoding: Encoding,
    pub column: usize,
    /// The file that had this name, and has none now.
    superseded: Option<File>,
}

impl OutputFile {
    pub fn new(
        m: &mut Machine,
        file: File,
        path: &Path,
        encoding: Encoding,
        superseded: Option<File>,
    ) -> Rc<RefCell<Self>> {
        let (writer, path) = (BufWriter::new(file), path.to_owned());
        let file =
            Rc::new(RefCell::new(OutputFile { writer, path, encoding, column: 0, superseded }));
        let OpenFiles(open) = m.state();
        open.retain(|file| file.strong_count() > 0);
        open.push(Rc::downgrade(&file));
        file
    }

    pub fn write(&mut self, text: &str) -> Result<()> {
        self.column = column_after(self.column, text);
        if self.encoding.is_utf8() {
            return self.write_bytes(text.as_bytes());
        }
        let lacks =
            |c| self.failure(&io::Error::other(format!("its external format has no {c:?}")));
        self.write_bytes(&self.encoding.encode(text).map_err(lacks)?)
    }

    #[inline]
    pub fn write_bytes(&mut self, bytes: &[u8]) -> Result<()> {
        self.writer.write_all(bytes).map_err(|error| self.failure(&error))
    }

    /// Moves to `target` if that is given, and gives the position. A pipe has none.
    pub fn seek(&mut self, target: Option<u64>) -> Option<u64> {
        self.writer.seek(target.map_or(SeekFrom::Current(0), SeekFrom::Start)).ok()
    }

    /// Takes the position from the `source` that reads this file, or else gives it to that.
    pub fn share_position(&mut self, source: &mut Source, is_taken: bool) -> Result<()> {
        self.flush()?;
        if let Some(offset) = self.seek(is_taken.then(|| source.offset())) {
            source.seek(offset);
        }
        Ok(())
    }

    pub fn close(&mut self, is_abort: bool) -> Result<()> {
        let flushed = self.flush();
        let Some(mut old) = self.superseded.take().filter(|_| is_abort) else { return flushed };
        let file = self.writer.get_mut();
        let restored =
            file.set_len(0).and_then(|()| file.rewind()).and_then(|()| io::copy(&mut old, file));
        restored.map(drop).map_err(|error| self.failure(&error))
    }

    pub fn flush(&mut self) -> Result<()> {
        self.writer.flush().map_err(|error| self.failure(&error))
    }

    fn failure(&self, error: &io::Error) -> Error {
        Error::new(
            Kind::Stream,
            format!("cannot write to {}: {}", self.path.display(), reason(error)),
        )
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
