//! How many records a link joins on each side.

use std::fmt::{self, Display};

use crate::table::{Error, Result, excerpt};

/// The value of `TipusRelacio`, such as `RELACIO_N_1_DICC`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cardinality {
    /// Whether several parent records may have one key.
    pub many_parents: bool,
    /// Whether several child records may.
    pub many_children: bool,
    /// Whether the child is a thesaurus, meant to hold every key.
    pub thesaurus: bool,
}

impl Cardinality {
    /// A child that explains the codes of its parent.
    pub const THESAURUS: Self = Self { many_parents: true, many_children: false, thesaurus: true };
    /// No promise at all, which is what a link without `TipusRelacio` makes.
    pub const ANY: Self = Self { many_parents: true, many_children: true, thesaurus: false };

    /// Reads any of the eight spellings.
    pub fn parse(text: &str) -> Result<Self> {
        let spelled = |bits: u8| Self {
            many_parents: bits & 1 != 0,
            many_children: bits & 2 != 0,
            thesaurus: bits & 4 != 0,
        };
        (0..8).map(spelled).find(|kind| kind.to_string().eq_ignore_ascii_case(text)).ok_or_else(|| {
            Error::data(format!(
                "{} is no kind of link; write RELACIO_1_1, _1_N, _N_1 or _N_N, with or without _DICC",
                excerpt(text)
            ))
        })
    }
}

impl Display for Cardinality {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let side = |many| if many { 'N' } else { '1' };
        let suffix = if self.thesaurus { "_DICC" } else { "" };
        write!(f, "RELACIO_{}_{}{suffix}", side(self.many_parents), side(self.many_children))
    }
}
