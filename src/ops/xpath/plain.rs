//! A document without its declarations and entities, and with its nesting checked.

use super::doctype::{self, Entities};
use crate::table::{Error, Result, excerpt};

/// How far elements may nest.
const DEEPEST_ELEMENT: usize = 1000;
/// The parser takes time by the square of this number.
const MOST_ATTRIBUTES: usize = 2000;
/// How far entities may refer to others.
const DEEPEST_ENTITY: usize = 40;
/// The bytes that entities may add to a document, beyond its own length again.
const MOST_EXPANSION: usize = 1 << 20;
/// Markup whose inside is not looked at: how it starts and ends.
const OPAQUE: [(&str, &str); 3] = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];

/// Lines keep their numbers, except after an entity of several lines.
pub fn plain(text: &str) -> Result<String> {
    let mut copier = Copier {
        out: String::with_capacity(text.len()),
        entities: Entities::new(),
        open_elements: 0,
        allowance: text.len() + MOST_EXPANSION,
    };
    let declaration = text
        .trim_start()
        .strip_prefix("<?xml")
        .filter(|rest| rest.starts_with(char::is_whitespace));
    let body = declaration.and_then(|rest| rest.split_once("?>")).map_or(text, |(_, body)| body);
    copier.keep_lines(text, body);
    match copier.content(body, 0) {
        Ok(()) => Ok(copier.out),
        Err(reason) => Err(at_line(&copier.out, &reason)),
    }
}

/// An error at the end of `before`.
pub fn at_line(before: &str, reason: &str) -> Error {
    Error::data(format!("line {}: {reason}", before.matches('\n').count() + 1))
}

struct Copier<'a> {
    out: String,
    entities: Entities<'a>,
    open_elements: usize,
    allowance: usize,
}

impl<'a> Copier<'a> {
    /// Leaves out the start of `text`, up to `rest`, but for its line ends.
    fn keep_lines(&mut self, text: &str, rest: &str) {
        self.out.extend(text[..text.len() - rest.len()].matches('\n'));
    }

    fn content(&mut self, mut text: &'a str, depth: usize) -> Result<(), String> {
        while let Some(start) = text.find(['<', '&']) {
            self.out.push_str(&text[..start]);
            text = &text[start..];
            text = match text.starts_with('&') {
                true => self.reference(text, depth, Self::content)?,
                false => self.markup(text, depth)?,
            };
        }
        self.out.push_str(text);
        Ok(())
    }

    /// Copies the markup that starts `text`, and returns what follows it.
    fn markup(&mut self, text: &'a str, depth: usize) -> Result<&'a str, String> {
        let unclosed = || format!("{} is never closed", excerpt(text));
        if let Some((start, end)) = OPAQUE.iter().find(|(start, _)| text.starts_with(start)) {
            let rest = text[start.len()..].split_once(end).ok_or_else(unclosed)?.1;
            self.out.push_str(&text[..text.len() - rest.len()]);
            return Ok(rest);
        } else if text.starts_with(doctype::OPENING) {
            let rest = doctype::read(text, &mut self.entities).ok_or_else(unclosed)?;
            self.keep_lines(text, rest);
            return Ok(rest);
        }
        let (tag, rest) =
            text.split_at(doctype::length_through(text, &['>']).ok_or_else(unclosed)?);
        if tag.starts_with("</") {
            self.open_elements = self.open_elements.saturating_sub(1);
        } else if !tag.ends_with("/>") {
            self.open_elements += 1;
        }
        if self.open_elements > DEEPEST_ELEMENT {
            return Err(format!("elements nest more than {DEEPEST_ELEMENT} deep"));
        }
        self.tag(tag, depth)?;
        Ok(rest)
    }

    fn tag(&mut self, mut tag: &'a str, depth: usize) -> Result<(), String> {
        let mut attributes = 0..MOST_ATTRIBUTES;
        while let Some(quote) = tag.chars().find(|character| "'\"".contains(*character)) {
            let too_many = || format!("an element has more than {MOST_ATTRIBUTES} attributes");
            attributes.next().ok_or_else(too_many)?;
            let mut pieces = tag.splitn(3, quote);
            let [before, value, after] = [(); 3].map(|()| pieces.next().unwrap_or_default());
            self.out.extend([before, "\""]);
            self.attribute(value, depth)?;
            self.out.push('"');
            self.keep_lines(value, "");
            tag = after;
        }
        self.out.push_str(tag);
        Ok(())
    }

    /// Copies the value of an attribute, in which a tab or a line end stands for a space.
    fn attribute(&mut self, mut value: &'a str, depth: usize) -> Result<(), String> {
        while let Some(start) = value.find(['&', '"', '\t', '\n']) {
            self.out.push_str(&value[..start]);
            value = &value[start..];
            if value.starts_with('&') {
                value = self.reference(value, depth, Self::attribute)?;
            } else {
                self.out.push_str(if value.starts_with('"') { "&quot;" } else { " " });
                value = &value[1..];
            }
        }
        self.out.push_str(value);
        Ok(())
    }

    /// Gives `copy` what the reference at the start of `text` stands for, and returns what follows.
    fn reference(
        &mut self,
        text: &'a str,
        depth: usize,
        copy: fn(&mut Self, &'a str, usize) -> Result<(), String>,
    ) -> Result<&'a str, String> {
        let reference =
            text[1..].split_once(';').filter(|(name, _)| !name.contains([' ', '\n', '<', '&']));
        let (name, rest) = reference.ok_or("this & starts no reference; write &amp;")?;
        if name.starts_with('#') || ["amp", "lt", "gt", "apos", "quot"].contains(&name) {
            self.out.extend(["&", name, ";"]);
            return Ok(rest);
        }
        let Some(&Some(value)) = self.entities.get(name) else {
            let name = excerpt(name);
            return Err(format!(
                "the entity {name} is not defined in the document, and no other file is read"
            ));
        };
        self.allowance = self.allowance.saturating_sub(value.len() + 1);
        if depth >= DEEPEST_ENTITY || self.allowance == 0 {
            return Err(format!("the entity {} expands too far", excerpt(name)));
        }
        copy(self, value, depth + 1).map(|()| rest)
    }
}
