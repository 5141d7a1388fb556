//! Forms of output, files, shards and seeds.

use super::*;
use crate::support::Dbf;

const MIXED: &str = "@FIELD DATA, A, 100, 6, \"a\\\"é,\"\n@FIELD DATA, B, 100, 3, INTEGER;;7;7;N;Z\n@FIELD DATA, C, 0, 2, INTEGER;;1;9;N\n\
    @FIELD DATA, D, 100, 10, DATE;;TODAY;TODAY\n@FIELD DATA, E, 100, 1, LOGICAL;100\n@FIELD DATA, F, 100, 5, DECIMAL;;1.5;1.5";

#[test]
fn the_three_methods_lay_out_the_same_values() {
    let scratch = with_fields(MIXED, 1);
    assert_eq!(scratch.ok("dbfill --text s.fill"), "1,\"a\"\"é,\",\"007\",,2024-02-29,T,1.5\n");
    assert_eq!(
        scratch.ok("sed 's/COMMA/FIXED LENGTH/' s.fill | dbfill --text -"),
        "1        a\"é,  007  2024-02-29T1.5  \n"
    );
    scratch.ok(
        "dbfill s.fill > streamed.dbf && sed 's/t.csv, COMMA/t.dbf, DBF/' s.fill | dbfill -w -",
    );
    let expected = Dbf::new("ID:N:9 A:C:7 B:C:3 C:N:2 D:D:8 E:L:1 F:N:5:1")
        .rows("1|a\"é,|007||20240229|T|1.5")
        .bytes();
    assert_eq!(
        ["streamed.dbf", "t.dbf"].map(|name| without_offsets(scratch.read(name), 7)),
        [expected.clone(), expected]
    );
}

#[test]
fn order_picks_and_arranges_fields() {
    assert_eq!(
        with_fields(&format!("{MIXED}\n@ORDER, T, f; id"), 1).ok("dbfill --text s.fill"),
        "1.5,1\n"
    );
}

#[test]
fn write_makes_every_file_and_count_overrides_the_first_generate() {
    let scratch = Scratch::with_examples();
    assert_eq!(scratch.ok("dbfill -w -C new/data -n 7 shop.fill"), "");
    for table in ["customers", "products", "orders"] {
        assert_eq!(
            scratch.read(&format!("new/data/{table}.csv")),
            scratch.ok(&format!("dbfill -n 7 --text -t {table} shop.fill")).as_bytes()
        );
    }
    assert_eq!(scratch.ok("cat new/data/[cp]* | wc -l").trim(), "57");
    scratch.fails("dbfill -t order shop.fill", 2, "did you mean 'orders'?");
}

#[test]
fn quit_is_checked_before_anything_is_written() {
    let scratch = with_fields(&(table("u").replace("REPLACE", "QUIT") + "@GENERATE, u; 1"), 1);
    scratch.write("t.csv", "old").write("U.CSV", "old").fails(
        "dbfill -w s.fill",
        1,
        "u.csv: the file exists",
    );
    assert_eq!(scratch.read("t.csv"), b"old");
    assert_eq!(scratch.ok("rm U.CSV; dbfill -w s.fill; cat t.csv u.csv"), "1\n1\n");
}

#[test]
fn a_failure_leaves_no_file() {
    let late = with_fields(
        &(table("u") + "@FIELD DATA, A, 100, 1, EXPRESSION;;\"ID\"\n@GENERATE, u; 10"),
        1,
    );
    late.fails("dbfill -w s.fill", 1, "record 10");
    let full = with_fields("@DRIVE FREE, C, 999999999999", 1);
    full.fails("dbfill -w s.fill", 1, "@DRIVE FREE keeps");
    assert_eq!([late.files(), full.files()], [["s.fill"], ["s.fill"]]);
    assert_eq!(with_fields("@DRIVE FREE, C:, 1", 1).ok("dbfill -w s.fill; cat t.csv"), "1\n");
}

#[test]
fn dos_names_are_written_here_and_nothing_leaves_the_directory() {
    let named = |file: &str| script(&(table("t").replace("t.csv", file) + "@GENERATE, t; 1"));
    assert_eq!(named(r"C:\DATA\T.CSV").ok("mkdir data; dbfill -w s.fill; cat data/T.CSV"), "1\n");
    assert_eq!(named("../t.csv").ok("dbfill -C out s.fill; cat out/t.csv"), "1\n");
    named("s.fill").fails("dbfill -w s.fill", 1, "one of the script's own files");
}

#[test]
fn shards_and_threads_give_the_same_bytes() {
    let scratch = Scratch::with_examples();
    for table in [
        "-n 9000 -t orders shop.fill",
        "-n 4000 -t lockers school.fill",
        "-n 7000 sales.fill",
        "-n 2 shop.fill",
    ] {
        let whole = scratch.ok(&format!("dbfill --text --threads 1 {table}"));
        assert!(whole == scratch.ok(&format!("dbfill --text --threads 5 {table}")), "{table}");
        assert!(
            whole
                == scratch
                    .ok(&format!("for i in 1 2 3; do dbfill --text --shard $i/3 {table}; done")),
            "{table}"
        );
    }
}

#[test]
fn a_shard_far_into_a_table_needs_nothing_before_it() {
    let scratch = with_fields("", 999_999_999);
    assert_eq!(
        scratch.ok("dbfill --text --shard 499999999/499999999 s.fill"),
        "999999997\n999999998\n999999999\n"
    );
    assert_eq!(scratch.ok("dbfill --text s.fill | head -n 1"), "1\n");
}

/// Enough records that totals are kept for only some of them, and are added up in threads.
#[test]
fn positions_far_into_a_large_table_are_found_from_checkpoints() {
    let parent = "@COUNT, c, NUMBER, 1, 1, 999999\n@FIELD DATA, LATE, 100, 6, COUNT;;c;N, DO;ID;VALUE;100001&200000\n";
    let child = table("u") + "@FIELD PF-KEY, T, t;ID, 3, 3, 100\n";
    let user = table("v") + "@FIELD SF-KEY, T, u;T\n@FIELD SF-KEY, LATE, t;LATE\n@GENERATE, v; 300";
    let scratch = with_fields(&format!("{parent}{child}{user}"), 150_001);
    let last = |table: &str, count: u32| {
        scratch.ok(&format!("dbfill -t {table} --text --threads 3 --shard {count}/{count} s.fill"))
    };
    assert_eq!([last("t", 150_001), last("u", 450_003)], ["150001,50001\n", "450003,150001\n"]);
    let users = records(&scratch, "");
    let below = |field: usize, bound: u32| {
        users.iter().filter(|row| (1..=bound).contains(&row[field].parse().unwrap())).count()
    };
    assert_eq!([below(1, 150_001), below(2, 50_001)], [300, 300]);
    assert_share(below(1, 75_000), 300, 0.5);
}

/// The one test whose expected values are our own: they are what users' seeds are promised to give.
#[test]
fn seeded_output_never_changes() {
    let scratch = Scratch::with("s.fill", include_str!("golden.fill"));
    assert_eq!(
        scratch.ok("dbfill --text s.fill && dbfill --text -t child s.fill"),
        include_str!("golden.txt")
    );
}

#[test]
fn a_seed_that_had_to_be_chosen_is_printed_and_repeats_the_run() {
    let scratch = with_fields("@FIELD DATA, A, 100, 30, TEXT;;ALPHA;M", 5);
    let unseeded = scratch.run("grep -v SEED s.fill | SOURCE_DATE_EPOCH= dbfill --text -");
    let seed = unseeded.stderr.split("--seed ").nth(1).unwrap().split(' ').next().unwrap();
    assert_eq!(scratch.ok(&format!("dbfill --text --seed {seed} s.fill")), unseeded.stdout);
    assert_ne!(scratch.ok("dbfill --text s.fill"), unseeded.stdout);
}

#[test]
fn another_field_or_more_records_leave_the_values_as_they_were() {
    let field = "20, TEXT;;FREE;M";
    assert_eq!(
        values("", field, 5),
        values("@FIELD DATA, NEW, 50, 9, TEXT;;NAME;M", field, 9)[..5]
    );
}
