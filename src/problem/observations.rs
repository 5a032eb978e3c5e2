//! Counted successes, to which a binomial mixture is fitted.

use super::any::HasData;
use super::data::{Data, listed};
use super::tensor::BinaryTensor;
use crate::algo::fit::Cell;
use crate::error::Error;
use crate::error::limits::{MAX_DISTINCT_OBSERVATIONS, MAX_OBSERVATIONS, MAX_ORDER};
use crate::scalar::{Number, Sign};

/// How often each number of successes was seen, for [`Solver::fit`](crate::Solver::fit).
#[derive(Clone, Debug, PartialEq)]
pub struct Observations {
    /// As given: those of a histogram, or the rows of trials.
    pub(crate) rows: Vec<Cell>,
    /// The cells that were seen, in rising order, and how often.
    pub(crate) cells: Vec<Cell>,
    pub(crate) counts: Vec<Number>,
    pub(crate) histogram: Option<Data>,
}

impl Observations {
    /// A histogram of 0 to d successes in d trials. The counts may be fractions or shares, and any but one may be zero.
    ///
    /// # Errors
    /// As for [`BinaryTensor::from_counts`]; also if a count is negative, or all are zero.
    pub fn from_counts(counts: impl IntoIterator<Item: Into<Number>>) -> Result<Self, Error> {
        let given = listed(counts, MAX_ORDER + 1);
        Number::check_all("counts", &given, "a finite number of at least 0", |count| {
            count.sign() != Sign::Negative
        })?;
        let histogram = Some(BinaryTensor::from_counts(&given)?.data().clone());
        let rows: Vec<_> =
            (0..given.len()).map(|successes| Cell { trials: given.len() - 1, successes }).collect();
        let (cells, counts) = rows.iter().copied().zip(given).filter(|(_, count)| !count.is_zero()).unzip();
        Self { rows, cells, counts, histogram }.checked()
    }

    /// One observation for each of the `rows`, which hold its successes and its trials.
    ///
    /// # Errors
    /// If a row has more successes than trials, or more trials than the [limit](crate::limits::MAX_ORDER): the error names it, and
    /// no later one is read. Also if there is no trial, or past the [limits](crate::limits::MAX_OBSERVATIONS) on rows.
    pub fn from_trials(rows: impl IntoIterator<Item = (usize, usize)>) -> Result<Self, Error> {
        let row = |(index, (successes, trials))| match index {
            MAX_OBSERVATIONS.. => Err(Error::TooMany { what: "rows of trials", limit: MAX_OBSERVATIONS }),
            _ if trials > MAX_ORDER => Err(Error::TooManyTrials { index }),
            _ if successes > trials => {
                Err(Error::BadArgument { name: "successes", index, needed: "at most the trials" })
            }
            _ => Ok(Cell { trials, successes }),
        };
        let rows = rows.into_iter().enumerate().map(row).collect::<Result<Vec<_>, _>>()?;
        let mut sorted = rows.clone();
        sorted.sort_unstable();
        let distinct = sorted.chunk_by(Cell::eq).take(MAX_DISTINCT_OBSERVATIONS + 1);
        let (cells, counts) = distinct.map(|same| (same[0], Number::from(same.len()))).unzip();
        Self { rows, cells, counts, histogram: None }.checked()
    }

    /// The most trials of an observation: the order of the mixture as a tensor.
    pub fn order(&self) -> usize {
        self.cells.last().map_or(0, |cell| cell.trials)
    }

    fn checked(self) -> Result<Self, Error> {
        match self.cells.len() {
            _ if self.order() == 0 => Err(Error::NoObservations),
            ..=MAX_DISTINCT_OBSERVATIONS => Ok(self),
            _ => Err(Error::TooMany { what: "different rows of trials", limit: MAX_DISTINCT_OBSERVATIONS }),
        }
    }
}

/// How many terms a fitted mixture may have.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rank {
    /// As many as raise the likelihood.
    #[default]
    Any,
    /// No more than this.
    AtMost(usize),
    /// The number with the least of Akaike's criterion.
    Aic,
    /// The number with the least of Schwarz's criterion. It needs true counts, not shares.
    Bic,
}
