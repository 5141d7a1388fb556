//! Damaged input gives a result or an error, never a panic or a hang.

use dbtools::geom::parse::{self, Axis};
use dbtools::geom::{Parts, shapefile};
use dbtools::miramon::layer::Layer;
use dbtools::stream::ReadOptions;

use super::with_geometries;

fn mutated(sample: &[u8], alphabet: &[u8], random: &mut fastrand::Rng) -> Vec<u8> {
    let mut bytes = sample.to_vec();
    for _ in 0..random.usize(1..4) {
        let (at, byte) = (random.usize(..bytes.len()), alphabet[random.usize(..alphabet.len())]);
        match random.u8(..8) {
            0 => bytes.truncate(at + 1),
            1 => bytes.insert(at, byte),
            _ => bytes[at] = byte,
        }
    }
    bytes
}

#[test]
fn damaged_geometries_and_angles() {
    let samples = [
        "SRID=4326;GEOMETRYCOLLECTION Z(POINT(1 2 3),MULTISURFACE(CURVEPOLYGON(COMPOUNDCURVE(CIRCULARSTRING(0 0 1,1 1 1,2 0 1),(2 0 1,0 0 1)))))",
        "SDO_GEOMETRY(2004,8307,NULL,SDO_ELEM_INFO_ARRAY(1,1005,2,1,2,1,5,2,2,11,2003,4,17,1,1),SDO_ORDINATE_ARRAY(6,10,10,1,14,10,10,14,6,10,8,7,10,9,8,11,1,2))",
        "010700000001000000010800000003000000000000000000F03F00000000000000400000000000000840000000000000F03F00000000000000400000000000000000",
        "W 41º 23' 10,5\"",
    ];
    let (mut random, mut refused) = (fastrand::Rng::with_seed(6), 0);
    for sample in samples.iter().cycle().take(12_000) {
        let bytes = mutated(sample.as_bytes(), b"00112345789F(),. -eZ\xC2\xBA'", &mut random);
        refused += usize::from(parse::geometry(&bytes, &mut Parts::default()).is_err());
        let _ = parse::degrees(&String::from_utf8_lossy(&bytes), Axis::X, true);
    }
    assert!((1..12_000).contains(&refused));
}

#[test]
fn damaged_layers() {
    let shapes = [
        "POINT Z(1 2 3)",
        "LINESTRING Z(0 0 1,2 2 3)",
        "POLYGON Z((0 0 1,4 0 1,4 4 2,0 0 1))",
        "POLYGON Z((1 0 1,5 0 1,1 3 1,1 0 1))",
    ];
    let scratch = with_geometries(&shapes);
    scratch.run("dbgeom in.tsv -o x.mmm && dbgeom --polygons in.tsv -o x.shp");
    let (mut random, options) = (fastrand::Rng::with_seed(6), ReadOptions::default());
    let files = [
        ("x.pnt", "x.pnt"),
        ("x.nod", "x.nod"),
        ("x.pol", "x.pol"),
        ("x_bound.arc", "x.pol"),
        ("x.shp", "x.shp"),
        ("x.shx", "x.shp"),
    ];
    for (file, layer) in files {
        let (original, path, mut refused) = (scratch.read(file), scratch.path(layer), 0);
        for _ in 0..200 {
            scratch.write(
                file,
                mutated(&original, b"\0\x01\x02\x03\x10\x40\x7F\xF0\xFF", &mut random),
            );
            let (stored, faults) = match Layer::at(&path) {
                Some(layer) => (layer.open(&options), layer.check(&options)),
                None => (shapefile::open(&path, &options), shapefile::check(&path, &options)),
            };
            let _ =
                stored.and_then(|stored| stored.into_reader(&path, false)?.for_each(|_| Ok(())));
            refused += usize::from(!faults.is_ok_and(|faults| faults.is_empty()));
        }
        assert!(refused > 0, "{file}");
        scratch.write(file, original);
    }
}
