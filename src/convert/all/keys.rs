//! The keys that tables declare or that their names suggest, and which of them the records bear out.

use super::likely;
use super::source::{Opened, Source};
use super::watched::{Watched, spelled};
use crate::convert::sqlite::KeyValues;
use crate::format::sql::{Dialect, ForeignKey, Precision, SqlType, Table};
use crate::table::{Column, Family, Result, Schema};

/// A set of fields in a table.
#[derive(Clone, Copy, PartialEq, Eq)]
struct End {
    table: usize,
    set: usize,
}

#[derive(Clone, Copy)]
struct Link {
    child: End,
    parent: End,
}

pub struct Keys {
    /// One for each source.
    pub tables: Vec<Watched>,
    links: Vec<Link>,
}

impl Keys {
    /// Chooses the fields to watch.
    pub fn new(sources: &[Source], opened: &[Result<Opened>]) -> Self {
        let schemas: Vec<_> =
            opened.iter().map(|it| Some(it.as_ref().ok()?.reader.schema())).collect();
        let tables = sources.iter().map(|_| Watched::default()).collect();
        let mut keys = Self { tables, links: Vec::new() };
        for (table, source) in sources.iter().enumerate() {
            keys.watch_declared(table, source, &schemas);
        }
        keys.watch_namesakes(sources, &schemas);
        keys
    }

    fn watch_declared(&mut self, table: usize, source: &Source, schemas: &[Option<&Schema>]) {
        let (Some(schema), own) = (schemas[table], &mut self.tables[table]) else { return };
        let Some(declared) = &source.declared else {
            own.primary = own.watch(likely::primary_key(schema).cloned().into_iter().collect());
            return;
        };
        own.is_declared = true;
        own.primary = own.watch_named(schema, &declared.primary);
        own.unique = declared.unique.iter().filter_map(|it| own.watch_named(schema, it)).collect();
        for reference in &declared.references {
            let mut end = |table: usize, names| {
                Some(End { table, set: self.tables[table].watch_named(schemas[table]?, names)? })
            };
            let ends =
                end(table, &reference.fields).zip(end(reference.parent, &reference.parent_fields));
            self.links.extend(ends.map(|(child, parent)| Link { child, parent }));
        }
    }

    /// Watches each field of a table without declared keys that is named after a primary key.
    fn watch_namesakes(&mut self, sources: &[Source], schemas: &[Option<&Schema>]) {
        let parent = |(table, watched): (usize, &Watched)| {
            let set = watched.primary?;
            let [key] = watched.sets[set].columns() else { return None };
            let names = [&sources[table].name, &key.name].map(|name| likely::bare(name));
            Some((End { table, set }, names, key.kind.family()))
        };
        let parents: Vec<_> = self.tables.iter().enumerate().filter_map(parent).collect();
        for (table, own) in self.tables.iter_mut().enumerate().filter(|(_, it)| !it.is_declared) {
            for field in schemas[table].map_or(&[][..], Schema::columns) {
                let name = likely::bare(&field.name);
                for &(parent, [ref parent_name, ref key], family) in &parents {
                    if family == field.kind.family() && likely::refers(&name, parent_name, key) {
                        let child = own.watch(vec![field.clone()]).map(|set| End { table, set });
                        let child = child.filter(|child| *child != parent);
                        self.links.extend(child.map(|child| Link { child, parent }));
                    }
                }
            }
        }
    }

    fn set(&self, end: End) -> &KeyValues {
        &self.tables[end.table].sets[end.set]
    }

    /// Why a link does not hold, if it does not.
    fn obstacle(
        &self,
        Link { child, parent }: Link,
        tables: &[Option<&mut Table>],
    ) -> Option<String> {
        let (Some(own), Some(other)) = (&tables[child.table], &tables[parent.table]) else {
            return Some("its table has failed".into());
        };
        let (values, keys) = (self.set(child), self.set(parent));
        let agree = |(field, key): (&Column, &Column)| {
            let types = [&own.columns[field.index()], &other.columns[key.index()]];
            field.kind.family() == key.kind.family()
                && (key.kind.family() == Family::Text
                    && types.iter().all(|it| it.sql_type.can_be_empty())
                    || common_type(&types[0].sql_type, &types[1].sql_type).is_some())
        };
        if keys.flaw().is_some() {
            return Some(format!("{} is no key of {}", spelled(keys), other.name));
        } else if values.columns().len() != keys.columns().len()
            || !values.columns().iter().zip(keys.columns()).all(agree)
        {
            return Some(format!("{} has another type in {}", spelled(keys), other.name));
        }
        let missing = values.missing_from(keys);
        (missing > 0).then(|| format!("{} lacks {missing} of its values", other.name))
    }

    /// The links that hold. One that only names suggest must also leave no doubt.
    fn sound_links(&mut self, tables: &[Option<&mut Table>]) -> Vec<Link> {
        let mut sound = Vec::new();
        for link @ Link { child, parent } in self.links.clone() {
            let (own, values) = (&self.tables[child.table], self.set(child));
            // Two tables with keys of one name, as for two years, say nothing of each other.
            let is_own_key = own.primary == Some(child.set) && values.flaw().is_none();
            let keys = self.set(parent);
            let is_remote =
                keys.flaw().is_some() || 2 * values.missing_from(keys) >= values.distinct();
            if !own.is_declared && (is_own_key || is_remote) {
                continue;
            }
            match self.obstacle(link, tables) {
                None => sound.push(link),
                Some(obstacle) => {
                    let remark = format!("no foreign key {}: {obstacle}", spelled(values));
                    self.tables[child.table].remarks.push(remark);
                }
            }
        }
        let is_sure = |link: &Link| {
            self.tables[link.child.table].is_declared
                || sound.iter().filter(|other| other.child == link.child).count() == 1
        };
        sound.iter().copied().filter(is_sure).collect()
    }

    /// Gives the tables that have arrived the keys that their records bear out.
    pub fn apply(&mut self, dialect: Dialect, tables: &mut [Option<&mut Table>]) {
        let links = self.sound_links(tables);
        for (index, (watched, table)) in self.tables.iter_mut().zip(&mut *tables).enumerate() {
            let parents = links.iter().map(|link| link.parent).filter(|end| end.table == index);
            let referred: Vec<_> = parents.map(|end| end.set).collect();
            table.iter_mut().for_each(|table| watched.apply_own(dialect, table, &referred));
        }
        for &Link { child, parent } in &links {
            let Some(other) = &tables[parent.table] else { continue };
            let (parent, parent_columns) = (other.name.clone(), self.set(parent).names_in(other));
            let (own, Some(table)) = (&mut self.tables[child.table], &mut tables[child.table])
            else {
                continue;
            };
            let values = &own.sets[child.set];
            let mut remark = format!("{} -> {parent}", spelled(values));
            if values.has_empty_text() {
                remark += " (blank is NULL)";
                for field in values.columns().iter().filter(|it| it.kind.family() == Family::Text) {
                    let column = &mut table.columns[field.index()];
                    column.required = column.key.is_some();
                    own.emptied.push(column.name.clone());
                }
            }
            own.remarks.push(remark);
            let columns = values.names_in(table);
            table.foreign_keys.push(ForeignKey { columns, parent, parent_columns });
        }
        // MySQL wants numbers of one type at both ends, and a column may be at the end of many links.
        while dialect != Dialect::Sqlite && links.iter().any(|&link| self.widen(link, tables)) {}
    }

    /// Gives the numbers at both ends of a link one type, and says whether that changed any.
    fn widen(&self, Link { child, parent }: Link, tables: &mut [Option<&mut Table>]) -> bool {
        let mut has_changed = false;
        for (field, key) in self.set(child).columns().iter().zip(self.set(parent).columns()) {
            let ends = [(child.table, field.index()), (parent.table, key.index())];
            let [own, other] =
                ends.map(|(table, index)| Some(&tables[table].as_ref()?.columns[index].sql_type));
            let common = own.zip(other).and_then(|(own, other)| common_type(own, other));
            for (common, (table, index)) in common.iter().cycle().zip(ends) {
                let Some(table) = &mut tables[table] else { continue };
                has_changed |= table.columns[index].sql_type != *common;
                table.columns[index].sql_type = common.clone();
            }
        }
        has_changed
    }
}

/// A type that holds the values of both, if they are spelled alike in the two.
fn common_type(left: &SqlType, right: &SqlType) -> Option<SqlType> {
    let digits = |sql_type: &SqlType| match *sql_type {
        SqlType::SmallInt => Precision::new(5, 0),
        SqlType::Integer => Precision::new(10, 0),
        SqlType::BigInt => Precision::new(19, 0),
        SqlType::Decimal(digits) => digits,
        _ => None,
    };
    match digits(left).zip(digits(right)) {
        _ if left == right => Some(left.clone()),
        Some((own, other)) if left.is_integer() && right.is_integer() => {
            Some(if own.precision > other.precision { left } else { right }.clone())
        }
        Some((own, other)) if own.scale == other.scale => {
            Some(SqlType::Decimal(Precision::new(own.precision.max(other.precision), own.scale)))
        }
        _ => None,
    }
}
