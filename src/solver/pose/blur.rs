//! How far the power moments of any measure that fits can be from the entries.

use crate::algo::scale::{Bound, Scale};
use crate::hankel::Ends;
use crate::list::IntoVec;
use crate::problem::Data;
use crate::scalar::{Arithmetic, Ball, Magnitude, Proving, Real};

/// A bound on that distance for each of the `entries`, in the units that they and the `ends` are in.
pub(crate) fn blur<F: Real>(data: &Data, entries: &[Ball<F>], ends: &Ends<Ball<F>>) -> Vec<Magnitude> {
    let tolerance = entries[0].lift(&data.tolerance, 0);
    let bound = Bound {
        signed: data.support.straddles_zero(),
        end: ends.iter().next().map(Ball::most),
        inflation: Magnitude::two_to(0) / (tolerance.int(1) - &tolerance).least(),
    };
    let sizes: Vec<_> = entries.iter().map(Ball::most).into_vec();
    bound.of(&sizes).into_iter().map(|scale| tolerance.most() * scale).into_vec()
}
