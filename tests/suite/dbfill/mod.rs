//! `dbfill`. The present is noon on Thursday 29 February 2024.

mod additions;
mod constraints;
mod errors;
mod field_types;
mod imitation;
mod lifelike;
mod output;
mod reading;
mod related_values;
mod relations;
mod schemas;

use std::collections::BTreeMap;

use crate::support::Scratch;

const HEAD: &str = "DB-FILL VERSION 1\n@RANDOM SEED, 1\n";

/// A folder whose `s.fill` has these commands.
fn script(commands: &str) -> Scratch {
    Scratch::with("s.fill", format!("{HEAD}{commands}\n"))
}

/// The start of a table whose key, ID, counts from 1.
fn table(name: &str) -> String {
    format!(
        "@COUNT, {name}_no, NUMBER, 1, 1, 999999999\n@DATA BASE, {name}, {name}.csv, COMMA, REPLACE\n\
         @FIELD KEY, ID, 9, COUNT;;{name}_no;N\n"
    )
}

/// A script with the table `t` of `count` records, and `commands` after its key.
fn with_fields(commands: &str, count: usize) -> Scratch {
    script(&format!("{}{commands}\n@GENERATE, t; {count}", table("t")))
}

/// The records that `dbfill OPTIONS s.fill` streams.
#[track_caller]
fn records(scratch: &Scratch, options: &str) -> Vec<Vec<String>> {
    let printed = scratch.ok(&format!("dbfill {options} s.fill | dbtab /l"));
    printed.lines().map(|line| line.split('\t').map(String::from).collect()).collect()
}

/// The first `count` values of a field, given as `size, types`, in a script that also has `commands`.
#[track_caller]
fn values(commands: &str, field: &str, count: usize) -> Vec<String> {
    let scratch =
        with_fields(&format!("{commands}\n@FIELD DATA, V, 100, {field}\n@ORDER, t, V"), count);
    let unquoted = |line: &str| match line.strip_prefix('"') {
        Some(text) => text[..text.len() - 1].replace("\"\"", "\""),
        None => line.to_owned(),
    };
    scratch.ok("dbfill --text s.fill").lines().map(unquoted).collect()
}

/// Checks the first values of a field against a list with `|` between them.
#[track_caller]
fn assert_values(commands: &str, field: &str, expected: &str) {
    assert_eq!(values(commands, field, expected.split('|').count()).join("|"), expected, "{field}");
}

/// The bytes of a table of so many fields, without the field offsets, which are optional.
fn without_offsets(mut table: Vec<u8>, fields: usize) -> Vec<u8> {
    table.chunks_mut(32).skip(1).take(fields).for_each(|field| field[12..16].fill(0));
    table
}

fn column(rows: &[Vec<String>], index: usize) -> Vec<&str> {
    rows.iter().map(|row| row[index].as_str()).collect()
}

/// Checks that shards in any number of threads add up to the whole table.
#[track_caller]
fn assert_shards_agree(scratch: &Scratch, options: &str) {
    let shards = format!(
        "for i in 1 2 3; do dbfill {options} --threads $i --shard $i/3 --text s.fill; done"
    );
    assert!(scratch.ok(&shards) == scratch.ok(&format!("dbfill {options} --text s.fill")));
}

fn frequencies<T: Ord>(values: impl IntoIterator<Item = T>) -> BTreeMap<T, usize> {
    let mut counts = BTreeMap::new();
    values.into_iter().for_each(|value| *counts.entry(value).or_default() += 1);
    counts
}

/// Checks that `found` of `trials` is within four standard deviations of what `chance` predicts.
#[track_caller]
fn assert_share(found: usize, trials: usize, chance: f64) {
    let (expected, deviation) =
        (trials as f64 * chance, (trials as f64 * chance * (1.0 - chance)).sqrt());
    assert!(
        (found as f64 - expected).abs() <= 4.0 * deviation,
        "{found} where {expected} were expected"
    );
}
