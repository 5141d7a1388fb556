//! The fields that every table of a layer starts with, and the measures that fill them.

use super::LayerKind;
use crate::geom::topology::{Network, Ring};
use crate::geom::{Bounds, ID_FIELD, Point, length, signed_area};
use crate::table::{Column, Family, Schema, names};

/// A field that is worked out from the geometry.
#[derive(Clone, Copy)]
pub struct Standard {
    pub name: &'static str,
    /// The key that names it in the REL.
    pub key: &'static str,
    pub descriptor: &'static str,
    /// Whether people care to see it.
    pub visible: bool,
    /// Whether it is measured on the ellipsoid, and so is not in every table.
    pub ellipsoidal: bool,
}

const fn hidden(name: &'static str, key: &'static str, descriptor: &'static str) -> Standard {
    Standard { name, key, descriptor, visible: false, ellipsoidal: false }
}

const fn shown(name: &'static str, key: &'static str, descriptor: &'static str) -> Standard {
    Standard { name, key, descriptor, visible: true, ellipsoidal: false }
}

const fn ellipsoidal(name: &'static str, key: &'static str, descriptor: &'static str) -> Standard {
    Standard { ellipsoidal: true, ..shown(name, key, descriptor) }
}

const VERTICES: Standard = hidden("N_VERTEXS", "NomCampNVertexs", "Number of vertices");
const OF_ARCS: [Standard; 5] = [
    VERTICES,
    shown("LONG_ARC", "NomCampLongitudArc", "Length"),
    ellipsoidal("LONG_ARCE", "NomCampLongitudArcEllipsoidal", "Length on the ellipsoid"),
    hidden("NODE_INI", "NomCampNodeIni", "Start node"),
    hidden("NODE_FI", "NomCampNodeFi", "End node"),
];
const OF_NODES: [Standard; 2] = [
    shown("ARCS_A_NOD", "NomCampArcsANode", "Arcs at the node"),
    shown("TIPUS_NODE", "NomCampTipusNode", "Kind of node"),
];
const OF_POLYGONS: [Standard; 7] = [
    VERTICES,
    shown("PERIMETRE", "NomCampPerimetre", "Perimeter"),
    ellipsoidal("PERIMETREE", "NomCampPerimetreEllipsoidal", "Perimeter on the ellipsoid"),
    shown("AREA", "NomCampArea", "Area"),
    ellipsoidal("AREAE", "NomCampAreaEllipsoidal", "Area on the ellipsoid"),
    hidden("N_ARCS", "NomCampNArcs", "Number of arcs"),
    hidden("N_POLIG", "NomCampNPoligons", "Number of rings"),
];

impl LayerKind {
    /// The standard fields that follow `ID_GRAFIC`.
    pub(super) fn standard_fields(self) -> &'static [Standard] {
        match self {
            Self::Points => &[],
            Self::Arcs => &OF_ARCS,
            Self::Nodes => &OF_NODES,
            Self::Polygons => &OF_POLYGONS,
        }
    }

    /// Whether `name` is that of a measure on the ellipsoid in the table of such a layer.
    pub(super) fn is_ellipsoidal(self, name: &str) -> bool {
        self.standard_fields().iter().any(|it| it.ellipsoidal && names::same(it.name, name))
    }
}

/// Whether `column` describes the geometry in the table of a layer of `kind`. A field that is merely
/// called `AREA`, in a table that shows no sign of coming from a layer, does not.
pub fn is_geometric(kind: LayerKind, schema: &Schema, column: &Column) -> bool {
    let standard = kind.standard_fields().iter().map(|standard| standard.name);
    let mut known = standard.chain([ID_FIELD]);
    column.kind.family() == Family::Number
        && known.any(|name| names::same(name, &column.name))
        && [ID_FIELD, VERTICES.name].iter().any(|sign| schema.find(sign).is_some())
}

#[derive(Clone, Copy)]
pub struct ArcMeasures {
    pub bounds: Bounds,
    pub length: f64,
}

impl ArcMeasures {
    pub fn of(points: &[Point]) -> Self {
        Self { bounds: Bounds::of(points), length: length(points) }
    }
}

#[derive(Clone, Copy)]
pub struct FaceMeasures {
    pub bounds: Bounds,
    pub vertices: usize,
    pub arcs: usize,
    pub outer_arcs: usize,
    pub rings: usize,
    pub perimeter: f64,
    /// Negative for polygon zero, whose outlines are holes.
    pub area: f64,
}

impl FaceMeasures {
    /// `vertices` is working space.
    pub fn of(rings: &[Ring], network: &Network, vertices: &mut Vec<Point>) -> Self {
        let mut face = Self {
            bounds: Bounds::EMPTY,
            vertices: 0,
            arcs: 0,
            outer_arcs: 0,
            rings: rings.len(),
            perimeter: 0.0,
            area: 0.0,
        };
        for ring in rings {
            vertices.clear();
            vertices.extend(network.around(&ring.steps));
            vertices.extend(vertices.first().copied());
            face.bounds = face.bounds.union(Bounds::of(&*vertices));
            face.vertices += vertices.len();
            face.arcs += ring.steps.len();
            face.outer_arcs += if ring.outer { ring.steps.len() } else { 0 };
            face.perimeter += length(vertices);
            face.area -= signed_area(vertices);
        }
        face
    }
}
