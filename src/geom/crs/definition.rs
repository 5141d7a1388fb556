//! What a `.prj` text means, whether it has Esri's spelling or that of the OGC.

use super::text::{Node, plain};

/// The shape of the earth.
#[derive(Clone, Copy, Debug)]
pub struct Ellipsoid {
    /// The equator's radius, in metres.
    pub radius: f64,
    /// 0 for a sphere.
    pub flattening: f64,
}

/// A reference system by its parameters. Angles are in degrees and lengths in metres.
#[derive(Clone, Debug)]
pub struct Definition {
    /// What it calls itself.
    pub name: String,
    /// The name of its datum, as it is spelled.
    pub datum: String,
    /// The EPSG code of the datum, if the text has it.
    pub datum_code: Option<u32>,
    /// The datum's ellipsoid.
    pub ellipsoid: Ellipsoid,
    /// The shift, rotation and scale that lead to WGS 84, if the text has them.
    pub to_wgs84: Option<[f64; 7]>,
    /// Where longitudes count from, east of Greenwich.
    pub meridian: f64,
    /// Metres in a unit of the coordinates, or degrees if there is no projection.
    pub unit: f64,
    /// `None` for longitude and latitude.
    pub projection: Option<Projection>,
}

/// A way of mapping the ellipsoid onto a plane.
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names are those of the trade")]
pub enum Method {
    Albers,
    AzimuthalEqualArea,
    AzimuthalEquidistant,
    Cassini,
    ConformalConic,
    EqualEarth,
    Equirectangular,
    Krovak,
    Mercator,
    ObliqueMercator { from_centre: bool },
    ObliqueStereographic,
    PolarStereographic,
    Polyconic,
    TransverseMercator { south_up: bool },
    WebMercator,
    Other(String),
}

/// A method and its parameters.
#[derive(Clone, Debug)]
pub struct Projection {
    /// The method.
    pub method: Method,
    /// The longitude of the origin.
    pub longitude: f64,
    /// The latitude of the origin.
    pub latitude: f64,
    /// The standard parallels, ascending. One that is not given lies at the origin.
    pub parallels: [f64; 2],
    /// The scale factor.
    pub scale: f64,
    /// The false easting and northing.
    pub offset: [f64; 2],
    /// The direction of an oblique axis, and the turn of the grid.
    pub angles: [f64; 2],
}

/// Other names for the datums that need no register, after the one that Esri uses.
const DATUM_NAMES: [&[&str]; 5] = [
    &["wgs1984", "wgs84", "worldgeodeticsystem1984"],
    &["etrs1989", "etrs89", "europeanterrestrialreferencesystem1989"],
    &["european1950", "ed50", "europeandatum1950"],
    &["northamerican1983", "nad83", "northamericandatum1983"],
    &["redgeodesicadecanarias1995", "regcan95"],
];

fn is_near(one: &[f64], other: &[f64], margin: f64) -> bool {
    one.iter().zip(other).all(|(one, other)| (one - other).abs() <= margin)
}

impl Definition {
    /// Reads the horizontal part of version 1 of well-known text.
    pub fn parse(text: &str) -> Option<Self> {
        let root = Node::parse(text)?;
        let system = match root.is("COMPD_CS") {
            true => root.child("PROJCS").or(root.child("GEOGCS"))?,
            false => &root,
        };
        let base = if system.is("GEOGCS") { system } else { system.child("GEOGCS")? };
        let datum = base.child("DATUM")?;
        let (spheroid, unit) = (datum.child("SPHEROID")?, system.child("UNIT")?.number(1)?);
        let degrees = base.child("UNIT")?.number(1)?.to_degrees();
        let degrees = if is_near(&[degrees], &[1.0], 1e-6) { 1.0 } else { degrees };
        let projection = match system.is("GEOGCS") {
            true => None,
            false => Some(Projection::of(system, degrees, unit)?),
        };
        Some(Self {
            name: system.value(0).into(),
            datum: datum.value(0).into(),
            datum_code: datum.code(),
            ellipsoid: Ellipsoid {
                radius: spheroid.number(1).filter(|radius| *radius > 0.0)?,
                flattening: Some(spheroid.number(2)?)
                    .filter(|it| *it > 1.0)
                    .map_or(0.0, f64::recip),
            },
            to_wgs84: datum
                .child("TOWGS84")
                .map(|shift| std::array::from_fn(|place| shift.number(place).unwrap_or(0.0))),
            meridian: base.child("PRIMEM").map_or(Some(0.0), |meridian| meridian.number(1))?,
            unit: if projection.is_some() { unit } else { degrees },
            projection,
        })
    }

    /// Whether all their numbers agree, as far as texts round them. The datums may still differ.
    pub fn has_parameters_of(&self, other: &Self) -> bool {
        let projections = match (&self.projection, &other.projection) {
            (Some(one), Some(other)) => one.is_like(other),
            (one, other) => one.is_none() && other.is_none(),
        };
        projections
            && is_near(&[self.ellipsoid.radius], &[other.ellipsoid.radius], 0.01)
            && is_near(&[self.ellipsoid.flattening], &[other.ellipsoid.flattening], 1e-9)
            && is_near(&[self.meridian], &[other.meridian], 1e-6)
            && is_near(&[self.unit], &[other.unit], 1e-8)
    }

    /// Whether coordinates mean the same in both.
    pub fn is_same_as(&self, other: &Self) -> bool {
        self.has_parameters_of(other) && self.datum_key() == other.datum_key()
    }

    fn datum_key(&self) -> String {
        let name = plain(self.datum.strip_prefix("D_").unwrap_or(&self.datum));
        DATUM_NAMES
            .iter()
            .find(|names| names.contains(&&*name))
            .map_or(name, |names| names[0].into())
    }
}

impl Projection {
    /// `degrees` and `metres` are the sizes of the text's units.
    fn of(system: &Node, degrees: f64, metres: f64) -> Option<Self> {
        let parameter = |names: &[&str]| {
            let mut all = system.children("PARAMETER");
            all.find(|given| names.contains(&&*plain(given.value(0))))?.number(1)
        };
        let angle = |names: &[&str]| parameter(names).map(|angle| angle * degrees);
        let first = angle(&["standardparallel1", "pseudostandardparallel1"]);
        let mut latitude = angle(&["latitudeoforigin", "latitudeofcenter"]).unwrap_or(0.0);
        let mut scale = parameter(&["scalefactor"]).unwrap_or(1.0);
        let azimuth = angle(&["azimuth"]).unwrap_or(0.0);
        let mut turn = angle(&["rectifiedgridangle", "xyplanerotation"]).unwrap_or(azimuth);
        let mut method = Method::named(system)?;
        match method {
            Method::TransverseMercator { .. } if scale < 0.0 => {
                (method, scale) = (Method::TransverseMercator { south_up: true }, -scale);
            }
            Method::PolarStereographic => latitude = first.unwrap_or(latitude),
            Method::Other(ref name) if name == "stereographic" && latitude.abs() == 90.0 => {
                method = Method::PolarStereographic;
            }
            Method::Krovak if faces_south(system) || parameter(&["xscale"]) == Some(1.0) => {
                method = Method::Other("krovaksouthwest".into());
            }
            _ => {}
        }
        if !matches!(method, Method::ObliqueMercator { .. }) {
            turn = 0.0;
        }
        let first = first.unwrap_or(latitude);
        let second = angle(&["standardparallel2"]).unwrap_or(first);
        Some(Self {
            method,
            longitude: angle(&["centralmeridian", "longitudeofcenter", "longitudeoforigin"])
                .unwrap_or(0.0),
            latitude,
            parallels: [first.min(second), first.max(second)],
            scale,
            offset: ["falseeasting", "falsenorthing"]
                .map(|name| parameter(&[name]).unwrap_or(0.0) * metres),
            angles: [azimuth, turn].map(|angle| angle.rem_euclid(360.0)),
        })
    }

    fn is_like(&self, other: &Self) -> bool {
        self.method == other.method
            && is_near(&[self.longitude, self.latitude], &[other.longitude, other.latitude], 1e-6)
            && is_near(&self.parallels, &other.parallels, 1e-6)
            && is_near(&self.angles, &other.angles, 1e-6)
            && is_near(&[self.scale], &[other.scale], 1e-8)
            && is_near(&self.offset, &other.offset, 0.01)
    }
}

fn faces_south(system: &Node) -> bool {
    system.children("AXIS").any(|axis| axis.value(1).eq_ignore_ascii_case("SOUTH"))
}

impl Method {
    fn named(system: &Node) -> Option<Self> {
        let name = plain(system.child("PROJECTION")?.value(0));
        let is_spherical =
            system.child("EXTENSION").is_some_and(|it| it.value(1).contains("@null"));
        Some(match &*name {
            "albers" | "albersconicequalarea" => Self::Albers,
            "lambertazimuthalequalarea" => Self::AzimuthalEqualArea,
            "azimuthalequidistant" => Self::AzimuthalEquidistant,
            "cassini" | "cassinisoldner" => Self::Cassini,
            "lambertconformalconic" | "lambertconformalconic1sp" | "lambertconformalconic2sp" => {
                Self::ConformalConic
            }
            "equalearth" => Self::EqualEarth,
            "equirectangular" | "equidistantcylindrical" => Self::Equirectangular,
            "krovak" => Self::Krovak,
            "mercator1sp" if is_spherical => Self::WebMercator,
            "mercatorauxiliarysphere" | "popularvisualisationpseudomercator" => Self::WebMercator,
            "mercator" | "mercator1sp" | "mercator2sp" => Self::Mercator,
            "hotineobliquemercatorazimuthcenter" | "rectifiedskeworthomorphiccenter" => {
                Self::ObliqueMercator { from_centre: true }
            }
            "hotineobliquemercator"
            | "hotineobliquemercatorazimuthnaturalorigin"
            | "rectifiedskeworthomorphicnaturalorigin" => {
                Self::ObliqueMercator { from_centre: false }
            }
            "obliquestereographic" | "doublestereographic" => Self::ObliqueStereographic,
            "polarstereographic" | "stereographicnorthpole" | "stereographicsouthpole" => {
                Self::PolarStereographic
            }
            "polyconic" => Self::Polyconic,
            "transversemercator" | "gausskruger" => Self::TransverseMercator { south_up: false },
            "transversemercatorsouthorientated" => Self::TransverseMercator { south_up: true },
            _ => Self::Other(name),
        })
    }
}
