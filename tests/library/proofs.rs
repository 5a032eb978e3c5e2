//! Copositivity, the certificate of a distance, and the checks that anyone can make of either.

use std::ops::ControlFlow;

use bincp::*;

fn numbers(text: &str) -> Vec<Number> {
    text.split_whitespace().map(|number| number.parse().unwrap()).collect()
}

fn form(coefficients: &str) -> BinaryTensor {
    BinaryTensor::from_counts(numbers(coefficients)).unwrap()
}

fn certified(tensor: &BinaryTensor, objective: &Objective) -> DistanceCertificate {
    let solver = Solver::<f64>::new();
    solver.certify(tensor, objective, &solver.nearest_with(tensor, objective).unwrap()).unwrap()
}

#[test]
fn forms_on_the_edge_of_the_cone_get_a_proof() {
    let tiny = format!("1/1{}", "0".repeat(100));
    for (coefficients, is_copositive) in [
        ("0 0 0", true),
        ("0 1 0", true),
        ("1 -2 1", true),
        ("1 -1 1", true),
        ("1 0 -4 0 4", true),
        ("0 1 -2 1 0", true),
        ("-1 0", false),
        ("0 1 -1 0", false),
        ("0 -1 1000000", false),
        // A simple root just where a cut would fall, and a triple one.
        ("2 -5 3", false),
        ("1 -3 3 -1", false),
        // It is −1 at a point of whole numbers, and below 0 nowhere else to 30 digits.
        ("900000030000000 -1800000120000001 900000090000002", false),
        (&format!("1 {tiny} -4 0 4"), true),
        (&format!("1 -{tiny} -4 0 4"), false),
    ] {
        let form = form(coefficients);
        let proof = form.copositive().unwrap();
        assert_eq!(proof.is_copositive(), is_copositive, "{coefficients}");
        assert_eq!(proof.holds_for(&form), Ok(true), "{coefficients}");
        if let Copositivity::NotCopositive(point) = proof {
            assert!(form.value(point).unwrap() < 0.into());
        }
    }
}

#[test]
fn a_rounded_form_is_read_exactly() {
    assert!(form("1.0 -0.2 0.01").copositive().unwrap().is_copositive());
    // The double 0.2 is above 1/5 by more than the double 0.01 makes up for.
    assert!(!BinaryTensor::from_counts([1.0, -0.2, 0.01]).unwrap().copositive().unwrap().is_copositive());
}

/// `(x − 10⁶·y)²·x³⁸ + y⁴⁰` has two roots within 10⁻¹²⁰ of each other, for which halving would take 400 cuts.
#[test]
fn a_certificate_is_short_however_small_the_margin() {
    let form = form(&format!("1 -2000000 1000000000000 {} 1", "0 ".repeat(37)));
    let Copositivity::Copositive(certificate) = form.copositive().unwrap() else { panic!() };
    assert!(certificate.cuts().len() < 10);
    assert_eq!(certificate.holds_for(&form), Ok(true));
}

#[test]
fn a_spoiled_proof_of_copositivity_is_refused() {
    // (x − y)²·(x² − xy + y²).
    let form = form("1 -3 4 -3 1");
    let holds = |square, cuts| {
        FormCertificate::new(numbers(square), numbers(cuts)).unwrap().holds_for(&form).unwrap()
    };
    assert!(holds("1 -1", "1/2") && holds("-3/7 3/7", "1/3 1/2 2/3"));
    for (square, cuts) in [
        ("1 -1", ""),
        ("1 -1", "1/10"),
        ("1 -2", "1/2"),
        ("0", "1/2"),
        ("0 0", "1/2"),
        ("1 -1 0 0", "1/2"),
        ("1 -1", "1/2 1/2"),
        ("1 -1", "1/2 1"),
        ("1 -1", "-1 1/2"),
    ] {
        assert!(!holds(square, cuts), "{square}; {cuts}");
    }
    let refutes = |point: [i32; 2], of| {
        Copositivity::NotCopositive(point.map(Number::from)).holds_for(&self::form(of)).unwrap()
    };
    assert!(refutes([1, 1], "1 -3 1"));
    assert!(!refutes([1, 1], "1 -2 1") && !refutes([1, -1], "1 3 1") && !refutes([0, 0], "-1 -1"));
}

#[test]
fn a_certificate_with_a_bad_number_is_an_error() {
    let not_finite = |name| Error::BadArgument { name, index: 0, needed: "finite" };
    assert_eq!(FormCertificate::new([1], [f64::NAN]), Err(not_finite("cuts")));
    assert_eq!(FormCertificate::new([0; 0], [0.5]), Err(Error::Empty { name: "square" }));
    assert!(matches!(FormCertificate::new([1], std::iter::repeat(0)), Err(Error::TooMany { .. })));
    assert_eq!(Witness::new([1], [f64::INFINITY]), Err(not_finite("q")));
    assert_eq!(Witness::new([1], [0; 0]), Err(Error::Empty { name: "q" }));
    let nowhere = Copositivity::NotCopositive([f64::NAN.into(), 1.into()]);
    assert_eq!(nowhere.holds_for(&form("1 1")), Err(not_finite("point")));
}

#[test]
fn a_witness_is_rebuilt_from_its_numbers() {
    let tensor = BinaryTensor::new([1, 0, 1, 0, 3, 0, 15]).unwrap();
    let verdict = tensor.check().unwrap();
    let witness = verdict.witness().unwrap();
    assert!(Witness::new(witness.factor(), witness.q()).unwrap().holds_for(&tensor));
    assert!(!Witness::new(witness.factor(), [1]).unwrap().holds_for(&tensor));
    assert!(!Witness::new([-1], [1]).unwrap().holds_for(&tensor));
}

#[test]
fn a_form_past_the_limit_is_refused_and_a_long_search_can_be_stopped() {
    let long =
        BinaryTensor::from_counts((0..=limits::MAX_ORDER).map(|k| (1_i128 << 70) - k as i128)).unwrap();
    assert!(matches!(long.copositive(), Err(Error::TooMany { limit: 64, .. })));
    let impatient = Solver::<f64>::new().on_progress(|_| ControlFlow::Break(()));
    assert_eq!(impatient.copositive(&form("1 -1 1")), Err(Error::Interrupted));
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
