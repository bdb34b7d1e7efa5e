//! A page as one HTML file, with no scripts and nothing to fetch.

use super::{Page, Table, Tone, printable};

pub fn page(page: &Page) -> String {
    let (title, style) = (page.title, include_str!("page.css"));
    let mut out = format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{style}</style>\n<h1>{title}</h1>\n<dl>\n"
    );
    for (name, fact) in &page.facts {
        out += &format!("<dt>{}</dt><dd>{}</dd>\n", escaped(name), escaped(fact));
    }
    out += "</dl>\n";
    for section in &page.sections {
        out += &format!("<h2>{}</h2>\n", section.heading);
        out.extend(section.chart.as_ref().and_then(|chart| chart.figure()));
        out.extend(section.table.as_ref().map(table));
        for note in &section.notes {
            let lines: Vec<_> = note.lines().map(escaped).collect();
            let tag = if lines.len() > 1 { "pre" } else { "p" };
            out += &format!("<{tag}>{}</{tag}>\n", lines.join("\n"));
        }
    }
    out + "</html>\n"
}

fn table(table: &Table) -> String {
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
