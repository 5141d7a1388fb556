//! The statistics that a summary can have.

use crate::ops::expr::Aggregate;
use crate::table::{Decimal, Error, Result, excerpt, names};

/// Something that can be said of the values of a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Statistic {
    /// How many there are.
    Count,
    /// How many cells have none.
    Blanks,
    /// The least.
    Min,
    /// The greatest.
    Max,
    /// The exact sum.
    Sum,
    /// The arithmetic mean.
    Mean,
    /// The standard deviation of a sample.
    Stddev,
    /// The root of the mean square.
    Rms,
    /// The middle value, or the mean of the middle two.
    Median,
    /// The value at this percentage of the way from the least to the greatest.
    Percentile(Decimal),
    /// How many different values there are.
    Distinct,
    /// The commonest value.
    Mode,
}

impl Statistic {
    /// Those that are given unasked, in their order.
    pub const USUAL: [Self; 8] = [
        Self::Count,
        Self::Blanks,
        Self::Min,
        Self::Max,
        Self::Sum,
        Self::Mean,
        Self::Stddev,
        Self::Rms,
    ];

    /// Those that need the values in order. One percentile stands for all.
    const SORTING: [Self; 4] =
        [Self::Median, Self::Percentile(Decimal::new(90, 0)), Self::Distinct, Self::Mode];

    /// The statistic that a user has named.
    pub fn parse(typed: &str) -> Result<Self> {
        let known = || Self::USUAL.into_iter().chain(Self::SORTING);
        let percentile = || {
            let percent = Decimal::parse(typed.trim().strip_prefix(['p', 'P'])?)?.trimmed();
            let is_valid =
                (Decimal::ZERO..=Decimal::new(100, 0)).contains(&percent) && percent.scale() <= 16;
            is_valid.then_some(Self::Percentile(percent))
        };
        known().find(|it| names::same(&it.name(), typed.trim())).or_else(percentile).ok_or_else(
            || {
                let known: Vec<_> = known().map(|it| it.name().to_lowercase()).collect();
                let words = known.iter().map(String::as_str).filter(|name| *name != "p90");
                let hint = names::suggest(typed, words);
                let hint = hint.unwrap_or_else(|| {
                    format!("; they are {}", known.join(", ").replace("p90", "p0 to p100"))
                });
                Error::usage(format!("no statistic {}{hint}", excerpt(typed)))
            },
        )
    }

    /// The name of its field in a result.
    pub fn name(self) -> String {
        String::from(match self {
            Self::Count => "COUNT",
            Self::Blanks => "BLANKS",
            Self::Min => "MIN",
            Self::Max => "MAX",
            Self::Sum => "SUM",
            Self::Mean => "MEAN",
            Self::Stddev => "STDDEV",
            Self::Rms => "RMS",
            Self::Median => "MEDIAN",
            Self::Percentile(percent) => return format!("P{percent}").replace('.', "_"),
            Self::Distinct => "DISTINCT",
            Self::Mode => "MODE",
        })
    }

    /// For a median or a percentile, how far it is from the least value to the greatest.
    pub(super) fn fraction(self) -> Decimal {
        let Self::Percentile(percent) = self else { return Decimal::new(5, 1) };
        Decimal::new(percent.units(), percent.scale() + 2).trimmed()
    }

    /// The aggregate that needs the same of the values.
    pub(super) fn aggregate(self) -> Aggregate {
        match self {
            Self::Count | Self::Blanks => Aggregate::Count,
            Self::Min => Aggregate::Min,
            Self::Max => Aggregate::Max,
            Self::Sum => Aggregate::Sum,
            Self::Mean => Aggregate::Mean,
            Self::Stddev | Self::Rms => Aggregate::Stddev,
            Self::Median | Self::Percentile(_) => Aggregate::Quantile(self.fraction()),
            Self::Distinct => Aggregate::Distinct,
            Self::Mode => Aggregate::Mode,
        }
    }
}
