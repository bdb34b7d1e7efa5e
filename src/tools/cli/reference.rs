//! `tarai reference`: every name in the language, from its declaration. This is docs/reference.md.

use std::collections::BTreeMap;
use std::path::PathBuf;

use indexmap::IndexMap;

use super::destination::Destination;
use super::outcome::{CommandError, Exit};
use crate::builtins::{FAMILIES, SPECIALS};
use crate::eval::Machine;
use crate::expand::special::SPECIAL_FORMS;
use crate::printer::prin1;
use crate::reader::Reader;
use crate::runtime::{Result, Sym, Value};
use crate::{Interpreter, library};

/// Print the reference of functions, macros and variables, as Markdown
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  tarai reference | grep sort\n  tarai reference -o reference.md"
)]
pub struct Args {
    /// Write to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

const INTRODUCTION: &str = "# Reference

Every special form, function, macro and variable, from its declaration. In Lisp,
`(documentation 'name 'function)` gives the same text for an operator. Most builtins show their keyword
arguments as `&rest keys`. To renew this page, run `cargo run -- reference -o docs/reference.md`.
";

/// The prelude's files by heading. Any other file is its own heading.
const HEADINGS: &[(&str, &[&str])] = &[
    ("Control", &["control", "loop"]),
    ("Conditions", &["conditions", "restarts", "signals"]),
    ("Evaluation", &["describe", "tracing", "special-forms"]),
    ("Hash tables", &["hash-tables"]),
    ("Lists", &["sets", "lazy", "lazy-searching"]),
    ("Numbers", &["bits", "complex"]),
    ("Packages", &["defpackage"]),
    (
        "Objects",
        &[
            "classes",
            "defclass",
            "defmethod",
            "dispatch",
            "generics",
            "instances",
            "print-object",
            "slots",
        ],
    ),
    ("Pathnames", &["namestrings", "wildcards"]),
    ("Places", &["setf"]),
    ("Printing", &["read-print"]),
    ("Reading", &["readtables", "reader"]),
    ("Sequences", &["mapping"]),
    ("Time", &["calendar"]),
    ("Types", &["coerce", "subtypep"]),
];

#[derive(Default)]
struct Page {
    /// The rows under each heading, by name and kind.
    sections: BTreeMap<String, BTreeMap<(String, &'static str), String>>,
    /// The names that only say that a feature is left out, by feature.
    omitted: IndexMap<String, Vec<&'static str>>,
}

pub fn run(Args { output }: Args) -> std::result::Result<Exit, CommandError> {
    let destination = Destination::open(output.as_deref(), &[])?;
    let mut page = Page::default();
    for form in SPECIAL_FORMS {
        page.add("Special forms", "special form", form.name, Some(form.operands), form.doc);
    }
    for (heading, builtins) in FAMILIES {
        for builtin in *builtins {
            page.add(heading, "function", builtin.name, Some(builtin.parameters), builtin.doc);
        }
    }
    for (heading, name, doc) in SPECIALS {
        page.add(heading, "variable", name, None, doc);
    }
    Interpreter::new().run(|m| page.add_prelude(m))?;
    destination.write(&page.markdown())?;
    Ok(Exit::Success)
}

impl Page {
    fn add(
        &mut self,
        heading: &str,
        kind: &'static str,
        name: &str,
        parameters: Option<&str>,
        doc: &str,
    ) {
        if name.starts_with('%') {
            return;
        }
        // Rust's parameter names mark the unused with an underscore, and join words with one.
        let spelled = |parameters: &str| parameters.replace(" _", " ").replace('_', "-");
        let usage = parameters.map_or(name.to_owned(), |list| format!("({name}{})", spelled(list)));
        let doc = doc.split_whitespace().collect::<Vec<_>>().join(" ").replace('|', "\\|");
        let row = format!("| `{}` | {kind} | {doc} |\n", usage.to_lowercase());
        let section = self.sections.entry(heading.to_owned()).or_default();
        section.insert((name.to_lowercase(), kind), row);
    }

    fn add_prelude(&mut self, m: &mut Machine) -> Result<()> {
        m.enter_prelude_package();
        for (path, text) in library::under("prelude") {
            let heading = heading_of(path.trim_start_matches("prelude/").trim_end_matches(".lisp"));
            for (operator, name, start) in library::index::definitions(text) {
                let mut reader = Reader::new(&text[start..], None).standard();
                let Some((form, _)) = reader.next_form(m)? else { continue };
                let m = &mut m.scope();
                m.root(form);
                let parts = form.to_vec()?;
                let text_at = |index: usize| parts.get(index).and_then(|part| part.as_text());
                let (kind, parameters) = match operator {
                    "defun" => ("function", Some(lambda_list(m, parts[2])?)),
                    "defprotocol" => ("generic function", Some(lambda_list(m, parts[2])?)),
                    "defmacro" => ("macro", Some(lambda_list(m, parts[2])?)),
                    "defvar" | "defparameter" => ("variable", None),
                    "defconstant" => ("constant", None),
                    "defomitted" => {
                        self.omitted.entry(text_at(2).unwrap_or_default()).or_default().push(name);
                        continue;
                    }
                    _ => continue,
                };
                // The prelude's own defining macros cannot start with %, and have no docstring.
                if let Some(doc) = text_at(3) {
                    self.add(&heading, kind, name, parameters.as_deref(), &doc);
                }
            }
        }
        Ok(())
    }

    fn markdown(&self) -> String {
        let link = |name: &String| format!("[{name}](#{})", name.to_lowercase().replace(' ', "-"));
        let links: Vec<_> = self.sections.keys().map(link).collect();
        let mut text = format!("{INTRODUCTION}\n{} · [Left out](#left-out)\n", links.join(" · "));
        for (heading, rows) in &self.sections {
            text += &format!("\n## {heading}\n\n| name | kind | what it does |\n|---|---|---|\n");
            text.extend(rows.values().map(String::as_str));
        }
        text += "\n## Left out\n\nUsing one of these is an error that says so.\n\n";
        for (feature, names) in &self.omitted {
            text += &format!("- {feature}: `{}`\n", names.join("`, `"));
        }
        text
    }
}

fn heading_of(file: &str) -> String {
    match HEADINGS.iter().find(|(_, files)| files.contains(&file)) {
        Some(&(heading, _)) => heading.to_owned(),
        None => file[..1].to_uppercase() + &file[1..],
    }
}

/// The parameters that a caller sees, each after a space, without their defaults.
fn lambda_list(m: &mut Machine, list: Value) -> Result<String> {
    let (mut text, mut has_defaults) = (String::new(), false);
    let mut items = list.to_vec()?.into_iter();
    while let Some(item) = items.next() {
        match item.as_symbol() {
            Some(Sym::AND_AUX) => break,
            Some(Sym::AND_WHOLE | Sym::AND_ENVIRONMENT) => drop(items.next()),
            None if !has_defaults => text += &format!(" ({})", lambda_list(m, item)?.trim_start()),
            marker => {
                has_defaults |= matches!(marker, Some(Sym::AND_OPTIONAL | Sym::AND_KEY));
                let mut name = item;
                while let Some(cons) = name.as_cons() {
                    name = cons.car();
                }
                text += &format!(" {}", prin1(m, name)?.trim_start_matches(':'));
            }
        }
    }
    Ok(text)
}
