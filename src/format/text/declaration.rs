//! The type that the user gives to one column.

use crate::table::{Column, Error, Family, Field, Result, Schema, names};

/// `FIELD:TYPE[:WIDTH[:DECIMALS]]`.
#[derive(Clone, Debug)]
pub struct Declaration {
    /// Its name is what was typed for the column, which may be a number.
    pub(super) field: Field,
    /// Whether the cells are to decide the width and the decimals.
    pub(super) is_fitted: bool,
}

impl Declaration {
    /// Reads one from its end, so that the name may hold colons.
    pub fn parse(text: &str) -> Result<Self> {
        let parts: Vec<_> = text.split(':').collect();
        let is_size = |part: &&&str| part.trim().parse::<usize>().is_ok();
        let sizes = parts[1..].iter().rev().take(2).take_while(is_size).count();
        let (head, sizes) = parts.split_at(parts.len() - sizes);
        let Some((letter, name @ [_, ..])) = head.split_last() else {
            let form = "FIELD:TYPE[:WIDTH[:DECIMALS]], as in ZIP:C or PRICE:N:8:2";
            return Err(Error::usage(format!("'{text}' is not {form}")));
        };
        let [width, decimals] = [0, 1].map(|place| sizes.get(place).map(|size| size.trim()));
        let field = Field::declare(&name.join(":"), letter.trim(), width.or(Some("1")), decimals)?;
        Ok(Self { is_fitted: width.is_none() && field.kind.fixed_width().is_none(), field })
    }

    /// Whether it may make numbers or dates of the column under `heading`. Until all columns are
    /// known, any may be the one that 3, FIELD3 or NAME_2 means.
    pub(super) fn may_convert(&self, heading: &str) -> bool {
        let name = self.field.name.trim();
        matches!(self.field.kind.family(), Family::Number | Family::Date)
            && (names::same(name, heading) || name.ends_with(|last: char| last.is_ascii_digit()))
    }

    /// Whether it states the width of `column`, one of `columns`.
    pub fn fixes(&self, column: &Column, columns: &Schema) -> bool {
        !self.is_fitted && self.place(columns).is_ok_and(|place| place == column.index())
    }

    /// The position of its column.
    pub(super) fn place(&self, columns: &Schema) -> Result<usize> {
        let in_option = |error: Error| Error::usage(format!("--type: {}", error.message()));
        columns.column(&self.field.name).map(Column::index).map_err(in_option)
    }
}
