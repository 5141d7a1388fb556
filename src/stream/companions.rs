//! Finding the memo file and the `.cpg` of a table, and not those of its namesake.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::paths;
use crate::format::dbf::{Header, MemoFormat};
use crate::table::{Context, Dialect, Encoding, Error, Result, excerpt, notice};

/// The table whose memo file and `.cpg` have the names that `table` would give its own, as `x.dbf`
/// has for `x.new`.
pub(super) fn namesake(table: &Path) -> Option<PathBuf> {
    paths::beside(table, "dbf").filter(|other| !paths::same_file(other, table))
}

/// Whether a `.cpg` beside it is another table's. A copy such as `x.bak` shares that of `x.dbf`,
/// but the form `x.scx` has nothing to do with it.
pub(super) fn has_foreign_cpg(table: &Path) -> bool {
    paths::own_memo_extension(table).is_some() && namesake(table).is_some()
}

/// The header of the table that is at `path` now, if one is.
pub(super) fn stored_header(path: &Path) -> Option<Header> {
    Header::read(&mut File::open(Some(path).filter(|path| path.is_file())?).ok()?, None).ok()
}

/// The encoding that a `.cpg` beside the table names.
pub(super) fn read_cpg(table: &Path) -> Result<Option<Encoding>> {
    let Some(path) = paths::beside(table, "cpg").filter(|_| !has_foreign_cpg(table)) else {
        return Ok(None);
    };
    let mut bytes = Vec::new();
    File::open(&path).and_then(|file| file.take(256).read_to_end(&mut bytes)).in_file(&path)?;
    let name = String::from_utf8_lossy(&bytes);
    let name = name.lines().next().unwrap_or_default().trim();
    let encoding = Encoding::from_name(name);
    if encoding.is_none() && !name.is_empty() {
        notice::warn(
            Error::data(format!("unknown encoding {}, which is ignored", excerpt(name)))
                .in_file(&path),
        );
    }
    Ok(encoding)
}

/// The version byte does not always tell the kind of memo file, so the one found settles the dialect.
pub(super) fn find_memo_file(table: Option<&Path>, header: &mut Header) -> Result<PathBuf> {
    let advice = "--no-memo goes on without the memos";
    let table = table.ok_or_else(|| {
        Error::data(format!("the table has a memo file, so give its name; {advice}"))
    })?;
    let (own, usual) =
        (paths::own_memo_extension(table), MemoFormat::of(header.dialect).extension());
    let other = match header.dialect {
        Dialect::Dbase3 | Dialect::Dbase4 => Some(Dialect::FoxPro),
        Dialect::FoxPro => Some(Dialect::Dbase3),
        _ => None,
    };
    let needs_memos =
        |namesake: PathBuf| stored_header(&namesake).is_some_and(|header| header.needs_memo_file());
    // An application may name its tables as FoxPro names its forms: `x.abx` has `x.abt`.
    let alike = || {
        let extension = table.extension()?.to_str()?.to_lowercase();
        paths::companion(table, &format!("{}t", extension.strip_suffix(['x', 'c'])?))
    };
    let found = match own.map(|own| paths::companion(table, own)) {
        Some(found) if found.is_some() || namesake(table).is_some_and(needs_memos) => found,
        _ => alike().or_else(|| paths::companion(table, usual)).or_else(|| {
            let found = paths::companion(table, MemoFormat::of(other?).extension())?;
            header.dialect = other?;
            Some(found)
        }),
    };
    found.ok_or_else(|| {
        let missing = table.with_extension(own.unwrap_or(usual));
        Error::data(format!("its memo file {} is missing; {advice}", missing.display()))
    })
}
