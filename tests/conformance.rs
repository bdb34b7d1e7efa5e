//! Every `tests/conformance/TOPIC.lisp` must print what SBCL printed, kept in `TOPIC.out`.
//!
//! To add a topic, drop a file in the folder and run `tests/conformance/record.sh TOPIC`.
//! `TOPIC=loop cargo test --test conformance` runs one topic.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// How many differing lines of one topic are worth reading.
const LINES_REPORTED: usize = 10;

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/conformance")
}

fn programs() -> Vec<PathBuf> {
    let topic = env::var_os("TOPIC");
    let mut programs: Vec<_> = fs::read_dir(folder())
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension() == Some("lisp".as_ref()))
        .filter(|path| topic.is_none() || path.file_stem() == topic.as_deref())
        .collect();
    programs.sort();
    programs
}

/// Runs `program` in an empty folder, and says how it departs from the recording.
fn check(program: &Path) -> Result<(), String> {
    let expected = fs::read_to_string(program.with_extension("out"))
        .map_err(|error| format!("no recording ({error}): run tests/conformance/record.sh"))?;
    let scratch = tempfile::tempdir().unwrap();
    let output = Command::new(env!("CARGO_BIN_EXE_tarai"))
        .arg(folder().join("support/show.lisp"))
        .arg(program)
        .current_dir(&scratch)
        .output()
        .unwrap();
    let actual = String::from_utf8_lossy(&output.stdout);
    if output.status.success() && actual == expected {
        return Ok(());
    }
    let mut report = format!(
        "{}, {} lines printed, {} expected\n",
        output.status,
        actual.lines().count(),
        expected.lines().count()
    );
    let differences =
        (1..).zip(expected.lines().zip(actual.lines())).filter(|(_, (sbcl, tarai))| sbcl != tarai);
    for (line, (sbcl, tarai)) in differences.take(LINES_REPORTED) {
        writeln!(report, "line {line}\n   sbcl: {sbcl}\n  tarai: {tarai}").unwrap();
    }
    Err(report + &String::from_utf8_lossy(&output.stderr))
}

#[test]
fn programs_print_what_sbcl_prints() {
    let programs = programs();
    assert!(!programs.is_empty(), "no conformance program was found");
    let failures: Vec<_> = programs
        .iter()
        .filter_map(|program| Some(format!("{}: {}", program.display(), check(program).err()?)))
        .collect();
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}
