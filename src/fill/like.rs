//! Writing a script that imitates a table. Only counts, lengths and the ends of ranges are kept, never text.

use std::collections::BinaryHeap;
use std::hash::{BuildHasher, RandomState};

use super::compile::{LARGEST_SIZE, MOST_DECIMALS, MOST_DIGITS};
use super::script::{fold, is_plain_name};
use crate::stream::Reader;
use crate::table::calendar::Date;
use crate::table::names::{Namer, Naming};
use crate::table::{Class, fit};
use crate::table::{Column, Decimal, Error, Family, Result, Value};

/// Text with no more distinct values than this becomes a weighted choice of made-up ones.
const MOST_CATEGORIES: usize = 20;
/// The most digits that a counter goes through.
const SERIAL_DIGITS: u32 = 18;

/// What has been seen of one field.
#[derive(Default)]
struct Profile {
    filled: u64,
    trues: u64,
    numbers: Option<(Decimal, Decimal)>,
    /// Whether some number was no greater than one before it.
    has_fallen: bool,
    days: Option<(Date, Date)>,
    longest: usize,
    has_upper: bool,
    has_lower: bool,
    has_digits: bool,
    /// The distinct texts, while there are few.
    categories: Vec<Category>,
}

struct Category {
    hash: u64,
    count: u64,
}

fn widen<T: Ord + Copy>(range: &mut Option<(T, T)>, value: T) {
    *range =
        Some(range.map_or((value, value), |(least, most)| (least.min(value), most.max(value))));
}

/// A name as a script must spell it.
fn spelled(name: &str) -> String {
    let safe = name.replace(|letter: char| letter.is_control() || "<>\\\"".contains(letter), "_");
    if is_plain_name(name) { safe } else { format!("\"{safe}\"") }
}

impl Profile {
    fn add(&mut self, value: Value, hasher: &RandomState) {
        match value {
            _ if value.is_blank() => return,
            Value::Number(number) => {
                let Some(number) = number.to_decimal() else { return };
                self.has_fallen |= self.numbers.is_some_and(|(_, most)| number <= most);
                widen(&mut self.numbers, number);
            }
            Value::Date(day) => widen(&mut self.days, day),
            Value::DateTime(moment) => widen(&mut self.days, moment.date()),
            Value::Logical(truth) => self.trues += u64::from(truth),
            Value::Text(text) => {
                let text = text.to_str();
                self.longest = self.longest.max(text.chars().count());
                self.has_upper = self.has_upper || text.contains(char::is_uppercase);
                self.has_lower = self.has_lower || text.contains(char::is_lowercase);
                self.has_digits =
                    self.has_digits || text.contains(|letter: char| letter.is_ascii_digit());
                if self.categories.len() <= MOST_CATEGORIES {
                    let hash = hasher.hash_one(&text);
                    match self.categories.iter_mut().find(|category| category.hash == hash) {
                        Some(category) => category.count += 1,
                        None => self.categories.push(Category { hash, count: 1 }),
                    }
                }
            }
            _ => return,
        }
        self.filled += 1;
    }

    /// The first value, if the field is a rising whole number in all the `records`.
    fn serial_start(&self, column: &Column, records: u64) -> Option<i128> {
        let (least, most) = self
            .numbers
            .filter(|_| !self.has_fallen && self.filled == records && column.decimals == 0)?;
        let (least, most) = (least.to_integer()?, most.to_integer()?);
        (records > 1 && least >= 0 && most < 10i128.pow(SERIAL_DIGITS)).then_some(least)
    }

    /// The size and type of a number field.
    fn number_type(&self, column: &Column) -> (usize, String) {
        let (least, most) = self.numbers.unwrap_or_default();
        let room = match column.kind.class() {
            Class::Numeric | Class::Float => column.width,
            Class::Integer => fit::printed_width(column).unwrap_or(1),
            _ => 1,
        };
        let needed = [least, most]
            .map(|end| end.trimmed().scale())
            .into_iter()
            .fold(column.decimals, u8::max);
        let limit = 10i128.pow(MOST_DIGITS) - 1;
        let in_range = |end: Decimal, decimals| {
            end.rescale(decimals).filter(|end| (-limit..=limit).contains(&end.units()))
        };
        let fitting = (0..=needed.min(MOST_DECIMALS))
            .rev()
            .find_map(|decimals| in_range(least, decimals).zip(in_range(most, decimals)));
        let (least, most) = fitting.unwrap_or((Decimal::ZERO, Decimal::new(limit, 0)));
        let size = least.to_string().len().max(most.to_string().len()).max(room);
        match least.scale() {
            0 => (size, format!("INTEGER;;{least};{most};N")),
            decimals => (size, format!("DECIMAL;;{least};{most};{decimals}")),
        }
    }

    /// The type of a text field. A list that it needs, called `list`, is added to `lists`.
    fn text_type(&self, list: &str, lists: &mut String) -> String {
        let longest = self.longest.clamp(1, LARGEST_SIZE);
        let case = match (self.has_upper, self.has_lower) {
            (true, false) => 'U',
            (false, true) => 'L',
            _ => 'M',
        };
        let counts: BinaryHeap<_> = self.categories.iter().map(|category| category.count).collect();
        if (1..=MOST_CATEGORIES).contains(&counts.len()) && self.filled >= 2 * counts.len() as u64 {
            let labels: Vec<_> = ('A'..)
                .take(counts.len())
                .map(|letter| letter.to_string().repeat(longest.min(8)))
                .collect();
            *lists += &format!("@CHOICE, {list}, {}\n", labels.join("; "));
            format!(
                "CHOICE;;{list};W{}",
                counts
                    .into_sorted_vec()
                    .iter()
                    .rev()
                    .map(|count| format!(";{count}"))
                    .collect::<String>()
            )
        } else if self.has_digits
            && !self.has_upper
            && !self.has_lower
            && longest <= MOST_DIGITS as usize
        {
            format!("INTEGER;{longest};0;{};N;Z", "9".repeat(longest))
        } else {
            format!("TEXT;{longest};{};{case}", if self.has_digits { "ALPHANUM" } else { "NAME" })
        }
    }

    fn size_and_type(&self, column: &Column, lists: &mut String) -> (usize, String) {
        match column.kind.family() {
            Family::Number => self.number_type(column),
            Family::Logical => (1, format!("LOGICAL;{}", percent(self.trues, self.filled))),
            Family::Date => (
                10,
                self.days.map_or("DATE;;TODAY;TODAY".into(), |(first, last)| {
                    format!("DATE;;{first};{last}")
                }),
            ),
            Family::Text | Family::Binary => {
                let size = if column.kind.is_long() { self.longest } else { column.width };
                (
                    size.clamp(1, LARGEST_SIZE),
                    self.text_type(&format!("list_{}", column.index() + 1), lists),
                )
            }
        }
    }
}

fn percent(part: u64, whole: u64) -> Decimal {
    Decimal::new(i128::from(part) * 100, 0)
        .checked_div(whole.into(), 2)
        .unwrap_or(100u64.into())
        .trimmed()
}

const NAMING: Naming = Naming { key: fold, ..Naming::USUAL };

/// `wanted`, or if that is taken, the same with a number.
fn fresh_name(wanted: &str, namer: &mut Namer) -> String {
    spelled(&namer.fresh(if wanted.trim().is_empty() { "FIELD" } else { wanted }))
}

/// A script for a table with the structure, ranges and share of blanks of the one that `reader` gives.
pub fn imitate(reader: &mut Reader) -> Result<String> {
    let (columns, hasher) = (reader.schema().columns().to_vec(), RandomState::new());
    if columns.is_empty() {
        return Err(Error::data("the table has no fields, so there is nothing to imitate"));
    }
    let (mut profiles, mut records): (Vec<Profile>, _) =
        (columns.iter().map(|_| Profile::default()).collect(), 0);
    reader.for_each(|record| {
        if !record.is_deleted() {
            records += 1;
            columns
                .iter()
                .zip(&mut profiles)
                .for_each(|(column, profile)| profile.add(column.value(record), &hasher));
        }
        Ok(())
    })?;

    let (mut definitions, mut fields, mut taken, mut has_key) =
        (String::new(), String::new(), NAMING.avoiding([]), false);
    let names: Vec<_> = columns.iter().map(|column| fresh_name(&column.name, &mut taken)).collect();
    for ((column, profile), name) in columns.iter().zip(&profiles).zip(&names) {
        let (size, types) = profile.size_and_type(column, &mut definitions);
        if let Some(start) = profile.serial_start(column, records).filter(|_| !has_key) {
            definitions += &format!(
                "@COUNT, serial, NUMBER, {start}, {start}, {}\n",
                "9".repeat(size.min(SERIAL_DIGITS as usize))
            );
            fields += &format!("@FIELD KEY, {name}, {size}, COUNT;;serial;N\n");
            has_key = true;
        } else {
            fields += &format!(
                "@FIELD DATA, {name}, {}, {size}, {types}\n",
                percent(profile.filled, records)
            );
        }
    }
    let stem = reader
        .path()
        .and_then(|path| path.file_stem())
        .map_or("data".into(), |stem| stem.to_string_lossy());
    let table = fresh_name(&stem, &mut NAMING.avoiding([]));
    if !has_key {
        definitions += "@COUNT, serial, NUMBER, 1, 1, 999999999999999\n";
        fields += "@* A data base needs a key. This one is not written.\n";
        fields +=
            &format!("@FIELD KEY, {}, 15, COUNT;;serial;N\n", fresh_name("SERIAL", &mut taken));
        fields += &format!("@ORDER, {table}, {}\n", names.join("; "));
    }
    let file = format!("\"{}-like.dbf\"", table.trim_matches('"'));
    Ok(format!(
        "DB-FILL VERSION 1\n\n@RANDOM SEED, 1\n{definitions}\n\
         @DATA BASE, {table}, {file}, DBF, QUIT\n{fields}\n@GENERATE, {table}; {records}\n"
    ))
}
