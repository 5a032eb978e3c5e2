//! Densities and ζ chains, as methods of a batch.

use super::cells::{Cells, Table, expect};
use super::chain::Chains;
use super::closure::WIDTH_ROUNDING;
use super::dispatch::in_double;
use super::driver::{Batch, Mode};
use super::route::BLOCK;
use crate::algo::closure::{Family, Kernel};
use crate::error::Error;
use crate::error::limits::MAX_CLOSURE_NODES;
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
    /// let (mut nodes, mut weights, mut widths) = ([0.0; 3], [0.0; 3], [0.0]);
    /// let [mut ranks, mut matched, mut outcomes] = [[0]; 3];
    /// let (ranks, matched, outcomes) = (&mut ranks, &mut matched, &mut outcomes);
    /// let found = Densities { nodes: &mut nodes, weights: &mut weights, widths: &mut widths, ranks, matched, outcomes };
    /// Batch::new(5)?.support(Support::line()).densities(&[2.0, 0.0, 20.0, 0.0, 276.0], Family::Normal, found)?;
    /// assert_eq!(format!("{nodes:.6?} {widths:.6?}"), "[-3.000000, 3.000000, 0.000000] [1.000000]");
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`invert_into`](Self::invert_into); also if the family does not suit the support, if a row has fewer than 3 moments
    /// or is past the [limit](crate::limits::MAX_CLOSURE_NODES), or if the tolerance is below 2·10⁻¹².
    pub fn densities(&self, moments: &[f64], family: Family, found: Densities) -> Result<(), Error> {
        family.check(&self.bounds.ends)?;
        if !(3..=2 * MAX_CLOSURE_NODES + 2).contains(&self.len) {
            return Err(Error::BadClosure);
        }
        let route = self.route(self.len - 1 + self.len % 2, Rule::Auto, Mode::Direct)?;
        if route.job.tolerance < 2.0 * WIDTH_ROUNDING {
            return Err(Error::ToleranceTooFine);
        }
        let Densities { nodes, weights, widths, ranks, matched, outcomes } = found;
        let (moments, nodes, weights) = (Table::Rows(moments), Table::Rows(nodes), Table::Rows(weights));
        let (len, stride, outcomes, kernels) =
            (self.len, self.density_len(), Some(outcomes), Some((widths, matched)));
        self.close(
            route,
            family,
            &mut Cells { len, stride, moments, nodes, weights, ranks, outcomes, kernels },
        )
    }

    /// The secondary rules of densities: for each of the `kernels`, given as their nodes and their weights with one of the `widths`
    /// for each row, the Gauss rule of the family that [`extend`](Self::extend) names, with its [`nodes`](Self::nodes).
    ///
    /// The outputs are those of [`invert_into`](Self::invert_into), with a row for each of the [`density_len`](Self::density_len)
    /// kernels. An unused kernel has no nodes, and a point mass has one, as has a kernel whose variance is within the tolerance
    /// of 0.
    ///
    /// # Errors
    /// As for [`invert_into`](Self::invert_into), and if no family was chosen.
    pub fn secondary_rules(
        &self,
        [places, masses]: [&[f64]; 2],
        widths: &[f64],
        nodes: &mut [f64],
        weights: &mut [f64],
        ranks: &mut [i32],
    ) -> Result<(), Error> {
        let (family, each, ends) = (
            self.family.ok_or(Error::BadExtension)?,
            self.density_len(),
            self.bounds.ends.map(|end| end.high),
        );
        for (name, found) in [("kernels", places.len()), ("kernels", masses.len()), ("ranks", ranks.len())] {
            expect(name, widths.len().saturating_mul(each), found)?;
        }
        let mut moments = vec![[0.0; 3]; places.len()];
        for (i, moments) in moments.iter_mut().enumerate() {
            let width = if widths[i / each] < 0.0 { f64::NAN } else { widths[i / each] };
            let spread = match family {
                Family::Normal => width * width,
                Family::Lognormal => libm::expm1(width * width / 2.0),
                Family::Gamma | Family::Beta => width,
            };
            Kernel::new(family, spread, &ends).convolve(
                &[ends.distance(&places[i])],
                &masses[i..=i],
                moments,
            );
            ends.to_places(moments);
        }
        Self { len: 3, empty_below: 0.0, ..self.clone() }.invert_into(
            moments.as_flattened(),
            nodes,
            weights,
            ranks,
            None,
        )
    }

    /// The ζ chain of each row of `moments`: its mass, and then [ζ₁, ζ₂, …](crate::Recurrence::zeta). A transport scheme that keeps
    /// these from being negative keeps the moments realizable.
    ///
    /// Each row gets in `prefixes` how many leading moments its chain was checked to have within the tolerance, or a negative
    /// [code](crate::Outcome::code). The chain ends at the first moment that is on a limit or past it: that link is on the limit, and
    /// the later ones are 0. The tolerance is that of the [direct mode](Mode::Direct), and one thread does the work.
    ///
    /// ```
    /// let (batch, mut chains, mut prefixes) = (bincp::Batch::new(4)?, [0.0; 8], [0; 2]);
    /// batch.chains(&[1.0, 1.0, 2.0, 6.0, 1.0, 2.0, 1.0, 9.0], &mut chains, &mut prefixes)?;
    /// assert_eq!((chains, prefixes), ([1.0, 1.0, 1.0, 2.0, 1.0, 2.0, 0.0, 0.0], [4, 2]));
    ///
    /// let mut moments = [0.0; 8];
    /// batch.moments_of_chains(&chains, &mut moments, &mut [0; 2])?;
    /// assert_eq!(moments, [1.0, 1.0, 2.0, 6.0, 1.0, 2.0, 4.0, 8.0]);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a slice has the wrong length, if the tolerance is bad, or if the support has no finite end that a double can hold.
    pub fn chains(&self, moments: &[f64], chains: &mut [f64], prefixes: &mut [i32]) -> Result<(), Error> {
        self.convert(["moments", "chains"], moments, chains, prefixes)
    }

    /// The way back. Each row gets in `outcomes` the [code](crate::Outcome::code) that it is realized; or else, with moments of 0,
    /// that a link is outside its limits or not finite, or that a moment overflows.
    ///
    /// # Errors
    /// The same.
    pub fn moments_of_chains(
        &self,
        chains: &[f64],
        moments: &mut [f64],
        outcomes: &mut [i32],
    ) -> Result<(), Error> {
        self.convert(["chains", "moments"], chains, moments, outcomes)
    }

    fn convert(
        &self,
        names: [&'static str; 2],
        given: &[f64],
        found: &mut [f64],
        codes: &mut [i32],
    ) -> Result<(), Error> {
        if self.bounds.ends.is_line() {
            return Err(Error::NoChain);
        }
        let (job, size) = (&self.route(self.len, Rule::Auto, Mode::Direct)?.job, BLOCK * self.len);
        expect(names[0], codes.len().saturating_mul(self.len), given.len())?;
        expect(names[1], given.len(), found.len())?;
        for ((given, found), codes) in
            given.chunks(size).zip(found.chunks_mut(size)).zip(codes.chunks_mut(BLOCK))
        {
            let (rows, has_moments) = (codes.len(), names[0] == "moments");
            in_double(
                job.arch,
                rows,
                Chains { job, given: Table::Rows(given), found: Table::Rows(found), codes, has_moments },
            );
        }
        Ok(())
    }
}
