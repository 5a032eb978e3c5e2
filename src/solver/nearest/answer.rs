//! Puts a projection in the problem's language, with its terms checked against its entries.

use super::weighting::Weighting;
use crate::algo::Measure;
use crate::algo::fit::Projection;
use crate::answer::{Decomposition, Nearest};
use crate::error::{Error, Report};
use crate::hankel::binomials;
use crate::list::IntoVec;
use crate::problem::{Data, Form};
use crate::scalar::{Arithmetic, Format, Number, Real, Wide};
use crate::solver::options::{RESERVED_EPSILONS, Settings};
use crate::solver::pose::Frame;
use crate::solver::publish;

/// A projection, exactly as its rung left it.
pub(super) struct Draft {
    measure: Measure<Number>,
    /// The measure's moments, and for counts those times `C(d,k)`.
    moments: Vec<Number>,
    counts: Option<Vec<Number>>,
    distance: Number,
    gap: Number,
    misfit: Option<Wide<f64>>,
    /// The slopes of the distance in the entries as given, with their signs changed.
    inequality: Vec<Number>,
    /// What the terms may leave of those moments, and of the kept entries.
    tolerance: Number,
    pub bits: u32,
}

impl Draft {
    pub fn new<F: Real>(
        data: &Data,
        entries: &[Wide<F>],
        found: &Projection<F>,
        tolerance: Number,
        has_inequality: bool,
    ) -> Self {
        let order = data.order();
        let like = &found.distance;
        let [mut moments, sizes] = found.measure.moments_and_sizes(order + 1, like);
        if let Some(top) = &found.free_top {
            moments[order].clone_from(top);
        }
        let in_form = |(moment, binomial): (&Wide<F>, Wide<F>)| moment.times(&binomial).to_number();
        let coefficient = |(slope, binomial): (&Wide<F>, Wide<F>)| {
            if data.form == Form::Counts { slope.negated() / binomial } else { slope.negated() }.to_number()
        };
        let slopes = if has_inequality { &found.slopes[..] } else { &[] };
        let mut inequality =
            slopes.iter().zip(binomials(order, Wide::from(like.int(1)))).map(coefficient).into_vec();
        if data.is_tensor() && !inequality.is_empty() {
            // These are its values on the two axes. Where a vector lies on one, that is 0 but for rounding.
            for end in [0, order] {
                if inequality[end] < Number::from(0) {
                    inequality[end] = 0.into();
                }
            }
        }
        Self {
            inequality,
            measure: Frame::default().leave(data, &found.measure, like),
            counts: (data.form == Form::Counts).then(|| {
                moments.iter().zip(binomials(order, Wide::from(like.int(1)))).map(in_form).into_vec()
            }),
            moments: moments.iter().map(Wide::to_number).into_vec(),
            distance: Wide::new(like.clone(), found.unit).to_number(),
            gap: Wide::new(found.gap.clone(), found.unit).to_number(),
            misfit: misfit(entries, &moments, &sizes),
            tolerance,
            bits: like.bits(),
        }
    }

    /// The terms, if they give the entries of the `data` themselves within the tolerance.
    pub fn as_fit_of(
        &self,
        data: &Data,
        settings: &Settings,
    ) -> Result<Option<Decomposition<Number>>, Error> {
        // The misfit is a length, and the tolerance is for each entry.
        let most = data.tolerance.log2_size() + f64::from(data.entries.len().ilog2() + 1) / 2.0;
        if self.misfit.as_ref().is_none_or(|misfit| misfit.log2_size() > most) {
            return Ok(None);
        }
        publish::fit(&data.into(), &self.measure, &data.tolerance, self.bits, settings)
    }

    pub fn publish(
        mut self,
        data: &Data,
        weighting: &Weighting,
        kept: &[usize],
        most_terms: Option<usize>,
        settings: &Settings,
        report: Report,
    ) -> Result<Nearest<Number>, Error> {
        if data.support.straddles_zero() {
            flush_unseen_nodes(&mut self.measure, settings.format);
        }
        let mut fitted = data.exactly(self.moments);
        kept.iter().for_each(|&k| fitted.entries[k].clone_from(&data.entries[k]));
        let Some(terms) =
            publish::fit(&(&fitted).into(), &self.measure, &self.tolerance, self.bits, settings)?
        else {
            return Err(Error::Undecided(publish::refusal(report, settings)));
        };
        let mut entries = self.counts.unwrap_or(fitted.entries);
        if data.form == Form::Counts && !kept.is_empty() {
            let given = data.as_given();
            kept.iter().for_each(|&k| entries[k].clone_from(&given[k]));
        }
        let nearest = Nearest {
            entries,
            distance: self.distance,
            gap: self.gap,
            passing_tolerance: self.misfit.and_then(|misfit| passing(&misfit, data, settings.format)),
            inequality: self.inequality,
            // Kept entries are met in passes, and the best single term of one pass need not be the best that has them.
            is_local: most_terms.is_some_and(|terms| terms > 1 || !kept.is_empty()),
            decomposition: Decomposition { report, ..terms },
        };
        within_range(nearest, weighting, settings.format)
    }
}

/// Gives as 0 a node that would underflow in `format`, if a larger node hides its part of the mean, and so of every later moment.
fn flush_unseen_nodes(measure: &mut Measure<Number>, format: Format) {
    let is_lost = |node: &Number| node.log2_size() < 0.0 && format.store_within_range(node).is_err();
    if !measure.nodes.iter().any(is_lost) {
        return;
    }
    let part = |node: &Number, weight: &Number| node.log2_size() + weight.log2_size();
    let held = measure.nodes.iter().zip(&measure.weights).filter(|(node, _)| !is_lost(node));
    let largest = held.map(|(node, weight)| part(node, weight)).fold(f64::NEG_INFINITY, f64::max);
    for (node, weight) in measure.nodes.iter_mut().zip(&measure.weights) {
        if is_lost(node) && part(node, weight) < largest - f64::from(format.bits()) {
            *node = 0.into();
        }
    }
}

/// The length of the vector of relative errors that `moments` leave in `entries`, unless one is infinite.
fn misfit<F: Real>(entries: &[Wide<F>], moments: &[Wide<F>], sizes: &[Wide<F>]) -> Option<Wide<f64>> {
    let rough = |x: &Wide<F>| Wide::new(x.value.split().0, x.exponent);
    let errors = entries.iter().zip(moments).map(|(entry, moment)| rough(&entry.minus(moment)));
    let relative = errors
        .zip(sizes)
        .filter(|(error, _)| error.value != 0.0)
        .map(|(error, size)| error.over(&rough(size)));
    let square = relative.fold(Wide::from(0.0), |sum, error| sum + error.squared());
    Some(square.square_root()).filter(|length| length.value.is_finite())
}

/// A tolerance at which the search for a fit cannot miss terms with this misfit: it looks that far in least squares,
/// less what it holds back for rounding. A sixty-fourth more survives printing to three digits.
fn passing(misfit: &Wide<f64>, data: &Data, format: Format) -> Option<Number> {
    let reserved = f64::from(2 * RESERVED_EPSILONS) * data.entries.len() as f64;
    let tolerance =
        misfit.times(&Wide::from(65.0 / 64.0)) + Wide::new(reserved, 1 - i64::from(format.bits()));
    (tolerance.exponent < 0).then(|| tolerance.to_number())
}

/// The answer for input that is CP as it stands.
pub(super) fn unchanged(
    data: &Data,
    decomposition: Decomposition<Number>,
    weighting: &Weighting,
    format: Format,
) -> Result<Nearest<Number>, Error> {
    let passing_tolerance = Some(data.tolerance.clone());
    within_range(
        Nearest {
            entries: data.as_given(),
            distance: 0.into(),
            gap: 0.into(),
            passing_tolerance,
            inequality: Vec::new(),
            is_local: false,
            decomposition,
        },
        weighting,
        format,
    )
}

/// Refuses what would overflow, a distance that would become zero, and an entry whose underflow the norm would see.
fn within_range(
    nearest: Nearest<Number>,
    weighting: &Weighting,
    format: Format,
) -> Result<Nearest<Number>, Error> {
    if !format.is_hardware() {
        return Ok(nearest);
    }
    let Nearest { entries, distance, gap, inequality, .. } = &nearest;
    let overflows =
        entries.iter().chain([distance, gap]).chain(inequality).any(|x| format.rough(x).is_infinite());
    if overflows
        || format.rough(distance) == 0.0 && !distance.is_zero()
        || !weighting.survives_rounding(entries, format)
    {
        Err(Error::OutOfRange)
    } else {
        Ok(nearest)
    }
}
