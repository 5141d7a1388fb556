//! Reading the field descriptors of each header layout.

use std::ops::Range;

use super::{DESCRIPTORS_END, flag, little_endian, until_nul};
use crate::table::{Counter, Encoding, Field, Kind};

/// How a header is laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Layout {
    Dbase2,
    Classic,
    VisualFoxPro,
    Dbase7,
    Extended,
    /// Extended, with long cells after their records.
    Stream,
}

impl Layout {
    pub fn first_descriptor(self) -> usize {
        match self {
            Self::Dbase2 => 8,
            Self::Dbase7 => 68,
            _ => 32,
        }
    }

    pub fn descriptor_len(self) -> usize {
        match self {
            Self::Dbase2 => 16,
            Self::Dbase7 => 48,
            _ => 32,
        }
    }

    pub fn is_extended(self) -> bool {
        matches!(self, Self::Extended | Self::Stream)
    }
}

/// A field as the file describes it.
#[derive(Clone, Debug)]
pub(super) struct Descriptor {
    pub name: Vec<u8>,
    short_name: Option<Vec<u8>>,
    pub letter: u8,
    pub offset: usize,
    pub width: usize,
    pub decimals: u8,
    flags: u8,
    counter: Option<Counter>,
}

/// Reads descriptors up to their end mark or the end of `header`, and says where they stop.
pub(super) fn read_all(header: &[u8], layout: Layout) -> (Vec<Descriptor>, usize) {
    let (start, len) = (layout.first_descriptor(), layout.descriptor_len());
    let letter_at = if layout == Layout::Dbase7 { 32 } else { 11 };
    // A NUL ends them in some files, and starts an empty name in others.
    let is_descriptor = |bytes: &&[u8]| {
        bytes[0] != DESCRIPTORS_END && (bytes[0] != 0 || bytes[letter_at].is_ascii_uppercase())
    };
    let raw: Vec<_> = header
        .get(start..)
        .unwrap_or_default()
        .chunks_exact(len)
        .take_while(is_descriptor)
        .collect();
    let end = start + raw.len() * len + 1;
    (raw.into_iter().map(|bytes| Descriptor::read(bytes, layout, header, end)).collect(), end)
}

impl Descriptor {
    fn read(bytes: &[u8], layout: Layout, header: &[u8], descriptors_end: usize) -> Self {
        let (name, letter, width, decimals) = match layout {
            Layout::Dbase2 => (&bytes[..11], bytes[11], bytes[12], bytes[15]),
            Layout::Dbase7 => (&bytes[..32], bytes[32], bytes[33], bytes[34]),
            _ => (&bytes[..11], bytes[11], bytes[16], bytes[17]),
        };
        let has_flags = layout == Layout::VisualFoxPro || layout.is_extended();
        let flags = if has_flags { bytes[18] } else { 0 };
        let counter = |next: Range<usize>, step| {
            Some(Counter { next: little_endian(&bytes[next]) as u32, step })
        };
        let counter = match layout {
            Layout::Dbase7 if letter == b'+' => counter(42..46, 1),
            Layout::VisualFoxPro if flags & flag::AUTOINCREMENT != 0 => counter(19..23, bytes[23]),
            _ if flags & flag::AUTOINCREMENT != 0 => counter(21..25, bytes[19]),
            _ => None,
        };
        let name = until_nul(name).trim_ascii_end().to_vec();
        let mut descriptor = Self {
            name,
            short_name: None,
            letter,
            offset: 0,
            width: width.into(),
            decimals,
            flags,
            counter,
        };
        if layout.is_extended() {
            if width == 0 {
                descriptor.width = little_endian(&bytes[21..25]) as usize;
            }
            let start = little_endian(&bytes[25..29]) as usize;
            let long_name = header.get(start..start + usize::from(bytes[29]));
            if let Some(long_name) =
                long_name.filter(|name| start >= descriptors_end && !name.is_empty())
            {
                descriptor.short_name =
                    Some(std::mem::replace(&mut descriptor.name, until_nul(long_name).to_vec()));
            }
        }
        descriptor
    }

    pub fn is_null_flags(&self) -> bool {
        self.letter == b'0'
    }

    pub fn range(&self) -> Range<usize> {
        self.offset..self.offset + self.width
    }

    pub fn kind(&self, layout: Layout) -> Kind {
        let kind = match Kind::from_letter(self.letter) {
            Kind::Integer if layout == Layout::Dbase7 => Kind::Integer7,
            Kind::Double if self.width != 8 => Kind::Blob(b'B'),
            kind => kind,
        };
        let possible = match kind {
            _ if kind.is_long() && layout != Layout::Stream => (4..=20).contains(&self.width),
            // Other dialects give these letters to formats of their own.
            Kind::Varchar | Kind::Varbinary => {
                self.width > 0 && (layout == Layout::VisualFoxPro || layout.is_extended())
            }
            _ => kind.fixed_width().is_none_or(|width| width == self.width),
        };
        if possible { kind } else { Kind::Unknown(self.letter) }
    }

    pub fn field(&self, layout: Layout, encoding: Encoding, has_null_flags: bool) -> Field {
        let kind = self.kind(layout);
        let decimals = if kind == Kind::Text { 0 } else { self.decimals };
        // A name may have been cut inside a character.
        let name =
            encoding.decode(&self.name).trim_end_matches(char::REPLACEMENT_CHARACTER).to_owned();
        Field {
            nullable: has_null_flags && self.flags & flag::NULLABLE != 0,
            untranslated: self.flags & flag::BINARY != 0
                && matches!(kind, Kind::Text | Kind::Memo | Kind::Varchar),
            counter: self.counter,
            short_name: self.short_name.as_ref().map(|short| encoding.decode(short).into_owned()),
            ..Field::new(name, kind, self.width, decimals)
        }
    }
}

/// Takes the decimals byte of C fields for the high byte of their width, as Clipper does, as far as
/// the record length has room for it. Other writers leave junk there.
pub(super) fn widen_clipper_fields(descriptors: &mut [Descriptor], record_len: usize) {
    let mut spare =
        record_len.saturating_sub(descriptors.iter().map(|descriptor| descriptor.width).sum());
    let mut candidates: Vec<_> =
        descriptors.iter_mut().filter(|field| field.letter == b'C' && field.decimals > 0).collect();
    candidates.sort_by_key(|field| std::cmp::Reverse(field.decimals));
    for field in candidates {
        let extra = usize::from(field.decimals) << 8;
        if extra <= spare {
            field.width += extra;
            spare -= extra;
        }
    }
}
