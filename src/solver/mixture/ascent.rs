//! The ascent of the likelihood on the ladder: each rung starts from the mixture of the one below.

use super::figures::{Figures, MOST_EXTRA_BITS, sample_of, shares_of};
use super::terms::decomposition_of;
use crate::algo::Measure;
use crate::algo::fit::{Component, Sample};
use crate::answer::{Decomposition, Mixture};
use crate::error::{Error, Halt, Reason, Report};
use crate::list::{IntoVec, sort_by};
use crate::problem::Observations;
use crate::scalar::{Format, Number, Real, Wide, rising};
use crate::solver::ladder::{Budget, GUARD_BITS, Rung, Task, climb, is_top};
use crate::solver::nearest::starts::lift;
use crate::solver::options::Settings;

/// The bits of the guard that must be left beyond those that the exponents of the chances lose.
const LEAST_GUARD_BITS: u32 = 12;

/// A step from one start costs the cells times the square of the terms. The starts that are followed may cost this much together, which is
/// about a tenth of a millisecond. Many terms are each near their own cells, and there the likeliest start is nearly always the best.
const WORK_ON_STARTS: usize = 1 << 15;

/// The best mixture from any of the `starts`. If it `is_limited`, the terms may only move.
#[cfg_attr(not(debug_assertions), inline)]
pub(super) fn ascend(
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
    /// The nodes and the weights of each, with odds for chances. A rung leaves its best.
    starts: Vec<Measure<Number>>,
    /// Whether the terms may only move.
    is_limited: bool,
    settings: &'a Settings,
}

impl Ascent<'_> {
    /// Gives a start to a rung that has none from below, because the precision is fixed or a share underflows a double.
    ///
    /// The seeds are more terms than the optimum has, and two of them merge only as they close in to the working precision. That gains a few
    /// bits in a round, so past double-double the rounds would run out.
    #[cfg_attr(not(debug_assertions), inline)]
    fn start_in_doubles(&mut self, step: &dyn Fn(usize, usize) -> Result<(), Error>) -> Result<(), Error> {
        let Observations { kernel, cells, .. } = self.observations;
        let (shares, total) = shares_of(self.observations, &0.0);
        let shares = shares.iter().map(|share| share.max(f64::MIN_POSITIVE / f64::EPSILON)).into_vec();
        match Sample::new(kernel, cells, shares).ascend(&[], &f64::EPSILON, step) {
            Ok(atoms) => self.start_from(&atoms, &total),
            Err(Halt::Fail(error)) => return Err(error),
            Err(_) => {}
        }
        Ok(())
    }

    fn start_from<F: Real>(&mut self, atoms: &[Component<F>], total: &Wide<F>) {
        let weight = |atom: &Component<F>| Wide::from(atom.mass.clone()) * total;
        let (nodes, weights) =
            atoms.iter().map(|atom| (atom.node.to_number(), weight(atom).to_number())).into_vecs();
        self.starts = vec![Measure::finite(nodes, weights)];
    }

    /// The starts as mixtures of the `total`. If they are too many to follow, those that are likeliest after a run of EM.
    fn promising<F: Real>(&self, sample: &Sample<F>, total: &Wide<F>) -> Vec<Vec<Component<F>>> {
        let like = &total.value;
        let atom = |node: &Number, weight: &Number| Component {
            node: lift(node, like),
            mass: (Wide::rounded(weight, like) / total).in_units(0),
        };
        let atoms_of = |start: &Measure<Number>| {
            start.nodes.iter().zip(&start.weights).map(|(x, w)| atom(x, w)).into_vec()
        };
        let starts = self.starts.iter().map(atoms_of).into_vec();
        let most = (WORK_ON_STARTS / (self.observations.cells.len() * starts[0].len().pow(2)).max(1)).max(1);
        if starts.len() <= most {
            return starts;
        }
        let scored = |atoms: &Vec<Component<F>>| {
            let atoms = sample.em_run(&sample.fitted(atoms));
            (sample.score(&sample.fitted(&atoms)), atoms)
        };
        let mut starts = starts.iter().map(scored).into_vec();
        sort_by(&mut starts, |a, b| b.0.total_cmp(&a.0));
        starts.into_iter().take(most).map(|(_, atoms)| atoms).into_vec()
    }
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
        if bits > Format::DoubleDouble.bits() && self.starts[0].nodes.is_empty() {
            self.start_in_doubles(&step)?;
        }
        // A rung far above the answer's is there for a faint share, or for terms that are nearly dependent.
        let negligible = like.int(1).shifted(-i64::from((wanted + LEAST_GUARD_BITS).max(3 * bits / 5)));
        let mut best = None::<(f64, Vec<Component<F>>)>;
        let mut halt = Halt::from(Reason::Convergence);
        for atoms in self.promising(&sample, &total) {
            match if is_limited {
                sample.ascend_locally(&atoms, &negligible, &step)
            } else {
                sample.ascend(&atoms, &negligible, &step)
            } {
                Ok(atoms) => {
                    let score = sample.score(&sample.fitted(&atoms));
                    best = best.filter(|(best, _)| *best >= score).or(Some((score, atoms)));
                }
                Err(failure @ Halt::Fail(_)) => return Err(failure),
                Err(failure) => halt = failure,
            }
        }
        let (_, mut atoms) = best.ok_or(halt)?;
        sort_by(&mut atoms, |a, b| rising(&a.node, &b.node));
        self.start_from(&atoms, &total);
        // The likelihood is flat at its maximum, so the terms need more bits than the gap would show.
        let needed = wanted + GUARD_BITS.max(sample.lost_bits() + LEAST_GUARD_BITS);
        if bits < needed && !is_top(bits, settings) {
            let next = if bits == f64::MANTISSA_DIGITS { 0 } else { needed };
            return Err(Halt::Climb(Reason::Digits, Some(next)));
        }
        let terms = decomposition_of(observations, &atoms, &total, settings)?.ok_or(Reason::Residual)?;
        Ok(Figures { observations, terms, is_limited, has_entries: !is_limited, settings }
            .find()?
            .ok_or(Reason::Digits)?)
    }
}
