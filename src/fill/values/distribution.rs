//! How likely each of a range of values is.
//!
//! Only the operations that IEEE 754 rounds exactly are used, so every platform draws the same values.

use std::f64::consts::{LN_2, SQRT_2};

use super::random::Dice;

#[derive(Clone, Debug, Default)]
pub enum Distribution {
    #[default]
    Uniform,
    /// The running totals of the values' weights.
    Weighted(Vec<f64>),
    /// A bell, cut off at both ends of the range. By default it is in the middle, and a sixth of
    /// the range wide. Both numbers count values from the first.
    Normal { mean: Option<f64>, deviation: Option<f64> },
    /// Value `n` is as likely as `1 / n^exponent`.
    Zipf { exponent: f64 },
    /// The values, counted from the first, that cut the range into stretches which are equally likely.
    Quantiles(Vec<u64>),
}

/// Draws a number below some bound.
pub type Sampler<'a> = Box<dyn Fn(Dice) -> u64 + 'a>;

impl Distribution {
    /// A way to draw numbers below `span`.
    pub fn sampler(&self, span: u64) -> Sampler<'_> {
        match *self {
            Self::Uniform => Box::new(move |mut dice| dice.below(span)),
            Self::Weighted(ref totals) => Box::new(move |mut dice| {
                let point = dice.fraction() * totals.last().unwrap_or(&0.0);
                (totals.partition_point(|&total| total <= point) as u64).min(span - 1)
            }),
            Self::Normal { mean, deviation } => {
                let last = (span - 1) as f64;
                let mean = mean.unwrap_or(last / 2.0).clamp(0.0, last);
                let bell = Bell { mean, deviation: deviation.unwrap_or(span as f64 / 6.0), span };
                Box::new(move |dice| bell.draw(dice))
            }
            Self::Zipf { exponent } => {
                let zipf = Zipf::new(exponent, span);
                Box::new(move |dice| zipf.draw(dice))
            }
            Self::Quantiles(ref cuts) => Box::new(move |mut dice| {
                let stretch = dice.below(cuts.len() as u64 + 1) as usize;
                let first = cuts[..stretch].last().map_or(0, |&cut| cut.min(span - 1));
                let last = cuts.get(stretch).map_or(span - 1, |&cut| cut.min(span - 1));
                first + dice.below(last - first + 1)
            }),
        }
    }
}

struct Bell {
    mean: f64,
    deviation: f64,
    span: u64,
}

impl Bell {
    fn draw(&self, mut dice: Dice) -> u64 {
        // Most draws from a bell that is wider than the range would miss it.
        let attempt = if self.deviation > self.span as f64 { Self::thin_out } else { Self::polar };
        loop {
            if let Some(value) = attempt(self, &mut dice) {
                return value;
            }
        }
    }

    /// An even draw, kept with a chance that is the height of the bell there.
    fn thin_out(&self, dice: &mut Dice) -> Option<u64> {
        let value = dice.below(self.span);
        let distance = (value as f64 - self.mean) / self.deviation;
        (dice.fraction() < exp(-distance * distance / 2.0)).then_some(value)
    }

    /// One try of Marsaglia's polar method.
    fn polar(&self, dice: &mut Dice) -> Option<u64> {
        let (x, y) = (2.0 * dice.fraction() - 1.0, 2.0 * dice.fraction() - 1.0);
        let square = Some(x * x + y * y).filter(|&square| square > 0.0 && square < 1.0)?;
        let value = self.mean + 0.5 + self.deviation * x * (-2.0 * ln(square) / square).sqrt();
        (0.0..=self.span as f64).contains(&value).then(|| (value as u64).min(self.span - 1))
    }
}

/// Hörmann and Derflinger's rejection-inversion, which needs no table however long the range is.
struct Zipf {
    exponent: f64,
    span: u64,
    least_area: f64,
    most_area: f64,
}

impl Zipf {
    fn new(exponent: f64, span: u64) -> Self {
        let zipf = Self { exponent, span, least_area: 0.0, most_area: 0.0 };
        Self { least_area: zipf.area(1.5) - 1.0, most_area: zipf.area(span as f64 + 0.5), ..zipf }
    }

    /// The power in the integral of `1 / x^exponent`, unless that is a logarithm.
    fn power(&self) -> Option<f64> {
        Some(1.0 - self.exponent).filter(|power| power.abs() > 1e-6)
    }

    /// The area under `1 / x^exponent` from 1 to `x`.
    fn area(&self, x: f64) -> f64 {
        self.power().map_or(ln(x), |power| (exp(power * ln(x)) - 1.0) / power)
    }

    fn draw(&self, mut dice: Dice) -> u64 {
        loop {
            let area = self.least_area + dice.fraction() * (self.most_area - self.least_area);
            let x = exp(self
                .power()
                .map_or(area, |power| ln((1.0 + power * area).max(1e-300)) / power));
            let rank = ((x + 0.5) as u64).clamp(1, self.span);
            let at = rank as f64;
            if x >= at || area >= self.area(at + 0.5) - exp(-self.exponent * ln(at)) {
                return rank - 1;
            }
        }
    }
}

const MANTISSA_BITS: u32 = f64::MANTISSA_DIGITS - 1;
const EXPONENT_BIAS: i64 = f64::MAX_EXP as i64 - 1;

fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + EXPONENT_BIAS) as u64) << MANTISSA_BITS)
}

/// The natural logarithm of a positive number, from the series of `2 artanh`.
fn ln(x: f64) -> f64 {
    let exponent = ((x * SQRT_2).to_bits() >> MANTISSA_BITS) as i64 - EXPONENT_BIAS;
    let near_one = x * power_of_two(-exponent);
    let ratio = (near_one - 1.0) / (near_one + 1.0);
    let series =
        (0..10).rev().fold(0.0, |sum, term| sum * (ratio * ratio) + 1.0 / f64::from(2 * term + 1));
    exponent as f64 * LN_2 + 2.0 * ratio * series
}

/// `e^x`, from Taylor's series.
fn exp(x: f64) -> f64 {
    let x = x.clamp(-700.0, 700.0);
    let doublings = (x / LN_2 + 0.5f64.copysign(x)) as i64;
    let rest = x - doublings as f64 * LN_2;
    (1..14).rev().fold(1.0, |sum, term| 1.0 + sum * (rest * (1.0 / f64::from(term))))
        * power_of_two(doublings)
}

#[cfg(test)]
mod tests {
    #[test]
    fn logarithms_and_powers_agree_with_the_platform() {
        for step in -3000..3000 {
            let x = f64::from(step) / 37.0;
            assert!((super::exp(x) / x.exp() - 1.0).abs() < 1e-13, "exp {x}");
            assert!((super::ln(x.exp()) - x).abs() < 1e-13, "ln of exp {x}");
        }
    }
}
