//! Procedures 4, 5, 7, 11, 12 and 18.

use super::{Given, table};

fn abcd() -> Given {
    table("A:N:1 B:N:1 C:N:1 D:C:3", "1|2|3|007")
}

#[test]
fn p4_drops_a_field_or_a_range() {
    assert_eq!(abcd().after("4 t.dbf b"), "A,C,D 1,3,007");
    assert_eq!(abcd().after("4 t.dbf A C"), "D 007");
    assert_eq!(abcd().after("4 t.dbf C '*'"), "A,B 1,2");
    assert_eq!(abcd().after("4 t.dbf B ]"), "A 1");
}

#[test]
fn p5_adds_blank_fields_in_their_places() {
    assert_eq!(abcd().after("5 t.dbf '*' '' X C 5 0"), "X,A,B,C,D ,1,2,3,007");
    assert_eq!(abcd().after("5 t.dbf ] '' X D 8 0 A '' Y L 1 0"), "A,Y,B,C,D,X 1,,2,3,007,");
    assert_eq!(abcd().after("5 t.dbf B '' X C 5 0 X '' Y N 6 2"), "A,B,X,Y,C,D 1,2,,,3,007");
    assert_eq!(abcd().after("5 t.dbf B '' X C 5 0 '' Y N 6 2"), "A,B,X,Y,C,D 1,2,,,3,007");
    let (scratch, _) = abcd().run("5 t.dbf ] 'Depth in metres' DEPTH N 6 2");
    assert!(scratch.ok("dbtab /s --to csv t.dbf").ends_with("\n5,DEPTH,N,6,2,Depth in metres\n"));
}

#[test]
fn p7_changes_fields_by_name_or_number() {
    assert_eq!(
        abcd().after("7 t.dbf A First FIRST N 4 2 '#4' Code CODE N 3 0"),
        "FIRST,B,C,CODE 1.00,2,3,7"
    );
    abcd().scratch().fails("gestbd 7 t.dbf D '' D C 2 0", 1, "record 1, field D");
    assert_eq!(abcd().after("--truncate 7 t.dbf D '' D C 2 0"), "A,B,C,D 1,2,3,00");
}

#[test]
fn p11_copies_fields() {
    assert_eq!(abcd().after("11 t.dbf A"), "A,B,C,D,A_2 1,2,3,007,1");
    assert_eq!(abcd().after("11 t.dbf C '*' A"), "A,C_2,D_2,B,C,D 1,3,007,2,3,007");
}

#[test]
fn p12_moves_fields() {
    assert_eq!(abcd().after("12 t.dbf A B C"), "C,A,B,D 3,1,2,007");
    assert_eq!(abcd().after("12 t.dbf D D '*'"), "D,A,B,C 007,1,2,3");
    assert_eq!(abcd().after("12 t.dbf D A"), "A,D,B,C 1,007,2,3");
    assert_eq!(abcd().after("12 t.dbf B ]"), "A,C,D,B 1,3,007,2");
}

#[test]
fn p18_turns_multiple_records_into_fields() {
    let given = table("ID:N:1 USE:C:4 HA:N:2", "1|wood|5\n2|town|7\n1|crop|3");
    assert_eq!(
        given.after("18 t.dbf ID USE HA HA"),
        "ID,USE_1,HA_1,USE_2,HA_2 1,wood,5,crop,3 2,town,7,,"
    );
}
