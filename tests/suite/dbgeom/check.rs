//! `--check` finds faults that were put there on purpose.

use super::{square, with_geometries};
use crate::support::Scratch;

const FLAGS: usize = 7;

fn overwrite(scratch: &Scratch, name: &str, offset: usize, bytes: &[u8]) {
    let mut contents = scratch.read(name);
    contents[offset..offset + bytes.len()].copy_from_slice(bytes);
    scratch.write(name, contents);
}

#[test]
fn a_false_claim_of_topology_fails() {
    let (left, right) = (square(0.0, 0.0, 2.0, 2.0), square(1.0, 1.0, 2.0, 2.0));
    let inner = square(0.5, 0.5, 1.0, 1.0);
    for (layer, geometries) in [
        ("x.pnt", ["POINT(1 1)", "POINT(1 1)"]),
        ("x.arc", ["LINESTRING(0 0,2 2)", "LINESTRING(0 2,2 0)"]),
        ("x.pol", [&left, &right]),
        ("x.pol", [&left, &inner]),
    ] {
        let scratch = with_geometries(&geometries);
        scratch.ok(&format!("dbgeom --no-topology in.tsv -o {layer} && dbgeom --check {layer}"));
        overwrite(&scratch, layer, FLAGS, &[1]);
        scratch.fails(&format!("dbgeom --check {layer}"), 1, "the layer has");
    }
}

#[test]
fn damage_to_a_polygon_layer_is_named() {
    // One closed arc: its entry is at 48 and its vertices at 104; the polygon's entry is at 120.
    for (file, offset, bytes, message) in [
        ("x.pol", 0, &b"ARC"[..], "not a MiraMon .pol"),
        ("x.pol", 4, b"3.0", "only 1.1 and 2.0"),
        ("x.pol", 40, &[0xFF; 4], "damaged or cut short"),
        ("x.pol", 48, &[7], "the layer has"),
        ("x.pol", 176, &9f64.to_le_bytes(), "polygon 1 does not have the area"),
        ("x.arc", 88, &[5], "ends at node 5, which does not exist"),
        ("x.arc", 120, &9f64.to_le_bytes(), "arc 0 leaves its box"),
        ("x.nod", 50, &[3], "node 0 is of type 2, not 3"),
    ] {
        let scratch = with_geometries(&[&square(0.0, 0.0, 2.0, 2.0)]);
        scratch.ok("dbgeom in.tsv -o x.pol");
        overwrite(&scratch, file, offset, bytes);
        scratch.fails("dbgeom --check x.pol", 1, message);
    }
}

#[test]
fn a_table_out_of_step_fails() {
    let scratch = with_geometries(&["POINT(1 1)", "POINT(2 2)"]);
    for (layer, damage, message) in [
        (
            "x.pnt",
            "dbsort -k NAME:r xT.dbf > t; mv t xT.dbf",
            "record 2: element 0 is out of order",
        ),
        ("x.pnt", "dbcat --rows 1 xT.dbf > t; mv t xT.dbf", "element 1 has no record"),
        ("x.pnt", "rm xT.rel", "xT.rel: the file is missing"),
        ("x.shp", "dbcat --rows 1 x.dbf > t; mv t x.dbf", "2 shapes but 1 records"),
    ] {
        scratch.fails(
            &format!("dbgeom in.tsv -o {layer}; {damage}; dbgeom --check {layer}"),
            1,
            message,
        );
    }
}
