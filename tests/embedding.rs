//! The public Rust API.

#[expect(dead_code, reason = "its main only prints the report")]
#[path = "../examples/embed.rs"]
mod example;

use std::time::Duration;

use tarai::Datum::{self, Integer, List, Other, Symbol};
use tarai::{Interpreter, Limits, Strategy};

fn limits(change: impl FnOnce(&mut Limits)) -> Limits {
    let mut limits = Limits::default();
    change(&mut limits);
    limits
}

#[track_caller]
fn assert_fails(lisp: &mut Interpreter, text: &str, code: u8, message: &str) {
    let error = lisp.eval(text).unwrap_err();
    assert!(error.exit_code() == code && error.message().contains(message), "{text}: {error}");
}

#[test]
fn the_example_runs() {
    assert_eq!(
        example::report().unwrap(),
        "words: (3 1)\n\
         by value: the step limit of 1000000 was reached; --max-steps raises it\n\
         by need: 12 in 109 calls\n"
    );
}

#[test]
fn values_are_copied_out() {
    let text = r#"(values (expt 2 62) "a\"b" '(:k nil) 1/3 '(1 . 2) (expt 2 64))"#;
    let values = Interpreter::new().eval(text).unwrap();
    let expected = [
        Integer(1 << 62),
        Datum::String("a\"b".into()),
        List(vec![Symbol(":K".into()), List(vec![])]),
        Other("1/3".into()),
        Other("(1 . 2)".into()),
        Other("18446744073709551616".into()),
    ];
    assert_eq!(values, expected);
    assert_eq!(List(values[1..4].to_vec()).to_string(), r#"("a\"b" (:K NIL) 1/3)"#);
}

#[test]
fn deep_and_circular_values_stay_text() {
    let mut lisp = Interpreter::new();
    let deep = lisp.eval("(let (l) (dotimes (i 5000 l) (setq l (list l))))").unwrap();
    assert_eq!(deep, [Other(format!("{}NIL{}", "(".repeat(5000), ")".repeat(5000)))]);
    let circular = lisp.eval("(setq *print-circle* t) '#1=(#1#)").unwrap();
    assert_eq!(circular, [Other("#1=(#1#)".into())]);
}

#[test]
fn a_rust_function_is_called_like_any_other() {
    let mut lisp = Interpreter::new();
    lisp.register("echo", |arguments| Ok(List(arguments.to_vec()))).unwrap();
    lisp.register("refuse", |_| Err("not {} today".to_owned())).unwrap();
    let round_trip = r#"(let ((l '(1 "s" (a :b) 2.5 #\c))) (equal l (apply #'echo l)))"#;
    assert_eq!(lisp.eval(round_trip).unwrap(), [Symbol("T".into())]);
    assert_fails(&mut lisp, "(refuse)", 1, "not {} today");
    let handled = lisp.eval("(handler-case (refuse) (error (c) (princ-to-string c)))").unwrap();
    assert_eq!(handled, [Datum::String("not {} today".into())]);
}

#[test]
fn a_rust_function_is_neither_delayed_nor_remembered() {
    for strategy in [Strategy::Need, Strategy::Name, Strategy::Memo] {
        let (mut lisp, calls) = (Interpreter::new(), std::cell::Cell::new(0));
        lisp.register("next", move |_| Ok(Integer(calls.replace(calls.get() + 1)))).unwrap();
        lisp.set_strategy(strategy);
        let text = "(defun f () (next)) (let ((unused (f)) (x (f))) (list x x (f)))";
        assert_eq!(lisp.eval(text).unwrap()[0].to_string(), "(1 1 2)", "{strategy}");
    }
}

#[test]
fn it_carries_on_after_any_failure() {
    let mut lisp = Interpreter::new();
    lisp.set_counting(true);
    lisp.eval("(defvar *s* 0) (defun deep (n) (if (= n 0) 0 (1+ (deep (1- n))))) (deep 99)")
        .unwrap();
    for (limits, fault, code, message) in [
        (Limits::default(), "(car 1)", 1, "not of type LIST"),
        (Limits::default(), "(exit 9)", 9, "exited"),
        (limits(|l| l.max_depth = Some(20)), "(deep 50)", 4, "depth limit"),
        (limits(|l| l.max_steps = Some(500)), "(loop)", 4, "step limit"),
        (limits(|l| l.timeout = Some(Duration::from_millis(50))), "(loop)", 4, "time limit"),
        (limits(|l| l.max_memory = 4 << 20), "(loop collect 1)", 4, "memory limit"),
    ] {
        lisp.set_limits(limits);
        assert_fails(&mut lisp, &format!("(let ((*s* 1)) (catch 'a {fault}))"), code, message);
        lisp.set_limits(self::limits(|l| l.max_memory = limits.max_memory));
        assert_eq!(lisp.eval("(+ *s* (deep 5))").unwrap(), [Integer(5)], "after {fault}");
        assert_fails(&mut lisp, "(throw 'a 1)", 1, "there is no catch");
    }
}

#[test]
fn file_access_can_be_turned_off() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.lisp");
    std::fs::write(&path, "(defun f () 1)").unwrap();
    let mut lisp = Interpreter::new();
    lisp.set_file_access(false);
    for form in ["load", "open", "probe-file", "delete-file", "require 'a"] {
        assert_fails(&mut lisp, &format!("({form} {path:?})"), 1, "file access is turned off");
    }
    lisp.load_file(&path).unwrap();
    assert_eq!(lisp.eval("(f)").unwrap(), [Integer(1)]);
}

#[test]
fn interpreters_share_nothing_and_need_no_large_thread() {
    let work = || {
        let (mut one, mut other) = (Interpreter::new(), Interpreter::new());
        let deep = one.eval("(defun f (n) (if (= n 0) 0 (1+ (f (1- n))))) (f 100000)");
        assert_eq!(deep.unwrap(), [Integer(100_000)]);
        assert_fails(&mut other, "(f 1)", 1, "F is not defined");
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}
