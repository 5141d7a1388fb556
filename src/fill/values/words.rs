//! Random text.

use super::offence::Censor;
use super::random::{Dice, extract};
use super::{Extent, Slot};

/// Y is neither, so that a name follows the rule whichever it is taken for.
const CONSONANTS: &[u8] = b"BCDFGHJKLMNPQRSTVWXZ";
const VOWELS: &[u8] = b"AEIOU";
/// How many characters one random number is good for.
const CHARACTERS_A_DRAW: usize = 6;
/// A unique text tells this many values apart, or as many as its size allows.
const ENOUGH_CODES: u64 = 1 << 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Free,
    Name,
    Alpha,
    Alphanumeric,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Case {
    Upper,
    Lower,
    Mixed,
}

/// The rule for one `TEXT` type.
#[derive(Clone, Debug)]
pub struct Words {
    style: Style,
    case: Case,
    size: usize,
    /// Never a space, which only free text has, and not at its ends.
    alphabet: Vec<u8>,
    pad: Vec<char>,
    /// How many of the first characters spell out a code, to make the text unique.
    coded: usize,
    censor: Censor,
}

impl Case {
    pub fn apply(self, text: &str) -> String {
        match self {
            Self::Upper => text.to_uppercase(),
            Self::Lower => text.to_lowercase(),
            Self::Mixed => text.to_owned(),
        }
    }
}

impl Words {
    pub fn new(style: Style, case: Case, size: usize, pad: &str) -> Self {
        let belongs = |byte: &u8| match (style, case) {
            (_, Case::Upper) if byte.is_ascii_lowercase() => false,
            (_, Case::Lower) if byte.is_ascii_uppercase() => false,
            (Style::Free, _) => true,
            (Style::Alphanumeric, _) => byte.is_ascii_alphanumeric(),
            (Style::Alpha | Style::Name, _) => byte.is_ascii_alphabetic(),
        };
        let alphabet = (b'!'..=b'~').filter(belongs).collect();
        Self {
            style,
            case,
            size,
            alphabet,
            pad: pad.chars().collect(),
            coded: 0,
            censor: Censor::new(),
        }
    }

    pub fn extent(&self) -> Extent {
        Extent {
            extra_bytes: self
                .pad
                .iter()
                .map(|pad| (pad.len_utf8() - 1) * self.size)
                .max()
                .unwrap_or(0),
            may_hold_quotes: self.style == Style::Free || self.pad.contains(&'"'),
            ..Extent::ascii(self.size)
        }
    }

    fn code_alphabet(&self, place: usize) -> &[u8] {
        match self.style {
            Style::Name if place.is_multiple_of(2) => CONSONANTS,
            Style::Name => VOWELS,
            _ => &self.alphabet,
        }
    }

    /// Makes the text start with a code, and returns how many codes there are.
    pub fn spell_codes(&mut self) -> u64 {
        let mut codes = 1;
        while self.coded < self.size && codes < ENOUGH_CODES {
            codes *= self.code_alphabet(self.coded).len() as u64;
            self.coded += 1;
        }
        codes
    }

    #[inline]
    pub fn write(&self, mut code: u64, mut dice: Dice, slot: &mut Slot) {
        let shortest = self.size.div_ceil(4);
        let len =
            (shortest + dice.below((self.size - shortest + 1) as u64) as usize).max(self.coded);
        let text = slot.grow(len);
        let (head, tail) = text.split_at_mut(self.coded);
        for (place, character) in head.iter_mut().enumerate() {
            let alphabet = self.code_alphabet(place);
            *character = alphabet[(code % alphabet.len() as u64) as usize];
            code /= alphabet.len() as u64;
        }
        if self.style == Style::Name {
            continue_name(self.coded, tail, &mut dice);
            self.censor.mend(text);
            match self.case {
                Case::Upper => {}
                Case::Lower => text.make_ascii_lowercase(),
                Case::Mixed => text[1..].make_ascii_lowercase(),
            }
        } else {
            self.scatter(tail, &mut dice);
        }
        for pad in self.pad.iter().cycle().take(self.size - len) {
            slot.push(pad.encode_utf8(&mut [0; 4]).as_bytes());
        }
    }

    #[inline]
    fn scatter(&self, text: &mut [u8], dice: &mut Dice) {
        for chunk in text.chunks_mut(CHARACTERS_A_DRAW) {
            let mut bits = dice.bits();
            chunk.fill_with(|| {
                self.alphabet[extract(&mut bits, self.alphabet.len() as u64) as usize]
            });
        }
        if self.style == Style::Free {
            let mut gap = 1 + dice.below(12) as usize;
            while gap + 1 < text.len() {
                text[gap] = b' ';
                gap += 2 + dice.below(10) as usize;
            }
        }
    }
}

/// Fills `text` with the rest of a name, whose first `done` letters were by turns consonants and vowels.
#[inline]
fn continue_name(done: usize, text: &mut [u8], dice: &mut Dice) {
    /// Twenty of each, the common ones more than once, so that one draw picks from either.
    const LETTERS: [&[u8; 20]; 2] = [b"BCDFGHKLLMNNPRRSSTTV", b"AAAAAEEEEEIIIIOOOOUU"];
    let (mut is_vowel, mut may_repeat, mut is_inside) =
        (done.is_multiple_of(2), done > 1, done > 0);
    for chunk in text.chunks_mut(CHARACTERS_A_DRAW) {
        let mut bits = dice.bits();
        for letter in chunk {
            let repeats = (extract(&mut bits, 5) == 0) & may_repeat;
            is_vowel ^= !repeats;
            (may_repeat, is_inside) = (!repeats & is_inside, true);
            *letter = LETTERS[usize::from(is_vowel)][extract(&mut bits, 20) as usize];
        }
    }
}
