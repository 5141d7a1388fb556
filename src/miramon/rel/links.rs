//! Links from the fields of a table to other tables.
//!
//! `[TAULA_PRINCIPAL:SOIL]` lists labels in `IndexsJoinTaula`; `JoinTaula_<label>` gives a name;
//! and `[TAULA_<name>]` describes the child, or hands over to the main table of another REL.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::{
    Cardinality, FILE_KEY, MAIN_TABLE, OdbcTarget, Rel, TABLE_PREFIX, field_section, table_of,
};
use crate::format::ini::{self, Edit, Ini};
use crate::stream::paths;
use crate::table::Caseless;
use crate::table::names::Naming;
use crate::table::{Context, Error, Result};

/// The longest chain of links.
pub const DEEPEST_LINKS: usize = 32;
/// The most links that one table may lead to, through all its chains.
pub const MOST_LINKS: usize = 4096;

const LABELS: &str = "IndexsJoinTaula";
const LABEL_PREFIX: &str = "JoinTaula_";
pub(super) const CHILD_KEY: &str = "AssociatRel";
/// The key that says how many records a link joins.
pub const CARDINALITY: &str = "TipusRelacio";

/// Where the records of a child are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    /// In a table, which may be missing.
    Table(PathBuf),
    /// In a database.
    Odbc(OdbcTarget),
}

/// A link from one field of a parent to one field of a child.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Link {
    /// The parent's key field. A REL may keep the link of a field that is gone.
    pub field: String,
    /// The child.
    pub target: Target,
    /// The child's key field.
    pub key: String,
    /// How many records it joins.
    pub cardinality: Cardinality,
    /// The links that start at the child's fields.
    pub links: Vec<Link>,
}

/// The sections of the tables that the field with this section links to.
fn children<'a>(ini: &'a Ini, field: &'a str) -> impl Iterator<Item = String> + 'a {
    ini::items(ini.value(field, LABELS).unwrap_or("")).map(move |label| {
        let name = ini.value(field, &format!("{LABEL_PREFIX}{label}")).unwrap_or(label);
        format!("{TABLE_PREFIX}{name}")
    })
}

/// The sections, in lower case, of the tables that links lead to from the main one.
fn linked_tables(ini: &Ini) -> HashSet<String> {
    let mut by_parent: HashMap<_, Vec<_>> = HashMap::new();
    for section in ini.sections() {
        let linked = children(ini, section).map(|child| child.caseless());
        by_parent.entry(table_of(section).caseless()).or_default().extend(linked);
    }
    let mut waiting = vec![MAIN_TABLE.caseless()];
    let mut reached = HashSet::new();
    while let Some(table) = waiting.pop() {
        waiting.extend(by_parent.remove(&table).unwrap_or_default());
        reached.insert(table);
    }
    reached
}

/// Makes a change, and then removes the sections of the tables that it has cut off.
pub(super) fn prune(ini: &mut Ini, change: impl FnOnce(&mut Ini) -> Result<()>) -> Result<()> {
    let before = linked_tables(ini);
    change(ini)?;
    let after = linked_tables(ini);
    ini.edit_sections(|section| {
        let table = table_of(section).caseless();
        if before.contains(&table) && !after.contains(&table) { Edit::Remove } else { Edit::Keep }
    })
}

/// A REL whose links are being followed.
struct Opened<'a> {
    rel: &'a Rel,
    /// The sections of fields that have links, by their table's section in lower case.
    linking: HashMap<String, Vec<&'a str>>,
}

impl<'a> Opened<'a> {
    fn new(rel: &'a Rel) -> Self {
        let mut linking: HashMap<_, Vec<_>> = HashMap::new();
        for section in rel.ini.sections().filter(|name| rel.ini.value(name, LABELS).is_some()) {
            if let Some((table, _)) = section.split_once(':') {
                linking.entry(table.caseless()).or_default().push(section);
            }
        }
        Self { rel, linking }
    }
}

/// A table's section in some REL.
#[derive(PartialEq)]
struct Step {
    rel: PathBuf,
    section: String,
}

/// What a section says of the way into its table, which a section further on may complete.
#[derive(Clone, Copy, Default)]
struct Approach<'a> {
    key: Option<&'a str>,
    cardinality: Option<&'a str>,
}

/// A walk over the tree of links.
#[derive(Default)]
struct Walk {
    trail: Vec<Step>,
    visited: usize,
}

impl Walk {
    fn enter(&mut self, rel: &Rel, section: &str) -> Result<()> {
        let place = rel.path.canonicalize().unwrap_or_else(|_| rel.path.clone());
        let step = Step { rel: place, section: section.caseless() };
        self.visited += 1;
        let fault = if self.trail.contains(&step) {
            format!("links lead round in a cycle, back to [{section}]; remove one of them")
        } else if self.trail.len() > 2 * DEEPEST_LINKS {
            format!("links are chained past the limit of {DEEPEST_LINKS}")
        } else if self.visited > 2 * MOST_LINKS {
            format!("links branch past the limit of {MOST_LINKS}")
        } else {
            self.trail.push(step);
            return Ok(());
        };
        Err(Error::data(fault).in_file(&rel.path))
    }

    fn links_from(&mut self, opened: &Opened, table: &str) -> Result<Vec<Link>> {
        let mut links = Vec::new();
        for section in opened.linking.get(&table.caseless()).into_iter().flatten() {
            let field = section.split_once(':').map_or("", |(_, field)| field);
            for child in children(&opened.rel.ini, section) {
                let link = self.follow(field, opened, &child, Approach::default());
                links.push(link.in_file(&opened.rel.path)?);
            }
        }
        Ok(links)
    }

    fn follow(
        &mut self,
        field: &str,
        opened: &Opened,
        child: &str,
        so_far: Approach,
    ) -> Result<Link> {
        let rel = opened.rel;
        self.enter(rel, child)?;
        let approach = Approach {
            key: so_far.key.or(rel.ini.value(child, CHILD_KEY)),
            cardinality: so_far.cardinality.or(rel.ini.value(child, CARDINALITY)),
        };
        let mut link = match target(rel, child)? {
            Target::Table(path) if paths::has_extension(&path, "rel") => {
                let next = Rel::open(&path)?;
                self.follow(field, &Opened::new(&next), MAIN_TABLE, approach).in_file(&path)?
            }
            target => Link {
                field: field.to_owned(),
                target,
                key: approach.key.ok_or_else(|| lacks(child, CHILD_KEY))?.to_owned(),
                cardinality: approach
                    .cardinality
                    .map_or(Ok(Cardinality::ANY), Cardinality::parse)?,
                links: Vec::new(),
            },
        };
        link.links.extend(self.links_from(opened, child)?);
        self.trail.pop();
        Ok(link)
    }
}

fn lacks(section: &str, key: &str) -> Error {
    Error::data(format!("a link leads to [{section}], which has no {key}; add one"))
}

fn target(rel: &Rel, section: &str) -> Result<Target> {
    match OdbcTarget::read(rel, section)? {
        Some(database) => Ok(Target::Odbc(database)),
        None if section == MAIN_TABLE => Ok(Target::Table(rel.table())),
        None => {
            rel.file(section, FILE_KEY).map(Target::Table).ok_or_else(|| lacks(section, FILE_KEY))
        }
    }
}

impl Rel {
    /// The links of its table, in the order of their sections, followed through other RELs.
    pub fn links(&self) -> Result<Vec<Link>> {
        self.links_of(MAIN_TABLE)
    }

    /// The links of the table with this section, such as a raster's `ATTRIBUTE_DATA`.
    pub fn links_of(&self, table: &str) -> Result<Vec<Link>> {
        let mut walk = Walk::default();
        walk.enter(self, table)?;
        walk.links_from(&Opened::new(self), table)
    }

    /// Adds a link from a field of its table, with the links that start at the child.
    pub fn add_link(&mut self, link: &Link) -> Result<()> {
        self.add_link_at(&field_section(&link.field), link).in_file(&self.path)
    }

    /// Removes the links that start at those fields of its table that `chosen` accepts.
    pub fn remove_links(&mut self, chosen: impl Fn(&str) -> bool) -> Result<()> {
        prune(&mut self.ini, |ini| {
            ini.edit_entries(|entry| {
                let field = ini::after(entry.section, &field_section(""));
                let is_link =
                    [LABELS, LABEL_PREFIX].iter().any(|key| ini::after(entry.key, key).is_some());
                Ok(if is_link && field.is_some_and(&chosen) { Edit::Remove } else { Edit::Keep })
            })
        })
    }

    fn add_link_at(&mut self, field: &str, link: &Link) -> Result<()> {
        let label = self.unused_label(link);
        let labels = match self.ini.value(field, LABELS) {
            Some(others) => format!("{others},{label}"),
            None => label.clone(),
        };
        self.ini.set(field, LABELS, &labels)?;
        self.ini.set(field, &format!("{LABEL_PREFIX}{label}"), &label)?;
        let child = format!("{TABLE_PREFIX}{label}");
        match &link.target {
            Target::Table(table) => self.set_file(&child, FILE_KEY, table)?,
            Target::Odbc(database) => database.write(self, &child)?,
        }
        self.ini.set(&child, CARDINALITY, &link.cardinality.to_string())?;
        self.ini.set(&child, CHILD_KEY, &link.key)?;
        link.links
            .iter()
            .try_for_each(|next| self.add_link_at(&format!("{child}:{}", next.field), next))
    }

    /// A label such as `SOIL_SOILS_DBF`, as MiraMon forms them.
    fn unused_label(&self, link: &Link) -> String {
        let child = match &link.target {
            Target::Table(table) => Path::new(table.file_name().unwrap_or_default()),
            Target::Odbc(_) => Path::new("ODBC"),
        };
        let plain = |c: char| if c.is_ascii_alphanumeric() { c.to_ascii_uppercase() } else { '_' };
        let stem: String =
            format!("{}_{}", link.field, child.display()).chars().map(plain).collect();
        let labels = self.ini.sections().filter_map(|section| ini::after(section, TABLE_PREFIX));
        Naming::USUAL.avoiding(labels).fresh(&stem)
    }
}
