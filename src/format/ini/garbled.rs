//! Signs that text which was read as Windows-1252 is in some other encoding.

/// What the letters of DOS and Mac code pages turn into, and no word ends with.
const NEVER_AFTER_A_LETTER: &str = "‚ƒ„†‡ˆ‰‹¢£¤¦¨¯¸˜¡¿";
/// Likewise, but these may end a word.
const NEVER_IN_A_WORD: &str = "…•“”›™¥§©¬®±¶";
/// So many letters beyond ASCII in a row are another alphabet.
const FOREIGN_RUN: usize = 4;

/// Whether a line does not look like Western European text.
pub fn is_garbled(line: &str) -> bool {
    let letters: Vec<char> = [' '].into_iter().chain(line.chars()).chain([' ']).collect();
    let is_foreign = |letter: &char| !letter.is_ascii() && letter.is_alphabetic();
    letters.windows(3).any(|three| is_misplaced(three[0], three[1], three[2]))
        || letters.windows(FOREIGN_RUN).any(|run| run.iter().all(is_foreign))
}

fn is_misplaced(before: char, letter: char, after: char) -> bool {
    match letter {
        _ if letter.is_ascii() => false,
        // Bytes that Windows-1252 leaves unused.
        _ if letter.is_control() => true,
        // The first byte of a Latin letter in UTF-8, before a second.
        'Â' | 'Ã' => !after.is_ascii() && !after.is_uppercase(),
        _ if !before.is_ascii_alphabetic() => false,
        'Š' | 'Ž' | 'Œ' | 'Ÿ' => before.is_lowercase(),
        _ => {
            NEVER_AFTER_A_LETTER.contains(letter)
                || NEVER_IN_A_WORD.contains(letter) && after.is_ascii_lowercase()
        }
    }
}
