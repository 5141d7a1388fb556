//! `@STATUS MESSAGE`.

use super::Span;
use crate::fill::Log;
use crate::fill::log::STATUS_GROUPS;
use crate::table::Result;

/// Switches on the levels that `params` lists, or switches a group off, from `place` on.
pub fn set_levels(mut params: Span, place: usize, log: &Log) -> Result<()> {
    let every: Vec<_> = STATUS_GROUPS.iter().flat_map(|(_, levels)| *levels).copied().collect();
    let groups: Vec<_> = STATUS_GROUPS.into_iter().chain([("SHOW ALL", &every[..])]).collect();
    let group = params.param().one_of("a group of messages", &groups)?;
    let mut words = vec![("ALL", (group, true)), ("NONE", (group, false))];
    words.extend(group.iter().map(|level| (*level, (std::slice::from_ref(level), true))));
    if params.is_empty() {
        group.iter().for_each(|level| log.set_level(level, place, true));
    }
    for word in params.split("+,;") {
        let (levels, shown) = word.one_of("a level of this group", &words)?;
        levels.iter().for_each(|level| log.set_level(level, place, shown));
    }
    Ok(())
}
