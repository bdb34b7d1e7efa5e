//! The parts of the interpreter that the workloads hardly show: start-up, the reader, the collector.

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use tarai::{Datum, Interpreter};

fn start_up(criterion: &mut Criterion) {
    criterion.bench_function("start-up", |bencher| {
        bencher.iter(|| Interpreter::new().eval("(+ 1 2)").unwrap());
    });
}

fn reader(criterion: &mut Criterion) {
    const COPIES: usize = 100;
    let texts = [
        ("code", include_str!("../lisp/gabriel/boyer.lisp")),
        ("literals", &r#"(1991 -3.25 7/2 1.0d-9 #\a "a string" :key #(1 2) 123456789012345678901234567890) "#.repeat(50)),
    ];
    let mut group = criterion.benchmark_group("reader");
    for (name, text) in texts {
        let text = format!("({})", text.repeat(COPIES));
        group.throughput(Throughput::Bytes(text.len() as u64));
        let mut lisp = Interpreter::new();
        let definition = format!("(defparameter *text* {})", Datum::String(text));
        lisp.eval(&definition).unwrap();
        group.bench_function(name, |bencher| {
            bencher.iter(|| lisp.eval("(length (read-from-string *text*))").unwrap());
        });
    }
    group.finish();
}

fn collector(criterion: &mut Criterion) {
    const CELLS: u64 = 1_000_000;
    let mut group = criterion.benchmark_group("collector");
    group.throughput(Throughput::Elements(CELLS));
    // Each case keeps the value of its first form alive, and times the second.
    let garbage = "(dotimes (i cells) (setq *last* (cons i i)))";
    let cycles = "(dotimes (i cells) (setq *last* (list i)) (rplacd *last* *last*))";
    let cases = [
        ("garbage", "nil", garbage),
        ("cyclic garbage", "nil", cycles),
        ("garbage beside live data", "(make-list cells)", garbage),
        ("marking a list", "(make-list cells)", "(gc)"),
        ("marking vectors", "(loop repeat cells collect (vector 1 2))", "(gc)"),
    ];
    for (name, live, work) in cases {
        let mut lisp = Interpreter::new();
        let program = format!(
            "(defconstant cells {CELLS}) (defvar *last*) (defvar *live* {live}) (defun work () {work})"
        );
        lisp.eval(&program).unwrap();
        group.bench_function(BenchmarkId::from_parameter(name), |bencher| {
            bencher.iter(|| lisp.eval("(work)").unwrap());
        });
    }
    group.finish();
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(20);
    targets = start_up, reader, collector
}
criterion_main!(benches);
