//! The kinds of DBF file, and which of them can hold a list of fields.

use std::fmt::{self, Display};

use super::{Encoding, Field, Kind, Schema, names};

/// The most fields that programs expect in a classic table.
pub const CLASSIC_FIELDS: usize = 255;
/// The widest C field that programs expect in a classic table.
pub const CLASSIC_TEXT_WIDTH: usize = 254;

/// A kind of DBF file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// dBASE III, Clipper and shapefiles; also what a dBASE II table becomes.
    Dbase3,
    /// dBASE IV and 5, where they differ from III.
    Dbase4,
    /// FoxPro 2 with memos.
    FoxPro,
    /// Visual FoxPro.
    VisualFoxPro,
    /// dBASE 7.
    Dbase7,
    /// MiraMon's extended table. As we write it, it takes the field types of every other dialect.
    Extended,
}

/// What the header said that only matters when the table is written back in its own dialect.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Origin {
    /// The version byte, or 0 for a new table.
    pub version: u8,
    /// The language byte.
    pub language: u8,
    /// dBASE 7's language driver.
    pub driver: Vec<u8>,
    /// The database container that owns a Visual FoxPro table.
    pub container: Vec<u8>,
    /// Whether the table is itself such a container.
    pub is_container: bool,
    /// The code page that an earlier tool of a pipeline recognised in a table that states none.
    pub recognised: Option<Encoding>,
}

impl Dialect {
    /// The bytes that a pointer into the memo file takes.
    pub fn pointer_width(self) -> usize {
        if self == Self::VisualFoxPro { 4 } else { 10 }
    }

    /// The bytes that `field` takes in the records of a file.
    pub fn width_of(self, field: &Field) -> usize {
        if field.kind.is_long() { self.pointer_width() } else { field.stored_width() }
    }

    /// Why this dialect cannot hold `fields`, if it cannot. An oddity that `parent` already has in
    /// this dialect, such as a name with a space, is no obstacle.
    pub fn obstacle(
        self,
        fields: &[Field],
        encoding: Encoding,
        parent: Option<&Schema>,
    ) -> Option<String> {
        if self == Self::Extended {
            return None;
        }
        let inherited =
            parent.filter(|parent| parent.dialect() == self).map_or(&[][..], Schema::columns);
        let (most_fields, longest_name) =
            if self == Self::Dbase7 { (1024, 32) } else { (CLASSIC_FIELDS, 11) };
        let widest =
            inherited.iter().map(|column| column.width).fold(CLASSIC_TEXT_WIDTH, usize::max);
        if fields.len() > most_fields.max(inherited.len()) {
            return Some(format!("it has more than {most_fields} fields"));
        }
        let stored_width = |field| self.width_of(field);
        let flags = Schema::flag_bits(fields).div_ceil(8);
        if 1 + flags + fields.iter().map(stored_width).sum::<usize>() > usize::from(u16::MAX) {
            return Some("its records are longer than 65535 bytes".into());
        }
        fields.iter().find_map(|field| {
            let name = &field.name;
            let storable =
                || encoding.encode(name).is_some_and(|stored| stored.len() <= longest_name);
            let accepted =
                || self == Self::Dbase7 || inherited.iter().any(|column| column.name == *name);
            if !(names::is_classic(name) || accepted() && storable()) {
                Some(format!("the name '{name}' is not up to ten plain characters"))
            } else if field.kind == Kind::Text && field.width > widest {
                Some(format!("{name} is wider than {CLASSIC_TEXT_WIDTH} bytes"))
            } else if !field.kind.is_native_to(self)
                && !inherited.iter().any(|column| column.kind == field.kind)
            {
                Some(format!("{name} has type {}", field.kind.letter()))
            } else if field.nullable
                && self != Self::VisualFoxPro
                && !inherited.iter().any(|column| column.nullable)
            {
                Some(format!("{name} can be null"))
            } else {
                None
            }
        })
    }
}

impl Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Dbase3 => "dBASE III",
            Self::Dbase4 => "dBASE IV",
            Self::FoxPro => "FoxPro 2",
            Self::VisualFoxPro => "Visual FoxPro",
            Self::Dbase7 => "dBASE 7",
            Self::Extended => "MiraMon extended",
        })
    }
}
