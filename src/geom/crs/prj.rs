//! The `.prj` text of common reference systems, in Esri's spelling.

use std::ops::RangeInclusive;

use super::Definition;

const WGS84: Datum = Datum { name: "WGS_1984", spheroid: r#""WGS_1984",6378137.0,298.257223563"# };
const GRS80: &str = r#""GRS_1980",6378137.0,298.257222101"#;
const ETRS89: Datum = Datum { name: "ETRS_1989", spheroid: GRS80 };
const NAD83: Datum = Datum { name: "North_American_1983", spheroid: GRS80 };
const REGCAN95: Datum = Datum { name: "Red_Geodesica_de_Canarias_1995", spheroid: GRS80 };
const ED50: Datum =
    Datum { name: "European_1950", spheroid: r#""International_1924",6378388.0,297.0"# };

#[derive(Clone, Copy)]
struct Datum {
    name: &'static str,
    spheroid: &'static str,
}

impl Datum {
    fn geographic(self) -> String {
        let Self { name, spheroid } = self;
        let system = if name == REGCAN95.name { "REGCAN95" } else { name };
        format!(
            r#"GEOGCS["GCS_{system}",DATUM["D_{name}",SPHEROID[{spheroid}]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]"#
        )
    }

    fn projected(self, name: &str, projection: &str, parameters: &[(&str, f64)]) -> String {
        let parameters: String = parameters
            .iter()
            .map(|(name, value)| format!(r#"PARAMETER["{name}",{value:?}],"#))
            .collect();
        format!(
            r#"PROJCS["{name}",{},PROJECTION["{projection}"],{parameters}UNIT["Meter",1.0]]"#,
            self.geographic()
        )
    }

    /// The UTM zones on this datum, each with the code `base + zone`.
    fn utm(
        self,
        prefix: &'static str,
        base: u32,
        zones: RangeInclusive<u32>,
        hemisphere: char,
    ) -> impl Iterator<Item = (u32, String)> {
        zones.map(move |zone| {
            let parameters = [
                ("False_Easting", 500_000.0),
                ("False_Northing", if hemisphere == 'S' { 10_000_000.0 } else { 0.0 }),
                ("Central_Meridian", f64::from(zone) * 6.0 - 183.0),
                ("Scale_Factor", 0.9996),
                ("Latitude_Of_Origin", 0.0),
            ];
            let name = format!("{prefix}_UTM_Zone_{zone}{hemisphere}");
            (base + zone, self.projected(&name, "Transverse_Mercator", &parameters))
        })
    }
}

fn all() -> impl Iterator<Item = (u32, String)> {
    let mercator = ["False_Easting", "False_Northing", "Central_Meridian", "Standard_Parallel_1"]
        .map(|name| (name, 0.0));
    let spherical = [&mercator[..], &[("Auxiliary_Sphere_Type", 0.0)]].concat();
    let web = WGS84.projected(
        "WGS_1984_Web_Mercator_Auxiliary_Sphere",
        "Mercator_Auxiliary_Sphere",
        &spherical,
    );
    let europe = [
        ("False_Easting", 4_321_000.0),
        ("False_Northing", 3_210_000.0),
        ("Central_Meridian", 10.0),
        ("Latitude_Of_Origin", 52.0),
    ];
    [(4326, WGS84), (4258, ETRS89), (4230, ED50), (4269, NAD83), (4081, REGCAN95)]
        .map(|(code, datum)| (code, datum.geographic()))
        .into_iter()
        .chain([3857, 3785, 900_913].map(|code| (code, web.clone())))
        .chain([
            (3395, WGS84.projected("WGS_1984_World_Mercator", "Mercator", &mercator)),
            (3035, ETRS89.projected("ETRS_1989_LAEA", "Lambert_Azimuthal_Equal_Area", &europe)),
        ])
        .chain(ETRS89.utm("ETRS_1989", 25800, 28..=38, 'N'))
        .chain(ED50.utm("ED_1950", 23000, 28..=38, 'N'))
        .chain(NAD83.utm("NAD_1983", 26900, 1..=23, 'N'))
        .chain(REGCAN95.utm("REGCAN95", 4055, 27..=28, 'N'))
        .chain(WGS84.utm("WGS_1984", 32600, 1..=60, 'N'))
        .chain(WGS84.utm("WGS_1984", 32700, 1..=60, 'S'))
}

/// The text for an EPSG code.
pub(super) fn describe(code: u32) -> Option<String> {
    all().find(|(known, _)| *known == code).map(|(_, text)| text)
}

/// The EPSG code of the system that has these parameters.
pub(super) fn identify(wanted: &Definition) -> Option<u32> {
    let is_same =
        |text: &str| Definition::parse(text).is_some_and(|known| known.is_same_as(wanted));
    all().find(|(_, text)| is_same(text)).map(|(code, _)| code)
}
