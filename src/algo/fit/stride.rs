//! Takes Newton's step, along a path on which the model stays true.
//!
//! Adding δ to each node errs by δ² in the fit, so where the residual is small only tiny steps would be safe. But
//! the span of the columns depends almost linearly on the polynomial `q = Π(x − t[i])`. So the step is taken there:
//! the new nodes are the zeros of `q·(1 + Σ c[i]·φ[i])`, which agree with `t(δ)` to first order.

use super::curve::{Curve, Term};
use super::heights::Fit;
use super::model::Model;
use super::secular::{Fraction, Secular};
use crate::list::{IntoVec, sort_by};
use crate::scalar::{Real, rising};

/// A step that does not help is halved this often before the model is given up.
const MOST_HALVINGS: usize = 12;

/// Each correction of a step doubles the bits of what is left to correct, so these reach a gain of 2⁻¹⁰⁰⁰.
const MOST_CORRECTIONS: usize = 10;

/// A corrected step must gain what its model promised, less this many bits: Armijo's condition, with the usual 10⁻⁴.
const SUFFICIENT_BITS: i64 = 13;

/// Two terms that stand for one halve their separation in each step. This allows for a fifth more.
const CLOSING: f64 = 0.6;

pub(crate) struct Stride<'a, F> {
    curve: &'a Curve<F>,
    fit: &'a Fit<F>,
    model: &'a Model<'a, F>,
    deltas: Vec<F>,
    /// Whether a trial came back from a [correction](Self::corrected), which shows a narrow valley.
    pub has_met_valley: bool,
}

impl<'a, F: Real> Stride<'a, F> {
    pub fn new(fit: &'a Fit<F>, model: &'a Model<'a, F>) -> Self {
        Self {
            curve: model.problem.objective.curve,
            fit,
            model,
            deltas: model.deltas(fit),
            has_met_valley: false,
        }
    }

    /// The fit after the step, or after a share of it, that is no farther from the target.
    /// `share` is where to start, and becomes the share taken.
    pub fn take(&mut self, share: &mut f64) -> Option<Fit<F>> {
        *share = share.min(self.longest_share());
        if let Some(found) = self.merged(*share).and_then(|terms| self.judge(terms, *share)) {
            return Some(found);
        }
        let mut leaving = None;
        for halvings in 0..MOST_HALVINGS {
            if halvings == 1 {
                leaving = self.model.first_to_leave(self.fit).map(|(i, at)| (i, at.nearest_double()));
            }
            // Past the point where a term's height is gone, the others would be making up for a negative one.
            if let Some((i, at)) = leaving.take_if(|(_, at)| *at < 2.0 * *share) {
                let moved = self.moved(at);
                let without = |mut terms: Vec<Term<F>>| {
                    terms.remove(i);
                    self.judge(terms, at)
                };
                if let Some(found) = moved.and_then(without) {
                    return Some(found);
                }
                *share = share.min(at / 2.0);
            }
            if let Some(found) = self.moved(*share).and_then(|terms| self.judge(terms, *share)) {
                return Some(found);
            }
            *share /= 2.0;
        }
        None
    }

    /// No column is near its tangent beyond a radian.
    fn longest_share(&self) -> f64 {
        self.model.turn().map_or(1.0, |turn| turn.nearest_double().recip().min(1.0))
    }

    /// The fit of the `terms` after this `share` of the step, if it is no farther from the target, or else once it is corrected.
    fn judge(&mut self, terms: Vec<Term<F>>, share: f64) -> Option<Fit<F>> {
        let trial = Fit::new(&self.model.problem.objective, terms);
        let bound = self.fit.distance.plus(&self.fit.noise);
        if trial.distance <= bound {
            return Some(trial);
        }
        let trial = self.corrected(trial, &bound, share)?;
        self.has_met_valley = true;
        // Corrections can also lead back to where the step began, and that is no progress.
        let promised = self.model.decrement.squared() * bound.constant(share);
        let has_gained = difference_of_squares(&bound, &trial.distance) >= promised.shifted(-SUFFICIENT_BITS);
        (has_gained || trial.terms.len() < self.fit.terms.len()).then_some(trial)
    }

    /// Brings a `trial` back within the `bound`.
    ///
    /// Where a large residual barely responds, the optimum lies along a narrow, curved valley. Any useful step leaves its floor, by far more
    /// than it gains. A step that loses a term does the same, until the others have taken its place.
    ///
    /// A correction is of the second order in its step, which took this `share`. So a move as long as that step is charged the whole excess.
    /// Where a term was lost the moves have no such bound, and a radian is charged that.
    fn corrected(&self, mut trial: Fit<F>, bound: &F, share: f64) -> Option<Fit<F>> {
        let problem = self.model.problem;
        let one = bound.int(1);
        let turn =
            self.model.turn().filter(|turn| turn.normal() && trial.terms.len() == self.fit.terms.len());
        let radius = turn.map_or(one.clone(), |turn| (turn * one.constant(share)).smaller(one));
        for _ in 0..MOST_CORRECTIONS {
            let excess = difference_of_squares(&trial.distance, bound);
            let model = Model::correcting(problem, &trial, &(excess.square_root() / &radius));
            if model.decrement.squared() < excess.shifted(-1) {
                return None;
            }
            let stride = Stride::new(&trial, &model);
            trial = Fit::new(&problem.objective, stride.moved(stride.longest_share())?);
            if trial.nodes().eq(self.fit.nodes()) {
                return None;
            }
            if trial.distance <= *bound {
                return Some(trial);
            }
        }
        None
    }

    /// The terms after a share of the step, unless their nodes are no longer real.
    fn moved(&self, share: f64) -> Option<Vec<Term<F>>> {
        let curve = self.curve;
        let share = self.curve.zero().constant(share);
        let steps = || self.fit.terms.iter().zip(&self.deltas);
        let moving = steps().filter(|(_, delta)| !delta.vanishes());
        let (fractions, coefficients) = moving
            .map(|(term, delta)| (curve.fraction(term), curve.coefficient(term, &delta.times(&share))))
            .into_vecs();
        let secular = Secular { fractions, coefficients, takeover: curve.units.takeover.clone() };
        let mut zeros = secular.zeros()?.into_iter().zip(&secular.fractions);
        let term = |(term, delta): (&Term<F>, &F)| {
            if delta.vanishes() {
                return Some(term.clone());
            }
            let node = match zeros.next()? {
                (x, _) if !x.finite() => curve.infinity_beyond(&term.node),
                (x, Fraction::Inner(_)) => x,
                (x, _) if curve.is_closed() || x.negative() == term.node.negative() => x,
                // A large node that changes sign has gone through infinity.
                _ => curve.infinity_beyond(&term.node),
            };
            Some(curve.term(curve.nearest_node(node), term.height.clone()))
        };
        let mut terms = steps().map(term).map(|term| term.ok_or(())).try_into_vec().ok()?;
        terms.extend(self.model.entrants(&share));
        Some(terms)
    }

    /// The terms after a share of the step, with neighbours that close in fast made one at their centre of mass.
    /// `None` if there are no such neighbours.
    fn merged(&self, share: f64) -> Option<Vec<Term<F>>> {
        let curve = self.curve;
        let share = self.curve.zero().constant(share);
        let steps = self.fit.terms.iter().zip(&self.deltas);
        let mut moves: Vec<_> =
            steps.map(|(term, delta)| (term, curve.moved(term, &delta.times(&share)))).into_vec();
        sort_by(&mut moves, |a, b| rising(&a.0.node, &b.0.node));
        let closing = |(left, left_end): &(&Term<F>, F), (right, right_end): &(&Term<F>, F)| {
            let before = right.node.minus(&left.node);
            let after = right_end.minus(left_end);
            let is_free = |term: &Term<F>| !self.model.problem.held.contains(&term.node);
            is_free(left)
                && is_free(right)
                && before.finite()
                && after.finite()
                && after < before * share.constant(CLOSING)
        };
        if !moves.windows(2).any(|pair| closing(&pair[0], &pair[1])) {
            return None;
        }
        let mut terms = Vec::new();
        let mut moves = moves.into_iter().peekable();
        while let Some(left) = moves.next() {
            let right = moves.next_if(|right| closing(&left, right));
            let mut node = left.1;
            let mut height = left.0.height.clone();
            if let Some((right, end)) = right {
                height += &right.height;
                node += (end - &node) * &right.height / &height;
            }
            terms.push(curve.term(curve.nearest_node(node), height));
        }
        terms.extend(self.model.entrants(&share));
        Some(terms)
    }
}

/// `a² − b²`.
pub(super) fn difference_of_squares<F: Real>(a: &F, b: &F) -> F {
    a.minus(b) * a.plus(b)
}
