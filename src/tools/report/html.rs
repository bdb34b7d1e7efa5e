//! Tables and text as HTML.

use super::{Table, Tone, printable};

/// A whole page, with no scripts and nothing to fetch.
pub fn document(title: &str, body: &str) -> String {
    let (title, style) = (escaped(title), include_str!("page.css"));
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{style}</style>\n<h1>{title}</h1>\n{body}</html>\n"
    )
}

pub fn table(table: &Table) -> String {
    let element = |tag, column, text: &str, tone| {
        let kind = if column < table.word_columns { "word" } else { "figure" };
        let tone = match tone {
            Some(Tone::Good) => " good",
            Some(Tone::Bad) => " bad",
            None => "",
        };
        format!("<{tag} class=\"{kind}{tone}\">{}</{tag}>", escaped(text))
    };
    let mut out = "<div class=\"wide\"><table>\n<tr>".to_owned();
    for (column, heading) in table.headings.iter().enumerate() {
        out += &element("th", column, heading, None);
    }
    for row in &table.rows {
        out += "</tr>\n<tr>";
        for (column, cell) in row.iter().enumerate() {
            out += &element("td", column, &cell.text, cell.tone);
        }
    }
    out + "</tr>\n</table></div>\n"
}

pub fn escaped(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}
