//! `--compute`, and the statistics that need the values in order.

use super::stat;
use crate::support::{Dbf, Scratch};

fn sales() -> Dbf {
    let rows = "b|5.00|1|oat|20240105\na|1.00|2|rye|20240101\na|3.50|2||20240104\nc||||\n\
                a|8.00|1|Oat|\na||7|rye|20240102\nb|-1.25|1|pea|20240101";
    Dbf::new("G:C:1 P:N:5:2 Q:N:1 T:C:3 D:D:8").rows(rows)
}

#[test]
fn aggregates_take_expressions_and_combine_in_them() {
    for (expression, values) in [
        ("count()", "4|2|1"),
        ("count(*) - count(P)", "1|0|1"),
        ("sum(P * Q)", "17.00|3.75|"),
        ("sum(P * (1 - 0.1) - Q)", "6.250|1.375|"),
        ("sum(P / 4)", "3.1250|0.9375|"),
        ("sum(if(T = 'rye', Q, 0))", "9|0|0"),
        ("sum(P > 2) + mean(P > 2)", "2.666666666666666667|1.500000000000000000|"),
        (
            "text(mean(P * 1e-25))",
            "0.000000000000000000000000416666666666666667|0.0000000000000000000000001875|",
        ),
        ("mean(Q)", "3|1|"),
        ("round(mean(P), 12)", "4.166666666667|1.875000000000|"),
        ("round(stddev(Q), 6)", "2.708013|0.000000|"),
        ("max(P) - min(P)", "7.00|6.25|"),
        ("max(min(P), 0, max(min(Q, 2)))", "2|1|"),
        ("min(T) || max(lower(T))", "Oatrye|oatpea|"),
        ("max(D) - min(D + 1)", "2|3|"),
        ("median(P)", "3.500|1.875|"),
        ("quantile(Q, 0.9)", "5.5|1.0|"),
        ("quantile(Q, 0) || quantile(Q, 1)", "17|11|"),
        ("median(D)", "2024-01-02|2024-01-03|"),
        ("distinct(Q)", "3|1|0"),
        ("count(distinct lower(T))", "2|2|0"),
        ("mode(T)", "rye|oat|"),
        ("first(P) || last(P)", "1.008.00|5.00-1.25|"),
        ("last(recno()) || upper(G)", "6A|7B|4C"),
        ("max(Q > 1)", "true|false|"),
    ] {
        let result = stat(&sales(), &format!("--by G --compute \"X = {expression}\""));
        let found: Vec<_> = result.lines().skip(1).map(|line| &line[2..]).collect();
        assert_eq!(found.join("|"), values, "{expression}");
    }
}

#[test]
fn a_result_hides_a_field_of_its_name_except_in_aggregates() {
    let options = "--compute 'Q = sum(Q), N = count(Q)' --compute 'R = Q * N'";
    assert_eq!(stat(&sales(), options), "Q,N,R\n14,6,84\n");
    assert_eq!(stat(&Dbf::new("Q:N:1"), options), "Q,N,R\n,0,\n");
    assert_eq!(stat(&Dbf::new("Q:N:1"), "--by Q --compute 'M = median(Q)'"), "Q,M\n");
}

#[test]
fn long_numbers_lose_no_digit() {
    let nines = "9".repeat(45);
    let table = Dbf::new("N:N:50").rows(&format!("{nines}\n2"));
    let half = format!("5{}.5", "0".repeat(44));
    assert_eq!(
        stat(&table, "--compute 'S = sum(N), A = mean(N), M = median(N)'"),
        format!("S,A,M\n1{}1,{half},{half}\n", "0".repeat(44))
    );
    let table = Dbf::new("N:N:12").rows("999999999999\n2");
    assert_eq!(stat(&table, "--compute 'S = sum(N * N)'"), "S\n999999999998000000000005\n");
}

#[test]
fn a_summary_has_medians_percentiles_and_modes() {
    assert_eq!(
        stat(&sales(), "-f P,Q,T --stats median,p12.5,distinct,mode"),
        "FIELD,MEDIAN,P12_5,DISTINCT,MODE\nP,3.500,-0.12500,5,-1.25\nQ,1.500,1.00000,3,1\nT,,,4,rye\n"
    );
    assert_eq!(stat(&sales(), "-f P --stats median --nodata -1.25"), "FIELD,MEDIAN\nP,4.250\n");
    assert_eq!(stat(&sales(), "--frequency G"), "G,COUNT\na,4\nb,2\nc,1\n");
}

#[test]
fn ordinary_numbers_are_ranked_together_with_those_that_come_blocks_later() {
    let rows: Vec<_> = (1..=9000).map(|n| format!("{}|{n}", n % 2)).collect();
    let table = Dbf::new("G:N:1 N:N:4").rows(&format!("{}\n1|2.5\n0|2e0", rows.join("\n")));
    assert_eq!(
        stat(&table, "--by G --compute 'M = median(N), D = distinct(N), L = quantile(G, 1)'"),
        "G,M,D,L\n0,4500,4500,0\n1,4499,4501,1\n"
    );
}

#[test]
fn computations_that_cannot_work_are_refused() {
    let scratch = Scratch::with("t.dbf", sales().bytes());
    for (arguments, status, message) in [
        ("--compute 'sum(P)'", 2, "a name for the result"),
        ("--compute 'X = medain(P)'", 2, "did you mean 'median'?"),
        ("--compute 'X = P'", 2, "a group has many values of P"),
        ("--compute 'X = sum(mean(P))'", 2, "cannot go in another aggregate"),
        ("--compute 'X = sum(T)'", 2, "of type text, not number"),
        ("--compute 'X = quantile(P, 90)'", 2, "from 0 to 1"),
        ("--compute 'X = recno()'", 2, "about one record"),
        ("--compute 'G = count()' --by G", 2, "there is a field G already"),
        ("--compute 'X = count()' -f P", 2, "exclude each other"),
        ("--stats p101", 2, "p0 to p100"),
        ("--compute 'X = sum(P / (Q - 2))'", 1, "t.dbf: record 2, field X: division by zero"),
        ("--compute 'X = 1 / count(P)' --by G", 1, "t.dbf: field X: in the group 'c': division"),
    ] {
        scratch.fails(&format!("dbstat {arguments} t.dbf"), status, message);
    }
}
