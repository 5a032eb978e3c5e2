//! What is known of one row, gathered for printing.

use bincp::{
    Bounds, Decomposition, Density, Field, Mixture, Nearest, NextRange, Number, Recurrence, Report, Summary,
    Uncertainty, Witness,
};

pub struct Answer<T> {
    pub order: usize,
    /// Zero for the exact reading.
    pub tolerance: Number,
    pub outcome: Outcome<T>,
    /// l and u as fractions.
    pub exact_range: Option<NextRange<Number>>,
    /// How many leading moments are realizable.
    pub prefix: Option<usize>,
    pub recurrence: Option<Recurrence<T>>,
    /// Of the terms, if it was asked for or a person will see them.
    pub uncertainty: Option<Uncertainty<T>>,
    /// Of l and u, for a person.
    pub range_errors: [Option<T>; 2],
    /// For a person who is told "not CP".
    pub advice: Option<Advice>,
    /// Of the witness, in a basis other than the powers.
    pub coefficients: Vec<Number>,
    /// The standard error of each entry, if the distance is in those.
    pub errors: Vec<Number>,
    /// For a person: whether the entries are taken to have far more digits than they show.
    pub has_few_digits: bool,
}

pub enum Outcome<T> {
    Cp(Decomposition<T>),
    /// CP, by a check that found no roots.
    CpOfRank(Summary),
    Limit(Decomposition<T>),
    Nearest(Nearest<T>),
    Mixture(Box<Mixture<T>>),
    /// Of entries that are CP, or else only a limit.
    Bounds(Bounds<T>, Status),
    Density(Box<DensityAnswer<T>>, Status),
    NotCp(Witness),
    Undecided(Report),
}

/// A density, and what was asked of it.
pub struct DensityAnswer<T> {
    pub density: Density<T>,
    /// At each point of `--at`. One may be infinite.
    pub values: Vec<f64>,
    /// Of each kernel, with `--nodes`.
    pub rules: Vec<Decomposition<T>>,
    /// For text: how many standard deviations each node lies from the mean. It is empty if the moments have no variance.
    pub deviations: Vec<f64>,
}

pub struct Advice {
    /// To the nearest CP point, in the norm that `nearest` takes by default. Another basis has none.
    pub distance: Option<Number>,
    /// For rounded data, the most that an entry moves on the way there, if that is tiny beside the largest entry.
    pub tiny_change: Option<Number>,
    /// A tolerance at which the data was seen to be CP or a limit, and which of the two.
    pub passes_at: Option<(Number, Status)>,
    /// What `--tolerance printed` comes to, if the data is CP at that.
    pub passes_as_printed: Option<Number>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Cp,
    Limit,
    NotCp,
    Undecided,
    Error,
}

impl Status {
    pub const ALL: [Self; 5] = [Self::Cp, Self::Limit, Self::NotCp, Self::Undecided, Self::Error];

    pub fn name(self) -> &'static str {
        ["cp", "limit", "not_cp", "undecided", "error"][self as usize]
    }
}

impl<T: Field> Answer<T> {
    pub fn new(order: usize, tolerance: Number, outcome: Outcome<T>) -> Self {
        Self {
            order,
            tolerance,
            outcome,
            exact_range: None,
            prefix: None,
            recurrence: None,
            uncertainty: None,
            range_errors: [None, None],
            advice: None,
            coefficients: Vec::new(),
            errors: Vec::new(),
            has_few_digits: false,
        }
    }

    pub fn status(&self) -> Status {
        match self.outcome {
            Outcome::Nearest(ref nearest) if nearest.is_limit() => Status::Limit,
            Outcome::Cp(_) | Outcome::CpOfRank(_) | Outcome::Nearest(_) | Outcome::Mixture(_) => Status::Cp,
            Outcome::Limit(_) => Status::Limit,
            Outcome::Bounds(_, status) | Outcome::Density(_, status) => status,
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

    /// Whether they are also fewer than such entries can fix, so that their number is the fit's and not the data's.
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

    /// The rank, and whether it is unique.
    pub fn rank(&self) -> Option<(usize, bool)> {
        match &self.outcome {
            Outcome::CpOfRank(summary) => Some((summary.rank(), summary.is_unique())),
            _ => self.terms().map(|terms| (terms.rank(), terms.is_unique())),
        }
    }

    pub fn report(&self) -> &Report {
        match &self.outcome {
            Outcome::Cp(terms) | Outcome::Limit(terms) => terms.report(),
            Outcome::CpOfRank(summary) => summary.report(),
            Outcome::Nearest(nearest) => nearest.report(),
            Outcome::Mixture(mixture) => mixture.report(),
            Outcome::Bounds(bounds, _) => bounds.report(),
            Outcome::Density(smooth, _) => smooth.density.report(),
            Outcome::NotCp(witness) => witness.report(),
            Outcome::Undecided(report) => report,
        }
    }
}
