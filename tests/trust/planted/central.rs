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

/// The outer nodes lie on the ends, and the mean is off by up to its tolerance. An interval that is shorter than that has no such measure.
fn check_moved_mean(seed: u64) -> Checked<&'static str> {
    let rng = &mut Rng::with_seed(seed);
    let count = rng.usize(1..5);
    let kind = ["both ends", "the lower end", "the upper end", "too short"]
        [rng.usize(..if count > 1 { 4 } else { 3 })];
    // With a node on each end, one moment fewer already determines the measure. A wider support then has many.
    let len = if kind == "both ends" && rng.bool() { 2 * count - 1 } else { 2 * count + rng.usize(..3) };
    let origin = Rational::from(10).pow(rng.i32(0..8));
    let mut place = origin.clone();
    let mut next = |_| {
        place += Rational::from((rng.u8(4..9), 8));
        place.clone()
    };
    let nodes: Vec<Rational> = (0..count).map(&mut next).collect();
    let mut lower = nodes[0].clone();
    let mut upper = nodes[count - 1].clone();
    let planted = weighted(rng, nodes);
    let mut moments = central_moments(&planted, len.max(3));
    let tolerance = Rational::from(10).pow(-rng.i32(3..13));
    let error = moments[1].clone() * &tolerance * rng.i32(-90..=90) / 100;
    moments[1] += error;
    // The search is sure to find a fit within the tolerance over √(d + 1).
    for moment in moments.iter_mut().skip(2) {
        *moment *= tolerance.clone() * rng.i32(-25..=25) / 100 + 1;
    }
    match kind {
        // The mean's error is often larger than this, but a shift makes no more room.
        "too short" if tolerance > 2e-7 => return Ok("too coarse to be short"),
        "too short" => lower += tolerance.clone() * 100_000,
        "the lower end" => upper += 1,
        "the upper end" => lower -= 1,
        _ if count == 1 => upper += 1,
        _ => {}
    }
    let support = support_of(&Ends(Some(lower), Some(upper)));
    let problem = Moments::in_basis(entries(&moments, true), &Basis::Central, support).unwrap();
    let problem = problem.with_tolerance(&tolerance).unwrap();
    let verdict =
        within_steps(Solver::<f64>::new(), 100_000).decompose(&problem).map_err(|error| error.to_string())?;
    if kind == "too short" {
        require!(
            verdict.witness().is_some_and(|witness| witness.holds_for(&problem)),
            "{kind}: {verdict:?} for {planted:?}"
        );
        return Ok(kind);
    }
    let Some(terms) = verdict.cp() else { return Err(format!("{kind}: {verdict:?} for {planted:?}")) };
    let mean = |(node, offset): (&f64, &f64)| node - offset;
    let means: Vec<f64> = terms.nodes().iter().zip(terms.offsets()).map(mean).collect();
    let given = moments[1].to_f64();
    for mean in &means {
        require!(
            (mean - means[0]).abs() <= 4.0 * f64::EPSILON * (given + 4.0),
            "{kind}: the nodes have different means: {terms:?}"
        );
        require!(
            (mean - given).abs() <= 1.01 * tolerance.to_f64() * given,
            "{kind}: the mean has moved too far: {terms:?}"
        );
    }
    Ok(kind)
}

#[test]
fn a_rounded_mean_moves_both_ends_the_same_way() {
    super::run("moved means", 300, &[], check_moved_mean);
}

#[test]
fn a_variance_beyond_the_interval_is_refuted_however_rough_the_mean() {
    let support = Support::interval(1000, 1001).unwrap();
    let central = |mean: f64, variance: f64| {
        Moments::in_basis([1.0, mean, variance], &Basis::Central, support.clone()).unwrap()
    };
    let rough = |mean, variance| central(mean, variance).with_tolerance(1e-3).unwrap();
    for problem in [rough(1000.5, 2.0), central(1000.5, 0.250_000_000_002)] {
        assert!(problem.check().unwrap().witness().unwrap().holds_for(&problem));
    }
    // Only a mean near the middle has so large a variance.
    assert!(rough(1000.95, 0.249).check().unwrap().cp().is_some());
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
