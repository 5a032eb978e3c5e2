//! GQMOM, against classical rules.

use super::*;

#[test]
fn a_member_of_a_family_gets_its_gauss_rule() {
    for family in FAMILIES {
        let all = mixture(family, &[0.4], &[3.0], 0.25, 12);
        let moments = Moments::new(&all[..3], support(family)).unwrap();
        let terms =
            Solver::<f64>::new().nodes(6).extend(family).decompose(&moments).unwrap().into_cp().unwrap();
        assert_close(&powers(terms.nodes(), terms.weights(), 12), &all, 1e-12);
        let rules =
            extended(&Batch::new(3).unwrap().support(support(family)).nodes(6).extend(family), &all[..3]);
        assert_close(rules.get(0).unwrap().nodes(), terms.nodes(), 1e-12);
        assert_close(rules.get(0).unwrap().weights(), terms.weights(), 1e-12);
    }
}

#[test]
fn tiny_weights_of_an_extension_are_right_relatively() {
    let rules = extended(&Batch::new(3).unwrap().nodes(150).extend(Family::Gamma), &[1.0, 1.0, 2.0]);
    let rule = rules.get(0).unwrap();
    assert!(rule.weights()[149] < 1e-240);
    for (&x, &weight) in rule.nodes().iter().zip(rule.weights()).skip(100) {
        // w = x/((n + 1)·Lₙ₊₁(x))², by Laguerre's recurrence.
        let step = |(older, l): (f64, f64), k: f64| (l, ((2.0 * k + 1.0 - x) * l - k * older) / (k + 1.0));
        let scaled = 151.0 * (0..151).map(f64::from).fold((0.0, 1.0), step).1;
        assert_close(&[weight], &[x / scaled / scaled], 1e-10);
    }
}

#[test]
fn a_closure_that_does_not_suit_is_refused() {
    let refusal = |batch: Batch| batch.invert(&[1.0, 1.0, 2.0], &mut Rules::new()).unwrap_err();
    let batch = || Batch::new(3).unwrap();
    assert!(matches!(refusal(batch().nodes(4).extend(Family::Beta)), Error::WrongFamily { .. }));
    assert_eq!(
        refusal(batch().nodes(151).extend(Family::Gamma)),
        Error::TooMany { what: "nodes or kernels for a closure", limit: 150 }
    );
    assert_eq!(refusal(batch().extend(Family::Gamma)), Error::BadExtension);
    let moments = Moments::new([1, 1, 2], Support::half_line()).unwrap();
    assert!(matches!(Solver::<f64>::new().density(&moments, Family::Normal), Err(Error::WrongFamily { .. })));
}

#[test]
fn an_extension_does_not_change_the_rank_that_a_check_gives() {
    let (solver, point) = (Solver::<f64>::new().nodes(5).extend(Family::Gamma), [1.0, 0.3, 0.09]);
    let moments = Moments::new(point, Support::half_line()).unwrap();
    assert_eq!(solver.check(&moments).unwrap().cp().unwrap().rank(), 1);
    assert_eq!(solver.decompose(&moments).unwrap().cp().unwrap().rank(), 1);
}

#[test]
fn the_normal_family_closes_as_fox_and_laurent_s_hyqmom_does() {
    let (skewness, kurtosis) = (0.5, 4.0);
    let moments = Moments::new([1.0, 0.0, 1.0, skewness, kurtosis], Support::line()).unwrap();
    let rule =
        Solver::<f64>::new().nodes(3).extend(Family::Normal).decompose(&moments).unwrap().into_cp().unwrap();
    let fifth = skewness * (5.0 * kurtosis - 3.0 * skewness * skewness - 1.0) / 2.0;
    assert_close(&powers(rule.nodes(), rule.weights(), 6)[5..], &[fifth], 1e-13);
}
