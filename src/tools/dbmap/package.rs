//! `dbmap pack` and `dbmap unpack`.

use std::path::Path;

use super::new::{TITLE, stem};
use super::{destination, only_operand, operands};
use crate::cli::shared::{self, OUTPUT};
use crate::cli::{Args, Opt, Takes, Verb};
use crate::miramon::dependencies::Dependencies;
use crate::miramon::map::Map;
use crate::miramon::package::{self, Package, Unpacking};
use crate::stream::paths;
use crate::table::{Error, Result, notice};

const SKIP_MISSING: Opt =
    Opt::flag("skip-missing", "Pack what there is, and only warn of files that are missing.");
const ABSOLUTE_LINKS: Opt = Opt::flag(
    "absolute-links",
    "Also pack the files that cells link to by absolute path, and make those cells relative.",
);
const DIRECTORY: Opt = Opt::new(
    "directory",
    "DIR",
    Takes::Folder,
    "Write the files in DIR, which is made if need be.",
)
.short('C');
const OVERWRITE: Opt = Opt::flag("overwrite", "Replace files that exist.");
pub const LIMIT: Opt =
    Opt::new("limit", "SIZE", Takes::Text, "Let a package expand to SIZE, such as 50G.");

pub const PACK: Verb = Verb {
    name: "pack",
    operands: "FILE...",
    help: "Put maps, layers or a multiseries, with every file that they lead to, in an MMZX package.",
    options: &[TITLE, SKIP_MISSING, ABSOLUTE_LINKS],
    run: pack,
};

pub const UNPACK: Verb = Verb {
    name: "unpack",
    operands: "PACKAGE",
    help: "Take the files out of an MMZX package.",
    options: &[DIRECTORY, OVERWRITE, LIMIT],
    run: unpack,
};

fn pack(args: &Args) -> Result<()> {
    let (entries, destination) = (operands(args)?, destination(args)?);
    let files = Dependencies::following(&entries, args.flag(&ABSOLUTE_LINKS))?.complete()?;
    if let Some(output) = destination.path() {
        if paths::has_extension(output, "mmz") {
            return Err(
                Error::usage("a legacy MMZ cannot be written; name it .mmzx").in_file(output)
            );
        } else if files.iter().any(|file| paths::same_file(&file.path, output)) {
            return Err(
                Error::usage("the package would replace one of its own files").in_file(output)
            );
        }
    }
    for problem in files.missing() {
        if !args.flag(&SKIP_MISSING) {
            return Err(problem.to_error("; --skip-missing packs the rest"));
        }
        notice::warn(problem.to_error(""));
    }
    let outlet = destination.outlet()?;
    if outlet.is_terminal() {
        return Err(args.misuse("a package is binary; name its file with -o"));
    }
    let map = paths::has_extension(entries[0], "mmm").then(|| Map::open(entries[0])).transpose()?;
    let title = args.text(&TITLE)?.or(map.as_ref().and_then(Map::title));
    package::pack(&files, title.unwrap_or(&stem(entries[0])), outlet)
}

/// What [`LIMIT`] says.
pub fn limit(args: &Args) -> Result<Option<u64>> {
    Ok(args.parsed(&LIMIT, shared::size)?.map(|bytes| bytes as u64))
}

fn unpack(args: &Args) -> Result<()> {
    if args.flag(&OUTPUT) {
        return Err(args.misuse("unpack writes many files; name their folder with -C"));
    }
    let how = Unpacking {
        folder: args.path(&DIRECTORY).unwrap_or(Path::new("")),
        overwrite: args.flag(&OVERWRITE),
        limit: limit(args)?,
    };
    Package::open(only_operand(args, "PACKAGE")?)?.unpack(how).map(drop)
}
