//! The summary of each field, in groups or whole.

use super::stat;
use crate::dialects::samples;
use crate::support::{Dbf, Scratch};

#[test]
fn every_field_gets_the_statistics_that_its_type_has() {
    // 1, 4 and 7 have mean 4, deviation 3, and RMS √22.
    let table = Dbf::new("N:N:2 NAME:C:6 DAY:D:8 OK:L:1")
        .rows("4|oak|20240229|T\n|éster||\n7||19991231|T\n1|Yew|20000101|F");
    assert_eq!(
        stat(&table, ""),
        "FIELD,COUNT,BLANKS,MIN,MAX,SUM,MEAN,STDDEV,RMS\n\
         N,3,1,1,7,12,4.00000000,3.00000000,4.69041576\n\
         NAME,3,1,Yew,éster,,,,\n\
         DAY,3,1,1999-12-31,2024-02-29,,,,\n\
         OK,3,1,false,true,,,,\n"
    );
}

#[test]
fn an_empty_table_has_a_summary_but_no_groups() {
    let table = Dbf::new("K:C:1 N:N:2");
    assert_eq!(stat(&table, "-f N --stats count,sum,max"), "FIELD,COUNT,SUM,MAX\nN,0,,\n");
    assert_eq!(stat(&table, "--by K --stats count"), "K,FIELD,COUNT\n");
}

#[test]
fn groups_are_formed_by_value_and_come_in_order_with_blanks_first() {
    let table = Dbf::new("K:N:4:1 L:C:1 N:N:2")
        .rows("10.0|a|1\n9.0|b|2\n|a|4\n9|a|8\n-2.0|a|\n09.0|b|16\n|a|32");
    assert_eq!(
        stat(&table, "--by K,L --stats sum,count,blanks"),
        "K,L,FIELD,SUM,COUNT,BLANKS\n,a,N,36,2,0\n-2.0,a,N,,0,1\n9,a,N,8,1,0\n9.0,b,N,18,2,0\n10.0,a,N,1,1,0\n"
    );
}

#[test]
fn sums_are_exact_at_any_size() {
    let sum = |field: &str, rows: &str| stat(&Dbf::new(field).rows(rows), "--stats sum");
    assert_eq!(sum("N:N:4:2", &"0.10\n".repeat(30)), "FIELD,SUM\nN,3.00\n");
    assert_eq!(sum("N:N:16", "9007199254740992\n1"), "FIELD,SUM\nN,9007199254740993\n");
    assert_eq!(sum("N:N:5:1", "1.125\n2.0\n-4"), "FIELD,SUM\nN,-0.875\n");
    assert_eq!(sum("N:F:9", "1e60\n1\n-1e60\n-1e-3"), "FIELD,SUM\nN,0.999\n");
    assert_eq!(
        sum("N:N:50", &format!("{}\n1", "9".repeat(50))),
        format!("FIELD,SUM\nN,1{:050}\n", 0)
    );
    assert_eq!(sum("N:F:9", "-1e300\n1"), format!("FIELD,SUM\nN,-{}\n", "9".repeat(300)));
}

#[test]
fn a_sum_may_pass_64_bits_and_come_back() {
    let [up, down] = ["9000000000000000000\n", "-9000000000000000000\n"];
    let sum = |rows: &[&str]| stat(&Dbf::new("N:N:20").rows(&rows.concat()), "--stats sum");
    assert_eq!(sum(&[up; 5]), "FIELD,SUM\nN,45000000000000000000\n");
    assert_eq!(sum(&[down; 3]), "FIELD,SUM\nN,-27000000000000000000\n");
    assert_eq!(sum(&[up, up, up, "7\n", down, down, down]), "FIELD,SUM\nN,7\n");
}

#[test]
fn the_extremes_of_text_go_by_code_point_however_much_of_it_is_shared() {
    // In Windows-1252 the euro sign is 0x80, and so comes before é as a byte but after it as text.
    let rows: [(&str, &[u8]); 8] = [
        ("1", b"warehouse b"),
        ("2", b"\x80"),
        ("1", b"warehouse"),
        ("3", b"warehouse \xE9"),
        ("2", b"\xE9"),
        ("1", b"warehouse c"),
        ("3", b"warehouse \x80"),
        ("1", b"warehouse a"),
    ];
    let add = |table: Dbf, (key, text): (&str, &[u8])| table.row([key.as_bytes(), text]);
    let table = rows.into_iter().fold(Dbf::new("K:N:1 T:C:12").language(0x03), add);
    assert_eq!(
        stat(&table, "--by K --stats min,max"),
        "K,FIELD,MIN,MAX\n1,T,warehouse,warehouse c\n2,T,é,€\n3,T,warehouse é,warehouse €\n"
    );
}

#[test]
fn a_small_deviation_survives_a_large_mean() {
    for zeros in [14, 17, 60] {
        let large = format!("9{}", "0".repeat(zeros));
        let table = Dbf::new("N:N:70").rows(&format!("{large}1\n{large}4\n{large}7"));
        assert_eq!(
            stat(&table, "--stats min,mean,stddev"),
            format!("FIELD,MIN,MEAN,STDDEV\nN,{large}1,{large}4.00,3.00\n")
        );
    }
}

#[test]
fn means_round_halves_away_from_zero() {
    let mean = |rows: &str| stat(&Dbf::new("N:N:30").rows(rows), "--stats mean");
    let large = "10000000000000000000000";
    assert_eq!(mean("-1\n-1\n0"), "FIELD,MEAN\nN,-0.66666667\n");
    assert_eq!(mean(&format!("{large}\n-{large}\n-1\n0\n0\n0\n0\n0")), "FIELD,MEAN\nN,-0.13\n");
}

#[test]
fn the_rms_leaves_out_blanks_and_the_nodata_value() {
    let table = Dbf::new("Z:N:12:1").rows("1.0\n-9999.0\n\n-7.0\n-9.999e3");
    assert_eq!(stat(&table, "--rms z --nodata -9999"), "FIELD,COUNT,RMS\nZ,2,5.000000000\n");
    let table = Dbf::new("Z:F:14").rows("1\n-3.4028235e+38\n7");
    assert_eq!(stat(&table, "--rms Z --nodata=-3.4028235E38"), "FIELD,COUNT,RMS\nZ,2,5.00000000\n");
    let table = Dbf::new("Z:F:9").rows("1e200\n-7e200");
    assert_eq!(stat(&table, "--rms Z"), format!("FIELD,COUNT,RMS\nZ,2,5{:0200}.00\n", 0));
}

#[test]
fn deleted_records_count_and_invalid_cells_do_not_with_a_warning_each() {
    let line = "dbstat --stats count,blanks,sum t.dbf | dbtab";
    let scratch = Scratch::with("t.dbf", Dbf::new("N:N:3").rows("*1\n*2\n4").bytes());
    assert_eq!(scratch.warns(line, "marked deleted are counted too"), "N\t3\t0\t7\n");
    assert_eq!(scratch.ok("dbstat --rows 3 --stats sum t.dbf | dbtab"), "N\t4\n");
    scratch.write("t.dbf", Dbf::new("N:N:3").rows("n/a\n2\nn/a").bytes());
    assert_eq!(scratch.warns(line, "not a valid number"), "N\t1\t2\t2\n");
}

#[test]
fn the_result_is_plain_dbase_with_typed_extremes() {
    let scratch = Scratch::with("t.dbf", Dbf::new("COUNT:C:1 DAY:D:8").rows("a|20240229").bytes());
    scratch.ok("dbstat --by COUNT --stats count,max t.dbf > out.dbf");
    let expected = Dbf::new("COUNT:C:1 FIELD:C:3 COUNT_2:N:1 MAX:D:8").rows("a|DAY|1|20240229");
    scratch.write("expected.dbf", expected.bytes()).ok("dbcat expected.dbf | cmp - out.dbf");
}

#[test]
fn binary_numbers_are_summed_and_become_plain_ones() {
    let scratch = samples::visual_foxpro().scratch();
    scratch.ok("dbstat --by I -f Y,B,M --stats count,sum t.dbf > out.dbf");
    assert_eq!(scratch.read("out.dbf")[0], 0x03);
    assert_eq!(
        scratch.ok("dbtab --to csv out.dbf"),
        "I,FIELD,COUNT,SUM\n,Y,1,0.0000\n,B,1,0.0000\n,M,0,\n-7,Y,1,1.2345\n-7,B,1,0.1000\n-7,M,1,\n"
    );
}

#[test]
fn every_dialect_can_be_summarised_by_each_field() {
    for sample in samples::all() {
        let outcome =
            sample.scratch().attempt("dbstat t.dbf > a && dbstat -S 1 --by 1.. t.dbf > b");
        assert_eq!(outcome.status, 0, "{outcome:#?}");
    }
}
