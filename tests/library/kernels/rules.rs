//! Nodes and weights, against known rules.

use super::*;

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
