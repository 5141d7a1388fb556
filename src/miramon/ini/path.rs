//! File names as INI files hold them: with backslashes, and relative to the file that holds them.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Component, Path, PathBuf};

use crate::stream::paths;
use crate::table::{Context, Encoding, Error, Result};

/// Whether `written` starts at a drive or a server of Windows.
fn is_on_windows(written: &str) -> bool {
    matches!(written.as_bytes(), [b'A'..=b'Z' | b'a'..=b'z', b':', ..] | [b'\\', b'\\', ..])
}

/// The file that `holder` means by `written`, whether or not it exists.
///
/// A path from a Windows drive cannot be followed from its start, so the longest end of it that
/// leads from the holder's folder to a file is taken.
pub fn resolve(holder: &Path, written: &str) -> PathBuf {
    let folder = holder.parent().unwrap_or(Path::new(""));
    let written = super::unquoted(written);
    if !is_on_windows(written) {
        return follow(folder, written);
    }
    let ends = written.match_indices(['\\', '/', ':']).map(|(at, _)| &written[at + 1..]);
    ends.filter(|end| !end.starts_with(['\\', '/']))
        .map(|end| follow(folder, end))
        .find(|path| path.is_file())
        .unwrap_or_else(|| written.into())
}

/// Archives made on Windows often leave names in its code page.
fn follow(folder: &Path, written: &str) -> PathBuf {
    let path = paths::from_windows(folder, written.as_ref());
    if path.exists() || written.is_ascii() {
        return path;
    }
    let legacy = Encoding::CP1252.encode(written);
    let legacy = legacy.map(|bytes| paths::from_windows(folder, OsStr::from_bytes(&bytes)));
    legacy.filter(|path| path.exists()).unwrap_or(path)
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
    spelled(&between(&absolute(holder)?, &absolute(target)?))
}
