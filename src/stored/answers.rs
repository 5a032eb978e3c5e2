//! The answers to the questions beyond the verdict. Restoring one checks its shape and its signs, and not that it is true of any problem.

use serde::{Deserialize, Serialize};

use super::numbers::{are_finite, are_nonnegative, in_type};
use super::problems::SupportRecord;
use super::record::{Refusal, Storable, require};
use super::report::ReportFields;
use super::terms::{DecompositionRecord, RuleRecord};
use crate::algo::closure::Family;
use crate::answer::{Bounds, Density, Mixture, Nearest, Outcome, Recurrence, Rules, Uncertainty};
use crate::error::Report;
use crate::problem::{Support, check_tolerance};
use crate::scalar::{Field, Number};

versioned!(
    [T: Field] Nearest<T>,
    [T: Field] Mixture<T>,
    [T: Field] Bounds<T>,
    [T: Field] Density<T>,
    [T: Field] Recurrence<T>,
    [T: Field] Uncertainty<T>,
    [] Rules,
);

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct NearestRecord {
    entries: Vec<Number>,
    distance: Number,
    gap: Number,
    passing_tolerance: Option<Number>,
    inequality: Vec<Number>,
    local: bool,
    decomposition: DecompositionRecord,
}

impl<T: Field> Storable for Nearest<T> {
    type Record = NearestRecord;

    fn record(&self) -> NearestRecord {
        let Nearest { entries, distance, gap, passing_tolerance, inequality, is_local: local, decomposition } =
            self.clone().map(|x| x.into());
        let decomposition = DecompositionRecord::of(decomposition);
        NearestRecord { entries, distance, gap, passing_tolerance, inequality, local, decomposition }
    }

    fn restore(record: NearestRecord) -> Result<Self, Refusal> {
        let NearestRecord {
            entries,
            distance,
            gap,
            passing_tolerance,
            inequality,
            local: is_local,
            decomposition,
        } = record;
        let sizes = || passing_tolerance.iter().chain([&distance, &gap]);
        require(
            are_finite(sizes().chain(&entries).chain(&inequality)),
            "every number of a nearest point is finite",
        )?;
        require(are_nonnegative(sizes()), "no distance, gap or tolerance is negative")?;
        require(entries.len() >= 2, "a nearest point has at least two entries")?;
        require(
            [0, entries.len()].contains(&inequality.len()),
            "an inequality has a coefficient for each entry",
        )?;
        let decomposition = decomposition.restore()?;
        let nearest =
            Nearest { entries, distance, gap, passing_tolerance, inequality, is_local, decomposition };
        in_type(|convert| nearest.map(convert))
    }
}

/// It is not one recursive struct, so that no input can nest without end.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct MixtureRecord {
    chosen: FitRecord,
    ranks: Vec<FitRecord>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct FitRecord {
    decomposition: DecompositionRecord,
    log_likelihood: Number,
    deviance: Number,
    aic: Number,
    bic: Number,
    gap: Number,
    local: bool,
    entries: Vec<Number>,
    posterior: Vec<Option<Number>>,
    needs_wider_type: bool,
}

impl FitRecord {
    fn of(mixture: Mixture<Number>) -> Self {
        let Mixture { log_likelihood, deviance, aic, bic, gap, entries, posterior, .. } = mixture;
        let decomposition = DecompositionRecord::of(mixture.decomposition);
        let local = mixture.is_local;
        let needs_wider_type = mixture.underflows;
        Self {
            decomposition,
            log_likelihood,
            deviance,
            aic,
            bic,
            gap,
            local,
            entries,
            posterior,
            needs_wider_type,
        }
    }

    fn restore(self) -> Result<Mixture<Number>, Refusal> {
        let Self { log_likelihood, deviance, aic, bic, gap, entries, posterior, .. } = self;
        let sizes = || entries.iter().chain(posterior.iter().flatten());
        require(
            are_finite(sizes().chain([&log_likelihood, &deviance, &aic, &bic])),
            "every figure of a mixture is finite",
        )?;
        require(
            are_nonnegative(sizes().chain([&gap])),
            "no expected count, posterior mean or gap is negative",
        )?;
        require(entries.len() == posterior.len(), "a mixture has a posterior mean for each expected count")?;
        Ok(Mixture {
            decomposition: self.decomposition.restore()?,
            log_likelihood,
            deviance,
            aic,
            bic,
            gap,
            is_local: self.local,
            entries,
            posterior,
            underflows: self.needs_wider_type,
            ranks: Vec::new(),
        })
    }
}

impl<T: Field> Storable for Mixture<T> {
    type Record = MixtureRecord;

    fn record(&self) -> MixtureRecord {
        let mut chosen = self.clone().map(&|x| x.into());
        let ranks = std::mem::take(&mut chosen.ranks).into_iter().map(FitRecord::of).collect();
        MixtureRecord { chosen: FitRecord::of(chosen), ranks }
    }

    fn restore(MixtureRecord { chosen, ranks }: MixtureRecord) -> Result<Self, Refusal> {
        let ranks = ranks.into_iter().map(FitRecord::restore).collect::<Result<_, _>>()?;
        let mixture = Mixture { ranks, ..chosen.restore()? };
        in_type(|convert| mixture.map(&convert))
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct BoundsRecord {
    lower: Vec<Number>,
    upper: Vec<Number>,
    #[serde(with = "ReportFields")]
    report: Report,
}

impl<T: Field> Storable for Bounds<T> {
    type Record = BoundsRecord;

    fn record(&self) -> BoundsRecord {
        let Bounds { lower, upper, report } = self.clone().map(|x| x.into());
        BoundsRecord { lower, upper, report }
    }

    fn restore(BoundsRecord { lower, upper, report }: BoundsRecord) -> Result<Self, Refusal> {
        let are_ordered =
            lower.len() == upper.len() && lower.iter().zip(&upper).all(|(lower, upper)| lower <= upper);
        require(are_ordered, "each lower bound has an upper one, which is no less")?;
        in_type(|convert| Bounds { lower, upper, report }.map(convert))
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DensityRecord {
    family: Family,
    support: SupportRecord,
    kernels: RuleRecord,
    width: Number,
    /// The kernels and the width that were checked, before the answer's type rounded them.
    checked: (RuleRecord, Number),
    matched: usize,
    tolerance: Number,
    #[serde(with = "ReportFields")]
    report: Report,
}

impl<T: Field> Storable for Density<T> {
    type Record = DensityRecord;

    fn record(&self) -> DensityRecord {
        let Density { family, support, kernels, width, matched, tolerance, report, checked } =
            self.clone().map(|x| x.into());
        DensityRecord {
            family,
            support: support.record(),
            kernels: RuleRecord::of(&kernels),
            width,
            checked: (RuleRecord::of(&checked.0), checked.1),
            matched,
            tolerance,
            report,
        }
    }

    fn restore(record: DensityRecord) -> Result<Self, Refusal> {
        let DensityRecord { family, width, matched, report, .. } = record;
        let support = Support::restore(record.support)?;
        family.check(&support.0)?;
        let kernels = record.kernels.restore()?;
        let checked = (record.checked.0.restore()?, record.checked.1);
        let widths = [&width, &checked.1];
        require(are_finite(widths) && are_nonnegative(widths), "a width is finite, and not negative")?;
        require(kernels.nodes.len() == checked.0.nodes.len(), "the kernels that were checked are as many")?;
        require(checked.0.nodes.iter().all(|node| support.contains(node)), "every kernel is in the support")?;
        checked.0.numbers().chain([&checked.1]).try_for_each(Number::check_size)?;
        let tolerance = check_tolerance(record.tolerance)?;
        in_type(|convert| {
            Density { family, support, kernels, width, matched, tolerance, report, checked }.map(convert)
        })
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RecurrenceRecord {
    realizable: usize,
    alpha: Coefficients,
    beta: Coefficients,
    zeta: Coefficients,
    canonical: Coefficients,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Coefficients {
    values: Vec<Number>,
    errors: Vec<Number>,
}

impl<T: Field> Storable for Recurrence<T> {
    type Record = RecurrenceRecord;

    fn record(&self) -> RecurrenceRecord {
        let Recurrence { realizable, values, errors } = self.map(|x| Number::from(x));
        let [alpha, beta, zeta, canonical] = std::array::from_fn(|kind| Coefficients {
            values: values[kind].clone(),
            errors: errors[kind].clone(),
        });
        RecurrenceRecord { realizable, alpha, beta, zeta, canonical }
    }

    fn restore(
        RecurrenceRecord { realizable, alpha, beta, zeta, canonical }: RecurrenceRecord,
    ) -> Result<Self, Refusal> {
        let kinds = [alpha, beta, zeta, canonical];
        for Coefficients { values, errors } in &kinds {
            require(are_finite(values), "every coefficient of a recurrence is finite")?;
            require(
                errors.len() == values.len() && are_nonnegative(errors),
                "each coefficient has an error, which is not negative",
            )?;
        }
        let values = kinds.each_ref().map(|kind| kind.values.clone());
        in_type(|convert| {
            Recurrence { realizable, values, errors: kinds.map(|kind| kind.errors) }.map(convert)
        })
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct UncertaintyRecord {
    nodes: Vec<Number>,
    offsets: Vec<Number>,
    weights: Vec<Number>,
    vectors: Vec<[Number; 2]>,
    excess: Vec<Number>,
    next_moment: Option<Number>,
}

impl<T: Field> Storable for Uncertainty<T> {
    type Record = UncertaintyRecord;

    fn record(&self) -> UncertaintyRecord {
        let Uncertainty { nodes, offsets, weights, vectors, excess, next_moment } = self.map(|x| x.into());
        UncertaintyRecord { nodes, offsets, weights, vectors, excess, next_moment }
    }

    fn restore(record: UncertaintyRecord) -> Result<Self, Refusal> {
        let UncertaintyRecord { nodes, offsets, weights, vectors, excess, next_moment } = record;
        let lists = [&nodes, &offsets, &weights, vectors.as_flattened(), &excess, next_moment.as_slice()];
        require(lists.into_iter().all(are_nonnegative), "no error is negative")?;
        let are_matched = [offsets.len(), vectors.len()].iter().all(|len| [0, nodes.len()].contains(len));
        require(are_matched && weights.len() == nodes.len(), "each term has its errors")?;
        in_type(|convert| Uncertainty { nodes, offsets, weights, vectors, excess, next_moment }.map(convert))
    }
}

/// The arrays of [`Batch::invert_into`](crate::Batch::invert_into).
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RulesRecord {
    rule_len: usize,
    nodes: Vec<Number>,
    weights: Vec<Number>,
    ranks: Vec<i32>,
    outcomes: Vec<i32>,
}

impl Storable for Rules {
    type Record = RulesRecord;

    fn record(&self) -> RulesRecord {
        let numbers = |doubles: &[f64]| doubles.iter().map(Number::from).collect();
        RulesRecord {
            rule_len: self.stride,
            nodes: numbers(&self.nodes),
            weights: numbers(&self.weights),
            ranks: self.ranks.clone(),
            outcomes: self.outcomes.clone(),
        }
    }

    fn restore(
        RulesRecord { rule_len: stride, nodes, weights, ranks, outcomes }: RulesRecord,
    ) -> Result<Self, Refusal> {
        let len = stride.checked_mul(ranks.len());
        let has_shape =
            len == Some(nodes.len()) && len == Some(weights.len()) && outcomes.len() == ranks.len();
        require(has_shape, "each row has a rank, an outcome, and `rule_len` nodes and weights")?;
        require(ranks.iter().all(|&rank| rank.max(0) as usize <= stride), "no rank is above `rule_len`")?;
        require(outcomes.iter().all(|&code| Outcome::from_code(code).is_some()), "no outcome has this code")?;
        require(are_finite(nodes.iter().chain(&weights)), "every node and weight is finite")?;
        require(are_nonnegative(&weights), "no weight is negative")?;
        in_type(|convert| {
            let [nodes, weights] = [nodes, weights].map(|numbers| numbers.iter().map(convert).collect());
            Self { stride, nodes, weights, ranks, outcomes }
        })
    }
}
