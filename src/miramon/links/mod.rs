//! Flattening a table and all that its REL links it to into one table.
//!
//! Each link is a left join of the result so far, which waits in a temporary file, with one child.
//! Children follow their parent depth first, and so do their fields.

use std::path::Path;

use super::rel::{Link, OdbcRows, OdbcTarget, Target};
use crate::ops::join::{Join, JoinKind, Rules, Side};
use crate::stream::children::Step;
use crate::stream::spill::{Budget, Spool};
use crate::stream::{ReadOptions, Reader};
use crate::table::{Column, Error, Fit, Result, Schema, excerpt, names, notice};

/// How to read and join the children.
pub struct Flattening<'a> {
    /// For children that are files.
    pub options: &'a ReadOptions,
    /// What to do with text that cannot be converted.
    pub fit: Fit,
    /// For each join in turn.
    pub budget: &'a Budget,
}

/// What is known of a field of the result so far.
struct FieldState<'a> {
    /// The links that start at it and are still to be followed.
    links: Vec<&'a Link>,
    /// Which table it came from, counted in the order that they are joined.
    table: usize,
    /// Whether it is a child's key, which is there only for the sake of its links.
    hidden: bool,
}

impl FieldState<'_> {
    fn is_needed(&self) -> bool {
        !self.hidden || !self.links.is_empty()
    }
}

/// The result so far.
struct Flat<'a> {
    reader: Reader,
    places: Vec<FieldState<'a>>,
    tables: usize,
}

impl Flattening<'_> {
    /// The records of `table` with the fields of every child that `links` lead to.
    pub fn flatten(&self, table: Reader, links: &[Link]) -> Result<Reader> {
        let places = places(&table, links, 0);
        let mut flat = Flat { reader: table, places, tables: 1 };
        while let Some((field, link)) = flat.take_next_link() {
            flat = match &link.target {
                Target::Table(path) => self.attach(flat, field, link, self.open(path, link)?)?,
                Target::Odbc(database) => {
                    query(database).read(|child| self.attach(flat, field, link, child))?
                }
            };
        }
        Ok(flat.reader)
    }

    fn open(&self, path: &Path, link: &Link) -> Result<Reader> {
        if !path.is_file() {
            let advice = "restore it, or correct NomFitxer in the REL";
            let fault = format!("field {} is linked to this missing table; {advice}", link.field);
            return Err(Error::data(fault).in_file(path));
        }
        Reader::open(&Path::new(".").join(path), self.options)
    }

    /// Joins `child` to the field at `index`.
    fn attach<'a>(
        &self,
        flat: Flat<'a>,
        index: usize,
        link: &'a Link,
        child: Reader,
    ) -> Result<Flat<'a>> {
        let child_key = key_of(&child, link)?;
        let mut child_places = places(&child, &link.links, flat.tables);
        child_places[child_key.index()].hidden = true;
        let name = flat.reader.name().to_owned();
        let parent_key = flat.reader.schema().columns()[index].clone();
        let parent = side(flat.reader, parent_key, &flat.places);
        let child = side(child, child_key, &child_places);
        let first_only = !link.cardinality.many_children;
        let rules = Rules { kind: JoinKind::Left, first_only, fit: self.fit };
        let join = Join::new(parent, child, rules, self.budget).map_err(as_fault_of_data)?;
        let mut spool = Spool::new(join.schema(), &self.budget.folder)?;
        join.run(self.budget, &mut spool)?;
        Ok(Flat {
            reader: spool.into_reader()?.named(name),
            places: flat
                .places
                .into_iter()
                .chain(child_places)
                .filter(FieldState::is_needed)
                .collect(),
            tables: flat.tables + 1,
        })
    }
}

impl<'a> Flat<'a> {
    /// The first link left in the latest table that has one, and the position of its field.
    fn take_next_link(&mut self) -> Option<(usize, &'a Link)> {
        let linking =
            self.places.iter_mut().enumerate().filter(|(_, place)| !place.links.is_empty());
        let (index, place) = linking.rev().max_by_key(|(_, place)| place.table)?;
        Some((index, place.links.remove(0)))
    }
}

/// The field with this name, or with this short name beside a long one.
fn find<'s>(schema: &'s Schema, name: &str) -> Option<&'s Column> {
    let has_short_name =
        |column: &&Column| column.short_name.iter().any(|short| names::same(short, name));
    schema.find(name).or_else(|| schema.columns().iter().find(has_short_name))
}

fn key_of(child: &Reader, link: &Link) -> Result<Column> {
    find(child.schema(), &link.key).cloned().ok_or_else(|| {
        let (key, field) = (excerpt(&link.key), &link.field);
        Error::data(format!(
            "no field {key} for the link from {field}; correct AssociatRel in the REL"
        ))
        .in_file(child.name())
    })
}

fn places<'a>(reader: &Reader, links: &'a [Link], table: usize) -> Vec<FieldState<'a>> {
    let unlinked = |_| FieldState { links: Vec::new(), table, hidden: false };
    let mut places: Vec<_> = reader.schema().columns().iter().map(unlinked).collect();
    for link in links {
        match find(reader.schema(), &link.field) {
            Some(column) => places[column.index()].links.push(link),
            None => {
                let gone = format!("no field {}, so its link is left out", excerpt(&link.field));
                notice::warn(Error::data(gone).in_file(reader.name()));
            }
        }
    }
    places
}

fn side(reader: Reader, key: Column, places: &[FieldState]) -> Side {
    let columns = reader.schema().columns().iter();
    let fields = columns.filter(|column| places[column.index()].is_needed()).cloned().collect();
    Side { reader, keys: vec![key].into(), fields }
}

/// Keys that cannot match are the REL's mistake, not the command line's.
fn as_fault_of_data(error: Error) -> Error {
    Error::data(error.to_string())
}

fn query(database: &OdbcTarget) -> Step {
    let (option, text) = match &database.rows {
        OdbcRows::Table(table) => ("-t", table),
        OdbcRows::Sql(statement) => ("-q", statement),
    };
    // After `--`, nothing that a REL says can pass for an option.
    Step::new("dbodbc").args([option, text, "--"]).arg(&database.source)
}
