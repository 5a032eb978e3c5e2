//! Densities and their secondary rules, as methods of a batch.

use super::cells::{Cells, Table, expect};
use super::closure::{Closing, WIDTH_ROUNDING};
use super::options::{Batch, Mode};
use crate::algo::closure::{Family, Kernel, LEAST_MOMENTS, mixed_len};
use crate::error::Error;
use crate::scalar::Format;
use crate::solver::Rule;

/// The caller's memory for the densities of a batch. The first two have [`Batch::density_len`] numbers for each row, the unused
/// ones zero, and the others one.
#[derive(Debug)]
pub struct Densities<'a> {
    /// Where the kernels are, rising.
    pub nodes: &'a mut [f64],
    /// Their masses.
    pub weights: &'a mut [f64],
    /// The σ of the [`Family`], or 0 for an ordinary rule.
    pub widths: &'a mut [f64],
    /// The number of kernels, or the negative [code](crate::Outcome::code) of a row that has none.
    pub ranks: &'a mut [i32],
    /// How many leading moments the density has.
    pub matched: &'a mut [i32],
    /// The code of the [`Outcome`](crate::Outcome).
    pub outcomes: &'a mut [i32],
}

impl Batch {
    /// The room of a density: one more than its most kernels, since a rank boundary can have that many nodes.
    pub fn density_len(&self) -> usize {
        self.len.div_ceil(2)
    }

    /// The [density](crate::Solver::density) of each row of `moments`, at a bounded cost as in the [direct mode](Mode::Direct).
    ///
    /// | the row gets | outcome |
    /// | --- | --- |
    /// | the fewest kernels that match every moment, but for a last one beyond an odd number | realized |
    /// | else, if it is on a rank boundary, its ordinary rule, with the width 0 | boundary |
    /// | else the kernels that match the most moments, or if it has no variance its ordinary rule | truncated |
    ///
    /// ```
    /// use bincp::{Batch, Densities, Family, Support};
    ///
    /// let mut nodes = [0.0; 3];
    /// let mut weights = [0.0; 3];
    /// let mut widths = [0.0];
    /// let found = Densities {
    ///     nodes: &mut nodes,
    ///     weights: &mut weights,
    ///     widths: &mut widths,
    ///     ranks: &mut [0],
    ///     matched: &mut [0],
    ///     outcomes: &mut [0],
    /// };
    /// Batch::new(5)?.support(Support::line()).densities(&[2.0, 0.0, 20.0, 0.0, 276.0], Family::Normal, found)?;
    /// assert_eq!(format!("{nodes:.6?} {widths:.6?}"), "[-3.000000, 3.000000, 0.000000] [1.000000]");
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`invert_into`](Self::invert_into), and:
    ///
    /// - [`Error::WrongFamily`] if the family does not suit the support.
    /// - [`Error::TooFewForClosure`] if a row has fewer than 3 moments, and [`Error::TooMany`] past the
    ///   [limit](crate::limits::MAX_CLOSURE_NODES).
    /// - [`Error::ToleranceTooFine`] if the tolerance is below 2·10⁻¹².
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn densities(&self, moments: &[f64], kernel: Family, found: Densities) -> Result<(), Error> {
        kernel.check(&self.bounds.ends)?;
        let route = self.route(mixed_len(self.len)?, Rule::Auto, Mode::Direct, Format::Double)?;
        if route.job.tolerance < 2.0 * WIDTH_ROUNDING {
            return Err(Error::ToleranceTooFine);
        }
        let Densities { nodes, weights, widths, ranks, matched, outcomes } = found;
        let moments = Table::Rows(moments);
        let nodes = Table::Rows(nodes);
        let weights = Table::Rows(weights);
        let len = self.len;
        let stride = self.density_len();
        let outcomes = Some(outcomes);
        let kernels = Some((widths, matched));
        let cells = &mut Cells { len, stride, moments, nodes, weights, ranks, outcomes, kernels, lows: None };
        self.solve_by(route, cells, &|route, block| Closing::<true> { route, family: kernel }.solve(block))
    }

    /// The secondary rules of [`densities`](Self::densities), given as the nodes, the weights and the widths that were found: for each
    /// kernel, its Gauss rule with the batch's [`nodes`](Self::nodes).
    ///
    /// The outputs are those of [`invert_into`](Self::invert_into), with a row for each of the [`density_len`](Self::density_len)
    /// kernels. An unused kernel has no nodes, and a point mass has one, as has a kernel whose variance is within the tolerance
    /// of 0.
    ///
    /// # Errors
    /// As for [`invert_into`](Self::invert_into), and [`Error::BadExtension`] if no nodes were chosen.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn secondary_rules(
        &self,
        [kernel_nodes, kernel_weights, widths]: [&[f64]; 3],
        kernel: Family,
        nodes: &mut [f64],
        weights: &mut [f64],
        ranks: &mut [i32],
    ) -> Result<(), Error> {
        let each = self.density_len();
        let ends = self.bounds.ends.map(|end| end.high);
        let lengths = [kernel_nodes.len(), kernel_weights.len(), ranks.len()];
        for (name, found) in ["kernel_nodes", "kernel_weights", "ranks"].into_iter().zip(lengths) {
            expect(name, widths.len().saturating_mul(each), found)?;
        }
        let mut moments = vec![[0.0; 3]; kernel_nodes.len()];
        for (i, moments) in moments.iter_mut().enumerate() {
            let width = if widths[i / each] < 0.0 { f64::NAN } else { widths[i / each] };
            let spread = kernel.spread(width, libm::expm1);
            Kernel::new(kernel, spread, &ends).moments_at(
                &mut [kernel_nodes[i]],
                &kernel_weights[i..=i],
                &ends,
                moments,
            );
        }
        Self { len: LEAST_MOMENTS, empty_below: 0.0, ..self.clone() }.extend(kernel).invert_into(
            moments.as_flattened(),
            nodes,
            weights,
            ranks,
            None,
        )
    }
}
