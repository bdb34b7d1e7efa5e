//! Neither a strategy, nor counting, nor collecting at every safepoint changes what a conformance
//! program prints. The whole stress run is `cargo test --release --test stress -- --ignored`.

mod support;

use std::path::PathBuf;

use support::{Run, STRATEGIES, files_in, source, tarai};

/// The programs that lean hardest on the evaluator.
const QUICK: [&str; 4] = ["control", "lambda-lists", "multiple-values", "variables"];

/// Says where a run departs from the plain one, if it does.
fn departure(plain: &Run, run: &Run) -> Option<String> {
    let lines = plain.stdout.lines().zip(run.stdout.lines());
    let differences: String = lines
        .filter(|(expected, actual)| expected != actual)
        .map(|(expected, actual)| format!("  expected {expected}\n   printed {actual}\n"))
        .collect();
    (run.code != Some(0) || run.stdout != plain.stdout).then(|| {
        let message = if run.code == Some(0) { "" } else { &run.stderr };
        format!("\ntarai {}: exit {:?}\n{differences}{message}", run.arguments, run.code)
    })
}

fn check_all(programs: &[PathBuf], options: &[&str]) {
    let (show, mut report) = (source("tests/conformance/support/show.lisp"), String::new());
    for program in programs {
        let files = [show.to_str().unwrap(), program.to_str().unwrap()];
        let plain = tarai(&files);
        for strategy in STRATEGIES {
            let run = tarai(&[&files, options, &["--strategy", strategy]].concat());
            report.extend(departure(&plain, &run));
        }
    }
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

/// Loading a definition from the prelude can collect, in the middle of an expansion.
#[test]
fn the_first_use_of_the_prelude_survives_collecting() {
    let text = "(let ((x (list 0))) (symbol-macrolet ((a (car x))) (setq a 1) x))";
    tarai(&["--gc-stress", "-e", text]).prints("(1)");
}

#[test]
#[ignore = "takes minutes"]
fn all_programs_survive_collecting_at_every_safepoint() {
    check_all(&all_programs(), &["--gc-stress"]);
    check_all(&all_programs(), &["--gc-stress", "--count"]);
}
