//! One row at a time: what the lanes have left, and rows of a type that has no lanes.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::algo::confine;
use crate::answer::{Decomposition, Outcome, Verdict};
use crate::error::Error;
use crate::hankel::{Ends, Factor};
use crate::problem::{Data, Form, Objective, Support};
use crate::scalar::{Format, Number, Real};
use crate::solver::{Posed, Rule, Settings, Watch, decompose, decompose_after_lanes, longest_rule, repair};

/// What a row gets that is not realizable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fallback {
    /// No rule, and [`Outcome::NotRealizable`].
    #[default]
    Status,
    /// The rule of its longest realizable prefix. A mass alone goes to the point of the support nearest the mean.
    Prefix,
    /// The rule of the nearest realizable moments in the relative norm, with the mass kept if it is positive.
    Repair,
}

/// A row's outcome, and its terms: nodes with their weights, or a tensor's vectors.
pub(super) type Settled = (Outcome, Vec<[Number; 2]>);

/// The options of a batch that only a row on the ladder needs.
pub(super) struct Alone<'a> {
    /// `None` for the half-line.
    pub support: Option<&'a Support>,
    pub rule: Rule,
    pub fallback: Fallback,
    pub watch: &'a Watch,
    /// Once it is, no further row goes to the ladder.
    pub is_interrupted: AtomicBool,
}

impl Alone<'_> {
    /// A row as a problem.
    pub fn data(
        &self,
        row: impl Iterator<Item = Number>,
        form: Form,
        tolerance: Number,
    ) -> Result<Data, Error> {
        Ok(Data { tolerance, ..Data::new(row, form, self.support.cloned().unwrap_or_default())? })
    }

    /// The solver's settings for an answer in `format`.
    pub fn settings(&self, format: Format) -> Result<Settings, Error> {
        if self.is_interrupted.load(Ordering::Relaxed) {
            return Err(Error::Interrupted);
        }
        Ok(Settings { rule: self.rule, watch: self.watch.clone(), ..Settings::new(format) })
    }

    /// The solver's verdict on a row that has `room` for so many terms, or else its fallback. `None` if the prefix that it should get is
    /// its mass alone. The lanes may have `inverted` the row already, at every precision that the ladder would try.
    pub fn on_ladder(
        &self,
        data: Result<Data, Error>,
        format: Format,
        room: usize,
        inverted: bool,
    ) -> Option<Settled> {
        match data.and_then(|data| self.verdict(&data.into(), format, inverted)) {
            Ok(Some((_, terms))) if terms.len() > room => Some((Outcome::Undecided, Vec::new())),
            Ok(settled) => settled,
            Err(error) => Some(self.failure(&error)),
        }
    }

    fn verdict(&self, data: &Posed, format: Format, inverted: bool) -> Result<Option<Settled>, Error> {
        let settings = self.settings(format)?;
        let decompose = if inverted { decompose_after_lanes } else { decompose };
        Ok(match (decompose(data, &settings)?, self.fallback) {
            (Verdict::Cp(terms), _) => Some((Outcome::Realized, pairs(terms))),
            (Verdict::Limit(terms), _) => Some((Outcome::Limit, pairs(terms))),
            (Verdict::Undecided(_), _) => Some((Outcome::Undecided, Vec::new())),
            (Verdict::NotCp(_), Fallback::Status) => Some((Outcome::NotRealizable, Vec::new())),
            (Verdict::NotCp(_), Fallback::Prefix) => {
                longest_rule(data, &settings)?.map(|terms| (Outcome::Truncated, pairs(terms)))
            }
            (Verdict::NotCp(_), Fallback::Repair) => {
                let objective = Objective::new().keep((data.entries[0] > 0.into()).then_some(0));
                Some((Outcome::Repaired, pairs(repair(data, &objective, &settings)?.decomposition)))
            }
        })
    }

    /// What a row gets that met with an `error`.
    pub fn failure(&self, error: &Error) -> Settled {
        self.is_interrupted.fetch_or(*error == Error::Interrupted, Ordering::Relaxed);
        let outcome = match error {
            Error::NotFinite { .. } => Outcome::NotFinite,
            Error::OutOfRange | Error::ExponentTooLarge => Outcome::OutOfRange,
            _ => Outcome::Undecided,
        };
        (outcome, Vec::new())
    }

    /// The result of the call, once every row has had its turn.
    #[inline(always)]
    pub fn finish(self) -> Result<(), Error> {
        if self.is_interrupted.into_inner() { Err(Error::Interrupted) } else { Ok(()) }
    }
}

/// A tensor's vectors, or else the nodes with their weights.
pub(super) fn pairs(terms: Decomposition<Number>) -> Vec<[Number; 2]> {
    if !terms.vectors.is_empty() {
        return terms.vectors;
    }
    let (nodes, weights) = terms.into_rule();
    nodes.into_iter().zip(weights).map(Into::into).collect()
}

/// A row's `mass`, if that is positive, at the point of the support that is nearest to its mean.
pub(super) fn mass_alone<F: Real>(
    [mass, first]: [F; 2],
    ends: &Ends<F>,
    tolerance: F,
    format: Format,
) -> (Outcome, Option<[F; 2]>) {
    if !mass.positive() {
        return (Outcome::Truncated, None);
    }
    let lower = ends.lower.as_ref().filter(|end| first < end.times(&mass));
    let passed_end = lower.or(ends.upper.as_ref().filter(|end| first > end.times(&mass)));
    let mut node = [passed_end.cloned().unwrap_or_else(|| first.over(&mass))];
    confine(&mut node, ends, Factor::ONE);
    let node = mass.rounded(&format.store(&node[0]), 0) + mass.int(0);

    // A mean that underflows is lost unless it gives the first moment, to its tolerance or its last digit.
    let rounding = mass.int(1).shifted(2 - i64::from(format.bits()));
    let allowed = tolerance.larger(rounding) * first.absolute() + mass.constant(format.grain());
    let is_held = passed_end.is_some() || node.clone().times_plus(&mass, &-first).absolute() <= allowed;
    if node.finite() && is_held {
        (Outcome::Truncated, Some([node, mass]))
    } else {
        (Outcome::OutOfRange, None)
    }
}
