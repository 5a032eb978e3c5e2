//! The way to a mixture: the histogram's own terms if it has any, or else an ascent; and more ascents if a rank binds.

use super::figures::{Figures, sample_of};
use crate::algo::Measure;
use crate::algo::fit::Atom;
use crate::answer::{Decomposition, Mixture};
use crate::error::{Error, Halt, Reason, Report};
use crate::list::{IntoVec, sort_by};
use crate::problem::{Data, Form, Observations, Rank, Support};
use crate::scalar::{Arithmetic, Number, Real, Wide};
use crate::solver::decompose::reading;
use crate::solver::decompose::rounded::rules_out;
use crate::solver::ladder::{Budget, GUARD_BITS, Rung, Task, climb, is_top};
use crate::solver::nearest::starts::{lift, slope_of, starts};
use crate::solver::options::{SOUND_EPSILONS, Settings};
use crate::solver::pose::{Frame, Posed};
use crate::solver::publish;

/// The climb ends this many bits past the answer's. A share that small still counts.
const MOST_EXTRA_BITS: u32 = 2048;

#[cfg_attr(not(debug_assertions), inline)]
pub(crate) fn fit(
    observations: &Observations,
    rank: Rank,
    settings: &Settings,
) -> Result<Mixture<Number>, Error> {
    if rank == Rank::AtMost(0) {
        return Err(Error::BadRank);
    }
    let best = greatest(observations, settings)?;
    let rule = &best.decomposition.measure;
    let terms = best.decomposition.rank();
    let limited = |rank: usize| {
        let odds = |start: Measure<Number>| Measure { nodes: start.map(slope_of).nodes, ..start };
        let starts = starts(rule, rank, observations.cells.len(), settings)?.into_iter().map(odds).into_vec();
        // One term's log-likelihood is concave in its chance.
        Ok(Mixture { is_local: rank > 1, ..ascend(observations, starts, true, settings)? })
    };
    let criterion: fn(&Mixture<Number>) -> &Number = match rank {
        Rank::AtMost(rank) if rank < terms => return limited(rank),
        Rank::Any | Rank::AtMost(_) => return Ok(best),
        Rank::Aic => Mixture::aic,
        Rank::Bic => Mixture::bic,
    };
    let mut chosen = None::<Mixture<Number>>;
    let mut ranks = Vec::<Mixture<Number>>::new();
    for rank in 1..=terms {
        let mixture = if rank < terms { limited(rank)? } else { best.clone() };
        // A local maximum may be worse than one with fewer terms.
        let fewer =
            ranks.last().filter(|fewer| fewer.log_likelihood > mixture.log_likelihood && rank < terms);
        let row = fewer.map_or_else(|| mixture.clone(), |fewer| Mixture { is_local: true, ..fewer.clone() });
        ranks.push(Mixture { entries: Vec::new(), posterior: Vec::new(), ..row });
        if chosen.as_ref().is_none_or(|chosen| criterion(&mixture) < criterion(chosen)) {
            chosen = Some(mixture);
        }
    }
    Ok(Mixture { ranks, ..chosen.unwrap_or(best) })
}

#[cfg_attr(not(debug_assertions), inline)]
fn greatest(observations: &Observations, settings: &Settings) -> Result<Mixture<Number>, Error> {
    // A histogram that is a mixture has many maxima, or one that an ascent would only approach.
    if let Some(data) = observations.histogram.as_ref().filter(|data| !rules_out(data)) {
        let suits = Settings::bits_for(data) <= settings.format.bits();
        if suits
            && let Some(terms) = reading::decompose(&data.into(), settings)?.into_cp()
            && let Some(mixture) = (Figures { observations, terms, is_limited: false, settings }).find()?
        {
            return Ok(mixture);
        }
    }
    ascend(observations, vec![Measure::default()], false, settings)
}

#[cfg_attr(not(debug_assertions), inline)]
fn ascend(
    observations: &Observations,
    starts: Vec<Measure<Number>>,
    is_limited: bool,
    settings: &Settings,
) -> Result<Mixture<Number>, Error> {
    let mut report = Report::default();
    match climb(&mut Ascent { observations, starts, is_limited, settings }, 0, settings, &mut report)? {
        Some(mixture) => {
            Ok(Mixture { decomposition: Decomposition { report, ..mixture.decomposition }, ..mixture })
        }
        None => Err(Error::Undecided(report)),
    }
}

struct Ascent<'a> {
    observations: &'a Observations,
    /// The odds and the masses of each. A rung leaves its best.
    starts: Vec<Measure<Number>>,
    /// Whether the terms may only move.
    is_limited: bool,
    settings: &'a Settings,
}

impl Task for Ascent<'_> {
    type Output = Mixture<Number>;

    fn budget(&self) -> Budget {
        let wanted = self.settings.format.working().bits();
        // No precision cures a search that has failed with bits to spare.
        Budget::bits(wanted + MOST_EXTRA_BITS).failing_at(4 * wanted + 1)
    }

    fn attempt<F: Real>(&mut self, rung: &Rung<F>) -> Result<Self::Output, Halt> {
        let like = rung.zero();
        let Self { observations, is_limited, settings, .. } = *self;
        let bits = like.bits();
        let wanted = settings.format.bits();
        let (sample, total) = sample_of(observations, like)?;
        let step = |done, total| rung.step("likelihood", done, total);
        let mut best = None::<(f64, Vec<Atom<F>>)>;
        let mut halt = Halt::from(Reason::Convergence);
        for start in &self.starts {
            let masses =
                start.weights.iter().map(|weight| (Wide::rounded(weight, like) / &total).in_units(0));
            let atoms: Vec<_> = start
                .nodes
                .iter()
                .zip(masses)
                .map(|(odds, mass)| Atom { odds: lift(odds, like), mass })
                .into_vec();
            match if is_limited { sample.ascend_locally(atoms, &step) } else { sample.ascend(&atoms, &step) }
            {
                Ok(atoms) => {
                    let score = sample.score(&sample.fitted(&atoms));
                    best = best.filter(|(best, _)| *best >= score).or(Some((score, atoms)));
                }
                Err(failure @ Halt::Fail(_)) => return Err(failure),
                Err(failure) => halt = failure,
            }
        }
        let (_, mut atoms) = best.ok_or(halt)?;
        sort_by(&mut atoms, |a, b| a.odds.partial_cmp(&b.odds).unwrap_or(std::cmp::Ordering::Equal));
        let weight = |atom: &Atom<F>| Wide::from(atom.mass.clone()) * &total;
        let (odds, weights) =
            atoms.iter().map(|atom| (atom.odds.to_number(), weight(atom).to_number())).unzip();
        self.starts = vec![Measure::finite(odds, weights)];
        // The likelihood is flat at its maximum, so the terms need more bits than the gap would show.
        if bits < wanted + GUARD_BITS && !is_top(bits, settings) {
            let next = if bits == f64::MANTISSA_DIGITS { 0 } else { wanted + GUARD_BITS };
            return Err(Halt::Climb(Reason::Digits, Some(next)));
        }
        let terms = self.publish(&atoms, &total)?.ok_or(Reason::Residual)?;
        Ok(Figures { observations, terms, is_limited, settings }.find()?.ok_or(Reason::Digits)?)
    }
}

impl Ascent<'_> {
    /// The terms of a tensor of counts, as few as have its entries.
    fn publish<F: Real>(
        &self,
        atoms: &[Atom<F>],
        total: &Wide<F>,
    ) -> Result<Option<Decomposition<Number>>, Error> {
        let order = self.observations.order();
        let like = &total.value;
        let mut measure = Measure::default();
        for atom in atoms {
            let weight = Wide::from(atom.mass.clone()) * total;
            let [_, failure] = atom.chances();
            if atom.odds.finite() {
                measure.nodes.push(atom.odds.clone().into());
                measure.weights.push(weight * failure.power(order));
            } else {
                measure.excess.push(weight);
            }
        }
        let entries = measure.moments(order + 1, &total.int(0)).iter().map(Wide::to_number).into_vec();
        let data = Posed::from(Data::exact(entries, Form::Counts, Support::half_line()));
        let measure = Frame::default().leave(&data, &measure, like);
        if atoms.len() > order / 2 + 1 {
            return Ok(reading::decompose(&data, self.settings)?.into_cp());
        }
        let tolerance = self.settings.format.epsilons(SOUND_EPSILONS, order + 1);
        publish::fit(&data, &measure, &tolerance, like.bits(), self.settings)
    }
}
