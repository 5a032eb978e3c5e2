//! What rounded data fix: the errors of terms and of recurrence coefficients, and the tolerance of printed digits.

use approx::assert_relative_eq;
use bincp::*;

use crate::numbers::fraction;

fn unit() -> Support {
    Support::interval(0, 1).unwrap()
}

/// The sum, over the entries, of how far `numbers` of the answer move when that one moves by the tolerance.
fn by_differences(entries: &[f64], tolerance: f64, numbers: impl Fn(&[f64]) -> Vec<f64>) -> Vec<f64> {
    const STEP: f64 = 1e-7;
    let (centre, mut total) = (numbers(entries), vec![0.0; numbers(entries).len()]);
    for k in 0..entries.len() {
        let mut moved = entries.to_vec();
        moved[k] *= 1.0 + STEP;
        for ((sum, new), old) in total.iter_mut().zip(numbers(&moved)).zip(&centre) {
            *sum += (new - old).abs() * tolerance / STEP;
        }
    }
    total
}

#[test]
fn the_errors_of_each_rule_are_its_differences() {
    let solver = |rule| Solver::<f64>::new().rule(rule);
    for (len, rule) in [(6, Rule::Lower), (5, Rule::Lower), (5, Rule::Upper), (4, Rule::Upper)] {
        let entries: Vec<f64> = (1..=len).map(|k| 3.0 / f64::from(k)).collect();
        let problem = |entries: &[f64]| Moments::new(entries, unit()).unwrap().with_tolerance(1e-9).unwrap();
        let terms = |entries: &[f64]| solver(rule).decompose(&problem(entries)).unwrap().into_cp().unwrap();
        let expected = by_differences(&entries, 1e-9, |entries| {
            let terms = terms(entries);
            [terms.nodes(), terms.weights(), &terms.moments(entries.len() + 1).unwrap()[entries.len()..]]
                .concat()
        });
        let errors = solver(rule).uncertainty(&problem(&entries), &terms(&entries)).unwrap();
        let found =
            [errors.node_errors(), errors.weight_errors(), &[*errors.next_moment_error().unwrap()]].concat();
        assert_relative_eq!(found[..], expected[..], max_relative = 1e-3, epsilon = 0.0);
    }
}

#[test]
fn the_errors_of_a_tensors_vectors_are_their_differences() {
    for (entries, rule) in
        [(&[9.0, 6.0, 6.0, 9.0][..], Rule::Lower), (&[1.0, 1.0, 2.0, 6.0, 24.0], Rule::Upper)]
    {
        let solver = Solver::<f64>::new().rule(rule);
        let problem = |entries: &[f64]| BinaryTensor::new(entries).unwrap().with_tolerance(1e-9).unwrap();
        let terms = |entries: &[f64]| solver.decompose(&problem(entries)).unwrap().into_cp().unwrap();
        let expected = by_differences(entries, 1e-9, |entries| {
            let terms = terms(entries);
            [terms.vectors().as_flattened(), terms.nodes(), terms.weights()].concat()
        });
        let errors = solver.uncertainty(&problem(entries), &terms(entries)).unwrap();
        let found =
            [errors.vector_errors().as_flattened(), errors.node_errors(), errors.weight_errors()].concat();
        assert_relative_eq!(found[..], expected[..], max_relative = 1e-3, epsilon = 0.0);
    }
}

#[test]
fn a_point_mass_has_the_errors_of_a_fitted_line() {
    // In logarithms, entry k is log w + k·log x. Least squares on three points weights them (5, 2, −1)/6 and (−1, 0, 1)/2.
    let (solver, problem) =
        (Solver::<f64>::new(), Moments::new([3.0, 1.5, 0.75], unit()).unwrap().with_tolerance(1e-6).unwrap());
    let errors = solver.uncertainty(&problem, solver.decompose(&problem).unwrap().cp().unwrap()).unwrap();
    assert_relative_eq!(errors.node_errors()[0], 0.5e-6, max_relative = 1e-6);
    assert_relative_eq!(errors.weight_errors()[0], 4e-6, max_relative = 1e-6);
}

#[test]
fn exact_input_has_no_errors_and_other_terms_are_refused() {
    let (solver, problem) =
        (Solver::<f64>::new(), Moments::new([2, 4, 10, 28], Support::half_line()).unwrap());
    let terms = solver.decompose(&problem).unwrap().into_cp().unwrap();
    let errors = solver.uncertainty(&problem, &terms).unwrap();
    assert_eq!([errors.node_errors(), errors.weight_errors()], [[0.0; 2]; 2]);
    assert_eq!(solver.recurrence(&problem).unwrap().beta_errors(), [0.0; 2]);
    let tensor = BinaryTensor::new([2.0, 4.0, 10.0, 28.0]).unwrap();
    assert!(matches!(solver.uncertainty(&tensor, &terms), Err(Error::WrongLength { .. })));
}

#[test]
fn the_errors_of_the_recurrence_are_its_differences() {
    let entries: Vec<f64> = (2..9).map(|k| 1.0 / f64::from(k)).collect();
    let found = |entries: &[f64]| {
        Solver::<f64>::new()
            .recurrence(&Moments::new(entries, unit()).unwrap().with_tolerance(1e-9).unwrap())
            .unwrap()
    };
    let expected =
        by_differences(&entries, 1e-9, |entries| [found(entries).alpha(), found(entries).beta()].concat());
    let errors = [found(&entries).alpha_errors(), found(&entries).beta_errors()].concat();
    assert_relative_eq!(errors[..], expected[..], max_relative = 1e-3, epsilon = 0.0);
    let of_zeta = by_differences(&entries, 1e-9, |entries| found(entries).zeta().to_vec());
    assert!(
        found(&entries)
            .zeta_errors()
            .iter()
            .zip(of_zeta)
            .all(|(error, least)| (0.99 * least..4.0 * least).contains(error))
    );
}

#[test]
fn the_recurrence_of_doubles_stops_where_their_digits_do() {
    // Jacobi's polynomials for the weight x on [0, 1].
    for count in [18, 40, 1002] {
        let problem = Moments::new((0..count).map(|k| 1.0 / f64::from(k + 2)), unit()).unwrap();
        let found = Solver::<f64>::new().recurrence(&problem).unwrap();
        assert!((6..=9).contains(&found.alpha().len()) && found.realizable() == count as usize);
        for ((alpha, error), k) in found.alpha().iter().zip(found.alpha_errors()).zip(0..) {
            assert!(
                (alpha - 0.5 - 0.5 / f64::from((2 * k + 1) * (2 * k + 3))).abs() <= *error && *error < 0.07
            );
        }
    }
}

#[test]
fn rounded_chains_end_on_the_boundary_as_exact_ones_do() {
    let found =
        |entries: &[f64]| Solver::<f64>::new().recurrence(&Moments::new(entries, unit()).unwrap()).unwrap();
    let one_size = found(&[1.0, 0.1, 0.01, 0.001, 0.0001]);
    assert_eq!(
        (one_size.alpha(), one_size.beta(), one_size.zeta()),
        (&[0.1][..], &[1.0][..], &[0.1, 0.0][..])
    );
    assert_eq!(found(&[1.0, 0.3, 0.3, 0.3, 0.3]).canonical(), [0.3, 1.0]);
}

#[test]
fn data_that_was_cp_before_it_was_printed_passes() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let (len, digits, signed) = (rng.i32(2..12), rng.usize(2..14), rng.bool());
        let atoms: Vec<_> = (0..rng.usize(1..4))
            .map(|_| (3.0 * rng.f64() - f64::from(u8::from(signed)), 0.1 + rng.f64()))
            .collect();
        let moments = (0..len).map(|k| atoms.iter().map(|(x, w)| w * x.powi(k)).sum::<f64>());
        let printed: Vec<Number> =
            moments.map(|moment| format!("{moment:.*e}", digits - 1).parse().unwrap()).collect();
        let support = Support::interval(-i32::from(signed), 3).unwrap();
        let problem = Moments::new(&printed, support).unwrap().with_printed_tolerance();
        assert!(problem.check().unwrap().cp().is_some_and(|fit| fit.rank() <= atoms.len()), "{printed:?}");
    }
}

#[test]
fn the_printed_tolerance_follows_the_longest_decimal() {
    let of_text = |row: &str| row.split(' ').map(|text| text.parse::<Number>().unwrap()).collect::<Vec<_>>();
    let tolerance =
        |tensor: Result<BinaryTensor, Error>| tensor.unwrap().with_printed_tolerance().tolerance().to_f64();
    for (found, digits) in [
        (tolerance(BinaryTensor::new(of_text("1234567 0.5000 0.00125 0.0000000"))), 4),
        (tolerance(BinaryTensor::from_counts(of_text("1 1.25 1.25 1"))), 3),
        (tolerance(BinaryTensor::from_counts([1.0, 0.12345, 0.1, 1.0])), 5),
        (tolerance(BinaryTensor::new([1.0_f32, 0.1, 0.01, 0.001])), 1),
    ] {
        assert_relative_eq!(found, 10f64.powi(1 - digits).min(0.9375), max_relative = 1e-6);
    }
    assert_eq!(tolerance(BinaryTensor::new([1, 2, 1])), 0.0);
}

#[test]
fn what_is_worked_out_from_rounded_numbers_is_rounded() {
    let (rounded, exact) =
        (BinaryTensor::from_counts([1.0, 3.0, 3.0, 1.0]), BinaryTensor::from_counts([1, 3, 3, 1]));
    for (tensor, is_exact) in [(rounded.unwrap(), false), (exact.unwrap(), true)] {
        let turned = tensor.transform([[1, 2], [3, 4]]).unwrap();
        let others = [tensor.h2()[(0, 0)].clone(), tensor.value([1, 2]).unwrap(), tensor.norm_squared()];
        let numbers = [tensor.entries(), &tensor.y(), turned.entries(), &others].concat();
        assert!(numbers.iter().all(|number| number.is_exact() == is_exact));
    }
}

#[test]
fn the_shortcuts_answer_entries_that_are_finer_than_their_answer() {
    let third = DoubleDouble::from(1) / DoubleDouble::from(3);
    let problem = Moments::new([1.into(), third, third * third], unit()).unwrap();
    assert_eq!(problem.decompose().unwrap().cp().unwrap().nodes(), [1.0 / 3.0]);
    assert_eq!((problem.check().unwrap().status(), *problem.nearest().unwrap().distance()), ("cp", 0.0));
    assert_eq!(problem.with_tolerance(1e-20).unwrap().decompose(), Err(Error::ToleranceTooFine));
}

#[test]
fn a_rule_is_unique_only_if_every_rule_is_that_one() {
    for (gap, [lower, upper]) in
        (8..=17).flat_map(|gap| [(gap, [0.0, 1.0]), (gap, [-1.0, 3.0]), (gap, [2.0, 2.5])])
    {
        for inner in [&[][..], &[(lower + upper) / 2.0]] {
            let nodes = [&[lower, upper - 10f64.powi(-gap)], inner].concat();
            let entries: Vec<f64> =
                (0..2 * nodes.len() as i32 - 1).map(|k| nodes.iter().map(|x| x.powi(k)).sum()).collect();
            let support = Support::interval(lower, upper).unwrap();
            let problem = Moments::new(&entries, support.clone()).unwrap();
            let [first, second] = [Rule::Lower, Rule::Upper].map(|rule| {
                let (terms, mut rules) = (
                    Solver::<f64>::new().rule(rule).decompose(&problem).unwrap().into_cp().unwrap(),
                    Rules::new(),
                );
                Batch::new(entries.len())
                    .unwrap()
                    .support(support.clone())
                    .rule(rule)
                    .invert(&entries, &mut rules)
                    .unwrap();
                assert_eq!(rules.get(0).unwrap().nodes(), terms.nodes());
                terms
            });
            assert_eq!(first.is_unique(), second.is_unique());
            assert!(
                if first.is_unique() { first.nodes() == second.nodes() && gap > 8 } else { gap < 17 },
                "{entries:?}"
            );
        }
    }
}

fn condition_bits(problem: &impl Problem) -> f64 {
    Solver::<f64>::new().condition_bits(problem).unwrap().into_cp().unwrap()
}

#[test]
fn the_condition_number_is_the_greatest_relative_difference() {
    let bits_of = |changes: Vec<f64>, sizes: Vec<f64>| {
        changes.iter().zip(sizes).map(|(change, size)| (change / size).log2()).fold(0.0, f64::max)
    };
    // In the second, the small node decides.
    for entries in [&[6.0, 3.0, 2.0, 1.5, 1.2, 1.0][..], &[2.0, 1.001, 1.000_001, 1.000_000_001]] {
        let problem = |entries: &[f64]| Moments::new(entries, Support::half_line()).unwrap();
        let numbers = |entries: &[f64]| {
            let terms = problem(entries).decompose().unwrap().into_cp().unwrap();
            [terms.nodes(), terms.weights()].concat()
        };
        let expected = bits_of(by_differences(entries, 1.0, numbers), numbers(entries));
        assert_relative_eq!(condition_bits(&problem(entries)), expected, epsilon = 0.01);
    }

    // A tensor's mirror image has the nodes 1 − p, and the same condition.
    let entries = [1.000_000_001, 1.000_001, 1.001, 2.0];
    let mirrored = BinaryTensor::new(entries.into_iter().rev()).unwrap();
    let numbers = |entries: &[f64]| {
        let terms = BinaryTensor::new(entries).unwrap().decompose().unwrap().into_cp().unwrap();
        let complements: Vec<_> = terms.nodes().iter().map(|node| 1.0 - node).collect();
        [terms.nodes(), &complements, terms.weights()].concat()
    };
    let expected = bits_of(by_differences(&entries, 1.0, numbers), numbers(&entries));
    assert_relative_eq!(condition_bits(&BinaryTensor::new(entries).unwrap()), expected, epsilon = 0.01);
    assert_relative_eq!(condition_bits(&mirrored), expected, epsilon = 0.01);
}

#[test]
fn the_condition_number_foretells_the_bits_that_the_kernels_lose() {
    for len in [4, 10, 20, 60, 100] {
        let entries: Vec<Number> = (1..=len).map(|k| fraction(1, k)).collect();
        let moments = Moments::new(&entries, unit()).unwrap();
        let truth = Solver::<Mp<512>>::new().decompose(&moments).unwrap().into_cp().unwrap();
        let like = Mp::<300>::from(0);
        let rounded: Vec<_> = entries.iter().map(|entry| like.number(entry)).collect();
        let (_, weights) = hankel::Jacobi::from_moments(&rounded).unwrap().gauss(len / 2).unwrap();
        let error = |(found, truth): (Mp<300>, &Mp<512>)| {
            (truth.number(&found.into()) / truth - 1.0).to_double().abs()
        };
        let lost = 300.0 + weights.into_iter().zip(truth.weights()).map(error).fold(0.0, f64::max).log2();
        let foretold = condition_bits(&moments);
        assert!((foretold - 8.0..foretold + 2.0).contains(&lost), "{len}: {lost} bits, not {foretold}");
    }
}

#[test]
fn a_node_at_zero_has_no_condition_and_other_verdicts_have_none_at_all() {
    let solver = Solver::<f64>::new();
    assert!(condition_bits(&Moments::new([3, 0, 2, 0, 2, 0], Support::line()).unwrap()) < 4.0);
    assert!(condition_bits(&Moments::new([3.0, 1e-17, 2.0, 0.0, 2.0, 0.0], Support::line()).unwrap()) < 4.0);
    assert!(condition_bits(&BinaryTensor::new([1, 0, 0, 1]).unwrap()) < 2.0);
    assert_eq!(condition_bits(&BinaryTensor::new([0, 0, 0]).unwrap()), 0.0);
    assert!(solver.condition_bits(&BinaryTensor::new([1, 2, 1]).unwrap()).unwrap().witness().is_some());
    let limit = Moments::new([1, 1, 1, 2], Support::half_line()).unwrap();
    assert!(solver.condition_bits(&limit).unwrap().limit().is_some());
    let central = Moments::in_basis([1, 5, 1, 0], &Basis::Central, Support::line()).unwrap();
    assert_eq!(solver.condition_bits(&central), Err(Error::NeedsPowers { name: "condition_bits" }));
}
