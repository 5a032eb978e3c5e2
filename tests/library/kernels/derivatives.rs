//! Dual numbers get the derivatives of a rule.

use super::*;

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
