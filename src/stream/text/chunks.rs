//! A text, decoded and cut into chunks of whole rows.

use std::io::{Seek, Write};
use std::path::PathBuf;

use crate::format::text::{Charset, Conventions, Decoder, Keeping, Syntax, line_len};
use crate::stream::{Input, ReadOptions, parallel, spill};
use crate::table::{Encoding, Error, Result};

/// How much is read at a time: a chunk and its records then stay in a core's cache.
const READ_LEN: usize = 128 << 10;
/// How many bytes show the encoding.
const START_LEN: usize = 4 << 10;
/// The longest row, and the longest row of headings.
const LONGEST_ROW: usize = 256 << 20;
const LONGEST_HEADINGS: usize = 4 << 20;
/// What ends a text file under DOS.
const END_OF_TEXT: u8 = 0x1A;

/// What the bytes of a text show of how it is written.
#[derive(Default)]
struct Findings {
    skipped_lines: Vec<u8>,
    /// Whether some lines beyond ASCII are UTF-8, and whether there are some but none is.
    has_utf8: bool,
    has_code_page: bool,
}

impl Findings {
    fn see(&mut self, bytes: &[u8]) {
        if !self.has_utf8 && !bytes.is_ascii() {
            let mut lines =
                bytes.split(|byte| b"\r\n".contains(byte)).filter(|line| !line.is_ascii());
            self.has_utf8 = lines.any(|line| std::str::from_utf8(line).is_ok());
            self.has_code_page = !self.has_utf8;
        }
    }
}

pub(super) struct Chunks {
    input: Input,
    /// Its name, which a spool lacks.
    name: PathBuf,
    decoder: Decoder,
    /// The length of the byte-order mark.
    mark_len: usize,
    /// How much decoded text comes before the records.
    preamble: u64,
    /// Has room for a read after the `undecoded` bytes at its start.
    raw: Vec<u8>,
    undecoded: usize,
    /// Decoded, and not yet given out.
    ahead: Vec<u8>,
    /// What only a text that is written back needs.
    findings: Option<Findings>,
    ended: bool,
    /// Whether this is a second pass, which must see what the first did.
    rewound: bool,
}

impl Chunks {
    /// Opens a text after the lines that are to be skipped. A pipe that must be read twice is spooled.
    pub fn new(mut input: Input, options: &ReadOptions) -> Result<Self> {
        let name = input.name().to_owned();
        let start = input.peek(START_LEN)?;
        let (mut decoder, mark_len) = Decoder::choose(start, options.text.wide, options.encoding);
        if options.text.delimiter.is_none() && options.text.schema.is_none() {
            decoder.refuse_binary(start)?;
        }
        if options.strict && decoder == Decoder::Guessing {
            decoder = Decoder::Stated(Encoding::UTF8);
        }
        if options.text.fixed_widths.is_some() {
            decoder = decoder.keeping_widths(input.peek(READ_LEN)?);
        }
        if input.size().is_none() && options.text.schema.is_none() {
            input = spool(input)?;
        }
        input.read_fully(&mut vec![0; mark_len])?;
        let mut chunks = Self {
            input,
            name,
            decoder,
            mark_len,
            preamble: 0,
            raw: Vec::new(),
            undecoded: 0,
            ahead: Vec::new(),
            findings: (options.text.keeping == Keeping::Everything).then(Findings::default),
            ended: false,
            rewound: false,
        };
        chunks.skip_lines(options.text.skip_lines.unwrap_or(0))?;
        Ok(chunks)
    }

    /// The encoding of the chunks.
    pub fn encoding(&self) -> Encoding {
        self.decoder.output()
    }

    /// Adds what a whole pass has shown, if all of it is to be kept. Mixed encodings become UTF-8.
    pub fn complete(&mut self, conventions: &mut Conventions) {
        let Some(findings) = self.findings.take() else { return };
        conventions.preamble.insert_str(0, &String::from_utf8_lossy(&findings.skipped_lines));
        conventions.has_mark = self.mark_len > 0;
        conventions.charset = match self.decoder {
            Decoder::Wide(wide) => Charset::Wide(wide),
            Decoder::Stated(encoding) | Decoder::Verbatim(encoding) => Charset::Narrow(encoding),
            Decoder::Recognised(page) => Charset::Narrow(page),
            Decoder::Mixed(page) if findings.has_code_page && self.mark_len == 0 => {
                Charset::Narrow(page)
            }
            Decoder::Guessing | Decoder::LikelyUtf8 | Decoder::Mixed(_) => Charset::UTF8,
        };
    }

    /// How many threads the text is worth.
    pub fn threads(&self) -> usize {
        if self.input.size().is_some_and(|size| size <= READ_LEN as u64) {
            1
        } else {
            parallel::threads()
        }
    }

    /// Reads until `len` bytes are ahead, or all that are left.
    fn look_ahead(&mut self, len: usize) -> Result<()> {
        while self.ahead.len() < len && !self.ended {
            // A stretch that cannot be decoded yet doubles the read, so that it is not searched too often.
            let end = self.undecoded + READ_LEN.max(self.undecoded);
            if self.undecoded > LONGEST_ROW {
                return Err(too_long());
            } else if self.raw.len() < end {
                self.raw.resize(end, 0);
            }
            let filled =
                self.undecoded + self.input.read_fully(&mut self.raw[self.undecoded..end])?;
            self.ended = filled < end;
            if self.rewound {
                self.input.watch().check()?;
            }
            let used = self.decoder.decode(
                &self.raw[..filled],
                self.ended,
                &self.name,
                &mut self.ahead,
            )?;
            self.findings.iter_mut().for_each(|findings| findings.see(&self.raw[..used]));
            self.raw.copy_within(used..filled, 0);
            self.undecoded = filled - used;
            if self.ended
                && matches!(self.ahead[..], [END_OF_TEXT] | [.., b'\n' | b'\r', END_OF_TEXT])
            {
                self.ahead.pop();
            }
        }
        Ok(())
    }

    fn skip_lines(&mut self, mut lines: u64) -> Result<()> {
        while lines > 0 && !self.sample()?.is_empty() {
            let (sample, mut len) = (self.sample()?, 0);
            while let Some(line) = line_len(&sample[len..]).filter(|_| lines > 0) {
                (len, lines) = (len + line, lines - 1);
            }
            let len = if len == 0 { sample.len() } else { len };
            self.findings.iter_mut().for_each(|it| it.skipped_lines.extend(&self.ahead[..len]));
            self.start_after(len)?;
        }
        Ok(())
    }

    /// The text that comes next: whole lines, unless the first is past the limit for headings.
    pub fn sample(&mut self) -> Result<&[u8]> {
        let mut wanted = READ_LEN / 2;
        loop {
            self.look_ahead(wanted)?;
            let whole_lines = Syntax::Fixed(Vec::new()).end_of_rows(&self.ahead);
            match whole_lines {
                _ if self.ended => return Ok(&self.ahead),
                Some(end) => return Ok(&self.ahead[..end]),
                None if wanted > LONGEST_HEADINGS => return Ok(&self.ahead),
                None => wanted = 2 * self.ahead.len(),
            }
        }
    }

    /// Fails if headings that end after `len` bytes do so only because the sample does.
    pub fn refuse_cut_headings(&self, len: usize) -> Result<()> {
        if self.ended || len < self.ahead.len() || len <= LONGEST_HEADINGS {
            return Ok(());
        }
        let limit = LONGEST_HEADINGS >> 20;
        Err(Error::data(format!(
            "the headings of the columns are longer than the limit of {limit} MiB"
        )))
    }

    /// Says that the next `len` bytes are no records.
    pub fn start_after(&mut self, len: usize) -> Result<()> {
        self.preamble += len as u64;
        self.discard(len as u64)
    }

    fn discard(&mut self, mut len: u64) -> Result<()> {
        while len > 0 && !(self.ended && self.ahead.is_empty()) {
            self.look_ahead(1)?;
            let dropped = len.min(self.ahead.len() as u64);
            self.ahead.drain(..dropped as usize);
            len -= dropped;
        }
        Ok(())
    }

    /// Goes back to the first record.
    pub fn rewind(&mut self) -> Result<()> {
        self.input.seek_to(self.mark_len as u64)?;
        self.ahead.clear();
        (self.undecoded, self.ended, self.rewound) = (0, false, true);
        self.discard(self.preamble)
    }

    /// Replaces `chunk` by the next rows. Returns false at the end.
    pub fn next(&mut self, syntax: &Syntax, chunk: &mut Vec<u8>) -> Result<bool> {
        if self.ended && self.ahead.is_empty() {
            return Ok(false);
        }
        // The rest moves into the caller's buffer, which is the one warm in this core's cache.
        chunk.clear();
        chunk.append(&mut self.ahead);
        std::mem::swap(chunk, &mut self.ahead);
        let end = self.whole_rows(syntax);
        std::mem::swap(chunk, &mut self.ahead);
        let end = end.inspect_err(|_| self.ended = true)?;
        self.ahead.extend(chunk.drain(end..));
        Ok(true)
    }

    fn whole_rows(&mut self, syntax: &Syntax) -> Result<usize> {
        let mut wanted = READ_LEN / 2;
        loop {
            self.look_ahead(wanted)?;
            if self.ended {
                return syntax.check_end(&self.ahead).map(|()| self.ahead.len());
            } else if let Some(end) = syntax.end_of_rows(&self.ahead) {
                return Ok(end);
            } else if self.ahead.len() > LONGEST_ROW {
                return Err(too_long());
            }
            wanted = (2 * self.ahead.len()).min(LONGEST_ROW + 1);
        }
    }
}

fn too_long() -> Error {
    let limit = LONGEST_ROW >> 20;
    Error::data(format!("a row is longer than the limit of {limit} MiB; is a quote left open?"))
}

fn spool(mut pipe: Input) -> Result<Input> {
    let folder = std::env::temp_dir();
    let (mut file, mut buffer) = (spill::file(&folder)?, vec![0; READ_LEN]);
    loop {
        let len = pipe.read_fully(&mut buffer)?;
        file.write_all(&buffer[..len]).map_err(|error| spill::failure(&folder, error))?;
        if len < buffer.len() {
            file.rewind()?;
            return Input::new(file, None);
        }
    }
}
