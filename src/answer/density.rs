//! A smooth density that has some moments.

use crate::algo::Measure;
use crate::algo::closure::{Family, Long, Place, density_at, shares_at};
use crate::error::{Error, Report};
use crate::problem::Support;
use crate::scalar::{Arithmetic, Number, Twofold, Wide};

/// A smaller share is too near underflow to have ten digits.
const LEAST_TAIL: f64 = 1e-300;

/// Kernels of one [`Family`] and one width, whose mixture was checked against the moments as it is returned.
///
/// [`Solver::density`](crate::Solver::density) has an example.
#[derive(Clone, Debug, PartialEq)]
pub struct Density<T> {
    pub(crate) family: Family,
    pub(crate) support: Support,
    pub(crate) kernels: Measure<T>,
    pub(crate) width: T,
    pub(crate) matched: usize,
    pub(crate) tolerance: Number,
    pub(crate) report: Report,
    /// The nodes and the weights, and the width, with every digit that was checked.
    pub(crate) checked: (Measure<Number>, Number),
}

impl<T> Density<T> {
    /// The number of kernels.
    pub fn rank(&self) -> usize {
        self.kernels.nodes.len()
    }

    /// Where the kernels are, rising. One on an end of the support is a point mass.
    pub fn nodes(&self) -> &[T] {
        &self.kernels.nodes
    }

    /// Their masses, all positive.
    pub fn weights(&self) -> &[T] {
        &self.kernels.weights
    }

    /// The σ of the [`Family`]. It is 0 for moments on a rank boundary, whose kernels are all point masses.
    pub fn width(&self) -> &T {
        &self.width
    }

    /// How many leading moments the mixture has.
    pub fn matched(&self) -> usize {
        self.matched
    }

    /// The relative tolerance within which it has them.
    pub fn tolerance(&self) -> &Number {
        &self.tolerance
    }

    /// The nodes of the point masses, which [`at`](Self::at) leaves out.
    pub fn point_masses(&self) -> impl Iterator<Item = &T> {
        let (kernels, _) = &self.checked;
        self.nodes()
            .iter()
            .zip(&kernels.nodes)
            .filter(|(_, node)| self.is_point_mass(node))
            .map(|(node, _)| node)
    }

    /// The density at `x`, to about 15 digits whatever `T` is. It is 0 outside the support, and may be infinite at an end.
    /// There, a kernel's shape counts as 1 if it is within the [tolerance](Self::tolerance) of 1.
    ///
    /// # Errors
    /// [`Error::BadArgument`] if `x` is not finite, and [`Error::OutOfRange`] if the density there overflows.
    /// [`Error::ExponentTooLarge`] for a number past the [limit](crate::limits::MAX_EXPONENT).
    pub fn at(&self, x: impl Into<Number>) -> Result<f64, Error> {
        let x = x.into();
        let (kernels, width) = &self.checked;
        Number::check_all("x", std::slice::from_ref(&x), "finite", |_| true)?;
        let at = self.distances(&x);
        let tolerance = wide(&self.tolerance);
        let mut sum = wide(&0.into());
        for (node, weight) in kernels.nodes.iter().zip(&kernels.weights).filter(|_| !width.is_zero()) {
            let value = density_at(self.family, &wide(width), &self.place(node, &x, &at), &tolerance);
            if value.value.high.is_infinite() {
                return Ok(f64::INFINITY);
            }
            sum += value.times(&wide(weight));
        }
        Some(sum.in_units(0).high).filter(|value| value.is_finite()).ok_or(Error::OutOfRange)
    }

    /// The share of the mass up to and including `x`, with the point masses. It has ten digits whatever `T` is, also far out in the lower tail.
    ///
    /// ```
    /// use bincp::{Family, Moments, Solver, Support};
    ///
    /// let moments = Moments::new([1, 1, 2], Support::half_line())?;
    /// let exponential = Solver::<f64>::new().density(&moments, Family::Gamma)?.into_cp().unwrap();
    /// approx::assert_relative_eq!(exponential.cdf(1e-30)?, 1e-30, max_relative = 1e-10);
    /// approx::assert_relative_eq!(exponential.quantile(0.5)?, f64::ln(2.0), max_relative = 1e-10);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::BadArgument`] if `x` is not finite, [`Error::NoMass`] if there is no mass, and [`Error::NarrowKernel`] if a gamma or beta
    /// kernel is too narrow for those digits.
    /// [`Error::ExponentTooLarge`] for a number past the [limit](crate::limits::MAX_EXPONENT).
    pub fn cdf(&self, x: impl Into<Number>) -> Result<f64, Error> {
        let x = x.into();
        Number::check_all("x", std::slice::from_ref(&x), "finite", |_| true)?;
        Ok(self.shares(&x)?[0])
    }

    /// The least double at which the [`cdf`](Self::cdf) reaches this `level`. Above a half, the share past it is compared with 1 − `level`.
    ///
    /// # Errors
    /// [`Error::BadArgument`] unless the level is between 0 and 1, and at least 10⁻³⁰⁰ from each. [`Error::OutOfRange`] if the quantile
    /// overflows. Otherwise as for [`cdf`](Self::cdf).
    pub fn quantile(&self, level: impl Into<Number>) -> Result<f64, Error> {
        let level = level.into();
        let tails = |level: &Number| [level.to_f64(), Number::from(1).minus(level).to_f64()];
        let is_inside = |level: &Number| tails(level).iter().all(|tail| *tail >= LEAST_TAIL);
        Number::check_all(
            "level",
            std::slice::from_ref(&level),
            "between 0 and 1, and at least 1e-300 from each",
            is_inside,
        )?;
        let [before, past] = tails(&level);
        let is_reached = |x: f64| {
            self.shares(&x.into())
                .map(|shares| if before <= past { shares[0] >= before } else { shares[1] <= past })
        };
        // The bits of a double's size count the doubles from 0, so 64 halvings find one.
        let double = |count: i64| f64::from_bits(count.unsigned_abs()).copysign(count as f64);
        let mut high = f64::MAX.to_bits() as i64;
        let mut low = -high;
        if is_reached(double(low))? || !is_reached(double(high))? {
            return Err(Error::OutOfRange);
        }
        while low + 1 < high {
            let middle = low.midpoint(high);
            if is_reached(double(middle))? { high = middle } else { low = middle }
        }
        Ok(double(high))
    }

    /// How the answer was reached.
    pub fn report(&self) -> &Report {
        &self.report
    }

    fn is_point_mass(&self, node: &Number) -> bool {
        self.checked.1.is_zero() || self.support.0.iter().any(|end| end == node)
    }

    /// Whether the one finite end is the upper, so that distances run downward.
    fn is_mirrored(&self) -> bool {
        self.support.lower().is_none() && self.support.upper().is_some()
    }

    /// `x`, as the kernel at this `node` sees it. Its [distances](Self::distances) `at` are the same for every kernel.
    fn place(&self, node: &Number, x: &Number, at: &[Long; 2]) -> Place {
        let offset = if self.is_mirrored() { node.minus(x) } else { x.minus(node) };
        Place { node: self.distances(node), at: at.clone(), offset: wide(&offset) }
    }

    /// From each finite end to `x`, and `x` itself where there is no further end.
    fn distances(&self, x: &Number) -> [Long; 2] {
        let ends = &self.support.0;
        let above = ends.lower.as_ref().map(|end| x.minus(end));
        let below = ends.upper.as_ref().map(|end| end.minus(x));
        let mut sides = above.into_iter().chain(below);
        [(); 2].map(|()| wide(&sides.next().unwrap_or_else(|| x.clone())))
    }

    /// The shares of the mass up to and including `x`, and past it.
    fn shares(&self, x: &Number) -> Result<[f64; 2], Error> {
        let (kernels, width) = &self.checked;
        let ends = &self.support.0;
        let is_inside = ends.lower.iter().all(|end| end < x) && ends.upper.iter().all(|end| x < end);
        let at = self.distances(x);
        let mut masses = [(); 2].map(|()| wide(&0.into()));
        for (node, weight) in kernels.nodes.iter().zip(&kernels.weights) {
            let shares = if is_inside && !self.is_point_mass(node) {
                let [near, far] = shares_at(self.family, &wide(width), &self.place(node, x, &at))
                    .ok_or(Error::NarrowKernel)?;
                if self.is_mirrored() { [far, near] } else { [near, far] }
            } else {
                [node <= x, x < node].map(f64::from)
            };
            for (mass, share) in masses.iter_mut().zip(shares) {
                *mass += wide(weight).times(&wide(&share.into()));
            }
        }
        if kernels.nodes.is_empty() {
            return Err(Error::NoMass);
        }
        let total = masses[0].plus(&masses[1]);
        Ok(masses.map(|mass| mass.over(&total).in_units(0).high))
    }

    pub(crate) fn map<U>(self, convert: impl Fn(&T) -> U) -> Density<U> {
        let Self { family, support, kernels, width, matched, tolerance, report, checked } = self;
        Density {
            kernels: kernels.map(&convert),
            width: convert(&width),
            family,
            support,
            matched,
            tolerance,
            report,
            checked,
        }
    }
}

fn wide(number: &Number) -> Long {
    Wide::rounded(number, &Twofold::default())
}
