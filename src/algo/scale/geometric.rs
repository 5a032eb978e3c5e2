//! Scales that are never zero, for a norm that divides by them.
//!
//! The *anchors* are the entries that are not zero and in which terms cannot cancel. The geometric sequence through the two nearest
//! gives a size for any other entry, and follows a change of units. A zero takes that size. An entry that can cancel takes half of it,
//! if it is smaller still.

use super::formula::{Scale, can_cancel};
use crate::list::IntoVec;
use crate::scalar::{Arithmetic, Real, Wide};

pub(crate) struct Geometric<F> {
    pub signed: bool,
    /// The ratio of the sequence, if there is only one anchor.
    pub default_ratio: Wide<F>,
}

impl<F: Real> Scale<Wide<F>> for Geometric<F> {
    fn fill(&self, entries: &[Wide<F>], scales: &mut [Wide<F>]) {
        let cancels = |k: usize| can_cancel(k, self.signed);
        let mut anchors: Vec<usize> = (0..entries.len()).filter(|&k| !entries[k].value.vanishes()).into_vec();
        if anchors.iter().filter(|&&k| !cancels(k)).count() >= 2 {
            anchors.retain(|&k| !cancels(k));
        }
        for (k, scale) in scales.iter_mut().enumerate() {
            *scale = entries[k].absolute();
            if anchors.binary_search(&k).is_err() {
                let guess = self.interpolate(entries, &anchors, k).shifted(-i64::from(cancels(k)));
                if scale.value.vanishes() || scale.over(&guess).exponent < 0 {
                    *scale = guess;
                }
            }
        }
    }
}

impl<F: Real> Geometric<F> {
    /// Entry `k` of the geometric sequence through the two `anchors` that are nearest to it.
    pub fn interpolate(&self, entries: &[Wide<F>], anchors: &[usize], k: usize) -> Wide<F> {
        let (from, ratio) = match *anchors {
            [] => return entries[0].int(1),
            [only] => (only, self.default_ratio.clone()),
            _ => {
                let second = anchors.partition_point(|&anchor| anchor < k).clamp(1, anchors.len() - 1);
                let from = anchors[second - 1];
                let to = anchors[second];
                (from, entries[to].over(&entries[from]).absolute().root(to - from))
            }
        };
        let base = entries[from].absolute();
        let change = ratio.power(k.abs_diff(from));
        if k > from { base.times(&change) } else { base.over(&change) }
    }
}
