//! Statistics, thesauri and histograms. All three group records and write a table of the groups.
//!
//! Sums and sums of squares are exact, so a result does not depend on the order of the records,
//! the number of threads or the memory at hand.

mod big;
mod counts;
mod extremes;
mod figures;
mod grouping;
mod histogram;
mod measure;
mod ordered;
mod report;
mod summary;
mod table;
mod tally;

pub use counts::{numbers_as_text, write_counts};
pub use histogram::{Bins, MOST_BINS, write_histogram};
pub use report::CountsOutput;
pub use summary::{Summary, write_summary};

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
}

impl Statistic {
    /// All of them, in the usual order.
    pub const ALL: [Self; 8] = [
        Self::Count,
        Self::Blanks,
        Self::Min,
        Self::Max,
        Self::Sum,
        Self::Mean,
        Self::Stddev,
        Self::Rms,
    ];

    /// The name of its field in a result.
    pub fn name(self) -> &'static str {
        match self {
            Self::Count => "COUNT",
            Self::Blanks => "BLANKS",
            Self::Min => "MIN",
            Self::Max => "MAX",
            Self::Sum => "SUM",
            Self::Mean => "MEAN",
            Self::Stddev => "STDDEV",
            Self::Rms => "RMS",
        }
    }
}
