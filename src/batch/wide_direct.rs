//! The direct mode for one row of long floats. They have the range to do without units, and no speed to gain by a forecast.

use std::convert::Infallible;

use super::alone::{self, Settled};
use crate::algo::invert::{Criteria, Inversion, Plan, Roots, quarters, space, spare_space};
use crate::algo::reflect::try_reflected;
use crate::answer::Outcome;
use crate::hankel::Member;
use crate::problem::Data;
use crate::scalar::{ANY, Arithmetic, BigFloat, Floating, Format, Number, Real};
use crate::solver::{GUARD_BITS, criteria};

/// The first three cases of [the direct mode](crate::Mode::Direct).
#[cfg_attr(not(debug_assertions), inline)]
pub(super) fn directly(data: &Data, member: Member, empty_below: f64, format: Format) -> Option<Settled> {
    if data.entries[0] <= empty_below.into() {
        let is_zero = data.entries.iter().all(Number::is_zero);
        return Some((if is_zero { Outcome::Realized } else { Outcome::Truncated }, Vec::new()));
    }
    let len = data.entries.len();
    let zero = BigFloat::zero(format.bits() + GUARD_BITS);
    let round = |number: &Number| zero.rounded(number, 0);
    let epsilon = BigFloat::zero(format.bits()).machine_epsilon();
    let ends = data.support.0.map(round);
    let signed = data.support.straddles_zero();
    let criteria = criteria(len, ends, signed, round(&data.tolerance), &epsilon, zero.least_normal());
    let criteria = &Criteria { direct: true, ..criteria };

    let space = &mut vec![zero.clone(); space(len)];
    let spare = &mut vec![zero.clone(); spare_space(len)];
    let mut work = Inversion::new(len, space);
    work.moments.iter_mut().zip(&data.entries).for_each(|(moment, entry)| *moment = round(entry));
    let all = Plan::new(len, len.div_ceil(2), member);
    let Ok(positive) = work.factor::<ANY, Infallible>(all, criteria, quarters(spare), |_| Ok(()));

    let mut truncated = None;
    for plan in (1..=all.nodes()).map(|place| all.candidate(place)) {
        if positive < zero.int(plan.pivots as i32) {
            break;
        }
        let n = plan.nodes();
        let mut try_rule = |space: &mut [BigFloat]| {
            let mut work = Inversion::new(len, space);
            work.find_rule::<ANY>((n, plan.member.ends()), Roots::Matrix, criteria, quarters(spare), true);
            for x in work.nodes[..n].iter_mut().chain(&mut work.weights[..n]) {
                *x = round(&format.store(x));
            }
            work.check(n, criteria, spare)
        };
        let plain = try_rule(space);
        let passed = try_reflected((len, space), plan, &criteria.ends, (true, plain), try_rule);
        let Inversion { nodes, weights, .. } = Inversion::new(len, space);
        let rule = (0..n).map(|j| [nodes[j].to_number(), weights[j].to_number()]);
        if passed.realized {
            return Some((Outcome::Realized, rule.collect()));
        } else if passed.truncated {
            truncated = Some((Outcome::Truncated, rule.collect()));
        }
    }
    truncated
}

#[cfg_attr(not(debug_assertions), inline)]
pub(super) fn mass_alone(data: &Data, format: Format) -> Settled {
    let round = |number: &Number| BigFloat::zero(format.bits()).rounded(number, 0);
    let moments = [0, 1].map(|k| round(&data.entries[k]));
    let (outcome, term) =
        alone::mass_alone(moments, &data.support.0.map(round), round(&data.tolerance), format);
    (outcome, term.into_iter().map(|term| term.map(Number::from)).collect())
}
