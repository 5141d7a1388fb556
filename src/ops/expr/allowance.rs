//! A limit on all the text that an expression makes for one record, since each node keeps its own.
//!
//! The sum belongs to the thread, which spares every node of every evaluation an argument.

use std::cell::Cell;

use crate::table::{Error, Result};

const MOST_BYTES: usize = 512 << 20;

thread_local! {
    static SPENT: Cell<usize> = const { Cell::new(0) };
}

/// Starts on a record.
#[inline]
pub fn renew() {
    SPENT.set(0);
}

#[inline]
pub fn spend(bytes: usize) -> Result<()> {
    SPENT.set(SPENT.get() + bytes);
    if SPENT.get() > MOST_BYTES {
        let limit = MOST_BYTES >> 20;
        return Err(Error::data(format!(
            "the expression makes more than {limit} MiB of text in all; do it in steps"
        )));
    }
    Ok(())
}
