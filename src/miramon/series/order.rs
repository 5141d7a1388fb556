//! The order in which layer-sheets are drawn.
//!
//! The first series of the table lies on top, so it is drawn last. The series of a partial
//! multiseries take one place together and are drawn in levels: at each level every series, in the
//! table's order, draws the elements that its layer-sheet lists for that level. So with
//! `0-0,,1-7` for streets and `,0-3,4-9` for highways, street 0 comes first, then highways 0 to 3,
//! then streets 1 to 7, then highways 4 to 9.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use super::kinship::metadata;
use super::{Key, LayerSheet, Multiseries, Series};
use crate::geom::sorting;
use crate::miramon::metadata_of;
use crate::miramon::rel::Rel;
use crate::table::{Context, Error, Result, excerpt};

/// The key that lists a layer-sheet's elements by level.
pub const RANGES_KEY: &str = "OrdreDintreMultiSerieParcial1";

/// The elements that a layer-sheet draws at each level, if any.
#[derive(Debug)]
pub struct Ranges(pub Vec<Option<RangeInclusive<u64>>>);

impl Ranges {
    /// Reads a list such as `0-0,1-7,,8`.
    pub fn parse(list: &str) -> Result<Self> {
        let range = |item: &str| {
            let (first, last) = item.split_once('-').unwrap_or((item, item));
            let ends = first.trim().parse().ok().zip(last.trim().parse().ok());
            ends.map(|(first, last)| first..=last).filter(|range| !range.is_empty()).ok_or_else(
                || {
                    Error::data(format!(
                        "{} is not a range of elements such as 8-5301",
                        excerpt(item)
                    ))
                },
            )
        };
        let level = |item: &str| (!item.trim().is_empty()).then(|| range(item)).transpose();
        list.split(',').map(level).collect::<Result<_>>().map(Self)
    }

    /// The list of a layer-sheet, which may go on in keys that end in 2, 3 and so on.
    pub fn of(rel: &Rel) -> Result<Self> {
        let piece = |number: usize| {
            let key = |word| format!("Ordre{word}MultiSerieParcial{number}");
            metadata(rel, &key("Dintre")).or_else(|| metadata(rel, &key("Dindre")))
        };
        match (1..).map_while(piece).collect::<String>() {
            list if list.is_empty() => Err(Error::data(format!(
                "a layer-sheet of a partial multiseries needs {RANGES_KEY}"
            ))),
            list => Self::parse(&list),
        }
    }

    /// The same, which must have as many levels as `series` says.
    pub(super) fn of_member(rel: &Rel, series: &Series) -> Result<Self> {
        let ranges = Self::of(rel)?;
        if series.levels.parse() == Ok(ranges.0.len()) {
            return Ok(ranges);
        }
        Err(Error::data(format!(
            "{RANGES_KEY} has {} levels, but NIV_MS_PAR is {}",
            ranges.0.len(),
            excerpt(&series.levels)
        )))
    }
}

/// One step of the drawing.
#[derive(Clone, Debug)]
pub struct Stroke<'a> {
    /// The layer-sheet.
    pub layer: &'a LayerSheet,
    /// Its partial multiseries, or nothing.
    pub group: &'a str,
    /// The level there, from 1.
    pub level: Option<u64>,
    /// The elements drawn, if not all of them.
    pub elements: Option<RangeInclusive<u64>>,
}

/// Layer-sheets that take one place in the order, each with its series.
type Run<'a> = Vec<(&'a Series, &'a LayerSheet)>;

impl Multiseries {
    /// The series, with neighbours of one partial multiseries together.
    pub(super) fn groups(&self) -> impl DoubleEndedIterator<Item = &[Series]> {
        self.series
            .rows
            .chunk_by(|above, below| !above.group.is_empty() && above.group == below.group)
    }

    fn runs<'a>(&'a self, chosen: &[&'a LayerSheet]) -> Result<Vec<Run<'a>>> {
        let mut by_series: HashMap<&Key, Vec<&LayerSheet>> = HashMap::new();
        chosen.iter().for_each(|layer| by_series.entry(&layer.series).or_default().push(layer));
        let mut runs = Vec::new();
        for group in self.groups().rev() {
            let members = group.iter().flat_map(|series| {
                let layers = by_series.remove(&series.key).unwrap_or_default();
                layers.into_iter().map(move |layer| (series, layer))
            });
            runs.push(members.collect());
        }
        match by_series.into_values().flatten().min_by_key(|layer| layer.member.record) {
            None => Ok(runs),
            Some(stray) => {
                let reason =
                    format!("{} has no series {}", self.series.path.display(), stray.series);
                Err(Error::data(reason).at_record(stray.member.record).in_file(&self.layers.path))
            }
        }
    }

    /// The `chosen` layer-sheets from the bottom up, as a map lists them.
    pub fn stacked<'a>(&'a self, chosen: &[&'a LayerSheet]) -> Result<Vec<&'a LayerSheet>> {
        Ok(self.runs(chosen)?.into_iter().flatten().map(|(_, layer)| layer).collect())
    }

    /// The steps in which the `chosen` layer-sheets are drawn.
    pub fn drawing_order<'a>(&'a self, chosen: &[&'a LayerSheet]) -> Result<Vec<Stroke<'a>>> {
        let mut strokes = Vec::new();
        for run in self.runs(chosen)? {
            let start = strokes.len();
            for (series, layer) in run {
                let whole = Stroke { layer, group: &series.group, level: None, elements: None };
                if series.group.is_empty() {
                    strokes.push(whole);
                    continue;
                }
                let rel = Rel::open(&metadata_of(&layer.member.file))?;
                let levels =
                    Ranges::of_member(&rel, series).in_file(rel.path())?.0.into_iter().zip(1..);
                strokes.extend(levels.filter(|(elements, _)| elements.is_some()).map(
                    |(elements, level)| Stroke { level: Some(level), elements, ..whole.clone() },
                ));
            }
            sorting::sort_by_key(&mut strokes[start..], |stroke| stroke.level);
        }
        Ok(strokes)
    }
}
