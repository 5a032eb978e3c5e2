//! The baseline: what simulation codes do today, one cell at a time and unchecked. Wheeler's recurrence gives the
//! Jacobi matrix, and the implicit QL algorithm its eigenvalues with the first component of each eigenvector.

use bincp::nalgebra::RealField;
use pulp::{Arch, Simd, WithSimd};

/// Inverts rows of `LEN = 2N` moments. The sizes are constants and the code is compiled for the best instruction set,
/// so that the baseline has every advantage that a dedicated build would give it. If it is `ADAPTIVE`, the matrix ends
/// before the first ζ that is not positive, as it must in a simulation.
pub fn invert<T: RealField + Copy, const N: usize, const LEN: usize, const ADAPTIVE: bool>(
    moments: &[T],
    nodes: &mut [T],
    weights: &mut [T],
) {
    Arch::new().dispatch(Cells::<T, N, LEN, ADAPTIVE> { moments, nodes, weights });
}

struct Cells<'a, T, const N: usize, const LEN: usize, const ADAPTIVE: bool> {
    moments: &'a [T],
    nodes: &'a mut [T],
    weights: &'a mut [T],
}

impl<T: RealField + Copy, const N: usize, const LEN: usize, const ADAPTIVE: bool> WithSimd
    for Cells<'_, T, N, LEN, ADAPTIVE>
{
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        let rules = self.nodes.as_chunks_mut::<N>().0.iter_mut().zip(self.weights.as_chunks_mut::<N>().0);
        for (moments, (nodes, weights)) in self.moments.as_chunks::<LEN>().0.iter().zip(rules) {
            if ADAPTIVE && moments[0] <= T::zero() {
                (*nodes, *weights) = ([T::zero(); N], [T::zero(); N]);
                continue;
            }
            let (diagonal, beside) = recurrence::<T, N, LEN, ADAPTIVE>(moments);
            let first;
            (*nodes, first) = eigensystem(diagonal, beside);
            for i in 0..N {
                weights[i] = moments[0] * first[i] * first[i];
            }
        }
    }
}

/// The same with a lognormal continuation of the ζ chain, from rows of 6 moments to rules of `N` nodes.
pub fn extend<const N: usize>(moments: &[f64], nodes: &mut [f64], weights: &mut [f64]) {
    Arch::new().dispatch(
        #[inline(always)]
        || {
            let rules = nodes.as_chunks_mut::<N>().0.iter_mut().zip(weights.as_chunks_mut::<N>().0);
            for (moments, (nodes, weights)) in moments.as_chunks::<6>().0.iter().zip(rules) {
                let (known, joins) = recurrence::<f64, 3, 6, false>(moments);
                let mut diagonal = [0.0; N];
                let mut beside = [0.0; N];
                diagonal[..3].copy_from_slice(&known);
                beside[..3].copy_from_slice(&joins);
                let second = joins[0] * joins[0] / known[0];
                let mut even = joins[1] * joins[1] / (known[1] - second);
                let q = 1.0 + second / known[0];
                let mut odd = known[2] - even;
                let mut power = q * q;
                for k in 3..N {
                    even *= q * (q * power - 1.0) / (power - 1.0);
                    beside[k - 1] = (odd * even).sqrt();
                    (odd, power) = (odd * q * q, power * q);
                    diagonal[k] = even + odd;
                }
                let first;
                (*nodes, first) = eigensystem(diagonal, beside);
                *weights = first.map(|entry| moments[0] * entry * entry);
            }
        },
    );
}

#[inline(always)]
fn recurrence<T: RealField + Copy, const N: usize, const LEN: usize, const ADAPTIVE: bool>(
    moments: &[T; LEN],
) -> ([T; N], [T; N]) {
    let mut diagonal = [moments[1] / moments[0]; N];
    let mut beside = [T::zero(); N];
    let mut above = [T::zero(); LEN];
    let mut row = *moments;
    let mut beta = T::zero();
    let mut zeta = diagonal[0];
    for k in 1..N {
        let mut below = [T::zero(); LEN];
        for l in k..LEN - k {
            below[l] = (-beta).mul_add(above[l], (-diagonal[k - 1]).mul_add(row[l], row[l + 1]));
        }
        beta = below[k] / row[k - 1];
        let alpha = below[k + 1] / below[k] - row[k] / row[k - 1];
        zeta = alpha - beta / zeta;
        if ADAPTIVE && !(beta > T::zero() && zeta > T::zero()) {
            break;
        }
        (diagonal[k], beside[k - 1]) = (alpha, beta.sqrt());
        (above, row) = (row, below);
    }
    (diagonal, beside)
}

#[inline(always)]
fn eigensystem<T: RealField + Copy, const N: usize>(
    mut diagonal: [T; N],
    mut beside: [T; N],
) -> ([T; N], [T; N]) {
    let mut first = [T::zero(); N];
    first[0] = T::one();
    for top in 0..N {
        for _ in 0..30 {
            let mut end = top;
            while end + 1 < N
                && beside[end].abs() > T::default_epsilon() * (diagonal[end].abs() + diagonal[end + 1].abs())
            {
                end += 1;
            }
            if end == top {
                break;
            }
            let slope = (diagonal[top + 1] - diagonal[top]) / (beside[top] + beside[top]);
            let shift =
                diagonal[top] - beside[top] / (slope + slope.mul_add(slope, T::one()).sqrt().copysign(slope));
            let mut lead = diagonal[end] - shift;
            let mut sine = T::one();
            let mut cosine = T::one();
            let mut moved = T::zero();
            for i in (top..end).rev() {
                let bulge = sine * beside[i];
                let kept = cosine * beside[i];
                beside[i + 1] = bulge.mul_add(bulge, lead * lead).sqrt();
                (sine, cosine) = (bulge / beside[i + 1], lead / beside[i + 1]);
                let rest = diagonal[i + 1] - moved;
                let turn = (diagonal[i] - rest).mul_add(sine, (cosine + cosine) * kept);
                moved = sine * turn;
                (diagonal[i + 1], lead) = (rest + moved, cosine.mul_add(turn, -kept));
                (first[i], first[i + 1]) = (
                    cosine.mul_add(first[i], -sine * first[i + 1]),
                    sine.mul_add(first[i], cosine * first[i + 1]),
                );
            }
            diagonal[top] -= moved;
            (beside[top], beside[end]) = (lead, T::zero());
        }
    }
    (diagonal, first)
}
