//! Counters and count sets, as functions of how far they have been moved.

use std::sync::Arc;

use super::number::{Notation, Padding};
use super::{Extent, Slot};

/// Evenly spaced numbers.
#[derive(Clone, Copy, Debug)]
pub struct Ladder {
    pub least: i128,
    /// One, unless the range has more numbers than a draw can tell apart.
    pub step: u64,
}

impl Ladder {
    #[inline]
    pub fn at(self, index: u64) -> i128 {
        self.least + (u128::from(index) * u128::from(self.step)) as i128
    }
}

/// What the numbers below some span stand for.
#[derive(Clone, Debug)]
pub enum Face {
    Numbers(Ladder, Notation),
    Texts(Arc<[String]>),
}

impl Face {
    /// The bounds of the first `span` values.
    pub fn extent(&self, span: u64) -> Extent {
        match *self {
            Self::Numbers(ladder, notation) => {
                let widest = notation.len(ladder.least).max(notation.len(ladder.at(span - 1)));
                let is_padded = notation.padding != Padding::None;
                Extent::ascii(if is_padded { notation.width } else { widest.min(notation.width) })
            }
            Self::Texts(ref texts) => Extent::of_texts(texts),
        }
    }

    /// Adds the value at `index`, for which there is room.
    fn write(&self, index: u64, slot: &mut Slot) {
        match self {
            Self::Numbers(ladder, notation) => _ = notation.write(ladder.at(index), slot),
            Self::Texts(texts) => slot.push(texts[index as usize].as_bytes()),
        }
    }
}

/// A position among `span` values.
#[derive(Clone, Copy, Debug)]
pub struct Dial {
    pub initial: u64,
    pub span: u64,
}

impl Dial {
    /// Where it stands after moves that add up to `distance`, all of them multiples of `stride`.
    /// A move past one end lands on the other.
    #[inline]
    pub fn after(self, distance: i128, stride: u64) -> u64 {
        let reached = i128::from(self.initial) + distance;
        let (span, stride) = (i128::from(self.span), i128::from(stride));
        if (0..span).contains(&reached) {
            return reached as u64;
        }
        let overshoot = if reached < 0 { -1 - reached } else { reached - span };
        let from_end = (overshoot / stride) % ((span - 1) / stride + 1) * stride;
        (if reached < 0 { span - 1 - from_end } else { from_end }) as u64
    }
}

/// A counter of a count set. Literal text is one that has a single value.
#[derive(Clone, Debug)]
pub struct Wheel {
    pub dial: Dial,
    pub face: Face,
}

/// Adds what a count set shows after `turns`. `positions` is working space.
pub fn write_wheels(wheels: &[Wheel], turns: u64, positions: &mut Vec<u64>, slot: &mut Slot) {
    positions.clear();
    wheels.iter().rev().fold(turns, |carry, Wheel { dial, .. }| {
        let (laps, moved) = (carry / dial.span, carry % dial.span);
        let to_end = dial.span - dial.initial;
        positions.push(moved.checked_sub(to_end).unwrap_or_else(|| dial.initial + moved));
        laps + u64::from(moved >= to_end)
    });
    for (wheel, &position) in wheels.iter().zip(positions.iter().rev()) {
        wheel.face.write(position, slot);
    }
}
