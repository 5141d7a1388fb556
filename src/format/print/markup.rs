//! Tables in HTML and Markdown, in which no cell can become markup.

use super::escape::escape;
use super::frame::Row;
use super::{Frame, Page, Style};
use crate::table::Family;

/// A document with one table.
pub fn html_frame(page: &Page) -> Frame {
    let style = Style::escaped_by(|_, text, out| escape(text, out, html_escape));
    let style = Style { shows_spelling: true, ..style };
    let head = format!(
        "<!DOCTYPE html>\n<meta charset=\"utf-8\">\n<title>{}</title>\n<style>td {{ white-space: pre-wrap }}</style>\n\
         <table>\n<thead>\n{}</thead>\n<tbody>\n",
        style.spelled(page.title),
        Row(["<tr><th>", "</th><th>", "</th></tr>\n"]).of_names(&style, page),
    );
    let line = Row(["<tr><td>", "</td><td>", "</td></tr>\n"]).of_cells(page);
    Frame::new(style, head, line, "</tbody>\n</table>\n")
}

/// A pipe table.
pub fn markdown_frame(page: &Page) -> Frame {
    let style = Style { shows_spelling: true, ..Style::escaped_by(write_markdown) };
    let row = Row(["| ", " | ", " |\n"]);
    let rules = page.columns.iter().map(|column| {
        if column.kind.family() == Family::Number { "---:" } else { "---" }.to_owned()
    });
    Frame::new(style, row.of_names(&style, page) + &row.of_text(rules), row.of_cells(page), "")
}

fn html_escape(byte: u8) -> Option<&'static [u8]> {
    match byte {
        b'&' => Some(b"&amp;"),
        b'<' => Some(b"&lt;"),
        b'>' => Some(b"&gt;"),
        b'"' => Some(b"&quot;"),
        b'\r' => Some(b"&#13;"),
        _ => None,
    }
}

fn write_markdown(_: &Style, text: &[u8], out: &mut Vec<u8>) {
    for (index, &byte) in text.iter().enumerate() {
        match (byte, html_escape(byte)) {
            (b'"', _) => out.push(byte),
            (_, Some(entity)) => out.extend_from_slice(entity),
            (b'\n', _) => out.extend_from_slice(b"<br>"),
            (b' ', _) if index == 0 || index + 1 == text.len() => out.extend_from_slice(b"&#32;"),
            (b'\\' | b'|' | b'`' | b'*' | b'_' | b'[' | b']' | b'~' | b'$', _) => {
                out.extend_from_slice(&[b'\\', byte])
            }
            _ => out.push(byte),
        }
    }
}
