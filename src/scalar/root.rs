//! The n-th root of any [`Scalar`], which has only a square root.
//!
//! Taking square roots again and again gives `x^(1/2)`, `x^(1/4)`, …, and the binary digits of `1/n` say which of them to multiply.
//! That is a start for Newton's method, whose step turns a relative error e into about `n·e²/2`.

use super::arithmetic::Scalar;

/// Each step doubles the digits, so this is enough for any precision that memory can hold.
const MOST_STEPS: usize = 64;

/// `x^(1/n)` for a finite `x > 0` and `n ≥ 1`, to about ε. It ends with a Newton step, so a dual number gets its derivative.
pub(crate) fn nth_root<T: Scalar>(x: &T, n: usize) -> T {
    if n == 1 {
        return x.clone();
    }
    let degree = x.constant(n as f64);
    let mut root = start(x, n);
    let mut has_converged = false;
    for _ in 0..MOST_STEPS {
        let step = (x.over(&root.power(n - 1)) - root.clone()).over(&degree);
        let error = step.over(&root);
        root += step;
        if has_converged {
            break;
        }
        has_converged = error.squared().times(&degree) <= x.machine_epsilon();
    }
    root
}

/// The root to within a relative `1/(4n)`, from where Newton's method converges at once.
fn start<T: Scalar>(x: &T, n: usize) -> T {
    let one = x.int(1);
    let near = x.constant(0.25 / n as f64).larger(x.machine_epsilon());
    let mut product = one.clone();
    let mut factor = x.clone();
    // What the digits so far leave of 1/n is `remainder/n` times the exponent of `factor`.
    let mut remainder = 1;
    while near < factor.minus(&one).absolute() {
        factor = factor.square_root();
        remainder *= 2;
        if remainder >= n {
            remainder -= n;
            product.multiply_by(&factor);
        }
    }
    product
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn root_is_right_over_the_whole_range() {
        for x in [f64::MIN_POSITIVE, 1e-200, 0.3, 1.0, 1.0 + 1e-9, 7.0, 1e200, f64::MAX] {
            for n in [1, 2, 3, 7, 64, 1001] {
                let root = nth_root(&x, n);
                let allowed = 2.0 * n as f64 * f64::EPSILON;
                approx::assert_relative_eq!(
                    root.powi(n as i32 - 1),
                    x / root,
                    epsilon = 0.0,
                    max_relative = allowed
                );
            }
        }
    }
}
