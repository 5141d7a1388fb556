//! `dbcat`: concatenate, slice and convert tables.

use std::path::Path;

use crate::cli::shared::{
    self, CLASSIC, FORMATTING, READING, ROWS, TEMP_DIR, TEXT_INPUT, TRUNCATE, WRITING,
};
use crate::cli::{Args, Io, Opt, Takes, Tool};
use crate::miramon::rel::FieldChanges;
use crate::table::fit::classic_schema;

use crate::ops::concat::{self, Aligned, Rules};
use crate::ops::partition;
use crate::table::{Column, Encoding, Error, Result, Schema, Shard};

const UNION: Opt = Opt::flag(
    "union",
    "Join tables whose fields differ. A field that a table lacks is blank in its records.",
);
const SHARD: Opt = Opt::new(
    "shard",
    "I/N",
    Takes::Text,
    "Only part I of N, counted from 1. The parts in order are the whole.",
);
const KEY: Opt = Opt::new(
    "key",
    "FIELDS",
    Takes::Fields,
    "Make the shards by a hash of these fields, so that equal keys fall in the same one.",
)
.short('k');
const TO_ENCODING: Opt = Opt::new(
    "to-encoding",
    "NAME",
    Takes::Text,
    "Convert the text to NAME. Fields widen as their cells need.",
);

/// The tool.
pub static TOOL: Tool = Tool {
    name: "dbcat",
    summary: "concatenate, slice and convert tables",
    usage: &["[OPTIONS] [FILE...]"],
    verbs: &[],
    options: &[UNION, ROWS, SHARD, KEY, TO_ENCODING, TRUNCATE],
    shared: &[WRITING, FORMATTING, &[TEMP_DIR], READING, TEXT_INPUT],
    epilogue: "examples:\n  dbcat jan.dbf feb.dbf -o year.dbf\n  dbcat parts.csv -o parts.dbf\n  dbcat --to-encoding utf-8 -i old.dbf",
    rewrite: None,
    run,
};

fn run(args: &Args) -> Result<()> {
    let shard = args.parsed(&SHARD, Shard::parse)?;
    if args.flag(&KEY) && shard.is_none() {
        return Err(Error::usage("-k says how to shard, so it needs --shard I/N"));
    }
    let rules = Rules {
        union: args.flag(&UNION),
        encoding: args.parsed(&TO_ENCODING, Encoding::parse)?,
        fit: shared::fit(args),
        temp_folder: shared::budget(args)?.folder,
    };
    let (parts, destination) = Io::open_all(args)?;
    let target = destination.path().map(Path::to_owned);
    let mut reader = Aligned::new(parts, &rules)?.into_reader()?;
    let mut keys = Vec::new();
    for list in args.texts(&KEY)? {
        keys.extend(reader.schema().select(list)?.into_iter().cloned());
    }
    let mut renames = None;
    // Done here, not by the writer, since a shard takes the new cells and a REL the new names.
    if args.flag(&CLASSIC) {
        let classic = classic_schema(reader.schema(), rules.fit)?;
        let kept = 0..classic.columns().len();
        renames = Some(FieldChanges::new(reader.schema(), &classic, kept.clone().map(Some)));
        reader = concat::reshaped(reader, &classic, kept.clone().zip(kept), rules.fit);
    }
    let keys = keys.iter().map(|key| kept_key(reader.schema(), key)).collect::<Result<Vec<_>>>()?;
    reader = shared::in_rows(args, reader)?;
    let by_key = shard.filter(|_| !keys.is_empty());
    if let Some(shard) = shard.filter(|_| keys.is_empty()) {
        (reader, _) = reader.counted(&rules.temp_folder)?;
        reader.restrict(shard.of(reader.remaining()));
    }
    let mut writer =
        destination.table(reader.schema(), reader.count().filter(|_| by_key.is_none()))?;
    match by_key {
        Some(shard) => partition::write_shard(&mut reader, &keys, shard, &mut writer)?,
        None => reader.copy_to(&mut writer)?,
    }
    let stored = target.filter(|_| writer.is_stored_table());
    let mut staging = writer.stage()?;
    if let Some((renames, target)) = renames.zip(stored) {
        renames.stage(args.operands().first().map(Path::new), &target, &mut staging)?;
    }
    staging.commit()
}

/// The field of the result that `key` has become.
fn kept_key(result: &Schema, key: &Column) -> Result<Column> {
    let dropped = "--classic drops this key; shard first, or bring it forward with dbfield move";
    let kept = result.columns().get(key.index()).cloned();
    kept.ok_or_else(|| Error::usage(dropped).in_field(&key.name))
}
