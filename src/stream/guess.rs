//! Looking through a table's headings, cells and memos for what they show of its encoding.

use std::fs::File;

use super::Input;
use crate::format::dbf::{FromFile, Header, MemoReader};
use crate::table::{
    BlockBuf, Column, Encoding, Error, Evidence, Kind, LongContent, Record, Result, Value, notice,
};

/// After its first block, a file is looked at in so many places, this much at each.
const PLACES: u64 = 16;
const GLANCE: usize = 32 << 10;
const MOST_MEMOS: usize = 2000;
const MOST_MEMO_BYTES: usize = 1 << 20;

/// The encoding of a table that states none. `input` stands at its first record.
pub(super) fn encoding(
    input: &mut Input,
    header: &Header,
    memos: Option<&mut MemoReader<File>>,
) -> Result<Encoding> {
    // The tool before this one may have seen more of the table than it passed on.
    if let Some(recognised) = header.origin().recognised {
        return Ok(recognised);
    }
    let mut survey = Survey::new(header, memos)?;
    let start = input.peek(BlockBuf::USUAL_BYTES)?;
    let (usual, seen) = (header.guess_encoding(start), start.len() / header.stride);
    survey.see(start, 0);
    let unseen = survey.records_in(input).saturating_sub(seen as u64);
    let step = unseen.div_ceil(PLACES).max(survey.at_a_glance());
    for skipped in (0..unseen).step_by(step as usize) {
        survey.glance(input, seen as u64 + skipped)?;
    }
    let page = survey.evidence.page(Encoding::CP1252);
    let is_recognised = page.is_recognised() && !survey.evidence.has_real_utf8();
    // Cells say so when they are decoded, but the names are decoded in any case.
    if is_recognised && survey.has_names_beyond_ascii {
        page.announcement().warn(|| Error::data(page.guess_notice()).in_file(input.name()));
    }
    Ok(if is_recognised || page == usual { page } else { usual })
}

/// Warns if a file's text is plainly UTF-8 though it is labelled otherwise.
pub(super) fn check_label(
    input: &Input,
    header: &Header,
    memos: Option<&mut MemoReader<File>>,
    label: Encoding,
) -> Result<()> {
    if label.is_utf8() || input.size().is_none() {
        return Ok(());
    }
    let mut survey = Survey::new(header, memos)?;
    for glance in 0..4 {
        if !survey.evidence.has_legacy_text() {
            survey.glance(input, glance * survey.at_a_glance())?;
        }
    }
    if survey.evidence.is_utf8_rather_than(label) {
        let warning = format!(
            "the table is labelled {label} and is read so, but its text looks like UTF-8; --encoding utf-8 reads it as that"
        );
        notice::warn(Error::data(warning).in_file(input.name()));
    }
    Ok(())
}

struct Survey<'a> {
    header: &'a Header,
    reshape: Option<FromFile>,
    /// The fields whose text is in the table's encoding.
    columns: Vec<Column>,
    memos: Option<&'a mut MemoReader<File>>,
    memos_left: usize,
    memo_bytes_left: usize,
    has_names_beyond_ascii: bool,
    evidence: Evidence,
}

impl<'a> Survey<'a> {
    fn new(header: &'a Header, memos: Option<&'a mut MemoReader<File>>) -> Result<Self> {
        // Windows-1252 has a character for every byte, so the bytes of the names can be had back.
        let schema = header.schema(Encoding::CP1252)?;
        let mut evidence = Evidence::default();
        let names = schema.columns().iter().filter_map(|it| Encoding::CP1252.encode(&it.name));
        names.for_each(|name| evidence.add(&name));
        let is_text = |column: &&Column| {
            matches!(column.kind, Kind::Text | Kind::Varchar | Kind::Memo) && !column.untranslated
        };
        let columns: Vec<_> = schema.columns().iter().filter(is_text).cloned().collect();
        Ok(Self {
            header,
            reshape: FromFile::new(header, &schema),
            memos: memos.filter(|_| columns.iter().any(|column| column.kind == Kind::Memo)),
            columns,
            memos_left: MOST_MEMOS,
            memo_bytes_left: MOST_MEMO_BYTES,
            has_names_beyond_ascii: schema.columns().iter().any(|it| !it.name.is_ascii()),
            evidence,
        })
    }

    /// How many records a regular file has in places that can be computed.
    fn records_in(&self, input: &Input) -> u64 {
        let data = input.size().unwrap_or(0).saturating_sub(self.header.len as u64);
        (data / self.header.stride as u64).min(self.header.count.unwrap_or(u64::MAX))
    }

    fn at_a_glance(&self) -> u64 {
        (GLANCE / self.header.stride).max(1) as u64
    }

    /// Takes in some records of a regular file, from the one at `first`.
    fn glance(&mut self, input: &Input, first: u64) -> Result<()> {
        let count = self.records_in(input).saturating_sub(first).min(self.at_a_glance());
        let stride = self.header.stride;
        if count > 0 && stride <= BlockBuf::USUAL_BYTES && !self.evidence.is_enough() {
            let mut records = vec![0; count as usize * stride];
            input.read_at(self.header.len as u64 + first * stride as u64, &mut records)?;
            self.see(&records, first);
        }
        Ok(())
    }

    /// Takes in the stored records from the one at `first`.
    fn see(&mut self, records: &[u8], first: u64) {
        if self.header.has_inline_cells() || self.memos.is_none() && records.is_ascii() {
            return;
        }
        let mut reshaped = Vec::new();
        let numbers = first..self.header.count.unwrap_or(u64::MAX);
        for (mut bytes, number) in records.chunks_exact(self.header.stride).zip(numbers) {
            if self.evidence.is_enough() {
                return;
            }
            // A memo that cannot be read is reported when its record is.
            let fetch = |block: Result<u64>, out: &mut Vec<u8>| {
                let has_budget = self.memos_left > 0 && self.memo_bytes_left > 0;
                let (memos, before) = (self.memos.as_mut().filter(|_| has_budget), out.len());
                let content = memos.and_then(|memos| memos.read(block.ok()?, out).ok());
                self.memos_left = self.memos_left.saturating_sub(1);
                self.memo_bytes_left = self.memo_bytes_left.saturating_sub(out.len() - before);
                Ok(content.unwrap_or(LongContent::Usual))
            };
            if let Some(reshape) = &self.reshape {
                let Ok(()) = reshape.apply(bytes, &mut reshaped, fetch) else { continue };
                bytes = &reshaped;
            }
            for column in &self.columns {
                if let Value::Text(text) = column.quiet_value(Record { bytes, number }) {
                    self.evidence.add(text.bytes);
                }
            }
        }
    }
}
