//! From headings to field names that are all there, all different and not too long.

use super::Layout;
use crate::table::names::{Naming, cut};
use crate::table::{excerpt, notice};

/// What an extended table takes, in bytes, less room for a number that makes the name distinct.
const LONGEST_NAME: usize = 248;

/// A heading on one line, without the spaces round it.
pub(super) fn tidy(heading: &[u8]) -> String {
    let heading = String::from_utf8_lossy(heading);
    let lines = heading.split(|character: char| character.is_control() || character == '\u{FEFF}');
    lines.map(str::trim).filter(|line| !line.is_empty()).collect::<Vec<_>>().join(" ")
}

/// Names for `count` columns, the first of which have `headings`.
pub(super) fn field_names(headings: &[Vec<u8>], count: usize, layout: &Layout) -> Vec<String> {
    static RENAMED: notice::Once = notice::Once::new();
    let tidied =
        |index: usize| headings.get(index).map(|heading| tidy(heading)).unwrap_or_default();
    let headings: Vec<_> = (0..count).map(tidied).collect();
    let stem = |(heading, number): (&String, usize)| match heading.is_empty() {
        true => format!("FIELD{number}"),
        false => cut(heading, LONGEST_NAME).trim_end().to_owned(),
    };
    let mut names: Vec<_> = headings.iter().zip(1..).map(stem).collect();
    Naming::USUAL.rename_repeats(&mut names, 0);
    let mut pairs = headings.iter().zip(&names).zip(1..);
    if let Some(((heading, name), number)) =
        pairs.find(|((old, new), _)| old != new && !old.is_empty())
    {
        let fault = if heading.len() <= LONGEST_NAME { "is used twice" } else { "is too long" };
        let (old, new) = (excerpt(heading), excerpt(name));
        layout.warn_once(&RENAMED, || {
            format!("the heading {old} {fault}, so field {number} is named {new}")
        });
    }
    names
}
