//! A density's shares and quantiles, against closed forms and against values from mpmath.

use approx::assert_relative_eq;
use bincp::*;

fn number(text: &str) -> Number {
    text.parse().unwrap()
}

fn density(family: Family, support: Support, moments: &str) -> Density<f64> {
    let moments = Moments::new(moments.split(' ').map(number), support).unwrap();
    Solver::new().density(&moments, family).unwrap().into_cp().unwrap()
}

/// The place must also come back as the quantile of its share.
#[track_caller]
fn assert_share(density: &Density<f64>, place: f64, share: f64) {
    assert_relative_eq!(density.cdf(place).unwrap(), share, max_relative = 1e-10, epsilon = 0.0);
    assert_relative_eq!(density.quantile(share).unwrap(), place, max_relative = 1e-10, epsilon = 0.0);
}

#[test]
fn each_family_has_its_shares_far_into_the_lower_tail() {
    assert_share(&density(Family::Normal, Support::line(), "2 0 2"), -30.0, 4.9067139271482e-198);
    let lognormal = format!("1 {:e} {:e}", f64::exp(0.5), f64::exp(2.0));
    assert_share(
        &density(Family::Lognormal, Support::half_line(), &lognormal),
        f64::exp(-30.0),
        4.9067139271482e-198,
    );

    let gamma = density(Family::Gamma, Support::half_line(), "1 2 6");
    assert_share(&gamma, 3.0, 1.0 - 4.0 * f64::exp(-3.0));
    assert_share(&gamma, 1e-100, 0.5e-200);
    let narrow = density(Family::Gamma, Support::half_line(), "1 1000000 1000001000000");
    assert_share(&narrow, 970_000.0, 4.9209087785912e-202);
    let wide = density(Family::Gamma, Support::half_line(), "1 1/1000 1001/1000000");
    assert_relative_eq!(wide.cdf(number("1e-400")).unwrap(), 3.9833670312223e-01, max_relative = 1e-10);

    // The share is x²/4 on [0, 2].
    let beta = density(Family::Beta, Support::interval(0, 2).unwrap(), "1 4/3 2");
    for x in [1e-140, 0.6, 1.9] {
        assert_share(&beta, x, x * x / 4.0);
    }
    assert_eq!([-1, 0, 2, 3].map(|x| beta.cdf(x).unwrap()), [0.0, 0.0, 1.0, 1.0]);
}

#[test]
fn an_upper_end_mirrors_the_shares_and_an_upper_tail_has_its_quantiles() {
    let below_zero = Support::interval(f64::NEG_INFINITY, 0).unwrap();
    assert_share(&density(Family::Gamma, below_zero, "1 -1 2"), -500.0, f64::exp(-500.0));
    let exponential = density(Family::Gamma, Support::half_line(), "1 1 2");
    let level = number("999999999999999999999999/1000000000000000000000000");
    assert_relative_eq!(exponential.quantile(level).unwrap(), 24.0 * f64::ln(10.0), max_relative = 1e-10);
}

#[test]
fn a_mixture_weighs_its_kernels_and_counts_its_point_masses() {
    // Weights 1 and 3 at −3 and 3, with a width of 1.
    let bells = density(Family::Normal, Support::line(), "4 6 40 72 552");
    assert_share(&bells, 3.0, 0.625 - 0.25 * 9.865_876_450_377e-10);
    let points = density(Family::Gamma, Support::half_line(), "4 10 28 82 244");
    assert_eq!([0.5, 1.0, 2.0, 3.0].map(|x| points.cdf(x).unwrap()), [0.0, 0.25, 0.25, 1.0]);
    assert_eq!([0.1, 0.25, 0.26, 0.9].map(|level| points.quantile(level).unwrap()), [1.0, 1.0, 3.0, 3.0]);
}

#[test]
fn a_share_that_does_not_exist_is_an_error() {
    let normal = density(Family::Normal, Support::line(), "1 0 1");
    for level in [0.0, 1.0, -1.0, 1e-310, f64::NAN] {
        assert!(matches!(normal.quantile(level), Err(Error::BadArgument { name: "level", .. })));
    }
    assert!(matches!(normal.cdf(f64::NAN), Err(Error::BadArgument { name: "x", .. })));
    assert_eq!(density(Family::Normal, Support::line(), "0 0 0").cdf(0), Err(Error::NoMass));
    for (family, support) in
        [(Family::Gamma, Support::half_line()), (Family::Beta, Support::interval(0, 3).unwrap())]
    {
        let moments =
            Moments::in_basis(["1", "1", "1/10000000000"].map(number), &Basis::Central, support).unwrap();
        let narrow = Solver::<f64>::new().density(&moments, family).unwrap().into_cp().unwrap();
        assert_eq!(narrow.cdf(1), Err(Error::NarrowKernel));
    }
}

#[test]
fn a_beta_kernel_next_to_an_end_is_exponential_at_any_scale() {
    for decades in [22, 32, 40, 130, 280] {
        let moments = format!("1 1e-{decades} 2e-{}", 2 * decades);
        let kernel = density(Family::Beta, Support::interval(0, 1).unwrap(), &moments);
        let mean = number(&format!("1e-{decades}")).to_f64();
        assert_relative_eq!(kernel.at(mean).unwrap(), f64::exp(-1.0) / mean, max_relative = 1e-14);
        assert_share(&kernel, mean, -f64::exp_m1(-1.0));
    }
}

#[test]
fn a_narrow_kernel_of_any_family_is_a_normal_one() {
    // The mean is 1, and the standard deviation 10⁻⁴⁰.
    let near_one =
        |zeros: usize, last: u8| format!("1{}{last}/1{}", "0".repeat(zeros - 1), "0".repeat(zeros));
    let given = [1.into(), 1.into(), number(&near_one(80, 1))];
    for (family, support) in [
        (Family::Normal, Support::line()),
        (Family::Gamma, Support::half_line()),
        (Family::Lognormal, Support::half_line()),
        (Family::Beta, Support::interval(0, 3).unwrap()),
    ] {
        let moments = Moments::new(&given, support).unwrap().with_tolerance(number("1e-110")).unwrap();
        let kernel = Solver::<Mp<512>>::new().density(&moments, family).unwrap().into_cp().unwrap();
        let expected = 1e40 * f64::exp(-2.0) / std::f64::consts::TAU.sqrt();
        assert_relative_eq!(kernel.at(number(&near_one(40, 2))).unwrap(), expected, max_relative = 1e-14);
    }
}
