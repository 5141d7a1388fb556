//! Text that is put together by chance: what a `PATTERN` describes, and the phrases of a lexicon.

use std::sync::Arc;

use super::random::Dice;
use super::{Extent, Slot};

#[derive(Clone, Debug)]
pub enum Template {
    Text(Box<str>),
    /// One of these, which are distinct.
    Letter(Arc<[char]>),
    Sequence(Vec<Template>),
    Either(Arc<[Template]>),
    Repeat {
        part: Box<Template>,
        least: usize,
        most: usize,
    },
}

#[inline]
fn push_letter(letter: char, slot: &mut Slot) {
    slot.push(letter.encode_utf8(&mut [0; 4]).as_bytes());
}

impl Template {
    pub fn text(text: &str) -> Self {
        Self::Text(text.into())
    }

    pub fn sequence(parts: Vec<Self>) -> Self {
        <[Self; 1]>::try_from(parts).map_or_else(Self::Sequence, |[only]| only)
    }

    pub fn extent(&self) -> Extent {
        match self {
            Self::Text(text) => Extent::of_texts(&[text]),
            Self::Letter(letters) => {
                Extent::of_texts(&letters.iter().map(char::to_string).collect::<Vec<_>>())
            }
            Self::Sequence(parts) => parts.iter().map(Self::extent).sum(),
            Self::Either(choices) => Extent::of_any(choices.iter().map(Self::extent)),
            Self::Repeat { part, least, most } => {
                let once = part.extent();
                Extent {
                    longest: once.longest * most,
                    extra_bytes: once.extra_bytes * most,
                    may_be_blank: once.may_be_blank || *least == 0,
                    ..once
                }
            }
        }
    }

    pub fn write(&self, dice: &mut Dice, slot: &mut Slot) {
        match self {
            Self::Text(text) => slot.push(text.as_bytes()),
            Self::Letter(letters) => push_letter(*dice.pick(letters), slot),
            Self::Sequence(parts) => parts.iter().for_each(|part| part.write(dice, slot)),
            Self::Either(choices) => dice.pick(choices).write(dice, slot),
            Self::Repeat { part, least, most } => {
                let times = least + dice.below((most - least + 1) as u64) as usize;
                (0..times).for_each(|_| part.write(dice, slot));
            }
        }
    }

    /// Adds the letters that each place may have, or fails if the places are not always the same.
    fn list_places(&self, places: &mut Vec<Arc<[char]>>) -> Option<()> {
        match self {
            Self::Text(text) => places.extend(text.chars().map(|letter| [letter].into())),
            Self::Letter(letters) => places.push(letters.clone()),
            Self::Sequence(parts) => parts.iter().try_for_each(|part| part.list_places(places))?,
            Self::Repeat { part, least, most } if least == most => {
                (0..*most).try_for_each(|_| part.list_places(places))?
            }
            Self::Repeat { .. } | Self::Either(_) => return None,
        }
        Some(())
    }

    /// The same texts as codes that can be counted, if they all have one shape.
    pub fn codes(&self) -> Option<Codes> {
        let mut codes = Codes { places: Vec::new(), counted: 0, count: 1 };
        self.list_places(&mut codes.places)?;
        for letters in &codes.places {
            let Some(more) = codes.count.checked_mul(letters.len() as u64) else { break };
            (codes.count, codes.counted) = (more, codes.counted + 1);
        }
        Some(codes)
    }
}

/// Texts of one length, whose first places spell out a number.
pub struct Codes {
    places: Vec<Arc<[char]>>,
    /// How many places do, and how many numbers they tell apart.
    counted: usize,
    pub count: u64,
}

impl Codes {
    /// Adds the code with this number.
    pub fn write(&self, mut number: u64, mut dice: Dice, slot: &mut Slot) {
        let (counted, rest) = self.places.split_at(self.counted);
        for letters in counted {
            push_letter(letters[(number % letters.len() as u64) as usize], slot);
            number /= letters.len() as u64;
        }
        rest.iter().for_each(|letters| push_letter(*dice.pick(letters), slot));
    }
}
