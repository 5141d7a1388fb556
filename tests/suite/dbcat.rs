//! `dbcat`.

use crate::support::{Dbf, Scratch};

fn numbers(range: std::ops::RangeInclusive<u32>) -> Vec<u8> {
    range.fold(Dbf::new("N:N:4"), |table, number| table.row([number.to_string()])).bytes()
}

fn two_tables() -> Scratch {
    let scratch = Scratch::with("a.dbf", numbers(1..=4));
    scratch.write("b.dbf", numbers(5..=10));
    scratch
}

#[test]
fn rows_count_across_the_inputs_in_files_and_pipes() {
    let scratch = two_tables();
    for (rows, expected) in [
        ("4..6", "4 5 6"),
        ("9..", "9 10"),
        ("..2", "1 2"),
        ("5", "5"),
        ("last", "10"),
        ("11..", ""),
    ] {
        for line in
            ["dbcat a.dbf b.dbf", "dbcat a.dbf b.dbf | dbcat", "dbsort -u b.dbf | dbcat a.dbf -"]
        {
            assert_eq!(
                scratch.ok(&format!("{line} --rows {rows} | dbtab | xargs")).trim(),
                expected,
                "{line} {rows}"
            );
        }
    }
    scratch.fails("dbcat --rows 0..3 a.dbf", 2, "they count from 1");
}

#[test]
fn shards_in_order_are_the_whole() {
    let scratch = two_tables();
    for line in ["dbcat a.dbf b.dbf", "dbsort -u a.dbf b.dbf | dbcat"] {
        let shards =
            scratch.ok(&format!("for i in 1 2 3; do {line} --shard $i/3 | dbtab | xargs; done"));
        assert_eq!(shards, "1 2 3\n4 5 6\n7 8 9 10\n");
    }
    assert_eq!(scratch.ok("dbcat --rows 3..6 --shard 2/2 a.dbf b.dbf | dbtab"), "5\n6\n");
    scratch.fails("dbcat --shard 0/3 a.dbf", 2, "I from 1 to N");
}

#[test]
fn key_shards_depend_on_the_value_alone_and_never_change() {
    let scratch = Scratch::with("narrow.dbf", numbers(1..=9));
    scratch.write(
        "wide.dbf",
        (1..=9).fold(Dbf::new("N:N:8:1"), |table, n| table.row([format!("{n}.0")])).bytes(),
    );
    // The hash that dbstream(5) specifies, of a one-digit number's key.
    let shard_of = |digit: u8| {
        let fnv = [3, 129, (digit + 1) << 4].iter().fold(0xCBF29CE484222325, |hash: u64, &byte| {
            (hash ^ u64::from(byte)).wrapping_mul(0x100000001B3)
        });
        1 + ((u128::from((fnv ^ fnv >> 32).wrapping_mul(0x9E3779B97F4A7C15)) * 3) >> 64)
    };
    for shard in 1..=3 {
        let expected: String = (1..=9)
            .filter(|&digit| shard_of(digit) == shard)
            .map(|digit| format!("{digit}\n"))
            .collect();
        assert_eq!(
            scratch.ok(&format!("dbcat -k N --shard {shard}/3 narrow.dbf | dbtab")),
            expected
        );
        assert_eq!(
            scratch.ok(&format!("dbcat -k N --shard {shard}/3 wide.dbf | dbtab")).replace(".0", ""),
            expected
        );
    }
}

#[test]
fn any_number_of_inputs_can_be_joined() {
    let scratch = Scratch::with("a.dbf", numbers(1..=2));
    assert_eq!(
        scratch.ok(&format!("ulimit -n 40; dbcat {} | dbtab | wc -l", "a.dbf ".repeat(100))).trim(),
        "200"
    );
}

#[test]
fn widths_decimals_and_encodings_widen() {
    let scratch = Scratch::with(
        "a.dbf",
        Dbf::new("TOWN:C:4 AREA:N:5").language(0x02).row([&b"Li\x8Ag"[..], b"12345"]).bytes(),
    );
    scratch.write(
        "b.dbf",
        Dbf::new("area:N:4:2 town:C:3").language(0xC9).row([&b"0.25"[..], b"\xD3\xF4\xE0"]).bytes(),
    );
    assert_eq!(scratch.ok("dbcat a.dbf b.dbf | dbtab"), "Lièg\t12345.00\nУфа\t0.25\n");
    assert_eq!(
        scratch.ok("dbcat a.dbf b.dbf | dbtab /s --to csv | tail -n 2"),
        "1,TOWN,C,6,0\n2,AREA,N,8,2\n"
    );
}

#[test]
fn differing_fields_are_named_unless_a_union_is_wanted() {
    let scratch = Scratch::with("a.dbf", Dbf::new("ID:N:2 X:C:1").rows("7|x").bytes());
    scratch
        .write("b.dbf", Dbf::new("ID:C:3 Y:D:8").rows("*007|20240229").bytes())
        .write("c.dbf", Dbf::new("ID:N:2").bytes());
    scratch.fails("dbcat a.dbf b.dbf", 1, "b.dbf: field ID is C:3 here, but N:2 in a.dbf; --union");
    scratch.fails("dbcat a.dbf c.dbf", 1, "c.dbf: field X of a.dbf is missing");
    scratch.fails("dbcat c.dbf a.dbf", 1, "a.dbf: field X is not in c.dbf");
    assert_eq!(
        scratch.warns("dbcat --union a.dbf b.dbf | dbtab --to csv", "marked deleted"),
        "ID,X,Y\n7,x,\n007,,2024-02-29\n"
    );
}

#[test]
fn conversion_refuses_a_character_that_the_target_lacks() {
    let scratch = Scratch::with("t.dbf", Dbf::new("X:C:6").rows("café\nπ").bytes());
    scratch.fails(
        "dbcat --to-encoding cp1252 -o out.dbf t.dbf",
        1,
        "t.dbf: record 2, field X: 'π' has the character 'π', which CP1252 lacks",
    );
    assert_eq!(scratch.files(), ["t.dbf"]);
    scratch.warns("dbcat --to-encoding cp1252 --truncate -o out.dbf t.dbf", "lacks");
    assert!(scratch.read("out.dbf").ends_with(b" caf\xE9   ?     \x1A"));
    assert_eq!(scratch.read("out.cpg"), b"CP1252");
}

#[test]
fn classic_names_are_unique_and_reported() {
    let scratch = Scratch::with("t.csv", "ID,población a,población b,_x\n1,a,b,c\n");
    let outcome = scratch.run("dbcat --classic t.csv -o t.dbf && dbtab --to csv t.dbf");
    assert_eq!(outcome.stdout, "ID,POBLACI__N,POBLACI__2,0X\n1,a,b,c\n");
    assert_eq!(outcome.stderr.matches("renamed to").count(), 3);
    assert_eq!(scratch.read("t.dbf")[0], 0x03);
}

#[test]
fn classic_cuts_only_on_request_and_never_inside_a_character() {
    let scratch = Scratch::with("t.csv", format!("X\nshort\nx{}\n", "é".repeat(130)));
    scratch.ok("dbcat --schema X:C:300 t.csv | cat > wide.dbf");
    assert_eq!(scratch.run("dbcat --rows 1 wide.dbf | dbcat --classic | dbtab").stdout, "short\n");
    scratch.fails("dbcat --classic wide.dbf", 1, "record 2, field X");
    assert_eq!(
        scratch.run("dbcat --classic --truncate wide.dbf | dbtab --rows 2").stdout,
        format!("x{}\n", "é".repeat(126))
    );
}

#[test]
fn classic_drops_fields_past_255_only_on_request() {
    let names: Vec<_> = (1..=257).map(|number| format!("F{number}:C:1")).collect();
    let scratch = Scratch::with("t.dbf", Dbf::new(&names.join(" ")).row(["x"; 257]).bytes());
    scratch.fails("dbcat --classic t.dbf", 1, "the 2 from F256 on do not fit; --truncate");
    assert_eq!(
        scratch
            .warns("dbcat --classic --truncate t.dbf | dbtab", "are dropped")
            .matches('x')
            .count(),
        255
    );
}

#[test]
fn classic_carries_descriptors_over_to_the_new_names() {
    let scratch = Scratch::with("t.dbf", Dbf::new("año:N:4").rows("2024").bytes());
    scratch.write("t.rel", b"[TAULA_PRINCIPAL:a\xF1o]\r\ndescriptor=Year built\r\n");
    let described = "NUMBER,NAME,TYPE,WIDTH,DECIMALS,DESCRIPTOR\n1,A__O,N,4,0,Year built\n";
    assert_eq!(
        scratch.warns("dbcat --classic t.dbf -o c.dbf; dbtab /s --to csv c", "renamed"),
        described
    );
    scratch.warns("dbcat --classic -i t.dbf", "renamed");
    assert_eq!(scratch.read("t.rel"), b"[TAULA_PRINCIPAL:A__O]\r\ndescriptor=Year built\r\n");
}

#[test]
fn a_key_that_classic_drops_cannot_shard() {
    let names: Vec<_> = (1..=256).map(|number| format!("F{number}")).collect();
    let scratch =
        Scratch::with("t.csv", format!("{}\n{}\n", names.join(","), ["1"; 256].join(",")));
    let line = "dbcat --classic --truncate --shard 1/2 -k F1,F256 t.csv";
    scratch.fails(line, 2, "field F256: --classic drops this key");
}
