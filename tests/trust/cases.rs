//! Seeded problems: random, degenerate, barely perturbed, subnormal and near overflow.

use bincp::rug::{Float, Rational};
use fastrand::Rng;

use crate::oracle::{Ends, power};

/// One case in so many has an order from 18 to 71.
pub const LONG_EVERY: u64 = 251;

#[derive(Debug)]
pub struct Case {
    pub entries: Vec<Rational>,
    /// The nearest doubles, for the rounded reading.
    pub floats: Option<Vec<f64>>,
    /// `None` for a tensor.
    pub support: Option<Ends>,
    /// The nodes and weights that gave the entries, if nothing has moved them since.
    pub planted: Option<Vec<[Rational; 2]>>,
}

fn ratio(numerator: i64, denominator: i64) -> Rational {
    (numerator, denominator).into()
}

fn two_to(exponent: i32) -> Rational {
    Rational::from(1) << exponent
}

fn support(rng: &mut Rng) -> Ends {
    let (lo, hi) = [(0, 10), (-10, 10), (30, 85), (1, 12), (-7, 0), (-20, 3)][rng.usize(..6)];
    let (lo, hi) = (ratio(lo, 10), ratio(hi, 10));
    match rng.usize(..6) {
        0 => Ends(None, None),
        1 => Ends(None, Some(hi)),
        2 => Ends(Some(lo), None),
        3 => Ends(Some(0.into()), None),
        _ => Ends(Some(lo), Some(hi)),
    }
}

/// Distinct rising nodes: some at the ends, some nearly equal, and some weights decades apart.
fn atoms(rng: &mut Rng, Ends(lo, hi): &Ends, most: usize) -> Vec<[Rational; 2]> {
    let left = lo.clone().unwrap_or_else(|| hi.clone().unwrap_or(4.into()) - 7);
    let width = hi.clone().map_or(7.into(), |hi| hi - &left);
    let steps = if most > 14 { 98 } else { 14 };
    let mut places: Vec<_> =
        (0..rng.usize(1..=most)).map(|_| ratio(rng.i64(-2..=steps + 2).clamp(0, steps), steps)).collect();
    if rng.u8(..6) == 0 {
        places.push((places[0].clone() - two_to(-rng.i32(6..60))).abs());
    }
    places.sort();
    places.dedup();
    let spread = if rng.u8(..6) == 0 { 70 } else { 0 };
    let weight = |rng: &mut Rng| ratio(rng.i64(1..100), 10) * two_to(rng.i32(-spread..=spread));
    places.into_iter().map(|place| [place * &width + &left, weight(rng)]).collect()
}

pub fn case(seed: u64) -> Case {
    let rng = &mut Rng::with_seed(seed);
    let order = if rng.u8(..20) == 0 { rng.usize(12..18) } else { rng.usize(1..12) };
    let order = if seed.is_multiple_of(LONG_EVERY) { rng.usize(18..72) } else { order };
    let mut support = (rng.u8(..3) > 0).then(|| support(rng));
    let mut planted = atoms(rng, support.as_ref().unwrap_or(&Ends(Some(0.into()), None)), order / 2 + 3);

    let (mass, length) = match rng.u8(..12) {
        0 => (two_to(-rng.i32(1000..1075)), two_to(0)),
        1 => (two_to(rng.i32(950..1020)), two_to(-2)),
        2 => (two_to(40), two_to(-20)),
        3 => (two_to(rng.i32(-500..500)), two_to(rng.i32(-60..60))),
        _ => (two_to(0), two_to(0)),
    };
    planted
        .iter_mut()
        .for_each(|[node, weight]| (*node, *weight) = (node.clone() * &length, weight.clone() * &mass));
    support.iter_mut().flat_map(|Ends(lo, hi)| lo.iter_mut().chain(hi)).for_each(|end| *end *= &length);
    let mut entries: Vec<Rational> =
        (0..=order).map(|k| planted.iter().map(|[x, w]| power(x, k) * w).sum()).collect();

    let kind = rng.u8(..10);
    let place = [0, order - 1, order, order, rng.usize(..=order)][rng.usize(..5)];
    let sign = if rng.bool() { 1 } else { -1 };
    match kind {
        0 => entries = (0..=order).map(|_| [-1, 0, 0, 0, 1, 1, 2, 5][rng.usize(..8)].into()).collect(),
        1 => entries[place] *= 1 + sign * two_to(-rng.i32(30..200)),
        2 => entries[place] *= 1 + sign * two_to(-rng.i32(1..30)),
        3 => entries[order] += sign * mass * power(&length, order),
        _ => {}
    }
    let floats: Vec<f64> = entries.iter().map(|x| Float::with_val(53, x).to_f64()).collect();
    let mut planted = (kind > 3).then_some(planted);
    if rng.bool() || !floats.iter().all(|x| x.is_finite()) {
        return Case { entries, floats: None, support, planted };
    }
    planted.take_if(|_| floats.iter().zip(&entries).any(|(x, exact)| !x.is_normal() && *exact != 0));
    let entries = floats.iter().map(|&x| Rational::from_f64(x).unwrap()).collect();
    Case { entries, floats: Some(floats), support, planted }
}
