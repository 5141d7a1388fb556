use dbtools::geom::topology::{Network, Options};

use super::{assert_arcs, line, network_with};

fn simplified(tolerance: f64, lines: &[&str]) -> Network {
    let lines: Vec<_> = lines.iter().copied().map(line).collect();
    network_with(&lines, Options { simplify: Some(tolerance), ..Options::default() })
}

#[test]
fn without_a_tolerance_only_vertices_on_a_straight_stretch_go() {
    assert_arcs(&simplified(0.0, &["0 0, 1 1, 3 3, 4 4.001, 5 5"]), &["0 0, 3 3, 4 4.001, 5 5"]);
}

#[test]
fn a_change_of_slope_counts_as_a_bend() {
    assert_arcs(&simplified(0.0, &["4 0 0, 3 0 1, 2 0 2, 0 0 0"]), &["4 0 0, 2 0 2, 0 0 0"]);
    assert_arcs(&simplified(2.0, &["4 0 0, 2 0 2, 0 0 0"]), &["4 0 0, 0 0 0"]);
}

#[test]
fn bends_within_the_tolerance_go_and_nodes_stay() {
    let lines = ["0 0, 2 1, 4 0, 6 5, 8 0", "8 0, 9 0"];
    assert_arcs(&simplified(2.0, &lines), &["0 0, 4 0, 6 5, 8 0", "8 0, 9 0"]);
}

#[test]
fn a_bay_with_an_island_is_not_cut_off() {
    assert_arcs(&simplified(5.0, &["0 0, 5 3, 10 0", "4 4, 6 4"]), &["0 0, 10 0", "4 4, 6 4"]);
    for lines in [["0 0, 5 3, 10 0", "4 1, 6 1"], ["0 0, 5 3, 10 0", "5 0, 5 -9"]] {
        assert_arcs(&simplified(5.0, &lines), &lines);
    }
}

#[test]
fn arcs_between_the_same_nodes_stay_apart_and_rings_stay_open() {
    let lens = simplified(5.0, &["0 0, 5 1, 10 0", "0 0, 5 -1, 10 0"]);
    assert_arcs(&lens, &["0 0, 10 0", "0 0, 5 -1, 10 0"]);
    assert_eq!(simplified(99.0, &["0 0, 2 0, 2 2, 0 2, 0 0"]).arcs[0].points.len(), 4);
}

#[test]
fn a_long_zigzag_keeps_every_tooth() {
    let teeth: Vec<_> = (0..3000).map(|x| format!("{x} {}", x % 2 * 9)).collect();
    assert_eq!(simplified(0.5, &[&teeth.join(",")]).arcs[0].points.len(), 3000);
}
