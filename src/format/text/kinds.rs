//! The kinds of text that are written back as they are read, and their names in notes.

use super::{Delimited, Quoting, Syntax};

/// How much of the way that a text is written is to be kept.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Keeping {
    /// Only its values.
    #[default]
    Nothing,
    /// The spelling of its cells, if it is of the kind that is to be written.
    CellsOf(TextKind),
    /// That, and its encoding, its line ends and what stands above its records.
    Everything,
}

/// Texts between which a filter converts nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextKind {
    /// With this between cells.
    Delimited(u8),
    /// An object for each record.
    JsonLines,
    /// The same in one array.
    JsonArray,
}

impl Keeping {
    pub(super) fn applies_to(self, syntax: &Syntax) -> bool {
        match self {
            Self::Nothing => false,
            Self::CellsOf(kind) => syntax.kind() == Some(kind),
            Self::Everything => syntax.kind().is_some(),
        }
    }
}

impl Syntax {
    /// Its kind, if the tools can write it. One column is CSV.
    pub fn kind(&self) -> Option<TextKind> {
        match self {
            Self::Delimited(Delimited { delimiter: b'\n', .. }) => Some(TextKind::Delimited(b',')),
            Self::Delimited(delimited) => Some(TextKind::Delimited(delimited.delimiter)),
            Self::Json { in_array: false } => Some(TextKind::JsonLines),
            Self::Json { in_array: true } => Some(TextKind::JsonArray),
            Self::Fixed(_) => None,
        }
    }

    /// Whether the bytes of a cell in this are the same cell in `other`.
    pub fn has_cells_of(&self, other: &Self) -> bool {
        self.cells_note() == other.cells_note()
    }

    pub(super) fn cells_note(&self) -> String {
        if matches!(self, Self::Json { .. }) { "json".into() } else { self.note() }
    }

    pub(super) fn note(&self) -> String {
        match self {
            Self::Delimited(it) => format!("{}{}", char::from(it.delimiter), it.quoting.name()),
            Self::Json { in_array: true } => "json".into(),
            Self::Json { in_array: false } => "jsonl".into(),
            Self::Fixed(_) => String::new(),
        }
    }

    pub(super) fn from_note(note: &str) -> Option<Self> {
        if let "json" | "jsonl" = note {
            return Some(Self::Json { in_array: note == "json" });
        }
        let (delimiter, quoting) = note.split_at_checked(1)?;
        let quoting = Quoting::NAMED.into_iter().find(|known| known.name() == quoting)?;
        Some(Self::Delimited(Delimited { delimiter: delimiter.as_bytes()[0], quoting }))
    }
}
