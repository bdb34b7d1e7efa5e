//! Random programs must print what SBCL prints, however tarai runs them.
//!
//! `cargo test --test random_programs` checks the first seeds against `digests.txt`.
//! For more, add `-- --ignored` and one of these names. `SEEDS=500..900` chooses other seeds.
//!
//! - `strategies_agree` compares every mode with a plain run by value, on seeds 0 to 99,999;
//! - `ten_thousand` compares seeds 0 to 9,999 with SBCL itself;
//! - `record` writes `digests.txt` again from SBCL, as any change to the generator requires.
//!
//! A program that differs is saved, and the failure says where.

mod binding;
mod functions;
mod generator;
mod grammar;
mod scope;

use std::ops::Range;
use std::path::Path;
use std::process::Command;
use std::sync::LazyLock;
use std::{env, fs, thread};

const RECORDED: Range<u32> = 0..300;
const DIGESTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/random_programs/digests.txt");
const PROGRAMS_IN_A_PROCESS: usize = 300;
/// Printed after each program.
const END: &str = "\n:END ";

const PLAIN: &[&str] = &[];
const COUNTED: &[&str] = &["--count"];
const NEED: &[&str] = &["--strategy", "need"];
const NAME: &[&str] = &["--strategy", "name"];
const MEMO: &[&str] = &["--strategy", "memo"];
const LAZY: &[&str] = &["--strategy", "lazy"];
const STRESSED: &[&str] = &["--gc-stress=11"];

fn tarai(options: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tarai"));
    // By name, a few programs would take longer than anyone can wait.
    command.args(options).args(["--max-steps", "200000000"]);
    command
}

/// SBCL's interpreter runs these many times sooner than its compiler does.
fn sbcl() -> Command {
    let mut command = Command::new("sbcl");
    command.args(["--noinform", "--no-sysinit", "--no-userinit", "--non-interactive", "--eval"]);
    command.args(["(setq sb-ext:*evaluator-mode* :interpret *print-pretty* nil)", "--load"]);
    command
}

struct Program {
    seed: u32,
    text: String,
}

fn programs(seeds: Range<u32>) -> Vec<Program> {
    seeds.map(|seed| Program { seed, text: generator::program(seed) }).collect()
}

/// What each program prints, or the error that ended it.
fn outputs(lisp: impl Fn() -> Command, programs: &[&Program]) -> Vec<Result<String, String>> {
    let file = tempfile::Builder::new().suffix(".lisp").tempfile().unwrap();
    let mut outputs = Vec::new();
    while outputs.len() < programs.len() {
        let batch = programs.iter().skip(outputs.len()).take(PROGRAMS_IN_A_PROCESS);
        let text: String = batch.flat_map(|program| [&program.text, "(print :end)\n"]).collect();
        fs::write(&file, generator::LIBRARY.to_owned() + &text).unwrap();
        let run = lisp().arg(file.path()).output().expect("the Lisp is installed");
        let printed = String::from_utf8_lossy(&run.stdout);
        let before = outputs.len();
        outputs.extend(
            printed
                .split_inclusive(END)
                .filter(|text| text.ends_with(END))
                .map(|text| Ok(text.to_owned())),
        );
        if outputs.len() < programs.len().min(before + PROGRAMS_IN_A_PROCESS) {
            let error: String = String::from_utf8_lossy(&run.stderr).chars().take(300).collect();
            outputs.push(Err(format!("{}: {error}", run.status)));
        }
    }
    outputs
}

/// FNV-1a, which unlike the standard library's hash will never change.
fn digest(text: &str) -> String {
    let mix = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    format!("{:016x}", text.bytes().fold(0xcbf2_9ce4_8422_2325, mix))
}

fn digests(lisp: impl Fn() -> Command, programs: &[Program]) -> Vec<String> {
    let outputs = outputs(lisp, &Vec::from_iter(programs)).into_iter().zip(programs);
    outputs
        .map(|(output, it)| {
            digest(&output.unwrap_or_else(|error| panic!("seed {}: {error}", it.seed)))
        })
        .collect()
}

/// A line for each program that does not print what has the expected digest. Under `lazy`, only
/// those without effects are run.
fn differences(options: &[&str], programs: &[Program], expected: &[String]) -> Vec<String> {
    assert_eq!(programs.len(), expected.len(), "each program has a digest");
    let suits = |(program, _): &(&Program, _)| {
        !(options.contains(&"lazy") && generator::has_effects(program.seed))
    };
    let (programs, expected): (Vec<_>, Vec<_>) =
        programs.iter().zip(expected).filter(suits).unzip();
    let mut differences = Vec::new();
    for ((output, Program { seed, text }), expected) in
        outputs(|| tarai(options), &programs).into_iter().zip(programs).zip(expected)
    {
        let problem = match output {
            Ok(text) if digest(&text) == *expected => continue,
            Ok(_) => "the output differs".to_owned(),
            Err(error) => error,
        };
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("seed-{seed}.lisp"));
        fs::write(&path, generator::LIBRARY.to_owned() + text).unwrap();
        differences.push(format!("tarai {} {}: {problem}", options.join(" "), path.display()));
    }
    differences
}

fn seeds_or(default: Range<u32>) -> Range<u32> {
    env::var("SEEDS").map_or(default, |range| {
        let (start, end) = range.split_once("..").expect("SEEDS is START..END");
        start.parse().unwrap()..end.parse().unwrap()
    })
}

fn assert_none(differences: &[String]) {
    assert!(
        differences.is_empty(),
        "{} differences:\n{}",
        differences.len(),
        differences.join("\n")
    );
}

fn check_recorded(options: &[&str], seeds: Range<u32>) {
    static PROGRAMS: LazyLock<Vec<Program>> = LazyLock::new(|| programs(RECORDED));
    let recorded = Vec::from_iter(fs::read_to_string(DIGESTS).unwrap().lines().map(String::from));
    let chosen = seeds.start as usize..seeds.end as usize;
    assert_none(&differences(options, &PROGRAMS[chosen.clone()], &recorded[chosen]));
}

#[test]
fn plain_runs_match_the_recording() {
    check_recorded(PLAIN, RECORDED);
}

#[test]
fn counted_runs_match_the_recording() {
    check_recorded(COUNTED, RECORDED);
}

#[test]
fn runs_by_need_match_the_recording() {
    check_recorded(NEED, RECORDED);
}

#[test]
fn runs_by_name_match_the_recording() {
    check_recorded(NAME, RECORDED);
}

#[test]
fn memoised_runs_match_the_recording() {
    check_recorded(MEMO, RECORDED);
}

#[test]
fn lazy_runs_without_effects_match_the_recording() {
    check_recorded(LAZY, RECORDED);
}

#[test]
fn counted_strategies_match_the_recording() {
    for (strategy, seeds) in [(NEED, 0..60), (NAME, 60..120), (MEMO, 120..180), (LAZY, 180..300)] {
        check_recorded(&[COUNTED, strategy].concat(), seeds);
    }
}

#[test]
fn runs_that_collect_all_the_time_match_the_recording() {
    for (strategy, seeds) in
        [(PLAIN, 0..10), (NEED, 10..15), (NAME, 15..20), (MEMO, 20..25), (LAZY, 25..37)]
    {
        check_recorded(&[STRESSED, strategy].concat(), seeds);
    }
}

#[test]
#[ignore = "takes many minutes"]
fn strategies_agree_with_a_plain_run() {
    let (seeds, workers) = (seeds_or(0..100_000), thread::available_parallelism().unwrap().get());
    let check_batch = |start: u32| {
        let batch = programs(start..seeds.end.min(start + PROGRAMS_IN_A_PROCESS as u32));
        let expected = digests(|| tarai(PLAIN), &batch);
        let modes = [NEED, NAME, MEMO, LAZY]
            .map(|strategy| [strategy.to_vec(), [strategy, COUNTED].concat()]);
        let check = |options: &Vec<&str>| differences(options, &batch, &expected);
        modes.iter().flatten().flat_map(check).collect::<Vec<_>>()
    };
    let check_share = |worker| {
        let starts = seeds.clone().step_by(PROGRAMS_IN_A_PROCESS).skip(worker).step_by(workers);
        starts.flat_map(check_batch).collect::<Vec<_>>()
    };
    thread::scope(|scope| {
        let shares =
            Vec::from_iter((0..workers).map(|worker| scope.spawn(move || check_share(worker))));
        assert_none(
            &shares.into_iter().flat_map(|share| share.join().unwrap()).collect::<Vec<_>>(),
        );
    });
}

#[test]
#[ignore = "needs SBCL, and takes minutes"]
fn ten_thousand_programs_match_sbcl() {
    let programs = programs(seeds_or(0..10_000));
    let expected = digests(sbcl, &programs);
    let modes = [PLAIN, COUNTED, NEED, NAME, MEMO, LAZY];
    assert_none(&modes.map(|options| differences(options, &programs, &expected)).concat());
}

#[test]
#[ignore = "needs SBCL, and rewrites digests.txt"]
fn record_digests() {
    fs::write(DIGESTS, digests(sbcl, &programs(RECORDED)).join("\n") + "\n").unwrap();
}
