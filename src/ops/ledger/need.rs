//! The field that some values need.

use crate::table::calendar::{self, Time};
use crate::table::fit::{self, Digits};
use crate::table::{
    CLASSIC_TEXT_WIDTH, Class, Encoding, Family, Field, Kind, Number, Numeral, Value,
};

/// Past this, doubles are better kept with their exponents than written out.
const WIDEST_WRITTEN_OUT: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Sizing {
    Fixed,
    Growing,
    /// Made from nothing, for values of this type.
    Fresh(Family),
}

/// What the values so far have shown.
#[derive(Clone, Copy, Debug, Default)]
struct Seen {
    any: bool,
    digits: Digits,
    /// The bytes of the longest, as it prints.
    longest: usize,
    has_double: bool,
    has_time: bool,
}

/// A field, and how it gives way to the values that are meant for it.
#[derive(Clone, Debug)]
pub struct Need {
    field: Field,
    sizing: Sizing,
    encoding: Encoding,
    seen: Seen,
    scratch: Vec<u8>,
}

impl Need {
    fn new(field: Field, sizing: Sizing, encoding: Encoding) -> Self {
        Self { field, sizing, encoding, seen: Seen::default(), scratch: Vec::new() }
    }

    /// A field that stays as it is.
    pub fn fixed(field: &Field) -> Self {
        Self::new(field.clone(), Sizing::Fixed, Encoding::UTF8)
    }

    /// A field that grows if it must, in a table of `encoding`.
    pub fn growing(field: &Field, encoding: Encoding) -> Self {
        Self::new(field.clone(), Sizing::Growing, encoding)
    }

    /// A new field that is just large enough. With no `family` it gets no values, and is untyped.
    pub fn fresh(name: &str, family: Option<Family>, encoding: Encoding) -> Self {
        let field = Field { untyped: family.is_none(), ..Field::text(name, 1) };
        Self::new(field, Sizing::Fresh(family.unwrap_or(Family::Text)), encoding)
    }

    /// Whether the field is known before any value is.
    pub fn is_settled(&self) -> bool {
        self.sizing == Sizing::Fixed && !self.field.untyped
    }

    /// Gives a field that has no type yet, and may change, that of the values to come.
    pub fn expect(&mut self, family: Family) {
        if self.field.untyped && self.sizing == Sizing::Growing && family != Family::Text {
            (self.sizing, self.field.untyped) = (Sizing::Fresh(family), false);
        }
    }

    /// Makes room for a value.
    #[inline]
    pub fn take(&mut self, value: Value) {
        if value.is_blank() {
            return;
        }
        self.seen.any = true;
        let family = match self.sizing {
            Sizing::Fixed => return,
            Sizing::Growing => self.field.kind.family(),
            Sizing::Fresh(family) => family,
        };
        match (family, value) {
            (Family::Number, Value::Number(number)) => self.take_number(number),
            (Family::Number, Value::Text(text)) => {
                let numeral = Numeral::parse(text.bytes.trim_ascii());
                numeral.into_iter().for_each(|it| self.take_number(Number::Written(it)));
            }
            (Family::Number, Value::Logical(_)) => self.take_number(Number::Exact(1i64.into())),
            (Family::Date, Value::DateTime(moment)) => {
                self.seen.has_time |= moment.time() != Time::midnight() || self.is_fresh();
            }
            (Family::Date, Value::Text(text)) => {
                let moment = calendar::parse_datetime(text.bytes.trim_ascii());
                self.seen.has_time |= moment.is_some_and(|it| it.time() != Time::midnight());
            }
            (Family::Text | Family::Binary, _) => self.take_text(value),
            (Family::Number | Family::Date | Family::Logical, _) => {}
        }
    }

    fn is_fresh(&self) -> bool {
        matches!(self.sizing, Sizing::Fresh(_))
    }

    /// A new field keeps the zeros at the end of exact decimals; an old one does not grow for them.
    #[inline]
    fn take_number(&mut self, number: Number) {
        let is_double = matches!(number, Number::Double(_));
        let (digits, printed) = match number.to_decimal().filter(|_| !is_double) {
            Some(exact) if exact.scale() <= self.field.decimals || self.is_fresh() => {
                let size = exact.units().unsigned_abs();
                let log =
                    u64::try_from(size).map_or_else(|_| size.checked_ilog10(), u64::checked_ilog10);
                let decimals = usize::from(exact.scale());
                let whole = (log.unwrap_or(0) as usize + 1).saturating_sub(decimals).max(1);
                let digits = Digits { whole: whole + usize::from(exact.units() < 0), decimals };
                (digits, digits.width())
            }
            _ => {
                self.scratch.clear();
                number.write(&mut self.scratch);
                let printed = self.scratch.len();
                (Digits::of(number, &mut self.scratch), printed)
            }
        };
        self.seen.digits = self.seen.digits.union(digits);
        self.seen.longest = self.seen.longest.max(printed);
        self.seen.has_double |= is_double;
    }

    fn take_text(&mut self, value: Value) {
        self.scratch.clear();
        let stored = match value {
            Value::Binary(bytes) => bytes,
            Value::Text(text) if text.encoding == self.encoding || text.bytes.is_ascii() => {
                text.bytes
            }
            Value::Text(text) => {
                // A character that the encoding lacks is refused when it is stored, or becomes '?'.
                for character in text.to_str().chars() {
                    let lacking = self
                        .encoding
                        .encode_into(character.encode_utf8(&mut [0; 4]), &mut self.scratch);
                    self.scratch.extend(lacking.err().map(|_| b'?'));
                }
                &self.scratch
            }
            _ => {
                value.write(&mut self.scratch);
                &self.scratch
            }
        };
        let is_padded = self.field.kind == Kind::Text && !self.is_fresh();
        let padding = stored.iter().rev().take_while(|&&byte| is_padded && byte == b' ').count();
        self.seen.longest = self.seen.longest.max(stored.len() - padding);
    }

    /// Makes room for what a copy of it has been given.
    pub fn merge(&mut self, Self { seen: other, .. }: &Self) {
        self.seen = Seen {
            any: self.seen.any || other.any,
            digits: self.seen.digits.union(other.digits),
            longest: self.seen.longest.max(other.longest),
            has_double: self.seen.has_double || other.has_double,
            has_time: self.seen.has_time || other.has_time,
        };
    }

    /// The field, with room for every value that a change of size can make room for.
    pub fn field(&self) -> Field {
        let (old, seen) = (&self.field, self.seen);
        let Field { kind, width, decimals, .. } = match self.sizing {
            Sizing::Fresh(family) => self.just_enough(family),
            Sizing::Growing if !self.has_room() => match old.kind.class() {
                Class::Float => {
                    Field { width: seen.longest.min(Field::WIDEST_NUMBER), ..old.clone() }
                }
                Class::Text if old.width > CLASSIC_TEXT_WIDTH => Field::text("", seen.longest),
                Class::Varbinary => Field::of_kind("", Kind::BLOB),
                _ => fit::common_field(old, &self.just_enough(old.kind.family())),
            },
            Sizing::Growing | Sizing::Fixed => old.clone(),
        };
        let counter = old.counter.filter(|_| kind == old.kind);
        Field { kind, width, decimals, counter, untyped: old.untyped && !seen.any, ..old.clone() }
    }

    fn has_room(&self) -> bool {
        let (Field { kind, width, decimals, .. }, seen) = (&self.field, self.seen);
        let holds = |room: Digits| room.union(seen.digits) == room;
        let (width, decimals) = (*width, usize::from(*decimals));
        // The digits that a signed binary number always has room for.
        let binary_digits = (8 * width).saturating_sub(1) * 3 / 10;
        match kind.class() {
            Class::Text | Class::Varchar | Class::Varbinary | Class::Float => seen.longest <= width,
            Class::Numeric => {
                let whole = width.saturating_sub(decimals + usize::from(decimals > 0));
                holds(Digits { whole, decimals })
            }
            Class::Integer => holds(Digits { whole: binary_digits, decimals: 0 }),
            Class::Currency => {
                holds(Digits { whole: binary_digits.saturating_sub(decimals), decimals })
            }
            Class::Date => !seen.has_time,
            Class::Double | Class::Logical | Class::Timestamp => true,
            Class::Memo | Class::Blob | Class::Unknown => true,
        }
    }

    fn just_enough(&self, family: Family) -> Field {
        let Seen { digits, longest, has_double, has_time, .. } = self.seen;
        match family {
            Family::Number => {
                let is_unwieldy = has_double && digits.width() > WIDEST_WRITTEN_OUT;
                // One decimal tells other programs that it is no integer.
                let float = Field::new("", Kind::Float, longest.clamp(20, Field::WIDEST_NUMBER), 1);
                digits.field("").filter(|_| !is_unwieldy).unwrap_or(float)
            }
            Family::Date => Field::of_kind("", if has_time { Kind::DateTime } else { Kind::Date }),
            Family::Logical => Field::of_kind("", Kind::Logical),
            Family::Text | Family::Binary => fit::text_field("", longest, false),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_field_grows_only_as_far_as_it_must() {
        for (field, value, grown) in [
            ("X:N:5:2", "99.500", "X:N:5:2"),
            ("X:N:5:2", "-99.5", "X:N:6:2"),
            ("X:N:5:2", "0.125", "X:N:6:3"),
            ("X:F:5:2", "1e300", "X:F:5:2"),
            ("X:I", "123456789", "X:I"),
            ("X:I", "0.5", "X:N:13:1"),
            ("X:C:3", "abc   ", "X:C:3"),
            ("X:C:3", "crème", "X:C:6"),
            ("X:C:3", &"a".repeat(300), "X:M"),
            ("X:C:299", &"a".repeat(300), "X:C:300"),
            ("X:D", "2024-01-31T00:00", "X:D"),
            ("X:D", "2024-01-31T00:01", "X:T"),
        ] {
            let mut need = Need::growing(&Field::parse(field).unwrap(), Encoding::UTF8);
            need.take(Value::text(value));
            assert_eq!(need.field().to_string(), grown, "{field} {value}");
        }
    }
}
