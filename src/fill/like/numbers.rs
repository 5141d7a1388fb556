//! The range and the quantiles of numbers, days or moments, told without any of the values.

use std::collections::BinaryHeap;

use crate::fill::values::random::Stream;

/// The most values that quantiles are taken from.
const SAMPLE_LEN: usize = 4096;
/// The most stretches between quantiles, and the fewest values in one.
const MOST_STRETCHES: usize = 40;
const FEWEST_IN_STRETCH: usize = 5;
/// How far from a real value another is looked for.
const FURTHEST_NUDGE: i128 = 20;

/// What has been seen of a field's values, each as a count of its smallest step.
#[derive(Default)]
pub struct Numbers {
    pub count: u64,
    ends: Option<(i128, i128)>,
    /// Whether some value was no greater than one before it.
    pub has_fallen: bool,
    /// The values that drew the lowest lots.
    sample: BinaryHeap<(u64, i128)>,
}

/// Numbers this small are codes and counts, which identify nobody and cannot be moved.
fn is_small(number: i128) -> bool {
    number.abs() < 10
}

fn mean(values: &[i128]) -> i128 {
    values[0] + values.iter().map(|value| value - values[0]).sum::<i128>() / values.len() as i128
}

impl Numbers {
    pub fn add(&mut self, value: i128) {
        self.has_fallen |= self.ends.is_some_and(|(_, most)| value <= most);
        let (least, most) = self.ends.unwrap_or((value, value));
        self.ends = Some((least.min(value), most.max(value)));
        let drawn = (Stream::new(0).at(self.count).bits(), value);
        self.count += 1;
        if self.sample.len() < SAMPLE_LEN {
            self.sample.push(drawn);
        } else if let Some(mut last) = self.sample.peek_mut().filter(|last| drawn < **last) {
            *last = drawn;
        }
    }

    pub fn ends(&self) -> (i128, i128) {
        self.ends.unwrap_or_default()
    }

    /// The same values, counted in steps of which each is a multiple.
    pub fn in_steps_of(&self, step: i128) -> Self {
        let sample = self.sample.iter().map(|&(lot, value)| (lot, value / step)).collect();
        Self { ends: self.ends.map(|(least, most)| (least / step, most / step)), sample, ..*self }
    }

    /// The start of a range, the values that cut it into equally likely stretches, and its end.
    ///
    /// Each is a mean of several values, and is then moved off any real one. Where the values leave
    /// no gap, it is only moved off the extremes.
    pub fn landmarks(&self) -> Vec<i128> {
        let mut values: Vec<_> = self.sample.iter().map(|&(_, value)| value).collect();
        values.sort_unstable();
        let ((least, most), len) = (self.ends(), values.len());
        if least == most {
            return vec![if is_small(least) { least } else { least - least.signum() }; 2];
        }
        let stretches = (len / FEWEST_IN_STRETCH).clamp(1, MOST_STRETCHES);
        let blur = (len / stretches / 2).clamp(3, 10).min(len.div_ceil(2).max(2)).min(len);
        let disguised = |at: usize| {
            let near = mean(&values[at.saturating_sub(blur / 2).min(len - blur)..][..blur]);
            let inside = (0..=FURTHEST_NUDGE).flat_map(|by| [near + by, near - by]);
            let mut inside = inside.filter(|&it| least < it && it < most);
            let unreal = inside.clone().find(|it| values.binary_search(it).is_err());
            if is_small(near) { near } else { unreal.or_else(|| inside.next()).unwrap_or(near) }
        };
        let mut landmarks: Vec<_> =
            (0..=stretches).map(|cut| disguised(cut * len / stretches)).collect();
        landmarks.sort_unstable();
        landmarks
    }

    /// A range with room for as many distinct values, if theirs is too full to draw them by quantiles.
    pub fn roomier_range(&self, limit: i128) -> Option<[i128; 2]> {
        let ((least, most), count) = (self.ends(), i128::from(self.count));
        let first = if is_small(least) { least } else { least - 1 };
        (most - least < 4 * count).then_some([first, (most + 1).min(limit).max(first + count - 1)])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn landmarks_follow_a_long_skewed_series_and_are_none_of_it() {
        let mut numbers = Numbers::default();
        (100..100_100).for_each(|root| numbers.add(root * root));
        let landmarks = numbers.landmarks();
        assert!(landmarks.iter().all(|mark| mark.isqrt().pow(2) != *mark));
        assert!((47_000..53_000).contains(&landmarks[MOST_STRETCHES / 2].isqrt()));
    }
}
