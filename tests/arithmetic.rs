//! Arithmetic at the edges ends in a clear message, and its laws hold for numbers of every size.

mod support;

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use support::{Folder, tarai};

const CASES: usize = 500;

#[test]
fn errors_name_the_problem_and_the_operands() {
    for (form, message) in [
        ("(/ 7 0)", "division by zero in (/ 7 0)"),
        ("(/ 7d0 0)", "division by zero in (/ 7.0d0 0)"),
        ("(floor 7 0)", "division by zero in (floor 7 0)"),
        ("(mod 7 0)", "division by zero"),
        ("(expt 0 -1)", "division by zero in (expt 0 -1)"),
        ("(/ 0.0 0.0)", "the result is undefined in (/ 0.0 0.0)"),
        ("(* 1e38 10.0)", "floating-point overflow in (* 1.0e38 10.0)"),
        ("(+ 1d308 1d308)", "floating-point overflow in (+ 1.0d308 1.0d308)"),
        ("(exp 1000)", "floating-point overflow in (exp 1000)"),
        ("(float (expt 10 39))", "is too large for a single-float"),
        ("(/ #c(1 2) 0)", "division by zero in (/ #C(1 2) 0)"),
        ("(< #c(1 2) 0)", "the value #C(1 2) is not of type REAL"),
        ("(+ 1 'one)", "the value ONE is not of type NUMBER"),
    ] {
        tarai(&["-e", form]).fails(1, message);
    }
}

#[test]
fn a_huge_result_is_refused_before_the_work_starts() {
    for form in [
        "(expt 10 (expt 10 12))",
        "(expt 10 (expt 10 30))",
        "(expt 1/2 (- (expt 10 12)))",
        "(ash 1 (expt 10 12))",
        "(ash -1 (expt 10 30))",
        "(ldb (byte (expt 10 12) 0) -1)",
        "(make-string (expt 10 12))",
        "(ignore-errors (expt 10 (expt 10 12)))",
    ] {
        tarai(&["-e", form]).fails(4, "the memory limit");
    }
}

#[test]
fn repeated_squaring_reaches_the_memory_limit() {
    tarai(&["--max-memory", "8M", "-e", "(let ((n 3)) (loop (setq n (* n n))))"])
        .fails(4, "the memory limit");
}

#[test]
fn the_time_limit_ends_a_sleep() {
    tarai(&["--timeout", "0.1", "-e", "(sleep 1d300)"]).fails(4, "the time limit");
}

/// Every strategy's values come from one fixed seed.
fn samples<S: Strategy>(strategy: S) -> Vec<S::Value> {
    let mut runner = TestRunner::deterministic();
    (0..CASES).map(|_| strategy.new_tree(&mut runner).unwrap().current()).collect()
}

/// Evaluates the forms in one process, and checks what each one's value prints as.
fn assert_values(cases: impl IntoIterator<Item = (String, String)>) {
    let (forms, expected): (Vec<_>, Vec<_>) = cases.into_iter().unzip();
    let program: String = forms.iter().map(|form| format!("(prin1 {form}) (terpri)\n")).collect();
    let run = Folder::new().with("cases.lisp", program).run(&["cases.lisp"]);
    assert_eq!((run.code, run.stdout.lines().count()), (Some(0), forms.len()), "{}", run.stderr);
    for ((form, expected), actual) in forms.iter().zip(&expected).zip(run.stdout.lines()) {
        assert_eq!(actual, expected, "{form}");
    }
}

/// Integers of up to 64 bits, mostly next to a power of two.
fn edgy_integer() -> impl Strategy<Value = i128> {
    let power = prop_oneof![0..=63u32, 61..=63u32];
    let near_a_power = (power, -2..=2i128, any::<bool>()).prop_map(|(power, offset, negative)| {
        if negative { offset - (1 << power) } else { offset + (1 << power) }
    });
    prop_oneof![3 => near_a_power, 1 => any::<i64>().prop_map(i128::from)]
}

fn integer() -> impl Strategy<Value = String> {
    prop_oneof![edgy_integer().prop_map(|n| n.to_string()), "-?[1-9][0-9]{0,80}"]
}

fn rational() -> impl Strategy<Value = String> {
    prop_oneof![integer(), "-?[0-9]{1,30}/[1-9][0-9]{0,30}"]
}

fn assert_laws(bindings: Vec<String>, laws: &[&str]) {
    let case = |(bindings, law)| (format!("(let ({bindings}) {law})"), "T".to_owned());
    assert_values(
        bindings.iter().flat_map(|bindings| laws.iter().map(move |law| (bindings, law))).map(case),
    );
}

#[test]
fn integers_agree_with_128_bit_arithmetic() {
    assert_values(samples((edgy_integer(), edgy_integer())).into_iter().flat_map(|(a, b)| {
        let exact = [
            ("+", a + b),
            ("-", a - b),
            ("*", a * b),
            ("logand", a & b),
            ("logxor", a ^ b),
            ("max", a.max(b)),
        ];
        let divided =
            (b != 0).then(|| [("truncate", a / b), ("rem", a % b), ("mod", (a % b + b) % b)]);
        // With constants, variables and a full call, the evaluator takes different paths.
        exact.into_iter().chain(divided.into_iter().flatten()).map(move |(operator, result)| {
            let calls = format!(
                "({operator} a b) ({operator} a {b}) ({operator} {a} b) (funcall '{operator} a b)"
            );
            (
                format!("(let ((a {a}) (b {b})) (list {calls}))"),
                format!("({result} {result} {result} {result})"),
            )
        })
    }));
}

#[test]
fn rationals_obey_the_laws_of_division() {
    let bindings =
        (rational(), rational()).prop_map(|(a, b)| format!("(a {a}) (b (if (zerop {b}) 1 {b}))"));
    assert_laws(
        samples(bindings),
        &[
            "(eql a (- (+ a b) b))",
            "(eql a (* (/ a b) b))",
            "(multiple-value-bind (q r) (floor a b) (and (eql a (+ (* q b) r)) (<= 0 (/ r b)) (< (/ r b) 1)))",
            "(multiple-value-bind (q r) (ceiling a b) (and (eql a (+ (* q b) r)) (< -1 (/ r b)) (<= (/ r b) 0)))",
            "(multiple-value-bind (q r) (round a b) (and (eql a (+ (* q b) r)) (<= (abs (/ r b)) 1/2)))",
        ],
    );
}

#[test]
fn integers_obey_the_laws_of_bits_and_roots() {
    let bindings =
        (integer(), integer(), 0..200).prop_map(|(a, b, n)| format!("(a {a}) (b {b}) (n {n})"));
    assert_laws(
        samples(bindings),
        &[
            "(eql (+ a b) (+ (logand a b) (logior a b)))",
            "(eql (ash a n) (* a (expt 2 n)))",
            "(eql (ash a (- n)) (floor a (expt 2 n)))",
            "(eq (logbitp n a) (oddp (ash a (- n))))",
            "(eql (abs (* a b)) (* (gcd a b) (lcm a b)))",
            "(let ((root (isqrt (abs a)))) (<= (* root root) (abs a) (* root (+ root 2))))",
        ],
    );
}

#[test]
fn floats_survive_conversion() {
    use proptest::num::{f32, f64};
    let single = (f32::NORMAL | f32::SUBNORMAL | f32::POSITIVE | f32::NEGATIVE)
        .prop_map(|x| format!("(x {x:e})"));
    let double = (f64::NORMAL | f64::SUBNORMAL | f64::POSITIVE | f64::NEGATIVE)
        .prop_map(|x| format!("(x {})", format!("{x:e}").replace('e', "d")));
    assert_laws(
        samples(prop_oneof![single, double]),
        &[
            "(eql x (float (rational x) x))",
            "(eql x (float (rationalize x) x))",
            "(< (- (rational x) (expt 2 -2000)) x (+ (rational x) (expt 2 -2000)))",
            "(multiple-value-bind (fraction power sign) (decode-float x) (eql x (* sign (scale-float fraction power))))",
        ],
    );
}
