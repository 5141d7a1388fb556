//! The room for one cell's text.

/// A cell being written. All that follows its text is spaces, and stays so.
pub struct Slot<'a> {
    pub bytes: &'a mut [u8],
    pub len: usize,
}

impl Slot<'_> {
    /// The bytes that a slot has beyond its longest text, so that short texts move as whole words.
    pub const SLACK: usize = 16;

    #[inline]
    pub fn push(&mut self, text: &[u8]) {
        self.grow(text.len()).copy_from_slice(text);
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

    /// Adds `len` spaces, for the caller to overwrite.
    #[inline]
    pub fn grow(&mut self, len: usize) -> &mut [u8] {
        self.len += len;
        &mut self.bytes[self.len - len..self.len]
    }
}
