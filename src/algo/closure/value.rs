//! The density of one kernel. A narrow gamma or beta kernel is a small difference of large logarithms, so these are taken in
//! double-double, and in any range.

use std::f64::consts::TAU;

use super::family::Family;
use crate::scalar::{Arithmetic, Floating, Real, Twofold, Wide};

type Double = Twofold<f64>;

/// The density at the first of two distances from the ends, of the kernel whose node is at the first of two others. Only an
/// interval has the second ones. A kernel whose node is on an end is a point mass, and has none.
pub(crate) fn density_at(
    family: Family,
    width: &Wide<Double>,
    node: [&Wide<Double>; 2],
    at: [&Wide<Double>; 2],
) -> Wide<Double> {
    let zero = width.value.int(0);
    let log = Wide::logarithm;
    let sides = match family {
        Family::Normal => 0,
        Family::Gamma | Family::Lognormal => 1,
        Family::Beta => 2,
    };
    if (0..sides).any(|side| !node[side].value.positive() || at[side].value.negative()) {
        return zero.into();
    }
    // `ln(xˢ⁻¹/Γ(s))`, for the shape s of one side.
    let power = |x: Wide<Double>, shape: Wide<Double>| {
        let excess = shape.in_units(0) - zero.int(1);
        let size = if excess.vanishes() {
            zero
        } else if x.value.vanishes() {
            zero.constant(-f64::MAX.sqrt()) * excess
        } else {
            log(&x) * excess
        };
        size - log_gamma(&shape)
    };
    let bell = |deviation: Wide<Double>| {
        -deviation.over(width).squared().in_units(1) - zero.constant(libm::log(TAU) / 2.0)
    };
    let (exponent, unit) = match family {
        Family::Normal => (bell(at[0].minus(node[0])), width.clone()),
        Family::Lognormal if at[0].value.vanishes() => return zero.into(),
        Family::Lognormal => (bell(log(&at[0].over(node[0])).into()), width.times(at[0])),
        Family::Gamma => {
            (power(at[0].over(width), node[0].over(width)) - at[0].over(width).in_units(0), width.clone())
        }
        Family::Beta => {
            let length = node[0].plus(node[1]);
            let side = |i: usize| power(at[i].over(&length), node[i].over(&length).over(width));
            (side(0) + side(1) + log_gamma(&width.inverse()), length)
        }
    };
    // No number that the solver takes is as far from 1.
    const FAR: f64 = 1e9;
    match exponent.high {
        FAR.. => zero.constant(f64::INFINITY).into(),
        near if near > -FAR => Wide::exponential(&exponent) / unit,
        _ => zero.into(),
    }
}

/// `ln Γ(x)` by Stirling's series, whose next term from 32 on is below 10⁻¹⁶.
fn log_gamma(x: &Wide<Double>) -> Double {
    let mut product = x.int(1);
    let mut x = x.clone();
    while x.log2_size() < 5.0 {
        product *= &x;
        x += x.int(1);
    }
    let plain = x.in_units(0);
    let r = x.inverse().in_units(0).high;
    let series = r * (1.0 / 12.0 - r * r * (1.0 / 360.0 - r * r * (1.0 / 1260.0 - r * r / 1680.0)));
    (plain - plain.constant(0.5)) * x.logarithm() - plain + plain.constant(libm::log(TAU) / 2.0 + series)
        - product.logarithm()
}
