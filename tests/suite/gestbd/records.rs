//! Procedures 1, 2, 16, 19, 21 and 26.

use super::{Given, table};

fn digits() -> Given {
    table("A:N:1 B:C:1", "1|a\n2|b\n3|c")
}

#[test]
fn p1_reports_faults_and_mends_them_only_when_told() {
    let given = table("N:N:4:1 L:L:1 C:C:3", "1,5|1|a\tb");
    let scratch = given.scratch();
    let report = scratch.attempt("gestbd 1 t.dbf");
    assert_eq!((report.status, report.stdout.lines().count()), (1, 4), "{report:#?}");
    assert_eq!(scratch.read("t.dbf"), given.0[0].1);
    assert!(given.run("1 t.dbf /aplicar").0.read("t.dbf").ends_with(b"  1.5Ta b\x1A"));
    assert_eq!(digits().after("1 t.dbf"), "A,B 1,a 2,b 3,c");
}

#[test]
fn p2_leaves_one_record_for_each_element() {
    let given = table("ID_GRAFIC:N:1 USE:C:4 ZONE:C:1", "0|wood|n\n0|crop|n\n0|wood|n\n1|town|s");
    let scratch = given.scratch();
    assert_eq!(scratch.exits("gestbd 2 t.dbf", 1).stdout.matches("duplicate").count(), 2);
    assert_eq!(scratch.read("t.dbf"), given.0[0].1);
    assert_eq!(given.after("2 t.dbf /APLICAR"), "ID_GRAFIC,USE,ZONE 0,wood,n 1,town,s");
    assert_eq!(given.after("2 t.dbf /APLICAR /ELIMINAR_CAMPS"), "ID_GRAFIC,ZONE 0,n 1,s");
    assert_eq!(
        given.after("2 t.dbf /APLICAR /REG_TOT_IGUAL"),
        "ID_GRAFIC,USE,ZONE 0,wood,n 0,crop,n 1,town,s"
    );
}

#[test]
fn p16_removes_a_range_with_both_ends() {
    assert_eq!(digits().after("16 t.dbf 2"), "A,B 1,a 3,c");
    assert_eq!(digits().after("16 t.dbf 1 2"), "A,B 3,c");
    assert_eq!(digits().after("16 t.dbf 2 '*'"), "A,B 1,a");
    assert_eq!(digits().after("16 t.dbf '*'"), "A,B 1,a 2,b");
}

#[test]
fn p19_duplicates_a_record() {
    assert_eq!(digits().after("19 t.dbf 1"), "A,B 1,a 1,a 2,b 3,c");
    assert_eq!(digits().after("19 t.dbf 1 2"), "A,B 1,a 2,b 1,a 3,c");
    assert_eq!(digits().after("19 t.dbf '*' 1"), "A,B 1,a 3,c 2,b 3,c");
}

#[test]
fn p21_purges_and_leaves_a_clean_table_untouched() {
    assert_eq!(table("A:N:1", "1\n*2\n3").after("21 t.dbf"), "A 1 3");
    let scratch = digits().scratch();
    scratch.ok("SOURCE_DATE_EPOCH=0 gestbd 21 t.dbf");
    assert_eq!(scratch.read("t.dbf"), digits().0[0].1);
}

#[test]
fn p26_adds_blank_records() {
    assert_eq!(digits().after("26 t.dbf 2"), r#"A,B 1,a ,"" 2,b 3,c"#);
    assert_eq!(digits().after("26 t.dbf '*' 2"), r#"A,B 1,a 2,b 3,c ,"" ,"""#);
}
