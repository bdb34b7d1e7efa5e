//! Finds benchmarks: the embedded ones by name or group, and those in a user's files.

use std::fs::File;
use std::path::Path;

use clap::ValueEnum;

use super::benchmark::{Benchmark, Group, Source, declared_in};
use crate::eval::read_source;
use crate::library;
use crate::reader::decode;

/// Every benchmark declared under `lisp/`, in the order of the table.
pub fn embedded() -> Result<Vec<Benchmark>, String> {
    let mut all = Vec::new();
    for &(name, text) in library::files() {
        for mut benchmark in declared_in(name, text)? {
            benchmark.sources.push(Source::Embedded { name, text });
            all.push(benchmark);
        }
    }
    all.sort_by_key(|benchmark| benchmark.group);
    Ok(all)
}

/// The benchmarks that `word` stands for: a benchmark, a group, `all`, or a file with headers.
pub fn named(word: &str) -> Result<Vec<Benchmark>, String> {
    let all = embedded()?;
    let group = Group::from_str(word, false).ok();
    let is_named = |b: &&Benchmark| b.name == word || Some(b.group) == group || word == "all";
    let found: Vec<_> = all.iter().filter(is_named).cloned().collect();
    if !found.is_empty() {
        return Ok(found);
    }
    if word.contains(['.', '/']) || Path::new(word).is_file() {
        return in_file(word);
    }
    let names = all.iter().map(|benchmark| &benchmark.name);
    let nearest = names.min_by_key(|name| strsim::damerau_levenshtein(name, word));
    let hint = nearest
        .filter(|name| strsim::damerau_levenshtein(name, word) <= 2)
        .map_or(String::new(), |name| format!(" (did you mean `{name}`?)"));
    Err(format!("there is no benchmark `{word}`{hint}; `tarai bench --list` shows them all"))
}

fn in_file(path: &str) -> Result<Vec<Benchmark>, String> {
    let (source, text) = (file(path.as_ref())?, text_of(path.as_ref())?);
    let mut benchmarks = declared_in(path, &text)?;
    if benchmarks.is_empty() {
        return Err(format!(
            "{path} has no `;;; benchmark:` header; say what to time with --call FORM"
        ));
    }
    let folder = Path::new(path).parent().unwrap_or(Path::new(""));
    for benchmark in &mut benchmarks {
        for name in &benchmark.load {
            let beside = file(&folder.join(name)).map_err(|why| format!("{path}: load: {why}"))?;
            benchmark.sources.push(beside);
        }
        benchmark.sources.push(source.clone());
    }
    Ok(benchmarks)
}

/// A user's file. It is read now so that an unreadable one is refused before the run.
pub fn file(path: &Path) -> Result<Source, String> {
    text_of(path)?;
    Ok(Source::File(std::path::absolute(path).unwrap_or_else(|_| path.to_owned())))
}

/// The text of a file, in whatever encoding tarai would take a program in.
pub fn text_of(path: &Path) -> Result<String, String> {
    let name = path.display().to_string();
    let bytes = File::open(path).and_then(read_source);
    let bytes = bytes.map_err(|error| format!("cannot read {name}: {error}"))?;
    decode(&name, &bytes).map_err(|error| error.0.message)
}

/// Everything that `benchmark` loads, in order.
pub fn sources(benchmark: &Benchmark) -> Result<Vec<Source>, String> {
    let mut sources = Vec::new();
    for wanted in &benchmark.requires {
        let files = library::loadable(wanted);
        if files.is_empty() {
            return Err(format!("there is no library `{wanted}`"));
        }
        sources.extend(files.into_iter().map(|(name, text)| Source::Embedded { name, text }));
    }
    sources.extend(benchmark.sources.iter().cloned());
    Ok(sources)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tools::harness::history;

    #[test]
    fn every_embedded_benchmark_is_complete() {
        let all = embedded().unwrap();
        assert!(!all.is_empty());
        for benchmark in &all {
            let name = &benchmark.name;
            assert_eq!(named(name).unwrap().len(), 1, "{name} is ambiguous");
            assert!(benchmark.load.is_empty(), "{name} is embedded, and has no files beside it");
            assert!(benchmark.expect.is_some(), "{name} is not checked");
            assert_ne!(benchmark.group, Group::User, "{name} has no group");
            assert!(sources(benchmark).is_ok(), "{name} lacks a library");
            let has_history = !history::of(benchmark).is_empty();
            assert_eq!(has_history, benchmark.group == Group::Gabriel, "{name}");
        }
    }
}
