//! Recognising the code page of text that states none.
//!
//! The distinct words that go beyond ASCII are decoded in each page, and priced in each language
//! that the page has served. The cheapest reading wins, if it is far cheaper than the usual one.

mod language;

use std::collections::BTreeSet;

use super::{Encoding, soft_breaks};
use language::{BIT, Cost, LANGUAGES, Language, glyphs};

/// The pages that are tried, and the bits that each starts behind for being rarer.
#[rustfmt::skip]
const PAGES: [(u16, Cost); 23] = [
    (1252, 0), (850, 0), (1251, 0), (866, 0), (1250, 0), (852, 1), (437, 1), (936, 1), (932, 2),
    (950, 2), (949, 2), (1254, 2), (1253, 2), (1257, 2), (1256, 2), (1255, 3), (20866, 3),
    (21866, 4), (874, 4), (857, 4), (737, 4), (775, 5), (20932, 5),
];

/// More words than take these bytes would only take longer.
const ENOUGH_BYTES: usize = 4000;
const LONGEST_WORD: usize = 60;
/// What a word pays for being in another language than most.
const LOAN: Cost = 6 * BIT;
/// By how much another page must beat the usual one: once, and for each word that they read apart.
const MARGIN: Cost = 10 * BIT;
const MARGIN_A_WORD: Cost = BIT;
/// A few bytes spell a word in some page by chance, so each that is short of this adds to the margin.
const FEW_BYTES: usize = 6;
const MARGIN_A_BYTE: Cost = 3 * BIT;
/// Bytes that cost more than this each in every page are no text.
const NOISE: Cost = 8 * BIT;

/// What some text shows of its encoding.
#[derive(Debug, Default)]
pub struct Evidence {
    /// Those that are not UTF-8.
    legacy: Words,
    /// Those that are.
    utf8: Words,
}

#[derive(Debug, Default)]
struct Words {
    distinct: BTreeSet<Vec<u8>>,
    bytes: usize,
}

/// The words in one encoding, and what they cost.
struct Reading {
    encoding: Encoding,
    words: Vec<String>,
    cost: Cost,
}

impl Words {
    fn add(&mut self, word: &[u8]) {
        if self.bytes < ENOUGH_BYTES && !self.distinct.contains(word) {
            self.distinct.insert(word.to_vec());
            self.bytes += word.len();
        }
    }

    /// The words as `encoding` has them, in whichever of the languages that `admits` suits them best.
    fn reading(&self, encoding: Encoding, admits: impl Fn(&Language) -> bool) -> Reading {
        let languages: Vec<_> = LANGUAGES.iter().filter(|language| admits(language)).collect();
        let words: Vec<_> =
            self.distinct.iter().map(|it| encoding.decode(it).into_owned()).collect();
        let mut totals = vec![0; languages.len()];
        for word in &words {
            let glyphs = glyphs(word);
            let costs: Vec<_> = languages.iter().map(|language| language.cost(&glyphs)).collect();
            let as_loan = costs.iter().min().map_or(0, |least| least + LOAN);
            totals.iter_mut().zip(costs).for_each(|(total, cost)| *total += cost.min(as_loan));
        }
        Reading { encoding, words, cost: totals.into_iter().min().unwrap_or(0) }
    }
}

impl Evidence {
    /// Takes in a heading, a cell, a memo or a line.
    pub fn add(&mut self, text: &[u8]) {
        if text.is_ascii() {
            return;
        }
        // What follows a NUL is left over from memory, and other controls are a sign of binary data.
        let text = text.split(|&byte| byte == 0).next().unwrap_or_default();
        if text.iter().any(|byte| *byte < b' ' && !b"\t\n\r\x0C\x1A".contains(byte)) {
            return;
        }
        // No second byte of a character is below `@`.
        for word in soft_breaks::removed(text, Encoding::UNSTATED).split(|&byte| byte < b'@') {
            let word = &word[..word.len().min(LONGEST_WORD)];
            // No language has one letter four times over, so that is a rule or a filler.
            let run = word.windows(4).position(|four| !four.is_ascii() && four == [four[0]; 4]);
            let word = &word[..run.unwrap_or(word.len())];
            // Some programs fill unused room with FF.
            if !word.is_ascii() && !word.ends_with(&[0xFF; 3]) {
                if passes_for_utf8(word) { &mut self.utf8 } else { &mut self.legacy }.add(word);
            }
        }
    }

    /// Whether more text would change nothing.
    pub fn is_enough(&self) -> bool {
        self.legacy.bytes.max(self.utf8.bytes) >= ENOUGH_BYTES
    }

    /// Whether some of the text is not UTF-8.
    pub fn has_legacy_text(&self) -> bool {
        self.legacy.bytes > 0
    }

    /// Whether more of the text is UTF-8 than chance would make it. Short words of some pages are.
    pub fn has_real_utf8(&self) -> bool {
        self.utf8.bytes > self.legacy.bytes / 2
    }

    /// The page of the text that is not UTF-8: `usual`, unless another is clearly better.
    pub fn page(&self, usual: Encoding) -> Encoding {
        if !self.has_legacy_text() {
            return usual.guessed(None, true);
        }
        let read = |(number, handicap): (u16, Cost)| {
            let encoding = Encoding::from_number(number)?;
            // Lists of places in the usual page have names from everywhere.
            let is_usual = number == usual.number();
            let reading =
                self.legacy.reading(encoding, |it| is_usual || it.pages.contains(&number));
            Some(Reading { cost: reading.cost + handicap * BIT, ..reading })
        };
        let mut readings: Vec<_> = PAGES.into_iter().filter_map(read).collect();
        readings.sort_by_key(|reading| reading.cost);
        let best = &readings[0];
        let is_usual = |reading: &&Reading| reading.encoding.number() == usual.number();
        let usual = readings.iter().find(is_usual).unwrap_or(best);
        let apart = best.words.iter().zip(&usual.words).filter(|(a, b)| a != b).count() as Cost;
        let beyond_ascii =
            self.legacy.distinct.iter().flatten().filter(|it| !it.is_ascii()).count();
        let lacking = FEW_BYTES.saturating_sub(beyond_ascii) as Cost;
        let is_clear = apart > 0
            && best.cost + MARGIN + MARGIN_A_WORD * apart + MARGIN_A_BYTE * lacking <= usual.cost
            && best.cost <= NOISE * (self.legacy.bytes + best.words.len()) as Cost;
        let chosen = if is_clear { best } else { usual };
        let runner_up = readings.iter().find(|other| other.words != chosen.words);
        let is_thin = !is_clear && runner_up.is_some_and(|other| other.cost < chosen.cost + MARGIN);
        chosen.encoding.guessed(runner_up.map(|other| other.encoding), is_thin)
    }

    /// Whether the text is UTF-8, and makes far better sense so than in `label`.
    pub fn is_utf8_rather_than(&self, label: Encoding) -> bool {
        let cost = |encoding| self.utf8.reading(encoding, |_| true).cost;
        // A field that cuts a character leaves a word that is not UTF-8.
        self.utf8.bytes > 10 * self.legacy.bytes && cost(Encoding::UTF8) + MARGIN / 2 <= cost(label)
    }
}

/// Whether it is UTF-8, perhaps cut short or with a little damage.
fn passes_for_utf8(word: &[u8]) -> bool {
    let stray: usize = word.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    Encoding::guess([word]) == Encoding::UNSTATED
        || word.iter().filter(|byte| !byte.is_ascii()).count() >= 10 * stray
}
