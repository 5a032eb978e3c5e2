//! The Jacobi matrix of weighted points, by plane rotations (Gragg and Harrod's form of Lanczos's method).
//!
//! A new point borders the matrix, and a rotation for each row chases the bulge down. The leading rows never depend on
//! the later ones, so the matrix can be cut at any size, and a point costs O(n). The rotations are held as squares, which
//! needs no roots. Unlike Stieltjes's procedure, it is stable also where the nodes come to rest on points.

use crate::hankel::Jacobi;
use crate::scalar::{Floating, fused};

/// One point's rotations wait on each other, so this many points go down together, each a row behind the one before.
const ABREAST: usize = 4;

/// What a point carries from one row to the next.
struct Bulge<'a, F> {
    place: &'a F,
    square: F,
    cosine: F,
    sine: F,
    shift: F,
}

/// Adds positive `weights` at these `places` to the measure of `matrix`. A matrix of zeros has no points yet.
pub(crate) fn add_points<F: Floating>(matrix: &mut Jacobi<F>, places: &[F], weights: &[F]) {
    let (Jacobi { alpha, beta }, mut bulges) = (matrix, Vec::with_capacity(ABREAST));
    for (places, weights) in places.chunks(ABREAST).zip(weights.chunks(ABREAST)) {
        bulges.clear();
        bulges.extend(places.iter().zip(weights).map(|(place, weight)| {
            let (cosine, sine, shift) = (place.int(1), place.int(0), place.int(0));
            Bulge { place, square: weight.clone(), cosine, sine, shift }
        }));
        fused(
            #[inline(always)]
            || {
                for front in 0..alpha.len() + bulges.len() - 1 {
                    for (behind, bulge) in bulges.iter_mut().enumerate() {
                        let k = front.wrapping_sub(behind);
                        if k < alpha.len() {
                            bulge.pass(&mut alpha[k], &mut beta[k]);
                        }
                    }
                }
            },
        );
    }
}

impl<F: Floating> Bulge<'_, F> {
    #[inline(always)]
    fn pass(&mut self, alpha: &mut F, beta: &mut F) {
        let (zero, radius) = (alpha.int(0), beta.plus(&self.square));
        let (turns, inverse) = (zero.below(&radius), radius.inverse());
        let cosine = F::choose(turns, beta.times(&inverse), zero.int(1));
        let sine = F::choose(turns, self.square.times(&inverse), zero.clone());
        let mut shift = alpha.minus(self.place).times(&sine);
        shift.sub_product(&cosine, &self.shift);
        *alpha -= shift.minus(&self.shift);
        self.square = F::choose(zero.below(&sine), shift.over(&sine) * shift.clone(), self.sine.times(beta));
        *beta = self.cosine.times(&radius);
        (self.cosine, self.sine, self.shift) = (cosine, sine, shift);
    }
}
