//! Vectors of numbers: inner products, lengths, and two common lists.

use super::arithmetic::{Arithmetic, Floating};
use super::lanes::fused;
use crate::list::IntoVec;

/// `Σ a[k]·b[k]`, for slices of one length.
#[inline(never)]
pub(crate) fn dot<F: Arithmetic>(a: &[F], b: &[F], like: &F) -> F {
    fused::<F, _>(
        #[inline(always)]
        || inline_dot(a, b, like),
    )
}

/// The Euclidean length.
pub(crate) fn length<F: Floating>(a: &[F], like: &F) -> F {
    dot(a, a, like).square_root()
}

/// The largest size of an entry, and 0 if there is none.
pub(crate) fn largest_size<F: Floating>(a: &[F], like: &F) -> F {
    a.iter().map(F::absolute).fold(like.int(0), F::larger)
}

/// The unit vector along the axis `j` of `len`.
pub(crate) fn axis<F: Arithmetic>(j: usize, len: usize, like: &F) -> Vec<F> {
    (0..len).map(|k| like.int((k == j).into())).into_vec()
}

/// `x⁰, …, x^order`.
pub(crate) fn powers<F: Arithmetic>(x: &F, order: usize) -> Vec<F> {
    std::iter::successors(Some(x.int(1)), |power| Some(power.times(x))).take(order + 1).into_vec()
}

/// [`dot`] for code that is already [`fused`].
#[inline(always)]
pub(crate) fn inline_dot<F: Arithmetic>(a: &[F], b: &[F], like: &F) -> F {
    // Separate sums fill a vector register, and hide the latency of an addition.
    const SUMS: usize = 8;
    let mut total = like.int(0);
    // For a number that owns memory, they would only be more to allocate.
    if const { std::mem::needs_drop::<F>() } {
        a.iter().zip(b).for_each(|(a, b)| total.add_product(a, b));
        return total;
    }
    let (a_blocks, a_rest) = a.as_chunks::<SUMS>();
    let (b_blocks, b_rest) = b.as_chunks::<SUMS>();
    for (a, b) in a_rest.iter().zip(b_rest) {
        total.add_product(a, b);
    }
    if !a_blocks.is_empty() {
        let mut sums: [F; SUMS] = std::array::from_fn(|_| like.int(0));
        for (a, b) in a_blocks.iter().zip(b_blocks) {
            for lane in 0..SUMS {
                sums[lane].add_product(&a[lane], &b[lane]);
            }
        }
        for lane in 0..SUMS / 2 {
            total += sums[lane].plus(&sums[lane + SUMS / 2]);
        }
    }
    total
}
