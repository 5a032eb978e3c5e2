//! Scales the rows that are near underflow or overflow by [powers of two](level), each lane by its own.

use pulp::Simd;

use super::cells::Scratch;
use super::packed::Packed;
use crate::algo::confine;
use crate::algo::invert::{Criteria, Inversion, Passed, Plan};
use crate::algo::units::{MODEST, level};
use crate::hankel::Ends;
use crate::scalar::{
    Arithmetic, Floating, Mask, exponent_of, nearest_whole, power_of_two, two_to, vectorized,
};

/// The lanes in which every moment is zero or [modest](MODEST), and those in which all are zero.
#[inline(always)]
pub(super) fn modest_and_zero<F: Packed>(moments: &[F]) -> [F::Mask; 2] {
    let zero = moments[0].high().int(0);
    let least = zero.constant(power_of_two(-MODEST as i64));
    let most = zero.constant(power_of_two(MODEST as i64 + 1));
    let [mut total, mut smallest] = [moments[0].high().absolute(); 2];
    for moment in &moments[1..] {
        let size = moment.high().absolute();
        total += size;
        smallest = smallest.smaller(size);
    }
    let mut is_tiny = smallest.below(&least) & zero.below(&total);
    if is_tiny.any() {
        is_tiny = zero.below(&zero);
        for moment in moments {
            let size = moment.high().absolute();
            is_tiny = is_tiny | size.below(&least) & zero.below(&size);
        }
    }
    [total.below(&most) & !is_tiny, total.at_most(&zero)]
}

/// The exponents of each lane's units.
///
/// Few groups need them, so each method enters the instruction set anew and is compiled once for all sizes.
pub(super) struct LaneUnits<F: Packed> {
    mass: F::Part,
    length: F::Part,
    /// The lanes in which a node or weight near underflow is no answer: those that are scaled, outside the direct mode.
    needs_all_digits: F::Mask,
    pub is_finite: F::Mask,
    /// The ends of the support, in the caller's units.
    ends: Ends<F>,
}

impl<F: Packed> LaneUnits<F> {
    /// Puts the moments and the ends of the lanes that are not modest in units of their own.
    #[inline(never)]
    pub fn enter(
        simd: impl Simd,
        len: usize,
        space: &mut [F],
        criteria: &mut Criteria<F>,
        is_modest: F::Mask,
    ) -> Self {
        vectorized(
            simd,
            #[inline(always)]
            || {
                let Inversion { moments, grains, .. } = Inversion::new(len, space);
                let zero = criteria.least.high().int(0);
                let ends = criteria.ends;
                let is_finite = are_finite(moments);
                let [mass, length] = rescale(moments, criteria, Some(is_modest));
                // A spacing that is subnormal even in the new units counts for nothing, and is slow to compute with.
                let mut spacing = zero.int(f64::MIN_EXP - f64::MANTISSA_DIGITS as i32) - mass;
                for grain in if criteria.direct { grains } else { &mut [] } {
                    grain.high_mut().assign_where(zero.int(f64::MIN_EXP).below(&spacing), two_to(spacing));
                    spacing -= length;
                }
                let needs_all_digits = if criteria.direct { zero.below(&zero) } else { !is_modest };
                Self { mass, length, needs_all_digits, is_finite, ends }
            },
        )
    }

    /// Takes back what [`enter`](Self::enter) did to the grains and the ends.
    #[inline(always)]
    pub fn reset(&self, work: Inversion<F>, criteria: &mut Criteria<F>) {
        work.grains.fill(criteria.least.int(0));
        criteria.ends = self.ends;
    }

    /// Puts the rule of `plan` in the caller's units, and checks it as it then stands.
    #[inline(never)]
    pub fn leave(
        &self,
        simd: impl Simd,
        len: usize,
        space: &mut [F],
        plan: Plan,
        criteria: &Criteria<F>,
    ) -> Passed<F::Mask> {
        vectorized(
            simd,
            #[inline(always)]
            || {
                let work = Inversion::new(len, space);
                let n = plan.nodes();
                let zero = self.mass.int(0);
                let mut scratch = Scratch::new();
                scratch.resize(3 * n, criteria.least);
                let (rule, powers) = scratch.split_at_mut(2 * n);
                let (nodes, weights) = rule.split_at_mut(n);
                for j in 0..n {
                    (nodes[j], weights[j]) =
                        (shifted(work.nodes[j], self.length), shifted(work.weights[j], self.mass));
                }
                // An end may have left the range of a double in the lane's units.
                confine(nodes, &self.ends, plan.member.ends());

                for (outside, inside, unit) in
                    [(&*nodes, &mut *work.nodes, self.length), (&*weights, &mut *work.weights, self.mass)]
                {
                    for (outside, inside) in outside.iter().zip(inside) {
                        let is_cut = outside.high().absolute().below(&zero.constant(F::LEAST))
                            & zero.below(&inside.high().absolute());
                        *inside = shifted(*outside, -unit);
                        inside
                            .high_mut()
                            .assign_where(is_cut & self.needs_all_digits, zero.constant(f64::NAN));
                    }
                }
                let passed = work.check(n, criteria, powers);
                work.nodes[..n].copy_from_slice(nodes);
                work.weights[..n].copy_from_slice(weights);
                passed
            },
        )
    }
}

/// The exponents `[mass, length]` of units that level `moments`. They and the ends of the `criteria` are put in those units, but in
/// the lanes that are `spared`.
#[inline(always)]
pub(super) fn rescale<F: Packed>(
    moments: &mut [F],
    criteria: &mut Criteria<F>,
    spared: Option<F::Mask>,
) -> [F::Part; 2] {
    let [mut mass, mut length] = level(
        moments.len(),
        #[inline(always)]
        |k| exponent_of(*moments[k].high()),
    );
    if let Some(spared) = spared {
        mass.assign_where(spared, mass.int(0));
        length.assign_where(spared, length.int(0));
    }
    let mut shift = -mass;
    for moment in moments {
        *moment = shifted(*moment, shift);
        shift -= length;
    }
    for end in [&mut criteria.ends.lower, &mut criteria.ends.upper].into_iter().flatten() {
        *end = shifted(*end, -length);
    }
    [mass, length]
}

/// The lanes in which all of `numbers` are finite.
#[inline(always)]
pub(super) fn are_finite<F: Packed>(numbers: &[F]) -> F::Mask {
    let most = numbers[0].high().constant(f64::MAX);
    let mut holds = most.at_most(&most);
    for number in numbers {
        holds = holds & number.high().absolute().at_most(&most);
    }
    holds
}

/// Takes `numbers` out of the units `2^unit`, and gives the lanes in which none loses digits or overflows.
#[inline(always)]
pub(super) fn leave_units<F: Packed>(numbers: &mut [F], unit: F::Part) -> F::Mask {
    let zero = unit.int(0);
    let least = unit.constant(f64::MIN_POSITIVE);
    let mut holds = zero.at_most(&zero);
    for number in numbers {
        let was_zero = number.high().absolute().at_most(&zero);
        *number = shifted(*number, unit);
        let size = number.high().absolute();
        holds = holds & (was_zero | least.at_most(&size) & size.at_most(&unit.constant(f64::MAX)));
    }
    holds
}

/// `x·2^shift`. Three factors reach from the least subnormal number to overflow.
#[inline(always)]
fn shifted<F: Packed>(x: F, shift: F::Part) -> F {
    let third = nearest_whole(shift * shift.constant(1.0 / 3.0));
    let rest = two_to(shift - third - third);
    let third = two_to(third);
    let [high, low] = x.parts();
    F::from_parts(high * rest * third * third, low * rest * third * third)
}
