use dbtools::geom::topology::{self, Face, Options, Partition, Slivers};

use super::{assert_arcs, faces, line, partition, polygon, rectangle};

fn outer_flags(face: &Face) -> Vec<bool> {
    face.rings.iter().map(|ring| ring.outer).collect()
}

fn sides(partition: &Partition) -> Vec<(usize, usize)> {
    partition.sides.iter().map(|sides| (sides.left, sides.right)).collect()
}

#[test]
fn a_shared_border_is_stored_once() {
    let pair = partition(&[rectangle(0.0, 0.0, 2.0, 2.0), rectangle(2.0, 0.0, 5.0, 2.0)]);
    assert_arcs(&pair.network, &["2 2, 0 2, 0 0, 2 0", "2 0, 2 2", "2 0, 5 0, 5 2, 2 2"]);
    assert_eq!(sides(&pair), [(1, 0), (1, 2), (2, 0)]);
    assert_eq!(faces(&pair), [(vec![0], 4.0), (vec![1], 6.0)]);
    assert_eq!(outer_flags(&pair.faces[0]), [false]);
}

#[test]
fn an_overlap_is_a_face_with_both_sources() {
    let pair = partition(&[rectangle(0.0, 0.0, 3.0, 3.0), rectangle(2.0, 1.0, 6.0, 5.0)]);
    assert_eq!(faces(&pair), [(vec![0], 7.0), (vec![0, 1], 2.0), (vec![1], 14.0)]);
    let twins = partition(&[polygon("0 0, 2 0, 0 2"), polygon("0 2, 2 0, 0 0")]);
    assert_eq!(faces(&twins), [(vec![0, 1], 2.0)]);
}

#[test]
fn holes_and_islands_nest() {
    let shore = polygon("0 0, 10 0, 10 10, 0 10 / 1 1, 9 1, 9 9, 1 9");
    let island = polygon("2 2, 8 2, 8 8, 2 8 / 3 3, 7 3, 7 7, 3 7");
    let nest = partition(&[rectangle(3.0, 3.0, 7.0, 7.0), island, shore]);
    assert_eq!(faces(&nest), [(vec![0], 16.0), (vec![1], 20.0), (vec![2], 36.0)]);
    assert_eq!(sides(&nest), [(1, 2), (2, 0), (3, 0), (0, 3)]);
    assert_eq!(outer_flags(&nest.faces[0]), [false, true, false]);
    assert_eq!(outer_flags(&nest.faces[2]), [true, false]);
}

#[test]
fn a_ring_that_touches_itself_becomes_an_outline_and_a_hole() {
    let pinched = partition(&[polygon("0 0, 3 0, 2 2, 4 2, 3 0, 6 0, 6 6, 0 6")]);
    assert_eq!(faces(&pinched), [(vec![0], 34.0)]);
    assert_eq!(outer_flags(&pinched.faces[1]), [true, false]);
}

#[test]
fn a_ring_that_crosses_itself_is_read_by_the_even_odd_rule() {
    assert_eq!(
        faces(&partition(&[polygon("0 0, 4 2, 4 0, 0 2")])),
        [(vec![0], 2.0), (vec![0], 2.0)]
    );
    let curl = partition(&[polygon("0 0, 4 0, 4 3, 1 3, 1 1, 3 1, 3 4, 0 4")]);
    assert_eq!(faces(&curl).iter().map(|face| face.1).sum::<f64>(), 11.0);
}

#[test]
fn spikes_and_polygons_without_area_leave_nothing() {
    let spiked = partition(&[polygon("0 0, 2 0, 5 -3, 2 0, 0 2"), polygon("7 7, 8 8, 9 9")]);
    assert_arcs(&spiked.network, &["0 0, 2 0, 0 2, 0 0"]);
    assert_eq!(faces(&spiked), [(vec![0], 2.0)]);
    assert_eq!(partition(&[]).faces, [Face::default()]);
}

#[test]
fn parts_of_one_feature_unite_where_they_meet() {
    let parts = [(0.0, 2.0), (2.0, 4.0), (3.0, 5.0), (7.0, 8.0)]
        .map(|(west, east)| rectangle(west, 0.0, east, 1.0));
    let parts = parts.iter().map(|part| (9, part));
    let united = topology::partition(parts, &Options::default(), &Slivers::default()).unwrap();
    assert_eq!(faces(&united), [(vec![9], 5.0), (vec![9], 1.0)]);
}

#[test]
fn heights_are_kept_and_interpolated() {
    let pair = partition(&[
        polygon("0 0 0, 4 0 8, 4 4 8, 0 4 0"),
        polygon("1 -1 50, 9 -1 50, 9 9 50, 1 9 50"),
    ]);
    assert_eq!(pair.network.arcs[0].points, line("1 4 2, 0 4 0, 0 0 0, 1 0 2"));
    assert!(pair.network.arcs[2..].iter().flat_map(|arc| &arc.points).all(|point| point.z == 50.0));
}

#[test]
fn thousands_of_islands_become_holes_of_the_polygon_around_them() {
    let mut polygons = vec![rectangle(0.0, 0.0, 5.0, 6001.0)];
    polygons.extend(
        (0..3000).map(|row| f64::from(2 * row + 1)).map(|y| rectangle(1.0, y, 2.0, y + 1.0)),
    );
    let sea = partition(&polygons);
    assert_eq!(sea.faces[1].rings.len(), 3001);
    assert_eq!(faces(&sea)[0], (vec![0], 5.0 * 6001.0 - 3000.0));
    assert_eq!(faces(&sea)[3000], (vec![0, 3000], 1.0));
}
