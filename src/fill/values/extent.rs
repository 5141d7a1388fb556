//! What is known in advance about a set of values.

#[derive(Clone, Copy, Debug)]
pub struct Extent {
    /// The most characters.
    pub longest: usize,
    /// The most by which the bytes outnumber the characters.
    pub extra_bytes: usize,
    pub may_be_blank: bool,
    pub may_hold_quotes: bool,
}

impl Extent {
    /// Of letters or digits.
    pub fn ascii(longest: usize) -> Self {
        Self { longest, extra_bytes: 0, may_be_blank: false, may_hold_quotes: false }
    }

    pub fn of_texts(texts: &[impl AsRef<str>]) -> Self {
        Self::of_any(texts.iter().map(AsRef::as_ref).map(|text| {
            let longest = text.chars().count();
            Self {
                longest,
                extra_bytes: text.len() - longest,
                may_be_blank: text.starts_with(' ') || text.is_empty(),
                may_hold_quotes: text.contains('"'),
            }
        }))
    }

    /// Of values that come from any one of several sets.
    pub fn of_any(extents: impl Iterator<Item = Self>) -> Self {
        extents.fold(Self::ascii(0), |so_far, next| Self {
            longest: so_far.longest.max(next.longest),
            extra_bytes: so_far.extra_bytes.max(next.extra_bytes),
            may_be_blank: so_far.may_be_blank || next.may_be_blank,
            may_hold_quotes: so_far.may_hold_quotes || next.may_hold_quotes,
        })
    }

    /// The most bytes.
    pub fn room(self) -> usize {
        self.longest + self.extra_bytes
    }
}

/// Of values that are strung together.
impl std::iter::Sum for Extent {
    fn sum<I: Iterator<Item = Self>>(extents: I) -> Self {
        let joined = extents.reduce(|first, second| Self {
            longest: first.longest + second.longest,
            extra_bytes: first.extra_bytes + second.extra_bytes,
            // The second may be cut off.
            may_be_blank: first.may_be_blank,
            may_hold_quotes: first.may_hold_quotes || second.may_hold_quotes,
        });
        joined.unwrap_or(Self::of_texts(&[""]))
    }
}
