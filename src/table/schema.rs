//! The fields of a table and where each lies in a record.
//!
//! A record is a flag byte, the cells in order with nothing between them, any hidden cells for
//! their spelling, the null flags if there are any, and then the bytes of its long cells. Readers
//! bring every file to this layout.

use std::ops::{Deref, Range};
use std::sync::Arc;

use super::plain_number::PlainLayout;
use super::{Dialect, Encoding, Error, Field, Kind, LIVE, LongSlot, Origin, Result, names};

/// The longest record, its long cells apart.
pub const LONGEST_RECORD: usize = 256 << 20;

/// One bit of a record's null flags.
#[derive(Clone, Copy, Debug)]
pub(super) struct FlagBit {
    offset: usize,
    mask: u8,
}

impl FlagBit {
    #[inline]
    pub fn is_set(self, record: &[u8]) -> bool {
        record[self.offset] & self.mask != 0
    }

    #[inline]
    pub fn set(self, record: &mut [u8], on: bool) {
        record[self.offset] = record[self.offset] & !self.mask | if on { self.mask } else { 0 };
    }
}

/// Where the long cells of a record start, and the slots that give their lengths.
#[derive(Debug)]
pub(super) struct LongLayout {
    pub start: usize,
    pub slots: Vec<usize>,
}

/// A field in its place: all that is needed to read or write its cell in a record.
#[derive(Clone, Debug)]
pub struct Column {
    pub(super) field: Field,
    pub(super) index: usize,
    pub(super) offset: usize,
    pub(super) encoding: Encoding,
    pub(super) null_bit: Option<FlagBit>,
    pub(super) length_bit: Option<FlagBit>,
    pub(super) long: Arc<LongLayout>,
    pub(super) plain: Option<Box<PlainLayout>>,
    /// The hidden cell that says how this one was written.
    pub(super) spelling: Option<Box<Column>>,
}

impl Column {
    /// The declaration.
    pub fn field(&self) -> &Field {
        &self.field
    }

    /// The position among the fields, from 0.
    #[inline]
    pub fn index(&self) -> usize {
        self.index
    }

    /// Where the cell lies in a record.
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.offset..self.offset + self.field.width
    }

    /// The encoding of its text.
    #[inline]
    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// Whether the bytes in [`Self::range`] are all there is to the cell: no flag, no long part.
    #[inline]
    pub fn is_self_contained(&self) -> bool {
        self.null_bit.is_none() && self.length_bit.is_none() && !self.kind.is_long()
    }
}

impl Deref for Column {
    type Target = Field;

    #[inline]
    fn deref(&self) -> &Field {
        &self.field
    }
}

/// The structure of a table. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Schema {
    columns: Arc<[Column]>,
    long: Arc<LongLayout>,
    null_flags: Range<usize>,
    encoding: Encoding,
    dialect: Dialect,
    origin: Origin,
    promotion: Option<String>,
}

impl Schema {
    /// A new table in UTF-8, in the plainest dialect that holds `fields`.
    pub fn new(fields: Vec<Field>) -> Result<Self> {
        Self::settle(fields, Encoding::UTF8, None)
    }

    /// A table made from this one: in the same encoding, and the same dialect if that holds `fields`.
    pub fn with_fields(&self, fields: Vec<Field>) -> Result<Self> {
        Self::settle(fields, self.encoding, Some(self))
    }

    /// A table in the dialect of `parent` if that holds `fields`, and else in the plainest that does.
    pub fn settle(fields: Vec<Field>, encoding: Encoding, parent: Option<&Self>) -> Result<Self> {
        let preferred = parent.map_or(Dialect::Dbase3, Self::dialect);
        let Some(obstacle) = preferred.obstacle(&fields, encoding, parent) else {
            let origin = parent.map(|parent| parent.origin_for(&fields)).unwrap_or_default();
            let promotion = parent.and_then(|parent| parent.promotion.clone());
            return Ok(Self {
                promotion,
                ..Self::in_dialect(fields, encoding, preferred, origin)?
            });
        };
        let mut others = [Dialect::Dbase3, Dialect::VisualFoxPro].into_iter();
        let dialect = others.find(|other| other.obstacle(&fields, encoding, parent).is_none());
        let schema = Self::in_dialect(
            fields,
            encoding,
            dialect.unwrap_or(Dialect::Extended),
            Origin::default(),
        )?;
        Ok(Self {
            promotion: Some(format!("{}, not {preferred}, because {obstacle}", schema.dialect)),
            ..schema
        })
    }

    /// FoxPro refuses a table that disagrees with its container, so one with other fields is free.
    fn origin_for(&self, fields: &[Field]) -> Origin {
        let declared = |it: &Field| (it.name.clone(), it.kind, it.width, it.decimals, it.nullable);
        if fields.iter().map(declared).eq(self.columns.iter().map(|column| declared(column))) {
            return self.origin.clone();
        }
        Origin { container: Vec::new(), is_container: false, ..self.origin.clone() }
    }

    /// A table in a dialect that is known to hold `fields`.
    pub fn in_dialect(
        mut fields: Vec<Field>,
        encoding: Encoding,
        dialect: Dialect,
        origin: Origin,
    ) -> Result<Self> {
        let shown = fields.len();
        let hidden = fields.iter().enumerate().filter_map(|(index, field)| field.hidden(index));
        fields.extend(hidden.collect::<Vec<_>>());
        let mut offsets = Vec::with_capacity(fields.len());
        let mut end = 1usize;
        for field in &fields {
            let is_text = field.kind == Kind::Text || field.kind.is_utf16();
            if !is_text && field.width > Field::WIDEST_NUMBER {
                let reason = format!("only text can be wider than {} bytes", Field::WIDEST_NUMBER);
                return Err(Error::data(reason).in_field(&field.name));
            }
            offsets.push(end);
            end = end.saturating_add(field.width);
        }
        if end > LONGEST_RECORD {
            return Err(Error::data(format!(
                "records of {end} bytes are past the limit of {LONGEST_RECORD}"
            )));
        }
        let null_flags = end..end + Self::flag_bits(&fields).div_ceil(8);
        let slots = fields
            .iter()
            .zip(&offsets)
            .filter(|(field, _)| field.kind.is_long())
            .map(|(_, &offset)| offset);
        let long = Arc::new(LongLayout { start: null_flags.end, slots: slots.collect() });
        let mut bits =
            (0..).map(|bit: usize| FlagBit { offset: end + bit / 8, mask: 1 << (bit % 8) });
        let place = |(index, (field, offset)): (usize, (Field, usize))| {
            let length_bit = if field.kind.has_length_bit() { bits.next() } else { None };
            let length_bit = length_bit.filter(|_| field.kind.is_variable());
            let encoding = if field.kind.is_utf16() { Encoding::UTF8 } else { encoding };
            let null_bit = if field.nullable { bits.next() } else { None };
            let (long, plain) = (long.clone(), PlainLayout::of(&field, offset).map(Box::new));
            Column {
                field,
                index,
                offset,
                encoding,
                null_bit,
                length_bit,
                long,
                plain,
                spelling: None,
            }
        };
        let mut columns: Vec<_> = fields.into_iter().zip(offsets).enumerate().map(place).collect();
        let hidden = columns.split_off(shown);
        for (owner, hidden) in columns.iter_mut().filter(|it| it.spelling_width > 0).zip(hidden) {
            owner.spelling = Some(Box::new(hidden));
        }
        let columns = columns.into();
        Ok(Self { columns, long, null_flags, encoding, dialect, origin, promotion: None })
    }

    pub(super) fn flag_bits(fields: &[Field]) -> usize {
        fields
            .iter()
            .map(|field| usize::from(field.kind.has_length_bit()) + usize::from(field.nullable))
            .sum()
    }

    /// The fields in their places.
    #[inline]
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// A copy of the declarations, to change and hand to [`Self::with_fields`].
    pub fn fields(&self) -> Vec<Field> {
        self.columns.iter().map(|column| column.field.clone()).collect()
    }

    /// The bytes of a record, its long cells apart.
    #[inline]
    pub fn record_len(&self) -> usize {
        self.null_flags.end
    }

    /// Where the null and length flags lie in a record; often empty.
    pub fn null_flags(&self) -> Range<usize> {
        self.null_flags.clone()
    }

    /// Whether records vary in length.
    #[inline]
    pub fn has_long_cells(&self) -> bool {
        !self.long.slots.is_empty()
    }

    /// The bytes of long cells that follow the fixed part of `record`.
    #[inline]
    pub fn long_len(&self, record: &[u8]) -> usize {
        self.long.slots.iter().map(|&offset| LongSlot::read(&record[offset..]).len).sum()
    }

    /// The encoding of text and names.
    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// The dialect in which the table is written.
    pub fn dialect(&self) -> Dialect {
        self.dialect
    }

    /// What the table's own header said.
    pub fn origin(&self) -> &Origin {
        &self.origin
    }

    /// Why the table had to leave the expected dialect, if it did.
    pub fn promotion(&self) -> Option<&str> {
        self.promotion.as_deref()
    }

    /// The same, with a reason for being extended. A pipe does not carry the one that it had.
    pub fn with_promotion_explained(self) -> Self {
        let plainest = || Self::settle(self.fields(), self.encoding, None).ok();
        let promotion = (self.dialect == Dialect::Extended).then(plainest).flatten();
        let promotion =
            promotion.filter(|it| it.dialect == self.dialect).and_then(|it| it.promotion);
        Self { promotion, ..self }
    }

    /// A live record with every cell empty, or null where it can be.
    pub fn blank_record(&self) -> Vec<u8> {
        let mut record = vec![0; self.record_len()];
        record[0] = LIVE;
        for column in self.columns() {
            column.clear(&mut record, true);
            column.spelling.iter().for_each(|hidden| hidden.clear(&mut record, false));
        }
        record
    }

    /// The first field with this name; one in the same letter case is preferred.
    pub fn find(&self, name: &str) -> Option<&Column> {
        let exact = self.columns.iter().find(|column| column.name == name);
        exact.or_else(|| self.columns.iter().find(|column| names::same(&column.name, name)))
    }
}
