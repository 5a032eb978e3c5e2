//! The public Jacobi matrix in any scalar: planted nodes come back and no others, and its rules are exact to their degree.

use approx::assert_relative_eq;
use bincp::algo::Workspace;
use bincp::hankel::{Jacobi, factor};
use bincp::scalar::Scalar;
use bincp::{DoubleDouble, Error};
use fastrand::Rng;
use num_dual::Dual64;

use crate::boxed::Boxed;
use crate::counting;
use crate::numbers::big;

fn moments_of<T: Scalar>(nodes: &[T], weights: &[T], len: usize) -> Vec<T> {
    let moment = |k| nodes.iter().zip(weights).fold(nodes[0].int(0), |sum, (x, w)| sum + x.power(k).times(w));
    (0..len).map(moment).collect()
}

/// Of the weight 1 on [−1, 1].
fn legendre(rows: usize) -> Jacobi<f64> {
    let beta = |k: usize| if k == 0 { 2.0 } else { 1.0 / (4.0 - (k as f64).powi(-2)) };
    Jacobi::new(&vec![0.0; rows], &(0..rows).map(beta).collect::<Vec<_>>()).unwrap()
}

#[track_caller]
fn assert_integrates_to_degree((nodes, weights): &(Vec<f64>, Vec<f64>), degree: usize) {
    for (k, moment) in moments_of(nodes, weights, degree + 1).into_iter().enumerate() {
        let expected = if k % 2 == 0 { 2.0 / (k + 1) as f64 } else { 0.0 };
        assert_relative_eq!(moment, expected, epsilon = 1e-11);
    }
}

/// Nodes of one sign or of both, a fair way apart, in units of up to `2^±exponent`.
fn assert_planted_nodes_come_back<T: Scalar>(like: T, most_nodes: usize, exponent: i32) {
    let mut rng = Rng::with_seed(1);
    for _ in 0..500 {
        let count = rng.usize(1..=most_nodes);
        let len = 2 * count + rng.usize(..6);
        let length = 2f64.powi(rng.i32(-exponent..=exponent) / len as i32);
        let mass = 2f64.powi(rng.i32(-exponent..=exponent));
        let start = if rng.bool() { 0.0 } else { -0.5 };
        let in_thirds = |x: f64| like.constant(3.0 * x) / like.int(3);
        let nodes: Vec<T> = (0..count)
            .map(|j| in_thirds(length * (start + (j as f64 + 0.3 + 0.4 * rng.f64()) / count as f64)))
            .collect();
        let weights: Vec<T> = (0..count).map(|_| in_thirds(mass * (1.0 + rng.f64()))).collect();
        let matrix = Jacobi::from_moments(&moments_of(&nodes, &weights, len)).unwrap();
        assert_eq!([matrix.alpha().len(), matrix.beta().len()], [count; 2], "{nodes:?}");
        let allowed = like.machine_epsilon() * like.int(40).power(count) * like.constant(length);
        for (found, planted) in matrix.gauss(count).unwrap().0.iter().zip(&nodes) {
            assert!(found.minus(planted).absolute() < allowed, "{found:?} is not {planted:?}");
        }
    }
}

#[test]
fn the_moments_of_some_nodes_give_that_many_rows_in_any_scalar() {
    assert_planted_nodes_come_back(0f32, 3, 40);
    assert_planted_nodes_come_back(0f64, 7, 400);
    assert_planted_nodes_come_back(DoubleDouble::default(), 12, 400);
    assert_planted_nodes_come_back(Dual64::from(0.0), 4, 100);
    assert_planted_nodes_come_back(Boxed(Box::default()), 4, 100);
    assert_planted_nodes_come_back(big(0, 300), 8, 400);
}

#[test]
fn a_matrix_ends_where_the_moments_are_spoilt_or_have_underflowed() {
    assert_eq!(Jacobi::from_moments(&[1.0, 1.0, 2.0, 6.0, 1.0, 1.0]).unwrap().alpha(), [1.0, 3.0]);
    for j in 1..200 {
        let node = 1e-11 * j as f32;
        assert_eq!(Jacobi::from_moments(&moments_of(&[node], &[1.0], 6)).unwrap().beta().len(), 1);
    }
}

#[test]
fn modified_moments_keep_every_row_that_is_there_and_no_other() {
    // The weight 1 has the moments 2^(2−k)/(1 − k²) in Chebyshev's monic polynomials of even degree k > 0.
    let a = [0.0; 119];
    let b: Vec<f64> = (0..119).map(|k| if k == 1 { 0.5 } else { 0.25 }).collect();
    let moment = |k: i32| match k {
        0 => 2.0,
        _ if k % 2 == 1 => 0.0,
        _ => 2f64.powi(2 - k) / f64::from(1 - k * k),
    };
    let matrix = Jacobi::from_modified_moments(&(0..120).map(moment).collect::<Vec<_>>(), &a, &b).unwrap();
    assert_relative_eq!(matrix.beta(), legendre(60).beta(), max_relative = 1e-13);

    let mut rng = Rng::with_seed(2);
    for count in (1..12).cycle().take(500) {
        let angles: Vec<f64> =
            (0..count).map(|j| 3.0 * (j as f64 + 0.3 + 0.4 * rng.f64()) / count as f64).collect();
        let moment =
            |k: i32| angles.iter().map(|t| (f64::from(k) * t).cos() * 0.5f64.powi((k - 1).max(0))).sum();
        let moments: Vec<f64> = (0..2 * count as i32 + 6).map(moment).collect();
        assert_eq!(Jacobi::from_modified_moments(&moments, &a, &b).unwrap().beta().len(), count);
    }
}

#[test]
fn points_give_their_own_matrix_with_a_row_for_each_place() {
    let (places, weights) = legendre(700).gauss(700).unwrap();
    assert_relative_eq!(
        Jacobi::from_points(&places, &weights, 40).unwrap().beta(),
        legendre(40).beta(),
        max_relative = 1e-12
    );

    let matrix = Jacobi::from_points(&[3.0, 1.0, 9.0, 3.0], &[1.0, 2.0, 0.0, 4.0], usize::MAX).unwrap();
    let (nodes, weights) = matrix.gauss(matrix.alpha().len()).unwrap();
    assert_relative_eq!([nodes, weights].concat()[..], [1.0, 3.0, 2.0, 5.0], max_relative = 1e-14);
}

#[test]
fn a_rule_has_its_fixed_nodes_and_is_exact_to_its_degree() {
    let matrix = legendre(12);
    for n in 2..=12 {
        assert_integrates_to_degree(&matrix.gauss(n).unwrap(), 2 * n - 1);
        for node in [-1.0, 1.0, 1.2, 0.3, -0.71] {
            let rule = matrix.radau(n, &node).unwrap();
            assert!(rule.0.len() == n && rule.0.contains(&node));
            assert_integrates_to_degree(&rule, 2 * n - 2);
        }
        for [lower, upper] in [[-1.0, 1.0], [-1.1, 1.05]] {
            let rule = matrix.lobatto(n + 1, &lower, &upper).unwrap();
            assert_eq!([rule.0[0], rule.0[n]], [lower, upper]);
            assert_integrates_to_degree(&rule, 2 * n - 1);
        }
    }
    assert_eq!(matrix.radau(1, &7.0), Ok((vec![7.0], vec![2.0])));
}

#[test]
fn a_node_of_the_shorter_gauss_rule_has_no_radau_rule_and_any_other_has() {
    let matrix = legendre(9);
    for n in 2..=9 {
        for node in matrix.gauss(n - 1).unwrap().0 {
            assert_eq!(matrix.radau(n, &node), Err(Error::NoSuchRule { nodes: n }), "{node}");
        }
        // These are nodes of still shorter rules, at which an earlier link is zero.
        for node in
            (1..n - 1).flat_map(|m| matrix.gauss(m).unwrap().0).filter(|x| x.abs() > 1e-9 || n % 2 == 1)
        {
            assert_integrates_to_degree(&matrix.radau(n, &node).unwrap(), 2 * n - 2);
        }
    }
    // No variance of 1/3 fits between these two.
    assert_eq!(matrix.lobatto(2, &0.1, &0.2), Err(Error::NoSuchRule { nodes: 2 }));
}

#[test]
fn a_rule_moves_with_its_fixed_node() {
    let matrix = legendre(3);
    let dual = |list: &[f64]| list.iter().copied().map(Dual64::from).collect::<Vec<_>>();
    let dual_matrix = Jacobi::new(&dual(matrix.alpha()), &dual(matrix.beta())).unwrap();
    for node in [0.0, -1.0, 0.3] {
        let (nodes, weights) = dual_matrix.radau(3, &Dual64::new(node, 1.0)).unwrap();
        let [below, above] = [-1e-6, 1e-6].map(|step| matrix.radau(3, &(node + step)).unwrap());
        for j in 0..3 {
            assert_relative_eq!(nodes[j].eps, (above.0[j] - below.0[j]) / 2e-6, epsilon = 1e-7);
            assert_relative_eq!(weights[j].eps, (above.1[j] - below.1[j]) / 2e-6, epsilon = 1e-7);
        }
    }
}

#[test]
fn bad_input_for_a_matrix_or_a_rule_is_named() {
    let bad = |name, index, needed| Some(Error::BadArgument { name, index, needed });
    assert_eq!(Jacobi::from_moments(&[1.0]).err(), Some(Error::TooFewEntries));
    assert_eq!(Jacobi::from_moments(&[0.0, 1.0]).err(), bad("moments", 0, "a positive mass"));
    assert_eq!(Jacobi::from_moments(&[1.0, 1.0, f64::NAN]).err(), bad("moments", 2, "finite"));
    assert_eq!(
        Jacobi::from_moments(&[1e-30_f32, 1e30]).err(),
        Some(Error::Overflow { name: "alpha", index: 0 })
    );
    assert_eq!(Jacobi::new(&[0.0], &[1.0, -1.0]).err(), bad("beta", 1, "positive"));
    let short = Jacobi::from_modified_moments(&[1.0, 0.0, 0.0], &[0.0], &[0.0; 2]);
    assert_eq!(short.err(), Some(Error::WrongLength { name: "a", expected: 2, found: 1 }));
    let mut own = [0.0_f32; 80];
    own[0] = 1.0;
    let faint = Jacobi::from_modified_moments(&own, &[0.5; 79], &[0.0625; 79]);
    assert!(matches!(faint, Err(Error::Overflow { name: "pivot", .. })), "{faint:?}");
    assert_eq!(Jacobi::from_points(&[1.0, 2.0], &[1.0, -1.0], 2).err(), bad("weights", 1, "at least 0"));
    assert_eq!(Jacobi::from_points(&[1.0], &[0.0], 2).err(), Some(Error::NoMass));

    let matrix = legendre(3);
    assert_eq!(matrix.gauss(4).err(), Some(Error::MatrixTooShort { nodes: 4, most: 3 }));
    assert_eq!(matrix.radau(4, &1.0).err(), Some(Error::MatrixTooShort { nodes: 4, most: 3 }));
    assert_eq!(matrix.lobatto(5, &-1.0, &1.0).err(), Some(Error::MatrixTooShort { nodes: 5, most: 4 }));
    assert_eq!(matrix.gauss(0).err(), Some(Error::BadNodes { least: 1 }));
    assert_eq!(matrix.lobatto(3, &1.0, &-1.0).err(), Some(Error::BadSupport));
    assert_eq!(matrix.radau(2, &f64::INFINITY).err(), bad("node", 0, "finite"));
    assert!(Jacobi::<f64>::default().lobatto(2, &0.0, &1.0).is_err());
}

#[test]
fn hostile_numbers_give_a_finite_rule_or_an_error() {
    let mut rng = Rng::with_seed(3);
    let sizes = [0.0, 1.0, 2.0, 0.3, 1e-320, 1e-300, 1e-150, 1e150, 1e300, f64::MAX];
    for _ in 0..20_000 {
        let mut list =
            || (0..6).map(|_| sizes[rng.usize(..10)] * if rng.u8(..5) == 0 { -1.0 } else { 1.0 }).collect();
        let [x, y, z]: [Vec<f64>; 3] = [list(), list(), list()];
        let matrices = [
            Jacobi::from_moments(&x),
            Jacobi::from_modified_moments(&x, &y, &z),
            Jacobi::from_points(&x, &y, 3),
            Jacobi::new(&x[..3], &y[..3]),
        ];
        for matrix in matrices.into_iter().flatten() {
            let n = matrix.alpha().len();
            for (nodes, weights) in
                [matrix.gauss(n), matrix.radau(n, &z[0]), matrix.lobatto(n + 1, &z[1], &z[2])]
                    .into_iter()
                    .flatten()
            {
                assert!(
                    nodes.iter().chain(&weights).all(|x| x.is_finite()) && weights.iter().all(|w| *w >= 0.0)
                );
            }
        }
    }
}

#[test]
fn a_loop_over_matrices_and_rules_allocates_only_once() {
    let moments: Vec<f64> = (1..=10).map(|k| 1.0 / f64::from(k)).collect();
    let basis = legendre(10);
    let factors = factor(&moments).unwrap();
    let mut space = Workspace::default();
    let mut matrix = Jacobi::default();
    let [mut nodes, mut weights, mut polynomial] = [(); 3].map(|()| Vec::new());
    let mut lost = Vec::new();
    let mut round = || {
        Jacobi::from_modified_moments_into(&moments, basis.alpha(), basis.beta(), &mut matrix, &mut space)?;
        Jacobi::from_points_into(&moments, &moments, 4, &mut matrix, &mut space)?;
        Jacobi::new_into(basis.alpha(), basis.beta(), &mut matrix)?;
        Jacobi::from_moments_into(&moments, &mut matrix, &mut space)?;
        matrix.gauss_into(5, &mut nodes, &mut weights)?;
        matrix.radau_into(5, &0.0, &mut nodes, &mut weights, &mut space)?;
        matrix.lobatto_into(6, &0.0, &1.0, &mut nodes, &mut weights, &mut space)?;
        factors.lost_bits_into(&mut lost, &mut polynomial);
        Ok::<_, Error>(counting::allocations())
    };
    assert_eq!(round().unwrap(), round().unwrap());
    assert_eq!((nodes, weights), Jacobi::from_moments(&moments).unwrap().lobatto(6, &0.0, &1.0).unwrap());
    assert_eq!(lost, factors.lost_bits());
}
