//! The tolerance that a row gets from its digits.

use super::*;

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
