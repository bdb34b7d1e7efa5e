//! The tree as a picture. Time runs down and the stack grows to the right, so a tail call stands
//! below its caller, in the same column.

use super::Call;
use super::label::{self, Role};
use crate::eval::observe::Recalled;
use crate::tools::report::html::escaped;

const MARGIN: usize = 14;
const TOP: usize = 42;
const BOX_HEIGHT: usize = 20;
const ROW_HEIGHT: usize = 25;
const NOTE_HEIGHT: usize = 17;
const PADDING: usize = 5;
const COLUMN_GAP: usize = 22;
/// The room above a tail call for its arrow.
const ARROW_GAP: usize = 10;
const LONGEST_PIECE: usize = 32;

const STYLE: &str = "\
text{font:12px 'DejaVu Sans Mono',Menlo,Consolas,monospace;fill:#1f2328}
.title{font-weight:bold}.note{fill:#59636e}
.call{fill:#f6f8fa;stroke:#afb8c1}.hit{fill:#dafbe1;stroke:#2da44e}
.stopped{fill:#fff5f4;stroke:#e5a09b}.cycle{fill:#ffd8d3;stroke:#cf222e;stroke-width:2}
.edge{fill:none;stroke:#818b98}.tail{fill:none;stroke:#8250df;stroke-dasharray:3 2}.head{fill:#8250df}
.delayed{fill:#0550ae}.unevaluated{fill:#bc4c00;font-weight:bold}.result{font-weight:bold}
.remark{fill:#59636e}";

struct Place {
    x: usize,
    y: usize,
    width: usize,
}

/// The width of text in the picture's font. East Asian scripts and emoji take two cells.
fn width_of(text: &str) -> usize {
    let cells: usize = text.chars().map(|c| if c >= '\u{2e80}' { 2 } else { 1 }).sum();
    (cells * 29).div_ceil(4)
}

/// A call's first callee stands beside it, and every other call starts a row.
fn lay_out(calls: &[Call], labels: &[Vec<(Role, String)>]) -> Vec<Place> {
    let width = |label: &Vec<(Role, String)>| {
        width_of(&label.iter().map(|(_, text)| &**text).collect::<String>()) + 2 * PADDING
    };
    let widths: Vec<usize> = labels.iter().map(width).collect();
    let mut columns = vec![0; calls.iter().map(|call| call.depth + 1).max().unwrap_or(0)];
    for (call, &width) in calls.iter().zip(&widths) {
        columns[call.depth] = width.max(columns[call.depth]);
    }
    let mut x = MARGIN;
    for column in &mut columns {
        x += std::mem::replace(column, x) + COLUMN_GAP;
    }
    let mut y = TOP;
    let place = |(index, call): (usize, &Call)| {
        if call.is_tail {
            y += ROW_HEIGHT + ARROW_GAP;
        } else if index > 0 && call.caller != Some(index - 1) {
            y += ROW_HEIGHT;
        }
        Place { x: columns[call.depth], y, width: widths[index] }
    };
    calls.iter().enumerate().map(place).collect()
}

fn edge(from: &Place, to: &Place, is_tail: bool) -> String {
    if is_tail {
        let (x, start, tip) = (to.x + 12, from.y + BOX_HEIGHT, to.y);
        return format!(
            r#"<path class="tail" d="M{x} {start}V{tip}"/><path class="head" d="M{x} {tip}l-4-7h8z"/>"#
        );
    }
    let (start, fork, middle) = (from.x + from.width, to.x - COLUMN_GAP / 2, BOX_HEIGHT / 2);
    let (y, down, end) = (from.y + middle, to.y + middle, to.x);
    format!(r#"<path class="edge" d="M{start} {y}H{fork}V{down}H{end}"/>"#)
}

fn boxed(call: &Call, label: &[(Role, String)], &Place { x, y, width }: &Place) -> String {
    let kind = match call.memo {
        Some(Recalled::Hit) => "hit",
        Some(Recalled::Cycle) => "cycle",
        None if call.values.is_none() => "stopped",
        None => "call",
    };
    let piece = |(role, text): &(Role, String)| {
        let class = match role {
            Role::Plain => return escaped(text),
            Role::Delayed => "delayed",
            Role::Unevaluated => "unevaluated",
            Role::Result => "result",
            Role::Remark => "remark",
        };
        format!(r#"<tspan class="{class}">{}</tspan>"#, escaped(text))
    };
    let drawing = format!(
        r#"<rect class="{kind}" x="{x}" y="{y}" width="{width}" height="{BOX_HEIGHT}" rx="4"/>{}"#,
        text("label", x + PADDING, y + 14, &label.iter().map(piece).collect::<String>())
    );
    // These would make the boxes too wide, and show under the pointer.
    match &*label::forcings(call).collect::<Vec<_>>().join("; ") {
        "" => drawing,
        forcings => format!("<g><title>{}</title>{drawing}</g>", escaped(forcings)),
    }
}

fn text(class: &str, x: usize, y: usize, markup: &str) -> String {
    format!("<text class=\"{class}\" x=\"{x}\" y=\"{y}\">{markup}</text>\n")
}

pub fn picture(title: &str, calls: &[Call], notes: &[String]) -> String {
    let labels: Vec<_> = calls.iter().map(|call| label::pieces(call, LONGEST_PIECE)).collect();
    let places = lay_out(calls, &labels);
    let mut body = text("title", MARGIN, MARGIN + 12, &escaped(title));
    for ((call, label), place) in calls.iter().zip(&labels).zip(&places) {
        body.extend(call.caller.map(|caller| edge(&places[caller], place, call.is_tail)));
        body += &boxed(call, label, place);
    }
    let mut bottom = places.last().map_or(TOP, |place| place.y + ROW_HEIGHT);
    for note in notes {
        bottom += NOTE_HEIGHT;
        body += &text("note", MARGIN, bottom, &escaped(note));
    }
    let words = notes.iter().map(|note| &**note).chain([title]).map(|line| MARGIN + width_of(line));
    let right = places.iter().map(|place| place.x + place.width).chain(words).max().unwrap_or(0);
    let (width, height, title) = (right + MARGIN, bottom + MARGIN, escaped(title));
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img" xml:space="preserve">
<title>{title}</title>
<style>
{STYLE}
</style>
<rect width="{width}" height="{height}" fill="#fff"/>
{body}</svg>
"##
    )
}
