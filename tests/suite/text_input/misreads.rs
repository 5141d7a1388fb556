//! Text that could be read wrongly without a word.

use super::{read, read_noting, refused};

#[test]
fn a_shifted_row_is_reported_though_its_last_cell_is_empty() {
    let shifted = "record 2: the first row has 3 cells and this one";
    read_noting("a,b,c\nx,y,\nx,x,y,\nx,y,z\n", "", shifted);
    read_noting("a,b,c\nx,y,,\nx,x,y,,\n", "", shifted);
    assert_eq!(
        read("a,b\nx,y,\nx,,\n", ""),
        "{\"a\":\"x\",\"b\":\"y\"}\n{\"a\":\"x\",\"b\":\"\"}\n"
    );
    let far = format!("a,b\n{}x,y,\n", "x,y\n".repeat(100_000));
    read_noting(far, "--rows 1", "record 100001:");
}

#[test]
fn telephone_numbers_stay_text() {
    for other in ["+12025550123", "600100200", "-1", "+1.2025550123", "-"] {
        let records = read(format!("a,b\n+34600100200,x\n{other},x\n"), "--rows 1");
        assert_eq!(records, "{\"a\":\"+34600100200\",\"b\":\"x\"}\n", "{other}");
    }
    assert_eq!(read_noting("a,b\n+34,x\n", "", "--type a:N"), "{\"a\":\"+34\",\"b\":\"x\"}\n");
}

#[test]
fn a_backslash_may_escape_a_quote() {
    for (cell, value) in [
        (r#""a \"big\" one""#, r#"a \"big\" one"#),
        (r#""size 5\"""#, r#"size 5\""#),
        (r#""\"a\", b \\ c\d""#, r#"\"a\", b \\ c\\d"#),
        (r#""C:\dir\""#, r"C:\\dir\\"),
        (r#""x\""y""#, r#"x\\\"y"#),
    ] {
        let record = format!("{{\"a\":\"{value}\",\"b\":\"z\"}}\n");
        assert_eq!(read(format!("a,b\n{cell},\"z\"\n"), ""), record, "{cell}");
        let far = format!("a,b\n{}{cell},\"z\"\n", "\"x\ny\",z\n".repeat(30_000));
        assert_eq!(read(far, "--rows 30001"), record, "{cell}");
    }
    assert_eq!(
        read("a,b\n\"x\\\\\",1\n", "--quoting escaped-quotes"),
        "{\"a\":\"x\\\\\",\"b\":1}\n"
    );
}

#[test]
fn a_quote_left_open_in_the_headings_is_reported() {
    refused("id,\"name\",\"note\n1,\"a\",x\n2,\"b\",y\n", "", "the quote that starts '\"note");
    refused("id;\"note\n1;x\n", "", "is never closed");
    read_noting("id,\"size\n1,5\"\n2,6\n", "", "is a quote left open?");
    assert_eq!(read("id,\"size\nin cm, net\"\n1,5\n", ""), "{\"id\":1,\"size in cm, net\":5}\n");
}

#[test]
fn a_second_row_of_headings_is_pointed_out() {
    for text in [
        "site,depth\n,m\nA,1.5\nB,2\n",
        "town,Sales,,Costs,\nname,2023,2024,2023,2024\nA,1,2,3,4\n",
        "id,day\nNumber,Date\n1,2024-01-31\n",
    ] {
        read_noting(text, "", "record 1: with '");
    }
    read("crop,year\nrye,2023\noats,2024\nrice,2025\n", "");
    read("a,b\nx,?\ny,1\nz,2\n", "--null '?'");
}

#[test]
fn too_many_columns_are_refused_in_the_headings_too() {
    let headings = "c,".repeat(100_001);
    refused(format!("{headings}\n1,2\n"), "", "limit of 100000");
    refused(format!("Stock\n\n{headings}\n1,2\n"), "", "limit of 100000");
    refused(
        format!("{}\n1,2\n", format!("{},", "c".repeat(999)).repeat(20_000)),
        "",
        "limit of 4 MiB",
    );
}

#[test]
fn a_guess_that_changes_a_value_gets_a_note() {
    for (cells, note, last) in [
        ("0.52,x\n(0.11)", "'(0.11)' is read as a negative number; --type a:C", "-0.11"),
        ("\"101,102,103\"", "'101,102,103' is read as one number", "101102103"),
        ("1.1,x\n1.2,x\n1.10", "'1.1' and '1.10' are one number; --type a:C", "1.10"),
        ("$1.50", "'$1.50' is no number, so the field stays text; --type a:N", "\"$1.50\""),
        ("１２", "--type a:N", "\"１２\""),
        ("1,x\nNA", "--null 'NA'", "\"NA\""),
    ] {
        let records = read_noting(format!("a,b\n{cells},x\n"), "", note);
        assert!(records.ends_with(&format!("{{\"a\":{last},\"b\":\"x\"}}\n")), "{records}");
    }
    read_noting("user\tn\nLAB\\tom\t1\n", "", "--quoting none keeps it");
    for sure in ["1.5,x\n1.25,x\n1.20", "\"1,000,000\"", "\"1,234,567.5\"", "NA"] {
        read(format!("a,b\n{sure},x\n"), "");
    }
}
