//! Finding and decoding the files that a script names, which may have been saved under DOS or OS/2.

use std::fs::File;
use std::io::Read;
use std::path::{Component, Path, PathBuf};

use crate::format::unicode::{Unicode, is_mostly_utf8};
use crate::stream::windows;
use crate::table::{Context, Encoding, Error, Evidence, Result};

/// The most bytes in a script and its other files, counting a file each time that it is read.
const MOST_BYTES: u64 = 64 << 20;

/// A name with forward slashes and no drive letter, and whether it had one.
fn without_drive(written: &str) -> (String, bool) {
    let rest = windows::after_drive(written);
    (rest.unwrap_or(written).replace('\\', "/"), rest.is_some())
}

/// The places that `written` may mean, seen from `folder`.
fn readings(folder: &Path, written: &str) -> [PathBuf; 2] {
    let (name, _) = without_drive(written);
    [&*name, name.trim_start_matches('/')].map(|name| windows::follow(folder, name.as_ref()))
}

/// The folders of `@DATA PATH`. An empty name stands for the script's own folder.
pub struct DataPath(pub Vec<String>);

impl DataPath {
    /// Looks for a file that is named in the file `from`, which is `script` or one that it includes.
    pub fn find(&self, written: &str, from: &Path, script: &Path) -> Option<PathBuf> {
        let homes =
            [from.parent(), script.parent(), None].map(|folder| folder.unwrap_or(Path::new("")));
        let listed = self.0.iter().map(String::as_str).chain([""]);
        let folders =
            listed.flat_map(|folder| homes.iter().flat_map(move |home| readings(home, folder)));
        let (name, has_drive) = without_drive(written);
        // Old scripts name folders of a disk that is long gone, but their files tend to stay together.
        let bare = name.rsplit('/').next().filter(|_| has_drive || written.starts_with('\\'));
        let names = [written].into_iter().chain(bare);
        let mut places =
            names.flat_map(|name| folders.clone().flat_map(move |folder| readings(&folder, name)));
        places.find(|place| place.is_file())
    }
}

/// Where a file that the script names is written. Given a `folder`, it is always inside that.
pub fn output_path(folder: Option<&Path>, written: &str) -> PathBuf {
    let (name, has_drive) = without_drive(written);
    let is_dos_root = has_drive || written.starts_with('\\');
    let path = Path::new(if is_dos_root { name.trim_start_matches('/') } else { &name });
    let escapes = path.has_root() || path.components().any(|part| part == Component::ParentDir);
    let parent = path.parent().filter(|_| folder.is_none() || !escapes).unwrap_or(Path::new(""));
    let parent = windows::follow(folder.unwrap_or(Path::new("")), parent.as_os_str());
    parent.join(path.file_name().unwrap_or_default())
}

/// The contents of a file, with line feeds between its lines.
pub struct Contents {
    pub text: String,
    /// The code page that it was taken to be in, if that is a guess.
    pub guess: Option<Encoding>,
}

/// Reads a file, or standard input for `-`, and adds its length to `total`.
pub fn read(path: &Path, encoding: Option<Encoding>, total: &mut u64) -> Result<Contents> {
    let source: Box<dyn Read> = match path == Path::new("-") {
        true => Box::new(std::io::stdin()),
        false => Box::new(File::open(path).in_file(path)?),
    };
    let mut bytes = Vec::new();
    let room = (MOST_BYTES + 1).saturating_sub(*total);
    *total += source.take(room).read_to_end(&mut bytes).in_file(path)? as u64;
    if *total > MOST_BYTES {
        let fault = format!("this takes the script's files past the limit of {MOST_BYTES} bytes");
        return Err(Error::data(fault).in_file(path));
    }
    let Contents { text, guess } = decode(&bytes, encoding).in_file(path)?;
    let before_end_mark = text.split('\x1a').next().unwrap_or_default().trim_end_matches('\0');
    if before_end_mark.contains('\0') {
        return Err(Error::data("this is not a text file; --like makes a script from a table")
            .in_file(path));
    }
    Ok(Contents { text: before_end_mark.replace("\r\n", "\n").replace('\r', "\n"), guess })
}

fn decode(bytes: &[u8], stated: Option<Encoding>) -> Result<Contents> {
    if let Some(unicode) = Unicode::sniff(bytes) {
        return Ok(Contents { text: unicode.decode(bytes)?, guess: None });
    }
    let bytes = bytes.split(|&byte| byte == 0x1A).next().unwrap_or_default();
    let is_utf8 = std::str::from_utf8(bytes).is_ok();
    if !is_utf8 && stated.map_or_else(|| is_mostly_utf8(bytes), Encoding::is_utf8) {
        let line =
            1 + bytes.utf8_chunks().next().map_or(0, |chunk| chunk.valid().matches('\n').count());
        return Err(Error::data(format!(
            "line {line} is not UTF-8; mend it, or name the file's encoding with --encoding"
        )));
    }
    let pages = [Encoding::CP1252].into_iter().chain(Encoding::from_number(850));
    let likeliest = || pages.max_by_key(|page| plausibility(&page.decode(bytes)));
    let guess = (stated.is_none() && !is_utf8).then(likeliest).flatten();
    let guess = guess.map(|western| beyond_the_west(bytes, western).unwrap_or(western));
    Ok(Contents {
        text: stated.or(guess).unwrap_or(Encoding::UTF8).decode(bytes).into_owned(),
        guess,
    })
}

/// The code page of a text that is clearly in none of Western Europe's.
fn beyond_the_west(bytes: &[u8], western: Encoding) -> Option<Encoding> {
    let mut evidence = Evidence::default();
    bytes.split(|&byte| byte == b'\n').for_each(|line| evidence.add(line));
    Some(evidence.page(western)).filter(|page| ![1252, 850, 437].contains(&page.number()))
}

/// How well the characters beyond ASCII fit into the words round them.
fn plausibility(text: &str) -> usize {
    const COMMON_LETTERS: &str = "àáâãäåæçèéêëìíîïñòóôõöøùúûü";
    let after = text.chars().skip(1).chain([' ']);
    let score = |((before, letter), after): ((char, char), char)| {
        let is_common = letter.to_lowercase().all(|lower| COMMON_LETTERS.contains(lower));
        let is_in_word = before.is_ascii_alphabetic() || after.is_ascii_alphabetic();
        match letter {
            'ß' if "aeiouäöü".contains(before) => 2,
            _ if !is_common || !is_in_word => 0,
            _ if letter.is_lowercase() => 2,
            _ => usize::from(!before.is_lowercase()),
        }
    };
    [' '].into_iter().chain(text.chars()).zip(text.chars()).zip(after).map(score).sum()
}
