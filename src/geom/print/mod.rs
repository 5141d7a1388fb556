//! Geometries on their way out: WKT in a table, WKB, GeoJSON, and SVG pictures.

mod colours;
mod geojson;
mod svg;
mod wkb;
mod wkt;

pub use geojson::write_geojson;
pub use svg::write_svg;
pub use wkb::write_wkb;
pub use wkt::{WKT_FIELD, WktRecords, write_wkt};

use crate::stream::Outlet;
use crate::table::{BlockBuf, Result};

/// Appends the shortest text that reads back as the same double.
fn write_number(number: f64, out: &mut Vec<u8>) {
    let mut buffer = ryu::Buffer::new();
    let text = buffer.format(number);
    out.extend_from_slice(text.strip_suffix(".0").unwrap_or(text).as_bytes());
}

/// Appends `items` with commas between them, within a pair of brackets.
fn write_list<T>(
    [open, close]: &[u8; 2],
    items: impl IntoIterator<Item = T>,
    out: &mut Vec<u8>,
    mut write: impl FnMut(T, &mut Vec<u8>),
) {
    out.push(*open);
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            out.push(b',');
        }
        write(item, out);
    }
    out.push(*close);
}

/// Writes out the text so far once there is enough of it.
fn flush_if_full(text: &mut Vec<u8>, outlet: &mut Outlet) -> Result<()> {
    if text.len() >= BlockBuf::USUAL_BYTES {
        outlet.write(text)?;
        text.clear();
    }
    Ok(())
}
