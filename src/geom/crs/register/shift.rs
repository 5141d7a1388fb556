//! From degrees on one datum to degrees on another.
//!
//! The register has many shifts for a pair of datums, each good in its own area. As in PROJ, each
//! place gets the most accurate one that covers it and needs no grid file, or else goes by way of
//! WGS 84.

use std::collections::HashMap;

use proj_core::{
    AreaOfInterest, AreaOfUse, Coord, CrsDef, GeographicCrsDef, SelectionOptions, Transform,
    lookup_datum_epsg, operation_candidates_between,
    operation_candidates_between_with_selection_options,
};

use super::helmert::Helmert;
use super::system::{Pair, System, WGS84_DATUM, convert, wrapped};
use crate::table::notice::Once;
use crate::table::{Error, Result};

/// A shift that may be out by more metres than this gets a warning.
const GOOD_ENOUGH: f64 = 5.0;
/// No datum lies this many degrees from another. A few shifts of `proj-core` do, since it has their
/// rotations in the wrong unit; one is that of CH1903.
const WIDEST_SHIFT: f64 = 0.04;

pub enum Shift {
    None,
    Registered(Box<Choice>),
    /// By the parameters in the two texts.
    Stated([Helmert; 2]),
}

impl Shift {
    pub fn between(source: &System, target: &System) -> Result<Self> {
        let is_same = match (source.datum, target.datum) {
            (None, None) => {
                (source.ellipsoid.semi_major_axis(), source.to_wgs84)
                    == (target.ellipsoid.semi_major_axis(), target.to_wgs84)
            }
            (one, other) => one == other,
        };
        let registered = || Choice::new([source.datum?, target.datum?]).map(Box::new);
        let stated = || Some([Helmert::of(source)?, Helmert::of(target)?]);
        let shift = is_same.then_some(Self::None).or_else(|| registered().map(Self::Registered));
        shift.or_else(|| stated().map(Self::Stated)).ok_or_else(|| {
            Error::data(format!(
                "no datum shift from {} to {} is known that needs no grid file; \
                 a program built on PROJ may have one",
                source.name, target.name
            ))
        })
    }

    pub fn apply(&mut self, place: Pair) -> Option<Pair> {
        match self {
            Self::None => Some(place),
            Self::Registered(choice) => choice.apply(wrapped(place)),
            Self::Stated([source, target]) => Some(target.degrees_of(source.in_space(place))),
        }
    }
}

/// Longitude and latitude on a datum.
fn in_degrees(datum: u32) -> Option<CrsDef> {
    Some(CrsDef::Geographic(GeographicCrsDef::new(0, lookup_datum_epsg(datum)?, "")))
}

/// The best shift between two datums: of those that cover `near`, or of all.
fn best([source, target]: [u32; 2], near: Option<Coord>) -> Option<Transform> {
    let (source, target) = (in_degrees(source)?, in_degrees(target)?);
    let area_of_interest = near.map(AreaOfInterest::geographic_point);
    let options = SelectionOptions { area_of_interest, ..SelectionOptions::new() };
    let ranked =
        operation_candidates_between_with_selection_options(&source, &target, &options).ok()?;
    ranked.into_iter().filter(|shift| !shift.uses_grids && !shift.deprecated).find_map(|shift| {
        let area =
            shift.area_of_use.filter(|area| near.is_none_or(|it| area.contains_point(it)))?;
        let options = SelectionOptions::new().with_operation(shift.id?);
        let transform =
            Transform::from_crs_defs_with_selection_options(&source, &target, options).ok()?;
        let probe = [area.west, area.south.midpoint(area.north)];
        let [x, y] = convert(&transform, probe)?;
        let across = (x - probe[0]).to_radians().sin().to_degrees() * y.to_radians().cos();
        (across.hypot(y - probe[1]) < WIDEST_SHIFT).then_some(transform)
    })
}

/// The shifts to make one after another: those that cover `near` where there are any.
fn route([source, target]: [u32; 2], near: Option<Coord>) -> Option<Vec<Transform>> {
    let leg = |ends| best(ends, near).or_else(|| best(ends, None));
    let by_wgs84 = || {
        let legs = [[source, WGS84_DATUM], [WGS84_DATUM, target]];
        legs.into_iter().filter(|[from, to]| from != to).map(leg).collect()
    };
    let direct = |near| best([source, target], near).map(|shift| vec![shift]);
    direct(near).or_else(by_wgs84).or_else(|| direct(None))
}

pub struct Choice {
    datums: [u32; 2],
    /// Where each shift that may come into question applies, and its error if it needs a grid.
    areas: Vec<(AreaOfUse, Option<f64>)>,
    /// Which of them hold the place in hand.
    within: Vec<bool>,
    /// The route for the places that lie in just these areas.
    routes: HashMap<Vec<bool>, Vec<Transform>>,
}

impl Choice {
    fn new(datums @ [source, target]: [u32; 2]) -> Option<Self> {
        route(datums, None)?;
        let legs = [datums, [source, WGS84_DATUM], [WGS84_DATUM, target]].into_iter();
        let shifts = legs.filter_map(|[from, to]| {
            operation_candidates_between(&in_degrees(from)?, &in_degrees(to)?).ok()
        });
        let areas = shifts.flatten().filter(|shift| !shift.deprecated).filter_map(|shift| {
            let with_grid = shift.accuracy.filter(|_| shift.uses_grids).map(|it| it.meters);
            Some((shift.area_of_use?, with_grid))
        });
        Some(Self { datums, areas: areas.collect(), within: Vec::new(), routes: HashMap::new() })
    }

    fn apply(&mut self, place: Pair) -> Option<Pair> {
        let near = Coord::new(place[0], place[1]);
        self.within.clear();
        self.within.extend(self.areas.iter().map(|(area, _)| area.contains_point(near)));
        if !self.routes.contains_key(&self.within) {
            let route = route(self.datums, Some(near))?;
            self.comment_on(&route, near);
            self.routes.insert(self.within.clone(), route);
        }
        self.routes[&self.within].iter().try_fold(place, |place, shift| convert(shift, place))
    }

    fn comment_on(&self, route: &[Transform], near: Coord) {
        static OUTSIDE: Once = Once::new();
        static COARSE: Once = Once::new();
        let shifts = route.iter().map(Transform::selected_operation);
        let name = shifts.clone().map(|shift| &*shift.name).collect::<Vec<_>>().join(" and ");
        if shifts
            .clone()
            .flat_map(|shift| &shift.area_of_use)
            .any(|area| !area.contains_point(near))
        {
            return OUTSIDE.warn(|| {
                Error::data(format!(
                    "some coordinates, such as {:.2} {:.2} in degrees, lie outside the area of the datum shift, {name}",
                    near.x, near.y
                ))
            });
        }
        let error: Option<f64> = shifts.map(|shift| Some(shift.accuracy?.meters)).sum();
        let mut grids = self
            .areas
            .iter()
            .zip(&self.within)
            .filter_map(|((_, grid), within)| grid.filter(|_| *within));
        let has_better = grids.any(|with_grid| error.is_none_or(|error| with_grid < error));
        if has_better || error.is_none_or(|error| error > GOOD_ENOUGH) {
            let quality =
                error.map_or("of unknown accuracy".into(), |it| format!("good to {it:.1} m"));
            let better = if has_better { "; a better result would need a grid file" } else { "" };
            COARSE.warn(|| Error::data(format!("the datum shift, {name}, is {quality}{better}")));
        }
    }
}
