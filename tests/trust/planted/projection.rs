//! Plants a nearest point.
//!
//! Take a point x of the cone, and a polynomial `Σ y[k]·tᵏ` that is zero at its nodes and nowhere positive on the support. Then x is
//! nearest to `x + C·y`, in the norm whose covariance is C. A tensor is planted as moments on the half-line, with its slopes for nodes.

use bincp::rug::{Float, Integer, Rational};
use bincp::*;
use fastrand::Rng;

use super::{answered, within_steps};
use crate::oracle::{Ends, multiply, power};
use crate::starts::start;
use crate::{Checked, exact, require, support_of};

/// The nodes lie on a grid that cuts the support into this many parts.
const GRID: i32 = 12;

/// An order of at least 2. One case in 1,000 has an order near 100, and one in 10,000 the `highest`.
pub fn order(rng: &mut Rng, seed: u64, highest: usize) -> usize {
    match seed % 10_000 {
        9999 => highest,
        rest if rest % 1000 == 500 => rng.usize(60..140).min(highest),
        rest if rest % 40 == 20 => rng.usize(13..32),
        _ => rng.usize(2..13),
    }
}

/// The exponent of a positive number, to within one.
fn exponent(x: &Rational) -> i32 {
    x.numer().significant_bits() as i32 - x.denom().significant_bits() as i32
}

fn root(square: &Rational) -> Rational {
    Float::with_val(512, square).sqrt().to_rational().unwrap()
}

pub fn binomials(order: usize) -> Vec<Rational> {
    let next = |ways: &mut Integer, k: usize| {
        Some(std::mem::replace(ways, ways.clone() * (order - k) / (k + 1)).into())
    };
    (0..=order).scan(Integer::from(1), next).collect()
}

/// `t − root`.
pub fn factor(root: &Rational) -> Vec<Rational> {
    vec![-root.clone(), 1.into()]
}

#[derive(Clone, Copy, PartialEq)]
pub enum Metric {
    /// The default norm of a tensor.
    HilbertSchmidt,
    Weights,
    Errors,
    Covariance,
}

/// A point of the cone, and a polynomial that vanishes at its nodes.
pub struct Face {
    pub order: usize,
    /// `None` for a tensor.
    pub support: Option<Ends>,
    pub nodes: Vec<Rational>,
    /// The number of top entries with an excess.
    pub excesses: usize,
    /// Nonnegative on the support, unless a caller adds a factor that is not.
    pub zeros: Vec<Rational>,
    /// The inner points of the grid that are still unused, shuffled.
    pub spare: Vec<Rational>,
}

impl Face {
    /// A face with no terms yet. Past order 40 it is a tensor's, since powers that high see little but the largest node.
    pub fn new(rng: &mut Rng, order: usize) -> Self {
        let ends = [
            (Some(0), None),
            (Some(1), None),
            (None, Some(2)),
            (None, None),
            (None, None),
            (Some(0), Some(2)),
            (Some(-2), Some(3)),
            (Some(-4), Some(-1)),
        ];
        let halved = |end: Option<i32>| end.map(|end| Rational::from((end, 2)));
        let support = rng.choice(ends).filter(|_| order <= 40 && rng.u8(..3) > 0);
        let support = support.map(|(lower, upper)| Ends(halved(lower), halved(upper)));
        let place = |j: i32| match &support {
            None => Rational::from((j, GRID - j)),
            Some(Ends(lower, upper)) => {
                let left = lower.clone().unwrap_or_else(|| upper.clone().unwrap_or(2.into()) - 4);
                let width = upper.clone().map_or(4.into(), |upper| upper - &left);
                width * j / GRID + left
            }
        };
        let mut spare: Vec<_> = (1..GRID).map(place).collect();
        rng.shuffle(&mut spare);
        Self { order, support, nodes: Vec::new(), excesses: 0, zeros: vec![1.into()], spare }
    }

    pub fn ends(&self) -> Ends {
        self.support.clone().unwrap_or(Ends(Some(0.into()), None))
    }

    fn is_line(&self) -> bool {
        matches!(self.support, Some(Ends(None, None)))
    }

    /// Whether an excess of either sign can make up the top entry.
    pub fn has_free_top(&self) -> bool {
        self.is_line() && self.order % 2 == 1
    }

    /// The degree that the dual can have beyond that of its zeros. Each excess is a zero at infinity, which on the line is a double one,
    /// but for that of a free top.
    pub fn room(&self) -> usize {
        let at_infinity = match self.excesses {
            count if self.has_free_top() => (2 * count).max(2) - 1,
            count if self.is_line() => 2 * count,
            count => count,
        };
        self.order + 1 - self.zeros.len() - at_infinity
    }

    /// Gives the dual a double zero.
    pub fn touch(&mut self, place: &Rational) {
        self.zeros = multiply(&self.zeros, &multiply(&factor(place), &factor(place)));
    }

    pub fn add_inner(&mut self, node: Rational) {
        self.touch(&node);
        self.nodes.push(node);
    }

    /// Adds some of the ends and up to four inner nodes, and leaves the dual the `reserved` degrees.
    pub fn add_terms(&mut self, rng: &mut Rng, reserved: usize) {
        let Ends(lower, upper) = self.ends();
        self.excesses = usize::from(self.has_free_top() && rng.u8(..8) > 0);
        let can_take_infinity = lower.is_none() || upper.is_none();
        if can_take_infinity && self.room() >= reserved + 2 && rng.u8(..4) == 0 {
            self.excesses = 1 + usize::from(self.has_free_top());
        }
        for (end, sign) in [(lower, 1), (upper, -1)] {
            if let Some(end) = end.filter(|_| self.room() > reserved && rng.u8(..4) == 0) {
                self.zeros = multiply(&self.zeros, &multiply(&factor(&end), &[sign.into()]));
                self.nodes.push(end);
            }
        }
        for _ in 0..rng.usize(1..5).min(self.room().saturating_sub(reserved) / 2) {
            let node = self.spare.pop().unwrap();
            self.add_inner(node);
        }
    }

    /// Minus the zeros, times a positive polynomial that uses all the room. Where an odd degree is left on the line, no such
    /// polynomial exists, and the dual's top coefficient is zero.
    fn dual(&self) -> Vec<Rational> {
        let room = self.room();
        let circle = binomials(room / 2).into_iter().flat_map(|ways| [-ways, 0.into()]);
        let mut dual = multiply(&self.zeros, &circle.take(room / 2 * 2 + 1).collect::<Vec<_>>());
        match self.ends() {
            Ends(Some(lower), _) if room % 2 == 1 => dual = multiply(&dual, &factor(&(lower - 1))),
            Ends(_, Some(upper)) if room % 2 == 1 => dual = multiply(&dual, &[upper + 1, (-1).into()]),
            _ => {}
        }
        dual.resize(self.order + 1, 0.into());
        dual
    }
}

/// A problem, and its nearest point.
pub struct Planted {
    pub face: Face,
    pub metric: Metric,
    /// One for each node, and then the excesses.
    pub weights: Vec<Rational>,
    pub dual: Vec<Rational>,
    pub kept: Vec<usize>,
    pub rank: Option<usize>,
    pub is_exact: bool,
    /// The bits of the answer.
    pub bits: u32,
    /// The covariance is `diag(variances) + common·commonᵀ`.
    variances: Vec<Rational>,
    common: Vec<Rational>,
    /// What an entry is multiplied by as it is given: `C(d,k)` for counts.
    units: Vec<Rational>,
    is_counts: bool,
    /// For the start.
    rng: Rng,
}

impl Planted {
    /// Terms of about equal size in the norm, and a step off the cone of `2^step` times that.
    pub fn new(rng: &mut Rng, mut face: Face, metric: Metric, step: i32) -> Self {
        let order = face.order;
        let is_tensor = face.support.is_none();
        let metric = if metric == Metric::HilbertSchmidt && !is_tensor { Metric::Weights } else { metric };
        let ones = vec![Rational::from(1); order + 1];
        let ways = if is_tensor { binomials(order) } else { ones.clone() };
        let errors: Vec<_> =
            ways.iter().map(|ways| Rational::from(rng.i32(1..8)) >> (exponent(ways) / 2)).collect();
        let variances: Vec<_> = match metric {
            Metric::HilbertSchmidt => ways.iter().map(|ways| ways.clone().recip()).collect(),
            _ => errors.iter().map(|error| error.clone().square()).collect(),
        };
        // Correlations go up to 1 − 10⁻⁷.
        let loading = if metric == Metric::Covariance { 1 << rng.i32(0..11) } else { 0 };
        let common = errors.iter().map(|error| error.clone() * loading * rng.i32(-2..=2)).collect();

        face.nodes.sort();
        let level = |k: usize| f64::from(exponent(&variances[k])) / 2.0;
        let mut weight = |size: f64| Rational::from(rng.i32(1..10)) >> size as i32;
        let peak = |node: &Rational| {
            let rise = node.to_f64().abs().log2();
            (1..=order).map(|k| k as f64 * rise - level(k)).fold(-level(0), f64::max)
        };
        let mut weights: Vec<_> = face.nodes.iter().map(|node| weight(peak(node))).collect();
        weights.extend((order + 1 - face.excesses..=order).map(|k| weight(-level(k))));
        let is_falling = order % 2 == 1 && face.ends().0.is_none() && (!face.has_free_top() || rng.bool());
        if let Some(top) = weights.last_mut().filter(|_| face.excesses > 0 && is_falling) {
            *top *= -1;
        }

        let dual = face.dual();
        let square: Rational =
            dual.iter().zip(&variances).map(|(y, variance)| y.clone().square() * variance).sum();
        let dual = dual.into_iter().map(|y| y << (step - exponent(&square) / 2)).collect();
        let is_counts = is_tensor && rng.bool();
        Self {
            face,
            metric,
            weights,
            dual,
            kept: Vec::new(),
            rank: None,
            is_exact: order <= 40 && rng.bool(),
            bits: if order <= 12 && rng.u8(..16) == 0 { rng.u32(54..240) } else { 53 },
            variances,
            common,
            units: if is_counts { ways } else { ones },
            is_counts,
            rng: rng.clone(),
        }
    }

    fn nearest(&self) -> Vec<Rational> {
        let (weights, excess) = self.weights.split_at(self.face.nodes.len());
        let mut entries = vec![Rational::new(); self.face.order + 1];
        for (node, weight) in self.face.nodes.iter().zip(weights) {
            let mut part = weight.clone();
            for entry in &mut entries {
                *entry += &part;
                part *= node;
            }
        }
        entries.iter_mut().rev().zip(excess.iter().rev()).for_each(|(entry, excess)| *entry += excess);
        entries
    }

    /// `C·y`, for the covariance of the other entries given that the kept ones have no error. A kept entry's y is its multiplier.
    pub fn step(&self) -> Vec<Rational> {
        let is_kept = |k: &usize| self.kept.contains(k);
        let places = || 0..=self.face.order;
        let known: Rational =
            places().filter(is_kept).map(|k| self.common[k].clone().square() / &self.variances[k]).sum();
        let along: Rational =
            places().filter(|k| !is_kept(k)).map(|k| self.common[k].clone() * &self.dual[k]).sum();
        let along: Rational = along / (known + 1);
        let step = |k: usize| self.variances[k].clone() * &self.dual[k] + along.clone() * &self.common[k];
        places().map(|k| if is_kept(&k) { 0.into() } else { step(k) }).collect()
    }

    /// `xᵀ·diag(variances)⁻¹·y`.
    fn plain_product(&self, x: &[Rational], y: &[Rational]) -> Float {
        let rounded = |x: &Rational| Float::with_val(512, x);
        let products =
            x.iter().zip(y).zip(&self.variances).map(|((x, y), v)| rounded(x) * rounded(y) / rounded(v));
        products.fold(Float::new(512), |sum, product| sum + product)
    }

    /// By Sherman and Morrison's formula.
    fn norm(&self, x: &[Rational]) -> Float {
        let shared = self.plain_product(x, &self.common).square();
        let spread: Float = self.plain_product(&self.common, &self.common) + 1;
        (self.plain_product(x, x) - shared / spread).sqrt()
    }

    fn objective(&self) -> Objective {
        let variance = |k: usize| self.variances[k].clone() * &self.units[k] * &self.units[k];
        let places = || 0..=self.face.order;
        let objective = Objective::new().keep(self.kept.clone());
        let objective = self.rank.into_iter().fold(objective, Objective::rank);
        match self.metric {
            Metric::HilbertSchmidt => objective,
            Metric::Weights => objective.weights(places().map(|k| variance(k).recip())),
            Metric::Errors => objective.errors(places().map(|k| root(&self.variances[k]) * &self.units[k])),
            Metric::Covariance => {
                let common: Vec<_> =
                    self.common.iter().zip(&self.units).map(|(c, unit)| c.clone() * unit).collect();
                let entry =
                    |i: usize, j: usize| common[i].clone() * &common[j] + variance(i) * u8::from(i == j);
                objective.covariance(places().map(|i| places().map(|j| entry(i, j)).collect::<Vec<_>>()))
            }
        }
    }

    /// The rounded reading gets the same numbers and the tolerance of the answer's type, so that the optimum is still the planted one.
    fn problem(&self, entries: &[Rational]) -> AnyProblem {
        let given = entries.iter().zip(&self.units).map(|(entry, unit)| entry.clone() * unit);
        let problem: AnyProblem = match &self.face.support {
            Some(ends) => Moments::new(given, support_of(ends)).unwrap().into(),
            None if self.is_counts => BinaryTensor::from_counts(given).unwrap().into(),
            None => BinaryTensor::new(given).unwrap().into(),
        };
        let epsilons = if self.is_exact { 0 } else { 8 * entries.len() };
        problem.with_tolerance(self.epsilon() * epsilons).unwrap()
    }

    fn epsilon(&self) -> Rational {
        Rational::from(2) >> self.bits
    }

    /// Asks for the nearest point within so many `steps`, and holds it against the planted one. Then does so from a good or a bad start.
    pub fn recover(&self, steps: u64) -> Checked<Nearest<BigFloat>> {
        let nearest = self.nearest();
        let step = self.step();
        let entries: Vec<_> = nearest.iter().zip(&step).map(|(x, step)| x.clone() + step).collect();
        let problem = self.problem(&entries);
        let recover_from = |nodes: &[Number]| {
            let solver = within_steps(Solver::<BigFloat>::new().bits(self.bits), steps);
            let found = answered(solver.nearest_with(&problem, &self.objective().starting_at(nodes)));
            let checked =
                found.and_then(|found| self.check(&found, &nearest, &step, &entries).map(|()| found));
            checked.map_err(|fault| format!("{fault}: {self}, from {nodes:?}"))
        };
        recover_from(&start(&mut self.rng.clone(), &recover_from(&[])?))
    }

    fn check(
        &self,
        found: &Nearest<BigFloat>,
        nearest: &[Rational],
        step: &[Rational],
        entries: &[Rational],
    ) -> Checked {
        let epsilon = self.epsilon();
        let fitted: Vec<_> =
            found.entries().iter().zip(&self.units).map(|(x, unit)| exact(x) / unit).collect();
        let miss: Vec<_> =
            fitted.iter().zip(nearest).map(|(found, planted)| found.clone() - planted).collect();
        // The promise, and the rounding of the entries, which a covariance can magnify as far as its diagonal does.
        let rounding = self.plain_product(nearest, nearest).sqrt();
        let allowed = (self.norm(entries) * (16 * entries.len()) + rounding) * &epsilon;
        require!(
            self.norm(&miss) <= allowed,
            "the entries are {:.3} times too far off",
            self.norm(&miss) / allowed
        );
        for &k in &self.kept {
            let miss = miss[k].clone().abs();
            require!(miss <= nearest[k].clone().abs() * &epsilon, "the kept entry {k} has moved");
        }

        let distance = self.norm(step);
        let has_errors = matches!(self.metric, Metric::Errors | Metric::Covariance);
        let digits = if self.is_exact { epsilon.clone() * 2 } else { Rational::from(1) >> 12 };
        let miss = (distance.clone() - exact(found.distance())).abs();
        require!(
            miss <= distance.clone() * digits && miss <= allowed + distance.clone() * &epsilon,
            "the distance has a wrong digit"
        );
        if has_errors && self.kept.is_empty() && self.rank.is_none() {
            require!(found.inequality().len() == entries.len(), "there is no inequality");
            let distance = distance.to_rational().unwrap();
            let miss = |(k, c): (usize, &BigFloat)| {
                (exact(c) * &self.units[k] + self.dual[k].clone() / &distance) * &self.variances[k]
            };
            let miss: Vec<_> = found.inequality().iter().enumerate().map(miss).collect();
            require!(self.plain_product(&miss, &miss).sqrt() <= epsilon << 16, "another inequality");
        } else {
            require!(found.inequality().is_empty(), "an inequality that means nothing");
        }
        if self.is_exact { self.check_terms(found.decomposition()) } else { Ok(()) }
    }

    fn check_terms(&self, terms: &Decomposition<BigFloat>) -> Checked {
        let mut nodes = self.face.nodes.clone();
        let mut weights = self.weights.clone();
        if self.face.support.is_none() {
            for (node, weight) in nodes.iter_mut().zip(&mut weights) {
                let length: Rational = node.clone() + 1;
                *weight *= power(&length, self.face.order);
                *node /= length;
            }
            nodes.resize(weights.len(), 1.into());
        }
        let counts = [terms.rank(), terms.excess().len()];
        require!(counts == [nodes.len(), weights.len() - nodes.len()], "{counts:?} nodes and excesses");
        let is_near = |found: &BigFloat, planted: &Rational, size: &Rational| {
            (exact(found) - planted).abs() <= size.clone().abs() * self.epsilon() * 2
        };
        let widest =
            nodes.iter().map(|node| node.clone().abs()).max().filter(|_| self.face.ends().is_signed());
        for (found, node) in terms.nodes().iter().zip(&nodes) {
            require!(
                is_near(found, node, widest.as_ref().unwrap_or(node)),
                "the node {} is {found}",
                node.to_f64()
            );
        }
        for (found, weight) in terms.weights().iter().chain(terms.excess()).zip(&weights) {
            require!(is_near(found, weight, weight), "the weight {} is {found}", Float::with_val(64, weight));
        }
        Ok(())
    }
}

impl std::fmt::Display for Planted {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { face: Face { order, support, nodes, excesses, .. }, kept, is_exact, bits, .. } = self;
        let nodes: Vec<_> = nodes.iter().map(Rational::to_f64).collect();
        let sizes: Vec<_> = self.weights.iter().map(exponent).collect();
        write!(
            f,
            "order {order} on {support:?}, nodes {nodes:.3?}, {excesses} excesses, exponents {sizes:?}, "
        )?;
        write!(f, "kept {kept:?}, exact: {is_exact}, {bits} bits")
    }
}
