//! Fitting the records of any input to a table that keeps its structure.

use crate::stream::{Appender, Reader};
use crate::table::{
    BlockBuf, Column, Draft, Error, Family, Fit, Projection, Record, Result, Schema, Value, names,
    notice,
};

/// Each field of `input` with its namesake in `table`. A repeated name matches its repeats in order.
fn pairs<'a>(input: &'a Schema, table: &'a Schema) -> Result<Vec<(&'a Column, &'a Column)>> {
    let mut free: Vec<_> = table.columns().iter().collect();
    let pair = |own: &'a Column| {
        let exact = free.iter().position(|it| it.name == own.name);
        let place = exact.or_else(|| free.iter().position(|it| names::same(&it.name, &own.name)));
        let lacking = || {
            let hint = names::suggest(&own.name, free.iter().map(|it| it.name.as_str()));
            let advice = hint.as_deref().unwrap_or("; dbfield drops or renames it first");
            Error::data(format!("the table has no such field{advice}")).in_field(&own.name)
        };
        let place = place.ok_or_else(lacking)?;
        Ok((own, free.remove(place)))
    };
    input.columns().iter().map(pair).collect()
}

/// Hands the records of `reader` to `table`. An autoincrement with no value gets the next one.
pub fn append(reader: &mut Reader, table: &mut Appender, fit: Fit) -> Result<()> {
    let (input, schema) = (reader.schema().clone(), table.schema().clone());
    let pairs = pairs(&input, &schema).map_err(|error| error.in_file(reader.name()))?;
    let source_of =
        |to: &Column| pairs.iter().find(|pair| pair.1.index() == to.index()).map(|it| it.0);
    let counting = schema.columns().iter().filter(|column| column.counter.is_some());
    let counting: Vec<_> = counting.map(|column| (source_of(column), column)).collect();
    let projection = Projection::with_flag(pairs.iter().copied());
    let (mut draft, mut block) = (Draft::new(&schema, fit), BlockBuf::new(&schema));
    reader.for_each(|record| {
        projection.apply(record, &mut draft)?;
        for (source, column) in &counting {
            let is_missing = source.is_none_or(|source| source.quiet_value(record).is_blank());
            let next = table.counters().next_value(column.index()).filter(|_| is_missing);
            next.into_iter().try_for_each(|next| draft.set(column, next))?;
        }
        let made = Record { bytes: draft.bytes(), ..record };
        table.counters().pass(made);
        if !schema.encoding().is_stated() && !made.bytes.is_ascii() {
            mention_guessed_encoding(&schema, made);
        }
        block.push(made.bytes);
        if block.is_full() {
            table.write_block(block.block())?;
            block.clear();
        }
        Ok(())
    })?;
    table.write_block(block.block())
}

fn mention_guessed_encoding(schema: &Schema, record: Record) {
    static GUESSED: notice::Once = notice::Once::new();
    let rests_on_it = |column: &&Column| {
        column.kind.family() == Family::Text
            && matches!(column.quiet_value(record), Value::Text(text) if !text.bytes.is_ascii())
    };
    if let Some(column) = schema.columns().iter().find(rests_on_it) {
        GUESSED.warn(|| {
            let name = schema.encoding().name();
            column.error(record, format!(
                "the table names no encoding, so this is stored as {name}; --to-encoding names another"
            ))
        });
    }
}
