//! Writing a map.

use std::collections::HashMap;
use std::path::Path;

use super::layers::{BANDS, FILE, ORDER_KEYS, VIEW};
use super::{Content, Footprint, Stack};
use crate::format::ini::Ini;
use crate::miramon::companions::{is_raster, is_vector};
use crate::miramon::rel::{SYSTEM, SYSTEM_NAME, box_keys};
use crate::stream::IniFile;
use crate::stream::Staging;
use crate::stream::windows;
use crate::table::{Error, Result};

/// The most characters in the title of a map.
pub const LONGEST_TITLE: usize = 80;

/// A map that is being put together, from the bottom layer up.
#[derive(Debug)]
pub struct NewMap<'a> {
    path: &'a Path,
    ini: Ini,
    counts: HashMap<Stack, usize>,
    /// The kind and the section of each layer.
    layers: Vec<(Stack, String)>,
}

impl<'a> NewMap<'a> {
    /// A map without layers that is to be written at `path`, under as much of `title` as fits.
    pub fn new(path: &'a Path, title: &str) -> Result<Self> {
        let mut ini = Ini::default();
        for (key, value) in [("Vers", "2"), ("SubVers", "0"), ("variant", "b")] {
            ini.set("VERSIO", key, value)?;
        }
        ini.set("DOCUMENT", "Titol", &title.chars().take(LONGEST_TITLE).collect::<String>())?;
        Ok(Self { path, ini, counts: HashMap::new(), layers: Vec::new() })
    }

    /// Gives it a reference system and a first view, as far as those are known.
    pub fn set_footprint(&mut self, Footprint { bounds, crs }: &Footprint) -> Result<()> {
        if let Some(name) = crs.miramon_name() {
            self.ini.set(SYSTEM, SYSTEM_NAME, &name)?;
        }
        box_keys(*bounds).try_for_each(|(key, edge)| self.ini.set(VIEW, key, &edge))
    }

    /// Adds a vector or raster file on top. It need not exist yet.
    pub fn add_layer(&mut self, file: &Path) -> Result<()> {
        self.add(&Content::File(file.to_owned()), true)
    }

    /// Adds a layer of any kind on top.
    pub fn add(&mut self, content: &Content, visible: bool) -> Result<()> {
        let relative = |file: &Path| windows::relative(self.path, file);
        let (stack, keys) = match content {
            Content::File(file) if is_vector(file) => {
                (Stack::Vector, vec![(FILE, relative(file)?)])
            }
            Content::File(file) if is_raster(file) => {
                (Stack::Raster, vec![(FILE, relative(file)?)])
            }
            Content::File(file) => {
                let reason =
                    "this is no layer; name a .pnt, .arc, .nod, .pol, .vec, .shp or raster file";
                return Err(Error::data(reason).in_file(file));
            }
            Content::Bands(files) => {
                let keys = BANDS.iter().zip(files).map(|(key, file)| Ok((*key, relative(file)?)));
                (Stack::Rgb, keys.collect::<Result<_>>()?)
            }
            Content::Service { url, name } => {
                (Stack::Wms, vec![(FILE, url.clone()), ("Name", name.clone())])
            }
        };
        let count = self.counts.entry(stack).and_modify(|count| *count += 1).or_insert(1);
        let section = format!("{}{count}", stack.prefix());
        keys.iter().try_for_each(|(key, value)| self.ini.set(&section, key, value))?;
        if !visible {
            self.ini.set(&section, "UnificVisCons", "0")?;
            self.ini.set(&section, "Visualitzable", "0")?;
        }
        self.layers.push((stack, section));
        Ok(())
    }

    /// Its keys. The order key is there only if the layers do not lie as their kinds imply.
    pub fn finish(mut self) -> Result<Ini> {
        if !self.layers.is_sorted_by_key(|(stack, _)| stack) {
            let sections: Vec<_> = self.layers.into_iter().map(|(_, section)| section).collect();
            self.ini.set(VIEW, ORDER_KEYS[0], &sections.join(","))?;
        }
        Ok(self.ini)
    }

    /// Adds the map to `staging`.
    pub fn stage(self, staging: &mut Staging) -> Result<()> {
        let path = self.path;
        self.finish()?.stage(path, staging)
    }
}
