//! Makes lines and borders that nearly meet do so exactly.
//!
//! Vertices within the distance of an earlier one move onto it, as points merge. Each edge is then
//! led through the vertices that lie within the distance of it, so nothing moves farther than that
//! in either step.

use super::edge::{Edge, Place};
use super::points::merge_points;
use super::tree::Tree;
use crate::geom::{Point, sorting};

/// Snaps `paths`, which are lines or closed rings, to each other. Each vertex keeps its height.
pub fn snap_together(paths: &mut [&mut Vec<Point>], distance: f64) {
    let vertices: Vec<Point> = paths.iter().flat_map(|path| path.iter().copied()).collect();
    let (groups, mut targets) = (merge_points(&vertices, distance), vec![0; vertices.len()]);
    for (number, group) in groups.iter().enumerate() {
        group.iter().for_each(|&vertex| targets[vertex] = number);
    }
    let anchors: Vec<_> = groups.iter().map(|group| Place::of(vertices[group[0]])).collect();
    let (tree, mut targets) = (Tree::of_places(&anchors), targets.into_iter());
    let mut passed = Vec::new();
    for path in paths {
        let moved = path.iter().zip(&mut targets).map(|(vertex, target)| Point {
            x: anchors[target].x,
            y: anchors[target].y,
            ..*vertex
        });
        let mut moved: Vec<_> = moved.collect();
        moved.dedup_by(|later, earlier| later.coincides(*earlier));
        let least = if path.len() >= 4 && path[0].coincides(path[path.len() - 1]) { 4 } else { 2 };
        path.clear();
        for pair in moved.windows(2) {
            let [start, end] = [pair[0], pair[1]];
            tree.along(&Edge::between(Place::of(start), Place::of(end)), distance, |anchor| {
                let anchor = anchors[anchor].point();
                let share = anchor.share_along([start, end]);
                if 0.0 < share && share < 1.0 && anchor.distance_to([start, end]) <= distance {
                    let z = start.z + (end.z - start.z) * share;
                    passed.push((
                        share,
                        Point { z, m: start.m + (end.m - start.m) * share, ..anchor },
                    ));
                }
            });
            sorting::sort_by(&mut passed, |one, other| one.0.total_cmp(&other.0));
            path.push(start);
            path.extend(passed.drain(..).map(|(_, vertex)| vertex));
        }
        if let Some(&last) = moved.last() {
            path.resize((path.len() + 1).max(least), last);
        }
    }
}
