use super::{read, read_noting, refused};
use crate::support::Scratch;

const CLEAN: &str = "{\"ID\":1,\"PART\":\"bolt\",\"PRICE\":1.50}\n{\"ID\":2,\"PART\":\"hex nut\",\"PRICE\":12.25}\n";

#[test]
fn every_way_of_saving_a_table_reads_the_same() {
    for text in [
        "ID,PART,PRICE\n1,bolt,1.5\n2,hex nut,12.25\n",
        "ID,PART,PRICE\r\n1,bolt,1.5\r\n2,hex nut,12.25",
        "ID,PART,PRICE\r1,bolt,1.5\r2,hex nut,12.25\r",
        "ID,PART,PRICE\r\n1,bolt,1.5\n2,hex nut,12.25\r\n\x1A",
        "\n\nID,PART,PRICE\n1,bolt,1.5\n\n  \n2,hex nut,12.25\n\n",
        " ID , PART , PRICE \n1, bolt , 1.5\n2, \"hex nut\" , 12.25\n",
        "\"ID\",\"PART\",\"PRICE\"\n\"1\",\"bolt\",\"1.5\"\n\"2\",\"hex nut\",\"12.25\"\n",
        "ID,PART,PRICE,\n1,bolt,1.5,\n2,hex nut,12.25,\n",
        "ID;PART;PRICE\n1;bolt;1,5\n2;hex nut;12,25\n",
        "ID|PART|PRICE\n1|bolt|1.5\n2|hex nut|12.25\n",
        "ID\tPART\tPRICE\n 1\tbolt  \t1.5\n2\thex nut\t12.25\n",
        "\"ID\"\t\"PART\"\t\"PRICE\"\n1\t\"bolt\"\t1.5\n2\t\"hex nut\"\t12.25\n",
        "sep=:\r\nID:PART:PRICE\r\n1:bolt:1.5\r\n2:hex nut:12.25\r\n",
    ] {
        assert_eq!(read(text, ""), CLEAN, "{text}");
    }
}

#[test]
fn titles_are_skipped_with_a_note() {
    let table = "ID,PART,PRICE\n1,bolt,1.5\n2,hex nut,12.25\n";
    for title in [
        "Stock\n",
        "Stock report,,\n,,\n",
        "# Exported: 2024-01-31\n# Source: north, south\n",
        "Stock\n\n",
        "Stock, north\n",
    ] {
        assert_eq!(read_noting(format!("{title}{table}"), "", "--skip-lines"), CLEAN, "{title}");
    }
    assert_eq!(read(format!("a,b,c\r\n\"\r\n{table}"), "--skip-lines 2"), CLEAN);
    let by_day = read_noting("Rain,\n\nSITE,2024-01-31\nx,5\n", "", "--skip-lines");
    assert_eq!(by_day, "{\"SITE\":\"x\",\"2024-01-31\":5}\n");
    assert_eq!(read("#ID,N\n1,2\n", ""), "{\"#ID\":1,\"N\":2}\n");
}

#[test]
fn one_column_keeps_its_commas_and_semicolons() {
    assert_eq!(read("TAGS\na;b\nc;d\n", ""), "{\"TAGS\":\"a;b\"}\n{\"TAGS\":\"c;d\"}\n");
    assert_eq!(
        read("CITY\nLyon, France\nGraz, Austria\n", ""),
        "{\"CITY\":\"Lyon, France\"}\n{\"CITY\":\"Graz, Austria\"}\n"
    );
    assert_eq!(read("A\n\"\"\nx\n", ""), "{\"A\":\"\"}\n{\"A\":\"x\"}\n");
}

#[test]
fn quotes_hold_delimiters_and_line_breaks() {
    let text = "A,B\n\"x,\r\n\"\"y\"\"\",5\" pipe\n\"Big\" bolt,\"pad \"\n";
    let records = concat!(
        r#"{"A":"x,\r\n\"y\"","B":"5\" pipe"}"#,
        "\n",
        r#"{"A":"\"Big\" bolt","B":"pad "}"#,
        "\n"
    );
    assert_eq!(read(text, ""), records);
    refused("A,B\n1,2\n3,\"open\n5,6\n", "", "record 2: the quote that starts '\"open");
    refused("A,B\n1,\"open\n3,\"x\"y\n", "", "closes inside a cell of a later line");
    assert_eq!(read("A,B\n1,\"open\n", "--quoting none"), "{\"A\":1,\"B\":\"\\\"open\"}\n");
}

#[test]
fn the_three_kinds_of_tsv_are_told_apart() {
    for (cell, value) in [
        (r"a\tb\\c\nd", r"a\tb\\c\nd"),
        (r"C:\\new\\table", r"C:\\new\\table"),
        (r"Plan B:\r\nwait", r"Plan B:\r\nwait"),
        (r"C:\new\table", r"C:\\new\\table"),
        (r"\\host\reports", r"\\\\host\\reports"),
        (r"data\new\maps", r"data\\new\\maps"),
        (r#""as is""#, r#"\"as is\""#),
        (r#""open"#, r#"\"open"#),
        (r#""say ""hi""""#, r#"say \"hi\""#),
        ("\"two\nlines\"", r"two\nlines"),
        (r"\N", ""),
    ] {
        let text = format!("A\tB\n{cell}\t1\n");
        assert_eq!(read(text, ""), format!("{{\"A\":\"{value}\",\"B\":1}}\n"), "{cell}");
    }
    assert_eq!(read("A\tB\nC:\\new\t1\n", "--quoting backslash"), "{\"A\":\"C:\\new\",\"B\":1}\n");
    read_noting("A\tB\nC:\\new\tx\\ny\n", "", "--quoting settles it");
}

#[test]
fn the_last_row_of_a_long_tsv_can_show_its_kind() {
    let rows = "one\\ntwo\t1\n".repeat(30_000);
    assert_eq!(
        read_noting(format!("A\tB\n{rows}"), "--rows 1", "--quoting none"),
        "{\"A\":\"one\\ntwo\",\"B\":1}\n"
    );
    assert_eq!(
        read(format!("A\tB\n{rows}D:\\maps\t2\n"), "--rows 1"),
        "{\"A\":\"one\\\\ntwo\",\"B\":1}\n"
    );
}

#[test]
fn ragged_rows_lose_nothing() {
    let short =
        read_noting("A,B\n1,2\n3\n", "", "record 2: the first row has 2 cells and this one 1");
    assert_eq!(short, "{\"A\":1,\"B\":2}\n{\"A\":3,\"B\":null}\n");
    let long = read_noting("A,B\n1,2\n3,4,5\n", "", "extra cells get fields");
    assert_eq!(long, "{\"A\":1,\"B\":2,\"FIELD3\":null}\n{\"A\":3,\"B\":4,\"FIELD3\":5}\n");
}

#[test]
fn empty_rows_are_skipped_unless_wanted() {
    assert_eq!(read_noting("A,B\n,\n1,2\n", "", "--keep-empty-rows"), "{\"A\":1,\"B\":2}\n");
    assert_eq!(read("A,B\n,\n\n", "--keep-empty-rows"), "{\"A\":\"\",\"B\":\"\"}\n");
    assert_eq!(read_noting("A\n\n1\n", "--delimiter tab", "--keep-empty-rows"), "{\"A\":1}\n");
    read_noting("A,B\nx,2\nTotal,2\n", "", "record 2: this may be a row of totals");
}

#[test]
fn quotes_make_a_record_of_an_empty_row() {
    let records = "{\"A\":null,\"B\":\"\"}\n{\"A\":1,\"B\":\"\"}\n";
    assert_eq!(read("A,B\n,\"\"\n1,\n", ""), records);
    assert_eq!(read("\"\",\"\"\nA,B\n\"\",\"\"\n1,\n", ""), records);
    assert_eq!(read("A\n\"\"\n", ""), "{\"A\":\"\"}\n");
}

#[test]
fn a_blank_line_in_one_column_is_not_lost_in_silence() {
    assert_eq!(read_noting("A\n\n1\n", "", "--keep-empty-rows"), "{\"A\":1}\n");
    assert_eq!(read("A\n\n1\n", "--keep-empty-rows"), "{\"A\":null}\n{\"A\":1}\n");
}

#[test]
fn an_empty_table_of_one_field_reads_back() {
    let line = "echo WELL_ID | dbcat | dbtab --to csv";
    assert_eq!(Scratch::new().warns(line, "taken for a heading"), "WELL_ID\n");
    refused("WELL_ID", "", "does not start CSV");
}

#[test]
fn a_tsv_file_of_one_column_keeps_its_commas() {
    let text = "A\na,b\nc\\td,e\n";
    assert_eq!(Scratch::with("in.tsv", text).warns("dbtab --to tsv in.tsv", "an escape"), text);
    assert_eq!(Scratch::with("in.tsv", "A,B\n1,2\n").ok("dbtab in.tsv"), "1\t2\n");
}

#[test]
fn one_column_that_may_have_escapes_is_pointed_out() {
    assert_eq!(read_noting("A\nx\\ny\n", "", "--delimiter tab"), "{\"A\":\"x\\\\ny\"}\n");
    assert_eq!(read("A\nx\\ny\n", "--delimiter tab --quoting backslash"), "{\"A\":\"x\\ny\"}\n");
    assert_eq!(read("A\nC:\\new\n", ""), "{\"A\":\"C:\\\\new\"}\n");
}

#[test]
fn headings_become_distinct_names() {
    let named = read_noting("a,,A,a_2,\"two\nlines\"\n1,2,3,4,5\n", "", "'A' is used twice");
    assert_eq!(named, "{\"a\":1,\"FIELD2\":2,\"A_3\":3,\"a_2\":4,\"two lines\":5}\n");
    let long = Scratch::with("in.csv", format!("{0}x,{0}y\n1,2\n", "é".repeat(200)));
    let stored = long.warns("dbcat in.csv | dbtab --to csv", "is too long");
    assert_eq!(stored, format!("{0},{0}_2\n1,2\n", "é".repeat(124)));
}

#[test]
fn a_first_row_of_data_is_pointed_out() {
    assert_eq!(read_noting("1,bolt\n2,nut\n", "", "--no-header"), "{\"1\":2,\"bolt\":\"nut\"}\n");
    assert_eq!(
        read("1 bolt\n", "--no-header --delimiter space"),
        "{\"FIELD1\":1,\"FIELD2\":\"bolt\"}\n"
    );
    assert_eq!(read("CROP,2023\nrye,5\n", ""), "{\"CROP\":\"rye\",\"2023\":5}\n");
    assert_eq!(read("A,B\n", ""), "");
}

#[test]
fn what_is_no_table_is_refused() {
    let mut random = fastrand::Rng::with_seed(1);
    let noise: Vec<_> = (0..2000).map(|_| random.u8(1..)).collect();
    refused([b"x", &noise[..]].concat(), "", "binary data");
    refused("not a table\n", "", "does not start CSV");
    refused("<?xml version=\"1.0\"?>\n<a>\n</a>\n", "", "does not start CSV");
    refused(
        "These are the notes on the survey of the wells, part one.\nMore follows.\n",
        "",
        "does not start CSV",
    );
    refused(" \n\n", "", "blank");
    refused(format!("A,B\n{}\n", "1,".repeat(100_001)), "", "limit of 100000");
}
