//! The rules that can be asked for, and the moments that each needs.

use crate::algo::closure::{Family, check_size};
use crate::error::Error;
use crate::error::limits::MAX_NODES;
use crate::hankel::{Ends, Member};
use crate::problem::Data;
use crate::scalar::Number;

/// Which decomposition to give where there are several. Data with only one ignores it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// [`Lower`](Self::Lower) where the support allows it. Otherwise, at even order, Radau at the right end,
    /// or on the whole line the rule whose last diagonal Jacobi entry is the mean.
    #[default]
    Auto,
    /// The paper's, with the least next moment: Gauss at odd order, and Radau at the left end at even order.
    Lower,
    /// The one with the greatest next moment: Lobatto at odd order, and Radau at the right end at even order.
    Upper,
    /// Gauss's, whose N nodes need 2N moments. Like those that follow, it is for moments, and a solver uses only the leading ones
    /// that it needs: see [`Solver::nodes`](crate::Solver::nodes).
    Gauss,
    /// Radau's with a node at the left end, from 2N − 1 moments.
    RadauLeft,
    /// Radau's with a node at the right end, from 2N − 1 moments.
    RadauRight,
    /// Lobatto's, with a node at each end, from 2N − 2 moments.
    Lobatto,
    /// Kronrod's, with the n nodes of Gauss's and n + 1 more, from 3n + 2 moments. It comes with Gauss's own
    /// [weights](crate::Decomposition::embedded_weights), so one set of values gives an integral and its error estimate. Many measures have
    /// [none](Error::NoKronrod). A batch takes neither this rule nor the next.
    Kronrod,
    /// The anti-Gauss rule, from 2N moments. Up to the degree 2N − 1, its error is minus that of the Gauss rule with N − 1 nodes. So it has
    /// only the first 2N − 2 moments. A node may fall [outside the support](Error::NodeOutsideSupport).
    AntiGauss,
}

/// Chooses a decomposition of even order by its next moment, or by a node.
#[derive(Clone, Debug)]
pub(crate) enum Next {
    Moment(Number),
    /// Of the way from l to u.
    Share(Number),
    /// The one that has this node.
    Node(Number),
}

impl Next {
    pub fn number(&self) -> &Number {
        let (Self::Moment(number) | Self::Share(number) | Self::Node(number)) = self;
        number
    }

    /// That of the solver's method.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Moment(_) => "next",
            Self::Share(_) => "between",
            Self::Node(_) => "through",
        }
    }
}

impl Rule {
    /// Every rule but [`Auto`](Self::Auto) with its name, as the command and Python spell it.
    pub const NAMED: &[(&str, Self)] = &[
        ("lower", Self::Lower),
        ("upper", Self::Upper),
        ("gauss", Self::Gauss),
        ("radau-left", Self::RadauLeft),
        ("radau-right", Self::RadauRight),
        ("lobatto", Self::Lobatto),
        ("kronrod", Self::Kronrod),
        ("anti-gauss", Self::AntiGauss),
    ];

    /// Whether it is one rule at every order, and not a side of the family.
    #[inline]
    pub(crate) fn is_named(self) -> bool {
        !matches!(self, Self::Auto | Self::Lower | Self::Upper)
    }

    /// Whether it goes with a shorter Gauss rule, whose error it estimates.
    #[inline]
    pub(crate) fn is_estimate(self) -> bool {
        matches!(self, Self::Kronrod | Self::AntiGauss)
    }

    /// The moments that so many `nodes` need. Each node that is held on an end saves one.
    pub(crate) fn moments_for(self, nodes: usize) -> usize {
        match self {
            Self::Auto | Self::Lower | Self::Gauss | Self::AntiGauss => 2 * nodes,
            Self::RadauLeft | Self::RadauRight => 2 * nodes - 1,
            Self::Upper | Self::Lobatto => 2 * nodes - 2,
            Self::Kronrod => 3 * (nodes / 2) + 2,
        }
    }

    fn is_gauss(self) -> bool {
        matches!(self, Self::Auto | Self::Lower | Self::Gauss)
    }

    fn fewest_nodes(self) -> usize {
        if self == Self::Kronrod { 3 } else { 1 + usize::from(!self.is_gauss()) }
    }

    pub(crate) fn most_nodes(self, len: usize) -> usize {
        let nodes = match self {
            Self::Kronrod => (2 * (len.saturating_sub(2) / 3) + 1).min(MAX_NODES - 1),
            _ => (len + 4 - self.moments_for(2)) / 2,
        };
        nodes.clamp(self.fewest_nodes(), MAX_NODES)
    }

    /// How many of `len` moments it needs for so many `nodes`, or else for its most; `None` if a `family` must continue them. Some
    /// of the moments may be `implied`, which a message does not count.
    pub(crate) fn needed<T>(
        self,
        family: Option<Family>,
        nodes: Option<usize>,
        [len, implied]: [usize; 2],
        ends: &Ends<T>,
    ) -> Result<Option<usize>, Error> {
        if let Some(family) = family {
            family.check(ends)?;
            let nodes = nodes.filter(|_| self.is_gauss()).ok_or(Error::BadExtension)?;
            if nodes > len / 2 {
                return check_size(len, nodes).map(|()| None);
            }
        }
        let nodes = nodes.unwrap_or(self.most_nodes(len));
        let least = self.fewest_nodes();
        if !(least..=MAX_NODES).contains(&nodes) {
            return Err(Error::BadNodes { least });
        } else if self == Self::Kronrod && nodes.is_multiple_of(2) {
            return Err(Error::EvenKronrod);
        }
        match self.moments_for(nodes) {
            needed if needed <= len => Ok(Some(needed)),
            needed => Err(Error::TooFewForNodes { nodes, needed: needed - implied, found: len - implied }),
        }
    }

    /// The rule that this means for moments of this order inside the cone. A rule by name has the order that it
    /// [needs](Self::needed).
    #[inline]
    pub(crate) fn member<T>(self, order: usize, ends: &Ends<T>) -> Result<Member, Error> {
        match (self, order % 2 == 1, ends.lower.is_some(), ends.upper.is_some()) {
            (Self::Auto | Self::Lower | Self::Gauss, true, ..) => Ok(Member::Gauss),
            (Self::Upper | Self::Lobatto, true, true, true) => Ok(Member::Lobatto),
            (Self::Auto | Self::Lower | Self::RadauLeft, false, true, _) => Ok(Member::LowerRadau),
            (Self::Auto | Self::Upper | Self::RadauRight, false, _, true) => Ok(Member::UpperRadau),
            (Self::Auto, false, false, false) => Ok(Member::Centred),
            _ => Err(Error::NodeAtInfinity),
        }
    }

    /// The same for a problem. A tensor has an upper end: the vector `(0, β)`.
    pub(crate) fn member_for(self, data: &Data) -> Result<Member, Error> {
        match self {
            Self::Upper if data.is_tensor() && data.order() % 2 == 1 => Ok(Member::Lobatto),
            Self::Upper if data.is_tensor() => Ok(Member::UpperRadau),
            _ => self.member(data.order(), &data.support.0),
        }
    }
}
