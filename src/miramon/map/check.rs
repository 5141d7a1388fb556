//! Checking the keys of a map.

use std::collections::{HashMap, HashSet};

use super::layers::{Numbering, VIEW};
use super::template::BOX_PREFIX;
use super::values::{self, RANGES, Rule};
use super::{Content, Map, Stack};
use crate::format::ini::{self, Entry};
use crate::miramon::companions::{broken_step, metadata_of};
use crate::miramon::companions::{fields_of, is_raster, is_vector};
use crate::miramon::problem::{Check, Locus, Problem};
use crate::miramon::rel::Rel;
use crate::table::Caseless;
use crate::table::excerpt;

/// What the keys of numbered lines of text start with.
const LINE_PREFIXES: [&str; 2] = ["LiniaTextCaixeti_", "LiniaTextPeu_"];

struct Checker<'a> {
    map: &'a Map,
    problems: Vec<Problem>,
}

impl Map {
    /// The gaps and bad values among its keys.
    pub fn check(&self) -> Vec<Problem> {
        let mut checker = Checker { map: self, problems: self.check_order() };
        checker.version();
        checker.print_gaps();
        checker.layers();
        self.ini.entries().for_each(|entry| checker.value(entry));
        self.ini.sections().for_each(|section| checker.ranges(section));
        checker.problems
    }

    /// Those of them that change which layers are drawn, or in what order.
    pub fn check_order(&self) -> Vec<Problem> {
        let mut checker = Checker { map: self, problems: Vec::new() };
        for (stack, numbering) in self.numberings() {
            checker.gaps(stack.prefix(), numbering, Locus::section);
        }
        checker.order();
        checker.problems
    }
}

impl Checker<'_> {
    fn bad_value(&mut self, section: &str, key: &str, message: impl Into<String>) {
        self.problems.push(Problem::new(
            Check::Value,
            &self.map.path,
            Locus::key(section, key),
            message,
        ));
    }

    /// A template has neither layers nor a version.
    fn version(&mut self) {
        let version =
            ["VERSIO", "VERSION"].iter().find_map(|name| self.map.ini.value(name, "Vers"));
        if version.is_none() && !self.map.layers().is_empty() {
            self.bad_value("VERSIO", "Vers", "the version is not given; write 2");
        }
    }

    fn gaps(&mut self, prefix: &str, numbering: Numbering, place: impl Fn(&str) -> Locus) {
        let lacking = numbering.reached.len() + 1;
        let message = format!(
            "this is ignored, since the numbers run from 1 and stop at {prefix}{lacking}, which is not there"
        );
        let problem = |name| Problem::new(Check::Gap, &self.map.path, place(name), &message);
        self.problems.extend(numbering.cut_off.into_iter().map(problem));
    }

    fn print_gaps(&mut self) {
        let ini = &self.map.ini;
        self.gaps(BOX_PREFIX, Numbering::of(ini.sections(), BOX_PREFIX), Locus::section);
        let mut keys: HashMap<_, Vec<_>> = HashMap::new();
        ini.entries().for_each(|entry| keys.entry(entry.section).or_default().push(entry.key));
        for (section, keys) in ini.sections().filter_map(|section| keys.get_key_value(section)) {
            for prefix in LINE_PREFIXES {
                self.gaps(prefix, Numbering::of(keys.iter().copied(), prefix), |key| {
                    Locus::key(section, key)
                });
            }
        }
    }

    fn layers(&mut self) {
        for layer in self.map.layers() {
            for key in layer.stack.file_keys() {
                let Some(name) = self.map.ini.value(layer.section, key) else {
                    self.bad_value(
                        layer.section,
                        key,
                        "this layer does not say where its data are",
                    );
                    continue;
                };
                let objection = match layer.stack {
                    Stack::Wms => (!ini::is_url(name)).then_some("is not the address of a server"),
                    Stack::Vector => {
                        is_raster(name.as_ref()).then_some("is a raster, not a vector file")
                    }
                    _ => is_vector(name.as_ref()).then_some("is a vector file, not a raster"),
                };
                if let Some(objection) = objection {
                    self.bad_value(layer.section, key, format!("{} {objection}", excerpt(name)));
                }
            }
        }
    }

    fn order(&mut self) {
        let Some((key, listed)) = self.map.stated_order() else { return };
        let mut unlisted: HashSet<_> =
            self.map.layers().iter().map(|layer| layer.section.caseless()).collect();
        for section in listed.filter(|section| !unlisted.remove(&section.caseless())) {
            self.bad_value(
                VIEW,
                key,
                format!("{} is no layer, or is listed twice", excerpt(section)),
            );
        }
    }

    fn value(&mut self, Entry { section, key, value }: Entry) {
        if self.map.ini.get(section, key) != Some(value) {
            return self.bad_value(section, key, "this key has two values, and the first counts");
        }
        let value = ini::unquoted(value);
        let wanted = match Rule::of(key).filter(|_| !value.is_empty()) {
            Some(Rule::Field) => self.field_objection(section, value),
            rule => rule.and_then(|rule| rule.objection(value)),
        };
        if let Some(wanted) = wanted {
            self.bad_value(section, key, format!("{} is not {wanted}", excerpt(value)));
        }
    }

    /// A table that cannot be read is a problem of its own.
    fn field_objection(&self, section: &str, field: &str) -> Option<String> {
        let Content::File(layer) = self.map.layer(section, Stack::Vector).content else {
            return None;
        };
        if field.contains(Rel::STEP_MARK) {
            let lost = broken_step(&Rel::open(&metadata_of(&layer)).ok()?, field)?;
            return Some(format!("a way through links that reaches the field {}", excerpt(lost)));
        }
        let schema = fields_of(&layer)?;
        let count = schema.columns().len() as i64;
        // A negative position is taken for none.
        let exists = field.parse().map_or(schema.find(field).is_some(), |place: i64| place < count);
        (!exists)
            .then(|| format!("one of the {count} fields of {}, counted from 0", layer.display()))
    }

    fn ranges(&mut self, section: &str) {
        for [low, high] in RANGES {
            let number = |key| self.map.ini.value(section, key).and_then(values::number);
            if let Some((least, most)) = number(low).zip(number(high)).filter(|(a, b)| a > b) {
                self.bad_value(
                    section,
                    low,
                    format!("{least} is more than {high}, which is {most}"),
                );
            }
        }
    }
}
