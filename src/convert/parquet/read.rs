//! A Parquet file as a table. Its fields are fitted to the values, like those of a query.

use std::fs::File;

use parquet::file::reader::{FileReader, SerializedFileReader};

use super::geo::Geo;
use super::leaf::Leaf;
use super::meaning::Meaning;
use super::nested::Node;
use crate::convert::damaged;
use crate::format::sql::{Cell, SqlColumn, SqlType};
use crate::geom::print::WKT_FIELD;
use crate::stream::{Extract, Reader};
use crate::table::{Context, Encoding, Error, Result};

pub fn read(file: File) -> Result<Reader> {
    let file = SerializedFileReader::new(file).map_err(damaged)?;
    let about = file.metadata().file_metadata();
    let (stored, geo) = (about.schema_descr().columns(), Geo::among(about.key_value_metadata()));
    let meanings: Vec<_> = stored.iter().map(|column| Meaning::of(column, &geo)).collect();
    let nodes = Node::columns(about.schema());
    if nodes.is_empty() {
        return Err(Error::data("it has no columns"));
    }
    let mut extract = Extract::new(columns(&nodes, &meanings, &geo))?;
    let (mut json, mut number) = (Vec::new(), 0);
    for group in 0..file.num_row_groups() {
        let group = file.get_row_group(group).map_err(damaged)?;
        let leaves = stored.iter().zip(&meanings).enumerate().map(|(index, (column, meaning))| {
            Ok(Leaf::new(group.get_column_reader(index).map_err(damaged)?, column, meaning))
        });
        let mut leaves = leaves.collect::<Result<Vec<_>>>()?;
        for _ in 0..group.metadata().num_rows() {
            number += 1;
            for (index, node) in nodes.iter().enumerate() {
                extract.push(index, cell(node, &mut leaves, &mut json).at_record(number)?)?;
            }
        }
    }
    extract.into_reader(Encoding::UTF8, false)
}

fn cell<'a>(node: &Node, leaves: &'a mut [Leaf], json: &'a mut Vec<u8>) -> Result<Cell<'a>> {
    if node.is_flat() {
        return leaves[node.leaves.start].take();
    }
    json.clear();
    node.write(leaves, json)?;
    Ok(if json == b"null" { Cell::Null } else { Cell::Text(json) })
}

fn columns(nodes: &[Node], meanings: &[Meaning], geo: &Geo) -> Vec<SqlColumn> {
    let mut has_wkt = nodes.iter().any(|node| node.name.eq_ignore_ascii_case(WKT_FIELD));
    let columns = nodes.iter().map(|node| match &meanings[node.leaves.start] {
        _ if !node.is_flat() => SqlColumn::new(&node.name, SqlType::Text),
        Meaning::Geometry(crs) => {
            // Under this name the other tools find it, as they do that of a layer.
            let is_primary = !has_wkt && geo.primary().is_none_or(|name| name == node.name);
            has_wkt |= is_primary;
            let column =
                SqlColumn::new(if is_primary { WKT_FIELD } else { &node.name }, SqlType::Text);
            SqlColumn { crs: crs.epsg().map(|code| format!("EPSG:{code}")), ..column }
        }
        meaning => SqlColumn::new(&node.name, meaning.sql_type()),
    });
    columns.collect()
}
