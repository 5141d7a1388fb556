//! The surfaces of a multipatch, as polygons.

use crate::geom::{Point, Polygon};

const STRIP: u64 = 0;
const FAN: u64 = 1;
const INNER_RING: u64 = 3;
const FIRST_RING: u64 = 4;
const LATER_RING: u64 = 5;

/// The polygons of `patches`, each with its type, or `None` if one is of no known type.
pub fn polygons(patches: impl Iterator<Item = (u64, Vec<Point>)>) -> Option<Vec<Polygon>> {
    let triangle = |[a, b, c]: [Point; 3]| Polygon { rings: vec![vec![a, b, c, a]] };
    let (mut polygons, mut leader) = (Vec::<Polygon>::new(), STRIP);
    for (patch_type, vertices) in patches {
        let is_hole = match patch_type {
            INNER_RING => leader > FAN,
            LATER_RING => leader == FIRST_RING,
            _ => false,
        };
        let corners = vertices.windows(3);
        match (patch_type, polygons.last_mut()) {
            (STRIP, _) => polygons.extend(corners.map(|it| triangle([it[0], it[1], it[2]]))),
            (FAN, _) => polygons.extend(corners.map(|it| triangle([vertices[0], it[1], it[2]]))),
            (_, Some(polygon)) if is_hole => polygon.rings.push(vertices),
            (..=LATER_RING, _) => polygons.push(Polygon { rings: vec![vertices] }),
            _ => return None,
        }
        leader = if is_hole { leader } else { patch_type };
    }
    Some(polygons)
}
