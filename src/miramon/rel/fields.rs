//! Keeping a REL true while the fields of its table change.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::{FILE_KEY, MAIN_TABLE, Rel, TABLE_PREFIX, links, table_of};
use crate::format::ini::{self, Edit, Entry};
use crate::stream::{Staging, paths};
use crate::table::Caseless;
use crate::table::{Column, Context, Error, Result, Schema, names, notice};

/// Keys of a table's own section that name one of its fields, and without which it is cut off.
const IDENTIFYING_KEYS: [&str; 2] = [super::IDENTIFIER, links::CHILD_KEY];

/// Where a field of the old table is in the new one.
#[derive(Clone, Debug)]
struct Successor {
    position: usize,
    name: String,
}

/// What happens to the fields of a table, all at once: two of them may swap names or places.
#[derive(Clone, Debug)]
pub struct FieldChanges {
    /// For each old field, in order.
    successors: Vec<Option<Successor>>,
    /// By old name in lower case.
    fates: HashMap<String, Edit>,
    /// New names in lower case, which must not inherit what a field long gone left in the REL.
    new_names: HashSet<String>,
    descriptors: Vec<(String, String)>,
    copies: Vec<Copied>,
}

/// A new field that has the values of an old one.
#[derive(Clone, Debug)]
struct Copied {
    name: String,
    original: String,
    /// The original is the first.
    number: usize,
}

impl FieldChanges {
    /// The changes from `old` to `new`. For each new field in turn, `sources` gives the position
    /// of the old one that it continues, if any. Where several continue one, the others are copies.
    pub fn new(
        old: &Schema,
        new: &Schema,
        sources: impl IntoIterator<Item = Option<usize>>,
    ) -> Self {
        let sources: Vec<_> = sources.into_iter().collect();
        let mut successors: Vec<Option<Successor>> = vec![None; old.columns().len()];
        for (column, &source) in new.columns().iter().zip(&sources) {
            if let Some(source) = source.and_then(|position| old.columns().get(position))
                && (successors[source.index()].is_none() || source.name == column.name)
            {
                let name = column.name.clone();
                successors[source.index()] = Some(Successor { position: column.index(), name });
            }
        }
        let mut counts = vec![1; successors.len()];
        let copies = new.columns().iter().zip(sources).filter_map(|(column, source)| {
            let source = source.filter(|&source| {
                successors
                    .get(source)
                    .and_then(Option::as_ref)
                    .is_some_and(|it| it.position != column.index())
            })?;
            counts[source] += 1;
            Some(Copied {
                name: column.name.clone(),
                original: old.columns()[source].name.clone(),
                number: counts[source],
            })
        });
        let copies = copies.collect();
        let fate = |(column, successor): (&Column, &Option<Successor>)| {
            let fate = match successor {
                Some(successor) if successor.name == column.name => Edit::Keep,
                Some(successor) => Edit::Replace(successor.name.clone()),
                None => Edit::Remove,
            };
            (column.name.caseless(), fate)
        };
        // Reversed, so that the first of two fields with one name counts.
        let fates = old.columns().iter().zip(&successors).rev().map(fate).collect();
        let new_names = new.columns().iter().map(|column| column.name.caseless()).collect();
        Self { successors, fates, new_names, descriptors: Vec::new(), copies }
    }

    /// The field that is now called `new` gets a label.
    pub fn describe(&mut self, new: &str, descriptor: &str) {
        self.descriptors.push((new.to_owned(), descriptor.to_owned()));
    }

    /// Adds to `staging` the REL of the table `target`, which is `source` with these changes.
    ///
    /// The two are one file for a change in place; otherwise the REL is copied. `source` is `None`
    /// for a pipe. Where there is no REL, one is made only to hold descriptors.
    pub fn stage(&self, source: Option<&Path>, target: &Path, staging: &mut Staging) -> Result<()> {
        if source.is_some_and(|source| paths::same_file(source, target)) {
            self.warn_of_links_into(target);
            staging.stale = None;
        }
        let Some((mut rel, source)) = source.map(Rel::of_table).transpose()?.flatten().zip(source)
        else {
            return self.stage_descriptors(target, staging);
        };
        let before = rel.ini.to_bytes()?;
        self.apply(&mut rel).in_file(&rel.path)?;
        if !paths::same_file(source, target) {
            // Under another extension the copy would share the REL of its source.
            if paths::same_file(&rel.path, &paths::companion_to_write(target, "rel")) {
                return Ok(());
            }
            rel.move_to(target)?;
        } else if rel.ini.to_bytes().in_file(&rel.path)? == before {
            return Ok(());
        }
        rel.stage(staging)
    }

    /// The RELs of other tables are not ours to change, but those in the folder can be looked at.
    fn warn_of_links_into(&self, table: &Path) {
        let is_lost = |field: &str| match self.fates.get(&field.caseless()) {
            Some(Edit::Replace(new)) => !names::same(new, field),
            fate => fate == Some(&Edit::Remove),
        };
        if !self.fates.keys().any(|field| is_lost(field)) {
            return;
        }
        let own = paths::companion(table, "rel").unwrap_or_default();
        for rel in Rel::all_beside(table).filter(|rel| !paths::same_file(&rel.path, &own)) {
            let is_table = |file: PathBuf| paths::same_file(&file, table);
            let keys =
                rel.ini.entries().filter(|entry| entry.key.eq_ignore_ascii_case(links::CHILD_KEY));
            for Entry { section, value, .. } in keys.filter(|entry| is_lost(entry.value)) {
                if rel.file(section, FILE_KEY).is_some_and(is_table) {
                    let reason = format!(
                        "[{section}] links to this field of {}, which has changed; mend its {} with dbmap meta --set",
                        table.display(),
                        links::CHILD_KEY
                    );
                    notice::warn(Error::data(reason).in_field(value).in_file(&rel.path));
                }
            }
        }
    }

    fn stage_descriptors(&self, table: &Path, staging: &mut Staging) -> Result<()> {
        if self.descriptors.iter().all(|(_, label)| label.is_empty()) {
            return Ok(());
        }
        let mut rel = match (Rel::of_table(table)?, paths::companion(table, "rel")) {
            (Some(rel), _) => rel,
            (None, None) => Rel::new_for_table(table)?,
            (None, Some(other)) => {
                let reason = "this is not the REL of the table, so it cannot take the descriptors";
                return Err(Error::data(reason).in_file(other));
            }
        };
        self.describe_in(&mut rel)?;
        rel.stage(staging)
    }

    fn describe_in(&self, rel: &mut Rel) -> Result<()> {
        self.descriptors.iter().try_for_each(|(field, label)| rel.set_descriptor(field, label))
    }

    /// Makes the changes in the REL of the table.
    pub fn apply(&self, rel: &mut Rel) -> Result<()> {
        let label = |copy: &Copied| {
            format!(
                "{} ({})",
                rel.descriptor(&copy.original).unwrap_or(&copy.original),
                copy.number
            )
        };
        let labels: Vec<_> = self.copies.iter().map(label).collect();
        let own = own_sections(rel);
        let is_own = |table: &str| own.contains(&table.caseless());
        rel.ini.edit_entries(|entry| {
            let fate = if names_field(entry, is_own) { self.value_fate(entry) } else { Edit::Keep };
            if fate == Edit::Remove && is_identifying(entry.key) {
                let reason = format!("this was the {}, by which records are found", entry.key);
                notice::warn(Error::data(reason).in_field(entry.value).in_file(&rel.path));
            }
            Ok(fate)
        })?;
        links::prune(&mut rel.ini, |ini| {
            ini.edit_sections(|section| match section.split_once(':') {
                Some((table, field)) if is_own(table) => self.section_fate(table, field),
                _ => Edit::Keep,
            })
        })?;
        self.copies
            .iter()
            .zip(labels)
            .try_for_each(|(copy, label)| rel.set_descriptor(&copy.name, &label))?;
        self.describe_in(rel)
    }

    /// Symbology gives a field by its position from 0, and other keys by its name.
    fn value_fate(&self, entry: Entry) -> Edit {
        let value = ini::unquoted(entry.value);
        if let Some((first, rest)) = value.split_once(Rel::STEP_MARK) {
            return match self.fates.get(&first.caseless()) {
                Some(Edit::Replace(new)) => Edit::Replace(format!("{new}{}{rest}", Rel::STEP_MARK)),
                fate => fate.cloned().unwrap_or(Edit::Keep),
            };
        }
        let is_positional = entry.key.caseless().contains("queindexa");
        let position = value.parse::<usize>().ok().filter(|_| is_positional);
        match position.and_then(|position| self.successors.get(position)) {
            Some(Some(successor)) => Edit::Replace(successor.position.to_string()),
            Some(None) => Edit::Remove,
            None => self.fates.get(&value.caseless()).cloned().unwrap_or(Edit::Keep),
        }
    }

    fn section_fate(&self, table: &str, field: &str) -> Edit {
        let field = field.caseless();
        match self.fates.get(&field) {
            Some(Edit::Replace(new)) => Edit::Replace(format!("{table}:{new}")),
            Some(fate) => fate.clone(),
            None if self.new_names.contains(&field) => Edit::Remove,
            None => Edit::Keep,
        }
    }
}

fn is_identifying(key: &str) -> bool {
    IDENTIFYING_KEYS.iter().any(|known| known.eq_ignore_ascii_case(key))
}

/// Whether a key's value is a field of the REL's table. *Camp* is Catalan for field.
fn names_field(entry: Entry, is_own: impl Fn(&str) -> bool) -> bool {
    let table = table_of(entry.section);
    let is_about_another = ini::after(table, TABLE_PREFIX).is_some() && !is_own(table)
        || ["ATTRIBUTE_DATA", "QUALITY"].iter().any(|other| other.eq_ignore_ascii_case(table));
    let key = entry.key.caseless();
    let is_field_key = key.starts_with("camp") || key.contains("_camp") || key.contains("nomcamp");
    !is_about_another && (is_field_key || is_identifying(&key))
}

/// The sections, in lower case, that stand for the REL's table: a table may link to itself.
fn own_sections(rel: &Rel) -> HashSet<String> {
    let table = rel.table();
    let names_table = |section: &&str| {
        ini::after(section, TABLE_PREFIX).is_some()
            && rel.file(section, FILE_KEY).is_some_and(|file| paths::same_file(&file, &table))
    };
    rel.ini.sections().filter(names_table).chain([MAIN_TABLE]).map(str::caseless).collect()
}
