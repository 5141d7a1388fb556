//! The engine's classes and its `(?i)` know only ASCII, so a pattern is first spelled out in ranges
//! that cover every alphabet. That keeps the search linear, and the tools small.

use std::collections::HashSet;
use std::fmt::Write;
use std::ops::RangeInclusive;

use unicode_normalization::char::is_combining_mark;

use crate::table::case::fold;

/// No later character is a letter or a digit.
const LAST_LETTER: char = '\u{3FFFF}';
/// No later character has a case.
const LAST_CASED: char = '\u{1E943}';

type Class = fn(char) -> bool;

/// A class by its name after `\`, in `\p{ }` or in `[: :]`.
fn class(name: &str, any_case: bool) -> Option<Class> {
    let class: Class = match name {
        "w" | "word" => |it| it.is_alphanumeric() || it == '_' || is_combining_mark(it),
        "s" | "space" => char::is_whitespace,
        "L" | "alpha" => char::is_alphabetic,
        "Lu" | "upper" | "Ll" | "lower" if any_case => |it| it.is_uppercase() || it.is_lowercase(),
        "Lu" | "upper" => char::is_uppercase,
        "Ll" | "lower" => char::is_lowercase,
        "N" => char::is_numeric,
        "alnum" => char::is_alphanumeric,
        _ => return None,
    };
    Some(class)
}

/// A pattern for the engine.
pub struct Spelled {
    pub pattern: String,
    /// Whether it has `\b` or its kin, which no range can stand for.
    pub has_word_edges: bool,
}

struct Speller<'a> {
    rest: &'a str,
    out: Spelled,
    /// Whether case is ignored, in each open group.
    any_case: Vec<bool>,
    in_brackets: bool,
}

pub fn spell_out(pattern: &str) -> Spelled {
    let out = Spelled { pattern: String::new(), has_word_edges: false };
    let mut speller = Speller { rest: pattern, out, any_case: vec![false], in_brackets: false };
    while let Some(first) = speller.rest.chars().next() {
        speller.step(first);
    }
    speller.out
}

impl Speller<'_> {
    fn ignores_case(&self) -> bool {
        self.any_case.last() == Some(&true)
    }

    fn copy(&mut self, len: usize) {
        let (piece, rest) = self.rest.split_at(len);
        self.out.pattern.push_str(piece);
        self.rest = rest;
    }

    fn step(&mut self, first: char) {
        if let Some((class, is_negated, len)) = self.class_at(self.rest) {
            self.rest = &self.rest[len..];
            return self.in_a_set(|speller| speller.write_class(class, is_negated));
        }
        let after = &self.rest[first.len_utf8()..];
        match (first, self.in_brackets) {
            ('\\', _) => {
                self.out.has_word_edges |= after.starts_with(['b', 'B', '<', '>']);
                self.copy(1 + after.chars().next().map_or(0, char::len_utf8));
            }
            ('[', false) => {
                self.in_brackets = true;
                let caret = usize::from(after.starts_with('^'));
                self.copy(1 + caret + usize::from(after[caret..].starts_with(']')));
            }
            ('[', true) if after.starts_with(':') => {
                self.copy(after.find(":]").map_or(1, |end| end + 3))
            }
            (']', true) => {
                self.in_brackets = false;
                self.copy(1);
            }
            ('-', true) if self.class_at(after).is_some() => {
                self.out.pattern.push('\\');
                self.copy(1);
            }
            ('(', false) => self.open_group(after),
            (')', false) => {
                self.any_case.pop();
                self.copy(1);
            }
            _ if self.ignores_case() => self.in_any_case(first, after),
            _ => self.copy(first.len_utf8()),
        }
    }

    /// The class that `text` starts with, whether it is negated, and the length of its name.
    fn class_at(&self, text: &str) -> Option<(Class, bool, usize)> {
        let (name, is_negated, len) = match text.as_bytes() {
            [b'\\', sign @ (b'w' | b'W'), ..] => ("w", *sign == b'W', 2),
            [b'\\', sign @ (b's' | b'S'), ..] => ("s", *sign == b'S', 2),
            [b'\\', sign @ (b'p' | b'P'), b'{', ..] => {
                let name = text[3..].split_once('}')?.0;
                (name, *sign == b'P', name.len() + 4)
            }
            [b'\\', sign @ (b'p' | b'P'), b'L' | b'N', ..] => (&text[2..3], *sign == b'P', 3),
            [b'[', b':', ..] if self.in_brackets => {
                let name = text[2..].split_once(":]")?.0;
                (name.trim_start_matches('^'), name.starts_with('^'), name.len() + 4)
            }
            _ => return None,
        };
        Some((class(name, self.ignores_case())?, is_negated, len))
    }

    /// Passes over `(`, and the name or the flags that follow it.
    fn open_group(&mut self, after: &str) {
        let mut any_case = self.ignores_case();
        let end = after.find([':', ')', '>']).filter(|_| after.starts_with('?'));
        let heading = end.map_or("", |end| &after[..=end]);
        if !heading.ends_with('>') {
            let (on, off) = heading.split_once('-').unwrap_or((heading, ""));
            any_case = (any_case || on.contains('i')) && !off.contains('i');
        }
        // Flags by themselves hold for the rest of the group that they are in.
        if heading.ends_with(')') {
            self.any_case.pop();
        }
        self.any_case.push(any_case);
        self.copy(1 + heading.len());
    }

    /// Passes over a character or a range, and adds the other cases of its letters.
    fn in_any_case(&mut self, first: char, after: &str) {
        let range_end = after.strip_prefix('-').filter(|_| self.in_brackets);
        let (last, len) = match range_end.and_then(|end| end.chars().next()) {
            Some('\\' | '[') => return self.copy(first.len_utf8()),
            None | Some(']') => (first, first.len_utf8()),
            Some(last) => (last, first.len_utf8() + 1 + last.len_utf8()),
        };
        let letters: HashSet<_> = cased(first.max('\u{80}')..=last).map(fold).collect();
        if letters.is_empty() {
            return self.copy(len);
        }
        self.in_a_set(|speller| {
            speller.copy(len);
            let all = cased('\u{80}'..=char::MAX).filter(|&it| letters.contains(&fold(it)));
            all.for_each(|letter| speller.write_range(letter, letter));
        });
    }

    /// Puts brackets round what `write` writes, unless it is in some already.
    fn in_a_set(&mut self, write: impl FnOnce(&mut Self)) {
        self.out.pattern.extend((!self.in_brackets).then_some('['));
        write(self);
        self.out.pattern.extend((!self.in_brackets).then_some(']'));
    }

    fn write_class(&mut self, class: Class, is_negated: bool) {
        let mut run: Option<(char, char)> = None;
        for character in '\0'..=LAST_LETTER {
            if class(character) != is_negated {
                run.get_or_insert((character, character)).1 = character;
            } else if let Some((first, last)) = run.take() {
                self.write_range(first, last);
            }
        }
        if let Some((first, _)) = run {
            self.write_range(first, char::MAX);
        }
    }

    fn write_range(&mut self, first: char, last: char) {
        let _ = write!(self.out.pattern, r"\x{{{:X}}}-\x{{{:X}}}", first as u32, last as u32);
    }
}

fn cased(range: RangeInclusive<char>) -> impl Iterator<Item = char> {
    range.take_while(|&it| it <= LAST_CASED).filter(|it| it.is_lowercase() || it.is_uppercase())
}
