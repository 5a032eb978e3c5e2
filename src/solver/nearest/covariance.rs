//! A covariance matrix as a metric: standard errors for the scales, and the inverse factor of the correlations for the map.

use crate::algo::InverseFactor;
use crate::error::limits::MAX_COVARIANCE;
use crate::error::{Error, Halt, Reason};
use crate::list::IntoVec;
use crate::problem::default_tolerance;
use crate::scalar::{Arithmetic, Number, Real, Sign, Wide, axis};
use crate::solver::ladder::{Budget, Rung, Task, climb_to_output, is_top};
use crate::solver::options::Settings;

/// No precision shows that a pivot is 0, so one that is still lost in rounding past this many bits counts as 0. It is then below
/// `16·√ε < 10⁻⁷³`: the other entries determine this one to 36 digits of its standard error.
const MOST_BITS: u32 = 500;

/// The rows of a lower triangle.
pub(super) type Map<F> = Vec<Vec<F>>;

/// A matrix that was seen to be symmetric and positive definite.
pub(super) struct Covariance<'a> {
    pub rows: &'a [Vec<Number>],
    settings: &'a Settings,
    /// The error that the rounding of the entries leaves in a correlation's pivot.
    tolerance: Number,
}

impl<'a> Covariance<'a> {
    pub fn new(rows: &'a [Vec<Number>], len: usize, settings: &'a Settings) -> Result<Self, Error> {
        if rows.len().max(len) > MAX_COVARIANCE {
            return Err(Error::TooMany { what: "rows of a covariance matrix", limit: MAX_COVARIANCE });
        }
        let lengths = [("covariance", rows.len())]
            .into_iter()
            .chain(rows.iter().map(|row| ("a row of the covariance", row.len())));
        if let Some((name, found)) = lengths.into_iter().find(|&(_, found)| found != len) {
            return Err(Error::WrongLength { name, expected: len, found });
        }
        let places = || (0..len).flat_map(|row| (0..len).map(move |column| (row, column)));
        if let Some((row, column)) = places().find(|&(i, j)| !rows[i][j].is_finite()) {
            return Err(Error::BadCovariance { row, column });
        }
        rows.iter().flatten().try_for_each(Number::check_size)?;
        if let Some(index) = (0..len).find(|&k| rows[k][k].sign() != Sign::Positive) {
            return Err(Error::NotPositiveDefinite { index });
        }
        let mut covariance = Self { rows, settings, tolerance: default_tolerance(&rows.concat(), len) };
        let differs = |&(i, j): &(usize, usize)| {
            let size = (rows[i][i].log2_size() + rows[j][j].log2_size()) / 2.0;
            rows[i][j] != rows[j][i]
                && rows[i][j].minus(&rows[j][i]).log2_size() > size + covariance.tolerance.log2_size()
        };
        if let Some((row, column)) = places().find(differs) {
            return Err(Error::BadCovariance { row, column });
        }
        climb_to_output(&mut covariance, 0, settings)?;
        Ok(covariance)
    }

    pub fn error<F: Real>(&self, k: usize, like: &F) -> Wide<F> {
        Wide::rounded(&self.rows[k][k], like).square_root()
    }

    /// The lower triangle that makes the errors independent, given that those of the `kept` entries are 0.
    pub fn map<F: Real>(&self, kept: &[usize], like: &F) -> Result<Map<F>, Halt> {
        let len = self.rows.len();
        let order: Vec<_> = kept.iter().copied().chain((0..len).filter(|k| !kept.contains(k))).into_vec();
        let factor = self.factor(&order, &like.machine_epsilon())?.map_err(|_| Reason::UnsurePivot)?;
        let mut map: Vec<Vec<F>> = (0..len).map(|k| axis(k, k + 1, like)).into_vec();
        for (&k, row) in order.iter().zip(factor.rows).skip(kept.len()) {
            order.iter().zip(row).skip(kept.len()).for_each(|(&j, entry)| map[k][j] = entry);
        }
        Ok(map)
    }

    /// The factor of the correlations in this `order`; or the first entry whose pivot is not above `least`, and that pivot.
    fn factor<F: Real>(
        &self,
        order: &[usize],
        least: &F,
    ) -> Result<Result<InverseFactor<F>, (usize, F)>, Error> {
        let errors: Vec<_> = (0..order.len()).map(|k| self.error(k, least)).into_vec();
        let mut factor = InverseFactor::new();
        for (done, &i) in order.iter().enumerate() {
            self.settings.watch.step("covariance", least.bits(), done, order.len())?;
            let correlation = |&j: &usize| {
                (Wide::rounded(&self.rows[i][j], least) / errors[i].times(&errors[j])).in_units(0)
            };
            if let Err(pivot) = factor.push(&order[..=done].iter().map(correlation).into_vec(), least) {
                return Ok(Err((i, pivot)));
            }
        }
        Ok(Ok(factor))
    }
}

/// Decides whether the matrix is positive definite.
impl Task for Covariance<'_> {
    type Output = ();

    fn budget(&self) -> Budget {
        Budget::bits(MOST_BITS + 1)
    }

    fn attempt<F: Real>(&mut self, rung: &Rung<F>) -> Result<(), Halt> {
        let like = rung.zero();
        // A pivot errs by about ε over the least one before it, so pivots above √ε keep their signs.
        let noise = like.machine_epsilon().square_root().shifted(4);
        let tolerance = like.rounded(&self.tolerance, 0);
        let Err((index, pivot)) = self.factor(&(0..self.rows.len()).into_vec(), &noise.plus(&tolerance))?
        else {
            return Ok(());
        };
        let is_sure = !tolerance.minus(&noise).at_most(&pivot) || like.bits() > MOST_BITS;
        if is_sure || is_top(like.bits(), self.settings) && self.settings.is_unlimited() {
            Err(Error::NotPositiveDefinite { index }.into())
        } else {
            Err(Reason::UnsurePivot.into())
        }
    }
}
