//! The recurrence of a planted measure and the terms of its Gauss rule, in wide floats. It shares no code with the library.

use bincp::rug::Float;

use crate::{Checked, require};

/// Of a rule with more nodes than this, only about so many are compared. Each costs as much as the recurrence is long.
const MOST_COMPARED: usize = 24;

/// From a start that is right to a few digits, so many of Newton's steps give far more than a double has.
const NEWTON_STEPS: usize = 7;

/// `pₖ₊₁ = (x − αₖ)·pₖ − βₖ·pₖ₋₁`, with the mass as `β₀`.
#[derive(Default)]
pub struct Recurrence {
    pub alpha: Vec<Float>,
    pub beta: Vec<Float>,
}

/// How far one term of a rule is from the planted one.
pub struct Miss {
    /// The planted node.
    pub node: f64,
    /// The distance from that to the nearest other node, or its own size if it is alone.
    pub gap: f64,
    pub of_node: f64,
    /// Relative to the weight.
    pub of_weight: f64,
}

impl Recurrence {
    /// From the `[αₖ, βₖ]` of each of so many `rows`.
    pub fn from_rows(rows: usize, row: impl FnMut(u32) -> [Float; 2]) -> Self {
        let (alpha, beta) = (0..rows as u32).map(row).map(<(Float, Float)>::from).unzip();
        Self { alpha, beta }
    }

    /// By Stieltjes's procedure.
    pub fn of_points(points: &[[Float; 2]], rows: usize) -> Self {
        let number = |n: u8| Float::with_val(points[0][0].prec(), n);
        let mut values = vec![[number(0), number(1)]; points.len()];
        let mut norm = number(1);
        Self::from_rows(rows, |_| {
            let mut mass = number(0);
            let mut moment = number(0);
            for ([place, weight], [_, value]) in points.iter().zip(&values) {
                let term = value.clone().square() * weight;
                moment += &term * place;
                mass += term;
            }
            let alpha = moment / &mass;
            let beta = mass.clone() / &norm;
            for ([place, _], pair) in points.iter().zip(&mut values) {
                pair[0] = (place.clone() - &alpha) * &pair[1] - pair[0].clone() * &beta;
                pair.swap(0, 1);
            }
            norm = mass;
            [alpha, beta]
        })
    }

    /// By Chebyshev's algorithm. A row holds `∫ xʲ·pₖ` for each j.
    pub fn of_moments(moments: Vec<Float>) -> Self {
        let zero = Float::new(moments[0].prec());
        let mut before = vec![zero.clone(); moments.len()];
        let mut row = moments;
        Self::from_rows(row.len() / 2, |k| {
            let k = k as usize;
            let mut alpha = row[k + 1].clone() / &row[k];
            let mut beta = row[k].clone();
            if k > 0 {
                alpha -= before[k].clone() / &before[k - 1];
                beta /= &before[k - 1];
            }
            let entry = |j: usize| row[j + 1].clone() - &alpha * &row[j] - &beta * &before[j];
            let next = (0..row.len() - 1).map(entry).collect();
            before = std::mem::replace(&mut row, next);
            [alpha, beta]
        })
    }

    /// That of `location + scale·x`.
    pub fn moved(mut self, location: f64, scale: f64) -> Self {
        for alpha in &mut self.alpha {
            *alpha = alpha.clone() * scale + location;
        }
        for beta in &mut self.beta[1..] {
            *beta = beta.clone() * scale * scale;
        }
        self
    }

    /// Compares a rule with the Gauss rule. If each node misses by less than half its gap, each has a root of its own.
    pub fn misses(&self, nodes: &[f64], weights: &[f64]) -> Checked<Vec<Miss>> {
        let len = self.alpha.len();
        require!(nodes.len() == len, "{} nodes, where {len} were planted", nodes.len());
        let miss = |j: usize| {
            let [node, weight] = self.term_near(nodes[j]);
            let neighbours = &nodes[j.saturating_sub(1)..len.min(j + 2)];
            let gap = neighbours.windows(2).map(|pair| pair[1] - pair[0]).reduce(f64::min);
            Miss {
                node: node.to_f64(),
                gap: gap.unwrap_or(node.to_f64().abs()),
                of_node: (node - nodes[j]).to_f64().abs(),
                of_weight: (weights[j] / weight - 1u8).to_f64().abs(),
            }
        };
        Ok((0..len - 1).step_by(len.div_ceil(MOST_COMPARED)).chain([len - 1]).map(miss).collect())
    }

    /// The root of the last polynomial next to `start`, and its weight by the formula of Christoffel and Darboux.
    fn term_near(&self, start: f64) -> [Float; 2] {
        let bits = self.beta[0].prec();
        let norm = self.beta.iter().fold(Float::with_val(bits, 1), |norm, beta| norm * beta);
        let mut node = Float::with_val(bits, start);
        let mut weight = Float::new(bits);
        for _ in 0..NEWTON_STEPS {
            let mut values = [0, 1].map(|n| Float::with_val(bits, n));
            let mut slopes = [0, 0].map(|n| Float::with_val(bits, n));
            for (alpha, beta) in self.alpha.iter().zip(&self.beta) {
                let offset = node.clone() - alpha;
                slopes[0] *= beta;
                slopes[0] = -slopes[0].clone() + &offset * &slopes[1] + &values[1];
                values[0] = offset * &values[1] - beta * &values[0];
                slopes.swap(0, 1);
                values.swap(0, 1);
            }
            node -= values[1].clone() / &slopes[1];
            let next = norm.clone() / (slopes[1].clone() * &values[0] - &slopes[0] * &values[1]);
            let is_settled = (weight / &next - 1u8).abs() < 1e-20;
            weight = next;
            if is_settled {
                break;
            }
        }
        [node, weight]
    }
}
