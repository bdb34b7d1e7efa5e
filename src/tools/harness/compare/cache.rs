//! Builds revisions, and keeps the builds.
//!
//! Every revision is exported to the one folder `source` and compiled into the one `target`, so
//! they share their compiled dependencies and have the same paths in them. A build is kept in
//! `builds`, under the digest of the toolchain and of the files that it read.

use std::collections::BTreeSet;
use std::fs::{self, File, TryLockError};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::SystemTime;
use std::{env, io, thread};

use serde::{Deserialize, Serialize};

use super::layout::Linker;
use super::revision::Revision;
use crate::tools::harness::process_group::ProcessGroup;
use crate::tools::harness::watch::{GLANCE, interrupted, say};

const KEPT_BUILDS: usize = 16;
const EXECUTABLE: &str = "tarai";
const MANIFEST: &str = "build.json";
/// What a build depends on, besides the files that cargo says it read.
const SETTINGS: [&str; 6] =
    ["Cargo.toml", "Cargo.lock", "build.rs", ".cargo", "rust-toolchain", "rust-toolchain.toml"];
/// Parts of the names of the variables that change a build.
const SETTING_VARIABLES: [&str; 4] = ["RUSTFLAGS", "CARGO_PROFILE_", "CFLAGS", "_LINKER"];

pub struct Built {
    pub executable: PathBuf,
    pub linker: Option<Linker>,
}

#[derive(Serialize, Deserialize)]
struct Manifest {
    /// The files and folders at the top of the source that the build read.
    inputs: BTreeSet<PathBuf>,
    link_command: Option<Vec<String>>,
}

/// The build of `revision`, which is made unless it is in the cache. `name` is for messages.
pub fn build(name: &str, revision: &Revision) -> Result<Built, String> {
    let root = place().ok_or("there is no folder for builds; set TARAI_CACHE")?;
    let built = Cache::open(&root).and_then(|cache| cache.build(name, revision));
    built.map_err(|error| format!("cannot build {name} in {}: {error}", root.display()))
}

fn place() -> Option<PathBuf> {
    let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let shared = || variable("XDG_CACHE_HOME").or_else(|| Some(env::home_dir()?.join(".cache")));
    Some(variable("TARAI_CACHE").or_else(|| Some(shared()?.join("tarai")))?.join("compare"))
}

struct Cache {
    source: PathBuf,
    target: PathBuf,
    builds: PathBuf,
    _lock: File,
}

impl Cache {
    fn open(root: &Path) -> io::Result<Cache> {
        fs::create_dir_all(root.join("builds"))?;
        let root = root.canonicalize()?;
        let lock = File::create(root.join("lock"))?;
        let take = || match lock.try_lock() {
            Err(TryLockError::WouldBlock) => Ok(None),
            outcome => Ok(Some(outcome?)),
        };
        if take()?.is_none() {
            say("Waiting for another comparison to finish its build.");
            wait_for(take)?;
        }
        let [source, target, builds] = ["source", "target", "builds"].map(|name| root.join(name));
        Ok(Cache { source, target, builds, _lock: lock })
    }

    fn build(&self, name: &str, revision: &Revision) -> io::Result<Built> {
        remove(&self.source)?;
        fs::create_dir(&self.source)?;
        revision.export(&self.source).map_err(io::Error::other)?;
        if !self.source.join("Cargo.toml").is_file() {
            return Err(io::Error::other("it has no Cargo.toml"));
        }
        let toolchain = self.toolchain()?;
        let is_this_build = |(folder, manifest): &(PathBuf, Manifest)| {
            self.folder_for(&toolchain, &manifest.inputs).is_ok_and(|wanted| wanted == *folder)
        };
        let (folder, manifest) = match self.kept()?.into_iter().find(is_this_build) {
            Some(found) => found,
            None => {
                say(&format!("Building {name} ({}). This takes some minutes.", revision.label));
                self.compile(&toolchain)?
            }
        };
        File::open(&folder)?.set_modified(SystemTime::now())?;
        for (old, _) in self.kept()?.iter().skip(KEPT_BUILDS) {
            remove(old)?;
        }
        let executable = folder.join(EXECUTABLE);
        Ok(Built {
            executable,
            linker: manifest.link_command.map(|words| Linker { folder, words }),
        })
    }

    /// The builds, the last used first.
    fn kept(&self) -> io::Result<Vec<(PathBuf, Manifest)>> {
        let read = |folder: PathBuf| {
            let manifest = serde_json::from_slice(&fs::read(folder.join(MANIFEST)).ok()?).ok()?;
            folder.join(EXECUTABLE).is_file().then_some((folder, manifest))
        };
        let mut kept: Vec<_> = entries(&self.builds)?.into_iter().filter_map(read).collect();
        kept.sort_by_key(|(folder, _)| folder.metadata().and_then(|data| data.modified()).ok());
        kept.reverse();
        Ok(kept)
    }

    fn toolchain(&self) -> io::Result<String> {
        let rustc = env::var_os("RUSTC").unwrap_or("rustc".into());
        let version = Command::new(rustc).arg("-vV").current_dir(&self.source).output();
        let version =
            version.map_err(|why| io::Error::other(format!("cannot run rustc: {why}")))?;
        let is_setting = |name: &str| SETTING_VARIABLES.iter().any(|part| name.contains(part));
        let settings: BTreeSet<_> =
            env::vars_os().filter(|(name, _)| name.to_str().is_some_and(is_setting)).collect();
        let version = String::from_utf8_lossy(&version.stdout);
        Ok(format!("{version} {settings:?} {:?}", self.cargo_configurations()))
    }

    /// The texts of cargo's settings outside the source.
    fn cargo_configurations(&self) -> Vec<String> {
        let home = env::var_os("CARGO_HOME").map(PathBuf::from);
        let home = home.or_else(|| Some(env::home_dir()?.join(".cargo")));
        let folders =
            self.source.ancestors().skip(1).map(|folder| folder.join(".cargo")).chain(home);
        let files = folders.flat_map(|folder| ["config", "config.toml"].map(|n| folder.join(n)));
        files.filter_map(|file| fs::read_to_string(file).ok()).collect()
    }

    fn folder_for(&self, toolchain: &str, inputs: &BTreeSet<PathBuf>) -> io::Result<PathBuf> {
        let mut digest = DefaultHasher::new();
        toolchain.hash(&mut digest);
        let mut paths: Vec<_> = inputs.iter().map(|input| self.source.join(input)).collect();
        while let Some(path) = paths.pop() {
            if path.is_dir() {
                paths.extend(entries(&path)?);
            } else if path.exists() {
                (path.strip_prefix(&self.source).ok(), fs::read(&path)?).hash(&mut digest);
            }
        }
        Ok(self.builds.join(format!("{:016x}", digest.finish())))
    }

    fn compile(&self, toolchain: &str) -> io::Result<(PathBuf, Manifest)> {
        let lock_file = self.source.join("Cargo.lock");
        let locked = fs::read(&lock_file);
        // Cargo goes by the files' times, which say nothing here.
        self.cargo("clean --quiet --release --package tarai")?;
        let output =
            self.cargo("rustc --release --bin tarai -- -C save-temps --print link-args")?;
        // Cargo may have written to Cargo.lock, and the digest is of the source as it is given.
        locked.map_or_else(|_| remove(&lock_file), |text| fs::write(&lock_file, text))?;

        let release = self.target.join("release");
        let inputs = self.inputs(&fs::read_to_string(release.join("tarai.d"))?);
        let folder = self.folder_for(toolchain, &inputs)?;
        remove(&folder)?;
        fs::create_dir(&folder)?;
        fs::copy(release.join(EXECUTABLE), folder.join(EXECUTABLE))?;
        let linker = Linker::capture(&output, &self.target, &folder)?;
        let manifest = Manifest { inputs, link_command: linker.map(|linker| linker.words) };
        // The manifest comes last, and marks the build as whole.
        fs::write(folder.join(MANIFEST), serde_json::to_vec(&manifest)?)?;
        for path in entries(&release.join("deps"))? {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            if name.starts_with("tarai-") || path.is_dir() {
                remove(&path)?;
            }
        }
        Ok((folder, manifest))
    }

    /// Reads the rule for `make` in which cargo lists the files that it read.
    fn inputs(&self, rule: &str) -> BTreeSet<PathBuf> {
        let rule = rule.replace("\\ ", "\0");
        let top = |word: &str| {
            let path = PathBuf::from(word.replace('\0', " "));
            Some(path.strip_prefix(&self.source).ok()?.iter().take(1).collect())
        };
        let mut inputs: BTreeSet<_> = rule.split_whitespace().filter_map(top).collect();
        // If the rule makes no sense to us, the whole source counts.
        inputs.extend(inputs.is_empty().then(PathBuf::new));
        inputs.extend(SETTINGS.map(PathBuf::from));
        inputs
    }

    /// Gives cargo's standard output. Its progress and its errors go straight to the user.
    fn cargo(&self, arguments: &str) -> io::Result<String> {
        let output = self.target.with_extension("log");
        let mut command = Command::new("cargo");
        command.args(arguments.split(' ')).current_dir(&self.source);
        command.env("CARGO_TARGET_DIR", &self.target).env("CARGO_BUILD_BUILD_DIR", &self.target);
        // A binary that reads `lisp/` when it starts would read that of the next revision.
        command.env_remove("TARAI_LIVE_LISP").env_remove("CARGO_BUILD_TARGET");
        command.stdin(Stdio::null()).stdout(File::create(&output)?);
        let mut cargo = ProcessGroup::spawn(&mut command)
            .map_err(|error| io::Error::other(format!("cannot run cargo: {error}")))?;
        match wait_for(|| cargo.child.try_wait())? {
            status if status.success() => Ok(String::from_utf8_lossy(&fs::read(output)?).into()),
            status => Err(io::Error::other(format!("cargo failed ({status})"))),
        }
    }
}

fn wait_for<T>(mut attempt: impl FnMut() -> io::Result<Option<T>>) -> io::Result<T> {
    while !interrupted() {
        match attempt()? {
            Some(outcome) => return Ok(outcome),
            None => thread::sleep(GLANCE),
        }
    }
    Err(io::ErrorKind::Interrupted.into())
}

fn entries(folder: &Path) -> io::Result<BTreeSet<PathBuf>> {
    fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect()
}

fn remove(path: &Path) -> io::Result<()> {
    match if path.is_dir() { fs::remove_dir_all(path) } else { fs::remove_file(path) } {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        outcome => outcome,
    }
}
