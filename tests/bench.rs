//! `tarai bench`, as a user runs it. No test here depends on how long anything takes.

use std::fs;
use std::path::Path;
use std::process::{Command, Output, Stdio};
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};
use serde_json::{Value, json};
use tempfile::{TempDir, tempdir};

const FAKE_WORKER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/fake-worker");

fn command(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tarai"));
    command.current_dir(folder).args(["bench", "--time", "0.001"]).args(arguments);
    command
}

fn bench(folder: &TempDir, arguments: &[&str]) -> Output {
    command(folder.path(), arguments).output().unwrap()
}

fn report(folder: &TempDir, arguments: &[&str], exit_code: i32) -> String {
    let output = bench(folder, arguments);
    assert_eq!(output.status.code(), Some(exit_code), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

fn results(folder: &TempDir, arguments: &[&str], exit_code: i32) -> Value {
    let arguments = [arguments, &["--format", "json"]].concat();
    serde_json::from_str(&report(folder, &arguments, exit_code)).unwrap()
}

fn cell<'a>(results: &'a Value, benchmark: &str, implementation: &str) -> &'a Value {
    let mut cells = results["results"].as_array().unwrap().iter();
    cells
        .find(|cell| cell["benchmark"] == benchmark && cell["implementation"] == implementation)
        .unwrap_or_else(|| panic!("no {benchmark} on {implementation} in {results}"))
}

fn folder_with(name: &str, text: &str) -> TempDir {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join(name), text).unwrap();
    folder
}

fn fake_peer(name: &str, microseconds: &str, value: &str) -> Value {
    json!({"name": name, "command": [FAKE_WORKER, "{driver}", microseconds, value, "pid"]})
}

fn eventually<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let pause = || std::thread::sleep(Duration::from_millis(20));
    let outcome = (0..3000).find_map(|_| {
        attempt().or_else(|| {
            pause();
            None
        })
    });
    outcome.unwrap_or_else(|| panic!("{what} never happened"))
}

/// The process that a hanging fake peer started.
fn grandchild(folder: &TempDir) -> u32 {
    let read = || fs::read_to_string(folder.path().join("pid")).ok()?.trim().parse().ok();
    eventually("the peer's start", read)
}

fn assert_ends(pid: u32) {
    eventually("the end of the peer's child", || {
        let ps = Command::new("ps").args(["-o", "stat=", "-p", &pid.to_string()]).output();
        let state = String::from_utf8(ps.unwrap().stdout).unwrap();
        (state.trim().is_empty() || state.contains('Z')).then_some(())
    });
}

#[test]
fn a_result_has_times_counts_and_the_build() {
    let results = results(&tempdir().unwrap(), &["tak"], 0);
    assert_eq!(results["version"], 1);
    assert!(results["machine"]["cores"].as_u64().unwrap() > 0);
    assert_eq!(results["implementations"][0]["version"], env!("CARGO_PKG_VERSION"));
    for implementation in ["tarai", "rust"] {
        let tak = cell(&results, "tak", implementation);
        assert_eq!(tak["status"], "ok");
        assert!(tak["median_seconds"].as_f64().unwrap() > 0.0);
        assert!(tak["samples"].as_array().unwrap().len() >= 3);
    }
    assert_eq!(cell(&results, "tak", "tarai")["calls"], 63609);
}

#[test]
fn the_cons_counts_are_those_of_1985() {
    let names = ["deriv", "dderiv", "div2-iterative", "div2-recursive"];
    let results = results(&tempdir().unwrap(), &[&names[..], &["--history"]].concat(), 0);
    let history = results["history"].as_array().unwrap();
    for name in names {
        let then = history.iter().find(|record| record["benchmark"] == name).unwrap();
        assert!(then["conses"].is_u64());
        assert_eq!(cell(&results, name, "tarai")["conses"], then["conses"], "{name}");
    }
}

#[test]
fn history_stands_only_beside_the_same_work() {
    let text = report(&tempdir().unwrap(), &["tak", "fprint", "--history"], 0);
    let (now, then) = text.split_once("machines of the 1980s").unwrap();
    assert!(now.contains("fprint †"), "{text}");
    assert!(then.contains("525 ms") && then.contains("Lisp Pointers"), "{text}");
    assert!(!then.contains("fprint"), "{text}");
}

#[test]
fn bad_benchmarks_are_rows_and_the_others_still_run() {
    let folder = folder_with(
        "mixed.lisp",
        ";;; benchmark: mistaken\n;;; call: (+ 1 1)\n;;; expect: 3\n\
         ;;; benchmark: broken\n;;; call: (no-such-function)\n\
         ;;; benchmark: fickle\n;;; call: (< (incf *calls*) 3)\n;;; expect: t\n\
         ;;; benchmark: fine\n;;; setup: (setq *calls* 2)\n;;; call: (list *calls* 'a)\n\
         ;;; check: reverse\n;;; expect: (a 2)\n\
         (defvar *calls* 0)",
    );
    let results = results(&folder, &["mixed.lisp"], 1);
    for (name, status, cause) in [
        ("mistaken", "wrong", "gave 2, but the right result is 3"),
        ("broken", "failed", "NO-SUCH-FUNCTION"),
        ("fickle", "wrong", "gave NIL"),
    ] {
        let cell = cell(&results, name, "tarai");
        assert_eq!(cell["status"], status);
        assert!(cell["median_seconds"].is_null());
        assert!(cell["message"].as_str().unwrap().contains(cause), "{cell}");
    }
    assert_eq!(cell(&results, "fine", "tarai")["status"], "ok");
}

#[test]
fn limits_exit_with_4_and_name_their_flags() {
    let folder = folder_with("f.lisp", "(defun down (n) (if (= n 0) 0 (1+ (down (1- n)))))");
    let endless = report(&folder, &["--call", "(loop)", "--timeout", "0.2"], 4);
    assert!(endless.contains("timeout") && endless.contains("--timeout"), "{endless}");
    let deep = report(
        &folder,
        &["f.lisp", "--call", "(down 100000)", "--max-depth", "100", "--max-memory", "1G"],
        4,
    );
    assert!(deep.contains("--max-depth"), "{deep}");
}

#[test]
fn a_program_runs_under_each_strategy_and_its_output_is_dropped() {
    let fib = "(defun fib (n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2))))) (print 'loaded)";
    let folder = folder_with("a [b]*.lisp", fib);
    let arguments =
        ["a [b]*.lisp", "--call", "(fib 10)", "--expect", "55", "--strategy", "value,memo"];
    let results = results(&folder, &arguments, 0);
    let calls = |name| cell(&results, name, "tarai")["calls"].as_u64().unwrap();
    assert_eq!(calls("(fib 10)"), 177);
    assert!((11..=19).contains(&calls("(fib 10) [memo]")));
}

#[test]
fn added_peers_are_timed_checked_or_noted() {
    let peers = json!([
        fake_peer("steady", "2000", "7"),
        fake_peer("mistaken", "2000", "8"),
        {"name": "absent", "command": ["no-such-lisp", "{driver}"]},
    ]);
    let folder = folder_with("peers.json", &peers.to_string());
    // Without --expect, the peers must agree with tarai.
    for program in [&["tak"][..], &["--call", "(+ 3 4)"]] {
        let peers = ["--peer-file", "peers.json", "--peers=steady,mistaken,absent"];
        let results = results(&folder, &[program, &peers].concat(), 1);
        let name = program.last().unwrap();
        assert_eq!(cell(&results, name, "steady")["median_seconds"], 0.002);
        assert_eq!(cell(&results, name, "mistaken")["status"], "wrong");
        assert_eq!(results["notes"][0], "absent is left out: `no-such-lisp` is not installed.");
    }
}

#[test]
fn means_are_over_the_rows_that_have_times() {
    let folder =
        folder_with("peers.json", &json!([fake_peer("steady", "900000", "7")]).to_string());
    let arguments = ["tak", "stak", "takl", "--peer-file", "peers.json", "--peers=steady"];
    let text = report(&folder, &arguments, 1);
    let means = text.split_once("Geometric means").unwrap().1;
    let row = |name| means.lines().find(|line| line.starts_with(name)).unwrap();
    assert_eq!(row("steady").matches("(2)").count(), 3, "{text}");
    assert_eq!(row("rust").matches("(3)").count(), 2, "{text}");
}

#[test]
fn a_hung_peer_is_a_row_and_leaves_no_process() {
    let folder = folder_with("peers.json", &json!([fake_peer("hung", "1", "hang")]).to_string());
    let arguments = ["--call", "7", "--peer-file", "peers.json", "--peers=hung", "--timeout", "3"];
    let results = results(&folder, &arguments, 0);
    assert_eq!(cell(&results, "7", "hung")["status"], "timeout");
    assert_ends(grandchild(&folder));
}

#[test]
fn an_interrupted_run_ends_its_peers_and_keeps_the_old_file() {
    let folder = folder_with("peers.json", &json!([fake_peer("hung", "1", "hang")]).to_string());
    let saved = folder.path().join("saved.json");
    fs::write(&saved, "old").unwrap();
    let arguments =
        ["--call", "7", "--peer-file", "peers.json", "--peers=hung", "-o", "saved.json"];
    let mut run = command(folder.path(), &arguments).stderr(Stdio::null()).spawn().unwrap();
    let grandchild = grandchild(&folder);
    kill_process(Pid::from_child(&run), Signal::INT).unwrap();
    assert_eq!(run.wait().unwrap().code(), Some(130));
    assert_ends(grandchild);
    assert_eq!(fs::read_to_string(saved).unwrap(), "old");
}

#[test]
fn a_killed_harness_leaves_no_orphan() {
    let folder = folder_with("peers.json", &json!([fake_peer("hung", "1", "hang")]).to_string());
    let arguments = ["--call", "7", "--peer-file", "peers.json", "--peers=hung"];
    let mut run = command(folder.path(), &arguments).env("TMPDIR", folder.path()).spawn().unwrap();
    let grandchild = grandchild(&folder);
    run.kill().unwrap();
    run.wait().unwrap();
    assert_ends(grandchild);
}

#[test]
fn under_nohup_a_run_outlasts_a_hang_up() {
    let folder = folder_with("peers.json", &json!([fake_peer("hung", "1", "hang")]).to_string());
    let arguments = ["--call", "7", "--peer-file", "peers.json", "--peers=hung", "-o", "r.json"];
    let bench = command(folder.path(), &arguments);
    let mut nohup = Command::new("nohup");
    nohup.arg(bench.get_program()).args(bench.get_args()).current_dir(&folder);
    let mut run = nohup.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    let sleeper = grandchild(&folder);
    kill_process(Pid::from_child(&run), Signal::HUP).unwrap();
    // Ending the peer lets the run go on.
    let peer = Command::new("ps").args(["-o", "ppid=", "-p", &sleeper.to_string()]).output();
    let peer = String::from_utf8(peer.unwrap().stdout).unwrap().trim().parse().unwrap();
    kill_process(Pid::from_raw(peer).unwrap(), Signal::KILL).unwrap();
    kill_process(Pid::from_raw(sleeper as i32).unwrap(), Signal::KILL).unwrap();
    assert_eq!(run.wait().unwrap().code(), Some(0));
    assert!(folder.path().join("r.json").exists());
}

#[test]
fn a_report_to_an_open_descriptor_is_added_to_what_is_there() {
    let folder = tempdir().unwrap();
    for (name, descriptor) in [("/dev/stdout", 1), ("/dev/stderr", 2), ("/dev/fd/3", 3)] {
        let script = format!(
            "echo earlier > log; ($0 bench --call 1 --time 0.001 --format csv -o {name}
             echo later >&{descriptor}) {descriptor}>> log"
        );
        let mut shell = Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_tarai")]).current_dir(&folder);
        assert!(shell.status().unwrap().success());
        let log = fs::read_to_string(folder.path().join("log")).unwrap();
        assert!(log.starts_with("earlier\nbenchmark,") && log.ends_with("\nlater\n"), "{log}");
    }
}

#[test]
fn a_peer_file_may_be_utf_16() {
    let folder = tempdir().unwrap();
    let text = format!("\u{feff}{}", json!([fake_peer("steady", "2000", "7")]));
    let wide: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    fs::write(folder.path().join("p.json"), wide).unwrap();
    let results = results(&folder, &["--call", "7", "--peer-file", "p.json", "--peers=steady"], 0);
    assert_eq!(cell(&results, "7", "steady")["status"], "ok");
}

#[test]
fn later_calls_that_do_other_work_bring_a_warning_in_every_format() {
    let folder = folder_with(
        "f.lisp",
        "(defvar *known* (make-hash-table))
         (defun fib (n)
           (or (gethash n *known*)
               (setf (gethash n *known*) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))))
         (defun plain (n) (if (< n 2) n (+ (plain (- n 1)) (plain (- n 2)))))",
    );
    for format in ["text", "markdown", "csv", "json", "html"] {
        let report = report(&folder, &["f.lisp", "--call", "(fib 80)", "--format", format], 0);
        assert!(report.contains("(calls: 159 at first, 1 later)"), "{report}");
    }
    let calls = ["f.lisp", "--call", "(progn (clrhash *known*) (fib 80))", "--call", "(plain 15)"];
    let results = results(&folder, &[&calls[..], &["--strategy", "value,memo"]].concat(), 0);
    for result in results["results"].as_array().unwrap() {
        assert_eq!(result["warnings"], json!([]), "{result}");
    }
}

#[test]
fn work_that_a_peer_folds_away_brings_a_warning() {
    // At 0.01 µs a call, the fake peer takes as long for an empty one.
    let peers = json!([fake_peer("folding", "0.01", "7"), fake_peer("steady", "2000", "7")]);
    let folder = folder_with("p.json", &peers.to_string());
    let results = results(&folder, &["tak", "--peer-file", "p.json", "--peers=folding,steady"], 0);
    let warning = cell(&results, "tak", "folding")["warnings"][0].as_str().unwrap();
    assert!(warning.starts_with("An empty call takes about as long, 10.0 ns"), "{warning}");
    assert_eq!(cell(&results, "tak", "steady")["warnings"], json!([]));
}

#[test]
#[cfg(target_os = "linux")]
fn peak_memory_is_the_workers_own() {
    let large = "(length (make-list 4000000))";
    let results = results(&tempdir().unwrap(), &["--call", large, "--call", "1"], 0);
    let peak = |call| cell(&results, call, "tarai")["peak_bytes"].as_u64().unwrap();
    assert!(peak(large) > peak("1") + 50_000_000, "{results}");
}

#[test]
fn a_header_loads_the_files_beside_it() {
    let folder = tempdir().unwrap();
    let header =
        |files| format!(";;; benchmark: b\n;;; load: {files}\n;;; call: (g)\n;;; expect: 2\n");
    fs::create_dir(folder.path().join("suite")).unwrap();
    for (name, text) in [
        ("one.cl", "(defpackage :p (:use :cl)) (in-package :p) (defun f () 1)"),
        ("and two.cl", "(in-package :p) (defun g () (1+ (f)))"),
        ("good.lisp", &header("one.cl 'and two.cl'")),
        ("bad.lisp", &header("absent.cl")),
    ] {
        fs::write(folder.path().join("suite").join(name), text).unwrap();
    }
    assert_eq!(cell(&results(&folder, &["suite/good.lisp"], 0), "b", "tarai")["calls"], 2);
    let message = String::from_utf8(bench(&folder, &["suite/bad.lisp"]).stderr).unwrap();
    assert!(message.contains("suite/bad.lisp: load: cannot read suite/absent.cl"), "{message}");
}

/// Tarai itself is one of the peers, so the driver is tested even where no other Lisp is installed.
#[test]
fn an_awkward_program_means_the_same_on_every_side() {
    let tarai = json!([{"name": "self", "command": [env!("CARGO_BIN_EXE_tarai"), "{driver}"]}]);
    let folder = folder_with("peers.json", &tarai.to_string());
    let odd = folder.path().join("100% [1]");
    fs::create_dir(&odd).unwrap();
    fs::write(odd.join("helper.lisp"), "(defun helper () 1) (defmacro three () 3)").unwrap();
    fs::write(odd.join("latin.cl"), b"; Old\r(defun latin () \"\xe9\")\r\x1a").unwrap();
    let wide = "\u{feff}(defun wide () (format nil \"λ~\r\n x\"))".encode_utf16();
    fs::write(odd.join("wide.lisp"), wide.flat_map(u16::to_le_bytes).collect::<Vec<_>>()).unwrap();
    let program = concat!("\u{feff}#!/usr/bin/env tarai\n", include_str!("fixtures/awkward.lisp"));
    fs::write(odd.join("main.lisp"), program).unwrap();
    let arguments = [
        "100% [1]/main.lisp",
        "--peer-file",
        "peers.json",
        "--peers=self,sbcl,clisp,ecl",
        "--format=json",
    ];
    let output = command(folder.path(), &arguments).env("TMPDIR", &odd).output().unwrap();
    let results: Value = serde_json::from_slice(&output.stdout).unwrap();
    for result in results["results"].as_array().unwrap() {
        assert_eq!(result["status"], "ok", "{}: {}", result["implementation"], result["message"]);
    }
    assert_eq!(cell(&results, "definitions", "self")["status"], "ok");
}

#[test]
fn installed_lisps_run_the_same_file_and_the_rest_are_noted() {
    let program = "(defun twice-form (x) (list '* 2 x))\n(defmacro twice (x) (twice-form x))\n\
                   (defun f (x) (list (twice x) \"a\\\"λ\"))";
    let folder = folder_with("$(odd) *.lisp", program);
    let arguments = ["$(odd) *.lisp", "--call", "(f 4)", "--expect", "(8 \"a\\\"λ\")", "--peers"];
    let results = results(&folder, &arguments, 0);
    for peer in ["sbcl", "sbcl-interpreter", "clisp", "ecl"] {
        let program = peer.split('-').next().unwrap();
        if Command::new(program).arg("--version").output().is_ok() {
            assert_eq!(cell(&results, "(f 4)", peer)["status"], "ok", "{results}");
        } else {
            assert!(results["notes"].to_string().contains(&format!("{peer} is left out")));
        }
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn names_stay_text_in_every_format() {
    let folder = folder_with("f.lisp", ";;; benchmark: =1|<b>&\"x\",*\x1b\n;;; call: 1\n");
    let as_format = |format| report(&folder, &["f.lisp", "--format", format], 0);
    let html = as_format("html");
    let (_, chart) = html.split_once("<svg").unwrap();
    let (chart, table) = chart.split_once("</svg>").unwrap();
    for part in [chart, table] {
        assert!(part.contains("=1|&lt;b&gt;&amp;&quot;x&quot;") && !part.contains("<b>"), "{part}");
    }
    assert!(as_format("markdown").contains(r#"| =1\|\<b\>\&"x",\*"#));
    assert!(as_format("csv").contains("\n\"'=1|<b>&\"\"x\"\",*"));
    assert!(!as_format("text").contains('\x1b'));
}

#[test]
fn the_output_file_suggests_the_format() {
    let folder = tempdir().unwrap();
    assert_eq!(report(&folder, &["--call", "1", "-o", "out.csv"], 0), "");
    let csv = fs::read_to_string(folder.path().join("out.csv")).unwrap();
    assert!(csv.starts_with("benchmark,implementation,status,median_seconds,"), "{csv}");
}

#[test]
fn bad_usage_is_refused_before_anything_runs() {
    let folder = folder_with("plain.lisp", "(defun f ())");
    for (arguments, cause) in [
        (&["--call", "(loop)", "-o", "missing/out.json"][..], "cannot write missing/out.json"),
        (&["tka"], "did you mean `tak`"),
        (&["absent.lisp", "--call", "1"], "cannot read absent.lisp"),
        (&["plain.lisp"], "--call FORM"),
        (&["--call", "1", "-l", "nope"], "there is no library `nope`"),
        (&["--call", "1", "-l", "prelude"], "there is no library `prelude`"),
        (&["--call", "1", "--call", "2", "--expect", "1"], "one --expect for each --call"),
        (&["tak", "--peers=nope"], "there is no peer `nope`"),
        (&["tak", "--peer-file", "plain.lisp"], "cannot read plain.lisp"),
        (&["tak", "--timeout", "0"], "a positive number of seconds"),
    ] {
        let output = bench(&folder, arguments);
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(2), "{arguments:?}");
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn libraries_and_files_are_read_as_run_reads_them() {
    let header = ";;; benchmark: own\n;;; requires: gabriel/tak.lisp\n\
                  ;;; call: (tak 18 12 6)\n;;; expect: 7\n";
    let folder = folder_with("cr.lisp", &header.replace('\n', "\r"));
    let utf_16: Vec<u8> = header.encode_utf16().flat_map(u16::to_le_bytes).collect();
    fs::write(folder.path().join("utf-16.lisp"), utf_16).unwrap();
    for file in ["cr.lisp", "utf-16.lisp"] {
        assert_eq!(cell(&results(&folder, &[file], 0), "own", "tarai")["calls"], 63609);
    }
}
