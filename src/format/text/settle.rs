//! From what the cells of a column have been to the field that holds them all.

use super::plan::Notation;
use super::profile::Profile;
use super::profile::reading::*;
use super::{DateOrder, DecimalMark, Declaration, Layout, Syntax, TextOptions};
use crate::table::{Class, Error, Family, Field, Kind, Result, excerpt, fit};

/// Numbers with exponents keep them, in an F field, if they would need more room than this.
const WIDEST_WRITTEN_OUT: usize = 40;

/// The text that a column belongs to.
#[derive(Clone, Copy, Debug)]
pub(super) struct Setting<'a> {
    pub layout: &'a Layout,
    /// The decimal mark that its columns show, if they agree.
    pub mark: Option<DecimalMark>,
}

fn stays_text(cell: &[u8], doubt: &str, advice: &str) -> Error {
    Error::data(format!("{} {doubt}, so the field stays text; {advice}", excerpt(cell)))
}

impl Profile {
    /// Whether, if it is numbers, one has a point or a comma.
    pub fn shows_mark(&self) -> bool {
        self.converted.as_deref().unwrap_or(self).doubtful.is_some()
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
    pub fn settle(&self, name: &str, setting: Setting, options: &TextOptions) -> (Field, Notation) {
        let mut notation = Notation::stated(options);
        let text_field = || self.text_field(name, &setting.layout.syntax);
        if options.all_text {
            return (text_field(), notation);
        }
        let typed = self.typed_field(name, setting, &mut notation).unwrap_or_else(|doubt| {
            setting.layout.warn(doubt.in_field(name));
            None
        });
        if let Some(field) = typed.as_ref().filter(|field| field.kind.family() == Family::Number) {
            if let Some(change) = self.guesses.change(options.decimal_mark.is_some()) {
                let note = format!(
                    "{change}; --type {name}:C keeps the text, and --type {name}:N the number"
                );
                setting.layout.warn(Error::data(note).in_field(name));
            }
            // JSON says outright that they are numbers.
            let is_guess = setting.layout.syntax.delimiter().is_some() && !self.has_exponent;
            notation.may_merge = is_guess && field.decimals > 0 && self.guesses.may_merge();
        }
        (typed.unwrap_or_else(text_field), notation)
    }

    /// The same for a column whose type the user gives.
    pub fn settle_as(
        &self,
        name: &str,
        declared: &Declaration,
        setting: Setting,
        options: &TextOptions,
    ) -> Result<(Field, Notation)> {
        let converted = self.converted.as_deref().cloned().unwrap_or_default();
        let mut notation = Notation { is_declared: true, ..Notation::stated(options) };
        // What is still in doubt fails when its first cell is stored.
        notation.order = notation.order.or_else(|| converted.order().ok());
        notation.mark = notation.mark.or(converted.proven_mark()).or(converted.mark(setting).ok());
        let (kind, text) = (declared.field.kind, self.text_field(name, &setting.layout.syntax));
        let field = match kind.class() {
            _ if !declared.is_fitted => declared.field.renamed(name),
            Class::Numeric | Class::Float => {
                let mark = notation.mark.unwrap_or(DecimalMark::Point);
                let too_long =
                    format!("its numbers need more than {} digits", Field::WIDEST_NUMBER);
                let field = converted
                    .number_field(name, mark)
                    .ok_or_else(|| Error::data(too_long).in_field(name))?;
                Field { kind: if kind == Kind::Float { kind } else { field.kind }, ..field }
            }
            Class::Varchar => fit::text_field(name, self.longest, true),
            Class::Varbinary if self.longest / 2 < Field::WIDEST_NUMBER => {
                Field::new(name, kind, self.longest.div_ceil(2).max(1), 0)
            }
            Class::Varbinary | Class::Blob => Field::of_kind(name, Kind::BLOB),
            Class::Text | Class::Memo | Class::Unknown => Field { untyped: false, ..text.clone() },
            Class::Integer | Class::Currency | Class::Double => declared.field.renamed(name),
            Class::Logical | Class::Date | Class::Timestamp => declared.field.renamed(name),
        };
        let nullable = match field.kind.family() {
            Family::Text => text.nullable,
            _ => !field.kind.has_blank(),
        };
        Ok((Field { nullable, ..field }, notation))
    }

    /// A field of another type than text, if one fits. The error is why one only might.
    fn typed_field(
        &self,
        name: &str,
        setting: Setting,
        notation: &mut Notation,
    ) -> Result<Option<Field>> {
        let has_numbers = self.allows(NUMBER) && self.digits.iter().any(|digits| digits.whole > 0);
        Ok(if self.is_empty() {
            None
        } else if self.allows(LOGICAL) {
            Some(Field::of_kind(name, Kind::Logical))
        } else if self.allows(DATE) {
            notation.order = Some(notation.order.map_or_else(|| self.order(), Ok)?);
            Some(Field::of_kind(name, Kind::Date))
        } else if let Some(cell) = self.decorated.as_ref().filter(|_| self.allows(NUMBER)) {
            let advice = format!("--type {name}:N takes the number from it");
            return Err(stays_text(cell, "is no number", &advice));
        } else if !has_numbers {
            None
        } else if let Some(cell) = self.guesses.unproven_plus() {
            if self.guesses.may_be_phones() {
                return Ok(None);
            }
            let advice = format!("--type {name}:N makes it a number");
            return Err(stays_text(cell, "may be a code", &advice));
        } else if let Some(cell) = &self.placeholder {
            let advice = format!("--null {} makes it a blank", excerpt(cell));
            return Err(stays_text(cell, "is no number", &advice));
        } else {
            let mark = notation.mark.map_or_else(|| self.mark(setting), Ok)?;
            self.number_field(name, *notation.mark.insert(mark))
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
