//! The norm of an objective as `Σ W[k]·a[k]²` on a tensor's entries, in exact arithmetic.
//!
//! This is what a certificate is checked in, so it shares no arithmetic with the scales of the search. Every W is rational, but for that of
//! a zero in the relative norm: its size is a geometric mean. So each is held between two fractions, which as a rule are equal.

use super::data::{Data, Form};
use super::objective::{Norm, Objective};
use crate::algo::forms::IntegerForm;
use crate::error::Error;
use crate::error::limits::{MAX_CERTIFIED_ORDER, MAX_FORM_SIZE};
use crate::hankel::binomials;
use crate::scalar::{Arithmetic, Integer, Number, Ratio, Sign, powers};

pub(crate) struct ExactNorm {
    pub entries: Vec<Ratio>,
    /// The least and the greatest that each W can be.
    pub weights: Vec<[Ratio; 2]>,
}

impl ExactNorm {
    /// Refuses what has no certificate.
    pub fn check(data: &Data, objective: &Objective) -> Result<(), Error> {
        let reason = if !data.is_tensor() {
            "moments: it is for tensors, whose cone is closed"
        } else if !objective.kept.is_empty() {
            "kept entries: rounded vectors do not have them exactly, and so bound nothing"
        } else if objective.rank.is_some() {
            "a chosen rank: those tensors are no convex set, and no form separates from them"
        } else if objective.noise.is_some() {
            "error bars or a covariance: give the weights 1/error² instead"
        } else if data.order() > MAX_CERTIFIED_ORDER {
            return Err(Error::TooMany { what: "entries for a certificate", limit: MAX_CERTIFIED_ORDER + 1 });
        } else {
            return objective.checked_weights(data.entries.len()).map(drop);
        };
        Err(Error::CannotCertify { reason })
    }

    /// A weight that is not rational is enclosed to so many `bits`.
    pub fn new(data: &Data, objective: &Objective, bits: u64) -> Result<Self, Error> {
        Self::check(data, objective)?;
        let entries: Vec<Ratio> = data.entries.iter().map(Number::to_ratio).collect();
        let one = Ratio::integer(1);
        let weight = |(k, ways): (usize, Ratio)| {
            let weight = match objective.norm_for(data) {
                Some(Norm::Relative) => return relative_weight(&entries, k, bits),
                Some(Norm::HilbertSchmidt) => ways,
                Some(Norm::ChiSquare) => ways.squared() / (ways * &entries[k]).max(one.clone()),
                None if data.form == Form::Counts => ways.squared(),
                None => one.clone(),
            };
            [weight.clone(), weight]
        };
        let mut weights: Vec<_> = binomials(data.order(), one.clone()).enumerate().map(weight).collect();
        for (ends, factor) in weights.iter_mut().zip(objective.weights.iter().flatten()) {
            ends.iter_mut().for_each(|end| *end *= factor.to_ratio());
        }
        Ok(Self { entries, weights })
    }

    /// An upper bound on the square of the entries' distance from the sum of the powers of some vectors, which have these `components`.
    pub fn squared_distance(&self, components: &[Ratio]) -> Result<Ratio, Error> {
        let order = self.entries.len() - 1;
        let (whole, denominator) = Ratio::over_one_denominator(components);
        let limit = MAX_FORM_SIZE / (order * order) as u64;
        if whole.iter().map(Integer::bits).chain(denominator.lengths()).any(|bits| bits > limit) {
            let what = "bits in a component of a vector of this order, over one denominator";
            return Err(Error::TooMany { what, limit: limit as usize });
        }
        let mut sums = vec![Integer::default(); order + 1];
        for [alpha, beta] in whole.as_chunks().0 {
            for ((sum, first), second) in
                sums.iter_mut().zip(powers(alpha, order).iter().rev()).zip(powers(beta, order))
            {
                sum.add_product(first, &second);
            }
        }
        let unit = denominator.power(order);
        let square = |((sum, entry), [_, most]): ((Integer, &Ratio), &[Ratio; 2])| {
            (entry.times(&unit) - Ratio::from(sum)).squared() * most
        };
        let squares = sums.into_iter().zip(&self.entries).zip(&self.weights).map(square);
        Ok(squares.fold(Ratio::default(), |sum, square| sum + square) / unit.squared())
    }

    /// A lower bound on the square of the entries' distance from the half-space in which `Σ c[k]·x[k] ≥ 0`, for the c of a `separator`.
    pub fn squared_separation(&self, separator: &IntegerForm) -> Ratio {
        let mut product = Ratio::default();
        let mut dual_square = Ratio::default();
        for ((c, entry), [least, _]) in separator.0.iter().zip(&self.entries).zip(&self.weights) {
            let c = Ratio::from(c.clone());
            product.add_product(&c, entry);
            dual_square += c.squared() / least;
        }
        if product.sign() == Sign::Negative { product.squared() / dual_square } else { Ratio::default() }
    }
}

/// One over the square of entry `k`, or for a zero of the geometric sequence through the two nearest entries that are not zero.
fn relative_weight(entries: &[Ratio], k: usize, bits: u64) -> [Ratio; 2] {
    let anchors: Vec<usize> = (0..entries.len()).filter(|&k| entries[k].sign() != Sign::Zero).collect();
    let of = |k: usize| entries[k].squared().inverse();
    let weight = match anchors[..] {
        _ if anchors.contains(&k) => of(k),
        [] => Ratio::integer(1),
        [only] => of(only),
        _ => {
            let second = anchors.partition_point(|&anchor| anchor < k).clamp(1, anchors.len() - 1);
            let from = anchors[second - 1];
            let to = anchors[second];
            let change = if k > from { of(to) / of(from) } else { of(from) / of(to) };
            return change
                .power(k.abs_diff(from))
                .root_between((to - from) as u32, bits)
                .map(|root| root * of(from));
        }
    };
    [weight.clone(), weight]
}
