//! Running the `tarai` binary as a user does, for the tests that share it.

// Each test file is a crate of its own, and uses only a part of this.
#![allow(dead_code)]

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use serde_json::Value as Json;
use tempfile::TempDir;

pub const TARAI: &str = env!("CARGO_BIN_EXE_tarai");
pub const STRATEGIES: [&str; 4] = ["value", "need", "name", "memo"];

/// A path in the checkout.
pub fn source(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The files in a folder of the checkout that have this extension, in order.
pub fn files_in(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(source(folder)).unwrap().map(|entry| entry.unwrap().path());
    let mut files: Vec<_> =
        entries.filter(|path| path.extension() == Some(extension.as_ref())).collect();
    files.sort();
    assert!(!files.is_empty(), "there is no .{extension} file in {folder}");
    files
}

/// Runs tarai in an empty folder.
pub fn tarai(arguments: &[&str]) -> Run {
    Folder::new().run(arguments)
}

/// Evaluates a text with `-e` under a strategy.
pub fn by(strategy: &str, text: &str) -> Run {
    tarai(&["--strategy", strategy, "-e", text])
}

/// Checks that a text prints the same under every strategy.
#[track_caller]
pub fn always_prints(text: &str, expected: &str) {
    for strategy in STRATEGIES {
        by(strategy, text).prints(expected);
    }
}

/// A working folder that is removed afterwards.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    pub fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Folder {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    pub fn command(&self, program: &str, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(&self.0);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        self.run_with_input(arguments, "")
    }

    pub fn run_with_input(&self, arguments: &[&str], input: &str) -> Run {
        let mut child = self.command(TARAI, arguments).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        Run::new(arguments, child.wait_with_output().unwrap())
    }
}

/// How a run ended. A failed check shows all of it.
#[derive(Debug)]
pub struct Run {
    pub arguments: String,
    /// `None` if a signal ended it.
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn new(arguments: &[&str], output: Output) -> Run {
        Run {
            arguments: arguments.join(" "),
            code: output.status.code(),
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }

    /// It succeeded, with this output but for white space at the end.
    #[track_caller]
    pub fn prints(&self, expected: &str) -> &Run {
        assert_eq!(self.code, Some(0), "{self:#?}");
        self.printed(expected)
    }

    /// It gave this output, however it ended.
    #[track_caller]
    pub fn printed(&self, expected: &str) -> &Run {
        assert_eq!(self.stdout.trim_end(), expected, "{self:#?}");
        self
    }

    /// It ended with this code, and with this text in its message.
    #[track_caller]
    pub fn fails(&self, code: i32, message: &str) -> &Run {
        assert!(
            self.code == Some(code) && self.stderr.contains(message),
            "expected exit code {code} and {message:?}: {self:#?}"
        );
        self
    }

    /// What `--count=json` printed.
    #[track_caller]
    pub fn counters(&self) -> Json {
        let line = self.stderr.lines().last().unwrap_or_default();
        serde_json::from_str(line).unwrap_or_else(|error| panic!("{error}: {self:#?}"))
    }
}
