//! Inner products.

use super::arithmetic::{Arithmetic, Floating};
use super::lanes::fused;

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

/// [`dot`] for code that is already [`fused`].
#[inline(always)]
pub(crate) fn inline_dot<F: Arithmetic>(a: &[F], b: &[F], like: &F) -> F {
    // Separate sums fill a vector register, and hide the latency of an addition.
    const SUMS: usize = 8;
    let (a_blocks, a_rest) = a.as_chunks::<SUMS>();
    let (b_blocks, b_rest) = b.as_chunks::<SUMS>();
    let mut total = like.int(0);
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
