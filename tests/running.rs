//! `tarai run`: its arguments, its exit codes and its error reports.

mod support;

use support::{Folder, STRATEGIES, always_prints, by, tarai};

#[test]
fn libraries_load_first_then_files_in_order_then_forms() {
    let folder = Folder::new()
        .with("a.lisp", "(defvar *seen* (list (tak 3 2 1)))")
        .with("b.lisp", "(push 'b *seen*)");
    let arguments = ["-e", "*seen*", "a.lisp", "b.lisp", "-l", "gabriel/tak", "-e", "-1"];
    folder.run(&arguments).prints("(B 2)\n-1");
    folder.run(&[&["run"], &arguments[..]].concat()).prints("(B 2)\n-1");
}

#[test]
fn a_file_prints_nothing_of_its_own_accord() {
    let run = Folder::new().with("a.lisp", "(+ 1 2)").run(&["a.lisp"]);
    assert_eq!(run.prints("").stderr, "");
}

#[test]
fn each_value_of_a_form_gets_a_line() {
    tarai(&["-e", "(floor 7 2)", "-e", "(values)", "-e", "(princ \"a\")"]).prints("3\n1\na\n\"a\"");
}

#[test]
fn standard_input_is_the_program_if_there_is_no_other() {
    let folder = Folder::new();
    folder.run_with_input(&[], "(princ (+ 1 2))").prints("3");
    folder.run_with_input(&["-", "-e", "(f)"], "(defun f () 'piped)").prints("PIPED");
    folder.run_with_input(&["-e", "(read)"], "datum").prints("DATUM");
    folder.run_with_input(&[], "\n(car 1)").fails(1, "<stdin>:2:1");
}

#[test]
fn load_looks_beside_the_loading_file_and_require_loads_once() {
    Folder::new()
        .with("app/main.lisp", "(load \"util\") (require 'once) (require 'once)")
        .with("app/util.lisp", "(princ 'util)")
        .with("app/once.lisp", "(princ '-once)")
        .run(&["app/main.lisp"])
        .prints("UTIL-ONCE");
}

#[test]
fn bad_usage_exits_with_2() {
    tarai(&["--strategy", "eager", "-e", "1"]).fails(2, "value, need, name, memo");
    tarai(&["--max-memory", "lots", "-e", "1"]).fails(2, "such as 512M");
    tarai(&["--count=xml", "-e", "1"]).fails(2, "text, json");
    tarai(&["-l", "nuth", "-e", "1"]).fails(2, "there is no library \"nuth\"");
    tarai(&["absent.lisp"]).fails(2, "cannot read absent.lisp");
}

#[test]
fn a_program_chooses_its_exit_code_and_cleans_up_first() {
    let run = tarai(&["-e", "(unwind-protect (ignore-errors (exit 7)) (princ 'bye))", "-e", "1"]);
    assert_eq!((run.code, &*run.stdout, &*run.stderr), (Some(7), "BYE", ""));
    tarai(&["-e", "(quit)", "-e", "(car 1)"]).prints("");
    tarai(&["-e", "(exit 256)"]).fails(1, "(INTEGER -255 255)");
}

const FAULTY: &str = "\
(defun inner (x)
  (+ 1 (car x)))

(defun outer (x)
  (list (inner x)))

(princ 'before)
(outer 5)
(princ 'after)
";

#[test]
fn an_error_shows_its_place_its_line_and_the_calls() {
    const REPORT: &str = "\
error: the value 5 is not of type LIST
 --> faulty.lisp:2:8
  |
2 |   (+ 1 (car x)))
  |        ^^^^^^^
backtrace:
  INNER at faulty.lisp:2:8
  OUTER at faulty.lisp:5:9
  top level at faulty.lisp:8:1
";
    let folder = Folder::new().with("faulty.lisp", FAULTY);
    for strategy in STRATEGIES {
        folder.run(&["faulty.lisp", "--strategy", strategy]).fails(1, REPORT).printed("BEFORE");
    }
    folder.run(&["faulty.lisp", "--count"]).fails(1, REPORT);
}

#[test]
fn a_column_counts_characters() {
    by("value", "(list \"éé\" (car 1))").fails(1, "<-e>:1:12");
}

#[test]
fn a_backtrace_is_short_and_leaves_the_prelude_out() {
    let run = by("value", "(defun f (n) (if (= n 0) (error \"at ~D\" n) (1+ (f (1- n))))) (f 500)");
    run.fails(1, "error: at 0\n").fails(1, "F at <-e>:1:26").fails(1, "and 494 more");
    assert!(run.stderr.lines().count() < 20 && !run.stderr.contains('%'), "{run:#?}");
}

#[test]
fn mistakes_are_named() {
    for (text, message) in [
        ("(lenght '(1))", "the function LENGHT is not defined; did you mean LENGTH?"),
        ("(defvar *total* 0) *totl*", "the variable *TOTL* is not bound; did you mean *TOTAL*?"),
        ("(zzzzqq)", "the function ZZZZQQ is not defined\n"),
        ("(defun f (x) x) (f 1 2)", "F takes 1 argument, but was given 2"),
        ("(cons 1)", "CONS takes 2 arguments, but was given 1"),
        ("(eq 1)", "EQ takes 2 arguments, but was given 1"),
        ("((lambda (&key a) a) :b 1)", "the keyword :B is not known"),
        ("(defun f () (m)) (defmacro m () 1) (f)", "a macro must be defined before"),
        ("(funcall 'if 1 2)", "IF is a special form"),
        ("(funcall 3)", "the value 3 is not of type"),
        ("(if)", "IF is written (IF test then"),
        ("(let ((t 1)) t)", "T is a constant and cannot be bound"),
        ("(defun f (&rest) 1)", "(&REST) is not a lambda list"),
        ("(1 2)", "1 is not a function name"),
        ("(break)", "tarai leaves out the debugger"),
    ] {
        by("value", text).fails(1, message);
    }
}

#[test]
fn a_redefinition_takes_effect_at_once() {
    let functions = "(defun f () 1) (defun g () (list (f)))";
    always_prints(&format!("{functions} (list (g) (defun f () 2) (g))"), "((1) F (2))");
    always_prints(
        "(defun f () 0)
         (loop for i below 3 collect (f) do (setf (symbol-function 'f) (constantly (1+ i))))",
        "(0 1 2)",
    );
    by("value", &format!("{functions} (g) (fmakunbound 'f) (g)")).fails(1, "F is not defined");
    by("value", &format!("{functions} (g) (defun f (x) x) (g)")).fails(1, "F takes 1 argument");
}

#[test]
fn redefining_a_builtin_changes_the_program_but_not_the_prelude() {
    always_prints(
        "(defun g (x) (car x)) (g '(1)) (defun car (x) 'mine)
         (list (g '(1)) (maplist #'length '(a b)) (reduce #'+ '(1 2)))",
        "(MINE (2 1) 3)",
    );
}

#[test]
fn documentation_comes_from_the_declarations() {
    for (subject, text) in [
        ("'funcall", "\"Calls a function.\""),
        ("#'funcall", "\"Calls a function.\""),
        ("'go", "\"Jumps to a tag.\""),
        ("'delay", "\"A promise to evaluate the form when it is first forced.\""),
        ("(defun f () \"Mine.\" 1)", "\"Mine.\""),
        ("(defmacro m () \"Mine.\" 1)", "\"Mine.\""),
        ("(defun f () \"A result.\")", "NIL"),
        ("'undefined", "NIL"),
    ] {
        by("value", &format!("(documentation {subject} 'function)")).prints(text);
    }
}

#[test]
fn help_has_examples_and_completions_know_the_options() {
    for command in ["run", "bench", "compare", "paper", "profile", "trace", "reference"] {
        let run = tarai(&[command, "--help"]);
        assert!(run.stdout.contains("Examples:"), "{run:#?}");
    }
    assert!(tarai(&["completions", "bash"]).stdout.contains("--max-steps"));
}

#[test]
fn a_report_never_replaces_an_input() {
    let program = ";;; benchmark: one\n;;; call: 1\n";
    let saved = include_str!("fixtures/result-format-1.json");
    let files = [("f.lisp", program), ("saved.json", saved), ("peers.json", "[]")];
    let folder = files.iter().fold(Folder::new(), |folder, (name, text)| folder.with(name, text));
    for arguments in [
        &["bench", "f.lisp", "--call", "1", "-o", "f.lisp"][..],
        &["bench", "f.lisp", "--list", "-o", "./f.lisp"],
        &["bench", "tak", "--peer-file", "peers.json", "-o", "peers.json"],
        &["compare", support::TARAI, support::TARAI, "f.lisp", "-o", "f.lisp"],
        &["compare", "saved.json", "saved.json", "-o", "saved.json"],
        &["paper", "f.lisp", "-o", "f.lisp"],
        &["profile", "f.lisp", "-o", "f.lisp"],
    ] {
        folder.run(arguments).fails(2, "the report would replace its input");
    }
    files.iter().for_each(|(name, text)| assert_eq!(folder.read(name), *text));
}
