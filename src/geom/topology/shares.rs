//! Large jobs shared among the cores.

use std::cmp::Ordering;
use std::ops::Range;

use crate::stream::parallel;

/// Fewer items than this are not worth a thread.
const SMALLEST_SHARE: usize = 4096;

fn share_of(count: usize) -> usize {
    if count <= SMALLEST_SHARE {
        SMALLEST_SHARE
    } else {
        count.div_ceil(parallel::threads()).max(SMALLEST_SHARE)
    }
}

/// Calls `work` on ranges that make up `0..count`, and joins the results in order.
pub fn in_shares<T: Send>(count: usize, work: impl Fn(Range<usize>) -> Vec<T> + Sync) -> Vec<T> {
    let share = share_of(count);
    let ranges = (0..count).step_by(share).map(|start| start..count.min(start + share));
    let mut results = parallel::map(ranges, work).into_iter();
    let mut all = results.next().unwrap_or_default();
    results.for_each(|result| all.extend(result));
    all
}

/// Sorts `items` in place, unstably.
pub fn sort_by<T: Send>(items: &mut [T], order: impl Fn(&T, &T) -> Ordering + Sync) {
    let share = share_of(items.len());
    for start in (0..items.len().saturating_sub(share)).step_by(share) {
        items[start..].select_nth_unstable_by(share, &order);
    }
    parallel::map(items.chunks_mut(share), |share| share.sort_unstable_by(&order));
}
