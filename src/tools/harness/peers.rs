//! Other Lisps to time beside tarai. The built-in ones are described just as a user's are.

use std::path::{Path, PathBuf};
use std::process::Command;

use rustix::process::{Resource, getrlimit, setrlimit};
use serde::Deserialize;

use super::catalog;
use super::protocol::{CALL_FUNCTION, IDLE_FUNCTION, MARKER, RESULT_FUNCTION};
use super::staging::Staged;

const DRIVER_PLACE: &str = "{driver}";
const STACK_BYTES: u64 = 512 << 20;

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Peer {
    pub name: String,
    #[serde(default)]
    pub mode: String,
    /// The program and its arguments. No shell reads them.
    command: Vec<String>,
    /// Whether files go through `compile-file`, as they do by default, or are loaded as source.
    compile: Option<bool>,
}

/// The peers called `names`, or all if there are no names. Those in `file` add to the built-in
/// ones, and replace any of the same name.
pub fn select(names: &[String], file: Option<&Path>) -> Result<Vec<Peer>, String> {
    let mut known = parse(include_str!("peers.json"))?;
    if let Some(file) = file {
        let added = parse(&catalog::text_of(file)?);
        for peer in added.map_err(|why| format!("cannot read {}: {why}", file.display()))? {
            known.retain(|other| other.name != peer.name);
            known.push(peer);
        }
    }
    let known_names: Vec<_> = known.iter().map(|peer| peer.name.as_str()).collect();
    if let Some(name) = names.iter().find(|name| !known_names.contains(&name.as_str())) {
        return Err(format!(
            "there is no peer `{name}`; choose from {}, or describe it in a --peer-file",
            known_names.join(", ")
        ));
    }
    known.retain(|peer| names.is_empty() || names.contains(&peer.name));
    Ok(known)
}

fn parse(json: &str) -> Result<Vec<Peer>, String> {
    let peers: Vec<Peer> = serde_json::from_str(json).map_err(|error| error.to_string())?;
    for Peer { name, command, .. } in &peers {
        if ["", "tarai", "rust"].contains(&name.as_str()) {
            return Err(format!("a peer cannot be called `{name}`"));
        }
        if !command.iter().any(|word| word.contains(DRIVER_PLACE)) {
            return Err(format!("the command of `{name}` must contain {DRIVER_PLACE}"));
        }
    }
    Ok(peers)
}

impl Peer {
    /// The Lisp program that makes this peer a worker for `files`.
    pub fn driver(&self, files: &[Staged]) -> String {
        let quoted = |file: &PathBuf| {
            let name = file.to_string_lossy();
            format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\""))
        };
        let pair = |file: &Staged| format!("({} {})", quoted(&file.copy), quoted(&file.path));
        let files: Vec<_> = files.iter().map(pair).collect();
        let compile = if self.compile == Some(false) { "nil" } else { "t" };
        format!(
            "{}{}\n(serve :files '({}) :compile {compile} :marker {MARKER:?}\n       \
             :call 'cl-user::{CALL_FUNCTION} :idle 'cl-user::{IDLE_FUNCTION}\n       \
             :result 'cl-user::{RESULT_FUNCTION})\n",
            include_str!("../../../lisp/harness/loader.lisp"),
            include_str!("../../../lisp/harness/driver.lisp"),
            files.join(" ")
        )
    }

    pub fn command(&self, driver: &Path) -> std::io::Result<Command> {
        allow_deep_recursion();
        let driver = driver.to_string_lossy();
        let mut words = self.command.iter().map(|word| word.replace(DRIVER_PLACE, &driver));
        let mut command = Command::new(anchored(Path::new(&words.next().unwrap_or_default()))?);
        command.args(words);
        Ok(command)
    }
}

/// A name for `program` that survives a change of folder. A bare name is left for `PATH` to find.
fn anchored(program: &Path) -> std::io::Result<PathBuf> {
    match program.components().count() {
        1 => Ok(program.to_path_buf()),
        _ => std::path::absolute(program),
    }
}

/// CLISP and ECL recurse on the C stack, whose limit they inherit from this process.
fn allow_deep_recursion() {
    let mut limit = getrlimit(Resource::Stack);
    let wanted = STACK_BYTES.min(limit.maximum.unwrap_or(u64::MAX));
    limit.current = limit.current.map(|bytes| bytes.max(wanted));
    // Without it only the deepest benchmarks fail, and their rows say so.
    let _ = setrlimit(Resource::Stack, limit);
}
