//! Comparing names, making distinct ones, and suggesting them.

use std::collections::{HashMap, HashSet};

use super::Field;
use super::case::{Caseless, fold};

/// The longest field name of a classic table, in bytes.
pub const CLASSIC_LENGTH: usize = 10;

/// Whether two names are the same, letter case apart.
pub fn same(left: &str, right: &str) -> bool {
    left.chars().map(fold).eq(right.chars().map(fold))
}

/// Whether any program takes `name`: up to ten ASCII letters, digits and inner underscores.
pub fn is_classic(name: &str) -> bool {
    (1..=CLASSIC_LENGTH).contains(&name.len())
        && !name.starts_with('_')
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

/// The start of `name`, in whole characters.
pub fn cut(name: &str, bytes: usize) -> &str {
    &name[..(0..=bytes.min(name.len())).rfind(|&end| name.is_char_boundary(end)).unwrap_or(0)]
}

/// How a name that is taken becomes another: `NAME` becomes `NAME_2`.
#[derive(Clone, Copy, Debug)]
pub struct Naming {
    /// Names clash if this makes them the same.
    pub key: fn(&str) -> String,
    /// The most bytes of a numbered name. The stem is cut to fit.
    pub longest: usize,
    /// The number to try first.
    pub first_number: usize,
    /// The stem for an empty name.
    pub unnamed: &'static str,
}

impl Naming {
    /// In any letter case, from 2, at any length.
    pub const USUAL: Self =
        Self { key: str::caseless, longest: usize::MAX, first_number: 2, unnamed: "" };

    /// A maker of names other than these.
    pub fn avoiding<'a>(self, taken: impl IntoIterator<Item = &'a str>) -> Namer {
        Namer {
            naming: self,
            taken: taken.into_iter().map(self.key).collect(),
            next: HashMap::new(),
        }
    }

    /// Numbers each name after the first `settled` that is empty or repeats an earlier one.
    pub fn rename_repeats<'a>(
        self,
        names: impl IntoIterator<Item = &'a mut String>,
        settled: usize,
    ) {
        let names: Vec<_> = names.into_iter().collect();
        let mut namer = self.avoiding(names.iter().map(|name| name.as_str()));
        let mut seen = self.avoiding([""]);
        for (index, name) in names.into_iter().enumerate() {
            if !seen.claim(name) && index >= settled {
                *name = namer.numbered(if name.is_empty() { self.unnamed } else { name });
            }
        }
    }
}

/// Makes names that are not taken, and takes them.
#[derive(Debug)]
pub struct Namer {
    /// Its rules.
    pub naming: Naming,
    taken: HashSet<String>,
    /// Where to go on for each stem, so that many repeats take linear time.
    next: HashMap<String, usize>,
}

impl Namer {
    /// Takes `name`, and says whether it was free.
    pub fn claim(&mut self, name: &str) -> bool {
        self.taken.insert((self.naming.key)(name))
    }

    /// `stem` and `suffix`, unless that name is taken.
    pub fn with_suffix(&mut self, stem: &str, suffix: &str) -> Option<String> {
        let name = cut(stem, self.naming.longest.saturating_sub(suffix.len())).to_owned() + suffix;
        self.claim(&name).then_some(name)
    }

    /// `stem` with the lowest number that is free.
    pub fn numbered(&mut self, stem: &str) -> String {
        let first = self.next.get(stem).map_or(0, |&next| next).max(self.naming.first_number);
        let free = (first..)
            .find_map(|number| Some((number, self.with_suffix(stem, &format!("_{number}"))?)));
        let (number, name) = free.unwrap_or_default();
        self.next.insert(stem.to_owned(), number + 1);
        name
    }

    /// `wanted` if that is free, and else with a number.
    pub fn fresh(&mut self, wanted: &str) -> String {
        if self.claim(wanted) { wanted.to_owned() } else { self.numbered(wanted) }
    }
}

/// Renames each field after the first `settled` that repeats an earlier name, in at most ten bytes
/// that start no other name.
pub fn give_distinct_names(fields: &mut [Field], settled: usize) {
    let key = |name: &str| cut(name, CLASSIC_LENGTH).caseless();
    let naming = Naming { key, longest: CLASSIC_LENGTH, ..Naming::USUAL };
    let mut namer = naming.avoiding(fields.iter().map(|field| &*field.name));
    let mut seen = Naming::USUAL.avoiding([]);
    for (index, field) in fields.iter_mut().enumerate() {
        if !seen.claim(&field.name) && index >= settled {
            *field = field.renamed(namer.numbered(&field.name));
        }
    }
}

/// Unique classic names, formed as MiraMon forms them. A name that is classic and first of its
/// spelling stays as it is.
pub fn classic<'a>(names: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    let mut namer = Naming { longest: CLASSIC_LENGTH, ..Naming::USUAL }.avoiding([]);
    let names: Vec<_> =
        names.into_iter().map(|name| (name, is_classic(name) && namer.claim(name))).collect();
    let plain = |byte: u8| {
        if byte.is_ascii_alphanumeric() { char::from(byte.to_ascii_uppercase()) } else { '_' }
    };
    let choose = |(index, (name, stays)): (usize, (&str, bool))| {
        let mut stem: String = name.bytes().take(CLASSIC_LENGTH).map(plain).collect();
        if stem.is_empty() || stem.starts_with('_') {
            stem.replace_range(..stem.len().min(1), "0");
        }
        namer.naming.first_number = index;
        if stays { name.to_owned() } else { namer.fresh(&stem) }
    };
    names.into_iter().enumerate().map(choose).collect()
}

/// `; did you mean 'NAME'?`, if one of `known` is near enough to `typed`.
pub fn suggest<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let letters = |name: &str| -> Vec<char> {
        name.trim_start_matches('-').chars().take(64).map(fold).collect()
    };
    let typed = letters(typed);
    let score = |name: &'a str| {
        let candidate = letters(name);
        let (edits, shorter) = (distance(&typed, &candidate), typed.len().min(candidate.len()));
        // A short word with another first letter is another word, as sin is to min.
        let is_other_word = shorter < 5
            && typed.len() == candidate.len()
            && candidate.first().is_some_and(|it| !typed.contains(it));
        let allowed = if is_other_word { 0 } else { (shorter.saturating_sub(1) / 3).max(1) };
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slip_gets_a_suggestion_and_another_word_does_not() {
        let known = ["--shard", "--unique", "mean", "min", "upper", "delimiter"];
        for (typed, meant) in
            [("--uniqe", "--unique"), ("pUper", "upper"), ("delimeterr", "delimiter")]
        {
            assert_eq!(suggest(typed, known), Some(format!("; did you mean '{meant}'?")));
        }
        for typed in ["--where", "median", "sin", "max", "super2"] {
            assert_eq!(suggest(typed, known), None, "{typed}");
        }
    }

    #[test]
    fn a_repeat_takes_the_lowest_number_that_no_other_name_has() {
        let mut names = ["ΟΔΟΣ", "οδος", "a", "A", "a_2", ""].map(String::from);
        Naming { unnamed: "X", ..Naming::USUAL }.rename_repeats(&mut names, 0);
        assert_eq!(names, ["ΟΔΟΣ", "οδος_2", "a", "A_3", "a_2", "X_2"]);
    }
}
