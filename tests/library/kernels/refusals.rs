//! Bad input is an error, and no input gets NaN.

use super::*;

#[test]
fn bad_input_is_an_error_that_names_the_place() {
    let said = |error: Option<Error>| error.unwrap().to_string();
    let nan = f64::NAN;
    for (error, text) in [
        (factor::<f64>(&[]).err(), "`moments` is empty"),
        (factor(&[1.0, 2.0, nan]).err(), "`moments[2]` is not finite"),
        (
            factor(&[1e-300, 1e300, 1.0]).err(),
            "pivot 1 left the range of its type; change the units, or use a wider type",
        ),
        (companion_roots::<f64>(&[]).err(), "`polynomial` is empty"),
        (companion_roots(&[1.0, f64::INFINITY, 1.0]).err(), "`polynomial[1]` is not finite"),
        (companion_roots(&[1.0, 1.0, 0.0]).err(), "`polynomial[2]` is not a nonzero leading coefficient"),
        (companion_roots(&[1.0, 0.0, 1.0]).err(), "root 0 is not real at this precision"),
        (companion_roots(&[0.0, 1.0, 0.0, 1.0]).err(), "root 1 is not real at this precision"),
        (vandermonde_solve::<f64>(&[], &[]).err(), "`nodes` is empty"),
        (vandermonde_solve(&[1.0, 2.0], &[1.0]).err(), "`moments` has length 1, where 2 is needed"),
        (vandermonde_solve(&[1.0, 2.0], &[1.0, nan]).err(), "`moments[1]` is not finite"),
        (
            vandermonde_solve(&[5.0, 2.0, 3.0, 2.0], &[1.0; 4]).err(),
            "nodes 1 and 3 cannot be told apart at this precision",
        ),
        (gauss_rule::<f64>(&[], &[1.0]).err(), "`alpha` is empty"),
        (gauss_rule(&[0.0], &[1.0; 3]).err(), "`beta` has length 3, where 1 is needed"),
        (gauss_rule(&[0.0, 0.0], &[1.0, 0.0]).err(), "`beta[1]` is not positive"),
        (
            gauss_rule(&[1.0, 1.0], &[1.0, 1e-40]).err(),
            "nodes 0 and 1 cannot be told apart at this precision",
        ),
    ] {
        assert_eq!(said(error), text);
    }
    let out_of_range = |name, index| Some(Error::Overflow { name, index });
    assert_eq!(factor(&[1e200, 0.0, 1e-200, 0.0]).err(), out_of_range("beta", 1));
    assert_eq!(companion_roots(&[-1e-300, 0.0, 1e300]).err(), out_of_range("root", 0));
    assert_eq!(vandermonde_solve(&[-1e308, 1e308], &[1.0, 0.0]).err(), out_of_range("weight", 1));
    // Wilkinson's matrix, whose last two eigenvalues agree to 14 digits.
    let wilkinson: Vec<f64> = (-10..=10).map(|k| f64::from(k).abs()).collect();
    assert_eq!(gauss_rule(&wilkinson, &[1.0; 21]), Err(Error::EqualNodes { first: 19, second: 20 }));
    assert_eq!(companion_roots(&[1.0; 300]), Err(Error::CompanionTooLarge));
    assert_eq!(gauss_rule(&[3.0], &[2.0, nan]), Ok((vec![3.0], vec![2.0])));
    assert_eq!(
        [companion_roots(&[2.0]), companion_roots(&[2.0, -4.0, 2.0])],
        [Ok(vec![]), Ok(vec![1.0, 1.0])]
    );
}

#[test]
fn no_input_gets_nan() {
    let mut rng = Rng::with_seed(3);
    let values = [0.0, 1.0, 2.0, 0.3, 5e-324, 1e-300, 1e-150, 1e-17, 1e17, 1e150, 1e300, f64::MAX];
    for _ in 0..20_000 {
        let n = rng.usize(1..7);
        let mut draw =
            || (0..n).map(|_| values[rng.usize(..12)] * if rng.u8(..4) == 0 { -1.0 } else { 1.0 }).collect();
        let (a, b): Rule<f64> = (draw(), draw());
        let mut results = vec![
            companion_roots(&a),
            vandermonde_solve(&a, &b),
            gauss_rule(&a, &b).map(|(x, w)| [x, w].concat()),
        ];
        if let Ok(factors) = factor(&a) {
            results.push(Ok([factors.pivots(), factors.alpha(), factors.beta()].concat()));
            assert!(
                factors.polynomial(n).iter().all(|c| !c.is_nan())
                    && factors.lost_bits().iter().all(|&lost| lost <= 53)
            );
        }
        assert!(results.iter().flatten().flatten().all(|x| x.is_finite()), "{a:?} {b:?}");
    }
}
