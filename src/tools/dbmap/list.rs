//! `dbmap list`.

use std::collections::HashSet;
use std::path::Path;

use super::{destination, only_operand, operands, write_bytes, write_listing};
use crate::cli::{Args, Opt, Takes, Verb};
use crate::miramon::dependencies::{Dependencies, Dependency};
use crate::miramon::listing::{Cell, Listing};
use crate::miramon::map::{Content, Map, MapLayer};
use crate::miramon::package::{Package, is_package};
use crate::table::Kind::{Logical, Numeric, Text};
use crate::table::{Error, Result, notice};

const FILES: Opt =
    Opt::flag("files", "List every file that a map, layer or multiseries depends on.");
const MAKE: Opt = Opt::new(
    "make",
    "TARGET",
    Takes::File,
    "Print those files as a rule for TARGET that make can include.",
);

pub const VERB: Verb = Verb {
    name: "list",
    operands: "MAP | PACKAGE",
    help: "List a map's layers from the bottom up, or a package's parts.",
    options: &[FILES, MAKE],
    run,
};

fn run(args: &Args) -> Result<()> {
    if args.at_most_one(&[&FILES, &MAKE])?.is_some() {
        return dependencies(args);
    }
    match only_operand(args, "FILE")? {
        path if is_package(path) => write_listing(args, parts(&Package::open(path)?)),
        path => write_listing(args, layers(&Map::open(path)?)),
    }
}

fn dependencies(args: &Args) -> Result<()> {
    let entries = operands(args)?;
    if let Some(package) = entries.iter().find(|entry| is_package(entry)) {
        return Err(
            Error::usage("a package holds its own files, which dbmap list shows").in_file(package)
        );
    }
    let needed = Dependencies::of(&entries)?.complete()?;
    needed.missing().for_each(|problem| notice::warn(problem.to_error("")));
    match args.path(&MAKE) {
        Some(target) => write_bytes(&destination(args)?, &needed.make_rules(target)?),
        None => write_listing(args, files(&needed)),
    }
}

fn layers(map: &Map) -> Listing<8> {
    for problem in map.check_order() {
        notice::warn(problem.to_error(""));
    }
    let row = |(layer, order): (MapLayer, u64)| {
        let nothing = || Cell::from("");
        let [file, green, blue, name] = match &layer.content {
            Content::File(file) => [file.as_path().into(), nothing(), nothing(), nothing()],
            Content::Bands([red, green, blue]) => {
                [red.as_path().into(), green.as_path().into(), blue.as_path().into(), nothing()]
            }
            Content::Service { url, name } => {
                [url.as_str().into(), nothing(), nothing(), name.as_str().into()]
            }
        };
        [
            order.into(),
            Cell::Text(layer.stack.name()),
            layer.section.into(),
            file,
            Cell::Logical(layer.visible),
            green,
            blue,
            name,
        ]
    };
    let fields = [
        ("ORDER", Numeric),
        ("KIND", Text),
        ("SECTION", Text),
        ("FILE", Text),
        ("VISIBLE", Logical),
        ("GREEN", Text),
        ("BLUE", Text),
        ("NAME", Text),
    ];
    Listing::new(fields, map.layers().into_iter().zip(1..).map(row))
}

fn parts(package: &Package) -> Listing<4> {
    let rows = package.parts().iter().map(|part| {
        let kind = if part.is_bookkeeping() { "package" } else { "file" };
        [part.name.as_str().into(), kind.into(), part.size.into(), part.packed_size.into()]
    });
    Listing::new([("PART", Text), ("KIND", Text), ("SIZE", Numeric), ("PACKED", Numeric)], rows)
}

fn files(needed: &Dependencies) -> Listing<4> {
    let row = |file: &Dependency, holder: &Path, place: String| {
        [file.path.as_path().into(), Cell::Number(file.size), holder.into(), Cell::Text(place)]
    };
    let entries = needed.iter().filter(|file| file.is_entry);
    let mut rows: Vec<_> = entries.map(|file| row(file, Path::new(""), String::new())).collect();
    let mut listed = HashSet::new();
    for (holder, need) in
        needed.iter().flat_map(|file| file.needs.iter().map(move |need| (file, need)))
    {
        let file = needed.target(need);
        if !file.is_entry && listed.insert(&file.absolute) {
            rows.push(row(file, &holder.path, need.place.to_string()));
        }
    }
    Listing::new([("FILE", Text), ("SIZE", Numeric), ("NEEDED_BY", Text), ("PLACE", Text)], rows)
}
