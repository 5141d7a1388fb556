//! A field as it is declared: name, type, width and decimals.

use std::collections::BTreeMap;
use std::fmt::{self, Display};

use super::Quoted;
use super::{CLASSIC_TEXT_WIDTH, Class, Error, Kind, LONGEST_RECORD, Result};

/// The state of an autoincrement field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Counter {
    /// The value of the next record that the table's own program adds.
    pub next: u32,
    /// What it adds each time.
    pub step: u8,
}

/// The declaration of one field.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    /// The name. Change it with [`Field::renamed`].
    pub name: String,
    /// How values are stored.
    pub kind: Kind,
    /// Bytes in the record. For a long cell, the bytes of its [`super::LongSlot`].
    pub width: usize,
    /// Digits after the point.
    pub decimals: u8,
    /// Whether a cell can be null as well as blank.
    pub nullable: bool,
    /// Whether Visual FoxPro is told to keep the text out of code page conversion.
    pub untranslated: bool,
    /// Whether it is text only because its column of text input had no values to show a type.
    pub untyped: bool,
    /// The room for how each cell was written in text, or 0. See [`super::Manner`].
    pub spelling_width: usize,
    /// Set for an autoincrement field.
    pub counter: Option<Counter>,
    /// The ten-byte name that an extended table keeps beside a long one.
    pub short_name: Option<String>,
    /// Facts that follow the field down a pipe but are not stored, such as a reference system.
    pub notes: BTreeMap<String, String>,
}

impl Field {
    /// The widest field of any type but C.
    pub const WIDEST_NUMBER: usize = 255;

    /// A field. `width` counts only for kinds that have no fixed one.
    pub fn new(name: impl Into<String>, kind: Kind, width: usize, decimals: u8) -> Self {
        Self {
            name: name.into(),
            kind,
            width: kind.fixed_width().unwrap_or(width),
            decimals: if kind == Kind::Currency { 4 } else { decimals },
            nullable: false,
            untranslated: false,
            untyped: false,
            spelling_width: 0,
            counter: None,
            short_name: None,
            notes: BTreeMap::new(),
        }
    }

    /// A C field at least one byte wide.
    pub fn text(name: impl Into<String>, width: usize) -> Self {
        Self::new(name, Kind::Text, width.max(1), 0)
    }

    /// An N field. The sign and the point count toward `width`.
    pub fn numeric(name: impl Into<String>, width: usize, decimals: u8) -> Self {
        Self::new(name, Kind::Numeric, width, decimals)
    }

    /// A field of a kind that has a fixed width, such as a date or a memo.
    pub fn of_kind(name: impl Into<String>, kind: Kind) -> Self {
        Self::new(name, kind, 1, 0)
    }

    /// The same field under another name.
    pub fn renamed(&self, name: impl Into<String>) -> Self {
        Self { name: name.into(), short_name: None, ..self.clone() }
    }

    /// Reads `NAME:TYPE:WIDTH[:DECIMALS]`. Types of a fixed width need none.
    pub fn parse(declaration: &str) -> Result<Self> {
        let mut parts = declaration.parts(":").into_iter().map(str::unquoted);
        match [(); 5].map(|()| parts.next()) {
            [Some(name), Some(letter), width, decimals, None] => {
                Self::declare(name, letter, width, decimals)
            }
            _ => Err(Error::usage(format!(
                "'{declaration}' is not NAME:TYPE:WIDTH[:DECIMALS], as in PRICE:N:8:2"
            ))),
        }
    }

    /// A field from the parts of a declaration, as a user typed them.
    pub fn declare(
        name: &str,
        letter: &str,
        width: Option<&str>,
        decimals: Option<&str>,
    ) -> Result<Self> {
        let refuse = |reason: String| Error::usage(reason).in_field(name);
        let number = |text: &str| {
            text.parse::<usize>().map_err(|_| refuse(format!("'{text}' is not a whole number")))
        };
        let kind = Kind::from_letter(if let &[letter] = letter.as_bytes() { letter } else { 0 });
        if name.is_empty() {
            return Err(Error::usage("a field needs a name"));
        } else if matches!(kind, Kind::Unknown(_)) {
            return Err(refuse(format!(
                "unknown type '{letter}'; use C, N, F, D, L, M, I, B, Y, T, V, Q or W"
            )));
        }
        let width = width.map(number).transpose()?;
        let width = kind
            .fixed_width()
            .or(width)
            .ok_or_else(|| refuse(format!("type {letter} needs a width")))?;
        let decimals = decimals.map_or(Ok(0), number)?;
        let (widest, most_decimals) = match kind.class() {
            Class::Text => (LONGEST_RECORD - 1, 0),
            Class::Varchar | Class::Varbinary => (CLASSIC_TEXT_WIDTH, 0),
            Class::Numeric | Class::Float => (Self::WIDEST_NUMBER, width.saturating_sub(2)),
            Class::Double | Class::Currency => (width, 18),
            Class::Integer | Class::Logical | Class::Date | Class::Timestamp => (width, 0),
            Class::Memo | Class::Blob | Class::Unknown => (width, 0),
        };
        if !(1..=widest).contains(&width) {
            return Err(refuse(format!(
                "the width of type {letter} is from 1 to {widest}, not {width}"
            )));
        } else if decimals > most_decimals {
            return Err(refuse(format!(
                "type {letter} of width {width} holds {most_decimals} decimals, not {decimals}"
            )));
        }
        Ok(Self::new(name, kind, width, decimals as u8))
    }

    /// Its bytes in the records of a stream, or of a file unless it is long.
    pub fn stored_width(&self) -> usize {
        match self.kind {
            Kind::Added(added) => added.form.stored_width(self.width),
            _ => self.width,
        }
    }

    /// The type as it is declared, such as `N:8:2` or `D`.
    pub fn type_name(&self) -> String {
        let (letter, width) = (self.kind.letter(), self.stored_width());
        let is_added = matches!(self.kind, Kind::Added(_)) && !self.kind.is_long();
        match self.decimals {
            _ if self.kind.fixed_width().is_some() && !is_added => letter.to_string(),
            0 => format!("{letter}:{width}"),
            decimals => format!("{letter}:{width}:{decimals}"),
        }
    }
}

impl Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.name, self.type_name())
    }
}
