//! Where an input stream's characters come from.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::rc::Rc;

use rustix::event::{PollFd, PollFlags, Timespec, poll};

use crate::reader::decode_characters;

const CHUNK: usize = 64 << 10;

/// A pipe or terminal, which is read as it is needed.
enum Supply {
    StandardInput,
    Device(File),
}

pub struct Source {
    /// Shared, so that the reader can look at it while `#.` uses the stream.
    pub text: Rc<String>,
    pub position: usize,
    /// Each character stands for one byte.
    pub is_binary: bool,
    /// The bytes in a file when it was read. It is not kept open, since a program may never close it.
    pub file_length: u64,
    supply: Option<Supply>,
    /// The start of a line: only whole lines are added to `text`, so no token or character is split.
    partial: Vec<u8>,
}

impl Source {
    pub fn whole(text: String) -> Source {
        Source {
            text: Rc::new(text),
            position: 0,
            is_binary: false,
            file_length: 0,
            supply: None,
            partial: Vec::new(),
        }
    }

    pub fn standard_input() -> Source {
        Source { supply: Some(Supply::StandardInput), ..Source::whole(String::new()) }
    }

    pub fn file(mut file: File, is_binary: bool) -> io::Result<Source> {
        let mut source = Source { is_binary, ..Source::whole(String::new()) };
        if file.metadata()?.is_file() {
            source.file_length = file.read_to_end(&mut source.partial)? as u64;
            source.accept(source.partial.len());
        } else {
            source.supply = Some(Supply::Device(file));
        }
        Ok(source)
    }

    /// Whether all its text is there already.
    pub fn is_whole(&self) -> bool {
        self.supply.is_none()
    }

    pub fn rest(&self) -> &str {
        &self.text[self.position..]
    }

    pub fn buffered(&self) -> usize {
        self.rest().len() + self.partial.len()
    }

    /// Waits a moment for more text. It gives `Some(false)` at the end, and `None` if no line has come yet.
    pub fn refill(&mut self) -> io::Result<Option<bool>> {
        let stdin = io::stdin();
        let descriptor = match &self.supply {
            None => return Ok(Some(false)),
            Some(Supply::StandardInput) => std::os::fd::AsFd::as_fd(&stdin),
            Some(Supply::Device(file)) => std::os::fd::AsFd::as_fd(file),
        };
        let moment = Timespec { tv_sec: 0, tv_nsec: 50_000_000 };
        // Asking for as much again as is waiting keeps a long form from being scanned too often.
        let mut chunk = vec![0; CHUNK.max(self.rest().len())];
        let read = match poll(&mut [PollFd::new(&descriptor, PollFlags::IN)], Some(&moment)) {
            Ok(0) => return Ok(None),
            ready => ready.and_then(|_| rustix::io::read(descriptor, &mut chunk)),
        };
        let chunk = match read.map_err(io::Error::from) {
            Err(error) if error.kind() == ErrorKind::Interrupted => return Ok(None),
            count => &chunk[..count?],
        };
        self.partial.extend_from_slice(chunk);
        let unfinished = if self.is_binary {
            0
        } else {
            chunk.iter().rev().take_while(|&&byte| byte != b'\n').count()
        };
        if unfinished > 0 && unfinished == chunk.len() {
            return Ok(None);
        }
        let length = self.partial.len() - unfinished;
        self.accept(length);
        Ok(Some(length > 0))
    }

    fn accept(&mut self, length: usize) {
        let rest = self.partial.split_off(length);
        let bytes = std::mem::replace(&mut self.partial, rest);
        let more = if self.is_binary {
            bytes.into_iter().map(char::from).collect()
        } else {
            decode_characters(&bytes)
        };
        // The last character read is kept for `unread-char`.
        let spent = self.text.floor_char_boundary(self.position.saturating_sub(1));
        let text = Rc::make_mut(&mut self.text);
        text.drain(..spent);
        text.push_str(&more);
        self.position -= spent;
    }
}
