//! The soft line breaks, 8D 0A, that the editors of dBASE and Clipper leave in memos.

use bstr::ByteSlice;

use super::Encoding;

const SOFT_BREAK: &[u8] = b"\x8D\n";

/// Whether the memo has soft breaks, and not lines that end in a letter with the byte 8D.
pub(super) fn are_in(memo: &[u8], encoding: Encoding) -> bool {
    if memo.find(SOFT_BREAK).is_none() {
        return false;
    }
    let mut candidates = memo.lines_with_terminator().filter(|line| ends_softly(line, encoding));
    let lone = encoding.decode(&SOFT_BREAK[..1]).chars().next();
    let Some(letter) = lone.filter(|character| character.is_alphabetic()) else {
        return candidates.next().is_some();
    };
    // An editor that wraps ends its paragraphs with CR LF, and mostly wraps after a space.
    let has_bare_line_feed = memo
        .lines_with_terminator()
        .any(|line| !matches!(line, [.., b'\r' | 0x8D, b'\n']) && line.ends_with(b"\n"));
    let spells_no_word = |line: &[u8]| {
        let before = encoding.decode(&line[..line.len() - SOFT_BREAK.len()]).chars().next_back();
        !before.is_some_and(|before| can_follow(letter, before))
    };
    !has_bare_line_feed && (memo.contains_str("\r\n") || candidates.any(spells_no_word))
}

fn can_follow(letter: char, before: char) -> bool {
    let is_latin = |character| character < '\u{250}';
    before.is_alphabetic()
        && is_latin(before) == is_latin(letter)
        && !(before.is_lowercase() && letter.is_uppercase())
}

/// Whether the line ends in 8D 0A, and that 8D does not complete a wider character.
fn ends_softly(line: &[u8], encoding: Encoding) -> bool {
    if !line.ends_with(SOFT_BREAK) {
        return false;
    }
    let line = &line[..line.len() - 1];
    if encoding.number() == Encoding::UTF8.number() {
        return bstr::decode_last_utf8(line).0.is_none();
    }
    !encoding.is_double_byte() || encoding.decode(line).ends_with(char::REPLACEMENT_CHARACTER)
}

/// The memo without its soft breaks.
pub(super) fn removed(memo: &[u8], encoding: Encoding) -> Vec<u8> {
    let mut unwrapped = Vec::with_capacity(memo.len());
    for line in memo.lines_with_terminator() {
        let dropped = if ends_softly(line, encoding) { SOFT_BREAK.len() } else { 0 };
        unwrapped.extend_from_slice(&line[..line.len() - dropped]);
    }
    unwrapped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_letter_before_a_line_feed_is_no_soft_break() {
        let memos: [(&str, &[u8], &str); 11] = [
            ("1252", b"one\x8D\ntwo\nthree", "onetwo\nthree"),
            ("437", b"one \x8D\ntw\x8D\no", "one two"),
            ("850", b"luned\x8D\nmarted\x8D", "lunedì\nmartedì"),
            ("850", b"lu\x8D\nned\x8D\r\n", "lunedì\r\n"),
            ("866", b"\x88\x82\x80\x8D\n1", "ИВАН\n1"),
            ("866", b"\xA4\xA0\x8D\n1", "да1"),
            ("866", b"1 \x8D\n2\n", "1 Н\n2\n"),
            ("utf-8", b"Ky\xC5\x8D\nto", "Kyō\nto"),
            ("utf-8", b"\xC5\x8D\x8D\nto\xC5\x8D\n", "ōtoō\n"),
            ("sjis", b"\x83\x8D\n", "ロ\n"),
            ("sjis", b"\x83\x8D\x8D\n\x83\x8D\n", "ロロ\n"),
        ];
        for (name, memo, text) in memos {
            let encoding = Encoding::from_name(name).unwrap().for_memo(memo);
            assert_eq!(encoding.decode(memo), text, "{name}");
        }
    }
}
