//! The entities that a document type declares. The rest of it is passed over.

use std::collections::HashMap;

/// What each general entity stands for; `None` for one that lies in another file.
pub type Entities<'a> = HashMap<&'a str, Option<&'a str>>;

pub const OPENING: &str = "<!DOCTYPE";

/// The length of `text` up to and including the first of `ends` that is not in quotes.
pub fn length_through(text: &str, ends: &[char]) -> Option<usize> {
    let mut quote = None;
    let end = text.find(|character| match quote {
        Some(open) => {
            quote = quote.filter(|_| character != open);
            false
        }
        None => {
            quote = Some(character).filter(|character| "'\"".contains(*character));
            ends.contains(&character)
        }
    });
    end.map(|end| end + 1)
}

/// Reads the declaration that starts `text`, and returns what follows it.
pub fn read<'a>(text: &'a str, entities: &mut Entities<'a>) -> Option<&'a str> {
    let (head, mut rest) = text.split_at(length_through(text, &['[', '>'])?);
    if head.ends_with('>') {
        return Some(rest);
    }
    loop {
        rest = rest.trim_start();
        rest = if let Some(after) = rest.strip_prefix(']') {
            return after.trim_start().strip_prefix('>');
        } else if rest.starts_with("<!--") {
            rest.split_once("-->")?.1
        } else if rest.starts_with("<?") {
            rest.split_once("?>")?.1
        } else if rest.starts_with('%') {
            rest.split_once(';')?.1
        } else {
            let (declaration, after) = rest.split_at(length_through(rest, &['>'])?);
            if let Some((name, value)) = entity(declaration) {
                entities.entry(name).or_insert(value);
            }
            after
        };
    }
}

fn entity(declaration: &str) -> Option<(&str, Option<&str>)> {
    let body = declaration.strip_prefix("<!ENTITY")?.trim_start();
    let (name, definition) =
        body.split_once(char::is_whitespace).filter(|(name, _)| *name != "%")?;
    let definition = definition.trim_start();
    let quote = definition.chars().next().filter(|first| "'\"".contains(*first));
    Some((name, quote.and_then(|quote| definition.split(quote).nth(1))))
}
