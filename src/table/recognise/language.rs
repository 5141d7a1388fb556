//! How surprising a word is in a language, in quarters of a bit.
//!
//! `tests/code_pages/make_model.py` makes `languages.txt`. A paragraph of it starts with a language
//! and its code pages. Then comes `letters`, a space and the alphabet, and a row for each of those
//! with the cost of each one after it; or `characters`, and lines of a cost and all that have it.
//! A cost is written as a character from `!` on.

use std::sync::LazyLock;

/// Quarters of a bit.
pub(super) type Cost = u32;
pub(super) const BIT: Cost = 4;

/// Signs that text in any language may have.
const USUAL_SIGNS: &str = "\u{a0}¡¢£§©ª«®°±²³´µ·º»¼½¾¿×–—‘’“”„•…€№™≤≥،؛؟";
/// Signs that stand between the letters of a word.
const JOINERS: &str = "\u{a0}\u{ad}´·–—‘’…";

const ASCII_SIGN: Cost = 7 * BIT;
const USUAL_SIGN: Cost = 9 * BIT;
const RARE_SIGN: Cost = 15 * BIT;
const REPEATED_SIGN: Cost = 2 * BIT;
const SIGN_INSIDE_WORD: Cost = 7 * BIT;
const FOREIGN_LETTER: Cost = 16 * BIT;
const NO_CHARACTER: Cost = 32 * BIT;

pub(super) static LANGUAGES: LazyLock<Vec<Language>> = LazyLock::new(|| {
    include_str!("languages.txt").split_terminator("\n\n").map(Language::parse).collect()
});

pub(super) struct Language {
    /// The Windows numbers of the code pages that it has been written in.
    pub pages: Vec<u16>,
    writing: Writing,
}

enum Writing {
    /// The letters in order, a space first, and a row of costs for each.
    Alphabet { letters: Vec<char>, rows: Vec<&'static [u8]> },
    /// The written cost of each character of the Basic Multilingual Plane, or 0.
    Characters(Vec<u8>),
}

/// A character, with what it costs in any alphabet.
#[derive(Clone, Copy)]
pub(super) struct Glyph {
    character: char,
    /// Its small letter, or a space if it is no letter.
    letter: char,
    /// The cost of its case, or of the sign that it is.
    cost: Cost,
}

fn is_letter(character: char) -> bool {
    let is_thai_mark = ('\u{E47}'..='\u{E4E}').contains(&character);
    is_thai_mark || character.is_alphabetic() && !"ªºµˆˇ".contains(character)
}

/// Takes a word apart, once for all languages.
pub(super) fn glyphs(word: &str) -> Vec<Glyph> {
    let characters: Vec<_> = [' ', ' '].into_iter().chain(word.chars()).chain([' ']).collect();
    let glyph = |window: &[char]| {
        let (earlier, before, character, after) = (window[0], window[1], window[2], window[3]);
        let (letter, cost) = match character {
            _ if !is_letter(character) => (' ', sign_cost(before, character, after)),
            'ς' => ('σ', if is_letter(after) { FOREIGN_LETTER } else { 0 }),
            _ => (
                character.to_lowercase().next().unwrap_or(character),
                case_cost(earlier, before, character),
            ),
        };
        Glyph { character, letter, cost }
    };
    characters.windows(4).map(glyph).collect()
}

fn sign_cost(before: char, sign: char, after: char) -> Cost {
    let splits_word = is_letter(before) && is_letter(after) && !JOINERS.contains(sign);
    match sign {
        _ if sign.is_ascii() => ASCII_SIGN,
        _ if sign.is_control() || sign == char::REPLACEMENT_CHARACTER => NO_CHARACTER,
        _ if sign == before => REPEATED_SIGN,
        _ => {
            let own = if USUAL_SIGNS.contains(sign) { USUAL_SIGN } else { RARE_SIGN };
            own + if splits_word { SIGN_INSIDE_WORD } else { 0 }
        }
    }
}

fn case_cost(earlier: char, before: char, letter: char) -> Cost {
    let is_capital = letter.is_uppercase();
    match (earlier.is_uppercase(), before.is_uppercase()) {
        _ if letter == 'ß' || !is_capital && !letter.is_lowercase() => 0,
        // Old programs made capitals of ASCII letters only.
        (true, false) if before.is_lowercase() && !before.is_ascii() && letter.is_ascii() => BIT,
        (_, false) if before.is_lowercase() => 9 * BIT * Cost::from(is_capital),
        (true, true) if is_capital => 0,
        (true, true) if before.is_ascii() && !letter.is_ascii() => 5 * BIT,
        (true, true) => 9 * BIT,
        _ => BIT,
    }
}

impl Language {
    fn parse(paragraph: &'static str) -> Self {
        let mut lines = paragraph.lines();
        let heading = lines.next().unwrap_or_default();
        let pages = heading.split(' ').filter_map(|word| word.parse().ok()).collect();
        let writing = match lines.next().and_then(|line| line.strip_prefix("letters")) {
            Some(letters) => Writing::Alphabet {
                letters: letters.chars().collect(),
                rows: lines.map(str::as_bytes).collect(),
            },
            None => {
                let mut costs = vec![0; 1 << 16];
                for line in lines {
                    line.chars().skip(1).for_each(|it| costs[it as usize] = line.as_bytes()[0]);
                }
                Writing::Characters(costs)
            }
        };
        Self { pages, writing }
    }

    pub fn cost(&self, word: &[Glyph]) -> Cost {
        match &self.writing {
            Writing::Alphabet { letters, rows } => spelling_cost(word, letters, rows),
            Writing::Characters(costs) => characters_cost(word, costs),
        }
    }
}

fn spelling_cost(word: &[Glyph], letters: &[char], rows: &[&[u8]]) -> Cost {
    const SPACE: Option<usize> = Some(0);
    let (mut total, mut before) = (word.iter().map(|glyph| glyph.cost).sum(), SPACE);
    for letter in word.iter().map(|glyph| glyph.letter).chain([' ']) {
        let place = letters.binary_search(&letter).ok();
        total += match (before, place) {
            (SPACE, SPACE) => 0,
            (Some(row), Some(column)) => Cost::from(rows[row][column] - b'!'),
            (None, Some(_)) => 9 * BIT / 2,
            (_, None) => FOREIGN_LETTER,
        };
        before = place;
    }
    total
}

fn characters_cost(word: &[Glyph], costs: &[u8]) -> Cost {
    let cost = |(index, glyph): (usize, &Glyph)| match glyph.character {
        character if character.is_ascii() => {
            let follows_character = index > 0 && !word[index - 1].character.is_ascii();
            6 * BIT + if follows_character { 4 * BIT } else { 0 }
        }
        // A field may end in the middle of a character.
        char::REPLACEMENT_CHARACTER if index > 0 && index + 1 == word.len() => 14 * BIT,
        char::REPLACEMENT_CHARACTER | '\u{80}'..='\u{9F}' => NO_CHARACTER,
        '\u{3000}'..='\u{301F}' | '（' | '）' | '，' | '：' | '“' | '”' => USUAL_SIGN,
        '\u{FF01}'..='\u{FF5E}' => 13 * BIT,
        // Katakana of half width, one byte each.
        '\u{FF61}'..='\u{FF9F}' => 9 * BIT,
        character => match costs.get(character as usize) {
            Some(&written) if written != 0 => Cost::from(written - b'!'),
            _ => 21 * BIT,
        },
    };
    let starts_in_ascii = word.first().is_some_and(|glyph| glyph.character.is_ascii());
    word.iter().enumerate().map(cost).sum::<Cost>()
        + if starts_in_ascii { 6 * BIT } else { 2 * BIT }
}
