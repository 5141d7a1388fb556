//! Comparing, shortening and suggesting names.

use std::collections::HashSet;

/// The longest field name of a classic table, in bytes.
pub const CLASSIC_LENGTH: usize = 10;

/// Whether two names are the same, letter case apart.
pub fn same(left: &str, right: &str) -> bool {
    left.chars().flat_map(char::to_lowercase).eq(right.chars().flat_map(char::to_lowercase))
}

/// Whether any program takes `name`: up to ten ASCII letters, digits and inner underscores.
pub fn is_classic(name: &str) -> bool {
    (1..=CLASSIC_LENGTH).contains(&name.len())
        && !name.starts_with('_')
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

/// Unique classic names, formed as MiraMon forms them. A name that is classic and first of its
/// spelling stays as it is.
pub fn classic<'a>(names: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    let names: Vec<_> = names.into_iter().collect();
    let mut taken = HashSet::new();
    let stays: Vec<_> = names
        .iter()
        .map(|name| is_classic(name) && taken.insert(name.to_ascii_uppercase()))
        .collect();
    let mut shorten = |index: usize, name: &str| {
        let plain = |byte: u8| {
            if byte.is_ascii_alphanumeric() { char::from(byte.to_ascii_uppercase()) } else { '_' }
        };
        let mut stem: String = name.bytes().take(CLASSIC_LENGTH).map(plain).collect();
        if stem.is_empty() || stem.starts_with('_') {
            stem.replace_range(..stem.len().min(1), "0");
        }
        let mut short = stem.clone();
        for number in index.. {
            if taken.insert(short.clone()) {
                break;
            }
            let suffix = format!("_{number}");
            short = format!(
                "{}{suffix}",
                &stem[..stem.len().min(CLASSIC_LENGTH.saturating_sub(suffix.len()))]
            );
        }
        short
    };
    let choose = |(index, name): (usize, &&str)| {
        if stays[index] { name.to_string() } else { shorten(index, name) }
    };
    names.iter().enumerate().map(choose).collect()
}

/// `; did you mean 'NAME'?`, if one of `known` is near enough to `typed`.
pub fn suggest<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let letters =
        |name: &str| -> Vec<char> { name.chars().take(64).flat_map(char::to_lowercase).collect() };
    let typed = letters(typed);
    let score = |name: &'a str| {
        let candidate = letters(name);
        let (edits, allowed) =
            (distance(&typed, &candidate), typed.len().max(candidate.len()).div_ceil(3));
        let abbreviated = typed.len() >= 3 && candidate.starts_with(&typed);
        (edits <= allowed && edits < typed.len().max(1) || abbreviated).then_some((edits, name))
    };
    known
        .into_iter()
        .filter_map(score)
        .min_by_key(|(edits, _)| *edits)
        .map(|(_, name)| format!("; did you mean '{name}'?"))
}

/// Edits between two spellings, where swapping neighbours counts as one.
fn distance(left: &[char], right: &[char]) -> usize {
    let mut edits = vec![vec![0; right.len() + 1]; left.len() + 1];
    for i in 0..=left.len() {
        for j in 0..=right.len() {
            edits[i][j] = if i == 0 || j == 0 {
                i + j
            } else {
                let replaced = edits[i - 1][j - 1] + usize::from(left[i - 1] != right[j - 1]);
                let swapped =
                    i > 1 && j > 1 && left[i - 1] == right[j - 2] && left[i - 2] == right[j - 1];
                let best = replaced.min(edits[i - 1][j] + 1).min(edits[i][j - 1] + 1);
                if swapped { best.min(edits[i - 2][j - 2] + 1) } else { best }
            };
        }
    }
    edits[left.len()][right.len()]
}
