//! The generalized quadrature method of moments (Fox, Laurent and Passalacqua): a [chain](crate::hankel::chain) is continued as
//! that of a family is.
//!
//! With R the family's chain and l the last known link of j's parity, `ζⱼ = ζₗ·Rⱼ/Rₗ`. So a member of the family gets its
//! classical rule, and no known moment changes.
//!
//! | family | R at 2i − 1 | R at 2i | fitted by |
//! | --- | --- | --- | --- |
//! | gamma | `s + i − 1` | `i` | `s = ζ₁/ζ₂` |
//! | lognormal | `q²ⁱ⁻²` | `qⁱ⁻¹·(qⁱ − 1)` | `q = 1 + ζ₂/ζ₁` |
//! | beta, for the canonical moments p | `(u + i − 1)/(t + 2i − 2)` | `i/(t + 2i − 1)` | `t = (1 − p₂)/p₂`, `u = p₁·t` |
//! | normal, for β | | `i` | each new α is the mean of the known ones |

use super::family::Family;
use crate::hankel::Ends;
use crate::hankel::chain::{coefficient, to_canonical};
use crate::scalar::Floating;

/// Continues the `chain` and the matrix `[alpha, beta]` of `known` moments, to as many moments as the chain has room for. At least 3
/// links are known, all inside their limits. `spare` is work space as long as the chain.
#[inline(always)]
pub(crate) fn extend<F: Floating>(
    family: Family,
    ends: &Ends<F>,
    known: usize,
    chain: &mut [F],
    [alpha, beta]: [&mut [F]; 2],
    spare: &mut [F],
) {
    extend_chain(family, ends, known, chain, spare);
    for j in known..chain.len() {
        let list = if j % 2 == 1 { &mut *alpha } else { &mut *beta };
        list[j / 2] = coefficient(chain, j, ends);
    }
}

#[inline(always)]
fn extend_chain<F: Floating>(family: Family, ends: &Ends<F>, known: usize, chain: &mut [F], spare: &mut [F]) {
    match (family, ends.width()) {
        (Family::Normal, _) => normal(known, chain),
        (Family::Beta, Some(width)) => beta(known, chain, &width, spare),
        _ => {
            let model = &mut spare[..chain.len()];
            if family == Family::Gamma {
                gamma_chain(&chain[1].over(&chain[2]), model);
            } else {
                lognormal_chain(&chain[2].over(&chain[1]), model);
            }
            for last in [known - 2, known - 1] {
                let ratio = chain[last].over(&model[last]);
                for j in (last + 2..chain.len()).step_by(2) {
                    chain[j] = ratio.times(&model[j]);
                }
            }
        }
    }
}

#[inline(always)]
fn gamma_chain<F: Floating>(shape: &F, model: &mut [F]) {
    for (j, link) in model.iter_mut().enumerate() {
        let count = shape.int(j as i32 / 2);
        *link = if j % 2 == 1 { shape.plus(&count) } else { count };
    }
}

/// `excess` is `q − 1`, from which `qⁱ − 1` grows without cancelling.
#[inline(always)]
fn lognormal_chain<F: Floating>(excess: &F, model: &mut [F]) {
    let q = excess.int(1).plus(excess);
    let mut power = excess.int(1);
    let mut less_one = excess.clone();
    for (j, link) in model.iter_mut().enumerate().skip(1) {
        if j % 2 == 1 {
            *link = power.squared();
        } else {
            *link = power.times(&less_one);
            power.multiply_by(&q);
            less_one.scale_add(&q, excess);
        }
    }
}

#[inline(always)]
fn normal<F: Floating>(known: usize, chain: &mut [F]) {
    let mut sum = chain[1].clone();
    let last = (known - 1) / 2;
    for j in (3..known).step_by(2) {
        sum.increase_by(&chain[j]);
    }
    let mean = sum.over(&sum.int(known as i32 / 2));
    let step = chain[2 * last].over(&sum.int(last as i32));
    for (j, link) in chain.iter_mut().enumerate().skip(known) {
        *link = if j % 2 == 1 { mean.clone() } else { step.times(&step.int(j as i32 / 2)) };
    }
}

/// Where the ratio could take a canonical moment past 1, it is applied to `1 − p`. The two agree where they meet.
#[inline(always)]
fn beta<F: Floating>(known: usize, chain: &mut [F], width: &F, canonical: &mut [F]) {
    canonical[..known].clone_from_slice(&chain[..known]);
    to_canonical(&mut canonical[1..known], width);
    let one = width.int(1);
    let t = one.minus(&canonical[2]).over(&canonical[2]);
    let u = canonical[1].times(&t);
    for j in known..chain.len() {
        let last = known - 2 + (j - known) % 2;
        let p = &canonical[last];
        let from = beta_link(&u, &t, last);
        let to = beta_link(&u, &t, j);
        let by_complement = one.minus(&(one.minus(p) * one.minus(&to) / one.minus(&from)));
        canonical[j] = F::choose(p.at_most(&from) | to.at_most(&from), p.times(&to) / from, by_complement);
        chain[j] = one.minus(&canonical[j - 1]).times(width).times(&canonical[j]);
    }
}

#[inline(always)]
fn beta_link<F: Floating>(u: &F, t: &F, j: usize) -> F {
    let count = u.int(j as i32 / 2);
    (if j % 2 == 1 { u.plus(&count) } else { count }) / t.plus(&u.int(j as i32 - 1))
}
