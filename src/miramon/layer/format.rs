//! What reading and writing share: versions, flags, the header and the sizes of entries.

use super::{Layer, LayerKind};
use crate::geom::Bounds;
use crate::geom::pages::{Fields, Pages};
use crate::table::{Result, excerpt};

/// Flags of a file.
pub const TOPOLOGICAL: u8 = 0x01;
pub const SEVERAL_PARTS: u8 = 0x08;
pub const HAS_HEIGHTS: u8 = 0x10;
pub const EXPLICIT: u8 = 0x20;

/// Flags of an arc in a polygon's list.
pub const OUTER: u8 = 0x01;
pub const ENDS_RING: u8 = 0x02;
pub const BACKWARDS: u8 = 0x04;

pub const NO_HEIGHT: f64 = -1e300;
/// The limit that stands in the box of an empty layer.
pub const NO_LIMIT: f64 = 2.9e301;
/// What precedes the descriptors of heights.
pub const HEIGHTS_HEAD: u64 = 32;

/// `bit` if `set`, and else nothing.
pub fn flag(set: bool, bit: u8) -> u8 {
    if set { bit } else { 0 }
}

/// The layout of a geometry file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Version {
    /// 1.1, with counts and offsets of 32 bits.
    #[default]
    Narrow,
    /// 2.0, with 64 bits.
    Wide,
}

impl Version {
    pub(super) fn name(self) -> [u8; 4] {
        if self == Self::Narrow { *b" 1.1" } else { *b" 2.0" }
    }

    /// The bytes of a count or an offset.
    pub(super) fn word_size(self) -> u64 {
        if self == Self::Narrow { 4 } else { 8 }
    }

    pub(super) fn word(self, fields: &mut Fields) -> u64 {
        if self == Self::Narrow { fields.integer() } else { u64::from_le_bytes(fields.bytes()) }
    }

    pub(super) fn header_size(self) -> u64 {
        32 + 4 * self.word_size()
    }

    /// The bytes that each element has in the main section of its file.
    pub(super) fn entry_size(self, kind: LayerKind) -> u64 {
        match kind {
            LayerKind::Points => 16,
            LayerKind::Arcs => 40 + 4 * self.word_size(),
            LayerKind::Nodes => 4 + self.word_size(),
            LayerKind::Polygons => 48 + 4 * self.word_size(),
        }
    }

    pub(super) fn height_entry_size(self) -> u64 {
        16 + 2 * self.word_size()
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Header {
    pub kind: LayerKind,
    pub version: Version,
    pub flags: u8,
    pub bounds: Bounds,
    pub count: u64,
}

/// An open geometry file.
pub struct LayerFile {
    pub pages: Pages,
    pub header: Header,
    /// Where the entries of the elements start.
    pub entries: u64,
}

impl LayerFile {
    pub fn open(layer: &Layer) -> Result<Self> {
        let (mut pages, kind) = (Pages::open(&layer.path)?, layer.kind);
        let mut fields = pages.read(0, 1, pages.size().min(Version::Narrow.header_size()))?;
        let (magic, name, [flags]) = (fields.bytes::<3>(), fields.bytes(), fields.bytes());
        if !magic.eq_ignore_ascii_case(kind.extension().as_bytes()) {
            return Err(pages.error(format!("this is not a MiraMon .{} file", kind.extension())));
        }
        let Some(version) =
            [Version::Narrow, Version::Wide].into_iter().find(|version| version.name() == name)
        else {
            return Err(pages.error(format!(
                "the version is {}; only 1.1 and 2.0 can be read",
                excerpt(name.trim_ascii())
            )));
        };
        let header = Header {
            kind,
            version,
            flags,
            bounds: fields.bounds(),
            count: version.word(&mut fields),
        };
        let file = Self { pages, header, entries: version.header_size() };
        file.end_of_entries().map(|_| file)
    }

    pub fn end_of_entries(&self) -> Result<u64> {
        self.pages.end_of(
            self.entries,
            self.header.count,
            self.header.version.entry_size(self.header.kind),
        )
    }

    pub fn entry(&mut self, element: u64) -> Result<Fields<'_>> {
        let Header { kind, version, count, .. } = self.header;
        if element >= count {
            return Err(self.pages.error(format!(
                "element {element} is called for, but there are {count}; the layer is damaged"
            )));
        }
        self.pages.read(
            self.entries + element * version.entry_size(kind),
            1,
            version.entry_size(kind),
        )
    }
}
