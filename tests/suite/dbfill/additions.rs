//! What DB-FILL did not have.

use super::*;

fn numbers(field: &str, count: usize) -> Vec<f64> {
    values("", field, count).iter().map(|value| value.parse().unwrap()).collect()
}

#[test]
fn decimals_dates_and_logicals_cover_their_ranges() {
    let distinct =
        |field| frequencies(values("", field, 300)).into_keys().collect::<Vec<_>>().join("|");
    assert_eq!(distinct("5, DECIMAL;;-0.02;0.01"), "-0.01|-0.02|0.00|0.01");
    assert_eq!(distinct("6, DECIMAL;;9.9;10;1;Z"), "0009.9|0010.0");
    assert_eq!(distinct("10, DATE;;2024-02-28;2024-03-01"), "2024-02-28|2024-02-29|2024-03-01");
    assert_eq!(distinct("8, DATE;D -1;TODAY"), "20240228|20240229");
    assert_eq!(distinct("6, DATE;;19991231;2000-01-01;D0 \" \" MS"), "01 Jan|31 Dec");
    assert_eq!(distinct("1, LOGICAL"), "F|T");
    assert_share(frequencies(values("", "1, LOGICAL;90", 2000))["T"], 2000, 0.9);
    let wide = numbers("24, DECIMAL;;0;99999999;15", 1000);
    assert_share(wide.iter().filter(|&&number| number > 75e6).count(), 1000, 0.25);
}

#[test]
fn weights_set_the_shares_of_a_list() {
    let counts = frequencies(values("@CHOICE, c, a; b; c; d", "1, CHOICE;;c;W;7;0;2.5;0.5", 4000));
    assert!(counts.keys().eq(["a", "c", "d"]));
    counts
        .values()
        .zip([0.7, 0.25, 0.05])
        .for_each(|(&count, chance)| assert_share(count, 4000, chance));
}

#[test]
fn a_normal_distribution_has_the_shares_of_the_bell() {
    for (field, mean, deviation) in [
        ("6, DECIMAL;;0;100;2;NORMAL;30;5", 30.0, 5.0),
        ("5, INTEGER;;0;60000;N;NORMAL", 30000.0, 10000.0),
    ] {
        let drawn = numbers(field, 10_000);
        for (distance, chance) in [(-2.0, 0.0228), (-1.0, 0.1587), (0.0, 0.5), (1.0, 0.8413)] {
            assert_share(
                drawn.iter().filter(|&&number| number < mean + distance * deviation).count(),
                10_000,
                chance,
            );
        }
    }
    assert_eq!(frequencies(values("", "1, INTEGER;;1;3;N;NORMAL;2;1e30", 100)).len(), 3);
}

#[test]
fn zipf_ranks_are_as_likely_as_their_powers() {
    let check = |ranks: Vec<String>, exponent: f64| {
        let (counts, weight) = (frequencies(ranks), |rank: i32| f64::from(rank).powf(-exponent));
        for rank in [1, 2, 3, 10] {
            assert_share(
                counts[&rank.to_string()],
                8000,
                weight(rank) / (1..=50).map(weight).sum::<f64>(),
            );
        }
    };
    check(values("", "2, INTEGER;;1;50;N;ZIPF", 8000), 1.0);
    check(values("", "2, INTEGER;;1;50;N;ZIPF;2", 8000), 2.0);
    let scratch =
        with_fields(&(table("u") + "@FIELD SF-KEY, T, t;ID, ZIPF;0.5\n@GENERATE, u; 8000"), 50);
    check(records(&scratch, "").into_iter().map(|mut row| row.remove(1)).collect(), 0.5);
}

#[test]
fn a_unique_field_uses_its_range_only_where_it_is_filled() {
    let rows = records(
        &with_fields("@FIELD DATA, A, 100, 2, INTEGER;;1;50;N, UNIQUE, DO;ID;VALUE;101&150", 300),
        "",
    );
    assert_eq!(frequencies(rows.iter().map(|row| &row[1])).len(), 51);
}

#[test]
fn expressions_compute_from_earlier_fields() {
    let fields = "@FIELD DATA, PRICE, 100, 4, DECIMAL;;1.25;1.25\n@FIELD DATA, DAY, 100, 10, DATE;;TODAY;TODAY\n@FIELD DATA, TOWN, 100, 6, \"Zürich\"";
    assert_values(fields, "5, EXPRESSION;;\"ID * price\"", "1.25|2.50|3.75");
    assert_values(fields, "5, EXPRESSION;;\"PRICE / 3\";3", "0.417");
    assert_values(fields, "10, EXPRESSION;;\"DAY + ID\"", "2024-03-01|2024-03-02");
    assert_values(fields, "1, EXPRESSION;;\"ID > 1\"", "F|T");
    assert_values(fields, "9, \"(\" + EXPRESSION;;\"upper(TOWN)\" + \")\"", "(ZÜRICH)");
    assert_values("", "2, EXPRESSION;;\"6 / (ID - 2)\", SKIP;ID;VALUE;2", "-6||6");
    with_fields("@FIELD DATA, A, 100, 1, EXPRESSION;;\"ID * 5\"", 2).fails(
        "dbfill s.fill",
        1,
        "record 2, field A",
    );
}
