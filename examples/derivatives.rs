//! Differentiates with dual numbers: how a tensor's vectors move with one of its entries, and how the Gauss rule of a gamma
//! distribution moves with its shape.

use bincp::hankel::Jacobi;
use bincp::{Error, algo};
use num_dual::Dual64;

/// The vectors of a CP tensor of full rank, each with its derivative by entry `k`.
fn vectors_by_entry(entries: &[f64], k: usize) -> Result<Vec<[Dual64; 2]>, Error> {
    let mut entries: Vec<Dual64> = entries.iter().copied().map(Dual64::from).collect();
    entries[k].eps = 1.0;
    Ok(algo::decompose(&entries, &Dual64::from(1e-13))?.unwrap_or_default())
}

/// The nodes and weights, each with its derivative by the shape.
fn gamma_rule(shape: f64, nodes: usize) -> Result<(Vec<Dual64>, Vec<Dual64>), Error> {
    // m[k] = s·(s + 1)·…·(s + k − 1).
    let shape = Dual64::new(shape, 1.0);
    let mut moments = vec![Dual64::from(1.0)];
    for k in 1..2 * nodes {
        moments.push(moments[k - 1] * (shape + (k - 1) as f64));
    }
    Jacobi::from_moments(&moments)?.gauss(nodes)
}

fn main() -> Result<(), Error> {
    println!("{:>12}{:>12}{:>12}{:>12}", "α", "by a[0]", "β", "by a[0]");
    for [alpha, beta] in vectors_by_entry(&[9.0, 6.0, 6.0, 9.0], 0)? {
        println!("{:12.6}{:12.6}{:12.6}{:12.6}", alpha.re, alpha.eps, beta.re, beta.eps);
    }

    let (nodes, weights) = gamma_rule(2.5, 4)?;
    println!("\n{:>12}{:>12}{:>12}{:>12}", "node", "by shape", "weight", "by shape");
    for (x, w) in nodes.iter().zip(&weights) {
        println!("{:12.6}{:12.6}{:12.6}{:12.6}", x.re, x.eps, w.re, w.eps);
    }
    Ok(())
}

/// The two nodes are `s + 1 ∓ √(s + 1)`, with the weights `(1 ± 1/√(s + 1))/2`.
#[test]
fn two_nodes_have_the_derivatives_of_their_closed_form() {
    let (nodes, weights) = gamma_rule(3.0, 2).unwrap();
    let found = [nodes[0].eps, nodes[1].eps, weights[0].eps, weights[1].eps];
    approx::assert_relative_eq!(found[..], [0.75, 1.25, -1.0 / 32.0, 1.0 / 32.0][..], max_relative = 1e-14);
}

/// Their cubes add up to the entries, so the derivatives of those sums are 1 for the entry that moves and 0 for the others.
#[test]
fn the_vectors_move_so_that_only_one_entry_does() {
    use bincp::scalar::Arithmetic;

    let vectors = vectors_by_entry(&[9.0, 6.0, 6.0, 9.0], 1).unwrap();
    let slope =
        |k: usize| vectors.iter().map(|[alpha, beta]| (alpha.power(3 - k) * beta.power(k)).eps).sum::<f64>();
    approx::assert_abs_diff_eq!([0, 1, 2, 3].map(slope)[..], [0.0, 1.0, 0.0, 0.0][..], epsilon = 1e-13);
}
