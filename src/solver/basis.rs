//! Rounded moments in a basis other than the powers, as one rung sees them, and how a rule is judged against them.

use super::settings::Settings;
use crate::algo::Measure;
use crate::error::Error;
use crate::hankel::{Ends, Jacobi, leading_matrix, slopes_at, values_at};
use crate::problem::{Data, Kind};
use crate::scalar::{Arithmetic, Format, Number, Real, Wide};

/// The bits beyond the answer's with which a basis is worked in. A recurrence of d steps loses up to `2·log₂ d`.
pub(super) const GUARD_BITS: u32 = 32;

/// A polynomial's largest value is sought at this many places for each degree. They crowd at the ends as its turns do, so it
/// is missed by less than [`MISSED_PEAK`].
const PLACES_PER_DEGREE: usize = 4;

/// In the angle of `x = cos θ` those places are at most `√12/(4d)` apart, and a polynomial of degree d falls from its peak no
/// faster than `cos dθ` (Riesz): by the factor `1/cos(√3/4)`.
pub(super) const MISSED_PEAK: f64 = 1.125;

/// Everything is for the monic polynomials, since a scale does not care how they are normalized.
pub(super) struct InBasis<F> {
    pub entries: Vec<Wide<F>>,
    pub monic: Jacobi<Wide<F>>,
    pub ends: Ends<Wide<F>>,
    pub tolerance: Wide<F>,
    /// The largest `|πₖ|` on the support, where that gives the scale.
    peaks: Option<Vec<Wide<F>>>,
}

/// `Σ w·πₖ(x)`, `Σ w·|πₖ(x)|` and `Σ w·|x·πₖ′(x)|`.
struct Sums<F>([Vec<Wide<F>>; 3]);

impl<F: Real> InBasis<F> {
    pub fn new(data: &Data, like: &F) -> Self {
        let wide = |number: &Number| Wide::rounded(number, like);
        let (entries, monic) = data.monic(wide);
        let mut found = Self {
            entries,
            monic,
            ends: data.support.0.map(wide),
            tolerance: wide(&data.tolerance),
            peaks: None,
        };
        found.peaks = match data.kind() {
            Some(Kind::Mapped) => found.largest_values(1),
            Some(Kind::Free) => found.largest_values(PLACES_PER_DEGREE * data.entries.len()),
            // These can be huge on a part of the support where the measure has no mass.
            _ => None,
        };
        found
    }

    /// The matrix of the entries, as far as its pivots are positive.
    pub fn matrix(&self, settings: &Settings) -> Result<Jacobi<Wide<F>>, Error> {
        let (bits, len) = (self.entries[0].value.bits(), self.entries.len());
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
            Some(peaks) => peaks.iter().map(|peak| peak.times(&self.entries[0].absolute())).collect(),
            None => self.scales_of(&self.sums(measure), &self.entries[0].int(1)),
        }
    }

    /// What `measure` leaves of each entry.
    pub fn errors(&self, measure: &Measure<Wide<F>>) -> Vec<Wide<F>> {
        let Sums([moments, ..]) = self.sums(measure);
        self.entries.iter().zip(moments).map(|(entry, moment)| entry.minus(&moment)).collect()
    }

    /// The scales by which a `measure` that is stored in `format` is checked.
    pub fn checked_scales(&self, measure: &Measure<Wide<F>>, format: Format) -> Vec<Wide<F>> {
        self.scales_of(&self.sums(measure), &self.rounding_share(format))
    }

    /// Rounding a node moves an entry by ε of its `Σ w·|x·πₖ′(x)|`. On a bounded support that has no room in the scale, and on
    /// a narrow one far from 0 it is what counts. So a check adds that sum at the share `ε/τ`.
    fn rounding_share(&self, format: Format) -> Wide<F> {
        self.tolerance.inverse().shifted(1 - i64::from(format.bits()))
    }

    /// The largest error that `measure` leaves, over its [scale](Self::checked_scales). `None` if one is infinite.
    pub fn residual(&self, measure: &Measure<Wide<F>>, format: Format) -> Option<F> {
        let sums = self.sums(measure);
        let share = &self.rounding_share(format);
        let mut errors = self.entries.iter().zip(&sums.0[0]).zip(self.scales_of(&sums, share));
        errors.try_fold(share.value.int(0), |worst, ((entry, sum), scale)| {
            let error = entry.minus(sum).absolute();
            let relative = if error.value.vanishes() { error.value } else { (error / scale).in_units(0) };
            relative.finite().then(|| worst.larger(relative))
        })
    }

    fn scales_of(&self, Sums([_, sizes, slopes]): &Sums<F>, share: &Wide<F>) -> Vec<Wide<F>> {
        let scale = |k: usize| match &self.peaks {
            Some(peaks) => peaks[k].times(&sizes[0]) + slopes[k].times(share),
            None => sizes[k].plus(&slopes[k]),
        };
        (0..sizes.len()).map(scale).collect()
    }

    fn sums(&self, measure: &Measure<Wide<F>>) -> Sums<F> {
        let (Jacobi { alpha, beta }, order) = (&self.monic, self.entries.len() - 1);
        let [mut moments, mut sizes, mut slopes] = [(); 3].map(|()| vec![self.entries[0].int(0); order + 1]);
        for (node, weight) in measure.nodes.iter().zip(&measure.weights) {
            let values = values_at(&alpha[..order], beta, node);
            let lever = node.times(weight);
            for (k, slope) in slopes_at(&alpha[..order], beta, node, &values).into_iter().enumerate() {
                let term = values[k].times(weight);
                slopes[k] += (slope * &lever).absolute();
                sizes[k] += term.absolute();
                moments[k] += term;
            }
        }
        // An excess is that of the powers, and the second coefficient of a monic polynomial is `−Σα`.
        let mut excess = measure.excess.clone();
        if let [first, second] = &mut excess[..] {
            alpha[..order].iter().for_each(|alpha| second.sub_product(first, alpha));
        }
        for (excess, k) in excess.iter().rev().zip((0..=order).rev()) {
            sizes[k] += excess.absolute();
            moments[k] += excess;
        }
        Sums([moments, sizes, slopes])
    }

    /// The largest `|πₖ|` at the ends of so many pieces of the support, if it is bounded.
    fn largest_values(&self, pieces: usize) -> Option<Vec<Wide<F>>> {
        let (lower, upper) = self.ends.lower.as_ref().zip(self.ends.upper.as_ref())?;
        let (Jacobi { alpha, beta }, width) = (&self.monic, upper.minus(lower));
        let mut peaks = vec![lower.int(0); self.entries.len()];
        for j in 0..=pieces {
            let s = j as f64 / pieces as f64;
            let place = Wide::from(lower.value.constant(s * s * (3.0 - 2.0 * s))) * &width + lower;
            for (peak, value) in peaks.iter_mut().zip(values_at(alpha, beta, &place)) {
                if peak.magnitude() < value.magnitude() {
                    *peak = value.absolute();
                }
            }
        }
        Some(peaks)
    }
}
