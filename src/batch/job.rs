//! What the rows of a pass share.

use pulp::Arch;

use super::dispatch::Instructions;
use super::packed::Packed;
use crate::algo::invert::{Criteria, Plan};
use crate::answer::Outcome;
use crate::hankel::{Ends, Member};
use crate::problem::Support;
use crate::scalar::{Floating, Number, Real, Twofold};
use crate::solver::criteria;

#[derive(Clone, Copy)]
pub(super) struct Job {
    /// How many moments of each row to use.
    pub len: usize,
    pub member: Member,
    pub ends: Ends<Twofold<f64>>,
    /// Whether doubles hold those ends, without which the lanes would solve on another support.
    pub holds_ends: bool,
    pub signed: bool,
    pub tolerance: f64,
    /// In the direct mode, the greatest mass that gets no nodes.
    pub direct: Option<f64>,
    /// The outcome of a row whose `len` moments are all reproduced.
    pub success: Outcome,
    pub arch: Arch,
}

impl Job {
    /// A job in the default mode.
    #[inline]
    pub fn new(
        len: usize,
        member: Member,
        support: &Support,
        tolerance: f64,
        instructions: Instructions,
    ) -> Self {
        let ends = support.0.map(|end| Twofold::default().rounded(end, 0));
        let holds = |(end, exact): (&Twofold<f64>, &Number)| end.high.is_normal() || exact.is_zero();
        Self {
            len,
            member,
            ends,
            holds_ends: ends.iter().zip(support.0.iter()).all(holds),
            signed: support.straddles_zero(),
            tolerance,
            direct: None,
            success: Outcome::Realized,
            arch: instructions.arch(),
        }
    }

    /// The rule that rests on all the moments.
    #[inline(always)]
    pub fn plan(&self) -> Plan {
        Plan::new(self.len, self.len.div_ceil(2), self.member)
    }

    #[inline(always)]
    pub fn criteria<F: Packed>(&self, zero: F) -> Criteria<F> {
        let (mut ends, part) = (Ends { lower: None, upper: None }, zero.high());
        for (end, given) in [(&mut ends.lower, self.ends.lower), (&mut ends.upper, self.ends.upper)] {
            if let Some(given) = given {
                *end = Some(F::from_parts(part.constant(given.high), part.constant(given.low)));
            }
        }
        let (tolerance, epsilon) = (zero.constant(self.tolerance), zero.constant(f64::EPSILON));
        let criteria = criteria(self.len, ends, self.signed, tolerance, &epsilon, zero.constant(F::LEAST));
        Criteria { direct: self.direct.is_some(), ..criteria }
    }
}
