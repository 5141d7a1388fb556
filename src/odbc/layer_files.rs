//! What is known of layers, as a table, as an INI list or as a REL. The keys are our own.

use std::ffi::OsStr;
use std::path::Path;

use super::spatial::Layer;
use super::{Database, Extract};
use crate::format::ini::Ini;
use crate::format::sql::{SqlColumn, SqlType};
use crate::miramon::rel::{Cardinality, MAIN_TABLE, OdbcRows, OdbcTarget, Rel};
use crate::stream::IniFile;
use crate::stream::Staging;
use crate::table::{Result, notice};

/// The facts about a layer: keys in an INI file, and in upper case the fields of a table.
const FACTS: [&str; 12] = [
    "Name", "Owner", "Table", "Column", "Key", "Kind", "CRS", "SRID", "MinX", "MaxX", "MinY",
    "MaxY",
];
/// The facts from here on are numbers.
const FIRST_NUMBER: usize = 7;

type Facts = [String; FACTS.len()];

/// The layers of a database, described.
pub struct LayerList(Vec<Facts>);

fn set_facts(ini: &mut Ini, section: &str, facts: &Facts) -> Result<()> {
    let mut known = FACTS.iter().zip(facts).filter(|(_, value)| !value.is_empty());
    known.try_for_each(|(key, value)| ini.set(section, key, value))
}

impl LayerList {
    /// A record for each layer.
    pub fn into_table(self) -> Result<Extract> {
        let columns = std::array::from_fn(|index| {
            let sql_type =
                if index < FIRST_NUMBER { SqlType::Text } else { SqlType::Decimal(None) };
            SqlColumn::new(FACTS[index].to_uppercase(), sql_type)
        });
        Extract::of_texts(columns, self.0)
    }

    /// Writes a section for each layer.
    pub fn write_ini(&self, path: &Path) -> Result<()> {
        let (mut ini, mut staging) = (Ini::default(), Staging::default());
        ini.set("LAYERS", "Count", &self.0.len().to_string())?;
        for (facts, number) in self.0.iter().zip(1..) {
            set_facts(&mut ini, &format!("LAYER_{number}"), facts)?;
        }
        ini.stage(path, &mut staging)?;
        staging.commit()
    }
}

impl Database {
    fn facts(&self, layer: &Layer, with_kind: bool) -> Result<Facts> {
        // Oracle's list is filled in by hand, and may name a table that is gone.
        let sample = if with_kind {
            self.sample(layer).inspect_err(|error| notice::warn(error.clone())).ok().flatten()
        } else {
            None
        };
        let dimensions = self.dimensions(layer);
        let bounds = |axis: usize| {
            dimensions.get(axis).map(|axis| [axis.lowest.clone(), axis.highest.clone()])
        };
        let [[min_x, max_x], [min_y, max_y]] = [0, 1].map(|axis| bounds(axis).unwrap_or_default());
        Ok([
            layer.to_string(),
            layer.table.schema.clone(),
            layer.table.name.clone(),
            layer.column.clone(),
            self.layer_key(layer)?.join(","),
            sample.map_or("", |sample| sample.kind).to_owned(),
            self.crs(layer)?.unwrap_or_default(),
            layer.srid.map(|srid| srid.to_string()).unwrap_or_default(),
            min_x,
            max_x,
            min_y,
            max_y,
        ])
    }

    /// Describes every layer. Its kind takes a look at its first geometry.
    pub fn layer_list(&self, sorted: bool, with_kinds: bool) -> Result<LayerList> {
        let mut layers = self.layers()?;
        if sorted {
            layers.sort_by_cached_key(|layer| (layer.table.name.to_lowercase(), layer.clone()));
        }
        layers
            .iter()
            .map(|layer| self.facts(layer, with_kinds))
            .collect::<Result<_>>()
            .map(LayerList)
    }

    /// Writes a REL that leads to a layer through `source`. What a user has added to it stays.
    pub fn write_layer_rel(&self, layer: &Layer, source: &OsStr, path: &Path) -> Result<()> {
        let mut rel = if path.exists() { Rel::open(path)? } else { Rel::new(path)? };
        let attributes = self.attributes(layer)?;
        let rows = OdbcRows::Sql(self.layer_query(layer, &attributes));
        OdbcTarget { source: source.to_owned(), rows }.write(&mut rel, MAIN_TABLE)?;
        if let [key] = self.layer_key(layer)?.as_slice() {
            rel.ini.set(MAIN_TABLE, "AssociatRel", key)?;
            rel.ini.set(MAIN_TABLE, "TipusRelacio", &Cardinality::THESAURUS.to_string())?;
        }
        set_facts(&mut rel.ini, "LAYER", &self.facts(layer, true)?)?;
        for attribute in &attributes {
            if rel.descriptor(&attribute.name).is_none() {
                rel.set_descriptor(&attribute.name, &attribute.name)?;
            }
        }
        let mut staging = Staging::default();
        rel.stage(&mut staging)?;
        staging.commit()
    }
}
