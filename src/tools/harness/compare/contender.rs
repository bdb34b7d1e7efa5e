//! One side of a comparison: a revision, a tarai executable or a saved result.

use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::cache;
use super::layout::Linker;
use super::revision::Revision;
use crate::tools::harness::computer::Computer;
use crate::tools::harness::implementation::{Implementation, TARAI, Terms};
use crate::tools::harness::protocol::Identity;
use crate::tools::harness::results::Results;

#[derive(Serialize)]
pub struct Contender {
    /// As the user wrote it.
    pub name: String,
    pub machine: Computer,
    #[serde(flatten)]
    pub identity: Identity,
    #[serde(skip)]
    origin: Origin,
    /// How to link the executable again, if we built it.
    #[serde(skip)]
    pub(super) linker: Option<Linker>,
}

enum Origin {
    /// It becomes an executable when it is built.
    Revision(Revision),
    Executable(PathBuf),
    Saved(Box<Results>),
}

impl Contender {
    /// Builds nothing yet, so that a mistake elsewhere in the command is found first.
    pub fn open(path: &Path, terms: Terms) -> Result<Contender, String> {
        let name = path.display().to_string();
        let (mut machine, mut identity) = (Computer::this(), Identity::default());
        let origin = if let Some(revision) = name.strip_prefix("git:") {
            Origin::Revision(Revision::find(revision)?)
        } else if let Some(executable) = find_executable(path) {
            identity = identify(&name, &executable, terms)?;
            Origin::Executable(executable)
        } else {
            let results = Results::read(path)?;
            let tarai = results.implementations.iter().find(|column| column.name == TARAI);
            identity = tarai.map(|column| column.identity.clone()).unwrap_or_default();
            machine = results.machine.clone();
            Origin::Saved(Box::new(results))
        };
        Ok(Contender { name, machine, identity, origin, linker: None })
    }

    pub(super) fn build(&mut self, terms: Terms) -> Result<(), String> {
        if let Origin::Revision(revision) = &self.origin {
            let built = cache::build(&self.name, revision)?;
            self.identity = identify(&self.name, &built.executable, terms)?;
            // It was built outside the repository, and does not know.
            self.identity.build.get_or_insert_default().commit.clone_from(&revision.label);
            (self.origin, self.linker) = (Origin::Executable(built.executable), built.linker);
        }
        Ok(())
    }

    pub fn executable(&self) -> Option<&Path> {
        match &self.origin {
            Origin::Executable(path) => Some(path),
            Origin::Revision(_) | Origin::Saved(_) => None,
        }
    }

    pub fn saved(&self) -> Option<&Results> {
        match &self.origin {
            Origin::Revision(_) | Origin::Executable(_) => None,
            Origin::Saved(results) => Some(results),
        }
    }
}

fn identify(name: &str, executable: &Path, terms: Terms) -> Result<Identity, String> {
    Implementation::Tarai(executable.to_owned()).identify(terms).map_err(|fault| {
        format!("{name} does not answer as a tarai executable does: {}", fault.message)
    })
}

/// A bare name that is no file here is looked for on `PATH`.
fn find_executable(path: &Path) -> Option<PathBuf> {
    // Some file systems mark every file as executable.
    if path.extension().is_some_and(|extension| extension == "json") {
        return None;
    }
    let mut places = vec![path.to_path_buf()];
    if !path.exists() && path.components().count() == 1 {
        let folders = std::env::var_os("PATH").unwrap_or_default();
        places.extend(std::env::split_paths(&folders).map(|folder| folder.join(path)));
    }
    let is_executable = |place: &&PathBuf| {
        let metadata = place.metadata();
        metadata.is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
    };
    std::path::absolute(places.iter().find(is_executable)?).ok()
}
