//! The examples of Fan, Nie and Zhou, at every precision and by both methods.

use bincp::*;

const FIVE: [[f64; 2]; 5] = [[1.0, 0.0], [2.0, 1.0], [1.0, 1.0], [1.0, 2.0], [0.0, 1.0]];

fn number(text: &str) -> Number {
    text.parse().unwrap()
}

fn float(x: impl Into<Number>) -> f64 {
    x.into().to_f64()
}

fn hilbert(order: usize) -> BinaryTensor {
    BinaryTensor::new((1..=order + 1).map(|k| number(&format!("1/{k}")))).unwrap()
}

fn factorials(order: u64) -> BinaryTensor {
    BinaryTensor::new((0..=order).map(|k| (1..=k).product::<u64>())).unwrap()
}

fn five(order: i32) -> BinaryTensor {
    BinaryTensor::new(
        (0..=order).map(|k| FIVE.iter().map(|[x, y]| x.powi(order - k) * y.powi(k)).sum::<f64>() as i64),
    )
    .unwrap()
}

/// A tensor, the paper's vectors by rising node, and its l and u where it gives them.
type Example = (BinaryTensor, Vec<[f64; 2]>, Option<[&'static str; 2]>);

#[rustfmt::skip]
fn examples() -> Vec<Example> {
    vec![
        (BinaryTensor::new([13, 5, 2, 1, 1]).unwrap(), vec![[1.8983, 0.7251], [0.3523, 0.9223]], None),
        (hilbert(4), vec![[0.5774, 0.0], [0.8461, 0.3004], [0.7833, 0.6618]], Some(["9/100", "71/780"])),
        (hilbert(5), vec![[0.7740, 0.0872], [0.8503, 0.4251], [0.7740, 0.6868]], None),
        (hilbert(6), vec![[0.63, 0.0], [0.8308, 0.1764], [0.8541, 0.5044], [0.7772, 0.7084]], Some(["899/13545", "251/3780"])),
        (hilbert(7), vec![[0.7789, 0.0541], [0.8521, 0.2812], [0.8521, 0.5709], [0.7789, 0.7248]], None),
        (five(6), vec![[1.0296, 0.0], [2.0032, 1.0136], [1.0295, 1.9903], [0.2336, 1.247]], Some(["11213/252", "11215/252"])),
        (five(7), vec![[1.1843, 0.1966], [1.9969, 1.0138], [1.0138, 1.9969], [0.1966, 1.1843]], None),
        (five(8), FIVE.to_vec(), Some(["345/2", "345/2"])),
        (five(9), FIVE.to_vec(), None),
        (factorials(9), vec![[0.9303, 0.2452], [0.9029, 1.2761], [0.7509, 2.7007], [0.5353, 3.7934], [0.3058, 3.8653]], None),
        (
            factorials(10),
            vec![[0.836, 0.0], [0.9443, 0.5827], [0.8662, 1.8302], [0.7055, 3.2531], [0.5031, 4.2253], [0.2941, 4.1935]],
            Some(["13375670400/4051", "2552306400/773"]),
        ),
    ]
}

fn gives_the_papers_decompositions<T: Field>(solver: Solver<T>, as_floats: bool) {
    for method in [Method::Jacobi, Method::Companion] {
        for (a, vectors, range) in examples() {
            let a = if as_floats {
                BinaryTensor::new(a.entries().iter().map(Number::to_f64)).unwrap()
            } else {
                a
            };
            let verdict = solver.clone().method(method).decompose(&a).unwrap();
            let cp = verdict.cp().unwrap_or_else(|| panic!("{a:?} by {method:?} is {verdict:?}"));
            assert_eq!(cp.rank(), vectors.len());
            assert_eq!(cp.is_unique(), range.is_none_or(|[l, u]| l == u), "{a:?}");
            for (found, printed) in cp.vectors().iter().flatten().zip(vectors.iter().flatten()) {
                assert!((float(found) - printed).abs() < 1e-4, "{found} is not {printed}");
            }
            assert_eq!(cp.next_range().is_some(), range.is_some());
            if let (Some(found), Some([l, u])) = (cp.next_range(), range) {
                approx::assert_relative_eq!(
                    float(found.lower().unwrap()),
                    number(l).to_f64(),
                    max_relative = 1e-13
                );
                approx::assert_relative_eq!(
                    float(found.upper().unwrap()),
                    number(u).to_f64(),
                    max_relative = 1e-13
                );
            }
        }
    }
}

#[test]
fn examples_come_out_in_f64() {
    gives_the_papers_decompositions(Solver::<f64>::new(), false);
}

#[test]
fn examples_come_out_from_floats() {
    gives_the_papers_decompositions(Solver::<f64>::new(), true);
    gives_the_papers_decompositions(Solver::<DoubleDouble>::new(), true);
}

#[test]
fn examples_come_out_in_double_double_and_mpfr() {
    gives_the_papers_decompositions(Solver::<DoubleDouble>::new(), false);
    gives_the_papers_decompositions(Solver::<Mp<256>>::new(), false);
}

#[test]
fn examples_come_out_at_every_fixed_precision() {
    gives_the_papers_decompositions(Solver::<f64>::fixed(), false);
    gives_the_papers_decompositions(Solver::<DoubleDouble>::fixed(), false);
    gives_the_papers_decompositions(Solver::<BigFloat>::fixed().bits(4096), false);
}

#[test]
fn a_fixed_precision_does_not_turn_to_long_rationals() {
    let status = |digits: usize| {
        let node = number(&format!("{}/{}", "7".repeat(digits), "9".repeat(digits - 1) + "1"));
        let tensor = BinaryTensor::from_vectors(30, [[1.into(), node]]).unwrap();
        Solver::<f64>::fixed().check(&tensor).unwrap().status()
    };
    assert_eq!([status(20), status(200)], ["cp", "undecided"]);
}

#[test]
fn l_and_u_are_exact() {
    for (a, _, range) in examples() {
        let found = Solver::<f64>::new().exact_next_range(&a).unwrap().unwrap();
        if let Some(range) = range {
            assert_eq!([found.lower(), found.upper()].map(|end| end.unwrap().to_string()), range);
        }
    }
}

#[test]
fn the_four_that_are_not_cp_have_witnesses() {
    let rows: [&[i32]; 4] = [
        &[1, 1, 1, 1, 1, 2, 1, 2],
        &[1, 2, 1, 2, 1, 2, 1, 2, 1],
        &[1, 0, 1, 0, 3, 0, 15],
        &[1, 0, 1, 0, 3, 0, 15, 0],
    ];
    for row in rows {
        let a = BinaryTensor::new(row).unwrap();
        assert!(a.check().unwrap().witness().unwrap().holds_for(&a));
        assert!(a.decompose().unwrap().witness().unwrap().holds_for(&a));
        assert!(Solver::<f64>::fixed().decompose(&a).unwrap().witness().unwrap().holds_for(&a));
    }
}

#[test]
fn each_member_of_the_family_has_its_next_moment() {
    let rounded = BinaryTensor::new(hilbert(4).entries().iter().map(Number::to_f64)).unwrap();
    let solver = Solver::<f64>::new;
    for (a, solver, next) in [
        (hilbert(4), solver().next(number("9/100")), 0.09),
        (hilbert(4), solver().next(number("181/2000")), 0.0905),
        (hilbert(4), solver().next(number("71/780")), 71.0 / 780.0),
        (hilbert(4), solver().next(71.0 / 780.0), 71.0 / 780.0),
        (hilbert(4), solver().rule(Rule::Upper), 71.0 / 780.0),
        (rounded.clone(), solver().next(0.0905), 0.0905),
        (rounded, solver().rule(Rule::Upper), 71.0 / 780.0),
        (five(8), solver().next(number("345/2")), 172.5),
    ] {
        let verdict = solver.decompose(&a).unwrap();
        let cp = verdict.cp().unwrap();
        let found: f64 =
            cp.nodes().iter().zip(cp.weights()).map(|(t, w)| w * t.powi(a.order() as i32 + 1)).sum();
        approx::assert_relative_eq!(found, next, max_relative = 1e-14);
        assert_eq!(cp.rank(), a.order() / 2 + 1);
    }
    let last_order = 20;
    for order in (2..=last_order).step_by(2) {
        let range = solver().exact_next_range(&hilbert(order)).unwrap().unwrap();
        let [lower, upper] = [range.lower(), range.upper()].map(|end| end.unwrap().to_f64());
        let ends = |next: f64| {
            let terms = solver().next(next).decompose(&hilbert(order)).unwrap().into_cp().unwrap();
            [terms.nodes()[0] == 0.0, terms.nodes()[order / 2] == 1.0]
        };
        assert_eq!(
            [lower, lower.midpoint(upper), upper].map(ends),
            [[true, false], [false; 2], [false, true]]
        );
    }
    assert_eq!(solver().next(5).decompose(&hilbert(4)), Err(Error::NextOutOfRange));
    assert_eq!(solver().next(f64::NAN).decompose(&hilbert(4)), Err(Error::NextOutOfRange));
    assert_eq!(solver().next(0.09).decompose(&hilbert(5)), Err(Error::NextAtOddOrder));
}

#[test]
fn a_double_cannot_choose_from_a_range_of_a_few_last_places() {
    let narrow =
        Solver::<f64>::new().exact_next_range(&hilbert(26)).unwrap().unwrap().upper().unwrap().to_f64();
    assert_eq!(Solver::<f64>::new().next(narrow).decompose(&hilbert(26)), Err(Error::NextTooCoarse));
}

#[test]
fn a_fixed_precision_manages_what_it_has_the_bits_for_and_no_more() {
    fn rank<T: Field>(order: usize) -> Option<usize> {
        let verdict = Solver::<T>::fixed().decompose(&hilbert(order)).unwrap();
        assert!(verdict.witness().is_none());
        verdict.cp().map(Decomposition::rank)
    }
    assert_eq!([rank::<f64>(7), rank::<f64>(41)], [Some(4), None]);
    assert_eq!([rank::<DoubleDouble>(21), rank::<DoubleDouble>(81)], [Some(11), None]);
}

#[test]
fn the_ladder_reports_its_climb_and_obeys_its_cap() {
    let verdict = hilbert(101).decompose().unwrap();
    let report = verdict.cp().unwrap().report();
    assert!(matches!(report.precision(), Precision::Mpfr(250..)));
    assert_eq!(report.climbs()[0], (Precision::DoubleDouble, Reason::UnsurePivot));
    assert_eq!(Solver::<f64>::new().max_bits(200).decompose(&hilbert(101)).unwrap().status(), "undecided");
}

#[test]
fn a_callback_can_stop_the_work() {
    let solver = Solver::<f64>::new().on_progress(|_| std::ops::ControlFlow::Break(()));
    assert_eq!(solver.decompose(&hilbert(1001)), Err(Error::Interrupted));
}

#[test]
fn bad_input_is_an_error_that_names_its_cause() {
    assert_eq!(BinaryTensor::new([1]), Err(Error::TooFewEntries));
    assert_eq!(BinaryTensor::new(std::iter::repeat(1)), Err(Error::TooManyEntries));
    assert_eq!(BinaryTensor::new([1.0, f64::NAN]), Err(Error::NotFinite { index: 1 }));
    assert_eq!(hilbert(2).with_tolerance(-1), Err(Error::BadTolerance));
    assert_eq!(hilbert(2).with_tolerance(f64::NAN), Err(Error::BadTolerance));
    assert_eq!(hilbert(2).with_tolerance(1e-30).unwrap().decompose(), Err(Error::ToleranceTooFine));
    assert_eq!(Support::interval(1, 1), Err(Error::BadSupport));
    assert_eq!(Support::interval(f64::NAN, 1), Err(Error::BadSupport));
    assert_eq!(Solver::<f64>::new().max_bits(10).check(&hilbert(2)), Err(Error::BadPrecision));
}

#[test]
fn a_result_past_the_range_of_its_type_is_an_error() {
    let huge = BinaryTensor::new([1e308; 4]).unwrap();
    assert_eq!(huge.decompose(), Err(Error::OutOfRange));
    assert_eq!(huge.check().unwrap().cp().unwrap().rank(), 1);
}

#[test]
fn a_fixed_precision_separates_a_close_pair_by_both_methods() {
    let a =
        BinaryTensor::from_vectors(5, [[100_000, 30_000], [100_000, 200_000], [100_000, 200_001]]).unwrap();
    for method in [Method::Jacobi, Method::Companion] {
        let verdict = Solver::<DoubleDouble>::fixed().method(method).decompose(&a).unwrap();
        approx::assert_relative_eq!(
            float(verdict.cp().unwrap().vectors()[2][1]),
            200_001.0,
            max_relative = 1e-12
        );
    }
}
