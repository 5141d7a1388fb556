//! The objects of a Visual FoxPro database container, from the records of its `.dbc`.

use super::{little_endian, until_nul};
use crate::table::{Column, Encoding, Error, Record, Result, Schema};

/// The properties that we read, by their numbers.
#[derive(Clone, Copy, Debug)]
pub enum Property {
    /// A table's file.
    File = 0x01,
    /// The tag of a relation in the table that refers.
    ChildTag = 0x0D,
    /// The table that a relation refers to.
    ParentTable = 0x12,
    /// The tag of a relation in that table.
    ParentTag = 0x13,
    /// The tag of a table's primary key.
    PrimaryTag = 0x14,
}

/// A table, field, relation or other thing that a container describes.
#[derive(Clone, Debug)]
pub struct Object {
    /// Its number.
    pub id: String,
    /// The number of the object that it is part of.
    pub parent: String,
    /// `Table`, `Field`, `Relation` and so on.
    pub kind: String,
    /// Its name, of up to 128 characters.
    pub name: String,
    properties: Vec<u8>,
    encoding: Encoding,
}

impl Object {
    /// A property that is text. Each is its length, two bytes that we pass over, its number and its value.
    pub fn property(&self, wanted: Property) -> Option<String> {
        let mut rest = &self.properties[..];
        loop {
            let entry = rest.split_off(..little_endian(rest.get(..4)?) as usize)?;
            if *entry.get(6)? == wanted as u8 {
                return Some(self.encoding.decode(until_nul(&entry[7..])).into_owned());
            }
        }
    }
}

/// Where the records of a container have each fact.
pub struct ObjectFields([Column; 5]);

impl ObjectFields {
    /// Fails unless `schema` is that of a container.
    pub fn of(schema: &Schema) -> Result<Self> {
        let names = ["OBJECTID", "PARENTID", "OBJECTTYPE", "OBJECTNAME", "PROPERTY"];
        let found: Vec<_> = names.iter().filter_map(|name| schema.find(name).cloned()).collect();
        let columns = <[Column; 5]>::try_from(found).ok().filter(|all| all[4].kind.is_long());
        columns.map(Self).ok_or_else(|| Error::data("not a FoxPro database container"))
    }

    /// The object that a record describes.
    pub fn object(&self, record: Record) -> Object {
        let [id, parent, kind, name, properties] = &self.0;
        let text = |column: &Column| column.quiet_value(record).to_string();
        Object {
            id: text(id),
            parent: text(parent),
            kind: text(kind),
            name: text(name),
            properties: record.bytes[properties.long_range(record.bytes)].to_vec(),
            encoding: name.encoding(),
        }
    }
}
