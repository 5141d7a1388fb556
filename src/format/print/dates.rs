//! The order and separators of a printed date.

/// A date with room for its digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DatePattern {
    template: [u8; 16],
    len: usize,
    /// Where the pairs of `CCYYMMDD` go. A century that is not wanted goes past the end.
    places: [u8; 4],
}

impl DatePattern {
    /// `YYYY-MM-DD`.
    pub const ISO: Self = Self { template: *b"0000-00-00      ", len: 10, places: [0, 2, 5, 8] };

    /// The order and separator of a `strftime` date format, such as `%d.%m.%Y`.
    pub fn from_strftime(format: &str, with_century: bool) -> Self {
        let format = format.replace("%F", "%Y-%m-%d").replace("%D", "%m/%d/%y");
        let mut order = Vec::new();
        let mut separator = None;
        for directive in format
            .split('%')
            .skip(1)
            .map(|text| text.trim_start_matches(['-', '_', '0', 'E', 'O']).as_bytes())
        {
            let part = match directive.first() {
                Some(b'y' | b'Y') => b'y',
                Some(b'm' | b'b' | b'B') => b'm',
                Some(b'd' | b'e') => b'd',
                _ => continue,
            };
            separator =
                separator.or(directive.get(1).copied().filter(|byte| b"/.-".contains(byte)));
            if !order.contains(&part) {
                order.push(part);
            }
        }
        let order = order.try_into().unwrap_or(*b"mdy");
        Self::new(order, separator.unwrap_or(b'/'), with_century)
    }

    fn new(order: [u8; 3], separator: u8, with_century: bool) -> Self {
        let (mut places, mut at) = ([14; 4], 0);
        for part in order {
            if part == b'y' && with_century {
                places[0] = at;
                at += 2;
            }
            places[1 + b"ymd".iter().position(|&known| known == part).unwrap_or(0)] = at;
            at += 3;
        }
        Self { template: [separator; 16], len: usize::from(at - 1), places }
    }

    /// The same between quotes.
    pub(super) fn quoted(mut self, quote: u8) -> Self {
        self.template.rotate_right(1);
        (self.template[0], self.template[self.len + 1]) = (quote, quote);
        Self { len: self.len + 2, places: self.places.map(|place| place + 1), ..self }
    }

    /// Writes `YYYYMMDD` in this pattern and returns the length.
    #[inline(always)]
    pub(super) fn fill(&self, digits: &[u8; 8], out: &mut [u8; 32]) -> usize {
        out[..16].copy_from_slice(&self.template);
        for (pair, place) in digits.chunks_exact(2).zip(self.places) {
            out[usize::from(place & 15)..][..2].copy_from_slice(pair);
        }
        self.len
    }
}
