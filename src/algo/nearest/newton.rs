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

/// The quadratic model of the distance around a blend, and its minimum.
pub(super) struct Model<F> {
    /// δ for each term; zero for one that an end of the support holds.
    pub deltas: Vec<F>,
    /// How far the longest step turns its column, in radians.
    pub turn: F,
    /// Of T above the dampers `√h`.
    qr: Qr<F>,
    /// `Qᵀr`, in that factorization.
    reduced: Vec<F>,
    /// The square root of what the step is to gain in the squared distance; about how far it moves the fit.
    pub decrement: F,
}

impl<F: Real> Model<F> {
    pub fn new(curve: &Curve<F>, blend: &Blend<F>) -> Self {
        // A node on an end stays there if the step of all the nodes together would take it outside.
        let mut stuck = Vec::new();
        loop {
            let model = Self::holding(curve, blend, &stuck);
            let outward = |(term, delta): (&Term<F>, &F)| {
                curve.inward(term).is_some_and(|sign| (delta.int(sign) * delta).negative())
            };
            match blend.terms.iter().zip(&model.deltas).position(outward) {
                Some(i) => stuck.push(i),
                None => return model,
            }
        }
    }

    fn holding(curve: &Curve<F>, blend: &Blend<F>, stuck: &[usize]) -> Self {
        let (zero, count, residual) = (curve.zero(), blend.terms.len(), blend.residual());
        let mut reduced = blend.reduced[count..].to_vec();
        reduced.resize(residual.len(), zero.clone());
        let (mut qr, mut free) = (Qr::new(residual.len(), count), Vec::with_capacity(count));
        for (i, term) in blend.terms.iter().enumerate().filter(|(i, _)| !stuck.contains(i)) {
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
}
