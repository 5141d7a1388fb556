//! Reading the regular expression of a `PATTERN`.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use crate::fill::compile::LARGEST_SIZE;
use crate::fill::values::template::Template;

/// How far `*`, `+` and `{n,}` go beyond their least.
const OPEN_END: usize = 8;
const DEEPEST: usize = 50;
const PRINTABLE: RangeInclusive<char> = ' '..='~';
const MOST_LETTERS: usize = 1 << 16;

/// What is wrong with a pattern.
type Parsed<T> = Result<T, String>;

/// The texts that `source` matches.
pub fn parse(source: &str) -> Parsed<Template> {
    let mut parser = Parser { rest: source };
    let template = parser.alternatives(0)?;
    if parser.rest.is_empty() { Ok(template) } else { Err("a ) closes nothing".into()) }
}

struct Parser<'a> {
    rest: &'a str,
}

fn too_long() -> String {
    format!("its texts are past the limit of {LARGEST_SIZE} characters")
}

impl Parser<'_> {
    fn eat(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    fn next(&mut self) -> Parsed<char> {
        let letter = self.rest.chars().next().ok_or("it ends inside [ ] or after \\")?;
        self.rest = &self.rest[letter.len_utf8()..];
        Ok(letter)
    }

    fn alternatives(&mut self, depth: usize) -> Parsed<Template> {
        let mut choices = vec![self.sequence(depth)?];
        while self.eat("|") {
            choices.push(self.sequence(depth)?);
        }
        Ok(if choices.len() == 1 { choices.remove(0) } else { Template::Either(choices.into()) })
    }

    fn sequence(&mut self, depth: usize) -> Parsed<Template> {
        let (mut parts, mut longest) = (Vec::new(), 0);
        while !self.rest.is_empty() && !self.rest.starts_with(['|', ')']) {
            let mut part = self.atom(depth)?;
            if let Some(times) = self.times()? {
                self.eat("?");
                let (least, most) = times.into_inner();
                part = Template::Repeat { part: Box::new(part), least, most };
            }
            let len = part.extent().longest;
            longest += len;
            if longest > LARGEST_SIZE {
                return Err(too_long());
            }
            parts.extend((len > 0).then_some(part));
        }
        Ok(Template::sequence(parts))
    }

    fn atom(&mut self, depth: usize) -> Parsed<Template> {
        let letters = match self.next()? {
            '(' if depth == DEEPEST => {
                return Err(format!("groups are nested past the limit of {DEEPEST}"));
            }
            '(' => {
                self.eat("?:");
                let inner = self.alternatives(depth + 1)?;
                return if self.eat(")") { Ok(inner) } else { Err("a ( is never closed".into()) };
            }
            '^' | '$' => return Ok(Template::text("")),
            sign @ ('?' | '*' | '+' | '{') => {
                return Err(format!("{sign} repeats nothing; write \\{sign} for the sign itself"));
            }
            '[' => self.class()?,
            '.' => ('!'..='~').collect(),
            '\\' => self.escape()?,
            letter => [letter].into(),
        };
        Ok(Template::Letter(letters.into_iter().collect()))
    }

    /// What follows a backslash.
    fn escape(&mut self) -> Parsed<BTreeSet<char>> {
        let letter = self.next()?;
        let belongs: fn(&char) -> bool = match letter.to_ascii_lowercase() {
            'd' => char::is_ascii_digit,
            'w' => |it| it.is_ascii_alphanumeric() || *it == '_',
            's' => |it| *it == ' ',
            _ if letter.is_alphanumeric() => {
                return Err(format!("\\{letter} is not \\d, \\w, \\s or one of their opposites"));
            }
            _ => return Ok([letter].into()),
        };
        Ok(PRINTABLE.filter(|it| belongs(it) == letter.is_lowercase()).collect())
    }

    /// What follows a `[`.
    fn class(&mut self) -> Parsed<BTreeSet<char>> {
        let (is_negated, mut letters) = (self.eat("^"), BTreeSet::new());
        while letters.is_empty() || !self.eat("]") {
            match self.next()? {
                '\\' => letters.extend(self.escape()?),
                '[' if self.rest.starts_with(':') => {
                    return Err("write a class as ranges, such as [A-Za-z]".into());
                }
                first if !self.rest.starts_with("-]") && self.eat("-") => {
                    let range = first..=self.next()?;
                    if !(1..=MOST_LETTERS).contains(&range.clone().count()) {
                        return Err(format!("the range from {first} runs backwards or too far"));
                    }
                    letters.extend(range);
                }
                letter => _ = letters.insert(letter),
            }
        }
        if is_negated {
            letters = PRINTABLE.filter(|letter| !letters.contains(letter)).collect();
        }
        if letters.is_empty() { Err("a class leaves no character".into()) } else { Ok(letters) }
    }

    fn times(&mut self) -> Parsed<Option<RangeInclusive<usize>>> {
        for (sign, times) in [("?", 0..=1), ("*", 0..=OPEN_END), ("+", 1..=1 + OPEN_END)] {
            if self.eat(sign) {
                return Ok(Some(times));
            }
        }
        if !self.eat("{") {
            return Ok(None);
        }
        let written;
        (written, self.rest) = self.rest.split_once('}').ok_or("a { is never closed")?;
        let number = |text: &str| text.trim().parse::<u32>().ok().map(|number| number as usize);
        let (least, most) = match written.split_once(',') {
            None => (number(written), number(written)),
            Some((least, "")) => (number(least), number(least).map(|least| least + OPEN_END)),
            Some((least, most)) => (number(least), number(most)),
        };
        let times = least.zip(most).filter(|(least, most)| least <= most);
        let wrong = || format!("{{{written}}} is not {{n}}, {{n,}} or {{least,most}}");
        times.map(|(least, most)| Some(least..=most)).ok_or_else(wrong)
    }
}
