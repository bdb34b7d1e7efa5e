//! Where a report goes: standard output, or a file that is checked early and replaced atomically.

use std::ffi::OsString;
use std::fs::{self, OpenOptions, Permissions};
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use rustix::fs::Access;
use tempfile::NamedTempFile;

use super::outcome::CommandError;

const MOST_LINKS: usize = 40;

pub struct Destination {
    /// `None` is standard output.
    file: Option<PathBuf>,
}

impl Destination {
    /// Refuses a path that cannot be written, so that no long run is lost, and one that is among
    /// the `inputs`. `-` is standard output.
    pub fn open(path: Option<&Path>, inputs: &[PathBuf]) -> Result<Destination, CommandError> {
        let file = path.filter(|path| *path != Path::new("-"));
        if let Some(path) = file {
            check(path).map_err(|error| cannot_write(path, &error))?;
            if let Some(input) = inputs.iter().find(|input| would_replace(path, input)) {
                let input = input.display();
                return Err(CommandError::usage(format!(
                    "the report would replace its input {input}"
                )));
            }
        }
        let file = file.filter(|path| !is_open_as(path, io::stdout())).map(Path::to_path_buf);
        Ok(Destination { file })
    }

    pub fn is_standard_output(&self) -> bool {
        self.file.is_none()
    }

    /// Whether the report may be coloured.
    pub fn wants_colour(&self) -> bool {
        let variable = |name| std::env::var_os(name).unwrap_or_default();
        self.file.is_none() && io::stdout().is_terminal() && allows_colour(variable)
    }

    /// Writes the whole report. A reader that has gone away, as `head` does, is no error.
    pub fn write(&self, report: &str) -> Result<(), CommandError> {
        let outcome = match &self.file {
            Some(path) => replace(path, report),
            None => {
                let mut stdout = io::stdout().lock();
                stdout.write_all(report.as_bytes()).and_then(|()| stdout.flush())
            }
        };
        written(outcome, self.file.as_deref())
    }
}

/// Judges a write to a file, or else to standard output, whose reader may have seen enough.
pub fn written(outcome: io::Result<()>, file: Option<&Path>) -> Result<(), CommandError> {
    match outcome {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(cannot_write(file.unwrap_or(Path::new("standard output")), &error))
        }
        _ => Ok(()),
    }
}

fn allows_colour(variable: impl Fn(&'static str) -> OsString) -> bool {
    variable("NO_COLOR").is_empty() && variable("TERM") != "dumb"
}

fn cannot_write(path: &Path, error: &io::Error) -> CommandError {
    CommandError::usage(format!("cannot write {}: {error}", path.display()))
}

fn would_replace(path: &Path, input: &Path) -> bool {
    path.is_file() && through_links(path) == through_links(input)
}

fn check(path: &Path) -> io::Result<()> {
    if path.is_dir() || path.as_os_str().as_encoded_bytes().ends_with(b"/") {
        return Err(ErrorKind::IsADirectory.into());
    }
    match rustix::fs::access(path, Access::WRITE_OK) {
        Ok(()) | Err(rustix::io::Errno::NOENT) => {}
        Err(error) => return Err(error.into()),
    }
    if !is_special(path) {
        draft_beside(&through_links(path))?;
    }
    Ok(())
}

fn replace(path: &Path, report: &str) -> io::Result<()> {
    if is_open_as(path, io::stderr()) {
        return io::stderr().write_all(report.as_bytes());
    }
    if is_special(path) {
        let mut stream = OpenOptions::new().append(true).open(path)?;
        return stream.write_all(report.as_bytes());
    }
    let path = through_links(path);
    let mut draft = draft_beside(&path)?;
    if let Ok(old) = fs::metadata(&path) {
        draft.as_file().set_permissions(old.permissions())?;
    }
    draft.write_all(report.as_bytes())?;
    draft.as_file().sync_all()?;
    draft.persist(path)?;
    Ok(())
}

/// Devices and pipes, such as `/dev/null`, must be written to and never replaced. So must a file
/// that is reached through a descriptor, such as `/dev/fd/3`: whoever opened it goes on using it.
fn is_special(path: &Path) -> bool {
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    let mut links = std::iter::successors(Some(path.to_path_buf()), follow).take(MOST_LINKS);
    let descriptors = through_links(Path::new("/dev/fd"));
    fs::metadata(path).is_ok_and(|metadata| !metadata.is_file())
        || links
            .any(|link| link.parent().is_some_and(|folder| through_links(folder) == descriptors))
}

/// Whether `path` leads to the very file that `stream` writes to.
fn is_open_as(path: &Path, stream: impl AsFd) -> bool {
    let identity = |file: rustix::fs::Stat| (file.st_dev, file.st_ino);
    let named = rustix::fs::stat(path).map(identity);
    named.is_ok() && named == rustix::fs::fstat(stream).map(identity)
}

fn through_links(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_path_buf())
}

/// A rename is atomic only within one file system, so the draft lives in the same folder.
fn draft_beside(path: &Path) -> io::Result<NamedTempFile> {
    let path = std::path::absolute(path)?;
    tempfile::Builder::new()
        .permissions(Permissions::from_mode(0o666))
        .tempfile_in(path.parent().unwrap_or(&path))
        // The draft's random name would only confuse the message.
        .map_err(|error| error.kind().into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_is_untouched_until_the_report_is_written() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("report");
        fs::write(&path, "old").unwrap();
        let destination = Destination::open(Some(&path), &[]).unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        destination.write("new").unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), "new");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn a_dumb_terminal_gets_no_colour() {
        let with = |set, value: &'static str| {
            allows_colour(|name| if name == set { value } else { "" }.into())
        };
        assert!(with("TERM", "xterm") && !with("TERM", "dumb") && !with("NO_COLOR", "1"));
    }

    #[test]
    fn a_link_is_followed_and_kept() {
        let folder = tempfile::tempdir().unwrap();
        let (target, link) = (folder.path().join("target"), folder.path().join("link"));
        fs::write(&target, "old").unwrap();
        std::os::unix::fs::symlink(&target, &link).unwrap();
        let destination = Destination::open(Some(&link), &[]).unwrap();
        destination.write("new").unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read_to_string(&target).unwrap(), "new");
    }

    #[test]
    fn a_folder_or_a_missing_folder_is_refused() {
        let folder = tempfile::tempdir().unwrap();
        for (path, cause) in [
            (folder.path().to_path_buf(), "is a directory"),
            (folder.path().join("missing/report"), "not found"),
        ] {
            let failure = Destination::open(Some(&path), &[]).err().unwrap();
            assert!(failure.message.ends_with(cause), "{failure}");
        }
    }
}
