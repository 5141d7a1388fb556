//! The shapes of a field's texts, and made-up labels for a field that has few.

use std::collections::BTreeSet;

use crate::fill::compile::{LARGEST_SIZE, parse_pattern};
use crate::fill::drafting::{Definitions, can_quote, quoted};
use crate::fill::values::Slot;
use crate::fill::values::lifelike::SHORTEST_EMAIL;
use crate::fill::values::random::{self, Stream};

/// Text with no more distinct values than this becomes a weighted choice of made-up ones.
const MOST_CATEGORIES: usize = 20;
/// Text with no more shapes than this, and no longer than that, is a code.
const MOST_SHAPES: usize = 12;
const LONGEST_CODE: usize = 64;
/// How many alternatives a pattern shares among its shapes.
const SHARES: u64 = 10;

/// What has been seen of a field's texts.
#[derive(Default)]
pub struct Texts {
    count: u64,
    pub longest: usize,
    addresses: u64,
    /// The kinds of character that occur anywhere.
    kinds: BTreeSet<char>,
    /// Those at each place, while all the texts are of one length.
    places: Vec<BTreeSet<char>>,
    lengths_differ: bool,
    /// Whether some letter is no hexadecimal digit.
    is_past_f: bool,
    /// The distinct texts and the distinct shapes, while there are few.
    categories: Vec<Group>,
    shapes: Vec<Group>,
}

/// Texts that are alike.
struct Group {
    hash: u64,
    shape: String,
    count: u64,
}

fn tally(groups: &mut Vec<Group>, most: usize, identity: &str, shape: &str) {
    if groups.len() <= most {
        let hash = random::hash(identity.as_bytes());
        match groups.iter_mut().find(|group| group.hash == hash) {
            Some(group) => group.count += 1,
            None => groups.push(Group {
                hash,
                shape: shape.chars().take(LONGEST_CODE).collect(),
                count: 1,
            }),
        }
    }
}

/// `A`, `a` or `9` for a capital, a small letter or a digit. Other ASCII stands for itself.
fn kind(letter: char) -> char {
    match letter {
        _ if letter.is_uppercase() => 'A',
        _ if letter.is_numeric() => '9',
        _ if letter.is_ascii_punctuation() && !"\\\"<".contains(letter) || letter == ' ' => letter,
        _ if letter.is_ascii() && !letter.is_alphabetic() => '_',
        _ => 'a',
    }
}

/// A regular expression for texts that have one of some kinds at each place.
fn pattern(places: impl Iterator<Item = Vec<char>>, is_hexadecimal: bool) -> String {
    let range = |&kind: &char| match kind {
        'A' => if is_hexadecimal { "A-F" } else { "A-Z" }.to_owned(),
        'a' => if is_hexadecimal { "a-f" } else { "a-z" }.to_owned(),
        '9' => "0-9".to_owned(),
        sign => format!("\\{sign}"),
    };
    let class = |kinds: Vec<char>| match kinds[..] {
        [sign @ ('-' | '/' | ' ' | '_' | ':' | '@')] => sign.to_string(),
        _ => format!("[{}]", kinds.iter().map(range).collect::<String>()),
    };
    let classes: Vec<_> = places.map(class).collect();
    let run = |run: &[String]| {
        if run.len() == 1 { run[0].clone() } else { format!("{}{{{}}}", run[0], run.len()) }
    };
    classes.chunk_by(String::eq).map(run).collect()
}

fn shape_pattern(shape: &str) -> String {
    pattern(shape.chars().map(|kind| vec![kind]), false)
}

impl Texts {
    pub fn add(&mut self, text: &str) {
        let shape: String = text.chars().map(kind).collect();
        self.lengths_differ |=
            self.count > 0 && shape.len() != self.longest || shape.len() > LONGEST_CODE;
        (self.count, self.longest) = (self.count + 1, self.longest.max(shape.len()));
        self.addresses += u64::from(
            text.split_once('@').is_some_and(|(_, host)| host.contains('.')) && !text.contains(' '),
        );
        self.is_past_f = self.is_past_f
            || text.contains(|it: char| it.is_alphabetic() && !it.is_ascii_hexdigit());
        self.kinds.extend(shape.chars());
        if !self.lengths_differ {
            self.places.resize_with(shape.len(), BTreeSet::new);
            self.places
                .iter_mut()
                .zip(shape.chars())
                .for_each(|(kinds, kind)| _ = kinds.insert(kind));
        }
        tally(&mut self.categories, MOST_CATEGORIES, text, &shape);
        tally(&mut self.shapes, MOST_SHAPES, &shape, &shape);
    }

    /// A label in the shape of each category that is none of the real texts, if that can be.
    fn labels(&self, categories: &[&Group]) -> Vec<String> {
        let mut labels: Vec<String> = Vec::new();
        for (category, letter) in categories.iter().zip('A'..) {
            let template = parse_pattern(&shape_pattern(&category.shape));
            let drawn = template.iter().flat_map(|template| {
                (0..100).map(move |attempt| {
                    let mut slot = Slot { bytes: &mut [b' '; LONGEST_CODE + Slot::SLACK], len: 0 };
                    template.write(&mut Stream::new(letter.into()).at(attempt), &mut slot);
                    String::from_utf8_lossy(&slot.bytes[..slot.len]).into_owned()
                })
            });
            let is_real =
                |label: &str| categories.iter().any(|it| it.hash == random::hash(label.as_bytes()));
            let spare = (letter..='Z').chain('A'..='Z').chain('a'..='z').map(String::from);
            let label = drawn
                .chain(spare)
                .find(|label| can_quote(label) && !is_real(label) && !labels.contains(label));
            labels.extend(label);
        }
        labels
    }

    fn are_addresses(&self) -> bool {
        2 * self.addresses > self.count
    }

    /// The least size that its types need.
    pub fn least_size(&self) -> usize {
        if self.are_addresses() { SHORTEST_EMAIL } else { 1 }
    }

    /// The types that imitate them. A list that they need is called `list`.
    pub fn types(&self, is_unique: bool, list: &str, definitions: &mut Definitions) -> String {
        let has = |kind| self.kinds.contains(&kind);
        let is_code = has('9') || self.shapes.len() == 1 || !has('a');
        let longest = self.longest.clamp(1, LARGEST_SIZE);
        if (1..=MOST_CATEGORIES).contains(&self.categories.len())
            && self.count >= 2 * self.categories.len() as u64
        {
            let mut categories: Vec<_> = self.categories.iter().collect();
            categories.sort_by_key(|category| std::cmp::Reverse(category.count));
            let weights: String = categories.iter().map(|it| format!(";{}", it.count)).collect();
            format!("CHOICE;;{};W{weights}", definitions.list(list, &self.labels(&categories)))
        } else if self.are_addresses() {
            "PERSON;;EMAIL".into()
        } else if is_code
            && (1..=MOST_SHAPES).contains(&self.shapes.len())
            && longest <= LONGEST_CODE
        {
            let shares = |it: &Group| {
                if self.shapes.len() == 1 { 1 } else { (it.count * SHARES).div_ceil(self.count) }
            };
            let choices = self
                .shapes
                .iter()
                .flat_map(|it| vec![shape_pattern(&it.shape); shares(it) as usize]);
            format!("PATTERN;;{}", quoted(&choices.collect::<Vec<_>>().join("|")))
        } else if self.count > 0 && !self.lengths_differ {
            let places = self.places.iter().map(|kinds| kinds.iter().copied().collect());
            format!("PATTERN;;{}", quoted(&pattern(places, !self.is_past_f)))
        } else if has('9') && !has('A') && !has('a') {
            format!("PATTERN;;\"[0-9]{{{longest}}}\"")
        } else {
            let case = match (has('A'), has('a')) {
                (true, false) => 'U',
                (false, true) => 'L',
                _ => 'M',
            };
            let style = if has('9') {
                "ALPHANUM"
            } else if is_unique && longest < 10 {
                "ALPHA"
            } else {
                "NAME"
            };
            format!("TEXT;{longest};{style};{case}")
        }
    }
}
