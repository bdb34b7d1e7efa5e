//! A worker process: requests in, replies out, and nothing left running afterwards.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{ChildStderr, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use super::process_group::ProcessGroup;
use super::protocol::{MARKER, Reply};
use super::results::{Fault, Status};
use super::watch::{GLANCE, interrupted};

/// Bounds the memory that a benchmark can take from the harness by writing to standard error.
const LONGEST_LINE: u64 = 64 << 20;
const LAST_WORDS_BYTES: usize = 400;

enum Event {
    Reply(serde_json::Result<Reply>),
    /// Standard error was closed; this is the last that was said there.
    End(String),
}

pub struct Process {
    pub group: ProcessGroup,
    events: Receiver<Event>,
    timeout: Duration,
}

impl Process {
    /// Starts `command` in a new process group. `timeout` bounds the wait for each reply.
    pub fn spawn(command: &mut Command, timeout: Duration) -> io::Result<Process> {
        if interrupted() {
            return Err(io::ErrorKind::Interrupted.into());
        }
        command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped());
        let mut group = ProcessGroup::spawn(command)?;
        let stderr = group.child.stderr.take().expect("standard error is piped");
        let (sender, events) = mpsc::channel();
        std::thread::spawn(move || listen(stderr, &sender));
        Ok(Process { group, events, timeout })
    }

    pub fn send(&mut self, line: &str) {
        if let Some(stdin) = &mut self.group.child.stdin {
            // If the worker is dead, `receive` says why.
            let _ = stdin.write_all(format!("{line}\n").as_bytes());
        }
    }

    pub fn receive(&mut self) -> Result<Reply, Fault> {
        match self.next_event()? {
            Event::Reply(Ok(Reply::Failed { message, exit_code })) => {
                Err(Fault { exit_code, ..Fault::failed(message) })
            }
            Event::Reply(Ok(reply)) => Ok(reply),
            Event::Reply(Err(error)) => Err(Fault::failed(format!("unreadable reply: {error}"))),
            Event::End(last_words) => {
                self.group.kill();
                let status = self.group.child.wait().map_err(Fault::failed)?;
                let last_words = match &*last_words {
                    "" if status.success() => "as if the program had quit, or filled a stack",
                    words => words,
                };
                let message = format!("the process ended ({status}) {last_words}");
                Err(Fault::failed(message.trim_end()))
            }
        }
    }

    /// Lets the worker end by itself.
    pub fn finish(mut self) -> Result<(), Fault> {
        self.group.child.stdin = None;
        while let Event::Reply(_) = self.next_event()? {}
        Ok(())
    }

    fn next_event(&mut self) -> Result<Event, Fault> {
        let start = Instant::now();
        while !interrupted() {
            let Some(left) = self.timeout.checked_sub(start.elapsed()) else {
                let seconds = self.timeout.as_secs_f64();
                let message = format!("no answer in {seconds} s; --timeout raises the limit");
                return Err(Fault::new(Status::Timeout, message));
            };
            match self.events.recv_timeout(left.min(GLANCE)) {
                Ok(event) => return Ok(event),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Ok(Event::End(String::new())),
            }
        }
        Err(Fault::failed("interrupted"))
    }
}

fn listen(stderr: ChildStderr, events: &Sender<Event>) {
    let mut stderr = BufReader::new(stderr);
    let (mut line, mut last_words) = (Vec::new(), Vec::new());
    while let Ok(1..) = stderr.by_ref().take(LONGEST_LINE).read_until(b'\n', &mut line) {
        if let Some(json) = line.strip_prefix(MARKER.as_bytes()) {
            let reply = serde_json::from_str(&String::from_utf8_lossy(json));
            let _ = events.send(Event::Reply(reply));
        } else {
            last_words.extend(&line);
            last_words.drain(..last_words.len().saturating_sub(LAST_WORDS_BYTES));
        }
        line.clear();
    }
    let last_words = String::from_utf8_lossy(&last_words).trim().to_owned();
    let _ = events.send(Event::End(last_words));
}
