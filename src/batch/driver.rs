//! The calls that invert rows of doubles.

use super::cells::{Cells, Table};
use super::options::{Batch, Extension};
use super::route::{BLOCK, Route};
use crate::answer::Rules;
use crate::error::Error;
use crate::scalar::Format;

impl Batch {
    /// Inverts the rows that lie one after another in `moments`. One bad row never stops the others.
    ///
    /// # Errors
    /// A bad row is not an error: it gets an [`Outcome`](crate::Outcome). After an error, `rules` is empty.
    ///
    /// - [`Error::WrongLength`] if `moments` is not whole rows.
    /// - [`Error::BadTolerance`], [`Error::ToleranceTooFine`] or [`Error::BadEmptyBelow`] for a bad option.
    /// - The errors of [`Solver::leading`](crate::Solver::leading) if the nodes or the rule do not suit the rows, and
    ///   [`Error::NotForThisRule`] for Kronrod's or the anti-Gauss rule.
    /// - [`Error::EndOutOfRange`] if the direct mode is given an end that a double cannot hold.
    /// - [`Error::Interrupted`] if the callback asked to stop.
    pub fn invert(&self, moments: &[f64], rules: &mut Rules) -> Result<(), Error> {
        let count = moments.len() / self.len;
        let Rules { stride, nodes, weights, ranks, outcomes } = rules;
        // Nodes that cannot be had must not be allocated first.
        self.needed().inspect_err(|_| ranks.clear())?;
        *stride = self.rule_len();
        nodes.resize(count * *stride, 0.0);
        weights.resize(count * *stride, 0.0);
        ranks.resize(count, 0);
        outcomes.resize(count, 0);
        self.invert_into(moments, nodes, weights, ranks, Some(outcomes)).inspect_err(|_| ranks.clear())
    }

    /// [`invert`](Self::invert) into the caller's memory. Each row gets [`rule_len`](Self::rule_len) nodes and
    /// weights, the unused ones zero; in `ranks` its number of nodes, or the negative [code](crate::Outcome::code) of a row
    /// that has no rule; and in `outcomes` its code in any case.
    ///
    /// # Errors
    /// As for [`invert`](Self::invert), and [`Error::WrongLength`] if a slice has the wrong length. Nothing is written after a bad call.
    #[inline(always)]
    pub fn invert_into(
        &self,
        moments: &[f64],
        nodes: &mut [f64],
        weights: &mut [f64],
        ranks: &mut [i32],
        outcomes: Option<&mut [i32]>,
    ) -> Result<(), Error> {
        self.run(&mut Cells::by_rows([self.len, self.rule_len()], moments, [nodes, weights], ranks, outcomes))
    }

    /// [`invert_into`](Self::invert_into) for a field that is stored by columns: an array for each moment in, and one for
    /// each of the [`rule_len`](Self::rule_len) nodes and weights out. Each has a number for every row.
    ///
    /// ```
    /// use bincp::{Batch, Mode};
    ///
    /// let moments = [[2.0, 3.0], [4.0, 6.0], [10.0, 12.0], [28.0, 24.0]];
    /// let mut nodes = [[0.0; 2]; 2];
    /// let mut weights = [[0.0; 2]; 2];
    /// let mut ranks = [0; 2];
    /// Batch::new(4)?.mode(Mode::Direct).invert_columns(&moments, &mut nodes, &mut weights, &mut ranks, None)?;
    /// assert_eq!((ranks, nodes), ([2, 1], [[1.0, 2.0], [3.0, 0.0]]));
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`invert_into`](Self::invert_into).
    pub fn invert_columns(
        &self,
        moments: &[impl AsRef<[f64]>],
        nodes: &mut [impl AsMut<[f64]>],
        weights: &mut [impl AsMut<[f64]>],
        ranks: &mut [i32],
        outcomes: Option<&mut [i32]>,
    ) -> Result<(), Error> {
        self.run(&mut Cells {
            moments: Table::Columns(moments.iter().map(AsRef::as_ref).collect()),
            nodes: Table::Columns(nodes.iter_mut().map(AsMut::as_mut).collect()),
            weights: Table::Columns(weights.iter_mut().map(AsMut::as_mut).collect()),
            ..Cells::by_rows([self.len, self.rule_len()], &[], [&mut [], &mut []], ranks, outcomes)
        })
    }

    #[inline(always)]
    fn run(&self, cells: &mut Cells) -> Result<(), Error> {
        if self.chooses_moments() {
            return self.run_chosen(cells);
        }
        self.solve(self.route(self.len, self.rule, self.mode, Format::Double)?, cells)
    }

    #[inline(never)]
    fn run_chosen(&self, cells: &mut Cells) -> Result<(), Error> {
        match self.chosen_route(Format::Double)? {
            (route, Some(Extension { family, close })) => {
                self.solve_by(route, cells, &|route, block| close(route, family, block))
            }
            (route, None) => self.solve(route, cells),
        }
    }

    #[inline(always)]
    fn solve(&self, route: Route, cells: &mut Cells) -> Result<(), Error> {
        if cells.ranks.len() > BLOCK {
            return self.solve_by(route, cells, &|route, block| route.solve(block));
        }
        cells.check()?;
        route.solve(cells);
        route.row.finish()
    }
}
