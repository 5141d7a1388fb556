//! Reading ordinary numbers sixteen bytes at a time, with no branch that depends on their length.
//!
//! A number is right-aligned and has its field's decimals, so each place of the cell always has the
//! same weight. Its value is then the sum of digit times weight, which a vector unit works out at
//! once, with spaces and the point counting as nought. All that is left is to check that the cell
//! is ordinary, which takes a bit for each byte. For `  -12.50` in an N:8:2 field:
//!
//! ```text
//! cell       __-12.50
//! content    00111111   what is not a space; it must run unbroken to the end
//! sign       00100000   the first of those, if it is a minus
//! point      00000100   must be where the field has it
//! digits     00011011   must be all the rest
//! ```
//!
//! That gives -1250 hundredths. A cell that fails a check is left to the general reader.

use super::{Block, Column, Field, Kind, Record};
use crate::simd::{
    Baseline, DigitPlaces, Instructions, VectorWork, WINDOW, Window, digits_value,
    with_best_instructions,
};

/// Where the cells of a numeric field have what, if they are written the ordinary way.
#[derive(Clone, Copy, Debug)]
pub(super) struct PlainLayout {
    /// Where the cell ends in its record.
    end: usize,
    /// How many bytes it has before its last 16.
    margin: usize,
    /// Of those 16, the bits of the cell, of the point, and of all from the units on.
    in_cell: u32,
    point: u32,
    required: u32,
    places: DigitPlaces,
}

impl PlainLayout {
    /// That of a field at `offset`, if it can have such cells.
    pub fn of(field: &Field, offset: usize) -> Option<Self> {
        let (len, decimals) = (field.width.min(16), usize::from(field.decimals));
        let shortest = 1 + usize::from(decimals > 0) + decimals;
        let last = |count: usize| (0xFFFF_0000 >> count) & 0xFFFF;
        (matches!(field.kind, Kind::Numeric | Kind::Float) && shortest <= len).then(|| Self {
            end: offset + field.width,
            margin: field.width - len,
            in_cell: last(len),
            point: last(shortest - 1) ^ last(decimals),
            required: last(shortest),
            places: DigitPlaces::new(len, decimals),
        })
    }

    /// The 16 bytes that end with the cell, unless it has more than spaces before them.
    #[inline(always)]
    fn last_bytes(&self, record: &[u8]) -> Option<[u8; 16]> {
        if let Some((start, bytes)) = record.get(..self.end)?.split_last_chunk() {
            return (self.margin == 0 || ends_in_spaces(start, self.margin)).then_some(*bytes);
        }
        let start = record
            .first_chunk()
            .map_or_else(|| padded(record), |start| u128::from_le_bytes(*start));
        Some((start << (8 * (16 - self.end))).to_le_bytes())
    }

    /// The number at the end of `bytes`.
    #[inline(always)]
    fn read(&self, instructions: impl Instructions, bytes: &[u8; 16]) -> Option<i64> {
        let mut window = [0; WINDOW];
        window[..16].copy_from_slice(bytes);
        let window = instructions.load(&window);
        let content = !window.equal(b' ') & self.in_cell;
        let first = content & content.wrapping_neg();
        let sign = first & window.equal(b'-');
        // All that follows the spaces and the sign must be digits, but for the point in its place.
        let body = (self.in_cell & (first + sign).wrapping_neg()) | self.required;
        let usual = (window.within(b'0', b'9') & !self.point) | (window.equal(b'.') & self.point);
        let size = digits_value(bytes, &self.places) as i64;
        (body & !usual == 0).then_some(if sign == 0 { size } else { -size })
    }
}

#[inline(never)]
fn ends_in_spaces(bytes: &[u8], count: usize) -> bool {
    bytes.iter().rev().take(count).all(|&byte| byte == b' ')
}

/// Fewer than 16 bytes, as a little-endian number.
#[inline(never)]
fn padded(short: &[u8]) -> u128 {
    short.iter().rfold(0, |word, &byte| word << 8 | u128::from(byte))
}

/// The reading of cells that end 16 bytes into `bytes`, and at every `step` from there.
struct EvenCells<'a> {
    layout: PlainLayout,
    bytes: &'a [u8],
    step: usize,
    units: &'a mut [Option<i64>],
}

impl VectorWork for EvenCells<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, instructions: impl Instructions) {
        let Self { layout, mut bytes, step, units } = self;
        for units in units {
            let Some(cell) = bytes.first_chunk() else { return };
            *units = layout.read(instructions, cell);
            bytes = bytes.get(step..).unwrap_or_default();
        }
    }
}

impl Column {
    /// The digits of an N or F cell, without the point, if it is written the ordinary way: to the
    /// right, with the field's decimals, in at most 16 characters. Any other needs [`Self::value`].
    #[inline(always)]
    pub fn plain_units(&self, record: Record) -> Option<i64> {
        let layout = self.plain.as_ref().filter(|_| !self.is_null(record))?;
        layout.read(Baseline, &layout.last_bytes(record.bytes)?)
    }

    /// Replaces `units` by [`Self::plain_units`] of each record, at half the cost of a call for each.
    pub fn read_plain_units(&self, block: Block, units: &mut Vec<Option<i64>>) {
        units.resize(block.len(), None);
        let Some(layout) = self.plain.as_deref() else { return units.fill(None) };
        let step = block.even_len().filter(|_| layout.margin == 0 && self.null_bit.is_none());
        // In a block, the bytes before a cell may be those of earlier records.
        let alone =
            step.map_or(units.len(), |step| 16usize.saturating_sub(layout.end).div_ceil(step));
        let (first, rest) = units.split_at_mut(alone.min(block.len()));
        first
            .iter_mut()
            .zip(block.records())
            .for_each(|(units, record)| *units = self.plain_units(record));
        if let Some(step) = step.filter(|_| !rest.is_empty()) {
            let bytes = &block.bytes()[alone * step + layout.end - 16..];
            with_best_instructions(EvenCells { layout: *layout, bytes, step, units: rest });
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::table::{BlockBuf, Schema};

    /// Reads the cell at several places in a record and in a block, which must make no difference.
    fn units(cell: &[u8], decimals: u8) -> Option<i64> {
        let read = |before: usize| {
            let number = Field { decimals, ..Field::numeric("N", cell.len(), 0) };
            let schema = Schema::new(vec![Field::text("T", before), number]).ok()?;
            let (column, mut records, mut all) =
                (&schema.columns()[1], BlockBuf::new(&schema), Vec::new());
            let record = [b" ", &b"-7.7777777777777777777"[..before], cell].concat();
            (0..7).for_each(|_| records.push(&record));
            column.read_plain_units(records.block(), &mut all);
            assert_eq!(all, [column.plain_units(records.block().get(0)); 7]);
            all[0]
        };
        assert_eq!([read(1), read(3)], [read(20); 2]);
        read(20)
    }

    #[test]
    fn ordinary_numbers_are_read() {
        assert_eq!(units(b"    -12.50", 2), Some(-1250));
        assert_eq!(units(b"7", 0), Some(7));
        assert_eq!(units(b"    9999999999999999", 0), Some(9_999_999_999_999_999));
        assert_eq!(units(b"-999999999999999", 0), Some(-999_999_999_999_999));
    }

    #[test]
    fn whatever_is_read_agrees_with_the_standard_parser() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut read = 0;
        for _ in 0..15_000 {
            let (decimals, size) = (random.usize(..4), 10f64.powi(random.i32(..).rem_euclid(18)));
            let (width, number) = (random.usize(1..20), (random.f64() - 0.5) * size);
            let mut cell = format!("{number:width$.decimals$}").into_bytes();
            let place = random.usize(..cell.len());
            cell[place] = [cell[place], random.u8(..), b' ', b'-', b'.'][random.usize(..5)];
            if let Some(units) = units(&cell, decimals as u8) {
                let text = String::from_utf8(cell).unwrap();
                let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
                let digits = format!("{}{fraction}", whole.trim_start_matches(' '));
                assert_eq!((digits.parse(), fraction.len()), (Ok(units), decimals), "{text}");
                read += 1;
            }
        }
        assert!(read > 1500);
    }
}
