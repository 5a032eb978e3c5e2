//! The condition number.

use super::*;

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
