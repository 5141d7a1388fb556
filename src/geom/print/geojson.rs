//! GeoJSON, as RFC 7946 has it.

use super::{flush_if_full, write_list, write_number};
use crate::format::print::{Lines, Page, Printer, json};
use crate::geom::{Features, Geometry, Point, oriented};
use crate::stream::Outlet;
use crate::table::notice::Once;
use crate::table::{BlockBuf, Error, Result, notice};

const WGS84: u32 = 4326;

/// Writes a feature collection, with a feature on each line.
pub fn write_geojson(features: &Features, outlet: &mut Outlet) -> Result<()> {
    let printer = Printer::new(&json::lines_frame(&Page::new(&features.attributes, "")), false);
    let (mut one, mut properties) = (BlockBuf::new(&features.schema), Lines::default());
    let system = foreign_system(features).unwrap_or_default();
    let mut text = format!(r#"{{"type":"FeatureCollection",{system}"features":["#).into_bytes();
    for (record, geometry) in features.iter() {
        one.clear();
        one.number_from(record.number);
        one.push(record.bytes);
        printer.print(one.block(), &mut properties)?;
        text.extend_from_slice(if record.number == 1 { b"\n" } else { b",\n" });
        text.extend_from_slice(br#"{"type":"Feature","properties":"#);
        text.extend_from_slice(properties.bytes().trim_ascii_end());
        text.extend_from_slice(br#","geometry":"#);
        write_geometry(geometry, &mut text);
        text.push(b'}');
        flush_if_full(&mut text, outlet)?;
    }
    text.extend_from_slice(b"\n]}\n");
    outlet.write(&text)
}

/// Warns of coordinates that are not in WGS 84, and gives the member that named a system before the RFC.
fn foreign_system(features: &Features) -> Option<String> {
    let (crs, bounds) = (features.crs.identified(), features.geometries.whole().bounds());
    if crs.epsg() == Some(WGS84) || !crs.is_stated() && bounds.could_be_degrees() {
        return None;
    }
    let stating = if crs.is_stated() { "" } else { "--crs with " };
    notice::warn(Error::data(format!(
        "GeoJSON should be in WGS 84 degrees, but the system is {crs}; \
         the coordinates are written as they are, and {stating}--to-crs 4326 transforms them"
    )));
    let text = || Some(String::from_utf8_lossy(&crs.prj()?).into_owned());
    let urn = crs.epsg().map(|code| format!("urn:ogc:def:crs:EPSG::{code}"));
    let Some(name) = urn.or_else(text).or_else(|| crs.miramon_name()) else {
        return Some(r#""crs":null,"#.into());
    };
    let name =
        name.replace(char::is_control, " ").trim().replace('\\', r"\\").replace('"', r#"\""#);
    Some(format!(r#""crs":{{"type":"name","properties":{{"name":"{name}"}}}},"#))
}

fn write_geometry(geometry: Geometry, out: &mut Vec<u8>) {
    match geometry.simple_type() {
        None if geometry.is_empty() => return out.extend_from_slice(b"null"),
        None => {
            out.extend_from_slice(br#"{"type":"GeometryCollection","geometries":"#);
            write_list(b"[]", geometry.parts(), out, write_geometry);
        }
        Some((kind, multiple)) => {
            let name = ["Point", "LineString", "Polygon"][kind as usize];
            for piece in
                [r#"{"type":""#, if multiple { "Multi" } else { "" }, name, r#"","coordinates":"#]
            {
                out.extend_from_slice(piece.as_bytes());
            }
            if multiple {
                write_list(b"[]", geometry.parts(), out, write_part)
            } else {
                write_part(geometry, out)
            }
        }
    }
    out.push(b'}');
}

fn write_part(part: Geometry, out: &mut Vec<u8>) {
    part.points.iter().for_each(|point| write_position(point, out));
    part.lines.iter().for_each(|line| write_list(b"[]", line, out, write_position));
    for polygon in part.polygons {
        write_list(b"[]", polygon.rings.iter().enumerate(), out, |(place, ring), out| {
            write_ring(&oriented(ring, place > 0), out);
        });
    }
}

fn write_ring(ring: &[Point], out: &mut Vec<u8>) {
    static CLOSED: Once = Once::new();
    let (first, last) = (&ring[0], &ring[ring.len() - 1]);
    if first.z != last.z && (first.has_z() || last.has_z()) {
        CLOSED.warn(|| {
            Error::data(
                "a ring of GeoJSON must end at the height where it starts, so the last is replaced",
            )
        });
    }
    write_list(b"[]", ring[..ring.len() - 1].iter().chain([first]), out, write_position);
}

fn write_position(point: &Point, out: &mut Vec<u8>) {
    write_list(
        b"[]",
        [point.x, point.y].into_iter().chain(point.has_z().then_some(point.z)),
        out,
        write_number,
    );
}
