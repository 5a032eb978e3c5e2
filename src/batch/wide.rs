//! Rows that the lanes cannot work on: those in MPFR's types, and the extension of any that is wider than a double.

use super::alone::{Settled, pairs};
use super::driver::Batch;
use super::route::Route;
use crate::algo::closure::Family;
use crate::answer::{Outcome, Verdict};
use crate::error::Error;
use crate::problem::{Data, Form};
use crate::scalar::{Format, Number};
use crate::solver::{Posed, Settings, extended};

/// The fewest moments that a family can continue.
const LEAST_EXTENDED: usize = 3;

pub(super) struct WideRow<'a> {
    route: &'a Route<'a>,
    data: Result<Data, Error>,
    /// That of the answer.
    format: Format,
}

impl<'a> WideRow<'a> {
    /// For `moments` of a type with this `format`, the finest of which has so many `bits`.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn new(batch: &Batch, route: &'a Route, moments: Vec<Number>, format: Format, bits: u32) -> Self {
        let epsilons = batch.default_epsilons(route.job.direct.is_some(), format);
        let default = || Number::from(epsilons).shifted(1 - i64::from(bits));
        let tolerance = batch.tolerance.map_or_else(default, Number::from);
        let data = route.row.data(moments.into_iter(), Form::Moments, tolerance);
        if format == Format::RunTime {
            let needed = data.as_ref().map_or(0, |data| Settings::bits_for(data) + 1);
            return Self { route, data, format: Format::Mpfr(bits.max(needed).max(format.bits())) };
        }
        Self { route, data, format }
    }

    pub fn bits(&self) -> u32 {
        self.format.bits()
    }

    /// The row's own rule, of at most `room` nodes. `None` for double-doubles, which get theirs on the lanes.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn ordinary(&self, room: usize) -> Option<Settled> {
        if !self.format.is_hardware() {
            let Route { job, row } = self.route;
            let data = match &self.data {
                Ok(data) => data,
                Err(error) => return Some(row.failure(error)),
            };
            let settled = match job.direct {
                Some(empty_below) => mpfr::directly(data, job.member, empty_below, self.format),
                None => row.on_ladder(Ok(data.clone()), self.format, room, false),
            };
            return settled.or_else(|| Some(mpfr::mass_alone(data, self.format)));
        }
        let _ = room;
        None
    }

    /// The extended rule of the longest prefix that is inside its cone. A row that has an ordinary rule for all its moments is on a
    /// rank boundary, unless that prefix is all of it. `None` leaves the ordinary rule.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn extended(&self, family: Family, nodes: usize, is_realized: bool) -> Option<Settled> {
        let Route { job, row } = self.route;
        let data =
            self.data.as_ref().ok().filter(|data| data.entries[0] > job.direct.unwrap_or_default().into())?;
        let shortest = if is_realized { job.len } else { LEAST_EXTENDED };
        for len in (shortest..=job.len).rev() {
            let verdict = row.settings(self.format).and_then(|settings| {
                let settings = Settings { family: Some(family), nodes: Some(nodes), ..settings };
                extended(&Posed::from(data.prefix(len)), &settings)
            });
            match verdict {
                Ok(Verdict::Cp(terms)) if terms.rank() == nodes && !terms.is_unique() => {
                    return Some((
                        if len == job.len { Outcome::Realized } else { Outcome::Truncated },
                        pairs(terms),
                    ));
                }
                // The ordinary rule would claim a rank boundary.
                Ok(Verdict::Undecided(_)) if is_realized => return Some((Outcome::Undecided, Vec::new())),
                Ok(_) => {}
                Err(error) => return Some(row.failure(&error)),
            }
        }
        None
    }
}

/// The direct mode for one row. MPFR has the range to do without units, and no speed to gain by a forecast.
mod mpfr {
    use std::convert::Infallible;

    use crate::algo::invert::{Criteria, Inversion, Plan, Roots, quarters, space, spare_space};
    use crate::algo::reflect::try_reflected;
    use crate::answer::Outcome;
    use crate::batch::alone::{self, Settled};
    use crate::hankel::Member;
    use crate::problem::Data;
    use crate::scalar::{ANY, Arithmetic, BigFloat, Floating, Format, Number, Real};
    use crate::solver::{GUARD_BITS, criteria};

    /// The first three cases of [the direct mode](crate::Mode::Direct).
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn directly(data: &Data, member: Member, empty_below: f64, format: Format) -> Option<Settled> {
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
                work.find_rule::<ANY>(
                    (n, plan.member.ends()),
                    Roots::Matrix,
                    criteria,
                    quarters(spare),
                    true,
                );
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
    pub fn mass_alone(data: &Data, format: Format) -> Settled {
        let round = |number: &Number| BigFloat::zero(format.bits()).rounded(number, 0);
        let moments = [0, 1].map(|k| round(&data.entries[k]));
        let (outcome, term) =
            alone::mass_alone(moments, &data.support.0.map(round), round(&data.tolerance), format);
        (outcome, term.into_iter().map(|term| term.map(Number::from)).collect())
    }
}
