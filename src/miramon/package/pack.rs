//! Writing a package.
//!
//! The files keep their places below the deepest folder that holds them all, so that companions
//! stay together and relative paths in the cells of tables stay true.

use std::collections::{BTreeSet, HashMap};
use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::opc::{self, Relation};
use super::quiet::QuietFile;
use super::relink::Relinked;
use super::thumbnail;
use crate::format::ini::{self, Edit, Ini};
use crate::miramon::dependencies::{Dependencies, Dependency};
use crate::miramon::problem::Locus;
use crate::miramon::references::Reference;
use crate::miramon::rel;
use crate::stream::IniFile;
use crate::stream::windows;
use crate::stream::{NewFile, Outlet, Staging, paths, spill};
use crate::table::Caseless;
use crate::table::{Context, Encoding, Error, Result, notice};

/// Sizes from here up get ZIP64 headers, with room for data that grow when they are deflated.
const LARGE: u64 = 4_000_000_000;
const CHUNK: usize = 256 << 10;
/// Formats that deflating would only slow down.
const COMPRESSED: [&str; 8] = ["jpg", "jpeg", "png", "gif", "jp2", "j2c", "sid", "ecw"];

/// Writes the package of `files` to `outlet`. Those that are missing are left out.
pub fn pack(files: &Dependencies, title: &str, mut outlet: Outlet) -> Result<()> {
    let names = &part_names(files)?;
    let relinked = &Relinked::new(files, names)?;
    let write_to = |file: &File| -> Result<()> {
        let mut packer =
            Packer { zip: ZipWriter::new(QuietFile::new(file)), files, names, relinked };
        packer.write(title)?;
        Ok(packer.zip.finish()?.settle()?)
    };
    if outlet.is_named() {
        let (file, mut staging) = (NewFile::create(outlet.name())?, Staging::default());
        write_to(file.file()).in_file(outlet.name())?;
        staging.add(file);
        return staging.commit();
    }
    // Sizes go into headers that are already written, which a pipe does not allow.
    let folder = spill::Budget::default().folder;
    let mut spool = spill::file(&folder)?;
    write_to(&spool).in_file(&folder)?;
    spool.rewind()?;
    let mut chunk = vec![0; CHUNK];
    while let len @ 1.. = spool.read(&mut chunk)? {
        outlet.write(&chunk[..len])?;
    }
    outlet.finish()
}

/// The name in the package of each file that exists, by its absolute path.
pub(super) type Names<'a> = HashMap<&'a Path, String>;

fn part_names(files: &Dependencies) -> Result<Names<'_>> {
    let present = || files.iter().filter(|file| file.size.is_some());
    let mut root = present().next().map(|file| file.absolute.clone()).unwrap_or_default();
    root.pop();
    for file in present() {
        while !file.absolute.starts_with(&root) && root.pop() {}
    }
    let (mut names, mut taken) = (Names::new(), BTreeSet::new());
    for file in present() {
        let inner = file.absolute.strip_prefix(&root).unwrap_or(&file.absolute);
        let name = Encoding::UNSTATED.decode(inner.as_os_str().as_bytes()).into_owned();
        if opc::is_bookkeeping(&name) || name.contains('\\') || !taken.insert(name.caseless()) {
            let reason = "on Windows this name would clash with another in the package; rename it";
            return Err(Error::data(reason).in_file(&file.path));
        }
        names.insert(&file.absolute, name);
    }
    Ok(names)
}

struct Packer<'a> {
    zip: ZipWriter<QuietFile<'a>>,
    files: &'a Dependencies,
    names: &'a Names<'a>,
    relinked: &'a Relinked,
}

impl<'a> Packer<'a> {
    fn name(&self, file: &Dependency) -> Option<&'a str> {
        self.names.get(file.absolute.as_path()).map(String::as_str)
    }

    fn write(&mut self, title: &str) -> Result<()> {
        let files = self.files;
        let parts: Vec<_> =
            files.iter().filter_map(|file| Some((file, self.name(file)?))).collect();
        let types = opc::content_types(parts.iter().map(|(_, name)| *name).chain([opc::THUMBNAIL]));
        self.add(opc::CONTENT_TYPES, types.as_bytes())?;
        let entries = parts.iter().filter(|(file, _)| file.is_entry);
        let mut targets: BTreeSet<_> = entries.map(|(_, name)| (Relation::Entry, *name)).collect();
        targets.extend([
            (Relation::CoreProperties, opc::CORE_PROPERTIES),
            (Relation::Thumbnail, opc::THUMBNAIL),
        ]);
        self.add(&opc::relationships_name(""), opc::relationships(&targets).as_bytes())?;
        self.add(opc::CORE_PROPERTIES, opc::core_properties(title).as_bytes())?;
        self.add(opc::THUMBNAIL, &thumbnail::of(parts.iter().map(|(file, _)| &*file.path)))?;
        for (done, (file, name)) in parts.iter().enumerate() {
            notice::progress("packing", done as u64, Some(parts.len() as u64));
            self.add_file(file, name).in_file(&file.path)?;
            self.add_relationships(file, name)?;
        }
        Ok(())
    }

    /// No time, owner or mode is recorded, so that equal files give an equal package.
    fn start(&mut self, name: &str, size: u64) -> Result<()> {
        let is_compressed =
            COMPRESSED.iter().any(|known| paths::has_extension(name.as_ref(), known));
        let method =
            if is_compressed { CompressionMethod::Stored } else { CompressionMethod::Deflated };
        let options =
            SimpleFileOptions::DEFAULT.compression_method(method).large_file(size >= LARGE);
        let name =
            if name == opc::CONTENT_TYPES { name.into() } else { opc::percent_encoded(name) };
        Ok(self.zip.start_file(name, options)?)
    }

    fn add(&mut self, name: &str, contents: &[u8]) -> Result<()> {
        self.start(name, contents.len() as u64)?;
        Ok(self.zip.write_all(contents)?)
    }

    fn add_file(&mut self, file: &Dependency, name: &str) -> Result<()> {
        if file.has_keys() {
            let mut keys = Ini::open(&file.path)?;
            keys.edit_entries(|entry| {
                self.relocate(Reference::of(entry, &file.path), entry.value, name)
            })?;
            self.add(name, &keys.to_bytes()?)
        } else if paths::has_extension(&file.path, "dsn") {
            self.add(name, &without_secrets(&file.path)?.to_bytes()?)
        } else {
            let contents = File::open(self.relinked.source_of(file))?;
            self.start(name, contents.metadata()?.len())?;
            let mut contents = io::BufReader::with_capacity(CHUNK, contents);
            Ok(io::copy(&mut contents, &mut self.zip).map(drop)?)
        }
    }

    /// How the part `holder` is to name a file that it has so far named as `written`.
    fn relocate(&self, reference: Option<Reference>, written: &str, holder: &str) -> Result<Edit> {
        let file = reference.map(|reference| windows::absolute(&reference.file)).transpose()?;
        let Some(target) = file.and_then(|file| self.names.get(file.as_path())) else {
            return Ok(Edit::Keep);
        };
        let path = windows::spelled(&windows::between(holder.as_ref(), target.as_ref()))?;
        Ok(if path == ini::unquoted(written) { Edit::Keep } else { Edit::Replace(path) })
    }

    fn add_relationships(&mut self, file: &Dependency, name: &str) -> Result<()> {
        let mut targets = BTreeSet::new();
        for need in &file.needs {
            let relation =
                if need.place == Locus::Whole { Relation::Companion } else { Relation::Reference };
            targets.extend(self.name(self.files.target(need)).map(|target| (relation, target)));
        }
        if targets.is_empty() {
            return Ok(());
        }
        self.add(&opc::relationships_name(name), opc::relationships(&targets).as_bytes())
    }
}

/// A package is made to be handed on, and a password is not.
fn without_secrets(dsn: &Path) -> Result<Ini> {
    let mut keys = Ini::open(dsn)?;
    keys.edit_entries(|entry| {
        if !rel::is_secret(entry.key) {
            return Ok(Edit::Keep);
        }
        notice::warn(Error::data(format!("{} is left out of the package", entry.key)).in_file(dsn));
        Ok(Edit::Remove)
    })?;
    Ok(keys)
}
