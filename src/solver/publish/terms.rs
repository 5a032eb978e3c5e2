//! The last step of every answer: the terms are put in the problem's language, rounded to the answer's
//! type, and checked against the entries as rounded.

use super::range;
use crate::algo::{Measure, residual, slack, vector_slack};
use crate::answer::{Decomposition, Verdict};
use crate::error::{DOUBLE_DOUBLE_BITS, Error, Exhausted, Halt, Reason, Report};
use crate::hankel::is_unique;
use crate::scalar::{Ball, Borrowing, Format, Number, Real, Twofold};
use crate::solver::ladder::{Budget, GUARD_BITS, Rung, Task, climb, is_top};
use crate::solver::options::Settings;
use crate::solver::pose::{Frame, InBasis, Posed};

/// A number of a term: a ball where its digits are to be proven, and else a plain one.
pub(crate) trait TermNumber<F>: Borrowing {
    fn centre(&self) -> &F;

    fn nth_root(&self, n: usize) -> Self;

    /// Takes the centre of a neighbour that rounding has put on the wrong side.
    fn move_to(&mut self, neighbour: &Self);

    /// Whether it has neither overflowed nor underflowed, as far as it can tell.
    fn is_in_range(&self) -> bool;
}

impl<F: Real> TermNumber<F> for F {
    fn centre(&self) -> &F {
        self
    }

    fn nth_root(&self, n: usize) -> Self {
        self.root(n)
    }

    fn move_to(&mut self, neighbour: &Self) {
        self.clone_from(neighbour);
    }

    fn is_in_range(&self) -> bool {
        self.normal() || self.vanishes()
    }
}

impl<F: Real> TermNumber<F> for Ball<F> {
    fn centre(&self) -> &F {
        &self.mid
    }

    fn nth_root(&self, n: usize) -> Self {
        self.root(n)
    }

    fn move_to(&mut self, neighbour: &Self) {
        *self = Ball { mid: neighbour.mid.clone(), radius: self.radius.max(neighbour.radius) };
    }

    fn is_in_range(&self) -> bool {
        self.in_range()
    }
}

/// The terms in the problem's language: for a tensor, vectors `(α, β) = w^(1/d)·(1, slope)` and from them
/// nodes `β/(α+β)` and weights `(α+β)ᵈ`. `freedom` is that of the shortest measure with these entries.
pub(crate) fn translate<F: Real, E: TermNumber<F>>(
    data: &Posed,
    measure: Measure<E>,
    freedom: usize,
    zero: E,
) -> Result<Decomposition<E>, Reason> {
    let Measure { mut nodes, mut weights, mut excess } = measure;
    let order = data.order();
    let mut vectors = Vec::new();
    if data.is_tensor() {
        for (node, weight) in nodes.iter_mut().zip(&mut weights) {
            let alpha = weight.nth_root(order);
            let length = node.int(1) + &*node;
            let beta = alpha.times(node);
            let has_underflowed =
                beta.centre().vanishes() && !alpha.centre().vanishes() && !node.centre().vanishes();
            if has_underflowed {
                return Err(Reason::Range);
            }
            vectors.push([alpha, beta]);
            *weight *= length.power(order);
            *node /= length;
        }
        // The true nodes rise and stay below 1.
        let mut above = zero.int(1);
        for node in nodes.iter_mut().rev() {
            if node.centre() > above.centre() {
                node.move_to(&above);
            }
            above.clone_from(node);
        }
        if let Some(excess) = excess.pop() {
            vectors.push([zero.clone(), excess.nth_root(order)]);
            nodes.push(zero.int(1));
            weights.push(excess);
        }
    }
    Ok(Decomposition {
        unique: is_unique(freedom, order),
        has_range: excess.is_empty() && range::is_reported(data, nodes.len()),
        measure: Measure { nodes, weights, excess },
        vectors,
        offsets: Vec::new(),
        embedded: Vec::new(),
        next_range: None,
        residual: zero,
        report: Report::default(),
    })
}

/// Rounds translated terms to `format`, and measures at the precision of `like` what they then leave of the
/// entries. With a `tolerance`, success proves that they are within it.
pub(crate) fn store<F: Real, E: TermNumber<F>>(
    data: &Posed,
    terms: Decomposition<E>,
    format: Format,
    tolerance: Option<&Number>,
    like: &F,
) -> Result<Decomposition<Number>, Halt> {
    if !terms.all_numbers(E::is_in_range) || !terms.weights().iter().all(|w| w.centre().positive()) {
        return Err(Reason::Range.into());
    }
    let is_held = |x: &E| format.holds(x.centre());
    if !terms.all_numbers(is_held) {
        return Err(Error::OutOfRange.into());
    }
    let keeps_range =
        terms.next_range.iter().flat_map(|range| range.lower.iter().chain(&range.upper)).all(is_held);
    let mut stored = terms.map(|x| format.store(x.centre()));
    stored.next_range.take_if(|_| !keeps_range);
    stored.residual = checked_residual(data, &stored, format, tolerance, like)?;
    Ok(stored)
}

fn checked_residual<F: Real>(
    data: &Posed,
    stored: &Decomposition<Number>,
    format: Format,
    tolerance: Option<&Number>,
    like: &F,
) -> Result<Number, Reason> {
    // Double-doubles do for most checks that MPFR is asked for, in half the time.
    if !F::HAS_LANES
        && like.bits() <= DOUBLE_DOUBLE_BITS
        && let Ok(residual) = checked_residual(data, stored, format, tolerance, &Twofold::<f64>::default())
    {
        return Ok(residual);
    }
    let worst = largest_error(data, stored, format, like)?;
    let len = data.entries.len();
    let slack = if data.is_tensor() { vector_slack } else { slack };
    if tolerance.is_some_and(|tolerance| worst.plus(&slack(len, like)) > like.rounded(tolerance, 0)) {
        return Err(Reason::Residual);
    }
    Ok(format.store(&worst))
}

fn largest_error<F: Real>(
    data: &Posed,
    stored: &Decomposition<Number>,
    format: Format,
    like: &F,
) -> Result<F, Reason> {
    if data.basis.is_some() {
        return InBasis::new(data, like)
            .residual(&stored.measure.to_wide(like), format)
            .ok_or(Reason::Residual);
    }
    let frame = data.frame;
    let (entries, _) = frame.round(data, like).ok_or(Reason::Range)?;
    residual(&entries, &read_back(data, stored, frame, like).ok_or(Reason::Range)?).ok_or(Reason::Range)
}

/// The bits with which a check starts, if it is not told to take more.
fn checking_bits(data: &Posed, settings: &Settings) -> u32 {
    settings.format.bits() + if data.basis.is_some() { GUARD_BITS } else { 0 }
}

/// The measure that the stored terms stand for, in the frame's units, unless that leaves the range of `F`.
fn read_back<F: Real>(
    data: &Posed,
    stored: &Decomposition<Number>,
    frame: Frame,
    like: &F,
) -> Option<Measure<F>> {
    let mut measure = Measure::default();
    if !data.is_tensor() {
        return Some(frame.enter(data.order(), &stored.measure, like));
    }
    for vector in &stored.vectors {
        let alpha = like.rounded(&vector[0], 0);
        let beta = like.rounded(&vector[1], 0);
        let (base, unit) =
            if alpha.vanishes() { (&beta, frame.unit(data.order())) } else { (&alpha, frame.mass) };
        let weight = Some(base.power(data.order())).filter(F::normal)?.shifted(-unit);
        if alpha.vanishes() {
            measure.excess.push(weight);
        } else {
            measure.weights.push(weight);
            // A double-double quotient errs by four roundings, and one correction leaves two.
            let beta = beta.shifted(-frame.length);
            let inverse = alpha.inverse();
            let slope = beta.times(&inverse);
            measure.nodes.push((beta - slope.times(&alpha)) * inverse + slope);
        }
    }
    Some(measure)
}

/// `Limit` if the terms leave an excess, and otherwise `Cp`.
pub(crate) fn verdict(terms: Decomposition<Number>, report: Report) -> Verdict<Decomposition<Number>> {
    let terms = Decomposition { report, ..terms };
    if terms.excess().is_empty() { Verdict::Cp(terms) } else { Verdict::Limit(terms) }
}

/// Publishes a fitted measure, working with at least `bits` bits. `None` means that it does not reproduce the entries
/// within the `tolerance`.
pub(crate) fn fit(
    data: &Posed,
    measure: &Measure<Number>,
    tolerance: &Number,
    bits: u32,
    settings: &Settings,
) -> Result<Option<Decomposition<Number>>, Error> {
    let mut task = Fitted { data, measure, tolerance, format: settings.format };
    climb(&mut task, bits.max(checking_bits(data, settings)), settings, &mut Report::default())
}

/// The report for terms that were found in the way that `report` tells, and then failed their check.
pub(crate) fn refusal(mut report: Report, settings: &Settings) -> Report {
    report.climbs.push((report.precision, Reason::Residual));
    let bits = report.precision.bits().unwrap_or_default();
    report.exhausted = is_top(bits, settings).then_some(Exhausted::Cap(bits));
    report
}

struct Fitted<'a> {
    data: &'a Posed<'a>,
    measure: &'a Measure<Number>,
    tolerance: &'a Number,
    format: Format,
}

impl Task for Fitted<'_> {
    type Output = Decomposition<Number>;

    fn budget(&self) -> Budget {
        Budget::for_check(self.format)
    }

    fn attempt<F: Real>(&mut self, rung: &Rung<F>) -> Result<Self::Output, Halt> {
        let like = rung.zero();
        let Self { data, measure, tolerance, format } = *self;
        let freedom = measure.freedom(&data.support.0);
        let rounded = measure.map(|x| like.rounded(x, 0));
        if rounded.numbers().zip(measure.numbers()).any(|(x, exact)| !x.normal() && !exact.is_zero()) {
            return Err(Reason::Range.into());
        }
        let terms = translate(data, rounded, freedom, like.clone())?;
        let terms = store(data, terms, format, Some(tolerance), like)?;
        // Inside the cone a fit is some member of its family, which says nothing of the others.
        Ok(if freedom > data.order() { terms } else { range::attach(data, terms, None, format, like) })
    }
}

/// Checks terms that were published for other entries against those of `data`.
pub(crate) fn recheck(
    data: &Posed,
    terms: Decomposition<Number>,
    settings: &Settings,
) -> Result<Option<Decomposition<Number>>, Error> {
    let mut task = Recheck { data, terms, format: settings.format };
    climb(&mut task, checking_bits(data, settings), settings, &mut Report::default())
}

struct Recheck<'a> {
    data: &'a Posed<'a>,
    terms: Decomposition<Number>,
    format: Format,
}

impl Task for Recheck<'_> {
    type Output = Decomposition<Number>;

    fn budget(&self) -> Budget {
        Budget::for_check(self.format)
    }

    fn attempt<F: Real>(&mut self, rung: &Rung<F>) -> Result<Self::Output, Halt> {
        let like = rung.zero();
        let Self { data, format, .. } = *self;
        let residual = checked_residual(data, &self.terms, format, Some(&data.tolerance), like)?;
        Ok(Decomposition { residual, ..self.terms.clone() })
    }
}
