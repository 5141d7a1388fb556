//! `list`, `new`, `meta` and `check`.

use super::{fields, map, problems, wells};
use crate::support::Scratch;

const LAYERS: &str = "[VECTOR_2]\nFitxer=b.arc\n[VECTOR_RIVERS]\nFitxer=sub\\c.arc\nVisualitzable=0\n\
    [VECTOR_1]\nFitxer=a.pol\n[WMS_1]\nFitxer=https://example.org/wms?\nName=relief\n\
    [RASTER_1]\nFitxer=d.img\n[RASTER_RGB_1]\nFitxerR=r.img\nFitxerG=g.img\nFitxerB=b.img\n";

#[test]
fn layers_are_listed_from_the_bottom_up() {
    assert_eq!(
        fields(&Scratch::with("m.mmm", map(LAYERS)), "dbmap list m.mmm", "1..8"),
        "1,rgb,RASTER_RGB_1,r.img,T,g.img,b.img,\n2,raster,RASTER_1,d.img,T,,,\n\
         3,wms,WMS_1,https://example.org/wms?,T,,,relief\n4,vector,VECTOR_1,a.pol,T,,,\n\
         5,vector,VECTOR_2,b.arc,T,,,\n6,vector,VECTOR_RIVERS,sub/c.arc,F,,,\n"
    );
}

#[test]
fn the_order_key_overrides_the_kinds() {
    for key in ["Ordre", "Orden"] {
        let scratch = Scratch::with(
            "m.mmm",
            map(&format!("{LAYERS}[VISTA]\n{key}=vector_rivers, WMS_1,VECTOR_1,RASTER_1")),
        );
        let expected = "VECTOR_RIVERS\nWMS_1\nVECTOR_1\nRASTER_1\nRASTER_RGB_1\nVECTOR_2\n";
        assert_eq!(fields(&scratch, "dbmap list m.mmm", "SECTION"), expected);
    }
}

#[test]
fn numbering_ends_at_the_first_gap() {
    let layers =
        [1, 2, 3, 5, 6].map(|number| format!("[VECTOR_{number}]\nFitxer=data\\wells.pnt\n"));
    let scratch = wells();
    scratch.write("m.mmm", map(&layers.concat()));
    let listed =
        scratch.warns("dbmap list m.mmm | dbtab -f SECTION", "[VECTOR_5]: this is ignored");
    assert_eq!(listed, "VECTOR_1\nVECTOR_2\nVECTOR_3\n");
    assert_eq!(problems(&scratch, "dbmap check m.mmm"), "gap,[VECTOR_5]\ngap,[VECTOR_6]\n");
}

#[test]
fn a_new_map_takes_its_view_and_system_from_its_layers() {
    let scratch = wells();
    scratch
        .write("relief.img", "")
        .write("reliefI.rel", "[EXTENT]\nMinX=0\nMaxX=3\nMinY=4\nMaxY=9.5\n");
    scratch.ok("mkdir maps; dbmap new data/wells.pnt relief.img --title Pous -o maps/m.mmm");
    let expected = "[VERSIO]\nVers=2\nSubVers=0\nvariant=b\n\n[DOCUMENT]\nTitol=Pous\n\n\
        [SPATIAL_REFERENCE_SYSTEM:HORIZONTAL]\nHorizontalSystemIdentifier=UTM-31N-ETRS89\n\n\
        [VISTA]\nMinX=0\nMaxX=5\nMinY=2\nMaxY=9.5\nOrdre=VECTOR_1,RASTER_1\n\n\
        [VECTOR_1]\nFitxer=..\\data\\wells.pnt\n\n[RASTER_1]\nFitxer=..\\relief.img\n";
    assert_eq!(scratch.ok("cat maps/m.mmm"), expected.replace('\n', "\r\n"));
    assert_eq!(problems(&scratch, "dbmap check maps/m.mmm"), "");
    let given = scratch.ok("dbmap new relief.img --extent -1,2,3,4 --crs EPSG:4326");
    assert!(
        given
            .contains("lat/long-WGS84\r\n\r\n[VISTA]\r\nMinX=-1\r\nMaxX=3\r\nMinY=2\r\nMaxY=4\r\n"),
        "{given}"
    );
}

#[test]
fn a_listing_makes_a_map_again() {
    let scratch = wells();
    scratch
        .write("m.mmm", map(&LAYERS.replace("a.pol", "data\\wells.pnt").replace(".arc", ".vec")));
    scratch.ok("mkdir sub; touch b.vec sub/c.vec d.img r.img g.img b.img");
    scratch.ok("dbmap list m.mmm | dbsort -k ORDER:r | dbmap new -o sub/upturned.mmm");
    let shown = "KIND,FILE,VISIBLE,GREEN,BLUE,NAME";
    assert_eq!(
        fields(&scratch, "dbmap list sub/upturned.mmm", shown),
        fields(&scratch, "dbmap list m.mmm | dbsort -k ORDER:r", shown)
    );
}

#[test]
fn what_cannot_make_a_map_is_refused() {
    let scratch = wells();
    scratch.fails("dbmap new lost.pnt -o m.mmm", 1, "lost.pnt: No such file");
    scratch.fails("dbmap new data/wells.pnt data/wellsT.dbf -o m.mmm", 1, "this is no layer");
    scratch.fails(&format!("dbmap new data/wells.pnt --title {}", "x".repeat(81)), 2, "at most 80");
    scratch.fails("dbmap new data/wells.pnt --extent 3,0,1,1", 2, "MINX,MINY,MAXX,MAXY");
    scratch.fails("dbmap new data/wells.pnt -o data/wells.pnt", 2, "would replace");
    scratch.fails("dbmap list data/wellsT.rel", 1, "this is no map");
    assert_eq!(scratch.files(), ["data"]);
}

#[test]
fn keys_are_listed_set_and_removed() {
    let scratch =
        Scratch::with("xT.rel", b"; mine\r\n[A:b.c]\r\nk = \xE0\r\nold=1\r\n\r\n[B]\r\nv=");
    assert_eq!(fields(&scratch, "dbmap meta x.pnt", "1..3"), "A:b.c,k,\u{e0}\nA:b.c,old,1\nB,v,\n");
    scratch.ok("dbmap meta xT.rel -i --set a:B.c.K=\u{e8}=1.5 --set C.n=2 --unset A:b.c.old");
    assert_eq!(
        scratch.read("xT.rel"),
        b"; mine\r\n[A:b.c]\r\nk = \xE8=1.5\r\n\r\n[B]\r\nv=\r\n\r\n[C]\r\nn=2\r\n"
    );
    let before = scratch.read("xT.rel");
    scratch.fails("dbmap meta xT.rel -i --set B.v=\u{3a9}", 1, "Windows-1252");
    scratch.fails("dbmap meta xT.rel -i --set v=1", 2, "SECTION.KEY=VALUE");
    scratch.fails("dbmap meta xT.rel -i", 2, "nothing to change");
    assert_eq!(scratch.read("xT.rel"), before);
}

#[test]
fn a_template_carries_the_print_settings_and_nothing_else() {
    let print = "[CONFIGURACIO_IMPRESSIO]\nXPaper_mm=297\n[CAIXETI_1]\nFitxer=logo.emf\n";
    let scratch =
        Scratch::with("a.mmm", map(&format!("{print}[CAMP_MAPA]\nEscala=5000\n{LAYERS}")));
    scratch.ok("mkdir t; dbmap meta a.mmm --save-template t/a4.mmm");
    assert_eq!(scratch.ok("cat t/a4.mmm"), print.replace("logo", "..\\logo"));
    let own = "[LLEGENDA]\nAlt=9\n[CAIXETI_1]\nAlt=1\n[CAIXETI_2]\nAlt=2\n[CONFIGURACIO_IMPRESSIO]\nDeviceName=x\n";
    scratch.write("b.mmm", map(own)).ok("dbmap meta b.mmm --apply-template t/a4.mmm -i");
    assert_eq!(scratch.ok("grep . b.mmm"), map(&format!("[LLEGENDA]\nAlt=9\n{print}")));
}

#[test]
fn each_kind_of_bad_value_is_found() {
    let scratch = wells();
    let layer = |keys: &str| map(&format!("[VECTOR_1]\nFitxer=DATA\\WELLS.PNT\n{keys}\n"));
    let pairs = [
        ("Consultable=1", "Consultable=2"),
        ("TipusLinia=4", "TipusLinia=5"),
        ("ColorLinia=(255,0,0)", "ColorLinia=256,0,0"),
        ("GruixLinia=0.5", "GruixLinia=0,5"),
        ("PosicioSimbol=NE", "PosicioSimbol=N"),
        ("Color_EscalatColor=log_10", "Color_EscalatColor=log"),
        ("PaletExpContrastAlt=100", "PaletExpContrastAlt=101"),
        ("CampQueIndexaRadi=2", "CampQueIndexaRadi=3"),
        ("EscalaMaxima=0\nEscalaMinima=9000000", "EscalaMaxima=5\nEscalaMinima=4"),
        ("RadiPnt=1\nRadiPnt=1", "RadiPnt=1\nRadiPnt=2"),
    ];
    for (good, bad) in pairs {
        scratch.write("good.mmm", layer(good)).write("bad.mmm", layer(bad));
        let key = bad.split('=').next().unwrap();
        assert_eq!(
            problems(&scratch, "dbmap check good.mmm bad.mmm"),
            format!("value,[VECTOR_1] {key}\n")
        );
    }
    let others = [
        ("[VISTA]\nOrdre=VECTOR_9", "value,[VISTA] Ordre"),
        ("[RASTER_1]\nIdxBanda=0", "value,[RASTER_1] Fitxer"),
        ("[CAIXETI_2]", "gap,[CAIXETI_2]"),
        ("[TEXT_PEU]\nLiniaTextPeu_2=x", "gap,[TEXT_PEU] LiniaTextPeu_2"),
        ("Color_Paleta=lost.p25", "missing,[VECTOR_1] Color_Paleta"),
    ];
    for (keys, expected) in others {
        assert_eq!(
            problems(scratch.write("m.mmm", layer(keys)), "dbmap check m.mmm").trim(),
            expected
        );
    }
    scratch.write("m.mmm", layer("").replace("VERSIO", "VERSION")).ok("dbmap check m.mmm");
}

#[test]
fn check_looks_into_the_files_of_a_layer() {
    let scratch = wells();
    scratch.ok("dbmap new data/wells.pnt -o m.mmm");
    let link =
        "[TAULA_PRINCIPAL:X]\nIndexsJoinTaula=T\n[TAULA_T]\nNomFitxer=wellsT.dbf\nAssociatRel=Z\n";
    scratch.write("data/wellsT.rel", link).fails("dbmap check m.mmm", 1, "needs the field 'Z'");
    scratch.write("data/wells.pnt", "PNT").ok("rm data/wellsT.rel");
    assert_eq!(problems(&scratch, "dbmap check m.mmm"), "missing,\ndamaged,\n");
}

#[test]
fn make_rules_name_every_file_and_expand_nothing() {
    let scratch = Scratch::with("m.mmm", map("[RASTER_1]\nFitxer=a b#$(x).tif\n"));
    scratch.write("a b#$(x).tif", "");
    let name = r"a\ b\#$$(x).tif";
    assert_eq!(
        scratch.ok("dbmap list --make m.mmzx m.mmm"),
        format!("m.mmzx: \\\n m.mmm \\\n {name}\n{name}:\n")
    );
    scratch.write("m.mmm", map("[RASTER_1]\nFitxer=a;b.tif\n")).write("a;b.tif", "");
    scratch.fails("dbmap list --make m.mmzx m.mmm", 1, "make cannot take the ';'");
}

#[test]
fn damaged_maps_and_packages_never_crash() {
    let (scratch, random) = (wells(), &mut fastrand::Rng::with_seed(3));
    scratch.write("m.mmm", map(LAYERS)).ok("dbmap pack data/wells.pnt -o p.mmzx");
    let jobs = [
        ("m.mmm", "dbmap check x.mmm; dbmap list x.mmm"),
        ("p.mmzx", "dbmap unpack x.mmm --overwrite -C out"),
    ];
    for (original, job) in jobs.into_iter().cycle().take(120) {
        let mut bytes = scratch.read(original);
        for _ in 0..4 {
            let at = random.usize(..bytes.len());
            bytes[at] = random.u8(1..);
        }
        assert!((0..=1).contains(&scratch.write("x.mmm", bytes).attempt(job).status));
    }
}

#[test]
fn remarks_typed_into_a_map_change_nothing() {
    let layer =
        "[VECTOR_1] ; wells\n# Fitxer=old.pnt\nFitxer = \"a.vec\"\nVisualitzable=0 ; for now\n";
    let scratch = Scratch::with("m.mmm", map(layer));
    assert_eq!(fields(scratch.write("a.vec", ""), "dbmap list m.mmm", "FILE,VISIBLE"), "a.vec,F\n");
    assert_eq!(fields(&scratch, "dbmap list --files m.mmm", "FILE"), "m.mmm\na.vec\n");
    scratch.write("empty.rel", "").fails("dbmap meta empty.rel", 1, "no keys");
}

#[test]
fn a_band_leads_to_the_rel_and_the_other_bands_of_its_raster() {
    let bands = "[ATTRIBUTE_DATA:R]\nNomFitxer=red.img\n[ATTRIBUTE_DATA:G]\nNomFitxer=green.img\n";
    let scratch = Scratch::with("sceneI.rel", bands);
    let line = "touch red.img green.img otherI.rel; dbmap list --files red.img";
    assert_eq!(fields(&scratch, line, "FILE"), "red.img\nsceneI.rel\ngreen.img\n");
}

#[test]
fn a_template_carries_the_grid_and_its_marks() {
    let scratch = Scratch::with("m.mmm", "[DOCUMENT]\nTitol=A\n");
    let sections = [
        "XARXA_REFERENCIA",
        "MARQUES_XARXA_REFERENCIA",
        "MARQUES_XARXA_LONLAT",
        "COORDS_CANTONADES",
    ];
    scratch.write("t.mmm", sections.map(|section| format!("[{section}]\nVull=1\n")).concat());
    let applied = scratch.ok("dbmap meta --apply-template t.mmm m.mmm");
    assert!(sections.iter().all(|section| applied.contains(&format!("[{section}]"))), "{applied}");
}
