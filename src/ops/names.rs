//! New names for fields that would clash.

use std::collections::HashSet;

use crate::table::Field;
use crate::table::names::CLASSIC_LENGTH;

/// The start of `name`, in whole characters.
fn cut(name: &str, bytes: usize) -> &str {
    let end = (0..=bytes).rev().find(|&end| name.is_char_boundary(end));
    &name[..end.unwrap_or(0)]
}

/// Renames each field after the first `settled` that repeats an earlier name: `NAME` becomes
/// `NAME_2`, in at most ten bytes that start no other name.
pub fn give_distinct_names(fields: &mut [Field], settled: usize) {
    let short = |name: &str| cut(name, CLASSIC_LENGTH).to_lowercase();
    let mut taken: HashSet<_> = fields.iter().map(|field| short(&field.name)).collect();
    let mut seen = HashSet::new();
    for (index, field) in fields.iter_mut().enumerate() {
        if seen.insert(field.name.to_lowercase()) || index < settled {
            continue;
        }
        let numbered = |number: usize| {
            let suffix = format!("_{number}");
            cut(&field.name, CLASSIC_LENGTH.saturating_sub(suffix.len())).to_owned() + &suffix
        };
        if let Some(name) = (2..).map(numbered).find(|name| taken.insert(short(name))) {
            *field = field.renamed(name);
        }
    }
}
