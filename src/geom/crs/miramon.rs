//! MiraMon's names for reference systems, and their EPSG codes.

/// Of several rows with one code or one name, the first is the one written.
const NAMED: &[(u32, &str)] = &[
    (4326, "lat/long-WGS84"),
    (4258, "lat/long-ETRS89"),
    (4230, "lat/long-ED50-UB/ICC"),
    (4230, "lat/long-ED50"),
    (4081, "lat/long-REGCAN95"),
    (4083, "UTM-28N-REGCAN95"),
    (23029, "UTM-29N-S/IGN"),
    (23030, "UTM-30N-S/IGN"),
    (23030, "UTM-30N"),
    (23030, "UTM-30N-ABDF"),
    (23030, "UTM-30N-IP"),
    (23030, "UTM-30N-NW_IP"),
    (23030, "UTM-30N-Balearic"),
    (23030, "UTM-30N-PS"),
    (23031, "UTM-31N-UB/ICC"),
    (23031, "UTM-31N-ED50"),
    (23031, "UTM-31N-ABDF"),
    (23031, "UTM-31N"),
    (3857, "Mercator-Popular-Visualisation-Sphere"),
    (3785, "Mercator-Popular-Visualisation-Sphere"),
    (900_913, "Mercator-Popular-Visualisation-Sphere"),
    (3395, "Mercator-Equator-WGS84"),
    (3035, "Lambert_Azimuthal_Equal_Area-1052-ETRS89"),
];

fn all() -> impl Iterator<Item = (u32, String)> {
    let zones = |base: u32, zones: std::ops::RangeInclusive<u32>, ending: &'static str| {
        zones.map(move |zone| (base + zone, format!("UTM-{zone}{ending}")))
    };
    let named = NAMED.iter().map(|&(code, name)| (code, name.to_owned()));
    named
        .chain(zones(25800, 29..=38, "N-ETRS89"))
        .chain(zones(32600, 1..=60, "N-WGS84"))
        .chain(zones(32700, 1..=60, "S-WGS84"))
}

pub(super) fn name_of(code: u32) -> Option<String> {
    all().find(|(known, _)| *known == code).map(|(_, name)| name)
}

pub(super) fn code_of(name: &str) -> Option<u32> {
    all().find(|(_, known)| known.eq_ignore_ascii_case(name)).map(|(code, _)| code)
}
