//! `dbmap meta`.

use std::path::{Path, PathBuf};

use super::{only_operand, place_of, write_bytes, write_listing};
use crate::cli::shared::{IN_PLACE, OUTPUT};
use crate::cli::{Args, Io, Opt, Takes, Verb};
use crate::format::ini::Ini;
use crate::miramon::listing::{Cell, Listing};
use crate::miramon::map::{Map, template};
use crate::miramon::package::is_package;
use crate::miramon::references::move_paths;
use crate::miramon::{has_own_rel, metadata_of};
use crate::stream::IniFile;
use crate::stream::{Staging, paths};
use crate::table::{Context, Error, Result, excerpt, notice};

const SET: Opt =
    Opt::new("set", "SECTION.KEY=VALUE", Takes::Text, "Set a key. It may be repeated.");
const UNSET: Opt =
    Opt::new("unset", "SECTION.KEY", Takes::Text, "Remove a key. It may be repeated.");
const APPLY: Opt = Opt::new(
    "apply-template",
    "FILE",
    Takes::File,
    "Give the map the print settings of FILE, a template or another map.",
);
const SAVE: Opt = Opt::new(
    "save-template",
    "FILE",
    Takes::File,
    "Save the map's print settings as the template FILE.",
);

pub const VERB: Verb = Verb {
    name: "meta",
    operands: "FILE",
    help: "List or change the keys of a REL, a map or a template. A layer or a table stands for its REL.",
    options: &[SET, UNSET, APPLY, SAVE, IN_PLACE],
    run,
};

fn run(args: &Args) -> Result<()> {
    let path = keys_of(only_operand(args, "FILE")?)?;
    let changes = [&SET, &UNSET, &APPLY].into_iter().find(|option| args.flag(option));
    if let Some(target) = args.path(&SAVE) {
        args.at_most_one(&[&SAVE, changes.unwrap_or(&SET), &OUTPUT, &IN_PLACE])?;
        save_template(&path, target)
    } else if changes.is_some() {
        edit(args, &path)
    } else if args.flag(&IN_PLACE)
        || args.path(&OUTPUT).is_some_and(|output| paths::same_file(output, &path))
    {
        Err(args.misuse("there is nothing to change without --set, --unset or --apply-template"))
    } else {
        let keys = Ini::open(&path)?;
        if keys.entries().next().is_none() {
            return Err(Error::data("there are no keys here, so it is no REL or map").in_file(path));
        }
        let rows =
            keys.entries().map(|entry| [entry.section, entry.key, entry.value].map(Cell::from));
        write_listing(args, Listing::of_text(["SECTION", "KEY", "VALUE"], rows))
    }
}

fn keys_of(file: &Path) -> Result<PathBuf> {
    if is_package(file) {
        return Err(
            Error::usage("this is a package; take its map out with dbmap unpack").in_file(file)
        );
    }
    Ok(if has_own_rel(file) { metadata_of(file) } else { file.to_owned() })
}

fn save_template(map: &Path, target: &Path) -> Result<()> {
    if paths::same_file(map, target) {
        return Err(
            Error::usage("the template would replace the map; name another file").in_file(map)
        );
    }
    let mut staging = Staging::default();
    template::extract(&Map::open(map)?, target)?.stage(target, &mut staging)?;
    staging.commit()
}

/// Sections may have dots in their names, as fields do, and keys hardly ever.
fn section_and_key<'a>(name: &'a str, option: &Opt) -> Result<(&'a str, &'a str)> {
    let split = name
        .rsplit_once('.')
        .map(|(section, key)| (section.trim_matches(['[', ']', ' ']), key.trim()));
    split
        .filter(|(section, key)| !section.is_empty() && !key.is_empty())
        .ok_or_else(|| misspelled(name, option))
}

fn misspelled(typed: &str, option: &Opt) -> Error {
    Error::usage(format!("--{} takes {}, not {}", option.long, option.placeholder, excerpt(typed)))
}

fn edit(args: &Args, path: &Path) -> Result<()> {
    let destination = Io::destination(args, &[path])?;
    let mut keys = match args.path(&APPLY) {
        Some(template) => template::apply(&Map::open(template)?, Map::open(path)?)?,
        None => Ini::open(path)?,
    };
    if keys.is_other_text() {
        return Err(Error::data("there are no sections here, so it is no REL or map").in_file(path));
    }
    // Standard output is taken to end up beside the input.
    if place_of(&destination) != "-" {
        move_paths(&mut keys, path, place_of(&destination))?;
    }
    for name in args.texts(&UNSET)? {
        let (section, key) = section_and_key(name, &UNSET)?;
        if keys.get(section, key).is_none() {
            notice::warn(
                Error::data(format!("there is no {key} in [{section}] to remove")).in_file(path),
            );
        }
        keys.remove(section, key);
    }
    for setting in args.texts(&SET)? {
        let (name, value) = setting.split_once('=').ok_or_else(|| misspelled(setting, &SET))?;
        let (section, key) = section_and_key(name, &SET)?;
        keys.set(section, key, value).in_file(path)?;
    }
    write_bytes(&destination, &keys.to_bytes().in_file(path)?)
}
