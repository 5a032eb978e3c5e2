//! What a front end asks for.

use std::any::Any;
use std::fmt::LowerExp;
use std::ops::ControlFlow;
use std::sync::Arc;

use super::answer::Status;
use crate::algo::closure::Family;
use crate::error::Error;
use crate::problem::{Objective, Rank};
use crate::scalar::{Field, Number};
use crate::solver::{Method, Progress, Rule};

pub type Callback = Arc<dyn Fn(&Progress) -> ControlFlow<()> + Send + Sync>;

/// A number in the type of any answer.
pub trait Printable: LowerExp + Any {}

impl<T: Field> Printable for T {}

/// The exact value that a user gets for a number of the answer, once the front end has printed or converted it.
pub type AsShown = Box<dyn Fn(&dyn Printable) -> Result<Number, Error> + Send + Sync>;

pub enum Question {
    Check {
        /// With a value, the check also finds the terms, and so l and u: of all rounded entries, and of exact ones up to this order.
        terms_up_to: Option<usize>,
    },
    Decompose,
    Nearest(Objective),
    Copositive,
    Fit(Rank),
    /// Bounds on the shares of the mass at these points.
    Shares(Vec<Number>),
    /// Bounds on the quantiles of these levels.
    Quantiles(Vec<Number>),
    /// The density, its values and shares at these points, and the quantiles of these levels.
    Density {
        points: Vec<Number>,
        levels: Vec<Number>,
    },
}

/// The type of the answer. `Double`, `DoubleDouble` and `Bits` also set the working precision.
#[derive(Clone, Copy)]
pub enum Precision {
    /// `f64`; or MPFR where that cannot hold the answer, with so many digits if they are given.
    Narrowest(Option<usize>),
    /// MPFR, with so many digits.
    Digits(usize),
    Double,
    DoubleDouble,
    Bits(u32),
}

pub struct Request {
    pub question: Question,
    pub precision: Precision,
    pub method: Method,
    pub rule: Rule,
    /// For a density, those of each kernel.
    pub nodes: Option<usize>,
    /// The family of a density's kernels, or the one that extends a rule.
    pub family: Option<Family>,
    pub next: Option<Number>,
    pub between: Option<Number>,
    pub through: Option<Number>,
    /// With a value, a nearest point gets a certificate, for its vectors as they are shown.
    pub certify: Option<AsShown>,
    /// Whether l and u are wanted as fractions, where that is cheap.
    pub wants_exact_range: bool,
    /// Whether to try the whole line for moments that are not realizable. A user who gave no support may have meant it.
    pub tries_the_line: bool,
    pub wants_uncertainty: bool,
    pub wants_recurrence: bool,
    /// A person gets error bars unasked, and is not shown the numbers that underflow.
    pub is_for_person: bool,
    pub on_progress: Option<Callback>,
}

impl Request {
    /// Whether the nodes or a rule by name choose the leading entries.
    #[inline]
    pub fn chooses_rule(&self) -> bool {
        self.rule.is_named()
            || self.through.is_some()
            || self.nodes.is_some() && !matches!(self.question, Question::Density { .. })
    }

    /// Whether the rule is Kronrod's, the anti-Gauss rule or one through a chosen node.
    #[inline]
    pub fn has_closing(&self) -> bool {
        self.rule.is_estimate() || self.through.is_some()
    }

    /// The nodes of the rule that is asked for, given so many entries.
    #[inline]
    pub fn asked_nodes(&self, len: usize) -> Option<usize> {
        let rule = if self.through.is_some() { Rule::RadauLeft } else { self.rule };
        self.nodes.or(self.chooses_rule().then(|| rule.most_nodes(len)))
    }

    /// A check shows its terms only for a limit, because they explain it.
    #[inline]
    pub fn shows_terms(&self, status: Status) -> bool {
        !self.is_check() || status == Status::Limit
    }

    /// The rows of the Jacobi matrix that a rule with so many `nodes` needs of a measure.
    #[inline]
    pub(super) fn rows_for(&self, nodes: usize) -> usize {
        if self.rule == Rule::Kronrod { self.rule.moments_for(nodes).div_ceil(2) } else { nodes }
    }

    #[inline]
    pub(super) fn is_check(&self) -> bool {
        matches!(self.question, Question::Check { .. })
    }

    #[inline]
    pub(super) fn is_fixed(&self) -> bool {
        !matches!(self.precision, Precision::Narrowest(_) | Precision::Digits(_))
    }
}
