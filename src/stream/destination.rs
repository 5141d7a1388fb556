//! Where a table is to go, and in what format.

use std::fs::File;
use std::path::{Path, PathBuf};

use super::{Outlet, Reader, Writer, paths};
use crate::format::print::Page;
use crate::table::Column;

use crate::format::registry::{CSV, DBF, TSV, ZIP};
use crate::format::text::{Charset, Conventions};
use crate::format::{Format, Writing};
use crate::table::{Context, Encoding, Error, Fit, Result, Schema, notice};

/// The choice of output, made before any input is opened.
#[derive(Debug, Default)]
pub struct Destination {
    path: Option<PathBuf>,
    pub(super) edit: Option<Edit>,
    force: bool,
    options: WriteOptions,
    /// The name of the first input file, which names a table that goes to standard output.
    input_stem: Option<String>,
    title: Option<String>,
    /// How the main input is written, if it is text that is kept so.
    pub(super) conventions: Option<Conventions>,
}

/// How to write an output. What is not said follows from its name.
#[derive(Clone, Copy, Debug, Default)]
pub struct WriteOptions {
    /// The format asked for.
    pub format: Option<&'static Format>,
    /// What stands between the cells of CSV.
    pub delimiter: Option<u8>,
    /// Whether to bring the table to dBASE III.
    pub classic: bool,
    /// Whether a SQL script only fills its table.
    pub no_create: bool,
    /// What becomes of a value that dBASE III cannot hold.
    pub fit: Fit,
}

impl WriteOptions {
    /// These fields, to be printed so under this title.
    pub fn page<'a>(&self, columns: &'a [Column], title: &'a str) -> Page<'a> {
        Page { columns, title, delimiter: self.delimiter, no_create: self.no_create }
    }
}

/// The table that is both read and replaced.
#[derive(Debug)]
pub(super) struct Edit {
    pub lock: File,
    pub count: Option<u64>,
    pub memo_file: Option<PathBuf>,
    pub reordered: bool,
    /// Its format, which is DBF unless it is text.
    pub format: &'static Format,
}

/// Waits until no other tool is editing the table at `path`.
fn take_turn(path: &Path) -> Result<File> {
    loop {
        super::recover(path)?;
        let file = File::open(path).in_file(path)?;
        // On a file system without locks, editing is still better than refusing.
        let _ = file.lock();
        // The tool that we waited for has probably replaced the file that we locked.
        if !super::recover(path)?
            && paths::same_inode(&file.metadata()?, &path.metadata().in_file(path)?)
        {
            return Ok(file);
        }
    }
}

impl Destination {
    /// Standard output.
    pub fn standard() -> Self {
        Self::default()
    }

    /// A file that is not among the inputs.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self { path: Some(path.into()), ..Self::default() }
    }

    /// A table that is about to be read and then replaced. Waits for any other edit of it to end.
    /// With `force`, a shapefile's table may be put out of step with its shapes.
    pub fn editing(path: &Path, force: bool) -> Result<Self> {
        if !path.metadata().in_file(path)?.is_file() {
            return Err(Error::usage("only a regular file can be changed in place").in_file(path));
        }
        let edit = Edit {
            lock: take_turn(path)?,
            count: None,
            memo_file: None,
            reordered: false,
            format: &DBF,
        };
        Ok(Self { path: Some(path.to_owned()), edit: Some(edit), force, ..Self::default() })
    }

    /// The same place, written another way.
    pub fn with_options(self, options: WriteOptions) -> Self {
        Self { options, ..self }
    }

    /// How it is to be written.
    pub fn options(&self) -> &WriteOptions {
        &self.options
    }

    /// The format that was asked for, or else the one that the name promises, or else DBF.
    pub fn format(&self) -> Result<&'static Format> {
        let WriteOptions { format: asked, delimiter, .. } = self.options;
        let path = self.path().unwrap_or(Path::new(""));
        if self.edit.is_none() && ZIP.suits(path) {
            return Ok(&ZIP);
        }
        let path = &*self.inner_path();
        // What is edited stays what it is under any name.
        let promised = match Format::of_path(path) {
            Some(layer @ Format { writing: Writing::Tool(_), .. }) => Some(layer),
            promised => self.edit.as_ref().map_or(promised, |edit| Some(edit.format)),
        };
        let format = asked.or(promised).unwrap_or(if delimiter.is_some() { &CSV } else { &DBF });
        let takes =
            |delimiter| format.extensions == CSV.extensions || *format == TSV && delimiter == b'\t';
        let refusal = match format.writing {
            _ if self.edit.is_some() && Some(format) != promised => {
                format!("{} would replace this table; name another file with -o", format.title)
            }
            _ if !delimiter.is_none_or(takes) => {
                return Err(Error::usage(format!(
                    "--out-delimiter goes with CSV, not with {}",
                    format.title
                )));
            }
            Writing::Nobody => format!(
                "the tools cannot write a .{} file; choose another extension, or a format with --to",
                path.extension().unwrap_or_default().display()
            ),
            _ => {
                if self.edit.is_none() && !format.suits(path) {
                    self.mention_misnaming(format.title);
                }
                return Ok(format);
            }
        };
        Err(Error::usage(refusal).in_file(path))
    }

    /// The name without the extension of any compression.
    fn inner_path(&self) -> PathBuf {
        let path = self.path().unwrap_or(Path::new(""));
        match Format::of_path(path) {
            Some(Format { writing: Writing::Compressed, .. }) => path.with_extension(""),
            _ => path.to_owned(),
        }
    }

    /// The same place, with a name for the table where its format has room for one.
    pub fn titled(self, title: Option<&str>) -> Self {
        Self { title: title.map(str::to_owned), ..self }
    }

    /// Warns if the name promises some format, given that the file will hold `contents` instead.
    pub fn mention_misnaming(&self, contents: &str) {
        static MISNAMED: notice::Once = notice::Once::new();
        if let Some(path) = self.path().filter(|_| Format::of_path(&self.inner_path()).is_some()) {
            MISNAMED.warn(|| {
                Error::data(format!("this will hold {contents}, whatever its name says"))
                    .in_file(path)
            });
        }
    }

    /// What to call the table where its format has room for a name.
    pub fn title(&self) -> String {
        let path = self.inner_path();
        let own = self.title.clone().or_else(|| path.extension().and_then(|_| stem(&path)));
        own.or_else(|| self.input_stem.clone()).unwrap_or_else(|| "data".into())
    }

    /// Notes an input, which may be the table being edited.
    pub fn note_input(&mut self, reader: &Reader) -> Result<()> {
        self.input_stem = self.input_stem.take().or_else(|| reader.path().and_then(stem));
        let conventions = Conventions::of(reader.schema().columns());
        self.conventions = self.conventions.take().or_else(|| conventions.clone());
        let Some((edit, path)) = self.edit.as_mut().zip(self.path.as_deref()) else {
            return Ok(());
        };
        if reader.path().is_some_and(|input| paths::same_file(input, path)) {
            if let Some(format) = reader
                .provenance()
                .foreign
                .filter(|it| !matches!(it.writing, Writing::Tool("dbgeom")))
            {
                let refusal = format!(
                    "{} cannot be changed in place; name another file with -o",
                    format.title
                );
                return Err(Error::usage(refusal).in_file(path));
            }
            if reader.provenance().is_text {
                let refusal = "text is changed in place only by a tool that has -i, and without --schema; name another file with -o";
                let format = conventions.as_ref().and_then(|it| Format::of_text(it.syntax.kind()?));
                edit.format = format.ok_or_else(|| Error::usage(refusal).in_file(path))?;
                self.conventions = conventions;
            }
            edit.count = reader.count();
            edit.memo_file.clone_from(&reader.provenance().memo_file);
        }
        Ok(())
    }

    /// Has text that is kept as it was written take another encoding.
    pub fn recode(&mut self, encoding: Encoding) {
        if let Some(conventions) = &mut self.conventions {
            conventions.has_mark &= conventions.charset == Charset::Narrow(encoding);
            conventions.charset = Charset::Narrow(encoding);
        }
    }

    /// The file named, if any.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// The table being changed in place, if one is.
    pub fn edited(&self) -> Option<&Path> {
        self.path().filter(|_| self.edit.is_some())
    }

    /// Declares that records will change their order. A change in their number is noticed unaided.
    pub fn reorder(&mut self) -> Result<()> {
        self.edit.iter_mut().for_each(|edit| edit.reordered = true);
        self.guard_shapes()
    }

    pub(super) fn guard_shapes(&self) -> Result<()> {
        match self.edited().and_then(|path| paths::beside(path, "shp")) {
            Some(shapes) if !self.force => Err(Error::data(format!(
                "record n belongs to shape n, and this would put them out of step; go through dbgeom {}, or use --force",
                shapes.display()
            ))
            .in_file(self.path().unwrap_or(&shapes))),
            _ => Ok(()),
        }
    }

    /// Opens it for text or other bytes.
    pub fn outlet(&self) -> Result<Outlet> {
        self.path().map_or_else(Outlet::standard, Outlet::create)
    }

    /// Opens it for a table of `count` records, if that is known.
    pub fn table(self, schema: &Schema, count: Option<u64>) -> Result<Writer> {
        Writer::new(self, schema, count)
    }
}

fn stem(path: &Path) -> Option<String> {
    Some(path.file_stem()?.to_string_lossy().into_owned())
}
