//! A column of text input that has no values takes the type of its use.

use crate::support::Scratch;

#[test]
fn an_empty_column_is_a_blank_of_whatever_type_is_wanted() {
    let scratch = Scratch::with("t.csv", "id,a,b\n1,,\n");
    for (expression, value) in [
        ("a > 3", ""),
        ("3 < a", ""),
        ("not a", ""),
        ("a + b > 3", ""),
        ("a + 30 > date '2024-01-01'", ""),
        ("year(a - 1)", ""),
        ("round(a * b / 2, 1)", ""),
        ("a in (1, 2, 3, 4, 5)", ""),
        ("a between 1 and 2", ""),
        ("max(a, b) < id", ""),
        ("nullif(a, 0) * 2", ""),
        ("lag(a) + running_sum(b)", ""),
        ("coalesce(a, b, 7) + id", "8"),
        ("if(id = 1, a, 2) is blank", "true"),
        ("a = ''", "true"),
        ("'x' > a", "true"),
        ("a + b + 'x'", "x"),
        ("length(a)", "0"),
    ] {
        let line = format!("dbedit add \"x = {expression}\" t.csv | dbtab --to csv");
        assert_eq!(scratch.ok(&line), format!("id,a,b,x\n1,,,{value}\n"), "{expression}");
    }
}

#[test]
fn an_empty_export_breaks_no_job() {
    let scratch = Scratch::with("t.csv", "id,amt\n");
    for (job, result) in [
        ("dbpurge --unless 'amt > 3'", "id,amt\n"),
        ("dbedit percent id amt sum", "id,amt\n"),
        (
            "dbstat --compute 'n = count(), s = coalesce(sum(amt), 0), m = max(amt) + 1'",
            "n,s,m\n0,0,\n",
        ),
        ("dbstat --rms amt", "FIELD,COUNT,RMS\namt,0,\n"),
        ("dbstat --histogram amt --bins 5", "LOW,HIGH,COUNT\n"),
    ] {
        assert_eq!(scratch.ok(&format!("{job} t.csv | dbtab --to csv")), result, "{job}");
    }
}

#[test]
fn an_empty_column_takes_the_type_of_what_is_put_in_it() {
    let scratch = Scratch::with("t.csv", "id,a\n9,\n10,\n");
    for edit in ["set 'a = id'", "set 'a = id + 0'", "fill a 9 --step 1"] {
        let line = format!("dbedit {edit} t.csv | dbpurge --where 'a > 9' | dbtab -f a");
        assert_eq!(scratch.ok(&line), "9\n", "{edit}");
    }
}
