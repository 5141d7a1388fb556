//! What replacing a table means for the files beside it.

use std::path::{Path, PathBuf};

use super::companions::{has_foreign_cpg, namesake, read_cpg, stored_header};
use super::layer_table::{Elements, StaleRel, layer_of};
use super::{Destination, Staging, indexes, paths};
use crate::format::dbf::MemoFormat;
use crate::table::{Dialect, Encoding, Error, Field, Origin, Result, Schema, names, notice};

impl Destination {
    /// The form in which to store `schema`. A table of a container that is edited in place takes its
    /// short names back, and stays in the container for as long as it has the same ones.
    pub(super) fn schema_to_store(&self, schema: &Schema) -> Result<Schema> {
        let header = self.edited().and_then(stored_header);
        let Some(header) = header.filter(|header| !header.origin().container.is_empty()) else {
            return Ok(schema.clone());
        };
        let old = header.schema(schema.encoding())?;
        let shorten = |field: Field| match &field.short_name {
            Some(short) if old.find(short).is_some() => field.renamed(short),
            _ => field,
        };
        let fields = schema.fields().into_iter().map(shorten).collect();
        let parent = if self.options().classic { schema } else { &old };
        let new = Schema::settle(fields, schema.encoding(), Some(parent))?;
        let has_same_names = old.columns().len() == new.columns().len()
            && old.columns().iter().zip(new.columns()).all(|(a, b)| names::same(&a.name, &b.name));
        if !has_same_names || new.dialect() != Dialect::VisualFoxPro {
            return Ok(new);
        }
        let origin = Origin { container: old.origin().container.clone(), ..new.origin().clone() };
        Schema::in_dialect(new.fields(), new.encoding(), new.dialect(), origin)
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
        elements: Option<Elements>,
        memo_file: Option<&Path>,
        staging: &mut Staging,
    ) -> Result<()> {
        let Some(path) = self.path() else { return Ok(()) };
        let warn = |stale: PathBuf, advice: &str| notice::warn(Error::data(advice).in_file(stale));
        if self.edit.as_ref().is_some_and(|edit| edit.reordered || edit.count != Some(count)) {
            self.guard_shapes()?;
            if let Some(layer) =
                layer_of(path).filter(|_| !elements.is_some_and(|it| it.are_those_of(path)))
            {
                warn(
                    layer,
                    "the layer needs a record for each element, in order of ID_GRAFIC, and its table has changed",
                );
            }
        }
        if path.exists() {
            indexes::warn_of_detached(path, schema.encoding());
            mention_broken_container(path, schema);
        }
        let old = stored_header(path).and_then(|header| header.schema(schema.encoding()).ok());
        staging.stale = old.and_then(|old| StaleRel::of(path, &old, schema));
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

/// Warns if the table at `path` is a container or in one, and `schema` would end that.
fn mention_broken_container(path: &Path, schema: &Schema) {
    let Some(header) = stored_header(path) else { return };
    let (old, new) = (header.origin(), schema.origin());
    let message = if old.is_container && !new.is_container {
        "its fields have changed, so FoxPro no longer takes it for a database container".into()
    } else if !old.container.is_empty() && new.container.is_empty() {
        let container = schema.encoding().decode(&old.container);
        format!(
            "the table no longer agrees with its container {container}, and is now a free table; in FoxPro, REMOVE TABLE and ADD TABLE put it back"
        )
    } else {
        return;
    };
    notice::warn(Error::data(message).in_file(path));
}

fn shared_with(owner: &Path, companion: &Path) -> Error {
    let (owner, companion) = (owner.display(), companion.display());
    Error::data(format!(
        "it would share {companion} with {owner}; change the name before the dot, or use -i on {owner}"
    ))
}
