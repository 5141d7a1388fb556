//! The geometry objects of GeoJSON.

use super::{Json, deeper};
use crate::geom::{Grouping, Parts, Point, Polygon};
use crate::table::{Error, Result, excerpt};

/// Adds the parts of a geometry object as they are written, unchecked.
pub fn read(text: &[u8], parts: &mut Parts) -> Result<()> {
    parts.grouping = add(&mut Json::new(text), parts, 0)?;
    Ok(())
}

fn add(json: &mut Json, parts: &mut Parts, depth: usize) -> Result<Grouping> {
    let [name, coordinates, members] = json.members(["type", "coordinates", "geometries"])?;
    let name = Json::new(name.ok_or_else(|| Error::data("a geometry has no type"))?).string()?;
    if name == b"GeometryCollection" {
        let mut members = Json::new(members.unwrap_or(b"[]"));
        members.array(|member| add(member, parts, deeper(depth)?).map(drop))?;
        return Ok(Grouping::Collection);
    }
    let single = name.strip_prefix(b"Multi");
    let add_part: fn(&mut Json, &mut Parts) -> Result<()> = match single.unwrap_or(name) {
        b"Point" => |json, parts| position(json).map(|point| parts.points.extend(point)),
        b"LineString" => |json, parts| path(json).map(|line| parts.lines.extend(line)),
        b"Polygon" => |json, parts| polygon(json).map(|polygon| parts.polygons.extend(polygon)),
        _ => return Err(Error::data(format!("{} is no type of geometry", excerpt(name)))),
    };
    let mut coordinates = Json::new(coordinates.unwrap_or(b"[]"));
    match single {
        Some(_) => coordinates.array(|part| add_part(part, parts)).map(|()| Grouping::Multi),
        None => add_part(&mut coordinates, parts).map(|()| Grouping::Plain),
    }
}

fn position(json: &mut Json) -> Result<Option<Point>> {
    let (mut ordinates, mut count) = ([f64::NAN; 4], 0);
    json.array(|json| {
        let slot =
            ordinates.get_mut(count).ok_or_else(|| json.expected("the end of a position"))?;
        *slot = json.number()?;
        count += 1;
        Ok(())
    })?;
    let [x, y, z, m] = ordinates;
    match count {
        0 => Ok(None),
        1 => Err(Error::data("a position has only one number")),
        _ => Ok(Some(Point { x, y, z, m })),
    }
}

fn path(json: &mut Json) -> Result<Option<Vec<Point>>> {
    let mut path = Vec::new();
    json.array(|json| position(json).map(|vertex| path.extend(vertex)))?;
    Ok(Some(path).filter(|path| !path.is_empty()))
}

fn polygon(json: &mut Json) -> Result<Option<Polygon>> {
    let mut rings = Vec::new();
    json.array(|json| path(json).map(|ring| rings.extend(ring)))?;
    Ok((!rings.is_empty()).then_some(Polygon { rings }))
}
