//! The records of a DBF file or stream, and the proof that they are all there.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::{Input, MappedRecords, Provenance, ReadOptions, Reader, Source, paths};
use crate::format::dbf::{END_MARK, FromFile, Header, MemoFormat, MemoReader};
use crate::table::notice::{self, Once};
use crate::table::{
    BlockBuf, Context, Dialect, Encoding, Error, LongContent, Result, Schema, normalise_flag,
};

pub(super) fn open(mut input: Input, options: &ReadOptions) -> Result<Reader> {
    let size = input.size();
    let mut header = Header::read(&mut input, size)?;
    let mut provenance = Provenance {
        format: header.dialect_name(),
        updated: header.updated,
        ..Provenance::default()
    };
    let mut memos = None;
    if header.needs_memo_file() {
        match find_memo_file(&input, &mut header) {
            Ok(path) => {
                memos = Some(MemoReader::new(
                    File::open(&path).in_file(&path)?,
                    MemoFormat::of(header.dialect),
                )?);
                provenance.memo_file = Some(path);
            }
            Err(_) if options.no_memo => {}
            Err(error) => return Err(error),
        }
    }
    let stated = match options.encoding {
        None => input.path().map(read_cpg).transpose()?.flatten().or(header.encoding),
        given => given,
    };
    let encoding = match stated {
        Some(encoding) => encoding,
        None => header.guess_encoding(input.peek(BlockBuf::USUAL_BYTES)?),
    };
    let schema = header.schema(encoding)?;
    let mut source = TableSource::new(input, &header, &schema);
    (source.memos, source.lenient) = (memos, options.no_memo);
    if let Some(size) = size.filter(|_| !header.has_inline_cells()) {
        if options.recount {
            source.count = Some(size.saturating_sub(source.header_len) / source.stride as u64);
        }
        provenance.surplus = source.check_count_against(size);
    }
    Ok(Reader::new(schema, source.count, provenance, Box::new(source)))
}

pub(super) fn read_cpg(table: &Path) -> Result<Option<Encoding>> {
    let Some(path) = paths::beside(table, "cpg") else { return Ok(None) };
    let mut bytes = Vec::new();
    File::open(&path).and_then(|file| file.take(256).read_to_end(&mut bytes)).in_file(&path)?;
    let name = String::from_utf8_lossy(&bytes);
    let name = name.lines().next().unwrap_or_default().trim();
    let encoding = Encoding::from_name(name);
    if encoding.is_none() && !name.is_empty() {
        notice::warn(
            Error::data(format!(
                "unknown encoding {}, which is ignored",
                crate::table::excerpt(name)
            ))
            .in_file(&path),
        );
    }
    Ok(encoding)
}

/// The version byte does not always tell the kind of memo file, so the one found settles the dialect.
fn find_memo_file(input: &Input, header: &mut Header) -> Result<std::path::PathBuf> {
    let advice = "--no-memo goes on without the memos";
    let table = input.path().ok_or_else(|| {
        Error::data(format!("the table has a memo file, so give its name; {advice}"))
    })?;
    let expected = MemoFormat::of(header.dialect).extension();
    let other = match header.dialect {
        Dialect::Dbase3 | Dialect::Dbase4 => Some(Dialect::FoxPro),
        Dialect::FoxPro => Some(Dialect::Dbase3),
        _ => None,
    };
    // Visual FoxPro's forms, reports and the like are tables too: `x.scx` has `x.sct`.
    let own_extension =
        table.extension().map(|own| own.to_string_lossy().to_lowercase()).unwrap_or_default();
    let sibling =
        own_extension.strip_suffix(['x', 'c']).map(|stem| format!("{}t", stem.replace("db", "dc")));
    let found = paths::companion(table, expected)
        .or_else(|| paths::companion(table, &sibling?))
        .or_else(|| {
            let found = paths::companion(table, MemoFormat::of(other?).extension())?;
            header.dialect = other?;
            Some(found)
        });
    found.ok_or_else(|| {
        Error::data(format!(
            "its memo file {} is missing; {advice}",
            table.with_extension(expected).display()
        ))
    })
}

pub(super) struct TableSource {
    input: Input,
    schema: Schema,
    header_len: u64,
    stride: usize,
    inline_cells: bool,
    count: Option<u64>,
    ended: bool,
    reshape: Option<FromFile>,
    memos: Option<MemoReader<File>>,
    /// Whether a memo that cannot be read is left blank.
    lenient: bool,
    stored: Vec<u8>,
    record: Vec<u8>,
}

impl TableSource {
    fn new(input: Input, header: &Header, schema: &Schema) -> Self {
        Self {
            header_len: header.len as u64,
            stride: header.stride,
            inline_cells: header.has_inline_cells(),
            reshape: FromFile::new(header, schema),
            ..Self::bare(input, schema, header.count)
        }
    }

    /// Records in the layout of `schema`, with no header before them.
    pub fn bare(input: Input, schema: &Schema, count: Option<u64>) -> Self {
        Self {
            input,
            schema: schema.clone(),
            header_len: 0,
            stride: schema.record_len(),
            inline_cells: schema.has_long_cells(),
            count,
            ended: false,
            reshape: None,
            memos: None,
            lenient: false,
            stored: Vec::new(),
            record: Vec::new(),
        }
    }

    /// Settles the count of a regular file, and returns how many bytes follow the table in it.
    fn check_count_against(&mut self, size: u64) -> u64 {
        let stride = self.stride as u64;
        let data = size.saturating_sub(self.header_len);
        let mark_after =
            |records: u64| self.input.byte_at(self.header_len + records * stride) == Some(END_MARK);
        let warn = |message: String| notice::warn(Error::data(message).in_file(self.input.name()));
        let marked_end = data
            .checked_sub(1)
            .filter(|len| len % stride == 0 && mark_after(len / stride))
            .map(|len| len / stride);
        let Some(count) = self.count else {
            self.count = marked_end;
            return 0;
        };
        if let Some(rest) = count.checked_mul(stride).and_then(|needed| data.checked_sub(needed)) {
            // One stale record is common; more, with no end mark before them, suggest a count that was never updated.
            if !mark_after(count) && rest / stride > u64::from(count > 0) {
                warn(format!(
                    "the header counts {count} records; room for {} more follows them, which --recount reads",
                    rest / stride
                ));
            }
            return rest - u64::from(mark_after(count));
        }
        let whole = data / stride;
        let last_sector = whole.saturating_sub(512 / stride)..=whole;
        let present = marked_end
            .or(data.is_multiple_of(stride).then_some(whole))
            .or_else(|| last_sector.into_iter().find(|&at| mark_after(at)));
        if let Some(present) = present {
            warn(format!("the header counts {count} records, but the file holds {present}"));
            self.count = Some(present);
        }
        0
    }

    /// Waiting for the end mark spares the producer a closed pipe, and shows a table that `cat` or
    /// `>>` put after this one.
    fn look_past_end(&mut self) -> Result<()> {
        static SECOND_TABLE: Once = Once::new();
        let after = self.input.peek(usize::from(u16::MAX) + 1)?;
        if Header::read(&mut after.strip_prefix(&[END_MARK]).unwrap_or(after), None).is_ok() {
            let fault =
                "another table follows this one, and is ignored; dbcat, not cat, joins tables";
            SECOND_TABLE.warn(|| Error::data(fault).in_file(self.input.name()));
        }
        Ok(())
    }

    fn cut_short(&self, whole: u64) -> Error {
        let expected =
            self.count.map_or("and has no end mark".into(), |count| format!("of {count}"));
        let advice = match self.input.size() {
            Some(_) if whole > 0 => format!("dbcat --rows 1..{whole} saves the whole ones"),
            Some(_) => "nothing in it can be saved".into(),
            None => "the tool before this one may have failed".into(),
        };
        Error::data(format!(
            "the table is truncated: it stops after {whole} records {expected}; {advice}"
        ))
    }

    /// Given what a read of whole records got, returns how many it holds. `before` came earlier.
    fn whole_records(&mut self, got: &[u8], wanted: usize, before: u64) -> Result<usize> {
        let whole = got.len() / self.stride;
        if self.count.is_none() {
            let mark = got.chunks(self.stride).position(|record| record[0] == END_MARK);
            if let Some(records) = mark {
                self.ended = true;
                if got.len() > records * self.stride + 1 || !self.input.peek(1)?.is_empty() {
                    return Err(Error::data(
                        "more data follows the end mark; dbcat, not cat, joins tables",
                    ));
                }
                return Ok(records);
            }
        }
        if whole < wanted { Err(self.cut_short(before + whole as u64)) } else { Ok(whole) }
    }

    /// Reads records that need no change straight into the block.
    fn fill_directly(&mut self, block: &mut BlockBuf, before: u64, wanted: usize) -> Result<()> {
        let bytes = block.push_unfilled(wanted);
        let got = self.input.read_fully(bytes)?;
        let records = self.whole_records(&bytes[..got], wanted, before)?;
        bytes.chunks_exact_mut(self.stride).take(records).for_each(normalise_flag);
        block.truncate(records);
        Ok(())
    }

    fn fill_one(&mut self, block: &mut BlockBuf, before: u64) -> Result<()> {
        static LOST_MEMO: Once = Once::new();
        let mut stored = std::mem::take(&mut self.stored);
        stored.clear();
        (&mut self.input).take(self.stride as u64).read_to_end(&mut stored)?;
        if self.whole_records(&stored, 1, before)? == 0 {
            return Ok(());
        }
        normalise_flag(&mut stored);
        let fetch = |pointer: Result<u64>, out: &mut Vec<u8>| {
            let Some(memos) = &mut self.memos else { return Ok(LongContent::Usual) };
            pointer.and_then(|block| memos.read(block, out)).or_else(|error| {
                if !self.lenient {
                    return Err(Error::data(format!(
                        "{}; --no-memo leaves such memos blank",
                        error.message()
                    )));
                }
                LOST_MEMO.warn(|| {
                    Error::data(format!("{}; such memos are left blank", error.message()))
                        .at_record(before + 1)
                });
                Ok(LongContent::Usual)
            })
        };
        match &self.reshape {
            Some(reshape) => {
                reshape.apply(&stored, &mut self.record, fetch).at_record(before + 1)?
            }
            None => std::mem::swap(&mut stored, &mut self.record),
        }
        self.stored = stored;
        if self.inline_cells {
            let len = self.schema.long_len(&self.record);
            // The buffer grows with what arrives, not with what the record claims.
            if (&mut self.input).take(len as u64).read_to_end(&mut self.record)? < len {
                return Err(self.cut_short(before));
            }
        }
        block.push(&self.record);
        Ok(())
    }
}

impl Source for TableSource {
    fn fill(&mut self, block: &mut BlockBuf, next: u64, limit: u64) -> Result<()> {
        let before = next - 1;
        let left = self.count.map_or(u64::MAX, |count| count.saturating_sub(before));
        let wanted =
            left.min(limit).min((BlockBuf::USUAL_BYTES / self.stride).max(1) as u64) as usize;
        if left == 0 && !std::mem::replace(&mut self.ended, true) {
            self.look_past_end()?;
        }
        if self.ended || wanted == 0 {
            return Ok(());
        }
        // A record too long for any usual table is first seen to arrive, then given room.
        if self.reshape.is_none() && !self.inline_cells && self.stride <= BlockBuf::USUAL_BYTES {
            return self.fill_directly(block, before, wanted);
        }
        while block.len() < wanted && !block.is_full() && !self.ended {
            self.fill_one(block, before + block.len() as u64)?;
        }
        Ok(())
    }

    fn mapped(&self) -> Option<MappedRecords> {
        let count = self.count.filter(|_| self.reshape.is_none() && !self.inline_cells)?;
        let mapping =
            self.input.map(count.checked_mul(self.stride as u64)?.checked_add(self.header_len)?)?;
        Some(MappedRecords { mapping, start: self.header_len as usize, record_len: self.stride })
    }

    fn jump_to(&mut self, position: u64) -> Result<bool> {
        let Some(size) = self.input.size().filter(|_| position == 0 || !self.inline_cells) else {
            return Ok(false);
        };
        let offset = position
            .min(self.count.unwrap_or(u64::MAX))
            .saturating_mul(self.stride as u64)
            .saturating_add(self.header_len);
        if offset > size {
            return Ok(false);
        }
        self.input.seek_to(offset)?;
        self.ended = false;
        Ok(true)
    }
}
