//! The pictures in docs/images are what the program draws today. To draw them again:
//!
//! ```sh
//! TARAI_REDRAW=1 cargo test --test pictures
//! ```

use std::fs;
use std::path::Path;

use assert_cmd::cargo::cargo_bin_cmd;

/// Each picture's name, then its subcommand, library, form and flags.
const DRAWN_BY_COMMAND: [(&str, &str, &str, &str, &str); 6] = [
    ("f91", "trace", "knuth", "(f91 87)", "--show-calls=12"),
    ("tarai-value", "trace", "knuth", "(tarai 3 1 0)", "--strategy=value"),
    ("tarai-memo", "trace", "knuth", "(tarai 3 1 0)", "--strategy=memo"),
    ("tarai-need", "trace", "knuth", "(tarai 3 1 0)", "--strategy=need"),
    ("t4-cycle", "trace", "knuth", "(t4 3 2 1 5)", "--strategy=memo --show-depth=2"),
    ("boyer-flame", "profile", "gabriel/boyer", "(boyer)", ""),
];

/// Each plot's name, form and flags.
const PLOTS: [(&str, &str, &str); 3] = [
    ("growth", "(tarai n 0 (1+ n))", "--for n=1..20 --strategy value,memo,need"),
    (
        "calls",
        "(tarai n 0 (1+ n))",
        "--for n=1..10 --strategy value,name,memo,need --max-steps 5000000",
    ),
    (
        "calls-n-1-0",
        "(tarai n 1 0)",
        "--for n=1..10 --strategy value,name,memo,need --max-steps 5000000",
    ),
];

fn check(name: &str, picture: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("docs/images/{name}.svg"));
    if std::env::var_os("TARAI_REDRAW").is_some() {
        fs::write(&path, picture).unwrap();
    }
    let is_current = fs::read_to_string(&path).is_ok_and(|saved| saved == picture);
    assert!(is_current, "{name}.svg is stale; run TARAI_REDRAW=1 cargo test --test pictures");
}

fn draw(name: &str, subcommand: &str, library: &str, form: &str, flags: &str) {
    let mut command = cargo_bin_cmd!("tarai");
    command.args([subcommand, "-l", library, "-e", form, "--format=svg"]);
    let output = command.args(flags.split_whitespace()).output().unwrap();
    assert!(!output.stdout.is_empty(), "{}", String::from_utf8_lossy(&output.stderr));
    check(name, &String::from_utf8(output.stdout).unwrap());
}

#[test]
fn the_trees_and_the_flame_graph_are_current() {
    for (name, subcommand, library, form, flags) in DRAWN_BY_COMMAND {
        draw(name, subcommand, library, form, flags);
    }
}

#[test]
fn the_plots_of_growth_are_current() {
    for (name, form, flags) in PLOTS {
        draw(name, "growth", "knuth", form, flags);
    }
}
