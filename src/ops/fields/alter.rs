//! New names and types for fields that keep their place and their values.

use std::path::Path;

use super::{Reshape, Slot};
use crate::stream::Reader;
use crate::table::fit::{self, Digits, Room};
use crate::table::{Column, Error, Field, Kind, Result, Schema, names};

/// The type that a field is to have.
#[derive(Clone, Debug)]
pub enum NewType {
    /// The one that it has.
    Same,
    /// That of this declaration.
    Declared(Field),
    /// Text, as wide as its longest value.
    FittedText,
    /// A number, with just the digits that its values need.
    FittedNumber,
}

/// What is to change in one field.
#[derive(Clone, Debug)]
pub struct Alteration {
    /// The field as it is.
    pub column: Column,
    /// The name that it is to have.
    pub name: String,
    /// The type.
    pub new_type: NewType,
}

impl Alteration {
    fn is_fitted(&self) -> bool {
        matches!(self.new_type, NewType::FittedText | NewType::FittedNumber)
    }

    fn field(&self, room: Room) -> Field {
        let old = self.column.field();
        let named = if self.name == old.name { old.clone() } else { old.renamed(&self.name) };
        let Field { kind, width, decimals, .. } = match &self.new_type {
            NewType::Same => return named,
            NewType::Declared(field) => field.clone(),
            NewType::FittedText => Field::text("", room.bytes),
            NewType::FittedNumber => {
                // A number that is too long even for this is refused when it is converted.
                let whole = room.digits.whole.clamp(1, Field::WIDEST_NUMBER);
                let decimals =
                    room.digits.decimals.min(Field::WIDEST_NUMBER.saturating_sub(whole + 1));
                Digits { whole, decimals }.field_or_text("")
            }
        };
        // The letter I means one kind in dBASE 7 and another in Visual FoxPro.
        let kind =
            if (kind.letter(), width) == (old.kind.letter(), old.width) { old.kind } else { kind };
        let field = Field {
            kind,
            width,
            decimals,
            // The new type says how the cells are to be written.
            spelling_width: 0,
            counter: old.counter.filter(|_| kind == old.kind),
            untranslated: old.untranslated && kind.family() == old.kind.family(),
            ..named
        };
        let had_blanks = fit::able_to_be_blank(old).nullable == old.nullable;
        if had_blanks { fit::able_to_be_blank(&field) } else { field }
    }
}

/// Whether the cells are best taken as stored: `20240131` and `T`, where there is no room for more.
fn converts_as_stored(old: &Field, new: &Field) -> bool {
    let too_narrow = new.kind == Kind::Text && Some(new.width) < fit::printed_width(old);
    matches!(old.kind, Kind::Date | Kind::Logical) && too_narrow
        || (old.kind, new.kind) == (Kind::Date, Kind::Numeric)
}

/// The table with these changes, and its records. If a width is to be fitted they are read twice,
/// by way of `temp_folder` if need be.
pub fn alter(
    mut reader: Reader,
    changes: &[Alteration],
    temp_folder: &Path,
) -> Result<(Reshape, Reader)> {
    let mut rooms = vec![Room::default(); changes.len()];
    if changes.iter().any(Alteration::is_fitted) {
        reader = reader.first_pass(temp_folder, |block| {
            for (change, room) in
                changes.iter().zip(&mut rooms).filter(|(change, _)| change.is_fitted())
            {
                let values = block.records().map(|record| change.column.quiet_value(record));
                values.for_each(|value| room.take(value, change.column.encoding()));
            }
            Ok(())
        })?;
    }
    let old = reader.schema();
    let (mut fields, mut read_as) = (vec![None; old.columns().len()], old.fields());
    for (change, room) in changes.iter().zip(rooms) {
        let (index, field) = (change.column.index(), change.field(room));
        if converts_as_stored(&change.column, &field) {
            read_as[index].kind = Kind::Text;
        }
        if fields[index].replace(field).is_some() {
            return Err(Error::usage("it is changed twice; say it all in one change")
                .in_field(&change.column.name));
        }
    }
    let read_as = Schema::in_dialect(read_as, old.encoding(), old.dialect(), old.origin().clone())?;
    let slot = |(column, field): (&Column, Option<Field>)| match field {
        Some(field) => {
            let newly_named = !names::same(&field.name, &column.name);
            Slot { field, newly_named, ..Slot::unchanged(column) }
        }
        None => Slot::unchanged(column),
    };
    Ok((Reshape::new(old, read_as.columns().iter().zip(fields).map(slot).collect())?, reader))
}
