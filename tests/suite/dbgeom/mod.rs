//! `dbgeom`, from the command line.

mod changes;
mod check;
mod coordinates;
mod forms;
mod geojson;
mod layers;
mod measures;
mod mutation;
mod outputs;
mod shapefiles;
mod structuring;
mod systems;
mod work;

use crate::support::Scratch;

/// A folder with `in.tsv`, whose records are named a, b, c... and hold these geometries.
fn with_geometries(geometries: &[&str]) -> Scratch {
    let rows: String =
        ('a'..).zip(geometries).map(|(name, geometry)| format!("{name}\t{geometry}\n")).collect();
    Scratch::with("in.tsv", format!("NAME\tWKT\n{rows}"))
}

fn square(x: f64, y: f64, width: f64, height: f64) -> String {
    let (right, top) = (x + width, y + height);
    format!("POLYGON(({x} {y},{right} {y},{right} {top},{x} {top},{x} {y}))")
}

/// The rows of a table as `cell|cell`, with numbers in their shortest form.
#[track_caller]
fn rows(scratch: &Scratch, line: &str, fields: &str) -> Vec<String> {
    let cell =
        |text: &str| text.parse::<f64>().map_or(text.to_owned(), |number| number.to_string());
    let printed = scratch.ok(&format!("{line} | dbtab -f {fields}"));
    printed.lines().map(|row| row.split('\t').map(cell).collect::<Vec<_>>().join("|")).collect()
}

#[track_caller]
fn header(scratch: &Scratch, line: &str) -> String {
    scratch.ok(&format!("{line} | dbtab --to csv")).lines().next().unwrap().to_owned()
}

#[track_caller]
fn text(scratch: &Scratch, name: &str) -> String {
    String::from_utf8_lossy(&scratch.read(name)).replace('\r', "")
}
