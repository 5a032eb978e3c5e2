//! Fits a rounded row in another basis that no Gauss rule reproduces.
//!
//! The fitter works in powers, with the change of basis as its metric. That map cancels, by a known number of bits, and
//! the rung has that many more.

use crate::algo::Measure;
use crate::algo::fit::{Request, project};
use crate::answer::Witness;
use crate::error::{Error, Halt, Reason, Report};
use crate::hankel::{Ends, next_polynomial};
use crate::list::IntoVec;
use crate::problem::{Data, Support};
use crate::scalar::{Arithmetic, Magnitude, Number, Real, Wide};
use crate::solver::ladder::{Budget, Rung, Task, climb, is_top};
use crate::solver::options::Settings;
use crate::solver::pose::{Frame, InBasis};

/// A witness's value and its sensitivity to the entries are compared by upper bounds, in doubles. A factor 2 covers their rounding.
const WITNESS_MARGIN_BITS: i64 = 1;

/// The fitter's noise is kept this many bits below the tolerance: it needs a few digits of the residual for its next step.
const RESIDUAL_BITS: f64 = 48.0;

/// The projection ends once the length of the scaled errors is within this share of the tolerance. The rest is for rounding.
const BUDGET: f64 = 0.875;

/// Terms are added one at a time, but no more than this many. A projection that may add any number at once can end with terms that the
/// tolerance does not need.
const MOST_SINGLE_STEPS: usize = 8;

/// A measure on `support` that is within the tolerance if one is found, and otherwise the best so far. It begins at `start`, whose
/// scales it uses.
pub(super) fn fit(
    data: &Data,
    start: &Measure<Number>,
    support: Support,
    settings: &Settings,
    report: &mut Report,
) -> Result<Option<Measure<Number>>, Error> {
    let mut task = Projector { data, start, support, settings, needed_bits: 0 };
    climb(&mut task, settings.format.bits(), settings, report)
}

/// The part of an unbounded support that is within the span of a `rule` from its nodes. Mass beyond that has scales far from the
/// rule's, and a projection would use it to mend the top entries alone.
pub(super) fn window(support: &Support, rule: &Measure<Number>) -> Support {
    let [first, .., last] = &rule.nodes[..] else { return support.clone() };
    let span = last.minus(first);
    let lower = support.lower().cloned();
    let upper = support.upper().cloned();
    Support(Ends { lower: lower.or(Some(first.minus(&span))), upper: upper.or(Some(last.plus(&span))) })
}

/// Whether `witness` is negative on all entries within the tolerance, at the scales of `rule`.
pub(super) fn is_plain(witness: &Witness, data: &Data, rule: &Measure<Number>) -> bool {
    let basis = InBasis::new(data, &0.0);
    let wide = |number: &Number| Wide::rounded(number, &0.0);
    let monic = basis.monic.expand(&witness.product().into_iter().map(|c| wide(&c.into())).into_vec());
    let terms = monic.iter().zip(scales(&basis, &rule.to_wide(&0.0)));
    let sensitivity = terms.fold(Magnitude::ZERO, |sum, (c, scale)| sum + (scale * c).magnitude());
    wide(&witness.value(data).into()).magnitude()
        > (sensitivity * wide(&data.tolerance).magnitude()).shifted(WITNESS_MARGIN_BITS)
}

/// The scales of a rule that may be far from a fit: none is below its entry, and none is zero.
fn scales<F: Real>(basis: &InBasis<F>, rule: &Measure<Wide<F>>) -> Vec<Wide<F>> {
    let mut scales = basis.scales(rule);
    for k in 0..scales.len() {
        if scales[k].magnitude() < basis.entries[k].magnitude() {
            scales[k] = basis.entries[k].absolute();
        }
        if scales[k].value.vanishes() {
            scales[k] = if k == 0 { scales[0].int(1) } else { scales[k - 1].clone() };
        }
    }
    scales
}

struct Projector<'a> {
    data: &'a Data,
    start: &'a Measure<Number>,
    support: Support,
    settings: &'a Settings,
    /// The tolerance's bits, those that the change of basis cancels, and the guard. The first rung finds them.
    needed_bits: u32,
}

impl Task for Projector<'_> {
    type Output = Measure<Number>;

    /// A projection that fails with twice the bits that it needs is not short of precision.
    fn budget(&self) -> Budget {
        Budget::bits(2 * self.needed_bits)
    }

    fn attempt<F: Real>(&mut self, rung: &Rung<F>) -> Result<Self::Output, Halt> {
        let like = rung.zero();
        let Self { data, settings, .. } = *self;
        let basis = InBasis::new(data, like);
        let wide = |number: &Number| Wide::rounded(number, like);
        let start = self.start.to_wide(like);
        let scales = scales(&basis, &start);

        // The powers are those of the distance from the lower end of an interval, in units of its width.
        let interval = self.support.lower().zip(self.support.upper());
        let origin = interval.map_or(0.into(), |(lower, _)| lower.clone());
        let moved = Data { support: self.support.less(&origin), ..data.clone() };
        let shift = wide(&origin);
        let length = match interval {
            Some((lower, upper)) => upper.minus(lower).exponent(),
            None => self.start.nodes.iter().filter_map(Number::exponent).max(),
        };
        let frame = Frame { mass: scales[0].exponent, length: length.unwrap_or(0) };
        let map = change_of_basis(&basis, &shift, frame, &scales);

        let lost = map.iter().flatten().map(F::log2_size).fold(0.0, f64::max);
        let needed = lost + RESIDUAL_BITS - data.tolerance.log2_size();
        if !needed.is_finite() {
            return Err(Reason::Range.into());
        }
        self.needed_bits = needed as u32 + 1;
        if like.bits() < self.needed_bits && !is_top(like.bits(), settings) {
            return Err(Halt::Climb(Reason::Digits, Some(self.needed_bits)));
        }

        let rows = basis.monic.moments_times_powers(basis.entries.clone(), &shift);
        let entries: Vec<_> = rows.enumerate().map(|(k, row)| row[0].shifted(-frame.unit(k))).into_vec();
        let ones = vec![shift.int(1); entries.len()];
        let ends = frame.round_ends(&moved, like).ok_or(Reason::Range)?;
        let mut nodes: Vec<F> =
            start.nodes.iter().map(|node| node.minus(&shift).in_units(frame.length)).into_vec();
        let budget = like.rounded(&data.tolerance, 0) * like.constant(BUDGET);
        let step = |done, total| rung.step("projection", done, total);
        let mut terms = nodes.len().max(1);
        let last = nodes.len() + MOST_SINGLE_STEPS;
        let found = loop {
            let request = Request {
                map: Some(&map),
                start: &nodes,
                most_terms: (terms <= last).then_some(terms),
                threshold: Some(&budget),
                ..Request::new(&entries, &ones, &ends)
            };
            let found = project(&request, &step)?;
            let bar = budget.shifted(-found.unit);
            if found.distance <= bar || found.least > bar || terms > last {
                break found;
            }
            nodes = found.nodes;
            terms += 1;
        };
        let mut measure = frame.leave(&moved, &found.measure, like);
        measure.nodes.iter_mut().for_each(|node| *node = node.plus(&origin));
        Ok(measure)
    }
}

/// Row k has the coefficients of `πₖ` over its scale, by the powers of `x − origin` in the frame's units.
fn change_of_basis<F: Real>(
    basis: &InBasis<F>,
    origin: &Wide<F>,
    frame: Frame,
    scales: &[Wide<F>],
) -> Vec<Vec<F>> {
    let mut older = vec![origin.int(0); scales.len() + 1];
    let mut current = older.clone();
    current[0] = origin.int(1);
    let row = |(k, scale): (usize, &Wide<F>)| {
        let row =
            current[..=k].iter().enumerate().map(|(j, c)| c.over(scale).in_units(-frame.unit(j))).into_vec();
        next_polynomial(
            &mut older,
            &current[..=k],
            &basis.monic.alpha[k].minus(origin),
            &basis.monic.beta[k],
        );
        std::mem::swap(&mut older, &mut current);
        row
    };
    scales.iter().enumerate().map(row).into_vec()
}
