//! The bounds on the distribution function at one point, on one rung.
//!
//! Each is `L(p)` for a polynomial on one side of the step, evaluated in balls, and so holds however rough p's nodes are. For
//! exact entries, the two bounds differ by a known mass once they are sharp, which proves their digits. For rounded entries
//! each is widened by the tolerance times p's terms, and the prefix that leaves the best is taken.

use std::cell::Cell;

use crate::algo::Measure;
use crate::algo::markov::{christoffel, nodes_beside, step_polynomial};
use crate::error::{Halt, Reason};
use crate::hankel::{Ends, Factor, Jacobi, leading_matrix};
use crate::list::IntoVec;
use crate::scalar::{Arithmetic, Ball, Magnitude, Number, Proving, Real, Sign, Wide, dot};
use crate::solver::decompose::exact::{Position, Rationals};
use crate::solver::ladder::is_top;
use crate::solver::options::Settings;
use crate::solver::pose::{Frame, InBasis, MISSED_PEAK, Posed, blur};

/// A radius this many bits below what the tolerance adds to a bound is not worth a climb, which could take only a sixteenth off the sum.
const NEGLIGIBLE_RADIUS_BITS: i64 = 4;

/// A bound errs by the square of its nodes' errors, so nodes in `f64` serve an answer of up to this many bits. Past
/// [`MOST_BITS_WITH_DOUBLES`] working bits they have had their chance.
const MOST_WANTED_OF_DOUBLES: u32 = 72;
const MOST_BITS_WITH_DOUBLES: u32 = 256;

/// Balls lose up to this many bits for each entry. A rounded problem climbs no further than that needs, since its bounds hold
/// on any rung.
const MOST_LOSS_PER_ENTRY: u32 = 16;

/// A leeway above 1 leaves no bound. It grows by a bit or more with each order, but not evenly, so a prefix counts as useless only
/// with this many bits more.
const USELESS_BITS: i64 = 4;

/// Moments that are realizable, or a limit.
pub(super) struct Source<'a> {
    pub data: &'a Posed<'a>,
    pub settings: &'a Settings,
    /// For exact entries on the boundary: the moment that has no margin, and their factorization.
    pub boundary: Option<(usize, Rationals<'a>)>,
    /// For rounded entries, their rule. In another basis the tolerance is relative to its scales.
    pub fit: Measure<Number>,
}

pub(super) struct Envelope<'a, F> {
    pub source: &'a Source<'a>,
    frame: Frame,
    entries: Vec<Ball<F>>,
    /// How far each can be from the moment of a measure that fits.
    blur: Vec<Magnitude>,
    basis: Jacobi<Ball<F>>,
    ends: Ends<Ball<F>>,
    factors: Vec<Localized<F>>,
    /// The [highest useful order](longest_useful) at the last point. The points of a search lie close together.
    last_useful: Cell<usize>,
}

/// The matrix of `factor·L`, as far as its pivots are positive: as computed, and for exact entries as proven.
struct Localized<F> {
    factor: Factor,
    matrix: Jacobi<F>,
    proven: Jacobi<Ball<F>>,
}

/// One bound on the share: `L(p)` over the mass, and how far the tolerance can move that.
struct ShareBound<F> {
    value: Ball<F>,
    leeway: Magnitude,
}

impl<'a, F: Real> Envelope<'a, F> {
    pub fn new(source: &'a Source, like: &F) -> Result<Self, Halt> {
        let data = source.data;
        let zero = Ball::exact(like.clone());
        let frame = data.frame;
        let (mut entries, ends) = frame.lift(data, &zero);
        let mut basis = Jacobi::default();
        if data.basis.is_some() {
            (entries, basis) = data.monic(|number| zero.lift(number, 0));
        }
        if !entries.iter().chain(ends.iter()).all(Ball::in_range) {
            return Err(Reason::Range.into());
        }
        let blur = match data.basis {
            _ if data.is_exact() => vec![Magnitude::ZERO; entries.len()],
            Some(_) => blur_in_basis(data, &source.fit, like),
            None => blur(data, &entries, &ends),
        };

        let step = |k| source.settings.watch.step("factorization", like.bits(), k, entries.len());
        let centre = |x: &Ball<F>| x.mid.clone();
        let mut factors = Vec::new();
        for factor in Factor::ALL {
            let Some(moments) = basis.localize(&entries, factor, &ends) else { continue };
            let centres: Vec<F> = moments.iter().map(centre).into_vec();
            let matrix = leading_matrix(
                &centres,
                &basis.map(centre),
                |pivot| pivot.positive() && pivot.finite(),
                step,
            )?;
            let exact = if data.is_exact() { &moments[..] } else { &[] };
            let proven = leading_matrix(exact, &basis, |pivot| pivot.sign() == Sign::Positive, step)?;
            factors.push(Localized { factor, matrix, proven });
        }
        let last_useful = Cell::new(entries.len());
        Ok(Self { source, frame, entries, blur, basis, ends, factors, last_useful })
    }

    /// The mean, and about how far from it the mass lies.
    pub fn middle(&self) -> [Wide<F>; 2] {
        // A spread that is only this rung's rounding would put a probe too near a jump, on every rung.
        let Localized { matrix, proven, .. } = &self.factors[0];
        let rounded = matrix.leading(2, |x| Ball::exact(x.clone()));
        let Jacobi { alpha, beta } = if self.source.data.is_exact() { proven } else { &rounded };
        let mean = alpha.first().unwrap_or(&self.entries[0]);
        let lengths = self.ends.iter().map(|end| end.minus(mean)).chain([mean.clone()]);
        let lengths =
            lengths.filter(|length| length.sign() != Sign::Unsure).map(|length| length.mid.absolute());
        let mut spreads = beta.get(1).map(|variance| variance.mid.square_root()).into_iter().chain(lengths);
        [mean.mid.clone(), spreads.find(F::normal).unwrap_or(mean.mid.int(1))]
            .map(|x| Wide::new(x, self.frame.length))
    }

    /// For exact entries on the boundary, estimates of their measure's nodes, among some other points.
    pub fn jumps(&self) -> Vec<Wide<F>> {
        let Some((index, _)) = &self.source.boundary else { return Vec::new() };
        let zero = self.entries[0].mid.int(0);
        let nodes = |Localized { factor, matrix, .. }: &Localized<F>| {
            let order = index.checked_sub(factor.degree()).filter(|order| order.is_multiple_of(2))?;
            let n = Some(order / 2).filter(|&n| n <= matrix.alpha.len())?;
            Some(nodes_beside(&matrix.leading(n, F::clone), n, &zero, &zero))
        };
        let inner = self.factors.iter().filter_map(nodes).flatten();
        let all = inner.chain(self.ends.iter().map(|end| end.mid.clone()));
        all.filter(F::normal).map(|x| Wide::new(x, self.frame.length)).into_vec()
    }

    /// For rounded entries whose fit is on the boundary, its node at which the share of the mass reaches `level`.
    pub fn jump_of_fit(&self, level: &F) -> Option<Wide<F>> {
        let Source { data, fit, .. } = self.source;
        let fit =
            Some(fit).filter(|fit| 2 * fit.nodes.len() <= data.order())?.map(|x| Wide::rounded(x, level));
        let mut rest = Wide::rounded(&data.entries[0], level) * Wide::from(level.clone());
        let reaches = |(_, weight): &(Wide<F>, Wide<F>)| {
            rest -= weight;
            !rest.value.positive()
        };
        Some(fit.nodes.into_iter().zip(fit.weights).find(reaches)?.0)
    }

    /// Whether there is no higher rung.
    pub fn is_last(&self) -> bool {
        is_top(self.entries[0].mid.bits(), self.source.settings)
    }

    /// The least share of the mass below `t`, and the greatest up to it, to the `wanted` bits.
    pub fn at(&self, t: &Number, wanted: u32) -> Result<[F; 2], Halt> {
        let Source { data, settings, boundary, .. } = self.source;
        let like = &self.entries[0].mid;
        let lower = data.support.lower();
        let upper = data.support.upper();
        let bits = like.bits();
        settings.watch.step("bounds", bits, 0, 1)?;
        let position = boundary.as_ref().map(|(index, family)| (*index, family.position(t)));
        let len = match position {
            _ if lower.is_some_and(|end| t < end) => return Ok([like.int(0), like.int(0)]),
            _ if upper.is_some_and(|end| end < t) => return Ok([like.int(1), like.int(1)]),
            Some((_, Position::Below)) => return Ok([like.int(0), like.int(0)]),
            // The one measure is then the rule through t of the moments before the last that it needs.
            Some((index, Position::AtNode)) => index,
            Some((index, Position::Elsewhere)) => index + 1,
            None => self.entries.len(),
        };
        let is_at = |factor: Factor| factor.lower && lower == Some(t) || factor.upper && upper == Some(t);
        let factors: Vec<_> = self.factors.iter().filter(|localized| !is_at(localized.factor)).into_vec();
        let t = self.entries[0].lift(t, -self.frame.length);
        if !t.in_range() {
            return Err(Reason::Range.into());
        }

        let is_last = self.is_last()
            || !data.is_exact() && bits > 2 * wanted + MOST_LOSS_PER_ENTRY * self.entries.len() as u32;
        let masses: Vec<_> = factors
            .iter()
            .map(|each| self.masses(each.factor, &each.matrix, &t.mid, |x| x.mid.clone()))
            .into_vec();
        let mut best = [like.int(0), like.int(1)];
        let mut is_short = false;
        let Some(top) = len.checked_sub(1) else { return Ok(best) };
        let estimates_at = |order: usize| {
            choose(&factors, &masses, order).map(|(localized, n)| self.estimates(localized, n, &t, wanted))
        };
        let (top, mut estimates_at_top) = longest_useful(top, self.last_useful.get(), &estimates_at);
        self.last_useful.set(top);
        for order in (0..=top).rev() {
            let estimates = estimates_at_top.take().or_else(|| estimates_at(order));
            let mut is_hopeful = estimates.is_none();
            for (side, estimate) in estimates.iter().flatten().enumerate() {
                let improves = |share: &F, best: &F| if side == 0 { best < share } else { share < best };
                let ShareBound { value, leeway } = estimate;
                let last_digit = value.mid.magnitude().shifted(-i64::from(wanted));
                let widened = |radius| Ball { mid: value.mid.clone(), radius }.ends()[side].clone();
                // A shorter prefix has a wider sharp bound, and can only make up for that in what is added to it. With a node all
                // but on t, the value is as uncertain as what is added, so its more favourable end counts.
                let added = value.radius + *leeway;
                let favourable = Ball { mid: value.mid.clone(), radius: added }.ends()[1 - side].clone();
                is_hopeful |=
                    !favourable.finite() || improves(&favourable, &best[side]) && added > last_digit;
                is_short |= improves(&widened(*leeway), &best[side])
                    && value.radius > leeway.shifted(-NEGLIGIBLE_RADIUS_BITS).max(last_digit);
                let bound = widened(added);
                if improves(&bound, &best[side]) {
                    best[side] = bound;
                }
            }
            if data.is_exact() && !is_last {
                is_short = !self.is_sharp(&best, &factors, order, &t, wanted);
                break;
            } else if !is_hopeful {
                break;
            }
        }
        if is_short && !is_last { Err(Reason::Digits.into()) } else { Ok(best) }
    }

    /// The most mass that t can carry, as far as one factor says, for each number of rows of its `matrix`.
    fn masses<P: Arithmetic>(
        &self,
        factor: Factor,
        matrix: &Jacobi<P>,
        t: &P,
        convert: fn(&Ball<F>) -> P,
    ) -> Vec<P> {
        let Ends { lower, upper } = self.ends.only(factor).map(convert);
        let value = lower
            .map(|end| t.minus(&end))
            .into_iter()
            .chain(upper.map(|end| end.minus(t)))
            .fold(t.int(1), P::mul);
        christoffel(matrix, t).into_iter().map(|mass| mass.over(&value)).into_vec()
    }

    /// Whether the bounds are no further apart than that mass, to the last digit of the lower. One that is lost in the last digit
    /// of the upper may be zero, and has no digits of its own.
    fn is_sharp(
        &self,
        [lower, upper]: &[F; 2],
        factors: &[&Localized<F>],
        order: usize,
        t: &Ball<F>,
        wanted: u32,
    ) -> bool {
        let gap = Ball::exact(upper.clone()) - Ball::exact(lower.clone());
        let excess = |each: &&Localized<F>| {
            let n = order.checked_sub(each.factor.degree())? / 2;
            let mass =
                self.masses(each.factor, &each.proven, t, Ball::clone).get(n).cloned().unwrap_or(t.int(0));
            let [_, most] = (gap.clone() - mass / &self.entries[0]).ends();
            Some(most)
        };
        let last_digit = |share: &F| share.shifted(-i64::from(wanted));
        let allowed = last_digit(&if lower.positive() {
            lower.clone().larger(last_digit(upper))
        } else {
            upper.clone()
        });
        factors.iter().filter_map(excess).all(|excess| excess <= allowed)
    }

    /// The bounds from the rule through t that rests on `n` rows of a factor's matrix.
    fn estimates(
        &self,
        Localized { factor, matrix, .. }: &Localized<F>,
        n: usize,
        t: &Ball<F>,
        wanted: u32,
    ) -> [ShareBound<F>; 2] {
        let mut free = if wanted <= MOST_WANTED_OF_DOUBLES && t.mid.bits() <= MOST_BITS_WITH_DOUBLES {
            nodes_beside(matrix, n, &t.mid, &0.0)
        } else {
            nodes_beside(matrix, n, &t.mid, &t.mid)
        };
        let Ends { lower, upper } = self.ends.only(*factor);
        free.dedup();
        free.retain(|x| lower.iter().all(|end| end.mid < *x) && upper.iter().all(|end| *x < end.mid));
        let (left, right) = free.split_at(free.partition_point(|x| *x < t.mid));
        let twice = |x: &F| [Ball::exact(x.clone()), Ball::exact(x.clone())];
        let mut nodes: Vec<_> = lower.into_iter().chain(left.iter().flat_map(twice)).into_vec();
        let below = nodes.len();
        nodes.extend([t.clone()].into_iter().chain(right.iter().flat_map(twice)).chain(upper));

        let mass = &self.entries[0];
        [below, below + 1].map(|ones| {
            let p = step_polynomial(&self.basis, &nodes, ones);
            if let [constant] = &p[..] {
                return ShareBound { value: constant.clone(), leeway: Magnitude::ZERO };
            }
            let value = dot(&p, &self.entries[..p.len()], mass) / mass;
            // Other moments change the share by their integral of `p − value`, over their mass.
            let constant = p[0].minus(&value).most() * self.blur[0];
            let reach =
                p.iter().zip(&self.blur).skip(1).fold(constant, |sum, (c, &blur)| sum + c.most() * blur);
            ShareBound { value, leeway: reach / mass.clone().widened(self.blur[0]).least() }
        })
    }
}

/// The factor that allows t the least mass with the moments up to `order`, and the rows of its matrix that those reach. A
/// pivot that is not positive allows none. `None` if one comes before those rows.
fn choose<'a, F: Real>(
    factors: &[&'a Localized<F>],
    masses: &[Vec<F>],
    order: usize,
) -> Option<(&'a Localized<F>, usize)> {
    let mut least: Option<(Option<&F>, &Localized<F>, usize)> = None;
    for (&localized, masses) in factors.iter().zip(masses) {
        let Some(n) = order.checked_sub(localized.factor.degree()).map(|degree| degree / 2) else { continue };
        if localized.matrix.alpha.len() < n {
            return None;
        } else if least.is_none_or(|(mass, ..)| masses.get(n) < mass) {
            least = Some((masses.get(n), localized, n));
        }
    }
    least.map(|(_, localized, n)| (localized, n))
}

/// The tolerance times the scales of the `fit`, or on a bounded support of any measure that fits.
fn blur_in_basis<F: Real>(data: &Posed, fit: &Measure<Number>, like: &F) -> Vec<Magnitude> {
    let wide = |number: &Number| Wide::rounded(number, like);
    let tolerance = wide(&data.tolerance);
    let share = Wide::from(like.constant(MISSED_PEAK)) * &tolerance / (tolerance.int(1) - &tolerance);
    InBasis::new(data, like)
        .scales(&fit.to_wide(like))
        .into_iter()
        .map(|scale| (scale * &share).magnitude())
        .into_vec()
}

type Estimates<F> = Option<[ShareBound<F>; 2]>;

/// The highest order up to `top` whose leeway may leave a bound, and its estimates if they were found on the way. It is most likely the
/// `guess` or the top, and is otherwise found by bisection.
fn longest_useful<F>(
    top: usize,
    guess: usize,
    estimates_at: &dyn Fn(usize) -> Estimates<F>,
) -> (usize, Estimates<F>) {
    let is_useless =
        |sides: &[ShareBound<F>; 2]| sides.iter().all(|side| side.leeway > Magnitude::two_to(USELESS_BITS));
    let mut likely = [guess + 1, guess, top].into_iter();
    let mut useful = (0, None);
    let mut useless = top + 1;
    while useless > useful.0 + 1 {
        let order = likely
            .find(|order| (useful.0 + 1..useless).contains(order))
            .unwrap_or(useless.midpoint(useful.0));
        let estimates = estimates_at(order);
        if estimates.as_ref().is_some_and(is_useless) {
            useless = order;
        } else {
            useful = (order, estimates);
        }
    }
    useful
}
