//! Text as it compares when case and accents do not count.

use unicode_normalization::char::decompose_canonical;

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
            'ı' => "i",
            'ς' => "σ",
            'ß' => "ss",
            'æ' => "ae",
            'œ' => "oe",
            // Only the marks of alphabets: elsewhere a mark makes another letter or vowel.
            '\u{300}'..='\u{36F}' => "",
            _ => character.encode_utf8(&mut buffer),
        };
        out.extend_from_slice(plain.as_bytes());
    };
    for character in bstr::ByteSlice::chars(text).flat_map(char::to_lowercase) {
        decompose_canonical(character, &mut push);
    }
}
