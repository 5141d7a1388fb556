//! How many digits numbers take, and the field that holds them.

use crate::table::{Class, Field, Number};

/// The room that some numbers need on each side of the point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Digits {
    /// Before it, with any sign that was measured.
    pub whole: usize,
    /// After it.
    pub decimals: usize,
}

impl Digits {
    /// Those of one number and its sign. `scratch` is working space.
    pub fn of(number: Number, scratch: &mut Vec<u8>) -> Self {
        let decimals = number.decimals_needed();
        scratch.clear();
        number.write_fixed(decimals, scratch);
        Self { whole: scratch.len() - decimals - usize::from(decimals > 0), decimals }
    }

    /// The same without the sign.
    pub fn of_magnitude(number: Number, scratch: &mut Vec<u8>) -> Self {
        let Self { whole, decimals } = Self::of(number, scratch);
        Self { whole: whole - usize::from(scratch.starts_with(b"-")), decimals }
    }

    /// The characters of a number that is rounded to a whole one.
    pub fn whole_when_rounded(number: Number) -> usize {
        let mut rounded = Vec::new();
        number.write_fixed(0, &mut rounded);
        rounded.len()
    }

    /// Those of the numbers from nought to `units / 10^scale`.
    pub fn up_to(units: u64, scale: u8) -> Self {
        let (digits, decimals) = (units.checked_ilog10().unwrap_or(0) as usize + 1, scale.into());
        Self { whole: digits.saturating_sub(decimals).max(1), decimals }
    }

    /// Those that a field of exact numbers has room for.
    pub(super) fn of_field(field: &Field) -> Self {
        let is_whole = field.kind.class() == Class::Integer;
        let decimals = if is_whole { 0 } else { field.decimals.into() };
        let is_binary = field.kind.fixed_width().is_some();
        let width = super::printed_width(field).filter(|_| is_binary).unwrap_or(field.width);
        Self { whole: width.saturating_sub(decimals + usize::from(decimals > 0)).max(1), decimals }
    }

    /// Room for both.
    #[inline(always)]
    pub fn union(self, other: Self) -> Self {
        Self { whole: self.whole.max(other.whole), decimals: self.decimals.max(other.decimals) }
    }

    /// Room for a sign too.
    pub fn signed(self) -> Self {
        Self { whole: self.whole.max(1) + 1, ..self }
    }

    /// The characters that the numbers take.
    pub fn width(self) -> usize {
        self.whole.max(1) + usize::from(self.decimals > 0) + self.decimals
    }

    /// An N field for the numbers, if one can be wide enough.
    pub fn field(self, name: &str) -> Option<Field> {
        (self.width() <= Field::WIDEST_NUMBER)
            .then(|| Field::numeric(name, self.width(), self.decimals as u8))
    }

    /// The same, or else a C field.
    pub fn field_or_text(self, name: &str) -> Field {
        self.field(name).unwrap_or_else(|| Field::text(name, self.width()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::table::Numeral;

    #[test]
    fn a_field_has_room_for_the_sign_the_point_and_the_longest_of_each_side() {
        let of = |text: &str| {
            Digits::of(Number::Written(Numeral::parse(text.as_bytes()).unwrap()), &mut Vec::new())
        };
        let all = ["-12", "0.125", "1e2", "3.50"]
            .map(of)
            .into_iter()
            .fold(Digits::default(), Digits::union);
        assert_eq!(all.field("X").unwrap().to_string(), "X:N:7:3");
        assert_eq!(of("1e300").field_or_text("X").to_string(), "X:C:301");
    }
}
