//! A side named `git:REV`: a revision of the checkout that we are in, or its working tree.
//! Nothing here writes to the checkout or its repository.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fs, io};

const WORKING_TREE: &str = ".";

pub struct Revision {
    root: PathBuf,
    /// `None` is the working tree.
    commit: Option<String>,
    /// The short name of the commit, with `-dirty` for a working tree that departs from it.
    pub label: String,
}

impl Revision {
    pub fn find(name: &str) -> Result<Revision, String> {
        let root = git(Path::new("."), &["rev-parse", "--show-toplevel"], None)
            .map_err(|why| format!("git:{name} needs a checkout of tarai to run in: {why}"))?;
        let root = PathBuf::from(OsStr::from_bytes(root.trim_ascii_end()));
        let is_working_tree = name == WORKING_TREE;
        let wanted = format!("{}^{{commit}}", if is_working_tree { "HEAD" } else { name });
        let resolve = |length| {
            let name =
                git(&root, &["rev-parse", "--verify", length, "--end-of-options", &wanted], None);
            name.map(|name| String::from_utf8_lossy(name.trim_ascii()).into_owned())
        };
        let unknown = |_| format!("there is no revision `{name}` in {}", root.display());
        let mut label = resolve("--short").map_err(unknown)?;
        if is_working_tree && !git(&root, &["status", "--porcelain", "-uno"], None)?.is_empty() {
            label += "-dirty";
        }
        let commit = (!is_working_tree).then(|| resolve("--verify")).transpose()?;
        Ok(Revision { root, commit, label })
    }

    /// Writes the files into a new `folder`. Those of the working tree are all that git does not
    /// ignore, whether it tracks them or not.
    pub fn export(&self, folder: &Path) -> Result<(), String> {
        let Some(commit) = &self.commit else {
            let listing = ["ls-files", "-z", "--cached", "--others", "--exclude-standard"];
            let names = git(&self.root, &listing, None)?;
            return names.split(|&byte| byte == 0).map(OsStr::from_bytes).try_for_each(|name| {
                copy_file(&self.root.join(name), &folder.join(name))
                    .map_err(|error| format!("cannot copy {}: {error}", name.display()))
            });
        };
        let index = folder.with_extension("index");
        let prefix = format!("--prefix={}/", folder.display());
        let _ = fs::remove_file(&index);
        git(&self.root, &["read-tree", "--no-sparse-checkout", commit], Some(&index))?;
        git(&self.root, &["checkout-index", "--all", &prefix], Some(&index)).map(drop)
    }
}

/// Git also lists files that were deleted, and folders that are other repositories.
fn copy_file(from: &Path, to: &Path) -> io::Result<()> {
    if from.is_file() {
        fs::create_dir_all(to.parent().unwrap_or(to))?;
        fs::copy(from, to)?;
    }
    Ok(())
}

/// Runs git in `folder`, with an `index` of our own if there is to be one, and gives its output.
fn git(folder: &Path, arguments: &[&str], index: Option<&Path>) -> Result<Vec<u8>, String> {
    let output = Command::new("git")
        .args(["--no-optional-locks", "-c", "core.splitIndex=false", "-c", "core.fsmonitor=false"])
        .args(arguments)
        .envs(index.map(|index| ("GIT_INDEX_FILE", index)))
        .current_dir(folder)
        .output()
        .map_err(|error| format!("cannot run git: {error}"))?;
    if output.status.success() {
        Ok(output.stdout)
    } else {
        Err(String::from_utf8_lossy(&output.stderr).trim().to_owned())
    }
}
