//! `percent`.

use super::{edited, table};

const FIELDS: &str = "ID:N:1 PART:N:3 TOTAL:N:3 WHOLE:N:4 FINE:N:7:2";

#[test]
fn each_is_rounded_and_a_zero_total_gives_a_blank() {
    let scratch = table(FIELDS, "1|1|3||\n1|2|3||\n2|1|8||\n3|5|0|9|\n4||7|9|");
    assert_eq!(edited(&scratch, "percent FINE PART TOTAL", "FINE"), "33.33|66.67|12.50||");
    assert_eq!(edited(&scratch, "percent WHOLE PART TOTAL", "WHOLE"), "33|67|13||");
    scratch.fails("dbedit percent FINE PART TOTAL --by ID t.dbf", 2, "--by needs --sum-100");
}

#[test]
fn largest_remainders_make_each_group_add_up() {
    // Sevenths are 14.29, 28.57 and 57.14; the groups are interleaved.
    let scratch = table(FIELDS, "1|1|3||\n2|1|7||\n1|1|3||\n2|2|7||\n3|1|0|9|\n1|1|3||\n2|4|7||");
    for memory in ["1G", "1"] {
        let percent = |field| {
            edited(
                &scratch,
                &format!("percent {field} PART TOTAL --sum-100 --by ID -S {memory}"),
                field,
            )
        };
        assert_eq!(percent("WHOLE"), "34|14|33|29||33|57");
        assert_eq!(percent("FINE"), "33.34|14.29|33.33|28.57||33.33|57.14");
    }
}

#[test]
fn the_total_may_be_the_sum_of_the_parts() {
    let scratch = table(FIELDS, "1|1|||\n1|1|||\n1|4|||\n2|-1|||\n2|4|||\n3|0|||");
    assert_eq!(edited(&scratch, "percent WHOLE PART sum --by ID", "WHOLE"), "17|17|66|-33|133|");
    assert_eq!(edited(&scratch, "percent WHOLE PART sum --rows 2..3", "WHOLE"), "|20|80|||");
}

#[test]
fn parts_that_miss_their_total_are_scaled_with_a_warning() {
    let scratch = table(FIELDS, "1|1|10||\n1|6|20||");
    let line = "dbedit percent WHOLE PART TOTAL --sum-100 t.dbf | dbtab /f4";
    assert_eq!(scratch.warns(line, "make 40.0% of their total"), "25\n75\n");
}
