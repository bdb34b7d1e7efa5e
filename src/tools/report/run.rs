//! What the reports of `trace` and `profile` share: the run that they describe, and their formats.

use serde::Serialize;

use crate::Strategy;
use crate::printer::brief;
use crate::runtime::{Runtime, Value};
use crate::tools::report::figures::with_commas;
use crate::tools::report::{clipped, markdown, printable};

const VERSION: u32 = 1;
/// The name of the source of a form given on the command line.
pub const FORM_SOURCE: &str = "<-e>";
/// The most arguments, or values, that are shown of one call.
pub const MOST_VALUES: usize = 16;

#[derive(Clone, Copy, Default, clap::ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Markdown,
    Json,
    Svg,
}

/// What was run, and how it ended.
#[derive(Serialize)]
pub struct Run {
    pub strategy: String,
    /// The forms that were started, or else the files.
    pub inputs: Vec<Input>,
    pub total_calls: u64,
    /// The error or limit that ended it.
    pub stopped: Option<String>,
}

#[derive(Serialize)]
pub struct Input {
    pub text: String,
    pub values: Option<Vec<String>>,
}

impl Run {
    pub fn new(strategy: Strategy) -> Run {
        Run { strategy: strategy.to_string(), inputs: Vec::new(), total_calls: 0, stopped: None }
    }

    pub fn title(&self) -> String {
        let input = |Input { text, values }: &Input| {
            let text = clipped(&text.split_whitespace().collect::<Vec<_>>().join(" "), 60);
            match values.as_deref() {
                Some(values) => format!("{text} = {}", clipped(&listed(values), 40)),
                None => text,
            }
        };
        let inputs = self.inputs.iter().map(input).collect::<Vec<_>>().join("; ");
        let how = match &*self.strategy {
            "memo" => "with",
            "lazy" => "under",
            _ => "by",
        };
        printable(&format!("{inputs} {how} {}: {}", self.strategy, calls(self.total_calls)))
    }

    pub fn stop_note(&self) -> Option<String> {
        self.stopped.as_ref().map(|cause| format!("Stopped: {}", printable(cause)))
    }
}

pub trait Report: Serialize {
    fn text(&self, run: &Run, colour: bool) -> String;

    /// All that follows the title.
    fn markdown(&self, run: &Run) -> String;

    fn svg(&self, run: &Run) -> String;

    fn render(&self, run: &Run, format: Format, colour: bool) -> String {
        #[derive(Serialize)]
        struct Json<'a, R: ?Sized> {
            version: u32,
            #[serde(flatten)]
            run: &'a Run,
            #[serde(flatten)]
            report: &'a R,
        }
        match format {
            Format::Text => format!("{}\n{}", run.title(), self.text(run, colour)),
            Format::Markdown => {
                format!("# {}\n{}", markdown::escaped(&run.title()), self.markdown(run))
            }
            Format::Json => {
                let json = Json { version: VERSION, run, report: self };
                serde_json::to_string_pretty(&json).expect("it is plain data") + "\n"
            }
            Format::Svg => self.svg(run),
        }
    }
}

pub fn printed(runtime: &Runtime, values: &[Value]) -> Vec<String> {
    let shown = values.iter().take(MOST_VALUES).map(|&value| brief(runtime, value));
    shown.chain((values.len() > MOST_VALUES).then(|| "...".to_owned())).collect()
}

pub fn listed(values: &[String]) -> String {
    if values.is_empty() { "(VALUES)".to_owned() } else { values.join(", ") }
}

pub fn calls(count: u64) -> String {
    format!("{} call{}", with_commas(count), if count == 1 { "" } else { "s" })
}

/// Notes after an empty line, or as Markdown paragraphs.
pub fn text_notes(notes: &[String]) -> String {
    if notes.is_empty() { String::new() } else { format!("\n{}\n", notes.join("\n")) }
}

pub fn markdown_notes(notes: &[String]) -> String {
    notes.iter().map(|note| format!("\n{}\n", markdown::escaped(note))).collect()
}
