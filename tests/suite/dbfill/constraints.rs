//! `UNIQUE`, `@UNIQUE` and `NULL`.

use super::*;

const PAIR: &str =
    "@FIELD DATA, A, 100, 2, INTEGER;;0;29;N\n@FIELD DATA, B, 100, 2, INTEGER;;0;29;N\n";

#[test]
fn only_the_records_that_repeat_are_drawn_again() {
    let fields =
        |clause: &str| format!("{PAIR}@FIELD DATA, E, 100, 3, EXPRESSION;;\"A * 30 + B\"{clause}");
    let scratch = with_fields(&fields(", UNIQUE"), 900);
    let (rows, mut seen) = (records(&scratch, ""), std::collections::HashSet::new());
    assert_eq!(frequencies(column(&rows, 3)).len(), 900);
    for (row, free) in rows.iter().zip(records(&with_fields(&fields(""), 900), "")) {
        let [a, b, sum] = [1, 2, 3].map(|at| row[at].parse::<u32>().unwrap());
        assert_eq!(a * 30 + b, sum);
        assert_eq!(seen.insert(free[3].clone()), *row == free);
    }
    assert_shards_agree(&scratch, "");
    scratch.fails("dbfill -n 901 s.fill", 1, "cannot be unique: an earlier record has it");
}

#[test]
fn a_repeat_far_into_a_table_is_found() {
    with_fields("@FIELD DATA, E, 100, 6, EXPRESSION;;\"ID % 530000\", UNIQUE", 530_001).fails(
        "dbfill s.fill",
        1,
        "record 530001, field E: '1' cannot be unique",
    );
}

#[test]
fn sets_that_overlap_all_hold() {
    let fields =
        format!("{PAIR}@FIELD DATA, C, 80, 2, INTEGER;;0;59;N\n@UNIQUE, A; B\n@UNIQUE, A; C");
    let rows = records(&with_fields(&fields, 700), "");
    for other in [2, 3] {
        let filled = rows.iter().filter(|row| !row[other].is_empty());
        assert!(
            frequencies(filled.map(|row| (&row[1], &row[other])))
                .into_values()
                .all(|count| count == 1)
        );
    }
}

#[test]
fn a_person_is_drawn_again_as_a_whole_and_others_see_the_result() {
    let person =
        "@FIELD DATA, F, 100, 20, PERSON;;FIRST\n@FIELD DATA, N, 100, 40, PERSON;;FULL, UNIQUE\n";
    let reader =
        table("u") + "@FIELD PF-KEY, T, t;ID\n@FIELD DATA, N, 100, 40, EXPRESSION;;\"T.N\"";
    let scratch = with_fields(&(person.to_owned() + &reader), 5000);
    let rows = records(&scratch, "");
    assert_eq!(frequencies(column(&rows, 2)).len(), 5000);
    assert!(rows.iter().all(|row| row[2].starts_with(&format!("{} ", row[1]))));
    assert_eq!(column(&records(&scratch, "-t u"), 2), column(&rows, 2));
}

#[test]
fn null_is_not_empty_text() {
    let field =
        |at| format!("@FIELD DATA, N{at}, 100, 1, \"x\", NULL, DO;ID;VALUE;{}\n", 1 + at % 2);
    let scratch =
        with_fields(&((0..9).map(field).collect::<String>() + "@FIELD DATA, E, 0, 1, \"x\"\n"), 1);
    let line = r#"{"ID":1,"N0":"x","N1":null,"N2":"x","N3":null,"N4":"x","N5":null,"N6":"x","N7":null,"N8":"x","E":""}"#;
    assert_eq!(scratch.ok("dbfill s.fill --to jsonl").trim_end(), line);
    assert_eq!(scratch.ok("dbfill --text s.fill"), "1,\"x\",,\"x\",,\"x\",,\"x\",,\"x\",\"\"\n");
}
