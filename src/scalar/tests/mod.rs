//! The scalars against exact rationals.

mod ball;
mod magnitude;
mod number;
mod twofold;

use fastrand::Rng;

use super::{Magnitude, Ratio, Real, Twofold};

fn exact(x: &impl Real) -> Ratio {
    x.to_number().to_ratio()
}

/// The exact value of a finite bound.
fn bound(x: Magnitude) -> Ratio {
    let (mantissa, exponent) = x.parts();
    Ratio::from_f64(mantissa).shifted(exponent)
}

/// A double of either sign, whose mantissa is often next to 1 or 2, where relative errors peak.
fn double(random: &mut Rng, exponent: i64) -> f64 {
    let near = f64::from(random.u8(..)) * f64::EPSILON;
    let mantissa = [1.0 + near, 2.0 - near, 1.0 + random.f64(), 1.0 + random.f64() / 16.0][random.usize(..4)];
    if random.bool() { mantissa } else { -mantissa }.shifted(exponent)
}

/// A double-double whose low part is mostly near its largest.
fn twofold(random: &mut Rng, exponent: i64) -> Twofold<f64> {
    let gap = if random.u8(..4) == 0 { random.i64(54..120) } else { 54 };
    Twofold::sum(double(random, exponent), double(random, exponent - gap))
}
