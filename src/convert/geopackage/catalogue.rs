//! The tables in which a GeoPackage lists its layers and their reference systems.

use rusqlite::params;

use super::shapes::{NO_SYSTEM, Shapes};
use crate::convert::sqlite::{Change, ask};
use crate::format::sql::Dialect;
use crate::geom::{Bounds, Crs};
use crate::stream;
use crate::table::{Error, Result, notice};

/// `GPKG`, and version 1.3.
const MARKS: &str = "PRAGMA application_id = 0x47504B47; PRAGMA user_version = 10300";
const WGS_84: u32 = 4326;

/// The columns and constraints are those that the standard requires.
const TABLES: &str = "
CREATE TABLE IF NOT EXISTS gpkg_spatial_ref_sys (
  srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT NOT NULL,
  organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
CREATE TABLE IF NOT EXISTS gpkg_contents (
  table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE,
  description TEXT DEFAULT '',
  last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
  min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE,
  srs_id INTEGER REFERENCES gpkg_spatial_ref_sys (srs_id));
CREATE TABLE IF NOT EXISTS gpkg_geometry_columns (
  table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents (table_name),
  column_name TEXT NOT NULL, geometry_type_name TEXT NOT NULL,
  srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys (srs_id),
  z TINYINT NOT NULL, m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name));";

/// The tables, of the standard and of GDAL, that may have rows about a layer.
const MENTIONS: [&str; 6] = [
    "gpkg_geometry_columns",
    "gpkg_extensions",
    "gpkg_data_columns",
    "gpkg_metadata_reference",
    "gpkg_ogr_contents",
    "gpkg_contents",
];

/// The geometry column of a layer that is being entered.
pub struct GeometryColumn<'a> {
    pub name: &'a str,
    pub type_name: &'a str,
    /// As [`Shapes::dimensions`] has them.
    pub dimensions: [u8; 2],
    pub shapes: &'a Shapes,
}

pub struct Catalogue<'c>(&'c Change);

impl<'c> Catalogue<'c> {
    /// Makes the database a GeoPackage, if it is not one yet.
    pub fn open(change: &'c Change) -> Result<Self> {
        let catalogue = Self(change);
        if !catalogue.has_column("gpkg_contents", "table_name")? {
            change.connection.execute_batch(MARKS)?;
        }
        change.connection.execute_batch(TABLES)?;
        catalogue.add_system(NO_SYSTEM, "Undefined Cartesian SRS", "NONE", "undefined")?;
        catalogue.add_system(0, "Undefined geographic SRS", "NONE", "undefined")?;
        catalogue.add_crs(WGS_84 as i32, &Crs::from_epsg(WGS_84))?;
        Ok(catalogue)
    }

    fn has_column(&self, table: &str, column: &str) -> Result<bool> {
        let sql = "SELECT 1 FROM pragma_table_info(?) WHERE name = ?";
        Ok(self.0.connection.prepare(sql)?.exists([table, column])?)
    }

    fn add_system(&self, number: i32, name: &str, authority: &str, text: &str) -> Result<()> {
        // An extension adds a column that must not be null.
        let (column, value) = match self.has_column("gpkg_spatial_ref_sys", "definition_12_063")? {
            true => (", definition_12_063", ", 'undefined'"),
            false => ("", ""),
        };
        let sql = format!(
            "INSERT OR IGNORE INTO gpkg_spatial_ref_sys
            (srs_id, organization_coordsys_id, srs_name, organization, definition{column})
            VALUES (?1, ?1, ?2, ?3, ?4{value})"
        );
        Ok(self.0.connection.execute(&sql, params![number, name, authority, text]).map(drop)?)
    }

    fn add_crs(&self, number: i32, crs: &Crs) -> Result<()> {
        let text = crs.prj().unwrap_or_else(|| b"undefined".into());
        let text = String::from_utf8_lossy(&text);
        let name = text.split('"').nth(1).map_or_else(|| crs.to_string(), str::to_owned);
        self.add_system(number, &name, if crs.epsg().is_some() { "EPSG" } else { "NONE" }, &text)?;
        let Some(code) = crs.epsg().filter(|&code| code != WGS_84) else { return Ok(()) };
        let sql = "SELECT 1 FROM gpkg_spatial_ref_sys
            WHERE srs_id = ?1 AND upper(organization) = 'EPSG' AND organization_coordsys_id = ?1";
        if self.0.connection.prepare(sql)?.exists([code])? {
            return Ok(());
        }
        let found = format!("it has given the number {code} to another system than EPSG:{code}");
        Err(Error::data(found + "; write the layer to another file"))
    }

    /// Removes the layer, if it is there, with its spatial index and all that is said of it.
    pub fn remove(&self, layer: &str) -> Result<()> {
        let connection = &self.0.connection;
        let sql = "SELECT 1 FROM gpkg_contents WHERE table_name = ? COLLATE NOCASE
            AND data_type NOT IN ('features', 'attributes', 'aspatial')";
        if connection.prepare(sql)?.exists([layer])? || layer.to_lowercase().starts_with("gpkg_") {
            let found = format!("the name '{layer}' is taken by what is not a layer");
            return Err(Error::data(found + "; dbconv --title gives the layer another"));
        }
        let sql = "SELECT 'rtree_' || table_name || '_' || column_name FROM gpkg_geometry_columns
            WHERE table_name = ? COLLATE NOCASE";
        let indexes: Vec<String> = ask(connection, sql, [layer], |row| row.get(0))?;
        self.0.drop_table(layer)?;
        for index in indexes.iter().map(|index| Dialect::Sqlite.quoted(index)) {
            connection.execute_batch(&format!("DROP TABLE IF EXISTS {index}"))?;
        }
        for table in MENTIONS {
            if self.has_column(table, "table_name")? {
                let sql = format!("DELETE FROM {table} WHERE table_name = ? COLLATE NOCASE");
                connection.execute(&sql, [layer])?;
            }
        }
        Ok(())
    }

    /// Lists a layer, or without a geometry a table of attributes.
    pub fn enter(&self, layer: &str, geometry: Option<GeometryColumn>) -> Result<()> {
        let shapes = geometry.as_ref().map(|geometry| geometry.shapes);
        let bounds = shapes.map(|shapes| shapes.bounds).filter(|bounds| !bounds.is_empty());
        let side = |side: fn(Bounds) -> f64| bounds.map(side);
        let sql = "INSERT INTO gpkg_contents
            (table_name, identifier, data_type, last_change, min_x, min_y, max_x, max_y, srs_id)
            VALUES (?1, (SELECT ?1 EXCEPT SELECT identifier FROM gpkg_contents), ?2,
                strftime('%Y-%m-%dT%H:%M:%fZ', ?3), ?4, ?5, ?6, ?7, ?8)";
        // Only a fixed moment is in UTC here; SQLite knows the present in it.
        let is_fixed = std::env::var_os("SOURCE_DATE_EPOCH").is_some_and(|it| !it.is_empty());
        let moment = if is_fixed { stream::now()?.to_string() } else { "now".into() };
        let row = params![
            layer,
            if shapes.is_some() { "features" } else { "attributes" },
            moment,
            side(|it| it.min_x),
            side(|it| it.min_y),
            side(|it| it.max_x),
            side(|it| it.max_y),
            shapes.map(|shapes| shapes.system),
        ];
        self.0.connection.execute(sql, row)?;
        let Some(GeometryColumn { name, type_name, dimensions: [z, m], shapes }) = geometry else {
            return Ok(());
        };
        if shapes.system != NO_SYSTEM {
            self.add_crs(shapes.system, &shapes.crs)?;
        } else if shapes.crs.is_stated() {
            let found = format!("no code or definition is known for {}", shapes.crs);
            notice::warn(Error::data(found + ", so the layer states no system; --crs names one"));
        }
        let sql = "INSERT INTO gpkg_geometry_columns
            (table_name, column_name, geometry_type_name, srs_id, z, m) VALUES (?, ?, ?, ?, ?, ?)";
        self.0.connection.execute(sql, params![layer, name, type_name, shapes.system, z, m])?;
        Ok(())
    }
}
