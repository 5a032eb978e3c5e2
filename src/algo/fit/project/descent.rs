//! Descends to the nearest point of the cone: polish the nodes, add the dual's maxima, and repeat.
//!
//! A fit x is nearest to b exactly when `⟨b − x, c(t)⟩` is zero at its own nodes and positive at no other. A
//! maximum of that dual is worth a term if the *gain*, its value over the part of its column that the fit cannot
//! imitate, is above the rounding error: that is how far the term would move the fit. The value alone would miss
//! the terms that smooth data needs, whose columns are within 10⁻¹⁵ of the others' span.

use super::maxima::{Finder, Maximum};
use crate::algo::fit::curve::Term;
use crate::algo::fit::heights::Fit;
use crate::algo::fit::model::{Curvature, Minimization, Model};
use crate::algo::fit::newton::newton;
use crate::algo::fit::objective::{LeastSquares, Metric};
use crate::algo::fit::prune::prune;
use crate::algo::fit::stride::Stride;
use crate::error::{DOUBLE_DOUBLE_BITS, Error, Halt, Reason};
use crate::list::{IntoVec, sort_by};
use crate::scalar::{Real, dot, length, rising};

/// Newton's steps between two searches of the dual.
const MOST_STEPS: usize = 40;

/// While terms are missing, the nodes are polished only until a step is this many bits below the distance.
const ROUGH_BITS: i64 = 3;

/// A step of that size lowers the distance by about `2^(−2·ROUGH_BITS)` of itself. Once a round gains less than `2^(−FAR_GAIN_BITS)` of
/// it, the nodes are polished in full.
const FAR_GAIN_BITS: i64 = 3 * ROUGH_BITS;

/// The cost of a simplification is estimated to within about this many bits, unless the terms are nearly dependent.
const ESTIMATE_BITS: i64 = 4;

/// On a rung beyond double-double, a simplification may move the fit by this many bits more than the errors that it is known to have.
/// Those are only estimates, and a term that rounding made must not stay. A true one that goes is seen again on the next rung.
const WIDE_MARGIN_BITS: i64 = 32;

/// After this many rounds that bring the fit no nearer, as far as rounding can show, it is going in circles.
const MOST_IDLE_ROUNDS: usize = 4;

/// Is told that so many rounds of at most so many are done, and may interrupt.
pub(crate) type Rounds<'a> = &'a dyn Fn(usize, usize) -> Result<(), Error>;

/// What a round of the descent is for. Each polishes the nodes, and then searches the dual.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    /// Terms are missing, and the nodes are polished only until those stand out.
    Gathering,
    /// The nodes are polished to the rounding error. A faint term may still join.
    Refining,
    /// The fit has its [true rank](Descent::tidy). The dual is searched only to say how sure that is.
    Closing,
}

pub(crate) struct Descent<'a, F> {
    pub problem: Minimization<'a, F>,
    pub finder: &'a Finder<'a, F>,
    /// Stop once it is known on which side of this the distance lies.
    pub threshold: Option<&'a F>,
    /// With fewer than the optimum has, the descent ends at a local one.
    pub most_terms: usize,
    /// A move of the fit that is smaller than this is not worth making. Zero leaves that to the rounding error.
    pub accuracy: F,
    /// Whether the start is polished to the end before the dual is first searched.
    pub is_warm: bool,
    pub step: Rounds<'a>,
}

/// Where a descent ended.
pub(crate) struct Optimum<F> {
    pub fit: Fit<F>,
    /// The dual's maxima that are above its rounding error.
    pub maxima: Vec<Maximum<F>>,
    /// A lower bound on the distance of the whole cone.
    pub least: F,
    /// How far the fit would move if rounding did not hide the rest of the way.
    pub doubt: F,
}

impl<F: Real> Optimum<F> {
    /// With no dual to search.
    fn plain(fit: Fit<F>) -> Self {
        Self { maxima: Vec::new(), least: fit.noise.int(0), doubt: fit.noise.clone(), fit }
    }
}

impl<'a, F: Real> Descent<'a, F> {
    /// The descent all the way to the nearest point.
    pub fn new(objective: LeastSquares<'a, F>, finder: &'a Finder<'a, F>, step: Rounds<'a>) -> Self {
        let accuracy = objective.curve.zero().clone();
        let problem = Minimization { objective, held: &[], curvature: Curvature::Positive };
        Self { problem, finder, threshold: None, most_terms: usize::MAX, accuracy, is_warm: false, step }
    }

    /// The same with at most so many terms.
    pub fn limited(mut self, most_terms: usize) -> Self {
        self.problem.curvature = Curvature::Signed;
        Self { most_terms, ..self }
    }

    pub fn run(&self, start: Vec<Term<F>>) -> Result<Optimum<F>, Halt> {
        let mut fit = Fit::new(&self.problem.objective, start);
        let mut phase = if self.is_warm { Phase::Refining } else { Phase::Gathering };
        let mut idle = 0;
        let order = self.problem.objective.curve.order();
        // A round adds a term at least, and there are at most d/2 + 1; the rest is for those that leave again.
        let rounds = 100 + 4 * (order + 1);
        for round in 0..rounds {
            let model = match phase {
                Phase::Closing => self.polish_tidy(&mut fit)?.then(|| Model::new(&self.problem, &fit)),
                _ => self.polish(&mut fit, phase, [round, rounds])?,
            };
            let settled = model.is_some();
            let model = model.unwrap_or_else(|| Model::new(&self.problem, &fit));
            if !(fit.distance.finite() && model.decrement.finite()) {
                return Err(Reason::Range.into());
            }
            if fit.distance <= fit.noise {
                // Terms that cancel have a large noise. The tidy fit has less, and is no surer for that.
                let noise = fit.noise.clone();
                self.tidy(&mut fit, None)?;
                return Ok(Optimum { doubt: noise.larger(fit.noise.clone()), ..Optimum::plain(fit) });
            }
            let residual = if settled { model.residual(&fit) } else { fit.residual() };
            let dual = self.problem.objective.metric.dual(&residual);
            let (maxima, floor) = self.maxima(&dual, &fit)?;
            let least = self.least_distance(&fit, &residual, &maxima, &floor);
            let room = self.most_terms.saturating_sub(fit.terms.len());
            let is_stuck = |threshold: &F| room == 0 && fit.distance > threshold.shifted(1);
            if self.threshold.is_some_and(|bar| fit.distance <= *bar || least > *bar || is_stuck(bar)) {
                return Ok(Optimum { doubt: fit.distance.minus(&least), fit, maxima, least });
            }
            let (fresh, doubt) = self.worthwhile(&maxima, &fit, &model, settled, room);
            let is_open = phase != Phase::Closing;
            if phase == Phase::Gathering && fresh.is_empty() && model.decrement > self.negligible(&fit) {
                phase = Phase::Refining;
            } else if room == 0 && !settled && idle < MOST_IDLE_ROUNDS {
                idle += 1;
            } else if is_open && !fresh.is_empty() && idle < MOST_IDLE_ROUNDS {
                let before = fit.distance.clone();
                fit = self.enlarge(fit, settled.then_some(model), fresh);
                let gained = before - &fit.distance;
                idle = if gained > fit.noise { 0 } else { idle + 1 };
                let is_far = gained > fit.distance.shifted(-FAR_GAIN_BITS);
                phase = if is_far { Phase::Gathering } else { Phase::Refining };
            } else if is_open && self.tidy(&mut fit, settled.then_some(&model.decrement))? {
                phase = Phase::Closing;
            } else {
                let doubt = if room == 0 {
                    doubt
                } else {
                    doubt.larger(self.hidden_gain(&fit, &model, &dual, &floor))
                };
                return Ok(Optimum { fit, maxima, least, doubt });
            }
        }
        Err(Reason::Convergence.into())
    }

    fn negligible(&self, fit: &Fit<F>) -> F {
        fit.noise.clone().larger(self.accuracy.clone())
    }

    /// The maxima of the `dual` that are above its rounding error, and that floor.
    fn maxima(&self, dual: &[F], fit: &Fit<F>) -> Result<(Vec<Maximum<F>>, F), Reason> {
        let (mut maxima, mut floor) = self.finder.maxima(dual, &fit.terms)?;
        // The rows of a map cancel, so its dual errs by more than the size of its entries shows. That error would pass for a maximum at
        // each node, with a huge gain. A threshold is decided by the distance alone, and needs no gain.
        if let (metric @ Metric::Mapped(_), None) = (&self.problem.objective.metric, self.threshold) {
            floor = floor.larger(self.finder.floor(&fit.distance).shifted(metric.lost_bits()));
            maxima.retain(|maximum| maximum.value > floor);
        }
        // A fit with no room for another column drops the last, so the highest come first.
        sort_by(&mut maxima, |a, b| rising(&b.value, &a.value));
        Ok((maxima, floor))
    }

    /// The terms at those maxima whose gain stands out from what the nodes have yet to do, as far as there is `room` for them,
    /// and the largest of all these moves.
    fn worthwhile(
        &self,
        maxima: &[Maximum<F>],
        fit: &Fit<F>,
        model: &Model<F>,
        settled: bool,
        room: usize,
    ) -> (Vec<Term<F>>, F) {
        let least = self.negligible(fit);
        let enough = if settled { least.larger(model.decrement.clone()).shifted(1) } else { least };
        let gain = |Maximum { term, product, .. }: &Maximum<F>| {
            product.over(&model.novelty(fit, &term.column).larger(product.machine_epsilon()))
        };
        let mut gains: Vec<_> = maxima.iter().map(|maximum| (gain(maximum), &maximum.term)).into_vec();
        if gains.len() > room {
            sort_by(&mut gains, |a, b| rising(&b.0, &a.0));
            gains.truncate(room);
        }
        let fresh = gains.iter().filter(|(gain, _)| *gain > enough).map(|&(_, term)| term.clone()).into_vec();
        (fresh, gains.into_iter().map(|(gain, _)| gain).fold(model.decrement.clone(), F::larger))
    }

    /// Adds terms: within a step of the model if that can be trusted, and else with the other nodes at rest.
    fn enlarge(&self, fit: Fit<F>, model: Option<Model<F>>, fresh: Vec<Term<F>>) -> Fit<F> {
        if let Some(mut model) = model {
            model.admit(&fit, &fresh);
            if let Some(next) = Stride::new(&fit, &model).take(&mut 1.0) {
                return next;
            }
        }
        Fit::new(&self.problem.objective, fit.terms.into_iter().chain(fresh).into_vec())
    }

    /// The nearest point that uses only these terms, by Lawson and Hanson's outer loop.
    pub fn among(&self, allowed: Vec<Term<F>>) -> Optimum<F> {
        let zero = self.problem.objective.curve.zero();
        let mut fit = Fit::new(&self.problem.objective, allowed.clone());
        // Each round takes back a term that was dropped, and brings the fit nearer.
        for _ in 0..3 * allowed.len() {
            let residual = fit.residual();
            let wanted = |term: &&Term<F>| {
                fit.terms.iter().all(|used| used.node != term.node)
                    && dot(&residual, &self.problem.objective.metric.apply(&term.column), zero).positive()
            };
            let Some(term) = allowed.iter().find(wanted) else { break };
            fit.terms.push(Term { height: zero.clone(), ..term.clone() });
            fit = Fit::new(&self.problem.objective, fit.terms);
        }
        let noise = fit.noise.clone();
        fit.terms.retain(|term| term.height > noise);
        Optimum::plain(Fit::new(&self.problem.objective, fit.terms))
    }

    /// Takes Newton's steps, and gives the model if they settled: as far as the `phase` asks.
    fn polish(
        &self,
        fit: &mut Fit<F>,
        phase: Phase,
        progress: [usize; 2],
    ) -> Result<Option<Model<'_, F>>, Error> {
        newton(&self.problem, fit, MOST_STEPS, &mut |fit, Model { decrement, .. }| {
            (self.step)(progress[0], progress[1])?;
            let is_rough_enough =
                phase == Phase::Gathering && *decrement <= fit.distance.shifted(-ROUGH_BITS);
            Ok(is_rough_enough || *decrement <= self.negligible(fit))
        })
    }

    /// The places to which [`tidy`](Self::tidy) moves a node.
    fn places(&self) -> [&'a F; 3] {
        let curve = self.problem.objective.curve;
        [&curve.lower, &curve.upper, curve.zero()]
    }

    /// Polishes all nodes but those at the [places](Self::places), which rounding would move off again. Says whether they settled.
    fn polish_tidy(&self, fit: &mut Fit<F>) -> Result<bool, Error> {
        let problem = Minimization {
            objective: self.problem.objective.clone(),
            held: &self.places().map(F::clone),
            curvature: self.problem.curvature,
        };
        let descent = Descent { problem, accuracy: self.accuracy.clone(), ..*self };
        Ok(descent.polish(fit, Phase::Closing, [1, 1])?.is_some())
    }

    /// Gives the fit its true rank, and says whether that changed it. Newton's method may have settled with a last `decrement`.
    ///
    /// Where the dual is flat, nothing pushes a spare term's height to zero or a node on to an end: each stops at the
    /// size of the rounding error. A simplification is kept if, once polished, it has the same moments to that error.
    fn tidy(&self, fit: &mut Fit<F>, decrement: Option<&F>) -> Result<bool, Error> {
        let original = fit.residual();
        let extra_bits = i64::from(fit.noise.bits().saturating_sub(DOUBLE_DOUBLE_BITS));
        let limit = match decrement {
            Some(decrement) if extra_bits > 0 => {
                fit.noise.clone().larger(decrement.clone()).shifted(2 + WIDE_MARGIN_BITS.min(extra_bits / 4))
            }
            _ => fit.noise.shifted(2),
        };
        // A descent to a given accuracy stops short of an end by that much. A descent to a coarse accuracy is followed by a finer one,
        // which removes the spare terms.
        let limit =
            if self.accuracy.squared() <= fit.noise { limit.larger(self.accuracy.shifted(2)) } else { limit };
        // Nearly dependent terms make up for a change, which then costs far less than its estimate. Bits beyond a double-double are
        // mostly needed for such terms, so half of them are allowed for that.
        let estimate = limit.shifted(ESTIMATE_BITS + extra_bits / 2);
        prune(self.problem.objective.curve, fit, &self.places(), &estimate, &mut |terms| {
            let mut trial = Fit::new(&self.problem.objective, terms);
            self.polish_tidy(&mut trial)?;
            let change: Vec<F> =
                trial.residual().into_iter().zip(&original).map(|(new, old)| new - old).into_vec();
            Ok((length(&change, &limit) <= limit).then_some(trial))
        })
    }

    /// How far a maximum that is lost below the `floor` could move the fit. It needs a stretch between two nodes on
    /// which the dual does not come clear of the floor.
    fn hidden_gain(&self, fit: &Fit<F>, model: &Model<F>, dual: &[F], floor: &F) -> F {
        let zero = self.problem.objective.curve.zero();
        let mut nodes: Vec<&F> = fit.finite_nodes().into_vec();
        sort_by(&mut nodes, |a, b| rising(*a, *b));
        let gain = |pair: &[&F]| {
            let column =
                self.problem.objective.curve.term(pair[0].plus(pair[1]).shifted(-1), zero.clone()).column;
            let blur = length(&column, zero) * floor;
            (dot(dual, &column, zero).absolute() < blur.shifted(2))
                .then(|| blur / model.novelty(fit, &column))
        };
        nodes.windows(2).filter_map(gain).fold(zero.clone(), F::larger).smaller(fit.distance.clone())
    }

    /// For any y and any x in the cone, `‖y‖·‖b − x‖ ≥ ⟨y, b⟩ − max f·Σ height·‖column‖₁`. For the nearest x, the entries that
    /// cannot cancel give that sum at most `√(d+1)·‖x‖ ≤ √(d+1)·‖b‖`, and the others its `cancellation` times that.
    fn least_distance(&self, fit: &Fit<F>, residual: &[F], maxima: &[Maximum<F>], floor: &F) -> F {
        let zero = self.problem.objective.curve.zero();
        let target = &*self.problem.objective.target();
        let size = length(residual, zero);
        if fit.distance <= fit.noise || !size.normal() {
            return zero.clone();
        }
        // A maximum's value is known to a hundredth, which doubling covers.
        let LeastSquares { curve, entries, .. } = self.problem.objective;
        let highest =
            maxima.iter().fold(zero.clone(), |most, maximum| most.larger(maximum.value.clone())) + floor;
        let mass =
            length(entries, zero) * zero.int(2 * entries.len() as i32) * (curve.cancellation() + zero.int(1));
        ((dot(residual, target, zero) - highest * mass) / size - &fit.noise).larger(zero.clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algo::fit::powers::PowerCurve;
    use crate::hankel::Ends;
    use crate::scalar::Wide;

    /// Weights can stand in the metric or in the curve's scales, and the nearest point must not care which.
    #[test]
    fn a_metric_gives_the_nearest_point_of_the_same_scales() {
        let mut rng = fastrand::Rng::with_seed(1);
        let nearest = |entries: [f64; 7], scales: [f64; 7], metric: Metric<f64>| {
            let curve = &PowerCurve::of_powers(
                scales.map(Wide::from).into(),
                &Ends { lower: Some(0.0), upper: None },
            )
            .unwrap();
            let entries: Vec<f64> = entries.iter().zip(scales).map(|(entry, scale)| entry * scale).collect();
            let objective = LeastSquares { curve, entries: &entries, metric };
            let fit = Descent::new(objective, &Finder::of_powers(curve).unwrap(), &|_, _| Ok(()))
                .run(Vec::new())
                .unwrap()
                .fit;
            let moments = curve.measure(&fit.terms, 0).map(|x| x.in_units(0)).moments(7, &0.0);
            [moments, vec![fit.distance]].concat()
        };
        for _ in 0..50 {
            let entries = [(); 7].map(|()| rng.f64() - 0.3);
            let weights = [(); 7].map(|()| (6.0 * rng.f64()).exp2());
            let by_metric = nearest(entries, [1.0; 7], Metric::Weighted(&weights));
            let by_scales = nearest(entries, weights, Metric::Euclidean);
            approx::assert_relative_eq!(by_metric[..], by_scales[..], epsilon = 1e-12, max_relative = 1e-12);
        }
    }
}
