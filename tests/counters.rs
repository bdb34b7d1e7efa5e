//! `--count`: the published figures, and that the counters say what the source says.

mod support;

use serde_json::{Value as Json, json};
use support::{STRATEGIES, tarai};

/// Checks the value of the last form, with and without counting, and gives the counters.
#[track_caller]
fn count(strategy: &str, text: &str, value: &str) -> Json {
    let arguments = ["-l", "knuth", "-l", "gabriel/tak", "--strategy", strategy, "-e", text];
    tarai(&arguments).prints(value);
    tarai(&[&arguments[..], &["--count=json"]].concat()).prints(value).counters()
}

#[test]
fn gabriels_function_makes_63609_calls() {
    let expected = json!({
        "functions": {"TAK": {"calls": 63609, "then": 47707, "else": 15902}},
        "primitives": {"1-": 47706, "<": 63609, "NOT": 63609},
        "conses": 0,
        "max_depth": 17,
        "max_forcing_depth": 0,
        "thunks": {"created": 0, "forced": 0},
        "memo": {"hits": 0, "misses": 0},
        "gc": {"collections": 0},
    });
    assert_eq!(count("value", "(tak 18 12 6)", "7"), expected);
}

#[test]
fn takeuchis_function_costs_what_the_paper_says() {
    let of_tarai =
        |strategy, call, value| count(strategy, call, value)["functions"]["TARAI"].take();
    assert_eq!(of_tarai("value", "(tarai 12 6 0)", "12")["calls"], 12_604_861);
    assert_eq!(
        of_tarai("need", "(tarai 12 6 0)", "12"),
        json!({"calls": 109, "then": 73, "else": 36})
    );
    assert_eq!(of_tarai("need", "(tarai 192 96 0)", "192")["else"], 9216);
    assert_eq!(of_tarai("memo", "(tarai 80 0 81)", "81")["else"], 6400);
}

#[test]
fn mccarthys_function_takes_a_million_steps_back() {
    assert_eq!(count("value", "(f91 -1000000)", "91")["functions"]["F91"]["calls"], 2_000_203);
}

#[test]
fn the_text_has_the_same_figures() {
    let run = tarai(&["-l", "gabriel/tak", "-e", "(tak 18 12 6)", "--count"]);
    let rows: Vec<Vec<_>> =
        run.prints("7").stderr.lines().map(|row| row.split_whitespace().collect()).collect();
    for row in [&["TAK", "63,609", "47,707", "15,902"][..], &["1-", "47,706"]] {
        assert!(rows.iter().any(|found| found == row), "{run:#?}");
    }
}

#[test]
fn with_forms_the_loading_is_not_counted() {
    let folder = support::Folder::new().with("a.lisp", "(defun f () 1) (f) (f)");
    let calls =
        |arguments: &[&str]| folder.run(arguments).counters()["functions"]["F"]["calls"].take();
    assert_eq!(calls(&["a.lisp", "--count=json"]), 2);
    assert_eq!(calls(&["a.lisp", "--count=json", "-e", "(f)"]), 1);
}

#[test]
fn fused_and_rewritten_primitives_keep_their_names() {
    let counters = count(
        "value",
        "(defun f (l n) (if (or (null l) (zerop n)) (list n (cadr l)) (f (rest l) (- n 1))))
         (f '(a b c d) 2)",
        "(0 D)",
    );
    assert_eq!(
        counters["primitives"],
        json!({"NULL": 3, "ZEROP": 3, "REST": 2, "-": 2, "LIST": 1, "CADR": 1})
    );
    assert_eq!(counters["functions"], json!({"F": {"calls": 3, "then": 1, "else": 2}}));
    assert_eq!((&counters["conses"], &counters["max_depth"]), (&json!(2), &json!(1)));
}

#[test]
fn the_prelude_and_macros_stay_out() {
    for strategy in STRATEGIES {
        let counters = count(
            strategy,
            "(defun build (x) (list '1+ x))
             (defmacro next (x) (build x))
             (let ((sum 0))
               (dotimes (i 3) (incf sum (next i)))
               (loop repeat 2 do (setf sum (lcm sum 4)))
               (handler-case sum (error () nil)))",
            "12",
        );
        assert_eq!(counters["functions"], json!({}), "{strategy}");
        assert_eq!(counters["primitives"], json!({"1+": 3, "LCM": 2}), "{strategy}");
    }
}

#[test]
fn local_anonymous_and_indirect_calls_are_counted() {
    let counters = count(
        "value",
        "(defun f (x) x)
         (flet ((g (x) (f x)))
           (list (mapcar #'f '(1 2)) (apply #'g '(3)) (funcall (lambda () (g 4))) (eval '(f 5))))",
        "((1 2) 3 4 5)",
    );
    for (name, calls) in [("F", 5), ("G", 2), ("LAMBDA", 1)] {
        assert_eq!(counters["functions"][name]["calls"], calls, "{name}");
    }
}

#[test]
fn what_an_exit_skips_is_not_counted() {
    let counters = count("value", "(block nil (1+ 1) (cons (return 5) (1- 2)) (abs 3))", "5");
    assert_eq!(counters["primitives"], json!({"1+": 1}));
}

#[test]
fn a_run_that_is_stopped_still_has_its_counts() {
    let run = tarai(&["-e", "(defun f (n) (1+ (f n))) (f 0)", "--max-depth=50", "--count=json"]);
    assert_eq!(run.fails(4, "depth limit").counters()["max_depth"], 50);
}

#[test]
fn collecting_changes_no_other_counter() {
    let text = "(defun f (n) (if (= n 0) nil (cons n (f (1- n))))) (length (f 200))";
    for strategy in STRATEGIES {
        let mut plain = count(strategy, text, "200");
        let mut stressed =
            tarai(&["--strategy", strategy, "-e", text, "--count=json", "--gc-stress"]).counters();
        assert_ne!(plain["gc"].take(), stressed["gc"].take());
        assert_eq!((&plain, &plain["conses"]), (&stressed, &json!(200)), "{strategy}");
    }
}
