//! From a table of layer-sheets to the series and sheets that it implies.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use crate::geom::sorting;
use crate::miramon::companions::{is_raster, is_vector, metadata_of, sibling};
use crate::miramon::series::fields::{self, Concept, Row};
use crate::miramon::series::kinship::LONGEST_IDENTIFIER;
use crate::miramon::series::{Key, Member, Multiseries};
use crate::stream::windows;
use crate::stream::{Reader, paths};
use crate::table::names::{Namer, Naming};
use crate::table::{Context, Error, Result, excerpt};

const KEY_FIELDS: [Concept; 4] = [Concept::Subject, Concept::Date, Concept::Sheet, Concept::Tile];
/// The most characters of a key that go into a file name.
const LONGEST_STEM: usize = 80;

/// A series or a sheet that is to have a REL.
#[derive(Debug)]
pub struct Planned {
    pub key: Key,
    pub rel: PathBuf,
    /// For a series, its partial multiseries or nothing.
    pub group: String,
}

/// The series or the sheets, in the order in which they first appear.
#[derive(Debug)]
pub struct Register {
    /// Where new RELs go.
    folder: PathBuf,
    pub entries: Vec<Planned>,
    positions: HashMap<Key, usize>,
    /// The RELs that an earlier build left, which may have gained metadata since.
    earlier: HashMap<Key, PathBuf>,
    stems: Namer,
}

impl Register {
    fn new<'a>(folder: PathBuf, earlier: impl Iterator<Item = (&'a Key, &'a Member)>) -> Self {
        let earlier = earlier.filter(|(_, member)| {
            paths::has_extension(&member.file, "rel") && member.file.is_file()
        });
        let earlier: HashMap<_, _> =
            earlier.map(|(key, member)| (key.clone(), member.file.clone())).collect();
        let stems =
            Naming::USUAL.avoiding(earlier.values().filter_map(|rel| rel.file_stem()?.to_str()));
        Self { folder, entries: Vec::new(), positions: HashMap::new(), earlier, stems }
    }

    fn unused_name(&mut self, identifier: &str) -> PathBuf {
        let plain = |c: char| if c.is_ascii_alphanumeric() || c == '-' { c } else { '_' };
        let wanted: String = identifier.chars().take(LONGEST_STEM).map(plain).collect();
        self.stems.naming.first_number = self.entries.len() + 1;
        let stem = self.stems.fresh(&wanted);
        self.folder.join(stem + ".rel")
    }

    /// The position of `key`, which is added if it is new.
    fn enter(&mut self, key: Key, group: &str) -> Result<usize> {
        if let Some(&position) = self.positions.get(&key) {
            return Ok(position);
        }
        let identifier = key.identifier();
        if identifier.chars().count() > LONGEST_IDENTIFIER {
            let most = LONGEST_IDENTIFIER - 1;
            return Err(Error::data(format!(
                "{key} have more than {most} characters together; shorten them"
            )));
        }
        let rel = self.earlier.remove(&key).unwrap_or_else(|| self.unused_name(&identifier));
        self.positions.insert(key.clone(), self.entries.len());
        self.entries.push(Planned { key, rel, group: group.to_owned() });
        Ok(self.entries.len() - 1)
    }
}

/// A layer-sheet, with the positions of its series and its sheet.
#[derive(Debug)]
pub struct PlannedLayer {
    pub row: Row,
    pub file: PathBuf,
    pub series: usize,
    pub sheet: usize,
}

#[derive(Debug)]
pub struct Plan {
    /// What to call the input in messages.
    pub input: PathBuf,
    pub layers: Vec<PlannedLayer>,
    pub series: Register,
    pub sheets: Register,
}

impl Plan {
    /// Reads the layer-sheets of the multiseries whose REL is `whole`.
    pub fn read(reader: Reader, whole: &Path, earlier: Option<&Multiseries>) -> Result<Self> {
        let input = reader.name().to_owned();
        let mut rows = fields::read(reader, &KEY_FIELDS)?;
        if rows.is_empty() {
            return Err(
                Error::data("there are no layer-sheets to make a multiseries of").in_file(input)
            );
        }
        fields::put_in_order(&mut rows, &input)?;
        let series = earlier.iter().flat_map(|earlier| &earlier.series.rows);
        let series =
            Register::new(sibling(whole, "_series"), series.map(|row| (&row.key, &row.member)));
        let sheets = earlier.iter().flat_map(|earlier| &earlier.sheets.rows);
        let sheets =
            Register::new(sibling(whole, "_sheets"), sheets.map(|row| (&row.key, &row.member)));
        let mut plan = Self { input, layers: Vec::new(), series, sheets };
        let (mut places, mut files) = (HashSet::new(), HashSet::new());
        for row in rows {
            let number = row.number;
            let added = plan.place(row).and_then(|layer| {
                if !places.insert((layer.series, layer.sheet)) {
                    return Err(Error::data("this series has a layer on this sheet already"));
                } else if !files.insert(windows::absolute(&metadata_of(&layer.file))?) {
                    return Err(Error::data(format!(
                        "{} or its REL is listed twice",
                        layer.file.display()
                    )));
                }
                Ok(layer)
            });
            plan.layers.push(added.at_record(number).in_file(&plan.input)?);
        }
        Ok(plan)
    }

    fn place(&mut self, row: Row) -> Result<PlannedLayer> {
        if let Some(blank) =
            KEY_FIELDS.into_iter().chain([Concept::File]).find(|&field| row[field].is_empty())
        {
            return Err(Error::data("this cannot be blank").in_field(blank.name()));
        }
        let file = row.member(Path::new("")).file;
        if !file.is_file() {
            return Err(Error::data(format!("{} is missing", file.display())));
        } else if !is_vector(&file) && !is_raster(&file) {
            return Err(Error::data(format!("{} is no vector or raster file", file.display())));
        }
        let series = self.series.enter(row.series(), &row[Concept::Group])?;
        let group = &self.series.entries[series].group;
        if *group != row[Concept::Group] {
            let reason = format!("an earlier record of this series has {}", excerpt(group));
            return Err(Error::data(reason).in_field(Concept::Group.name()));
        }
        Ok(PlannedLayer { sheet: self.sheets.enter(row.sheet(), "")?, row, file, series })
    }

    /// The series from the top down. A partial multiseries gathers where its first series is.
    pub fn series_in_order(&self) -> Vec<&Planned> {
        let mut leaders = HashMap::new();
        let mut placed: Vec<_> = self.series.entries.iter().zip(0..).collect();
        for (series, place) in placed.iter_mut().filter(|(series, _)| !series.group.is_empty()) {
            *place = *leaders.entry(&series.group).or_insert(*place);
        }
        sorting::sort_by_key(&mut placed, |(_, place)| *place);
        placed.into_iter().map(|(series, _)| series).collect()
    }
}
