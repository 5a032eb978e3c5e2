//! Whether rounded moments are on a rank boundary. The solver and the vector lanes both ask here.
//!
//! The margins are those of the [exact reading](super::shape):
//!
//! | moment | its margins | where one is zero, the nodes |
//! | --- | --- | --- |
//! | 2k | `βₖ` | are only k |
//! | 2k, on an interval | the room `hi − lo − ζ₂ₖ − ζ′₂ₖ` | include both ends |
//! | 2k + 1 | `ζ₂ₖ₊₁` and `ζ′₂ₖ₊₁` | include that end |
//!
//! A margin is *clear* if it stays positive, to first order, while all the entries move within their tolerance. Moments are inside
//! the cone if every margin is clear. Otherwise the data cannot tell them from moments on its boundary.
//!
//! The gradients of the margins follow from [those of α and β](super::gradient), by differentiating the [chains](super::ends):
//!
//! ```text
//! δζ₂ₖ = (δβₖ − ζ₂ₖ·δζ₂ₖ₋₁) / ζ₂ₖ₋₁        δζ₂ₖ₊₁ = δαₖ − δζ₂ₖ        δζ′₂ₖ₊₁ = −δαₖ − δζ′₂ₖ
//! ```

use super::ends::{Chains, Ends};
use super::gradient::{Gradients, Variables, largest_change};
use crate::scalar::Floating;

/// The work space of [`clearance`], in numbers for each moment.
pub(crate) const CLEARANCE_SPACE: usize = 6;

/// How far some moments are inside the cone.
pub(crate) struct Clearance<F: Floating> {
    /// How many leading moments have only clear margins.
    pub count: F,
    /// Whether the next one is at its greatest value on an interval, where its canonical moment is 1.
    pub is_at_top: F::Mask,
}

impl<F: Floating> Clearance<F> {
    /// That of `len` moments whose margins are not in doubt.
    #[inline(always)]
    pub fn all(len: usize, like: &F) -> Self {
        Self { count: like.int(len as i32), is_at_top: like.below(like) }
    }
}

/// Judges as many moments as there are `changes`, from the `alpha` and `beta` of their matrix. Each of the `variables` may move by
/// its change.
#[inline(always)]
pub(crate) fn clearance<F: Floating>(
    alpha: &[F],
    beta: &[F],
    ends: &Ends<F>,
    variables: Variables<F>,
    changes: &[F],
    space: &mut [F],
) -> Clearance<F> {
    changes[0].with_instructions(
        #[inline(always)]
        || {
            let len = changes.len();
            let zero = changes[0].int(0);
            let (of_chains, space) = space[..CLEARANCE_SPACE * len].split_at_mut(2 * len);
            of_chains.fill(zero.clone());
            let (of_lower, of_upper) = of_chains.split_at_mut(len);
            let mut gradients = Gradients::new(variables, space);
            let mut chains = Chains::new(ends);
            let mut found = Clearance::all(0, &zero);
            let mut is_clear = zero.at_most(&zero);

            for j in 0..len {
                let k = j / 2;
                let mut is_clear_of_top = is_clear;
                if j % 2 == 0 {
                    let of_beta = gradients.of_beta(&beta[k], k);
                    is_clear = is_clear & largest_change(of_beta, changes).below(&beta[k]);
                    chains.take_beta(&beta[k]);
                    take_beta(of_lower, of_beta, &chains.even.lower, &chains.odd.lower);
                    take_beta(of_upper, of_beta, &chains.even.upper, &chains.odd.upper);
                    if let Some(room) = chains.room(ends) {
                        let mut change = zero.clone();
                        for i in 0..=j {
                            change.add_product(&of_lower[i].plus(&of_upper[i]).absolute(), &changes[i]);
                        }
                        is_clear_of_top = change.below(&room);
                    }
                } else {
                    let of_alpha = gradients.of_alpha(&alpha[k], &beta[k], k);
                    chains.take_alpha(ends, &alpha[k]);
                    if let Some(zeta) = &chains.odd.lower {
                        for i in 0..=j {
                            of_lower[i] = of_alpha[i].minus(&of_lower[i]);
                        }
                        is_clear = is_clear & largest_change(&of_lower[..=j], changes).below(zeta);
                    }
                    if let Some(zeta) = &chains.odd.upper {
                        for i in 0..=j {
                            of_upper[i] = -of_alpha[i].plus(&of_upper[i]);
                        }
                        is_clear_of_top = largest_change(&of_upper[..=j], changes).below(zeta);
                    }
                }
                if ends.lower.is_some() {
                    found.is_at_top = found.is_at_top | is_clear & !is_clear_of_top;
                }
                is_clear = is_clear & is_clear_of_top;
                found.count.assign_where(is_clear, zero.int(j as i32 + 1));
            }
            found
        },
    )
}

/// Turns the gradient of an end's `odd` link into that of the `even` one after it. The first row has neither.
#[inline(always)]
fn take_beta<F: Floating>(of_link: &mut [F], of_beta: &[F], even: &Option<F>, odd: &Option<F>) {
    let (Some(even), Some(odd)) = (even, odd) else { return };
    let inverse = odd.inverse();
    let minus_even = even.negated();
    for i in 0..of_beta.len() {
        of_link[i].scale_add(&minus_even, &of_beta[i]);
        of_link[i].multiply_by(&inverse);
    }
}
