//! `tarai trace`, as a user runs it.

use std::fs;

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::{Value, json};

const PROGRAM: &str = "
(defun fib (n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))
(defun countdown (n) (if (= n 0) :done (countdown (1- n))))
(defun deep (n) (if (= n 0) 0 (1+ (deep (1- n)))))
(defun id (x) x)
(defun twice (x unused) (+ x x))
(defun spin (n) (spin (mod (1+ n) 2)))";

struct Ran {
    out: String,
    errors: String,
    code: i32,
}

/// Runs `tarai trace` with the program on standard input.
fn trace(form: &str, flags: &[&str]) -> Ran {
    let mut command = cargo_bin_cmd!("tarai");
    let output = command.args(["trace", "-", "-e", form]).args(flags).write_stdin(PROGRAM);
    let output = output.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ran {
        out: text(output.stdout),
        errors: text(output.stderr),
        code: output.status.code().unwrap(),
    }
}

/// The tree, without the title and the notes.
fn tree(form: &str, flags: &[&str]) -> Vec<String> {
    let ran = trace(form, flags);
    let tree = ran.out.split("\n\n").nth(1).unwrap_or_else(|| panic!("{}", ran.errors));
    tree.lines().map(str::to_owned).collect()
}

fn data(form: &str, flags: &[&str]) -> Value {
    serde_json::from_str(&trace(form, &[flags, &["--format", "json"]].concat()).out).unwrap()
}

#[test]
fn callees_are_indented_and_tail_calls_are_not() {
    assert_eq!(tree("(fib 2)", &[]), ["(FIB 2) = 1", "│  (FIB 1) = 1", "│  (FIB 0) = 0"]);
    assert_eq!(
        tree("(countdown (id 1))", &[]),
        ["(ID 1) = 1", "(COUNTDOWN 1) = :DONE", "↳ (COUNTDOWN 0) = :DONE"]
    );
}

#[test]
fn a_delayed_argument_shows_how_often_it_was_evaluated() {
    let form = "(twice (id 3) (id 4))";
    let forcings = "; (id 3) is forced at <stdin>:6:25 ; (id 4) is never forced";
    assert_eq!(
        tree(form, &["--strategy=need"]),
        [&format!("(TWICE [3] _) = 6 {forcings}"), "│  (ID 3) = 3"]
    );
    assert_eq!(
        tree(form, &["--strategy=name"]),
        [&format!("(TWICE [3]×2 _) = 6 {forcings}"), "│  (ID 3) = 3", "│  (ID 3) = 3"]
    );
    assert_eq!(
        data(form, &["--strategy=name"])["calls"][0]["arguments"],
        json!([
            {"value": "3", "evaluations": 2, "expression": "(id 3)", "forced_at": "<stdin>:6:25"},
            {"value": null, "evaluations": 0, "expression": "(id 4)"},
        ])
    );
}

#[test]
fn the_largest_repeated_subtrees_are_marked_by_value() {
    let lines = tree("(fib 5)", &[]);
    let marked: Vec<_> = lines.iter().filter(|line| line.contains('#')).collect();
    let expected = [
        "│  │  (FIB 3) = 2 ; #1",
        "│  │  │  (FIB 2) = 1 ; #2",
        "│  │  (FIB 2) = 1 ; repeats #2",
        "│  (FIB 3) = 2 ; repeats #1",
    ];
    assert_eq!(marked, expected);
}

#[test]
fn closures_are_told_apart_by_their_places() {
    let form = "(funcall (lambda (f) (funcall f)) (lambda () 1))";
    assert_eq!(
        tree(form, &[]),
        ["(LAMBDA@<-e>:1:10 #<LAMBDA@<-e>:1:35>) = 1", "↳ (LAMBDA@<-e>:1:35) = 1"]
    );
}

#[test]
fn an_argument_that_fails_is_told_from_one_never_needed() {
    let lines = tree("(twice (/ 1 (id 0)) (id 4))", &["--strategy=need"]);
    assert!(lines[0].starts_with("(TWICE [?] _) ; did not return"), "{lines:?}");
}

#[test]
fn collections_do_not_change_the_tree() {
    for strategy in ["--strategy=need", "--strategy=name"] {
        let form = "(dotimes (i 20) (let ((n i)) (twice (id n) (fib n))))";
        assert_eq!(tree(form, &[strategy]), tree(form, &[strategy, "--gc-stress"]));
    }
}

#[test]
fn remembered_calls_are_marked() {
    let lines = tree("(fib 3)", &["--strategy=memo"]);
    let remembered: Vec<_> = lines.iter().filter(|line| line.contains("remembered")).collect();
    assert_eq!(remembered, ["│  (FIB 1) = 1 ; remembered from #1"]);
    assert_eq!(lines[2], "│  │  (FIB 1) = 1 ; #1");
    assert_eq!(data("(fib 3)", &["--strategy=memo"])["calls"][4]["first_call"], 2);
    let cut = tree("(fib 3)", &["--strategy=memo", "--show-calls=4"]);
    assert!(cut.iter().all(|line| !line.contains("remembered")), "{cut:?}");
}

#[test]
fn arguments_are_printed_as_they_were_passed() {
    let change = "(flet ((change (list) (setf (car list) 9) list)) (change (list 1)))";
    assert_eq!(tree(change, &[]), ["(CHANGE (1)) = (9)"]);
    let kinds = "(flet ((f (a &optional b &key c d) (values a b)) (g (&rest r) (values)))
                   (f 1) (f 1 2 :d 4) (g 1 2))";
    assert_eq!(tree(kinds, &[]), ["(F 1) = 1, NIL", "(F 1 2 :D 4) = 1, 2", "(G 1 2) = (VALUES)"]);
    assert!(tree("(id '#1=(1 . #1#))", &[])[0].starts_with("(ID (1 1 1"));
}

#[test]
fn every_call_is_shown_or_counted_as_left_out() {
    for strategy in ["value", "need", "name", "memo", "lazy"] {
        for bound in ["--show-calls=7", "--show-depth=2"] {
            let report = data("(tarai 4 1 0)", &["-l", "knuth", "--strategy", strategy, bound]);
            let calls = report["calls"].as_array().unwrap();
            let left_out: u64 = calls.iter().map(|call| call["left_out"].as_u64().unwrap()).sum();
            assert!(left_out > 0, "{strategy} {bound}");
            assert_eq!(report["left_out"], left_out);
            assert_eq!(report["total_calls"], left_out + calls.len() as u64);
            assert_eq!(calls[0]["values"], json!(["4"]));
        }
    }
}

#[test]
fn a_long_or_deep_run_gives_a_short_report() {
    for form in ["(countdown 300000)", "(deep 300000)"] {
        let ran = trace(form, &[]);
        assert!(ran.out.contains("299,501 calls left out; raise --show-calls"), "{}", ran.errors);
        assert!(ran.out.len() < 100_000);
    }
}

#[test]
fn a_stopped_run_keeps_its_tree_and_its_exit_code() {
    for (form, flag, code, cause) in [
        ("(spin 0)", "--max-steps=1000", 4, "the step limit"),
        ("(deep 9)", "--max-depth=3", 4, "--max-depth"),
        ("(spin 0)", "--strategy=memo", 4, "needs its own result"),
        ("(deep 'x)", "--strategy=value", 1, "X"),
    ] {
        let ran = trace(form, &[flag]);
        assert_eq!(ran.code, code, "{flag}");
        assert!(ran.out.contains(") ; did not return\n"), "{}", ran.out);
        assert!(ran.out.split_once("Stopped: ").unwrap().1.contains(cause), "{}", ran.out);
        assert!(ran.errors.contains(cause), "{}", ran.errors);
    }
    assert_eq!(tree("(spin 0)", &["--strategy=memo"])[2], "↳ (SPIN 0) ; needs its own result");
}

#[test]
fn the_tree_goes_on_after_a_throw() {
    let form = "(flet ((jump () (throw 'out 1))) (id (catch 'out (jump))))";
    assert_eq!(tree(form, &[]), ["(JUMP) ; did not return", "(ID 1) = 1"]);
}

#[test]
fn the_programs_output_stays_out_of_the_report() {
    let ran = trace("(id (princ 'hello))", &["--format=json"]);
    assert_eq!(serde_json::from_str::<Value>(&ran.out).unwrap()["total_calls"], 1);
    assert_eq!(ran.errors, "HELLO\n");
}

#[test]
fn names_stay_text() {
    let form = "(flet ((|<b>&```| (s) s)) (|<b>&```| (string (code-char 27))))";
    let picture = trace(form, &["--format=svg"]).out;
    assert!(picture.contains("(|&lt;b&gt;&amp;```|") && !picture.contains("<b>"), "{picture}");
    let page = trace(form, &["--format=markdown"]).out;
    assert!(page.contains("\n````text\n(|<b>&```| ") && page.contains(r"\<b\>"), "{page}");
    assert!(![picture, page, trace(form, &[]).out].concat().contains('\x1b'));
}

#[test]
fn a_file_gets_the_format_of_its_name_and_survives_a_mistake() {
    let folder = tempfile::tempdir().unwrap();
    for (name, start) in [("t.svg", "<svg"), ("t.md", "# "), ("t.json", "{"), ("t", "(id 1)")] {
        let path = folder.path().join(name);
        assert_eq!(trace("(id 1)", &["-o", path.to_str().unwrap()]).out, "");
        let report = fs::read_to_string(&path).unwrap();
        assert!(report.starts_with(start), "{report}");
        assert!(trace("(di 1)", &["-o", path.to_str().unwrap()]).errors.contains("DI"));
        assert_eq!(fs::read_to_string(&path).unwrap(), report);
    }
}

#[test]
fn bad_usage_is_refused_before_the_run() {
    let folder = tempfile::tempdir().unwrap();
    let program = folder.path().join("program.lisp");
    fs::write(&program, "1").unwrap();
    let (program, missing) = (program.to_str().unwrap(), folder.path().join("missing/t.svg"));
    for (flags, cause) in [
        (&["-o", missing.to_str().unwrap()][..], "cannot write"),
        (&[program, "-o", program], "would replace its input"),
        (&["--show-calls=0"], "--show-calls"),
    ] {
        let ran = trace("(princ 'started)", flags);
        assert_eq!(ran.code, 2);
        assert!(ran.errors.contains(cause) && !ran.errors.contains("STARTED"), "{}", ran.errors);
    }
}
