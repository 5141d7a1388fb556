//! File names as scripts, RELs and maps from DOS and Windows hold them: with drives and backslashes,
//! in any letter case, and relative to the file that holds them.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Component, Path, PathBuf};

use super::paths;
use crate::format::ini::unquoted;
use crate::table::{Context, Encoding, Error, Result};

/// What follows the drive letter, if `written` has one.
pub fn after_drive(written: &str) -> Option<&str> {
    written.strip_prefix(|letter: char| letter.is_ascii_alphabetic())?.strip_prefix(':')
}

/// Whether `written` starts at a drive or a server of Windows.
fn is_on_windows(written: &str) -> bool {
    after_drive(written).is_some() || written.starts_with("\\\\")
}

/// Follows a path as Windows or DOS would, from `base`: with backslashes, and in any letter case.
/// Parts that do not exist are kept as they are written.
pub fn follow(base: &Path, written: &OsStr) -> PathBuf {
    if base.join(written).exists() {
        return base.join(written);
    }
    let is_separator = |byte: &u8| b"/\\".contains(byte);
    let start =
        if written.as_bytes().first().is_some_and(is_separator) { Path::new("/") } else { base };
    let parts = written
        .as_bytes()
        .split(is_separator)
        .filter(|part| !part.is_empty())
        .map(OsStr::from_bytes);
    parts.fold(start.to_owned(), |path, part| {
        paths::entry_ignoring_case(&path, part).unwrap_or_else(|| path.join(part))
    })
}

/// Whether `written` starts at a root, here or on Windows.
pub fn is_absolute(written: &str) -> bool {
    let written = unquoted(written);
    is_on_windows(written) || written.starts_with(['/', '\\'])
}

/// The file that `holder` means by `written`, whether or not it exists.
///
/// A path from a Windows drive cannot be followed from its start, so the longest end of it that
/// leads from the holder's folder to a file is taken.
pub fn resolve(holder: &Path, written: &str) -> PathBuf {
    let folder = holder.parent().unwrap_or(Path::new(""));
    let written = unquoted(written);
    if !is_on_windows(written) {
        return follow_leniently(folder, written);
    }
    let ends = written.match_indices(['\\', '/', ':']).map(|(at, _)| &written[at + 1..]);
    ends.filter(|end| !end.starts_with(['\\', '/']))
        .map(|end| follow_leniently(folder, end))
        .find(|path| path.is_file())
        .unwrap_or_else(|| written.into())
}

/// Forgives spaces after a backslash, and names that an archive left in the code page of Windows.
fn follow_leniently(folder: &Path, written: &str) -> PathBuf {
    let walk = |bytes: &[u8]| tidy(&follow(folder, OsStr::from_bytes(bytes)));
    let path = walk(written.as_bytes());
    if path.exists() {
        return path;
    }
    let trimmed = written.split('\\').map(str::trim).collect::<Vec<_>>().join("\\");
    let spellings = [Encoding::CP1252.encode(written), Some(trimmed.into_bytes())];
    let others = spellings.into_iter().flatten().filter(|other| other != written.as_bytes());
    others.map(|other| walk(&other)).find(|path| path.exists()).unwrap_or(path)
}

/// `path` without steps that go into a folder and straight out again.
fn tidy(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for part in path.components().filter(|part| *part != Component::CurDir) {
        let goes_back = part == Component::ParentDir && tidy.file_name().is_some();
        if goes_back && tidy.symlink_metadata().is_ok_and(|left| left.is_dir()) {
            tidy.pop();
        } else {
            tidy.push(part);
        }
    }
    // A lone dash would mean standard input.
    if tidy == Path::new("-") { "./-".into() } else { tidy }
}

/// `path` from the root, with no `.`, `..` or symbolic link among the folders that exist.
pub fn absolute(path: &Path) -> Result<PathBuf> {
    let whole = std::path::absolute(path).in_file(path)?;
    let real = whole
        .ancestors()
        .skip(1)
        .find_map(|folder| Some((folder.canonicalize().ok()?, whole.strip_prefix(folder).ok()?)));
    let (mut path, rest) = real.unwrap_or((PathBuf::new(), &whole));
    for part in rest.components() {
        match part {
            Component::ParentDir => drop(path.pop()),
            _ => path.push(part),
        }
    }
    Ok(path)
}

/// The way from the folder of `holder` to `target`. Both start from the same place.
pub fn between(holder: &Path, target: &Path) -> PathBuf {
    let folder = holder.parent().unwrap_or(holder);
    let shared = folder.iter().zip(target).take_while(|(left, right)| left == right).count();
    let up = folder.iter().skip(shared).map(|_| OsStr::new(".."));
    up.chain(target.iter().skip(shared)).collect()
}

/// A relative path as MiraMon writes it.
pub fn spelled(path: &Path) -> Result<String> {
    let text = Encoding::UNSTATED.decode(path.as_os_str().as_bytes());
    if text.contains('\\') || text.trim() != text {
        let reason = "Windows cannot name a file with a backslash or an outer space; rename it";
        return Err(Error::data(reason).in_file(path));
    }
    Ok(text.replace('/', "\\"))
}

/// How the file `holder` is to name `target`. Neither needs to exist.
pub fn relative(holder: &Path, target: &Path) -> Result<String> {
    // Going only down, the way holds through symbolic links too.
    let plain = between(&tidy(holder), &tidy(target));
    if plain.components().all(|part| matches!(part, Component::Normal(_)))
        && holder.is_absolute() == target.is_absolute()
    {
        return spelled(&plain);
    }
    spelled(&between(&absolute(holder)?, &absolute(target)?))
}
