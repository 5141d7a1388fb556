//! Any CSV, TSV or JSON Lines survives a filter cell for cell.

use fastrand::Rng;

use crate::support::Scratch;

/// The kinds of column, each with cells as a reader gets them.
const COLUMNS: &[&[&str]] = &[
    &["2", "2.125", "-0.50", "100", "0", "3.0"],
    &["1", "-20", "300", "-0", "-0.0"],
    &["1,200.125", "2", "+3", "-.5", "(7.25)", "1.5E+03", "4.00-"],
    &["1e300", "1.5", "2", "-1.25e-300"],
    &["2,5", "10,125", "1.234,50", "7"],
    &["2024-01-31", "1999-12-01"],
    &["1/19/2023", "2/3/2023", "2023-05-06", "Feb 3, 2023"],
    &["31.01.2024", "1.2.2024"],
    &["TRUE", "false", "True", "FALSE"],
    &["true", "false"],
    &["007", "1", "NA", "$1.50", "12345678901234567890"],
    &["2024-03-01T12:00:00+02:00", "2024-03-01 10:30"],
];
const PIECES: &[&str] = &[
    "a", "é", "表", " ", " ", ",", ";", "\"", "\n", "\r\n", "\t", "\\", "\\n", "#", "'", "=", "1",
];

/// A table whose first column counts down, so that a sort turns it over.
fn random_table(random: &mut Rng, rows: usize) -> Vec<Vec<String>> {
    let kinds: Vec<_> =
        (0..random.usize(2..8)).map(|_| random.usize(..COLUMNS.len() + 6)).collect();
    let most_pieces = [3, 8, 300][random.usize(..3)];
    let mut cell = |kind: &usize| match COLUMNS.get(*kind) {
        _ if random.usize(..6) == 0 => String::new(),
        Some(cells) => cells[random.usize(..cells.len())].to_owned(),
        None => {
            (0..random.usize(..most_pieces)).map(|_| PIECES[random.usize(..PIECES.len())]).collect()
        }
    };
    let names = (0..kinds.len()).map(|column| format!("Column {column}"));
    let headings = ["id".to_owned()].into_iter().chain(names).collect();
    let row = |id: usize| [id.to_string()].into_iter().chain(kinds.iter().map(&mut cell)).collect();
    [headings].into_iter().chain((1..=rows).rev().map(row)).collect()
}

/// The lines of a table as CSV, with needless quotes and spaces in some columns.
fn csv_lines(random: &mut Rng, table: &[Vec<String>], delimiter: &str) -> Vec<String> {
    let whims: Vec<_> = table[0].iter().map(|_| random.usize(..6)).collect();
    let mut cell = |(text, whim): (&String, &usize)| {
        let needs_quotes = text.contains(['"', '\n']) || text.contains(delimiter);
        let cell = match needs_quotes || *whim == 0 || *whim < 3 && random.bool() {
            true => format!("\"{}\"", text.replace('"', "\"\"")),
            false => text.clone(),
        };
        if *whim == 2 && random.bool() { format!(" {cell}  ") } else { cell }
    };
    let line = |row: &Vec<String>| {
        row.iter().zip(&whims).map(&mut cell).collect::<Vec<_>>().join(delimiter)
    };
    table.iter().map(line).collect()
}

fn text(lines: &[String], line_end: &str) -> String {
    lines.iter().map(|line| format!("{line}{line_end}")).collect()
}

/// The same lines with all but the first `kept` in reverse order.
fn turned(lines: &[String], kept: usize) -> Vec<String> {
    lines[..kept].iter().chain(lines[kept..].iter().rev()).cloned().collect()
}

/// Notes about guesses are allowed.
#[track_caller]
fn gives(scratch: &Scratch, line: &str, expected: &str) {
    let got = scratch.run(line).stdout;
    let changed = expected.lines().zip(got.lines()).find(|(before, after)| before != after);
    assert!(got == expected, "{line}: {changed:?}\n{}", got.lines().next().unwrap_or_default());
}

#[test]
fn any_csv_survives_a_filter() {
    let mut random = Rng::with_seed(17);
    for round in 0..60 {
        let rows = if round == 0 { 4000 } else { random.usize(1..30) };
        let table = random_table(&mut random, rows);
        let lines = csv_lines(&mut random, &table, ",");
        let scratch = Scratch::with("in.csv", text(&lines, "\n"));
        let (line, expected) = match round % 4 {
            0 => ("dbsort -k id -S 64K in.csv --to csv", turned(&lines, 1)),
            1 => ("dbpurge --where 'id < 0' in.csv -o out.csv && cat out.csv", lines),
            2 => ("dbedit set 'id = id + 0' in.csv --to csv", lines),
            _ => ("dbjoin -k id --semi in.csv in.csv --to csv", lines),
        };
        gives(&scratch, line, &text(&expected, "\n"));
    }
}

#[test]
fn any_delimited_text_survives_a_pipeline_as_written() {
    let mut random = Rng::with_seed(18);
    for round in 0..24 {
        let rows = random.usize(1..30);
        let table = random_table(&mut random, rows);
        let lines = csv_lines(&mut random, &table, [",", ";", "|"][round % 3]);
        let line_end = ["\n", "\r\n"][round % 2];
        let scratch = Scratch::with("in.csv", text(&lines, line_end));
        let line = "dbcat --as-written in.csv | dbfield add extra:N:3 | dbsort -k id | dbfield drop extra | dbtab --to csv";
        gives(&scratch, line, &text(&turned(&lines, 1), line_end));
    }
}

#[test]
fn any_tsv_survives_a_filter() {
    let mut random = Rng::with_seed(19);
    for round in 0..16 {
        let backslash = ["\\", "\\\\"][round % 2];
        let cell = |text: &String| {
            text.replace('"', "'")
                .replace('\\', backslash)
                .replace('\t', "\\t")
                .replace('\n', "\\n")
                .replace('\r', "\\r")
        };
        let line = |row: &Vec<String>| row.iter().map(cell).collect::<Vec<_>>().join("\t");
        let lines: Vec<_> = random_table(&mut random, 20).iter().map(line).collect();
        let scratch = Scratch::with("in.tsv", text(&lines, "\n"));
        gives(&scratch, "dbsort -k id in.tsv --to tsv", &text(&turned(&lines, 1), "\n"));
    }
}

#[test]
fn any_json_lines_survive_a_filter() {
    const VALUES: &[&[&str]] = &[
        &["1", "2.50", "-0.0", "1E5", "null"],
        &["true", "false", "null"],
        &["\"2024-01-31\"", "\"\"", "null"],
        &["\"a\"", "\"\\u00e9\\/\"", "\"b \"", "\"\"", "\"1\"", "null"],
        &["[1, 2.0]", "{\"x\": {\"y\": []}}", "\"[]\"", "3", "true", "NaN"],
    ];
    let mut random = Rng::with_seed(20);
    for round in 0..16 {
        let kinds: Vec<_> = (0..5).map(|_| VALUES[random.usize(..VALUES.len())]).collect();
        let space = ["", " "][round % 2];
        let mut line = |id: usize| {
            let mut members = Vec::new();
            for (key, values) in kinds.iter().enumerate() {
                if random.bool() {
                    members.push(format!(
                        "\"k{key}\":{space}{}",
                        values[random.usize(..values.len())]
                    ));
                }
            }
            members.push(format!("\"id\":{space}{id}"));
            if round > 7 {
                random.shuffle(&mut members);
            }
            format!("{{{}}}", members.join(&format!(",{space}")))
        };
        let lines: Vec<_> = (1..=12).rev().map(&mut line).collect();
        let scratch = Scratch::with("in.jsonl", text(&lines, "\n"));
        gives(&scratch, "dbsort -k id in.jsonl --to jsonl", &text(&turned(&lines, 0), "\n"));
    }
}
