//! Finds every local maximum of the dual `f(t) = ⟨y, c(t)⟩ / ‖c(t)‖₁` that is above its rounding error.
//!
//! On either side of 0, f is a rational Bézier function with control values `±y[k]` and weights `S[k]/C(d,k)`.
//! Such a function lies below its largest control value, and turns no more often than they do. So a piece
//! is split, by de Casteljau's algorithm, until its control values are all negligible or turn at most once.
//! No maximum can hide between samples, and the algorithm takes only convex combinations, which keep their
//! accuracy however uneven the scales are. Newton's method then locates each maximum within its piece. It would
//! stop on any level stretch, so a piece is split further while it has one, and no search starts on one.

use super::piece::{Outline, Piece, outline};
use crate::algo::fit::curve::{Curve, Term, is_regular};
use crate::error::Reason;
use crate::hankel::binomials;
use crate::list::IntoVec;
use crate::scalar::{Real, Wide, fused};

/// The largest weight is `2^TOP`, which leaves all of a double's range below it: order 4,096 needs that.
const TOP: i64 = 1020;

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
    /// f, which is that over the column's 1-norm.
    pub value: F,
}

/// The part of the search that does not depend on the dual.
pub(crate) struct Finder<'a, F> {
    curve: &'a Curve<F>,
    /// The Bézier weights, in the variable `t/unit` that makes the first and last about equal.
    weights: Vec<F>,
    unit: F,
    /// A dual's entries are differences of numbers that are at least this large.
    pub least_size: F,
    /// The bits to which a maximum's value is found.
    pub value_bits: i64,
}

impl<'a, F: Real> Finder<'a, F> {
    /// `None` if the weights leave the range of `F`.
    pub fn new(curve: &'a Curve<F>) -> Option<Self> {
        let order = curve.order();
        let like = curve.zero();
        let scales = &curve.scales;
        let tilt = (scales[0].exponent - scales[order].exponent) / order as i64;
        let weight = |((scale, binomial), k): ((&Wide<F>, Wide<F>), i64)| {
            Wide::new(scale.value.over(&binomial.value), scale.exponent - binomial.exponent + k * tilt)
        };
        let weights: Vec<_> =
            scales.iter().zip(binomials(order, Wide::from(like.int(1)))).zip(0..).map(weight).into_vec();
        let unit = weights.iter().map(|weight| weight.exponent).max()? - TOP;
        // The check allows for an error of 2¹⁰ε from underflow in the least weight, and none in practice.
        let least = like.underflow().log2_size() as i64 + i64::from(like.bits()) - 10;
        weights.iter().all(|weight| weight.exponent - unit >= least).then(|| Self {
            curve,
            weights: weights.iter().map(|weight| weight.in_units(unit)).into_vec(),
            unit: like.int(1).shifted(tilt),
            least_size: like.clone(),
            // The place matters little to a descent once the value is known to a hundredth.
            value_bits: 6,
        })
    }

    /// The rounding error of f, for a dual whose largest entry is `size`.
    pub fn floor(&self, size: &F) -> F {
        size.machine_epsilon() * size.int(2 * self.weights.len() as i32) * size
    }

    /// The maxima above the [floor](Self::floor), and that floor. The search in a piece starts from one of the
    /// `known` terms if it holds one.
    pub fn maxima(&self, dual: &[F], known: &[Term<F>]) -> Result<(Vec<Maximum<F>>, F), Reason> {
        let Curve { lower, upper, .. } = self.curve;
        let size = dual.iter().fold(self.least_size.clone(), |size, y| size.larger(y.absolute()));
        let mut maxima = Vec::new();
        let floor = self.floor(&size);
        if !size.normal() {
            return if size.finite() { Ok((maxima, floor)) } else { Err(Reason::Range) };
        }
        for (mirrored, near, far) in
            [(false, lower.clone(), upper.clone()), (true, upper.negated(), lower.negated())]
        {
            if !far.positive() {
                continue;
            }
            let signed = |x: F, flip: bool| if flip && !x.vanishes() { -x } else { x };
            let controls =
                dual.iter().enumerate().map(|(k, y)| signed(y.over(&size), mirrored && k % 2 == 1));
            for [from, guess, to] in self.isolate(self.piece(controls, near, far))? {
                let bracket = [signed(from, mirrored), signed(to, mirrored)];
                let maximum = self.climb(dual, signed(guess, mirrored), bracket, known, &floor);
                maxima.extend(Some(maximum).filter(|maximum| maximum.value > floor));
            }
        }
        Ok((maxima, floor))
    }

    /// The dual on `max(near, 0) ≤ |t| ≤ far`.
    fn piece(&self, controls: impl Iterator<Item = F>, near: F, far: F) -> Piece<F> {
        let zero = near.int(0);
        let one = near.int(1);
        let mut piece = Piece {
            points: controls.zip(&self.weights).map(|(y, weight)| [y * weight, weight.clone()]).into_vec(),
            corners: [[one, zero.clone()], [zero.clone(), self.unit.clone()]],
            span: [zero, near.constant(f64::INFINITY)],
        };
        if far.finite() {
            piece = piece.split(&far.over(&self.unit));
            piece.span[1] = far;
        }
        if near.positive() {
            let [alpha, beta] = &piece.corners[1];
            piece.split(&near.over(&(beta.clone() - alpha.times(&near))));
            piece.span[0] = near;
        }
        piece
    }

    /// For each maximum, the ends of an interval that holds no other and a guess between them.
    fn isolate(&self, whole: Piece<F>) -> Result<Vec<[F; 3]>, Reason> {
        let zero = self.curve.zero();
        let floor = self.floor(&zero.int(1));
        let end = whole.span[1].clone();
        let mut stack = vec![whole];
        let mut found = Vec::new();
        let mut values = Vec::new();
        let mut rising = true;
        // The dual has at most 2d turns. A multiple one is split until it is flat, a few bits each time.
        for _ in 0..64 * self.weights.len() + 4 * zero.bits() as usize {
            let Some(mut piece) = stack.pop() else {
                found.extend(rising.then(|| [end.clone(), end.clone(), end]));
                return Ok(found);
            };
            values.clear();
            values.extend(piece.points.iter().map(|[value, weight]| value.over(weight)));
            if !values.iter().all(F::finite) {
                return Err(Reason::Range);
            }
            let outline = match outline(&values, &floor) {
                Outline::Simple { starts_rising: true, ends_rising: false, .. } if piece.has_terrace() => {
                    Outline::Winding
                }
                outline => outline,
            };
            match outline {
                Outline::Negligible => rising = false,
                Outline::Flat => {}
                Outline::Simple { starts_rising, ends_rising, apex } => {
                    let [from, to] = piece.span.clone();
                    if rising && !starts_rising {
                        found.push([from.clone(), from.clone(), from]);
                    } else if starts_rising && !ends_rising {
                        found.push([from, piece.place_of(apex), to]);
                    }
                    rising = ends_rising;
                }
                Outline::Winding => {
                    let left = piece.split(&piece.balance());
                    stack.extend([piece, left]);
                }
            }
        }
        Err(Reason::Convergence)
    }

    /// Newton's method on f′, kept within a bracket whose first end is the one nearer to 0.
    fn climb(&self, dual: &[F], guess: F, mut bracket: [F; 2], known: &[Term<F>], floor: &F) -> Maximum<F> {
        let curve = self.curve;
        let zero = self.curve.zero();
        let inside = |t: &F, [a, b]: &[F; 2]| a < t && t < b || b < t && t < a;
        let start = known.iter().map(|term| &term.node).find(|node| inside(node, &bracket));
        let mut term = curve.term(start.unwrap_or(&guess).clone(), zero.clone());
        let mut fallback = start.map(|_| guess);
        // A piece has one maximum only as far as changes above the floor show. A parabola holds for a step of about 1/d, and
        // must fall by the floor within half of that to show that this maximum is the one. Where it does not, a known node may be on
        // a level stretch or in a dip below the floor, where its slope does not point to the maximum.
        let least_bend = floor.times(&zero.int(dual.len() as i32).squared()).shifted(3);
        let mut steps = 0;
        loop {
            steps += 1;
            let ([product, p1, p2], [size, n1, n2]) = self.derivatives(dual, &term);
            let value = product.over(&size);
            let slope = (p1 - value.times(&n1)) / &size;
            let twist = n1.shifted(1) / &size + zero.constant(1.0 - 2.0 * curve.peak_share(&term));
            let bend = (p2 - value.times(&n2)) / size - twist * &slope;
            if let Some(guess) = fallback.take().filter(|_| bend.negated() <= least_bend) {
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

    /// `⟨y, c⟩` and `‖c‖₁`, each with two derivatives in `log|t|`.
    fn derivatives(&self, dual: &[F], term: &Term<F>) -> ([F; 3], [F; 3]) {
        let zeros = || std::array::from_fn(|_| self.curve.zero().clone());
        fused::<F, _>(
            #[inline(always)]
            || {
                let mut product: [F; 3] = zeros();
                let mut size: [F; 3] = zeros();
                for ((entry, y), offset) in term.column.iter().zip(dual).zip(self.curve.offsets(term)) {
                    let mut signed = entry.times(y);
                    let mut plain = entry.absolute();
                    for order in 0..3 {
                        product[order] += &signed;
                        size[order] += &plain;
                        signed *= offset;
                        plain *= offset;
                    }
                }
                (product, size)
            },
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hankel::Ends;

    /// `t²·(t − dip)²` is highest near 1/2, and rises from its dip to the end by less than the floor.
    #[test]
    fn a_known_node_in_a_dip_at_an_end_hides_no_maximum() {
        let curve =
            Curve::new(vec![Wide::from(1.0); 5], &Ends { lower: Some(0.0), upper: Some(1.0) }).unwrap();
        let dip = 1.0 - 8e-15;
        let dual = [0.0, 0.0, dip * dip, -2.0 * dip, 1.0];
        let finder = Finder::new(&curve).unwrap();
        let height = |t: f64| (t * (t - dip)).powi(2) / (0..5).map(|k| t.powi(k)).sum::<f64>();
        let highest = (0..1000).map(|i| height(f64::from(i) / 1000.0)).fold(0.0, f64::max);
        for node in [dip - 4e-15, dip, dip + 4e-15] {
            let (maxima, _) = finder.maxima(&dual, &[curve.term(node, 1.0)]).unwrap();
            let values: Vec<f64> = maxima.iter().map(|maximum| maximum.value).collect();
            approx::assert_relative_eq!(values[..], [highest][..], max_relative = 0.02);
        }
    }
}
