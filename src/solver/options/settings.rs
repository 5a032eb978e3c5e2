//! The solver's options.

use std::borrow::Cow;

use super::method::Chosen;
use super::progress::Watch;
use super::rule::{Next, Rule};
use crate::algo::closure::Family;
use crate::error::Error;
use crate::error::limits::MAX_BITS;
use crate::problem::{DEFAULT_EPSILONS, Data, Kind};
use crate::scalar::{Field, Format, Number, Wide};

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    /// The type of the answer.
    pub format: Format,
    /// Whether to work in that type alone.
    pub fixed: bool,
    pub max_bits: u32,
    pub method: Chosen,
    pub rule: Rule,
    pub nodes: Option<usize>,
    pub family: Option<Family>,
    pub next: Option<Next>,
    pub watch: Watch,
}

/// Rounding the terms to the answer's type, and checking them, can cost this many ε for each entry. A fit
/// must leave that much of the tolerance unused, and a tolerance must be twice that.
pub(crate) const RESERVED_EPSILONS: u32 = 2;

/// A fitted answer errs by at most this many ε for each entry: twice the default tolerance, which is what rounding its vectors can
/// cost anyway.
pub(crate) const SOUND_EPSILONS: u32 = 2 * DEFAULT_EPSILONS;

impl Settings {
    pub fn new(format: Format) -> Self {
        Self {
            format,
            fixed: false,
            max_bits: MAX_BITS,
            method: Chosen::default(),
            rule: Rule::default(),
            nodes: None,
            family: None,
            next: None,
            watch: Watch::default(),
        }
    }

    /// Rounds a number to the type of the answer.
    pub fn converter<T: Field>(&self) -> impl Fn(&Number) -> T {
        |number| T::from_number(number, self.format.bits())
    }

    /// The same, for a question that any rule answers.
    pub fn any_rule(&self) -> Self {
        let nodes = self.nodes.filter(|_| self.family.is_none());
        Self { rule: Rule::Auto, next: None, nodes, family: None, ..self.clone() }
    }

    /// The same, for one that finds its own number of terms.
    pub fn without_nodes(&self) -> Self {
        Self { nodes: None, ..self.any_rule() }
    }

    /// The same for an answer of so many `bits`, or as many as the solver may work with.
    pub fn finer(&self, bits: u32) -> Self {
        let own = self.format.working();
        let bits = bits.min(self.max_bits);
        let format = match bits {
            _ if self.fixed || bits <= own.bits() => own,
            _ => Format::Mpfr(bits),
        };
        Self { format, ..self.clone() }
    }

    /// The leading entries that the chosen rule needs. If one is chosen, these settings then have its number of nodes.
    pub fn leading<'a>(&mut self, data: &'a Data) -> Result<Cow<'a, Data>, Error> {
        if data.is_long() {
            return Err(Error::TooManyEntries);
        } else if self.nodes.is_none()
            && !self.rule.is_named()
            && self.family.is_none()
            && self.node().is_none()
        {
            return Ok(Cow::Borrowed(data));
        } else if data.is_tensor() {
            return Err(Error::NodesOfTensor);
        }
        // The next moment holds a node as an end does.
        let len = data.entries.len();
        let rule = if self.next.is_some() { Rule::RadauLeft } else { self.rule };
        let implied = len - data.given_len();
        let Some(needed) = rule.needed(self.family, self.nodes, [len, implied], &data.support.0)? else {
            return Ok(Cow::Borrowed(data));
        };
        self.family = None;
        self.nodes = self.nodes.or(Some(rule.most_nodes(len)));
        if self.next.is_none() && !self.rule.is_estimate() {
            self.rule.member(needed - 1, &data.support.0)?;
        }
        Ok(Cow::Owned(data.prefix(needed)))
    }

    /// The node that the rule must have.
    pub fn node(&self) -> Option<&Number> {
        if let Some(Next::Node(node)) = &self.next { Some(node) } else { None }
    }

    /// Whether the rule is Kronrod's, the anti-Gauss rule or one through a chosen node. Unlike the others, those need not exist.
    pub fn has_closing(&self) -> bool {
        self.node().is_some() || self.rule.is_estimate() && self.next.is_none()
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
        if data.is_exact() {
            return 0;
        }
        // ε is `2^(1 − bits)`, and must go so many times into the tolerance.
        let epsilons = Wide::from(f64::from(2 * RESERVED_EPSILONS) * data.entries.len() as f64);
        let Wide { value, exponent } = epsilons / Wide::rounded(&data.tolerance, &0.0);
        (1 + exponent + i64::from(value > 1.0)) as u32
    }

    /// These settings, once they are seen to suit an answer that `needs` so many bits.
    pub fn checked(self, needs: u32) -> Result<Self, Error> {
        let bits = self.format.bits();
        if !(Format::Double.bits()..=self.max_bits).contains(&self.format.working().bits())
            || self.max_bits > MAX_BITS
        {
            Err(Error::BadPrecision)
        } else if bits < needs {
            Err(Error::ToleranceTooFine)
        } else {
            Ok(self)
        }
    }
}
