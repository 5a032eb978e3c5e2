//! Bounds on the scales of every measure that fits some power moments.
//!
//! Both rest on two facts. By Cauchy and Schwarz, an odd moment's scale is at most the geometric mean of its neighbours. And on a support
//! with a finite end, `|x| ≤ ±x + 2·|end|`.

use super::formula::{Scale, can_cancel};
use crate::hankel::Ends;
use crate::scalar::{Floating, Magnitude};

/// For the sizes of the entries, with every operation rounded up.
pub(crate) struct Bound {
    pub signed: bool,
    /// The size of a finite end.
    pub end: Option<Magnitude>,
    /// `1/(1 − τ)`. A fit is within τ of its own scale, so that scale is at most this many times what the entries say.
    pub inflation: Magnitude,
}

impl Scale<Magnitude> for Bound {
    fn fill(&self, entries: &[Magnitude], scales: &mut [Magnitude]) {
        let size = |k: usize| entries[k] * self.inflation;
        for (k, scale) in scales.iter_mut().enumerate() {
            *scale = match self.end {
                _ if !can_cancel(k, self.signed) => size(k),
                _ if k + 1 < entries.len() => (size(k - 1) * size(k + 1)).square_root(),
                Some(end) => size(k) + (end * size(k - 1) * self.inflation).shifted(1),
                None => Magnitude::INFINITE,
            };
        }
    }
}

/// Where an end serves, this bound needs no later moment, so a witness also holds for the prefix that it ends. The caller allows for
/// the tolerance and the rounding.
pub(crate) struct PrefixBound<'a, F> {
    pub signed: bool,
    pub ends: &'a Ends<F>,
}

impl<F: Floating> Scale<F> for PrefixBound<'_, F> {
    #[inline(always)]
    fn fill(&self, moments: &[F], scales: &mut [F]) {
        for k in 0..moments.len() {
            scales[k] =
                if can_cancel(k, self.signed) { self.of_odd(moments, k) } else { moments[k].absolute() };
        }
    }
}

impl<F: Floating> PrefixBound<'_, F> {
    #[inline(always)]
    fn of_odd(&self, moments: &[F], k: usize) -> F {
        let own = moments[k].absolute();
        let below = moments[k - 1].absolute();
        let nearer_end = match (&self.ends.lower, &self.ends.upper, moments.get(k + 1)) {
            (Some(lower), Some(upper), _) => lower.absolute().smaller(upper.absolute()),
            (Some(end), None, _) | (None, Some(end), _) => end.absolute(),
            (None, None, Some(above)) => {
                return own.larger(below.square_root() * above.absolute().square_root());
            }
            // On the whole line, no witness ends with an odd moment.
            (None, None, None) => return own,
        };
        nearer_end.plus(&nearer_end).times_plus(&below, &own)
    }
}
