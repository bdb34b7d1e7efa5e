//! Links a build again and again, with its functions in another order each time.
//!
//! Where the code lies moves a benchmark by several percent, and any change to the source moves
//! the code. So a layout is a random effect, to be sampled like any other.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fs, io, thread};

use tempfile::TempDir;

use super::Side;
use crate::tools::harness::results::Fault;

/// The command that linked a build, and the folder that holds its object files.
pub struct Linker {
    pub folder: PathBuf,
    /// Arguments for `env`: variables, the program, and its arguments but for the output.
    pub words: Vec<String>,
}

impl Linker {
    /// Finds the command in what `rustc --print link-args` printed, and copies the files under
    /// `target` that it reads into `folder`.
    pub fn capture(printed: &str, target: &Path, folder: &Path) -> io::Result<Option<Linker>> {
        // Rust quotes as a shell does, but for this.
        let line = printed.lines().last().unwrap_or_default().replace("\\'", "'");
        let mut words = shlex::split(line.trim_start_matches("env ")).unwrap_or_default();
        let Some(output) = words.windows(2).position(|pair| pair[0] == "-o") else {
            return Ok(None);
        };
        words.drain(output..output + 2);
        for (number, word) in words.iter_mut().enumerate() {
            let path = Path::new(word);
            if path.starts_with(target) && path.is_file() {
                let name = format!("{number}-{}", path.file_name().unwrap_or_default().display());
                fs::copy(path, folder.join(&name))?;
                *word = name;
            }
        }
        Ok(Some(Linker { folder: folder.to_owned(), words }))
    }

    fn link(&self, seed: u32, output: &Path) -> Result<(), String> {
        let shuffle = format!("-Wl,--shuffle-sections=.text*={seed}");
        let mut command = Command::new("env");
        command.args(&self.words).args([&shuffle, "-o"]).arg(output).current_dir(&self.folder);
        let run = command.output().map_err(|error| error.to_string())?;
        let complaint = String::from_utf8_lossy(&run.stderr);
        let complaint = complaint.lines().next().unwrap_or("the linker failed");
        if run.status.success() { Ok(()) } else { Err(complaint.to_owned()) }
    }
}

/// The two sides' executables, in the layouts of one round at a time.
pub struct Layouts<'a> {
    linkers: [&'a Linker; 2],
    seed: u64,
    folder: TempDir,
    round: Option<usize>,
}

impl<'a> Layouts<'a> {
    /// Fails, with the reason, unless the linker really gives other layouts for other seeds.
    pub fn new(linkers: [&'a Linker; 2], seed: u64) -> Result<Layouts<'a>, String> {
        // The usual folder for temporary files may not allow executables.
        let folder = TempDir::new_in(&linkers[1].folder).map_err(|error| error.to_string())?;
        let mut layouts = Layouts { linkers, seed, folder, round: None };
        let mut contents = |round| {
            let paths = layouts.of_round(round).map_err(|(_, fault)| fault.message)?;
            Ok::<_, String>(paths.map(|path| fs::read(path).ok()))
        };
        let (second, first) = (contents(1)?, contents(0)?);
        if first.iter().zip(&second).any(|(first, second)| first == second) {
            return Err("the linker ignores --shuffle-sections".to_owned());
        }
        Ok(layouts)
    }

    /// The executables, old and new. They replace those of the round before.
    pub fn of_round(&mut self, round: usize) -> Result<[PathBuf; 2], (Side, Fault)> {
        let paths = ["old", "new"].map(|name| self.folder.path().join(name));
        if self.round != Some(round) {
            self.round = None;
            let link = |side: Side| {
                let seed = layout_seed(self.seed, round, side);
                let linked = self.linkers[side as usize].link(seed, &paths[side as usize]);
                linked.map_err(|why| (side, Fault::failed(format!("cannot link: {why}"))))
            };
            thread::scope(|scope| {
                let old = scope.spawn(|| link(Side::Old));
                link(Side::New).and(old.join().expect("linking does not panic"))
            })?;
            self.round = Some(round);
        }
        Ok(paths)
    }
}

/// Each side has seeds of its own. To lld, 0 and -1 are no seeds but orders.
fn layout_seed(seed: u64, round: usize, side: Side) -> u32 {
    let mut digest = DefaultHasher::new();
    (seed, round, side as usize).hash(&mut digest);
    (digest.finish() % (1 << 30)) as u32 + 1
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A linker that is a shell script, whose `$1` is the option to shuffle and `$3` the output.
    fn linker(folder: &TempDir, script: &str) -> Linker {
        let words = ["sh", "-c", script, "sh"].map(str::to_owned).to_vec();
        Linker { folder: folder.path().to_owned(), words }
    }

    #[test]
    fn every_side_round_and_run_has_a_layout_of_its_own() {
        let folder = TempDir::new().unwrap();
        let linker = linker(&folder, r#"echo "$1" > "$3""#);
        let mut seen = std::collections::BTreeSet::new();
        for seed in [1, 2] {
            let mut layouts = Layouts::new([&linker, &linker], seed).unwrap();
            for round in 0..3 {
                seen.extend(layouts.of_round(round).unwrap().map(|path| fs::read(path).unwrap()));
            }
        }
        assert_eq!(seen.len(), 12);
    }

    #[test]
    fn a_linker_that_cannot_shuffle_is_found_out() {
        let folder = TempDir::new().unwrap();
        for (script, reason) in [
            (r#"echo same > "$3""#, "the linker ignores --shuffle-sections"),
            ("echo unknown option >&2; exit 1", "cannot link: unknown option"),
        ] {
            let linker = linker(&folder, script);
            assert_eq!(Layouts::new([&linker, &linker], 1).err().unwrap(), reason);
        }
    }
}
