//! Problems are stored as what their constructors take, and are restored by those constructors. A recurrence is padded to one row for
//! each moment.

use serde::{Deserialize, Serialize};

use super::numbers::{are_finite, are_nonnegative};
use super::record::{Refusal, Storable, require};
use super::terms::RuleRecord;
use crate::algo::fit::Law;
use crate::error::limits::MAX_BITS;
use crate::hankel::Jacobi;
use crate::problem::{
    AnyProblem, Basis, BinaryTensor, Data, Form, HasData, Moments, Noise, Norm, Objective, Observations,
    Support, check_length, check_tolerance,
};
use crate::scalar::Number;

versioned!([] BinaryTensor, [] Moments, [] AnyProblem, [] Support, [] Basis, [] Observations, [] Objective);

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Tolerance {
    relative: Number,
    /// Whether the caller replaced the default.
    chosen: bool,
}

impl Tolerance {
    fn of(data: &Data) -> Self {
        Self { relative: data.tolerance.clone(), chosen: data.is_tolerance_chosen }
    }

    fn given_to<P: HasData>(self, mut problem: P) -> Result<P, Refusal> {
        problem.data_mut().tolerance = check_tolerance(self.relative)?;
        problem.data_mut().is_tolerance_chosen = self.chosen;
        Ok(problem)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct TensorRecord {
    given: GivenTensor,
    tolerance: Tolerance,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum GivenTensor {
    Entries(Vec<Number>),
    Counts(Vec<Number>),
}

impl Storable for BinaryTensor {
    type Record = TensorRecord;

    fn record(&self) -> TensorRecord {
        let data = self.data();
        let given = if data.form == Form::Counts { GivenTensor::Counts } else { GivenTensor::Entries };
        TensorRecord { given: given(data.as_given()), tolerance: Tolerance::of(data) }
    }

    fn restore(TensorRecord { given, tolerance }: TensorRecord) -> Result<Self, Refusal> {
        tolerance.given_to(match given {
            GivenTensor::Entries(entries) => Self::new(entries)?,
            GivenTensor::Counts(counts) => Self::from_counts(counts)?,
        })
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct MomentsRecord {
    given: GivenMoments,
    support: SupportRecord,
    /// Of the problem, which may be only the leading moments of those that were given.
    order: usize,
    tolerance: Tolerance,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
enum GivenMoments {
    Moments {
        basis: BasisRecord,
        entries: Vec<Number>,
    },
    /// With a row for each moment, and the points that it was made from if they were kept.
    Recurrence {
        alpha: Vec<Number>,
        beta: Vec<Number>,
        points: Option<RuleRecord>,
    },
}

impl Storable for Moments {
    type Record = MomentsRecord;

    fn record(&self) -> MomentsRecord {
        let data = self.data();
        let given = match data.basis.as_deref() {
            None => GivenMoments::Moments { basis: Basis::Powers.record(), entries: data.entries.clone() },
            Some(modified) => match &modified.source.0 {
                Some((basis, entries)) => {
                    GivenMoments::Moments { basis: basis.record(), entries: entries.clone() }
                }
                None => {
                    let Jacobi { alpha, beta } = modified.monic.clone();
                    GivenMoments::Recurrence {
                        alpha,
                        beta,
                        points: modified.points.as_ref().map(RuleRecord::of),
                    }
                }
            },
        };
        MomentsRecord {
            given,
            support: data.support.record(),
            order: data.order(),
            tolerance: Tolerance::of(data),
        }
    }

    fn restore(MomentsRecord { given, support, order, tolerance }: MomentsRecord) -> Result<Self, Refusal> {
        let support = Support::restore(support)?;
        let mut moments = match given {
            GivenMoments::Moments { basis, entries } => {
                Self::in_basis(entries, &Basis::restore(basis)?, support)?
            }
            GivenMoments::Recurrence { alpha, beta, points } => {
                of_recurrence(Jacobi { alpha, beta }, points, support)?
            }
        };
        require((1..=moments.order()).contains(&order), "the order is from 1 to that of the given moments")?;
        *moments.data_mut() = moments.data().prefix(order + 1);
        tolerance.given_to(moments)
    }
}

fn of_recurrence(
    matrix: Jacobi<Number>,
    points: Option<RuleRecord>,
    support: Support,
) -> Result<Moments, Refusal> {
    let len = matrix.alpha.len();
    check_length(len)?;
    require(matrix.beta.len() == len, "a stored recurrence has as many β as α")?;
    let numbers = || matrix.alpha.iter().chain(&matrix.beta);
    require(
        are_finite(numbers()) && are_nonnegative(&matrix.beta),
        "a recurrence is finite, and no β is negative",
    )?;
    // The β of points are squares of their places, and so may have twice the exponent that an input can.
    let is_in_range = |number: &Number| number.exponent().unwrap_or(0).unsigned_abs() <= u64::from(MAX_BITS);
    require(numbers().all(is_in_range), "a coefficient of a recurrence is past the limit on exponents")?;
    let moments = Moments::of_matrix(matrix, len, support, 0.into());
    let Some(points) = points.map(RuleRecord::restore).transpose()? else { return Ok(moments) };
    require(!points.nodes.is_empty(), "stored points are at least one")?;
    require(points.numbers().all(is_in_range), "a point is past the limit on exponents")?;
    Ok(moments.with_points(points))
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ProblemRecord {
    Tensor(TensorRecord),
    Moments(Box<MomentsRecord>),
}

impl Storable for AnyProblem {
    type Record = ProblemRecord;

    fn record(&self) -> ProblemRecord {
        match self {
            Self::Tensor(tensor) => ProblemRecord::Tensor(tensor.record()),
            Self::Moments(moments) => ProblemRecord::Moments(moments.record().into()),
        }
    }

    fn restore(record: ProblemRecord) -> Result<Self, Refusal> {
        match record {
            ProblemRecord::Tensor(tensor) => BinaryTensor::restore(tensor).map(Self::Tensor),
            ProblemRecord::Moments(moments) => Moments::restore(*moments).map(Self::Moments),
        }
    }
}

/// The two ends, of which an infinite one is `None`.
pub type SupportRecord = [Option<Number>; 2];

impl Storable for Support {
    type Record = SupportRecord;

    fn record(&self) -> SupportRecord {
        [self.lower().cloned(), self.upper().cloned()]
    }

    fn restore([lower, upper]: SupportRecord) -> Result<Self, Refusal> {
        Ok(Self::interval(lower.unwrap_or(f64::NEG_INFINITY.into()), upper.unwrap_or(f64::INFINITY.into()))?)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum BasisRecord {
    Named(String),
    Steps(Vec<[Number; 3]>),
}

impl Storable for Basis {
    type Record = BasisRecord;

    fn record(&self) -> BasisRecord {
        if let Self::ThreeTerm(steps) = self {
            return BasisRecord::Steps(steps.clone());
        }
        BasisRecord::Named(
            Self::NAMED.iter().find(|(_, basis)| basis == self).map_or("", |(name, _)| name).into(),
        )
    }

    fn restore(record: BasisRecord) -> Result<Self, Refusal> {
        match record {
            BasisRecord::Steps(steps) => Ok(Self::ThreeTerm(steps)),
            BasisRecord::Named(name) => {
                let named = Self::NAMED.iter().find(|(known, _)| *known == name);
                named.map(|(_, basis)| basis.clone()).ok_or(Refusal::Invalid("no basis has this name"))
            }
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ObservationsRecord {
    Counts(Vec<Number>),
    PoissonCounts(Vec<Number>),
    Trials(Vec<(usize, usize)>),
    Exposures(Vec<(usize, Number)>),
}

impl Storable for Observations {
    type Record = ObservationsRecord;

    fn record(&self) -> ObservationsRecord {
        let histogram = || {
            let mut counts = vec![Number::from(0); self.rows.len()];
            self.cells
                .iter()
                .zip(&self.counts)
                .for_each(|(cell, count)| counts[cell.count].clone_from(count));
            counts
        };
        let rows = self.rows.iter();
        match (&self.kernel, self.is_histogram) {
            // The tensor also knows whether a zero was rounded.
            (Law::Binomial, true) => {
                ObservationsRecord::Counts(self.tensor.as_ref().map_or_else(histogram, Data::as_given))
            }
            (Law::Poisson(_), true) => ObservationsRecord::PoissonCounts(histogram()),
            (Law::Binomial, false) => {
                ObservationsRecord::Trials(rows.map(|row| (row.count, row.group)).collect())
            }
            (Law::Poisson(exposures), false) => ObservationsRecord::Exposures(
                rows.map(|row| (row.count, exposures[row.group].clone())).collect(),
            ),
        }
    }

    fn restore(record: ObservationsRecord) -> Result<Self, Refusal> {
        Ok(match record {
            ObservationsRecord::Counts(counts) => Self::from_counts(counts),
            ObservationsRecord::PoissonCounts(counts) => Self::from_poisson_counts(counts),
            ObservationsRecord::Trials(rows) => Self::from_trials(rows),
            ObservationsRecord::Exposures(rows) => Self::from_exposures(rows),
        }?)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ObjectiveRecord {
    norm: Option<Norm>,
    weights: Option<Vec<Number>>,
    keep: Vec<usize>,
    errors: Option<Vec<Number>>,
    covariance: Option<Vec<Vec<Number>>>,
    rank: Option<usize>,
    starting_at: Vec<Number>,
}

/// As with its builder, an objective is checked only against the problem that it is used for.
impl Storable for Objective {
    type Record = ObjectiveRecord;

    fn record(&self) -> ObjectiveRecord {
        let Self { norm, weights, kept, noise, rank, start } = self.clone();
        let (errors, covariance) = match noise {
            Some(Noise::Errors(errors)) => (Some(errors), None),
            Some(Noise::Covariance(rows)) => (None, Some(rows)),
            None => (None, None),
        };
        ObjectiveRecord { norm, weights, keep: kept, errors, covariance, rank, starting_at: start }
    }

    fn restore(record: ObjectiveRecord) -> Result<Self, Refusal> {
        let ObjectiveRecord { norm, weights, keep, errors, covariance, rank, starting_at } = record;
        require(
            errors.is_none() || covariance.is_none(),
            "an objective has errors or a covariance, not both",
        )?;
        let objective = Self { norm, rank, ..Self::new() }.keep(keep).starting_at(starting_at);
        let objective = weights.into_iter().fold(objective, Self::weights);
        let objective = errors.into_iter().fold(objective, Self::errors);
        Ok(covariance.into_iter().fold(objective, Self::covariance))
    }
}
