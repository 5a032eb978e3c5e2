//! Decompositions, and the verdicts that hold them.

use serde::{Deserialize, Serialize};

use super::numbers::{are_finite, are_nonnegative, in_type};
use super::proofs::WitnessRecord;
use super::record::{Refusal, Storable, require};
use super::report::ReportFields;
use crate::algo::Measure;
use crate::answer::{Decomposition, NextRange, Summary, Verdict, Witness};
use crate::error::Report;
use crate::scalar::{Field, Number, Sign};

versioned!([T: Field] Decomposition<T>, [T: Field] NextRange<T>, [] NextRange<Number>, [] Summary, [A: Storable] Verdict<A>);

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct RuleRecord {
    nodes: Vec<Number>,
    weights: Vec<Number>,
}

impl RuleRecord {
    pub fn of(rule: &Measure<Number>) -> Self {
        Self { nodes: rule.nodes.clone(), weights: rule.weights.clone() }
    }

    pub fn restore(self) -> Result<Measure<Number>, Refusal> {
        let Self { nodes, weights } = self;
        require(nodes.len() == weights.len(), "a rule has a weight for each node")?;
        require(are_finite(&nodes) && nodes.is_sorted(), "the nodes of a rule are finite, and rise")?;
        let are_positive = weights.iter().all(|weight| weight.sign() == Sign::Positive);
        require(are_finite(&weights) && are_positive, "the weights of a rule are finite and positive")?;
        Ok(Measure::finite(nodes, weights))
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DecompositionRecord {
    rule: RuleRecord,
    excess: Vec<Number>,
    vectors: Vec<[Number; 2]>,
    offsets: Vec<Number>,
    embedded_weights: Vec<Number>,
    unique: bool,
    next_range: Option<RangeRecord>,
    needs_wider_type: bool,
    residual: Number,
    #[serde(with = "ReportFields")]
    report: Report,
}

impl DecompositionRecord {
    pub(super) fn of(terms: Decomposition<Number>) -> Self {
        let needs_wider_type = terms.needs_wider_type();
        let Decomposition {
            measure, vectors, offsets, embedded, unique, next_range, residual, report, ..
        } = terms;
        Self {
            rule: RuleRecord::of(&measure),
            excess: measure.excess,
            vectors,
            offsets,
            embedded_weights: embedded,
            unique,
            next_range: next_range.as_ref().map(Storable::record),
            needs_wider_type,
            residual,
            report,
        }
    }

    pub(super) fn restore(self) -> Result<Decomposition<Number>, Refusal> {
        let Self {
            rule,
            excess,
            vectors,
            offsets,
            embedded_weights: embedded,
            unique,
            next_range,
            needs_wider_type,
            residual,
            report,
        } = self;
        let measure = Measure { excess, ..rule.restore()? };
        let is_for_each_node = |len: usize| len == 0 || len == measure.nodes.len();
        require(
            [vectors.len(), offsets.len(), embedded.len()].into_iter().all(is_for_each_node),
            "vectors, offsets and embedded weights are one for each node, or none",
        )?;
        require(measure.excess.len() <= 2, "at most two moments have an excess")?;
        let sizes = || vectors.as_flattened().iter().chain(&embedded).chain([&residual]);
        require(
            are_finite(sizes().chain(&offsets).chain(&measure.excess)),
            "every number of a decomposition is finite",
        )?;
        require(
            are_nonnegative(sizes()),
            "no component of a vector is negative, no embedded weight and no residual",
        )?;
        let next_range = next_range.map(NextRange::<Number>::restore).transpose()?;
        let has_range = needs_wider_type || next_range.is_some();
        Ok(Decomposition {
            measure,
            vectors,
            offsets,
            embedded,
            unique,
            has_range,
            next_range,
            residual,
            report,
        })
    }
}

impl<T: Field> Storable for Decomposition<T> {
    type Record = DecompositionRecord;

    fn record(&self) -> DecompositionRecord {
        DecompositionRecord::of(self.clone().map(|x| x.into()))
    }

    fn restore(record: DecompositionRecord) -> Result<Self, Refusal> {
        let terms = record.restore()?;
        in_type(|convert| terms.map(convert))
    }
}

/// l and u, of which an infinite one is `None`.
type RangeRecord = [Option<Number>; 2];

impl Storable for NextRange<Number> {
    type Record = RangeRecord;

    fn record(&self) -> RangeRecord {
        [self.lower.clone(), self.upper.clone()]
    }

    fn restore([lower, upper]: RangeRecord) -> Result<Self, Refusal> {
        require(are_finite(lower.iter().chain(&upper)), "an end of a range is finite, or is left out")?;
        Ok(Self { lower, upper })
    }
}

impl<T: Field> Storable for NextRange<T> {
    type Record = RangeRecord;

    fn record(&self) -> RangeRecord {
        self.map(|x| Number::from(x)).record()
    }

    fn restore(record: RangeRecord) -> Result<Self, Refusal> {
        let range = NextRange::<Number>::restore(record)?;
        in_type(|convert| range.map(convert))
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SummaryRecord {
    rank: usize,
    unique: bool,
    #[serde(with = "ReportFields")]
    report: Report,
}

impl Storable for Summary {
    type Record = SummaryRecord;

    fn record(&self) -> SummaryRecord {
        SummaryRecord { rank: self.rank, unique: self.unique, report: self.report.clone() }
    }

    fn restore(SummaryRecord { rank, unique, report }: SummaryRecord) -> Result<Self, Refusal> {
        Ok(Self { rank, unique, report })
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum VerdictRecord<R> {
    Cp(R),
    Limit(R),
    NotCp(WitnessRecord),
    Undecided(#[serde(with = "ReportFields")] Report),
}

impl<A: Storable> Storable for Verdict<A> {
    type Record = VerdictRecord<A::Record>;

    fn record(&self) -> Self::Record {
        match self {
            Self::Cp(answer) => VerdictRecord::Cp(answer.record()),
            Self::Limit(answer) => VerdictRecord::Limit(answer.record()),
            Self::NotCp(witness) => VerdictRecord::NotCp(witness.record()),
            Self::Undecided(report) => VerdictRecord::Undecided(report.clone()),
        }
    }

    fn restore(record: Self::Record) -> Result<Self, Refusal> {
        match record {
            VerdictRecord::Cp(answer) => A::restore(answer).map(Self::Cp),
            VerdictRecord::Limit(answer) => A::restore(answer).map(Self::Limit),
            VerdictRecord::NotCp(witness) => Witness::restore(witness).map(Self::NotCp),
            VerdictRecord::Undecided(report) => Ok(Self::Undecided(report)),
        }
    }
}
