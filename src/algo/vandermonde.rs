//! The paper's route to the weights: `Σ wᵢ·xᵢᵏ = m[k]` for `k < n`, by Björck and Pereyra's method in O(n²).

use crate::scalar::Arith;

/// The weights at distinct `nodes` that give the leading `moments`.
pub(crate) fn weights<F: Arith>(nodes: &[F], moments: &[F]) -> Vec<F> {
    let n = nodes.len();
    let mut w = moments[..n].to_vec();
    // First the moments of Newton's basis, (x − x₀)…(x − xₖ₋₁); then divided differences, transposed.
    for (k, node) in nodes.iter().enumerate() {
        for i in (k + 1..n).rev() {
            let product = node.times(&w[i - 1]);
            w[i] -= product;
        }
    }
    for k in (1..n).rev() {
        (k..n).for_each(|i| w[i] /= nodes[i].minus(&nodes[i - k]));
        (k..n).for_each(|i| w[i - 1] = w[i - 1].minus(&w[i]));
    }
    w
}
