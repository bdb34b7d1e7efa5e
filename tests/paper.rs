//! `tarai paper`: the claims hold, the errata show, and a claim can fail.

mod support;

use std::fs;
use std::path::PathBuf;

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::{Value, json};
use support::{Folder, files_in};
use tarai::{Datum, Interpreter};

struct Run {
    code: i32,
    stdout: String,
    stderr: String,
}

/// Runs `tarai paper` in a folder where `mine.lisp` holds `program`.
fn paper(program: &str, arguments: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("mine.lisp"), program).unwrap();
    let mut command = cargo_bin_cmd!("tarai");
    let output = command.current_dir(&folder).arg("paper").args(arguments).output().unwrap();
    Run {
        code: output.status.code().unwrap(),
        stdout: String::from_utf8(output.stdout).unwrap(),
        stderr: String::from_utf8(output.stderr).unwrap(),
    }
}

/// The exit code, and the claims in the JSON report.
fn verdicts(program: &str, arguments: &[&str]) -> (i32, Vec<Value>) {
    let run = paper(program, &[&["mine.lisp", "--format", "json"], arguments].concat());
    let report: Value = serde_json::from_str(&run.stdout).expect(&run.stderr);
    (run.code, report["claims"].as_array().unwrap().clone())
}

/// The exit code and the verdict of one claim of the user's, with this body.
fn own_claim(body: &str, arguments: &[&str]) -> (i32, Value) {
    let (code, mut claims) = verdicts(&format!("(defclaim mine () \"Mine.\" {body})"), arguments);
    assert_eq!(claims.len(), 1);
    (code, claims.remove(0))
}

fn assert_starts(text: &Value, start: &str) {
    assert!(text.as_str().is_some_and(|text| text.starts_with(start)), "{text} is not {start}…");
}

/// Checks a section, whose errata must be these, each with the start of its first witness.
fn assert_section(section: &str, errata: &[(&str, &str)]) {
    let (code, claims) = verdicts("", &[section]);
    for claim in &claims {
        assert!(claim["cases"].as_u64().unwrap() > 0, "{claim}");
        let erratum = errata.iter().find(|(id, _)| claim["id"] == *id);
        let status = if erratum.is_some() { "erratum" } else { "holds" };
        assert_eq!(claim["status"], status, "{claim}");
    }
    for (id, witness) in errata {
        let claim = claims.iter().find(|claim| claim["id"] == *id).expect(id);
        assert_starts(&claim["misprints"][0], witness);
    }
    assert_eq!(code, 0);
}

#[test]
fn section_1_holds() {
    assert_section("1", &[]);
}

#[test]
fn section_2_holds_but_for_five_errata() {
    let witness = "x = 1, y = 0, z = 0:";
    let errata = [
        ("erratum-1", witness),
        ("erratum-2", witness),
        ("erratum-3", "n = 3:"),
        (
            "erratum-6",
            "n = 0, k = 1: (binomial (+ n (* 2 k)) k) is 2, (catalan-power-term k k) is 3",
        ),
        ("erratum-7", "n = 0:"),
    ];
    assert_section("2", &errata);
}

#[test]
fn section_3_holds_but_for_one_erratum() {
    assert_section("3", &[("erratum-4", "x = 1, y = 0, z = 2:")]);
}

#[test]
fn section_4_holds_and_the_search_refutes_theorem_4() {
    // This is (8 6 4 3 1 2), moved down to zero.
    assert_section("4", &[("erratum-5", "xs = (7 5 3 2 0 1):")]);
}

#[test]
fn spoiling_a_definition_fails_its_claim_at_the_smallest_counterexample() {
    let spoilers = [
        ("mccarthy-91", "(defun f91 (x) (if (> x 100) (- x 10) (f91 (f91 (+ x 12)))))", "x = 0:"),
        // The values are right, and only the counters can tell.
        ("mccarthy-91", "(defun f91 (x) (if (> x 100) (- x 10) 91))", "x = 0:"),
        (
            "theorem-1",
            "(defun general-91-total-p (b c d) (<= (* (1- c) b) d))",
            "a = 0, b = 1/3, c = 2, d = 1/3, x = -1:",
        ),
        (
            "tarai-closed-form",
            "(defun tarai-closed (x y z) (cond ((<= x y) y) ((< y z) z) (t x)))",
            "x = 1, y = 0, z = 0:",
        ),
        (
            "k-closed-forms",
            "(defun big-k-closed (x y z) (if (<= x y) 0 (- x y)))",
            "x = 1, y = 0, z = -1:",
        ),
        ("table", "(defun v-n (n) (catalan n))", "n = 2:"),
        ("lemma-4", "(defun lemma-4-partial-p (bits) nil)", "bits = 1:"),
        ("theorem-3", "(defun k-c (c x y z) (if (<= x y) x c))", "c = "),
        ("erratum-4", "(defun v-e-11 (x y z) (v-e-11-as-printed x y z))", "x = "),
        (
            "erratum-4",
            "(defun v-e-11-as-printed (x y z) (v-e-11 x y z))",
            "the printed form was to fail",
        ),
        ("erratum-5", "(defun bailey-g (xs) (theorem-4-g xs))", "xs = (7 5 3 2 0 1):"),
        ("open-problem-2", "(setq +prellberg+ 99)", "n = 30:"),
        ("lemma-2", "(defun growth-exponent (n t-n) (/ (ln t-n) (* 10 n (ln n))))", "n = 28:"),
        ("theorem-2", "(defun ln-lower-bound (n) 0)", "n = 2:"),
        (
            "binomials",
            "(defun factorial (n) (if (= n 0) 1 (* n (if (> n 4) 2 1) (factorial (1- n)))))",
            "n = 5:",
        ),
        (
            "erratum-5",
            "(defun bailey-f (xs)
               (let ((run (up-to-first-rise xs)))
                 (cond ((null run) (first xs)) ((= (length run) 7) (theorem-4-g run)) (t (bailey-g run)))))",
            "m = 7",
        ),
        (
            "cost-in-m-dimensions",
            "(defun big-t-m (xs)
               (if (<= (first xs) (second xs))
                   0
                   (let ((calls (loop for (x . others) in (rotations xs) collect (cons (1- x) others))))
                     (+ 1 (reduce #'+ calls :key #'big-t-m) (big-t-m (mapcar #'first-rise calls))))))",
            "a = 6, b = 4, c = 2, d = 1, e = 0, f = 0:",
        ),
        (
            "mccarthy-91",
            "(defun f91 (x) (cond ((> x 100) (- x (if (> x 111) 9 10))) (t (f91 (f91 (+ x 11))))))",
            "x = 112:",
        ),
    ];
    for (id, spoiler, witness) in spoilers {
        let (code, claims) = verdicts(spoiler, &[id]);
        assert_eq!((code, &claims[0]["status"]), (1, &json!("failed")), "{spoiler}");
        assert_starts(&claims[0]["failure"], witness);
    }
}

/// Runs tests/mutation/ with these options, and gives its report.
fn mutation_test(options: &str) -> String {
    let mut lisp = Interpreter::new();
    lisp.load_library("paper").unwrap();
    files_in("tests/mutation", "lisp").iter().for_each(|file| lisp.load_file(file).unwrap());
    let [functions, claims] = ["lisp/knuth", "lisp/paper"].map(|folder| {
        let name = |file: &PathBuf| Datum::String(file.display().to_string());
        Datum::List(files_in(folder, "lisp").iter().map(name).collect())
    });
    let test = format!("(mutation-test '{functions} '{claims} {options})");
    lisp.eval(&format!("(with-output-to-string (*standard-output*) {test})")).unwrap()[0]
        .to_string()
}

#[track_caller]
fn assert_no_survivor(report: &str) {
    assert!(report.lines().count() == 2 && report.contains(" 0 survived"), "{report}");
}

#[test]
fn the_claims_notice_a_seeded_sample_of_mutants() {
    let report = mutation_test(":count 100 :seed 1991");
    assert_no_survivor(&report);
    assert!(report.contains(" 100 tried"), "{report}");
}

#[test]
#[ignore = "takes a minute or two"]
fn the_claims_notice_every_mutant_that_is_not_equivalent() {
    assert_no_survivor(&mutation_test(""));
}

#[test]
fn a_mutant_that_no_claim_notices_is_reported() {
    let report = mutation_test(":count 3 :seed (progn (defun claims-reaching (name forms) nil) 1)");
    assert!(report.contains("survived: (") && !report.contains(" 0 survived"), "{report}");
}

#[test]
fn counting_a_name_that_was_never_seen_is_an_error() {
    let bodies = [
        ("(calls (apply #'tarai '(3 2 1)))", "APPLY: no function of the program by that name"),
        ("(else-branches (+ 1 2))", "+: no function of the program by that name"),
        ("(uses no-such (tarai 3 2 1))", "NO-SUCH: it is not a standard function"),
        ("(uses tarai (tarai 3 2 1))", "TARAI: it is not a standard function"),
    ];
    for (count, why) in bodies {
        let (code, claim) = own_claim(&format!("(check (= 0 {count}))"), &[]);
        assert_eq!(code, 1, "{count}");
        assert_starts(&claim["failure"], &format!("error: There is no count for {why}"));
    }
    assert_eq!(own_claim("(check (= 0 (uses 1- (tarai 1 2 3))))", &[]).0, 0);
}

#[test]
fn t_500_is_that_of_oeis_a000651() {
    let mut lisp = Interpreter::new();
    lisp.load_library("knuth").unwrap();
    let expected: String = include_str!("fixtures/t-500.txt").split_whitespace().collect();
    assert_eq!(lisp.eval("(t-n 500)").unwrap()[0].to_string(), expected);
}

#[test]
fn a_users_claim_runs_alone_and_counts_its_cases() {
    let body = "(print 'noise) (for-all (((x y) :from 1 :to (deep 3 4)) (:when (< x y))) (/= x y))";
    let (code, claim) = own_claim(body, &[]);
    assert_eq!((code, &claim["status"], &claim["cases"]), (0, &json!("holds"), &json!(3)));
    assert_eq!(claim["ranges"], json!(["x, y from 1 to 3; when (< x y)"]));
    assert_eq!(own_claim(body, &["--deep"]).1["cases"], 6);
}

#[test]
fn the_counterexample_is_the_smallest_and_not_the_first() {
    let (code, claim) = own_claim("(for-all ((n :from -9 :to 9)) (< (* n n) (+ n 6)))", &[]);
    let why = "n = -2: (* n n) is 4, (+ n 6) is 4, so (< 4 4) is false";
    assert_eq!((code, &claim["failure"]), (1, &json!(why)));
}

#[test]
fn a_claim_that_tries_nothing_or_finds_nothing_fails() {
    let bodies = [
        ("t", "the claim checks nothing"),
        ("(for-all ((n :from 1 :to 0)) nil)", "there is no case with n from 1 to 0"),
        ("(misprint (for-all ((n :in '())) nil)) (check t)", "the printed form was to fail"),
        ("(there-is ((n :from 1 :to 5)) (> n 5))", "no case makes (> n 5) true"),
    ];
    for (body, why) in bodies {
        let (code, claim) = own_claim(body, &[]);
        assert_eq!(code, 1, "{body}");
        assert_starts(&claim["failure"], why);
    }
}

#[test]
fn an_error_fails_its_claim_and_the_others_still_run() {
    let program = r#"(defclaim broken () "B." (for-all ((n :from 0 :to 5)) (or (< n 3) (error "no"))))
                     (defclaim sound () "S." (check (= 1 1)))"#;
    for arguments in [&[][..], &["--deep"]] {
        let (code, claims) = verdicts(program, arguments);
        assert_eq!((code, &claims[0]["failure"]), (1, &json!("n = 3: error: no")));
        assert_eq!(claims[1]["status"], "holds");
    }
}

#[test]
fn a_limit_is_told_apart_from_a_counterexample() {
    let body = "(for-all ((x :from 0 :to 1)) (partial-k x 0 0))";
    let (code, claim) = own_claim(body, &["--max-steps", "100000"]);
    assert_eq!((code, &claim["reached_limit"]), (4, &json!(true)));
    assert_starts(&claim["failure"], "x = 1: the step limit of 100000 was reached");
}

#[test]
fn the_text_ends_with_the_papers_table() {
    let run = paper("", &["table"]);
    let rows = "    V_n      1      3      8     22     64    196    625   2055   6917
    T_n      1      4     14     53    223   1034   5221  28437 165859

1 claim checked on 10 cases: 1 holds, 0 errata, 0 failed.
";
    assert!(run.stdout.ends_with(rows), "{}", run.stdout);
}

#[test]
fn markdown_keeps_a_users_words_as_text() {
    let program = r#"(defclaim mine () "<b>x_1</b>" (check (equal "`" "`")))"#;
    let run = paper(program, &["mine.lisp", "--format", "markdown"]);
    assert!(run.stdout.contains(r"- **holds** `mine`: \<b\>x\_1\</b\>"), "{}", run.stdout);
    assert!(run.stdout.contains(r#"`` (equal "`" "`") ``"#), "{}", run.stdout);
}

#[test]
fn bad_usage_is_named_before_anything_is_checked() {
    let malformed = "(defclaim mine () \"Mine.\" (for-all ((x 1 5)) t))";
    let mistakes = [
        (
            &["theorem3"][..],
            2,
            "there is no claim or section `theorem3`; did you mean `theorem-3`?",
        ),
        (&["absent.lisp"], 2, "absent.lisp"),
        (&["-o", "absent/report.md"], 2, "cannot write absent/report.md"),
    ];
    for (arguments, code, message) in mistakes {
        let run = paper(malformed, arguments);
        assert_eq!((run.code, run.stdout.as_str()), (code, ""), "{arguments:?}");
        assert!(run.stderr.contains(message), "{}", run.stderr);
    }
    // Like any malformed function, a claim is a warning when it is loaded and fails when it runs.
    let run = paper(malformed, &["mine.lisp"]);
    let cause = "(X 1 5) is not (variable :from low :to high)";
    assert_eq!(run.code, 1);
    assert!(run.stderr.contains(cause), "{}", run.stderr);
    assert!(run.stdout.contains("FAILED   mine") && run.stdout.contains(cause), "{}", run.stdout);
}

#[test]
fn an_extension_chooses_the_format_in_either_case() {
    let folder = Folder::new();
    for (file, start) in [("r.JSON", "{"), ("r.MD", "## 2."), ("r.svg", "2.")] {
        folder.run(&["paper", "erratum-3", "-o", file]).prints("");
        assert!(folder.read(file).starts_with(start), "{file}");
    }
}

#[test]
fn a_timeout_ends_a_claim_or_file_that_cannot_notice_it() {
    for (program, subject) in [
        ("(defclaim huge () \"H.\" (check (expt 7 200000000)))", "claim huge"),
        ("(expt 7 200000000)", "mine.lisp"),
    ] {
        let folder = Folder::new().with("mine.lisp", program);
        let run = folder.run(&["paper", "mine.lisp", "--timeout=0.5"]);
        run.fails(4, &format!("error: {subject}: the time limit of 0.5 s was reached"));
    }
}
