//! Text as it compares when letter case does not count, or accents either.

use unicode_normalization::char::decompose_canonical;

/// The one letter that stands for all the cases of `letter`.
#[inline]
pub fn fold(letter: char) -> char {
    if letter.is_ascii() {
        return letter.to_ascii_lowercase();
    }
    // Going through the capital brings the two small sigmas together.
    let mut capitals = letter.to_uppercase();
    let capital = if capitals.len() == 1 { capitals.next() } else { None }.unwrap_or(letter);
    capital.to_lowercase().next().unwrap_or(letter)
}

/// Makes the keys by which names are looked up.
pub trait Caseless {
    /// The text with each letter folded. ASCII comes out in lower case.
    fn caseless(&self) -> String;
}

impl Caseless for str {
    fn caseless(&self) -> String {
        self.chars().map(fold).collect()
    }
}

/// Appends UTF-8 `text` in lower case and without accents.
pub fn fold_case_and_accents(text: &[u8], out: &mut Vec<u8>) {
    if text.is_ascii() {
        return out.extend(text.iter().map(u8::to_ascii_lowercase));
    }
    let mut push = |character: char| {
        let mut buffer = [0; 4];
        // Unicode gives these letters no decomposition.
        let plain = match character {
            'ø' => "o",
            'ł' | 'ŀ' => "l",
            'đ' | 'ð' => "d",
            'ħ' => "h",

            'ß' => "ss",
            'æ' => "ae",
            'œ' => "oe",
            // Only the marks of alphabets: elsewhere a mark makes another letter or vowel.
            '\u{300}'..='\u{36F}' => "",
            _ => character.encode_utf8(&mut buffer),
        };
        out.extend_from_slice(plain.as_bytes());
    };
    for character in bstr::ByteSlice::chars(text).map(fold) {
        decompose_canonical(character, &mut push);
    }
}
