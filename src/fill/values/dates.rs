//! Dates and times as text, and the format codes of `DATETIME`.

use std::sync::Arc;

use super::number::{Digits, Notation, Padding};
use super::{Extent, Slot};
use crate::table::calendar::{self, Date, DateTime};

pub const MOMENT_LEN: usize = "YYYY-MM-DD HH:MM:SS".len();

const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];
const WEEKDAYS: [&str; 7] =
    ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];
/// A Wednesday in September.
const LONGEST_NAMES: DateTime = DateTime::constant(2021, 9, 1, 0, 0, 0, 0);

/// Adds a date as `YYYY-MM-DD` if `len` allows, and else as `YYYYMMDD`.
#[inline]
pub fn write_date(date: Date, len: usize, slot: &mut Slot) {
    let digits @ [c1, c2, y1, y2, m1, m2, d1, d2] = calendar::date_digits(date);
    let iso = [c1, c2, y1, y2, b'-', m1, m2, b'-', d1, d2];
    if len == iso.len() { slot.push_word(iso, len) } else { slot.push_word(digits, len) }
}

/// Adds `YYYY-MM-DD HH:MM:SS`.
#[inline]
pub fn write_moment(moment: DateTime, slot: &mut Slot) {
    write_date(moment.date(), "YYYY-MM-DD".len(), slot);
    for (before, number) in
        [(b' ', moment.hour()), (b':', moment.minute()), (b':', moment.second())]
    {
        slot.push_word([before, b'0' + number as u8 / 10, b'0' + number as u8 % 10], 3);
    }
}

/// One part of a date or time format.
#[derive(Clone, Debug)]
pub enum Part {
    Literal(Arc<str>),
    /// A number with at least so many digits.
    Number(fn(DateTime) -> i16, usize),
    Name(fn(DateTime) -> &'static str),
}

fn month_name(moment: DateTime) -> &'static str {
    MONTHS[moment.month() as usize - 1]
}

fn weekday(moment: DateTime) -> i16 {
    moment.weekday().to_sunday_zero_offset().into()
}

fn half_of_day(moment: DateTime) -> &'static str {
    if moment.hour() < 12 { "AM" } else { "PM" }
}

/// The codes that stand for one part.
pub const CODES: [(&str, Part); 18] = [
    ("AM", Part::Name(half_of_day)),
    ("D", Part::Number(|moment| moment.day().into(), 1)),
    ("D0", Part::Number(|moment| moment.day().into(), 2)),
    ("H12", Part::Number(|moment| (i16::from(moment.hour()) + 11) % 12 + 1, 2)),
    ("H24", Part::Number(|moment| moment.hour().into(), 2)),
    ("J", Part::Number(DateTime::day_of_year, 3)),
    ("M", Part::Number(|moment| moment.month().into(), 1)),
    ("M0", Part::Number(|moment| moment.month().into(), 2)),
    ("MIN", Part::Number(|moment| moment.minute().into(), 2)),
    ("ML", Part::Name(month_name)),
    ("MS", Part::Name(|moment| &month_name(moment)[..3])),
    ("PM", Part::Name(half_of_day)),
    ("S", Part::Number(|moment| moment.second().into(), 2)),
    ("W", Part::Number(weekday, 1)),
    ("WL", Part::Name(|moment| WEEKDAYS[weekday(moment) as usize])),
    ("WS", Part::Name(|moment| &WEEKDAYS[weekday(moment) as usize][..3])),
    ("Y2", Part::Number(|moment| moment.year() % 100, 2)),
    ("Y4", Part::Number(DateTime::year, 4)),
];

/// A date or time format.
#[derive(Clone, Debug, Default)]
pub struct Pattern(pub Vec<Part>);

impl Pattern {
    pub fn extent(&self) -> Extent {
        let of_part = |part: &Part| match part {
            Part::Literal(text) => Extent::of_texts(std::slice::from_ref(text)),
            Part::Number(_, width) => Extent::ascii(*width.max(&2)),
            Part::Name(name) => Extent::ascii(name(LONGEST_NAMES).len()),
        };
        self.0.iter().map(of_part).sum()
    }

    pub fn write(&self, moment: DateTime, slot: &mut Slot) {
        for part in &self.0 {
            match part {
                Part::Literal(text) => slot.push(text.as_bytes()),
                Part::Name(name) => slot.push(name(moment).as_bytes()),
                Part::Number(number, width) => {
                    let plain = Notation::plain(Digits::DECIMAL);
                    let padded = Notation { padding: Padding::Zeros, width: *width, ..plain };
                    if *width > 1 { padded } else { plain }.write(number(moment).into(), slot);
                }
            }
        }
    }

    pub fn format(&self, moment: DateTime) -> String {
        let mut slot = Slot { bytes: &mut vec![b' '; self.extent().room() + Slot::SLACK], len: 0 };
        self.write(moment, &mut slot);
        String::from_utf8_lossy(&slot.bytes[..slot.len]).into_owned()
    }
}
