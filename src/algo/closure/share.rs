//! The shares of a kernel's mass on the two sides of a place.
//!
//! The incomplete gamma and beta functions are DiDonato and Morris's, from `cdflib`. They give each tail to its own relative accuracy.

use std::f64::consts::FRAC_1_SQRT_2;

use cdflib::special::{try_beta_inc, try_gamma_inc};

use super::Family;
use super::place::{Long, Place};
use crate::scalar::{Arithmetic, Floating, power_of_two};

/// Nearer to an end than this power of two, the share is a power of the distance, to far more digits than a double has. Much nearer, its
/// product with a small shape would underflow.
const NEAREST_EXPONENT: i64 = -400;

/// Rounding a place to a double changes a share z standard deviations out by z·√shape·ε/2 of itself. Shares underflow before z = 39, so up to
/// this shape they keep ten digits.
const MOST_SHAPE: f64 = 1e8;

/// With a far shape b above this, a beta kernel is the gamma kernel of its width. At the distance x, their shares differ by about
/// `(a + b·x)²/b` of themselves, which is below 10⁻²² wherever a share does not underflow.
const GAMMA_SHAPE: f64 = power_of_two(128);

/// The shares before and past a `place` that is strictly inside the support, as is the node. `None` if the kernel is too narrow for doubles.
pub(crate) fn shares_at(family: Family, width: &Long, place: &Place) -> Option<[f64; 2]> {
    let Place { node, at, offset } = place;
    let bell = |deviation: &Long| {
        let z = double(&deviation.over(width)) * FRAC_1_SQRT_2;
        [-z, z].map(|z| libm::erfc(z) / 2.0)
    };
    let shares = match family {
        Family::Normal => bell(offset),
        Family::Lognormal => bell(&place.log_ratio(0)[0]),
        Family::Gamma => {
            let shape = Some(double(&node[0].over(width))).filter(|shape| *shape <= MOST_SHAPE)?;
            from_an_end(&at[0].over(width), shape, |x| try_gamma_inc(shape, x).ok())?
        }
        Family::Beta => {
            let length = node[0].plus(&node[1]);
            let near = usize::from(at[1].below(&at[0]));
            let [a, b] = [near, 1 - near].map(|side| double(&node[side].over(&length).over(width)));
            if a.min(b) > MOST_SHAPE {
                return None;
            }
            let distance = at[near].over(&length);
            let shares = if b > GAMMA_SHAPE {
                from_an_end(&distance.over(width), a, |x| try_gamma_inc(a, x).ok())?
            } else {
                from_an_end(&distance, a, |x| try_beta_inc(a, b, x, 1.0 - x).ok())?
            };
            [shares[near], shares[1 - near]]
        }
    };
    shares.iter().all(|share| share.is_finite()).then_some(shares)
}

/// The `shares` at a `distance` from an end, where the first starts as the power `shape` of it.
fn from_an_end(distance: &Long, shape: f64, shares: impl Fn(f64) -> Option<(f64, f64)>) -> Option<[f64; 2]> {
    let nearest = distance.int(1).shifted(NEAREST_EXPONENT);
    if !distance.below(&nearest) {
        return shares(double(distance)).map(<[f64; 2]>::from);
    }
    let (before, past) = shares(double(&nearest))?;
    let fall = shape * distance.over(&nearest).logarithm().high;
    Some([before * libm::exp(fall), past - before * libm::expm1(fall)])
}

/// The nearest finite double.
fn double(x: &Long) -> f64 {
    x.in_units(0).high.clamp(f64::MIN, f64::MAX)
}
