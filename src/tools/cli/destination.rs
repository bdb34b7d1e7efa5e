//! Where a report goes: standard output, or a file that is checked early and replaced atomically.

use std::fs::{self, OpenOptions, Permissions};
use std::io::{self, ErrorKind, IsTerminal, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use rustix::fs::Access;
use tempfile::NamedTempFile;

use super::outcome::CommandError;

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
        let file = file.map(Path::to_path_buf);
        Ok(Destination { file })
    }

    pub fn is_standard_output(&self) -> bool {
        self.file.is_none()
    }

    /// Whether the report may be coloured.
    pub fn wants_colour(&self) -> bool {
        self.file.is_none()
            && io::stdout().is_terminal()
            && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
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
    if is_special(path) {
        let mut stream = OpenOptions::new().write(true).open(path)?;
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

/// Devices and pipes, such as `/dev/null`, must be written to and never replaced.
fn is_special(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|metadata| !metadata.is_file())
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
