//! An error as a user sees it: the message, the place in the source, and a short backtrace.

use std::fmt::{self, Write};

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use crate::api::Exit;
use crate::eval::observe::counters::with_commas;
use crate::eval::{Failure, Machine};
use crate::runtime::{self, Kind, Span};

/// Why an evaluation did not finish. It displays as the whole report, with source and backtrace.
#[derive(Clone, Debug)]
pub struct Error {
    message: String,
    report: String,
    exit: Exit,
}

impl Error {
    /// The cause alone.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The code that the command line would exit with: 1 for an error in the program, 2 for a file
    /// that cannot be read, 4 for a limit or a cycle, or whatever the program gave to `exit`.
    pub fn exit_code(&self) -> u8 {
        self.exit.code()
    }

    pub(crate) fn exit(&self) -> Exit {
        self.exit
    }

    pub(super) fn conclude(m: &mut Machine, error: runtime::Error) -> Error {
        let failure = m
            .take_failure(error, |_| true)
            .expect("a throw has a catch, and so never gets this far");
        let exit = match failure.kind {
            Kind::Exit(code) => Exit::Code(code),
            Kind::Unreadable => Exit::Usage,
            Kind::Limit(_) | Kind::Cycle => Exit::Limit,
            Kind::Interrupted => Exit::Interrupted,
            _ => Exit::Error,
        };
        Error { report: report(m, &failure), message: failure.message, exit }
    }
}

fn report(m: &Machine, failure: &Failure) -> String {
    let mut report = failure.message.clone();
    if let Some(&(span, _)) = failure.places.first() {
        report += &excerpt(m, span);
    }
    if failure.places.len() > 1 || failure.places.iter().any(|(_, function)| function.is_some()) {
        report += "\nbacktrace:";
        for (span, function) in &failure.places {
            let source = m.source(span.source);
            let (line, column) = source.line_and_column(span.start);
            let _ = write!(
                report,
                "\n  {} at {}:{line}:{column}",
                function.as_deref().unwrap_or("top level"),
                source.name
            );
        }
    }
    if failure.places_left_out > 0 {
        let _ = write!(report, "\n  and {} more", with_commas(failure.places_left_out as u64));
    }
    report.extend(m.leading_reason(failure).map(|reason| format!("\nnote: {reason}")));
    report
}

/// The file, line and column, and the source line with the place marked.
fn excerpt(m: &Machine, span: Span) -> String {
    let source = m.source(span.source);
    let (text, start) = (&source.text, source.text.floor_char_boundary(span.start as usize));
    let line_start = text[..start].rfind('\n').map_or(0, |newline| newline + 1);
    let line_end = text[start..].find('\n').map_or(text.len(), |length| start + length);
    let end = text.floor_char_boundary(line_end.min(span.end as usize).min(start + 60)).max(start);
    let snippet = Snippet::source(&text[line_start..line_end])
        .path(&source.name)
        .line_start(source.line_and_column(span.start).0)
        .annotation(AnnotationKind::Primary.span(start - line_start..end - line_start));
    let rendered = Renderer::plain().render(&[Level::ERROR.primary_title("").element(snippet)]);
    rendered.find('\n').map_or(String::new(), |title_end| rendered[title_end..].to_owned())
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.report)
    }
}

impl std::error::Error for Error {}
