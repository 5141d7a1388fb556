use super::{read, read_noting, refused};
use crate::support::{Dbf, Scratch};

#[test]
fn declared_fields_take_columns_by_name_or_in_order() {
    let (schema, record) = ("--schema ID:N:5:1,PART:C:4", "{\"ID\":7.0,\"PART\":\"bolt\"}\n");
    assert_eq!(read("part,id\nbolt,007\n", schema), record);
    assert_eq!(read("{\"part\":\"bolt\",\"id\":7}", schema), record);
    assert_eq!(read("id,name\n7,bolt\n", schema), record);
    assert_eq!(read("7,bolt\n", &format!("{schema} --no-header")), record);
    assert_eq!(read_noting("6,nut\n7,bolt\n", schema, "--no-header"), record);
    assert_eq!(read_noting("x,part,id\n1,bolt,7\n", schema, "left out, such as 'x'"), record);
    Scratch::with("in", "part,n\nbolt,7\n").fails(
        &format!("dbtab {schema} in"),
        2,
        "another place",
    );
}

#[test]
fn a_table_can_lend_its_fields() {
    let table = Dbf::new("ID:N:4 PART:C:9");
    let scratch = Scratch::with("model.dbf", table.bytes());
    scratch.ok("printf 'ID,PART\\n7,bolt\\n' | dbcat --schema model.dbf > out.dbf");
    scratch
        .write("expected.dbf", table.rows("7|bolt").bytes())
        .ok("dbcat expected.dbf | cmp - out.dbf");
}

#[test]
fn declared_types_read_the_spellings_that_are_not_in_doubt() {
    let schema = "--no-header --schema N:N:7:1,T:T,L:L,I:I,Q:Q:2";
    let record =
        "{\"N\":1234.5,\"T\":\"2024-01-31T09:30:00\",\"L\":true,\"I\":null,\"Q\":\"00FF\"}\n";
    assert_eq!(read("1.234,5;31/01/2024 09:30;Y;;00ff\n", schema), record);
    refused("A;B\n1,234;1\n", "--schema A:N:8:3,B:N:1", "--decimal-mark settles it");
    refused("A,B\n01/02/2024,1\n", "--schema A:D,B:N:1", "--date-order settles it");
}

#[test]
fn a_value_that_does_not_fit_is_named() {
    let scratch = Scratch::with("in", format!("A,B\n{}anvil,2\n", "nut,1\n".repeat(50_000)));
    scratch.fails(
        "dbcat --schema A:C:3,B:N:1 in -o out.dbf",
        1,
        "record 50001, field A: 'anvil' needs 5 bytes",
    );
    assert_eq!(scratch.files(), ["in"]);
    assert_eq!(
        scratch.warns("dbcat --schema A:C:3,B:N:1 --truncate in | dbtab --rows 50001", "cut"),
        "anv\t2\n"
    );
    refused("1,2\n", "--no-header --schema A:N:1", "cell 2, '2', has no field");
}

#[test]
fn declared_text_streams() {
    let endless = "dbtab --no-header --schema A:N:1,B:C:1 --rows 2..3 < <(yes 1,x)";
    assert_eq!(Scratch::new().run(endless).stdout, "1\tx\n1\tx\n");
}

#[test]
fn fixed_width_lines_are_cut_at_the_declared_widths() {
    let schema = "--fixed-width --schema QTY:N:3,CITY:C:7,SOLD:D:10";
    let record = "{\"QTY\":42,\"CITY\":\"Málaga\",\"SOLD\":\"2024-01-31\"}\n";
    assert_eq!(read("042Málaga2024-01-31\r\n", schema), record);
    assert_eq!(read(" 42Málaga 31/01/2024\n", schema), record);
    assert_eq!(read(b"42 M\xA0laga 2024-01-31", &format!("{schema} --encoding cp850")), record);
    assert_eq!(read("  7\n", schema), "{\"QTY\":7,\"CITY\":\"\",\"SOLD\":null}\n");
    refused(" 42Graz   2024-01-31!\n", schema, "record 1: '!' lies past the 20 bytes");
    Scratch::new().fails("echo x | dbtab --fixed-width", 2, "needs --schema");
}

#[test]
fn what_dbfill_writes_as_text_reads_back() {
    let scratch = Scratch::with_examples();
    let table = scratch.ok("dbfill shop.fill -t orders | dbtab");
    let schema = "--schema ID:N:10,CUSTOMER:N:9,PRODUCT:C:6,QUANTITY:N:2,PLACED:D:10";
    assert_eq!(
        scratch.ok(&format!("dbfill shop.fill -t orders --text | dbtab --no-header {schema}")),
        table
    );
    scratch.ok("sed 's/COMMA/FIXED LENGTH/' shop.fill > fixed.fill");
    assert_eq!(
        scratch.ok(&format!("dbfill fixed.fill -t orders --text | dbtab --fixed-width {schema}")),
        table
    );
}
