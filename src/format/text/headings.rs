//! From headings to field names that are all there, all different and not too long.

use std::collections::hash_map::{Entry, HashMap};

use super::Layout;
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
    let mut names: Vec<_> = (0..count).map(tidied).collect();
    // Every heading reserves its spelling, so that no made-up name takes it.
    let mut uses: HashMap<_, _> = names.iter().map(|name| (name.to_lowercase(), 0)).collect();
    for (index, name) in names.iter_mut().enumerate() {
        let heading = std::mem::take(name);
        let stem = match heading.is_empty() {
            true => format!("FIELD{}", index + 1),
            false => shorten(&heading).to_owned(),
        };
        name.clone_from(&stem);
        let mut number = uses.get(&stem.to_lowercase()).map_or(0, |&uses| uses) + 1;
        while number > 1 {
            *name = format!("{stem}_{number}");
            if let Entry::Vacant(unused) = uses.entry(name.to_lowercase()) {
                unused.insert(1);
                break;
            }
            number += 1;
        }
        uses.insert(stem.to_lowercase(), number);
        if *name != heading && !heading.is_empty() {
            let fault = if stem == heading { "is used twice" } else { "is too long" };
            let (old, number, new) = (excerpt(&heading), index + 1, excerpt(&name));
            layout.warn_once(&RENAMED, || {
                format!("the heading {old} {fault}, so field {number} is named {new}")
            });
        }
    }
    names
}

fn shorten(name: &str) -> &str {
    let end = (0..=LONGEST_NAME).rfind(|&end| name.is_char_boundary(end));
    name[..end.unwrap_or(0)].trim_end()
}
