//! `--rel`, which is procedure 17 of GestBD.

use crate::support::{Dbf, Scratch};

/// The sections that link a field of the table `parent` to a child called `name`.
fn link(parent: &str, field: &str, name: &str, child: &str) -> String {
    format!(
        "[TAULA_{parent}:{field}]\r\nIndexsJoinTaula={name}\r\nJoinTaula_{name}={name}\r\n[TAULA_{name}]\r\n{child}"
    )
}

fn child(file: &str, key: &str, cardinality: &str) -> String {
    format!("NomFitxer={file}\r\nAssociatRel={key}\r\nTipusRelacio=RELACIO_{cardinality}\r\n")
}

fn wells(rel: &str) -> Scratch {
    let scratch = Scratch::with("wells.rel", rel);
    for (name, fields, rows) in [
        ("wells.dbf", "ID:N:1 TOWN:C:1", "1|v\n2|\n3|r"),
        ("visits.dbf", "WELL:N:2 DEPTH:N:2", "3|40\n1|12\n3|41\n7|99"),
        ("lists/towns.dbf", "CODE:C:1 NAME:C:4 AREA:N:1", "r|Reus|2\nv|Vic|1\nv|Old|1"),
        ("lists/areas.dbf", "AREA:N:1 NAME:C:5", "1|Osona\n2|Camp"),
    ] {
        scratch.write(name, Dbf::new(fields).rows(rows).bytes());
    }
    scratch
}

#[track_caller]
fn flat(scratch: &Scratch) -> String {
    let held = scratch.ok("dbjoin --rel wells.dbf | dbtab --to csv");
    assert_eq!(scratch.ok("dbjoin -S 1 --rel wells.rel | dbtab --to csv"), held);
    held
}

#[test]
fn cardinality_decides_how_many_matches_a_record_takes() {
    for (cardinalities, last) in [(["1_N", "N_N_DICC"], "3,r,41\n"), (["1_1", "N_1_DICC"], "")] {
        for cardinality in cardinalities {
            let rel = link("PRINCIPAL", "ID", "V", &child("visits.dbf", "WELL", cardinality));
            assert_eq!(flat(&wells(&rel)), format!("ID,TOWN,DEPTH\n1,v,12\n2,,\n3,r,40\n{last}"));
        }
    }
}

#[test]
fn links_are_followed_through_other_rels_depth_first() {
    let scratch = wells(
        &(link("PRINCIPAL", "TOWN", "T", "NomFitxer=LISTS\\Towns.REL\r\n")
            + &link("PRINCIPAL", "ID", "V", &child("visits.dbf", "WELL", "1_N"))),
    );
    let areas = link("PRINCIPAL", "AREA", "A", &child("areas.dbf", "AREA", "N_1"));
    let towns = child("towns.dbf", "CODE", "N_1_DICC");
    scratch.write("lists/towns.rel", format!("[TAULA_PRINCIPAL]\r\n{towns}{areas}"));
    assert_eq!(
        flat(&scratch),
        "ID,TOWN,DEPTH,NAME,AREA,NAME_2\n1,v,12,Vic,1,Osona\n2,,,,,\n3,r,40,Reus,2,Camp\n3,r,41,Reus,2,Camp\n"
    );
}

#[test]
fn a_link_may_start_at_a_key_that_is_left_out() {
    let rel = link("PRINCIPAL", "ID", "A", &child("lists\\areas.dbf", "AREA", "N_1"))
        + &link("A", "AREA", "V", &child("visits.dbf", "WELL", "1_N"));
    assert_eq!(flat(&wells(&rel)), "ID,TOWN,NAME,DEPTH\n1,v,Osona,12\n2,,Camp,\n3,r,,\n");
}

#[test]
fn a_table_without_usable_links_comes_out_as_it_is() {
    assert_eq!(flat(&wells("[TAULA_PRINCIPAL]\r\n")), "ID,TOWN\n1,v\n2,\n3,r\n");
    let scratch = wells(&link("PRINCIPAL", "GONE", "V", &child("visits.dbf", "WELL", "1_N")));
    let line = "dbjoin --rel wells.dbf | dbtab";
    assert_eq!(scratch.warns(line, "no field 'GONE'"), "1\tv\n2\t\n3\tr\n");
}

#[test]
fn faulty_links_are_errors_that_write_nothing() {
    let visits = |key| child("visits.dbf", key, "1_N");
    for (rel, message) in [
        (link("PRINCIPAL", "ID", "W", &child("wells.rel", "ID", "1_1")), "cycle"),
        (
            link("PRINCIPAL", "ID", "V", &child("lost.dbf", "ID", "1_1")),
            "lost.dbf: field ID is linked",
        ),
        (link("PRINCIPAL", "ID", "V", &visits("PUMP")), "no field 'PUMP'"),
        (link("PRINCIPAL", "TOWN", "V", &visits("WELL")), "dbfield alter TOWN:N:2"),
    ] {
        let scratch = wells(&rel);
        scratch.fails("dbjoin --rel wells.dbf -o flat.dbf", 1, message);
        assert!(!scratch.path("flat.dbf").exists());
    }
    wells("").fails("dbjoin --rel visits.dbf", 1, "no REL beside it");
}

#[test]
fn a_field_that_a_join_in_place_leaves_out_takes_its_link_along() {
    let towns = child("lists/towns.dbf", "CODE", "N_1");
    let scratch = wells(&link("PRINCIPAL", "TOWN", "T", &towns));
    scratch.ok("dbjoin -k ID=WELL --left --first --main-fields ID -i wells.dbf visits.dbf");
    assert!(!scratch.ok("cat wells.rel").contains("towns"));
    assert_eq!(flat(&scratch), "ID,DEPTH\n1,12\n2,\n3,40\n");
}
