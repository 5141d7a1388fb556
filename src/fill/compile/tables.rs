//! `@DATA BASE`, and the fields that follow it.

use std::collections::HashMap;

use super::outline::{Outline, Source, When};
use super::schedule::{self, Task};
use super::{Compiler, Item, Overrides, params};
use crate::fill::plan::{Method, Records, Table, Target};
use crate::fill::script::{Command, Span, fold, output_path};
use crate::fill::values::random::Chance;
use crate::table::Result;

/// The most tables in a script, and the most fields in a table.
const MOST_TABLES: usize = 1000;
const MOST_FIELDS: usize = 4000;
/// The most bytes in a record.
const LONGEST_RECORD: usize = 1 << 20;

const METHODS: [(&str, Method); 5] = [
    ("COMMA", Method::Comma),
    ("FIXED LENGTH", Method::FixedLength),
    ("DBF", Method::Dbf),
    ("COMMA DELIMITED", Method::Comma),
    ("FIXED", Method::FixedLength),
];
const IF_FOUND: [(&str, bool); 2] = [("REPLACE", true), ("QUIT", false)];

/// A `@DATA BASE` with the fields that follow it.
pub struct Definition<'a> {
    item: Item<'a>,
    pub name: Span<'a>,
    pub fields: Vec<Outline<'a>>,
    /// Where each folded name first occurs among the fields.
    positions: HashMap<String, usize>,
    /// Its `@UNIQUE` statements.
    unique_sets: Vec<Item<'a>>,
    /// Whether every one of its `@FIELD` statements could be read.
    is_whole: bool,
}

impl Definition<'_> {
    /// Where the first field of this name is.
    pub fn position(&self, name: &str) -> Option<usize> {
        self.positions.get(&fold(name)).copied()
    }
}

impl<'a> Compiler<'a> {
    pub(super) fn add_tables(&mut self, items: &[Item<'a>], overrides: Overrides) {
        let definitions = self.gather_definitions(items);
        let order = schedule::table_order(&definitions);
        let ordered: Vec<_> = order.sequence.iter().map(|&index| &definitions[index]).collect();
        if let Some(cycle) = order.cycle {
            let names: Vec<_> =
                cycle.iter().map(|&index| definitions[index].name.value()).collect();
            let Definition { item, name, .. } = &definitions[cycle[0]];
            let error = name.error(format!(
                "the PF-KEYs of these data bases form a cycle: {}; make one an SF-KEY",
                names.join(" -> ")
            ));
            self.faults.note::<()>(item, Err(error));
            return;
        } else if !self.add_definitions(&ordered) {
            return;
        }
        self.share_out_redraws();
        let count = overrides.count;
        for item in items {
            let outcome = match item.command {
                Command::Generate => self.generate(item.params, overrides),
                Command::Order => self.order(item.params),
                _ => Ok(()),
            };
            self.faults.note(item, outcome);
        }
        if let (None, Some(count), Some(table)) =
            (self.plan.first, count, self.plan.tables.first_mut())
        {
            (table.records, self.plan.first) = (Records::Counted(count), Some(0));
        }
    }

    fn gather_definitions(&mut self, items: &[Item<'a>]) -> Vec<Definition<'a>> {
        let mut definitions: Vec<Definition> = Vec::new();
        for item in items {
            let refusal = match (item.command, definitions.len(), definitions.last_mut()) {
                (Command::DataBase, MOST_TABLES, _) => {
                    format!("a script has at most {MOST_TABLES} data bases")
                }
                (Command::DataBase, ..) => {
                    definitions.push(Definition {
                        item: *item,
                        name: item.params.peek(),
                        fields: Vec::new(),
                        positions: HashMap::new(),
                        unique_sets: Vec::new(),
                        is_whole: true,
                    });
                    continue;
                }
                (Command::Field, _, None) => "a field needs a @DATA BASE before it".into(),
                (Command::Field, _, Some(table)) if table.fields.len() == MOST_FIELDS => {
                    format!("a data base has at most {MOST_FIELDS} fields")
                }
                (Command::Field, _, Some(table)) => {
                    let outline = self.faults.note(item, Outline::read(item));
                    table.is_whole &= outline.is_some();
                    if let Some(outline) = outline {
                        table.positions.entry(fold(&outline.name)).or_insert(table.fields.len());
                        table.fields.push(outline);
                    }
                    continue;
                }
                (Command::Unique, _, None) => "@UNIQUE needs a @DATA BASE before it".into(),
                (Command::Unique, _, Some(table)) => {
                    table.unique_sets.push(*item);
                    continue;
                }
                _ => continue,
            };
            self.faults.note::<()>(item, Err(item.whole.error(refusal)));
        }
        definitions
    }

    fn start_table(&mut self, name: String, target: Target, records: Records) {
        self.current_table = self.plan.tables.len();
        self.plan.tables.push(Table {
            name,
            target,
            records,
            fields: Vec::new(),
            output: Vec::new(),
        });
    }

    /// Compiles tables that are in their order, and says whether every field had its turn.
    fn add_definitions(&mut self, definitions: &[&Definition<'a>]) -> bool {
        let (tasks, order) = schedule::tasks(definitions);
        let mut placed: Vec<_> = definitions.iter().map(|it| vec![None; it.fields.len()]).collect();
        for task in order.sequence.into_iter().map(|index| tasks[index]) {
            match task {
                Task::Start(table) => self.add_table(definitions[table]),
                Task::Field(table, field) => {
                    self.current_table = table;
                    placed[table][field] = self.add_defined_field(definitions[table], field);
                }
                Task::End(table) => {
                    self.current_table = table;
                    self.table_mut().output = placed[table].iter().flatten().copied().collect();
                    self.end_table(definitions[table]);
                }
            }
        }
        let in_cycle = order.cycle.into_iter().flatten().filter_map(|index| match tasks[index] {
            Task::Field(table, field) => Some(&definitions[table].fields[field]),
            Task::Start(_) | Task::End(_) => None,
        });
        let cycle: Vec<_> = in_cycle.collect();
        let Some(Outline { item, .. }) = cycle.first() else { return true };
        let names: Vec<_> = cycle.iter().map(|field| field.name.as_str()).collect();
        let message = format!("these fields need each other in a cycle: {}", names.join(" -> "));
        self.faults.note::<()>(item, Err(item.whole.error(message)));
        false
    }

    fn add_table(&mut self, definition: &Definition<'a>) {
        let Definition { item, name: written, fields, unique_sets, is_whole, .. } = definition;
        let heading = self.read_heading(item.params);
        let (name, target) =
            self.faults.note(item, heading).unwrap_or_else(|| (written.value(), Target::default()));
        self.script.log.move_to(Some(item.place));
        self.script.log.status("DATA BASE NAME", &name);
        self.start_table(name, target, Records::Unstated);
        // A command that was not recognised may have been meant as the key.
        let may_lack_key = *is_whole && (self.faults.is_empty() || !fields.is_empty());
        if may_lack_key && unique_sets.is_empty() && !fields.iter().any(|field| field.is_key) {
            self.faults.note_at::<()>(
                item.place,
                Err(written
                    .error(format!("{written} has no key; every data base needs a @FIELD KEY"))),
            );
        }
    }

    fn end_table(&mut self, definition: &Definition<'a>) {
        for item in &definition.unique_sets {
            let noted = self.unique_together(self.table_id(), item.params);
            self.faults.note(item, noted);
        }
        let checked = self.check_layout(definition.name);
        self.faults.note_at(definition.item.place, checked);
    }

    /// Reads `name, file, method, REPLACE | QUIT`.
    fn read_heading(&self, mut params: Span) -> Result<(String, Target)> {
        let written = params.need("the name of the data base")?;
        let name = written.new_name()?;
        if self.table_index(written).is_some() {
            return Err(
                written.error(format!("{written} is defined twice; give one of them another name"))
            );
        }
        let file = params.need("the file name")?;
        let path = output_path(self.script.folder, &file.value());
        self.script.check_not_input(&path, file)?;
        let is_taken = |table: &Table| table.target.path == path && !path.starts_with("/dev");
        if self.plan.tables.iter().any(is_taken) || self.script.log.is_sent_to(&path) {
            return Err(file
                .error(format!("{file} is written twice; give each data base a file of its own")));
        }
        let method = match params.peek().meaning(&IF_FOUND).is_some() || params.peek().is_empty() {
            true => params::optional(&mut params, &METHODS).unwrap_or_default(),
            false => params.param().one_of("an output method", &METHODS)?,
        };
        let replaces =
            params.param().given().map(|it| it.one_of("REPLACE or QUIT", &IF_FOUND)).transpose()?;
        params
            .finish()
            .map(|()| (name, Target { path, method, replaces: replaces.unwrap_or(false) }))
    }

    fn add_defined_field(&mut self, definition: &Definition<'a>, index: usize) -> Option<usize> {
        let outline @ Outline { item, name, .. } = &definition.fields[index];
        let added = match definition.position(name) == Some(index) {
            true => self.add_field(outline),
            false => Err(item.whole.error(format!("the field '{name}' is defined twice"))),
        };
        self.faults.note(item, added)
    }

    fn check_layout(&self, name: Span) -> Result<()> {
        let Table { name: table, fields, .. } = &self.plan.tables[self.table_id()];
        let layout: Vec<_> =
            fields.iter().map(|field| format!("{}:{}", field.name, field.form.size)).collect();
        self.script.log.status("DATA BASE LAYOUT", format_args!("{table}: {}", layout.join(" ")));
        match fields.iter().map(|field| field.form.size + field.form.extent.room()).sum::<usize>()
            > 2 * LONGEST_RECORD
        {
            true => Err(name.error(format!(
                "the records of {name} are past the limit of {LONGEST_RECORD} bytes"
            ))),
            false => Ok(()),
        }
    }

    /// The table that is being compiled.
    pub(super) fn table_id(&self) -> usize {
        self.current_table
    }

    pub(super) fn table_mut(&mut self) -> &mut Table {
        let id = self.table_id();
        &mut self.plan.tables[id]
    }

    fn table_index(&self, name: Span) -> Option<usize> {
        let wanted = name.folded();
        self.plan.tables.iter().position(|table| fold(&table.name) == wanted)
    }

    pub(super) fn table_named(&self, name: Span) -> Result<usize> {
        let known = self.plan.tables.iter().map(|table| table.name.as_str());
        self.table_index(name).ok_or_else(|| self.faults.unknown(name, "data base", known))
    }

    /// Adds a table of one field, from `[size,] types`, and makes it the first.
    pub(super) fn add_trial_table(&mut self, typed: Span<'a>, count: u64) -> Result<()> {
        let mut types = typed;
        let is_sized = typed.peek().as_number::<u64>().is_some();
        let size = if is_sized { params::size(types.param())? } else { None };
        self.start_table("the prompt".into(), Target::default(), Records::Counted(count));
        self.plan.first = Some(self.table_id());
        // What the script's own tables took from its counters would only confuse.
        self.plan.moves.iter_mut().for_each(Vec::clear);
        let field = self.add_field(&Outline {
            item: Item { place: usize::MAX, command: Command::Field, whole: typed, params: typed },
            name: "VALUE".into(),
            source: Source::Chain { size, types },
            when: When::Random(Chance::CERTAIN),
            is_key: false,
            is_unique: false,
            is_nullable: false,
        })?;
        self.table_mut().output.push(field);
        Ok(())
    }
}
