//! Exact powers of two that bring moments near 1: weights are counted in `2^mass` and nodes in `2^length`, so moment k
//! is in `2^(mass + k·length)`.

use super::scale::can_cancel;
use crate::scalar::{Floating, Scalar, binade, has_all_bits, nearest_whole, times_two_to};

/// Moments whose exponents are within this need no scaling: the product of any three is a normal double-double.
pub(crate) const MODEST: i32 = 300;

/// `[mass, length]` for `len` moments with this `exponent` each, where NaN stands for a moment of zero. They level the
/// first and last of the others, and centre the rest.
#[inline(always)]
pub(crate) fn level<F: Floating + Copy>(len: usize, exponent: impl Fn(usize) -> F) -> [F; 2] {
    let zero = exponent(0).int(0);
    let mut first = zero;
    let mut low = zero;
    let mut last = zero;
    let mut high = zero;
    let mut has_begun = zero.below(&zero);
    for k in 0..len {
        let place = zero.int(k as i32);
        let height = exponent(k);
        let is_known = height.at_most(&height);
        first.assign_where(is_known & !has_begun, place);
        low.assign_where(is_known & !has_begun, height);
        last.assign_where(is_known, place);
        high.assign_where(is_known, height);
        has_begun = has_begun | is_known;
    }
    let length = nearest_whole((high - low) / (last - first).larger(zero.int(1)));
    let [mut least, mut most] = [low - first * length; 2];
    for k in 0..len {
        let levelled = exponent(k) - length * zero.int(k as i32);
        least = levelled.smaller(least);
        most = levelled.larger(most);
    }
    [nearest_whole((least + most) * zero.constant(0.5)), length]
}

/// The units of moments in any scalar.
#[derive(Clone, Copy, Default)]
pub(crate) struct Units {
    pub mass: i64,
    pub length: i64,
}

impl Units {
    /// Units that [level](level) the `moments`, or none if the fourth power of each is in range: then so is all that the
    /// factorization forms. Where nodes may be `signed`, only the even moments count.
    pub fn of<T: Scalar>(moments: &[T], signed: bool) -> Self {
        let counts = |k: usize| !can_cancel(k, signed) && moments[k] != moments[k].int(0);
        if (0..moments.len()).all(|k| !counts(k) || has_all_bits(&moments[k].power(4))) {
            return Self::default();
        }
        let exponent = |k: usize| if counts(k) { binade(&moments[k].absolute()).1 as f64 } else { f64::NAN };
        let [mass, length] = level(moments.len(), exponent);
        Self { mass: mass as i64, length: length as i64 }
    }

    /// The `moments` in these units.
    pub fn enter<T: Scalar>(self, moments: &[T]) -> impl Iterator<Item = T> {
        moments.iter().zip(0..).map(move |(moment, k)| times_two_to(moment, -self.mass - k * self.length))
    }
}
