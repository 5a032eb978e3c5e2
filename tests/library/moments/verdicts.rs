//! Ranks, witnesses, and what an answer says of itself.

use super::*;

/// Sets of the kinds that break other programs, as text, with the number of nodes that each supports.
#[test]
#[rustfmt::skip]
fn sets_from_the_field_get_their_rank() {
    let (half, line) = (Support::half_line, Support::line);
    for (name, support, text, tolerance, rank) in [
        ("one size in SI units", half(), "3.125e12 6.25e6 12.5 2.5e-5 5e-11", None, Some(1)),
        ("two sizes in metres", half(), "1.0 1.5e-6 2.5e-12 4.5e-18", None, Some(2)),
        ("an empty cell", half(), "0.0 0.0 0.0 0.0 0.0", None, Some(0)),
        ("a mass just below zero", half(), "-8.1956e-109 0 0 0 0", None, None),
        ("a nearly empty cell", half(), "5.0e-31 7.5e-29 1.25e-26 2.25e-24", None, Some(2)),
        ("one negative velocity", line(), "1.0 -2.0 4.0 -8.0 16.0 -32.0", None, Some(1)),
        ("a weight of 1e-12", line(), "1.000000000001 1.999999999999 4.000000000001 7.999999999999", None, Some(2)),
        ("a corrupted third moment", half(), "1 5 26 101 778 4450 26140 157400", None, None),
        ("ten decimals", half(), "1.0 1.6487212707 2.7182818285 4.4816890703 7.3890560989", Some(1e-9), Some(1)),
        ("an odd number of moments", half(), "1 2.708217669 8.951330468 35.95258119 174.4370267", None, Some(3)),
        ("sizes a decade apart", half(), "1.0 370.0 336700.0 333667000.0 333366670000.0 333336666700000.0 3.33333666667e+17 3.3333336666667e+20", None, Some(3)),
        ("fresh nuclei of no size", half(), "1e18 0.0 0.0 0.0 0.0 0.0", None, Some(1)),
        ("nuclei beside one size", half(), "3.0 1e-9 1e-18 1e-27 1e-36 1e-45", None, Some(2)),
        ("a gas at rest", line(), "1.2 0.0 1.2 0.0 3.6 0.0", None, Some(3)),
        ("two crossing jets", line(), "0.2 0.0 1.8 0.0 16.2 0.0 145.8", None, Some(2)),
        ("a negative variance", line(), "1.0 0.3 0.089 0.027", None, None),
        ("a cell near underflow", half(), "2e-300 4e-300 1e-299 2.8e-299", None, Some(2)),
    ] {
        let moments = Moments::new(text.split(' ').map(number), support).unwrap();
        let moments = tolerance.into_iter().fold(moments, |moments, tolerance| moments.with_tolerance(tolerance).unwrap());
        let verdict = moments.decompose().unwrap();
        assert_eq!(verdict.cp().map(Decomposition::rank), rank, "{name}");
        let Some(rule) = verdict.cp() else { assert!(verdict.witness().unwrap().holds_for(&moments)); continue };
        for (moment, k) in moments.entries().iter().zip(0..) {
            let terms = || rule.nodes().iter().zip(rule.weights()).map(|(x, w)| w * x.powi(k));
            let scale: f64 = terms().map(f64::abs).sum();
            assert!((terms().sum::<f64>() - moment.to_f64()).abs() <= moments.tolerance().to_f64() * scale, "{name}");
        }
    }
}

#[test]
fn a_small_witness_has_plain_coefficients() {
    let verdict = Moments::new([1, 5, 26, 101], Support::half_line()).unwrap().decompose().unwrap();
    assert_eq!(verdict.witness().unwrap().q(), [number("-26/5"), number("1")]);
}

#[test]
fn a_fixed_precision_never_gives_an_underflow_as_zero() {
    let tiny = |text: &str| {
        Moments::new(text.split(' ').map(number), Support::half_line()).unwrap().with_tolerance(0).unwrap()
    };
    assert!(Solver::<f64>::fixed().recurrence(&tiny("1 1e-200 2e-400")).is_err());
    let verdict = Solver::<f64>::fixed().decompose(&tiny("1 1e-100 2e-200 5e-300")).unwrap();
    assert_eq!(verdict.cp().unwrap().next_range(), None);
}

#[test]
fn the_prime_of_the_residues_in_a_denominator_hides_no_zero() {
    let moments = ["1", "1/4294967291", "1/18446744030759878681"].map(number);
    let verdict = Solver::<f64>::new()
        .max_bits(4096)
        .decompose(&Moments::new(moments, Support::line()).unwrap())
        .unwrap();
    assert_eq!(verdict.cp().unwrap().nodes(), [1.0 / 4294967291.0]);
}

#[test]
fn a_verdict_gives_up_its_terms_and_always_has_a_report() {
    let verdict =
        |entries: [i32; 3]| Moments::new(entries, Support::half_line()).unwrap().decompose().unwrap();
    let (realizable, limit, neither) = (verdict([2, 6, 18]), verdict([1, 0, 5]), verdict([1, 2, 1]));
    assert_eq!(neither.report(), neither.witness().unwrap().report());
    assert_eq!(limit.report(), limit.limit().unwrap().report());
    assert!(
        realizable.limit().is_none() && limit.clone().into_cp().is_none() && neither.into_limit().is_none()
    );
    assert_eq!(limit.into_limit().unwrap().moments(3).unwrap(), [1.0, 0.0, 0.0]);

    let rule = realizable.into_cp().unwrap();
    assert_eq!(rule.moments(700), Err(Error::Overflow { name: "moment", index: 646 }));
    assert_eq!(rule.moments(usize::MAX), Err(Error::TooManyEntries));
    assert_eq!(rule.into_rule(), (vec![3.0], vec![2.0]));
}

#[test]
fn an_answer_says_when_a_wider_type_would_hold_more() {
    let moments = AnyProblem::from(Moments::new([1.0, 1e200], Support::half_line()).unwrap());
    assert!(moments.decompose().unwrap().cp().unwrap().needs_wider_type());
    assert!(!Solver::<BigFloat>::new().decompose(&moments).unwrap().cp().unwrap().needs_wider_type());
    assert!(moments.with_tolerance(1e-30).unwrap().decompose().unwrap_err().needs_wider_type());
}

#[test]
fn a_size_at_its_limit_is_taken_and_one_past_it_is_refused() {
    use bincp::limits::*;

    let ones = |len: usize| Moments::new(vec![1; len], Support::half_line());
    let longest = ones(MAX_ORDER + 1).unwrap();
    assert_eq!(ones(MAX_ORDER + 2), Err(Error::TooManyEntries));
    assert!("7".repeat(MAX_DIGITS).parse::<Number>().is_ok());
    assert_eq!(
        "7".repeat(MAX_DIGITS + 1).parse::<Number>(),
        Err(Error::TooManyDigits { digits: MAX_DIGITS + 1 })
    );
    assert!(format!("1e-{MAX_EXPONENT}").parse::<Number>().is_ok());
    assert_eq!(format!("1e-{}", MAX_EXPONENT + 1).parse::<Number>(), Err(Error::ExponentTooLarge));

    let (solver, point) = (Solver::<f64>::new, ones(3).unwrap());
    assert!(solver().max_bits(MAX_BITS).check(&point).is_ok());
    assert_eq!(solver().max_bits(MAX_BITS + 1).check(&point), Err(Error::BadPrecision));
    assert!(solver().nodes(MAX_NODES).leading(&longest).is_ok());
    assert_eq!(solver().nodes(MAX_NODES + 1).leading(&longest), Err(Error::BadNodes { least: 1 }));
    let extended = |nodes| solver().nodes(nodes).extend(Family::Gamma).decompose(&point);
    assert!(extended(MAX_CLOSURE_NODES).is_ok());
    assert!(matches!(extended(MAX_CLOSURE_NODES + 1), Err(Error::TooMany { limit: MAX_CLOSURE_NODES, .. })));
}
