//! Long and wide tables, the first of each group, samples, and a file for each key.

use std::collections::BTreeMap;

use crate::support::{Dbf, Scratch};

#[test]
fn a_pivot_and_an_unpivot_undo_each_other_whatever_the_memory() {
    let lines = |key: u32| (0..7).map(move |name| format!("{key},n{name},{}\n", key * 7 + name));
    let long = format!("K,NAME,VALUE\n{}", (0..3000).rev().flat_map(lines).collect::<String>());
    let scratch = Scratch::with("long.csv", &long);
    for options in ["-k K", "-S 64K"] {
        let pivot = format!("dbfield pivot {options} --names NAME --values VALUE long.csv");
        assert_eq!(scratch.ok(&format!("{pivot} | dbfield unpivot n0.. | dbtab --to csv")), long);
    }
}

#[test]
fn a_pivot_names_every_field_and_never_drops_a_value() {
    let scratch = Scratch::with("t.csv", "k,n,v\n,a,1\n,A,2\nx,,3\nx,k,4\n");
    let line = "dbfield pivot -k k --names n --values v";
    let wide = scratch.warns(&format!("{line} t.csv | dbtab --to csv"), "is called A_2");
    assert_eq!(wide, "k,a,A_2,blank,k_2\n,1,2,,\nx,,,3,4\n");
    scratch.fails(
        &format!("dbcat t.csv t.csv | {line}"),
        1,
        "record 5, field n: record 1 has this key",
    );
}

#[test]
fn unpivoted_fields_of_different_kinds_meet_as_text() {
    let table = Dbf::new("NAME:C:1 N:N:4:1 D:D:8").rows("a|1.5|20240131\n*b||");
    let scratch = Scratch::with("t.dbf", table.bytes());
    let long = scratch.warns("dbfield unpivot N,D t.dbf | dbpurge | dbtab --to csv", "--names");
    assert_eq!(long, "NAME,NAME_2,VALUE\na,N,1.5\na,D,2024-01-31\n");
    scratch.fails("dbfield unpivot N --values name t.dbf", 2, "there is a field name already");
}

#[test]
fn a_list_is_cut_between_characters_and_empty_items_stay() {
    // In Shift JIS, the second byte of this letter is that of the bar.
    let table = Dbf::new("K:N:1 T:C:9").language(0x7B).row([&b"1"[..], b"\x83||b||"]).rows("2|");
    let scratch = Scratch::with("t.dbf", table.bytes());
    assert_eq!(scratch.ok("dbfield explode T '|' t.dbf --to csv"), "K,T\n1,ポ\n1,b\n1,\n1,\n2,\n");
    // One memo makes more records than a thread holds.
    scratch.write("m.csv", format!("K,T\n{},{}\n", "k".repeat(200), vec!["ab"; 30_000].join("; ")));
    let counted = scratch.ok("dbfield explode T '; ' m.csv | dbtab --to csv -f T | grep -cx ab");
    assert_eq!(counted, "30000\n");
}

#[test]
fn cells_of_text_are_cut_and_moved_as_they_were_written() {
    let scratch = Scratch::with("t.csv", "K,A,B\n1,\"101,102\",TRUE\n2,7,FALSE\n");
    assert_eq!(scratch.ok("dbfield explode A , t.csv | dbtab /fA"), "101\n102\n7\n");
    scratch.write("u.csv", "A,B\n2,TRUE\n2.125,false\n");
    let long = scratch.ok("dbfield unpivot A,B u.csv --to csv");
    assert_eq!(long, "NAME,VALUE\nA,2\nB,TRUE\nA,2.125\nB,false\n");
    scratch.write("old.csv", "K,V\n1,2\n2,3\n").write("new.csv", "K,V\n2,2.50\n");
    assert_eq!(
        scratch.ok("dbjoin -k K --update -i old.csv new.csv; cat old.csv"),
        "K,V\n1,2\n2,2.50\n"
    );
}

#[test]
fn the_first_of_each_group_are_those_of_a_stable_sort() {
    let mut random = fastrand::Rng::with_seed(3);
    let rows: Vec<_> = (0..60_000).map(|id| (random.u8(..40), random.u16(..900), id)).collect();
    let line = |(group, value, id): &(u8, u16, u32)| format!("{group},{value},{id}\n");
    let scratch =
        Scratch::with("t.csv", format!("G,V,ID\n{}", rows.iter().map(line).collect::<String>()));
    for unique in ["", "-u"] {
        let mut groups = BTreeMap::<_, Vec<_>>::new();
        rows.iter().for_each(|row| groups.entry(row.0).or_default().push(*row));
        let mut expected = String::from("G,V,ID\n");
        for group in groups.values_mut() {
            group.sort_by_key(|row| std::cmp::Reverse(row.1));
            if !unique.is_empty() {
                group.dedup_by_key(|row| row.1);
            }
            expected.extend(group[..3].iter().map(line));
        }
        for memory in ["1G", "64K"] {
            let sort = format!("dbsort -k V:r --top 3 --by G {unique} -S {memory} t.csv");
            assert_eq!(scratch.ok(&format!("{sort} | dbtab --to csv")), expected, "{sort}");
        }
    }
    scratch.fails("dbsort --by G t.csv", 2, "--by goes only with --top");
}

#[test]
fn the_tail_and_the_source_span_inputs_and_pipes() {
    let scratch = Scratch::with("a.dbf", Dbf::new("N:C:1").language(0x03).rows("1\n2\n3").bytes());
    scratch.ok("cp a.dbf я.dbf");
    let tail = scratch.ok("dbcat --tail 4 --source F a.dbf я.dbf --to csv");
    assert_eq!(tail, "N,F\n3,a.dbf\n1,я.dbf\n2,я.dbf\n3,я.dbf\n");
    for (count, expected) in [(0, "N\n"), (1, "N\n3\n"), (9, "N\n1\n3\n")] {
        let line = format!("dbpurge --where \"N = '2'\" a.dbf | dbcat --tail {count} --to csv");
        assert_eq!(scratch.ok(&line), expected);
    }
    scratch.fails("dbcat --source n a.dbf", 2, "already");
}

#[test]
fn a_sample_is_even_and_in_order_and_follows_its_seed() {
    let scratch = Scratch::new();
    scratch.ok("(echo N; seq 100000) | dbcat -o t.dbf");
    let sample = scratch.ok("dbcat --sample 2000 --seed 7 t.dbf --to csv");
    let numbers: Vec<u32> = sample.lines().skip(1).map(|line| line.parse().unwrap()).collect();
    assert!(numbers.len() == 2000 && numbers.is_sorted_by(|earlier, later| earlier < later));
    for quarter in 0..4 {
        // Five standard deviations to each side.
        let count = numbers.iter().filter(|&number| (number - 1) / 25_000 == quarter).count();
        assert!((400..600).contains(&count), "{count}");
    }
    let piped = "dbpurge --where 'N < 0' t.dbf | dbcat --to csv --sample";
    assert_eq!(scratch.ok(&format!("{piped} 2000 --seed 7")), sample);
    assert_ne!(scratch.ok(&format!("{piped} 2000 --seed 8")), sample);
    assert_eq!(scratch.ok("dbcat --rows 4..5 --sample 9 t.dbf --to csv"), "N\n4\n5\n");
}

#[test]
fn every_key_gets_a_file_of_its_own_within_the_folder() {
    let scratch = Scratch::with("t.csv", "G,V\n..,1\n../up,2\n,3\nblank,4\n/x,5\n%2Fx,6\n..,7\n");
    scratch.warns("dbcat --split-by G -o 'out/{}/t.csv' t.csv", "blank_2");
    assert_eq!(scratch.files(), ["out", "t.csv"]);
    assert_eq!(scratch.ok("ls -A out"), "%252Fx\n%2E.\n%2E.%2Fup\n%2Fx\nblank\nblank_2\n");
    assert_eq!(scratch.read("out/%2E./t.csv"), b"G,V\n..,1\n..,7\n");
    scratch.ok("dbcat --rows 4 --split-by V,G -o 'two/{}/{}.csv' t.csv; test -f two/4/blank.csv");
    scratch.fails("dbcat --split-by G -o out.csv t.csv", 2, "{}");
    scratch.write("u.csv", "G\nv\nu\n").fails(
        "dbcat --split-by G -o '{}.csv' u.csv",
        1,
        "this input",
    );
}

#[test]
fn there_may_be_more_keys_than_open_files() {
    let scratch = Scratch::new();
    scratch.ok("ulimit -n 24; (echo K; seq 40; seq 40) | dbcat --split-by K -o '{}.csv'");
    assert_eq!((scratch.files().len(), scratch.read("40.csv")), (40, b"K\n40\n40\n".to_vec()));
}
