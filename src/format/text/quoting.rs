//! Telling the three kinds of TSV apart: with quotes, with backslash escapes, and with neither.

/// How a cell holds a delimiter or a line break.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quoting {
    /// Between double quotes, as in RFC 4180.
    Quotes,
    /// As `\t`, `\n`, `\r` and `\\`.
    Backslash,
    /// It cannot.
    None,
    /// Not known, and there is no second pass: each cell is unescaped if it looks escaped.
    CellByCell,
}

/// A cell with no value, as databases dump it.
pub(super) const NULL: &[u8] = b"\\N";

/// The byte that the escape at the start of `text` stands for, if one is there.
#[inline]
pub(super) fn escaped_byte(text: &[u8]) -> Option<u8> {
    match text {
        [b'\\', b't', ..] => Some(b'\t'),
        [b'\\', b'n', ..] => Some(b'\n'),
        [b'\\', b'r', ..] => Some(b'\r'),
        [b'\\', b'\\', ..] => Some(b'\\'),
        _ => None,
    }
}

/// What the backslashes of a cell seem to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Backslashes {
    Escapes,
    /// They could be escapes, but make a Windows path such as `C:\new` or `\\host\reports`.
    Path,
    Other,
}

pub(super) fn backslashes(cell: &[u8]) -> Backslashes {
    let ends_root = |before: &[u8]| match before {
        [drive, b':'] | [.., b' ' | b'"' | b'=', drive, b':'] => drive.is_ascii_alphabetic(),
        [b'\\', b'\\', host @ ..] => {
            !host.is_empty()
                && host.iter().all(|byte| byte.is_ascii_alphanumeric() || b".-_".contains(byte))
        }
        _ => matches!(before, b"." | b".."),
    };
    let (mut at, mut verdict) = (0, Backslashes::Escapes);
    while let Some(found) = memchr::memchr(b'\\', &cell[at..]) {
        at += found;
        match escaped_byte(&cell[at..]) {
            None if cell != NULL => return Backslashes::Other,
            // A line that ends in a letter and a colon, and not the folders r and n.
            Some(b'\r') if cell[at..].starts_with(br"\r\n") => {}
            Some(b'\t' | b'\n' | b'\r') if ends_root(&cell[..at]) => verdict = Backslashes::Path,
            _ => {}
        }
        at += 2;
    }
    verdict
}

/// What the quotes and backslashes of a TSV suggest, with every tab and line end taken as a mark.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Clues {
    escapes: u64,
    paths: u64,
    other_backslashes: bool,
    /// A quoted cell holds what a spreadsheet quotes for: a quote or a comma.
    needed_quotes: bool,
    other_quotes: bool,
    /// Pieces of cells that would have a tab or line break inside their quotes.
    openings: u64,
    closings: u64,
    middles: u64,
    lone_quotes: u64,
}

impl Clues {
    pub fn gather(&mut self, text: &[u8]) {
        if memchr::memchr2(b'"', b'\\', text).is_none() {
            return;
        }
        for cell in text.split(|byte| matches!(byte, b'\t' | b'\n' | b'\r')) {
            if cell.contains(&b'"') {
                self.see_quotes(cell);
            }
            if cell.contains(&b'\\') {
                match backslashes(cell) {
                    Backslashes::Escapes => self.escapes += 1,
                    Backslashes::Path => self.paths += 1,
                    Backslashes::Other => self.other_backslashes = true,
                }
            }
        }
    }

    fn see_quotes(&mut self, cell: &[u8]) {
        let paired = |text: &[u8]| {
            text.chunk_by(|left, right| left == right)
                .all(|run| run[0] != b'"' || run.len() % 2 == 0)
        };
        match cell {
            [_] => self.lone_quotes += 1,
            [b'"', inner @ .., b'"'] if paired(inner) => {
                self.needed_quotes |= inner.contains(&b'"') || inner.contains(&b',')
            }
            [b'"', rest @ ..] if paired(rest) => self.openings += 1,
            [rest @ .., b'"'] if paired(rest) => self.closings += 1,
            _ if paired(cell) => self.middles += 1,
            _ => self.other_quotes = true,
        }
    }

    pub fn merge(&mut self, other: Self) {
        self.escapes += other.escapes;
        self.paths += other.paths;
        self.other_backslashes |= other.other_backslashes;
        self.needed_quotes |= other.needed_quotes;
        self.other_quotes |= other.other_quotes;
        self.openings += other.openings;
        self.closings += other.closings;
        self.middles += other.middles;
        self.lone_quotes += other.lone_quotes;
    }

    /// Whether neither escapes nor paths are clearly the rule.
    pub fn backslashes_are_in_doubt(self) -> bool {
        !self.other_backslashes && 4 * self.escapes.min(self.paths) > self.escapes.max(self.paths)
    }

    /// The quoting that explains them all, if there are any. `ragged` says that the lines differ in their tabs.
    pub fn verdict(self, ragged: bool) -> Option<Quoting> {
        let ends = self.openings + self.closings + self.lone_quotes;
        let balanced =
            ends.is_multiple_of(2) && self.openings.abs_diff(self.closings) <= self.lone_quotes;
        let quoted = match ends {
            _ if self.other_quotes => false,
            0 => self.needed_quotes && self.middles == 0,
            _ => balanced && ragged,
        };
        match self.escapes > self.paths && !self.other_backslashes {
            true if !(quoted && ragged) => Some(Quoting::Backslash),
            _ if quoted => Some(Quoting::Quotes),
            _ => (self.other_backslashes || self.paths > 0).then_some(Quoting::None),
        }
    }
}
