//! Proves bounds on the nodes and the weights of a Jacobi matrix J by their backward error, with few more bits than the answer has.
//!
//! 1. A computed [eigenvector](super::twisted) satisfies each row of `J − x` up to 4ε of its diagonal entry and 16ε of the other two.
//!    Its joint's row needs a *defect* on the diagonal too. A diagonal scaling within 16nε of 1 makes those rows symmetric again. So x
//!    is exactly a node of a matrix Ĵ, and the weight nearly so. For `ρ ≥ ‖J‖`, that matrix is within `δ = defect + 32ε·ρ` of J.
//! 2. So some node of J is within δ of x. If n such intervals are disjoint, each holds exactly one.
//! 3. Let u be the unit eigenvector at the node λ, k its largest entry, and μ the eigenvalues of the first k rows. The weight is
//!    `mass·u₀² = mass·uₖ²·β₁⋯βₖ/Π(λ − μⱼ)²`. The μ are among the eigenvalues of J without row k, which interlace J's. The two next
//!    to λ are at least `gap·uₖ² ≥ gap/n` from it, and the others a whole gap. So `Σ 1/|λ − μⱼ| ≤ 3n/gap`.
//! 4. On the way from Ĵ to J, each `λ − μⱼ` moves by at most 2δ, and `uₖ` by `δ/gap`. That moves the logarithm of the weight by at most
//!    `14n·δ/gap`, however tiny the weight is. Since `gap ≤ 2ρ`, as much again covers the β, the scaling and the sum of squares.
//!
//! A matrix with a zero diagonal is similar to its negative. So if every α may be 0, as for any weight that is symmetric about its
//! centre, the upper half of the nodes gives the lower half.
//!
//! The errors count from the largest node, so this serves nodes of one scale. [`RationalRule`](super::RationalRule) serves any, but
//! its polynomials cancel by several bits for each node.

use super::eigenvalues::eigenvalues_into;
use super::measure::Measure;
use super::twisted::{SPACE, Steps, Symmetric};
use crate::error::{DOUBLE_DOUBLE_BITS, Error, Step};
use crate::hankel::Jacobi;
use crate::list::{IntoVec, filled};
use crate::scalar::{Arithmetic, Ball, Magnitude, Real, Twofold};

/// δ has this many ε of ρ for rounding.
const ROUNDINGS: usize = 32;

/// A weight errs relatively by at most this times `n·δ/gap`, if that is below 1: twice the change of its logarithm.
const WEIGHT_FACTOR: usize = 56;

/// A defect is up to n times the error of its node, which rounding leaves at a few ε of ρ: at most so many, as a rule.
const NODE_ROUNDINGS: usize = 4;

/// Doubles must tell each node from the next to a dozen bits, for Newton's method to start from them.
const MOST_GAP_BITS: u32 = 40;

/// At the last precision a node is usually right after one step. Those dozen bits may need a few more.
const MOST_PASSES: usize = 6;

/// With more bits than this for each node, what the polynomials cancel costs less than the recurrence's further products.
const MOST_BITS_PER_NODE: usize = 16;

/// Whether a matrix of `n` rows that has this `start` is likely to suit [`enclose`], for an answer of so many `bits`.
///
/// The β of the classical weights grow no faster than k². Those of nodes that spread over scales grow or fall geometrically.
/// Growth as k² spans `2·log₂ n` binades. The limit is `3·log₂ n`, which leaves room for the first few β.
pub(crate) fn is_promising<F: Real>(start: &Jacobi<Ball<F>>, n: usize, bits: u32) -> bool {
    let levels = || start.beta.iter().skip(1).map(|beta| beta.mid.split().1);
    let spread = levels().max().zip(levels().min()).map(|(most, least)| most - least);
    is_cheaper(n, bits) && spread.is_some_and(|spread| spread <= 3 * i64::from(start.beta.len().ilog2() + 1))
}

fn is_cheaper(n: usize, bits: u32) -> bool {
    bits as usize <= MOST_BITS_PER_NODE * n
}

/// The rule of `matrix`, in balls that are meant to have so many `bits`. `None` if the matrix does not suit this way. `F` must be able
/// to take any precision. `step` is told of each node, at each precision.
pub(crate) fn enclose<F: Real>(
    matrix: &Jacobi<Ball<F>>,
    bits: u32,
    step: Step,
) -> Result<Option<Measure<Ball<F>>>, Error> {
    let n = matrix.alpha.len();
    if !is_cheaper(n, bits) {
        return Ok(None);
    }
    let symmetric = with_zero_diagonal(matrix);
    let matrix = symmetric.as_ref().unwrap_or(matrix);
    let mass = &matrix.beta[0];
    let centres = matrix.leading(n, |x| x.mid.clone());
    let in_twofold = centres.map(|x| x.convert(&Twofold::<f64>::default()));
    let in_doubles = in_twofold.map(|x| x.high);
    let mut search = Search { sizes: Sizes::of(matrix), joints: filled(None, n), step };
    if !search.sizes.are_modest(&0.0) {
        return Ok(None);
    }

    let mut nodes = Vec::new();
    eigenvalues_into(&in_doubles.alpha, &in_doubles.beta, &f64::EPSILON, &mut nodes, &mut Vec::new(), step)?;
    let is_affordable = |lost: &u32| bits + lost <= mass.mid.bits();
    let Some(lost) = search.sizes.lost_bits(&nodes).filter(is_affordable) else { return Ok(None) };
    let needed = bits + lost;
    if symmetric.is_some() {
        nodes.drain(..n / 2);
    }
    search.improve(&in_doubles, &mut nodes)?;

    let mut nodes = nodes.into_iter().map(Twofold::new).into_vec();
    if needed <= DOUBLE_DOUBLE_BITS
        && let Some(rule) = search.finish(&in_twofold, &mut nodes)?
    {
        // This rounding is far below the slack in the radii.
        let like = mass.mid.with_bits(DOUBLE_DOUBLE_BITS + 16);
        return Ok(Some(with_mass(rule.map(|x| Ball { mid: x.mid.convert(&like), radius: x.radius }), mass)));
    }
    search.improve(&in_twofold, &mut nodes)?;

    // A step doubles the bits that a node has beyond those that are lost.
    let before = |&bits: &u32| Some((bits + lost) / 2).filter(|&bits| bits > DOUBLE_DOUBLE_BITS + lost);
    let precisions = std::iter::successors(Some(needed), before).into_vec();
    let like = mass.mid.with_bits(needed);
    let mut nodes = nodes.iter().map(|node| node.convert(&like)).into_vec();
    for &bits in precisions[1..].iter().rev() {
        let mut rough = nodes.iter().map(|node| node.with_bits(bits)).into_vec();
        search.improve(&centres.map(|x| x.with_bits(bits)), &mut rough)?;
        nodes = rough.iter().map(|node| node.with_bits(needed)).into_vec();
    }
    let rule = search.finish(&centres.map(|x| x.with_bits(needed)), &mut nodes)?;
    Ok(rule.map(|rule| with_mass(rule, mass)))
}

/// Balls that hold the `matrix` and have every α centred on 0, if its own hold 0.
fn with_zero_diagonal<F: Real>(matrix: &Jacobi<Ball<F>>) -> Option<Jacobi<Ball<F>>> {
    let may_vanish = |alpha: &Ball<F>| alpha.least().is_zero();
    let about_zero = |alpha: &Ball<F>| alpha.int(0).widened(alpha.most());
    let zeroed =
        || Jacobi { alpha: matrix.alpha.iter().map(about_zero).into_vec(), beta: matrix.beta.clone() };
    matrix.alpha.iter().all(may_vanish).then(zeroed)
}

fn with_mass<F: Real>(mut rule: Measure<Ball<F>>, mass: &Ball<F>) -> Measure<Ball<F>> {
    rule.weights.iter_mut().for_each(|share| share.multiply_by(mass));
    rule
}

/// Bounds that hold for every matrix in the balls.
struct Sizes {
    /// ρ.
    norm: Magnitude,
    /// The distance from the centres, in norm. It is at least ρ times the relative radius of any β.
    radius: Magnitude,
    least_beta: Magnitude,
}

impl Sizes {
    fn of<F: Real>(matrix: &Jacobi<Ball<F>>) -> Self {
        let beta = &matrix.beta[1..matrix.alpha.len()];
        let largest = |balls: &[Ball<F>], size: fn(&Ball<F>) -> Magnitude| {
            balls.iter().map(size).fold(Magnitude::ZERO, Magnitude::max)
        };
        let norm = largest(&matrix.alpha, Ball::most) + largest(beta, Ball::most).square_root().shifted(1);
        let radius = largest(&matrix.alpha, |x| x.radius) + norm * largest(beta, |x| x.radius / x.least());
        Self {
            norm,
            radius,
            least_beta: beta.iter().map(Ball::least).fold(Magnitude::INFINITE, Magnitude::min),
        }
    }

    /// Whether the entries are far from the ends of the range of `like`. Let f be its [`floor`]. What underflows in an eigenvector
    /// then leaves a residual of about `f³`, and no gap is below `ε·f`. So it cannot matter to an entry `u₀` that is above f.
    fn are_modest<F: Real>(&self, like: &F) -> bool {
        like.underflow_floor() <= self.least_beta
            && self.norm * self.norm * like.underflow_floor() <= Magnitude::two_to(0)
    }

    /// The bits that the bounds will lose, judging by rough `nodes`. `None` if those are too close.
    fn lost_bits(&self, nodes: &[f64]) -> Option<u32> {
        let n = nodes.len();
        let gaps = nodes.windows(2).map(|pair| self.norm / (pair[1] - pair[0]).magnitude());
        let gap_bits = gaps.fold(Magnitude::two_to(0), Magnitude::max).log2_size().ceil() as u32;
        let factor = WEIGHT_FACTOR * n * (ROUNDINGS + NODE_ROUNDINGS * n);
        let are_apart = nodes.is_sorted() && gap_bits <= MOST_GAP_BITS;
        are_apart.then(|| gap_bits + factor.ilog2() + 2)
    }
}

/// What the precisions share.
struct Search<'a> {
    sizes: Sizes,
    /// That of each node's eigenvector, once doubles have found it.
    joints: Vec<Option<usize>>,
    step: Step<'a>,
}

impl Search<'_> {
    /// Takes one Newton step for each of the `nodes`.
    fn improve<G: Real>(&mut self, centres: &Jacobi<G>, nodes: &mut [G]) -> Result<(), Error> {
        let mut space = filled(nodes[0].int(0), SPACE * centres.alpha.len());
        let mut matrix = Symmetric::new(&centres.alpha, &centres.beta, &mut space);
        for (i, (node, joint)) in nodes.iter_mut().zip(&mut self.joints).enumerate() {
            (self.step)(i)?;
            let vector = matrix.refine(node, Steps::exactly(0), *joint);
            *joint = Some(vector.joint);
            *node += vector.correction;
        }
        Ok(())
    }

    /// Takes the last steps, and encloses each node and its share of the mass. Any that `nodes` lacks mirror its last.
    fn finish<G: Real>(
        &self,
        centres: &Jacobi<G>,
        nodes: &mut [G],
    ) -> Result<Option<Measure<Ball<G>>>, Error> {
        let n = centres.alpha.len();
        let one = nodes[0].int(1);
        let rounding = self.sizes.norm * one.machine_epsilon().magnitude();
        let usual_defect = rounding * Magnitude::count(NODE_ROUNDINGS * n);
        let mut space = filled(one.int(0), SPACE * n);
        let mut matrix = Symmetric::new(&centres.alpha, &centres.beta, &mut space);
        let mut shares = Vec::with_capacity(n);
        let mut largest_defect = Magnitude::ZERO;
        for (i, (node, &joint)) in nodes.iter_mut().zip(&self.joints).enumerate() {
            (self.step)(i)?;
            for pass in 1.. {
                let vector = matrix.refine(node, Steps::exactly(0), joint);
                let defect = matrix.defect(&vector).magnitude();
                if defect <= usual_defect || pass == MOST_PASSES {
                    largest_defect = largest_defect.max(defect);
                    shares.push(matrix.weight(&one, &vector));
                    break;
                }
                *node += vector.correction;
            }
        }
        let delta = largest_defect + rounding * Magnitude::count(ROUNDINGS) + self.sizes.radius;
        let mirrored = n - nodes.len();
        let nodes = nodes.iter().rev().take(mirrored).map(G::negated).chain(nodes.iter().cloned()).into_vec();
        let shares = shares.iter().rev().take(mirrored).chain(&shares).cloned().into_vec();
        Ok(enclosures(&nodes, shares, delta))
    }
}

/// The balls about `nodes` and `shares` that each belong to some matrix within `delta` of the true one.
fn enclosures<G: Real>(nodes: &[G], shares: Vec<G>, delta: Magnitude) -> Option<Measure<Ball<G>>> {
    let n = nodes.len();
    // On the way to the true matrix, each node stays within 2δ of its own.
    let gap_below = |i: usize| {
        let Some(distance) = nodes.get(i).zip(nodes[..i].last()).map(|(node, below)| node.minus(below))
        else {
            return Magnitude::INFINITE;
        };
        if distance.positive() { distance.magnitude().least_minus(delta.shifted(2)) } else { Magnitude::ZERO }
    };
    let gaps = (0..=n).map(gap_below).into_vec();
    let least_share = nodes[0].underflow_floor() * nodes[0].underflow_floor();
    let mut rule = Measure::default();
    for (i, share) in shares.into_iter().enumerate() {
        let error = Magnitude::count(WEIGHT_FACTOR * n) * delta / gaps[i].min(gaps[i + 1]);
        if error > Magnitude::two_to(0) || share.magnitude() < least_share {
            return None;
        }
        rule.nodes.push(Ball { mid: nodes[i].clone(), radius: delta });
        rule.weights.push(Ball { radius: share.magnitude() * error, mid: share });
    }
    Some(rule)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algo::gauss_rule;
    use crate::scalar::{BigFloat, Floating};

    /// The coefficients α and β of Legendre, Hermite, Laguerre, Poisson, and a matrix with no pattern.
    const FAMILIES: [fn(f64) -> [f64; 2]; 5] = [
        |k| [0.0, k * k / (4.0 * k * k - 1.0)],
        |k| [0.0, k],
        |k| [2.0 * k + 1.0, k * k],
        |k| [k + 1.5, 1.5 * k],
        |k| [(k * k).sin(), 1.1 + (k * k * k).cos()],
    ];

    /// The true matrix is a corner of the balls, and its rule comes from twice the bits.
    #[test]
    fn the_balls_hold_the_rule_of_any_matrix_in_the_given_balls_and_have_the_bits_asked_for() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (family, coefficients) in FAMILIES.into_iter().enumerate() {
            for (n, bits, given_bits) in
                [(7, 53, 200), (40, 53, 200), (40, 53, 70), (40, 170, 300), (40, 600, 800)]
            {
                let like = BigFloat::zero(1600);
                let radius = Magnitude::two_to(-given_bits);
                let ball = |x: f64| Ball { mid: like.constant(x), radius };
                let mut matrix = Jacobi::default();
                for [alpha, beta] in (0..n).map(|k| coefficients(k.into())) {
                    matrix
                        .push(Some(ball(if matrix.beta.is_empty() { 3.0 } else { beta })), Some(ball(alpha)));
                }
                let mut corner = |x: &Ball<BigFloat>| like.int(rng.i32(-1..=1)).shifted(-given_bits) + &x.mid;
                let [alpha, beta] =
                    [&matrix.alpha, &matrix.beta].map(|list| list.iter().map(&mut corner).into_vec());
                let (nodes, weights) = gauss_rule(&alpha, &beta).unwrap();

                let rule = enclose(&matrix, bits, &|_| Ok(())).unwrap().unwrap();
                for (ball, truth) in rule.numbers().zip(nodes.iter().chain(&weights)) {
                    assert!(truth.minus(&ball.mid).magnitude() <= ball.radius, "{family}, {n}, {bits}");
                }
                let has_bits = |weight: &Ball<BigFloat>| weight.accuracy() >= f64::from(bits);
                assert!(given_bits < 100 || rule.weights.iter().all(has_bits), "{family}, {n}, {bits}");
            }
        }
    }

    #[test]
    fn nodes_that_doubles_cannot_tell_apart_are_left_to_the_polynomials() {
        let ball = |x: f64| Ball::exact(BigFloat::zero(300).constant(x));
        let alpha = (-15..=15).map(|k: i32| ball(k.abs().into())).into_vec();
        let wilkinson = Jacobi { beta: vec![ball(1.0); alpha.len()], alpha };
        assert!(enclose(&wilkinson, 53, &|_| Ok(())).unwrap().is_none());
    }
}
