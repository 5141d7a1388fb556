//! People, places, companies and sentences.
//!
//! The fields of one person share their randomness. Each makes again the parts that it shows.

use super::lexicon::{Lexicon, Town};
use super::random::{Dice, Stream};
use super::template::Template;
use super::{Extent, Slot};

/// Those that RFC 2606 reserves for examples. All are of one length.
const DOMAINS: [&str; 3] = ["@example.com", "@example.org", "@example.net"];
/// The least size of an e-mail address, which leaves room for a letter and seven digits.
pub const SHORTEST_EMAIL: usize = 20;
/// The numbers that tell addresses apart start here, and have up to so many digits.
const FIRST_SERIAL: u64 = 10;
const SERIAL_DIGITS: usize = 16;
/// How many phrases are tried before one is shortened to fit.
const TRIES: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    First,
    Last,
    Full,
    Email,
    Phone,
    Street,
    City,
    Postcode,
    Region,
    Country,
    Company,
    Sentence,
}

/// The rule for one `PERSON`, `PLACE`, `COMPANY` or `SENTENCE` type.
pub struct Lifelike {
    part: Part,
    lexicon: &'static Lexicon,
    /// The characters that an address, a company or a sentence is made to fit.
    room: usize,
    /// Whether each e-mail address has a number of its own.
    pub is_numbered: bool,
    given: Stream,
    family: Stream,
    town: Stream,
    own: Stream,
}

fn characters(text: &[u8]) -> usize {
    text.iter().filter(|&&byte| byte & 0xC0 != 0x80).count()
}

/// Reduces what follows `start` to the small ASCII letters of its first word, at most `most` of them.
fn keep_plain_letters(slot: &mut Slot, start: usize, most: usize) {
    /// The letter under each accented one from U+00C0, and likewise from U+00E0.
    const BASES: &[u8; 32] = b"aaaaaaaceeeeiiiidnooooo.ouuuuy.y";
    let (mut kept, mut previous) = (start, 0);
    for at in start..slot.len {
        let byte = slot.bytes[at];
        let plain = if previous == 0xC3 { BASES[usize::from(byte & 31)] } else { byte };
        if byte == b' ' || kept - start == most {
            break;
        } else if plain.is_ascii_alphabetic() {
            slot.bytes[kept] = plain.to_ascii_lowercase();
            kept += 1;
        }
        previous = byte;
    }
    slot.truncate(kept);
}

/// A number that no other record has, with no more digits than its position needs.
fn serial(stream: Stream, row: u64) -> u64 {
    let in_order = row + FIRST_SERIAL;
    let least = 10u64.pow(in_order.ilog10());
    least + stream.shuffle(in_order - least, 9 * least)
}

impl Lifelike {
    /// Parts that are given the same `shared` stream agree.
    pub fn new(part: Part, lexicon: &'static Lexicon, room: Option<usize>, shared: Stream) -> Self {
        let [given, family, town] = ["given", "family", "town"].map(|name| shared.named(name));
        let own = shared.named("part").numbered(part as u64);
        let room = room.unwrap_or(usize::MAX);
        Self { part, lexicon, room, is_numbered: false, given, family, town, own }
    }

    /// Gives a telephone a number of its own, in the same country, so that a record can have several.
    pub fn in_field(self, stream: Stream) -> Self {
        if self.part == Part::Phone { Self { own: stream, ..self } } else { self }
    }

    /// Whether other fields of the record show the same person or place.
    pub fn is_shared(&self) -> bool {
        !matches!(self.part, Part::Company | Part::Sentence)
    }

    /// For how many records it is sure to give a value of its own, if it is made to.
    pub fn distinct_values(&self) -> Option<u64> {
        (self.is_numbered && self.part == Part::Email).then(|| {
            let digits = (self.room - DOMAINS[0].len() - 1).min(SERIAL_DIGITS);
            10u64.pow(digits as u32) - FIRST_SERIAL
        })
    }

    fn in_town<'a>(&self, town: &'a Town) -> &'a Template {
        match self.part {
            Part::Phone => &town.phone,
            Part::Postcode => &town.postcode,
            Part::Region => &town.region,
            Part::Country => &town.country,
            _ => &town.name,
        }
    }

    /// The bounds of a value before it is made to fit.
    pub fn extent(&self) -> Extent {
        let Lexicon { given, family, street, company, sentence, towns } = self.lexicon;
        let full =
            || [given.extent(), Extent::ascii(1), family.extent()].into_iter().sum::<Extent>();
        match self.part {
            Part::First => given.extent(),
            Part::Last => family.extent(),
            Part::Full => full(),
            Part::Email => Extent::ascii(full().room() + SERIAL_DIGITS + DOMAINS[0].len()),
            Part::Street => street.extent(),
            Part::Company => company.extent(),
            Part::Sentence => sentence.extent(),
            Part::Phone | Part::City | Part::Postcode | Part::Region | Part::Country => {
                Extent::of_any(towns.iter().map(|town| self.in_town(town).extent()))
            }
        }
    }

    /// Adds the value of the record at `row`, whose randomness is at `seed`.
    pub fn write(&self, row: u64, seed: u64, slot: &mut Slot) {
        let (lexicon, mut dice) = (self.lexicon, self.own.at(seed));
        match self.part {
            Part::First => self.write_given(seed, slot),
            Part::Last => self.write_family(seed, slot),
            Part::Full => {
                self.write_given(seed, slot);
                slot.push_byte(b' ');
                self.write_family(seed, slot);
            }
            Part::Email => self.write_email(row, seed, dice, slot),
            Part::Street => lexicon.street.write(&mut dice, slot),
            Part::Company => self.write_fitting(&lexicon.company, dice, slot),
            Part::Sentence => self.write_fitting(&lexicon.sentence, dice, slot),
            Part::Phone | Part::City | Part::Postcode | Part::Region | Part::Country => {
                self.in_town(self.town.at(seed).pick(&lexicon.towns)).write(&mut dice, slot)
            }
        }
    }

    fn write_given(&self, seed: u64, slot: &mut Slot) {
        self.lexicon.given.write(&mut self.given.at(seed), slot);
    }

    fn write_family(&self, seed: u64, slot: &mut Slot) {
        self.lexicon.family.write(&mut self.family.at(seed), slot);
    }

    /// An address that is too long loses letters of the names, and stays an address.
    fn write_email(&self, row: u64, seed: u64, mut dice: Dice, slot: &mut Slot) {
        let (domain, joint) = (dice.pick(&DOMAINS), *dice.pick(b"..._"));
        let mut digits = itoa::Buffer::new();
        let number = match self.is_numbered {
            true => digits.format(serial(self.own, row)),
            false if dice.below(2) == 0 => digits.format(dice.below(99) + 1),
            false => "",
        };
        let end = slot.len.saturating_add((self.room - domain.len()).saturating_sub(number.len()));
        let start = slot.len;
        self.write_given(seed, slot);
        keep_plain_letters(slot, start, (end - start).max(1));
        if slot.len + 1 < end {
            slot.push_byte(joint);
            let start = slot.len;
            self.write_family(seed, slot);
            keep_plain_letters(slot, start, end - start);
        }
        slot.push(number.as_bytes());
        slot.push(domain.as_bytes());
    }

    /// Adds a phrase that fits, or failing that, the words of one that do.
    fn write_fitting(&self, phrases: &Template, mut dice: Dice, slot: &mut Slot) {
        let start = slot.len;
        let fits = |slot: &Slot| characters(&slot.bytes[start..slot.len]) <= self.room;
        for _ in 0..TRIES {
            slot.truncate(start);
            phrases.write(&mut dice, slot);
            if fits(slot) {
                return;
            }
        }
        while let Some(space) =
            memchr::memrchr(b' ', &slot.bytes[start..slot.len]).filter(|_| !fits(slot))
        {
            slot.truncate(start + space);
        }
    }
}
