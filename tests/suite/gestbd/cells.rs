//! Procedures 6, 8, 10, 13, 22, 24, 25 and 28.

use super::table;

#[test]
fn p6_fills_with_a_constant_or_a_sequence() {
    let given = table("N:N:4:1 C:C:3", "|\n|\n|");
    assert_eq!(given.after("6 t.dbf C 1 2 -x"), r#"N,C ,-x ,-x ,"""#);
    assert_eq!(given.after("6 t.dbf N 2 '*' 1 -1.5"), r#"N,C ,"" 1.0, -0.5,"#);
    assert_eq!(given.after("6 t.dbf N '*' '*' 9"), r#"N,C ,"" ,"" 9.0,"#);
}

#[test]
fn p8_replaces_text_and_numbers() {
    let given = table("C:C:8 N:N:3", "Pine|5\npine oak|15");
    assert_eq!(given.after("8 t.dbf C pine fir"), "C,N Pine,5 fir oak,15");
    assert_eq!(given.after("8 t.dbf C pine fir /insensible_maj"), "C,N fir,5 fir oak,15");
    assert_eq!(
        given.after("8 t.dbf C pine fir /VALOR_COMPLET /INSENSIBLE_MAJ"),
        "C,N fir,5 pine oak,15"
    );
    assert_eq!(given.after("8 t.dbf N 5 7"), "C,N Pine,7 pine oak,15");
    assert_eq!(given.after("8 t.dbf N 5 7 /TRACTAR_N_COM_C"), "C,N Pine,7 pine oak,17");
}

#[test]
fn p10_joins_fields_and_constants() {
    let given = table("DAY:N:2 MONTH:N:2 YEAR:N:4 ALL:C:12", "9|11|1989|");
    assert_eq!(
        given.after("10 t.dbf ALL day 'const(-)' month 'const(-)' year"),
        "DAY,MONTH,YEAR,ALL 9,11,1989,9-11-1989"
    );
    assert_eq!(
        given.after(r#"10 t.dbf ALL 'CONST(",)' DAY"#),
        r#"DAY,MONTH,YEAR,ALL 9,11,1989,""",9""#
    );
}

#[test]
fn p13_shows_cells() {
    let given = table("A:N:1 B:C:1", "1|a\n2|b\n3|c");
    assert_eq!(given.run("13 t.dbf B 1 2").1, "a\nb\n");
    assert_eq!(given.run("13 t.dbf B '*' '*'").1, "c\n");
}

#[test]
fn p22_gives_percentages_that_may_sum_to_100() {
    let rows = "0|1|3|\n0|1|3|\n0|1|3|\n1|2|2|";
    let percentages = |first_field: &str, rows: &str, modifier: &str| {
        let (scratch, _) = table(&format!("{first_field}:N:1 PART:N:1 TOTAL:N:1 PC:N:3"), rows)
            .run(&format!("22 t.dbf PC PART TOTAL {modifier}"));
        scratch.ok("dbtab /f4 t.dbf | xargs")
    };
    assert_eq!(percentages("ID_GRAFIC", rows, ""), "33 33 33 100\n");
    assert_eq!(percentages("ID_GRAFIC", rows, "/SUMA_CENT"), "34 33 33 100\n");
    assert_eq!(percentages("OTHER", "0|1|3|\n1|1|3|\n2|1|3|", "/SUMA_CENT"), "34 33 33\n");
}

const METADATA: &str = r#"<MD_Metadata xmlns="urn:x"><fileIdentifier>sheet_28</fileIdentifier>
    <hierarchyLevel><MD_ScopeCode value="series"/></hierarchyLevel><word>a</word><word>b</word></MD_Metadata>"#;

#[test]
fn p24_extracts_values_names_and_counts() {
    let given = table("X:C:20", "1\n2\n3").and("m.xml", METADATA);
    assert_eq!(given.after("24 t.dbf m.xml 2 X MD_Metadata/fileIdentifier"), "X 1 sheet_28 3");
    assert_eq!(
        given.after("24 t.dbf m.xml 1 X MD_Metadata/hierarchyLevel/MD_ScopeCode/@value V"),
        "X series 2 3"
    );
    assert_eq!(given.after("24 t.dbf m.xml 2 X //word"), "X 1 a b");
    assert_eq!(given.after("24 t.dbf m.xml 1 X '/MD_Metadata/word[1]'"), "X b 2 3");
    assert_eq!(given.after("24 t.dbf m.xml 1 X '/MD_Metadata/*[0]' n"), "X fileIdentifier 2 3");
    assert_eq!(given.after("24 t.dbf m.xml 3 X //word C"), "X 1 2 2");
}

#[test]
fn p25_resolves_expressions_in_the_table_of_a_rel() {
    let given = table("X:C:40", "xpath(m.xml, //word[0])\nplain")
        .and("m.xml", METADATA)
        .and("t.rel", "[TAULA_PRINCIPAL]\nNomFitxer=t.dbf\n");
    assert_eq!(given.after("25 t.rel"), "X a plain");
}

#[test]
fn p28_shows_the_root_mean_square() {
    let rms = |rows: &str, nodata: &str| {
        table("E:N:4", rows).run(&format!("28 t.dbf E {nodata}")).1.trim().parse::<f64>().unwrap()
    };
    assert_eq!(rms("1\n-7", ""), 5.0);
    assert_eq!(rms("1\n-999\n7", "-999"), 5.0);
}

#[test]
fn p6_takes_an_increment_of_nought_for_a_constant() {
    assert_eq!(table("A:C:3", "x\ny").after("6 t.dbf A 1 '*' oak 0"), "A oak oak");
}

#[test]
fn p10_joins_cells_as_they_are_stored() {
    let given = table("D:D:8 L:L:1 ALL:C:9", "20240131|T|");
    assert_eq!(given.after("10 t.dbf ALL D L"), "D,L,ALL 2024-01-31,true,20240131T");
}
