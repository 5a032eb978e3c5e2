//! The calls that take plain slices: the kernels, the Jacobi matrix, and the batches in other types.

use bincp::hankel::Jacobi;
use bincp::*;

fn assert_finite(numbers: &[f64]) {
    assert!(numbers.iter().all(|x| x.is_finite()), "{numbers:?}");
}

pub fn run_kernels(numbers: &[f64]) {
    let (first, second) = numbers.split_at(numbers.len() / 2);
    let results = [
        hankel::factor(numbers).map(|factors| [factors.pivots(), factors.alpha(), factors.beta()].concat()),
        algo::companion_roots(numbers),
        algo::vandermonde_solve(first, second),
        algo::orthonormal_values(first, second, &0.5),
        algo::gauss_rule(first, second).map(|(nodes, weights)| [nodes, weights].concat()),
        algo::decompose(numbers, &1e-12).map(|vectors| vectors.unwrap_or_default().concat()),
    ];
    results.iter().flatten().for_each(|found| assert_finite(found));
}

pub fn run_matrices(numbers: &[f64], n: usize) {
    let (first, second) = numbers.split_at(numbers.len() / 2);
    let [lower, .., upper] = numbers else { return };
    let matrices = [
        Jacobi::new(first, second),
        Jacobi::from_moments(numbers),
        Jacobi::from_modified_moments(first, second, second),
        Jacobi::from_points(first, second, n),
    ];
    for matrix in matrices.iter().flatten() {
        let rules =
            [matrix.gauss(n), matrix.radau(n, upper), matrix.lobatto(n, lower, upper), matrix.anti_gauss(n)];
        for (nodes, weights) in rules.iter().flatten() {
            assert!(nodes.len() == n && nodes.is_sorted() && weights.iter().all(|&weight| weight >= 0.0));
            assert_finite(nodes);
            assert_finite(weights);
        }
        matrix.kronrod(n).iter().flatten().for_each(|found| assert_finite(found));
    }
}

pub fn invert_as<T: Field>(batch: &Batch, row: &[T]) {
    let mut nodes = vec![row[0].int(0); batch.rule_len()];
    let mut weights = nodes.clone();
    if batch.invert_as(row, &mut nodes, &mut weights, &mut [0], None).is_ok() {
        assert!(nodes.iter().chain(&weights).all(|x| !x.to_double().is_nan()));
        assert!(weights.iter().all(|weight| *weight >= weight.int(0)));
    }
}

pub fn decompose_row(batch: &Batch, entries: &[f64]) {
    let mut vectors = vec![[0.0; 2]; batch.rule_len()];
    if batch.decompose_into(entries, &mut vectors, &mut [0]).is_ok() {
        assert!(vectors.as_flattened().iter().all(|x| x.is_finite() && *x >= 0.0));
    }
}
