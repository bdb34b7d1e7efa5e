//! A digest of what a benchmark runs, by which `compare` knows that two saved rows are the same work.
//!
//! Comments, layout, docstrings and functions that nothing calls are no part of it. Saved results
//! hold these digests, so the way that they are made must not change.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::benchmark::{Benchmark, Group, Source};
use super::catalog;
use super::lisp_text::{nesting, tokens};
use super::results::Row;

/// With these a program can call a function without naming it.
const NAME_MAKERS: [&str; 4] = ["INTERN", "FIND-SYMBOL", "READ", "READ-FROM-STRING"];

type Form = Vec<String>;

pub fn digest(benchmark: &Benchmark) -> Option<String> {
    let mut program = Program::default();
    for source in catalog::sources(benchmark).ok()? {
        match source {
            Source::Embedded { text, .. } => program.add(text, None),
            Source::File(path) => program.add_file(&path),
        }
    }
    program.add(benchmark.setup.as_deref().unwrap_or_default(), None);
    program.add(&benchmark.call, None);
    Some(program.digest())
}

/// The first release saved no digests, but its embedded programs are known.
pub fn of_row(row: &Row) -> Option<&str> {
    let name = row.name.split(" [").next()?;
    let mut lines = include_str!("first-programs.txt").lines();
    let first = lines.find_map(|line| line.strip_prefix(name)?.strip_prefix(' '));
    row.program.as_deref().or(first.filter(|_| row.group != Group::User))
}

#[derive(Default)]
struct Program {
    forms: Vec<Form>,
    files: HashSet<PathBuf>,
}

impl Program {
    fn add_file(&mut self, path: &Path) {
        let is_new = path.canonicalize().is_ok_and(|path| self.files.insert(path));
        if is_new && let Ok(text) = catalog::text_of(path) {
            self.add(&text, path.parent());
        }
    }

    /// Adds the forms of a text, and of the files that they name in a call of `load`.
    fn add(&mut self, text: &str, folder: Option<&Path>) {
        for form in forms(text) {
            let after_load = form.iter().skip_while(|token| *token != "LOAD");
            let strings = after_load.filter_map(|token| token.strip_suffix('"')?.split_once('"'));
            for (_, name) in strings {
                let places = [PathBuf::from(name)].into_iter().chain(folder.map(|f| f.join(name)));
                let mut files = places.flat_map(|path| {
                    ["", "lisp", "lsp", "cl"].map(|e| path.with_added_extension(e))
                });
                if let Some(file) = files.find(|file| file.is_file()) {
                    self.add_file(&file);
                }
            }
            self.forms.push(form);
        }
    }

    fn digest(&self) -> String {
        let mut is_used = vec![false; self.forms.len()];
        let mut names: HashSet<String> = HashSet::new();
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            let makes_names = NAME_MAKERS.iter().any(|name| names.contains(*name));
            for (form, is_used) in self.forms.iter().zip(&mut is_used).filter(|(_, used)| !**used) {
                let is_named = |name| words(name).any(|word| names.contains(&word));
                if makes_names || function_defined_by(form).is_none_or(is_named) {
                    names.extend(form.iter().flat_map(|token| words(token)));
                    (*is_used, has_grown) = (true, true);
                }
            }
        }
        let used = self.forms.iter().zip(is_used).filter(|(_, is_used)| *is_used);
        let bytes = used.flat_map(|(form, _)| form).flat_map(|token| token.bytes().chain([b' ']));
        // FNV-1a, which unlike Rust's own hashers is fixed for ever.
        let step = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        format!("{:016x}", bytes.fold(0xcbf2_9ce4_8422_2325, step))
    }
}

/// The top-level forms, without the docstrings of functions and macros.
fn forms(text: &str) -> Vec<Form> {
    let (mut forms, mut depth) = (Vec::<Form>::new(), 0);
    let mut tokens = tokens(text).into_iter().peekable();
    while let Some(token) = tokens.next() {
        if depth <= 0 {
            forms.push(Form::new());
        }
        depth += nesting(&token);
        let form = forms.last_mut().expect("one was begun");
        let has_body = form.get(1).is_some_and(|head| head == "DEFUN" || head == "DEFMACRO");
        let is_last = tokens.peek().is_some_and(|next| next == ")");
        if !(has_body && depth == 1 && token.starts_with('"') && !is_last) {
            form.push(token);
        }
    }
    forms
}

fn function_defined_by(form: &Form) -> Option<&str> {
    match &form[..] {
        [_, head, name, ..] if head == "DEFUN" && name != "(" => Some(name),
        _ => None,
    }
}

/// The names in a token, without quotes or packages.
fn words(token: &str) -> impl Iterator<Item = String> {
    let words = token.split(['#', '\'', '`', ',', '@', ':', '"', '|']);
    words.filter(|word| !word.is_empty()).map(str::to_ascii_uppercase)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn digest_of(text: &str) -> String {
        let mut program = Program::default();
        program.add(text, None);
        program.digest()
    }

    #[test]
    fn only_what_runs_is_part_of_a_program() {
        let first = digest_of("(defun g () 1) (defun f () (funcall #'g)) (f)");
        let same = "; A comment\n(DEFUN g ()\n \"One.\" 1) (defun unused () 2)
                    (defun f () (funcall #'g)) (f)";
        assert_eq!(digest_of(same), first);
        assert_ne!(digest_of("(defun g () 2) (defun f () (funcall #'g)) (f)"), first);
        let by_name = |n| digest_of(&format!("(defun g1 () {n}) (funcall (intern (name 1)))"));
        assert_ne!(by_name(1), by_name(2));
    }

    #[test]
    fn a_file_that_is_loaded_is_part_of_a_program() {
        let folder = tempfile::tempdir().unwrap();
        let main = folder.path().join("main.lisp");
        std::fs::write(&main, "(load \"helper\") (load \"main.lisp\")").unwrap();
        let with_helper = |text| {
            std::fs::write(folder.path().join("helper.lisp"), text).unwrap();
            let sources = vec![Source::File(main.clone())];
            digest(&Benchmark { sources, ..Benchmark::new("f", "(f)") })
        };
        assert_ne!(with_helper("(defun f () 1)"), with_helper("(defun f () 2)"));
    }
}
