//! `dbtab /s`: what a table is, and its fields.

use std::path::Path;

use crate::format::print::{Aligned, Lines, Printer, write_visibly};
use crate::format::{Format, Writing};
use crate::miramon::rel::Rel;
use crate::stream::container::Container;
use crate::stream::{Destination, PrintedOutlet, Reader, Staging};
use crate::table::{BlockBuf, Column, Draft, Field, Fit, Kind, Result, Schema, Value, notice};

/// Prints the facts and the fields for people, or with a `format` the fields alone.
pub(super) fn describe(
    mut reader: Reader,
    format: Option<&Format>,
    destination: Destination,
) -> Result<Staging> {
    // The structure is worth showing even beside a REL that cannot be read.
    let rel = reader.path().and_then(|table| Rel::of_table(table).map_err(notice::warn).ok()?);
    // So it is without its container, as a lone table often is.
    let container = Container::of_table(reader.path(), reader.schema()).ok().flatten();
    let member = container.as_ref().zip(reader.path()).and_then(|(container, path)| {
        let member = container.member(path, reader.schema());
        member.map_err(|error| notice::warn(error.in_file(path))).ok()
    });
    let long_names = member.map_or(&[][..], |member| &member.fields);
    let (schema, fields) = field_table(reader.schema(), long_names, rel.as_ref())?;
    match format.map_or(Writing::Aligned, |format| format.writing) {
        Writing::Aligned => {
            let (mut text, mut table) =
                (facts(&mut reader, container.as_ref())?, Aligned::new(schema.columns().to_vec()));
            fields.block().records().try_for_each(|record| table.push(record, &mut text))?;
            table.flush(&mut text);
            let mut outlet = destination.outlet()?;
            outlet.write(&text).map(|()| outlet.stage())
        }
        Writing::Printed(frame) => {
            let frame = frame(&destination.options().page(schema.columns(), "fields"));
            let mut lines = Lines::default();
            Printer::new(&frame, false).print(fields.block(), &mut lines)?;
            let mut outlet = PrintedOutlet::new(destination.outlet()?, frame);
            outlet.write(&lines).and_then(|()| outlet.stage())
        }
        _ => {
            let mut writer = destination.table(&schema, None)?;
            writer.write_block(fields.block()).and_then(|()| writer.stage())
        }
    }
}

fn facts(reader: &mut Reader, container: Option<&Container>) -> Result<Vec<u8>> {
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
                format!("not stated; read as {}", encoding.with_runner_up())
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
        (
            "Container",
            container.and_then(|it| it.path.file_name()).map(|name| name.display().to_string()),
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
        (column.kind.is_utf16(), "UTF-16"),
    ];
    remarks
        .into_iter()
        .filter_map(|(applies, remark)| applies.then_some(remark))
        .collect::<Vec<_>>()
        .join(", ")
}

/// A record for each field of `described`. Remarks, long names and descriptors appear only if there are any.
fn field_table(
    described: &Schema,
    long_names: &[String],
    rel: Option<&Rel>,
) -> Result<(Schema, BlockBuf)> {
    let row = |column: &Column| {
        [
            (column.index() + 1).to_string(),
            column.name.clone(),
            column.kind.letter().to_string(),
            described.dialect().width_of(column).to_string(),
            column.decimals.to_string(),
            remarks(column),
            long_names.get(column.index()).cloned().unwrap_or_default(),
            rel.and_then(|rel| rel.descriptor(&column.name)).unwrap_or_default().to_owned(),
        ]
    };
    let rows: Vec<_> = described.columns().iter().map(row).collect();
    let (text, number) =
        (|name| Field::of_kind(name, Kind::Memo), |name| Field::numeric(name, 10, 0));
    let fields = [
        number("NUMBER"),
        text("NAME"),
        text("TYPE"),
        number("WIDTH"),
        number("DECIMALS"),
        text("REMARKS"),
        text("LONG_NAME"),
        text("DESCRIPTOR"),
    ];
    let shown: Vec<_> = (0..fields.len())
        .filter(|&index| {
            rows.is_empty() && fields[index].name != "LONG_NAME"
                || rows.iter().any(|row| !row[index].is_empty())
        })
        .collect();
    let schema = Schema::new(shown.iter().map(|&index| fields[index].clone()).collect())?;
    let (mut draft, mut records) = (Draft::new(&schema, Fit::Exact), BlockBuf::new(&schema));
    for row in &rows {
        schema
            .columns()
            .iter()
            .zip(&shown)
            .try_for_each(|(column, &index)| draft.set(column, Value::text(&row[index])))?;
        records.push(draft.bytes());
    }
    Ok((schema, records))
}
