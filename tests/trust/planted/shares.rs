//! A measure of r nodes is one member of the family of its moments up to order 2r − 2. Its share of the way from l to u must bring it back.

use bincp::rug::Rational;
use bincp::*;
use fastrand::Rng;

use super::atoms::{power_moments, ratio, weighted};
use super::{answered, realized};
use crate::oracle::power;
use crate::{Checked, exact, require};

fn check(seed: u64) -> Checked<&'static str> {
    let rng = &mut Rng::with_seed(seed);
    let mut steps: Vec<i64> = (1..40).collect();
    rng.shuffle(&mut steps);
    steps.truncate(rng.usize(2..18));
    steps.sort_unstable();
    let is_tensor = rng.bool();
    let (lower, width) = if is_tensor { (0, 1) } else { (rng.i64(-50..50), rng.i64(1..2000)) };
    let atoms = weighted(rng, steps.iter().map(|&step| ratio(40 * lower + step * width, 40)));
    let order = 2 * atoms.len() - 2;
    let moments = power_moments(&atoms, order + 2);
    let entry = |k: usize| -> Rational {
        atoms
            .iter()
            .map(|[node, weight]| power(&(1 - node.clone()), order - k) * power(node, k) * weight)
            .sum()
    };
    let problem: AnyProblem = match is_tensor {
        true => BinaryTensor::new((0..=order).map(entry)).unwrap().into(),
        false => {
            Moments::new(&moments[..=order], Support::interval(lower, lower + width).unwrap()).unwrap().into()
        }
    };

    let solver = Solver::<f64>::new();
    let range = answered(solver.exact_next_range(&problem))?.ok_or("there is no range")?;
    let [l, u] = [range.lower(), range.upper()].map(|end| exact(end.unwrap()));
    let share = (moments[order + 1].clone() - &l) / (u.clone() - &l);
    let found = realized(solver.between(share).decompose(&problem))?;
    let is_close = |found: &f64, truth: &Rational, size: &Rational| {
        (exact(found) - truth).abs() <= size.clone().abs() >> 51
    };
    let largest = Rational::from(lower.abs() + width);
    require!(found.rank() == atoms.len(), "{} nodes come back for {}", found.rank(), atoms.len());
    for ((node, weight), [place, mass]) in found.nodes().iter().zip(found.weights()).zip(&atoms) {
        require!(
            is_close(node, place, &largest) && is_close(weight, mass, mass),
            "{weight} at {node} is not {mass} at {place}"
        );
    }
    let range = found.next_range().ok_or("the answer has no range")?;
    let size = power(&largest, order + 1) * &moments[0];
    require!(
        is_close(range.lower().unwrap(), &l, &size) && is_close(range.upper().unwrap(), &u, &size),
        "l or u is wrong"
    );
    Ok(if is_tensor { "a tensor" } else { "moments" })
}

#[test]
fn a_planted_member_comes_back_from_its_share_of_the_way() {
    super::run("shares", 100, &[], check);
}
