//! The outcomes of a question.

use super::decomposition::Decomposition;
use super::witness::Witness;
use crate::error::Report;

/// What became of a problem. `A` is a [`Summary`] or a [`Decomposition`].
///
/// A "no" is a verdict, and so is "undecided". Only a bad call is an [`Error`](crate::Error).
///
/// ```
/// use bincp::{BinaryTensor, Verdict};
///
/// let tensor = BinaryTensor::new([1, 2, 1])?;
/// let said = match tensor.decompose()? {
///     Verdict::Cp(terms) => format!("cp-rank {}", terms.rank()),
///     Verdict::NotCp(witness) => format!("not CP, proven: {}", witness.holds_for(&tensor)),
///     other => other.status().to_string(),
/// };
/// assert_eq!(said, "not CP, proven: true");
/// # Ok::<(), bincp::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Verdict<A> {
    /// The tensor is completely positive, or the moments are realizable.
    Cp(A),
    /// No measure has these moments, but some come arbitrarily near, by sending a vanishing weight to
    /// infinity. The finite nodes leave an [`excess`](crate::Decomposition::excess) in the top moments.
    Limit(A),
    /// Neither, and here is the proof.
    NotCp(Witness),
    /// The precision was fixed, or reached its cap, before the question was settled.
    Undecided(Report),
}

impl<A> Verdict<A> {
    /// The answer, if the verdict is [`Cp`](Self::Cp).
    pub fn cp(&self) -> Option<&A> {
        if let Self::Cp(answer) = self { Some(answer) } else { None }
    }

    /// The answer, if the verdict is [`Limit`](Self::Limit).
    pub fn limit(&self) -> Option<&A> {
        if let Self::Limit(answer) = self { Some(answer) } else { None }
    }

    /// Takes the answer, if the verdict is [`Cp`](Self::Cp).
    pub fn into_cp(self) -> Option<A> {
        if let Self::Cp(answer) = self { Some(answer) } else { None }
    }

    /// Takes the answer, if the verdict is [`Limit`](Self::Limit).
    pub fn into_limit(self) -> Option<A> {
        if let Self::Limit(answer) = self { Some(answer) } else { None }
    }

    /// The witness, if the verdict is [`NotCp`](Self::NotCp).
    pub fn witness(&self) -> Option<&Witness> {
        if let Self::NotCp(witness) = self { Some(witness) } else { None }
    }

    /// `cp`, `limit`, `not_cp` or `undecided`.
    pub fn status(&self) -> &'static str {
        match self {
            Self::Cp(_) => "cp",
            Self::Limit(_) => "limit",
            Self::NotCp(_) => "not_cp",
            Self::Undecided(_) => "undecided",
        }
    }

    fn report_by(&self, of_answer: fn(&A) -> &Report) -> &Report {
        match self {
            Self::Cp(answer) | Self::Limit(answer) => of_answer(answer),
            Self::NotCp(witness) => witness.report(),
            Self::Undecided(report) => report,
        }
    }

    pub(crate) fn map<B>(self, change: impl FnOnce(A) -> B) -> Verdict<B> {
        match self {
            Self::Cp(answer) => Verdict::Cp(change(answer)),
            Self::Limit(answer) => Verdict::Limit(change(answer)),
            Self::NotCp(witness) => Verdict::NotCp(witness),
            Self::Undecided(report) => Verdict::Undecided(report),
        }
    }
}

impl Verdict<Summary> {
    /// How the verdict was reached, whichever it is.
    pub fn report(&self) -> &Report {
        self.report_by(Summary::report)
    }
}

impl<T> Verdict<Decomposition<T>> {
    /// How the verdict was reached, whichever it is.
    pub fn report(&self) -> &Report {
        self.report_by(Decomposition::report)
    }
}

/// The rank and uniqueness, without the terms.
///
/// [`Solver::check`](crate::Solver::check) has an example.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Summary {
    pub(crate) rank: usize,
    pub(crate) unique: bool,
    pub(crate) report: Report,
}

impl Summary {
    /// The cp-rank, or the least number of nodes. For rounded data, the fewest terms found within the
    /// tolerance. For a limit, the finite nodes.
    pub fn rank(&self) -> usize {
        self.rank
    }

    /// Whether only one decomposition has that many terms. For rounded data this speaks of the fit.
    pub fn is_unique(&self) -> bool {
        self.unique
    }

    /// How the answer was reached.
    pub fn report(&self) -> &Report {
        &self.report
    }
}
