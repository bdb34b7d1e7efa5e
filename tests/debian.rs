//! Debian's cl-alexandria, cl-iterate and cl-ppcre load as they are, and work as on other Lisps.
//!
//! With those and cl-rt installed: `cargo test --test debian -- --ignored`.

mod support;

use support::{source, tarai};

/// Runs `tests/debian/NAME.lisp`, which must print `NAME.out`.
fn check(name: &str) {
    let path = |file: &str| source(&format!("tests/debian/{file}")).display().to_string();
    let expected = std::fs::read_to_string(path(&format!("{name}.out"))).unwrap();
    tarai(&[&path("systems.lisp"), &path(&format!("{name}.lisp"))]).prints(expected.trim_end());
}

#[test]
#[ignore = "needs Debian's cl-alexandria and cl-rt"]
fn alexandria_passes_its_tests() {
    check("alexandria");
}

/// Its test file lists the ones that still fail as failing on every Lisp.
#[test]
#[ignore = "needs Debian's cl-iterate and cl-rt"]
fn iterate_passes_its_tests() {
    check("iterate");
}

#[test]
#[ignore = "needs Debian's cl-ppcre"]
fn ppcre_answers_as_on_sbcl() {
    check("cl-ppcre");
}
