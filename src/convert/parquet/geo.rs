//! The metadata of GeoParquet, which says which columns are geometries and in what system.

use parquet::file::metadata::KeyValue;
use serde_json::{Map, Value, json};

use super::projjson;
use crate::geom::Crs;
use crate::table::{Error, notice};

const KEY: &str = "geo";
/// Longitude and latitude, which a column is in unless it says otherwise.
const USUAL_SYSTEM: u32 = 4326;

/// What a file says of its geometries.
pub struct Geo(Value);

impl Geo {
    pub fn among(metadata: Option<&Vec<KeyValue>>) -> Self {
        let text = metadata.into_iter().flatten().find(|pair| pair.key == KEY);
        let parsed = text.and_then(|pair| serde_json::from_str(pair.value.as_ref()?).ok());
        Self(parsed.unwrap_or_default())
    }

    pub fn primary(&self) -> Option<&str> {
        self.0["primary_column"].as_str()
    }

    /// The system of a column, if that is one of WKB.
    pub fn system_of(&self, name: &str) -> Option<Crs> {
        let column = &self.0["columns"][name];
        (column["encoding"] == "WKB").then(|| system(column.get("crs")))
    }
}

/// The system that Parquet's own geometry types name, in words or in PROJJSON.
pub fn system_named(text: Option<&str>) -> Crs {
    system(text.map(|text| serde_json::from_str(text).unwrap_or_else(|_| text.into())).as_ref())
}

fn system(stated: Option<&Value>) -> Crs {
    let name = match stated {
        None => return Crs::from_epsg(USUAL_SYSTEM),
        Some(Value::String(name)) => name.clone(),
        Some(projjson) => {
            let id = &projjson["id"];
            format!("{}:{}", id["authority"], id["code"]).replace('"', "")
        }
    };
    let code = name.strip_prefix("EPSG:").and_then(|code| code.parse().ok());
    code.or((name == "OGC:CRS84").then_some(USUAL_SYSTEM)).map(Crs::from_epsg).unwrap_or_default()
}

/// The metadata for these columns of WKB, if there are any. The first is the primary one.
pub fn describe(columns: &[(&str, Crs)]) -> Option<KeyValue> {
    let described = columns.iter().map(|(name, crs)| {
        let mut column = json!({ "encoding": "WKB", "geometry_types": [] });
        if crs.epsg() != Some(USUAL_SYSTEM) {
            column["crs"] = projjson::of(crs).unwrap_or_default();
if column["crs"].is_null() && crs.is_stated() {
let fault = "we cannot state this reference system as GeoParquet asks, so it is left out; dbgeom --to-crs picks another";
notice::warn(Error::data(fault).in_field(name));
}
        }
        (name.to_string(), column)
    });
    let described: Map<_, _> = described.collect();
    let geo =
        json!({ "version": "1.1.0", "primary_column": columns.first()?.0, "columns": described });
    Some(KeyValue::new(KEY.into(), geo.to_string()))
}
