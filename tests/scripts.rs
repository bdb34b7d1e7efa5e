//! A program as a process: its arguments, its signals, its terminal and its files.

mod support;

use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::PermissionsExt;
use std::process::{Child, Command};

use rustix::process::{Pid, Signal, kill_process};
use support::{Folder, Run, TARAI, tarai};

const WAITS: &str =
    "(unwind-protect (progn (write-line \"go\") (finish-output) (read-line)) (princ 1))";

/// Starts a command, and sends it a signal once it has printed a line.
fn signalled(mut command: Command, signal: Signal) -> Child {
    let mut child = command.spawn().unwrap();
    BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    kill_process(Pid::from_child(&child), signal).unwrap();
    child
}

/// Its standard input stays open meanwhile.
fn ended(mut child: Child) -> Run {
    let _input = child.stdin.take();
    Run::new(&[], child.wait_with_output().unwrap())
}

#[test]
fn sigterm_and_sighup_run_the_cleanup_forms() {
    let folder = Folder::new();
    for form in [WAITS, &WAITS.replace("(read-line)", "(loop)")] {
        let command = folder.command(TARAI, &["-e", form, "--timeout=60"]);
        ended(signalled(command, Signal::TERM)).fails(143, "interrupted").printed("1");
    }
    let command = folder.command("env", &["--default-signal=HUP", TARAI, "-e", WAITS]);
    ended(signalled(command, Signal::HUP)).fails(129, "interrupted").printed("1");
}

#[test]
fn sigterm_ends_a_program_that_cannot_notice_it() {
    let folder = Folder::new();
    let form = "(progn (write-line \"go\") (finish-output) (integer-length (expt 3 1000000000)))";
    assert_eq!(
        ended(signalled(folder.command(TARAI, &["-e", form]), Signal::TERM)).code,
        Some(143)
    );
}

#[test]
fn an_ignored_sighup_stays_ignored() {
    let folder = Folder::new();
    let form = WAITS.replace("(read-line)", "(read-line) (sleep 0.2) :done");
    let mut child = signalled(folder.command("nohup", &[TARAI, "-e", &form]), Signal::HUP);
    child.stdin.as_mut().unwrap().write_all(b"\n").unwrap();
    ended(child).prints("1\n:DONE");
}

#[test]
#[cfg(target_os = "linux")]
fn the_repl_points_to_describe_and_keeps_its_history_private() {
    let (folder, state) = (Folder::new(), tempfile::tempdir().unwrap());
    // `script` gives it a terminal.
    let mut command = folder.command("script", &["-qec", &format!("'{TARAI}'"), "/dev/null"]);
    command.env("XDG_STATE_HOME", state.path().join("new")).env("TERM", "dumb");
    let mut child = command.spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all(b"(exit)\n").unwrap();
    let run = ended(child);
    assert!(run.stdout.contains("(describe ") && run.stdout.contains("(apropos "), "{run:#?}");
    for made in ["new", "new/tarai"] {
        let mode = state.path().join(made).metadata().unwrap().permissions().mode();
        assert_eq!(mode & 0o777, 0o700, "{made}");
    }
}

#[test]
fn a_program_given_arguments_is_told_of_script() {
    let folder = Folder::new().with("a.lisp", "(princ 1)");
    for argument in ["25", "0.5", "--verbose"] {
        folder.run(&["a.lisp", argument]).fails(2, "tarai --script FILE ARG...").printed("");
    }
    folder.run(&["a.lisp", "b.lisp"]).fails(2, "cannot read b.lisp").printed("1");
}

#[test]
fn features_name_the_system_and_can_be_added() {
    let form = "(list #+unix 1 #+(or x86-64 arm64) 2 #+sbcl 3 #+mine 4)";
    tarai(&["-e", form]).prints("(1 2)");
    tarai(&["--feature", "sbcl", "--feature=:Mine", "-e", form]).prints("(1 2 3 4)");
}

#[test]
fn a_format_parameter_costs_only_what_it_adds() {
    for (control, argument, expected) in [
        ("~-HD", "5", "5"),
        ("~-HA", "5", "5"),
        ("~,,-HS", "5", "5"),
        ("~,HA", "5", "5"),
        ("~,,,H:D", "5000", "5000"),
        ("~2,-HR", "5", "101"),
        ("~-H%~-H&~-H~~A", "5", "5"),
        ("~-H,-H@T~A", "5", "5"),
        ("~-H,-HF", "5.0", "5."),
        ("~,2,-HF", "5.0", "0.00"),
        ("~4,,-HF", "5.0", " 0.0"),
        ("~-H,,-HE", "5.0", "5.e+0"),
        ("~1,-H,-H$", "5.0", "5.0"),
        ("~-H,H,-H<~A~>", "\"\"", ""),
        ("~<~%~,H:;~A~>", "5", "5"),
    ] {
        let control = control.replace('H', "1000000000000");
        tarai(&["-e", &format!("(format nil \"{control}\" {argument})")])
            .prints(&format!("{expected:?}"));
    }
}
