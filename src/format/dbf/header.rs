//! Reading a table's header.

use std::io::Read;

use super::descriptor::{self, Descriptor, Layout};
use super::notes::Notes;
use super::{
    CODE_PAGE_MARK, CONTAINER_LEN, EXTENDED_VERSION, HOME_DIALECTS, STREAM_VERSION, little_endian,
    table_flag, until_nul,
};
use crate::table::calendar::Date;
use crate::table::{Dialect, Encoding, Error, Kind, LONGEST_RECORD, Origin, Result, Schema};

const FIXED_PART: usize = 32;
const DBASE2_HEADER_LEN: usize = 521;
const LONGEST_HEADER: usize = 64 << 20;
const CLASSIC_VERSIONS: [u8; 11] =
    [0x02, 0x03, 0x05, 0x43, 0x63, 0x83, 0x8B, 0xCB, 0xE5, 0xF5, 0xFB];
const SIX_ENCRYPTED_VERSIONS: [u8; 4] = [0x06, 0x86, 0xE6, 0xF6];

/// Whether an input that starts with these bytes, up to 32 of them, is a table rather than text.
pub fn looks_like_table(start: &[u8]) -> bool {
    let start = &start[..start.len().min(FIXED_PART)];
    let utf32 = start.starts_with(b"\xFF\xFE\0\0") || start.starts_with(b"\0\0\xFE\xFF");
    let utf16 = start.starts_with(b"\xFF\xFE") || start.starts_with(b"\xFE\xFF");
    // Version bytes such as `0` and `c` also start text, but the reserved zeros do not.
    matches!(start.first(), Some(2..=5))
        || !utf32 && !utf16 && start.windows(2).any(|pair| pair == [0, 0])
}

/// What a header says.
#[derive(Clone, Debug)]
pub struct Header {
    /// Bytes before the first record.
    pub len: usize,
    /// Bytes from one record to the next, long cells apart.
    pub stride: usize,
    /// The number of records, unless the writer did not know it.
    pub count: Option<u64>,
    /// The day of the last change.
    pub updated: Option<Date>,
    /// The encoding that it states.
    pub encoding: Option<Encoding>,
    /// The dialect to write the table back in.
    pub dialect: Dialect,
    /// Whether its program opens an index along with it.
    pub has_index: bool,
    pub(super) layout: Layout,
    pub(super) descriptors: Vec<Descriptor>,
    origin: Origin,
    notes: Notes,
}

fn not_a_table(reason: &str) -> Error {
    Error::data(format!("not a DBF table: {reason}"))
}

fn read_up_to(input: &mut impl Read, header: &mut Vec<u8>, len: usize) -> Result<()> {
    input.take(len.saturating_sub(header.len()) as u64).read_to_end(header)?;
    if header.len() < len {
        return Err(Error::data(
            "the input stops inside its header; it is truncated, or not a DBF table",
        ));
    }
    Ok(())
}

fn layout_of(start: &[u8]) -> Layout {
    match start[0] {
        0x02 if start[8].is_ascii_alphabetic() && b"CNL".contains(&start[19]) => Layout::Dbase2,
        0x30..=0x32 => Layout::VisualFoxPro,
        0x04 | 0x8C => Layout::Dbase7,
        EXTENDED_VERSION => Layout::Extended,
        STREAM_VERSION => Layout::Stream,
        _ => Layout::Classic,
    }
}

/// The year counts from 1900, or is just its last two digits; no table is older than 1978.
fn date(year: u8, month: u8, day: u8) -> Option<Date> {
    Date::new(i16::from(year) + if year < 78 { 2000 } else { 1900 }, month as i8, day as i8).ok()
}

/// dBASE 7 names a driver: `DB437US0` is code page 437.
fn driver_encoding(driver: &[u8]) -> Option<Encoding> {
    match std::str::from_utf8(driver.get(2..5)?).ok()? {
        "WIN" => Some(Encoding::CP1252),
        number => Encoding::from_name(number),
    }
}

impl Header {
    /// Reads the header and leaves `input` at the first record. `size` is that of the whole file, if known.
    pub fn read(input: &mut impl Read, size: Option<u64>) -> Result<Self> {
        let mut bytes = Vec::new();
        read_up_to(input, &mut bytes, FIXED_PART)?;
        let layout = layout_of(&bytes);
        let number = |low: std::ops::Range<usize>, high: std::ops::Range<usize>| {
            let high = if layout.is_extended() {
                little_endian(&bytes[high]) << (8 * low.len())
            } else {
                0
            };
            little_endian(&bytes[low]) | high
        };
        let (count, len, stated_stride) = match layout {
            Layout::Dbase2 => (number(1..3, 0..0), DBASE2_HEADER_LEN, number(6..8, 0..0) as usize),
            _ => (
                number(4..8, 16..20),
                number(8..10, 30..32) as usize,
                number(10..12, 12..14) as usize,
            ),
        };
        let unknown_count = if layout.is_extended() { u64::MAX } else { u32::MAX.into() };
        if !(layout.first_descriptor()..=LONGEST_HEADER).contains(&len) {
            return Err(not_a_table("its first bytes are no table header"));
        }
        read_up_to(input, &mut bytes, len)?;
        let notes = Notes::split_off(&mut bytes, layout.first_descriptor());
        let (descriptors, descriptors_end) = descriptor::read_all(&bytes, layout);

        let mut header = Self {
            len,
            stride: stated_stride,
            count: (count != unknown_count).then_some(count),
            updated: if layout == Layout::Dbase2 {
                date(bytes[5], bytes[3], bytes[4])
            } else {
                date(bytes[1], bytes[2], bytes[3])
            },
            encoding: None,
            dialect: Dialect::Dbase3,
            has_index: layout != Layout::Dbase2 && bytes[28] & table_flag::INDEXED != 0,
            origin: Origin { version: bytes[0], ..notes.origin() },
            layout,
            descriptors,
            notes,
        };
        header.place_fields(size)?;
        if layout != Layout::Dbase2 {
            header.read_origin(&bytes, descriptors_end)?;
        }
        descriptor::settle_kinds(&mut header.descriptors, layout, header.dialect);
        Ok(header)
    }

    /// Gives each field its offset and settles the record length, which some writers get wrong.
    fn place_fields(&mut self, size: Option<u64>) -> Result<()> {
        if !self.layout.is_extended() {
            descriptor::widen_clipper_fields(&mut self.descriptors, self.stride);
        }
        let mut needed = 1;
        for descriptor in &mut self.descriptors {
            descriptor.offset = needed;
            needed += descriptor.width;
        }
        let size_bears_out = size.zip(self.count).is_some_and(|(size, count)| {
            size.checked_sub(count.saturating_mul(needed as u64).saturating_add(self.len as u64))
                .is_some_and(|rest| rest <= 1)
        });
        let known_version =
            self.layout != Layout::Classic || CLASSIC_VERSIONS.contains(&self.origin.version);
        if !self.descriptors.iter().all(Descriptor::has_letter) {
            Err(not_a_table("its field list is damaged"))
        } else if (!known_version || self.descriptors.is_empty()) && self.stride != needed
            || !known_version && needed == 1
        {
            Err(not_a_table("its first bytes are no table header"))
        } else if self.stride + 1 < needed && !size_bears_out
            || self.layout == Layout::Stream && self.stride != needed
        {
            Err(not_a_table(&format!(
                "its fields need {needed} bytes, but its records have {}",
                self.stride
            )))
        } else if self.stride.max(needed) > LONGEST_RECORD {
            Err(Error::data(format!(
                "its records are longer than the limit of {LONGEST_RECORD} bytes"
            )))
        } else {
            self.stride = self.stride.max(needed);
            Ok(())
        }
    }

    fn read_origin(&mut self, bytes: &[u8], descriptors_end: usize) -> Result<()> {
        if bytes[15] == 1 || SIX_ENCRYPTED_VERSIONS.contains(&bytes[0]) {
            return Err(Error::data(
                "the table is encrypted; have its own program write a plain copy",
            ));
        }
        self.origin.language = bytes[29];
        self.dialect = match (self.layout, bytes[0]) {
            (Layout::Stream, _) => {
                self.origin.version = bytes[21];
                HOME_DIALECTS.get(usize::from(bytes[20])).copied().unwrap_or(Dialect::Extended)
            }
            (Layout::Extended, _) => Dialect::Extended,
            (Layout::Dbase7, _) => {
                self.origin.driver = until_nul(&bytes[32..64]).to_vec();
                Dialect::Dbase7
            }
            (Layout::VisualFoxPro, _) => {
                let container =
                    bytes.get(descriptors_end..descriptors_end + CONTAINER_LEN).unwrap_or_default();
                self.origin.container = until_nul(container).to_vec();
                Dialect::VisualFoxPro
            }
            (_, 0x8B | 0xCB | 0x43 | 0x63) => Dialect::Dbase4,
            (_, 0xF5) => Dialect::FoxPro,
            _ => Dialect::Dbase3,
        };
        self.origin.is_container =
            self.dialect == Dialect::VisualFoxPro && bytes[28] & table_flag::CONTAINER != 0;
        let numbered = || {
            Encoding::from_number(little_endian(&bytes[26..28]) as u16)
                .filter(|_| bytes[24..26] == CODE_PAGE_MARK)
        };
        self.encoding = Encoding::from_language_byte(bytes[29])
            .or_else(numbered)
            .or_else(|| driver_encoding(&self.origin.driver));
        Ok(())
    }

    /// What matters only to the table's own dialect.
    pub fn origin(&self) -> &Origin {
        &self.origin
    }

    /// The dialect as the file has it, for people.
    pub fn dialect_name(&self) -> String {
        match self.layout {
            Layout::Dbase2 => "dBASE II".into(),
            Layout::Stream => format!("record stream with long cells, from {}", self.dialect),
            _ => self.dialect.to_string(),
        }
    }

    /// Whether the records are compressed, as DATASUS does it. `next` are the six bytes after the
    /// header: a checksum, and then the mode and the dictionary size of PKWARE's implode.
    pub fn is_imploded(&self, next: &[u8], size: Option<u64>) -> bool {
        let whole = self
            .count
            .map(|count| count.saturating_mul(self.stride as u64).saturating_add(self.len as u64));
        let lacks_records = match size {
            Some(size) => whole.is_some_and(|whole| size < whole),
            None => !matches!(next, [b' ' | b'*', ..]),
        };
        matches!(next, [_, _, _, _, 0 | 1, 4..=6]) && self.origin.version == 0x03 && lacks_records
    }

    /// Whether long cells follow their records, as in a stream.
    pub fn has_inline_cells(&self) -> bool {
        self.layout == Layout::Stream
    }

    /// Whether some cells point into a memo file.
    pub fn needs_memo_file(&self) -> bool {
        !self.has_inline_cells() && self.visible().any(|descriptor| descriptor.kind.is_long())
    }

    pub(super) fn visible(&self) -> impl Iterator<Item = &Descriptor> {
        self.descriptors.iter().filter(|descriptor| !descriptor.is_null_flags())
    }

    /// Guesses the encoding from the names and from the bytes that follow the header.
    pub fn guess_encoding(&self, records: &[u8]) -> Encoding {
        let names = self.visible().map(|descriptor| &descriptor.name[..]);
        if records.is_ascii() || self.has_inline_cells() {
            return Encoding::guess(names);
        }
        let text: Vec<_> = self
            .visible()
            .filter(|field| field.kind == Kind::Text)
            .map(Descriptor::range)
            .collect();
        let count = self.count.map_or(usize::MAX, |count| count as usize);
        let records = records.chunks_exact(self.stride).take(count);
        let cells = records
            .flat_map(|record| text.iter().map(|range| record[range.clone()].trim_ascii_end()));
        Encoding::guess(names.chain(cells))
    }

    /// The table's structure, with its names read in `encoding`.
    pub fn schema(&self, encoding: Encoding) -> Result<Schema> {
        let has_null_flags = self.descriptors.iter().any(Descriptor::is_null_flags);
        let mut fields: Vec<_> =
            self.visible().map(|field| field.field(encoding, has_null_flags)).collect();
        self.notes.attach(&mut fields);
        Schema::in_dialect(fields, encoding, self.dialect, self.origin.clone())
    }
}
