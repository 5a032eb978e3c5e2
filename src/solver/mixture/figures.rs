//! The figures of a mixture, and its check, from its terms as they are returned.

use crate::algo::fit::{Component, Fitted, Sample};
use crate::answer::{Decomposition, Mixture};
use crate::error::{Error, Halt, Reason, Report};
use crate::list::IntoVec;
use crate::problem::{DEFAULT_EPSILONS, Observations};
use crate::scalar::{Arithmetic, Floating, Format, Number, Real, Wide};
use crate::solver::ladder::{Budget, GUARD_BITS, Rung, Task, climb};
use crate::solver::options::Settings;

/// The gap that is promised in `f64`. Rounding a node moves it by `ε·√n` standard errors, which at 10⁹ trials can make the gap
/// a tenth of this.
const GAP: f64 = 1e-10;

/// The climb ends this many bits past the answer's. That is enough for a cell whose share is the ratio of any two normal doubles.
pub(super) const MOST_EXTRA_BITS: u32 = 2048;

/// The observations as shares, and their total.
pub(super) fn sample_of<'a, F: Real>(
    observations: &'a Observations,
    like: &F,
) -> Result<(Sample<'a, F>, Wide<F>), Reason> {
    let (shares, total) = shares_of(observations, like);
    if !shares.iter().all(F::normal) {
        return Err(Reason::Range);
    }
    Ok((Sample::new(&observations.kernel, &observations.cells, shares), total))
}

/// Those shares, which may underflow.
pub(super) fn shares_of<F: Real>(observations: &Observations, like: &F) -> (Vec<F>, Wide<F>) {
    let counts: Vec<_> = observations.counts.iter().map(|count| Wide::rounded(count, like)).into_vec();
    let total = counts.iter().fold(counts[0].int(0), |sum, count| sum + count);
    (counts.iter().map(|count| count.over(&total).in_units(0)).into_vec(), total)
}

pub(super) struct Figures<'a> {
    pub observations: &'a Observations,
    pub terms: Decomposition<Number>,
    /// Whether a rank binds, so that the gap may be anything.
    pub is_limited: bool,
    /// Whether each row is to have its expected count and its posterior.
    pub has_entries: bool,
    pub settings: &'a Settings,
}

impl Figures<'_> {
    /// `None` unless the terms pass.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn find(mut self) -> Result<Option<Mixture<Number>>, Error> {
        let settings = self.settings;
        let bits = settings.format.bits() + GUARD_BITS + self.dominance_bits();
        climb(&mut self, bits, settings, &mut Report::default())
    }

    /// `log₂` of the count of the fullest cell over that of all the others. That cell can have a chance so many bits from 1, and its
    /// logarithm must still have all its own.
    fn dominance_bits(&self) -> u32 {
        let mut counts = self.observations.counts.iter().map(|count| Wide::rounded(count, &0.0)).into_vec();
        let fuller = |a: usize, b: usize| if counts[a].below(&counts[b]) { b } else { a };
        let Some(place) = (0..counts.len()).reduce(fuller) else { return 0 };
        let fullest = counts.swap_remove(place);
        let Some(rest) = counts.into_iter().reduce(|sum, count| sum + count) else { return 0 };
        ((fullest.log2_size() - rest.log2_size()) as u32).min(MOST_EXTRA_BITS)
    }

    fn atoms<F: Real>(&self, like: &F) -> Result<Vec<Component<F>>, Reason> {
        let wide = |number: &Number| Wide::rounded(number, like);
        let total = self.terms.weights().iter().fold(wide(&0.into()), |sum, weight| sum + wide(weight));
        let atom = |(j, weight): (usize, &Number)| {
            // A binomial term's vector keeps the digits of a chance next to 1.
            let [below, above] = match self.terms.vectors.get(j) {
                Some(vector) => vector.each_ref().map(wide),
                None => [total.int(1), wide(&self.terms.nodes()[j])],
            };
            let is_at_end = below.value.vanishes() || above.value.vanishes();
            let node = if below.value.vanishes() {
                like.constant(f64::INFINITY)
            } else {
                (above / below).in_units(0)
            };
            let mass = (wide(weight) / &total).in_units(0);
            (mass.normal() && (node.normal() || is_at_end))
                .then_some(Component { node, mass })
                .ok_or(Reason::Range)
        };
        self.terms.weights().iter().enumerate().map(atom).try_into_vec()
    }
}

impl Task for Figures<'_> {
    type Output = Mixture<Number>;

    fn budget(&self) -> Budget {
        Budget::for_check(self.settings.format)
    }

    fn attempt<F: Real>(&mut self, rung: &Rung<F>) -> Result<Self::Output, Halt> {
        let like = rung.zero();
        let Observations { kernel, rows, cells, counts, is_histogram, .. } = self.observations;
        let format = self.settings.format;
        rung.step("likelihood", 1, 1)?;
        let (sample, total) = sample_of(self.observations, like)?;
        let atoms = self.atoms(like)?;
        let fitted = sample.fitted(&atoms);
        let epsilon = 1.0 - f64::from(format.bits());
        let chances = fitted.chances(cells);
        if chances.iter().any(|chance| chance.value.vanishes()) {
            return Err(Halt::GiveUp(Reason::Residual));
        }
        let [gap, doubt] = sample.gap(&fitted)?;
        if !self.is_limited && gap.plus(&doubt).log2_size() > libm::log2(GAP / f64::EPSILON) + epsilon {
            return Err(Halt::GiveUp(Reason::Residual));
        }

        // For each cell, the observations with its trials or its exposure.
        let counts: Vec<_> = counts.iter().map(|count| Wide::rounded(count, like)).into_vec();
        let mut totals = Vec::with_capacity(cells.len());
        for group in cells.chunk_by(|a, b| a.group == b.group) {
            let sum =
                counts[totals.len()..][..group.len()].iter().fold(total.int(0), |sum, count| sum + count);
            totals.resize(totals.len() + group.len(), sum);
        }
        let mut log_likelihood = total.int(0);
        let mut deviance = total.int(0);
        for ((total, count), chance) in totals.iter().zip(&counts).zip(&chances) {
            log_likelihood += Wide::from(chance.logarithm()) * count;
            deviance += Wide::from(count.over(&chance.times(total)).logarithm().shifted(1)) * count;
        }
        // A mixture that has the counts leaves a deviance of the square of its rounding, or of this rung's own.
        let rounding = libm::log2(f64::from(DEFAULT_EPSILONS)) + f64::from(sample.lost_bits() + 1);
        let noise = (2.0 * (rounding + epsilon) - f64::from(self.dominance_bits()))
            .max(rounding + 1.0 - f64::from(like.bits()));
        if !deviance.value.positive() || deviance.over(&total).log2_size() < noise {
            deviance = total.int(0);
        }
        let parameters = total.int(2 * atoms.len() as i32 - 1);
        let criterion = |penalty: Wide<F>| penalty * &parameters - log_likelihood.shifted(1);

        let listed = self.observations.listed();
        let (entries, means) = if !self.has_entries {
            Default::default()
        } else if *is_histogram {
            let all = Fitted::of(kernel, listed, &atoms);
            (expected(&all.chances(listed), std::iter::repeat(&total)), posterior(&all))
        } else {
            (expected(&chances, totals.iter()), posterior(&fitted))
        };
        let places =
            || rows.iter().filter(|_| self.has_entries).filter_map(|row| listed.binary_search(row).ok());
        let stored = |figure: Wide<F>| format.store_within_range(&figure.to_number());
        Ok(Mixture {
            decomposition: self.terms.clone().without_range(),
            aic: stored(criterion(total.int(2)))?,
            bic: stored(criterion(total.logarithm().into()))?,
            log_likelihood: stored(log_likelihood)?,
            deviance: stored(deviance)?,
            gap: stored_gap(&gap.to_number(), format),
            is_local: false,
            underflows: entries
                .iter()
                .chain(means.iter().flatten())
                .any(|x| format.store_within_range(x).is_err()),
            entries: places().map(|i| entries[i].clone()).into_vec(),
            posterior: places().map(|i| means[i].clone()).into_vec(),
            ranks: Vec::new(),
        })
    }
}

fn expected<'a, F: Real>(chances: &[Wide<F>], totals: impl Iterator<Item = &'a Wide<F>>) -> Vec<Number> {
    chances.iter().zip(totals).map(|(chance, total)| chance.times(total).to_number()).into_vec()
}

fn posterior<F: Real>(fitted: &Fitted<F>) -> Vec<Option<Number>> {
    fitted.posterior().iter().map(|mean| mean.as_ref().map(F::to_number)).into_vec()
}

/// Too few terms can leave a gradient beyond any range. The largest number of the type still bounds what more terms could gain.
fn stored_gap(gap: &Number, format: Format) -> Number {
    let largest = if format == Format::Single { f64::from(f32::MAX) } else { f64::MAX };
    format.store_error(gap).unwrap_or_else(|_| largest.into())
}
