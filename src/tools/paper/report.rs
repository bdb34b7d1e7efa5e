//! The report on a set of claims, as text, Markdown or JSON.

use serde::Serialize;

use super::{Claim, Status, TableEntry, Verdict};
use crate::tools::report::markdown::{code_span, escaped};
use crate::tools::report::text::painted;

#[derive(Serialize)]
pub struct Report {
    pub version: u32,
    pub deep: bool,
    pub claims: Vec<Verdict>,
    /// Empty unless the claim about the table was checked, and holds.
    pub table: Vec<TableEntry>,
}

/// A line under a claim: our own words, then any code that they introduce.
type Detail<'a> = (String, Option<&'a str>);

impl Report {
    pub fn json(&self) -> String {
        serde_json::to_string_pretty(self).expect("a report is plain data") + "\n"
    }

    pub fn text(&self, colour: bool) -> String {
        let mut lines = Vec::new();
        for (heading, verdicts) in self.sections() {
            lines.extend([painted("1", &heading, colour), String::new()]);
            for verdict in verdicts {
                let (word, style) = label(verdict.status);
                let word = painted(style, &format!("{word:8}"), colour);
                lines.push(format!("{word} {}{}", verdict.claim.id, place(&verdict.claim)));
                lines.push(indented(&verdict.claim.statement));
                lines.extend(details(verdict).into_iter().map(|detail| match detail {
                    (words, Some(code)) => indented(&format!("{words} {code}")),
                    (words, None) => indented(&words),
                }));
                lines.push(String::new());
            }
        }
        if !self.table.is_empty() {
            let line = |row: Vec<String>| row.iter().map(|cell| format!("{cell:>7}")).collect();
            lines.extend(self.table_rows().map(line));
            lines.push(String::new());
        }
        lines.push(self.summary());
        lines.join("\n") + "\n"
    }

    pub fn markdown(&self) -> String {
        let mut lines = Vec::new();
        for (heading, verdicts) in self.sections() {
            lines.extend([format!("## {}", escaped(&heading)), String::new()]);
            for verdict in verdicts {
                let Verdict { claim, status, .. } = verdict;
                let (id, place) = (code_span(&claim.id), escaped(&place(claim)));
                let (word, statement) = (label(*status).0, escaped(&claim.statement));
                lines.push(format!("- **{word}** {id}{place}: {statement}"));
                lines.extend(details(verdict).into_iter().map(|detail| match detail {
                    (words, Some(code)) => format!("  - {} {}", words.trim(), code_span(code)),
                    (words, None) => format!("  - {}", escaped(&words)),
                }));
            }
            lines.push(String::new());
        }
        if !self.table.is_empty() {
            let [n, v, t] = self.table_rows().map(|row| format!("| {} |", row.join(" | ")));
            let rule = "|---".to_owned() + &"|--:".repeat(self.table.len()) + "|";
            lines.extend([n, rule, v, t, String::new()]);
        }
        lines.push(self.summary());
        lines.join("\n") + "\n"
    }

    fn sections(&self) -> impl Iterator<Item = (String, &[Verdict])> {
        let sections = self.claims.chunk_by(|a, b| a.claim.section == b.claim.section);
        sections.map(|verdicts| (heading(&verdicts[0].claim), verdicts))
    }

    fn table_rows(&self) -> [Vec<String>; 3] {
        let row = |name: &str, cell: fn(&TableEntry) -> u64| {
            let cells = self.table.iter().map(|entry| cell(entry).to_string());
            std::iter::once(name.to_owned()).chain(cells).collect()
        };
        [row("n", |e| e.n), row("V_n", |e| e.v), row("T_n", |e| e.t)]
    }

    fn summary(&self) -> String {
        let with = |status| self.claims.iter().filter(|v| v.status == status).count() as u64;
        format!(
            "{} checked on {}: {}, {}, {} failed.",
            counted(self.claims.len() as u64, "claim", "claims"),
            cases(self.claims.iter().map(|verdict| verdict.cases).sum()),
            counted(with(Status::Holds), "holds", "hold"),
            counted(with(Status::Erratum), "erratum", "errata"),
            with(Status::Failed),
        )
    }
}

/// One line a claim, for `--list`.
pub fn list(claims: &[Claim]) -> String {
    let width = claims.iter().map(|claim| claim.id.len()).max().unwrap_or(0);
    let line = |claim: &Claim| {
        let section = claim.section.as_deref().unwrap_or("-");
        format!("{section}  {:width$}  {}\n", claim.id, claim.statement)
    };
    claims.iter().map(line).collect()
}

fn details(verdict: &Verdict) -> Vec<Detail<'_>> {
    let mut details = Vec::new();
    for witness in &verdict.misprints {
        details.push(("as printed, it fails:".to_owned(), Some(witness.as_str())));
    }
    let count = cases(verdict.cases);
    let tried = match verdict.status {
        Status::Holds => format!("checked on {count}:"),
        Status::Erratum => format!("corrected, it holds; checked on {count}:"),
        Status::Failed => format!("tried {count}:"),
    };
    match verdict.ranges.as_slice() {
        [] => {}
        [range] => details.push((tried, Some(range))),
        ranges => {
            details.push((tried, None));
            details.extend(ranges.iter().map(|range| (" ".to_owned(), Some(range.as_str()))));
        }
    }
    details.extend(verdict.notes.iter().map(|note| (note.clone(), None)));
    details.extend(verdict.failure.iter().map(|why| ("why:".to_owned(), Some(why.as_str()))));
    details
}

fn heading(claim: &Claim) -> String {
    match claim.section.as_deref() {
        Some("1") => "1. The 91 function",
        Some("2") => "2. The Takeuchi function",
        Some("3") => "3. False Takeuchi functions",
        Some("4") => "4. The Takeuchi recurrence in higher dimensions",
        Some(other) => other,
        None => "Your claims",
    }
    .to_owned()
}

fn place(claim: &Claim) -> String {
    claim.place.as_ref().map_or_else(String::new, |place| format!(" ({place})"))
}

/// The word for a status, and its terminal style.
fn label(status: Status) -> (&'static str, &'static str) {
    match status {
        Status::Holds => ("holds", "32"),
        Status::Erratum => ("erratum", "33"),
        Status::Failed => ("FAILED", "1;31"),
    }
}

fn indented(text: &str) -> String {
    let lines: Vec<_> = text.lines().map(|line| format!("         {line}")).collect();
    lines.join("\n")
}

fn cases(count: u64) -> String {
    counted(count, "case", "cases")
}

fn counted(count: u64, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}
