//! `pack` and `unpack`.

use std::io::{Cursor, Read, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

use dbtools::ops::xpath::{Document, Extract, Numbering, Query};

use super::{fields, map, problems, wells};
use crate::support::{Dbf, Scratch};

/// A map that leads to files in every way there is, and beside them some that it does not need.
fn atlas() -> Scratch {
    let scratch = wells();
    scratch.write("w.csv", "WKT\n\"POLYGON((0 0,0 1,1 1,0 0))\"\n");
    scratch.ok("dbgeom --wkt WKT w.csv -o data/arcs.pol; dbgeom --wkt WKT --crs EPSG:4326 w.csv -o data/s.shp");
    scratch.ok("cd data; rm -f *.cpg; for end in .pol P.dbf P.rel; do mv arcs$end land$end; done");
    scratch.ok("dbmap meta -i data/land.pol --set OVERVIEW:ASPECTES_TECNICS.ArcSource=ARCS");
    let links = "[TAULA_PRINCIPAL:X]\nIndexsJoinTaula=T\n[TAULA_T]\nNomFitxer=..\\Codes\\KINDS.REL\n\
        [QUALITY:LINEAGE:SOURCE1]\nNomFitxer=..\\w.csv\n";
    let kinds = "[TAULA_PRINCIPAL]\nNomFitxer=k.dbf\nAssociatRel=CODE\n[TAULA_PRINCIPAL:DOC]\nEsHipervincle=1\n";
    scratch.write("data/wellsT.rel", links).write("codes/kinds.rel", kinds);
    scratch.write(
        "codes/k.dbf",
        Dbf::new("CODE:N:1 DOC:C:20").rows("1|doc\\dug.txt\n5|https://example.org").bytes(),
    );
    scratch.write("art/symbols.dbf", Dbf::new("SYMBOL:C:9").rows("well.emf").bytes());
    for name in
        "codes/doc/dug.txt art/well.emf art/sand.p25 art/spare.emf data/sky.jpg data/sky.jgw"
            .split(' ')
    {
        scratch.write(name, name);
    }
    let sections = format!(
        "[VECTOR_1]\nFitxer={}\nFitxerSimbol=..\\art\\symbols.dbf\n[VECTOR_2]\nFitxer=..\\DATA\\LAND.POL\n\
         Color_Paleta=..\\art\\sand.p25\n[VECTOR_3]\nFitxer=..\\data\\s.shp\n[RASTER_1]\nFitxer=..\\data\\sky.jpg\n\
         [WMS_1]\nFitxer=https://example.org/wms?\n",
        scratch.path("data/wells.pnt").display()
    );
    scratch.write("maps/m.mmm", map(&sections));
    scratch
}

const NEEDED: &str = "art/sand.p25 art/symbols.dbf art/well.emf codes/doc/dug.txt codes/k.dbf codes/kinds.rel \
    data/arcs.arc data/arcs.nod data/arcsA.dbf data/arcsA.rel data/arcsN.dbf data/arcsN.rel data/land.pol \
    data/landP.dbf data/landP.rel data/s.dbf data/s.prj data/s.shp data/s.shx data/sky.jgw data/sky.jpg \
    data/wells.pnt data/wellsT.dbf data/wellsT.rel maps/m.mmm";

#[test]
fn a_package_holds_all_that_its_map_leads_to_under_relative_paths() {
    let scratch = atlas();
    scratch.ok("dbmap pack maps/m.mmm -o p.mmzx; dbmap unpack p.mmzx -C out");
    assert_eq!(scratch.ok("cd out; echo $(find * -type f | sort)").trim(), NEEDED);
    assert_eq!(
        fields(&scratch, "dbmap list --files maps/m.mmm", "FILE").lines().count(),
        NEEDED.split(' ').count()
    );
    scratch.ok("cmp data/arcs.arc out/data/arcs.arc; rm -r data art codes");
    let packed = scratch.ok("cat out/maps/m.mmm out/data/landP.rel out/data/wellsT.rel");
    for path in
        [r"=..\data\wells.pnt", r"=..\data\land.pol", "ArcSource=arcs.arc", r"=..\codes\kinds.rel"]
    {
        assert!(packed.contains(path), "{path}\n{packed}");
    }
    assert_eq!(problems(&scratch, "dbmap check out/maps/m.mmm p.mmzx"), "");
}

#[test]
fn equal_files_give_an_equal_package() {
    let scratch = atlas();
    scratch.ok("dbmap pack maps/m.mmm -o p.mmzx; touch -t 200101010000 data/*; chmod 600 art/*");
    scratch.ok("cd maps; SOURCE_DATE_EPOCH=1 dbmap pack m.mmm | cmp - ../p.mmzx");
}

#[test]
fn a_package_describes_itself_as_the_conventions_ask() {
    let scratch = Scratch::with("a b.mmm", map("[CAIXETI_1]\nFitxer=notes\n"));
    scratch.write("notes", "dry").ok("dbmap pack 'a b.mmm' -o p.mmzx");
    assert_eq!(
        fields(&scratch, "dbmap list p.mmzx", "PART,KIND"),
        "[Content_Types].xml,package\n_rels/.rels,package\ndocProps/core.xml,package\ndocProps/thumbnail.png,package\na b.mmm,file\n\
         _rels/a b.mmm.rels,package\nnotes,file\n"
    );
    let mut archive = ZipArchive::new(Cursor::new(scratch.read("p.mmzx"))).unwrap();
    let mut query = |part: &str, path: &str| {
        let mut xml = String::new();
        archive.by_name(part).unwrap().read_to_string(&mut xml).unwrap();
        let document = Document::parse(xml.as_bytes()).unwrap();
        Query::compile(path, Numbering::FromOne)
            .unwrap()
            .extract(&document, Extract::Value)
            .unwrap()
            .remove(0)
    };
    assert_eq!(query("docProps/core.xml", "/*/*"), "Wells & <springs>");
    assert_eq!(query("_rels/.rels", "/*/*[contains(@Type, 'entry')]/@Target"), "/a%20b.mmm");
    assert_eq!(query("_rels/a%20b.mmm.rels", "/*/*/@Target"), "/notes");
    assert_eq!(
        query("[Content_Types].xml", "/*/*[@PartName='/notes']/@ContentType"),
        "application/octet-stream"
    );
}

#[test]
fn a_missing_file_stops_packing_unless_it_is_skipped() {
    let scratch = wells();
    scratch.ok("rm data/wellsT.dbf");
    scratch.fails(
        "dbmap pack data/wells.pnt -o p.mmzx",
        1,
        "data/wellsT.dbf is missing; --skip-missing",
    );
    assert_eq!(scratch.files(), ["data"]);
    scratch
        .warns("dbmap pack data/wells.pnt --skip-missing -o p.mmzx", "data/wellsT.dbf is missing");
    scratch.fails("dbmap check p.mmzx", 1, "p.mmzx/wells.pnt: wellsT.dbf is missing");
}

#[test]
fn a_password_stays_out_of_a_package() {
    let scratch = Scratch::with("t.rel", "[TAULA_T]\nODBC_File=db.dsn\nODBC_Table=t\n");
    scratch
        .write("db.dsn", "[ODBC]\nUID=survey\nPWD=x\n")
        .warns("dbmap pack t.rel -o p.mmzx", "PWD is left out");
    assert_eq!(scratch.ok("dbmap unpack p.mmzx -C out; cat out/db.dsn"), "[ODBC]\nUID=survey\n");
}

#[test]
fn a_full_disk_leaves_no_package_and_one_message() {
    let scratch = Scratch::with("big.jpg", vec![7; 1 << 20]);
    let outcome = scratch.attempt("ulimit -f 64; dbmap pack big.jpg -o p.mmzx");
    assert_eq!((outcome.status, &*outcome.stderr), (1, "dbmap: p.mmzx: File too large\n"));
    assert_eq!(scratch.files(), ["big.jpg"]);
}

/// A plain ZIP in which each of `names` holds `contents`.
fn zipped(names: &[&str]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::DEFAULT.compression_method(CompressionMethod::Stored);
    for name in names {
        match name.split_once(" -> ") {
            Some((link, target)) => zip.add_symlink(link, target, options).unwrap(),
            None => {
                zip.start_file(name, options).map(|()| zip.write_all(b"contents").unwrap()).unwrap()
            }
        }
    }
    zip.finish().unwrap().into_inner()
}

#[test]
fn unpacking_never_leaves_its_folder() {
    let scratch = Scratch::new();
    let absolute = scratch.path("escaped").display().to_string();
    for name in [
        "../escaped",
        r"a\..\..\escaped",
        &absolute,
        r"C:\escaped",
        "link -> ..",
        ".dbtools-journal-0",
        "good/x",
        "./good",
    ] {
        scratch.write("p.mmzx", zipped(&["good", name])).fails(
            "dbmap unpack p.mmzx -C out --overwrite",
            1,
            "the part",
        );
        assert_eq!(scratch.files(), ["p.mmzx"]);
    }
    scratch.ok("mkdir out; ln -s .. out/up; ln -s ../escaped out/file");
    for name in ["up/escaped", "file"] {
        scratch.write("p.mmzx", zipped(&[name])).fails(
            "dbmap unpack p.mmzx -C out --overwrite",
            1,
            "symbolic link",
        );
        assert_eq!(scratch.files(), ["out", "p.mmzx"]);
    }
}

#[test]
fn unpacking_overwrites_only_when_asked() {
    let scratch = Scratch::with("p.mmzx", zipped(&["a", "b"]));
    scratch.write("b", "mine").fails("dbmap unpack p.mmzx", 1, "b: this exists; --overwrite");
    assert_eq!(scratch.ok("ls; cat b"), "b\np.mmzx\nmine");
    assert_eq!(scratch.ok("cat p.mmzx | dbmap unpack - --overwrite; cat a b"), "contentscontents");
}

#[test]
fn sizes_and_checksums_are_verified_before_anything_is_written() {
    let find =
        |zip: &[u8], text: &[u8]| zip.windows(text.len()).rposition(|at| at == text).unwrap();
    let claiming = |size: u32| {
        let mut zip = zipped(&["a", "b"]);
        let at = find(&zip, b"PK\x01\x02") + 24;
        zip[at..at + 4].copy_from_slice(&size.to_le_bytes());
        zip
    };
    let mut corrupt = zipped(&["a", "b"]);
    let at = find(&corrupt, b"contents");
    corrupt[at] = b'C';
    for (zip, message) in [
        (claiming(3 << 30), "--limit raises"),
        (claiming(2), "is damaged"),
        (corrupt, "is damaged"),
    ] {
        let scratch = Scratch::with("p.mmzx", zip);
        scratch.fails("dbmap unpack p.mmzx -C out", 1, message);
        assert_eq!(scratch.files(), ["p.mmzx"]);
    }
    let scratch = Scratch::with("p.mmzx", zipped(&["a", "b"]));
    scratch.fails("dbmap unpack p.mmzx --limit 15", 1, "16 bytes");
    scratch.fails("dbmap check p.mmzx --limit 15", 1, "16 bytes");
}

#[test]
fn more_parts_than_open_files_are_unpacked() {
    let names: Vec<_> = (0..300).map(|number| number.to_string()).collect();
    let scratch =
        Scratch::with("p.mmzx", zipped(&names.iter().map(String::as_str).collect::<Vec<_>>()));
    assert_eq!(
        scratch.ok("ulimit -n 256; dbmap unpack p.mmzx -C out; ls -A out").lines().count(),
        300
    );
}

#[test]
fn a_legacy_package_is_recognised() {
    let scratch = Scratch::with("old.MMZ", b"\x01\x02\x1F\x8B");
    for verb in ["list", "check", "unpack"] {
        scratch.fails(&format!("dbmap {verb} old.MMZ"), 1, "legacy MMZ");
    }
}

#[test]
fn files_that_cells_name_by_absolute_path_are_packed_on_request() {
    let scratch = Scratch::with("photo.jpg", "picture");
    scratch.ok(
        r#"mkdir map; printf 'X,Y,URL\n1,2,%s\n' "$PWD/photo.jpg" | dbgeom -x X -y Y -o map/p.pnt"#,
    );
    scratch.ok("dbmap meta --set TAULA_PRINCIPAL:URL.EsHipervincle=1 -i map/pT.rel");
    scratch.warns("dbmap pack map/p.pnt -o a.mmzx", "--absolute-links");
    scratch.ok("dbmap pack --absolute-links map/p.pnt -o a.mmzx && dbmap unpack a.mmzx -C u");
    assert_eq!(scratch.ok("dbtab -f URL u/map/pT.dbf; cat u/photo.jpg"), "..\\photo.jpg\npicture");
}

#[test]
fn names_with_spaces_and_percent_signs_come_back() {
    let scratch = Scratch::with("p.csv", "X,Y\n1,2\n");
    scratch.ok("dbgeom -x X -y Y p.csv -o 'à b.pnt'; dbgeom -x X -y Y p.csv -o a%20b.pnt");
    scratch.ok("dbmap pack *.pnt -o a.mmzx && dbmap unpack a.mmzx -C u");
    assert_eq!(scratch.ok("cd u; LC_ALL=C ls *.pnt"), "a%20b.pnt\nà b.pnt\n");
}

#[test]
fn a_late_failure_among_many_files_leaves_none() {
    let scratch = Scratch::with("p.csv", "X\n1\n");
    scratch.ok("dbcat p.csv -o t.dbf; mkdir d; for n in $(seq 300); do cp t.dbf d/$n.dbf; done; seq 9999 | dbcat --no-header -o z.dbf");
    scratch.ok("dbmap pack d/*.dbf z.dbf -o a.mmzx");
    scratch.exits("trap '' XFSZ; ulimit -f 8; dbmap unpack a.mmzx -C u", 1);
    assert!(!scratch.path("u").exists());
    assert_eq!(scratch.ok("ulimit -n 256; dbmap unpack a.mmzx -C u; ls -A u/d | wc -l"), "300\n");
}
