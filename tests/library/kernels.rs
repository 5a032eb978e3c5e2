//! The public kernels and the ladder, on every kind of scalar: known rules, derivatives, refusals and lost bits.

use approx::assert_relative_eq;
use bincp::algo::{companion_roots, gauss_rule, vandermonde_solve};
use bincp::hankel::factor;
use bincp::ladder::{Computation, Halt, Ladder};
use bincp::nalgebra::DMatrix;
use bincp::scalar::{Arithmetic, Floating, Scalar};
use bincp::*;
use fastrand::Rng;
use num_dual::{Dual2_64, Dual3_64, Dual32, Dual64};

use crate::boxed::Boxed;
use crate::counting;
use crate::numbers::big;

type Rule<T> = (Vec<T>, Vec<T>);

fn both_routes<T: Scalar>(moments: &[T]) -> Result<[Rule<T>; 2], Error> {
    let (factors, n) = (factor(moments)?, moments.len() / 2);
    let nodes = companion_roots(&factors.polynomial(n))?;
    let weights = vandermonde_solve(&nodes, &moments[..n])?;
    Ok([(nodes, weights), gauss_rule(factors.alpha(), factors.beta())?])
}

fn uniform<T: Scalar>(like: &T, len: usize) -> Vec<T> {
    (1..=len as i32).map(|k| like.int(k).inverse()).collect()
}

fn assert_gives_legendre<T: Scalar>(like: T) {
    let (half, side) = (like.constant(0.5), like.int(15).square_root() / like.int(10));
    let expected = [half.minus(&side), half.clone(), half + side].into_iter();
    let expected: Vec<T> = expected.chain([5, 8, 5].map(|w| like.int(w) / like.int(18))).collect();
    for (nodes, weights) in both_routes(&uniform(&like, 6)).unwrap() {
        assert_eq!((nodes.len(), weights.len()), (3, 3));
        for (found, expected) in nodes.iter().chain(&weights).zip(&expected) {
            assert!(found.minus(expected).absolute() < like.machine_epsilon() * like.int(1000), "{found:?}");
        }
    }
}

#[test]
fn every_kind_of_scalar_gets_legendres_rule_to_its_own_precision() {
    assert_gives_legendre(0f32);
    assert_gives_legendre(0f64);
    assert_gives_legendre(DoubleDouble::default());
    assert_gives_legendre(Dual64::from(0.0));
    assert_gives_legendre(Boxed(Box::default()));
    assert_gives_legendre(Mp::<256>::default());
    assert_gives_legendre(big(0, 700));
}

#[test]
fn a_field_knows_its_epsilon_and_rounds_a_number_to_its_precision() {
    fn check<T: Field>(like: T, bits: u32) {
        assert_eq!(like.significand_bits(), bits);
        assert_eq!(like.machine_epsilon() * like.int(2).power(bits as usize - 1), like.int(1));
        let third = like.number(&"1/3".parse().unwrap());
        assert!((third * like.int(3) - like.int(1)).absolute() <= like.machine_epsilon());
    }
    check(0.0, 53);
    check(DoubleDouble::default(), 105);
    check(Mp::<200>::default(), 200);
    check(big(0, 700), 700);
}

#[test]
fn the_pivots_are_those_of_cholesky_and_stop_at_the_first_that_is_not_positive() {
    let moments = uniform(&DoubleDouble::default(), 11);
    let lower = DMatrix::from_fn(6, 6, |i, j| moments[i + j]).cholesky().unwrap().unpack();
    let factors = factor(&moments).unwrap();
    assert_eq!((factors.pivots().len(), factors.beta().len(), factors.alpha().len()), (6, 6, 5));
    for (k, pivot) in factors.pivots().iter().enumerate() {
        assert_relative_eq!(*pivot, lower[(k, k)].squared(), max_relative = 1e-24.into(), epsilon = 0.into());
    }

    let point_mass = factor(&[2.0, 6.0, 18.0, 54.0, 162.0, 486.0]).unwrap();
    assert_eq!(
        (point_mass.pivots(), point_mass.alpha(), point_mass.beta()),
        (&[2.0, 0.0][..], &[3.0][..], &[2.0][..])
    );
    assert_eq!([point_mass.polynomial(0), point_mass.polynomial(3)], [vec![1.0], vec![-3.0, 1.0]]);
    assert_eq!(point_mass.lost_bits(), [0, 53]);
    assert_eq!(factor(&[1.0, 2.0, 1.0, 9.0, 0.0]).unwrap().pivots(), [1.0, -3.0]);
}

#[test]
fn lost_bits_cover_the_true_loss_and_little_more() {
    let (mut rng, mut worst) = (Rng::with_seed(1), 0.0);
    for _ in 0..300 {
        let (centre, spread) = (4.0 * rng.f64() - 2.0, 10f64.powf(-2.0 * rng.f64()));
        let atoms: Vec<_> =
            (0..8).map(|_| [centre + spread * rng.f64(), rng.f64()].map(DoubleDouble::from)).collect();
        let fine: Vec<DoubleDouble> =
            (0..11).map(|k| atoms.iter().map(|[x, w]| x.power(k) * w).sum()).collect();
        let (truth, rough) =
            (factor(&fine).unwrap(), factor(&fine.iter().map(|m| m.to_f64()).collect::<Vec<_>>()).unwrap());
        for ((pivot, truth), lost) in rough.pivots().iter().zip(truth.pivots()).zip(rough.lost_bits()) {
            let actual = ((pivot / truth.to_f64() - 1.0).abs() / f64::EPSILON).max(1.0).log2();
            assert!(lost == 53 || actual <= f64::from(lost) + 1.0, "{actual} bits lost, not {lost}");
            worst = f64::max(worst, f64::from(lost) - actual);
        }
    }
    assert!(worst < 16.0, "{worst} bits too many");
}

#[test]
fn a_rule_agrees_with_the_dense_eigenvectors_of_its_matrix() {
    let mut rng = Rng::with_seed(2);
    for case in 0..200 {
        let (n, decades) = (rng.usize(1..14), [0.5, 8.0][case % 2]);
        let alpha: Vec<f64> = (0..n).map(|_| 20.0 * rng.f64() - 10.0).collect();
        let beta: Vec<f64> = (0..n).map(|_| 10f64.powf(-decades * rng.f64())).collect();
        let dense = DMatrix::from_fn(n, n, |i, j| match i.abs_diff(j) {
            0 => DoubleDouble::from(alpha[i]),
            1 => DoubleDouble::from(beta[i.max(j)]).square_root(),
            _ => 0.into(),
        });
        let eigen = dense.symmetric_eigen();
        let term = |i: usize| {
            (eigen.eigenvalues[i].to_f64(), eigen.eigenvectors[(0, i)].squared().to_f64() * beta[0])
        };
        let mut expected: Vec<_> = (0..n).map(term).collect();
        expected.sort_by(|a, b| a.0.total_cmp(&b.0));
        let ((nodes, weights), found): (Rule<f64>, _) =
            (expected.into_iter().unzip(), gauss_rule(&alpha, &beta).unwrap());
        assert_relative_eq!(found.0[..], nodes[..], epsilon = 1e-14);
        assert_relative_eq!(found.1[..], weights[..], max_relative = 1e-10, epsilon = 1e-40);
    }
}

#[test]
fn long_rules_keep_their_tiny_weights_and_never_overflow() {
    let recurrence =
        |n: u32, row: fn(f64) -> (f64, f64)| -> Rule<f64> { (0..n).map(|k| row(k.into())).unzip() };
    // Poisson's distribution of mean 2: the first nodes are its own points, with its own masses.
    let (alpha, beta) = recurrence(250, |k| (k + 2.0, (2.0 * k).max(1.0)));
    let (nodes, weights) = gauss_rule(&alpha, &beta).unwrap();
    let mut mass = (-2f64).exp();
    for (k, (node, weight)) in (0..100).map(f64::from).zip(nodes.into_iter().zip(weights)) {
        assert_relative_eq!(node, k, epsilon = 1e-13, max_relative = 1e-14);
        assert_relative_eq!(weight, mass, epsilon = 0.0, max_relative = 1e-12);
        mass *= 2.0 / (k + 1.0);
    }
    // Chebyshev's first kind, whose monic polynomials underflow at this degree.
    let (alpha, beta) = recurrence(1100, |k| (0.0, [1.0, 0.5].get(k as usize).map_or(0.25, |beta| *beta)));
    let (nodes, weights) = gauss_rule(&alpha, &beta).unwrap();
    for (i, (node, weight)) in nodes.into_iter().zip(weights).enumerate() {
        assert_relative_eq!(node, -(std::f64::consts::PI * (i as f64 + 0.5) / 1100.0).cos(), epsilon = 1e-15);
        assert_relative_eq!(weight, 1.0 / 1100.0, max_relative = 1e-9);
    }
}

#[test]
fn nodes_whose_weights_are_far_below_the_range_are_still_right() {
    // Each eigenvector of a disordered matrix sits on a few rows. From the top row it grows past any single.
    let mut rng = Rng::with_seed(5);
    let widened = |singles: &[f32]| singles.iter().map(|&x| f64::from(x)).collect::<Vec<_>>();
    for n in (20..80).step_by(2) {
        let mut alpha: Vec<f32> = (0..n).map(|k| k as f32).collect();
        rng.shuffle(&mut alpha);
        let beta: Vec<f32> = (0..n).map(|_| 10f32.powf(-1.0 - 3.0 * rng.f32())).collect();
        let (nodes, weights) = gauss_rule(&alpha, &beta).unwrap();
        let expected = gauss_rule(&widened(&alpha), &widened(&beta)).unwrap();
        assert_relative_eq!(widened(&nodes)[..], expected.0[..], epsilon = 1e-5);
        assert_relative_eq!(widened(&weights)[..], expected.1[..], epsilon = 1e-37, max_relative = 1e-3);
    }
}

#[test]
fn a_change_of_units_changes_only_the_units() {
    let (alpha, beta, g) = ([1.0, 3.0, 5.0, 7.0], [1.0, 1.0, 4.0, 9.0], [24.0, -96.0, 72.0, -16.0, 1.0]);
    let (nodes, weights) = gauss_rule(&alpha, &beta).unwrap();
    for unit in [1e-150, 1e-70, 1e70, 1e150] {
        let moved: Vec<f64> = nodes.iter().map(|x| x * unit).collect();
        let rule =
            gauss_rule(&alpha.map(|a| a * unit), &[1.0, unit * unit, 4.0 * unit * unit, 9.0 * unit * unit])
                .unwrap();
        assert_relative_eq!(
            [rule.0, rule.1].concat()[..],
            [&moved[..], &weights].concat()[..],
            epsilon = 0.0,
            max_relative = 1e-14
        );
        if unit.powi(4).is_normal() {
            let g: Vec<f64> = g.iter().zip(0..).map(|(c, j)| c * unit.powi(4 - j)).collect();
            assert_relative_eq!(
                companion_roots(&g).unwrap()[..],
                moved[..],
                epsilon = 0.0,
                max_relative = 1e-14
            );
        }
    }
}

#[test]
fn dual_numbers_give_the_derivatives_of_a_rule() {
    // The uniform measure on [−1, 1] has a zero diagonal, and at odd length a node at 0. Shifting it moves every node
    // alike and no weight; the derivative of m[k] is then k·m[k−1].
    let moment = |k: usize| if k.is_multiple_of(2) { 1.0 / (k + 1) as f64 } else { 0.0 };
    for n in 1..=6 {
        let moments: Vec<_> =
            (0..2 * n).map(|k| Dual64::new(moment(k), k as f64 * moment(k.max(1) - 1))).collect();
        for (nodes, weights) in both_routes(&moments).unwrap() {
            assert!(nodes.iter().all(|x| (x.eps - 1.0).abs() < 1e-11), "{nodes:?}");
            assert!(weights.iter().all(|w| w.eps.abs() < 1e-11), "{weights:?}");
        }
    }
    // A value that has converged from the start still needs the Newton step for its derivative: x² − 3x + t at t = 0.
    let roots = companion_roots(&[Dual64::new(0.0, 1.0), (-3.0).into(), 1.0.into()]).unwrap();
    assert_relative_eq!([roots[0].eps, roots[1].eps][..], [1.0 / 3.0, -1.0 / 3.0][..]);
    let (nodes, _) =
        gauss_rule(&[0.0, 2.0, 5.0].map(Dual64::from), &[1.0.into(), Dual64::new(1e-40, 1.0), 1e-40.into()])
            .unwrap();
    assert_relative_eq!([nodes[0].eps, nodes[1].eps][..], [-0.5, 0.5][..], max_relative = 1e-14);
}

#[test]
fn second_derivatives_are_those_of_finite_differences() {
    type Fine = DoubleDouble;
    fn rule<T: Scalar>(t: T) -> Vec<T> {
        let all = |values: [i32; 5]| values.map(|n| t.int(n));
        let (mut alpha, mut g) = (all([1, 1, -1, -1, 1]), all([0, 12, 5, -6, 1]));
        alpha[4].increase_by(&t);
        g[0].increase_by(&t);
        let (nodes, weights) = gauss_rule(&alpha, &all([2, 1, 2, 2, 1])).unwrap();
        [nodes, weights, companion_roots(&g).unwrap()].concat()
    }
    let step = Fine::from(1e-8);
    let [before, at, after] = [-step, 0.into(), step].map(rule);
    for (i, found) in rule(Dual2_64::new(0.0, 1.0, 0.0)).iter().enumerate() {
        let expected = (before[i] - at[i] - at[i] + after[i]) / step.squared();
        assert_relative_eq!(found.v2, expected.to_f64(), epsilon = 1e-12);
    }
}

/// A recurrence with a parameter: its `α` and `β` in row k. The mass is 1.
#[derive(Clone, Copy, Debug)]
enum Classical {
    /// Of the weight `xᵗ·e⁻ˣ`.
    Laguerre,
    /// Of the weight `|x|ᵗ·exp(−x²/2)`.
    Hermite,
    /// Of Poisson's distribution with the mean `2 + t`.
    Charlier,
}

impl Classical {
    fn rule<T: Scalar>(self, n: i32, t: &T) -> Result<Rule<T>, Error> {
        let row = |k: i32| match self {
            Self::Laguerre => (t.int(2 * k + 1).plus(t), t.int(k) * t.int(k).plus(t)),
            Self::Hermite => (t.int(0), t.int(k) + t.int(k % 2).times(t)),
            Self::Charlier => (t.int(k + 2).plus(t), t.int(k) * t.int(2).plus(t)),
        };
        let (alpha, mut beta): Rule<T> = (0..n).map(row).unzip();
        beta[0] = t.int(1);
        gauss_rule(&alpha, &beta)
    }

    /// Compares the derivatives of an `order` at t = 0 with central differences in double-double: those of every node, and
    /// of every weight that is at least `least`.
    fn assert_derivatives(self, n: i32, order: usize, found: Rule<f64>, least: f64, tolerance: f64) {
        let step = DoubleDouble::from(1e-7);
        let [before, at, after] = [-step, 0.into(), step].map(|t| self.rule(n, &t).unwrap());
        let difference = |[before, at, after]: [DoubleDouble; 3]| match order {
            1 => ((after - before) / (step + step)).to_f64(),
            _ => ((before - at - at + after) / step.squared()).to_f64(),
        };
        for i in 0..n as usize {
            let node = difference([before.0[i], at.0[i], after.0[i]]);
            assert!(
                (found.0[i] - node).abs() <= tolerance,
                "{self:?} {n}: node {i}, {} for {node}",
                found.0[i]
            );
            assert!(found.1[i].is_finite());
            if at.1[i].to_f64() >= least {
                // A double-double has no more digits than a double near underflow, which only the first order can bear.
                let share = difference([before.1[i] / at.1[i], 1.into(), after.1[i] / at.1[i]]);
                let error = (found.1[i] / at.1[i].to_f64() - share).abs();
                assert!(
                    error <= tolerance * share.abs().max(1.0),
                    "{self:?} {n}: weight {i} is off by {error}"
                );
            }
        }
    }
}

#[test]
fn long_rules_have_their_derivatives_as_far_as_the_weights_are_in_range() {
    fn parts<T>((nodes, weights): Rule<T>, part: fn(&T) -> f64) -> Rule<f64> {
        (nodes.iter().map(part).collect(), weights.iter().map(part).collect())
    }
    use Classical::*;
    for (family, n) in [(Laguerre, 126), (Laguerre, 190), (Hermite, 201), (Charlier, 170)] {
        let first = family.rule(n, &Dual64::new(0.0, 1.0)).unwrap();
        family.assert_derivatives(n, 1, parts(first, |x| x.eps), f64::MIN_POSITIVE, 1e-7);
        let second = family.rule(n, &Dual2_64::new(0.0, 1.0, 0.0)).unwrap();
        family.assert_derivatives(n, 2, parts(second, |x| x.v2), 1e-290, 1e-7);
        let third = family.rule(n, &Dual3_64::new(0.0, 1.0, 0.0, 0.0)).unwrap();
        assert!(third.0.iter().chain(&third.1).all(|x| x.v3.is_finite()));
    }
    for family in [Laguerre, Hermite, Charlier] {
        for n in 1..=60 {
            let single = family.rule(n, &Dual32::new(0.0, 1.0)).unwrap();
            family.assert_derivatives(n, 1, parts(single, |x| x.eps.into()), f32::MIN_POSITIVE.into(), 1e-3);
        }
    }
}

#[test]
fn no_input_gets_a_derivative_that_is_nan() {
    let mut rng = Rng::with_seed(4);
    let sizes = [0.0, 1.0, 2.0, 0.3, 1e-300, 1e-200, 1e-100, 1e-17, 1e17, 1e100, 1e200, 1e300];
    for _ in 0..20_000 {
        let n = rng.usize(1..6);
        let mut part = || sizes[rng.usize(..sizes.len())] * if rng.u8(..5) == 0 { -1.0 } else { 1.0 };
        let mut draw = || (0..n).map(|_| Dual64::new(part(), part())).collect();
        let (a, b): Rule<Dual64> = (draw(), draw());
        let factors = factor(&a);
        let results = [
            companion_roots(&a),
            vandermonde_solve(&a, &b),
            gauss_rule(&a, &b).map(|(x, w)| [x, w].concat()),
            algo::monic_values(&a, &b, &b[0]),
            algo::orthonormal_values(&a, &b, &b[0]),
            factors.clone().map(|factors| [factors.pivots(), factors.alpha(), factors.beta()].concat()),
        ];
        assert!(results.iter().flatten().flatten().all(|x| x.eps.is_finite()), "{a:?} {b:?}");
        assert!(factors.iter().flat_map(|factors| factors.polynomial(n)).all(|c| !c.eps.is_nan()), "{a:?}");
    }
    let spoilt = [Dual64::from(1.0), Dual64::new(2.0, f64::NAN)];
    assert_eq!(
        factor(&spoilt).err(),
        Some(Error::BadArgument { name: "moments", index: 1, needed: "finite" })
    );
}

#[test]
fn a_matrix_that_all_but_splits_has_its_close_nodes_apart() {
    // Two copies of one block, joined by 10⁻⁸: each of its eigenvalues 1 ∓ √2 parts in two, which share its weight.
    let (nodes, weights) = gauss_rule(&[0.0, 2.0, 0.0, 2.0], &[1.0, 1.0, 1e-16, 1.0]).unwrap();
    assert_relative_eq!(nodes[1] - nodes[0], 1e-8 / 2f64.sqrt(), max_relative = 1e-6);
    assert_relative_eq!(weights[..2], [(2.0 + 2f64.sqrt()) / 8.0; 2][..], max_relative = 1e-6);
}

#[test]
fn companion_roots_may_span_many_decades() {
    // Each set has the absolute error that it may show. Across 27 decades the smallest roots are real, but rough.
    let sets: [(&[f64], f64); 5] = [
        (&[-1e-2, -1e-4, -1e-8, 0.0, 1e-8, 1e-4, 1e-2], 0.0),
        (&[-1.0, -1e-4, -1e-7, 0.0, 1e-7, 1e-4, 1.0], 0.0),
        (&[-1e-13, 1e-13, 1e13], 0.0),
        (&[1.0, 1e160], 0.0),
        (&[-1e-9, -1e-10, 1e-10, 1e-9, 1e12, 1e17], 1e-9),
    ];
    for (roots, epsilon) in sets {
        let mut g = vec![DoubleDouble::from(1)];
        for &root in roots {
            g.insert(0, 0.into());
            (1..g.len()).for_each(|k| g[k - 1] = g[k - 1] - g[k] * DoubleDouble::from(root));
        }
        let found = companion_roots(&g.iter().map(DoubleDouble::to_f64).collect::<Vec<_>>()).unwrap();
        assert_relative_eq!(found[..], roots, epsilon = epsilon, max_relative = 1e-13);
    }
}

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

#[test]
fn a_loop_with_its_own_work_space_allocates_once_and_gets_the_same_bits() {
    let rows: Vec<Vec<f64>> = [12, 4, 10, 2].map(|len| uniform(&0.0, len)).into();
    let (mut factors, mut g, mut paper, mut jacobi): (_, _, Rule<f64>, Rule<f64>) = Default::default();
    for (row, moments) in rows.iter().enumerate() {
        let (n, before) = (moments.len() / 2, counting::allocations());
        hankel::factor_into(moments, &mut factors).unwrap();
        factors.polynomial_into(n, &mut g);
        algo::companion_roots_into(&g, &mut paper.0).unwrap();
        algo::vandermonde_solve_into(&paper.0, &moments[..n], &mut paper.1).unwrap();
        algo::gauss_rule_into(factors.alpha(), factors.beta(), &mut jacobi.0, &mut jacobi.1).unwrap();
        assert_eq!(counting::allocations() > before, row == 0);
        assert_eq!([paper.clone(), jacobi.clone()], both_routes(moments).unwrap());
    }
    assert!(
        algo::gauss_rule_into(&[0.0], &[-1.0], &mut jacobi.0, &mut jacobi.1).is_err()
            && jacobi == Rule::default()
    );
}

/// The weights that give the moments 0 and 1 at the roots of `(x − 1)² + offset`.
struct Pair(&'static str);

impl Computation for Pair {
    type Output = Vec<Number>;

    fn attempt<T: Field>(&mut self, zero: &T) -> Result<Self::Output, Halt> {
        let offset = zero.number(&self.0.parse()?);
        let roots = companion_roots(&[zero.int(1) + offset, zero.int(-2), zero.int(1)])?;
        let weights = vandermonde_solve(&roots, &[zero.int(0), zero.int(1)])?;
        Ok(weights.into_iter().map(Into::into).collect())
    }
}

#[test]
fn the_ladder_climbs_from_a_kernels_error_and_stops_at_its_top() {
    let (weights, report) = Ladder::up_to(105).climb(&mut Pair("-1e-20")).unwrap();
    assert_eq!(
        (report.climbs(), report.precision()),
        (&[(Precision::Double, Reason::Convergence)][..], Precision::DoubleDouble)
    );
    assert_relative_eq!(weights[1].to_f64(), 5e9, max_relative = 1e-10);

    let Err(Error::Undecided(report)) = Ladder::up_to(300).starting_at(54).climb(&mut Pair("1")) else {
        panic!()
    };
    let rungs: Vec<_> = report.climbs().iter().filter_map(|(rung, _)| rung.bits()).collect();
    assert_eq!(rungs, &[105, 255, 300][..]);
    assert_eq!(Ladder::up_to(300).climb(&mut Pair("1/0")), Err(Error::ZeroDenominator));
    assert_eq!(Ladder::up_to(52).climb(&mut Pair("-1")), Err(Error::BadPrecision));
}
