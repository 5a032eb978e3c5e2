//! Newton's method on the nodes, with the heights solved for at every step (variable projection).
//!
//! Let r be the residual, T the tangents less their part along the columns, and `z[i] = height[i]·δ[i]`. Up to
//! terms that vanish at the solution, the squared distance after a step is
//!
//! ```text
//! ‖r − T·z‖² + Σ h[i]·z[i]²        h[i] = −⟨r, ∂²c/∂δ²⟩ / height[i]
//! ```
//!
//! At the optimum every node is a maximum of the dual, so `h ≥ 0`. Newton's step is therefore a damped least-
//! squares problem: it converges quadratically however large the residual, and never squares the condition.

use super::blend::Blend;
use super::curve::{Curve, Term};
use crate::algo::least_squares::{Qr, dot, length};
use crate::scalar::Real;

/// A step that does not help is halved this often before the model is given up.
const MOST_HALVINGS: usize = 12;

/// The quadratic model of the distance around a blend, and its minimum.
pub(super) struct Model<F> {
    /// δ for each term; zero for one that an end of the support holds.
    deltas: Vec<F>,
    /// How far the longest step turns its column, in radians.
    turn: F,
    /// Of T above the dampers `√h`.
    qr: Qr<F>,
    /// `Qᵀr`, in that factorization.
    reduced: Vec<F>,
    /// The square root of what the step is to gain in the squared distance; about how far it moves the fit.
    pub decrement: F,
}

impl<F: Real> Model<F> {
    pub fn new(curve: &Curve<F>, blend: &Blend<F>) -> Self {
        let (zero, count, residual) = (curve.zero(), blend.terms.len(), blend.residual());
        let mut reduced = blend.reduced[count..].to_vec();
        reduced.resize(residual.len(), zero.clone());
        let (mut qr, mut free) = (Qr::new(residual.len(), count), Vec::with_capacity(count));
        for (i, term) in blend.terms.iter().enumerate() {
            let mut tangent = curve.tangent(term);
            let (speed, bend) = (length(&tangent, zero), curve.bend(term, &tangent, &residual));
            blend.qr.reduce(&mut tangent);
            let (held, normal) = (curve.inward(term), &tangent[count..]);
            let pull = |sign: i32| dot(normal, &blend.reduced[count..], zero) * zero.int(sign);
            if !speed.normal() || held.is_some_and(|sign| pull(sign) <= length(normal, zero) * &blend.noise) {
                continue;
            }
            // The least damping keeps a tangent that is lost in rounding from taking an enormous step.
            let damper = (bend.modulus() / &term.height).square_root() + zero.epsilon() * &speed;
            tangent.rotate_left(count);
            let dampers = &mut tangent[residual.len() - count..];
            dampers.fill(zero.clone());
            dampers[i] = damper;
            qr.push(tangent);
            free.push((i, speed));
        }
        qr.reduce(&mut reduced);
        let (mut deltas, mut turn) = (vec![zero.clone(); count], zero.clone());
        for ((i, speed), z) in free.into_iter().zip(qr.back_substitute(&reduced)) {
            let term = &blend.terms[i];
            deltas[i] = z / &term.height;
            turn = turn.larger(deltas[i].modulus() * speed / length(&term.column, zero));
        }
        Self { decrement: length(&reduced[..qr.columns()], zero), deltas, turn, qr, reduced }
    }

    /// The residual that the step is to leave. Unlike the blend's, it carries no rounding error along the
    /// tangents, so it shows maxima of the dual that are far below that error.
    pub fn dual(&self, blend: &Blend<F>) -> Vec<F> {
        let (mut dual, count) = (self.reduced.clone(), blend.terms.len());
        let zero = blend.noise.int(0);
        dual[..self.qr.columns()].fill(zero.clone());
        self.qr.expand(&mut dual);
        dual.rotate_right(count);
        dual[..count].fill(zero);
        blend.qr.expand(&mut dual);
        dual
    }

    /// How much of `column` the present terms cannot imitate, by changing their heights and nodes.
    pub fn novelty(&self, blend: &Blend<F>, column: &[F]) -> F {
        let (mut rest, count, zero) = (column.to_vec(), blend.terms.len(), blend.noise.int(0));
        blend.qr.reduce(&mut rest);
        rest[..count].fill(zero.clone());
        rest.rotate_left(count);
        self.qr.reduce(&mut rest);
        length(&rest[self.qr.columns()..], &zero)
    }

    /// The blend after the step, or after a share of it, that is no farther from the target. `share` is where to
    /// start, and becomes the share taken.
    pub fn advance(
        &self,
        curve: &Curve<F>,
        blend: &Blend<F>,
        target: &[F],
        share: &mut f64,
    ) -> Option<Blend<F>> {
        // The columns are far from linear in δ beyond a radian.
        *share = share.min((-self.turn.log2_size()).exp2());
        let bound = blend.distance.plus(&blend.noise);
        let mut merging = true;
        for _ in 0..MOST_HALVINGS {
            let (terms, merged) = self.moved(curve, blend, *share, merging);
            let trial = Blend::new(terms, target);
            if trial.distance <= bound {
                return Some(trial);
            }
            if merged {
                merging = false;
            } else {
                *share /= 2.0;
            }
        }
        None
    }

    /// The terms after a share of the step, and whether any were merged.
    ///
    /// Two terms that stand for one only halve their separation in each step. So neighbours that close in that
    /// fast become one term, at their centre of mass.
    fn moved(&self, curve: &Curve<F>, blend: &Blend<F>, share: f64, merging: bool) -> (Vec<Term<F>>, bool) {
        let share = curve.zero().constant(share);
        let steps = blend.terms.iter().zip(&self.deltas);
        let mut moves: Vec<_> =
            steps.map(|(term, delta)| (term, curve.moved(term, &delta.times(&share)))).collect();
        moves.sort_by(|a, b| a.0.node.partial_cmp(&b.0.node).unwrap_or(std::cmp::Ordering::Equal));
        let mut terms = Vec::with_capacity(moves.len());
        let mut moves = moves.into_iter().peekable();
        while let Some((old, mut node)) = moves.next() {
            let mut height = old.height.clone();
            let closing = |(next, next_node): &(&Term<F>, F)| {
                merging
                    && next_node.minus(&node) < next.node.minus(&old.node) * share.constant(0.6)
                    && next.node.finite()
                    && old.node.finite()
            };
            if let Some((next, next_node)) = moves.next_if(closing) {
                height += &next.height;
                if node.finite() && next_node.finite() {
                    node += (next_node - &node) * &next.height / &height;
                }
            }
            terms.push(curve.term(node, height));
        }
        let merged = terms.len() < blend.terms.len();
        (terms, merged)
    }
}
