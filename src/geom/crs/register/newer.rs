//! Well-known text for the systems that only `proj-core` has.

use proj_core::{CrsDef, ProjectionMethod, lookup_epsg};

/// The text for a code, if its projection has a name in version 1 of well-known text.
pub fn text_of(code: u32) -> Option<String> {
    let system = lookup_epsg(code)?.horizontal_crs()?;
    let (name, authority) = (system.name(), authority(system.epsg()));
    let Some(projected) = system.as_projected() else { return Some(geographic(&system)) };
    let base = projected.base_geographic_crs_epsg();
    let base = super::old_text_of(base).map(Into::into).or_else(|| text_of(base))?;
    let metres = projected.linear_unit_to_meter();
    let (method, parameters) = projection(projected.method(), metres)?;
    let unit = if metres == 1.0 { "metre" } else { "foot" };
    Some(format!(
        r#"PROJCS["{name}",{base},PROJECTION["{method}"],{parameters}UNIT["{unit}",{metres}],{authority}]"#
    ))
}

fn authority(code: u32) -> String {
    format!(r#"AUTHORITY["EPSG","{code}"]"#)
}

/// The register has no names for datums, but programs also know each by that of its system.
fn geographic(system: &CrsDef) -> String {
    let (name, datum) = (system.name(), system.datum());
    let (radius, inverse) =
        (datum.ellipsoid().semi_major_axis(), datum.ellipsoid().inverse_flattening());
    let [own, of_datum] = [system.epsg(), datum.epsg()].map(authority);
    format!(
        r#"GEOGCS["{name}",DATUM["{name}",SPHEROID["unnamed",{radius},{inverse:.9}],{of_datum}],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433],{own}]"#
    )
}

/// The name of a method, and its parameters in units of `metres`.
fn projection(method: ProjectionMethod, metres: f64) -> Option<(&'static str, String)> {
    use ProjectionMethod::*;
    let origin = |lat0, lon0| vec![("latitude_of_origin", lat0), ("central_meridian", lon0)];
    let centre = |lat0, lon0| vec![("latitude_of_center", lat0), ("longitude_of_center", lon0)];
    let scale = |k0| vec![("scale_factor", k0)];
    let parallels = |one, other| vec![("standard_parallel_1", one), ("standard_parallel_2", other)];
    let (name, own, [east, north]) = match method {
        TransverseMercator { lon0, lat0, k0, false_easting: x, false_northing: y } => {
            ("Transverse_Mercator", [origin(lat0, lon0), scale(k0)], [x, y])
        }
        LambertConformalConic {
            lon0,
            lat0,
            lat1,
            lat2,
            k0,
            false_easting: x,
            false_northing: y,
        } => match [lat1, lat2] == [lat0; 2] {
            true => ("Lambert_Conformal_Conic_1SP", [origin(lat0, lon0), scale(k0)], [x, y]),
            false => {
                ("Lambert_Conformal_Conic_2SP", [origin(lat0, lon0), parallels(lat1, lat2)], [x, y])
            }
        },
        AlbersEqualArea { lon0, lat0, lat1, lat2, false_easting: x, false_northing: y } => {
            ("Albers_Conic_Equal_Area", [centre(lat0, lon0), parallels(lat1, lat2)], [x, y])
        }
        LambertAzimuthalEqualArea { lon0, lat0, false_easting: x, false_northing: y } => {
            ("Lambert_Azimuthal_Equal_Area", [centre(lat0, lon0), vec![]], [x, y])
        }
        AzimuthalEquidistant { lon0, lat0, false_easting: x, false_northing: y } => {
            ("Azimuthal_Equidistant", [centre(lat0, lon0), vec![]], [x, y])
        }
        ObliqueStereographic { lon0, lat0, k0, false_easting: x, false_northing: y } => {
            ("Oblique_Stereographic", [origin(lat0, lon0), scale(k0)], [x, y])
        }
        PolarStereographic { lon0, lat_ts, k0, false_easting: x, false_northing: y } => {
            ("Polar_Stereographic", [origin(lat_ts, lon0), scale(k0)], [x, y])
        }
        CassiniSoldner { lon0, lat0, false_easting: x, false_northing: y } => {
            ("Cassini_Soldner", [origin(lat0, lon0), vec![]], [x, y])
        }
        EqualEarth { lon0, false_easting: x, false_northing: y } => {
            ("Equal_Earth", [vec![("central_meridian", lon0)], vec![]], [x, y])
        }
        _ => return None,
    };
    let offset = [("false_easting", east / metres), ("false_northing", north / metres)];
    let all = own.into_iter().flatten().chain(offset);
    Some((name, all.map(|(name, value)| format!(r#"PARAMETER["{name}",{value}],"#)).collect()))
}
