//! The Gabriel programs do the work that they did in 1985, as far as the counters can tell.

use tarai::{Counters, Interpreter};

/// The counters for `call`, with every workload loaded, so that a clash of names would show.
fn counted(call: &str) -> Counters {
    let mut lisp = Interpreter::new();
    for library in ["gabriel", "bench", "knuth"] {
        lisp.load_library(library).unwrap();
    }
    lisp.set_counting(true);
    lisp.eval(call).unwrap();
    lisp.counters()
}

#[test]
fn the_cons_counts_are_those_of_the_xerox_logs() {
    let polynomial = "'(+ (* 3 x x) (* a x x) (* b x) 5)";
    let conses = |call: &str| counted(call).conses;
    assert_eq!(conses(&format!("(deriv-repeatedly {polynomial} 5000)")), 245_000);
    assert_eq!(conses(&format!("(dderiv-repeatedly {polynomial} 5000)")), 260_000);
    assert_eq!(conses("(div2-repeatedly #'div2-iterative 1200)"), 120_000);
    assert_eq!(conses("(div2-repeatedly #'div2-recursive 1200)"), 120_000);
    assert_eq!(conses("(destructive 600 50)"), 43_105);
    assert_eq!(conses(&format!("(deriv-declared-repeatedly {polynomial} 5000)")), 245_000);
    assert_eq!(conses(&format!("(dderiv-declared-repeatedly {polynomial} 5000)")), 260_000);
    assert_eq!(conses("(destructive-declared 600 50)"), 43_105);
}

#[test]
fn destructive_is_one_function() {
    assert_eq!(counted("(destructive 600 50)").calls(), 1);
}

#[test]
fn every_variant_of_tak_makes_its_63609_calls() {
    let variants = [
        ("(tak 18 12 6)", "TAK"),
        ("(stak 18 12 6)", "STAK-BODY"),
        ("(ctak 18 12 6)", "CTAK-THROW"),
        ("(takl *takl-18* *takl-12* *takl-6*)", "TAKL"),
        ("(tak-cond 18 12 6)", "TAK-COND"),
        ("(tak-declared 18 12 6)", "TAK-DECLARED"),
        ("(stak-declared 18 12 6)", "STAK-DECLARED-BODY"),
        ("(ctak-declared 18 12 6)", "CTAK-DECLARED-THROW"),
        ("(takl-declared *takl-18* *takl-12* *takl-6*)", "TAKL-DECLARED"),
        ("(tak-five 18 12 6 1 2)", "TAK-FIVE"),
    ];
    for (call, function) in variants {
        assert_eq!(counted(call).functions[function].calls, 63_609, "{call}");
    }
    let takr = counted("(takr-0 18 12 6)").functions;
    assert_eq!(takr.values().map(|counts| counts.calls).sum::<u64>(), 63_609);
    assert_eq!(takr.len(), 100);
}
