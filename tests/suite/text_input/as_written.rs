//! Text that comes back as it went in, and what a change to it looks like.

use crate::support::Scratch;

const MIXED: &str = "id,amt,day,ok\n2,\"1,200.125\",2/3/2023,FALSE\n1,2,1/19/2023,TRUE\n";
const CONVERTED: &str = "id,amt,day,ok\n2,1200.125,2023-02-03,false\n1,2.000,2023-01-19,true\n";

/// What a file holds after a command has changed it in place.
#[track_caller]
fn edited(text: impl AsRef<[u8]>, command: &str) -> Vec<u8> {
    let scratch = Scratch::with("t.txt", text);
    scratch.run(&format!("{command} -i t.txt"));
    assert_eq!(scratch.files(), ["t.txt"]);
    scratch.read("t.txt")
}

#[test]
fn cells_are_compared_by_type_and_written_as_they_were() {
    let scratch = Scratch::with("in.csv", MIXED);
    let last = "id,amt,day,ok\n1,2,1/19/2023,TRUE\n";
    assert_eq!(scratch.ok("dbsort -k day --top 1 in.csv --to csv"), last);
    assert_eq!(scratch.ok("dbpurge --where 'amt > 1000 and not ok' in.csv --to csv"), last);
    assert_eq!(
        scratch.ok("dbfield keep ok,amt in.csv --to csv"),
        "ok,amt\nFALSE,\"1,200.125\"\nTRUE,2\n"
    );
}

#[test]
fn converters_pipes_and_other_delimiters_respell() {
    let scratch = Scratch::with("in.csv", MIXED);
    for line in [
        "dbcat in.csv --to csv",
        "dbtab --to csv in.csv",
        "dbpurge in.csv | dbsort -k id:r --to csv",
    ] {
        assert_eq!(scratch.ok(line), CONVERTED, "{line}");
    }
    assert_eq!(scratch.ok("dbpurge in.csv --out-delimiter ';'"), CONVERTED.replace(',', ";"));
    scratch.write("semi.csv", "a;b\n1,5;2\n");
    assert_eq!(scratch.ok("dbpurge semi.csv --to csv"), "a,b\n1.5,2\n");
    assert_eq!(scratch.ok("dbpurge semi.csv --out-delimiter ';'"), "a;b\n1,5;2\n");
}

#[test]
fn a_stored_table_has_only_the_values() {
    let scratch = Scratch::with("in.csv", format!("{MIXED}3,4,,\n").replace("id,", "\"id\","));
    scratch.ok("dbcat in.csv -o plain.dbf && dbcat --as-written in.csv | dbcat -o named.dbf && dbcat --as-written in.csv > sent.dbf");
    assert_eq!(scratch.read("named.dbf"), scratch.read("plain.dbf"));
    assert_eq!(scratch.read("sent.dbf"), scratch.read("plain.dbf"));
}

#[test]
fn another_format_gets_the_words_in_its_own_syntax() {
    let scratch = Scratch::with("in.csv", MIXED);
    let tabs = "2\t1,200.125\t2/3/2023\tFALSE\n1\t2\t1/19/2023\tTRUE\n";
    assert_eq!(scratch.ok("dbtab --as-written in.csv"), tabs);
    assert_eq!(
        scratch.ok("dbcat --as-written in.csv --to tsv"),
        format!("id\tamt\tday\tok\n{tabs}")
    );
    let object = "{\"id\":1,\"amt\":2,\"day\":\"2023-01-19\",\"ok\":true}\n";
    assert_eq!(scratch.ok("dbcat --as-written --rows 2 in.csv --to jsonl"), object);
    scratch.write("one.csv", "town\nLyon, France\nGraz, Austria\n");
    assert_eq!(
        scratch.ok("dbfield add n:N:1 one.csv --to csv"),
        "town,n\n\"Lyon, France\",\n\"Graz, Austria\",\n"
    );
}

#[test]
fn a_changed_cell_follows_its_column() {
    let text =
        "n;amt;day;ok;name\r\n1;2,50;31.01.2024;TRUE;\"ab\"\r\n2;10,125;1.2.2024;FALSE; cd \r\n";
    let command = "dbedit set \"amt = amt + 1, day = day + 1, ok = not ok, name = 'x'\" --rows 1";
    let expected =
        "n;amt;day;ok;name\r\n1;3,50;01.02.2024;FALSE;\"x\"\r\n2;10,125;1.2.2024;FALSE; cd \r\n";
    assert_eq!(edited(text, command), expected.as_bytes());
    assert_eq!(edited("a,b\n1,2\n1.25,3\n", "dbfield alter a:N:5:2"), b"a,b\n1.00,2\n1.25,3\n");
    assert_eq!(
        edited("a,b,c\n1\n2\n3,x,y\n", "dbedit fill c z --rows 1"),
        b"a,b,c\n1,,z\n2\n3,x,y\n"
    );
    let escaped = "a,b\n\"5\\\" nail\",\"xxxx\"\n";
    assert_eq!(edited(escaped, "dbedit fill b 'c\\\"'"), b"a,b\n\"5\\\" nail\",\"c\\\\\\\"\"\n");
    let sparse = "{\"a\": 1}\n{\"a\": 2, \"b\": \"x\"}\n{}\n";
    assert_eq!(
        edited(sparse, "dbedit fill b y --rows 3"),
        sparse.replace("{}", "{\"b\": \"y\"}").as_bytes()
    );
}

#[test]
fn keys_keep_their_order_unless_the_fields_are_moved() {
    let text = format!("{}{{\"b\":2,\"a\":1}}\n", "{\"a\":1,\"b\":2}\n".repeat(20_000));
    let scratch = Scratch::with("in.jsonl", text);
    let last = |command: &str| scratch.ok(&format!("{command} in.jsonl --to jsonl | tail -n 1"));
    assert_eq!(last("dbfield add c:N:1"), "{\"b\":2,\"a\":1,\"c\":null}\n");
    assert_eq!(scratch.ok("dbfield keep b,a in.jsonl --to jsonl | uniq"), "{\"b\":2,\"a\":1}\n");
}

#[test]
fn spellings_change_no_result() {
    let padding = " ".repeat(300);
    let text =
        format!("k,n,d\n{padding}a,\"1,000.5\",1/31/2024\n\"b\",{padding}2,2/1/2024\na,3,\n");
    let scratch = Scratch::with("in.csv", text);
    for command in [
        "dbstat --stats min,max,sum,distinct,mode",
        "dbstat --by k",
        "dbstat --frequency k",
        "dbstat --by k --compute 'most = max(n), one = first(d)'",
        "dbfield pivot -k d --names k --values n",
        "dbfield unpivot n,d",
        "dbfield explode k b",
        "dbedit add 'twice = 2 * n, same = k, sum = running_sum(n)'",
        "dbedit set 'n = n / 8, k = k + k'",
        "dbpurge --duplicates=k",
        "dbsort -k k:r,n --top 1 --by k",
        "dbjoin -k n --full in.csv",
        "dbjoin -k d --update in.csv",
        "dbcat --source file --tail 2",
    ] {
        let result =
            |option: &str| scratch.ok(&format!("{command} {option} in.csv | dbtab --to sql"));
        assert_eq!(result("--as-written"), result(""), "{command}");
    }
}

#[test]
fn an_edit_keeps_all_that_is_round_the_cells() {
    for (before, options, after) in [
        (&b"\xEF\xBB\xBFa,b\r\n2,x\r\n1,y\r\n"[..], "", &b"\xEF\xBB\xBFa,b\r\n1,y\r\n2,x\r\n"[..]),
        (b"a;b\n2;caf\xE9\n1;y\n", "", b"a;b\n1;y\n2;caf\xE9\n"),
        (b"a;b\n2;caf\x82\n1;y\n", "--encoding cp850", b"a;b\n1;y\n2;caf\x82\n"),
        (b"\xFF\xFEa\0\n\x002\0\n\x001\0\n\0", "", b"\xFF\xFEa\0\n\x001\0\n\x002\0\n\0"),
        (b"sep=;\nStock\n\na;;a\n2;x;\n1;y;z\n", "", b"sep=;\nStock\n\na;;a\n1;y;z\n2;x;\n"),
        (b"x,y\na,b\n2,x\n1,y\n", "--skip-lines 1", b"x,y\na,b\n1,y\n2,x\n"),
        (b"a,b,c\n3\n2,x,,more\n1,y,\n", "", b"a,b,c\n1,y,\n2,x,,more\n3\n"),
        (b"2|x\n1|y\n", "--no-header", b"1|y\n2|x\n"),
        (b"a,b\n2,NA,\n1,5,\n", "--null NA", b"a,b\n1,5,\n2,NA,\n"),
        (b"a\tb\n2\tC:\\maps\n1\t\n", "", b"a\tb\n1\t\n2\tC:\\maps\n"),
        (
            b"a,t\n2,2024-03-01T12:00+02:00\n1,\n",
            "--type t:T",
            b"a,t\n1,\n2,2024-03-01T12:00+02:00\n",
        ),
        (b"[{\"a\":2},{\"a\":1,\"b\":[\n1]}]", "", b"[\n{\"a\":1,\"b\":[1]},\n{\"a\":2}\n]\n"),
    ] {
        let got = edited(before, &format!("dbsort -k 1 {options}"));
        assert_eq!(got.escape_ascii().to_string(), after.escape_ascii().to_string());
    }
    assert_eq!(
        edited(b"a;b\n1,50;\xE9\n", "dbcat --to-encoding utf-8"),
        "a;b\n1,50;é\n".as_bytes()
    );
}

#[test]
fn an_edit_that_would_lose_something_leaves_the_text() {
    let text = b"a;b\n1;caf\xE9\n";
    let scratch = Scratch::with("t.csv", text);
    scratch.fails("dbedit fill b Ω -i t.csv --encoding cp1252", 1, "which lacks 'Ω'");
    scratch.fails("dbsort --schema a:N:1 -i t.csv --encoding cp1252", 2, "without --schema");
    scratch.fails("dbsort --to jsonl -i t.csv --encoding cp1252", 2, "would replace");
    scratch.fails(
        "dbedit fill b 'x;' -i t.csv --encoding cp1252 --quoting none",
        1,
        "needs quotes",
    );
    assert_eq!(scratch.read("t.csv"), text);
}

#[test]
fn each_of_several_texts_keeps_its_spelling() {
    let scratch = Scratch::with("a.csv", "id,v\n1,2\n3, 4\n");
    scratch.write("b.csv", "id,v\n2,2.50\n4,\"1,000.125\"\n");
    assert_eq!(
        scratch.ok("dbsort -k id a.csv b.csv --to csv"),
        "id,v\n1,2\n2,2.50\n3, 4\n4,\"1,000.125\"\n"
    );
    scratch.write("c.csv", "id,w\n1,TRUE\n3,False\n");
    let joined = "id,v,w\n1,2,TRUE\n3, 4,False\n";
    assert_eq!(scratch.ok("dbjoin -k id a.csv c.csv --to csv"), joined);
    assert_eq!(scratch.ok("dbcat --as-written a.csv | dbjoin -k id c.csv --to csv"), joined);
    // A spelling that would mean something else in the first text is not kept.
    scratch.write("d.csv", "id;v\n5;1.000,5\n");
    assert_eq!(
        scratch.ok("dbcat --as-written a.csv d.csv --to csv"),
        "id,v\n1,2\n3, 4\n5,1000.5\n"
    );
}
