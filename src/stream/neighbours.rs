//! What replacing a table means for the files beside it.

use std::path::{Path, PathBuf};

use super::companions::{has_foreign_cpg, namesake, read_cpg};
use super::{Destination, Staging, paths};
use crate::format::dbf::MemoFormat;
use crate::table::{Encoding, Error, Result, Schema, notice};

impl Destination {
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
