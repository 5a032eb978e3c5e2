//! The steps of the [route](super::route) whose arithmetic depends on the basis.

use crate::algo::Measure;
use crate::answer::{Answer, Decomposition, Witness};
use crate::error::{Error, Report};
use crate::scalar::Number;

/// What a step has found.
pub(super) enum Found {
    /// An answer that is checked.
    Answer(Box<Answer>),
    /// A measure that fits, but has yet to become the rule that was asked for.
    Fit(Measure<Number>),
}

impl From<Answer> for Found {
    fn from(answer: Answer) -> Self {
        Self::Answer(Box::new(answer))
    }
}

/// A step gives `None` to leave the row to the next one. It records its rungs in the `report`.
pub(super) trait Steps {
    /// False only if the signs and sizes of the entries rule out a fit.
    fn may_fit(&self) -> bool;

    /// The rule that rests on every pivot.
    fn invert_all(&mut self, report: &mut Report) -> Result<Option<Found>, Error>;

    /// The rule that rests on the pivots that the tolerance supports.
    fn invert(&mut self, report: &mut Report) -> Result<Option<Found>, Error>;

    /// A witness that holds for all the entries within the tolerance.
    fn refute(&mut self, report: &Report) -> Result<Option<Witness>, Error>;

    /// A fit by the fitter. `None` means that it found none.
    fn search(&mut self, report: &mut Report) -> Result<Option<Found>, Error>;

    /// Drops those of the `terms` that the others can replace.
    fn prune(&self, terms: &mut Decomposition<Number>) -> Result<(), Error>;
}
