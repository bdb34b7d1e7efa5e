//! A benchmark, and the header comments that declare one in a Lisp file.

use std::path::PathBuf;

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use crate::Strategy;

#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, ValueEnum,
)]
#[serde(rename_all = "kebab-case")]
pub enum Group {
    /// The same work as in 1985.
    Gabriel,
    /// Our own program with the same kind of load as one of 1985.
    GabrielStyle,
    /// The programs of `Gabriel`, with type declarations and specialised arrays.
    GabrielDeclared,
    Paper,
    /// This group and those after it run only when asked for.
    Extra,
    /// Small rows that cover the reference, topic by topic.
    Idioms,
    /// Whole programs in other people's styles.
    Programs,
    #[default]
    #[serde(other)]
    User,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Source {
    Embedded {
        name: &'static str,
        text: &'static str,
    },
    /// An absolute path.
    File(PathBuf),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Benchmark {
    pub name: String,
    pub about: String,
    pub group: Group,
    pub strategy: Strategy,
    /// Embedded libraries, loaded before the sources.
    pub requires: Vec<String>,
    /// The files that the header names, relative to its own. They become the first sources.
    pub load: Vec<String>,
    pub sources: Vec<Source>,
    pub setup: Option<String>,
    pub call: String,
    pub check: Option<String>,
    pub expect: Option<String>,
    /// The row's name in the historical data.
    pub history: Option<String>,
}

impl Benchmark {
    pub fn new(name: &str, call: &str) -> Benchmark {
        Benchmark {
            name: name.to_owned(),
            about: String::new(),
            group: Group::User,
            strategy: Strategy::Value,
            requires: Vec::new(),
            load: Vec::new(),
            sources: Vec::new(),
            setup: None,
            call: call.to_owned(),
            check: None,
            expect: None,
            history: None,
        }
    }

    /// The same program under `strategy`. That is other work, so it gets another name.
    pub fn under(&self, strategy: Strategy) -> Benchmark {
        let mut benchmark = self.clone();
        if strategy != self.strategy {
            benchmark.name = format!("{} [{strategy}]", self.name);
            benchmark.strategy = strategy;
            benchmark.history = None;
        }
        benchmark
    }

    fn set(&mut self, key: &str, value: &str) -> Result<(), String> {
        let text = value.to_owned();
        let unknown = |_| format!("there is no {key} `{value}`");
        match key {
            "about" => self.about = text,
            "call" => self.call = text,
            "setup" => self.setup = Some(text),
            "check" => self.check = Some(text),
            "expect" => self.expect = Some(text),
            "history" => self.history = Some(text),
            "group" => self.group = Group::from_str(value, true).map_err(unknown)?,
            "strategy" => {
                self.strategy = <Strategy as ValueEnum>::from_str(value, true).map_err(unknown)?;
            }
            "load" => {
                let names = shlex::split(value).filter(|names| !names.is_empty());
                let names = names.ok_or("`load` takes the names of files, quoted as in a shell")?;
                self.load.extend(names.iter().map(|name| name.trim_end_matches(',').to_owned()));
            }
            "requires" => {
                let names = value.split([' ', ',']).filter(|name| !name.is_empty());
                self.requires.extend(names.map(str::to_owned));
            }
            _ => return Err(format!("`{key}` is not a key of a benchmark header")),
        }
        Ok(())
    }
}

/// The benchmarks declared in `text`. A header is a `;;; benchmark: NAME` line and the
/// `;;; key: value` lines right after it. `file` is for messages.
pub fn declared_in(file: &str, text: &str) -> Result<Vec<Benchmark>, String> {
    let mut benchmarks = Vec::new();
    let mut lines = text.lines().map(header_field).zip(1..).peekable();
    while let Some((field, start)) = lines.next() {
        let Some(("benchmark", name)) = field else {
            continue;
        };
        let mut benchmark = Benchmark::new(name, "");
        while let Some((Some((key, value)), line)) =
            lines.next_if(|(field, _)| field.is_some_and(|(key, _)| key != "benchmark"))
        {
            benchmark.set(key, value).map_err(|problem| format!("{file}:{line}: {problem}"))?;
        }
        if name.is_empty() || benchmark.call.is_empty() {
            return Err(format!(
                "{file}:{start}: a benchmark needs a name and a `;;; call: FORM` line"
            ));
        }
        benchmarks.push(benchmark);
    }
    Ok(benchmarks)
}

fn header_field(line: &str) -> Option<(&str, &str)> {
    let (key, value) = line.strip_prefix(";;; ")?.split_once(':')?;
    let is_word = key.bytes().all(|byte| byte.is_ascii_lowercase());
    is_word.then(|| (key, value.trim()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_may_declare_several_benchmarks() {
        let text = ";;; benchmark: a\n;;; call: (f :x)\n;;; expect: 1\n\
                    ;;; benchmark: b\n;;; call: (g)\n;;; strategy: need\n\n;;; note: prose\n";
        let found = declared_in("x.lisp", text).unwrap();
        let calls: Vec<_> = found.iter().map(|b| (&*b.name, &*b.call)).collect();
        assert_eq!(calls, [("a", "(f :x)"), ("b", "(g)")]);
        assert_eq!(found[1].strategy, Strategy::Need);
    }

    #[test]
    fn a_bad_header_names_its_line() {
        let problem = |text| declared_in("x.lisp", text).unwrap_err();
        assert_eq!(
            problem(";;; benchmark: a\n;;; expcet: 1"),
            "x.lisp:2: `expcet` is not a key of a benchmark header"
        );
        assert!(problem("\n;;; benchmark: a").starts_with("x.lisp:2: a benchmark needs"));
    }
}
