//! New fields, and the functions that remember earlier records.

use dbtools::stream::{ReadOptions, Reader};

use super::{edited, table};
use crate::support::Scratch;

/// The declarations of the fields that a command writes.
#[track_caller]
pub fn declared(scratch: &Scratch, command: &str) -> String {
    scratch.run(&format!("{command} -o out.dbf"));
    let reader = Reader::open(&scratch.path("out.dbf"), &ReadOptions::default()).unwrap();
    reader.schema().fields().iter().map(ToString::to_string).collect::<Vec<_>>().join(" ")
}

#[test]
fn new_fields_are_as_large_as_their_values_and_later_ones_see_earlier_ones() {
    let scratch = table("P:N:5:2 Q:N:4 D:D:8", "2.50|-3|20240131\n10.25|100|\n||");
    let add = r#"add "T = P * Q, U = 'é' || T, L = t > 0, E = D + 1, M = add_seconds(E, 0), C = P, X = C + 1""#;
    assert_eq!(
        declared(&scratch, &format!("dbedit {add} --encoding utf-8 t.dbf")),
        "P:N:5:2 Q:N:4 D:D T:N:7:2 U:C:9 L:L E:D M:T C:N:5:2 X:N:5:2"
    );
    assert_eq!(edited(&scratch, "add 'T = P * Q' 'U = T || T'", "U"), "-7.50-7.50|1025.001025.00|");
    assert_eq!(edited(&scratch, "add 'T = P, N = recno()' --rows 2", "T,N"), "\t|10.25\t2|\t");
    assert_eq!(edited(&scratch, "add 'T = 10 ^ (Q * 3)'", "T"), "1e-9|1e300|");
    assert!(declared(&scratch, "dbedit add \"T = repeat('a', Q * 3)\" t.dbf").ends_with("T:M"));
}

#[test]
fn assignments_that_cannot_work_are_refused() {
    let scratch = table("A:N:1", "0");
    for (arguments, status, message) in [
        ("add 'a = 1'", 2, "dbedit set changes it"),
        ("set 'B = 1'", 2, "dbedit add makes a new field"),
        ("add 'B = 1, b = 2'", 2, "there is a field b already"),
        ("add 'B = C, C = 1'", 2, "no field 'C'"),
        ("add 'B = lag(A, A)'", 2, "must be a whole number"),
        ("add 'B = 1' --where 'row_number() = 1'", 2, "needs the earlier records"),
        ("add 'B = running_sum(1 / A)'", 1, "t.dbf: record 1, field B: division by zero"),
    ] {
        scratch.fails(&format!("dbedit {arguments} -i t.dbf"), status, message);
    }
    assert_eq!(scratch.files(), ["t.dbf"]);
}

#[test]
fn running_functions_follow_the_picked_records_of_each_group() {
    let scratch = table("G:C:1 V:N:3:1", "a|\nb|5.0\na|1.5\nc|2.0\na|\nb|1.0\na|4.0");
    for (assignment, values) in [
        ("add 'X = row_number()' --by G", "1|1|2|1|3|2|4"),
        ("add 'X = row_number()' --by G --unless 'V is blank'", "|1|1|1||2|2"),
        ("add 'X = running_sum(V)'", "|5.0|6.5|8.5|8.5|9.5|13.5"),
        ("add 'X = running_sum(V)' --by G", "|5.0|1.5|2.0|1.5|6.0|5.5"),
        ("add 'X = lag(V, 2)' --by G", "||||||1.5"),
        ("add 'X = lag(G) || G'", "a|ab|ba|ac|ca|ab|ba"),
        ("add 'X = if(V > 3, row_number(), 0)' --by G", "0|1|0|0|0|0|4"),
        ("add 'F = fill_down(V), X = lag(running_sum(F))' --by G", "||||1.5|5.0|3.0"),
        ("add 'X = lag(recno())' --by G", "||1||3|2|5"),
    ] {
        assert_eq!(edited(&scratch, assignment, "X"), values, "{assignment}");
        assert_eq!(edited(&scratch, &format!("{assignment} -S 1"), "X"), values, "{assignment}");
    }
    assert_eq!(edited(&scratch, "set 'V = fill_down(V)' --by G", "V"), "|5.0|1.5|2.0|1.5|1.0|4.0");
}
