//! MiraMon's names for reference systems, and their EPSG codes, as GDAL's driver reads them.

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
    (5070, "Albers_Equal_Area-N_America-NAD83"),
    (4087, "Cilindrical_Equidistant-WGS84"),
    (3763, "Gauss-Kruger_Portugal-ETRS89"),
    (20791, "Gauss-Kruger_Portugal-Lisboa1937"),
    (2932, "Gauss-Kruger_Qatar-QND"),
    (3116, "Gauss-Kruger_Zona2-MAGNA"),
    (3034, "Lambert_Conformal_Conic-Europa-ETRS89"),
    (2062, "Lambert_Conformal_Conic-Madrid1870"),
    (26191, "Lambert_Conformal_Conic-Maroc_N-Merchich"),
    (27561, "Lambert_Conformal_Conic-ZoneI-NTF"),
    (27562, "Lambert_Conformal_Conic-ZoneII-NTF"),
    (27563, "Lambert_Conformal_Conic-ZoneIII-NTF"),
    (27572, "Lambert_Conformal_Conic-ZoneII_ext-NTF"),
    (27573, "Lambert_Conformal_Conic-ZoneIII_ext-NTF"),
    (21782, "ObliqueMercator-Rosenmund1903"),
    (6316, "TransverseMercator-BalkansMGI1901"),
    (2393, "TransverseMercator-Finland-KKJ"),
    (29903, "TransverseMercator-Ireland1965"),
    (2039, "TransverseMercator-Israel1989"),
    (3003, "TransverseMercator-Monte_Mario-Italy_Z1"),
    (3021, "TransverseMercator-Sweden-RT90"),
    (9377, "Transverse-Mercator_Colombia_ONacional"),
    (26710, "UTM-10N-NAD27-CW"),
    (26711, "UTM-11N-NAD27-CW"),
    (26713, "UTM-13N-NAD27-MX"),
    (26714, "UTM-14N-NAD27-MX"),
    (26715, "UTM-15N-NAD27-MX"),
    (26716, "UTM-16N-NAD27-BC"),
    (24877, "UTM-17S-PSA56-P"),
    (24879, "UTM-19S-PSAD56-BC"),
    (24879, "UTM-19S-PSAD56-CN"),
    (24879, "UTM-19S-PSAD56-V"),
    (29187, "UTM-17S-SAD69-PE"),
    (29188, "UTM-18S-SAD69-CH"),
    (29189, "UTM-19S-SAD69-CH"),
    (23029, "UTM-29N-ED50-ABDF"),
    (23029, "UTM-29N-ED50-PS"),
    (22033, "UTM-33S-Camacupa1980"),
    (2100, "UTM-34N-GGRS87"),
    (2736, "UTM-36S-Tete-MZ"),
    (4218, "lat/long-Bogota"),
    (4149, "lat/long-CH1903"),
    (4230, "lat/long-ED50-ABDF"),
    (4230, "lat/long-ED50-PS"),
    (4230, "lat/long-ED50-S/IGN"),
    (4686, "lat/long-MAGNA"),
    (4903, "lat/long-Madrid1870"),
    (4261, "lat/long-Merchich"),
    (4267, "lat/long-NAD27-BC"),
    (4269, "lat/long-NAD83-AA"),
    (4275, "lat/long-NTF"),
    (4190, "lat/long-PosGAR98"),
    (5527, "lat/long-SAD69-CH"),
    (4124, "lat/long-Sweden-RT90"),
    (4127, "lat/long-Tete-MZ"),
];

/// GDAL lists this name but does not find it in a REL, so it is read and not written.
const UNCONFIRMED: (u32, &str) = (2154, "Lambert_Conformal_Conic-França-ETRS89");

fn all() -> impl Iterator<Item = (u32, String)> {
    let zones = |base: u32, zones: std::ops::RangeInclusive<u32>, ending: &'static str| {
        zones.map(move |zone| (base + zone, format!("UTM-{zone}{ending}")))
    };
    let named = NAMED.iter().map(|&(code, name)| (code, name.to_owned()));
    named
        .chain((1..=7).map(|belt| (22170 + belt, format!("Gauss-Kruger_Faja{belt}-PosGAR98"))))
        .chain(zones(25800, 28..=38, "N-ETRS89"))
        .chain(zones(3012, 26..=38, "N-ETRS89"))
        .chain(zones(4473, 13..=15, "N-ITRF92"))
        // GDAL takes zone 7 for zone 6, and has no name for zone 22 of SAD69 in the south.
        .chain(zones(26900, 1..=6, "N-NAD83"))
        .chain(zones(26900, 8..=23, "N-NAD83"))
        .chain(zones(29150, 19..=22, "N-SAD69-BR"))
        .chain(zones(29170, 20..=21, "S-SAD69-BR"))
        .chain(zones(29170, 23..=25, "S-SAD69-BR"))
        .chain(zones(32600, 1..=60, "N-WGS84"))
        .chain(zones(32700, 1..=60, "S-WGS84"))
}

pub(super) fn name_of(code: u32) -> Option<String> {
    all().find(|(known, _)| *known == code).map(|(_, name)| name)
}

pub(super) fn code_of(name: &str) -> Option<u32> {
    all()
        .chain([(UNCONFIRMED.0, UNCONFIRMED.1.into())])
        .find(|(_, known)| known.eq_ignore_ascii_case(name))
        .map(|(code, _)| code)
}
