//! The solver's options.

use std::borrow::Cow;

use super::progress::Watch;
use crate::algo::closure::Family;
use crate::error::Error;
use crate::error::limits::{MAX_BITS, MAX_CLOSURE_NODES, MAX_NODES};
use crate::hankel::{Ends, Member};
use crate::problem::{Data, Kind};
use crate::scalar::{Field, Format, Number};

/// How the nodes and weights are found. Either answer is checked in the same way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The eigenvalues of the Jacobi matrix, in O(d²).
    #[default]
    Jacobi,
    /// The paper's route, in O(d³): the eigenvalues of a companion matrix, then a Vandermonde solve.
    Companion,
}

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
    /// Gauss's, whose N nodes need 2N moments. Like the next three, it is for moments, and a solver uses only the leading ones
    /// that it needs: see [`Solver::nodes`](crate::Solver::nodes).
    Gauss,
    /// Radau's with a node at the left end, from 2N − 1 moments.
    RadauLeft,
    /// Radau's with a node at the right end, from 2N − 1 moments.
    RadauRight,
    /// Lobatto's, with a node at each end, from 2N − 2 moments.
    Lobatto,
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
    ];

    /// Whether it is one rule at every order, and not a side of the family.
    fn is_named(self) -> bool {
        !matches!(self, Self::Auto | Self::Lower | Self::Upper)
    }

    /// How many of its nodes are held on an end. Each needs one moment less.
    #[inline]
    fn held(self) -> usize {
        match self {
            Self::Auto | Self::Lower | Self::Gauss => 0,
            Self::RadauLeft | Self::RadauRight => 1,
            Self::Upper | Self::Lobatto => 2,
        }
    }

    fn fewest_nodes(self) -> usize {
        1 + self.held().min(1)
    }

    fn most_nodes(self, len: usize) -> usize {
        ((len + self.held()) / 2).clamp(self.fewest_nodes(), MAX_NODES)
    }

    /// The moments that it needs for so many `nodes`.
    pub(crate) fn moments_for(self, nodes: usize) -> Result<usize, Error> {
        let least = self.fewest_nodes();
        (least..=MAX_NODES).contains(&nodes).then(|| 2 * nodes - self.held()).ok_or(Error::BadNodes { least })
    }

    /// Whether `len` moments must be continued by a `family` to give so many `nodes`. An error if that is asked and cannot be.
    pub(crate) fn is_extended<T>(
        self,
        family: Option<Family>,
        nodes: Option<usize>,
        len: usize,
        ends: &Ends<T>,
    ) -> Result<bool, Error> {
        let Some(family) = family else { return Ok(false) };
        family.check(ends)?;
        match nodes.filter(|_| self.held() == 0).ok_or(Error::BadExtension)? {
            nodes if nodes <= len / 2 => Ok(false),
            nodes if nodes > MAX_CLOSURE_NODES || len < 3 => Err(Error::BadClosure),
            _ => Ok(true),
        }
    }

    /// The rule that this means for moments of this order inside the cone.
    #[inline]
    pub(crate) fn member<T>(self, order: usize, ends: &Ends<T>) -> Result<Member, Error> {
        match (self, order % 2 == 1, ends.lower.is_some(), ends.upper.is_some()) {
            (Self::Auto | Self::Lower | Self::Gauss, true, ..) => Ok(Member::Gauss),
            (Self::Upper | Self::Lobatto, true, true, true) => Ok(Member::Lobatto),
            (Self::Auto | Self::Lower | Self::RadauLeft, false, true, _) => Ok(Member::LowerRadau),
            (Self::Auto | Self::Upper | Self::RadauRight, false, _, true) => Ok(Member::UpperRadau),
            (Self::Gauss | Self::Lobatto, false, ..) | (Self::RadauLeft | Self::RadauRight, true, ..) => {
                Err(Error::WrongParity)
            }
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

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    /// The type of the answer.
    pub format: Format,
    /// Whether to work in that type alone.
    pub fixed: bool,
    pub max_bits: u32,
    pub method: Method,
    pub rule: Rule,
    pub nodes: Option<usize>,
    pub family: Option<Family>,
    pub next: Option<Number>,
    pub watch: Watch,
}

/// Rounding the terms to the answer's type, and checking them, can cost this many ε for each entry. A fit
/// must leave that much of the tolerance unused, and a tolerance must be twice that.
pub(crate) const RESERVED_EPSILONS: u32 = 2;

impl Settings {
    pub fn new(format: Format) -> Self {
        let (method, rule, watch) = Default::default();
        Self {
            format,
            fixed: false,
            max_bits: MAX_BITS,
            method,
            rule,
            nodes: None,
            family: None,
            next: None,
            watch,
        }
    }

    /// Rounds a number to the type of the answer.
    pub fn converter<T: Field>(&self) -> impl Fn(&Number) -> T {
        |number| T::from_number(number, self.format.bits())
    }

    /// The same, for a question that any rule answers.
    pub fn any_rule(&self) -> Self {
        Self { rule: Rule::Auto, next: None, family: None, ..self.clone() }
    }

    /// The leading entries that the chosen rule needs. If one is chosen, these settings then have its number of nodes.
    pub fn leading<'a>(&mut self, data: &'a Data) -> Result<Cow<'a, Data>, Error> {
        if self.nodes.is_none() && !self.rule.is_named() && self.family.is_none() {
            return Ok(Cow::Borrowed(data));
        } else if data.is_tensor() {
            return Err(Error::NodesOfTensor);
        }
        // The next moment holds a node as an end does.
        let (len, rule) = (data.entries.len(), if self.next.is_some() { Rule::RadauLeft } else { self.rule });
        if rule.is_extended(self.family, self.nodes, len, &data.support.0)? {
            return Ok(Cow::Borrowed(data));
        }
        self.family = None;
        let nodes = *self.nodes.get_or_insert(rule.most_nodes(len));
        let (needed, found) = (rule.moments_for(nodes)?, data.given_len());
        if needed > len {
            return Err(Error::TooFewForNodes { nodes, needed: needed + found - len, found });
        }
        if self.next.is_none() {
            self.rule.member(needed - 1, &data.support.0)?;
        }
        Ok(Cow::Owned(data.prefix(needed)))
    }

    /// Whether rounded entries that are realizable as they are get all their nodes, and not the fewest that fit.
    pub fn keeps_nodes(&self, data: &Data) -> bool {
        self.nodes.is_some() && self.family.is_none() || data.kind() == Some(&Kind::Own)
    }

    /// Whether the caller set no limit on the precision, and so none on the cost.
    pub fn is_unlimited(&self) -> bool {
        !self.fixed && self.max_bits == MAX_BITS
    }

    /// The least precision of an answer that can meet the problem's tolerance.
    pub fn bits_for(data: &Data) -> u32 {
        let least = f64::from(2 * RESERVED_EPSILONS) * data.entries.len() as f64;
        if data.is_exact() { 0 } else { (1.0 + libm::log2(least) - data.tolerance.log2_size()).ceil() as u32 }
    }

    /// These settings, once they are seen to suit an answer that `needs` so many bits.
    pub fn checked(self, needs: u32) -> Result<Self, Error> {
        let bits = self.format.bits();
        if !(Format::Double.bits()..=self.max_bits).contains(&bits) || self.max_bits > MAX_BITS {
            Err(Error::BadPrecision)
        } else if bits < needs {
            Err(Error::ToleranceTooFine)
        } else {
            Ok(self)
        }
    }
}
