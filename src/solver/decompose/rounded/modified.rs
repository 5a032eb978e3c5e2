//! The Gauss rules of a rounded row in a basis other than the powers.

use super::polish::{has_no_digit, is_affordable, merged, polished};
use crate::algo::Measure;
use crate::answer::Decomposition;
use crate::error::{Error, Halt, Reason, Report};
use crate::hankel::{Jacobi, Member, sure_pivots};
use crate::list::{IntoVec, sort_by};
use crate::problem::Kind;
use crate::scalar::{Arithmetic, Number, Real, Wide};
use crate::solver::decompose::agreement::{Agreement, ZERO_FACTOR};
use crate::solver::decompose::roots;
use crate::solver::ladder::{Budget, GUARD_BITS, Rung, Task, climb};
use crate::solver::options::{Rule, Settings};
use crate::solver::pose::{Frame, InBasis, Posed};
use crate::solver::publish;

/// Entries that have not shown their rule with this many times the answer's bits are left to the exact reading.
const MOST_BITS_FACTOR: u32 = 2;

/// A rule whose errors have no digit gains one only after its rank has grown by more than this share.
const STRIDE_SHARE: usize = 16;

/// The [projection](super::mapped) of more entries than this takes seconds.
const MOST_PROJECTED_ENTRIES: usize = 96;

/// The rule with all its nodes, if the entries are realizable as they are and two rungs can show it.
pub(super) fn as_given(
    data: &Posed,
    settings: &Settings,
    report: &mut Report,
) -> Result<Option<Decomposition<Number>>, Error> {
    climb(&mut AsGiven { data, settings, agreement: Agreement::default() }, 0, settings, report)
}

struct AsGiven<'a> {
    data: &'a Posed<'a>,
    settings: &'a Settings,
    agreement: Agreement,
}

impl Task for AsGiven<'_> {
    type Output = Decomposition<Number>;

    fn budget(&self) -> Budget {
        let Self { data, settings, .. } = *self;
        if data.kind() == Some(&Kind::Own) {
            return Budget::for_exact(data.numbers(), data.rows(), settings.format);
        }
        Budget::bits(MOST_BITS_FACTOR * settings.format.working().bits())
            .failing_at(Budget::check_bits(settings.format))
    }

    fn attempt<F: Real>(&mut self, rung: &Rung<F>) -> Result<Self::Output, Halt> {
        let like = rung.zero();
        let Self { data, settings, .. } = *self;
        let is_own = data.kind() == Some(&Kind::Own);
        let row = Row::new(data, settings, like)?;
        // In its own basis nothing cancels, and a matrix that ends early has truly ended.
        if !row.is_full() && !is_own {
            return Err(Reason::UnsurePivot.into());
        }
        let (mut rule, member) = row.rule(row.matrix.beta.len(), settings.rule)?;
        self.agreement.vouch(&mut rule, member.ends(), settings.format.bits() + 1, settings)?;
        // An entry's scale allows for the rounding of every node but 0, where a polynomial is only as small as this rung can make it.
        let may_pass = rule.nodes.iter().any(|node| node.value.vanishes())
            && like.bits() <= ZERO_FACTOR * settings.format.bits();
        row.publish(&rule)?.ok_or(if may_pass {
            Reason::Residual.into()
        } else {
            Halt::GiveUp(Reason::Residual)
        })
    }
}

/// What the Gauss rules of a row came to.
pub(super) struct Candidates {
    /// The one of least rank that passes.
    pub passed: Option<Decomposition<Number>>,
    /// The one of the least rank that a fit can have, to first order.
    pub shortest: Measure<Number>,
}

pub(super) fn candidates(
    data: &Posed,
    settings: &Settings,
    report: &mut Report,
) -> Result<Option<Candidates>, Error> {
    climb(&mut GaussRules { data, settings }, settings.format.bits() + GUARD_BITS, settings, report)
}

struct GaussRules<'a> {
    data: &'a Posed<'a>,
    settings: &'a Settings,
}

impl Task for GaussRules<'_> {
    type Output = Candidates;

    fn budget(&self) -> Budget {
        Budget::for_range()
    }

    fn attempt<F: Real>(&mut self, rung: &Rung<F>) -> Result<Candidates, Halt> {
        let like = rung.zero();
        let Self { data, settings } = *self;
        let row = Row::new(data, settings, like)?;
        let basis = &row.basis;
        let most = row.matrix.beta.len();
        let longest = if basis.has_fixed_scales() { Measure::default() } else { row.longest_rule(most)? };
        let tolerance = Wide::rounded(&data.tolerance, like);
        let changes: Vec<_> = basis.scales(&longest).into_iter().map(|scale| scale * &tolerance).into_vec();

        // A pivot that the tolerance cannot take to zero shows that no fit has fewer nodes.
        let step = |k| rung.step("factorization", k, changes.len());
        let least = sure_pivots(&basis.entries, &basis.monic, &changes, &step)?.min(most);

        let mut passed = row.shortest_rule(least, &changes)?;
        if passed.is_none() && basis.has_fixed_scales() && changes.len() > MOST_PROJECTED_ENTRIES {
            passed = Row::lifted(data, settings, like)?;
        }
        let shortest = match &passed {
            Some(terms) if terms.rank() <= least => terms.measure.clone(),
            _ => row.longest_rule(least)?.map(Wide::to_number),
        };
        Ok(Candidates { passed, shortest })
    }
}

/// Leaves the `terms` as few nodes as merging two neighbours and polishing the rest can, but no fewer than the `least`.
pub(super) fn prune(
    data: &Posed,
    terms: &mut Decomposition<Number>,
    least: usize,
    settings: &Settings,
) -> Result<(), Error> {
    let mut task = Pruning { data, terms, least, settings };
    // Lobatto's rule has its extra node by choice.
    if task.terms.rank() > least && 2 * task.terms.rank() <= data.entries.len() + 1 {
        climb(&mut task, settings.format.bits() + GUARD_BITS, settings, &mut Report::default())?;
    }
    Ok(())
}

struct Pruning<'a> {
    data: &'a Posed<'a>,
    terms: &'a mut Decomposition<Number>,
    least: usize,
    settings: &'a Settings,
}

impl Task for Pruning<'_> {
    type Output = ();

    fn budget(&self) -> Budget {
        Budget::for_range()
    }

    fn attempt<F: Real>(&mut self, rung: &Rung<F>) -> Result<(), Halt> {
        let Self { data, settings, least, .. } = *self;
        let row = Row::new(data, settings, rung.zero())?;
        let mut rule = self.terms.measure.to_wide(rung.zero());
        while rule.nodes.len() > least
            && is_affordable(data.entries.len(), rule.nodes.len(), least)
            && let Some(shorter) = merged(&row.basis, &rule)
        {
            rule = polished(&row.basis, &shorter, settings)?.unwrap_or(shorter);
            let Some(terms) = row.publish(&rule)? else { break };
            *self.terms = Decomposition { report: self.terms.report.clone(), ..terms };
        }
        Ok(())
    }
}

/// A row on one rung, and its matrix as far as the pivots are positive.
struct Row<'a, F> {
    data: &'a Posed<'a>,
    settings: &'a Settings,
    basis: InBasis<F>,
    matrix: Jacobi<Wide<F>>,
}

impl<'a, F: Real> Row<'a, F> {
    fn new(data: &'a Posed<'a>, settings: &'a Settings, like: &F) -> Result<Self, Error> {
        let basis = InBasis::new(data, like);
        Ok(Self { data, settings, matrix: basis.matrix(settings)?, basis })
    }

    fn is_full(&self) -> bool {
        2 * self.matrix.beta.len() >= self.data.entries.len()
    }

    /// The rule that rests on so many pivots: the one asked for if they are all, and otherwise Gauss's.
    fn rule(&self, pivots: usize, asked: Rule) -> Result<(Measure<Wide<F>>, Member), Halt> {
        let member =
            if 2 * pivots >= self.data.entries.len() { asked.member_for(self.data)? } else { Member::Gauss };
        let closed = self.matrix.leading(pivots, Wide::clone).closed(member, &self.basis.ends);
        if !closed.beta.iter().all(|beta| beta.value.positive())
            || !closed.alpha.iter().all(|alpha| alpha.value.finite())
        {
            return Err(Halt::GiveUp(Reason::Residual));
        }
        Ok((roots::in_any_range(&closed, &self.basis.ends, member.ends(), self.settings)?, member))
    }

    /// The shortest of the Gauss rules that passes, as it is or polished. No fit has fewer nodes than the `least`, and the tolerance allows the
    /// entries these `changes`.
    fn shortest_rule(
        &self,
        least: usize,
        changes: &[Wide<F>],
    ) -> Result<Option<Decomposition<Number>>, Halt> {
        let Self { basis, matrix, settings, .. } = self;
        let most = matrix.beta.len();
        let mut rank = least;
        while rank <= most {
            let rule = match self.rule(rank, settings.rule) {
                Ok((rule, _)) => rule,
                Err(halt @ (Halt::Fail(_) | Halt::Climb(Reason::Range, _))) => return Err(halt),
                Err(_) => {
                    rank += 1;
                    continue;
                }
            };
            // Gauss's rule misses the next entry by just the next pivot.
            let zero = changes[0].int(0);
            let pivot = matrix
                .beta
                .get(..=rank)
                .map_or(zero.clone(), |beta| beta.iter().fold(zero.int(1), |pivot, beta| pivot * beta));
            if changes.get(2 * rank).is_none_or(|change| pivot.magnitude() <= change.shifted(1).magnitude())
                && let Some(terms) = self.publish(&rule)?
            {
                return Ok(Some(terms));
            }
            if rank >= STRIDE_SHARE && has_no_digit(basis, &rule) {
                rank = (rank + rank / STRIDE_SHARE).min(most.max(rank + 1));
                continue;
            }
            if is_affordable(changes.len(), rank, least)
                && let Some(rule) = polished(basis, &rule, settings)?
                && let Some(terms) = self.publish(&rule)?
            {
                return Ok(Some(terms));
            }
            rank += 1;
        }
        Ok(None)
    }

    /// A fit for entries that rounding has taken just outside the cone, as it does those of a measure with a gap.
    ///
    /// The basis is orthogonal for a measure of its own, which has no moment but its mass. Half the tolerance of that measure lifts the entries
    /// inside the cone, and changes only the first. Their rule has nodes in the gap, which weigh less than that together, and are left out.
    fn lifted(
        data: &'a Posed<'a>,
        settings: &'a Settings,
        like: &F,
    ) -> Result<Option<Decomposition<Number>>, Halt> {
        let mut basis = InBasis::new(data, like);
        let lift = basis.entries[0].times(&basis.tolerance).shifted(-1);
        basis.entries[0] += &lift;
        let row = Self { data, settings, matrix: basis.matrix(settings)?, basis };
        let rule = match row.is_full().then(|| row.rule(row.matrix.beta.len(), Rule::Auto)) {
            Some(Ok((rule, _))) => rule,
            Some(Err(failure @ Halt::Fail(_))) => return Err(failure),
            _ => return Ok(None),
        };
        let mut rising = rule.weights.clone();
        sort_by(&mut rising, |a, b| a.log2_size().total_cmp(&b.log2_size()));
        let mut room = lift.shifted(-1) + lift;
        let lightest = rising.iter().find(|weight| {
            room -= *weight;
            room.value.negative()
        });
        // The cut is by the key of the sort, so that it parts no two weights that the sort took for equal.
        let cut = lightest.map_or(f64::INFINITY, Wide::log2_size);
        let is_kept = |(_, weight): &(Wide<F>, Wide<F>)| weight.log2_size() >= cut;
        let (nodes, weights) = rule.nodes.into_iter().zip(rule.weights).filter(is_kept).into_vecs();
        Ok(row.publish(&Measure::finite(nodes, weights))?)
    }

    /// The rule on the most of so many pivots that has one.
    fn longest_rule(&self, pivots: usize) -> Result<Measure<Wide<F>>, Error> {
        for pivots in (1..=pivots).rev() {
            match self.rule(pivots, Rule::Auto) {
                Ok((rule, _)) => return Ok(rule),
                Err(Halt::Fail(error)) => return Err(error),
                Err(_) => {}
            }
        }
        Ok(Measure::default())
    }

    fn publish(&self, rule: &Measure<Wide<F>>) -> Result<Option<Decomposition<Number>>, Error> {
        let like = &self.basis.entries[0].value;
        let rule = Frame::default().leave(self.data, rule, like);
        // Between close nodes a polynomial cancels, so the check needs the bits that the rule did.
        publish::fit(self.data, &rule, &self.data.tolerance, like.bits(), self.settings)
    }
}
