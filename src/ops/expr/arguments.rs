//! What the body of a function is given.

use crate::table::{Error, Number, Result, Value, excerpt};

pub const MOST_ARGUMENTS: usize = 3;

/// What a function is called with.
pub struct Arguments<'v, 'a> {
    /// Those that were left out are blank.
    pub values: &'v [Value<'a>; MOST_ARGUMENTS],
    /// Empty room for the text of the result.
    pub buffer: &'a mut Vec<u8>,
}

impl<'a> Arguments<'_, 'a> {
    pub fn text(&self, index: usize) -> &'a [u8] {
        if let Value::Text(text) = self.values[index] { text.bytes } else { &[] }
    }

    pub fn number(&self, index: usize) -> Number<'a> {
        match self.values[index] {
            Value::Number(number) => number,
            _ => Number::Exact(0i64.into()),
        }
    }

    /// An argument that counts something. One that was left out is nought.
    pub fn whole(&self, index: usize) -> Result<i64> {
        let whole = self.number(index).to_decimal().and_then(|decimal| decimal.to_integer());
        whole.and_then(|whole| i32::try_from(whole).ok()).map(i64::from).ok_or_else(|| {
            let found = excerpt(self.values[index].to_string());
            Error::data(format!("{found} is not a whole number of up to nine digits; see int()"))
        })
    }
}
