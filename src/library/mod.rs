//! The Lisp files under `lisp/`, embedded so that the binary needs no checkout.

pub mod index;

use crate::eval::Machine;
use crate::runtime::source::Source;
use crate::runtime::{Error, Kind, Result};

/// Each file's path under `lisp/`, and its text.
pub fn files() -> &'static [(&'static str, &'static str)] {
    include!(concat!(env!("OUT_DIR"), "/library.rs"))
}

/// Where each of the prelude's definitions is. The build makes this, so start-up need not.
pub fn prelude_index() -> &'static [index::Entry] {
    include!(concat!(env!("OUT_DIR"), "/index.rs"))
}

/// The files of a library, which is a folder such as `knuth` or a file such as `gabriel/tak`.
pub fn under(name: &str) -> impl Iterator<Item = (&'static str, &'static str)> {
    files().iter().copied().filter(move |(path, _)| match path.strip_prefix(name) {
        Some("" | ".lisp") => true,
        Some(rest) => rest.strip_prefix('/').is_some_and(|file| !file.contains('/')),
        None => false,
    })
}

/// The folders that are the interpreter's own, and that it loads when it needs them.
const INTERNAL: [&str; 2] = ["prelude", "harness"];

/// The files of a library that a program may ask for.
pub fn loadable(name: &str) -> Vec<(&'static str, &'static str)> {
    under(name)
        .filter(|(path, _)| !INTERNAL.iter().any(|folder| path.starts_with(folder)))
        .collect()
}

#[derive(Default)]
struct Loaded(Vec<&'static str>);

/// Loads those of a library's files that are not loaded yet, and says whether it has any at all.
/// As with the prelude, this is not the program's work, and takes none of its steps.
pub fn try_load(m: &mut Machine, name: &str) -> Result<bool> {
    let files = loadable(name);
    for &(path, text) in &files {
        let loaded = &mut m.state::<Loaded>().0;
        if !loaded.contains(&path) {
            loaded.push(path);
            let suspended = m.stop_counting();
            let outcome = m.load_text(&format!("lisp/{path}"), text.to_owned());
            m.resume_counting(suspended);
            outcome.inspect_err(|_| m.state::<Loaded>().0.retain(|&other| other != path))?;
        }
    }
    Ok(!files.is_empty())
}

pub fn load(m: &mut Machine, name: &str) -> Result<()> {
    if try_load(m, name)? {
        return Ok(());
    }
    let mut folders: Vec<_> = files()
        .iter()
        .filter_map(|(path, _)| path.split('/').next())
        .filter(|folder| !INTERNAL.contains(folder))
        .collect();
    folders.dedup();
    let choices = folders.join(", ");
    Err(Error::new(
        Kind::Unreadable,
        format!(
            "there is no library {name:?}; there are {choices}, and single files such as gabriel/tak"
        ),
    ))
}

/// Whether a source is one of the embedded files, and not a user's file of the same name.
pub fn is_embedded(source: &Source) -> bool {
    let path = source.name.strip_prefix("lisp/");
    path.is_some_and(|path| files().contains(&(path, &source.text)))
}
