use dbtools::stream::{ReadOptions, Reader};
use fastrand::Rng;

use crate::support::Scratch;

/// Pieces of text, as JSON spells them.
const PIECES: [&str; 26] = [
    "a", "n", "t", "N", "é", "表", "𝄞", " ", " ", ",", ";", "|", "#", "'", "{", "0", "1.5", "true",
    "\\\"", "\\\"", "\\\\", "\\t", "\\n", "\\r", "\\u0000", "\\u001a",
];

/// JSON Lines with a record number and three texts of up to `most_pieces`.
fn random_records(random: &mut Rng, count: usize, most_pieces: usize) -> String {
    let mut text = || -> String {
        (0..random.usize(..=most_pieces)).map(|_| PIECES[random.usize(..PIECES.len())]).collect()
    };
    let record = |number| {
        format!(
            "{{\"ID\":{number},\"A\":\"{}\",\"B\":\"{}\",\"C\":\"{}\"}}\n",
            text(),
            text(),
            text()
        )
    };
    (0..count).map(record).collect()
}

#[test]
fn any_text_survives_csv_tsv_and_json_lines_out_and_in() {
    let mut random = Rng::with_seed(7);
    // Short cells, memos, and enough for several chunks.
    for (count, most_pieces) in [(30, 2), (30, 4), (30, 8), (30, 20), (30, 400), (3000, 40)] {
        let records = random_records(&mut random, count, most_pieces);
        let scratch = Scratch::with("in", &records);
        for format in ["csv", "tsv", "jsonl"] {
            let again =
                scratch.ok(&format!("dbcat in | dbtab --to {format} | dbcat | dbtab --to jsonl"));
            let changed =
                records.lines().zip(again.lines()).find(|(before, after)| before != after);
            assert!(again == records, "{format}: {changed:?}");
        }
    }
}

#[test]
fn any_lone_cell_survives_when_the_format_is_stated() {
    let mut random = Rng::with_seed(8);
    for _ in 0..25 {
        let cell: String =
            (0..random.usize(..4)).map(|_| PIECES[random.usize(..PIECES.len())]).collect();
        let record = format!("{{\"A\":\"{cell}\"}}\n");
        let scratch = Scratch::with("in", &record);
        for (format, options) in [
            ("csv", "--delimiter ,"),
            ("tsv", "--delimiter tab --quoting backslash --keep-empty-rows"),
        ] {
            let line = format!("dbtab --to {format} in | dbtab --to jsonl --all-text {options}");
            assert_eq!(scratch.ok(&line), record, "{format}");
        }
    }
}

#[test]
fn damaged_text_is_refused_or_gives_the_records_that_it_promised() {
    let samples = [
        "Stock\nsep=;\nA;\"B\nb\";C\r\n1,5;\"x\"\"y\";31.01.2024\r\n(2,25);;1 Feb 2024\r\n",
        "A\tB\tC\n1e5\ta\\tb\t\"q\"\n-.5E-3\t\\N\ttrue\n",
        "[{\"a\":-1.5e3,\"b\":[{\"c\":\"\\ud834\\udd1e\"}]},\n{\"b\":null,\"d\":\"2024-01-31\"}]",
    ];
    let (scratch, mut random) = (Scratch::new(), Rng::with_seed(9));
    let mut read = 0;
    for round in 0..1500 {
        let mut text = samples[round % samples.len()].as_bytes().to_vec();
        for _ in 0..random.usize(1..5) {
            let (place, other) = (random.usize(..text.len()), text[random.usize(..text.len())]);
            match random.u8(..4) {
                0 => text[place] = random.u8(..),
                1 => text[place] = other,
                2 => text.insert(place, other),
                _ => _ = text.remove(place),
            }
        }
        scratch.write("in", &text);
        let Ok(mut reader) = Reader::open(&scratch.path("in"), &ReadOptions::default()) else {
            continue;
        };
        let (promised, mut count) = (reader.count(), 0);
        let outcome = reader.for_each(|_| {
            count += 1;
            Ok(())
        });
        assert!(
            outcome.is_ok() && promised == Some(count),
            "{outcome:?} in {}",
            text.escape_ascii()
        );
        read += 1;
    }
    assert!(read > 400);
}
