use dbtools::geom::Polygon;
use dbtools::geom::topology::{Absorber, Criteria, Options, Slivers};

use super::{faces, partition_with, polygon, rectangle};

fn without(slivers: Slivers, polygons: &[Polygon]) -> Vec<(Vec<usize>, f64)> {
    faces(&partition_with(polygons, Options::default(), slivers))
}

fn smaller_than(area: f64) -> Slivers {
    Slivers { min_area: Some(area), ..Slivers::default() }
}

/// A strip of area 4, with its long side on a field of 20 and its short side on one of 100.
fn strip() -> [Polygon; 3] {
    [rectangle(0.0, 0.0, 4.0, 1.0), rectangle(0.0, 1.0, 4.0, 6.0), rectangle(4.0, 0.0, 14.0, 10.0)]
}

#[test]
fn a_sliver_joins_across_its_longest_border_or_its_largest_neighbour() {
    assert_eq!(without(smaller_than(5.0), &strip()), [(vec![1], 24.0), (vec![2], 100.0)]);
    let largest = Slivers { absorber: Absorber::LargestNeighbour, ..smaller_than(5.0) };
    assert_eq!(without(largest, &strip()), [(vec![1], 20.0), (vec![2], 104.0)]);
}

#[test]
fn a_face_that_just_reaches_the_limit_stays() {
    assert_eq!(without(smaller_than(4.0), &strip()).len(), 3);
}

#[test]
fn inherited_sources_come_after_the_absorbers_own() {
    let inherit = Slivers { inherit: true, ..smaller_than(5.0) };
    assert_eq!(without(inherit, &strip()), [(vec![1, 0], 24.0), (vec![2], 100.0)]);
}

#[test]
fn two_limits_combine_by_and_or_by_or() {
    // The strip's ratio is 4 / 10.
    for (min_area, min_ratio, criteria, count) in [
        (Some(5.0), Some(0.5), Criteria::Both, 2),
        (Some(5.0), Some(0.3), Criteria::Both, 3),
        (Some(3.0), Some(0.5), Criteria::Both, 3),
        (None, Some(0.5), Criteria::Both, 2),
        (Some(5.0), Some(0.3), Criteria::Either, 2),
        (Some(3.0), Some(0.5), Criteria::Either, 2),
        (Some(3.0), Some(0.3), Criteria::Either, 3),
    ] {
        let slivers = Slivers { min_area, min_ratio, criteria, ..Slivers::default() };
        assert_eq!(without(slivers, &strip()).len(), count, "{slivers:?}");
    }
}

#[test]
fn slivers_that_add_up_to_a_face_stay_and_a_lone_one_goes() {
    let crumbs =
        [(0.0, 1.0), (1.0, 3.0), (8.0, 9.0)].map(|(west, east)| rectangle(west, 0.0, east, 1.0));
    assert_eq!(without(smaller_than(2.5), &crumbs), [(vec![1], 3.0)]);
}

#[test]
fn a_thin_gap_between_polygons_is_closed() {
    let pair = [polygon("0 0, 8 0, 7 4, 8 8, 0 8"), rectangle(8.0, 0.0, 16.0, 8.0)];
    assert_eq!(without(smaller_than(5.0), &pair), [(vec![0], 64.0), (vec![1], 64.0)]);
}

#[test]
fn the_halves_of_a_polygon_rejoin_when_the_sliver_between_them_goes() {
    let road = [rectangle(0.0, 0.0, 10.0, 10.0), rectangle(4.0, 0.0, 4.5, 10.0)];
    assert_eq!(without(smaller_than(6.0), &road), [(vec![0], 100.0)]);
}
