//! Puts a projection in the problem's language, with its terms checked against its entries.

use crate::algo::measure::Measure;
use crate::algo::nearest::{Projection, Wide};
use crate::decomposition::Decomposition;
use crate::error::Error;
use crate::nearest::Nearest;
use crate::problem::{Data, Form};
use crate::report::{Reason, Report};
use crate::scalar::{Format, Number, Real};
use crate::solver::settings::RESERVED_EPSILONS;
use crate::solver::{Settings, publish};
use crate::tensor::binomials;

/// A projection, exactly as its rung left it.
pub(super) struct Draft {
    measure: Measure<Number>,
    /// The measure's moments, and for counts those times `C(d,k)`.
    moments: Vec<Number>,
    counts: Option<Vec<Number>>,
    distance: Number,
    gap: Number,
    /// The root of the sum of the squared relative errors that the measure leaves in the input.
    misfit: Wide<f64>,
    bits: u32,
}

impl Draft {
    pub fn new<F: Real>(data: &Data, entries: &[Wide<F>], found: &Projection<F>) -> Self {
        let (order, like) = (data.order(), &found.distance);
        let (moments, sizes) = Wide::moments(&found.measure, order, like);
        let mut misfit = 0.0f64;
        let errors = entries.iter().zip(&moments).map(|(entry, moment)| entry.minus(moment)).zip(&sizes);
        let errors: Vec<f64> = errors
            .filter(|(error, _)| !error.value.vanishes())
            .map(|(error, size)| error.log2_size() - size.log2_size())
            .collect();
        let worst = errors.iter().copied().fold(f64::MIN, f64::max).min(0.0).max(-f64::from(like.bits()));
        errors.iter().for_each(|error| misfit += (2.0 * (error - worst)).exp2());
        let in_form = |(moment, binomial): (&Wide<F>, Wide<F>)| moment.times(&binomial).to_number();
        let mut measure = found.measure.map(Wide::to_number);
        // A node on an end that this precision had to round is that end.
        for (node, exact) in found.measure.nodes.iter().zip(&mut measure.nodes) {
            if let Some(end) = data.support.0.iter().find(|end| like.rounded(end, 0) == node.in_units(0)) {
                exact.clone_from(end);
            }
        }
        Self {
            measure,
            counts: (data.form == Form::Counts)
                .then(|| moments.iter().zip(Wide::binomials(order, like)).map(in_form).collect()),
            moments: moments.iter().map(Wide::to_number).collect(),
            distance: Wide::new(like.clone(), found.unit).to_number(),
            gap: Wide::new(found.gap.clone(), found.unit).to_number(),
            misfit: Wide::new(misfit.sqrt() * (worst - worst.floor()).exp2(), worst.floor() as i64),
            bits: like.bits(),
        }
    }

    pub fn publish(
        self,
        data: &Data,
        kept: &[usize],
        settings: &Settings,
        mut report: Report,
    ) -> Result<Nearest<Number>, Error> {
        let mut fitted = data.exactly(self.moments);
        kept.iter().for_each(|&k| fitted.entries[k].clone_from(&data.entries[k]));
        let Some(terms) = publish::boundary_from(self.bits, &fitted, &self.measure, None, settings)? else {
            report.climbs.push((report.precision, Reason::Range));
            return Err(Error::Undecided(report));
        };
        let unique = data.order() % 2 == 1 || self.measure.freedom(&data.support.0) <= data.order();
        let mut entries = self.counts.unwrap_or(fitted.entries);
        if data.form == Form::Counts && !kept.is_empty() {
            let given = as_given(data);
            kept.iter().for_each(|&k| entries[k].clone_from(&given[k]));
        }
        // The search for a fit holds back part of a tolerance for the rounding of its terms.
        let reserved = Wide::new(
            f64::from(2 * RESERVED_EPSILONS) * entries.len() as f64,
            1 - i64::from(settings.format.bits()),
        );
        let passing = Wide::sum([self.misfit.times(&Wide::from(1.0 + 1.0 / 64.0)), reserved].iter(), &0.0);
        let nearest = Nearest {
            entries,
            distance: self.distance,
            gap: self.gap,
            passing_tolerance: (passing.value.finite() && passing.exponent < 0).then(|| passing.to_number()),
            decomposition: Decomposition { unique, report, ..terms },
        };
        within_range(nearest, settings.format)
    }
}

/// The answer for input that is CP as it stands.
pub(super) fn unchanged(
    data: &Data,
    decomposition: Decomposition<Number>,
    format: Format,
) -> Result<Nearest<Number>, Error> {
    let passing_tolerance = Some(data.tolerance.clone());
    within_range(
        Nearest {
            entries: as_given(data),
            distance: 0.into(),
            gap: 0.into(),
            passing_tolerance,
            decomposition,
        },
        format,
    )
}

fn as_given(data: &Data) -> Vec<Number> {
    if data.form != Form::Counts {
        return data.entries.clone();
    }
    data.entries
        .iter()
        .zip(binomials(data.order()))
        .map(|(entry, binomial)| (entry.to_ratio() * binomial).into())
        .collect()
}

/// Refuses what would overflow, and a distance that would become zero. An entry may underflow: its accuracy is
/// relative to the norm.
fn within_range(nearest: Nearest<Number>, format: Format) -> Result<Nearest<Number>, Error> {
    let Nearest { entries, distance, gap, .. } = &nearest;
    let overflows = || entries.iter().chain([distance, gap]).any(|x| x.to_f64().is_infinite());
    let hardware = matches!(format, Format::Double | Format::DoubleDouble);
    if hardware && (overflows() || distance.to_f64() == 0.0 && !distance.is_zero()) {
        Err(Error::OutOfRange)
    } else {
        Ok(nearest)
    }
}
