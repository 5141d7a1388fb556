//! What the cells of one column have been, and the field that holds them all.

use super::cells::{Cell, Form};
use super::dates::{self, Spelled};
use super::numbers;
use super::plan::Spelling;
use super::{DateOrder, DecimalMark, Layout, Syntax, TextOptions};
use crate::table::fit::{self, Digits};
use crate::table::{Error, Field, Kind, Result, excerpt};

/// Other programs hold no longer integer exactly, so more digits are taken for a code.
const MOST_WHOLE_DIGITS: usize = 18;
/// Numbers with exponents keep them, in an F field, if they would need more room than this.
const WIDEST_WRITTEN_OUT: usize = 40;

/// The ways to read a column, as bits of a set.
mod reading {
    pub const POINT: u8 = 1;
    pub const COMMA: u8 = 2;
    pub const DAY_FIRST: u8 = 4;
    pub const MONTH_FIRST: u8 = 8;
    /// Dates that have no century, and so wait for the user's word.
    pub const SHORT_DATE: u8 = 16;
    pub const LOGICAL: u8 = 32;
    pub const NUMBER: u8 = POINT | COMMA;
    pub const DATE: u8 = DAY_FIRST | MONTH_FIRST | SHORT_DATE;
    pub const ANY: u8 = NUMBER | DATE | LOGICAL;
}
use reading::*;

#[derive(Clone, Debug, Default)]
pub(super) struct Profile {
    /// The readings that some cell does not allow.
    ruled_out: u8,
    /// The longest cell, without padding.
    longest: usize,
    /// The room for its numbers with a decimal point, and with a decimal comma.
    digits: [Digits; 2],
    has_exponent: bool,
    /// Whether a cell ends in spaces that count, which a C field would take for padding.
    has_trailing_space: bool,
    has_null: bool,
    has_empty_text: bool,
    /// The first cell whose meaning depends on the reading.
    doubtful: Option<Vec<u8>>,
    /// The first cell that stands for a number and is none, such as `n/a` or `$5`.
    near_miss: Option<Vec<u8>>,
}

/// The text that a column belongs to.
#[derive(Clone, Copy, Debug)]
pub(super) struct Setting<'a> {
    pub layout: &'a Layout,
    /// The decimal mark that its columns show, if they agree.
    pub mark: Option<DecimalMark>,
}

/// Reads `true` or `false` in any letter case, with no branch between the two.
#[inline(always)]
pub(super) fn truth(text: &[u8]) -> Option<bool> {
    const LOWER_CASE: u32 = 0x2020_2020;
    let (&head, &last, 4..=5) = (text.first_chunk()?, text.last()?, text.len()) else {
        return None;
    };
    let expected = u32::from_le_bytes([*b"true", *b"fals"][text.len() - 4]);
    (u32::from_le_bytes(head) | LOWER_CASE == expected && last | 0x20 == b'e')
        .then_some(text.len() == 4)
}

fn stays_text(cell: &[u8], doubt: &str, advice: &str) -> Error {
    Error::data(format!("{} {doubt}, so the field stays text; {advice}", excerpt(cell)))
}

impl Profile {
    pub fn is_empty(&self) -> bool {
        self.longest == 0
    }

    /// Takes in a cell if it is a plain number, with `digits`, that raises no new question.
    #[inline(always)]
    pub fn see_plain_number(
        &mut self,
        cell: &Cell,
        digits: impl FnOnce() -> Option<Digits>,
    ) -> bool {
        let wanted = self.allows(NUMBER) && cell.form != Form::String;
        let Some(digits) = wanted.then(digits).flatten() else { return false };
        if digits.whole > MOST_WHOLE_DIGITS || digits.decimals > 0 && self.allows(COMMA) {
            return false;
        }
        self.ruled_out |= ANY & !NUMBER;
        self.longest = self.longest.max(cell.span.len());
        self.digits.iter_mut().for_each(|room| *room = room.union(digits));
        true
    }

    /// Takes in one cell. `scratch` is working space.
    #[inline(always)]
    pub fn see(&mut self, cell: &Cell, text: &[u8], options: &TextOptions, scratch: &mut Vec<u8>) {
        let word = cell.unpadded(text);
        let Some(&last) = word.last() else {
            self.has_null |= cell.form == Form::Bare;
            self.has_empty_text |= cell.form != Form::Bare;
            return;
        };
        let mut len = text.len();
        if word.len() < len {
            len -= text.iter().rev().take_while(|&&byte| byte == b' ').count();
        }
        self.longest = self.longest.max(len);
        self.has_trailing_space |= last == b' ' || last == 0;
        if self.ruled_out != ANY {
            self.ruled_out |= ANY & !self.readings(word, cell.form, options, scratch);
        }
    }

    #[inline(always)]
    fn allows(&self, readings: u8) -> bool {
        !self.ruled_out & readings != 0
    }

    #[inline(always)]
    fn readings(
        &mut self,
        word: &[u8],
        form: Form,
        options: &TextOptions,
        scratch: &mut Vec<u8>,
    ) -> u8 {
        if self.allows(NUMBER)
            && form != Form::String
            && let readings @ 1.. = self.number_readings(word, form, scratch)
        {
            return readings;
        }
        if self.allows(DATE) && dates::iso(word).is_some() {
            DATE
        } else if form != Form::String && truth(word).is_some() {
            LOGICAL
        } else if self.allows(NUMBER)
            && form != Form::String
            && numbers::is_near_miss(word, scratch)
        {
            self.near_miss.get_or_insert_with(|| word.to_vec());
            NUMBER
        } else if form == Form::String && options.date_order.is_none() {
            0
        } else {
            self.date_readings(word, options.date_order)
        }
    }

    fn number_readings(&mut self, word: &[u8], form: Form, scratch: &mut Vec<u8>) -> u8 {
        let is_long = numbers::plain(word).is_some_and(|digits| {
            digits.decimals == 0 && digits.whole - usize::from(word[0] == b'-') > MOST_WHOLE_DIGITS
        });
        if form != Form::Literal && (is_long || numbers::may_be_code(word)) {
            return 0;
        }
        let mut readings = 0;
        for (index, (reading, mark)) in
            [(POINT, DecimalMark::Point), (COMMA, DecimalMark::Comma)].into_iter().enumerate()
        {
            let wanted = self.allows(reading) && (reading == POINT || form != Form::Literal);
            let respelled = if wanted { numbers::respell(word, mark, scratch) } else { None };
            if let Some(digits) = respelled.and_then(numbers::measure) {
                self.digits[index] = self.digits[index].union(digits);
                readings |= reading;
            }
        }
        self.has_exponent |= numbers::split_exponent(word).is_some();
        if self.doubtful.is_none() && word.iter().any(|byte| b".,".contains(byte)) {
            self.doubtful = Some(word.to_vec()).filter(|_| readings != 0);
        }
        readings
    }

    fn date_readings(&mut self, word: &[u8], order: Option<DateOrder>) -> u8 {
        let Some(spelled) = Spelled::split(word) else { return 0 };
        if let Some(order) = order {
            return if spelled.in_order(order).is_some() { DATE } else { 0 };
        }
        let [day_first, month_first] = spelled.readings();
        let readings = match spelled.has_short_year() {
            // With other separators, a version or a part number is as likely.
            true if spelled.separator == b'/' && day_first.or(month_first).is_some() => SHORT_DATE,
            true => 0,
            false => day_first.map_or(0, |_| DAY_FIRST) | month_first.map_or(0, |_| MONTH_FIRST),
        };
        if self.doubtful.is_none() && (readings == SHORT_DATE || day_first != month_first) {
            self.doubtful = Some(word.to_vec());
        }
        readings
    }

    /// Takes in the cells of a later part of the column.
    pub fn merge(&mut self, later: Self) {
        self.ruled_out |= later.ruled_out;
        self.longest = self.longest.max(later.longest);
        self.digits
            .iter_mut()
            .zip(later.digits)
            .for_each(|(room, digits)| *room = room.union(digits));
        self.has_exponent |= later.has_exponent;
        self.has_trailing_space |= later.has_trailing_space;
        self.has_null |= later.has_null;
        self.has_empty_text |= later.has_empty_text;
        self.doubtful = self.doubtful.take().or(later.doubtful);
        self.near_miss = self.near_miss.take().or(later.near_miss);
    }

    /// The decimal mark that its cells prove, if they do.
    pub fn proven_mark(&self) -> Option<DecimalMark> {
        match (self.allows(POINT), self.allows(COMMA)) {
            (true, false) => Some(DecimalMark::Point),
            (false, true) => Some(DecimalMark::Comma),
            _ => None,
        }
    }

    /// The field for the column, and how its cells are to be read.
    pub fn settle(&self, name: &str, setting: Setting, options: &TextOptions) -> (Field, Spelling) {
        let mut spelling = Spelling::stated(options);
        let typed = self.typed_field(name, setting, &mut spelling).unwrap_or_else(|doubt| {
            if !options.all_text {
                setting.layout.warn(doubt.in_field(name));
            }
            None
        });
        let text_field = || self.text_field(name, &setting.layout.syntax);
        (typed.filter(|_| !options.all_text).unwrap_or_else(text_field), spelling)
    }

    /// A field of another type than text, if one fits. The error is why one only might.
    fn typed_field(
        &self,
        name: &str,
        setting: Setting,
        spelling: &mut Spelling,
    ) -> Result<Option<Field>> {
        let has_numbers = self.allows(NUMBER) && self.digits.iter().any(|digits| digits.whole > 0);
        Ok(if self.is_empty() {
            None
        } else if self.allows(LOGICAL) {
            Some(Field::of_kind(name, Kind::Logical))
        } else if self.allows(DATE) {
            spelling.order = Some(spelling.order.map_or_else(|| self.order(), Ok)?);
            Some(Field::of_kind(name, Kind::Date))
        } else if !has_numbers {
            None
        } else if let Some(cell) = &self.near_miss {
            return Err(stays_text(
                cell,
                "is no number",
                "dbfield alter --truncate converts it, and blanks such cells",
            ));
        } else {
            let mark = spelling.mark.map_or_else(|| self.mark(setting), Ok)?;
            self.number_field(name, *spelling.mark.insert(mark))
        })
    }

    fn mark(&self, setting: Setting) -> Result<DecimalMark> {
        use DecimalMark::{Comma, Point};
        let Some(cell) = &self.doubtful else { return Ok(Point) };
        // Semicolons are the delimiter wherever the comma is the decimal mark.
        let semicolons = setting.layout.syntax.delimiter() == Some(b';');
        let points_expected = setting.mark.map_or(!semicolons, |mark| mark == Point);
        let doubt = match (self.proven_mark(), cell.contains(&b',')) {
            (Some(Point), _) => return Ok(Point),
            (None, false) if points_expected => return Ok(Point),
            (Some(Comma), _) if semicolons => return Ok(Comma),
            (None, true) if semicolons && setting.mark == Some(Comma) => return Ok(Comma),
            (Some(Comma), _) => "may be a number with a decimal comma",
            (None, _) => "may have decimals or thousands",
        };
        Err(stays_text(cell, doubt, "--decimal-mark settles it"))
    }

    fn order(&self) -> Result<DateOrder> {
        let (cell, doubt) = match (self.allows(DAY_FIRST), self.allows(MONTH_FIRST), &self.doubtful)
        {
            (true, true, Some(cell)) => (cell, "may have the day or the month first"),
            (false, false, Some(cell)) => (cell, "may be a date with no century"),
            (false, true, _) => return Ok(DateOrder::MonthFirst),
            _ => return Ok(DateOrder::DayFirst),
        };
        Err(stays_text(cell, doubt, "--date-order settles it"))
    }

    fn number_field(&self, name: &str, mark: DecimalMark) -> Option<Field> {
        let (reading, digits) = match mark {
            DecimalMark::Point => (POINT, self.digits[0]),
            DecimalMark::Comma => (COMMA, self.digits[1]),
        };
        let field = match self.has_exponent && digits.width() > WIDEST_WRITTEN_OUT {
            // Room for a zero before the point; one decimal tells other programs that it is no integer.
            true => Field::new(name, Kind::Float, (self.longest + 1).max(20), 1),
            false => digits.field(name)?,
        };
        (self.allows(reading) && field.width <= Field::WIDEST_NUMBER).then_some(field)
    }

    fn text_field(&self, name: &str, syntax: &Syntax) -> Field {
        let field = fit::text_field(name, self.longest, self.has_trailing_space);
        // JSON says null outright. Elsewhere an empty cell means that only in contrast to "".
        let nulls_count = self.has_empty_text || matches!(syntax, Syntax::Json { .. });
        Field { nullable: self.has_null && nulls_count, untyped: self.is_empty(), ..field }
    }
}
