//! The room for one cell's text.

/// A cell being written. All that follows its text is spaces, and stays so.
pub struct Slot<'a> {
    pub bytes: &'a mut [u8],
    pub len: usize,
}

impl Slot<'_> {
    /// The bytes that a slot has beyond its longest text, so that short texts move as whole words.
    pub const SLACK: usize = 16;

    #[inline(always)]
    pub fn push(&mut self, text: &[u8]) {
        let (room, len) = (self.grow(text.len()), text.len());
        // Two words that overlap copy a short text sooner than a call could.
        let mut copy_ends = |word: usize| {
            room[..word].copy_from_slice(&text[..word]);
            room[len - word..].copy_from_slice(&text[len - word..]);
        };
        match len {
            8..=16 => copy_ends(8),
            4..8 => copy_ends(4),
            2..4 => copy_ends(2),
            1 => copy_ends(1),
            _ => room.copy_from_slice(text),
        }
    }

    #[inline]
    pub fn push_byte(&mut self, byte: u8) {
        self.bytes[self.len] = byte;
        self.len += 1;
    }

    /// Adds the first `len` bytes of a word, the rest of which are spaces.
    #[inline]
    pub fn push_word<const N: usize>(&mut self, word: [u8; N], len: usize) {
        self.bytes[self.len..self.len + N].copy_from_slice(&word);
        self.len += len;
    }

    /// Keeps the first `len` bytes.
    #[inline]
    pub fn truncate(&mut self, len: usize) {
        self.bytes[len..self.len].fill(b' ');
        self.len = len;
    }

    /// Adds `len` spaces, for the caller to overwrite.
    #[inline]
    pub fn grow(&mut self, len: usize) -> &mut [u8] {
        self.len += len;
        &mut self.bytes[self.len - len..self.len]
    }
}
