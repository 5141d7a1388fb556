//! The index files beside a table. The tools do not keep them up, but say how to rebuild them.

use std::fs::File;
use std::path::Path;

use super::companions::{namesake, stored_header};
use super::paths;
use crate::format::dbf::{INDEX_EXTENSIONS, Tag, read_tags};
use crate::table::{Encoding, Error, notice};

/// The tags of the `.cdx` beside a table; none if it has no such file that can be read.
pub fn foxpro_tags(table: &Path, encoding: Encoding) -> Vec<Tag> {
    let file = paths::companion(table, "cdx").and_then(|path| File::open(path).ok());
    file.and_then(|file| read_tags(file, "cdx", encoding)).unwrap_or_default()
}

/// Warns of each index of a table whose records change while its header stays.
pub fn warn_of_stale(table: &Path, encoding: Encoding) {
    warn(table, encoding, false);
}

/// Warns of each index of a table that is about to be replaced by one whose header names none.
pub(super) fn warn_of_detached(table: &Path, encoding: Encoding) {
    let header = stored_header(table);
    let stated = header.as_ref().and_then(|header| header.encoding);
    warn(table, stated.unwrap_or(encoding), header.is_some_and(|header| header.has_index));
}

fn warn(table: &Path, encoding: Encoding, detaches: bool) {
    // A container has a .dcx, and the .cdx of that name is another table's.
    let is_container = paths::has_extension(table, "dbc");
    let is_own = |extension: &&str| match is_container {
        true => *extension == "dcx" || namesake(table).is_none(),
        false => *extension != "dcx",
    };
    for extension in INDEX_EXTENSIONS.into_iter().filter(is_own) {
        let Some(index) = paths::beside(table, extension) else { continue };
        let say = |message: String| notice::warn(Error::data(message).in_file(&index));
        let file = File::open(&index).ok();
        let tags = file.and_then(|file| read_tags(file, extension, encoding)).unwrap_or_default();
        let is_structural = INDEX_EXTENSIONS[..3].contains(&extension);
        say(format!(
            "this index no longer matches its table{}; rebuild it{}",
            if detaches && is_structural { ", and is detached from it" } else { "" },
            if tags.is_empty() { "" } else { " with:" }
        ));
        for tag in tags {
            say(match index.file_name().filter(|_| tag.name.is_empty()) {
                Some(name) => format!("{tag} TO {}", name.display()),
                None => tag.to_string(),
            });
        }
    }
}
