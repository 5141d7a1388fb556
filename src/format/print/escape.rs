//! The escapes that several formats share.

/// Appends `text`, with some of its bytes replaced.
#[inline]
pub(super) fn escape(
    text: &[u8],
    out: &mut Vec<u8>,
    replacement: impl Fn(u8) -> Option<&'static [u8]>,
) {
    let mut copied = 0;
    for (index, &byte) in text.iter().enumerate() {
        if let Some(replacement) = replacement(byte) {
            out.extend_from_slice(&text[copied..index]);
            out.extend_from_slice(replacement);
            copied = index + 1;
        }
    }
    out.extend_from_slice(&text[copied..]);
}

#[inline]
pub(super) fn line_escape(byte: u8) -> Option<&'static [u8]> {
    match byte {
        b'\t' => Some(b"\\t"),
        b'\n' => Some(b"\\n"),
        b'\r' => Some(b"\\r"),
        _ => None,
    }
}

pub(super) fn is_padded(text: &[u8]) -> bool {
    text.starts_with(b" ") || text.ends_with(b" ")
}

/// Appends `text` with control characters spelled out, except for those in `kept`, so that it
/// cannot command a terminal.
pub fn write_visibly(text: &[u8], kept: &[u8], out: &mut Vec<u8>) {
    let mut rest = text;
    while let [byte, tail @ ..] = rest {
        rest = tail;
        let control = match (*byte, tail) {
            (0xC2, [second @ 0x80..=0x9F, tail @ ..]) => {
                rest = tail;
                *second
            }
            _ if byte.is_ascii_control() && !kept.contains(byte) => *byte,
            _ => {
                out.push(*byte);
                continue;
            }
        };
        match line_escape(control) {
            Some(escaped) => out.extend_from_slice(escaped),
            None => out.extend_from_slice(format!("\\x{control:02X}").as_bytes()),
        }
    }
}
