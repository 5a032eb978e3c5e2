//! Planted measures, their moments, and whether an answer is that measure.

use bincp::rug::{Float, Rational};
use bincp::*;
use fastrand::Rng;

use super::{answered, realized};
use crate::oracle::Ends;
use crate::verdicts::{check_digits, check_errors};
use crate::{Checked, exact, require};

/// A node and its weight.
pub type Atom = [Rational; 2];

pub fn ratio(numerator: i64, denominator: i64) -> Rational {
    (numerator, denominator).into()
}

pub fn nearest_doubles(numbers: &[Rational]) -> Vec<f64> {
    numbers.iter().map(|x| Float::with_val(53, x).to_f64()).collect()
}

/// The `numbers` as they are, or rounded to doubles.
pub fn entries(numbers: &[Rational], is_rounded: bool) -> Vec<Number> {
    if is_rounded {
        nearest_doubles(numbers).into_iter().map(Number::from).collect()
    } else {
        numbers.iter().map(Number::from).collect()
    }
}

/// Weights from 1 to 9 at these `nodes`.
pub fn weighted(rng: &mut Rng, nodes: impl IntoIterator<Item = Rational>) -> Vec<Atom> {
    nodes.into_iter().map(|node| [node, rng.u8(1..10).into()]).collect()
}

pub fn power_moments(atoms: &[Atom], len: usize) -> Vec<Rational> {
    let mut moments = vec![Rational::new(); len];
    for [node, weight] in atoms {
        let mut term = weight.clone();
        for moment in &mut moments {
            *moment += &term;
            term *= node;
        }
    }
    moments
}

/// The mass, the mean, and the central moments of unit mass.
pub fn central_moments(atoms: &[Atom], len: usize) -> Vec<Rational> {
    let [mass, first] = power_moments(atoms, 2).try_into().unwrap();
    let mean = first / &mass;
    let offsets: Vec<_> = atoms.iter().map(|[x, w]| [x.clone() - &mean, w.clone() / &mass]).collect();
    [mass, mean].into_iter().chain(power_moments(&offsets, len).into_iter().skip(2)).collect()
}

/// A support with a finite end, and `count` atoms on twentieths of its first unit of length, of which one or two are on the ends.
pub fn on_an_end(rng: &mut Rng, count: usize) -> (Ends, Vec<Atom>) {
    let (lower, upper) =
        [(0, 10), (10, 20), (-10, 0), (-10, 10), (0, 3), (-3, 7), (3000, 21000)][rng.usize(..7)];
    let unit = if rng.u8(..4) == 0 { ratio(1, 10_000_000) } else { ratio(1, 10) };
    let lower: Rational = unit.clone() * lower;
    let upper: Rational = unit * upper;
    let mut places = vec![[0, 20][rng.usize(..2)]];
    let is_interval = rng.bool();
    if is_interval && count > 1 && rng.bool() {
        places = vec![0, 20];
    }
    let ends = match places[0] {
        _ if is_interval => Ends(Some(lower.clone()), Some(upper.clone())),
        0 => Ends(Some(lower.clone()), None),
        _ => Ends(None, Some(upper.clone())),
    };
    places.extend(rng.choose_multiple(1..20, count - places.len()));
    places.sort_unstable();
    let width = upper - &lower;
    (ends, weighted(rng, places.into_iter().map(|place| ratio(place, 20) * &width + &lower)))
}

/// Asks for the only measure that has the `moments`. Exact ones owe every digit of it. Rounded ones may fit fewer terms, but no more,
/// and the planted ones must be within the error bars.
pub fn check_recovered(
    solver: &Solver<f64>,
    moments: &Moments,
    planted: &[Atom],
) -> Checked<Decomposition<f64>> {
    let terms = realized(solver.decompose(moments))?;
    let (rank, count) = (terms.rank(), planted.len());
    require!(
        rank == count || rank < count && !moments.is_exact(),
        "{rank} nodes, where {count} were planted"
    );
    if moments.is_exact() {
        check_digits(planted, &terms, &exact(f64::EPSILON))?;
    } else if rank == count && 2 * count <= moments.order() + 1 {
        check_errors(planted, &terms, &answered(solver.uncertainty(moments, &terms))?)?;
    }
    Ok(terms)
}
