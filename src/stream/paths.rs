//! Finding the files that belong together, whatever their letter case.

use std::ffi::OsStr;
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

/// The folder that holds `path`.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// `path`, and each name that its symbolic links lead to.
fn links_from(path: &Path) -> impl Iterator<Item = PathBuf> {
    const MOST_LINKS: usize = 40;
    let follow = |link: &PathBuf| Some(folder_of(link).join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(MOST_LINKS)
}

/// What `path` names once symbolic links are followed, even if that does not exist yet.
pub fn through_links(path: &Path) -> PathBuf {
    links_from(path).last().unwrap_or_default()
}

/// Whether `path` ends in `extension`, in any letter case.
pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// Whether two descriptions are of one file.
pub fn same_inode(left: &fs::Metadata, right: &fs::Metadata) -> bool {
    (left.dev(), left.ino()) == (right.dev(), right.ino())
}

/// Whether two paths name one existing file.
pub fn same_file(left: &Path, right: &Path) -> bool {
    matches!((fs::metadata(left), fs::metadata(right)), (Ok(left), Ok(right)) if same_inode(&left, &right))
}

/// The way from `folder` down to `path`, if that lies within it once links to folders are followed.
pub fn within(folder: &Path, path: &Path) -> Option<PathBuf> {
    let (folder, own) = (folder.canonicalize().ok()?, folder_of(path).canonicalize().ok()?);
    Some(own.strip_prefix(folder).ok()?.join(path.file_name()?))
}

/// Visual FoxPro's containers, forms, reports and the like are tables, each with a memo file of its own.
const OWN_MEMO_EXTENSIONS: [(&str, &str); 7] = [
    ("dbc", "dct"),
    ("scx", "sct"),
    ("vcx", "vct"),
    ("frx", "frt"),
    ("lbx", "lbt"),
    ("mnx", "mnt"),
    ("pjx", "pjt"),
];

/// The extension of the memo file of such a table: `x.scx` has `x.sct`.
pub fn own_memo_extension(table: &Path) -> Option<&'static str> {
    OWN_MEMO_EXTENSIONS.iter().find(|(own, _)| has_extension(table, own)).map(|(_, memo)| *memo)
}

/// Whether `path` is a file that only serves the table or layer that `main` is part of.
pub fn is_companion(path: &Path, main: &Path) -> bool {
    let usual = ["cpg", "dbt", "fpt", "prj", "qix", "sbn", "sbx"];
    let same_stem = path.file_stem().zip(main.file_stem());
    usual.into_iter().chain(own_memo_extension(main)).any(|it| has_extension(path, it))
        && same_stem.is_some_and(|(own, other)| own.eq_ignore_ascii_case(other))
        && same_file(folder_of(path), folder_of(main))
}

/// The number of the open descriptor that `path` stands for, as `/dev/stderr` does for 2.
pub fn descriptor_number(path: &Path) -> Option<i32> {
    let is_list = |folder: &Path| same_file(folder, Path::new("/dev/fd"));
    let standard = ["/dev/stdin", "/dev/stdout", "/dev/stderr"].map(Path::new);
    links_from(path).find_map(|step| {
        let listed =
            || step.file_name()?.to_str()?.parse().ok().filter(|_| is_list(folder_of(&step)));
        standard.iter().position(|name| *name == step).map(|number| number as i32).or_else(listed)
    })
}

/// The entry of `folder` that is called `name`, in any letter case.
pub fn entry_ignoring_case(folder: &Path, name: &OsStr) -> Option<PathBuf> {
    let exact = folder.join(name);
    if exact.exists() {
        return Some(exact);
    }
    let listed = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    let alike = |other: &OsStr| match (other.to_str(), name.to_str()) {
        (Some(other), Some(name)) => crate::table::names::same(other, name),
        _ => other.eq_ignore_ascii_case(name),
    };
    let names = fs::read_dir(listed).ok()?.flatten().map(|entry| entry.file_name());
    names.filter(|other| alike(other)).min().map(|found| folder.join(found))
}

/// The file beside `path` with the same stem and `extension` in lower or upper case. This is quick,
/// for files that are usually absent.
pub fn beside(path: &Path, extension: &str) -> Option<PathBuf> {
    let spellings = [extension.to_owned(), extension.to_ascii_uppercase()];
    let places = [path.to_owned(), through_links(path)];
    places
        .iter()
        .flat_map(|place| spellings.iter().map(|spelling| place.with_extension(spelling)))
        .find(|file| file.is_file())
}

/// Like [`beside`], but in any letter case at all, which may take a look through the folder.
pub fn companion(path: &Path, extension: &str) -> Option<PathBuf> {
    beside(path, extension).or_else(|| {
        let wanted = through_links(path).with_extension(extension);
        entry_ignoring_case(wanted.parent()?, wanted.file_name()?)
    })
}

/// Where to write the companion of `path`: over the one it has, or else in the case of its own extension.
pub fn companion_to_write(path: &Path, extension: &str) -> PathBuf {
    beside(path, extension).unwrap_or_else(|| {
        let upper = path
            .extension()
            .is_some_and(|own| own.as_encoded_bytes().iter().all(u8::is_ascii_uppercase));
        through_links(path).with_extension(if upper {
            extension.to_ascii_uppercase()
        } else {
            extension.to_owned()
        })
    })
}
