//! Walking through JSON without building anything.

use crate::table::{Error, Result, excerpt};

/// A place in a JSON text.
#[derive(Clone, Copy)]
pub struct Json<'a> {
    rest: &'a [u8],
}

impl<'a> Json<'a> {
    /// The start of `text`, after any byte-order mark.
    pub fn new(text: &'a [u8]) -> Self {
        Self { rest: text.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(text) }
    }

    /// How many bytes are left.
    pub fn remaining(&mut self) -> usize {
        self.peek();
        self.rest.len()
    }

    /// The next byte that is neither white space nor the separator of a sequence of texts.
    pub fn peek(&mut self) -> Option<u8> {
        while let [b' ' | b'\t' | b'\n' | b'\r' | 0x1E, rest @ ..] = self.rest {
            self.rest = rest;
        }
        self.rest.first().copied()
    }

    /// The error for finding something other than `what`.
    #[cold]
    pub fn expected(&self, what: &str) -> Error {
        Error::data(match &self.rest[..self.rest.len().min(80)] {
            [] => format!("the text ends where GeoJSON needs {what}; is it cut short?"),
            found => format!("{} stands where GeoJSON needs {what}", excerpt(found)),
        })
    }

    fn eat(&mut self, mark: u8) -> bool {
        let seen = self.peek() == Some(mark);
        self.rest = &self.rest[usize::from(seen)..];
        seen
    }

    fn require(&mut self, mark: u8) -> Result<()> {
        if self.eat(mark) { Ok(()) } else { Err(self.expected(&format!("'{}'", char::from(mark)))) }
    }

    fn items(
        &mut self,
        [open, close]: &[u8; 2],
        item: &mut dyn FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        self.require(*open)?;
        if self.eat(*close) {
            return Ok(());
        }
        loop {
            item(self)?;
            if !self.eat(b',') {
                return self.require(*close);
            }
        }
    }

    /// Reads an array. `item` must take each value.
    pub fn array(&mut self, mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        self.items(b"[]", &mut item)
    }

    /// Reads an object. `member` gets each key, and must take its value.
    pub fn object(
        &mut self,
        mut member: impl FnMut(&'a [u8], &mut Self) -> Result<()>,
    ) -> Result<()> {
        self.items(b"{}", &mut |json| {
            let key = json.string()?;
            json.require(b':')?;
            member(key, json)
        })
    }

    /// Takes a string, and gives what stands between its quotes.
    pub fn string(&mut self) -> Result<&'a [u8]> {
        self.require(b'"')?;
        let mut len = 0;
        while let Some(found) = self.rest.get(len..).and_then(|it| memchr::memchr2(b'"', b'\\', it))
        {
            len += found;
            if self.rest[len] == b'"' {
                let string = &self.rest[..len];
                self.rest = &self.rest[len + 1..];
                return Ok(string);
            }
            len += 2;
        }
        Err(Self::new(&[]).expected("a closing quote"))
    }

    /// Takes any value, and gives its text. Of what it holds, only the brackets are checked.
    pub fn value(&mut self) -> Result<&'a [u8]> {
        let (first, start) = (self.peek(), self.rest);
        match first {
            Some(b'"') => _ = self.string()?,
            Some(b'{' | b'[') => self.skip_nested()?,
            _ => {
                let is_part = |byte: &&u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
                match self.rest.iter().take_while(is_part).count() {
                    0 => return Err(self.expected("a value")),
                    len => self.rest = &self.rest[len..],
                }
            }
        }
        Ok(&start[..start.len() - self.rest.len()])
    }

    fn skip_nested(&mut self) -> Result<()> {
        // Brackets of the other sort pair up within these, so they need no counting.
        let [open, close] = if self.rest.starts_with(b"{") { *b"{}" } else { *b"[]" };
        let mut depth = 0usize;
        while let Some(found) = memchr::memchr3(open, close, b'"', self.rest) {
            self.rest = &self.rest[found..];
            if self.eat(open) {
                depth += 1;
            } else if !self.eat(close) {
                self.string()?;
            } else if depth == 1 {
                return Ok(());
            } else {
                depth -= 1;
            }
        }
        Err(Self::new(&[]).expected("a closing bracket"))
    }

    /// Takes a number. `null` is NaN, as programs write it.
    pub fn number(&mut self) -> Result<f64> {
        let before = *self;
        match self.value()? {
            b"null" => Ok(f64::NAN),
            text => str::from_utf8(text)
                .ok()
                .and_then(|text| text.parse().ok())
                .ok_or_else(|| before.expected("a number")),
        }
    }

    /// Takes an object, and gives the text of each of these members that it has and that is not null.
    pub fn members<const N: usize>(&mut self, keys: [&str; N]) -> Result<[Option<&'a [u8]>; N]> {
        let mut found = [None; N];
        self.object(|key, json| {
            let value = Some(json.value()?).filter(|value| value != b"null");
            keys.iter()
                .position(|wanted| wanted.as_bytes() == key)
                .inspect(|&at| found[at] = value);
            Ok(())
        })?;
        Ok(found)
    }
}
