//! `dbtab /s`: what a table is, and its fields.

use std::path::Path;

use crate::format::print::{Aligned, Format, Frame, Lines, Printer, Style, write_visibly};
use crate::stream::{Outlet, Reader};
use crate::table::{BlockBuf, Column, Draft, Field, Fit, Kind, Result, Schema, Value};

/// Prints the facts and the fields for people, or with a `format` the fields alone.
pub(super) fn describe(
    reader: &mut Reader,
    format: Option<Format>,
    outlet: &mut Outlet,
) -> Result<()> {
    let (schema, fields) = field_table(reader.schema())?;
    if let Some(format) = format.filter(|&format| format != Format::Table) {
        let (frame, mut lines) =
            (Frame::new(Style::To(format), schema.columns(), "fields", true), Lines::default());
        Printer::new(&frame, false).print(fields.block(), &mut lines)?;
        return outlet.write(&[&frame.head, lines.bytes(), &frame.foot].concat());
    }
    let mut text = facts(reader)?;
    let mut table = Aligned::new(schema.columns().to_vec());
    fields.block().records().try_for_each(|record| table.push(record, &mut text))?;
    table.flush(&mut text);
    outlet.write(&text)
}

fn facts(reader: &mut Reader) -> Result<Vec<u8>> {
    let (mut records, mut deleted) = (0, 0);
    while let Some(block) = reader.next_block()? {
        records += block.len();
        deleted += block.records().filter(|record| record.is_deleted()).count();
    }
    let (provenance, encoding) = (reader.provenance(), reader.schema().encoding());
    let facts = [
        ("Dialect", Some(provenance.format.clone())),
        (
            "Encoding",
            Some(if encoding.is_stated() {
                encoding.to_string()
            } else {
                format!("not stated; read as {encoding}")
            }),
        ),
        ("Updated", provenance.updated.map(|date| date.to_string())),
        (
            "Memo file",
            provenance
                .memo_file
                .as_deref()
                .and_then(Path::file_name)
                .map(|name| name.display().to_string()),
        ),
        ("Records", Some(format!("{records} ({} live, {deleted} deleted)", records - deleted))),
    ];
    let mut text = Vec::new();
    for (label, fact) in facts {
        fact.inspect(|fact| {
            write_visibly(
                format!("{:11}{fact}\n", format!("{label}:")).as_bytes(),
                b"\n",
                &mut text,
            )
        });
    }
    text.push(b'\n');
    Ok(text)
}

fn remarks(column: &Column) -> String {
    let remarks = [
        (column.nullable, "nullable"),
        (column.counter.is_some(), "autoincrement"),
        (column.untranslated, "binary"),
    ];
    remarks
        .into_iter()
        .filter_map(|(applies, remark)| applies.then_some(remark))
        .collect::<Vec<_>>()
        .join(", ")
}

/// A record for each field of `described`.
fn field_table(described: &Schema) -> Result<(Schema, BlockBuf)> {
    let text = |name| Field::of_kind(name, Kind::Memo);
    let number = |name| Field::numeric(name, 10, 0);
    let mut fields =
        vec![number("NUMBER"), text("NAME"), text("TYPE"), number("WIDTH"), number("DECIMALS")];
    if described.columns().iter().any(|column| !remarks(column).is_empty()) {
        fields.push(text("REMARKS"));
    }
    let schema = Schema::new(fields)?;
    let (mut draft, mut records) = (Draft::new(&schema, Fit::Exact), BlockBuf::new(&schema));
    for column in described.columns() {
        let width =
            if column.kind.is_long() { described.dialect().pointer_width() } else { column.width };
        let (letter, remarks) = (column.kind.letter().to_string(), remarks(column));
        let count = |count: usize| Value::decimal(count as u64);
        let values = [
            count(column.index() + 1),
            Value::text(&column.name),
            Value::text(&letter),
            count(width),
            count(column.decimals.into()),
            Value::text(&remarks),
        ];
        schema
            .columns()
            .iter()
            .zip(values)
            .try_for_each(|(column, value)| draft.set(column, value))?;
        records.push(draft.bytes());
    }
    Ok((schema, records))
}
