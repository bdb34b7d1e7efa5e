//! `tarai profile`, as a user runs it.

use std::process::Output;

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::{Value, json};

fn profile(program: &str, flags: &[&str]) -> Output {
    cargo_bin_cmd!("tarai")
        .args(["profile", "-"])
        .args(flags)
        .write_stdin(program)
        .output()
        .unwrap()
}

fn text(program: &str, flags: &[&str]) -> String {
    let output = profile(program, flags);
    assert!(!output.stdout.is_empty(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn data(program: &str, flags: &[&str]) -> Value {
    serde_json::from_str(&text(program, &[flags, &["--format=json"]].concat())).unwrap()
}

/// One field of each line of the first source.
fn by_line(report: &Value, field: &str) -> Value {
    let lines = report["sources"][0]["lines"].as_array().unwrap();
    lines.iter().map(|line| line[field].clone()).collect()
}

const SIGNS: &str = "\
(defun sign (x)
  (if (< x 0)
      -1
      (cond ((= x 0) 0)
            (t 1))))
;; Not called.
(defun idle (x)
  (print x))
(defun total (n &aux (sum 0))
  (dotimes (i n sum)
    (incf sum (sign i))))";

#[test]
fn lines_and_branches_are_counted() {
    for strategy in ["value", "need", "name", "memo"] {
        let report = data(SIGNS, &["-e", "(total 5)", "--strategy", strategy]);
        assert_eq!(by_line(&report, "count"), json!([5, 5, 0, 5, 4, null, 0, 0, 1, 1, 5]));
        let branches = by_line(&report, "branches");
        assert_eq!(branches[1], json!([{"column": 7, "true": 0, "false": 5}]));
        assert_eq!(branches[3], json!([{"column": 14, "true": 1, "false": 4}]));
        assert_eq!(
            report["functions"],
            json!([
                {"name": "SIGN", "place": "<stdin>:1", "calls": 5},
                {"name": "TOTAL", "place": "<stdin>:9", "calls": 1},
            ])
        );
    }
}

#[test]
fn code_that_never_ran_is_shown_as_such() {
    let report = text(SIGNS, &["-e", "(sign 0)"]);
    let line = |text| report.lines().find(|line| line.ends_with(text)).unwrap();
    assert!(line(" -1").starts_with("never") && line("(print x))").starts_with("never"));
    assert!(report.contains("<stdin>: 3 of 10 lines of code ran"), "{report}");
    let report = text("(defun f (x) (if x (g) (h))) (defun g ())", &["-e", "(f t)"]);
    assert!(report.contains("    1* ") && report.contains("\n* marks"), "{report}");
}

#[test]
fn each_test_of_a_junction_is_a_branch() {
    let program = "(defun f (a b) (list (and a b 1) (or (evenp 1) a (values 2 3))))";
    let report = data(program, &["-e", "(list (f t nil) (f nil t) (f t t))"]);
    assert_eq!(report["inputs"][0]["values"], json!(["((NIL T) (NIL 2) (1 T))"]));
    let branches = by_line(&report, "branches")[0].as_array().unwrap().clone();
    let ways: Value = branches.iter().map(|way| json!([way["true"], way["false"]])).collect();
    assert_eq!(ways, json!([[2, 1], [1, 1], [2, 1], [0, 3]]));
}

#[test]
fn the_counters_are_those_of_a_plain_run() {
    for strategy in ["value", "need", "name", "memo"] {
        let flags =
            ["-l", "knuth", "-e", "(boolean-b-closed 3 1 (tak 5 3 1))", "--strategy", strategy];
        let plain = cargo_bin_cmd!("tarai").args(flags).arg("--count=json").output().unwrap();
        let report = data("", &flags);
        assert_eq!(report["counters"], serde_json::from_slice::<Value>(&plain.stderr).unwrap());
        let stacks = report["stacks"].as_array().unwrap();
        let calls: u64 = stacks.iter().map(|stack| stack["calls"].as_u64().unwrap()).sum();
        assert_eq!(report["total_calls"], calls);
        assert_eq!(report["sources"].as_array().unwrap().len(), 1, "only one file was used");
    }
}

#[test]
fn loading_is_counted_only_without_a_form() {
    let program = "(defun f ())\n(f)";
    assert_eq!(data(program, &[])["total_calls"], 1);
    assert_eq!(data(program, &["-e", "(list (f) (f))"])["total_calls"], 2);
}

#[test]
fn recursion_is_folded_however_deep() {
    let program = "(defun leaf () 1)
        (defun ping (n) (if (= n 0) (leaf) (1+ (pong (1- n)))))
        (defun pong (n) (1+ (ping n)))";
    let flags = ["-e", "(ping 100000)"];
    assert_eq!(
        data(program, &flags)["stacks"],
        json!([
            {"stack": ["PING"], "calls": 100001},
            {"stack": ["PING", "PONG"], "calls": 100000},
            {"stack": ["PING", "LEAF"], "calls": 1},
        ])
    );
    let picture = text(program, &[&flags[..], &["--format=svg"]].concat());
    assert!(picture.contains("PONG (100,000 calls") && picture.len() < 50_000);
}

#[test]
fn a_chain_of_many_functions_is_cut_but_loses_no_call() {
    let link = |i| format!("(defun f{i} () (1+ (f{})))\n", i + 1);
    let program: String = (0..300).map(link).chain(["(defun f300 () 0)".to_owned()]).collect();
    let report = data(&program, &["-e", "(f0)"]);
    let last = report["stacks"].as_array().unwrap().last().unwrap();
    assert_eq!((&last["stack"][100], &last["calls"]), (&json!("…"), &json!(201)));
}

#[test]
fn a_stopped_run_is_profiled() {
    let flags = ["-e", "(spin)", "--max-steps=1000", "--format=json"];
    let output = profile("(defun spin () (spin))", &flags);
    assert_eq!(output.status.code(), Some(4));
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert!(report["stopped"].as_str().unwrap().contains("step limit"));
    assert_eq!(report["functions"][0]["calls"], 1000);
}

#[test]
fn a_run_with_no_calls_still_has_a_picture() {
    assert!(text("", &["-e", "(+ 1 2)", "--format=svg"]).contains("= 3 by value: 0 calls"));
}

#[test]
fn names_stay_text() {
    let (program, form) = ("(defun |<i>;*a* 1| ()) ; ```\x1b", "(|<i>;*a* 1|)");
    let picture = text(program, &["-e", form, "--format=svg"]);
    assert!(picture.contains("|&lt;i&gt;\u{37e}*a* 1| (1 calls") && !picture.contains("<i>"));
    let page = text(program, &["-e", form, "--format=markdown"]);
    assert!(page.contains(r"| \|\<i\>;\*a\* 1\| |") && page.contains("\n````text\n"), "{page}");
    assert!(!page.contains('\x1b'));
}
