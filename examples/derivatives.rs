//! Differentiates a Gauss rule with dual numbers: how the nodes and weights of a gamma distribution move with its shape.

use bincp::{Error, algo, hankel};
use num_dual::Dual64;

/// The nodes and weights, each with its derivative by the shape.
fn gamma_rule(shape: f64, nodes: usize) -> Result<(Vec<Dual64>, Vec<Dual64>), Error> {
    // m[k] = s·(s + 1)·…·(s + k − 1).
    let (shape, mut moments) = (Dual64::new(shape, 1.0), vec![Dual64::from(1.0)]);
    for k in 1..2 * nodes {
        moments.push(moments[k - 1] * (shape + (k - 1) as f64));
    }
    let factors = hankel::factor(&moments)?;
    algo::gauss_rule(factors.alpha(), factors.beta())
}

fn main() -> Result<(), Error> {
    let (nodes, weights) = gamma_rule(2.5, 4)?;
    println!("{:>12}{:>12}{:>12}{:>12}", "node", "by shape", "weight", "by shape");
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
