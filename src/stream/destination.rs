//! Where a table is to go, and what replacing the file there means for its neighbours.

use std::fs::File;
use std::path::{Path, PathBuf};

use super::companions::{has_foreign_cpg, namesake, read_cpg};
use super::{Outlet, Reader, Staging, Writer, paths};
use crate::format::dbf::MemoFormat;
use crate::format::registry::{CSV, DBF, TSV};
use crate::format::{Format, Writing};
use crate::table::{Context, Encoding, Error, Fit, Result, Schema, notice};

/// The choice of output, made before any input is opened.
#[derive(Debug, Default)]
pub struct Destination {
    path: Option<PathBuf>,
    edit: Option<Edit>,
    force: bool,
    options: WriteOptions,
    /// The name of the first input file, which names a table that goes to standard output.
    input_stem: Option<String>,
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
    /// What becomes of a value that dBASE III cannot hold.
    pub fit: Fit,
}

/// The table that is both read and replaced.
#[derive(Debug)]
struct Edit {
    lock: File,
    count: Option<u64>,
    memo_file: Option<PathBuf>,
    reordered: bool,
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
        let edit = Edit { lock: take_turn(path)?, count: None, memo_file: None, reordered: false };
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
        let promised = self.edited().map_or(Format::of_path(path), |_| Some(&DBF));
        let format = asked.or(promised).unwrap_or(if delimiter.is_some() { &CSV } else { &DBF });
        let takes =
            |delimiter| format.extensions == CSV.extensions || *format == TSV && delimiter == b'\t';
        let refusal = match format.writing {
            _ if self.edit.is_some() && *format != DBF => {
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

    /// Warns if the name promises some format, given that the file will hold `contents` instead.
    pub fn mention_misnaming(&self, contents: &str) {
        static MISNAMED: notice::Once = notice::Once::new();
        if let Some(path) = self.path().filter(|path| Format::of_path(path).is_some()) {
            MISNAMED.warn(|| {
                Error::data(format!("this will hold {contents}, whatever its name says"))
                    .in_file(path)
            });
        }
    }

    /// What to call the table where its format has room for a name.
    pub(super) fn title(&self) -> String {
        let own = self.path().filter(|path| path.extension().is_some()).and_then(stem);
        own.or_else(|| self.input_stem.clone()).unwrap_or_else(|| "data".into())
    }

    /// Warns if a REL beside the table may name fields that are renamed on their way out.
    pub(super) fn mention_renames(&self, old: &Schema, new: &Schema) {
        let is_renamed =
            old.columns().iter().zip(new.columns()).any(|(old, new)| old.name != new.name);
        if let Some(rel) =
            self.path().filter(|_| is_renamed).and_then(|path| paths::beside(path, "rel"))
        {
            let stale = "this still has the old names of the fields; dbcat --classic updates a REL";
            notice::warn(Error::data(stale).in_file(rel));
        }
    }

    /// Notes an input, which may be the table being edited.
    pub fn note_input(&mut self, reader: &Reader) -> Result<()> {
        self.input_stem = self.input_stem.take().or_else(|| reader.path().and_then(stem));
        let Some((edit, path)) = self.edit.as_mut().zip(self.path.as_deref()) else {
            return Ok(());
        };
        if reader.path().is_some_and(|input| paths::same_file(input, path)) {
            if reader.provenance().is_text {
                return Err(Error::usage(
                    "text cannot be changed in place; name another file with -o",
                )
                .in_file(path));
            }
            edit.count = reader.count();
            edit.memo_file.clone_from(&reader.provenance().memo_file);
        }
        Ok(())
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

    fn guard_shapes(&self) -> Result<()> {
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

    /// Where the memos of the table at `table` go.
    pub(super) fn memo_file(&self, table: &Path, format: MemoFormat) -> Result<PathBuf> {
        // Visual FoxPro's forms and reports have extensions of their own: `x.scx` has `x.sct`.
        let is_usual = |old: &Path| ["dbt", "fpt"].iter().any(|it| paths::has_extension(old, it));
        let old = self.edit.as_ref().and_then(|edit| edit.memo_file.clone());
        if let Some(own) = old.filter(|old| !is_usual(old)) {
            return Ok(own);
        } else if let Some(own) =
            paths::own_memo_extension(table).filter(|_| format == MemoFormat::Fpt)
        {
            return Ok(paths::companion_to_write(table, own));
        }
        let path = paths::companion_to_write(table, format.extension());
        match namesake(table).filter(|_| path.exists()) {
            Some(owner) => Err(shared_with(&owner, &path).in_file(table)),
            None => Ok(path),
        }
    }

    /// Adds to `staging` what must change along with a named table of `count` records.
    pub(super) fn stage_neighbours(
        self,
        schema: &Schema,
        count: u64,
        memo_file: Option<&Path>,
        staging: &mut Staging,
    ) -> Result<()> {
        let Some(path) = self.path() else { return Ok(()) };
        let warn = |stale: PathBuf, advice: &str| notice::warn(Error::data(advice).in_file(stale));
        if self.edit.as_ref().is_some_and(|edit| edit.reordered || edit.count != Some(count)) {
            self.guard_shapes()?;
            if let Some(layer) = miramon_layer(path) {
                warn(
                    layer,
                    "the layer needs a record for each element, in order of ID_GRAFIC, and its table has changed",
                );
            }
        }
        if path.exists() {
            for index in ["cdx", "mdx", "ndx", "ntx", "idx"]
                .iter()
                .filter_map(|extension| paths::beside(path, extension))
            {
                warn(index, "this index no longer matches its table; rebuild it");
            }
        }
        let owner = namesake(path);
        match (&owner, paths::beside(path, "cpg")) {
            (None, _) => self.stage_cpg(path, schema.encoding(), staging)?,
            (Some(owner), Some(cpg))
                if !has_foreign_cpg(path)
                    && read_cpg(path)?.is_some_and(|it| it != schema.encoding()) =>
            {
                return Err(shared_with(owner, &cpg).in_file(path));
            }
            _ => {}
        }
        let is_replaced = |old: &Path| memo_file.is_some_and(|new| paths::same_file(old, new));
        if memo_file.is_some() && owner.is_none() && self.edit.is_none() && path.exists() {
            // Some programs would pair the new table with the old one's memo file of the other kind.
            let old = ["dbt", "fpt"].iter().filter_map(|kind| paths::beside(path, kind));
            old.filter(|old| !is_replaced(old)).for_each(|old| staging.remove(old));
        }
        if let Some(edit) = self.edit {
            if let Some(orphan) = edit.memo_file.filter(|old| owner.is_none() && !is_replaced(old))
            {
                staging.remove(orphan);
            }
            staging.hold(edit.lock);
        }
        Ok(())
    }

    fn stage_cpg(&self, path: &Path, encoding: Encoding, staging: &mut Staging) -> Result<()> {
        let existing = paths::beside(path, "cpg");
        let header_suffices = encoding.language_byte().is_some() && !encoding.is_utf8();
        if !encoding.is_stated() {
            existing
                .into_iter()
                .filter(|_| self.edit.is_none())
                .for_each(|stale| staging.remove(stale));
        } else if (existing.is_some() || self.edit.is_none() || !header_suffices)
            && !paths::has_extension(path, "cpg")
        {
            staging.write(&paths::companion_to_write(path, "cpg"), encoding.name().as_bytes())?;
        }
        Ok(())
    }
}

fn stem(path: &Path) -> Option<String> {
    Some(path.file_stem()?.to_string_lossy().into_owned())
}

fn shared_with(owner: &Path, companion: &Path) -> Error {
    let (owner, companion) = (owner.display(), companion.display());
    Error::data(format!(
        "it would share {companion} with {owner}; change the name before the dot, or use -i on {owner}"
    ))
}

/// The MiraMon layer that a table belongs to: `xT.dbf` goes with `x.pnt`.
fn miramon_layer(table: &Path) -> Option<PathBuf> {
    let mut stem = table.file_stem()?.to_str()?.to_owned();
    let extension = match stem.pop()?.to_ascii_uppercase() {
        'T' => "pnt",
        'A' => "arc",
        'N' => "nod",
        'P' => "pol",
        _ => return None,
    };
    paths::beside(&table.with_file_name(stem + ".dbf"), extension)
}
