use dbtools::geom::topology::{
    Arc, Network, Node, NodeKind, Partition, Sides, verify_network, verify_partition, verify_points,
};

use super::{line, messages, network, partition, polygon, rectangle};

/// The faults of lines stored without topology, each with two nodes of its own.
fn loose(lines: &[&str]) -> Vec<String> {
    let mut network = Network::default();
    for (number, text) in lines.iter().enumerate() {
        let (start, end) = (2 * number, 2 * number + 1);
        network.arcs.push(Arc { points: line(text), start, end, sources: Vec::new() });
        network.nodes.extend(vec![Node { kind: NodeKind::End, arcs: vec![number] }; 2]);
    }
    messages(verify_network(&network))
}

#[test]
fn points_at_one_place_are_a_fault() {
    assert_eq!(
        messages(verify_points(&line("1 2, 3 4, 1 2"))),
        ["point 2 lies on point 0, at 1 2"]
    );
}

#[test]
fn arcs_must_meet_only_at_shared_nodes() {
    assert_eq!(loose(&["0 0, 1 1", "2 2, 3 3"]), [""; 0]);
    for (second, fault) in [
        ("0 4, 2 0", "arc 1 crosses arc 0 at 1 2, without a node on both"),
        ("1 2, 5 0", "arc 1 touches arc 0 at 1 2, without a node on both"),
        ("2 4, 0 0", "arc 1 runs along arc 0 from 0 0 to 2 4"),
        ("2 4, 0 9", "arcs meet at 2 4, where not all of them have a node"),
        ("0 0, 5 0", "node 2 lies on node 0, at 0 0"),
        ("7 7, 7 7", "arc 1 has no length"),
        ("7 7, inf 7", "arc 1 has a coordinate beyond 1e12"),
    ] {
        assert_eq!(loose(&["0 0, 2 4, 6 4", second]), [fault]);
    }
}

#[test]
fn nodes_must_describe_their_arcs() {
    let broken = |damage: fn(&mut Network)| {
        let mut pair = network(&["0 0, 1 0", "1 0, 2 0"]);
        damage(&mut pair);
        messages(verify_network(&pair)).remove(0)
    };
    assert_eq!(
        broken(|n| n.nodes[1].kind = NodeKind::Ring),
        "node 1 has type 2, but its arcs make it type 1"
    );
    assert_eq!(
        broken(|n| n.nodes[1].arcs.truncate(1)),
        "node 1 does not list just the arcs that end at it"
    );
    assert_eq!(broken(|n| n.nodes.push(n.nodes[0].clone())), "no arc ends at node 3");
    assert_eq!(broken(|n| n.arcs[1].end = 0), "arc 1 ends at 2 0, away from its node 0");
    assert_eq!(broken(|n| n.arcs[1].end = 3), "arc 1 ends at a node that does not exist");
}

/// The first fault after `damage` to a square with a hole, and a second square beside it.
fn broken(damage: fn(&mut Partition)) -> String {
    let mut layer = partition(&[
        polygon("0 0, 9 0, 9 9, 0 9 / 1 1, 2 1, 2 2"),
        rectangle(20.0, 3.0, 21.0, 4.0),
    ]);
    damage(&mut layer);
    messages(verify_partition(&layer)).into_iter().next().unwrap_or_default()
}

#[test]
fn sides_and_rings_must_agree() {
    assert_eq!(broken(|p| p.sides[2].left = 7), "arc 2 borders on a polygon that does not exist");
    assert_eq!(
        broken(|p| p.sides[2].left = 1),
        "polygon 2 lists arc 2, but is not on that side of it"
    );
    assert_eq!(
        broken(|p| p.faces[1].rings.truncate(1)),
        "polygon 1 borders on arc 1, but lists it 0 times"
    );
    assert_eq!(
        broken(|p| p.faces[2].rings[0].outer = false),
        "ring 0 of polygon 2 is a hole, but runs clockwise"
    );
    assert_eq!(
        broken(|p| p.faces[1].rings.reverse()),
        "ring 0 of polygon 1 is a hole, but not in the outer ring before it"
    );
    let joined = broken(|p| {
        let hole = p.faces[1].rings.remove(1);
        p.faces[1].rings[0].steps.extend(hole.steps);
    });
    assert_eq!(joined, "ring 0 of polygon 1 does not close");
}

#[test]
fn an_island_that_is_no_hole_of_the_polygon_around_it_is_an_overlap() {
    let moved = broken(|p| p.network.arcs[2].points.iter_mut().for_each(|point| point.x -= 15.0));
    assert_eq!(moved, "polygons 1 and 0 overlap beside arc 2");
}

#[test]
fn a_face_may_have_several_outer_rings_and_an_arc_may_be_unused() {
    let grouped = broken(|p| {
        let second = p.faces.remove(2);
        p.faces[1].rings.extend(second.rings);
        p.sides[2].left = 1;
    });
    assert_eq!(grouped, "");
    let unused = broken(|p| {
        p.faces.truncate(2);
        p.faces[0].rings.retain(|ring| ring.steps[0].arc != 2);
        p.sides[2] = Sides { left: usize::MAX, right: usize::MAX };
    });
    assert_eq!(unused, "");
}
