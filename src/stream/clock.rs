//! The present, which `SOURCE_DATE_EPOCH` can fix.

use std::time::SystemTime;

use crate::table::calendar::{self, Date, DateTime};
use crate::table::{Error, Result};

/// Now in the local time zone, or `SOURCE_DATE_EPOCH` in UTC.
pub fn now() -> Result<DateTime> {
    let Some(seconds) = std::env::var_os("SOURCE_DATE_EPOCH").filter(|seconds| !seconds.is_empty())
    else {
        let since = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        let local =
            since.as_millis() as i64 + 1000 * crate::sys::utc_offset(since.as_secs() as i64);
        return calendar::from_unix_milliseconds(local)
            .ok_or_else(|| Error::data("the clock is wrong"));
    };
    let read = |seconds: &str| {
        calendar::from_unix_milliseconds(seconds.trim().parse::<i64>().ok()?.checked_mul(1000)?)
    };
    seconds.to_str().and_then(read).ok_or_else(|| {
        Error::usage(format!(
            "SOURCE_DATE_EPOCH is '{}', not seconds since 1970",
            seconds.display()
        ))
    })
}

/// The day of [`now`].
pub fn today() -> Result<Date> {
    Ok(now()?.date())
}
