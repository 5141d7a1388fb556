//! gzip, zstd and DATASUS's implode, and the limit on how far anything may expand.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, Write};

use super::damaged;
use crate::format::Format;
use crate::format::dbf::{END_MARK, Header};
use crate::stream::{self, Input, spill};
use crate::table::{Context, Error, Result};

/// How many compressions may lie round one another.
pub(super) const MOST_LAYERS: usize = 3;
/// A table that is mostly padding shrinks to a few hundredths of its size.
const MOST_GROWTH: u64 = 1000;
const ALWAYS_ALLOWED: u64 = 1 << 30;
const BUFFER: usize = 256 << 10;

/// How many more bytes may come out of a compressed file.
#[derive(Clone, Copy, Debug)]
pub(super) struct Allowance(u64);

impl Allowance {
    /// For a file of `size` bytes.
    pub fn new(size: u64) -> Self {
        Self(size.saturating_mul(MOST_GROWTH).max(ALWAYS_ALLOWED))
    }

    pub fn spend(&mut self, bytes: u64) -> Result<()> {
        let past = || {
            format!(
                "it expands past the limit of {} GiB or {MOST_GROWTH} times its size; if you trust it, unpack it first",
                ALWAYS_ALLOWED >> 30
            )
        };
        self.0 = self.0.checked_sub(bytes).ok_or_else(|| Error::data(past()))?;
        Ok(())
    }

    /// Copies what a decoder gives, and returns how many bytes that was.
    pub fn copy(&mut self, mut decoder: impl Read, output: &mut impl Write) -> Result<u64> {
        let (mut buffer, mut copied) = (vec![0; BUFFER], 0);
        loop {
            match decoder.read(&mut buffer).map_err(damaged)? {
                0 => return Ok(copied),
                len => {
                    self.spend(len as u64)?;
                    output.write_all(&buffer[..len])?;
                    copied += len as u64;
                }
            }
        }
    }
}

/// Writes the bytes that are inside `input`.
pub fn expand(mut input: Input, output: &mut impl Write) -> Result<()> {
    let name = input.name().to_owned();
    let format = Format::recognise(input.peek(Format::SIGNATURE_LEN)?).map(|format| format.name);
    let is_imploded = stream::is_imploded(&mut input)?;
    let file = input.into_regular_file()?;
    let mut allowance = Allowance::new(file.metadata()?.len());
    let packed = BufReader::with_capacity(BUFFER, file);
    let copied = match format {
        Some("gzip") => {
            allowance.copy(flate2::bufread::MultiGzDecoder::new(packed), output).map(drop)
        }
        Some("zstd") => allowance.copy(zstd::Decoder::with_buffer(packed)?, output).map(drop),
        _ if is_imploded => explode_table(packed, allowance, output),
        _ => Err(Error::data("it is not a gzip, zstd or DATASUS file")),
    };
    copied.in_file(name)
}

/// What is inside `input`, under its name without the last extension.
pub(super) fn expanded(input: Input) -> Result<Input> {
    let (name, mut inner) = (input.name().with_extension(""), spill::file(&std::env::temp_dir())?);
    expand(input, &mut inner)?;
    inner.rewind()?;
    Ok(Input::new(inner, Some(name))?.unpacked())
}

fn explode_table(
    mut packed: BufReader<File>,
    mut allowance: Allowance,
    output: &mut impl Write,
) -> Result<()> {
    const CHECKSUM: i64 = 4;
    let header = Header::read(&mut packed, None)?;
    packed.rewind()?;
    io::copy(&mut (&mut packed).take(header.len as u64), output)?;
    packed.seek_relative(CHECKSUM)?;
    let wanted = header.count.unwrap_or(0) * header.stride as u64;
    let got = allowance.copy(explode::ExplodeReader::new(packed), output)?;
    if got < wanted {
        return Err(damaged("it holds fewer records than its header counts"));
    }
    Ok(output.write_all(if got == wanted { &[END_MARK] } else { &[] })?)
}

/// Writes `input` as gzip or zstd.
pub fn compress(input: Input, method: &str, output: File) -> Result<()> {
    let (mut plain, output) =
        (BufReader::with_capacity(BUFFER, input), BufWriter::with_capacity(BUFFER, output));
    let mut output = if method == "gzip" {
        let mut encoder = flate2::write::GzEncoder::new(output, flate2::Compression::default());
        io::copy(&mut plain, &mut encoder).and_then(|_| encoder.finish())?
    } else {
        let mut encoder = zstd::Encoder::new(output, zstd::DEFAULT_COMPRESSION_LEVEL)?;
        encoder.include_checksum(true)?;
        io::copy(&mut plain, &mut encoder).and_then(|_| encoder.finish())?
    };
    Ok(output.flush()?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_endless_decoder_is_stopped_at_the_allowance() {
        let mut output = Vec::new();
        let error = Allowance(3 * BUFFER as u64).copy(io::repeat(0), &mut output).unwrap_err();
        assert!(error.message().contains("expands past the limit") && output.len() == 3 * BUFFER);
    }
}
