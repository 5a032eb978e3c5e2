//! A smooth density that has some moments.

use crate::algo::Measure;
use crate::algo::closure::{Family, density_at};
use crate::error::{Error, Report};
use crate::problem::Support;
use crate::scalar::{Arithmetic, Number, Twofold, Wide};

/// Kernels of one [`Family`] and one width, whose mixture was checked against the moments as it is returned.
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
        let (kernels, width) = &self.checked;
        let is_point = |node: &Number| width.is_zero() || self.support.0.iter().any(|end| end == node);
        self.nodes().iter().zip(&kernels.nodes).filter(move |(_, node)| is_point(node)).map(|(node, _)| node)
    }

    /// The density at `x`, to about 15 digits whatever `T` is. It is 0 outside the support, and may be infinite at an end.
    ///
    /// # Errors
    /// If `x` is not finite, or if the density there overflows.
    pub fn at(&self, x: impl Into<Number>) -> Result<f64, Error> {
        let x = x.into();
        let (kernels, width) = &self.checked;
        let ends = &self.support.0;
        Number::check_all("x", std::slice::from_ref(&x), "finite", |_| true)?;
        let wide = |number: &Number| Wide::rounded(number, &Twofold::<f64>::default());
        let distances = |x: &Number| {
            let above = ends.lower.as_ref().map(|end| x.minus(end));
            let below = ends.upper.as_ref().map(|end| end.minus(x));
            let mut sides = above.into_iter().chain(below);
            [(); 2].map(|()| wide(&sides.next().unwrap_or_else(|| x.clone())))
        };
        let at = distances(&x);
        let mut sum = wide(&0.into());
        for (node, weight) in kernels.nodes.iter().zip(&kernels.weights).filter(|_| !width.is_zero()) {
            let value = density_at(self.family, &wide(width), distances(node).each_ref(), at.each_ref());
            if value.value.high.is_infinite() {
                return Ok(f64::INFINITY);
            }
            sum += value.times(&wide(weight));
        }
        Some(sum.in_units(0).high).filter(|value| value.is_finite()).ok_or(Error::OutOfRange)
    }

    /// How the answer was reached.
    pub fn report(&self) -> &Report {
        &self.report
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
