//! Every table of a folder, FoxPro container, workbook, database or archive, in one run.
//!
//! `sources` finds the tables and `keys` their keys. Each kind of output has a file of its own.
//! A table goes through its steps as a `Result`, so that one that fails holds up no other.

mod database;
mod files;
mod keys;
mod likely;
mod report;
mod script;
mod source;
mod sources;
mod watched;

use std::path::Path;
use std::sync::Mutex;

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

use self::files::Folder;
use self::report::Outcome;
use self::source::{Opened, Source};
use crate::format::sql::{Dialect, Script};
use crate::stream::parallel::{self, lock};
use crate::stream::{Destination, ReadOptions};
use crate::table::{Context, Error, Result, notice};

enum Target {
    Database,
    Script(Script),
    Workbook,
    Folder(Folder),
}

impl Target {
    fn of(destination: &Destination) -> Result<Self> {
        if let Some(folder) = Folder::named_by(destination)? {
            return Ok(Self::Folder(folder));
        }
        let (format, no_create) = (destination.format()?, destination.options().no_create);
        match (format.name, Dialect::of_format(format.name)) {
            (_, Some(dialect)) => Ok(Self::Script(Script { dialect, no_create })),
            ("sqlite", _) => Ok(Self::Database),
            ("xlsx", _) => Ok(Self::Workbook),
            _ => Err(Error::usage(
                "--all needs -o FILE.sqlite, -o FILE.xlsx, -o FOLDER/, or --to postgres or mysql",
            )),
        }
    }
}

/// Converts every table of `source`, and reports on standard error what became of each. With
/// `quiet`, that is only if one of them has failed.
pub fn convert_all(
    source: &Path,
    options: &ReadOptions,
    destination: &Destination,
    quiet: bool,
) -> Result<()> {
    let target = Target::of(destination)?;
    let output = match &target {
        Target::Folder(folder) => Some(folder.path()),
        _ => destination.path(),
    };
    let found = sources::find(source, options, output).in_file(source)?;
    allow_many_files();
    let open_all = || each("tables opened", &found.sources, |source| source.open(options));
    let outcomes = match &target {
        Target::Database => database::write(&found.sources, open_all(), destination),
        Target::Script(script) => script::write(&found.sources, open_all(), *script, destination),
        Target::Workbook => files::write_workbook(&found.sources, open_all(), destination),
        Target::Folder(folder) => folder.write(&found.sources, options),
    };
    let outcomes = outcomes.in_file(output.unwrap_or(Path::new("standard output")))?;
    let failed = outcomes.iter().filter(|outcome| report::is_failure(outcome)).count();
    if !quiet || failed > 0 {
        report::print(&found.sources, &outcomes)?;
    }
    match failed {
        0 => Ok(()),
        _ => Err(Error::data(format!("{failed} of {} tables failed", outcomes.len()))),
    }
}

/// All the tables are open at once. If the system will not have that, the last of them say so.
fn allow_many_files() {
    let limit = getrlimit(Resource::Nofile);
    let _ = setrlimit(Resource::Nofile, Rlimit { current: limit.maximum, ..limit });
}

/// What `work` makes of each item, in order. All cores share the items.
fn each<T: Send, R: Send>(
    step: &str,
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    let items: Vec<_> = items.into_iter().collect();
    let (total, waiting) = (items.len(), Mutex::new(items.into_iter().enumerate()));
    let results = Mutex::new(Vec::new());
    parallel::map(0..parallel::threads().min(total), |_| {
        for (index, item) in std::iter::from_fn(|| lock(&waiting).next()) {
            let (result, mut results) = (work(item), lock(&results));
            results.push((index, result));
            notice::progress(step, results.len() as u64, Some(total as u64));
        }
    });
    let mut results = std::mem::take(&mut *lock(&results));
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// Whether there is anything to write. An old output is not given up for nothing.
fn any_arrives<T>(tables: &[Result<T>]) -> bool {
    tables.iter().any(Result::is_ok)
}
