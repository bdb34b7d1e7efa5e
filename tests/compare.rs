//! `tarai compare`, on saved results and on executables whose times are made up.

use std::fs;
use std::process::Command;

use serde_json::{Value, json};
use tempfile::TempDir;

const TARAI: &str = env!("CARGO_BIN_EXE_tarai");
const FAKE_WORKER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/fake-worker");
/// Written by the first release. Never renew it: every later release must still read it.
const FORMAT_1: &str = include_str!("fixtures/result-format-1.json");

/// Holds the fixture as `old.json`, and fake executables named for their microseconds a call.
struct Folder(TempDir);

impl Folder {
    fn new() -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        folder.write("old.json", FORMAT_1);
        for name in ["900", "1000", "1030", "1100"] {
            std::os::unix::fs::symlink(FAKE_WORKER, folder.0.path().join(name)).unwrap();
        }
        folder
    }

    /// Also holds an edited fixture as `new.json`.
    fn with_new(edit: impl FnOnce(&mut Value)) -> Folder {
        let mut results = serde_json::from_str(FORMAT_1).unwrap();
        edit(&mut results);
        let folder = Folder::new();
        folder.write("new.json", &results.to_string());
        folder
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    /// Standard output, then standard error.
    fn compare(&self, arguments: &[&str], exit_code: i32) -> String {
        let mut command = Command::new(TARAI);
        let output = command.current_dir(&self.0).arg("compare").args(arguments).output().unwrap();
        assert_eq!(output.status.code(), Some(exit_code), "{output:?}");
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
    }

    fn json(&self, arguments: &[&str], exit_code: i32) -> Value {
        let arguments = [arguments, &["--format", "json"]].concat();
        serde_json::from_str(&self.compare(&arguments, exit_code)).unwrap()
    }
}

/// The fixture's first result is tak on tarai.
fn scale_tak(results: &mut Value, factor: f64) {
    for sample in results["results"][0]["samples"].as_array_mut().unwrap() {
        sample["cpu_seconds"] = json!(sample["cpu_seconds"].as_f64().unwrap() * factor);
    }
}

#[test]
fn executables_get_a_ratio_and_a_verdict() {
    let folder = Folder::new();
    for (new, ratio, verdict, exit_code) in [
        ("900", 0.9, "faster", 0),
        ("1000", 1.0, "no-clear-change", 0),
        ("1030", 1.03, "slower", 0),
        ("1100", 1.1, "regression", 3),
    ] {
        let tak = &folder.json(&["1000", new, "tak"], exit_code)["comparisons"][0];
        assert_eq!(tak["verdict"], verdict);
        assert!((tak["ratio"].as_f64().unwrap() - ratio).abs() < 1e-9, "{tak}");
    }
}

#[test]
fn the_threshold_decides_what_is_a_regression() {
    let folder = Folder::new();
    folder.compare(&["1000", "1100", "tak", "--threshold", "15"], 0);
    let text = folder.compare(&["1000", "1030", "tak", "--threshold", "2%"], 3);
    assert!(text.contains("Slower by more than 2%: tak."), "{text}");
}

#[test]
fn changed_counters_are_shown() {
    let tak = &Folder::new().json(&["1000", "900", "tak"], 0)["comparisons"][0];
    assert_eq!(tak["changed_counters"], json!([{"counter": "conses", "old": 1000, "new": 900}]));
    let folder = Folder::with_new(|new| {
        new["results"][0]["counters"]["functions"]["TAK"]["calls"] = json!(63610);
        new["results"][0]["counters"]["gc"]["collections"] = json!(99);
    });
    let text = folder.compare(&["old.json", "new.json"], 0);
    assert!(text.contains("functions.TAK.calls  63,609  63,610"), "{text}");
    assert!(!text.contains("collections"), "{text}");
}

#[test]
fn a_wrong_result_fails_the_comparison_only_on_the_new_side() {
    // The fake executable gives 7 for everything.
    let folder = Folder::new();
    let text = folder.compare(&[TARAI, "1000", "takl"], 1);
    assert!(text.contains("takl on new: gave 7"), "{text}");
    let text = folder.compare(&["1000", TARAI, "takl"], 0);
    assert!(text.contains("takl on old: gave 7"), "{text}");
    let text = folder.compare(&[TARAI, "1000", "--call", "8"], 1);
    assert!(text.contains("gave 7, but old gave 8"), "{text}");
}

#[test]
fn a_result_of_format_1_is_no_change_from_itself() {
    let comparison = Folder::new().json(&["old.json", "old.json"], 0);
    let entries = comparison["comparisons"].as_array().unwrap();
    assert_eq!(entries.len(), 2);
    for entry in entries {
        assert_eq!((&entry["verdict"], &entry["ratio"]), (&json!("no-clear-change"), &json!(1.0)));
    }
    assert!(!comparison["warnings"].to_string().contains("differ"));
}

#[test]
fn saved_results_show_a_regression_in_every_format() {
    let folder = Folder::with_new(|new| scale_tak(new, 1.25));
    for (format, row) in [
        ("text", "slower: regression"),
        ("markdown", "| tak | slower: regression |"),
        ("csv", "\ntak,regression,seconds,"),
        ("html", ">1.250×</td>"),
    ] {
        let report = folder.compare(&["old.json", "new.json", "--format", format], 3);
        assert!(report.contains(row), "{report}");
    }
    folder.compare(&["old.json", "new.json", "deriv"], 0);
    assert!(folder.compare(&["new.json", "old.json"], 0).contains("faster"));
}

#[test]
fn different_machines_bring_a_warning() {
    let folder = Folder::with_new(|new| new["machine"]["cpu"] = json!("Dorado"));
    let text = folder.compare(&["old.json", "new.json"], 0);
    assert!(text.contains("The machines differ") && text.contains("new on Dorado"), "{text}");
}

#[test]
fn a_saved_result_chooses_what_an_executable_runs() {
    let arguments = ["old.json", TARAI, "--time", "0.01", "--threshold", "1e9"];
    let comparison = Folder::new().json(&arguments, 0);
    let entries = comparison["comparisons"].as_array().unwrap();
    let mut names: Vec<_> =
        entries.iter().map(|entry| entry["benchmark"].as_str().unwrap()).collect();
    names.sort_unstable();
    assert_eq!(names, ["deriv", "tak"]);
    assert!(entries.iter().all(|entry| entry["ratio"].is_f64()));
}

#[test]
fn unusable_sides_are_refused_with_their_cause() {
    let folder = Folder::with_new(|new| new["results"][0]["samples"] = json!([]));
    folder.write("cut.json", &FORMAT_1[..FORMAT_1.len() / 2]);
    folder.write("newer.json", r#"{"version": 2, "results": "elsewhere"}"#);
    folder.write("other.json", "[]");
    for (arguments, cause) in [
        (&["old.json", "cut.json"][..], "cut.json is damaged"),
        (&["old.json", "newer.json"], "newer.json is in format 2"),
        (&["old.json", "other.json"], "no format version"),
        (&["old.json", "new.json"], "`tak` has no sound samples"),
        (&["old.json", "absent.json"], "cannot read absent.json"),
        (&["old.json", "old.json", "puzzle"], "old.json has no result for puzzle"),
        (&["old.json", "1000", "--instructions"], "needs two executables"),
        (&["1000", "true"], "true does not answer as a tarai executable does"),
        (&["1000", "900", "--threshold=-1"], "expected a percentage"),
    ] {
        let message = folder.compare(arguments, 2);
        assert!(message.contains(cause), "{message}");
    }
}
