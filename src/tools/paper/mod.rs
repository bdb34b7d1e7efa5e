//! Checking claims. The claims and the search are Lisp, in `lisp/paper/`; this module chooses
//! among them, runs them and reports.

mod checker;
pub mod report;

pub use checker::{Checker, Setup, check_all};
use serde::Serialize;

#[derive(Clone, Debug, Serialize)]
pub struct Claim {
    pub id: String,
    pub section: Option<String>,
    pub group: Option<String>,
    pub place: Option<String>,
    pub statement: String,
    #[serde(skip)]
    pub is_users: bool,
}

impl Claim {
    /// The words that select this claim on the command line.
    fn names(&self) -> impl Iterator<Item = &str> {
        let names = [Some(&self.id), self.section.as_ref(), self.group.as_ref()];
        names.into_iter().flatten().map(String::as_str)
    }

    fn is_called(&self, word: &str) -> bool {
        self.names().any(|name| name.eq_ignore_ascii_case(word))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Holds,
    /// The printed form fails and the corrected form holds.
    Erratum,
    Failed,
}

/// What checking a claim found.
#[derive(Debug, Serialize)]
pub struct Verdict {
    #[serde(flatten)]
    pub claim: Claim,
    pub status: Status,
    pub cases: u64,
    pub ranges: Vec<String>,
    /// Counterexamples to the printed form.
    pub misprints: Vec<String>,
    pub notes: Vec<String>,
    /// The smallest counterexample, or whatever else ended the claim.
    pub failure: Option<String>,
    /// Whether that was a limit, which says nothing about the claim's truth.
    pub reached_limit: bool,
}

/// A column of the paper's table.
#[derive(Debug, Serialize)]
pub struct TableEntry {
    pub n: u64,
    pub v: u64,
    pub t: u64,
}

/// The claims that `words` name together with the user's own; if that is none, all of them.
pub fn select(claims: &[Claim], words: &[String]) -> Result<Vec<Claim>, String> {
    for word in words {
        if !claims.iter().any(|claim| claim.is_called(word)) {
            return Err(unknown(claims, word));
        }
    }
    // Naming one of the user's claims leaves out their others.
    let is_named = |claim: &Claim| words.iter().any(|word| claim.is_called(word));
    let all_users = !claims.iter().any(|claim| claim.is_users && is_named(claim));
    let is_chosen = |claim: &&Claim| is_named(claim) || (claim.is_users && all_users);
    let chosen: Vec<_> = claims.iter().filter(is_chosen).cloned().collect();
    Ok(if chosen.is_empty() { claims.to_vec() } else { chosen })
}

fn unknown(claims: &[Claim], word: &str) -> String {
    let likeness = |name: &str| strsim::jaro_winkler(name, word);
    let names = claims.iter().flat_map(Claim::names);
    let nearest = names.max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    let hint = match nearest.filter(|name| likeness(name) > 0.8) {
        Some(name) => format!("did you mean `{name}`?"),
        None => "`tarai paper --list` shows them all".to_owned(),
    };
    format!("there is no claim or section `{word}`; {hint}")
}
