//! The scales `S[k]` with which an objective is `Σ (S[k]·(a[k] − â[k]))²` on the entries as they are held.

use crate::error::Error;
use crate::hankel::binomials;
use crate::problem::{Data, Form, Norm, Objective};
use crate::scalar::{Arithmetic, Number, Real, Sign, Wide};

/// An objective that was seen to suit its problem.
pub(super) struct Weighting<'a> {
    data: &'a Data,
    /// `None` for weights alone.
    norm: Option<Norm>,
    weights: Option<&'a [Number]>,
}

impl<'a> Weighting<'a> {
    pub fn new(data: &'a Data, objective: &'a Objective) -> Result<Self, Error> {
        let (len, weights) = (data.entries.len(), objective.weights.as_deref());
        if let Some(weights) = weights {
            if weights.len() != len {
                return Err(Error::WrongLength { name: "weights", expected: len, found: weights.len() });
            }
            if let Some(index) = weights.iter().position(|w| !w.is_finite() || w.sign() != Sign::Positive) {
                return Err(Error::BadWeight { index });
            }
            weights.iter().try_for_each(Number::check_size)?;
        }
        if let Some(&index) = objective.kept.iter().find(|&&index| index >= len) {
            return Err(Error::NoSuchEntry { index, order: data.order() });
        }
        let default = if data.is_tensor() { Norm::HilbertSchmidt } else { Norm::Relative };
        match objective.norm.or(weights.is_none().then_some(default)) {
            Some(Norm::ChiSquare) if !data.is_tensor() => Err(Error::ChiSquareOfMoments),
            norm => Ok(Self { data, norm, weights }),
        }
    }

    pub fn scales<F: Real>(&self, entries: &[Wide<F>]) -> Vec<Wide<F>> {
        let like = &entries[0].value;
        let (one, binomials) =
            (Wide::from(like.int(1)), binomials(self.data.order(), Wide::from(like.int(1))));
        let mut scales: Vec<_> = match self.norm {
            Some(Norm::HilbertSchmidt) => binomials.map(|binomial| binomial.square_root()).collect(),
            Some(Norm::Relative) => self.sizes(entries).iter().map(|size| one.over(size)).collect(),
            Some(Norm::ChiSquare) => binomials
                .zip(entries)
                .map(|(binomial, entry)| match binomial.times(entry) {
                    count if count.value.positive() && count.exponent >= 0 => {
                        binomial.over(&count.square_root())
                    }
                    _ => binomial,
                })
                .collect(),
            None if self.data.form == Form::Counts => binomials.collect(),
            None => vec![one; entries.len()],
        };
        for (scale, weight) in scales.iter_mut().zip(self.weights.into_iter().flatten()) {
            *scale = scale.times(&Wide::rounded(weight, like).square_root());
        }
        scales
    }

    /// What the relative norm divides by: `|m[k]|`, unless that says nothing of the terms' size.
    ///
    /// The *anchors* are the entries that are not zero and in which terms cannot cancel. The geometric sequence
    /// through the two nearest gives a size for any other entry, and follows a change of units. A zero takes that
    /// size; an entry that can cancel takes half of it, if it is smaller still.
    fn sizes<F: Real>(&self, entries: &[Wide<F>]) -> Vec<Wide<F>> {
        let cancels = |k: usize| k % 2 == 1 && self.data.support.straddles_zero();
        let mut anchors: Vec<usize> = (0..entries.len()).filter(|&k| !entries[k].value.vanishes()).collect();
        if anchors.iter().filter(|&&k| !cancels(k)).count() >= 2 {
            anchors.retain(|&k| !cancels(k));
        }
        let size = |k: usize| {
            let own = entries[k].absolute();
            let Err(place) = anchors.binary_search(&k) else { return own };
            let mut guess = self.interpolate(entries, &anchors, place, k);
            guess.exponent -= i64::from(cancels(k));
            if own.value.vanishes() || own.over(&guess).exponent < 0 { guess } else { own }
        };
        (0..entries.len()).map(size).collect()
    }

    /// Entry `k` of the geometric sequence through the anchors around `place`. Where there is only one, its ratio
    /// is the support's farthest finite end, or else 1.
    fn interpolate<F: Real>(
        &self,
        entries: &[Wide<F>],
        anchors: &[usize],
        place: usize,
        k: usize,
    ) -> Wide<F> {
        let like = &entries[0].value;
        let (from, ratio) = match *anchors {
            [] => return Wide::from(like.int(1)),
            [only] => {
                let ends = self.data.support.0.iter().filter(|end| !end.is_zero());
                let farthest = ends.max_by(|a, b| a.log2_size().total_cmp(&b.log2_size()));
                (only, Wide::rounded(farthest.unwrap_or(&1.into()), like).absolute())
            }
            _ => {
                let second = place.clamp(1, anchors.len() - 1);
                let (from, to) = (anchors[second - 1], anchors[second]);
                (from, entries[to].over(&entries[from]).absolute().root(to - from))
            }
        };
        let (base, change) = (entries[from].absolute(), ratio.power(k.abs_diff(from)));
        if k > from { base.times(&change) } else { base.over(&change) }
    }
}
