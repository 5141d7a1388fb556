//! INI files stay as they are but for an edit, and a REL stays true to its table.

use std::path::Path;

use dbtools::format::ini::{self, Ini};
use dbtools::miramon::rel::{Cardinality, Link, OdbcRows, OdbcTarget, Rel, Target};

use crate::support::{Dbf, Scratch};

const ODD: &str = "stray\r\n; a=b\r\n [One] ; note\r\n  Key = caf\u{e9} \r\n-SEPARA-\r\n\r\n[two\r\nk=a=b\r\n[ONE]\r\nkey=2\r\nlast=";

fn windows(text: &str) -> Vec<u8> {
    text.chars().map(|c| c as u8).collect()
}

/// A text as various editors save it.
fn savings(text: &str) -> Vec<Vec<u8>> {
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let marked = format!("\u{FEFF}{text}");
    vec![
        windows(text),
        windows(&text.replace("\r\n", "\n")),
        windows(&text.replace("\r\n", "\r")),
        windows(&format!("{text}\x1A")),
        text.into(),
        utf16(text, u16::to_le_bytes),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        marked.into(),
    ]
}

#[test]
fn an_edit_changes_only_its_own_line_in_any_encoding() {
    let edited = ODD.replace("caf\u{e9} ", "t\u{e9}").replace("k=a=b", "k=a=b\r\nnew=1");
    for (before, after) in savings(ODD).into_iter().zip(savings(&edited)) {
        let mut keys = Ini::read(&before[..]).unwrap();
        assert_eq!(keys.to_bytes().unwrap(), before);
        let found = [("one", "KEY"), ("Two", "k"), ("one", "last"), ("", "; a")]
            .map(|(section, key)| keys.get(section, key));
        assert_eq!(found, [Some("caf\u{e9}"), Some("a=b"), Some(""), None]);
        keys.set("ONE", "key", "t\u{e9}").unwrap();
        keys.set("TWO", "new", "1").unwrap();
        assert_eq!(keys.to_bytes().unwrap(), after);
    }
}

#[test]
fn damaged_text_is_refused_or_written_back_exactly() {
    let random = &mut fastrand::Rng::with_seed(8);
    let every_byte = Vec::from_iter(1..=255);
    assert_eq!(Ini::read(&every_byte[..]).unwrap().to_bytes().unwrap(), every_byte);
    let mut accepted = 0;
    for mut bytes in savings(ODD).into_iter().cycle().take(3000) {
        for _ in 0..3 {
            let at = random.usize(..bytes.len());
            bytes[at] = if random.bool() {
                random.u8(..)
            } else {
                random.choice(*b"[]=;\r\n \x1A").unwrap()
            };
        }
        if let Ok(mut keys) = Ini::read(&bytes[..]) {
            assert_eq!(keys.to_bytes().unwrap(), bytes);
            keys.set("one", "key", "new").unwrap();
            assert_eq!(
                Ini::read(&keys.to_bytes().unwrap()[..]).unwrap().get("one", "key"),
                Some("new")
            );
            accepted += 1;
        }
    }
    assert!(accepted > 1000);
}

#[test]
fn text_cannot_break_out_of_its_line() {
    let mut keys = Ini::default();
    for (section, key, value) in [
        ("a", "k", "1\n[b]"),
        ("a]", "k", "1"),
        ("a", "k=", "1"),
        ("a", "[k", "1"),
        ("a", ";k", "1"),
    ] {
        assert!(keys.set(section, key, value).is_err(), "{section} {key} {value}");
    }
    assert_eq!(keys.to_bytes().unwrap(), b"");
}

#[test]
fn files_past_the_limits_are_refused() {
    let message = |input| Ini::read(input).unwrap_err().to_string();
    let endless = |byte| std::io::Read::take(std::io::repeat(byte), ini::MOST_LINES as u64 + 1);
    assert!(message(endless(b'\n')).contains("1000000 lines"));
    assert!(Ini::read(std::io::repeat(b'a')).unwrap_err().to_string().contains("64 MB"));
}

#[test]
fn windows_paths_resolve_in_any_letter_case() {
    let scratch = Scratch::with("Data/Soils.DBF", "");
    scratch.write("maps/x.mmm", "");
    for written in
        [r"..\DATA\soils.dbf", r#""..\data\SOILS.dbf""#, r"..\ Data\Soils.DBF", "../Data/Soils.DBF"]
    {
        assert_eq!(
            dbtools::stream::windows::resolve(&scratch.path("maps/x.mmm"), written),
            scratch.path("Data/Soils.DBF")
        );
    }
    for written in [r"C:\Work\data\soils.dbf", r"\\server\share\DATA\soils.dbf"] {
        assert_eq!(
            dbtools::stream::windows::resolve(&scratch.path("x.mmm"), written),
            scratch.path("Data/Soils.DBF")
        );
    }
}

const PLOTS: &str = "[TAULA_PRINCIPAL]\nIdGrafic=ID\n[GEOMETRIA_I_TOPOLOGIA]\nNomCampArea=AREA\n\
    [TAULA_PRINCIPAL:AREA]\ndescriptor=Area\n[TAULA_PRINCIPAL:GONE]\ndescriptor=Stale\n\
    [TAULA_PRINCIPAL:SOIL]\nIndexsJoinTaula=L\nJoinTaula_L=T\n\
    [TAULA_T]\nNomFitxer=soils.dbf\nAssociatRel=SOIL\n[TAULA_T:SOIL]\ndescriptor=Code\n\
    [COLOR_TEXT]\nColor_CampTextOQueIndexaColor=2\nRadiPnt=2\n";

fn plots() -> Scratch {
    let scratch =
        Scratch::with("plots.dbf", Dbf::new("ID:N:2 AREA:N:4 SOIL:C:2").rows("0|12|cl").bytes());
    scratch.write("plots.rel", PLOTS).write("soils.dbf", Dbf::new("SOIL:C:2").rows("cl").bytes());
    scratch
}

#[test]
fn renaming_follows_every_key_of_the_table_and_no_other() {
    let scratch = plots();
    scratch.ok("dbfield rename ID=N,AREA=SOIL,SOIL=GONE -i plots.dbf");
    let expected = PLOTS
        .replace("[TAULA_PRINCIPAL:GONE]\ndescriptor=Stale\n", "")
        .replace("PRINCIPAL:SOIL", "PRINCIPAL:GONE")
        .replace("AREA", "SOIL")
        .replace("=ID", "=N");
    assert_eq!(scratch.ok("cat plots.rel"), expected);
}

#[test]
fn symbology_keeps_its_field_when_others_come_and_go() {
    let scratch = plots();
    scratch.ok("dbfield drop AREA -i plots.dbf");
    let dropped = PLOTS.replace("NomCampArea=AREA\n[TAULA_PRINCIPAL:AREA]\ndescriptor=Area\n", "");
    assert_eq!(scratch.ok("cat plots.rel"), dropped.replace("Color=2", "Color=1"));
    scratch.ok("dbfield add NEW:L --first -i plots.dbf");
    assert_eq!(scratch.ok("cat plots.rel"), dropped);
}

#[test]
fn a_dropped_field_takes_its_links_with_it() {
    let scratch = plots();
    scratch.ok("dbfield drop SOIL -i plots.dbf");
    let kept = PLOTS.split("[TAULA_PRINCIPAL:SOIL]").next().unwrap();
    assert_eq!(scratch.ok("cat plots.rel"), format!("{kept}[COLOR_TEXT]\nRadiPnt=2\n"));
    scratch.warns("dbfield drop ID -i plots.dbf", "this was the IdGrafic");
}

#[test]
fn a_copy_elsewhere_gets_a_rel_whose_links_still_hold() {
    let scratch = plots();
    scratch.ok("mkdir out; dbfield rename AREA=SIZE --descriptor Area plots.dbf -o out/copy.dbf");
    let expected = PLOTS.replace("AREA", "SIZE").replace("soils.dbf", r"..\soils.dbf");
    assert_eq!(scratch.ok("cat out/copy.rel plots.rel"), expected + PLOTS);
}

#[test]
fn changing_a_key_that_a_neighbour_links_to_gets_a_warning() {
    let scratch = plots();
    scratch.warns(
        "dbfield rename SOIL=CODE -i soils.dbf",
        "plots.rel: field SOIL: [TAULA_T] links to",
    );
    assert_eq!(scratch.ok("cat plots.rel"), PLOTS);
}

#[test]
fn another_programs_rel_file_is_left_alone() {
    let scratch = plots();
    scratch
        .write("plots.rel", b"\x01\x02\0\x03")
        .warns("dbfield drop AREA -i plots.dbf", "plots.rel: ignored");
    assert_eq!(scratch.read("plots.rel"), b"\x01\x02\0\x03");
}

fn link(field: &str, target: Target, links: Vec<Link>) -> Link {
    Link {
        field: field.into(),
        target,
        key: "CODE".into(),
        cardinality: Cardinality::THESAURUS,
        links,
    }
}

#[test]
fn links_are_written_as_miramon_writes_them() {
    let mut rel = Rel::new(Path::new("plots.rel")).unwrap();
    rel.add_link(&link("SOIL", Target::Table("soils.dbf".into()), Vec::new())).unwrap();
    let expected = "[VERSIO]\nVers=4\nSubVers=3\n\n[TAULA_PRINCIPAL:SOIL]\nIndexsJoinTaula=SOIL_SOILS_DBF\n\
        JoinTaula_SOIL_SOILS_DBF=SOIL_SOILS_DBF\n\n[TAULA_SOIL_SOILS_DBF]\nNomFitxer=soils.dbf\n\
        TipusRelacio=RELACIO_N_1_DICC\nAssociatRel=CODE\n";
    assert_eq!(rel.ini.to_bytes().unwrap(), expected.replace('\n', "\r\n").as_bytes());
}

#[test]
fn a_link_into_a_database_keeps_its_statement_and_no_password() {
    let database = |source: &str| {
        let rows = OdbcRows::Sql("select 1 -- one\n  from \"a b\"".into());
        link("WELL", Target::Odbc(OdbcTarget { source: source.into(), rows }), Vec::new())
    };
    let mut rel = Rel::new(Path::new("plots.rel")).unwrap();
    rel.add_link(&database("DSN=wells;PWD={a;b}}c};UID=survey;Password=x")).unwrap();
    assert_eq!(rel.links().unwrap(), [database("DSN=wells;UID=survey")]);
}

/// A REL whose field `UP` links to each of `files`.
fn linking(files: &[&str]) -> String {
    let tables = files
        .iter()
        .enumerate()
        .map(|(label, file)| format!("[TAULA_{label}]\nNomFitxer={file}\n"));
    let labels: Vec<_> = (0..files.len()).map(|label| label.to_string()).collect();
    let own = "[TAULA_PRINCIPAL]\nAssociatRel=CODE\nTipusRelacio=RELACIO_N_1_DICC\n";
    format!(
        "{own}[TAULA_PRINCIPAL:UP]\nIndexsJoinTaula={}\n{}",
        labels.join(","),
        tables.collect::<String>()
    )
}

#[test]
fn chained_rels_start_their_paths_at_themselves() {
    let scratch = Scratch::with("town.rel", linking(&[r"areas\county.rel"]));
    scratch.write("areas/county.rel", linking(&["land.rel"])).write("areas/land.rel", linking(&[]));
    let up = |table, links| link("UP", Target::Table(scratch.path(table)), links);
    let expected = up("areas/county.dbf", vec![up("areas/land.dbf", Vec::new())]);
    assert_eq!(Rel::open(&scratch.path("town.rel")).unwrap().links().unwrap(), [expected]);
}

#[test]
fn links_stop_at_cycles_and_limits() {
    let chain = |length: usize, fan: usize, end: &[&str]| {
        let scratch = Scratch::with(&format!("{length}.rel"), linking(end));
        for step in 0..length {
            scratch
                .write(&format!("{step}.rel"), linking(&vec![&*format!("{}.rel", step + 1); fan]));
        }
        Rel::open(&scratch.path("0.rel")).unwrap().links().map_err(|error| error.to_string())
    };
    assert!(chain(2, 1, &["1.rel"]).unwrap_err().contains("cycle"));
    assert!(chain(32, 1, &[]).is_ok());
    assert!(chain(33, 1, &[]).unwrap_err().contains("limit of 32"));
    assert!(chain(30, 2, &[]).unwrap_err().contains("limit of 4096"));
}

#[test]
fn text_in_another_code_page_gets_a_warning() {
    let saved = |value: &[u8]| Scratch::with("a.rel", [b"[A]\r\nTitle=", value].concat());
    let dos_mac_cyrillic_and_mixed: [&[u8]; 6] = [
        b"cami\xA2",
        b"c\x85rrega",
        b"caf\x8E",
        b"pla\x8Da",
        b"\xCA\xE0\xF0\xF2\xE0",
        b"caf\xC3\xA9 o t\xE9",
    ];
    for value in dos_mac_cyrillic_and_mixed {
        saved(value).warns("dbmap meta a.rel | dbtab", "a.rel: line 2 is not UTF-8");
    }
    let western = "L’àrea… d’instal·lació (km², 3º, ©ICGC™) ¿qué? «SÃO» “Größe” informações 5 €";
    saved(&windows(western)).ok("dbmap meta a.rel | dbtab");
}

#[test]
fn keys_are_not_added_to_another_kind_of_file() {
    let scratch = Scratch::with("a.csv", "X,Y\n1,2\n");
    scratch.fails("dbmap meta -i a.csv --set A.B=c", 1, "no REL or map");
}
