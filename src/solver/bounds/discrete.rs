//! The bounds for points that are the only measure with their moments: they are the points' own distribution function.
//!
//! The matrix of the points is rounded, and would blur each place. So the shares are summed from the points as they were given.

use crate::list::IntoVec;
use crate::problem::{Data, Support};
use crate::scalar::{Arithmetic, Format, Number, Ratio};

pub(super) struct Distribution<'a> {
    places: &'a [Number],
    /// The share of the mass below each place, and then 1.
    shares: Vec<Number>,
    support: &'a Support,
    format: Format,
}

impl<'a> Distribution<'a> {
    /// `None` unless the entries are those of points, with the tolerance that they came with, and determine those points.
    pub fn of(data: &'a Data, format: Format) -> Option<Self> {
        let points = data.basis.as_ref()?.points.as_ref()?;
        if data.is_tolerance_chosen || points.freedom(&data.support.0) > data.order() {
            return None;
        }
        let mut mass = Ratio::default();
        let mut masses = vec![mass.clone()];
        for weight in &points.weights {
            mass += weight.to_ratio();
            masses.push(mass.clone());
        }
        // Every share is rounded if any weight is.
        let whole = Number::derived(mass.clone(), &points.weights);
        let shares = masses.iter().map(|below| Number::derived(below.over(&mass), [&whole])).into_vec();
        Some(Self { places: &points.nodes, shares, support: &data.support, format })
    }

    /// The share of the mass below `t`, and the share up to it.
    pub fn shares(&self, t: &Number) -> [Number; 2] {
        self.counts(self.places, t).map(|count| self.shares[count].clone())
    }

    /// The least and the greatest quantile. They differ where the distribution function is flat at the `level`.
    pub fn quantiles(&self, level: &Number) -> [Number; 2] {
        self.counts(&self.shares, level).map(|count| match count.checked_sub(1) {
            Some(index) => self.places.get(index).cloned().unwrap_or_else(|| self.support.end(1)),
            None => self.support.end(0),
        })
    }

    /// How many of the rising `numbers` are below `x`, and how many are up to it.
    ///
    /// A rounded number may stand for any that rounds as it does, as the double 0.1 does for 1/10. Such a tie counts as equal, and
    /// the bounds then hold whichever way it falls.
    fn counts(&self, numbers: &[Number], x: &Number) -> [usize; 2] {
        let rounded = self.format.store_within_range(x).ok();
        let is_tie = |number: &Number| {
            let is_rounded = !(number.is_exact() && x.is_exact());
            is_rounded && rounded.as_ref() == Some(&self.format.store_number(number))
        };
        let below = numbers.partition_point(|number| number < x && !is_tie(number));
        let up_to = numbers.partition_point(|number| number <= x || is_tie(number));
        [below, up_to]
    }
}
