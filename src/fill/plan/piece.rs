//! The pieces of a field: what each draws, and how it writes that.

use std::sync::Arc;

use super::FieldId;
use crate::fill::values::counter::{Dial, Face, Wheel};
use crate::fill::values::dates::Pattern;
use crate::fill::values::distribution::Distribution;
use crate::fill::values::lifelike::Lifelike;
use crate::fill::values::number::Notation;
use crate::fill::values::random::Stream;
use crate::fill::values::template::{Codes, Template};
use crate::fill::values::words::Words;
use crate::ops::expr::Expression;
use crate::table::Schema;
use crate::table::calendar::{Date, DateTime};

/// One field type of a chain: `draw` gives a number below `span`, and `shape` writes it.
pub struct Piece {
    pub shape: Shape,
    pub draw: Draw,
    pub span: u64,
    /// The characters that it is cut to, where that could not be done in advance.
    pub cut: Option<usize>,
}

pub enum Shape {
    Face(Face),
    Wheels(Arc<[Wheel]>),
    Words(Words, Stream),
    /// Days from the first, as a typed date of so many characters.
    Day(Date, usize),
    /// Days from the first, in a format.
    FormattedDay(Date, Pattern),
    /// Seconds from the first.
    Moment(DateTime),
    Lifelike(Lifelike),
    Template(Template, Stream),
    Codes(Codes, Stream),
    Uuid(Stream),
    /// Luhn's, for the digits before it.
    CheckDigit,
    Computed(Box<Formula>),
}

/// Something beyond its record that an expression reads.
pub enum Related {
    /// Foreign keys, each in the record that the one before picked, and then a field.
    Picked(Vec<FieldId>),
    /// The total of this field over the record's children.
    Sum(FieldId),
    /// How many children the record has through this PF-KEY.
    Count(FieldId),
    ChildNumber,
}

impl Related {
    /// The characters that any sum or count fits in.
    pub const TOTAL_SIZE: usize = 41;

    /// The fields of other records that it reads.
    pub fn fields(&self) -> &[FieldId] {
        match self {
            Self::Picked(path) => &path[1..],
            Self::Sum(id) | Self::Count(id) => std::slice::from_ref(id),
            Self::ChildNumber => &[],
        }
    }
}

pub struct Formula {
    pub expression: Expression,
    /// The fields that it reads, what else it does, and the record that they make together.
    pub inputs: Vec<usize>,
    pub related: Vec<Related>,
    pub schema: Schema,
    /// How a number is written. The width holds for text too.
    pub notation: Notation,
    /// Whether the script states the decimals, so that rounding needs no warning.
    pub may_round: bool,
}

pub enum Draw {
    Fixed(u64),
    Random(Distribution, Stream),
    Unique(Share),
    /// One of the records before this one.
    Earlier(Distribution, Stream),
    /// `step` more in each record, and up to `jitter` beyond that.
    Rising {
        step: u64,
        jitter: u64,
        stream: Stream,
    },
    /// In order, each `times` times.
    Sequence {
        times: u64,
    },
    /// In random order, until each has come `times` times.
    Deck {
        times: u64,
        stream: Stream,
    },
    /// The use of a counter at `index` of its [`Plan::moves`].
    Count {
        counter: usize,
        index: usize,
        dial: Dial,
    },
    /// What another piece drew, in this record or in one that it descends from.
    Same {
        field: FieldId,
        piece: usize,
    },
}

/// A piece's digit in a shuffle of all the combinations of a field's random pieces.
pub struct Share {
    pub stream: Stream,
    /// The combinations of the pieces before it and after it.
    pub before: u64,
    pub after: u64,
    /// Where the distinct values of a list are.
    pub among: Option<Vec<u64>>,
}
