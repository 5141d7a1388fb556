//! Lists, maps and structures, put together from their leaves as JSON.

use std::ops::Range;

use parquet::basic::{ConvertedType, Repetition};
use parquet::schema::types::Type;

use super::leaf::Leaf;
use crate::format::sql::{Cell, SqlType, profile};
use crate::table::{Result, Value};

enum Shape {
    Leaf,
    Object(Vec<Node>),
    /// A group that is only there to make a list or a map.
    Wrapper(Box<Node>),
    /// A key and its value.
    Entry(Box<[Node; 2]>),
}

/// A column, or a part of one.
pub struct Node {
    pub name: String,
    pub leaves: Range<usize>,
    shape: Shape,
    is_repeated: bool,
    levels: Levels,
}

/// How many steps of the path to a node may be missing, and how many may repeat.
#[derive(Clone, Copy, Default)]
struct Levels {
    definition: i16,
    repetition: i16,
}

impl Node {
    /// The columns of a file.
    pub fn columns(root: &Type) -> Vec<Self> {
        Self::children(root, Levels::default(), &mut 0)
    }

    fn children(parent: &Type, levels: Levels, leaves: &mut usize) -> Vec<Self> {
        let nodes =
            parent.get_fields().iter().map(|field| Self::new(field, parent, levels, leaves));
        nodes.filter(|node| !node.leaves.is_empty()).collect()
    }

    fn new(field: &Type, parent: &Type, mut levels: Levels, leaves: &mut usize) -> Self {
        use ConvertedType::{LIST, MAP, MAP_KEY_VALUE};
        let (name, info, first) = (field.name(), field.get_basic_info(), *leaves);
        let is_repeated = info.repetition() == Repetition::REPEATED;
        levels.definition += i16::from(info.repetition() != Repetition::REQUIRED);
        levels.repetition += i16::from(is_repeated);
        let shape = if field.is_primitive() {
            *leaves += 1;
            Shape::Leaf
        } else {
            let mut children = Self::children(field, levels, leaves);
            // Under these names, old writers meant a list of structures with one member.
            let is_element = name == "array" || name == format!("{}_tuple", parent.name());
            match (info.converted_type(), parent.get_basic_info().converted_type(), children.len())
            {
                (LIST | MAP | MAP_KEY_VALUE, _, 1) => Shape::Wrapper(children.remove(0).into()),
                (_, LIST, 1) if is_repeated && !is_element && !children[0].is_repeated => {
                    Shape::Wrapper(children.remove(0).into())
                }
                (_, MAP | MAP_KEY_VALUE, 2) if is_repeated => {
                    Shape::Entry([children.remove(0), children.remove(0)].into())
                }
                _ => Shape::Object(children),
            }
        };
        Self { name: name.into(), leaves: first..*leaves, shape, is_repeated, levels }
    }

    /// Whether it has one plain value in each record.
    pub fn is_flat(&self) -> bool {
        matches!(self.shape, Shape::Leaf) && !self.is_repeated
    }

    /// Takes its next value from the leaves, and appends it.
    pub fn write(&self, leaves: &mut [Leaf], out: &mut Vec<u8>) -> Result<()> {
        let [open, close] = if matches!(self.shape, Shape::Entry(_)) { *b"{}" } else { *b"[]" };
        if leaves[self.leaves.start].definition()? < self.levels.definition {
            let empty = [open, close];
            out.extend_from_slice(if self.is_repeated { &empty } else { b"null" });
            return leaves[self.leaves.clone()]
                .iter_mut()
                .try_for_each(|leaf| leaf.take().map(drop));
        } else if !self.is_repeated {
            return self.write_one(leaves, out);
        }
        out.push(open);
        self.write_one(leaves, out)?;
        while leaves[self.leaves.start].repetition() == self.levels.repetition {
            out.push(b',');
            self.write_one(leaves, out)?;
        }
        out.push(close);
        Ok(())
    }

    fn write_one(&self, leaves: &mut [Leaf], out: &mut Vec<u8>) -> Result<()> {
        match &self.shape {
            Shape::Leaf => {
                let leaf = &mut leaves[self.leaves.start];
                let sql_type = leaf.meaning.sql_type();
                match leaf.take()? {
                    Cell::Null => out.extend_from_slice(b"null"),
                    Cell::Text(text)
                        if sql_type == SqlType::Boolean
                            || sql_type.is_number() && profile::number(text).is_some() =>
                    {
                        out.extend_from_slice(text)
                    }
                    Cell::Text(text) => quote(text, out),
                    Cell::Binary(bytes) => quote(Value::Binary(bytes).to_string().as_bytes(), out),
                }
            }
            Shape::Wrapper(inner) => inner.write(leaves, out)?,
            Shape::Entry(pair) => {
                let start = out.len();
                pair[0].write(leaves, out)?;
                if out[start] != b'"' {
                    quote(&out.split_off(start), out);
                }
                out.push(b':');
                pair[1].write(leaves, out)?;
            }
            Shape::Object(members) => {
                for (index, member) in members.iter().enumerate() {
                    out.push(if index == 0 { b'{' } else { b',' });
                    quote(member.name.as_bytes(), out);
                    out.push(b':');
                    member.write(leaves, out)?;
                }
                out.push(b'}');
            }
        }
        Ok(())
    }
}

fn quote(text: &[u8], out: &mut Vec<u8>) {
    out.push(b'"');
    crate::format::print::json::escape(text, out);
    out.push(b'"');
}
