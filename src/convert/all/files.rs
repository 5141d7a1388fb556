//! All the tables into what has no keys: a folder, or a workbook.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use super::{Opened, Outcome, Source, any_arrives, each};
use crate::convert::{self, xlsx};
use crate::format::Format;
use crate::format::sql::Dialect;
use crate::stream::parallel::lock;
use crate::stream::{Destination, ReadOptions, Reader, WriteOptions, paths};
use crate::table::{Error, Result};

/// What stands for the name of a table in that of its file.
const HOLE: &str = "{}";

/// Hands the live records to `write`, and counts them.
fn with_live(opened: Opened, write: impl FnOnce(Reader) -> Result<()>) -> Result<Outcome> {
    let (schema, outcome) = (opened.reader.schema().clone(), Arc::new(Mutex::new(opened.outcome)));
    let tally = outcome.clone();
    write(opened.reader.rewritten(schema, None, move |record, out| {
        let mut tally = lock(&tally);
        if record.is_deleted() {
            tally.deleted += 1;
        } else {
            tally.records += 1;
            out.push(record.bytes);
        }
        Ok(())
    }))?;
    Ok(lock(&outcome).clone())
}

pub fn write_workbook(
    sources: &[Source],
    opened: Vec<Result<Opened>>,
    destination: &Destination,
) -> Result<Vec<Result<Outcome>>> {
    let (mut workbook, outlet) = (xlsx::Workbook::new()?, destination.outlet()?);
    let add = |(source, opened): (&Source, Result<Opened>)| {
        source.during(|| with_live(opened?, |mut live| workbook.add(&source.name, &mut live)))
    };
    let outcomes: Vec<_> = sources.iter().zip(opened).map(add).collect();
    if any_arrives(&outcomes) {
        workbook.stage(outlet)?.commit()?;
    }
    Ok(outcomes)
}

/// A file for each table.
pub struct Folder {
    path: PathBuf,
    /// The name of a file, with a [`HOLE`].
    pattern: String,
    options: WriteOptions,
}

impl Folder {
    /// The folder that `-o` names, unless it names one file.
    pub fn named_by(destination: &Destination) -> Result<Option<Self>> {
        let options = *destination.options();
        let Some(path) = destination.path().filter(|path| *path != Path::new("-")) else {
            return Ok(None);
        };
        let pattern =
            path.file_name().and_then(|name| name.to_str()).filter(|it| it.contains(HOLE));
        let holds_many = |format: &Format| {
            matches!(format.name, "sqlite" | "xlsx") || Dialect::of_format(format.name).is_some()
        };
        let is_folder = path.is_dir()
            || path.as_os_str().as_encoded_bytes().ends_with(b"/")
            || Format::of_path(path).is_none() && !options.format.is_some_and(holds_many);
        let (path, pattern) = match pattern {
            Some(pattern) => (paths::folder_of(path), pattern.to_owned()),
            None if is_folder => {
                let format = Destination::standard().with_options(options).format()?;
                (path, format!("{HOLE}.{}", format.extensions.first().unwrap_or(&"txt")))
            }
            None => return Ok(None),
        };
        // A format that cannot be written is refused once, not for each table.
        Destination::file(path.join(&pattern)).with_options(options).format()?;
        Ok(Some(Self { path: path.into(), pattern, options }))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn write(&self, sources: &[Source], options: &ReadOptions) -> Result<Vec<Result<Outcome>>> {
        fs::create_dir_all(&self.path)?;
        Ok(each("tables written", sources, |source| {
            let name = source.name.replace('%', "%25").replace('/', "%2F");
            let path = self.path.join(self.pattern.replace(HOLE, &name));
            if sources.iter().any(|source| paths::same_file(&source.path, &path)) {
                let found = "this would replace a source; name another folder";
                return Err(Error::data(found).in_file(path));
            }
            let file =
                Destination::file(path).with_options(self.options).titled(Some(&source.name));
            let opened = source.open(options)?;
            source.during(|| with_live(opened, |live| convert::write(live, file)))
        }))
    }
}
