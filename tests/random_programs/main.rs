//! Random programs must print what SBCL prints, however tarai runs them.
//!
//! `cargo test --test random_programs` checks the first seeds against `digests.txt`.
//! With SBCL installed, add `-- --ignored` and one of these names:
//!
//! - `ten_thousand` compares seeds 0 to 9,999 with SBCL itself, or others with `SEEDS=500..900`;
//! - `record` writes `digests.txt` again, as any change to the generator requires.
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
use std::{env, fs};

const RECORDED: Range<u32> = 0..300;
const DIGESTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/random_programs/digests.txt");
const PROGRAMS_IN_A_PROCESS: usize = 100;
/// Printed after each program.
const END: &str = "\n:END ";

const PLAIN: &[&str] = &[];
const COUNTED: &[&str] = &["--count"];
const NEED: &[&str] = &["--strategy", "need"];
const NAME: &[&str] = &["--strategy", "name"];
const MEMO: &[&str] = &["--strategy", "memo"];
const STRESSED: &[&str] = &["--gc-stress"];

fn tarai(options: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tarai"));
    command.args(options);
    command
}

/// SBCL's interpreter runs these many times sooner than its compiler does.
fn sbcl() -> Command {
    let mut command = Command::new("sbcl");
    command.args(["--noinform", "--no-sysinit", "--no-userinit", "--non-interactive", "--eval"]);
    command.args(["(setq sb-ext:*evaluator-mode* :interpret *print-pretty* nil)", "--load"]);
    command
}

/// What each seed's program prints, or the error that ended it.
fn outputs(lisp: impl Fn() -> Command, seeds: Range<u32>) -> Vec<Result<String, String>> {
    let file = tempfile::Builder::new().suffix(".lisp").tempfile().unwrap();
    let mut outputs = Vec::new();
    while outputs.len() < seeds.len() {
        let batch = seeds.clone().skip(outputs.len()).take(PROGRAMS_IN_A_PROCESS);
        let text: String = batch.map(|seed| generator::program(seed) + "(print :end)\n").collect();
        fs::write(&file, text).unwrap();
        let run = lisp().arg(file.path()).output().expect("the Lisp is installed");
        let printed = String::from_utf8_lossy(&run.stdout);
        let before = outputs.len();
        outputs.extend(
            printed
                .split_inclusive(END)
                .filter(|text| text.ends_with(END))
                .map(|text| Ok(text.to_owned())),
        );
        if outputs.len() < seeds.len().min(before + PROGRAMS_IN_A_PROCESS) {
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

fn digests_from_sbcl(seeds: Range<u32>) -> Vec<String> {
    let outputs = outputs(sbcl, seeds.clone()).into_iter().zip(seeds);
    outputs
        .map(|(output, seed)| {
            digest(&output.unwrap_or_else(|error| panic!("SBCL, seed {seed}: {error}")))
        })
        .collect()
}

/// A line for each seed whose program does not print what has the expected digest.
fn differences(options: &[&str], seeds: Range<u32>, expected: &[String]) -> Vec<String> {
    assert_eq!(seeds.len(), expected.len(), "each seed has a digest");
    let mut differences = Vec::new();
    for ((output, seed), expected) in
        outputs(|| tarai(options), seeds.clone()).into_iter().zip(seeds).zip(expected)
    {
        let problem = match output {
            Ok(text) if digest(&text) == *expected => continue,
            Ok(_) => "the output is not SBCL's".to_owned(),
            Err(error) => error,
        };
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("seed-{seed}.lisp"));
        fs::write(&path, generator::program(seed)).unwrap();
        differences.push(format!("tarai {} {}: {problem}", options.join(" "), path.display()));
    }
    differences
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
    let recorded = fs::read_to_string(DIGESTS).unwrap();
    let expected: Vec<_> =
        recorded.lines().skip(seeds.start as usize).take(seeds.len()).map(String::from).collect();
    assert_none(&differences(options, seeds, &expected));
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
fn runs_that_collect_at_every_step_match_the_recording() {
    for (strategy, seeds) in [(PLAIN, 0..10), (NEED, 10..15), (NAME, 15..20), (MEMO, 20..25)] {
        check_recorded(&[STRESSED, strategy].concat(), seeds);
    }
}

#[test]
#[ignore = "needs SBCL, and takes minutes"]
fn ten_thousand_programs_match_sbcl() {
    let seeds = env::var("SEEDS").map_or(0..10_000, |range| {
        let (start, end) = range.split_once("..").expect("SEEDS is START..END");
        start.parse().unwrap()..end.parse().unwrap()
    });
    let expected = digests_from_sbcl(seeds.clone());
    let modes = [PLAIN, COUNTED, NEED, NAME, MEMO];
    assert_none(&modes.map(|options| differences(options, seeds.clone(), &expected)).concat());
}

#[test]
#[ignore = "needs SBCL, and rewrites digests.txt"]
fn record_digests() {
    fs::write(DIGESTS, digests_from_sbcl(RECORDED).join("\n") + "\n").unwrap();
}
