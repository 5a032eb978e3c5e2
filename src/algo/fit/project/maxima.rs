//! Finds every local maximum of the dual `f(t) = ⟨y, c(t)⟩ / ‖c(t)‖` that is above its rounding error.
//!
//! On the pieces of a [cover](super::cover), f is a rational Bézier function.
//! Such a function lies below its largest control value, and turns no more often than they do. So a piece
//! is split, by de Casteljau's algorithm, until its control values are all negligible or turn at most once.
//! No maximum can hide between samples, and the algorithm takes only convex combinations, which keep their
//! accuracy however uneven the scales are. Newton's method then locates each maximum within its piece. It would
//! stop on any level stretch, so a piece is split further while it has one, and no search starts on one.

use super::cover::Cover;
use super::piece::{Outline, Piece, outline};
use super::whole::Whole;
use super::windows::Windows;
use crate::algo::fit::curve::{Curve, Parabola, Term, is_regular};
use crate::algo::fit::powers::PowerCurve;
use crate::error::Reason;
use crate::list::IntoVec;
use crate::scalar::Real;

/// A step of the search for one maximum gains a bit at least, and Newton's steps double what they have. At a flat maximum they gain
/// only about a bit of its value each, so the search may take one more step for each bit of the precision.
const MOST_STEPS: usize = 100;

/// Toward an open end of its bracket the search leaps by ever more bits, up to two to this power.
const MOST_LEAP: usize = 16;

/// A local maximum.
pub(crate) struct Maximum<F> {
    pub term: Term<F>,
    /// `⟨y, column⟩`.
    pub product: F,
    /// f.
    pub value: F,
}

/// The part of the search that does not depend on the dual.
pub(crate) struct Finder<'a, F> {
    curve: &'a Curve<F>,
    cover: Box<dyn Cover<F> + 'a>,
    /// A dual's entries are differences of numbers that are at least this large.
    pub least_size: F,
    /// The bits to which a maximum's value is found.
    pub value_bits: i64,
}

impl<'a, F: Real> Finder<'a, F> {
    pub fn new(curve: &'a Curve<F>, cover: Box<dyn Cover<F> + 'a>) -> Self {
        // The place matters little to a descent once the value is known to a hundredth.
        Self { curve, cover, least_size: curve.zero().clone(), value_bits: 6 }
    }

    /// `None` if the powers leave the range of `F`.
    pub fn of_powers(curve: &'a PowerCurve<F>) -> Option<Self> {
        if Windows::are_quicker(curve) {
            return Some(Self::new(curve, Box::new(Windows::new(&curve.columns)?)));
        }
        Some(Self::new(curve, Box::new(Whole::new(curve)?)))
    }

    /// The rounding error of f, for a dual whose largest entry is `size`.
    pub fn floor(&self, size: &F) -> F {
        self.cover.error() * size
    }

    /// The maxima above the [floor](Self::floor), and that floor. The search in a piece starts from one of the
    /// `known` terms if it holds one.
    pub fn maxima(&self, dual: &[F], known: &[Term<F>]) -> Result<(Vec<Maximum<F>>, F), Reason> {
        let size = dual.iter().fold(self.least_size.clone(), |size, y| size.larger(y.absolute()));
        let floor = self.floor(&size);
        let located = |[from, guess, to]: [F; 3]| self.climb(dual, guess, [from, to], known, &floor);
        let maxima = self.brackets(dual, &size)?.into_iter().map(located);
        Ok((maxima.filter(|maximum| maximum.value > floor).into_vec(), floor))
    }

    /// For each maximum of a dual whose largest entry is `size`: the end of an interval that holds no other and is nearer to 0, a guess,
    /// and the other end.
    pub fn brackets(&self, dual: &[F], size: &F) -> Result<Vec<[F; 3]>, Reason> {
        let Curve { lower, upper, .. } = self.curve;
        let mut found = Vec::new();
        if !size.normal() {
            return if size.finite() { Ok(found) } else { Err(Reason::Range) };
        }
        for (mirrored, near, far) in
            [(false, lower.clone(), upper.clone()), (true, upper.negated(), lower.negated())]
        {
            if !far.positive() {
                continue;
            }
            let signed = |x: F, flip: bool| if flip && !x.vanishes() { -x } else { x };
            let controls =
                dual.iter().enumerate().map(|(k, y)| signed(y.over(size), mirrored && k % 2 == 1)).into_vec();
            let near = if near.positive() { near } else { near.int(0) };
            let mut brackets = Brackets::new(self.cover.error(), near.clone());
            self.cover.visit(&controls, near, far.clone(), &mut |piece| brackets.follow(piece))?;
            for bracket in brackets.finish(far) {
                found.push(bracket.map(|place| signed(place, mirrored)));
            }
        }
        Ok(found)
    }

    /// Newton's method on f′, kept within a bracket whose first end is the one nearer to 0.
    fn climb(&self, dual: &[F], guess: F, mut bracket: [F; 2], known: &[Term<F>], floor: &F) -> Maximum<F> {
        let curve = self.curve;
        let zero = self.curve.zero();
        let inside = |t: &F, [a, b]: &[F; 2]| a < t && t < b || b < t && t < a;
        let start = known.iter().map(|term| &term.node).find(|node| inside(node, &bracket));
        let mut term = curve.term(start.unwrap_or(&guess).clone(), zero.clone());
        let mut fallback = start.map(|_| guess);
        let mut steps = 0;
        loop {
            steps += 1;
            let Parabola { product, value, slope, bend, sharpness } = curve.columns.parabola(dual, &term);
            // A piece has one maximum only as far as changes above the floor show. The parabola must fall by the floor within half
            // the step for which it holds, to show that this maximum is the one. Where it does not, a known node may be on a level
            // stretch or in a dip below the floor, where its slope does not point to the maximum.
            let is_level = || bend.negated() <= floor.times(&sharpness.squared()).shifted(3);
            if let Some(guess) = fallback.take().filter(|_| is_level()) {
                term = curve.term(guess, zero.clone());
                continue;
            }
            let step = -slope.over(&bend);
            let enough = value.absolute().shifted(-self.value_bits).larger(floor.clone());
            let near = bend.negative() && slope.times(&step) <= enough;
            let is_spent = steps == MOST_STEPS + zero.bits() as usize;
            if near || !is_regular(&term.node) || bracket[0] == bracket[1] || is_spent {
                return Maximum { term, product, value };
            }
            bracket[usize::from(!slope.positive())] = term.node.clone();
            let newton = bend.negative().then(|| curve.moved(&term, &step)).filter(|t| inside(t, &bracket));
            let leap = 1 << (steps / 2).min(MOST_LEAP);
            let next = newton.unwrap_or_else(|| match &bracket {
                [near, far] if near.vanishes() => far.shifted(-leap),
                [near, far] if !far.finite() => near.shifted(leap),
                [near, far] => near.times(&far.over(near).square_root()),
            });
            if !inside(&next, &bracket) {
                return Maximum { term, product, value };
            }
            term = curve.term(next, zero.clone());
        }
    }
}

/// Follows a dual along rising pieces, and brackets its maxima.
struct Brackets<F> {
    floor: F,
    /// For each maximum, the ends of an interval that holds no other and a guess between them.
    found: Vec<[F; 3]>,
    /// Where the dual was last seen to rise, unless it has fallen since. It counts as rising at the start.
    crest: Option<F>,
}

impl<F: Real> Brackets<F> {
    fn new(floor: F, start: F) -> Self {
        Self { floor, found: Vec::new(), crest: Some(start) }
    }

    fn follow(&mut self, whole: Piece<F>) -> Result<(), Reason> {
        // A piece of degree d has at most 2d turns. A multiple one is split until it is flat, a few bits each time.
        let most_pieces = 64 * whole.points.len() + 4 * self.floor.bits() as usize;
        let mut stack = vec![whole];
        let mut values = Vec::new();
        for _ in 0..most_pieces {
            let Some(mut piece) = stack.pop() else { return Ok(()) };
            values.clear();
            values.extend(piece.points.iter().map(|[value, weight]| value.over(weight)));
            if !values.iter().all(F::finite) {
                return Err(Reason::Range);
            }
            let outline = match outline(&values, &self.floor) {
                Outline::Simple { starts_rising: true, ends_rising: false, .. } if piece.has_terrace() => {
                    Outline::Winding
                }
                outline => outline,
            };
            match outline {
                Outline::Negligible => self.crest = None,
                Outline::Flat => {}
                Outline::Simple { starts_rising, ends_rising, apex } => {
                    let [from, to] = piece.span.clone();
                    match self.crest.take() {
                        Some(crest) if !starts_rising => {
                            self.found.push([crest.clone(), crest.clone(), crest])
                        }
                        _ if starts_rising && !ends_rising => {
                            self.found.push([from, piece.place_of(apex), to.clone()])
                        }
                        _ => {}
                    }
                    self.crest = ends_rising.then_some(to);
                }
                Outline::Winding => {
                    let left = piece.split(&piece.balance());
                    stack.extend([piece, left]);
                }
            }
        }
        Err(Reason::Convergence)
    }

    fn finish(mut self, end: F) -> Vec<[F; 3]> {
        self.found.extend(self.crest.map(|_| [end.clone(), end.clone(), end]));
        self.found
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hankel::Ends;
    use crate::scalar::Wide;

    /// `t²·(t − dip)²` is highest near 1/2, and rises from its dip to the end by less than the floor.
    #[test]
    fn a_known_node_in_a_dip_at_an_end_hides_no_maximum() {
        let curve =
            PowerCurve::of_powers(vec![Wide::from(1.0); 5], &Ends { lower: Some(0.0), upper: Some(1.0) })
                .unwrap();
        let dip = 1.0 - 8e-15;
        let dual = [0.0, 0.0, dip * dip, -2.0 * dip, 1.0];
        let finder = Finder::of_powers(&curve).unwrap();
        let height = |t: f64| (t * (t - dip)).powi(2) / (0..5).map(|k| t.powi(k)).sum::<f64>();
        let highest = (0..1000).map(|i| height(f64::from(i) / 1000.0)).fold(0.0, f64::max);
        for node in [dip - 4e-15, dip, dip + 4e-15] {
            let (maxima, _) = finder.maxima(&dual, &[curve.term(node, 1.0)]).unwrap();
            let values: Vec<f64> = maxima.iter().map(|maximum| maximum.value).collect();
            approx::assert_relative_eq!(values[..], [highest][..], max_relative = 0.02);
        }
    }
}
