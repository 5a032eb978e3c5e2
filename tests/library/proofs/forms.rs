//! Copositive forms, and certificates that are rebuilt from their numbers.

use super::*;

fn form(coefficients: &str) -> BinaryTensor {
    BinaryTensor::from_counts(numbers(coefficients)).unwrap()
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
