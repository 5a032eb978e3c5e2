//! Bounds on the distance from the cone.

use super::*;

fn certified(tensor: &BinaryTensor, objective: &Objective) -> DistanceCertificate {
    let solver = Solver::<f64>::new();
    solver.certify(tensor, objective, &solver.nearest_with(tensor, objective).unwrap()).unwrap()
}

/// Each of these is nearest to 0, so its distance is its own norm.
#[test]
fn the_bounds_enclose_the_distance_in_every_norm() {
    let tensor = BinaryTensor::new([-1, -2, -4]).unwrap();
    let counts = BinaryTensor::from_counts([-1, -4, -4]).unwrap();
    for (tensor, objective, square) in [
        (&tensor, Objective::new(), 25.0),
        (&tensor, Objective::new().norm(Norm::Relative), 3.0),
        (&tensor, Objective::new().norm(Norm::ChiSquare), 33.0),
        (&tensor, Objective::new().weights([3, 2, 1]), 27.0),
        (&counts, Objective::new().weights([3, 2, 1]), 51.0),
        (&counts, Objective::new().norm(Norm::HilbertSchmidt).weights([3, 2, 1]), 35.0),
    ] {
        let certificate = certified(tensor, &objective);
        let distance = f64::sqrt(square);
        assert!(certificate.lower().to_f64() <= distance && distance <= certificate.upper().to_f64());
        assert!(certificate.upper().to_f64() - certificate.lower().to_f64() < 1e-15 * distance);
        assert_eq!(certificate.holds_for(tensor, &objective), Ok(true));
    }
}

/// The search and the certificate each have their own formula for a norm. These tensors have zeros, and counts above and below 1.
#[test]
fn the_bounds_agree_with_the_search_in_every_norm() {
    let mut rng = fastrand::Rng::with_seed(1);
    for case in 0..120 {
        let entries: Vec<i32> = (0..rng.usize(3..9)).map(|_| rng.i32(-3..30) * rng.i32(0..3)).collect();
        let tensor =
            if case % 2 == 0 { BinaryTensor::new(&entries) } else { BinaryTensor::from_counts(&entries) }
                .unwrap();
        let objective =
            Objective::new().norm([Norm::HilbertSchmidt, Norm::Relative, Norm::ChiSquare][case % 3]);
        let distance = *Solver::<f64>::new().nearest_with(&tensor, &objective).unwrap().distance();
        let certificate = certified(&tensor, &objective);
        approx::assert_relative_eq!(certificate.lower().to_f64(), distance, max_relative = 1e-14);
        approx::assert_relative_eq!(
            certificate.upper().to_f64(),
            distance,
            max_relative = 1e-14,
            epsilon = 1e-11
        );
        assert_eq!(certificate.holds_for(&tensor, &objective), Ok(true), "{entries:?}");
    }
}

#[test]
fn cp_input_has_no_separator() {
    for tensor in
        [BinaryTensor::new([13, 5, 2, 1, 1]), BinaryTensor::new([1.0, 0.1, 0.01]), BinaryTensor::new([0, 0])]
    {
        let tensor = tensor.unwrap();
        let certificate = certified(&tensor, &Objective::new());
        assert!(certificate.separator().iter().chain([certificate.lower()]).all(|x| *x == 0.into()));
        assert!(certificate.upper().to_f64() < 1e-14);
        assert_eq!(certificate.holds_for(&tensor, &Objective::new()), Ok(true));
    }
}

#[test]
fn a_fixed_precision_gives_bounds_that_are_wider_and_still_hold() {
    let tensor = BinaryTensor::new([1, 2, 1, 2, 1, 2, 1, 2, 1]).unwrap();
    let solver = Solver::<f64>::fixed();
    let certificate = solver.certify(&tensor, &Objective::new(), &solver.nearest(&tensor).unwrap()).unwrap();
    assert!((8.0 - 1e-9..8.0 - 1e-14).contains(&certificate.lower().to_f64()));
    assert_eq!(certificate.holds_for(&tensor, &Objective::new()), Ok(true));
}

#[test]
fn a_spoiled_certificate_of_a_distance_is_refused() {
    // The nearest tensor is (1, 1)² times 3/2, at the distance 1.
    let tensor = BinaryTensor::new([1, 2, 1]).unwrap();
    let holds = |bounds: [f64; 2], vectors: &[[f64; 2]], separator: &str, square: &str| {
        let of_form = FormCertificate::new(numbers(square), [0; 0]).unwrap();
        let certificate =
            DistanceCertificate::new(bounds, vectors.to_vec(), numbers(separator), of_form).unwrap();
        certificate.holds_for(&tensor, &Objective::new()).unwrap()
    };
    let vectors = [[1.0, 1.0], [0.5, 0.5], [0.5, 0.5]];
    assert!(holds([1.0, 1.0], &vectors, "1 -2 1", "1 -1"));
    assert!(!holds([1f64.next_up(), 2.0], &vectors, "1 -2 1", "1 -1"));
    assert!(!holds([0.5, 1f64.next_down()], &vectors, "1 -2 1", "1 -1"));
    assert!(!holds([1.0, -1.0], &vectors, "1 -2 1", "1 -1"));
    assert!(!holds([1.0, 1.0], &vectors[..2], "1 -2 1", "1 -1"));
    assert!(!holds([1.0, 1.0], &[[-1.0, -1.0], vectors[1], vectors[2]], "1 -2 1", "1 -1"));
    assert!(!holds([1.0, 1.0], &vectors, "1 -3 1", "1"));
    assert!(!holds([1.0, 1.0], &vectors, "1 2 1", "1"));
    assert!(!holds([1.0, 1.0], &vectors, "1 -2 1 0", "1 -1"));
    assert!(!holds([1.0, 1.0], &vectors, "0 0 0", "1"));
}

#[test]
fn what_has_no_certificate_says_why() {
    let solver = Solver::<f64>::new();
    let tensor = BinaryTensor::new([1, 2, 1]).unwrap();
    let nearest = solver.nearest(&tensor).unwrap();
    let refusal = |problem: AnyProblem, objective| {
        solver.certify(&problem, &objective, &nearest).unwrap_err().to_string()
    };
    assert!(
        refusal(Moments::new([1, 2, 1], Support::half_line()).unwrap().into(), Objective::new())
            .contains("moments")
    );
    assert!(refusal(tensor.clone().into(), Objective::new().keep([0])).contains("kept entries"));
    assert!(refusal(tensor.clone().into(), Objective::new().rank(1)).contains("rank"));
    assert!(refusal(tensor.clone().into(), Objective::new().errors([1])).contains("error bars"));
    assert!(refusal(tensor.clone().into(), Objective::new().weights([1, 0, 1])).contains("weight 1"));
    let long = BinaryTensor::new(vec![1; limits::MAX_CERTIFIED_ORDER + 2]).unwrap();
    assert!(refusal(long.into(), Objective::new()).contains("the limit is 513"));
}
