//! A random mixture of kernels, and its moments in any basis.

use bincp::rug::Float;
use bincp::rug::ops::Pow;
use bincp::{Basis, Density, Family, Field, Support};
use fastrand::Rng;

use crate::exact;

#[derive(Clone, Debug)]
pub struct Mixture {
    pub family: Family,
    /// The ends of the support.
    pub ends: [f64; 2],
    /// Rising.
    pub nodes: Vec<Float>,
    pub weights: Vec<Float>,
    pub width: Float,
}

impl Mixture {
    pub fn support(&self) -> Support {
        Support::interval(self.ends[0], self.ends[1]).unwrap()
    }

    /// The end from which a kernel is measured, and the unit in which it is, with its sign.
    pub fn frame(&self) -> (f64, f64) {
        match self.ends.map(f64::is_finite) {
            [true, true] => (self.ends[0], self.ends[1] - self.ends[0]),
            [true, false] => (self.ends[0], 1.0),
            [false, true] => (self.ends[1], -1.0),
            [false, false] => (0.0, 1.0),
        }
    }

    /// The first `len` moments, by the textbook's formula for each family.
    pub fn moments(&self, len: usize, bits: u32) -> Vec<Float> {
        let (end, unit) = self.frame();
        let width = Float::with_val(bits, &self.width);
        let variance = width.clone().square();
        let growth: Vec<Float> = match self.family {
            Family::Lognormal => (0..len).map(|k| (variance.clone() * (k as f64 + 0.5)).exp()).collect(),
            _ => Vec::new(),
        };
        let mut sums = vec![Float::new(bits); len];
        for (node, weight) in self.nodes.iter().zip(&self.weights) {
            let x = (Float::with_val(bits, node) - end) / unit;
            let mut older = Float::new(bits);
            let mut moment = Float::with_val(bits, weight);
            for (k, sum) in sums.iter_mut().enumerate() {
                *sum += &moment;
                let next = match self.family {
                    Family::Normal => x.clone() * &moment + older * &variance * k,
                    Family::Gamma => (width.clone() * k + &x) * &moment,
                    Family::Lognormal => x.clone() * &growth[k] * &moment,
                    _ => (width.clone() * k + &x) * &moment / (width.clone() * k + 1),
                };
                older = std::mem::replace(&mut moment, next);
            }
        }
        integrals(sums, |_| [Float::with_val(bits, unit), Float::with_val(bits, end), Float::new(bits)])
    }

    /// How many bits below the moments the least of their margins lies, about. A tolerance much finer than that leaves no shorter
    /// mixture. Pivot k of the nodes is at least that of the outer k + 1, which is `1/Σ 1/(w·Π gap²)`.
    pub fn depth(&self, basis: &Basis) -> f64 {
        let rank = self.nodes.len();
        let moments = self.moments(2 * rank + 1, 64 + 8 * rank as u32);
        let (end, unit) = self.frame();
        let mut atoms: Vec<_> =
            self.nodes.iter().zip(&self.weights).map(|(x, w)| [x.to_f64(), w.to_f64()]).collect();
        atoms.sort_by(|a, b| (b[0] - end).abs().total_cmp(&(a[0] - end).abs()));
        let width = self.width.to_f64();
        let mut pivots: Vec<f64> = (1..=rank)
            .map(|count| {
                let outer = &atoms[..count];
                let gaps = |x: f64| {
                    outer.iter().filter(move |[y, _]| *y != x).map(move |[y, _]| (x - y).abs().log2())
                };
                outer
                    .iter()
                    .map(|&[x, w]| w.log2() + 2.0 * gaps(x).sum::<f64>())
                    .fold(f64::INFINITY, f64::min)
            })
            .collect();
        let outermost = (atoms[0][0] - end).abs();
        let variance = match self.family {
            Family::Normal => width * width,
            Family::Gamma => width * outermost,
            Family::Lognormal => (width * outermost).powi(2).min(outermost * outermost),
            _ => width / (1.0 + width) * unit * unit / 16.0,
        };
        if width > 0.0 {
            pivots.push(pivots[rank - 1] + variance.log2());
        }
        // A monic polynomial of the basis is about as large as the power of x plus its largest root.
        let size = |k: usize| {
            let degree = 2.0 * k as f64;
            let root = match basis {
                Basis::Hermite => degree.sqrt(),
                Basis::Laguerre => degree,
                Basis::Legendre => 2.0,
                _ => 0.0,
            };
            let mass = moments[0].to_f64().log2();
            let typical = ((moments[2 * k].clone().log2().to_f64() - mass) / degree.max(1.0)).exp2();
            mass + degree * (typical + root).max(f64::MIN_POSITIVE).log2()
        };
        pivots.iter().enumerate().map(|(k, pivot)| size(k) - pivot).fold(0.0, f64::max)
    }

    /// Whether it has the first `len` of these `moments`, to so many `bits`. An odd one may cancel, and is held to its neighbours.
    pub fn has(&self, moments: &[Float], len: usize, bits: f64) -> bool {
        let tolerance = Float::with_val(53, -bits).exp2();
        self.moments(len, moments[0].prec()).into_iter().enumerate().all(|(k, own)| {
            let size = (moments[k - k % 2].clone() * &moments[k + k % 2]).sqrt();
            (own - &moments[k]).abs() <= size * &tolerance
        })
    }

    /// Whether it is the `planted` one, to a `relative` error.
    pub fn is(&self, planted: &Self, relative: f64) -> bool {
        let (end, _) = self.frame();
        let is_near = |a: &Float, b: &Float, size: f64| (a.clone() - b).abs() <= relative * size;
        // A node on an end, or at 0 on the line, has no size of its own.
        let least = if self.family == Family::Normal { 1.0 } else { 1e-3 };
        self.nodes.len() == planted.nodes.len()
            && is_near(&self.width, &planted.width, planted.width.to_f64())
            && self.weights.iter().zip(&planted.weights).all(|(a, b)| is_near(a, b, b.to_f64()))
            && self
                .nodes
                .iter()
                .zip(&planted.nodes)
                .all(|(a, b)| is_near(a, b, (b.to_f64() - end).abs().max(least)))
    }

    pub fn with(&self, nodes: Vec<Float>, weights: Vec<Float>, width: Float) -> Self {
        Self { nodes, weights, width, ..*self }
    }

    pub fn of<T: Field>(&self, density: &Density<T>) -> Self {
        let float = |x: &T| {
            let value = exact(x);
            Float::with_val(value.numer().significant_bits().max(53), value)
        };
        let list = |numbers: &[T]| numbers.iter().map(float).collect();
        self.with(list(density.nodes()), list(density.weights()), float(density.width()))
    }
}

impl std::fmt::Display for Mixture {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let list = |numbers: &[Float]| numbers.iter().map(|x| x.to_f32()).collect::<Vec<_>>();
        let Self { family, ends, nodes, weights, width } = self;
        write!(
            f,
            "{family:?} on {ends:?}: σ {} at {:?} with {:?}",
            width.to_f32(),
            list(nodes),
            list(weights)
        )
    }
}

/// The integrals of `Pₖ₊₁ = (a·x + b)·Pₖ − c·Pₖ₋₁`, from those of the powers.
fn integrals(powers: Vec<Float>, step: impl Fn(usize) -> [Float; 3]) -> Vec<Float> {
    let mut older = vec![Float::new(53); powers.len()];
    let mut row = powers;
    let mut firsts = Vec::new();
    while let Some(first) = row.first() {
        let [a, b, c] = step(firsts.len());
        firsts.push(first.clone());
        let entry = |(pair, old): (&[Float], &Float)| pair[1].clone() * &a + &pair[0] * &b - old * &c;
        let next = row.windows(2).zip(&older).map(entry).collect();
        older = std::mem::replace(&mut row, next);
    }
    firsts
}

/// The entries in a `basis`, for the `powers` on a support with these `ends`.
pub fn entries_in(basis: &Basis, powers: &[Float], [lower, upper]: [f64; 2]) -> Vec<Float> {
    let float = |x: f64| Float::with_val(powers[0].prec(), x);
    let mean = powers[1].clone() / &powers[0];
    let mut entries = integrals(powers.to_vec(), |k| {
        let k = k as f64;
        match basis {
            Basis::Powers => [1.0, 0.0, 0.0].map(float),
            Basis::Hermite => [1.0, 0.0, k].map(float),
            Basis::Laguerre => [-1.0, 2.0 * k + 1.0, k].map(|x| float(x) / (k + 1.0)),
            Basis::Legendre => {
                [2.0 * (2.0 * k + 1.0), -(lower + upper) * (2.0 * k + 1.0), k * (upper - lower)]
                    .map(|x| float(x) / ((k + 1.0) * (upper - lower)))
            }
            _ => [float(1.0), -mean.clone(), float(0.0)],
        }
    });
    if matches!(basis, Basis::Central | Basis::Standardized) {
        entries[1] = mean;
        entries[2..].iter_mut().for_each(|entry| *entry /= &powers[0]);
    }
    if *basis == Basis::Standardized {
        let deviation = entries[2].clone().sqrt();
        entries
            .iter_mut()
            .enumerate()
            .skip(3)
            .for_each(|(k, entry)| *entry /= deviation.clone().pow(k as u32));
        entries[2] = deviation;
        entries.remove(0);
    }
    entries
}

/// So many kernels, evenly or over decades, from very narrow to wider than their range. With `point_mass`, one is on an end.
pub fn plant(rng: &mut Rng, family: Family, rank: usize, point_mass: bool) -> Mixture {
    let end = [0.0, 0.0, 0.0, 0.5, -1.0, -0.25][rng.usize(..6)];
    let ends = match family {
        Family::Normal => [f64::NEG_INFINITY, f64::INFINITY],
        Family::Beta => [end, end + [1.0, 2.0][rng.usize(..2)]],
        _ if rng.u8(..4) == 0 => [f64::NEG_INFINITY, end],
        _ => [end, f64::INFINITY],
    };
    let slots = rank * [1, 1, 2, 4][rng.usize(..4)];
    let mut chosen = rng.choose_multiple(0..slots, rank);
    chosen.sort();
    let mut distances: Vec<f64> =
        chosen.iter().map(|&slot| (4 * slot + rng.usize(1..=3)) as f64 / (4 * slots) as f64).collect();
    match family {
        Family::Normal => {
            let centre = [0.5, 0.5, 0.25, -1.0][rng.usize(..4)];
            distances.iter_mut().for_each(|x| *x = 4.0 * (*x - centre));
        }
        Family::Gamma | Family::Lognormal if rank <= 12 && rng.u8(..3) == 0 => {
            distances.iter_mut().zip(0..).for_each(|(x, i)| *x *= 3f64.powi(i));
        }
        _ => {}
    }
    if point_mass {
        // Of beta kernels, either outer one or both. One at least keeps its width.
        let choice = if family == Family::Beta { rng.usize(..rank.min(3)) } else { 0 };
        if choice != 1 {
            distances[0] = 0.0;
        }
        if choice != 0 {
            distances[rank - 1] = 1.0;
        }
    }
    let width = match rng.u8(..8) {
        0 => 2f64.powi(-rng.i32(8..30)),
        1 | 2 if rank <= 12 => 1.0 / f64::from(rng.u8(1..=8)),
        _ => f64::from(rng.u8(5..=40)) / (100 * rank) as f64,
    };
    let mut planted =
        Mixture { family, ends, nodes: Vec::new(), weights: Vec::new(), width: Float::with_val(53, width) };
    let (end, unit) = planted.frame();
    planted.nodes = distances.iter().map(|x| Float::with_val(53, end + unit * x)).collect();
    planted.nodes.sort_by(Float::total_cmp);
    let faintest = if rng.u8(..8) == 0 { 20 } else { 0 };
    let weight = |_| Float::with_val(53, rng.u8(1..10)) >> rng.u32(..=faintest);
    planted.weights = (0..rank).map(weight).collect();
    planted
}
