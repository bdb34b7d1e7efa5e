//! Generates the parser, embeds `lisp/`, and records how the binary was built.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

#[allow(dead_code)]
#[path = "src/library/index.rs"]
mod index;

fn main() -> Result<(), Box<dyn Error>> {
    lalrpop::Configuration::new()
        .use_cargo_dir_conventions()
        .emit_rerun_directives(true)
        .process()?;
    embed_lisp()?;
    record_build()
}

/// For work on the Lisp files: a binary that reads them when it starts needs no new build.
const LIVE_LISP: &str = r#"{
    static FILES: std::sync::LazyLock<Vec<(&str, &str)>> = std::sync::LazyLock::new(|| {
        let root = std::env::var("TARAI_LISP").unwrap_or(concat!(env!("CARGO_MANIFEST_DIR"), "/lisp/").into());
        let inside = |folder| std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
        let mut paths = Vec::from_iter(inside(std::path::PathBuf::from(&root)).flat_map(inside));
        paths.retain(|path| path.extension().is_some_and(|extension| extension == "lisp"));
        paths.sort();
        let name = |path: &std::path::Path| &*path.to_string_lossy()[root.len()..].to_owned().leak();
        paths.iter().map(|path| (name(path), &*std::fs::read_to_string(path).unwrap().leak())).collect()
    });
    &FILES
}"#;

const LIVE_INDEX: &str = "{
    static INDEX: std::sync::OnceLock<Vec<index::Entry>> = std::sync::OnceLock::new();
    INDEX.get_or_init(|| index::of(files()))
}";

fn embed_lisp() -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(env::var("OUT_DIR")?);
    println!("cargo::rerun-if-env-changed=TARAI_LIVE_LISP");
    if env::var_os("TARAI_LIVE_LISP").is_some() {
        fs::write(out.join("index.rs"), LIVE_INDEX)?;
        return Ok(fs::write(out.join("library.rs"), LIVE_LISP)?);
    }
    println!("cargo::rerun-if-changed=lisp");
    let root = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("lisp");
    let (mut table, mut files) = (String::from("&[\n"), Vec::new());
    for path in lisp_files(&root)? {
        let name = path.strip_prefix(&root)?.to_string_lossy().into_owned();
        writeln!(table, "({name:?}, include_str!({path:?})),")?;
        files.push((&*name.leak(), &*fs::read_to_string(path)?.leak()));
    }
    fs::write(out.join("index.rs"), format!("{{ use index::Entry; &{:?} }}", index::of(&files)))?;
    Ok(fs::write(out.join("library.rs"), table + "]")?)
}

fn lisp_files(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            files.extend(lisp_files(&path)?);
        } else if path.extension().is_some_and(|extension| extension == "lisp") {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}

/// Saved benchmark results name the build that they come from.
fn record_build() -> Result<(), Box<dyn Error>> {
    let output = |program: &str, arguments: &[&str]| {
        let output = Command::new(program)
            .args(arguments)
            .output()
            .ok()
            .filter(|output| output.status.success())?;
        Some(String::from_utf8_lossy(&output.stdout).trim().to_owned())
    };
    // A packaged crate has no repository of its own, though it may lie inside another.
    let git =
        |arguments: &[&str]| Path::new(".git").exists().then(|| output("git", arguments)).flatten();
    let profile = env::var("PROFILE")?;
    // Only a release build is worth compiling again for a new commit.
    if let Some(log) = git(&["rev-parse", "--git-path", "logs/HEAD"])
        .filter(|log| profile == "release" && Path::new(log).exists())
    {
        println!("cargo::rerun-if-changed={log}");
    }
    let unknown = || "unknown".to_owned();
    let commit = git(&["describe", "--always", "--dirty"]).filter(|_| profile == "release");
    println!("cargo::rustc-env=TARAI_COMMIT={}", commit.unwrap_or_else(unknown));
    println!(
        "cargo::rustc-env=TARAI_RUSTC={}",
        output(&env::var("RUSTC")?, &["--version"]).unwrap_or_else(unknown)
    );
    println!("cargo::rustc-env=TARAI_PROFILE={profile}");
    println!("cargo::rustc-env=TARAI_TARGET={}", env::var("TARGET")?);
    Ok(())
}
