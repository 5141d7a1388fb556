//! What the options say, before any file is touched.

use super::options::*;
use crate::cli::{Args, Opt};
use crate::geom::Tolerance;
use crate::geom::topology::{Absorber, Algorithm, Criteria, Options, Slivers};
use crate::geom::work::MOST_DECIMALS;
use crate::geom::{Crs, PartKind, Structuring};
use crate::stream::paths;
use crate::table::{Error, Number, Numeral, Result};

/// Fails on options that exclude or need each other.
pub fn refuse_contradictions(args: &Args) -> Result<()> {
    let exclusive = [
        [&X, &WKT],
        [&X, &LABELS],
        [&Z, &NO_Z],
        [&SIMPLIFY, &SIMPLIFY_WITHIN],
        [&LINK_TABLE, &LINK_QUERY],
        [&LINK, &WITHIN],
        [&LINK, &DISSOLVE],
    ];
    for pair in exclusive.into_iter().chain(STRUCTURING.map(|option| [&NO_TOPOLOGY, option])) {
        args.at_most_one(&pair)?;
    }
    let needs = [
        [&X, &Y],
        [&Y, &X],
        [&LINK_SOURCE, &LINK],
        [&LINK_TABLE, &LINK_SOURCE],
        [&LINK_QUERY, &LINK_SOURCE],
    ];
    if let Some([given, missing]) =
        needs.into_iter().find(|[given, needed]| args.flag(given) && !args.flag(needed))
    {
        return Err(Error::usage(format!("--{} needs --{}", given.long, missing.long)));
    }
    snap(args).and(precision(args)).and(structuring(args)).map(drop)
}

/// The reference system that an option gives, if it does.
pub fn system(args: &Args, option: &Opt) -> Result<Option<Crs>> {
    let crs = match args.value(option) {
        Some(file) if paths::has_extension(file.as_ref(), "prj") => Crs::from_file(file.as_ref())?,
        Some(name) => Crs::parse(Args::utf8(name)?)?,
        None => return Ok(None),
    };
    if option.long == TO_CRS.long && !crs.is_stated() {
        return Err(Error::usage("--to-crs needs a system, such as 4326"));
    }
    Ok(Some(crs))
}

/// The distance within which lines and borders are made to meet.
pub fn snap(args: &Args) -> Result<Option<f64>> {
    amount(args, &SNAP)
}

/// The decimals that coordinates are rounded to.
pub fn precision(args: &Args) -> Result<Option<u8>> {
    args.parsed(&PRECISION, |text| {
        let decimals = text.parse().ok().filter(|decimals| *decimals <= MOST_DECIMALS);
        decimals.ok_or_else(|| {
            Error::usage(format!("'{text}' is not a whole number from 0 to {MOST_DECIMALS}"))
        })
    })
}

/// The kinds that were asked for, if any were.
pub fn kinds(args: &Args) -> Option<Vec<PartKind>> {
    let asked = PartKind::ALL
        .into_iter()
        .zip([POINTS, LINES, POLYGONS])
        .filter(|(_, option)| args.flag(option));
    Some(asked.map(|(kind, _)| kind).collect::<Vec<_>>()).filter(|kinds| !kinds.is_empty())
}

fn amount(args: &Args, option: &Opt) -> Result<Option<f64>> {
    args.parsed(option, |text| {
        let number =
            Numeral::parse(text.as_bytes()).map(|numeral| Number::Written(numeral).to_f64());
        number
            .filter(|number| (0.0..f64::INFINITY).contains(number))
            .ok_or_else(|| Error::usage(format!("'{text}' is not a number from 0 up")))
    })
}

/// Whether any option asks for something that takes topology.
pub fn asks_for_topology(args: &Args) -> bool {
    STRUCTURING.into_iter().chain([&MIN_AREA, &MIN_RATIO, &SNAP]).any(|option| args.flag(option))
}

/// How to build topology, if it is built.
pub fn structuring(args: &Args) -> Result<Structuring> {
    let slivers = Slivers {
        min_area: amount(args, &MIN_AREA)?,
        min_ratio: amount(args, &MIN_RATIO)?,
        criteria: if args.text(&SLIVER_TEST)? == Some("or") {
            Criteria::Either
        } else {
            Criteria::Both
        },
        absorber: if args.text(&MERGE_INTO)? == Some("largest") {
            Absorber::LargestNeighbour
        } else {
            Absorber::LongestBorder
        },
        inherit: args.flag(&INHERIT),
    };
    let algorithm = match args.text(&ALGORITHM)? {
        Some("direct") => Algorithm::Direct,
        Some("sweep") => Algorithm::Sweep,
        _ => Algorithm::Automatic,
    };
    let simplify = amount(args, &SIMPLIFY_WITHIN)?.or(args.flag(&SIMPLIFY).then_some(0.0));
    Ok(Structuring {
        tolerance: match args.text(&TOLERANCE)? {
            Some("rounding") => Tolerance::Rounding,
            _ => Tolerance::Distance(amount(args, &TOLERANCE)?.unwrap_or(0.0)),
        },
        options: Options { algorithm, simplify },
        slivers,
    })
}
