//! The present, which `SOURCE_DATE_EPOCH` can fix.

use jiff::tz::TimeZone;
use jiff::{Timestamp, Zoned};

use crate::table::calendar::Date;
use crate::table::{Error, Result};

/// Now in the local time zone, or `SOURCE_DATE_EPOCH` in UTC.
pub fn now() -> Result<Zoned> {
    let Some(seconds) = std::env::var_os("SOURCE_DATE_EPOCH").filter(|seconds| !seconds.is_empty())
    else {
        return Ok(Timestamp::now().to_zoned(local_zone()));
    };
    let moment = seconds
        .to_str()
        .and_then(|seconds| Timestamp::from_second(seconds.trim().parse().ok()?).ok());
    let refuse = || {
        Error::usage(format!(
            "SOURCE_DATE_EPOCH is '{}', not seconds since 1970",
            seconds.display()
        ))
    };
    Ok(moment.ok_or_else(refuse)?.to_zoned(TimeZone::UTC))
}

/// Reads `/etc/localtime` directly where it applies: naming the zone would index the whole zone
/// database, which takes longer than the rest of a small run.
fn local_zone() -> TimeZone {
    let direct = || TimeZone::tzif("Local", &std::fs::read("/etc/localtime").ok()?).ok();
    std::env::var_os("TZ").is_none().then(direct).flatten().unwrap_or_else(TimeZone::system)
}

/// The day of [`now`].
pub fn today() -> Result<Date> {
    Ok(now()?.date())
}
