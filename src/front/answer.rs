//! All that is known of one problem.

use crate::answer::{
    Bounds, Copositivity, Decomposition, Density, DistanceCertificate, Mixture, Nearest, NextRange,
    Recurrence, Summary, Uncertainty, Witness,
};
use crate::error::Report;
use crate::scalar::{BigFloat, Field, Number};
use crate::solver::bound_digits;

pub struct Answer<T> {
    pub order: usize,
    /// Zero for the exact reading.
    pub tolerance: Number,
    pub is_tensor: bool,
    /// Whether the nodes come with their offsets from the mean.
    pub is_centred: bool,
    /// How many of the given entries the chosen rule rests on.
    pub matched: Option<usize>,
    pub outcome: Outcome<T>,
    /// l and u as fractions.
    pub exact_range: Option<NextRange<Number>>,
    /// How many leading moments are realizable.
    pub prefix: Option<usize>,
    pub recurrence: Option<Recurrence<T>>,
    /// Of the terms, if it was asked for or a person will see them.
    pub uncertainty: Option<Uncertainty<T>>,
    pub certificate: Option<DistanceCertificate>,
    /// Of l and u, for a person.
    pub range_errors: [Option<T>; 2],
    /// Of the witness, in a basis other than the powers.
    pub coefficients: Vec<Number>,
    /// The standard error of each entry, if the distance is in those.
    pub errors: Vec<Number>,
    /// For a person: whether the entries are taken to have far more digits than they show.
    pub has_few_digits: bool,
    /// Whether moments that their default support refutes are realizable on the whole line.
    pub is_realizable_on_line: bool,
    /// For a person: whether the terms are the closing that was asked for, and not the only measure that has the moments.
    pub is_closed: bool,
}

pub enum Outcome<T> {
    Cp(Decomposition<T>),
    /// CP or a limit, by a check that found no roots.
    Rank(Summary, Status),
    Limit(Decomposition<T>),
    Nearest(Nearest<T>),
    Mixture(Box<Mixture<T>>),
    /// Of entries that are CP, or else only a limit.
    Bounds(Bounds<T>, Status),
    Density(Box<DensityAnswer<T>>, Status),
    Copositivity(Copositivity, Report),
    NotCp(Witness),
    Undecided(Report),
}

/// A density, and what was asked of it.
pub struct DensityAnswer<T> {
    pub density: Density<T>,
    /// At each point that was asked for. One may be infinite.
    pub values: Vec<f64>,
    /// Up to each of those points. It is empty if the density has none.
    pub shares: Vec<f64>,
    pub quantiles: Vec<f64>,
    /// Of each kernel, if nodes were asked for.
    pub rules: Vec<Decomposition<T>>,
    /// For a person: how many standard deviations each node lies from the mean. It is empty if the moments have no variance.
    pub deviations: Vec<f64>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Cp,
    Limit,
    NotCp,
    Copositive,
    NotCopositive,
    Undecided,
    Error,
}

impl Status {
    pub const ALL: [Self; 7] = [
        Self::Cp,
        Self::Limit,
        Self::NotCp,
        Self::Copositive,
        Self::NotCopositive,
        Self::Undecided,
        Self::Error,
    ];

    #[inline]
    pub fn name(self) -> &'static str {
        ["cp", "limit", "not_cp", "copositive", "not_copositive", "undecided", "error"][self as usize]
    }
}

impl<T: Field> Answer<T> {
    pub(super) fn new(order: usize, tolerance: Number, outcome: Outcome<T>) -> Self {
        Self {
            order,
            tolerance,
            outcome,
            exact_range: None,
            prefix: None,
            recurrence: None,
            uncertainty: None,
            certificate: None,
            range_errors: [None, None],
            matched: None,
            is_tensor: true,
            is_centred: false,
            coefficients: Vec::new(),
            errors: Vec::new(),
            has_few_digits: false,
            is_realizable_on_line: false,
            is_closed: false,
        }
    }

    pub fn status(&self) -> Status {
        match self.outcome {
            Outcome::Nearest(ref nearest) if nearest.is_limit() => Status::Limit,
            Outcome::Cp(_) | Outcome::Nearest(_) | Outcome::Mixture(_) => Status::Cp,
            Outcome::Limit(_) => Status::Limit,
            Outcome::Rank(_, status) | Outcome::Bounds(_, status) | Outcome::Density(_, status) => status,
            Outcome::Copositivity(Copositivity::Copositive(_), _) => Status::Copositive,
            Outcome::Copositivity(..) => Status::NotCopositive,
            Outcome::NotCp(_) => Status::NotCp,
            Outcome::Undecided(_) => Status::Undecided,
        }
    }

    pub fn is_exact(&self) -> bool {
        self.tolerance == Number::from(0)
    }

    /// Whether this is a nearest point that is not the input itself.
    pub fn has_moved(&self) -> bool {
        self.nearest().is_some_and(|nearest| *nearest.distance() != nearest.distance().int(0))
    }

    /// Whether the terms stand for rounded entries that they do not give exactly.
    pub fn is_fit(&self) -> bool {
        !self.is_exact() && self.status() == Status::Cp && !self.has_moved()
    }

    /// Whether a fit has fewer terms than so many entries can determine. More digits might then show more terms.
    pub fn is_short_fit(&self) -> bool {
        self.is_fit() && self.rank().is_some_and(|(rank, _)| rank > 0 && 2 * rank <= self.order)
    }

    pub fn terms(&self) -> Option<&Decomposition<T>> {
        match &self.outcome {
            Outcome::Cp(terms) | Outcome::Limit(terms) => Some(terms),
            Outcome::Nearest(nearest) => Some(nearest.decomposition()),
            Outcome::Mixture(mixture) => Some(mixture.decomposition()),
            _ => None,
        }
    }

    pub fn nearest(&self) -> Option<&Nearest<T>> {
        if let Outcome::Nearest(nearest) = &self.outcome { Some(nearest) } else { None }
    }

    pub fn density(&self) -> Option<&DensityAnswer<T>> {
        if let Outcome::Density(smooth, _) = &self.outcome { Some(smooth) } else { None }
    }

    pub fn mixture(&self) -> Option<&Mixture<T>> {
        if let Outcome::Mixture(mixture) = &self.outcome { Some(mixture) } else { None }
    }

    /// For an optimum, whether it is only a local one.
    pub fn is_local(&self) -> Option<bool> {
        self.nearest().map(Nearest::is_local).or(self.mixture().map(Mixture::is_local))
    }

    pub fn bounds(&self) -> Option<&Bounds<T>> {
        if let Outcome::Bounds(bounds, _) = &self.outcome { Some(bounds) } else { None }
    }

    /// The proven bounds on the distance, as decimals in scientific notation with all their digits.
    pub fn proven_bounds(&self) -> Option<[String; 2]> {
        let certificate = self.certificate.as_ref()?;
        let digits = bound_digits(self.nearest()?.distance().significand_bits());
        Some([certificate.lower(), certificate.upper()].map(|bound| BigFloat::scientific(bound, digits)))
    }

    /// The rank, and whether it is unique.
    pub fn rank(&self) -> Option<(usize, bool)> {
        match &self.outcome {
            Outcome::Rank(summary, _) => Some((summary.rank(), summary.is_unique())),
            _ => self.terms().map(|terms| (terms.rank(), terms.is_unique())),
        }
    }

    pub fn report(&self) -> &Report {
        match &self.outcome {
            Outcome::Cp(terms) | Outcome::Limit(terms) => terms.report(),
            Outcome::Rank(summary, _) => summary.report(),
            Outcome::Nearest(nearest) => nearest.report(),
            Outcome::Mixture(mixture) => mixture.report(),
            Outcome::Bounds(bounds, _) => bounds.report(),
            Outcome::Density(smooth, _) => smooth.density.report(),
            Outcome::NotCp(witness) => witness.report(),
            Outcome::Copositivity(_, report) | Outcome::Undecided(report) => report,
        }
    }
}
