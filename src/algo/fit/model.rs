//! Newton's step for the nodes, with the heights solved for at every step (variable projection).
//!
//! Let r be the residual, T the tangents less their part along the columns, and `z[i] = height[i]·δ[i]`. Up to
//! terms that vanish at the solution, the squared distance after a step is
//!
//! ```text
//! ‖r − T·z‖² + Σ h[i]·z[i]²        h[i] = −⟨r, ∂²c/∂δ²⟩ / height[i]
//! ```
//!
//! At the optimum every node is a maximum of the dual, so `h ≥ 0`; elsewhere a negative h is taken as 0. The
//! step is then a damped least-squares problem: it converges quadratically however large the residual, and never
//! squares the condition number. Only a limit on the terms can hold a node elsewhere, and then a negative h counts too.
//!
//! New terms enter the same problem as further columns, with heights of their own. Taken alone a new term would
//! get almost no height, since it pays only together with a move of all the other nodes.

use super::curve::Term;
use super::heights::Fit;
use super::objective::{LeastSquares, Metric};
use crate::algo::cholesky::InverseFactor;
use crate::algo::qr::Qr;
use crate::list::{IntoVec, filled};
use crate::scalar::{Real, axis, dot, length};

/// A step that turns no column by more radians than this needs no damping: the column leaves its tangent by only an eighth of its length.
const UNDAMPED_TURN: f64 = 0.5;

/// A damped step may turn a column this many radians. Each further charge would at least halve a step that is already short enough.
const DAMPED_TURN: f64 = 2.0;

/// What Newton's method minimizes, and how.
pub(crate) struct Minimization<'a, F> {
    pub objective: LeastSquares<'a, F>,
    /// The nodes that must not move.
    pub held: &'a [F],
    pub curvature: Curvature,
}

/// What a model makes of h.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Curvature {
    /// Gauss–Newton, for a residual that is to become tiny. Until the fit is close, h holds back the steps that nearly
    /// dependent terms need, and the search misses a rank.
    Ignored,
    /// For a large residual.
    Positive,
    /// For a limited number of terms.
    Signed,
}

/// A negative h may lengthen a step by about two to this power. Past that the model is taken to have no minimum.
const MOST_LENGTHENING_BITS: i64 = 16;

/// Each damping halves the bits of the longest move at least, and no precision has more than 2²⁰ bits.
const MOST_DAMPINGS: usize = 20;

/// The quadratic model of the distance around a fit, and its minimum.
pub(crate) struct Model<'a, F> {
    pub problem: &'a Minimization<'a, F>,
    /// The terms whose nodes move.
    slides: Vec<Slide<F>>,
    /// The new terms, each with its column reduced by the fit's `Qᵀ`.
    entrants: Vec<(Term<F>, Vec<F>)>,
    /// Of T above the dampers `√h`, and then of the entrants.
    qr: Qr<F>,
    /// `Qᵀr` in that factorization, and the solution: z, then the entrants' heights.
    reduced: Vec<F>,
    solution: Vec<F>,
    /// The square root of what the step is to gain in the squared distance; about how far it moves the fit.
    pub decrement: F,
}

struct Slide<F> {
    term: usize,
    /// Reduced by the fit's `Qᵀ`.
    tangent: Vec<F>,
    /// The roots of h and of −h; one is zero.
    damping: F,
    negative_curvature: F,
    /// The radians by which a unit of z turns the column.
    pace: F,
    inward: Option<i32>,
}

impl<'a, F: Real> Model<'a, F> {
    pub fn new(problem: &'a Minimization<F>, fit: &Fit<F>) -> Self {
        let mut model = Self::unsolved(problem, fit, None);
        model.solve(fit);
        model
    }

    /// The model in a narrow, curved valley. A fit is never quite on the floor, and the part of r that leads back there can make h far
    /// larger than it is on the floor. That would hold back the step along the valley. So h is taken from the residual that a first model
    /// is to leave, as the multipliers are in sequential quadratic programming.
    pub fn in_valley(problem: &'a Minimization<F>, fit: &Fit<F>) -> Self {
        let mut model = Self::unsolved(problem, fit, Some(Self::new(problem, fit).residual(fit)));
        model.solve(fit);
        model
    }

    /// The model of a step that is only to take back what the last one lost. A radian is charged the square of `root`, as in
    /// Levenberg's method. So the step does not go on along the valley, where it would lose again.
    pub fn correcting(problem: &'a Minimization<F>, fit: &Fit<F>, root: &F) -> Self {
        let mut model = Self::unsolved(problem, fit, None);
        // An end that has stopped a node keeps it. From just inside, the next step would count on moving it out again.
        model.slides.retain(|slide| slide.inward.is_none());
        model.charge(root);
        model.solve(fit);
        model
    }

    /// With h from this `residual`, or else from the fit's own.
    fn unsolved(problem: &'a Minimization<F>, fit: &Fit<F>, residual: Option<Vec<F>>) -> Self {
        let Minimization { objective: LeastSquares { curve, metric, .. }, held, curvature } = problem;
        let zero = curve.zero();
        let count = fit.terms.len();
        let dual = (*curvature != Curvature::Ignored)
            .then(|| metric.dual(residual.unwrap_or_else(|| fit.residual())));
        let slide = |(i, term): (usize, &Term<F>)| {
            let tangent = curve.columns.tangent(term);
            let speed = length(&tangent, zero);
            let bend = dual.as_ref().map_or(zero.clone(), |dual| curve.columns.bend(term, &tangent, dual));
            let mut tangent = metric.apply(tangent).into_owned();
            fit.qr.reduce(&mut tangent);
            let inward = curve.inward(term);
            let normal = &tangent[count..];
            let pull = |sign: i32| dot(normal, &fit.reduced[count..], zero) * zero.int(sign);
            if !speed.normal() || inward.is_some_and(|sign| pull(sign) <= length(normal, zero) * &fit.noise) {
                return None;
            }
            // The least damping keeps a tangent that is lost in rounding from taking an enormous step.
            let damping = (bend.negated().larger(zero.clone()) / &term.height).square_root()
                + zero.machine_epsilon() * &speed;
            let pace =
                (speed / length(&term.column, zero)).larger(curve.columns.least_turn(term)) / &term.height;
            let is_negative = *curvature == Curvature::Signed && bend.positive();
            let negative_curvature =
                if is_negative { (bend / &term.height).square_root() } else { zero.clone() };
            Some(Slide { term: i, tangent, damping, negative_curvature, pace, inward })
        };
        let qr = Qr::new(fit.reduced.len(), count);
        let decrement = zero.clone();
        let slides = fit
            .terms
            .iter()
            .enumerate()
            .filter(|(_, term)| !held.contains(&term.node))
            .filter_map(slide)
            .into_vec();
        Self {
            problem,
            slides,
            entrants: Vec::new(),
            qr,
            reduced: Vec::new(),
            solution: Vec::new(),
            decrement,
        }
    }

    /// Adds to the damping, so that a radian costs the square of `root`.
    fn charge(&mut self, root: &F) {
        self.slides.iter_mut().for_each(|slide| slide.damping += slide.pace.times(root));
        self.qr.truncate(0);
    }

    /// Lets the step use these terms too, where they get a positive height.
    pub fn admit(&mut self, fit: &Fit<F>, terms: &[Term<F>]) {
        for term in terms {
            let mut column = self.problem.objective.metric.apply(&term.column).into_owned();
            fit.qr.reduce(&mut column);
            self.entrants.push((term.clone(), column));
        }
        self.solve(fit);
    }

    /// Solves, with the damping that keeps each column within about a radian of its tangent.
    ///
    /// A faint term may be sent far beyond that, and shortening the whole step for it would stop the others. With nearly as many terms as
    /// entries, the tangents span all that is left, and every node is sent far for a gain that the cone does not have. A step of T radians
    /// gains `decrement²/T` in its first one, so that is what a radian is charged. The whole gain would cut the step to 1/T, and the descent
    /// would creep. The charge leaves no move longer than √T, so a few rounds of it do for any T.
    fn solve(&mut self, fit: &Fit<F>) {
        self.solve_within_bounds(fit);
        let mut longest = UNDAMPED_TURN;
        for _ in 0..MOST_DAMPINGS {
            let Some(turn) = self.turn().filter(|turn| turn.nearest_double() > longest) else { break };
            self.charge(&self.decrement.over(&turn.square_root().larger(turn.int(2))));
            self.solve_within_bounds(fit);
            longest = DAMPED_TURN;
        }
    }

    /// Solves, leaving out any node that would leave the support from an end, and any entrant without height.
    fn solve_within_bounds(&mut self, fit: &Fit<F>) {
        let count = fit.terms.len();
        let zero = fit.noise.int(0);
        loop {
            for j in self.qr.columns()..self.slides.len() + self.entrants.len() {
                match self.slides.get(j) {
                    Some(slide) => self.qr.push(stacked(&slide.tangent, count, Some(slide))),
                    None => self.qr.push(stacked(&self.entrants[j - self.slides.len()].1, count, None)),
                };
            }
            self.reduced.clear();
            self.reduced.extend(stacked(&fit.reduced, count, None));
            self.qr.reduce(&mut self.reduced);
            let lengthened = self.with_negative_curvature();
            let plain = &self.reduced[..self.qr.columns().min(self.reduced.len())];
            self.solution =
                self.qr.back_substitute(lengthened.as_ref().map_or(&self.reduced, |(reduced, _)| reduced));
            let (moves, heights) = self.solution.split_at(self.slides.len());
            let outward =
                |(slide, z): (&Slide<F>, &F)| slide.inward.is_some_and(|sign| (z.int(sign) * z).negative());
            let lowest =
                heights.iter().enumerate().reduce(|least, next| if least.1 < next.1 { least } else { next });
            if let Some((j, _)) = lowest.filter(|(_, height)| !height.positive()) {
                self.entrants.remove(j);
                self.qr.truncate(moves.len() + j);
            } else if let Some(j) = self.slides.iter().zip(moves).position(outward) {
                self.slides.remove(j);
                self.qr.truncate(j);
            } else {
                self.decrement = lengthened.map_or_else(|| length(plain, &zero), |(_, decrement)| decrement);
                return;
            }
        }
    }

    /// `R·z` and the decrement with the negative h, if there are any and the model still has a minimum. With `M = √−h·R⁻¹` and
    /// y the reduced residual, `(I − MᵀM)·R·z = y`.
    fn with_negative_curvature(&self) -> Option<(Vec<F>, F)> {
        let count = self.slides.len();
        let zero = self.decrement.int(0);
        if !self.entrants.is_empty() || !self.slides.iter().any(|slide| slide.negative_curvature.positive()) {
            return None;
        }
        let mut columns = Vec::<Vec<F>>::new();
        let mut factor = InverseFactor::new();
        for j in 0..count {
            let axis: Vec<F> = axis(j, count, &zero);
            let inverse = self.qr.back_substitute(&axis).into_iter().zip(&self.slides);
            columns.push(inverse.map(|(entry, slide)| entry * &slide.negative_curvature).into_vec());
            let row: Vec<F> =
                columns.iter().zip(axis).map(|(other, one)| one - dot(other, &columns[j], &zero)).into_vec();
            factor.push(&row, &zero.int(1).shifted(-MOST_LENGTHENING_BITS)).ok()?;
        }
        let inverse = Metric::Mapped(&factor.rows);
        let half = inverse.apply(&self.reduced[..count]);
        Some((inverse.dual(&*half).into_owned(), length(&half, &zero)))
    }

    /// How far the longest move turns its column, in radians.
    pub fn turn(&self) -> Option<F> {
        self.slides.iter().zip(&self.solution).map(|(slide, z)| z.absolute() * &slide.pace).reduce(F::larger)
    }

    /// δ for each term; zero for one that an end of the support holds.
    pub fn deltas(&self, fit: &Fit<F>) -> Vec<F> {
        let mut deltas = filled(fit.noise.int(0), fit.terms.len());
        for (slide, z) in self.slides.iter().zip(&self.solution) {
            deltas[slide.term] = z.over(&fit.terms[slide.term].height);
        }
        deltas
    }

    /// The new terms, with their heights after a share of the step.
    pub fn entrants(&self, share: &F) -> impl Iterator<Item = Term<F>> {
        let heights = self.solution[self.slides.len()..].iter().map(|height| height.times(share));
        self.entrants.iter().zip(heights).map(|((term, _), height)| Term { height, ..term.clone() })
    }

    /// The term whose height the step takes to zero first, and the share of the step at which it does.
    pub fn first_to_leave(&self, fit: &Fit<F>) -> Option<(usize, F)> {
        let mut taken = filled(fit.noise.int(0), fit.reduced.len());
        let columns = self
            .slides
            .iter()
            .map(|slide| &slide.tangent)
            .chain(self.entrants.iter().map(|(_, column)| column));
        for (column, amount) in columns.zip(&self.solution) {
            taken
                .iter_mut()
                .zip(&column[..fit.terms.len()])
                .for_each(|(sum, entry)| *sum += entry.times(amount));
        }
        let losses =
            fit.qr.back_substitute(&taken).into_iter().enumerate().filter(|(_, loss)| loss.positive());
        losses
            .map(|(i, loss)| (i, fit.terms[i].height.over(&loss)))
            .reduce(|a, b| if a.1 < b.1 { a } else { b })
    }

    /// The residual that the step is to leave. Unlike the fit's, it carries no rounding error along the
    /// tangents, so it shows maxima of the dual that are far below that error.
    pub fn residual(&self, fit: &Fit<F>) -> Vec<F> {
        let mut rest = self.reduced.clone();
        let count = fit.terms.len();
        let zero = fit.noise.int(0);
        rest[..self.qr.columns()].fill(zero.clone());
        self.qr.expand(&mut rest);
        rest.rotate_right(count);
        rest[..count].fill(zero);
        fit.qr.expand(&mut rest);
        rest
    }

    /// How much of `column` the present terms cannot imitate, by changing their heights and nodes.
    pub fn novelty(&self, fit: &Fit<F>, column: &[F]) -> F {
        let mut rest = self.problem.objective.metric.apply(column).into_owned();
        let count = fit.terms.len();
        let zero = fit.noise.int(0);
        fit.qr.reduce(&mut rest);
        rest[..count].fill(zero.clone());
        rest.rotate_left(count);
        self.qr.reduce(&mut rest);
        length(&rest[self.qr.columns()..], &zero)
    }
}

/// A reduced vector as the model's problem has it: its part across the `count` columns, then a row for each damping.
fn stacked<'a, F: Real>(
    reduced: &'a [F],
    count: usize,
    slide: Option<&'a Slide<F>>,
) -> impl Iterator<Item = F> {
    let damping = move |i: usize| {
        slide.filter(|slide| slide.term == i).map_or_else(|| reduced[0].int(0), |slide| slide.damping.clone())
    };
    reduced[count..].iter().cloned().chain((0..count).map(damping))
}
