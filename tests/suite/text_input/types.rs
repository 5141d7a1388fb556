use super::{read, read_noting};
use crate::support::{Dbf, Scratch};

/// A text with the cells in its first column.
fn column(delimiter: char, cells: &[&str]) -> String {
    let rows = cells.iter().map(|cell| format!("\"{cell}\"{delimiter}x\n"));
    format!("A{delimiter}B\n{}", rows.collect::<String>())
}

/// The values of the first field, with spaces between them.
fn values(records: &str) -> String {
    let value = |line: &str| line[5..line.len() - 9].to_owned();
    records.lines().map(value).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_plain_text_becomes_a_plain_dbase_table() {
    let text = "ID,PART,PRICE,SOLD,OK\n1,bolt,-1.5,2024-01-31,TRUE\n20,,12.125,,false\n";
    let scratch = Scratch::with("in.csv", text);
    scratch.ok("dbcat in.csv > out.dbf");
    let table = Dbf::new("ID:N:2 PART:C:4 PRICE:N:6:3 SOLD:D:8 OK:L:1")
        .rows("1|bolt|-1.500|20240131|T\n20||12.125||F");
    scratch.write("expected.dbf", table.bytes()).ok("dbcat expected.dbf | cmp - out.dbf");
}

#[test]
fn what_a_number_would_change_stays_text() {
    for cell in [
        "007",
        "+34600100200",
        "1234567890123456789012",
        "12E345",
        "5.",
        "600 100 200",
        " 5",
        "1.2.3",
    ] {
        assert_eq!(values(&read(column(',', &["1", cell]), "")), format!("\"1\" \"{cell}\""));
    }
    assert_eq!(
        values(&read(column(';', &["1,5", "192.168.100.200"]), "")),
        "\"1,5\" \"192.168.100.200\""
    );
    assert_eq!(values(&read(column(',', &["1", "true"]), "--all-text")), "\"1\" \"true\"");
    assert_eq!(
        values(&read_noting(column(',', &["1", "n/a"]), "", "'n/a' is no number")),
        "\"1\" \"n/a\""
    );
}

#[test]
fn numbers_keep_every_digit_in_any_spelling() {
    for (delimiter, cells, expected) in [
        (
            ',',
            &["-123456789012345678", "0.000000000000000001"][..],
            "-123456789012345678.000000000000000000 0.000000000000000001",
        ),
        (',', &[".5", "-.25", "\u{2212}3"], "0.50 -0.25 -3.00"),
        (',', &["1.5E+03", "-2.5e-3"], "1500.0000 -0.0025"),
        (',', &["1e300", "-1.25e-300", "1.5"], "1e300 -1.25e-300 1.5"),
        (',', &["1,234.5", "1,234"], "1234.5 1234.0"),
        (',', &["1,007.25-"], "-1007.25"),
        (',', &["+9", "-10", "25"], "9 -10 25"),
        (',', &["+0.5", "+41.3850"], "0.5000 41.3850"),
        (';', &["+1,5", "2"], "1.5 2.0"),
        (',', &["1.234"], "1.234"),
        (';', &["1.234,5", "1.234", "2\u{A0}000"], "1234.5 1234.0 2000.0"),
        (';', &["1.234", "0.5"], "1.234 0.500"),
    ] {
        assert_eq!(values(&read(column(delimiter, cells), "")), expected);
    }
}

#[test]
fn a_number_that_reads_two_ways_waits_for_the_option() {
    for (delimiter, cell) in [(',', "1,234"), (';', "1,234"), (';', "1.234"), ('\t', "1,5")] {
        let text = column(delimiter, &[cell]).replacen('A', "\"A\"", 1);
        assert_eq!(values(&read_noting(text, "", "--decimal-mark")), format!("\"{cell}\""));
    }
    assert_eq!(values(&read(column(',', &["1,234"]), "--decimal-mark point")), "1234");
    assert_eq!(values(&read(column(',', &["1,234"]), "--decimal-mark comma")), "1.234");
    assert_eq!(values(&read(column(',', &["1.234"]), "--decimal-mark comma")), "1234");
    assert_eq!(read("A;B\n1,234;0,5\n", ""), "{\"A\":1.234,\"B\":0.5}\n");
}

#[test]
fn dates_are_read_in_any_spelling_that_shows_its_order() {
    for cells in [
        ["2024/01/31", "2024/2/1"],
        ["31/01/2024", "01/02/2024"],
        ["1/31/2024", "2/1/2024"],
        ["31-01-2024", "2024-02-01"],
        ["31 Jan 2024", "1-FEB-2024"],
        ["January 31, 2024", "Feb. 1, 2024"],
    ] {
        assert_eq!(values(&read(column(',', &cells), "")), "\"2024-01-31\" \"2024-02-01\"");
    }
    assert_eq!(values(&read(column(',', &["01.02.2024"]), "")), "\"2024-02-01\"");
    for cells in [
        ["31/01/2024", "01/31/2024"],
        ["2024/1/31", "2023/2/29"],
        ["2024-01-31 10:00", "2024-01-31"],
    ] {
        assert_eq!(
            values(&read(column(',', &cells), "")),
            format!("{:?} {:?}", cells[0], cells[1])
        );
    }
}

#[test]
fn a_date_that_reads_two_ways_waits_for_the_option() {
    for cell in ["01/02/2024", "31/01/24"] {
        assert_eq!(
            values(&read_noting(column(',', &[cell]), "", "--date-order")),
            format!("\"{cell}\"")
        );
    }
    for (order, date) in [("dmy", "2003-02-01"), ("mdy", "2003-01-02"), ("ymd", "2001-02-03")] {
        let records = read(column(',', &["01/02/03"]), &format!("--date-order {order}"));
        assert_eq!(values(&records), format!("\"{date}\""));
    }
    assert_eq!(values(&read(column(',', &["1/31/97"]), "--date-order mdy")), "\"1997-01-31\"");
}

#[test]
fn the_last_of_many_rows_still_decides_the_type() {
    let text = format!("A,B\n{}007,1.25\n", "7,1\n".repeat(100_000));
    assert_eq!(
        read(text, "--rows 100000.."),
        "{\"A\":\"7\",\"B\":1.00}\n{\"A\":\"007\",\"B\":1.25}\n"
    );
}

#[test]
fn a_long_cell_becomes_a_memo() {
    let long = "line\n".repeat(100_000);
    let scratch = Scratch::with("in.csv", format!("A,B\n1,\"{long}\"\n2,x\n"));
    scratch.ok("dbcat in.csv -o out.dbf");
    assert!(scratch.path("out.dbt").exists());
    assert_eq!(scratch.ok("dbtab --to csv out.dbf").as_bytes(), scratch.read("in.csv"));
}

#[test]
fn empty_text_is_told_from_no_value() {
    assert_eq!(values(&read("A,B\n\"\",x\n,x\ny,x\n", "")), "\"\" null \"y\"");
}
