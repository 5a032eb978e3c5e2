//! Bounds on the distribution, which must be sharp and not only hold.
//!
//! Count 2 for each node inside the support, and 1 for an end or for mass at infinity. A measure whose count is at most d + 2 is a
//! *canonical representation* of its moments up to order d. No measure with those has less mass below one of its inner nodes, or more
//! up to it (Markov). So its own shares are the bounds. With a count of at most d it is the only measure, and they are so at any place.

use bincp::rug::{Float, Rational};
use bincp::{Basis, Bounds, Moments, Number, Solver};
use fastrand::Rng;

use super::{answered, realized, within_steps};
use crate::oracle::{Ends, multiply, power};
use crate::{Checked, exact, require, support_of};

/// A quantile where little mass lies, and rounded ones whose level is within the tolerance of 1.
const REGRESSIONS: [u64; 3] = [846, 1896, 2163];

/// One case in so many has up to 40 nodes.
const LONG_EVERY: u64 = 499;

/// Coefficients, from the constant up.
type Polynomial = Vec<Rational>;

#[derive(Clone)]
struct Planted {
    ends: Ends,
    /// Rising nodes and their weights.
    atoms: Vec<[Rational; 2]>,
    /// What mass at infinity adds to the top moment.
    excess: Rational,
    order: usize,
    is_unique: bool,
    /// Where the bounds are asked for.
    at: Rational,
}

impl Planted {
    fn new(rng: &mut Rng, most_nodes: usize) -> Self {
        let lower = Rational::from(([0, -4, 3, -8][rng.usize(..4)], 4));
        let width = Rational::from((rng.u8(1..9), 2));
        let steps = 3 * most_nodes as i32 + 2;
        let place = |step: i32| Rational::from((step.clamp(0, steps), steps)) * &width + &lower;
        let ends = Ends(rng.bool().then(|| place(0)), rng.bool().then(|| place(steps)));

        // One node is inside the support, so that there is a place to ask about.
        let inner = place(rng.i32(1..steps));
        let mut nodes: Vec<_> = (0..rng.usize(..most_nodes)).map(|_| place(rng.i32(-2..steps + 3))).collect();
        nodes.push(inner.clone());
        nodes.sort();
        nodes.dedup();
        let spread = if rng.u8(..8) == 0 { 40 } else { 0 };
        let mut weight = || Rational::from((rng.u8(1..100), 10)) << rng.i32(-spread..=spread);
        let atoms: Vec<_> = nodes.iter().map(|node| [node.clone(), weight()]).collect();

        let count: usize = nodes.iter().map(|node| multiplicity(&ends, node)).sum();
        let mut planted =
            Self { ends, atoms, excess: 0.into(), order: count - 1, is_unique: false, at: inner };
        match (rng.u8(..6), &planted.ends) {
            (0 | 1, _) => {
                planted.is_unique = true;
                planted.order = count + rng.usize(..4);
                planted.at = if rng.bool() { place(rng.i32(0..=steps)) } else { rng.choice(nodes).unwrap() };
            }
            (2, Ends(_, None)) => {
                planted.order = count;
                planted.excess = rng.u8(1..9).into();
            }
            (3 | 4, _) if count > 2 => planted.order = count - 2,
            _ => {}
        }
        planted
    }

    fn mass_where(&self, is_in: impl Fn(&Rational) -> bool) -> Rational {
        self.atoms.iter().filter(|[node, _]| is_in(node)).map(|[_, weight]| weight).sum()
    }

    /// Such a node of a canonical representation moves far when the place does, so that the leeway is not that of nearby places.
    fn has_faint_node(&self) -> bool {
        let mass = self.mass_where(|_| true);
        self.atoms.iter().any(|[_, weight]| weight.clone() * 10_000 < mass)
    }

    /// Below the place, and up to it.
    fn shares(&self) -> [Rational; 2] {
        let masses = [self.mass_where(|node| *node < self.at), self.mass_where(|node| *node <= self.at)];
        masses.map(|mass| mass / self.mass_where(|_| true))
    }

    fn integrals(&self, basis: &[Polynomial]) -> Vec<Rational> {
        let moment = |k: usize| self.atoms.iter().map(|[x, w]| power(x, k) * w).sum();
        let mut moments: Vec<Rational> = (0..=self.order).map(moment).collect();
        moments[self.order] += &self.excess;
        basis.iter().map(|p| p.iter().zip(&moments).map(|(c, m)| c.clone() * m).sum()).collect()
    }

    /// How far the default tolerance of doubles can move a bound, to first order.
    ///
    /// The bound is the integral of the polynomial that is 1 at the nodes on one side of the place and 0 at the rest, with no slope
    /// at the other inner nodes. So it moves by the tolerance times that polynomial's terms, each at most at its largest.
    fn leeway(&self, basis: &[Polynomial], side: usize) -> Rational {
        let others = self.atoms.iter().map(|[node, _]| node).filter(|node| **node != self.at);
        let mut nodes: Vec<_> = others.flat_map(|node| vec![node; multiplicity(&self.ends, node)]).collect();
        nodes.push(&self.at);
        nodes.sort();
        let is_one = |node: &Rational| *node < self.at || side == 1 && *node == self.at;
        let mut differences: Vec<Rational> = nodes.iter().map(|node| u8::from(is_one(node)).into()).collect();
        for span in 1..nodes.len() {
            for i in (span..nodes.len()).rev() {
                let run = nodes[i].clone() - nodes[i - span];
                let rise = differences[i].clone() - &differences[i - 1];
                differences[i] = if run == 0 { run } else { rise / run };
            }
        }
        let mut step = vec![Rational::new()];
        for (difference, node) in differences.iter().zip(&nodes).rev() {
            step = multiply(&step, &[-(*node).clone(), 1.into()]);
            step[0] += difference;
        }

        let radius = nodes.into_iter().chain(&self.ends.0).chain(&self.ends.1).map(|x| x.clone().abs()).max();
        let radius = radius.unwrap_or_default();
        let mut sum = Rational::new();
        for (k, p) in basis.iter().enumerate().take(differences.len()).rev() {
            let coefficient = step[k].clone() / &p[k];
            step.iter_mut().zip(p).for_each(|(c, own)| *c -= coefficient.clone() * own);
            let largest: Rational =
                p.iter().enumerate().map(|(j, c)| power(&radius, j) * c.clone().abs()).sum();
            sum += coefficient.abs() * largest * (k + 1);
        }
        (sum + 1u8) * exact(8.0 * basis.len() as f64 * f64::EPSILON)
    }
}

fn multiplicity(Ends(lower, upper): &Ends, node: &Rational) -> usize {
    if lower.iter().chain(upper).any(|end| end == node) { 1 } else { 2 }
}

/// A basis that suits the support, and its polynomials: `Pₖ₊₁ = (a·y + b)·Pₖ − c·Pₖ₋₁`, where y is x or its image in [−1, 1].
fn basis(rng: &mut Rng, ends: &Ends, order: usize) -> (Basis, Vec<Polynomial>) {
    let mut y: Polynomial = vec![0.into(), 1.into()];
    let (basis, step): (_, fn(i32) -> [i32; 4]) = match (rng.u8(..6), ends) {
        (0, Ends(Some(_), Some(_))) => (Basis::Legendre, |k| [2 * k + 1, 0, k, k + 1]),
        (1, Ends(Some(_), Some(_))) => (Basis::Chebyshev, |k| [1 + k.min(1), 0, 1, 1]),
        (0, _) => (Basis::Hermite, |k| [1, 0, k, 1]),
        (1, _) => (Basis::Laguerre, |k| [-1, 2 * k + 1, k, k + 1]),
        _ => (Basis::Powers, |_| [1, 0, 0, 1]),
    };
    if let (Basis::Legendre | Basis::Chebyshev, Ends(Some(lower), Some(upper))) = (&basis, ends) {
        y = [-lower.clone() - upper, 2.into()].map(|c| c / (upper.clone() - lower)).into();
    }
    let mut polynomials = vec![Vec::new(), vec![Rational::from(1)]];
    for k in 0..order {
        let [a, b, c, divisor] = step(k as i32);
        let mut next = multiply(&polynomials[k + 1], &[y[0].clone() * a + b, y[1].clone() * a]);
        next.iter_mut().zip(&polynomials[k]).for_each(|(own, before)| *own -= before.clone() * c);
        polynomials.push(next.into_iter().map(|own| own / divisor).collect());
    }
    (basis, polynomials.split_off(1))
}

fn pair(bounds: Bounds<f64>) -> [f64; 2] {
    [bounds.lower()[0], bounds.upper()[0]]
}

fn is_last_digit(found: f64, truth: &Rational) -> bool {
    found.is_finite() && (exact(found) - truth).abs() <= truth.clone().abs() * exact(f64::EPSILON)
}

/// The level at which the place is the least quantile for side 0, or the greatest for side 1, if there is one.
fn level(planted: &Planted, side: usize) -> Option<Rational> {
    let [below, up_to] = planted.shares();
    if planted.is_unique {
        return (below < up_to).then(|| (below + up_to) / 2u8);
    }
    // Inside the cone each bound on the share rises strictly, until it is 1 or from where it is 0.
    if side == 0 { Some(up_to).filter(|share| *share < 1) } else { Some(below).filter(|share| *share > 0) }
}

fn check_exact(planted: &Planted, moments: &Moments, solver: &Solver<f64>, side: usize) -> Checked {
    let found = pair(realized(solver.bounds(moments, [&planted.at]))?);
    let shares = planted.shares();
    let is_sharp = found.iter().zip(&shares).all(|(found, share)| is_last_digit(*found, share));
    require!(is_sharp, "{found:?}, where the shares are {:?}", shares.map(|share| share.to_f64()));

    let Some(level) = level(planted, side) else { return Ok(()) };
    let found = pair(realized(solver.quantile_bounds(moments, [&level]))?)[side];
    require!(is_last_digit(found, &planted.at), "the quantile {level} is bounded by {found} on side {side}");
    Ok(())
}

/// Rounded entries must give bounds that hold, and no more than a few times the `leeway` too wide where that is small.
fn check_rounded(
    planted: &Planted,
    [moments, exactly]: [Moments; 2],
    solver: &Solver<f64>,
    side: usize,
    basis: &[Polynomial],
) -> Checked {
    let leeway = planted.leeway(basis, side).to_f64();
    // Rounding can take the entries of a unique measure to a limit.
    let bounds = |verdict| match answered(verdict)? {
        bincp::Verdict::Limit(bounds) => Ok(pair(bounds)),
        verdict => realized(Ok(verdict)).map(pair),
    };
    let outward = [-1.0, 1.0][side];
    let found = bounds(solver.bounds(&moments, [&planted.at]))?[side];
    let surplus = outward * (exact(found) - &planted.shares()[side]).to_f64();
    require!(surplus >= -f64::EPSILON, "the bound {found} on side {side} fails by {surplus:e}");
    require!(surplus <= 4.0 * leeway || leeway > 1e-6, "side {side} is {surplus:e} too wide, for {leeway:e}");

    let Some(level) = level(planted, side) else { return Ok(()) };
    let found = bounds(solver.quantile_bounds(&moments, [&level]))?[side];
    let surplus = outward * (found - planted.at.to_f64());
    require!(surplus >= -8.0 * f64::EPSILON, "the quantile {level} is past {found} on side {side}");
    if !found.is_finite() {
        let is_extreme = !(1e-6..1.0 - 1e-6).contains(&level.to_f64());
        require!(is_extreme || leeway > 1e-6, "the quantile {level} has no bound on side {side}");
    } else if surplus > 1e-12 && (planted.is_unique || !planted.has_faint_node()) {
        // Halfway to the bound, the exact bound on the share must be within the leeway of the level.
        let halfway = Planted { at: (exact(found) + &planted.at) / 2u8, ..planted.clone() };
        let leeway = if planted.is_unique { &halfway } else { planted }.leeway(basis, 1 - side).to_f64();
        let share = bounds(solver.bounds(&exactly, [&halfway.at]))?[1 - side];
        let margin = (share - level.to_f64()).abs();
        require!(margin <= 4.0 * leeway || leeway > 1e-6, "the quantile {level} is {surplus:e} too wide");
    }
    Ok(())
}

fn check_case(planted: &Planted, rng: &mut Rng) -> Checked<&'static str> {
    let solver = within_steps(Solver::<f64>::new(), 20_000 + 2000 * planted.order as u64);
    let support = support_of(&planted.ends);
    let side = rng.usize(..2);
    if planted.is_unique && rng.u8(..3) == 0 {
        let points = planted.atoms.iter().map(|[node, weight]| (node, weight));
        let moments = answered(solver.moments_of_points(points, planted.order / 2 + 1, support))?;
        return check_exact(planted, &moments, &solver, side).map(|()| "points");
    }
    let (basis, polynomials) = basis(rng, &planted.ends, planted.order);
    let entries = planted.integrals(&polynomials);
    let named = |fault| format!("{basis:?}: {fault}");
    let exactly = answered(Moments::in_basis(&entries, &basis, support.clone()))?;
    if rng.bool() || planted.excess != 0 {
        check_exact(planted, &exactly, &solver, side).map_err(named)?;
        return Ok(if planted.is_unique { "exact, unique" } else { "exact" });
    }
    let doubles = entries.iter().map(|entry| Number::from(Float::with_val(53, entry).to_f64()));
    let moments = answered(Moments::in_basis(doubles, &basis, support))?;
    check_rounded(planted, [moments, exactly], &solver, side, &polynomials).map_err(named)?;
    Ok(if planted.is_unique { "rounded, unique" } else { "rounded" })
}

fn check(seed: u64) -> Checked<&'static str> {
    let rng = &mut Rng::with_seed(seed);
    let planted = Planted::new(rng, if seed % LONG_EVERY == LONG_EVERY - 1 { 40 } else { 6 });
    let Planted { ends, atoms, excess, order, at, .. } = &planted;
    let shown = |fault| format!("{fault}\n    at {at}, order {order}, excess {excess}, {ends:?}, {atoms:?}");
    check_case(&planted, rng).map_err(shown)
}

#[test]
fn bounds_are_the_shares_of_a_canonical_representation() {
    super::run("bounds", 300, &REGRESSIONS, check);
}
