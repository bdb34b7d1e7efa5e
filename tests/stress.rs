//! Neither a strategy, nor counting, nor collecting at every safepoint changes what a conformance
//! program prints. The whole stress run is `cargo test --release --test stress -- --ignored`.

mod support;

use std::fs;
use std::path::{Path, PathBuf};

use support::{STRATEGIES, files_in, source, tarai};

/// The programs that lean hardest on the evaluator.
const QUICK: [&str; 4] = ["control", "lambda-lists", "multiple-values", "variables"];

/// Says where a run departs from the recording, if it does.
fn check(program: &Path, strategy: &str, options: &[&str]) -> Option<String> {
    let support = source("tests/conformance/support/show.lisp");
    let files = [support.to_str().unwrap(), program.to_str().unwrap(), "--strategy", strategy];
    let run = tarai(&[&files, options].concat());
    let expected = fs::read_to_string(program.with_extension("out")).unwrap();
    let differences: String = (expected.lines().zip(run.stdout.lines()))
        .filter(|(expected, actual)| expected != actual)
        .map(|(expected, actual)| format!("  expected {expected}\n   printed {actual}\n"))
        .collect();
    let is_whole = run.code == Some(0) && run.stdout.lines().count() == expected.lines().count();
    (!is_whole || !differences.is_empty()).then(|| {
        let message = if is_whole { "" } else { &run.stderr };
        format!("\ntarai {}: exit {:?}\n{differences}{message}", run.arguments, run.code)
    })
}

fn check_all(programs: &[PathBuf], options: &[&str]) {
    let runs = programs.iter().flat_map(|program| STRATEGIES.map(|strategy| (program, strategy)));
    let report: String =
        runs.filter_map(|(program, strategy)| check(program, strategy, options)).collect();
    assert!(report.is_empty(), "{report}");
}

fn all_programs() -> Vec<PathBuf> {
    files_in("tests/conformance", "lisp")
}

#[test]
fn every_strategy_prints_the_same() {
    check_all(&all_programs(), &[]);
}

#[test]
fn counting_prints_the_same() {
    check_all(&all_programs(), &["--count"]);
}

#[test]
fn some_programs_survive_collecting_at_every_safepoint() {
    let programs = QUICK.map(|topic| source(&format!("tests/conformance/{topic}.lisp")));
    check_all(&programs, &["--gc-stress"]);
}

#[test]
#[ignore = "takes minutes"]
fn all_programs_survive_collecting_at_every_safepoint() {
    check_all(&all_programs(), &["--gc-stress"]);
    check_all(&all_programs(), &["--gc-stress", "--count"]);
}
