//! The names, towns and phrases of each language.
//!
//! A file holds lists, each under its `[name]`, with commas or line ends between the entries. In an
//! entry `{name}` is any entry of that list, `#` a digit, `%` one from 1 to 9, `@` a letter that
//! postcodes use, and `_` a space. A `[country; name; end of its postcodes; telephone]` has lines
//! of `region: town=start of its postcodes`.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::template::Template;

pub static ENGLISH: LazyLock<Lexicon> = LazyLock::new(|| Lexicon::read(include_str!("en.txt")));
pub static SPANISH: LazyLock<Lexicon> = LazyLock::new(|| Lexicon::read(include_str!("es.txt")));
pub static CATALAN: LazyLock<Lexicon> = LazyLock::new(|| Lexicon::read(include_str!("ca.txt")));

/// What one language has to draw from.
pub struct Lexicon {
    pub given: Template,
    pub family: Template,
    pub street: Template,
    pub company: Template,
    pub sentence: Template,
    pub towns: Vec<Town>,
}

/// Things that must agree in an address.
pub struct Town {
    pub name: Template,
    pub postcode: Template,
    pub region: Template,
    pub country: Template,
    pub phone: Template,
}

/// The text of each list, by name.
struct Lists<'a>(HashMap<&'a str, &'a str>);

fn entries(text: &str) -> impl Iterator<Item = &str> {
    text.split([',', '\n']).map(str::trim).filter(|entry| !entry.is_empty())
}

impl Lists<'_> {
    fn any_of(&self, name: &str) -> Template {
        Template::Either(entries(self.0[name]).map(|entry| self.phrase(entry)).collect())
    }

    fn phrase(&self, mut text: &str) -> Template {
        let mut parts = Vec::new();
        while let Some(at) = text.find(['{', '#', '%', '@', '_']) {
            parts.extend((at > 0).then(|| Template::text(&text[..at])));
            let (mark, after) = text[at..].split_at(1);
            text = after;
            parts.push(match mark {
                "#" => Template::Letter(('0'..='9').collect()),
                "%" => Template::Letter(('1'..='9').collect()),
                "@" => Template::Letter("ABEGHJLNPRSTWXY".chars().collect()),
                "_" => Template::text(" "),
                _ => {
                    let name;
                    (name, text) = after.split_once('}').unwrap_or_default();
                    self.any_of(name)
                }
            });
        }
        parts.extend((!text.is_empty()).then(|| Template::text(text)));
        Template::sequence(parts)
    }

    /// Adds the towns under a heading, if it is that of a country.
    fn add_towns(&self, heading: &str, lines: &str, towns: &mut Vec<Town>) {
        let ["country", country, ending, phone] = heading.split("; ").collect::<Vec<_>>()[..]
        else {
            return;
        };
        let phone = self.phrase(phone);
        for (region, listed) in lines.lines().filter_map(|line| line.split_once(':')) {
            let pairs = entries(listed).filter_map(|entry| entry.split_once('='));
            towns.extend(pairs.map(|(name, start)| Town {
                name: Template::text(name),
                postcode: self.phrase(&format!("{start}{ending}")),
                region: Template::text(region),
                country: Template::text(country),
                phone: phone.clone(),
            }));
        }
    }
}

impl Lexicon {
    fn read(text: &str) -> Self {
        let sections = || text.split('[').filter_map(|section| section.split_once(']'));
        let (lists, mut towns) = (Lists(sections().collect()), Vec::new());
        sections().for_each(|(heading, lines)| lists.add_towns(heading, lines, &mut towns));
        let [given, family, street, company, sentence] =
            ["given", "family", "street", "company", "sentence"].map(|name| lists.any_of(name));
        Self { given, family, street, company, sentence, towns }
    }
}
