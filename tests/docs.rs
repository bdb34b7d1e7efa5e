//! The examples in README.md and docs/ must print what they show.
//!
//! A `console` block holds `$ tarai ...` lines, each followed by its output: standard output, then
//! standard error. A line `...` stands for any lines. A `lisp` block whose first line is
//! `;; name.lisp` is written to that file first. Each page has an empty folder of its own.

mod support;

use std::fs;

use support::{Folder, files_in, source};

/// The fenced blocks of a page, each with its language.
fn blocks(page: &str) -> Vec<(&str, Vec<&str>)> {
    let (mut lines, mut blocks) = (page.lines(), Vec::new());
    while let Some(language) = lines.find_map(|line| line.strip_prefix("```")) {
        blocks.push((language, lines.by_ref().take_while(|line| *line != "```").collect()));
    }
    blocks
}

fn matches(shown: &[&str], actual: &[&str]) -> bool {
    match (shown, actual) {
        (["...", rest @ ..], _) => (0..=actual.len()).any(|skip| matches(rest, &actual[skip..])),
        ([a, shown @ ..], [b, actual @ ..]) => {
            a.trim_end() == b.trim_end() && matches(shown, actual)
        }
        _ => shown.iter().chain(actual).all(|line| line.is_empty()),
    }
}

/// Runs one command, and says how its output departs from what is shown.
fn check(folder: &Folder, command: &str, shown: &[&str]) -> Option<String> {
    let words = command.strip_prefix("$ tarai").and_then(shlex::split);
    let Some(words) = words else { return Some(format!("{command}\nis no `$ tarai` command")) };
    let run = folder.run(&words.iter().map(String::as_str).collect::<Vec<_>>());
    let actual: Vec<_> = run.stdout.lines().chain(run.stderr.lines()).collect();
    (run.code.is_none() || !matches(shown, &actual)).then(|| {
        format!("{command}\n--- shown\n{}\n--- printed\n{}", shown.join("\n"), actual.join("\n"))
    })
}

fn faults_of(page: &str) -> Vec<String> {
    let (mut folder, mut faults) = (Folder::new(), Vec::new());
    for (language, lines) in blocks(page) {
        let file = lines.first().and_then(|line| line.strip_prefix(";; "));
        if let ("lisp", Some(name)) = (language, file.filter(|name| name.ends_with(".lisp"))) {
            folder = folder.with(name, lines.join("\n") + "\n");
        } else if language == "console" {
            let examples = lines.chunk_by(|_, next| !next.starts_with("$ "));
            faults.extend(examples.filter_map(|lines| check(&folder, lines[0], &lines[1..])));
        }
    }
    faults
}

#[test]
fn examples_print_what_they_show() {
    let mut report = String::new();
    for path in [source("README.md")].into_iter().chain(files_in("docs", "md")) {
        for fault in faults_of(&fs::read_to_string(&path).unwrap()) {
            report += &format!("\n{}: {fault}\n", path.display());
        }
    }
    assert!(report.is_empty(), "{report}");
}

#[test]
fn a_wrong_example_is_found() {
    let page = |output: &str| {
        let file = "```lisp\n;; a.lisp\n(format t \"1~%2~%3~%\")\n```";
        format!("{file}\n```console\n$ tarai a.lisp\n{output}\n```\n")
    };
    for right in ["1\n2\n3", "...\n3", "1\n...\n2\n..."] {
        assert_eq!(faults_of(&page(right)), [""; 0]);
    }
    for wrong in ["1\n2", "1\n2\n3\n4", "...\n2", "1\n3"] {
        assert_eq!(faults_of(&page(wrong)).len(), 1, "{wrong}");
    }
}

#[test]
fn the_reference_is_current() {
    let page = fs::read_to_string(source("docs/reference.md")).unwrap();
    assert!(
        support::tarai(&["reference"]).stdout == page,
        "docs/reference.md is out of date: run `cargo run -- reference -o docs/reference.md`"
    );
}
