//! Any table survives write, pipe and read.

use dbtools::stream::{Destination, ReadOptions, Reader};
use dbtools::table::calendar::Date;
use dbtools::table::{Decimal, Draft, Encoding, Field, Fit, Kind, Schema, Value};
use fastrand::Rng;

use crate::support::Scratch;

const KINDS: [Kind; 15] = {
    use Kind::*;
    [
        Text,
        Numeric,
        Logical,
        Date,
        Memo,
        Float,
        Integer,
        Double,
        Currency,
        DateTime,
        Varchar,
        Varbinary,
        Blob(b'W'),
        Integer7,
        DateTime7,
    ]
};

fn random_schema(random: &mut Rng) -> Schema {
    let (kinds, exotic) = (&KINDS[..random.usize(1..=KINDS.len())], random.bool());
    let encoding =
        Encoding::from_name(["utf-8", "cp850", "iso-8859-15", "gb18030"][random.usize(..4)])
            .unwrap();
    let count = random.usize(1..12);
    let field = |index| {
        let name = if exotic && random.bool() {
            format!("Año y día {index}")
        } else {
            format!("F{index}")
        };
        let kind = kinds[random.usize(..kinds.len())];
        let width =
            if exotic && kind == Kind::Text { random.usize(24..600) } else { random.usize(24..40) };
        let decimals = if matches!(kind, Kind::Numeric | Kind::Float) { 2 } else { 0 };
        Field { nullable: exotic && random.bool(), ..Field::new(name, kind, width, decimals) }
    };
    Schema::settle((0..count).map(field).collect(), encoding, None).unwrap()
}

/// Calls `store` with a value that `field` can hold, and returns it as it should read back.
fn random_value(random: &mut Rng, field: &Field, store: impl FnOnce(Value)) -> String {
    let len = if field.kind.is_long() { random.usize(..900) } else { random.usize(..10) };
    let text =
        (0..len).map(|_| ['a', ' ', 'é', '\n', '\x1A', '"'][random.usize(..6)]).collect::<String>()
            + ".";
    let bytes: Vec<_> = (0..=len).map(|_| random.u8(..)).collect();
    let date = Date::new(random.i16(1..=9999), random.i8(1..=12), random.i8(1..=28)).unwrap();
    let value = match field.kind {
        _ if field.nullable && random.u8(..4) == 0 => Value::Null,
        Kind::Numeric | Kind::Float => Value::decimal(Decimal::new(random.i64(..).into(), 2)),
        Kind::Currency => Value::decimal(Decimal::new(random.i64(..).into(), 4)),
        Kind::Integer | Kind::Integer7 => Value::decimal(i64::from(random.i32(-i32::MAX..))),
        Kind::Double => Value::double((random.f64() - 0.5) * 10f64.powi(random.i32(-300..300))),
        Kind::Logical => Value::Logical(random.bool()),
        Kind::Date => Value::Date(date),
        Kind::DateTime | Kind::DateTime7 => {
            Value::DateTime(date.at(random.i8(0..24), 59, 1, random.i32(0..1000) * 1_000_000))
        }
        Kind::Varbinary | Kind::Blob(_) => Value::Binary(&bytes),
        _ => Value::text(&text),
    };
    store(value);
    describe(value)
}

fn describe(value: Value) -> String {
    if matches!(value, Value::Null) { "NULL".into() } else { value.to_string() }
}

#[test]
fn any_table_survives_write_pipe_and_read() {
    let scratch = Scratch::new();
    for seed in 0..120 {
        let random = &mut Rng::with_seed(seed);
        let schema = random_schema(random);
        let mut writer = Destination::file(scratch.path("in.dbf")).table(&schema, None).unwrap();
        let (mut draft, mut written) = (Draft::new(&schema, Fit::Exact), Vec::new());
        for _ in 0..random.usize(..20) {
            draft.set_deleted(random.bool());
            written.push(draft.bytes()[0].to_string());
            for column in schema.columns() {
                written
                    .push(random_value(random, column, |value| draft.set(column, value).unwrap()));
            }
            writer.write(draft.bytes()).unwrap();
        }
        writer.finish().unwrap();

        assert_eq!(scratch.run("dbcat in.dbf | dbcat | dbcat -o out.dbf").status, 0, "seed {seed}");
        let mut reader = Reader::open(
            &scratch.path("out.dbf"),
            &ReadOptions { strict: true, ..ReadOptions::default() },
        )
        .unwrap();
        let (copy, mut read) = (reader.schema().clone(), Vec::new());
        let declared = |schema: &Schema| {
            schema
                .columns()
                .iter()
                .map(|column| (column.field().to_string(), column.nullable))
                .collect::<Vec<_>>()
        };
        assert_eq!(
            (declared(&copy), copy.dialect(), copy.encoding()),
            (declared(&schema), schema.dialect(), schema.encoding()),
            "seed {seed}"
        );
        while let Some(block) = reader.next_block().unwrap() {
            for record in block.records() {
                read.push(record.bytes[0].to_string());
                read.extend(copy.columns().iter().map(|column| describe(column.value(record))));
            }
        }
        assert_eq!(read, written, "seed {seed}");
    }
}
