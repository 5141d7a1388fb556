//! The order in which tables and fields are compiled.
//!
//! It is table by table as far as it can be. A field that reads a later table, round a circle of
//! keys or to add up its children, waits for what it reads.

use std::collections::HashMap;

use super::mentions::{Subject, mentions};
use super::order::{self, Order};
use super::outline::{Link, Outline, Source, When};
use super::tables::Definition;
use crate::fill::script::fold;

/// One thing to do for the definition at some position.
#[derive(Clone, Copy)]
pub enum Task {
    Start(usize),
    Field(usize, usize),
    End(usize),
}

/// Where each of these folded names first occurs.
pub fn positions(names: impl Iterator<Item = String>) -> HashMap<String, usize> {
    let mut positions = HashMap::new();
    names.enumerate().for_each(|(position, name)| _ = positions.entry(name).or_insert(position));
    positions
}

/// Puts tables after those that they refer to. A circle is opened at an SF-KEY, if it has one.
pub fn table_order(definitions: &[Definition]) -> Order {
    let by_name = positions(definitions.iter().map(|table| table.name.folded()));
    let linked = |own: usize, only_parents: bool| -> Vec<usize> {
        let others = definitions[own].fields.iter().filter_map(|field| {
            let other = *by_name.get(&field.link()?.table.folded())?;
            (field.is_parent_key() || other != own && !only_parents).then_some(other)
        });
        others.collect()
    };
    let mut needs: Vec<_> = (0..definitions.len()).map(|own| linked(own, false)).collect();
    loop {
        let order = order::by_needs(&needs);
        let mut links = order.cycle.iter().flat_map(|cycle| cycle.windows(2));
        match links.find(|pair| !linked(pair[0], true).contains(&pair[1])) {
            Some(&[from, to]) => needs[from].retain(|&other| other != to),
            _ => return order,
        }
    }
}

/// Looks up fields by the names that a script gives them, as the numbers of their tasks.
struct Index<'s, 'a> {
    definitions: &'s [&'s Definition<'a>],
    tables: HashMap<String, usize>,
    /// The number of each table's first task.
    starts: Vec<usize>,
}

impl<'a> Index<'_, 'a> {
    fn field(&self, table: usize, name: &str) -> Option<(usize, &Outline<'a>)> {
        let definition = self.definitions[table];
        let position = definition.position(name)?;
        Some((self.starts[table] + 1 + position, &definition.fields[position]))
    }

    fn table(&self, name: &str) -> Option<usize> {
        self.tables.get(&fold(name)).copied()
    }

    /// The field, or if there is none, the start of the table, after which that can be reported.
    fn field_or_start(&self, table: usize, name: &str) -> usize {
        self.field(table, name).map_or(self.starts[table], |(task, _)| task)
    }

    fn linked(&self, link: Link) -> Option<usize> {
        Some(self.field_or_start(self.table(&link.table.value())?, &link.field.value()))
    }

    /// The PF-KEY that brings a table's records.
    fn parent_key(&self, table: usize) -> Option<(usize, &Outline<'a>)> {
        let mut fields = (self.starts[table] + 1..).zip(&self.definitions[table].fields);
        fields.find(|(_, field)| field.is_parent_key())
    }

    /// The fields of its parent that a PF-KEY reads.
    fn of_parent(&self, key: &Outline) -> Vec<usize> {
        let tested = match (key.link(), key.when) {
            (Some(link), When::Tested { field, .. }) => Some(Link { field, ..link }),
            _ => None,
        };
        key.link().into_iter().chain(tested).filter_map(|link| self.linked(link)).collect()
    }

    /// Adds what the expression of the field with the task `own` needs for `subject`.
    fn add_mentioned(
        &self,
        mut table: usize,
        own: usize,
        subject: Subject,
        needs: &mut Vec<usize>,
    ) {
        let origin = |table| self.parent_key(table).map_or(self.starts[table], |(task, _)| task);
        match subject {
            Subject::Name(name) => {
                needs.extend(self.field(table, &name).map(|it| it.0).filter(|&task| task < own))
            }
            Subject::ChildNumber => needs.push(origin(table)),
            Subject::Count { child } => needs.extend(self.table(&child).map(origin)),
            Subject::Sum { child, field } => {
                if let Some(child) = self.table(&child) {
                    needs.extend([origin(child), self.field_or_start(child, &field)]);
                }
            }
            Subject::Path(names) => {
                for name in names {
                    let Some((task, field)) = self.field(table, &name) else { return };
                    needs.push(task);
                    let next = field.link().and_then(|link| self.table(&link.table.value()));
                    let Some(next) = next else { return };
                    table = next;
                }
            }
        }
    }

    fn needs(&self, own: usize, task: Task) -> Vec<usize> {
        let (table, field) = match task {
            Task::Start(table) => {
                return self.starts[..table].last().copied().into_iter().collect();
            }
            Task::End(table) => return (self.starts[table]..own).collect(),
            Task::Field(table, field) => (table, &self.definitions[table].fields[field]),
        };
        let mut needs = vec![self.starts[table]];
        // Any field may have to know how many records its table has.
        if let Some((task, key)) = self.parent_key(table) {
            needs.extend(self.of_parent(key));
            if field.is_parent_key() && task != own {
                needs.push(task);
                needs.extend(self.of_parent(field));
            }
        }
        needs.extend(field.tested_field().map(|name| self.field_or_start(table, &name.value())));
        needs.extend(field.link().and_then(|link| self.linked(link)));
        if let Source::Chain { types, .. } = field.source {
            for mention in super::chain::expressions(types).flat_map(|it| mentions(&it)) {
                self.add_mentioned(table, own, mention.subject, &mut needs);
            }
        }
        needs
    }
}

/// The tasks for tables that are in their order, and the order of those.
pub fn tasks(definitions: &[&Definition]) -> (Vec<Task>, Order) {
    let (mut tasks, mut starts) = (Vec::new(), Vec::new());
    for (table, definition) in definitions.iter().enumerate() {
        starts.push(tasks.len());
        tasks.push(Task::Start(table));
        tasks.extend((0..definition.fields.len()).map(|field| Task::Field(table, field)));
        tasks.push(Task::End(table));
    }
    let tables = positions(definitions.iter().map(|table| table.name.folded()));
    let index = Index { definitions, tables, starts };
    let needs: Vec<_> = (0..).zip(&tasks).map(|(own, &task)| index.needs(own, task)).collect();
    (tasks, order::by_needs(&needs))
}
