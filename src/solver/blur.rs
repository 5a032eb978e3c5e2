//! How far the power moments of any measure that fits can be from the entries.

use crate::hankel::Ends;
use crate::problem::Data;
use crate::scalar::{Arithmetic, Ball, Magnitude, Proving, Real};

/// A bound on that distance for each of the `entries`, in the units that they and the `ends` are in.
pub(super) fn blur<F: Real>(data: &Data, entries: &[Ball<F>], ends: &Ends<Ball<F>>) -> Vec<Magnitude> {
    let tolerance = entries[0].lift(&data.tolerance, 0);
    // A fit is within τ of its own scale, which is at most 1/(1 − τ) times what the entries say.
    let inflation = Magnitude::two_to(0) / (tolerance.int(1) - &tolerance).least();
    let size = |k: usize| entries[k].most() * inflation;
    let scale = |k: usize| match (entries.get(k + 1), ends.iter().next()) {
        _ if k.is_multiple_of(2) || !data.support.straddles_zero() => size(k),
        // Cauchy and Schwarz; or, for the top moment, |x| ≤ ±x + 2|end|.
        (Some(_), _) => (size(k - 1) * size(k + 1)).square_root(),
        (None, Some(end)) => size(k) + (end.most() * size(k - 1) * inflation).shifted(1),
        (None, None) => Magnitude::INFINITE,
    };
    (0..entries.len()).map(|k| tolerance.most() * scale(k)).collect()
}
