//! One side of a comparison: a tarai executable or a saved result.

use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use serde::Serialize;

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
    pub origin: Origin,
}

pub enum Origin {
    Executable(PathBuf),
    Saved(Box<Results>),
}

impl Contender {
    pub fn open(path: &Path, terms: Terms) -> Result<Contender, String> {
        let name = path.display().to_string();
        let Some(executable) = find_executable(path) else {
            let results = Results::read(path)?;
            let tarai = results.implementations.iter().find(|column| column.name == TARAI);
            return Ok(Contender {
                name,
                machine: results.machine.clone(),
                identity: tarai.map(|column| column.identity.clone()).unwrap_or_default(),
                origin: Origin::Saved(Box::new(results)),
            });
        };
        let identity = Implementation::Tarai(executable.clone()).identify(terms);
        let unfit = |why| format!("{name} does not answer as a tarai executable does: {why}");
        Ok(Contender {
            identity: identity.map_err(|fault| unfit(fault.message))?,
            name,
            machine: Computer::this(),
            origin: Origin::Executable(executable),
        })
    }

    pub fn executable(&self) -> Option<&Path> {
        match &self.origin {
            Origin::Executable(path) => Some(path),
            Origin::Saved(_) => None,
        }
    }

    pub fn saved(&self) -> Option<&Results> {
        match &self.origin {
            Origin::Executable(_) => None,
            Origin::Saved(results) => Some(results),
        }
    }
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
