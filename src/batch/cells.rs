//! The caller's memory: moments in and rules out, by rows or by columns.

use smallvec::SmallVec;

use crate::answer::Outcome;
use crate::error::Error;
use crate::scalar::Twofold;

/// Rows of up to this many moments need no allocation.
const STACK_LEN: usize = 20;

/// Work space, which is on the stack for such rows.
pub(super) type Scratch<F> = SmallVec<[F; 256]>;

/// Some numbers for each row.
pub(super) enum Table<S> {
    /// The rows, one after another.
    Rows(S),
    /// An array for each place in a row.
    Columns(SmallVec<[S; STACK_LEN]>),
}

/// A slice that can give up its start.
pub(super) trait Slice: std::ops::Deref<Target = [f64]> + Sized {
    fn take_first(&mut self, len: usize) -> Self;
}

impl Slice for &[f64] {
    fn take_first(&mut self, len: usize) -> Self {
        self.split_off(..len).unwrap_or_default()
    }
}

impl Slice for &mut [f64] {
    fn take_first(&mut self, len: usize) -> Self {
        self.split_off_mut(..len).unwrap_or_default()
    }
}

impl<S: Slice> Table<S> {
    fn take_first(&mut self, rows: usize, width: usize) -> Self {
        match self {
            Self::Rows(values) => Self::Rows(values.take_first(rows * width)),
            Self::Columns(columns) => {
                Self::Columns(columns.iter_mut().map(|column| column.take_first(rows)).collect())
            }
        }
    }

    #[inline(always)]
    fn check(&self, name: &'static str, rows: usize, width: usize) -> Result<(), Error> {
        match self {
            Self::Rows(values) => expect(name, rows.saturating_mul(width), values.len()),
            Self::Columns(columns) => {
                expect(name, width, columns.len())?;
                columns.iter().try_for_each(|column| expect(name, rows, column.len()))
            }
        }
    }
}

#[inline(always)]
pub(super) fn expect(name: &'static str, expected: usize, found: usize) -> Result<(), Error> {
    if expected == found { Ok(()) } else { Err(Error::WrongLength { name, expected, found }) }
}

/// Rows of `len` moments, each with room for `stride` nodes. A row has its rank or its negative [`Outcome::code`] in
/// `ranks`, and so is [`UNDECIDED`] until some pass settles it.
pub(super) struct Cells<'a> {
    pub len: usize,
    pub stride: usize,
    pub moments: Table<&'a [f64]>,
    pub nodes: Table<&'a mut [f64]>,
    pub weights: Table<&'a mut [f64]>,
    pub ranks: &'a mut [i32],
    pub outcomes: Option<&'a mut [i32]>,
    /// For densities: the width of each, and how many moments it matches.
    pub kernels: Option<(&'a mut [f64], &'a mut [i32])>,
    /// For double-doubles, whose high parts are in the tables. Such cells are never more than one block.
    pub lows: Option<Lows<'a>>,
}

/// The low parts of the moments, nodes and weights, by rows.
pub(super) struct Lows<'a> {
    pub moments: &'a [f64],
    pub nodes: &'a mut [f64],
    pub weights: &'a mut [f64],
}

pub(super) const UNDECIDED: i32 = Outcome::Undecided.code();

/// What `ranks` holds for a row with so many `nodes`.
pub(super) fn rank_code(outcome: Outcome, nodes: usize) -> i32 {
    if outcome.code() < 0 { outcome.code() } else { nodes as i32 }
}

impl<'a> Cells<'a> {
    /// Cells of doubles by rows, that get their rules and ranks alone. A table is too large to pass in: copying three would be a
    /// tenth of a call for one row.
    #[inline(always)]
    pub fn by_rows(
        [len, stride]: [usize; 2],
        moments: &'a [f64],
        [nodes, weights]: [&'a mut [f64]; 2],
        ranks: &'a mut [i32],
        outcomes: Option<&'a mut [i32]>,
    ) -> Self {
        Self {
            len,
            stride,
            moments: Table::Rows(moments),
            nodes: Table::Rows(nodes),
            weights: Table::Rows(weights),
            ranks,
            outcomes,
            kernels: None,
            lows: None,
        }
    }

    /// Refuses an array that does not have as many rows as `ranks`.
    #[inline(always)]
    pub fn check(&self) -> Result<(), Error> {
        let rows = self.ranks.len();
        self.moments.check("moments", rows, self.len)?;
        self.nodes.check("nodes", rows, self.stride)?;
        self.weights.check("weights", rows, self.stride)?;
        if let Some((widths, matched)) = &self.kernels {
            expect("widths", rows, widths.len()).and(expect("matched", rows, matched.len()))?;
        }
        expect("outcomes", rows, self.outcomes.as_ref().map_or(rows, |outcomes| outcomes.len()))
    }

    /// Gives up at most so many rows from the start, if any are left.
    pub fn take_first(&mut self, rows: usize) -> Option<Self> {
        let rows = rows.min(self.ranks.len());
        let len = self.len;
        let stride = self.stride;
        (rows > 0).then(|| Self {
            len,
            stride,
            moments: self.moments.take_first(rows, len),
            nodes: self.nodes.take_first(rows, stride),
            weights: self.weights.take_first(rows, stride),
            ranks: self.ranks.split_off_mut(..rows).unwrap_or_default(),
            outcomes: self.outcomes.as_mut().and_then(|outcomes| outcomes.split_off_mut(..rows)),
            kernels: self.kernels.as_mut().and_then(|(widths, matched)| {
                widths.split_off_mut(..rows).zip(matched.split_off_mut(..rows))
            }),
            lows: None,
        })
    }

    /// The same cells, with their outcomes in `spare` if they have no place for them.
    pub fn with_outcomes<'b>(&'b mut self, spare: &'b mut [i32]) -> Cells<'b> {
        let Self { len, stride, moments, nodes, weights, ranks, outcomes, kernels, .. } = self;
        let moments = match moments {
            Table::Rows(values) => Table::Rows(*values),
            Table::Columns(columns) => Table::Columns(columns.iter().map(|column| &**column).collect()),
        };
        let [nodes, weights] = [nodes, weights].map(|table| match table {
            Table::Rows(values) => Table::Rows(&mut **values),
            Table::Columns(columns) => {
                Table::Columns(columns.iter_mut().map(|column| &mut **column).collect())
            }
        });
        let outcomes = Some(outcomes.as_deref_mut().unwrap_or(&mut spare[..ranks.len()]));
        let kernels = kernels.as_mut().map(|(widths, matched)| (&mut **widths, &mut **matched));
        Cells { len: *len, stride: *stride, moments, nodes, weights, ranks, outcomes, kernels, lows: None }
    }

    /// Moment `k` of one row.
    pub fn moment(&self, row: usize, k: usize) -> f64 {
        match &self.moments {
            Table::Rows(values) => values[row * self.len + k],
            Table::Columns(columns) => columns[k][row],
        }
    }

    /// The same with its low part.
    pub fn twofold(&self, row: usize, k: usize) -> Twofold<f64> {
        let low = self.lows.as_ref().map_or(0.0, |lows| lows.moments[row * self.len + k]);
        Twofold { high: self.moment(row, k), low }
    }

    /// Gives one row its outcome, and its nodes with their weights.
    pub fn settle(&mut self, row: usize, outcome: Outcome, rule: &[[Twofold<f64>; 2]]) {
        let term = |j: usize| rule.get(j).copied().unwrap_or_default();
        for (side, table) in [&mut self.nodes, &mut self.weights].into_iter().enumerate() {
            for j in 0..self.stride {
                let value = term(j)[side].high;
                match table {
                    Table::Rows(values) => values[row * self.stride + j] = value,
                    Table::Columns(columns) => columns[j][row] = value,
                }
            }
        }
        if let Some(lows) = &mut self.lows {
            for j in 0..self.stride {
                lows.nodes[row * self.stride + j] = term(j)[0].low;
                lows.weights[row * self.stride + j] = term(j)[1].low;
            }
        }
        self.ranks[row] = rank_code(outcome, rule.len());
        if let Some(outcomes) = &mut self.outcomes {
            outcomes[row] = outcome.code();
        }
    }
}
