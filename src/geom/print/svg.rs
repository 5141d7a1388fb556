//! A picture of the features.

use std::io::Write;

use super::colours::{Colouring, Swatch};
use super::{flush_if_full, write_number};
use crate::geom::{Bounds, Features, Geometry, PartKind, Point};
use crate::stream::Outlet;
use crate::table::{Column, Result};

/// The longer side of the drawing, in pixels.
const SIDE: f64 = 1000.0;
const MARGIN: f64 = 20.0;
const LEGEND_WIDTH: f64 = 260.0;
const LEGEND_LINE: f64 = 22.0;
const LEGEND_LINES: usize = 24;
const LABEL_LENGTH: usize = 28;

/// Polygons are half transparent, so that overlaps show; lines have dots at their ends, so that cuts do.
const LAYERS: [(PartKind, &str); 3] = [
    (
        PartKind::Polygons,
        r##"fill-opacity="0.6" fill-rule="evenodd" stroke="#222" stroke-width="0.7""##,
    ),
    (PartKind::Lines, r#"stroke-width="1.6""#),
    (PartKind::Points, r##"stroke="#222" stroke-width="0.5""##),
];

struct Canvas {
    bounds: Bounds,
    /// Pixels in a unit of X, and in one of Y.
    scales: [f64; 2],
    text: Vec<u8>,
}

/// Writes the picture, north up.
pub fn write_svg(
    features: &Features,
    colour_by: Option<&Column>,
    outlet: &mut Outlet,
) -> Result<()> {
    let bounds = Some(features.geometries.whole().bounds()).filter(|bounds| !bounds.is_empty());
    let bounds = bounds.unwrap_or(Bounds::of(&[Point::new(0.0, 0.0)]));
    // Away from the equator, a degree of longitude is shorter than one of latitude.
    let geographic = features.crs.definition().filter(|it| it.projection.is_none());
    let latitude = geographic.map_or(0.0, |it| bounds.min_y.midpoint(bounds.max_y) * it.unit);
    let aspect = if latitude.abs() < 90.0 { latitude.to_radians().cos() } else { 1.0 };
    let scale =
        Some(SIDE / (bounds.width() * aspect).max(bounds.height())).filter(|it| it.is_finite());
    let scales = [aspect, 1.0].map(|share| share * scale.unwrap_or(1.0));
    let mut canvas = Canvas { bounds, scales, text: Vec::new() };
    let colouring = Colouring::new(colour_by, features.records.block());
    let colours: Vec<_> = features.iter().map(|(record, _)| colouring.colour(record)).collect();
    canvas.open(colour_by, &colouring.legend())?;
    for (kind, style) in LAYERS {
        writeln!(canvas.text, r#"<g id="{kind}" stroke-linejoin="round" {style}>"#)?;
        for (geometry, colour) in features.geometries.iter().zip(&colours) {
            canvas.draw(geometry, kind, *colour)?;
            flush_if_full(&mut canvas.text, outlet)?;
        }
        writeln!(canvas.text, "</g>")?;
    }
    writeln!(canvas.text, "</svg>")?;
    outlet.write(&canvas.text)
}

/// A user's text as the content of an element, shortened to fit the legend.
fn escaped(label: &str) -> String {
    let spell = |(place, character): (usize, char)| match character {
        _ if place == LABEL_LENGTH => "…".into(),
        '&' => "&amp;".into(),
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        _ if character.is_control() || ('\u{FFFE}'..='\u{FFFF}').contains(&character) => " ".into(),
        _ => character.to_string(),
    };
    label.chars().take(LABEL_LENGTH + 1).enumerate().map(spell).collect()
}

impl Canvas {
    /// Starts the document, with its background and any legend.
    fn open(&mut self, colour_by: Option<&Column>, legend: &[Swatch]) -> Result<()> {
        let [left, bottom] = self
            .pixels([self.bounds.width(), self.bounds.height()])
            .map(|side| side.round() + 2.0 * MARGIN);
        let baseline = |line: usize| MARGIN + LEGEND_LINE * (line as f64 + 0.5);
        let shown = legend.len().min(LEGEND_LINES);
        let (width, height) = colour_by
            .map_or((left, bottom), |_| (left + LEGEND_WIDTH, bottom.max(baseline(shown + 2))));
        let out = &mut self.text;
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}">"#
        )?;
        writeln!(out, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
        let Some(column) = colour_by else { return Ok(()) };
        writeln!(out, r#"<g id="legend" font-family="sans-serif" font-size="14">"#)?;
        writeln!(
            out,
            r#"<text x="{left}" y="{}" font-weight="bold">{}</text>"#,
            baseline(0),
            escaped(&column.name)
        )?;
        for (line, Swatch { colour, label }) in (1..).zip(&legend[..shown]) {
            let (y, label) = (baseline(line), if label.is_empty() { "(blank)" } else { label });
            write!(
                out,
                r##"<rect x="{left}" y="{}" width="14" height="14" fill="#{colour:06x}" fill-opacity="0.7"/>"##,
                y - 12.0
            )?;
            writeln!(out, r#"<text x="{}" y="{y}">{}</text>"#, left + 22.0, escaped(label))?;
        }
        if shown < legend.len() {
            writeln!(
                out,
                r#"<text x="{left}" y="{}">and {} more</text>"#,
                baseline(shown + 1),
                legend.len() - shown
            )?;
        }
        Ok(writeln!(out, "</g>")?)
    }

    fn pixels(&self, [across, down]: [f64; 2]) -> [f64; 2] {
        [across * self.scales[0], down * self.scales[1]]
    }

    /// Where a point lies in the picture, to a hundredth of a pixel.
    fn place(&self, point: Point) -> [f64; 2] {
        self.pixels([point.x - self.bounds.min_x, self.bounds.max_y - point.y])
            .map(|offset| ((offset + MARGIN) * 100.0).round() / 100.0)
    }

    fn draw(&mut self, geometry: Geometry, kind: PartKind, colour: u32) -> Result<()> {
        match kind {
            PartKind::Points => {
                geometry.points.iter().try_for_each(|point| self.dot(*point, 3.5, colour))
            }
            PartKind::Lines => geometry.lines.iter().try_for_each(|line| {
                write!(self.text, r##"<path fill="none" stroke="#{colour:06x}" d=""##)?;
                self.path(line);
                writeln!(self.text, r#""/>"#)?;
                [line[0], line[line.len() - 1]]
                    .into_iter()
                    .try_for_each(|end| self.dot(end, 2.0, 0x222222))
            }),
            PartKind::Polygons => geometry.polygons.iter().try_for_each(|polygon| {
                write!(self.text, r##"<path fill="#{colour:06x}" d=""##)?;
                for ring in &polygon.rings {
                    self.path(&ring[..ring.len() - 1]);
                    self.text.push(b'Z');
                }
                Ok(writeln!(self.text, r#""/>"#)?)
            }),
        }
    }

    fn dot(&mut self, point: Point, radius: f64, colour: u32) -> Result<()> {
        let [x, y] = self.place(point);
        Ok(writeln!(
            self.text,
            r##"<circle cx="{x}" cy="{y}" r="{radius}" fill="#{colour:06x}"/>"##
        )?)
    }

    fn path(&mut self, vertices: &[Point]) {
        for (index, vertex) in vertices.iter().enumerate() {
            let [x, y] = self.place(*vertex);
            self.text.push(if index == 0 { b'M' } else { b'L' });
            write_number(x, &mut self.text);
            self.text.push(b' ');
            write_number(y, &mut self.text);
        }
    }
}
