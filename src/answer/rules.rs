//! What a batch gives back.

use std::fmt;
use std::ops::Range;

/// What became of one row of a batch. The codes that are not negative come with a usable rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[repr(i32)]
pub enum Outcome {
    /// The rule reproduces every moment within the tolerance.
    Realized = 0,
    /// The moments are only a limit of realizable ones: the rule gives all but the top one or two.
    Limit = 1,
    /// The row is not realizable, and the rule is that of its longest realizable prefix. In the
    /// [direct mode](crate::Mode::Direct), only that the rule is that of a prefix, and misses a later moment.
    Truncated = 2,
    /// The row is not realizable, and the rule is that of the nearest moments that are, or are a limit.
    Repaired = 3,
    /// A closure was asked for, and the row has its ordinary rule, which reproduces every moment. It is on a rank boundary; or,
    /// rarely, its closure failed the check.
    Boundary = 4,
    /// The row is proven not to be realizable.
    NotRealizable = -1,
    /// The row has a NaN or an infinity.
    NotFinite = -2,
    /// The precision reached its cap.
    Undecided = -3,
    /// A node or a weight is beyond the range of `f64`.
    OutOfRange = -4,
}

impl Outcome {
    /// The number that stands for this outcome in [`Batch::invert_into`](crate::Batch::invert_into) and in C.
    pub const fn code(self) -> i32 {
        self as i32
    }

    /// The outcome with this code.
    #[inline]
    pub fn from_code(code: i32) -> Option<Self> {
        use Outcome::*;
        let all =
            [Realized, Limit, Truncated, Repaired, Boundary, NotRealizable, NotFinite, Undecided, OutOfRange];
        all.into_iter().find(|outcome| outcome.code() == code)
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Realized => "realized",
            Self::Limit => "only a limit of realizable moments",
            Self::Truncated => "cut to a realizable prefix",
            Self::Repaired => "repaired",
            Self::Boundary => "on a rank boundary",
            Self::NotRealizable => "not realizable",
            Self::NotFinite => "a moment is NaN or infinite",
            Self::Undecided => "undecided",
            Self::OutOfRange => "a node or weight is beyond the range of f64",
        })
    }
}

/// A rule for each row of a batch. Keep one across time steps, and it is allocated once.
///
/// [`Batch`](crate::Batch) has an example.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Rules {
    pub(crate) stride: usize,
    pub(crate) nodes: Vec<f64>,
    pub(crate) weights: Vec<f64>,
    pub(crate) ranks: Vec<i32>,
    pub(crate) outcomes: Vec<i32>,
}

impl Rules {
    /// No rules yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.ranks.len()
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.ranks.is_empty()
    }

    /// The rule of one row, or `None` past the last.
    #[inline]
    pub fn get(&self, row: usize) -> Option<RowRule<'_>> {
        let rank = usize::try_from(*self.ranks.get(row)?).unwrap_or(0);
        let places = row * self.stride..row * self.stride + rank;
        let outcome = Outcome::from_code(self.outcomes[row])?;
        Some(RowRule { nodes: &self.nodes[places.clone()], weights: &self.weights[places], outcome })
    }

    /// The rules in the order of the rows.
    pub fn iter(&self) -> RowRules<'_> {
        RowRules { rules: self, rows: 0..self.len() }
    }
}

impl<'a> IntoIterator for &'a Rules {
    type Item = RowRule<'a>;
    type IntoIter = RowRules<'a>;

    fn into_iter(self) -> RowRules<'a> {
        self.iter()
    }
}

/// The iterator over [`Rules`].
#[derive(Clone, Debug)]
pub struct RowRules<'a> {
    rules: &'a Rules,
    rows: Range<usize>,
}

impl<'a> Iterator for RowRules<'a> {
    type Item = RowRule<'a>;

    #[inline]
    fn next(&mut self) -> Option<RowRule<'a>> {
        self.rules.get(self.rows.next()?)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.rows.size_hint()
    }
}

impl ExactSizeIterator for RowRules<'_> {}

/// The rule of one row. A row that has none has no nodes, and its outcome says why.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RowRule<'a> {
    nodes: &'a [f64],
    weights: &'a [f64],
    outcome: Outcome,
}

impl<'a> RowRule<'a> {
    /// The nodes, rising.
    pub fn nodes(&self) -> &'a [f64] {
        self.nodes
    }

    /// The weights, all positive.
    pub fn weights(&self) -> &'a [f64] {
        self.weights
    }

    /// What became of the row.
    pub fn outcome(&self) -> Outcome {
        self.outcome
    }
}
