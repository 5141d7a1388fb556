//! The structure of an updated table: its own, but for the fields that a new value does not fit.

use std::path::Path;

use super::Side;
use crate::table::fit::{self, Recoding};
use crate::table::{Column, Draft, Error, Field, Fit, Record, Result, Schema, notice};

/// A field whose new values may need more than it has.
struct Trial<'a> {
    own: &'a Column,
    theirs: &'a Column,
    /// What holds the values of both.
    wider: Field,
    is_needed: bool,
}

impl Trial<'_> {
    /// Sees whether the field takes the record's value. One that would change its kind is an error.
    fn take(&mut self, record: Record, draft: &mut Draft) -> Result<()> {
        let lacks_blank = !self.own.kind.has_blank() && !self.own.nullable;
        let can_widen = self.wider.kind.family() == self.own.kind.family();
        match draft.copy(self.own, self.theirs, record) {
            Ok(()) => self.is_needed |= lacks_blank && self.theirs.quiet_value(record).is_blank(),
            Err(_) if can_widen => self.is_needed = true,
            Err(error) => return Err(error),
        }
        Ok(())
    }
}

/// Reads the other table through, if its types do not show that its values fit.
pub fn fit(
    main: &Side,
    other: Side,
    recoding: &Recoding,
    fit: Fit,
    folder: &Path,
) -> Result<(Side, Schema)> {
    let (Side { mut reader, keys, fields: given }, old) = (other, main.reader.schema());
    let recoded = |column: &Column| fit::for_encoding(column, column.encoding(), recoding.encoding);
    let mut fields: Vec<_> = old.columns().iter().map(recoded).collect();
    for (own, theirs) in main.fields.iter().zip(&given) {
        fields[own.index()].spelling_width = own.spelling_width.max(theirs.spelling_width);
    }
    let kept = Schema::settle(fields.clone(), recoding.encoding, Some(old))?;
    let mut trials = Vec::new();
    for (own, theirs) in main.fields.iter().zip(&given) {
        let own = &kept.columns()[own.index()];
        let wider = fit::common_field(own, &recoding.field(theirs));
        let may_be_blank = theirs.nullable || theirs.kind.has_blank();
        if own.untyped {
            fields[own.index()] = Field { counter: None, ..wider };
        } else if fit == Fit::Exact
            && (wider != *own.field() || may_be_blank && !own.kind.has_blank())
        {
            trials.push(Trial { own, theirs, wider, is_needed: false });
        }
    }
    if !trials.is_empty() {
        let mut draft = Draft::new(&kept, Fit::Exact);
        reader = reader.first_pass(folder, |block| {
            for record in block.records().filter(|record| !record.is_deleted()) {
                trials.iter_mut().try_for_each(|trial| trial.take(record, &mut draft))?;
            }
            Ok(())
        })?;
    }
    for Trial { own, wider, .. } in trials.into_iter().filter(|trial| trial.is_needed) {
        let keeps_kind = wider.kind.family() == own.kind.family();
        let field = fit::able_to_be_blank(if keeps_kind { &wider } else { own.field() });
        if main.reader.path().is_some() && !main.reader.provenance().is_text {
            let nulls = if field.nullable && !own.nullable { " with nulls" } else { "" };
            let note = format!(
                "{} becomes {}{nulls} to hold the new values; --truncate keeps it as it is",
                own.type_name(),
                field.type_name()
            );
            notice::warn(Error::data(note).in_field(&own.name).in_file(main.reader.name()));
        }
        fields[own.index()] = field;
    }
    let schema = Schema::settle(fields, recoding.encoding, Some(old))?;
    Ok((Side { reader, keys, fields: given }, schema))
}
