//! A reference system in PROJJSON, with methods and parameters under their EPSG names and codes.

use serde_json::{Value, json};

use crate::geom::Crs;
use crate::geom::crs::{Definition, Method, Projection};

fn id(code: u32) -> Value {
    json!({ "authority": "EPSG", "code": code })
}

fn parameter(code: u32, name: &str, value: f64, unit: &str) -> Value {
    json!({ "name": name, "value": value, "unit": unit, "id": id(code) })
}

fn axes(subtype: &str, unit: &Value, axes: [[&str; 3]; 2]) -> Value {
    let axis = |[name, short, direction]: [&str; 3]| json!({ "name": name, "abbreviation": short, "direction": direction, "unit": unit });
    json!({ "subtype": subtype, "axis": axes.map(axis) })
}

/// The system, unless it is unknown or has a method or an angular unit that is not listed here.
pub fn of(crs: &Crs) -> Option<Value> {
    let definition = crs.definition()?;
    let mut system = match &definition.projection {
        None => (definition.unit == 1.0).then(|| geographic(&definition, &definition.name))?,
        Some(projection) => {
            let unit = match definition.unit {
                1.0 => json!("metre"),
                metres => {
                    json!({ "type": "LinearUnit", "name": "unknown", "conversion_factor": metres })
                }
            };
            json!({
                "type": "ProjectedCRS",
                "name": definition.name,
                "base_crs": geographic(&definition, &definition.datum),
                "conversion": conversion(projection)?,
                "coordinate_system": axes("Cartesian", &unit, [["Easting", "E", "east"], ["Northing", "N", "north"]]),
            })
        }
    };
    crs.epsg().into_iter().for_each(|code| system["id"] = id(code));
    Some(system)
}

fn geographic(definition: &Definition, name: &str) -> Value {
    let Definition { ellipsoid, meridian, .. } = *definition;
    let shape = match ellipsoid.flattening {
        0.0 => json!({ "name": "unknown", "radius": ellipsoid.radius }),
        flat => {
            json!({ "name": "unknown", "semi_major_axis": ellipsoid.radius, "inverse_flattening": flat.recip() })
        }
    };
    let mut datum = json!({ "type": "GeodeticReferenceFrame", "name": definition.datum.replace('_', " "), "ellipsoid": shape });
    if meridian != 0.0 {
        datum["prime_meridian"] = json!({ "name": "unknown", "longitude": meridian });
    }
    definition.datum_code.into_iter().for_each(|code| datum["id"] = id(code));
    let order = [["Geodetic latitude", "Lat", "north"], ["Geodetic longitude", "Lon", "east"]];
    json!({ "type": "GeographicCRS", "name": name, "datum": datum, "coordinate_system": axes("ellipsoidal", &json!("degree"), order) })
}

fn conversion(projection: &Projection) -> Option<Value> {
    use Method::*;
    let Projection {
        longitude, latitude, parallels: [lower, upper], scale, offset, angles, ..
    } = *projection;
    let angle = |code, name, value| parameter(code, name, value, "degree");
    let offsets = |code, [easting, northing]: [&str; 2]| {
        vec![
            parameter(code, easting, offset[0], "metre"),
            parameter(code + 1, northing, offset[1], "metre"),
        ]
    };
    let usual_offsets = || offsets(8806, ["False easting", "False northing"]);
    let meridian = || angle(8802, "Longitude of natural origin", longitude);
    let origin = || {
        [vec![angle(8801, "Latitude of natural origin", latitude), meridian()], usual_offsets()]
            .concat()
    };
    let scaled = || {
        [origin(), vec![parameter(8805, "Scale factor at natural origin", scale, "unity")]].concat()
    };
    let conic = || {
        let angles = vec![
            angle(8821, "Latitude of false origin", latitude),
            angle(8822, "Longitude of false origin", longitude),
            angle(8823, "Latitude of 1st standard parallel", upper),
            angle(8824, "Latitude of 2nd standard parallel", lower),
        ];
        [angles, offsets(8826, ["Easting at false origin", "Northing at false origin"])].concat()
    };
    let (code, name, parameters) = match projection.method {
        TransverseMercator { south_up: false } => (9807, "Transverse Mercator", scaled()),
        ObliqueStereographic => (9809, "Oblique Stereographic", scaled()),
        Mercator if lower == 0.0 => (9804, "Mercator (variant A)", scaled()),
        WebMercator => (1024, "Popular Visualisation Pseudo Mercator", origin()),
        AzimuthalEqualArea => (9820, "Lambert Azimuthal Equal Area", origin()),
        Cassini => (9806, "Cassini-Soldner", origin()),
        Polyconic => (9818, "American Polyconic", origin()),
        Albers => (9822, "Albers Equal Area", conic()),
        ConformalConic if [lower, upper] == [latitude; 2] => {
            (9801, "Lambert Conic Conformal (1SP)", scaled())
        }
        ConformalConic if scale == 1.0 => (9802, "Lambert Conic Conformal (2SP)", conic()),
        PolarStereographic if lower.abs() == 90.0 => {
            (9810, "Polar Stereographic (variant A)", scaled())
        }
        PolarStereographic => {
            let angles = vec![
                angle(8832, "Latitude of standard parallel", lower),
                angle(8833, "Longitude of origin", longitude),
            ];
            (9829, "Polar Stereographic (variant B)", [angles, usual_offsets()].concat())
        }
        ObliqueMercator { from_centre: true } => {
            let centre = vec![
                angle(8811, "Latitude of projection centre", latitude),
                angle(8812, "Longitude of projection centre", longitude),
                angle(8813, "Azimuth at projection centre", angles[0]),
                angle(8814, "Angle from Rectified to Skew Grid", angles[1]),
                parameter(8815, "Scale factor at projection centre", scale, "unity"),
            ];
            let names = ["Easting at projection centre", "Northing at projection centre"];
            (9815, "Hotine Oblique Mercator (variant B)", [centre, offsets(8816, names)].concat())
        }
        _ => return None,
    };
    Some(
        json!({ "name": "unknown", "method": { "name": name, "id": id(code) }, "parameters": parameters }),
    )
}
