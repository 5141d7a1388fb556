//! `insert` and `duplicate`.

use super::{edited, table};
use crate::dbpurge::stored;
use crate::support::Dbf;

#[test]
fn a_blank_record_takes_the_number_given() {
    let scratch = table("A:C:1 N:N:2", "a|1\nb|2");
    assert_eq!(edited(&scratch, "insert 1", "A"), "|a|b");
    assert_eq!(edited(&scratch, "insert 2 -n 2", "A"), "a|||b");
    assert_eq!(edited(&scratch, "insert 3", "A"), "a|b|");
    assert_eq!(edited(&scratch, "insert '*' -n 2", "A"), "a|b||");
    scratch.fails("dbedit insert 4 -i t.dbf", 1, "there is no record 3; the table has 2");
    scratch.fails("dbedit insert 0 t.dbf", 2, "write a number from 1, or end");
    scratch.ok("dbedit insert end -i t.dbf");
    assert_eq!(stored(&scratch, "t.dbf"), Dbf::new("A:C:1 N:N:2").rows("a|1\nb|2\n|").bytes());
    assert_eq!(edited(&table("A:C:1", ""), "insert 1 -n 2", "A"), "|");
}

#[test]
fn copies_follow_their_originals_or_a_given_record() {
    let scratch = table("A:C:1", "a\nb\nc");
    let copied = |arguments: &str| edited(&scratch, &format!("duplicate {arguments}"), "A");
    assert_eq!(copied("2"), "a|b|b|c");
    assert_eq!(copied("1.. --unless \"A = 'b'\" -n 2"), "a|a|a|b|c|c|c");
    assert_eq!(copied("1 --after 2"), "a|b|a|c");
    assert_eq!(copied("'*' --after 1"), "a|c|b|c");
    assert_eq!(copied("2..3 --after 0"), "b|c|a|b|c");
    assert_eq!(copied("1 --after '*' -n 2"), "a|b|c|a|a");
    scratch.fails("dbedit duplicate 4 -i t.dbf", 1, "there is no record 4");
    scratch.fails("dbedit duplicate 1 --after 9 -i t.dbf", 1, "there is no record 9");
}

#[test]
fn a_shapefile_takes_new_values_but_no_new_records() {
    let scratch = table("A:C:1", "a");
    scratch.write("t.shp", "").ok("dbedit fill A b -i t.dbf");
    scratch.fails("dbedit insert end -i t.dbf", 1, "--force");
    assert_eq!(stored(&scratch, "t.dbf"), Dbf::new("A:C:1").rows("b").bytes());
}
