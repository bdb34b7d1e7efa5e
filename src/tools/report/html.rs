//! Tables and text as HTML.

use super::{Table, Tone, printable};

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
