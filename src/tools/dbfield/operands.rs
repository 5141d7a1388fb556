//! What follows a verb: lists of fields, declarations and new names, and then perhaps a file.

use std::ffi::OsString;
use std::io::IsTerminal;
use std::path::Path;

use crate::cli::Args;
use crate::cli::shared::IN_PLACE;
use crate::ops::fields::{Alteration, NewType};
use crate::table::Quoted;
use crate::table::{Column, Error, Field, Result, Schema};

pub(super) struct Operands<'a> {
    /// All but the file; at least one.
    pub words: Vec<&'a str>,
    pub input: Option<&'a Path>,
}

/// Whether an operand is a file, or was surely meant as one.
fn is_file(operand: &OsString) -> bool {
    let path = Path::new(operand);
    let text = operand.to_string_lossy();
    let spelled_as_file = text.replace("..", "").contains(['/', '.'])
        && !text.contains([':', '='])
        && text.unquoted() == text;
    operand == "-" || spelled_as_file || path.exists() && !path.is_dir()
}

/// The fields of all these lists. As in GestBD, a range may end in `*`.
pub(super) fn fields<'s>(lists: &[&str], schema: &'s Schema) -> Result<Vec<&'s Column>> {
    let select = |list: &&str| {
        schema.select(list.strip_suffix('*').filter(|open| open.ends_with("..")).unwrap_or(list))
    };
    Ok(lists.iter().map(select).collect::<Result<Vec<_>>>()?.concat())
}

impl<'a> Operands<'a> {
    pub fn of(args: &'a Args) -> Result<Self> {
        let needs_file = args.flag(&IN_PLACE) || std::io::stdin().is_terminal();
        let is_table = |operand: &OsString| {
            Path::new(operand).extension().is_some() && Path::new(operand).is_file()
        };
        let (words, input) = match args.operands() {
            [file, words @ ..] if is_table(file) && !words.iter().any(is_file) => {
                (words, Some(file))
            }
            [words @ .., file] if !words.is_empty() && (needs_file || is_file(file)) => {
                (words, Some(file))
            }
            words => (words, None),
        };
        if words.is_empty() {
            return Err(args.misuse("the verb needs fields to work on"));
        }
        let words = words.iter().map(|word| Args::utf8(word)).collect::<Result<_>>()?;
        Ok(Self { words, input: input.map(Path::new) })
    }

    /// The words, cut at their commas. A comma is part of a name if `mark` is not on both its sides.
    pub fn items(&self, mark: char) -> impl Iterator<Item = &'a str> {
        self.words.iter().flat_map(move |word| {
            let items = word.parts(",");
            if items.iter().all(|item| item.contains(mark)) { items } else { vec![*word] }
        })
    }

    /// Reads `OLD=NEW` items, or the two words `OLD NEW`.
    pub fn renamings(&self, schema: &Schema) -> Result<Vec<Alteration>> {
        let renaming = |(old, new): (&str, &str)| {
            let (column, name) = (schema.column(old)?.clone(), new.unquoted().to_owned());
            Ok(Alteration { column, name, new_type: NewType::Same })
        };
        if let [old, new] = self.words[..]
            && old.at_first("=").is_none()
            && new.at_first("=").is_none()
        {
            return Ok(vec![renaming((old, new))?]);
        }
        let read = |item: &str| {
            let malformed = || Error::usage(format!("'{item}' is not OLD=NEW"));
            renaming(item.at_last("=").ok_or_else(malformed)?)
        };
        self.items('=').map(read).collect()
    }

    /// Reads `[OLD=]NAME:TYPE[:WIDTH[:DECIMALS]]` items. A field that is `described` needs no change.
    pub fn alterations(&self, schema: &Schema, described: bool) -> Result<Vec<Alteration>> {
        let read = |item: &str| {
            let (old, declaration) =
                item.at_first("=").map_or((None, item), |(old, rest)| (Some(old), rest));
            let (name, new_type) = match declaration.at_first(":") {
                None if old.is_some() || described => (declaration, NewType::Same),
                Some((name, "C" | "c")) => (name, NewType::FittedText),
                Some((name, "N" | "n")) => (name, NewType::FittedNumber),
                parts => {
                    (parts.unwrap_or_default().0, NewType::Declared(Field::parse(declaration)?))
                }
            };
            let column = schema.column(old.unwrap_or(name))?.clone();
            let name = if old.is_some() { name.unquoted().to_owned() } else { column.name.clone() };
            Ok(Alteration { column, name, new_type })
        };
        self.items(':').map(read).collect()
    }

    /// Reads lists of fields, in which `FIELD=NEW` names the copy.
    pub fn copies<'s>(&self, schema: &'s Schema) -> Result<Vec<(&'s Column, Option<&'a str>)>> {
        let mut copies = Vec::new();
        for word in &self.words {
            for item in if word.contains('=') { word.parts(",") } else { vec![*word] } {
                match item.at_last("=") {
                    Some((old, new)) => copies.push((schema.column(old)?, Some(new.unquoted()))),
                    None => copies
                        .extend(fields(&[item], schema)?.into_iter().map(|column| (column, None))),
                }
            }
        }
        Ok(copies)
    }
}
