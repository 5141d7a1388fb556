use dbtools::geom::Point;
use dbtools::geom::topology::{merge_points, point_inside};

use super::{line, polygon};

fn groups(points: &[Point], tolerance: f64) -> Vec<Vec<usize>> {
    merge_points(points, tolerance).iter().map(<[usize]>::to_vec).collect()
}

#[test]
fn without_a_tolerance_only_equal_positions_merge() {
    let points = line("0 1, 0 1.0000000000000002, -0 1 7, 1e300 0, 1e300 0");
    assert_eq!(groups(&points, 0.0), [vec![0, 2], vec![1], vec![3, 4]]);
    assert_eq!(groups(&points, 1e-320), groups(&points, 0.0));
    assert!(merge_points(&[], 0.0).is_empty());
}

#[test]
fn the_tolerance_is_inclusive_for_decimals_too() {
    assert_eq!(groups(&line("0 0, 3 4, -3 -4.000001"), 5.0), [vec![0, 1], vec![2]]);
    assert_eq!(groups(&line("0.1 0, 0.4 0"), 0.3), [[0, 1]]);
    assert_eq!(groups(&line("500000.1 4600000.1, 500000.4 4600000.5"), 0.5), [[0, 1]]);
}

#[test]
fn a_tolerance_of_about_one_last_place_works() {
    let places = std::iter::successors(Some(4.6e6_f64), |y| Some(y.next_up())).take(200);
    let points: Vec<_> = places.flat_map(|y| [Point::new(0.0, y); 2]).collect();
    // Doubles of this size are 9.3e-10 apart.
    assert_eq!(merge_points(&points, 5e-10).len(), 200);
    assert_eq!(merge_points(&points, 1e-9).len(), 100);
}

#[test]
fn a_chain_of_close_points_does_not_shrink_to_one() {
    assert_eq!(groups(&line("0 0, 2 0, 4 0, 6 0, 3 0"), 3.0), [vec![0, 1, 4], vec![2, 3]]);
}

#[test]
fn merging_agrees_with_trying_every_pair() {
    let mut rng = fastrand::Rng::with_seed(1);
    for (origin, tolerance) in [(-20.0, 0.0), (-20.0, 1.0), (4.6e6, 2.5), (-20.0, 100.0)] {
        let mut coordinate = || origin + f64::from(rng.u32(..80)) / 2.0;
        let points: Vec<_> = (0..1000).map(|_| Point::new(coordinate(), coordinate())).collect();
        let mut expected: Vec<Vec<usize>> = Vec::new();
        for (number, point) in points.iter().enumerate() {
            match expected.iter_mut().find(|group| points[group[0]].distance(*point) <= tolerance) {
                Some(group) => group.push(number),
                None => expected.push(vec![number]),
            }
        }
        assert_eq!(groups(&points, tolerance), expected);
    }
}

#[test]
fn many_points_at_one_place_make_one_group() {
    let points = vec![Point::new(2.5, 41.5); 100_000];
    assert_eq!(
        merge_points(&points, 0.1).iter().map(<[usize]>::len).collect::<Vec<_>>(),
        [100_000]
    );
}

#[test]
fn a_label_avoids_holes_and_bays() {
    let label = |text| point_inside(&polygon(text)).unwrap();
    assert_eq!(label("0 0, 10 0, 10 10, 0 10 / 1 1, 6 1, 6 9, 1 9"), Point::new(8.0, 5.0));
    assert_eq!(label("0 0, 9 0, 9 8, 8 8, 8 4, 2 4, 2 8, 0 8"), Point::new(1.0, 4.5));
    assert_eq!(label("3 1, 5 1, 4 1"), Point::new(3.0, 1.0));
    assert_eq!(point_inside(&Default::default()), None);
}
