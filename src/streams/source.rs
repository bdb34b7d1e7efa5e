//! Where an input stream's characters and bytes come from.
//!
//! Bytes are fetched into a buffer, and a window of it is decoded when characters are wanted.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::ops::Range;
use std::os::fd::{AsFd, BorrowedFd};
use std::rc::Rc;

use rustix::event::{PollFd, PollFlags, Timespec, poll};

use super::Encoding;

const CHUNK: usize = 64 << 10;
/// Small, since a seek or a read of bytes throws the window away.
const WINDOW: usize = 4 << 10;
/// A file up to this size is read when it is opened and not kept open: programs forget to close.
const SMALL_FILE: u64 = 256 << 10;

enum Supply {
    /// There are characters and no bytes.
    String,
    /// The buffer holds the whole file.
    Nothing,
    Regular(File),
    Device(File),
    StandardInput(io::Stdin),
}

pub struct Source {
    /// Shared, so that the reader can look at it while `#.` uses the stream.
    pub text: Rc<String>,
    pub position: usize,
    /// The end in `text` of the last whole line, or of all the input.
    pub lines_end: usize,
    /// The newlines that have been dropped from `text`.
    pub lines_before: usize,
    supply: Supply,
    pub encoding: Encoding,
    buffer: Vec<u8>,
    /// The offset in the file of the buffer.
    start: u64,
    /// The part of the buffer that `text` was decoded from.
    decoded: Range<usize>,
    /// A place in `text` and the same place in the buffer, so that no part is measured twice.
    landmark: (usize, usize),
}

impl Source {
    pub fn string(text: Rc<String>, position: usize) -> Source {
        Source {
            lines_end: text.len(),
            text,
            position,
            lines_before: 0,
            supply: Supply::String,
            encoding: Encoding::DETECTED,
            buffer: Vec::new(),
            start: 0,
            decoded: 0..0,
            landmark: (0, 0),
        }
    }

    pub fn standard_input() -> Source {
        Source { supply: Supply::StandardInput(io::stdin()), ..Source::string(Rc::default(), 0) }
    }

    pub fn file(mut file: File, encoding: Encoding, may_change: bool) -> io::Result<Source> {
        let (metadata, mut buffer) = (file.metadata()?, Vec::new());
        let supply = if !metadata.is_file() {
            Supply::Device(file)
        } else if may_change || metadata.len() > SMALL_FILE {
            Supply::Regular(file)
        } else {
            file.read_to_end(&mut buffer)?;
            Supply::Nothing
        };
        Ok(Source { supply, encoding, buffer, ..Source::string(Rc::default(), 0) })
    }

    fn device(&self) -> Option<BorrowedFd<'_>> {
        match &self.supply {
            Supply::Device(file) => Some(file.as_fd()),
            Supply::StandardInput(input) => Some(input.as_fd()),
            _ => None,
        }
    }

    /// Whether it is a pipe or a terminal, which has no positions and may keep a reader waiting.
    pub fn is_device(&self) -> bool {
        self.device().is_some()
    }

    pub fn is_terminal(&self) -> bool {
        self.device().is_some_and(|device| device.is_terminal())
    }

    #[inline]
    pub fn rest(&self) -> &str {
        &self.text[self.position..]
    }

    pub fn bytes_held(&self) -> usize {
        self.text.len() + self.buffer.len()
    }

    /// In bytes, or for a string in characters.
    pub fn length(&self) -> io::Result<u64> {
        Ok(match &self.supply {
            Supply::String => self.text.chars().count() as u64,
            Supply::Regular(file) => file.metadata()?.len(),
            Supply::Nothing => self.buffer.len() as u64,
            _ => 0,
        })
    }

    /// How far it has been read, in the units of [`Self::length`].
    pub fn offset(&mut self) -> u64 {
        self.start + self.in_buffer(self.position) as u64
    }

    fn in_buffer(&mut self, position: usize) -> usize {
        // Only UTF-16 ever takes more bytes than `text` does.
        if self.text.len() == self.decoded.len() && !self.encoding.is_utf16() || position == 0 {
            return self.decoded.start + position;
        }
        let (from, mut index) =
            Some(self.landmark).filter(|it| it.0 <= position).unwrap_or((0, self.decoded.start));
        for (at, _) in self.text[from..position].char_indices() {
            // It stays one character behind, which may be unread.
            self.landmark = (from + at, index);
            let bytes = self.buffer.get(index..).unwrap_or_default();
            index += self.encoding.decode_one(bytes, true).map_or(1, |(_, length)| length);
        }
        index
    }

    pub fn seek(&mut self, offset: u64) {
        match self.supply {
            Supply::String => {
                let place = self.text.char_indices().nth(offset as usize);
                self.position = place.map_or(self.text.len(), |(at, _)| at);
            }
            Supply::Nothing => self.restart(offset as usize),
            _ => {
                self.buffer.clear();
                self.start = offset;
                self.restart(0);
            }
        }
    }

    fn restart(&mut self, index: usize) {
        if !self.text.is_empty() {
            (self.text, self.position, self.lines_end) = Default::default();
        }
        (self.decoded, self.landmark) = (index..index, (0, index));
    }

    /// The bytes that have been fetched and not read. There must be bytes: it is not a string.
    #[inline]
    pub fn bytes(&mut self) -> &[u8] {
        if !self.text.is_empty() {
            let index = self.in_buffer(self.position);
            self.restart(index);
        }
        self.buffer.get(self.decoded.end..).unwrap_or_default()
    }

    /// Passes some of [`Self::bytes`].
    pub fn skip_bytes(&mut self, count: usize) {
        self.restart(self.decoded.end + count);
    }

    /// Gets more bytes. It gives `Some(false)` at the end, and `None` if none came within `wait`.
    pub fn fetch(&mut self, wait: &Timespec) -> io::Result<Option<bool>> {
        if matches!(self.supply, Supply::String | Supply::Nothing) {
            return Ok(Some(false));
        }
        let spent = self.decoded.start;
        self.buffer.drain(..spent);
        self.start += spent as u64;
        (self.decoded, self.landmark) = (0..self.decoded.len(), (0, 0));
        // Asking for as much again as is waiting keeps a long form from being scanned too often.
        let mut chunk = vec![0; CHUNK.max(self.rest().len())];
        let read = match (&self.supply, self.device()) {
            (Supply::Regular(file), _) => {
                rustix::io::pread(file, &mut chunk[..], self.start + self.buffer.len() as u64)
            }
            (_, None) => Ok(0),
            (_, Some(device)) => match poll(&mut [PollFd::new(&device, PollFlags::IN)], Some(wait))
            {
                Ok(0) => return Ok(None),
                ready => ready.and_then(|_| rustix::io::read(device, &mut chunk[..])),
            },
        };
        if read == Err(rustix::io::Errno::INTR) {
            return Ok(None);
        }
        self.buffer.extend_from_slice(&chunk[..read?]);
        Ok(Some(read? > 0))
    }

    /// Adds to `text`. Its result is that of [`Self::fetch`].
    pub fn refill(&mut self, wait: &Timespec) -> io::Result<Option<bool>> {
        if matches!(self.supply, Supply::String) {
            return Ok(Some(false));
        }
        self.drop_spent_text();
        while !self.decode(false) {
            let outcome = self.fetch(wait)?;
            if outcome == Some(false) {
                let has_more = self.decode(true);
                self.lines_end = self.text.len();
                return Ok(Some(has_more));
            } else if outcome.is_none() {
                return Ok(None);
            }
        }
        Ok(Some(true))
    }

    /// The last character read is kept for `unread-char`.
    fn drop_spent_text(&mut self) {
        let spent = self.text.floor_char_boundary(self.position.saturating_sub(1));
        self.decoded.start = self.in_buffer(spent);
        self.landmark = (0, self.decoded.start);
        self.lines_before += memchr::memchr_iter(b'\n', &self.text.as_bytes()[..spent]).count();
        Rc::make_mut(&mut self.text).drain(..spent);
        self.position -= spent;
        self.lines_end = self.lines_end.saturating_sub(spent);
    }

    fn decode(&mut self, is_all: bool) -> bool {
        if self.start == 0 && self.decoded.end == 0 {
            // The first byte of a mark for UTF-16 is no UTF-8, and so would not wait for the second.
            if matches!(self.buffer[..], [0xfe | 0xff]) && !is_all {
                return false;
            }
            let mark = self.encoding.obey_mark(&self.buffer);
            self.restart(mark);
        }
        let bytes = self.buffer.get(self.decoded.end..).unwrap_or_default();
        let window = &bytes[..bytes.len().min(WINDOW.max(self.rest().len()))];
        let (text, known) = (Rc::make_mut(&mut self.text), self.decoded.end);
        let old_length = text.len();
        self.decoded.end += self.encoding.decode(window, is_all, text);
        if let Some(newline) = text[old_length..].rfind('\n') {
            self.lines_end = old_length + newline + 1;
        }
        self.decoded.end > known
    }
}
