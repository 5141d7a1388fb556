use dbtools::geom::Point;
use dbtools::geom::topology::NodeKind::{self, End, Line, Ring, Typical};
use dbtools::geom::topology::{Network, Options, node_lines};

use super::{assert_arcs, line, network, network_with};

fn kinds(network: &Network) -> Vec<NodeKind> {
    network.nodes.iter().map(|node| node.kind).collect()
}

fn sources(network: &Network) -> Vec<&[usize]> {
    network.arcs.iter().map(|arc| &arc.sources[..]).collect()
}

#[test]
fn lines_are_cut_where_they_cross_and_keep_order_and_direction() {
    let cross = network(&["10 10, 0 0", "0 10, 10 0, 12 0"]);
    assert_arcs(&cross, &["10 10, 5 5", "5 5, 0 0", "0 10, 5 5", "5 5, 10 0, 12 0"]);
    assert_eq!(sources(&cross), [[0], [0], [1], [1]]);
    assert_eq!(kinds(&cross), [End, Typical, End, End, End]);
    assert_eq!(cross.nodes[1].arcs, [0, 1, 2, 3]);
}

#[test]
fn a_touch_cuts_the_line_that_is_touched() {
    assert_arcs(&network(&["0 0, 9 3", "3 1, 3 5"]), &["0 0, 3 1", "3 1, 9 3", "3 1, 3 5"]);
    assert_eq!(network(&["0 0, 1 1, 2 0", "0 2, 1 1, 2 2"]).arcs.len(), 4);
}

#[test]
fn an_overlap_becomes_one_arc_with_both_sources() {
    let overlap = network(&["0 0, 0 6", "0 9, 0 5, 0 3"]);
    assert_arcs(&overlap, &["0 0, 0 3", "0 3, 0 5, 0 6", "0 9, 0 6"]);
    assert_eq!(sources(&overlap), [&[0][..], &[0, 1], &[1]]);
    assert_eq!(kinds(&overlap), [End, Line, Line, End]);
}

#[test]
fn a_closed_line_has_its_node_where_it_starts() {
    let ring = network(&["4 4, 0 0, 4 0, 4 4"]);
    assert_arcs(&ring, &["4 4, 0 0, 4 0, 4 4"]);
    assert_eq!(kinds(&ring), [Ring]);

    let lasso = network(&["0 0, 6 0, 6 2, 4 2, 4 0"]);
    assert_arcs(&lasso, &["0 0, 4 0", "4 0, 6 0, 6 2, 4 2, 4 0"]);
    assert_eq!(kinds(&lasso), [End, Typical]);
    assert_eq!(lasso.nodes[1].arcs, [0, 1]);
}

#[test]
fn repeated_vertices_and_lines_without_length_leave_nothing() {
    assert_arcs(&network(&["1 1", "2 2, 2 2", "0 0, 0 0, 3 0, 3 0"]), &["0 0, 3 0"]);
    assert_arcs(&network(&[]), &[]);
}

#[test]
fn each_line_keeps_its_own_height_at_a_crossing() {
    assert_arcs(
        &network(&["8 0 100, 0 0 20", "2 -1 0, 2 3 8"]),
        &["8 0 100, 2 0 40", "2 0 40, 0 0 20", "2 -1 0, 2 0 2", "2 0 2, 2 3 8"],
    );
    assert_arcs(&network(&["0 0, 1 0", "1 0 5, 0 0 6"]), &["0 0 6, 1 0 5"]);
}

#[test]
fn a_crossing_lies_exactly_on_level_and_upright_lines() {
    let cross = network(&["0.1 0.7, 900.3 0.7", "0.3 -800.1, 0.3 1.9"]);
    assert_eq!(cross.arcs[0].points, line("0.1 0.7, 0.3 0.7"));
}

#[test]
fn lines_that_are_planar_keep_even_the_closest_vertices() {
    let lines = ["0 4600000, 5 4600000", "0 4600000.000000001, 5 4600000.000000001"];
    assert_arcs(&network(&lines), &lines);
}

#[test]
fn a_line_traced_along_another_with_rounding_errors_joins_it() {
    let fence: Vec<_> =
        (0..=7).map(|step| Point::new(f64::from(step), f64::from(step) / 7.0)).collect();
    let joined = network_with(&[line("0 0, 7 1"), fence.clone()], Options::default());
    assert_eq!(sources(&joined), [[0, 1]]);
    assert!(fence.iter().all(|point| joined.arcs[0].points.contains(point)));
}

#[test]
fn a_dense_mesh_has_every_crossing() {
    let level = (0..70).map(|y| line(&format!("-1 {y}.1, 80 {y}.3")));
    let upright = (0..70).map(|x| line(&format!("{x}.7 -1, {x}.2 80")));
    let mesh = network_with(&level.chain(upright).collect::<Vec<_>>(), Options::default());
    assert_eq!((mesh.arcs.len(), mesh.nodes.len()), (140 * 71, 70 * 70 + 280));
}

#[test]
fn coordinates_beyond_the_limit_are_refused() {
    for (text, allowed) in
        [("0 0, 1e12 -1e12", true), ("0 0, 1 -1.1e12", false), ("0 0, NaN 1", false)]
    {
        match node_lines([(0, &line(text)[..])], &Options::default()) {
            Ok(_) => assert!(allowed),
            Err(error) => assert!(!allowed && error.message().contains("beyond 1e12")),
        }
    }
}

#[test]
fn vanishingly_small_coordinates_do_no_harm() {
    for size in ["1e-300", "1e-79", "1e-70", "1e-50"] {
        let lines = [format!("-{size} 0, 3{size} {size}"), format!("0 -{size}, {size} 7{size}")];
        let arcs = network(&[&lines[0], &lines[1], "-1 -1, 1 1"]).arcs.len();
        assert_eq!(arcs, if size == "1e-300" { 1 } else { 2 });
    }
}
