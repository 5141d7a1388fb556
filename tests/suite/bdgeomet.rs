//! BDGeomet's command line, and through it the rules that all the old command lines share.

use crate::support::{Dbf, Scratch};

fn explained(scratch: &Scratch, arguments: &str) -> String {
    scratch.ok(&format!("bdgeomet {arguments} --explain")).trim_end().to_owned()
}

fn wells() -> Scratch {
    let table = Dbf::new("CODE:C:2 X:N:4:1 Y:N:4:1 DEPTH:N:3");
    Scratch::with("wells.dbf", table.rows("a|1.0|2.0|30\nb|1.5|2.0|40\nc|9.0|9.0|50").bytes())
}

#[test]
fn every_modifier_has_its_option() {
    let cases = [
        (
            "a.dbf b.pnt /CAMPX=X /CAMPY=Y /CAMPZ=H /GMS /TOLERANCIA=0.5 /PROJECCIO=lat/long-WGS84",
            "dbgeom a.dbf -x X -y Y --dms --crs lat/long-WGS84 -z H --tolerance 0.5 -o b.pnt",
        ),
        (
            "a.dbf b /CAMPX=X /CAMPY=Y /CAMPID=K /LLIGAM /NO_ESTRUCTURAR /ODBC",
            "dbgeom a.dbf -x X -y Y --link K --no-topology -o b.pnt",
        ),
        (
            "a.dbf b /CAMPWKT=G /POLS /ARCS /PUNTS /CAMPID=K",
            "dbgeom a.dbf --wkt G --points --lines --polygons --no-z -o b.mmm",
        ),
        ("a.dbf b /CAMPWKT=G /CAMPZ", "dbgeom a.dbf --wkt G -o b.mmm"),
        ("- b /CAMPWKT=G /CAMPZ=H", "dbgeom - --wkt G -z H --keep-ids -o b.mmm"),
        ("a.POL b /PROJECCIO=plane", "dbgeom a.POL --labels -o b.pnt"),
        (
            "a.mdb b /TAULA=t /CAMPX=X /CAMPY=Y /CAMPID=K /LLIGAM /CONSULTA_LENTA",
            "dbodbc a.mdb -t t --plain --row-by-row | \
             dbgeom -x X -y Y --link K --classic --link-source a.mdb --link-table t -o b.pnt",
        ),
        (
            "a.txt b /CAMPX=X /CAMPY=Y '/SQL=\"SELECT ¨E W¨ AS X, Y FROM a.txt\"'",
            "dbodbc a.txt -q 'SELECT \"E W\" AS X, Y FROM a.txt' --plain | \
             dbgeom -x X -y Y --classic --keep-ids -o b.pnt",
        ),
    ];
    let scratch = Scratch::new();
    for (arguments, pipeline) in cases {
        assert_eq!(explained(&scratch, arguments), pipeline);
    }
}

#[test]
fn modifiers_come_in_any_case_and_place_and_paths_as_on_windows() {
    let scratch = Scratch::with("Data/Wells.DBF", "");
    assert_eq!(
        explained(&scratch, r"/campx=X 'data\wells.dbf' /CampY=Y '-new.pnt'"),
        "dbgeom Data/Wells.DBF -x X -y Y -o ./-new.pnt"
    );
    assert_eq!(
        explained(&scratch, "/absent/a.pol /absent/b.pnt"),
        "dbgeom /absent/a.pol --labels -o /absent/b.pnt"
    );
}

#[test]
fn a_diaeresis_from_a_windows_batch_file_is_a_quote() {
    let line = r#"a.dsn b /CAMPWKT=G "/SQL=$(printf 'SELECT \250\351\250')""#;
    assert!(explained(&Scratch::new(), line).contains("-q 'SELECT \"é\"'"));
}

#[test]
fn a_password_is_not_shown() {
    let line = "'DRIVER=x;Pwd={hunter;2};UID=u' b /TAULA=t /CAMPWKT=G /LLIGAM /CAMPID=K";
    let pipeline = explained(&Scratch::new(), line);
    assert!(pipeline.starts_with("dbodbc 'DRIVER=x;UID=u' ") && !pipeline.contains("hunter"));
}

#[test]
fn mistakes_are_usage_errors() {
    let cases = [
        ("", "InputFile is missing"),
        ("a.dbf b c", "more than 2 parameters"),
        ("a.dbf b /CAMPX=X", "/CAMPY="),
        ("a.dbf b /CAMPX=X /CAMPY", "/CAMPY needs a value"),
        ("a.dbf b /CAMPX=X /CAMPX=Y", "two values"),
        ("a.dbf b /CAMPX=X /CAMPY=Y /CAMPZ", "/CAMPZ needs a field"),
        ("a.dbf b /CAMPWKT=G /CAMPX=X", "exclude each other"),
        ("a.dbf b /CAMPWKT=G /LLIGAM", "add /CAMPID="),
        ("a.dbf b /CAMPWKT=G /POLS=1", "takes no value"),
        ("a.pol b /NO_ESTRUCTURAR /TOLERANCIA=1", "exclude each other"),
        ("a.pol b /TOLERANCE=1", "did you mean '/TOLERANCIA='"),
        ("a.pol b /TAULA=t", "does not go with a POL"),
        ("a.dsn b /CAMPWKT=G", "/TAULA= or /SQL="),
    ];
    let scratch = Scratch::new();
    for (arguments, message) in cases {
        scratch.fails(&format!("bdgeomet {arguments}"), 2, message);
    }
}

#[test]
fn near_points_become_one_with_two_records() {
    let scratch = wells();
    scratch
        .warns("bdgeomet wells.dbf w /CAMPX=X /CAMPY=Y /TOLERANCIA=0.5 /DEBUG", "running dbgeom");
    assert_eq!(scratch.ok("dbtab /fID_GRAFIC,CODE wT.dbf"), "0\ta\n0\tb\n1\tc\n");
}

#[test]
fn a_link_keeps_only_the_identifier_and_leads_to_the_rest() {
    let scratch = wells();
    scratch.warns("bdgeomet wells.dbf w /CAMPX=X /CAMPY=Y /CAMPID=CODE /LLIGAM", "it is 'plane'");
    assert_eq!(scratch.ok("dbtab --to csv wT.dbf"), "ID_GRAFIC,CODE\n0,a\n1,b\n2,c\n");
    assert_eq!(scratch.ok("dbjoin --rel wT.dbf | dbtab /fDEPTH"), "30\n40\n50\n");
}

#[test]
fn polygons_come_from_wkt_and_give_their_labels_back() {
    let table =
        Dbf::new("MAPX:N:1 MAPY:N:1 G:C:40").row(["1", "2", "POLYGON((0 0,4 0,4 4,0 4,0 0))"]);
    let scratch = Scratch::with("plots.dbf", table.bytes());
    scratch.warns("bdgeomet plots.dbf p /CAMPWKT=G", "it is 'plane'");
    for input in ["*.pol", "*P.dbf"] {
        let line = format!("bdgeomet {input} labels && dbgeom labels.pnt | dbtab /fWKT");
        assert_eq!(scratch.ok(&line), "POINT (1 2)\n");
    }
}

#[test]
fn the_failure_of_a_tool_is_passed_on() {
    wells().fails("bdgeomet absent.dbf w /CAMPX=X /CAMPY=Y", 1, "absent.dbf");
}

#[test]
fn no_mangled_command_line_panics() {
    let line = "PWD={a}};b};DSN=é¨ b\\c /CAMPWKT=\"G\" /SQL=¨x /CAMPZ= /LLIGAM /CAMPID=1 -- /?";
    let (scratch, mut random) = (Scratch::new(), fastrand::Rng::with_seed(7));
    for _ in 0..60 {
        let mut letters: Vec<_> = line.chars().collect();
        for _ in 0..3 {
            let (from, to) = (random.usize(..letters.len()), random.usize(..letters.len()));
            letters[to] = letters[from];
        }
        let words = String::from_iter(letters).replace(' ', "' '");
        let outcome = scratch.attempt(&format!("bdgeomet --explain '{words}'"));
        assert!(matches!(outcome.status, 0 | 2), "{words}\n{outcome:?}");
    }
}

#[test]
fn the_identifiers_of_the_source_are_kept_and_join_no_points() {
    let table = Dbf::new("ID_GRAFIC:N:2 N_VERTEXS:N:1 AREA:N:1 MAPX:N:1 MAPY:N:1");
    let scratch = Scratch::with("t.dbf", table.rows("77|4|9|1|1\n77|4|9|1|1").bytes());
    scratch.warns(
        "bdgeomet t o /CAMPX=MAPX /CAMPY=MAPY /NO_ESTRUCTURAR /PROJECCIO=25831",
        "ID_GRAFI_1",
    );
    assert_eq!(
        scratch.ok("dbtab --to csv oT.dbf"),
        "ID_GRAFIC,ID_GRAFI_1,MAPX,MAPY\n0,77,1,1\n1,77,1,1\n"
    );
}

#[test]
fn west_may_be_written_as_in_catalan() {
    let scratch = Scratch::with("t.csv", "X,Y\n3º 30' O,41º 15' N\n");
    scratch.warns("bdgeomet t.csv o /CAMPX=X /CAMPY=Y /GMS /PROJECCIO=4326", "read as west");
    assert_eq!(scratch.ok("dbtab /fWKT o.pnt"), "POINT (-3.5 41.25)\n");
}
