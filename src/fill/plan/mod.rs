//! A script, checked and with every name resolved.

mod field;
mod piece;

use std::path::PathBuf;

pub use self::piece::{Draw, Formula, Piece, Related, Shape, Share};
use super::script::fold;
use super::values::Extent;
use super::values::distribution::Distribution;
use super::values::number::Digits;
use super::values::random::{Chance, Stream};
use crate::table::{self, Decimal, Error, Kind, Result, Schema, names};

/// The most records in a table, and the largest increment.
pub const MOST_RECORDS: u64 = 10u64.pow(15);

/// What is to be done with a script.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Process {
    /// Make records.
    #[default]
    Run,
    /// Only check it.
    Syntax,
    /// Try field types at a prompt.
    Test,
}

impl Process {
    pub(super) const KEYWORDS: [(&str, Self); 3] =
        [("RUN", Self::Run), ("SYNTAX", Self::Syntax), ("TEST", Self::Test)];
}

/// All that is needed to make any record of any table.
#[derive(Default)]
pub struct Plan {
    /// What the script asks for.
    pub process: Process,
    /// The seed, if it had to be chosen.
    pub chosen_seed: Option<u64>,
    /// Each comes after the tables that it refers to, unless they form a circle.
    pub(super) tables: Vec<Table>,
    /// The table of the first `@GENERATE`.
    pub(super) first: Option<usize>,
    /// The uses of each counter and count set, in the order in which they are evaluated.
    pub(super) moves: Vec<Vec<Move>>,
    pub(super) constraints: Vec<Constraint>,
    /// The bytes to leave free on a drive.
    pub(super) reserve: u64,
}

impl Plan {
    /// The number of the table with this name, or else of the one in the first `@GENERATE`.
    pub fn table(&self, name: Option<&str>) -> Result<usize> {
        let Some(name) = name else {
            return self
                .first
                .ok_or_else(|| Error::data("the script has no @GENERATE; add one, or use -n"));
        };
        let known = || self.tables.iter().map(|table| table.name.as_str());
        known().position(|known| fold(known) == fold(name)).ok_or_else(|| {
            let listed = || format!("; the tables are {}", known().collect::<Vec<_>>().join(", "));
            Error::usage(format!(
                "the script has no table '{name}'{}",
                names::suggest(name, known()).unwrap_or_else(listed)
            ))
        })
    }

    pub(super) fn field(&self, id: FieldId) -> &Field {
        &self.tables[id.table].fields[id.field]
    }
}

/// Fields whose values no two records of a table may share.
pub struct Constraint {
    pub table: usize,
    pub fields: Vec<usize>,
    /// Whether any field is drawn again for its sake.
    pub can_redraw: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct FieldId {
    pub table: usize,
    pub field: usize,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Method {
    #[default]
    Comma,
    FixedLength,
    Dbf,
}

/// Where and how a table is written.
#[derive(Clone, Default)]
pub struct Target {
    pub path: PathBuf,
    pub method: Method,
    pub replaces: bool,
}

pub struct Table {
    pub name: String,
    pub target: Target,
    pub records: Records,
    /// Each comes after the fields that it needs.
    pub fields: Vec<Field>,
    /// The fields that are written, in their order.
    pub output: Vec<usize>,
}

/// Where a table's records come from.
pub enum Records {
    Unstated,
    Counted(u64),
    Children(Fanout),
}

/// How many records each record of a parent table brings.
pub struct Fanout {
    pub key: FieldId,
    pub least: u32,
    pub most: u32,
    pub distribution: Distribution,
    pub stream: Stream,
    /// Which of the parent's records bring any.
    pub gate: Gate,
}

impl Table {
    pub fn fanout(&self) -> Option<&Fanout> {
        if let Records::Children(fanout) = &self.records { Some(fanout) } else { None }
    }

    /// The structure of the records that are written.
    pub fn schema(&self) -> Result<Schema> {
        let declare = |field: &Field| table::Field {
            nullable: field.is_nullable,
            ..field.form.declare(&field.name)
        };
        Schema::new(self.output.iter().map(|&index| declare(&self.fields[index])).collect())
    }
}

pub struct Field {
    pub name: String,
    pub form: Form,
    pub gate: Gate,
    pub content: Content,
    /// Whether it is a KEY.
    pub is_key: bool,
    /// Whether it is one or says UNIQUE.
    pub is_unique: bool,
    pub is_nullable: bool,
    /// The constraint for which it is drawn again in a record that repeats.
    pub redrawn_for: Option<usize>,
    /// The fields of the same record that it is made from.
    pub needs: Vec<usize>,
    /// Whether it or one that it needs reads a counter.
    pub rests_on_counter: bool,
    /// The longest chain of keys and conditions that leads to it.
    pub depth: usize,
}

/// What a field's cells look like.
#[derive(Clone, Copy)]
pub struct Form {
    pub kind: Kind,
    /// In characters.
    pub size: usize,
    pub decimals: u8,
    /// Of a value before it is cut to size.
    pub extent: Extent,
}

impl Form {
    pub fn declare(self, name: &str) -> table::Field {
        table::Field::new(name, self.kind, self.size + self.extent.extra_bytes, self.decimals)
    }
}

/// Which records a field is filled in.
pub enum Gate {
    Open,
    Random(Chance, Stream),
    /// Those in which the test of `field` gives `wanted`.
    Tested {
        field: usize,
        test: Test,
        wanted: bool,
    },
}

impl Gate {
    /// The field that it tests.
    pub fn tested(&self) -> Option<usize> {
        if let Self::Tested { field, .. } = self { Some(*field) } else { None }
    }
}

pub enum Test {
    HasData,
    AnyOf(Vec<Match>),
}

/// A value or range in a condition.
pub enum Match {
    /// Text in quotes.
    Exactly(String),
    /// Text without quotes, folded.
    Loosely(String),
    Numbers(Decimal, Decimal),
    /// A range of whole numbers in a number type that is not decimal.
    Counts(Digits, i128, i128),
    /// A range of folded text.
    Texts(String, String),
}

pub enum Content {
    Chain(Vec<Piece>),
    /// A field of the record that brought this one.
    Parent(FieldId),
    /// A field of some record in which it is not blank.
    Foreign(FieldId, Draw),
}

impl Content {
    /// The field that a foreign key copies.
    pub fn key(&self) -> Option<FieldId> {
        if let Self::Parent(key) | Self::Foreign(key, _) = self { Some(*key) } else { None }
    }

    pub fn pieces(&self) -> &[Piece] {
        if let Self::Chain(pieces) = self { pieces } else { &[] }
    }
}

/// One use of a counter.
pub struct Move {
    pub field: FieldId,
    pub step: i64,
    /// Whether it moves the counter even where its field is left blank.
    pub is_unconditional: bool,
}
