//! SDOMM's command line. The checks against other programs run it on a database.

use crate::support::Scratch;

const READING: &str = "dbodbc g.dsn --layer L --plain | dbgeom --wkt GEOMETRY --truncate";

fn explained(arguments: &str) -> String {
    Scratch::new().ok(&format!("sdomm --explain {arguments}"))
}

#[test]
fn option_0_lists_layers() {
    assert_eq!(explained("0 g.dsn all"), "dbodbc g.dsn --layers -o all.ini\n");
    assert_eq!(
        explained("0 g.dsn all.INI /mostra_tipus_capa /ORDENAR_LLISTA"),
        "dbodbc g.dsn --layers --sorted --kinds -o all.INI\n"
    );
}

#[test]
fn option_1_takes_every_rule_of_structuring() {
    assert_eq!(
        explained(
            "1 g.dsn L a.pol /AREA_MIN=2 /AREA_PERI_MIN=0.1 /NEXE_CRITERIS=or /FONDRE=POL_GRAN \
             /ATRIB_ELIM=1 /ALGORISME=ESCOMBRATGE /SIMPLIFICA_VERTEXS"
        ),
        format!(
            "{READING} --min-area 2 --min-ratio 0.1 --sliver-test or --merge-into largest \
             --inherit --algorithm sweep --simplify -o a.pol\n"
        )
    );
    assert_eq!(
        explained("1 g.dsn L a /FONDRE=FRONTERA_MES_LLARGA /ATRIB_ELIM=0 /ALGORISME=AUTOMATIC"),
        format!("{READING} --merge-into border --algorithm auto --tolerance=rounding -o a.mmm\n")
    );
}

#[test]
fn option_2_builds_no_topology_and_says_what_it_ignores() {
    let line = "sdomm 2 g.dsn L a.pol /AREA_MIN=2 /ALGORISME=DIRECTE --explain";
    assert_eq!(
        Scratch::new().warns(line, "/ALGORISME is ignored"),
        format!("{READING} --min-area 2 --no-topology -o a.pol\n")
    );
}

#[test]
fn option_3_writes_a_rel_and_perhaps_the_list() {
    assert_eq!(
        explained("3 g.dsn L l /NOM_FITXER_LLISTA_CAPES=all /ORDENAR_LLISTA"),
        "dbodbc g.dsn --layers --sorted -o all.ini\ndbodbc g.dsn --layer L -o l.rel\n"
    );
}

#[test]
fn an_import_takes_the_descriptors_of_the_layers_rel() {
    let rel = "[TAULA_PRINCIPAL:ID]\ndescriptor=ID\n[TAULA_PRINCIPAL:H]\ndescriptor=Height, in m\n";
    assert_eq!(
        Scratch::with("l.rel", rel).ok("sdomm 1 g.dsn L a.pnt /NOM_REL_DE_CAPA=l --explain"),
        format!(
            "dbodbc g.dsn --layer L -o l.rel\n{READING} --describe 'H=Height, in m' --tolerance=rounding -o a.pnt\n"
        )
    );
}

#[test]
fn mistakes_are_usage_errors() {
    let cases = [
        ("", "the option is missing"),
        ("4 g.dsn", "0, 1, 2 or 3"),
        ("0 g.dsn", "fileInfo is missing"),
        ("0 g.dsn all.txt", "must end in .ini"),
        ("0 g.dsn all /AREA_MIN=1", "unknown modifier '/AREA_MIN'"),
        ("1 g.dsn L a /FONDRE=POL", "takes FRONTERA_MES_LLARGA, POL_GRAN, not 'POL'"),
        ("3 g.dsn L", "relLayer is missing"),
    ];
    let scratch = Scratch::new();
    for (arguments, message) in cases {
        scratch.fails(&format!("sdomm {arguments}"), 2, message);
    }
}

#[test]
fn option_1_fuses_points_that_differ_by_rounding_alone() {
    let line = explained("1 g.dsn L a.pnt AREA_MIN=2");
    assert_eq!(line, format!("{READING} --min-area 2 --tolerance=rounding -o a.pnt\n"));
    let scratch = Scratch::with(
        "p.csv",
        "X,Y\n0.3,4600000.1\n0.30000000000000004,4600000.100000001\n0.3,4600000.10001\n",
    );
    assert_eq!(
        scratch
            .ok("dbgeom -x X -y Y --tolerance=rounding p.csv -o a.pnt; dbtab -f 1 aT.dbf | uniq"),
        "0\n1\n"
    );
}
