//! `series`.

use super::{fields, problems};
use crate::support::{Dbf, Scratch};

/// The three kinds of road of MiraMon's manual, with their elements by level.
const ROADS: [(&str, &str); 3] = [
    ("Urban", "0-0,1-7,8-5301,,5302-5303,"),
    ("Conventional", ",0-3,4-518,,,519-572"),
    ("Highways", "0-0,1-12,13-245,,246-326,"),
];
/// Two triangles whose boxes are the same square.
const TILES: &str = "ID_ENTITAT,NOM_FULL,WKT\nsw,Marsh,\"POLYGON((0 0,10 0,0 10,0 0))\"\n\
    ne,Ridge,\"POLYGON((10 10,0 10,10 0,10 10))\"\n";

/// Names above the roads above the land on sheet `sw`, and only land on sheet `ne`.
fn unbuilt() -> Scratch {
    let mut layers = "FILE,ID_SUBJECT,ID_DATA,ID_SHEET,ID_TILE,MS_PARCIAL,RANGES\nsw/Names.pnt,Names,v2,sw,G/5,,\n".to_owned();
    layers.extend(
        ROADS.map(|(road, ranges)| format!("sw/{road}.pnt,{road},v1,sw,G/5,Roads,\"{ranges}\"\n")),
    );
    layers += "sw/Land.pnt,Land,v1,sw,G/5,,\nne/Land.pnt,Land,v1,ne,G/5,,\n";
    let scratch = Scratch::with("layers.csv", layers);
    scratch.write("tiles.csv", TILES).write("point.csv", "X,Y\n1,2\n");
    scratch.ok("mkdir sw ne; dbgeom --wkt WKT tiles.csv -o grid.pol");
    scratch.ok(
        "for layer in $(dbtab -f FILE layers.csv); do dbgeom -x X -y Y point.csv -o $layer; done",
    );
    scratch
}

fn built() -> Scratch {
    let scratch = unbuilt();
    scratch.ok("dbmap series topo.rel --build --tiles grid.pol --title Topo < layers.csv");
    scratch
}

#[test]
fn the_three_roads_are_drawn_in_the_six_levels_of_the_manual() {
    assert_eq!(
        fields(&built(), "dbmap series topo.rel --order", "LEVEL,ID_SUBJECT,FIRST,LAST"),
        ",Land,,\n,Land,,\n\
         1,Urban,0,0\n1,Highways,0,0\n\
         2,Urban,1,7\n2,Conventional,0,3\n2,Highways,1,12\n\
         3,Urban,8,5301\n3,Conventional,4,518\n3,Highways,13,245\n\
         5,Urban,5302,5303\n5,Highways,246,326\n\
         6,Conventional,519,572\n\
         ,Names,,\n"
    );
}

#[test]
fn layer_sheets_are_chosen_by_key_and_by_polygon() {
    let scratch = built();
    let chosen = |options: &str| fields(&scratch, &format!("dbmap series topo {options}"), "FILE");
    assert_eq!(chosen("--date V2"), "sw/Names.pnt\n");
    assert_eq!(chosen("--subject Land --subject Urban --sheet sw"), "sw/Urban.pnt\nsw/Land.pnt\n");
    let land = |area: &str| chosen(&format!("--subject Land --tile G/5 --bbox {area}"));
    assert_eq!(land("7,7,8,8"), "ne/Land.pnt\n");
    assert_eq!(land("-5,1,2,2"), "sw/Land.pnt\n");
    assert_eq!(land("-1,-1,11,11"), "sw/Land.pnt\nne/Land.pnt\n");
    assert_eq!(land("11,0,12,10"), "");
    scratch.fails("dbmap series topo --subject Lnad", 1, "did you mean 'Land'?");
}

#[test]
fn a_map_of_a_sheet_has_the_first_series_on_top_and_packs_without_other_sheets() {
    let scratch = built();
    scratch.ok("dbmap series topo.rel --sheet sw --map -o sw/m.mmm; grep -q Titol=Topo sw/m.mmm");
    let expected =
        "sw/Land.pnt\nsw/Urban.pnt\nsw/Conventional.pnt\nsw/Highways.pnt\nsw/Names.pnt\n";
    assert_eq!(fields(&scratch, "dbmap list sw/m.mmm", "FILE"), expected);
    assert!(
        !fields(&scratch, "dbmap pack sw/m.mmm -o p.mmzx; dbmap list p.mmzx", "PART")
            .contains("ne/")
    );
    scratch.ok("dbmap pack topo.rel | dbmap unpack - -C out; rm -r sw ne grid*; dbmap series out/topo --check");
}

#[test]
fn metadata_come_from_the_nearest_that_has_them() {
    let scratch = built();
    let rels = ["ne/LandT.rel", "topo_series/Land_v1.rel", "topo_sheets/ne_G_5.rel", "topo.rel"];
    for (count, rel) in (1..).zip(rels) {
        (1..=count).for_each(|key| {
            drop(scratch.ok(&format!("dbmap meta -i {rel} --set T.k{key}={count}")))
        });
    }
    scratch.ok("dbmap meta -i ne/Land.pnt --set T.k3= --unset EXTENT.MaxX");
    let found = fields(&scratch, "dbmap series --meta ne/Land.pnt", "KEY,VALUE,SOURCE");
    let expected = "k1,1,layer k2,2,series k3,3,sheet k4,4,multiseries MinX,1,layer MaxX,10,tile \
        GeographicIdentifierCode,Ridge,tile DatasetTitle,Topo,multiseries";
    assert!(expected.split(' ').all(|row| found.lines().any(|line| line == row)), "{found}");
    assert!(!found.contains("FileIdentifier") && !found.contains("NomFitxer"), "{found}");
}

#[test]
fn a_build_passes_the_checks_and_can_be_repeated() {
    let scratch = built();
    assert_eq!(problems(&scratch, "dbmap series topo.rel --check"), "");
    assert_eq!(problems(&scratch, "dbmap check topo.rel"), "");
    let everything = "cat topo*.* topo_s*/* */*.rel gridP.rel | cksum";
    let before = scratch.ok(everything);
    scratch.ok("dbmap series topo.rel --build layers.csv");
    assert_eq!(scratch.ok(everything), before);
}

#[test]
fn each_check_finds_its_fault() {
    let set = |file: &str, setting: &str| format!("dbmap meta -i {file} --set '{setting}'");
    let replace = |table: &str, old: &str, new: &str| {
        format!(
            "dbtab --to csv {table} | sed 's|{old}|{new}|' | dbcat -o new.dbf; mv new.dbf {table}.dbf"
        )
    };
    let (land, sheet, aggregate) =
        ("topo_series/Land_v1.rel", "topo_sheets/ne_G_5.rel", "IDENTIFICATION:AGGREGATION_INFO");
    let cases = [
        // Both values exist, so only the combined key shows this.
        (replace("topo", "Names,v2", "Names,v1"), "key,record 1"),
        (replace("topo", "ne,G/5", "ne,G/6"), "key,record 6"),
        ("dbcat topo.dbf topo.dbf --rows 1..7 -o topo.dbf".into(), "key,record 7"),
        (
            "dbcat topo_FullTall.dbf topo_FullTall.dbf --rows 1..3 -o topo_FullTall.dbf".into(),
            "key,record 3",
        ),
        (replace("topo_Tall", "G/5", "G/6"), "key,record 1\nkey,record 2"),
        (replace("gridP", ",ne,", ",nw,"), "key,record 2"),
        (set("topo.rel", "METADADES.hierarchyLevel=005"), "hierarchy,[METADADES] hierarchyLevel"),
        (
            set("ne/Land.pnt", "METADADES.hierarchyLevel=006"),
            "hierarchy,[METADADES] hierarchyLevel",
        ),
        (
            set(land, "METADADES.hierarchyLevelName=##Full##"),
            "hierarchy,[METADADES] hierarchyLevelName",
        ),
        (
            set("grid.pol", "METADADES.hierarchyLevelName="),
            "hierarchy,[METADADES] hierarchyLevelName",
        ),
        (set(land, "METADADES.FileIdentifier=Land"), "identifier,[METADADES] FileIdentifier"),
        (set(sheet, "METADADES.FileIdentifier=G/5_ne"), "identifier,[METADADES] FileIdentifier"),
        (
            set("ne/Land.pnt", &format!("METADADES.FileIdentifier={}", "x".repeat(254))),
            "identifier,[METADADES] FileIdentifier",
        ),
        (
            set(land, "METADADES.parentIdentifierFile1=topo.rel"),
            "parent,[METADADES] parentIdentifierFile1",
        ),
        (
            set("topo.rel", "METADADES.parentIdentifierFile1=topo.rel"),
            "parent,[METADADES] parentIdentifierFile1",
        ),
        (set("ne/Land.pnt", &format!("{aggregate}2.EsRelDeSerie=0")), "aggregate,"),
        (
            set("ne/Land.pnt", &format!("{aggregate}1.associationType=003")),
            "aggregate,\naggregate,[IDENTIFICATION:AGGREGATION_INFO2]",
        ),
        (
            set(
                "ne/Land.pnt",
                &format!("{aggregate}1.aggregateDatasetIdentifierFile=../topo_sheets/sw_G_5.rel"),
            ),
            "aggregate,[IDENTIFICATION:AGGREGATION_INFO1] aggregateDatasetIdentifierFile",
        ),
        (
            set(sheet, &format!("{aggregate}1.aggregateDataSetIdEntitat=sw")),
            "aggregate,[IDENTIFICATION:AGGREGATION_INFO1] aggregateDataSetIdEntitat",
        ),
        (
            set("sw/Urban.pnt", "METADADES.OrdreDintreMultiSerieParcial1=0-0,,,,"),
            "levels,[METADADES] OrdreDintreMultiSerieParcial1",
        ),
        (
            set("sw/Urban.pnt", "METADADES.OrdreDintreMultiSerieParcial1=7-1,,,,,"),
            "levels,[METADADES] OrdreDintreMultiSerieParcial1",
        ),
        (
            replace("topo_TemaData", "4,Roads,6", "4,Roads,5"),
            "levels,record 4\nlevels,[METADADES] OrdreDintreMultiSerieParcial1",
        ),
        (
            replace("topo_TemaData", "4,Roads,6", "4,Roads,0"),
            "levels,record 4\nlevels,[METADADES] OrdreDintreMultiSerieParcial1",
        ),
        (replace("topo_TemaData", "4,Roads", "9,Roads"), "group,record 4"),
        ("rm ne/Land.pnt".into(), "missing,record 6"),
    ];
    let scratch = built();
    scratch.ok("mkdir .sound; cp -R * .sound");
    for (damage, expected) in cases {
        scratch.ok(&format!("cp -R .sound/* .; {damage}"));
        assert_eq!(
            problems(&scratch, "dbmap series topo.rel --check").trim(),
            expected,
            "{damage}"
        );
    }
}

#[test]
fn a_build_that_cannot_be_sound_writes_nothing() {
    let scratch = unbuilt();
    let state = "ls -R; cat */*.rel *.rel | cksum";
    let before = scratch.ok(state);
    let long = format!(",{},v2", "x".repeat(251));
    let faults = [
        ("ne/Land", "ne/Lost", "record 6: ne/Lost.pnt is missing"),
        ("v1,ne", "v1,sw", "on this sheet already"),
        ("v1,ne", "v1,nw", "no polygon has the sheet 'nw'"),
        (",v2", ",", "field ID_DATA: this cannot be blank"),
        (",519", ",,519", "7 levels, but 'Roads' has 6"),
        (",Names,v2", &long, "more than 252"),
    ];
    for (old, new, message) in faults {
        scratch.fails(
            &format!(
                "sed 's|{old}|{new}|' layers.csv | dbmap series topo --build --tiles G/5=grid.pol"
            ),
            1,
            message,
        );
    }
    scratch.fails("dbmap series gridP.rel --build layers.csv", 1, "choose another name");
    assert_eq!(scratch.ok(state), before);
}

#[test]
fn the_other_spellings_of_the_manual_are_read() {
    let rel = |rank: &str, id: &str| {
        format!(
            "[METADADES]\nFileIdentifier={id}\nhierarchyLevel=006\nhierarchyLevelName=##{rank}##\nparentIdentifierFile1=..\\ bt5.rel\n"
        )
    };
    let aggregate = |number, file, kind| {
        format!(
            "[IDENTIFICATION:AGGREGATION_INFO{number}]\naggregateDatasetIdentifierFile={file}\nassociacionType={kind}\nEsRelDeSerie=1\n"
        )
    };
    let own = "[METADADES]\nparentIdentifierFile1=..\\BT5.REL\nOrdreDindreMultiSerieParcial1=0-3,\nOrdreDindreMultiSerieParcial2=4\n";
    let scratch = Scratch::with(
        "bt5.rel",
        "[METADADES]\nhierarchyLevel=006\nhierarchyLevelName=##Multiserie##\n",
    );
    scratch
        .write(
            "bt5.dbf",
            Dbf::new("FITXER:C:9 ID_TEMA:C:5 ID_DATA:N:4 ID_FULL:C:3 ID_TALL:C:3")
                .rows("F\\A.PNT|Cotes|1993|241|MTN")
                .bytes(),
        )
        .write(
            "bt5_TemaData.dbf",
            Dbf::new("ID_TEMA:C:5 ID_DATA:C:4 FILE:C:9 MS_PARCIAL:C:1 NIV_MS_PAR:N:1")
                .rows("Cotes|1993|f\\s.rel|G|2")
                .bytes(),
        )
        .write(
            "bt5_FullTall.dbf",
            Dbf::new("ID_SHEET:C:3 ID_TILE:C:3 FILE:C:9").rows("241|MTN|f\\f.rel").bytes(),
        )
        .write("f/s.rel", rel("Serie", "Cotes_1993"))
        .write("f/f.rel", rel("Full", "241_MTN"))
        .write("f/a.pnt", "")
        .write(
            "f/aT.rel",
            [own.into(), aggregate(1, "f.rel", "002"), aggregate(2, "s.rel", "003")].concat(),
        );
    assert_eq!(problems(&scratch, "dbmap series bt5.dbf --check"), "");
    assert_eq!(
        fields(&scratch, "dbmap series bt5 --order", "LEVEL,FIRST,LAST,FILE"),
        "1,0,3,f/a.pnt\n2,4,4,f/a.pnt\n"
    );
}

#[test]
fn another_build_keeps_the_rel_that_a_series_has() {
    let scratch = built();
    scratch.ok("dbmap meta -i topo_series/Land_v1.rel --set OVERVIEW.summary=Cover");
    // This subject would otherwise take the file name of Land.
    scratch.ok("sed 's/,Names,v2/,LAND,V1/' layers.csv | dbmap series topo --build");
    let summaries = |layer: &str| {
        scratch.ok(&format!("dbmap series --meta {layer} | dbtab")).matches("Cover").count()
    };
    assert_eq!([summaries("ne/Land.pnt"), summaries("sw/Names.pnt")], [1, 0]);
    assert_eq!(problems(&scratch, "dbmap series topo --check"), "");
}

#[test]
fn a_sheet_has_the_metadata_of_its_polygon_and_of_the_whole() {
    let scratch = built();
    let keys = scratch.ok("dbmap series --meta topo_sheets/ne_G_5.rel | dbtab -f KEY,VALUE,SOURCE");
    assert!(
        keys.contains("GeographicIdentifierCode\tRidge\ttile") && keys.contains("##Full##\tsheet"),
        "{keys}"
    );
}
