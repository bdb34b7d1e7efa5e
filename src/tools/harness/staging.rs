//! The scratch folder of a worker, and the files that the worker loads from it.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use tempfile::TempDir;

use super::benchmark::{Benchmark, Source};
use super::catalog;
use super::lisp_text::tokens;
use super::protocol::{CALL_FUNCTION, IDLE_FUNCTION, RESULT_FUNCTION};

const PRINTER: Source =
    Source::Embedded { name: "value.lisp", text: include_str!("../../../lisp/harness/value.lisp") };
const VALUE_VARIABLE: &str = "cl-user::*tarai-bench-value*";

/// Lisps read wildcards in a file's name, valgrind reads `%`, and ECL hands the name to a shell.
/// So a temporary folder whose name is not plain is the second choice.
pub fn scratch_folder() -> io::Result<TempDir> {
    let usual = std::path::absolute(env::temp_dir()).unwrap_or_default();
    let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || b"/._-+".contains(byte);
    let make_in = |folder: &Path| TempDir::with_prefix_in("tarai-", folder);
    if usual.is_absolute() && usual.as_os_str().as_encoded_bytes().iter().all(is_plain) {
        make_in(&usual)
    } else {
        make_in(Path::new("/tmp")).or_else(|_| make_in(&usual))
    }
}

pub struct Staged {
    /// The file that the program takes itself to be in.
    pub path: PathBuf,
    /// Its text, in UTF-8.
    pub copy: PathBuf,
}

/// Writes what the worker must load into `folder`, and lists the files in order.
pub fn stage(benchmark: &Benchmark, folder: &Path) -> Result<Vec<Staged>, String> {
    let mut files = Vec::new();
    let mut add = |name: &str, text: &str, path: Option<PathBuf>| {
        let copy = folder.join(format!("{}-{}", files.len(), name.replace('/', "-")));
        fs::write(&copy, text)
            .map_err(|error| format!("cannot write {}: {error}", copy.display()))?;
        files.push(Staged { path: path.unwrap_or_else(|| copy.clone()), copy });
        Ok::<(), String>(())
    };
    for source in [PRINTER].into_iter().chain(catalog::sources(benchmark)?) {
        match source {
            Source::Embedded { name, text } => add(name, text, None)?,
            Source::File(path) => {
                let text = catalog::text_of(&path)?;
                // A file of nothing but headers must not decide the package that they are read in.
                if !tokens(&text).is_empty() {
                    add("copy.lisp", &text, Some(path))?;
                }
            }
        }
    }
    add("call.lisp", &entry_text(benchmark), None)?;
    Ok(files)
}

/// The value is kept in a variable, so that checking and printing it stay outside the timed part.
/// A user's form ends its line, in case it ends in a comment.
pub fn call_form(form: &str) -> String {
    format!("(cl:progn (cl:setq {VALUE_VARIABLE}\n{form}\n) ())")
}

/// This is read in the program's package, which may have other meanings for the usual names.
fn entry_text(benchmark: &Benchmark) -> String {
    let setup = benchmark.setup.as_deref().unwrap_or_default();
    let (call, idle) = (call_form(&benchmark.call), call_form("0"));
    let result = match &benchmark.check {
        Some(check) => format!("({check}\n {VALUE_VARIABLE})"),
        None => VALUE_VARIABLE.to_owned(),
    };
    format!(
        "{setup}\n\
         (cl:defun cl-user::{CALL_FUNCTION} () {call})\n\
         (cl:defun cl-user::{IDLE_FUNCTION} () {idle})\n\
         (cl:defun cl-user::{RESULT_FUNCTION} () (cl-user::tarai-bench-text {result}))\n"
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_release_can_read_the_printer() {
        let Source::Embedded { text, .. } = PRINTER else { unreachable!() };
        assert!(!tokens(text).iter().any(|token| token.contains("TARAI:")));
    }
}
