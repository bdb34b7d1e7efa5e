//! `tarai compare`, on saved results, and on executables and revisions whose times are made up.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::SystemTime;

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
        let tak =
            &folder.json(&["1000", new, "tak", "--time", "0.01"], exit_code)["comparisons"][0];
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

    // Since the first release, tak has had its test respelt, and deriv has stayed as it was.
    let entry = |name| entries.iter().find(|entry| entry["benchmark"] == name).unwrap();
    assert_eq!(entry("tak")["message"], "its program has changed");
    assert!(entry("tak")["verdict"].is_null() && entry("tak")["ratio"].is_null());
    assert_eq!(comparison["geometric_mean"].as_f64().map(f64::is_normal), Some(true));
    let (mean, deriv) = (&comparison["mean"]["ratio"], &entry("deriv")["ratio"]);
    assert!((mean.as_f64().unwrap() / deriv.as_f64().unwrap() - 1.0).abs() < 1e-9);
}

#[test]
fn a_changed_program_of_ones_own_gets_no_verdict() {
    let folder = Folder::new();
    let save = |name, program, keeps_digest: bool| {
        folder.write("f.lisp", program);
        let arguments = ["bench", "f.lisp", "--call", "(f 3)", "--time", "0.001", "--format=json"];
        let output = Command::new(TARAI).current_dir(&folder.0).args(arguments).output().unwrap();
        let mut results: Value = serde_json::from_slice(&output.stdout).unwrap();
        if !keeps_digest {
            results["benchmarks"][0].as_object_mut().unwrap().remove("program").unwrap();
        }
        folder.write(name, &results.to_string());
    };
    save("a.json", "(defun f (x) (+ x 1))", true);
    save("first-release.json", "(defun f (x) (+ x 1))", false);
    save("same.json", "; The successor\n(defun f (x)\n  (+ x 1))", true);
    save("other.json", "(defun f (x) (* x 1))", true);
    for old in ["a.json", "first-release.json"] {
        let against = |new| folder.compare(&[old, new, "--threshold", "1e9"], 0);
        assert!(!against("same.json").contains("no verdict"));
        assert!(against("other.json").contains("(f 3) gets no verdict: its program has changed"));
    }
}

#[test]
fn the_mean_has_an_interval_and_a_verdict_in_every_format() {
    let folder = Folder::new();
    let rows = ["1000", "1030", "tak", "stak", "--time", "0.01"];
    let comparison = folder.json(&rows, 0);
    assert_eq!(comparison["mean"]["verdict"], "slower");
    assert_eq!(comparison["covers_layout"], false);
    for (format, mean) in [
        ("text", "Geometric mean of new/old: 1.030× (1.030 to 1.030), slower."),
        ("markdown", "| geometric mean | slower |  |  | 1.030× | 1.030 to 1.030 |"),
        ("csv", "\ngeometric mean,slower,seconds,,,1.0"),
        ("html", "<strong>Geometric mean of new/old: 1.030×"),
    ] {
        let report = folder.compare(&[&rows[..], &["--format", format]].concat(), 0);
        assert!(report.contains(mean) && report.contains("Layout is not covered"), "{report}");
    }
}

#[test]
fn a_saved_result_may_have_a_byte_order_mark_or_be_utf_16() {
    let folder = Folder::new();
    let marked = format!("\u{feff}{}", FORMAT_1.replace('\n', "\r\n"));
    folder.write("marked.json", &marked);
    let wide: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    fs::write(folder.0.path().join("wide.json"), wide).unwrap();
    assert_eq!(folder.json(&["marked.json", "wide.json"], 0)["geometric_mean"], 1.0);
}

/// A repository of the fake tarai, in which `main` takes 1000 µs a call.
struct Checkout {
    folder: Folder,
    cache: TempDir,
}

impl Checkout {
    fn new() -> Checkout {
        let folder = Folder(tempfile::tempdir().unwrap());
        fs::create_dir(folder.0.path().join("src")).unwrap();
        folder.write("Cargo.toml", "[package]\nname = 'tarai'\nedition = '2024'\n");
        folder.write("src/main.rs", include_str!("fixtures/fake-tarai.rs"));
        folder.write("src/cost", "1000");
        let checkout = Checkout { folder, cache: TempDir::with_prefix("a cache's ").unwrap() };
        for words in ["init -b main", "add .", "-c user.name=t -c user.email=t commit -m t"] {
            assert!(
                checkout.command("git").args(words.split(' ')).output().unwrap().status.success()
            );
        }
        checkout
    }

    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        // These tests may be run from a hook of another repository.
        command
            .env_remove("GIT_DIR")
            .env_remove("GIT_INDEX_FILE")
            .env("GIT_CONFIG_GLOBAL", "/dev/null");
        command.current_dir(&self.folder.0).env("TARAI_CACHE", self.cache.path());
        command.env("TARAI_LIVE_LISP", "1");
        command
    }

    /// The report, if there is one, and standard error.
    fn compare(&self, new: &str, exit_code: i32) -> (Value, String) {
        let arguments = ["compare", "git:main", new, "tak", "--time", "0.01", "--format", "json"];
        let output = self.command(TARAI).args(arguments).output().unwrap();
        assert_eq!(output.status.code(), Some(exit_code), "{output:?}");
        let report = serde_json::from_slice(&output.stdout).unwrap_or_default();
        (report, String::from_utf8(output.stderr).unwrap())
    }
}

/// Every file and folder, with the time that it was last written.
fn contents(folder: &Path) -> BTreeMap<PathBuf, SystemTime> {
    let mut all = BTreeMap::from([(folder.into(), folder.metadata().unwrap().modified().unwrap())]);
    for entry in fs::read_dir(folder).into_iter().flatten() {
        all.extend(contents(&entry.unwrap().path()));
    }
    all
}

#[test]
fn revisions_are_built_once_linked_in_new_layouts_and_leave_no_trace() {
    let checkout = Checkout::new();
    checkout.folder.write("src/cost", "1100");
    let before = contents(checkout.folder.0.path());
    let (first, progress) = checkout.compare("git:.", 3);
    assert_eq!(contents(checkout.folder.0.path()), before);
    assert!(progress.contains("Building git:main") && progress.contains("Building git:."));
    assert!((first["comparisons"][0]["ratio"].as_f64().unwrap() - 1.1).abs() < 1e-9);
    assert!(first["new"]["build"]["commit"].as_str().unwrap().ends_with("-dirty"));

    checkout.folder.write("report.md", "No part of the build.");
    let (second, progress) = checkout.compare("git:.", 3);
    assert_eq!(progress, "");
    // Here Rust links with its own lld.
    if cfg!(all(target_os = "linux", target_arch = "x86_64", target_env = "gnu")) {
        assert_eq!((&first["covers_layout"], &first["warnings"]), (&json!(true), &json!([])));
        assert_ne!(first["seed"], second["seed"]);
    }

    checkout.folder.write("build.rs", "fn main() {}");
    assert!(checkout.compare("git:.", 3).1.contains("Building git:."));
    let settings = checkout.cache.path().join(".cargo");
    fs::create_dir(&settings).unwrap();
    fs::write(settings.join("config.toml"), "profile.release.opt-level = 1").unwrap();
    assert!(checkout.compare("git:.", 3).1.contains("Building git:main"));

    checkout.folder.write("src/main.rs", "fn main() { mistake }");
    let (_, message) = checkout.compare("git:.", 2);
    assert!(message.contains("`mistake`") && message.contains("cannot build git:."), "{message}");
    assert!(checkout.compare("git:nowhere", 2).1.contains("there is no revision `nowhere`"));
}

#[test]
fn unusable_sides_are_refused_with_their_cause() {
    let folder = Folder::with_new(|new| new["results"][0]["samples"] = json!([]));
    folder.write("cut.json", &FORMAT_1[..FORMAT_1.len() / 2]);
    folder.write("newer.json", r#"{"version": 2, "results": "elsewhere"}"#);
    folder.write("other.json", "[]");
    folder.write("timeless.json", &FORMAT_1.replace("median_seconds", "renamed"));
    for (arguments, cause) in [
        (&["old.json", "cut.json"][..], "cut.json is damaged"),
        (&["old.json", "newer.json"], "newer.json is in format 2"),
        (&["old.json", "other.json"], "no format version"),
        (&["old.json", "new.json"], "`tak` has no sound samples"),
        (&["old.json", "timeless.json"], "`tak` has no sound samples"),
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
