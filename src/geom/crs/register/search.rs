//! Finding the registered system that has the parameters of a text.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use proj_core::{lookup_datum_code_for_name, lookup_epsg};

use crate::geom::crs::Definition;
use crate::geom::crs::text::plain;

/// The codes that EPSG gives to reference systems.
const CODES: RangeInclusive<u32> = 2000..=32767;

/// The code of a datum, or of its twin that counts longitudes from Greenwich.
pub fn datum_of(definition: &Definition) -> Option<u32> {
    let named = |name: &str| match plain(name.trim_start_matches("D_")) == "ch1903" {
        // proj-core overlooks the sign that tells the two Swiss datums apart.
        true => Some(if name.contains('+') { 6150 } else { 6149 }),
        false => [name, name.trim_start_matches("D_"), &format!("D_{name}")]
            .into_iter()
            .find_map(lookup_datum_code_for_name),
    };
    // Such a datum ends in the name of its meridian, as Monte_Mario_Rome does.
    let twin = definition.datum.rsplit_once('_').filter(|_| definition.meridian != 0.0);
    twin.and_then(|(name, _)| named(name))
        .or(definition.datum_code)
        .or_else(|| named(&definition.datum))
}

/// The code of the system with the same datum and parameters as `text`.
pub fn identify(text: &str) -> Option<u32> {
    let wanted = Definition::parse(text)?;
    let datum = datum_of(&wanted)?;
    // Some systems have been given another datum since their texts were written.
    let is_on_datum = |code, known: &Definition| {
        datum_of(known) == Some(datum)
            || lookup_epsg(code).is_some_and(|now| now.datum().epsg() == datum)
    };
    // Most texts need no parsing.
    let radius = format!(",{}", wanted.ellipsoid.radius.trunc());
    let texts = CODES.filter_map(|code| Some((code, super::text_of(code)?)));
    let alike = texts
        .filter(|(_, text)| text.contains(&radius) && !text.starts_with("COMPD_CS"))
        .filter_map(|(code, text)| Some((code, Definition::parse(&text)?)))
        .filter(|(code, known)| known.has_parameters_of(&wanted) && is_on_datum(*code, known));
    // Some differ only in the order of their axes, in having heights, or in being withdrawn.
    let rank = |(code, known): &(u32, Definition)| {
        let is_variant =
            ["(deprecated)", "(N-E)", "(E-N)", "(lon-lat)"].map(|it| known.name.contains(it));
        (Reverse(plain(&known.name) == plain(&wanted.name)), is_variant, *code)
    };
    alike.min_by_key(rank).map(|(code, _)| code)
}
