//! A binomial or Poisson mixture that was fitted by its likelihood.

use super::decomposition::Decomposition;
use crate::error::Report;

/// The mixture of greatest likelihood, with its figures and the check of optimality. All are those of the terms as returned.
///
/// [`Solver::fit`](crate::Solver::fit) has an example.
#[derive(Clone, Debug, PartialEq)]
pub struct Mixture<T> {
    pub(crate) decomposition: Decomposition<T>,
    pub(crate) log_likelihood: T,
    pub(crate) deviance: T,
    pub(crate) aic: T,
    pub(crate) bic: T,
    pub(crate) gap: T,
    pub(crate) is_local: bool,
    pub(crate) entries: Vec<T>,
    pub(crate) posterior: Vec<Option<T>>,
    pub(crate) underflows: bool,
    pub(crate) ranks: Vec<Self>,
}

impl<T> Mixture<T> {
    /// The terms. Their nodes are the chances of success, or the Poisson rates, and their weights add up to the observations. Where a
    /// chance is too near 1 for its type, its vector still has the digits of `1 − p`.
    pub fn decomposition(&self) -> &Decomposition<T> {
        &self.decomposition
    }

    /// `Σ count·ln(chance)`, with the binomial coefficients in the chances.
    pub fn log_likelihood(&self) -> &T {
        &self.log_likelihood
    }

    /// `2·Σ count·ln(count/expected)` over the outcomes that were seen.
    ///
    /// A deviance that the rounding of the terms could explain is given as 0. In `f64` that is at most about 10⁻²⁸ of the total count.
    pub fn deviance(&self) -> &T {
        &self.deviance
    }

    /// Akaike's criterion, with `2·rank − 1` parameters.
    pub fn aic(&self) -> &T {
        &self.aic
    }

    /// Schwarz's criterion, likewise.
    pub fn bic(&self) -> &T {
        &self.bic
    }

    /// The largest gradient `Σ count·B(p)/(total·chance)` over all p, less 1. No mixture of any rank has a log-likelihood that is
    /// greater by more than the total times this. Unless a [`Rank`](crate::Rank) binds it is at most 10⁻¹⁰ in `f64`, and as many ε
    /// in any other type, down to 10⁻²⁹⁰. Where a rank binds, one that is beyond the range of `T` is given as its largest number.
    pub fn gap(&self) -> &T {
        &self.gap
    }

    /// Whether this is only the best of some local maxima, as it is where a rank above 1 binds.
    pub fn is_local(&self) -> bool {
        self.is_local
    }

    /// The expected count for each count given. For a row of trials: how many of the rows with its trials are expected to have its
    /// successes.
    pub fn entries(&self) -> &[T] {
        &self.entries
    }

    /// The mean chance of success, or the mean rate, given each count's or row's outcome; `None` where the mixture cannot have that outcome.
    pub fn posterior(&self) -> &[Option<T>] {
        &self.posterior
    }

    /// Whether an expected count is below the range of `T`, and so has few digits or is 0. `BigFloat` holds them all.
    pub fn needs_wider_type(&self) -> bool {
        self.underflows
    }

    /// Where a criterion chose the rank: the best mixture of at most 1, 2, … terms, up to that of greatest likelihood. They have no
    /// [`entries`](Self::entries) and no [`posterior`](Self::posterior).
    pub fn ranks(&self) -> &[Self] {
        &self.ranks
    }

    /// How the answer was reached.
    pub fn report(&self) -> &Report {
        &self.decomposition.report
    }

    pub(crate) fn map<U>(self, convert: &impl Fn(&T) -> U) -> Mixture<U> {
        Mixture {
            log_likelihood: convert(&self.log_likelihood),
            deviance: convert(&self.deviance),
            aic: convert(&self.aic),
            bic: convert(&self.bic),
            gap: convert(&self.gap),
            is_local: self.is_local,
            entries: self.entries.iter().map(convert).collect(),
            posterior: self.posterior.iter().map(|mean| mean.as_ref().map(convert)).collect(),
            underflows: self.underflows,
            ranks: self.ranks.into_iter().map(|mixture| mixture.map(convert)).collect(),
            decomposition: self.decomposition.map(convert),
        }
    }
}
