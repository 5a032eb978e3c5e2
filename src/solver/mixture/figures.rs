//! The figures of a mixture, and its check, from its terms as they are returned.

use crate::algo::fit::{Atom, Cell, Sample};
use crate::answer::{Decomposition, Mixture};
use crate::error::{Error, Halt, Reason, Report};
use crate::list::IntoVec;
use crate::problem::{DEFAULT_EPSILONS, Observations};
use crate::scalar::{Arithmetic, Number, Real, Wide};
use crate::solver::ladder::{Budget, GUARD_BITS, Rung, Task, climb};
use crate::solver::options::Settings;

/// The gap that is promised in `f64`. Rounding the vectors of order 4,096 can make it 10⁻¹², and the search of the gradient
/// 100 times that.
const GAP: f64 = 1e-10;

/// The observations as shares, and their total.
pub(super) fn sample_of<'a, F: Real>(
    observations: &'a Observations,
    like: &F,
) -> Result<(Sample<'a, F>, Wide<F>), Reason> {
    let counts: Vec<_> = observations.counts.iter().map(|count| Wide::rounded(count, like)).into_vec();
    let total = counts.iter().fold(counts[0].int(0), |sum, count| sum + count);
    let shares: Vec<F> = counts.iter().map(|count| count.over(&total).in_units(0)).into_vec();
    if !shares.iter().all(F::normal) {
        return Err(Reason::Range);
    }
    Ok((Sample::new(&observations.cells, shares)?, total))
}

pub(super) struct Figures<'a> {
    pub observations: &'a Observations,
    pub terms: Decomposition<Number>,
    /// Whether a rank binds, so that the gap may be anything.
    pub is_limited: bool,
    pub settings: &'a Settings,
}

impl Figures<'_> {
    /// `None` unless the terms pass.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn find(mut self) -> Result<Option<Mixture<Number>>, Error> {
        let settings = self.settings;
        climb(&mut self, settings.format.bits() + GUARD_BITS, settings, &mut Report::default())
    }

    fn atoms<F: Real>(&self, like: &F) -> Result<Vec<Atom<F>>, Reason> {
        let wide = |number: &Number| Wide::rounded(number, like);
        let total = self.terms.weights().iter().fold(wide(&0.into()), |sum, weight| sum + wide(weight));
        let atom = |([alpha, beta], weight): (&[Number; 2], &Number)| {
            let odds = if alpha.is_zero() {
                like.constant(f64::INFINITY)
            } else {
                (wide(beta) / wide(alpha)).in_units(0)
            };
            let mass = (wide(weight) / &total).in_units(0);
            (mass.normal() && (odds.normal() || alpha.is_zero() || beta.is_zero()))
                .then_some(Atom { odds, mass })
        };
        self.terms
            .vectors
            .iter()
            .zip(self.terms.weights())
            .map(atom)
            .collect::<Option<_>>()
            .ok_or(Reason::Range)
    }
}

impl Task for Figures<'_> {
    type Output = Mixture<Number>;

    fn budget(&self) -> Budget {
        Budget::for_check(self.settings.format)
    }

    fn attempt<F: Real>(&mut self, rung: &Rung<F>) -> Result<Self::Output, Halt> {
        let like = rung.zero();
        let Observations { rows, cells, counts, histogram } = self.observations;
        let format = self.settings.format;
        rung.step("likelihood", 1, 1)?;
        let (sample, total) = sample_of(self.observations, like)?;
        let atoms = self.atoms(like)?;
        let fitted = sample.fitted(&atoms);
        let epsilon = 1.0 - f64::from(format.bits());
        if fitted.iter().any(|chance| chance.value.vanishes()) {
            return Err(Halt::GiveUp(Reason::Residual));
        }
        let [gap, doubt] = sample.gap(&fitted)?;
        if !self.is_limited && gap.plus(&doubt).log2_size() > libm::log2(GAP / f64::EPSILON) + epsilon {
            return Err(Halt::GiveUp(Reason::Residual));
        }

        // The observations with each number of trials.
        let mut totals = vec![total.int(0); self.observations.order() + 1];
        let counts: Vec<_> = counts.iter().map(|count| Wide::rounded(count, like)).into_vec();
        cells.iter().zip(&counts).for_each(|(cell, count)| totals[cell.trials] += count);
        let expected = |cell: &Cell, chance: &Wide<F>| chance.times(&totals[cell.trials]);
        let mut log_likelihood = total.int(0);
        let mut deviance = total.int(0);
        for ((cell, count), chance) in cells.iter().zip(&counts).zip(&fitted) {
            log_likelihood += Wide::from(chance.logarithm()) * count;
            deviance += Wide::from(count.over(&expected(cell, chance)).logarithm().shifted(1)) * count;
        }
        // A mixture that has the counts leaves a deviance of the square of its rounding, or of this rung's own.
        let rounding = libm::log2(f64::from(DEFAULT_EPSILONS) * totals.len() as f64);
        let noise = (2.0 * (rounding + epsilon)).max(rounding + 1.0 - f64::from(like.bits()));
        if !deviance.value.positive() || deviance.over(&total).log2_size() < noise {
            deviance = total.int(0);
        }
        let parameters = total.int(2 * atoms.len() as i32 - 1);
        let criterion = |penalty: Wide<F>| penalty * &parameters - log_likelihood.shifted(1);

        // A histogram has figures for its empty cells too.
        let listed = if histogram.is_some() { rows } else { cells };
        let chances =
            if histogram.is_some() { sample.chances(&atoms, listed, |_| total.int(1)) } else { fitted };
        let moments = sample.chances(&atoms, listed, |atom| atom.chances()[0].clone());
        let entries: Vec<_> =
            listed.iter().zip(&chances).map(|(cell, chance)| expected(cell, chance).to_number()).into_vec();
        let mean = |(moment, chance): (&Wide<F>, &Wide<F>)| {
            chance.value.positive().then(|| moment.over(chance).to_number())
        };
        let means: Vec<_> = moments.iter().zip(&chances).map(mean).into_vec();
        let places = || rows.iter().filter_map(|row| listed.binary_search(row).ok());
        let stored = |figure: Wide<F>| format.store_within_range(&figure.to_number());
        Ok(Mixture {
            decomposition: self.terms.clone().without_range(),
            aic: stored(criterion(total.int(2)))?,
            bic: stored(criterion(total.logarithm().into()))?,
            log_likelihood: stored(log_likelihood)?,
            deviance: stored(deviance)?,
            gap: format.store_error(&gap.to_number())?,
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
