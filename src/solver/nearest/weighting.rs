//! The scales `S[k]` with which an objective is `Σ (S[k]·(a[k] − â[k]))²` on the entries as they are held.

use super::covariance::Covariance;
use crate::algo::scale::{Geometric, Scale};
use crate::error::Error;
use crate::hankel::binomials;
use crate::list::IntoVec;
use crate::problem::{Data, Form, Noise, Norm, Objective};
use crate::scalar::{Arithmetic, Format, Number, Real, Sign, Wide};
use crate::solver::options::Settings;

/// An objective that was seen to suit its problem.
pub(super) struct Weighting<'a> {
    data: &'a Data,
    /// `None` for weights or errors alone.
    norm: Option<Norm>,
    /// Each is empty if none are given.
    weights: &'a [Number],
    errors: &'a [Number],
    pub covariance: Option<Covariance<'a>>,
}

impl<'a> Weighting<'a> {
    pub fn new(data: &'a Data, objective: &'a Objective, settings: &'a Settings) -> Result<Self, Error> {
        let len = data.entries.len();
        let weights = objective.checked_weights(len)?;
        if let Some(&index) = objective.kept.iter().find(|&&index| index >= len) {
            return Err(Error::NoSuchEntry { index, order: data.order() });
        }
        if objective.rank == Some(0) {
            return Err(Error::BadRank);
        }
        let mut errors: &[Number] = &[];
        let mut covariance = None;
        match &objective.noise {
            Some(_) if !weights.is_empty() || objective.norm.is_some() => return Err(Error::TwoMetrics),
            Some(Noise::Errors(given)) if given.len() != 1 && given.len() != len => {
                return Err(Error::WrongLength { name: "errors", expected: len, found: given.len() });
            }
            Some(Noise::Errors(given)) => {
                Number::check_all("errors", given, "a positive finite number", |error| {
                    error.sign() == Sign::Positive
                })?;
                errors = given;
            }
            Some(Noise::Covariance(rows)) => covariance = Some(Covariance::new(rows, len, settings)?),
            None => {}
        }
        match objective.norm_for(data) {
            Some(Norm::ChiSquare) if !data.is_tensor() => Err(Error::ChiSquareOfMoments),
            norm => Ok(Self { data, norm, weights, errors, covariance }),
        }
    }

    /// Whether the distance is in standard errors.
    pub fn has_errors(&self) -> bool {
        !self.errors.is_empty() || self.covariance.is_some()
    }

    /// Every number that states the objective.
    pub fn numbers(&self) -> impl Iterator<Item = &Number> {
        let covariance = self.covariance.iter().flat_map(|covariance| covariance.rows).flatten();
        self.weights.iter().chain(self.errors).chain(covariance)
    }

    pub fn scales<F: Real>(&self, entries: &[Wide<F>]) -> Vec<Wide<F>> {
        let like = &entries[0].value;
        let one = Wide::from(like.int(1));
        let binomials = binomials(self.data.order(), Wide::from(like.int(1)));
        let mut scales: Vec<_> = match self.norm {
            Some(Norm::HilbertSchmidt) => binomials.map(|binomial| binomial.square_root()).into_vec(),
            Some(Norm::Relative) => {
                self.relative_scale(like).of(entries).iter().map(|size| one.over(size)).into_vec()
            }
            Some(Norm::ChiSquare) => binomials
                .zip(entries)
                .map(|(binomial, entry)| match binomial.times(entry) {
                    count if count.value.positive() && count.exponent >= 0 => {
                        binomial.over(&count.square_root())
                    }
                    _ => binomial,
                })
                .into_vec(),
            None if self.data.form == Form::Counts => binomials.into_vec(),
            None => vec![one; entries.len()],
        };
        for (scale, weight) in scales.iter_mut().zip(self.weights) {
            *scale = scale.times(&Wide::rounded(weight, like).square_root());
        }
        for (scale, error) in scales.iter_mut().zip(self.errors.iter().cycle()) {
            *scale /= Wide::rounded(error, like);
        }
        if let Some(covariance) = &self.covariance {
            scales.iter_mut().enumerate().for_each(|(k, scale)| *scale /= covariance.error(k, like));
        }
        scales
    }

    /// Whether what underflows of the `nearest` entries, in the input's form, is no more in this norm than a rounding of the
    /// largest. An entry that `format` holds as it stands loses nothing.
    pub fn survives_rounding(&self, nearest: &[Number], format: Format) -> bool {
        let is_lost =
            |entry: &Number| !entry.is_zero() && (entry.to_f64() == 0.0 || !format.holds(&entry.to_f64()));
        if !nearest.iter().any(is_lost) {
            return true;
        }
        let entries = self.data.wide_entries(&0.0);
        let mut scales = self.scales(&entries);
        let size = entries.iter().zip(&scales).map(|(entry, scale)| entry.times(scale).log2_size());
        let allowed = size.fold(f64::NEG_INFINITY, f64::max) + 1.0 - f64::from(format.bits());
        if self.data.form == Form::Counts {
            scales
                .iter_mut()
                .zip(binomials(self.data.order(), Wide::from(1.0)))
                .for_each(|(scale, count)| *scale /= count);
        }
        nearest.iter().zip(scales).all(|(entry, scale)| {
            let is_unseen = |loss: &Number| loss.log2_size() + scale.log2_size() <= allowed;
            !is_lost(entry) || is_unseen(entry) || is_unseen(&entry.minus(&format.store_number(entry)))
        })
    }

    /// `log₂` of the norm that the entries would have if they were in geometric progression through those to keep, which is
    /// about the least that those allow.
    pub fn size_from_kept(&self, kept: &[usize]) -> f64 {
        let entries = self.data.wide_entries(&0.0);
        let anchors: Vec<usize> = kept.iter().copied().filter(|&k| !entries[k].value.vanishes()).into_vec();
        let sequence = self.relative_scale(&0.0);
        let size = |(k, scale): (usize, Wide<f64>)| {
            (sequence.interpolate(&entries, &anchors, k) * scale).log2_size()
        };
        self.scales(&entries).into_iter().enumerate().map(size).fold(f64::NEG_INFINITY, f64::max)
    }

    /// What the relative norm divides by. From a single entry, the sizes go by the support's farthest finite end, or else by 1.
    pub fn relative_scale<F: Real>(&self, like: &F) -> Geometric<F> {
        let support = &self.data.support;
        let ends = support.0.iter().filter(|end| !end.is_zero());
        let farthest = ends.max_by(|a, b| a.log2_size().total_cmp(&b.log2_size()));
        let default_ratio = Wide::rounded(farthest.unwrap_or(&1.into()), like).absolute();
        Geometric { signed: support.straddles_zero(), default_ratio }
    }
}
