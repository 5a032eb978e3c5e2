//! The moments of the kernel at a distance x from the end: `πₖ(x)/gₖ`, for monic polynomials π and factors g that depend only on its
//! width σ. So the moments of a mixture are those of its nodes in another basis.
//!
//! | family | spread v | `πₖ₊₁` | `gₖ₊₁/gₖ` |
//! | --- | --- | --- | --- |
//! | normal | σ² | `x·πₖ + k·v·πₖ₋₁` | 1 |
//! | gamma | σ | `(x + k·v)·πₖ` | 1 |
//! | lognormal | `exp(σ²/2) − 1` | `x·πₖ` | `(1 + v)^−(2k+1)` |
//! | beta, on a width W | σ | `(x + k·v·W)·πₖ` | `1 + k·v` |
//!
//! In the spread, no step needs more than the four operations.

use super::family::Family;
use crate::hankel::Ends;
use crate::scalar::{Arithmetic, Floating};

pub(crate) struct Kernel<F> {
    family: Family,
    spread: F,
    /// What multiplies k in the recurrence.
    step: F,
}

impl<F: Floating> Kernel<F> {
    /// The spread of the one kernel that has the first three links of a `chain`.
    #[inline(always)]
    pub fn widest(family: Family, chain: &[F], ends: &Ends<F>) -> F {
        let one = chain[0].int(1);
        match (family, ends.width()) {
            (Family::Lognormal, _) => {
                let excess = chain[2].over(&chain[1]);
                excess.over(&(one.plus(&excess).square_root() + one))
            }
            (Family::Beta, Some(width)) => chain[2].over(&width.minus(&chain[1]).minus(&chain[2])),
            _ => chain[2].clone(),
        }
    }
}

impl<F: Arithmetic> Kernel<F> {
    #[inline(always)]
    pub fn new(family: Family, spread: F, ends: &Ends<F>) -> Self {
        let mut step = spread.clone();
        if let Some(width) = ends.width() {
            step.multiply_by(&width);
        }
        Self { family, spread, step }
    }

    /// Turns the moments of a mixture into those of its nodes. `multiples` is work space of the same length.
    #[inline(always)]
    pub fn deconvolve(&self, moments: &mut [F], multiples: &mut [F]) {
        self.scale(moments, false);
        let lag = match self.family {
            Family::Lognormal => return,
            Family::Normal => 2,
            Family::Gamma | Family::Beta => 1,
        };
        for (k, multiple) in multiples[..moments.len() - 1].iter_mut().enumerate().skip(1) {
            *multiple = self.step.times(&self.step.int(k as i32));
        }
        // After pass j, place k holds L(xʲ·πₖ₋ⱼ).
        for pass in 1..moments.len() {
            for k in (pass + 1..moments.len()).rev() {
                let (lower, rest) = moments.split_at_mut(k);
                rest[0].sub_product(&multiples[k - pass], &lower[k - lag]);
            }
        }
    }

    /// The `moments` of the mixture with these `weights` at these `nodes`.
    #[inline(always)]
    pub fn convolve(&self, nodes: &[F], weights: &[F], moments: &mut [F]) {
        let zero = self.step.int(0);
        moments.fill(zero.clone());
        for (node, weight) in nodes.iter().zip(weights) {
            let mut older = zero.clone();
            let mut value = weight.clone();
            for (k, moment) in moments.iter_mut().enumerate() {
                moment.increase_by(&value);
                let factor = self.step.times(&zero.int(k as i32));
                let mut next = node.times(&value);
                match self.family {
                    Family::Normal => next.add_product(&factor, &older),
                    Family::Gamma | Family::Beta => next.add_product(&factor, &value),
                    Family::Lognormal => {}
                }
                older = std::mem::replace(&mut value, next);
            }
        }
        self.scale(moments, true);
    }

    /// The same in the coordinates of the support. The `places` of the nodes become their distances.
    pub fn moments_at(&self, places: &mut [F], weights: &[F], ends: &Ends<F>, moments: &mut [F]) {
        places.iter_mut().for_each(|place| *place = ends.distance(place));
        self.convolve(places, weights, moments);
        ends.to_places(moments);
    }

    /// Multiplies each moment by its g, or else by the inverse.
    #[inline(always)]
    fn scale(&self, moments: &mut [F], by_inverse: bool) {
        let one = self.spread.int(1);
        let mut factor = self.spread.int(1);
        if self.family == Family::Lognormal {
            let base = one.plus(&self.spread);
            let mut ratio = if by_inverse { base } else { base.inverse() };
            let square = ratio.squared();
            for moment in &mut moments[1..] {
                factor.multiply_by(&ratio);
                ratio.multiply_by(&square);
                moment.multiply_by(&factor);
            }
        } else if self.family == Family::Beta {
            for (k, moment) in moments.iter_mut().enumerate().skip(2) {
                factor *= one.int(k as i32 - 1).times_plus(&self.spread, &one);
                *moment = if by_inverse { moment.over(&factor) } else { moment.times(&factor) };
            }
        }
    }
}
