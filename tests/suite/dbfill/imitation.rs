//! `--like`.

use super::*;
use crate::support::Dbf;

#[test]
fn an_imitation_has_the_structure_and_ranges_but_not_the_text() {
    let mut original = Dbf::new("NO:N:5 SECRET:C:12 KIND:C:6 AREA:N:24:15 SEEN:D:8 WET:L:1");
    for row in 0..200 {
        let (kind, seen) = (
            if row % 4 == 0 { "marsh" } else { "meadow" },
            if row % 2 == 0 { "" } else { "19960324" },
        );
        original = original.row([
            &format!("{}", 100 + row),
            &format!("Quagmire{row}"),
            kind,
            &format!("{}.500000000000000", 90_000 * (row % 7)),
            seen,
            "T",
        ]);
    }
    let scratch = Scratch::with("old.dbf", original.bytes());
    let text = scratch.ok("dbfill --like old.dbf | tee s.fill");
    assert!(!["Quagmire", "marsh", "meadow"].iter().any(|secret| text.contains(secret)), "{text}");
    scratch.ok("dbfill -w s.fill");
    let descriptors = |name| without_offsets(scratch.read(name), 6)[32..7 * 32].to_vec();
    assert_eq!(descriptors("old-like.dbf"), descriptors("old.dbf"));

    let rows = records(&scratch, "");
    assert!(rows.iter().map(|row| row[0].parse::<i32>().unwrap()).eq(1..201));
    assert!(
        rows.iter()
            .all(|row| (0.5..=540_000.5).contains(&row[3].parse().unwrap()) && row[5] == "T")
    );
    assert_share(rows.iter().filter(|row| row[2].len() == "meadow".len()).count(), 200, 0.75);
    assert_share(frequencies(column(&rows, 4))["03/23/1996"], 200, 0.5);
}

#[test]
fn the_imitation_of_a_binary_key_has_room_to_grow() {
    let scratch = Scratch::with("in", "ID\n1\n2\n");
    let line = "dbcat --schema ID:I in | dbfill --like - | dbfill -n 1000 - | dbtab --rows 1000";
    assert_eq!(scratch.ok(line), "1000\n");
}

#[test]
fn an_imitation_keeps_uniqueness_skew_and_shapes_and_tells_no_value() {
    let (mut random, mut text) =
        (fastrand::Rng::with_seed(1), "DENSE,SPARSE,PAY,CODE,MAIL,AT\n".to_owned());
    for row in 0..1000 {
        let pay = 1000.0 * 1.01f64.powi(row * 7 % 1000);
        let code = if row % 2 == 0 { format!("AB-{row:04}") } else { format!("{row:03}/x") };
        let (dense, sparse) =
            (5000 + row * 13 % 1000, 100_000 + row * 17 % 1000 * 800 + random.i32(0..800));
        text += &format!(
            "{dense},{sparse},{pay:.2},{code},user{row}@firm.test,2024-01-{:02}T10:{:02}:00\n",
            1 + row % 28,
            row % 60
        );
    }
    let scratch = Scratch::with("t.csv", &text);
    let script = scratch.ok("dbfill --like t.csv | tee s.fill");
    let told = frequencies(script.split([';', ',', ' ', '\n', '"']));
    for value in text.lines().skip(1).flat_map(|line| line.split(',')) {
        assert!(!told.contains_key(value), "{value} is in {script}");
    }
    let rows = records(&scratch, "");
    for unique in [0, 1, 3, 4] {
        assert_eq!(frequencies(column(&rows, unique)).len(), 1000, "{script}");
    }
    for power in [100, 500, 900] {
        let below = |pay: &&str| pay.parse::<f64>().unwrap() < 1000.0 * 1.01f64.powi(power);
        assert_share(
            column(&rows, 2).into_iter().filter(below).count(),
            1000,
            f64::from(power) / 1000.0,
        );
    }
    assert_eq!(
        scratch.ok("dbfill s.fill | dbtab -f CODE | tr A-Za-z0-9 '[A*26][a*26][9*]' | sort -u"),
        "999/a\nAA-9999\n"
    );
    assert!(rows.iter().all(|row| row[4].contains("@example.") && row[5].contains(':')));
}
