//! Procedures 3, 9, 14, 15, 17, 20, 23, 27 and 29.

use super::{Given, table};

#[test]
fn p3_and_p20_become_dbodbc_lines() {
    let explained =
        |arguments: &str| table("", "").scratch().ok(&format!("gestbd --explain {arguments}"));
    assert_eq!(
        explained("3 out.dbf shop.mdb wells"),
        "dbodbc shop.mdb -t wells --plain -o out.dbf\n"
    );
    assert_eq!(explained("3 shop.mdb wells"), "dbodbc shop.mdb -t wells --plain -o wells.dbf\n");
    assert_eq!(
        explained("3 out.dbf a.dsn 'SELECT ¨a b¨ FROM t'"),
        "dbodbc a.dsn -q 'SELECT \"a b\" FROM t' --plain -o out.dbf\n"
    );
    assert_eq!(
        explained("20 b.db 'DSN=a;PWD=secret' wells copy"),
        "dbodbc DSN=a -t wells | dbodbc b.db --load copy\n"
    );
}

#[test]
fn p9_appends_to_a_receiver_that_may_be_new() {
    let given = table("A:N:1", "1").and_table("u.dbf", "A:N:1", "2");
    assert_eq!(given.after("9 t.dbf u.dbf u.dbf"), "A 1 2 2");
    assert_eq!(given.after("9 out.dbf u.dbf t.dbf"), "A 2 1");
}

fn cities() -> Given {
    table(
        "ID:N:1 CITY:C:6 POPULATION:N:6 KM2:N:3",
        "1|Girona|100000|39\n2|Basel|170000|24\n3|Nuuk|19000|690",
    )
    .and_table(
        "u.dbf",
        "ID:N:1 CITY:C:6 REGION:C:9 COUNTRY:C:2",
        "2|Basel|Stadt|CH\n1|Girona|Catalunya|ES\n2|Basel|Land|CH",
    )
}

#[test]
fn p14_the_manuals_join_on_one_key() {
    let modifiers = "/T1_CLAU1=ID /T2_CLAU1=ID /T1_CAMP1=ID /T1_CAMP2=CITY /T1_CAMP3=POPULATION /T1_CAMP4=KM2 \
        /T2_CAMP3=REGION /T2_CAMP4=COUNTRY /RELACIO_1_N /NOMES_REG_ENLLAC";
    let expected = "ID,CITY,POPULATION,KM2,REGION,COUNTRY 1,Girona,100000,39,Catalunya,ES 2,Basel,170000,24,Stadt,CH 2,Basel,170000,24,Land,CH";
    assert_eq!(cities().after(&format!("14 out.dbf t.dbf u.dbf {modifiers}")), expected);
}

#[test]
fn p14_the_manuals_join_on_two_keys() {
    let given = table(
        "STATIONID:N:1 REGION:N:1 COORDX:N:1 COORDY:N:1 COORDZ:N:1",
        "1|1|4|5|6\n1|2|7|8|9\n2|2|0|0|0",
    )
    .and_table("u.dbf", "ID:N:1 REGIONID:N:1 CITYNAME:C:4", "1|2|Vic\n1|1|Olot\n2|1|Reus");
    let modifiers = "/T1_CLAU1=STATIONID /T1_CLAU2=REGION /T2_CLAU1=ID /T2_CLAU2=REGIONID /T1_CAMP1=STATIONID /T1_CAMP2=REGION \
        /T1_CAMP3=COORDX /T1_CAMP4=COORDY /T1_CAMP5=COORDZ /T2_CAMP1=CITYNAME /RELACIO_1_N /NOMES_REG_ENLLAC";
    let expected = "STATIONID,REGION,COORDX,COORDY,COORDZ,CITYNAME 1,1,4,5,6,Olot 1,2,7,8,9,Vic";
    assert_eq!(given.after(&format!("14 out.dbf t.dbf u.dbf {modifiers}")), expected);
}

#[test]
fn p14_is_left_and_first_match_unless_modified() {
    let joined = |modifier: &str| {
        cities().after(&format!("14 out.dbf t.dbf u.dbf /t1_clau1=ID /t2_clau1=ID /T1_CAMP1=CITY /T2_CAMP1=REGION {modifier}"))
    };
    assert_eq!(joined(""), "CITY,REGION Girona,Catalunya Basel,Stadt Nuuk,");
    assert_eq!(joined("/RELACIO_1_N"), "CITY,REGION Girona,Catalunya Basel,Stadt Basel,Land Nuuk,");
    assert_eq!(joined("/NOMES_REG_ENLLAC"), "CITY,REGION Girona,Catalunya Basel,Stadt");
}

#[test]
fn p15_sorts_by_several_fields() {
    let given = table("A:C:1 B:N:2", "y|1\nx|9\nx|10");
    assert_eq!(
        given.after("15 out.dbf t.dbf /CAMP_2=B /ORDRE_2=d /CAMP_1=A /ORDRE_1=A"),
        "A,B x,10 x,9 y,1"
    );
    given.scratch().fails("gestbd 15 out.dbf t.dbf /CAMP_1=A /ORDRE_2=D", 2, "/CAMP_2= is missing");
}

#[test]
fn p17_flattens_the_links_of_a_rel() {
    let rel = "[TAULA_PRINCIPAL:SOIL]\nIndexsJoinTaula=S\nJoinTaula_S=S\n[TAULA_S]\nNomFitxer=u.dbf\nTipusRelacio=RELACIO_N_1_DICC\nAssociatRel=CODE\n";
    let given = table("SOIL:N:1", "2\n1")
        .and_table("u.dbf", "CODE:N:1 LABEL:C:4", "1|clay\n2|sand")
        .and("t.rel", rel);
    assert_eq!(given.after("17 out.dbf t.dbf"), "SOIL,LABEL 2,sand 1,clay");
}

#[test]
fn p23_adds_the_linked_values_that_an_element_lacks() {
    let given = table("ID_GRAFIC:N:1 PARK:C:1 TREE:C:4", "0|p|oak\n1|q|elm").and_table(
        "u.dbf",
        "CODE:C:1 KIND:C:4",
        "p|oak\np|pine\nq|elm",
    );
    let completed =
        given.after("23 t.dbf u.dbf /T1_CLAU1=PARK /T2_CLAU1=CODE /T1_CAMP1=TREE /T2_CAMP1=KIND");
    assert_eq!(completed, "ID_GRAFIC,PARK,TREE 0,p,oak 0,p,pine 1,q,elm");
}

#[test]
fn p27_makes_a_classic_table() {
    let given = table("", "").and("e.dbf", crate::dialects::samples::extended().table);
    assert_eq!(given.after("27 e.dbf out.dbf"), "ESP_CIE_D_,OK piña,true");
    assert_eq!(given.run("27 e.dbf out.dbf").0.read("out.dbf")[0], 0x03);
}

#[test]
fn p29_lists_distinct_values_with_their_counts() {
    let given = table("N:N:2", "10\n9\n10");
    assert_eq!(given.after("29 out.dbf t.dbf N"), "N,COUNT 9,1 10,2");
    assert_eq!(given.after("29 out.dbf t.dbf N /TRACTAR_N_COM_C"), "N,COUNT 10,2 9,1");
}
