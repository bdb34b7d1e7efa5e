//! `tarai growth`, the library that finds the laws, and derived counts.

mod support;

use serde_json::{Value, json};
use support::{Folder, Run};
use tarai::{Datum, Interpreter};

fn folder() -> Folder {
    Folder::new().with("r.lisp", include_str!("fixtures/recursions.lisp"))
}

/// The options are separated by spaces.
fn growth_in(folder: &Folder, form: &str, options: &str) -> Run {
    let start = ["growth", "-l", "knuth", "r.lisp", "-e", form].into_iter();
    folder.run(&start.chain(options.split(' ')).collect::<Vec<_>>())
}

fn growth(form: &str, options: &str) -> Run {
    growth_in(&folder(), form, options)
}

fn series_of(run: &Run) -> Vec<Value> {
    let report: Value = serde_json::from_str(&run.stdout).expect(&run.stderr);
    report["series"].as_array().unwrap().clone()
}

fn series(form: &str, options: &str) -> Vec<Value> {
    let run = growth(form, &format!("{options} --format json"));
    assert_eq!((run.code, &*run.stderr), (Some(0), ""));
    series_of(&run)
}

fn counts(series: &Value) -> Vec<&str> {
    series["points"].as_array().unwrap().iter().map(|it| it["count"].as_str().unwrap()).collect()
}

fn with_library(text: &str) -> String {
    let mut lisp = Interpreter::new();
    lisp.load_library("growth").unwrap();
    lisp.eval(text).map_or_else(|error| error.message().to_owned(), |values| values[0].to_string())
}

#[test]
fn exact_laws_are_found_and_predict_the_next_point() {
    let golden = "growth rate 1.618034 = (1 + √5)/2, the golden ratio";
    let laws = [
        ("(f91 x)", "x=0..30", "x=31..31", "polynomial", "203 − 2x"),
        ("(f91 x)", "x=100..0:10", "x=-10..-10", "polynomial", "203 − 2x"),
        ("(f91 x)", "x=98..120", "x=121..121", "polynomial", "1, from x = 101"),
        (
            "(tarai (* 2 n) n 0)",
            "n=1..12 --strategy need",
            "n=13..13 --strategy need",
            "polynomial",
            "3n^2 + 1, from n = 2",
        ),
        ("(ackermann 2 n)", "n=0..40:5", "n=45..45", "polynomial", "2n^2 + 7n + 5"),
        (
            "(pairs n)",
            "n=1..16 --of value",
            "n=17..17 --of value",
            "polynomial",
            "n^2/4 for even n, (n^2 − 1)/4 for odd n",
        ),
        (
            "(fib n)",
            "n=1..15",
            "n=16..16",
            "recurrence",
            &format!("a(n) = a(n−1) + a(n−2) + 1; {golden}"),
        ),
        (
            "(fib n)",
            "n=0..20:2 --of value",
            "n=22..22 --of value",
            "recurrence",
            &format!("a(n) = 3a(n−2) − a(n−4); {golden}"),
        ),
        (
            "(tribonacci n)",
            "n=1..16",
            "n=17..17",
            "recurrence",
            "a(n) = a(n−1) + a(n−2) + a(n−3) + 1; growth rate 1.839287",
        ),
        (
            "(hanoi n 'a 'b 'c)",
            "n=1..9 --function move",
            "n=10..10 --function move",
            "recurrence",
            "2^n − 1; a(n) = 2a(n−1) + 1; growth rate 2",
        ),
        (
            "(trees n)",
            "n=0..9 --of value",
            "n=10..10 --of value",
            "recurrence",
            "(n + 1)·a(n) = (4n − 2)·a(n−1); growth rate 4",
        ),
        (
            "(choose (* 2 n) n)",
            "n=1..10",
            "n=11..11",
            "recurrence",
            "n·a(n) = (4n − 2)·a(n−1) + 3n − 2; growth rate 4",
        ),
        (
            "(permutations (loop for i below n collect i))",
            "n=0..7 --function permutations",
            "n=8..8 --function permutations",
            "recurrence",
            "a(n) = n·a(n−1) + 1; grows faster than any exponential",
        ),
        (
            "(halvings n)",
            "n=1..1024:x2",
            "n=2048..2048",
            "recurrence",
            "log2(n) + 1; a(n) = a(n/2) + 1; grows as log n",
        ),
        (
            "(karatsuba n)",
            "n=1..256:x2 --of value",
            "n=512..512 --of value",
            "recurrence",
            "3^log2(n); a(n) = 3a(n/2); grows as n^1.585",
        ),
    ];
    for (form, range, next, kind, text) in laws {
        let law = &series(form, &format!("--for {range}"))[0]["law"];
        assert_eq!((&law["kind"], &law["text"]), (&json!(kind), &json!(text)), "{form}");
        assert_eq!(law["next"], counts(&series(form, &format!("--for {next}"))[0])[0], "{form}");
    }
}

#[test]
fn an_estimate_stands_in_where_there_is_no_exact_law() {
    let estimates = [
        ("(merge-sort (scrambled n))", "n=1..100", "n log n"),
        ("(merge-sort (scrambled n))", "n=8..1024:x2 --function <", "n log n"),
        ("(halvings n)", "n=1..30", "log n"),
        ("(karatsuba n)", "n=1..40", "n^1.585"),
        ("(tak n 0 (1+ n))", "n=1..8 --of else", "3.73^n"),
        ("(tarai n 0 (1+ n))", "n=1..9", "faster than any exponential"),
        ("(ackermann 3 n)", "n=1..8", "4^n"),
        ("(fib n)", "n=1..7", "1.64^n"),
        ("(* 1.5 n n)", "n=1..20 --of value", "n^2"),
    ];
    for (form, range, text) in estimates {
        let law = &series(form, &format!("--for {range}"))[0]["law"];
        assert_eq!((&law["kind"], &law["text"]), (&json!("estimate"), &json!(text)), "{form}");
        assert_eq!(law["next"], Value::Null);
    }
}

#[test]
fn a_long_period_is_told_by_cases_or_by_its_order_of_growth() {
    let law = |term| {
        with_library(&format!("(getf (find-law (loop for n from 1 to 50 collect {term})) :text)"))
    };
    assert!(law("(floor n 5)").contains("n/5 for n mod 5 = 0, (n − 1)/5 for n mod 5 = 1"));
    assert!(law("(floor (* n n) 7)").contains("; grows as n^2"));
}

#[test]
fn the_steps_of_collatz_have_no_law() {
    let steps = "(defun steps (n) (if (= n 1) 0 (1+ (steps (if (evenp n) (/ n 2) (1+ (* 3 n)))))))";
    let law = "(getf (find-law (loop for n from 1 to 100 collect (steps n))) :kind)";
    assert_eq!(with_library(&format!("{steps} {law}")), ":NONE");
}

#[test]
fn random_sequences_have_no_law() {
    let kinds = |term: &str| {
        with_library(&format!(
            "(let ((seed 1991))
               (flet ((draw (limit) (mod (floor (setq seed (mod (* seed 48271) 2147483647)) 16) limit)))
                 (remove-duplicates
                   (loop for trial below 100
                         for limit = (nth (mod trial 4) '(2 10 1000 1000000))
                         collect (getf (find-law (loop repeat (+ 16 (mod trial 7)) for last = 0 then term for term = {term} collect term)) :kind)))))"
        ))
    };
    assert_eq!(kinds("(draw limit)"), "(:NONE)");
    assert_eq!(
        kinds("(+ last 1 (draw limit))").replace(":NONE", "").replace(' ', ""),
        "(:ESTIMATE)"
    );
}

#[test]
fn one_wrong_term_or_too_few_terms_leave_no_exact_law() {
    let is_exact =
        |counts: &str| with_library(&format!("(and (getf (find-law {counts}) :next) t)"));
    let powers =
        |wrong| format!("(loop for n from 1 to 20 collect (+ (expt 2 n) (if (= n {wrong}) 1 0)))");
    assert_eq!(
        [0, 2, 10, 17, 20].map(|wrong| is_exact(&powers(wrong))),
        ["T", "T", "NIL", "NIL", "NIL"]
    );
    for few in ["'()", "'(1)", "'(1 4 9 16 25)", "'(1 2 4 8)"] {
        assert_eq!(is_exact(few), "NIL", "{few}");
    }
    assert_eq!(
        with_library("(find-law '(1 two))"),
        "FIND-LAW needs real numbers, and TWO is not one."
    );
}

#[test]
fn each_measure_is_that_of_a_single_run() {
    let counters = |strategy| {
        let form = "(list (tarai 5 2 0))";
        folder()
            .run(&["-l", "knuth", "-e", form, "--count=json", "--strategy", strategy])
            .counters()
    };
    let measures = [
        ("calls", "/functions/TARAI/calls"),
        ("else", "/functions/TARAI/else"),
        ("conses", "/conses"),
        ("depth", "/max_depth"),
        ("thunks", "/thunks/created"),
    ];
    let singles = ["value", "need", "memo"].map(counters);
    for (measure, field) in measures {
        let options = format!("--for n=3..5 --strategy value,need,memo --of {measure}");
        for (series, single) in series("(list (tarai n 2 0))", &options).iter().zip(&singles) {
            assert_eq!(counts(series)[2], single.pointer(field).unwrap().to_string(), "{measure}");
        }
    }
    let times = series("(fib n)", "--for n=1..2 --of time");
    assert!(counts(&times[0]).iter().all(|time| time.parse::<u64>().unwrap() > 0));
}

#[test]
fn a_limit_ends_its_column_and_keeps_the_rest() {
    let options = "--for n=1..12 --strategy name,need --max-steps 5000";
    let [name, need] = &series("(tarai n 1 0)", options)[..] else { panic!() };
    assert_eq!(name["stopped"]["n"], counts(name).len() + 1);
    assert!(name["stopped"]["reason"].as_str().unwrap().contains("the step limit of 5000"));
    assert_eq!((counts(need).len(), &need["stopped"]), (12, &Value::Null));
    growth("(loop)", "--for n=1..3 --max-steps 10")
        .printed("")
        .fails(4, "at n = 1: the step limit");
}

#[test]
fn an_error_or_a_run_that_cannot_be_stopped_keeps_the_points_before_it() {
    let run = growth("(fib (/ 6 (- 3 n)))", "--for n=1..5 --format json");
    run.fails(1, "at n = 3: ").fails(1, "by zero");
    assert_eq!(counts(&series_of(&run)[0]), ["5", "25"]);

    let run = growth(
        "(if (< n 3) (fib n) (expt 7 200000000))",
        "--for n=1..5 --format json --timeout 0.5",
    );
    run.fails(4, "the time limit of 0.5 s was reached");
    assert_eq!(counts(&series_of(&run)[0]), ["1", "3"]);
}

#[test]
fn mistakes_are_named_and_spare_the_last_report() {
    let mistakes = [
        ("(fib n)", "--for 1..5", 2, "expected NAME=FROM..TO"),
        ("(fib n)", "--for n=1..5:0", 2, "that step never leads from FROM to TO"),
        ("(fib n)", "--for n=0..8:x2", 2, "a factor must be at least 2, with 0 < FROM"),
        ("(fib n)", "--for n=1..99999999999", 2, "over 10000 points"),
        (
            "(fib n)",
            "--for n=1..5 --function fob",
            2,
            "--function fob was never called; these were: + - < FIB",
        ),
        ("(fib n)", "--for n=1..5 --function fib --of depth", 2, "--function goes with --of calls"),
        ("(fib m)", "--for n=1..5", 1, "the variable M is not bound"),
        ("(fib n))", "--for n=1..5", 1, "<-e>:1:8"),
        ("(list n)", "--for n=1..5 --of value", 1, "--of value needs a real number, not (1)"),
    ];
    for (form, options, code, message) in mistakes {
        let folder = folder().with("old.csv", "old");
        growth_in(&folder, form, &format!("{options} -o old.csv")).fails(code, message);
        assert_eq!(folder.read("old.csv"), "old");
    }
}

#[test]
fn each_format_has_the_counts_or_the_law() {
    let folder = folder();
    let report = |file: &str| {
        let options = format!("-e (-(fib(1+`,n))) --for n=1..9 --of value -o {file}");
        growth_in(&folder, "(if (< n 99) (expt 10 (* 4 n)))", &options).prints("");
        folder.read(file)
    };
    let csv = report("r.csv");
    assert_eq!(csv.lines().nth(1), Some("1,10000,,-1,"));
    assert_eq!(csv.lines().last().unwrap(), format!("9,1{},10000.0000,-55,1.6176", "0".repeat(36)));
    assert!(report("r.txt").contains("1.000000e36"));
    assert!(report("r.md").contains("| 2 | 100,000,000 | 10000.0000 | \\-2 | 2.0000 |"));
    for file in ["r.svg", "r.html"] {
        let page = report(file);
        assert_eq!(page.matches("<polyline").count(), 2);
        assert!(
            page.contains("(if (&lt; n 99)") && page.contains("conjecture: a(n) = 10000a(n−1)")
        );
    }
}

#[test]
fn the_takeuchi_numbers_are_derived_and_given_no_exact_law() {
    let series = &series("(tarai n 0 (1+ n))", "--for n=0..200 --of else")[0];
    let numbers = folder().run(&[
        "-l",
        "knuth",
        "-e",
        "(format t \"~{~D~%~}\" (coerce (takeuchi-numbers 200) 'list))",
    ]);
    assert_eq!(counts(series), Vec::from_iter(numbers.stdout.lines().take(201)));
    assert_eq!(
        (&series["derived"], &series["law"]["kind"]),
        (&json!(["TARAI"]), &json!("estimate"))
    );
}

#[test]
fn derived_counts_are_those_of_a_real_run_on_a_thousand_random_programs() {
    let mut lisp = Interpreter::new();
    lisp.load_file(support::source("tests/fixtures/random-recursions.lisp")).unwrap();
    let spared = lisp.eval("(compare-counts 1 1000)").unwrap_or_else(|error| panic!("{error}"));
    assert!(matches!(spared[..], [Datum::Integer(500..)]), "too few repeat a call: {spared:?}");
}

#[test]
fn derived_counts_have_any_size_and_say_what_was_run() {
    let derive = |form, count| folder().run(&["r.lisp", "-e", form, count, "--derive"]);
    let calls =
        r#"{"functions":{"FIB":{"calls":1146295688027634168201,"then":573147844013817084101,"#;
    derive("(fib 100)", "--count=json").prints("354224848179261915075").fails(0, calls);
    derive("(fib 100)", "--count")
        .fails(0, " 1,146,295,688,027,634,168,201 ")
        .fails(0, "derived: FIB\n");

    let form = "(list (hanoi 2 'a 'b 'c) (caching-fib 9) (fib 9))";
    let (real, derived) =
        (folder().run(&["r.lisp", "-e", form, "--count=json"]), derive(form, "--count=json"));
    let mut expected = real.counters();
    (expected["derived"], expected["run"]) =
        (json!(["FIB"]), json!(["CACHING-FIB", "HANOI", "MOVE"]));
    assert_eq!((derived.counters(), derived.stdout), (expected, real.stdout));
    derive(form, "--count").fails(0, "run: MOVE, as it calls FORMAT at r.lisp:");
}

#[test]
fn a_derived_run_stops_where_a_real_one_would_be_too_deep() {
    let status = |depth| {
        let form = format!(
            "(getf (measure (list (halvings 4) (halvings 64)) :derive t :max-depth {depth}) :status)"
        );
        folder().run(&["r.lisp", "-e", &form]).stdout
    };
    assert_eq!([6, 7].map(status), [":DEPTH-LIMIT\n", ":VALUE\n"]);
    folder()
        .run(&["-e", "1", "--count", "--derive", "--strategy=need"])
        .fails(2, "counts by value");
    folder()
        .run(&["-e", "(measure 1 :derive t :strategy :need)"])
        .fails(1, "counts by value, not by :NEED");
}

#[test]
fn no_point_gains_from_what_an_earlier_one_left_behind() {
    for series in series("(caching-fib n)", "--for n=2..5 --strategy value,need") {
        assert_eq!(counts(&series), ["3", "5", "7", "9"]);
    }
}
