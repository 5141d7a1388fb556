//! From statements to a plan. Names may be used before they are defined, so statements are sorted
//! by kind first, and tables and fields are compiled in the order in which they need each other.

mod catalog;
mod chain;
mod condition;
mod counters;
mod datetime;
mod faults;
mod field;
mod list;
mod mentions;
mod order;
mod outline;
mod output;
mod params;
mod schedule;
mod settings;
mod tables;
mod types;
mod unique;

use super::plan::{Plan, Process};
use super::script::{Command, Directive, Script, Span};
use super::values::random::Stream;
use crate::table::{Decimal, Result};
use catalog::Catalog;
use faults::Faults;
pub(super) use params::{LARGEST_SIZE, MOST_DECIMALS, MOST_DIGITS};
use settings::Settings;
pub(super) use types::parse_pattern;

/// What the command line says, over the script.
#[derive(Clone, Copy, Debug, Default)]
pub struct Overrides {
    /// The seed.
    pub seed: Option<u64>,
    /// The records of the first `@GENERATE`.
    pub count: Option<u64>,
    /// What the records of every other `@GENERATE` are multiplied by.
    pub scale: Option<Decimal>,
    /// What is to be done.
    pub process: Option<Process>,
}

/// A statement, and its place among all that the script holds.
#[derive(Clone, Copy)]
struct Item<'a> {
    place: usize,
    command: Command,
    whole: Span<'a>,
    params: Span<'a>,
}

/// What a script defines, and the plan so far.
struct Compiler<'a> {
    script: &'a Script<'a>,
    faults: Faults,
    settings: Settings,
    catalog: Catalog,
    picks: Vec<types::Pick>,
    randomness: Stream,
    plan: Plan,
    /// The table whose field is being compiled.
    current_table: usize,
}

/// Checks a script and makes its plan. All its errors are reported, in the order of its lines.
pub fn compile(script: &Script, overrides: Overrides) -> Result<Plan> {
    let compiler = Compiler::run(script, overrides)?;
    compiler.faults.report(script.log).map(|()| compiler.plan)
}

/// The plan of a script whose first table is a new one, with one field of the type that was typed.
pub(super) fn compile_trial<'a>(
    script: &'a Script,
    overrides: Overrides,
    typed: Span<'a>,
    count: u64,
) -> Result<Plan> {
    let mut compiler = Compiler::run(script, overrides)?;
    compiler.add_trial_table(typed, count).map(|()| compiler.plan)
}

impl<'a> Compiler<'a> {
    fn run(script: &'a Script, overrides: Overrides) -> Result<Self> {
        let now = crate::stream::now()?;
        let mut compiler = Self {
            script,
            faults: Faults::default(),
            settings: Settings::new(now),
            catalog: Catalog::default(),
            picks: Vec::new(),
            randomness: Stream::new(0),
            plan: Plan::default(),
            current_table: 0,
        };
        let items = compiler.read_entries();
        for command in [Command::Count, Command::CountSet] {
            for item in items.iter().filter(|item| item.command == command) {
                script.log.move_to(Some(item.place));
                let defined = compiler.define_counter(item);
                compiler.faults.note(item, defined);
            }
        }
        let stated = overrides.seed.or(compiler.settings.seed);
        let seed = stated.unwrap_or(crate::table::calendar::unix_milliseconds(now) as u64);
        compiler.randomness = Stream::new(seed);
        compiler.plan.chosen_seed = stated.is_none().then_some(seed);
        compiler.plan.process = overrides.process.unwrap_or(compiler.settings.process);
        compiler.plan.reserve = compiler.settings.reserve();
        compiler.add_tables(&items, overrides);
        script.log.move_to(None);
        script.log.status("DATE TIME", compiler.settings.show_now());
        Ok(compiler)
    }

    /// Takes in settings and lists, which depend on nothing else, and returns the statements.
    fn read_entries(&mut self) -> Vec<Item<'a>> {
        let mut items = Vec::new();
        for (place, entry) in self.script.entries.iter().enumerate() {
            self.script.log.move_to(Some(place));
            let outcome = match entry {
                Directive::Fault(error) => Err(error.clone()),
                Directive::List { name, values, command } => {
                    self.define_table_list(name, values, command.span())
                }
                Directive::Statement(statement) => {
                    Command::read(statement.span()).map(|(command, params)| {
                        let item = Item { place, command, whole: statement.span(), params };
                        let taken = match command {
                            Command::Choice => self.define_choice(params),
                            _ => self.settings.take(&item),
                        };
                        self.faults.note(&item, taken);
                        items.push(item);
                    })
                }
            };
            self.faults.note_at(place, outcome);
        }
        items
    }
}
