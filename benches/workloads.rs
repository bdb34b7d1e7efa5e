//! Each benchmark that has a native Rust version, with the interpreter beside it.

use std::fs;
use std::path::Path;
use std::time::{Duration, Instant};

use criterion::{Criterion, criterion_group, criterion_main};
use tarai::native::BASELINES;
use tarai::{Interpreter, Strategy};

/// The header of a benchmark, and the text of the file that it is in.
struct Workload {
    header: Vec<String>,
    program: String,
}

impl Workload {
    fn named(name: &str) -> Workload {
        let lisp = Path::new(env!("CARGO_MANIFEST_DIR")).join("lisp");
        let heading = format!(";;; benchmark: {name}");
        ["gabriel", "bench"]
            .iter()
            .flat_map(|folder| fs::read_dir(lisp.join(folder)).unwrap())
            .map(|file| fs::read_to_string(file.unwrap().path()).unwrap())
            .find_map(|program| {
                let lines = program.lines().skip_while(|line| *line != heading);
                let fields = lines.map_while(|line| line.strip_prefix(";;; "));
                let header: Vec<_> = fields.map(String::from).collect();
                (!header.is_empty()).then_some(Workload { header, program })
            })
            .expect("every baseline has a Lisp version")
    }

    fn field(&self, key: &str) -> Option<&str> {
        let mut fields = self.header.iter();
        fields.find_map(|field| field.strip_prefix(key)?.strip_prefix(": "))
    }

    fn strategy(&self) -> Strategy {
        let name = self.field("strategy").unwrap_or("value");
        clap::ValueEnum::from_str(name, true).unwrap()
    }

    fn load(&self) -> Interpreter {
        let mut lisp = Interpreter::new();
        if let Some(library) = self.field("requires") {
            lisp.load_library(library).unwrap();
        }
        lisp.eval(&self.program).unwrap();
        let call = self.field("call").unwrap();
        let repeater =
            format!("(defun run (times) (let (v) (dotimes (i times v) (setq v {call}))))");
        lisp.eval(&repeater).unwrap();
        lisp.set_strategy(self.strategy());
        lisp
    }

    fn check(&self, lisp: &mut Interpreter) {
        let check = self.field("check").unwrap_or("identity");
        let value = lisp.eval(&format!("({check} (run 1))")).unwrap();
        assert_eq!(Some(value[0].to_string().as_str()), self.field("expect"));
    }
}

/// The loop is in Lisp, so that reading the form is not timed again for each run.
fn time(lisp: &mut Interpreter, times: u64) -> Duration {
    let start = Instant::now();
    lisp.eval(&format!("(run {times})")).unwrap();
    start.elapsed()
}

fn workloads(criterion: &mut Criterion) {
    for baseline in BASELINES {
        let workload = Workload::named(baseline.name);
        let mut loaded = None;
        let mut group = criterion.benchmark_group(baseline.name);
        group.bench_function("tarai", |bencher| {
            let lisp = loaded.get_or_insert_with(|| {
                let mut lisp = workload.load();
                workload.check(&mut lisp);
                lisp
            });
            bencher.iter_custom(|times| match workload.strategy() {
                // A second run in the same interpreter would only look the answer up.
                Strategy::Memo => (0..times).map(|_| time(&mut workload.load(), 1)).sum(),
                _ => time(lisp, times),
            });
        });
        group.bench_function("rust", |bencher| bencher.iter(baseline.run));
        group.finish();
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(20)
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(2));
    targets = workloads
}
criterion_main!(benches);
