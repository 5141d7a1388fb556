//! A stable sort that takes little room in a binary.
//!
//! Each use of the standard sorts compiles to several kilobytes of its own. All uses of this one
//! share a single copy, which sorts positions. It suits lists that are short or seldom sorted.

use std::cmp::Ordering;

/// Up to this many items are sorted by insertion, with no allocation.
const FEW: usize = 16;

/// Sorts `items`, keeping equal ones in their order.
pub fn sort_by<T>(items: &mut [T], order: impl Fn(&T, &T) -> Ordering) {
    if items.len() <= FEW {
        for mut at in 1..items.len() {
            while at > 0 && order(&items[at], &items[at - 1]).is_lt() {
                items.swap(at, at - 1);
                at -= 1;
            }
        }
        return;
    }
    let mut sources =
        sorted_positions(items.len(), &|one, other| order(&items[one], &items[other]));
    // Each cycle of the permutation is walked once, and marked as done on the way.
    for start in 0..items.len() {
        let mut at = start;
        while sources[at] != start {
            let source = std::mem::replace(&mut sources[at], at);
            items.swap(at, source);
            at = source;
        }
        sources[at] = at;
    }
}

/// Sorts `items` by a key that is cheap to work out, keeping equal ones in their order.
pub fn sort_by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    sort_by(items, |one, other| key(one).cmp(&key(other)));
}

#[inline(never)]
fn sorted_positions(count: usize, order: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut positions = Vec::from_iter(0..count);
    positions.sort_by(|&one, &other| order(one, other));
    positions
}
