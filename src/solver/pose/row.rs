//! Rounded moments in a basis other than the powers, as one rung sees them, and how a rule is judged against them.

use crate::algo::scale::{OfMeasure, Peaks, Scale, Sums};
use crate::algo::{Measure, largest_error};
use crate::error::Error;
use crate::hankel::{Ends, Jacobi, leading_matrix};
use crate::list::IntoVec;
use crate::problem::{Data, Kind};
use crate::scalar::{Arithmetic, Format, Number, Real, Wide};
use crate::solver::options::Settings;

/// A polynomial's largest value is sought at this many places for each degree. They crowd at the ends as its turns do, so it
/// is missed by less than [`MISSED_PEAK`].
const PLACES_PER_DEGREE: usize = 4;

/// In the angle of `x = cos θ` those places are at most `√12/(4d)` apart, and a polynomial of degree d falls from its peak no
/// faster than `cos dθ` (Riesz): by the factor `1/cos(√3/4)`.
pub(crate) const MISSED_PEAK: f64 = 1.125;

/// Everything is for the monic polynomials, since a scale does not care how they are normalized.
pub(crate) struct InBasis<F> {
    pub entries: Vec<Wide<F>>,
    pub monic: Jacobi<Wide<F>>,
    pub ends: Ends<Wide<F>>,
    pub tolerance: Wide<F>,
    /// The largest value of each polynomial on the support, for the bases whose scales are those values.
    peaks: Option<Peaks<F>>,
}

impl<F: Real> InBasis<F> {
    pub fn new(data: &Data, like: &F) -> Self {
        let wide = |number: &Number| Wide::rounded(number, like);
        let (entries, monic) = data.monic(wide);
        let ends = data.support.0.map(wide);
        let len = entries.len();
        let peaks = match data.kind() {
            Some(Kind::Mapped) => Peaks::new(&monic, len, &ends, 1),
            Some(Kind::Free) => Peaks::new(&monic, len, &ends, PLACES_PER_DEGREE * len),
            // These can be huge on a part of the support where the measure has no mass.
            _ => None,
        };
        Self { entries, monic, ends, tolerance: wide(&data.tolerance), peaks }
    }

    /// The matrix of the entries, as far as its pivots are positive.
    pub fn matrix(&self, settings: &Settings) -> Result<Jacobi<Wide<F>>, Error> {
        let bits = self.entries[0].value.bits();
        let len = self.entries.len();
        let step = |k| settings.watch.step("factorization", bits, k, len);
        leading_matrix(&self.entries, &self.monic, |pivot| pivot.value.positive(), step)
    }

    /// Whether the scales are the same for every measure of one mass.
    pub fn has_fixed_scales(&self) -> bool {
        self.peaks.is_some()
    }

    /// What the tolerance on each entry is relative to, for this measure.
    pub fn scales(&self, measure: &Measure<Wide<F>>) -> Vec<Wide<F>> {
        match &self.peaks {
            Some(peaks) => peaks.of(&self.entries),
            None => self.scales_of(&self.sums(measure), &self.entries[0].int(1)),
        }
    }

    /// What `measure` leaves of each entry.
    pub fn errors(&self, measure: &Measure<Wide<F>>) -> Vec<Wide<F>> {
        self.entries
            .iter()
            .zip(self.sums(measure).moments)
            .map(|(entry, moment)| entry.minus(&moment))
            .into_vec()
    }

    /// The scales by which a `measure` that is stored in `format` is checked.
    pub fn checked_scales(&self, measure: &Measure<Wide<F>>, format: Format) -> Vec<Wide<F>> {
        self.scales_of(&self.sums(measure), &self.rounding_share(format))
    }

    /// The largest error that `measure` leaves, over its [scale](Self::checked_scales). `None` if one is infinite.
    pub fn residual(&self, measure: &Measure<Wide<F>>, format: Format) -> Option<F> {
        let sums = self.sums(measure);
        let scales = self.scales_of(&sums, &self.rounding_share(format));
        Some(largest_error(&self.entries, &sums.moments, &scales)?.in_units(0)).filter(F::finite)
    }

    /// `ε/τ`.
    fn rounding_share(&self, format: Format) -> Wide<F> {
        self.tolerance.inverse().shifted(1 - i64::from(format.bits()))
    }

    fn scales_of(&self, sums: &Sums<F>, rounding_share: &Wide<F>) -> Vec<Wide<F>> {
        OfMeasure { sums, peaks: self.peaks.as_ref(), rounding_share }.of(&self.entries)
    }

    fn sums(&self, measure: &Measure<Wide<F>>) -> Sums<F> {
        Sums::new(measure, &self.monic, self.entries.len() - 1, &self.entries[0].int(0))
    }
}
