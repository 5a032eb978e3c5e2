//! `f32` as the type of an answer, for every question.

use approx::assert_relative_eq;
use bincp::*;

fn solver() -> Solver<f32> {
    Solver::new()
}

fn exponential(len: u64) -> Moments {
    Moments::new((0..len).map(|k| (1..=k).product::<u64>()), Support::half_line()).unwrap()
}

#[track_caller]
fn assert_rounds(singles: &[f32], doubles: &[f64], epsilons: f32) {
    let rounded: Vec<f32> = doubles.iter().map(|&x| x as f32).collect();
    assert_relative_eq!(singles, &rounded[..], epsilon = 0.0, max_relative = epsilons * f32::EPSILON);
}

#[test]
fn exact_entries_get_every_digit_of_a_single() {
    for solver in [solver(), Solver::fixed(), solver().max_bits(53)] {
        let terms = solver.decompose(&BinaryTensor::new([9, 6, 6, 9]).unwrap()).unwrap();
        assert_eq!(terms.cp().unwrap().vectors(), [[2.0, 1.0], [1.0, 2.0]]);
    }
    let moments = exponential(20);
    let singles = solver().decompose(&moments).unwrap().into_cp().unwrap();
    let doubles = moments.decompose().unwrap().into_cp().unwrap();
    assert_rounds(singles.nodes(), doubles.nodes(), 1.0);
    assert_rounds(singles.weights(), doubles.weights(), 1.0);
    assert_eq!(solver().recurrence(&moments).unwrap().zeta()[..4], [1.0, 1.0, 2.0, 2.0]);
}

#[test]
fn rounded_singles_get_their_planted_rank_and_errors_that_hold_the_nodes() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let nodes = [0.1 + 0.2 * rng.f32(), 0.6 + 0.3 * rng.f32()];
        let moment = |k: i32| (f64::from(nodes[0]).powi(k) + f64::from(nodes[1]).powi(k)) as f32;
        let moments =
            Moments::new((0..rng.i32(4..10)).map(moment), Support::interval(0, 1).unwrap()).unwrap();
        let rule = solver().decompose(&moments).unwrap().into_cp().unwrap();
        let errors = solver().uncertainty(&moments, &rule).unwrap();
        assert_eq!(rule.rank(), 2);
        assert!((0..2).all(|j| (rule.nodes()[j] - nodes[j]).abs() <= errors.node_errors()[j]));
    }
}

#[test]
fn a_single_refuses_a_finer_tolerance_and_a_result_beyond_its_range() {
    assert_eq!(
        solver().decompose(&BinaryTensor::new([1.0, 1.0]).unwrap()).err(),
        Some(Error::ToleranceTooFine)
    );
    for entry in [format!("1{:040}", 0), format!("1/1{:040}", 0)] {
        let moments =
            Moments::new([1.into(), entry.parse::<Number>().unwrap()], Support::half_line()).unwrap();
        assert_eq!(solver().decompose(&moments).err(), Some(Error::OutOfRange));
        assert_eq!(solver().nearest(&moments).err(), Some(Error::OutOfRange));
    }
}

#[test]
fn every_other_question_is_answered_in_singles() {
    let wide = Solver::<f64>::new();
    let tensor = BinaryTensor::new([7, 3, 5, 1, 4, 2]).unwrap();
    assert_rounds(
        solver().nearest(&tensor).unwrap().entries(),
        wide.nearest(&tensor).unwrap().entries(),
        2.0,
    );

    let moments = exponential(5);
    let bounds = solver().bounds(&moments, [2]).unwrap().into_cp().unwrap();
    assert_rounds(bounds.lower(), wide.bounds(&moments, [2]).unwrap().cp().unwrap().lower(), 2.0);
    let median = solver().quantile_bounds(&moments, [0.5]).unwrap().into_cp().unwrap();
    assert_rounds(median.upper(), wide.quantile_bounds(&moments, [0.5]).unwrap().cp().unwrap().upper(), 2.0);

    let extended = solver().nodes(4).extend(Family::Gamma).decompose(&moments).unwrap().into_cp().unwrap();
    assert_rounds(extended.weights(), exponential(8).decompose().unwrap().cp().unwrap().weights(), 2.0);
    let two_bells = Moments::new([2, 0, 20, 0, 276], Support::line()).unwrap();
    let density = solver().density(&two_bells, Family::Normal).unwrap().into_cp().unwrap();
    assert_rounds(density.nodes(), &[-3.0, 3.0], 2.0);
    assert_rounds(solver().secondary_rules(&density, 2).unwrap()[1].nodes(), &[2.0, 4.0], 2.0);

    let counts = Observations::from_counts([30, 8, 5, 9, 21]).unwrap();
    assert_rounds(solver().fit(&counts).unwrap().entries(), wide.fit(&counts).unwrap().entries(), 20.0);

    let chebyshev =
        Moments::in_basis([1.0_f32, 0.0, 0.0, 0.0], &Basis::Chebyshev, Support::interval(-1, 1).unwrap());
    let rule = solver().decompose(&chebyshev.unwrap()).unwrap().into_cp().unwrap();
    assert_rounds(rule.nodes(), &[-0.5f64.sqrt(), 0.5f64.sqrt()], 1.0);
    let points =
        solver().moments_of_points([(0, 1), (1, 4), (2, 6), (3, 4), (4, 1)], 2, Support::line()).unwrap();
    assert_eq!(solver().decompose(&points).unwrap().cp().unwrap().nodes(), [1.0, 3.0]);
}

#[test]
fn a_weight_function_in_singles_gives_its_rule_within_its_estimate() {
    type Case = (fn(f32) -> f32, Support, [f64; 2]);
    let root = f64::sqrt;
    let cases: [Case; 4] = [
        (|x| (-x).exp(), Support::half_line(), [2.0 - root(2.0), 2.0 + root(2.0)]),
        (|x| (-(x - 5.0) * (x - 5.0) / 2.0).exp(), Support::line(), [4.0, 6.0]),
        (
            |x| 1.0 / ((1.0 - x) * (1.0 + x)).sqrt(),
            Support::interval(-1, 1).unwrap(),
            [-root(0.5), root(0.5)],
        ),
        (
            |x| -x.ln(),
            Support::interval(0, 1).unwrap(),
            [(15.0 - root(106.0)) / 42.0, (15.0 + root(106.0)) / 42.0],
        ),
    ];
    for (weight, support, nodes) in cases {
        let (moments, error) = solver().moments_of_weight(weight, 2, support).unwrap();
        assert!(error < 1e-3, "{error}");
        assert_rounds(
            solver().decompose(&moments).unwrap().cp().unwrap().nodes(),
            &nodes,
            10.0 * error / f32::EPSILON,
        );
    }
}

#[test]
fn a_number_is_rounded_to_a_single_only_once() {
    let tie = 1.0 + f64::from(f32::EPSILON) / 2.0;
    let beside = |by: f64| Number::from(DoubleDouble::from(tie) + by);
    assert_eq!([-1e-25, 0.0, 1e-25].map(|by| 0f32.number(&beside(by))), [1.0, 1.0, 1.0 + f32::EPSILON]);
}
