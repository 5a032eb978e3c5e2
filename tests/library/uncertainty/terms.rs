//! The error bars of terms.

use super::*;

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
