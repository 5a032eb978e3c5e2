//! Gives a fit its true rank, by removing what only rounding put there.
//!
//! Where the dual is flat, nothing pushes a spare term's height to zero or a node on to an end: each stops at the
//! size of the rounding error. A simplification is kept if, once polished, it has the same moments to that error.

use super::blend::Blend;
use super::curve::{Term, is_regular};
use super::descent::Descent;
use crate::error::Halt;
use crate::scalar::{Real, dot, length};

/// The cost of a simplification is estimated to within about this many bits.
const MARGIN: i64 = 4;

impl<F: Real> Descent<'_, F> {
    /// Simplifies the blend as far as it can, and says whether it did at all.
    pub fn tidy(&self, blend: &mut Blend<F>) -> Result<bool, Halt> {
        let (mut changed, limit, original) = (false, blend.noise.shifted(2), blend.residual());
        // Every pass lowers the freedom.
        while let Some(terms) = self.simpler(&blend.terms, limit.shifted(MARGIN)) {
            let mut trial = Blend::new(terms, self.target);
            self.polish(&mut trial, false, &|| (self.step)(1, 1))?;
            let change: Vec<F> =
                trial.residual().into_iter().zip(&original).map(|(new, old)| new - old).collect();
            if !(length(&change, &limit) <= limit && self.freedom(&trial) < self.freedom(blend)) {
                break;
            }
            (*blend, changed) = (trial, true);
        }
        Ok(changed)
    }

    fn is_loose(&self, term: &Term<F>) -> bool {
        is_regular(&term.node) && self.curve.inward(term).is_none()
    }

    fn freedom(&self, blend: &Blend<F>) -> usize {
        blend.terms.len() + blend.terms.iter().filter(|term| self.is_loose(term)).count()
    }

    /// The terms after the one simplification that should move the fit least, if by less than `limit`.
    fn simpler(&self, terms: &[Term<F>], limit: F) -> Option<Vec<Term<F>>> {
        let (curve, mut least, mut choice) = (self.curve, limit, None);
        let places = [&curve.lower, &curve.upper, curve.zero()];
        let squares: Vec<F> =
            terms.iter().map(|term| dot(&term.column, &term.column, curve.zero())).collect();
        for (i, term) in terms.iter().enumerate() {
            let moves =
                places.iter().filter_map(|&place| Some((self.cost_to_move(term, place)?, Some(place))));
            for (cost, place) in moves.chain([(cost_to_drop(terms, &squares, i), None)]) {
                if cost < least {
                    (least, choice) = (cost, Some((i, place)));
                }
            }
        }
        let (i, place) = choice?;
        let mut terms = terms.to_vec();
        let old = terms.remove(i);
        terms.extend(place.map(|place| curve.term(place.clone(), old.height)));
        Some(terms)
    }

    /// How far the fit moves if the term goes to `place`; `None` if that is not near.
    fn cost_to_move(&self, term: &Term<F>, place: &F) -> Option<F> {
        let curve = self.curve;
        let delta = if !self.is_loose(term) || *place < curve.lower || *place > curve.upper {
            None
        } else if is_regular(place) {
            Some((place.minus(&term.node) / &term.node).absolute())
        } else if place.vanishes() {
            (term.crest == 0).then(|| term.height.int(1))
        } else {
            let same_side = curve.is_closed() || place.negative() == term.node.negative();
            (term.crest == curve.order() && same_side).then(|| term.height.int(1))
        };
        Some(delta? * length(&curve.tangent(term), curve.zero()) * &term.height)
    }
}

/// How far the fit moves without term `i`. Each taller one can imitate it up to the square of the angle between them.
fn cost_to_drop<F: Real>(terms: &[Term<F>], squares: &[F], i: usize) -> F {
    let Term { column, height, .. } = &terms[i];
    let taller = terms.iter().enumerate().filter(|(j, other)| *j != i && other.height >= *height);
    taller.fold(height.clone(), |cost, (j, other)| {
        let cosine_squared = dot(column, &other.column, height).squared() / squares[i].times(&squares[j]);
        cost * (height.int(1) - cosine_squared).absolute()
    })
}
