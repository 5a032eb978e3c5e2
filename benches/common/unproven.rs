//! The baseline for many digits: the Gauss rule of `1/(k+1)` on bare MPFR, with nothing proven or checked.
//!
//! It knows beforehand how many bits Chebyshev's algorithm loses on these moments. Its nodes start in doubles, and each of Newton's
//! steps runs at twice the precision of the one before.

use bincp::rug::{Assign, Float};

/// The factorization of Hilbert's matrix loses `2·log₂(1 + √2)` bits an order.
const LOST_BITS: f64 = 2.55;
const GUARD_BITS: u32 = 32;

/// The bits of a node in doubles that Newton's method can count on.
const START_BITS: u32 = 44;

/// The nodes with their weights, for an odd `order`.
pub fn rule(order: u32, digits: usize) -> Vec<[Float; 2]> {
    let bits = (digits as f64 * std::f64::consts::LOG2_10) as u32 + GUARD_BITS;
    let (alpha, beta) = recurrence(order, bits);
    let [rough_alpha, rough_beta] =
        [&alpha, &beta].map(|all| all.iter().map(Float::to_f64).collect::<Vec<_>>());
    let (starts, _) = bincp::algo::gauss_rule(&rough_alpha, &rough_beta).unwrap();
    let norm = beta.iter().fold(Float::with_val(bits, 1), |product, beta| product * beta);
    let halvings = std::iter::successors(Some(bits), |&bits| Some(bits / 2 + 6));
    let precisions: Vec<u32> = halvings.take_while(|&bits| bits > START_BITS).collect();
    let term = |start: f64| {
        let mut node = Float::with_val(bits, start);
        for &bits in precisions.iter().rev() {
            let [_, value, slope] = evaluate(&alpha, &beta, &node, bits);
            node -= value / slope;
        }
        // By Christoffel and Darboux.
        let [before, _, slope] = evaluate(&alpha, &beta, &node, bits);
        [node, &norm / (before * slope)]
    };
    starts.into_iter().map(term).collect()
}

/// α and β, to so many `bits`.
fn recurrence(order: u32, bits: u32) -> (Vec<Float>, Vec<Float>) {
    let zero = Float::new(bits + (LOST_BITS * f64::from(order)) as u32);
    let len = order as usize + 1;
    let mut row: Vec<Float> = (1..=order + 1).map(|k| (zero.clone() + 1_u32) / k).collect();
    let mut above = vec![zero.clone(); len];
    let mut alpha = vec![row[1].clone() / &row[0]];
    let mut beta = vec![row[0].clone()];
    let mut product = zero;
    for k in 1..len / 2 {
        for l in k..len - k {
            product.assign(&alpha[k - 1] * &row[l]);
            above[l] *= &beta[k - 1];
            product += &above[l];
            above[l].assign(&row[l + 1] - &product);
        }
        std::mem::swap(&mut above, &mut row);
        alpha.push(row[k + 1].clone() / &row[k] - above[k].clone() / &above[k - 1]);
        beta.push(row[k].clone() / &above[k - 1]);
    }
    alpha.iter_mut().chain(&mut beta).for_each(|number| number.set_prec(bits));
    (alpha, beta)
}

/// The last two polynomials at `x`, and the slope of the last.
fn evaluate(alpha: &[Float], beta: &[Float], x: &Float, bits: u32) -> [Float; 3] {
    let [mut before, mut value, mut slope_before, mut slope, mut shifted, mut product] =
        [0, 1, 0, 0, 0, 0].map(|start| Float::with_val(bits, start));
    for (alpha, beta) in alpha.iter().zip(beta) {
        shifted.assign(x - alpha);
        product.assign(&shifted * &slope);
        product += &value;
        slope_before *= beta;
        product -= &slope_before;
        std::mem::swap(&mut slope_before, &mut slope);
        std::mem::swap(&mut slope, &mut product);

        product.assign(&shifted * &value);
        before *= beta;
        product -= &before;
        std::mem::swap(&mut before, &mut value);
        std::mem::swap(&mut value, &mut product);
    }
    [before, value, slope]
}
