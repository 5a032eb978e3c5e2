//! Counted successes or events, to which a mixture is fitted.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::any::HasData;
use super::data::{Data, listed};
use super::tensor::BinaryTensor;
use crate::algo::fit::{Cell, Law};
use crate::error::Error;
use crate::error::limits::{
    MAX_DISTINCT_OBSERVATIONS, MAX_EXPOSURE, MAX_LONG_ENTRIES, MAX_OBSERVATIONS, MAX_ORDER, MAX_TRIALS,
    MIN_EXPOSURE,
};
use crate::scalar::{Number, Sign};

/// How often each number of successes or of events was seen, for [`Solver::fit`](crate::Solver::fit).
///
/// ```
/// use bincp::{Observations, Solver};
///
/// // In 2 trials each, there were 0 successes once, 1 twice and 2 once.
/// let histogram = Observations::from_counts([1, 2, 1])?;
/// assert_eq!(Solver::<f64>::new().fit(&histogram)?.decomposition().nodes(), [0.5]);
/// # Ok::<(), bincp::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Observations {
    pub(crate) kernel: Law,
    /// As given: those of a histogram, or one for each observation.
    pub(crate) rows: Vec<Cell>,
    /// The cells that were seen, in rising order, and how often.
    pub(crate) cells: Vec<Cell>,
    pub(crate) counts: Vec<Number>,
    pub(crate) is_histogram: bool,
    /// A histogram of successes as a tensor, if one can be so long.
    pub(crate) tensor: Option<Data>,
}

// The messages of `from_exposures` spell these limits out.
const _: () = assert!(MAX_TRIALS == 1_000_000_000 && MIN_EXPOSURE == 1e-100 && MAX_EXPOSURE == 1e100);

impl Observations {
    /// A histogram of 0 to d successes in d trials. The counts may be fractions or shares, and any but one may be zero.
    ///
    /// # Errors
    /// [`Error::TooFewEntries`] for fewer than two counts, [`Error::BadArgument`] if one is negative or not finite, and
    /// [`Error::NoObservations`] if all are zero. [`Error::TooMany`] or [`Error::ExponentTooLarge`] past the [limits](crate::limits).
    pub fn from_counts(counts: impl IntoIterator<Item: Into<Number>>) -> Result<Self, Error> {
        let given = checked_histogram(listed(counts, MAX_LONG_ENTRIES))?;
        let order = given.len().saturating_sub(1);
        let tensor =
            if order <= MAX_ORDER { Some(BinaryTensor::from_counts(&given)?.data().clone()) } else { None };
        Self { tensor, ..Self::of_histogram(Law::Binomial, order, given) }.checked()
    }

    /// A histogram of Poisson counts: how often there were 0, 1, 2, … events. The nodes of its mixture are rates.
    ///
    /// ```
    /// use bincp::{Observations, Solver};
    ///
    /// let mixture = Solver::<f64>::new().fit(&Observations::from_poisson_counts([1, 2, 1])?)?;
    /// assert_eq!(mixture.decomposition().nodes(), [1.0]);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`from_counts`](Self::from_counts), except that one count is enough, and an empty list gives [`Error::NoObservations`].
    pub fn from_poisson_counts(counts: impl IntoIterator<Item: Into<Number>>) -> Result<Self, Error> {
        let given = checked_histogram(listed(counts, MAX_LONG_ENTRIES))?;
        Self::of_histogram(Law::Poisson(vec![1.into()]), 0, given).checked()
    }

    /// One observation for each of the `rows`, which hold its successes and its trials.
    ///
    /// # Errors
    /// - [`Error::BadArgument`] if a row has more successes than trials, and [`Error::TooManyTrials`] past the
    ///   [limit](crate::limits::MAX_TRIALS). The error names the row, and no later one is read.
    /// - [`Error::NoObservations`] if there is no trial, and [`Error::TooMany`] past the [limits](crate::limits::MAX_OBSERVATIONS) on rows.
    pub fn from_trials(rows: impl IntoIterator<Item = (usize, usize)>) -> Result<Self, Error> {
        let row = |(index, (successes, trials))| match index {
            MAX_OBSERVATIONS.. => Err(Error::TooMany { what: "rows of trials", limit: MAX_OBSERVATIONS }),
            _ if trials > MAX_TRIALS => Err(Error::TooManyTrials { index }),
            _ if successes > trials => {
                Err(Error::BadArgument { name: "successes", index, needed: "at most the trials" })
            }
            _ => Ok(Cell { group: trials, count: successes }),
        };
        let rows = rows.into_iter().enumerate().map(row).collect::<Result<_, _>>()?;
        Self::of_rows(Law::Binomial, rows).checked()
    }

    /// One observation for each of the `rows`, which hold its count and its exposure. A count is Poisson's, and its mean is the
    /// exposure times the rate.
    ///
    /// ```
    /// use bincp::{Observations, Solver};
    ///
    /// let claims = Observations::from_exposures([(1, 2.5), (3, 5.5)])?;
    /// assert_eq!(Solver::<f64>::new().fit(&claims)?.decomposition().nodes(), [0.5]);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// - [`Error::BadArgument`] if a count is past the [limit](crate::limits::MAX_TRIALS), or an exposure is not from 10⁻¹⁰⁰ to 10¹⁰⁰. The
    ///   error names the row, and no later one is read.
    /// - [`Error::NoObservations`] if there is no row, and [`Error::TooMany`] past the [limits](crate::limits::MAX_OBSERVATIONS) on rows.
    pub fn from_exposures(rows: impl IntoIterator<Item = (usize, impl Into<Number>)>) -> Result<Self, Error> {
        let mut groups = BTreeMap::new();
        let mut exposures = Vec::new();
        let mut cells = Vec::new();
        for (index, (count, exposure)) in rows.into_iter().enumerate() {
            let exposure: Number = exposure.into();
            if index == MAX_OBSERVATIONS {
                return Err(Error::TooMany { what: "rows of exposures", limit: MAX_OBSERVATIONS });
            } else if exposures.len() > MAX_DISTINCT_OBSERVATIONS {
                break;
            } else if count > MAX_TRIALS {
                return Err(Error::BadArgument { name: "counts", index, needed: "at most 1000000000" });
            } else if !(MIN_EXPOSURE..=MAX_EXPOSURE).contains(&exposure.to_f64()) {
                return Err(Error::BadArgument {
                    name: "exposures",
                    index,
                    needed: "positive, and from 1e-100 to 1e100",
                });
            }
            let group = *groups.entry(Finite(exposure.clone())).or_insert(exposures.len());
            if group == exposures.len() {
                exposures.push(exposure);
            }
            cells.push(Cell { group, count });
        }
        Self::of_rows(Law::Poisson(exposures), cells).checked()
    }

    /// The most trials of an observation: the order of the mixture as a tensor. For Poisson counts, the largest that is listed.
    pub fn order(&self) -> usize {
        match self.kernel {
            Law::Binomial => self.cells.last().map_or(0, |cell| cell.group),
            Law::Poisson(_) => self.listed().iter().map(|cell| cell.count).max().unwrap_or(0),
        }
    }

    /// The cells that have figures, in rising order. A histogram has them for its empty cells too.
    pub(crate) fn listed(&self) -> &[Cell] {
        if self.is_histogram { &self.rows } else { &self.cells }
    }

    fn of_histogram(kernel: Law, group: usize, given: Vec<Number>) -> Self {
        let rows: Vec<_> = (0..given.len()).map(|count| Cell { group, count }).collect();
        let (cells, counts) = rows.iter().copied().zip(given).filter(|(_, count)| !count.is_zero()).unzip();
        Self { kernel, rows, cells, counts, is_histogram: true, tensor: None }
    }

    fn of_rows(kernel: Law, rows: Vec<Cell>) -> Self {
        let mut sorted = rows.clone();
        sorted.sort_unstable();
        let distinct = sorted.chunk_by(Cell::eq).take(MAX_DISTINCT_OBSERVATIONS + 1);
        let (cells, counts) = distinct.map(|same| (same[0], Number::from(same.len()))).unzip();
        Self { kernel, rows, cells, counts, is_histogram: false, tensor: None }
    }

    fn checked(self) -> Result<Self, Error> {
        let what = if self.kernel.is_binomial() {
            "different rows of trials"
        } else {
            "different rows of exposures"
        };
        match self.cells.len() {
            0 => Err(Error::NoObservations),
            _ if self.kernel.is_binomial() && self.order() == 0 => Err(Error::NoObservations),
            1..=MAX_DISTINCT_OBSERVATIONS => Ok(self),
            _ => Err(Error::TooMany { what, limit: MAX_DISTINCT_OBSERVATIONS }),
        }
    }
}

fn checked_histogram(counts: Vec<Number>) -> Result<Vec<Number>, Error> {
    if counts.len() > MAX_LONG_ENTRIES {
        return Err(Error::TooMany { what: "counts", limit: MAX_LONG_ENTRIES });
    }
    Number::check_all("counts", &counts, "a finite number of at least 0", |count| {
        count.sign() != Sign::Negative
    })?;
    Ok(counts)
}

/// A number that is not NaN, and so has an order.
#[derive(PartialEq)]
struct Finite(Number);

impl Eq for Finite {}

impl Ord for Finite {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.partial_cmp(&other.0).unwrap_or(Ordering::Equal)
    }
}

impl PartialOrd for Finite {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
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
