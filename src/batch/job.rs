//! What the rows of a pass share.

use pulp::Arch;

use super::packed::Packed;
use crate::algo::invert::{Criteria, Plan};
use crate::answer::Outcome;
use crate::hankel::{Ends, Member};
use crate::problem::Support;
use crate::scalar::{Floating, Format, Number, Real, Twofold};
use crate::solver::criteria;

/// A support, as the lanes see it.
#[derive(Clone, Copy, Debug)]
pub(super) struct LaneSupport {
    pub ends: Ends<Twofold<f64>>,
    /// Whether doubles hold those ends, without which the lanes would solve on another support.
    pub is_held: bool,
    signed: bool,
}

impl LaneSupport {
    pub const HALF_LINE: Self = Self {
        ends: Ends { lower: Some(Twofold { high: 0.0, low: 0.0 }), upper: None },
        is_held: true,
        signed: false,
    };

    pub fn of(support: &Support) -> Self {
        let ends = support.0.map(|end| Twofold::default().rounded(end, 0));
        let holds = |(end, exact): (&Twofold<f64>, &Number)| end.high.is_normal() || exact.is_zero();
        Self { ends, is_held: ends.iter().zip(support.0.iter()).all(holds), signed: support.straddles_zero() }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Job<'a> {
    /// How many moments of each row to use.
    pub len: usize,
    pub member: Member,
    pub bounds: &'a LaneSupport,
    /// The type of the rows and of their rules.
    pub format: Format,
    pub tolerance: f64,
    /// In the direct mode, the greatest mass that gets no nodes.
    pub direct: Option<f64>,
    /// The outcome of a row whose `len` moments are all reproduced.
    pub success: Outcome,
    pub arch: Arch,
}

impl<'a> Job<'a> {
    /// A job for doubles, in the default mode.
    #[inline]
    pub fn new(len: usize, member: Member, bounds: &'a LaneSupport, tolerance: f64, arch: Arch) -> Self {
        Self {
            len,
            member,
            bounds,
            format: Format::Double,
            tolerance,
            direct: None,
            success: Outcome::Realized,
            arch,
        }
    }

    /// The rule that rests on all the moments.
    #[inline(always)]
    pub fn plan(&self) -> Plan {
        Plan::new(self.len, self.len.div_ceil(2), self.member)
    }

    #[inline(always)]
    pub fn criteria<F: Packed>(&self, zero: F) -> Criteria<F> {
        let mut ends = Ends { lower: None, upper: None };
        let part = zero.high();
        let given = &self.bounds.ends;
        for (end, given) in [(&mut ends.lower, &given.lower), (&mut ends.upper, &given.upper)] {
            if let Some(given) = given {
                *end = Some(F::from_parts(part.constant(given.high), part.constant(given.low)));
            }
        }
        let tolerance = zero.constant(self.tolerance);
        let epsilon = zero.constant(self.format.epsilon());
        let criteria =
            criteria(self.len, ends, self.bounds.signed, tolerance, &epsilon, zero.constant(F::LEAST));
        Criteria { direct: self.direct.is_some(), ..criteria }
    }
}
