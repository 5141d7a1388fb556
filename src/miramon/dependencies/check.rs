//! Checking a map, a layer or a multiseries, with all that it leads to.

use super::{Dependencies, Dependency};
use crate::format::ini;
use crate::miramon::companions::{broken_step, extension, fields_of, has_own_rel};
use crate::miramon::layer::Layer;
use crate::miramon::map::Map;
use crate::miramon::problem::{Check, Locus, Problem};
use crate::miramon::rel::{Link, Rel, Target};
use crate::miramon::series::{self, Multiseries};
use crate::stream::{ReadOptions, Reader};
use crate::table::{Caseless, Error, Result, excerpt};

impl Dependencies {
    /// All that is wrong with the files.
    pub fn check(&self) -> Vec<Problem> {
        let mut problems: Vec<_> = self.missing().collect();
        for file in self.iter().filter(|file| file.size.is_some()) {
            match file.fault.clone().map_or_else(|| check_file(file), Err) {
                Ok(found) => problems.extend(found),
                Err(error) => problems.push(Problem::damaged(&file.path, &error)),
            }
        }
        problems
    }
}

fn check_file(file: &Dependency) -> Result<Vec<Problem>> {
    match &*extension(&file.path) {
        "mmm" => Ok(Map::open(&file.path)?.check()),
        "rel" => {
            let rel = Rel::open(&file.path)?;
            let mut problems = check_links(&rel);
            problems.extend(dangling_symbols(&rel));
            if file.is_entry && series::is_multiseries(&rel) {
                let strict = Multiseries::from_rel(rel)?.check().into_iter();
                problems.extend(strict.filter(|problem| problem.check != Check::Missing));
            }
            Ok(problems)
        }
        "dbf" => {
            let mut table = Reader::open(&file.path, &ReadOptions::default())?;
            table.for_each(|_| Ok(())).map(|()| Vec::new())
        }
        _ if file.is_entry && !has_own_rel(&file.path) => {
            Err(Error::data("by its extension this is no map, REL, layer or table"))
        }
        _ => Layer::at(&file.path).map(|layer| layer.extent()).transpose().map(|_| Vec::new()),
    }
}

/// The keys that name a field through a link that no longer leads to it.
fn dangling_symbols(rel: &Rel) -> impl Iterator<Item = Problem> {
    let keys = rel.ini.entries().filter(|entry| {
        entry.value.contains(Rel::STEP_MARK) && entry.key.caseless().contains("camp")
    });
    keys.filter_map(|entry| {
        let message = format!(
            "{} does not lead to a field {}",
            excerpt(entry.value),
            excerpt(broken_step(rel, ini::unquoted(entry.value))?)
        );
        Some(Problem::new(Check::Link, rel.path(), Locus::key(entry.section, entry.key), message))
    })
}

fn check_links(rel: &Rel) -> Vec<Problem> {
    let problem = |message: String| Problem::new(Check::Link, rel.path(), Locus::Whole, message);
    let links = match rel.links() {
        Ok(links) => links,
        Err(error) => return vec![problem(error.to_string())],
    };
    let mut waiting: Vec<(_, &Link)> = links.iter().rev().map(|link| (rel.table(), link)).collect();
    let mut problems = Vec::new();
    while let Some((parent, link)) = waiting.pop() {
        let Target::Table(child) = &link.target else { continue };
        for (table, field) in [(&parent, &link.field), (child, &link.key)] {
            if fields_of(table).is_some_and(|schema| schema.find(field).is_none()) {
                problems.push(problem(format!(
                    "a link needs the field {}, which {} lacks",
                    excerpt(field),
                    table.display()
                )));
            }
        }
        waiting.extend(link.links.iter().rev().map(|next| (child.clone(), next)));
    }
    problems
}
