//! Central moments of measures whose nodes span many decades, or lie far from 0 beside their gaps.

use bincp::rug::Rational;
use bincp::rug::ops::Pow;
use bincp::*;
use fastrand::Rng;

use super::atoms::{central_moments, check_recovered, entries, weighted};
use super::within_steps;
use crate::oracle::Ends;
use crate::{Checked, exact, require, support_of};

fn check(seed: u64) -> Checked<&'static str> {
    let rng = &mut Rng::with_seed(seed);
    let is_rounded = rng.u8(..3) == 0;
    let count = if seed % 199 == 198 && !is_rounded { rng.usize(7..25) } else { rng.usize(1..7) };
    let len = 2 * count + rng.usize(..3);
    // Doubles must hold the last moment.
    let most = (if is_rounded { 250 } else { 600 } / len as i32).min(40);
    let decades = [0, 1, 3, most][rng.usize(..4)];
    let origin = if rng.u8(..4) == 0 { Rational::from(10).pow(rng.i32(0..=most)) } else { Rational::new() };
    let node = |_| Rational::from(10).pow(rng.i32(-decades..=decades)) * rng.u8(1..100) / 10 + &origin;
    let mut nodes: Vec<Rational> = (0..count).map(node).collect();
    if rng.u8(..4) == 0 {
        nodes[0].clone_from(&origin);
    }
    nodes.sort();
    nodes.dedup();
    let ends = match rng.u8(..4) {
        0 => Ends(None, None),
        1 => Ends(Some(0.into()), nodes.last().map(|last| last.clone() + rng.u8(..2)).filter(|end| *end > 0)),
        2 => Ends(Some(origin), None),
        _ => Ends(Some(0.into()), None),
    };
    let planted = weighted(rng, nodes);
    let moments = central_moments(&planted, len);

    let problem =
        Moments::in_basis(entries(&moments, is_rounded), &Basis::Central, support_of(&ends)).unwrap();
    let solver = within_steps(Solver::new(), 100_000);
    let terms =
        check_recovered(&solver, &problem, &planted).map_err(|fault| format!("{fault}: {planted:?}"))?;
    if is_rounded {
        return Ok("rounded");
    }
    let offsets: Vec<_> = planted.iter().map(|[node, _]| node.clone() - &moments[1]).collect();
    let largest = offsets.iter().map(|offset| offset.clone().abs()).max().unwrap();
    for (found, offset) in terms.offsets().iter().zip(offsets) {
        let scale = if *found == 0.0 { largest.clone() } else { offset.clone().abs() };
        require!((exact(found) - offset).abs() <= scale >> 51, "an offset has a wrong digit");
    }
    Ok("exact")
}

#[test]
fn a_measure_comes_back_from_its_central_moments() {
    super::run("central", 300, &[], check);
}

#[test]
fn a_node_far_below_the_mean_has_its_own_digits() {
    let central = ["1", "666667/1000", "111110888889/500000", "-37036925926037037/500000000"];
    let central = central.map(|text| text.parse::<Number>().unwrap());
    let moments = Moments::in_basis(central, &Basis::Central, Support::half_line()).unwrap();
    assert_eq!(moments.decompose().unwrap().cp().unwrap().nodes(), [0.001, 1000.0]);
}

#[test]
fn a_mean_that_rounds_past_an_end_is_still_in_the_support() {
    let support = Support::interval(Rational::from((3, 10)), 1).unwrap();
    let at_the_end = Moments::in_basis([1.0, 0.3, 0.0], &Basis::Central, support.clone()).unwrap();
    assert_eq!(at_the_end.decompose().unwrap().cp().unwrap().nodes(), [0.3]);
    let outside = Moments::in_basis([1.0, 0.3 - 1e-13, 0.0], &Basis::Central, support).unwrap();
    assert!(outside.decompose().unwrap().witness().unwrap().holds_for(&outside));
}
