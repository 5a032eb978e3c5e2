//! A second change of variable, which crowds the samples at narrow peaks.
//!
//! For peaks at `tᵢ` with the widths `dᵢ`, the samples are evenly spaced in
//!
//! ```text
//! τ = t + ½·Σ asinh((t − tᵢ)/dᵢ) − c,
//! ```
//!
//! with c such that τ and t are 0 together. At a peak their spacing in t is then in proportion to its width, and it grows
//! geometrically from there. So a peak costs only the logarithm of its narrowness. With no peak, τ is t.

use crate::scalar::{Real, Wide};

/// The start of Newton's method is found by so many bisections in doubles.
const BISECTIONS: usize = 64;

/// Each of Newton's steps doubles the bits, so these are more than the widest precision needs.
const MOST_STEPS: usize = 24;

/// A peak in the variable t.
#[derive(Clone, Copy)]
pub(super) struct Focus {
    pub t: f64,
    pub width: f64,
}

pub(super) struct Grading<F> {
    foci: Vec<Focus>,
    /// c.
    offset: F,
}

impl<F: Real> Grading<F> {
    pub fn new(foci: Vec<Focus>, zero: &F) -> Self {
        let mut grading = Self { foci, offset: zero.clone() };
        grading.offset = grading.tau(zero);
        grading
    }

    /// The t that belongs to `tau`, and `dt/dτ`. It errs by `2^−bits` of the spacing there.
    pub fn invert(&self, tau: f64, bits: u32) -> (F, F) {
        let target = self.offset.constant(tau);
        if self.foci.is_empty() {
            return (target, self.offset.int(1));
        }
        let mut t = target.constant(self.rough_inverse(tau));
        for _ in 0..MOST_STEPS {
            let miss = self.tau(&t) - &target;
            t -= miss.over(&self.slope(&t));
            if 2.0 * miss.log2_size() < -f64::from(bits) {
                break;
            }
        }
        let spacing = self.slope(&t).inverse();
        (t, spacing)
    }

    /// `dτ/dt`.
    pub fn slope(&self, t: &F) -> F {
        let term = |focus: &Focus| {
            let square = t.minus(&t.constant(focus.t)).squared() + t.constant(focus.width).squared();
            square.square_root().inverse().shifted(-1)
        };
        self.foci.iter().map(term).fold(t.int(1), |sum, term| sum + term)
    }

    /// With `asinh z = ±ln(|z| + √(1 + z²))`, the sum is one logarithm of a product.
    fn tau(&self, t: &F) -> F {
        let mut product = Wide::from(t.int(1));
        for focus in &self.foci {
            let z = t.minus(&t.constant(focus.t)) / t.constant(focus.width);
            let factor = Wide::from((z.squared() + z.int(1)).square_root() + z.absolute());
            product = if z.negative() { product / factor } else { product * factor };
        }
        product.logarithm().shifted(-1) + t - &self.offset
    }

    /// τ rises at least as fast as t, so t lies between 0 and τ.
    fn rough_inverse(&self, tau: f64) -> f64 {
        let target = tau + self.offset.convert(&0.0);
        let mut bracket = [tau.min(0.0), tau.max(0.0)];
        for _ in 0..BISECTIONS {
            let t = bracket[0].midpoint(bracket[1]);
            let sum: f64 = self.foci.iter().map(|focus| libm::asinh((t - focus.t) / focus.width)).sum();
            bracket[usize::from(t + sum / 2.0 > target)] = t;
        }
        bracket[0]
    }
}
