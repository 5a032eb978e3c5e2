//! The Jacobi matrix of weighted points, by plane rotations (Gragg and Harrod's form of Lanczos's method).
//!
//! A new point borders the matrix, and a rotation for each row chases the bulge down. The leading rows never depend on
//! the later ones, so the matrix can be cut at any size, and a point costs O(n). The rotations are held as squares, which
//! needs no roots. Unlike Stieltjes's procedure, it is stable also where the nodes come to rest on points.

use super::invert::quarters;
use crate::hankel::Jacobi;
use crate::scalar::{Floating, widest};

/// Adds positive weights at these `places` to the measure of `matrix`. A matrix of zeros has no points yet. `space` starts as the
/// weights, and is work space.
pub(crate) fn add_points<F: Floating>(matrix: &mut Jacobi<F>, places: &[F], space: &mut Vec<F>) {
    let Jacobi { alpha, beta } = matrix;
    let count = places.len();
    space.resize(2 * count, alpha[0].int(1));
    space.resize(4 * count, alpha[0].int(0));
    let [squares, cosines, sines, shifts] = quarters(space);
    // One point's rotations wait on each other. So all go down together, the last one first and each a row behind the next.
    for time in 1..count + alpha.len() {
        let row = time.saturating_sub(count);
        let point = count.saturating_sub(time);
        widest::<F, _>(
            #[inline(always)]
            || {
                let alpha = &mut alpha[row..];
                let beta = &mut beta[row..];
                let places = &places[point..];
                let squares = &mut squares[point..];
                let shifts = &mut shifts[point..];
                rotate(alpha, beta, places, squares, &mut cosines[point..], &mut sines[point..], shifts);
            },
        );
    }
}

/// Takes the bulge of point i past row i. The lists are apart, so that the compiler can fill its vectors from them.
#[inline(always)]
fn rotate<F: Floating>(
    alpha: &mut [F],
    beta: &mut [F],
    places: &[F],
    squares: &mut [F],
    cosines: &mut [F],
    sines: &mut [F],
    shifts: &mut [F],
) {
    let rows = alpha.iter_mut().zip(beta).zip(places);
    let bulges = squares.iter_mut().zip(shifts).zip(cosines.iter_mut().zip(sines));
    for (((alpha, beta), place), ((square, old_shift), (old_cosine, old_sine))) in rows.zip(bulges) {
        let zero = alpha.int(0);
        let radius = beta.plus(square);
        let turns = zero.below(&radius);
        let inverse = radius.inverse();
        let cosine = F::choose(turns, beta.times(&inverse), zero.int(1));
        let sine = F::choose(turns, square.times(&inverse), zero.clone());
        let mut shift = alpha.minus(place).times(&sine);
        shift.sub_product(&cosine, old_shift);
        *alpha -= shift.minus(old_shift);
        *square = F::choose(zero.below(&sine), shift.over(&sine) * shift.clone(), old_sine.times(beta));
        *beta = old_cosine.times(&radius);
        *old_cosine = cosine;
        *old_sine = sine;
        *old_shift = shift;
    }
}
