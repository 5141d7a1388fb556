//! `--type` and `--null`.

use super::{read, read_noting, refused};
use crate::support::Scratch;

/// The cells of one column as CSV, with spaces between them.
#[track_caller]
fn cells(cells: &[&str], options: &str) -> String {
    let scratch = Scratch::with("in.csv", format!("a\n\"{}\"\n", cells.join("\"\n\"")));
    scratch.ok(&format!("dbtab --to csv {options} in.csv | sed 1d")).trim_end().replace('\n', " ")
}

#[test]
fn a_declared_number_is_taken_from_any_spelling() {
    let spelled = ["007", "+3", "$1,200.50", "-$2", "5 %", "１２", "1 000", "(0.11)"];
    assert_eq!(cells(&spelled, "--type a:N"), "7.00 3.00 1200.50 -2.00 5.00 12.00 1000.00 -0.11");
    assert_eq!(cells(&["1,5 €", "20"], "--type 1:n"), "1.5 20.0");
    assert_eq!(cells(&["1234567890123456789012"], "--type A:N"), "1234567890123456789012");
    assert_eq!(cells(&["2"], "--type a:N:6:2"), "2.00");
    assert_eq!(
        read("{\"a\":\"12\",\"b\":3}\n", "--type a:N --type b:C"),
        "{\"a\":12,\"b\":\"3\"}\n"
    );
}

#[test]
fn a_declared_text_keeps_its_digits_and_the_other_columns_their_types() {
    let records = "{\"a:b\":\"1.1\",\"n\":1}\n{\"a:b\":\"1.10\",\"n\":2}\n";
    assert_eq!(read("a:b,n\n1.1,1\n1.10,2\n", "--type a:b:C"), records);
    assert_eq!(
        read("1,2\n", "--no-header --all-text --type FIELD2:I"),
        "{\"FIELD1\":\"1\",\"FIELD2\":2}\n"
    );
}

#[test]
fn declared_dates_and_times_are_read_in_the_order_that_the_column_shows() {
    let times = ["2/1/2024 9:05 PM", "1/31/2024 12:00:30 am", "2024-03-01T10:00"];
    assert_eq!(
        cells(&times, "--type a:T"),
        "2024-02-01T21:05:00 2024-01-31T00:00:30 2024-03-01T10:00:00"
    );
    assert_eq!(cells(&["20240131"], "--type a:D"), "2024-01-31");
    assert_eq!(cells(&["yes", "N"], "--type a:L"), "true false");
    refused("a,b\n01/02/2024,1\n", "--type a:D", "--date-order settles it");
}

#[test]
fn a_timestamp_with_a_zone_is_read_as_utc() {
    for moment in [
        "2024-03-01T01:30:00+02:00",
        "2024-02-29T23:30:00Z",
        "2024-02-29 20:00:00-0330",
        "2024-03-01 00:30+01",
        "2024-02-29 23:30:00.000 UTC",
    ] {
        let records = read_noting(format!("t,n\n{moment},1\n"), "--type t:T", "read as UTC");
        assert_eq!(records, "{\"t\":\"2024-02-29T23:30:00\",\"n\":1}\n", "{moment}");
    }
    refused("t,n\n2024-03-01 10:00 CET,1\n", "--type t:T", "is not a date");
}

#[test]
fn a_wrong_declaration_is_refused() {
    refused("a,b\n1,x\nabc,y\n", "--type a:N", "record 2, field a: 'abc' is not a number");
    refused("a,b\n123,x\n", "--type a:N:2", "change --type");
    let scratch = Scratch::with("in.csv", "amount,b\n1,2\n");
    scratch.fails("dbtab --type amuont:N in.csv", 2, "no field 'amuont'");
    scratch.fails("dbtab --type amount in.csv", 2, "FIELD:TYPE");
    scratch.fails("dbtab --type amount:J in.csv", 2, "unknown type");
    scratch.write("other.csv", "b\n3\n");
    scratch.warns("dbcat --union --type amount:C in.csv other.csv --to csv", "no field 'amount'");
}

#[test]
fn a_null_is_a_blank_and_its_row_is_a_record() {
    let records = "{\"a\":9,\"b\":\"2024-01-31\"}\n{\"a\":null,\"b\":null}\n";
    assert_eq!(read("a,b\n9,2024-01-31\n NA ,\"-99\"\n", "--null NA --null -99"), records);
    assert_eq!(read("a,b\n9,2024-01-31\nNA,NA\n", "--null NA --schema a:N:1,b:D"), records);
    assert_eq!(read("a,b\nNASA,na\n", "--null NA"), "{\"a\":\"NASA\",\"b\":\"na\"}\n");
}
