//! The records of a DBF file or stream, and the proof that they are all there.

use std::fs::File;
use std::io::Read;

use super::census::{self, Census};
use super::companions::{find_memo_file, read_cpg};
use super::{Input, MappedRecords, Miscount, Provenance, ReadOptions, Reader, Recount, Source};
use super::{container, guess};
use crate::format::dbf::{END_MARK, FromFile, Header, MemoFormat, MemoReader};
use crate::table::notice::{self, Once};
use crate::table::{BlockBuf, Context, Error, LongContent, Result, Schema, normalise_flag};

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
        match find_memo_file(input.path(), &mut header) {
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
    let label =
        || input.path().map(read_cpg).transpose().map(|cpg| cpg.flatten().or(header.encoding));
    let encoding = match options.encoding {
        Some(given) => given,
        None => match label()? {
            Some(label) => {
                guess::check_label(&input, &header, memos.as_mut(), label).map(|()| label)?
            }
            None => guess::encoding(&mut input, &header, memos.as_mut())?,
        },
    };
    let mut schema = header.schema(encoding)?;
    if options.long_names {
        schema = container::with_long_names(input.path(), &schema)?;
    }
    if size.is_none() {
        schema = schema.with_promotion_explained();
    }
    let mut source = TableSource::new(input, &header, &schema);
    (source.memos, source.lenient) = (memos, options.no_memo);
    source.settle_count(&header, options.recount, &mut provenance)?;
    let count = source.count.filter(|_| source.past_count != Some(Recount::Always));
    Ok(Reader::new(schema, count, provenance, Box::new(source)))
}

pub(super) struct TableSource {
    input: Input,
    schema: Schema,
    header_len: u64,
    stride: usize,
    inline_cells: bool,
    count: Option<u64>,
    /// What to do if records follow the count, where that shows only at the end.
    past_count: Option<Recount>,
    ended: bool,
    /// How many times reading has begun. A later pass must see what the first did.
    passes: usize,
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
            past_count: None,
            ended: false,
            passes: 0,
            reshape: None,
            memos: None,
            lenient: false,
            stored: Vec::new(),
            record: Vec::new(),
        }
    }

    /// Holds the count in the header against the size of a regular file.
    fn settle_count(
        &mut self,
        header: &Header,
        recount: Recount,
        provenance: &mut Provenance,
    ) -> Result<()> {
        let Some(census) = Census::new(&self.input, header) else {
            self.past_count = Some(recount);
            if recount != Recount::Always {
                census::note_partly_read(&self.input);
            }
            return Ok(());
        };
        let found = census.count(self.count)?;
        let miscount = self.count.zip(found).map(|(stated, found)| Miscount { stated, found });
        provenance.miscount = miscount.filter(|it| it.stated != it.found);
        let warn = |message: String| notice::warn(Error::data(message).in_file(self.input.name()));
        self.count = match (provenance.miscount, recount) {
            (_, Recount::Always) => found.or(Some(census.room())),
            (Some(Miscount { stated, found }), Recount::Never) if found > stated => {
                let more = found - stated;
                warn(format!(
                    "the header counts {stated} records; room for {more} more follows them, which --recount reads"
                ));
                census::note_partly_read(&self.input);
                Some(stated)
            }
            (Some(Miscount { stated, found }), _) => {
                warn(format!("the header counts {stated} records, but the file holds {found}"));
                Some(found)
            }
            (None, _) => found.or(self.count),
        };
        provenance.surplus = self.count.map_or(0, |count| census.surplus(count));
        Ok(())
    }

    /// Looks at what follows the counted records, and returns whether to read one more. Waiting for
    /// the end mark also spares the producer a closed pipe, and shows a table that `cat` or `>>` put
    /// after this one.
    fn goes_on(&mut self, count: u64) -> Result<bool> {
        static SECOND_TABLE: Once = Once::new();
        static UNCOUNTED: Once = Once::new();
        let stride = self.stride;
        let record = self.input.peek(stride)?;
        let is_record =
            record.len() == stride && record[0] != END_MARK && record.iter().any(|&byte| byte != 0);
        let uncounted =
            format!("the header counts {count} records, and more follow, which --recount reads");
        match self.past_count.filter(|_| is_record) {
            Some(Recount::Always) => return Ok(true),
            Some(Recount::InFiles) => return Err(Error::data(uncounted)),
            Some(Recount::Never) => {
                UNCOUNTED.warn(|| Error::data(uncounted).in_file(self.input.name()))
            }
            None => {}
        }
        let after = self.input.peek(usize::from(u16::MAX) + 1)?;
        if Header::read(&mut after.strip_prefix(&[END_MARK]).unwrap_or(after), None).is_ok() {
            let fault =
                "another table follows this one, and is ignored; dbcat, not cat, joins tables";
            SECOND_TABLE.warn(|| Error::data(fault).in_file(self.input.name()));
        }
        Ok(false)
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

impl TableSource {
    fn read(&mut self, block: &mut BlockBuf, before: u64, limit: u64) -> Result<()> {
        let mut left = self.count.map_or(u64::MAX, |count| count.saturating_sub(before));
        if left == 0 && !self.ended {
            self.ended = !self.goes_on(before)?;
            left = 1;
        }
        let wanted =
            left.min(limit).min((BlockBuf::USUAL_BYTES / self.stride).max(1) as u64) as usize;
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
}

impl Source for TableSource {
    fn fill(&mut self, block: &mut BlockBuf, next: u64, limit: u64) -> Result<()> {
        static CHANGED: Once = Once::new();
        self.passes = self.passes.max(1);
        self.read(block, next - 1, limit)?;
        if self.passes > 1 {
            return self.input.watch().check();
        }
        // One pass over a table that its application has open is often good enough.
        if self.ended
            && let Err(changed) = self.input.watch().check()
        {
            CHANGED.warn(|| changed);
        }
        Ok(())
    }

    fn mapped(&self) -> Option<MappedRecords> {
        let count = self.count.filter(|_| self.reshape.is_none() && !self.inline_cells)?;
        let mapping =
            self.input.map(count.checked_mul(self.stride as u64)?.checked_add(self.header_len)?)?;
        let watch = self.input.watch().clone();
        Some(MappedRecords {
            mapping,
            watch,
            start: self.header_len as usize,
            record_len: self.stride,
        })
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
        self.passes += usize::from(self.passes > 0);
        Ok(true)
    }
}
