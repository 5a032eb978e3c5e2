//! The direct inversion of one rounded row, on the ladder.

use crate::algo::invert::{Criteria, Inversion, Plan, Roots, quarters, space, spare_space};
use crate::algo::{Measure, is_near, reaches_both_axes};
use crate::answer::Decomposition;
use crate::error::{Halt, Reason};
use crate::hankel::{Ends, Member};
use crate::list::{copied, filled};
use crate::problem::Data;
use crate::scalar::{ANY, Floating, Format, Number, Real, fused};
use crate::solver::decompose::roots;
use crate::solver::ladder::{Budget, Rung, Task};
use crate::solver::options::{RESERVED_EPSILONS, Rule, Settings};
use crate::solver::pose::Posed;
use crate::solver::publish::{self, range};

/// What a rule of `len` moments must meet, given their tolerance and the ε of the answer.
#[inline(always)]
pub(crate) fn criteria<F: Floating>(
    len: usize,
    ends: Ends<F>,
    signed: bool,
    tolerance: F,
    epsilon: &F,
    least: F,
) -> Criteria<F> {
    let budget = tolerance.minus(&epsilon.times(&epsilon.int((RESERVED_EPSILONS as usize * len) as i32)));
    Criteria { ends, signed, direct: false, tolerance, budget, least }
}

/// The rule that the direct inversion can give for these settings, if any.
pub(crate) fn direct_member(data: &Data, settings: &Settings) -> Option<Member> {
    let member = settings.rule.member_for(data).ok()?;
    (settings.next.is_none() && !(data.is_tensor() && member.ends().upper)).then_some(member)
}

/// Publishes a rule that the direct inversion passed, here or on the lanes, in the problem's working units.
pub(crate) fn accept<F: Real>(
    data: &Posed,
    mut rule: Measure<F>,
    member: Member,
    format: Format,
    like: &F,
) -> Result<Decomposition<Number>, Halt> {
    let len = data.entries.len();
    let n = rule.nodes.len();
    if data.is_tensor() && len % 2 == 1 && 2 * n > len && reaches_second_axis(data, &rule, like) {
        // That leaves no family to choose from, and only the search can give the vector (0, β).
        return Err(Halt::GiveUp(Reason::UnsurePivot));
    }
    if !data.has_own_units() {
        let scaled = data.frame.with_units(data.order(), &rule, F::shifted);
        if scaled.nodes.iter().zip(&rule.nodes).any(|(after, before)| after.vanishes() != before.vanishes()) {
            return Err(Reason::Range.into());
        }
        rule = scaled;
    }
    let terms = publish::translate(data, rule, (2 * n).min(len), like.clone())?;
    let terms = publish::store(data, terms, format, Some(&data.tolerance), like)?;
    Ok(range::attach(data, terms, (2 * n >= len).then_some(member), format, like))
}

/// Whether the search would put a tensor's last slope at infinity: it is near there, and the tolerance allows it.
fn reaches_second_axis<F: Real>(data: &Posed, rule: &Measure<F>, like: &F) -> bool {
    let [.., before, last] = &rule.nodes[..] else { return false };
    let allows =
        |(entries, _): (Vec<F>, _)| reaches_both_axes(&entries, rule, &like.rounded(&data.tolerance, 0));
    is_near(last, before, None) && data.frame.round(data, like).is_some_and(allows)
}

pub(super) enum Inverted {
    Terms(Box<Decomposition<Number>>),
    /// Terms that fit, but are not the rule asked for.
    Fit(Measure<Number>),
}

pub(super) struct Inverter<'a> {
    pub data: &'a Posed<'a>,
    pub settings: &'a Settings,
    /// Whether the pivots have shown that no fit has fewer than ⌊d/2⌋ + 1 terms.
    pub needs_full_rank: bool,
}

impl Task for Inverter<'_> {
    type Output = Inverted;

    fn budget(&self) -> Budget {
        Budget::for_check(self.settings.format)
    }

    fn attempt<F: Real>(&mut self, rung: &Rung<F>) -> Result<Inverted, Halt> {
        let like = rung.zero();
        let Self { data, settings, .. } = *self;
        let asked = direct_member(data, settings);
        let member = asked.map_or_else(|| Rule::Auto.member_for(data), Ok)?;
        let rule = self.invert(member, like)?;
        match asked {
            Some(_) => Ok(Inverted::Terms(accept(data, rule, member, settings.format, like)?.into())),
            None => Ok(Inverted::Fit(data.frame.leave(data, &rule.map(|x| x.clone().into()), like))),
        }
    }
}

impl Inverter<'_> {
    fn invert<F: Real>(&mut self, member: Member, like: &F) -> Result<Measure<F>, Halt> {
        let Self { data, settings, .. } = *self;
        if data.entries.iter().all(Number::is_zero) {
            return Ok(Measure::default());
        }
        let (entries, ends) = data.frame.round(data, like).ok_or(Reason::Range)?;
        let len = entries.len();
        let signed = data.support.straddles_zero();
        let epsilon = like.int(1).shifted(1 - i64::from(settings.format.bits()));
        let criteria =
            criteria(len, ends, signed, like.rounded(&data.tolerance, 0), &epsilon, like.least_normal());
        let mut room = filled(like.int(0), space(len) + spare_space(len));
        let (space, spare) = room.split_at_mut(space(len));
        let mut work = Inversion::new(len, space);
        work.moments.clone_from_slice(&entries);

        let n = fused::<F, _>(
            #[inline(always)]
            || self.find_rule(&mut work, member, &criteria, spare),
        )?;
        Ok(Measure::finite(copied(&work.nodes[..n]), copied(&work.weights[..n])))
    }

    /// Leaves a rule that has passed in `work`, and gives its number of nodes.
    #[inline(always)]
    fn find_rule<F: Real>(
        &mut self,
        work: &mut Inversion<F>,
        member: Member,
        criteria: &Criteria<F>,
        spare: &mut [F],
    ) -> Result<usize, Halt> {
        let settings = self.settings;
        let len = work.moments.len();
        let bits = criteria.budget.bits();
        let step = |k| settings.watch.step("factorization", bits, k, len);
        let all = Plan::new(len, len.div_ceil(2), member);
        let positive = work.factor::<ANY, _>(all, criteria, quarters(spare), step)?;
        let plan = match work.supported::<ANY>(&positive, criteria, spare).nearest_double() as usize {
            0 => return Err(Reason::Residual.into()),
            pivots => Plan::new(len, pivots, member),
        };
        self.needs_full_rank = plan.pivots == len.div_ceil(2);
        let n = plan.nodes();
        // The lanes' own code gives the lanes' own bits. It reports no progress, so it does not serve the high rungs.
        if settings.method.is_jacobi() && F::HAS_LANES {
            let roots = if bits == Format::Double.bits() { Roots::Polynomial } else { Roots::Matrix };
            work.find_rule::<ANY>((n, plan.member.ends()), roots, criteria, quarters(spare), true);
        } else {
            let rule =
                roots::compute(&work.matrix(n), work.moments, &criteria.ends, plan.member.ends(), settings)?;
            work.nodes[..n].clone_from_slice(&rule.nodes);
            work.weights[..n].clone_from_slice(&rule.weights);
        }
        if work.check(n, criteria, spare).realized { Ok(n) } else { Err(Reason::Residual.into()) }
    }
}
