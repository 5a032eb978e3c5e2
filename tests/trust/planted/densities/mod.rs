//! Mixtures of kernels of one width, in every family, for the solver and for the batch.

use bincp::rug::Float;
use bincp::rug::ops::Pow;
use bincp::{
    Basis, Batch, BigFloat, Densities, Density, Family, Field, Moments, Number, Outcome, Solver, Support,
};
use fastrand::Rng;

use super::{answered, realized, within_steps};
use crate::{Checked, exact, require};

/// A narrow kernel far from its end, and two rows whose margins are clear in Legendre's basis but not as powers. Then three
/// whose check in doubles cancels, on a support around 0, two with a point mass on each end, and one that cancels past double-double.
const REGRESSIONS: [u64; 9] = [1728, 3506, 3992, 7342, 8174, 10_897, 4885, 8039, 11_985];

/// One case in so many has from 13 to 40 kernels.
const LONG_EVERY: u64 = 401;

/// One in so many has from 41 to 150, and the first of them has 150. That takes as long as 20,000 of the others.
const LONGEST_EVERY: u64 = 50_021;

/// The default tolerance is 10⁻¹⁰.
const DEFAULT_BITS: f64 = 33.3;

#[derive(Clone, Debug)]
struct Mixture {
    family: Family,
    /// The ends of the support.
    ends: [f64; 2],
    /// Rising.
    nodes: Vec<Float>,
    weights: Vec<Float>,
    width: Float,
}

impl Mixture {
    fn support(&self) -> Support {
        Support::interval(self.ends[0], self.ends[1]).unwrap()
    }

    /// The end from which a kernel is measured, and the unit in which it is, with its sign.
    fn frame(&self) -> (f64, f64) {
        match self.ends.map(f64::is_finite) {
            [true, true] => (self.ends[0], self.ends[1] - self.ends[0]),
            [true, false] => (self.ends[0], 1.0),
            [false, true] => (self.ends[1], -1.0),
            [false, false] => (0.0, 1.0),
        }
    }

    /// The first `len` moments, by the textbook's formula for each family.
    fn moments(&self, len: usize, bits: u32) -> Vec<Float> {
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
    fn depth(&self, basis: &Basis) -> f64 {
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
    fn has(&self, moments: &[Float], len: usize, bits: f64) -> bool {
        let tolerance = Float::with_val(53, -bits).exp2();
        self.moments(len, moments[0].prec()).into_iter().enumerate().all(|(k, own)| {
            let size = (moments[k - k % 2].clone() * &moments[k + k % 2]).sqrt();
            (own - &moments[k]).abs() <= size * &tolerance
        })
    }

    /// Whether it is the `planted` one, to a `relative` error.
    fn is(&self, planted: &Self, relative: f64) -> bool {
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

    fn with(&self, nodes: Vec<Float>, weights: Vec<Float>, width: Float) -> Self {
        Self { nodes, weights, width, ..*self }
    }

    fn of<T: Field>(&self, density: &Density<T>) -> Self {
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
fn entries_in(basis: &Basis, powers: &[Float], [lower, upper]: [f64; 2]) -> Vec<Float> {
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
fn plant(rng: &mut Rng, family: Family, rank: usize, point_mass: bool) -> Mixture {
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

/// What is asked for: the planted kernels, and how many moments they have.
struct Case {
    planted: Mixture,
    powers: Vec<Float>,
    matched: usize,
    /// Whether the tolerance is so fine that no other mixture is as short, unless it has the same moments exactly.
    is_determined: bool,
    is_in_powers: bool,
    is_rounded: bool,
    tolerance_bits: f64,
}

impl Case {
    fn judge(&self, found: &Mixture, matched: usize, relative: f64) -> Checked<&'static str> {
        let planted = &self.planted;
        let len = self.powers.len();
        // In another basis, doubles stand for other powers than the planted ones, and an ordinary rule is checked in that basis.
        let is_checked_in_powers = self.is_in_powers || !self.is_rounded && found.width > 0;
        require!(
            !is_checked_in_powers || found.has(&self.powers, matched, self.tolerance_bits),
            "a matched moment is missed by {found}"
        );
        if !self.is_determined {
            return Ok("within the tolerance");
        } else if matched == self.matched && found.is(planted, relative) {
            return Ok(if matched < len { "a heavy tail" } else { "the planted kernels" });
        }
        // Beta kernels can meet the boundary at several widths. Only a further moment tells those apart. And two that
        // are one width apart can add up to a single wider one.
        let rank = planted.nodes.len();
        let is_as_short = found.nodes.len() < rank || found.nodes.len() == rank && len == 2 * rank + 1;
        let is_rival = planted.family == Family::Beta && is_as_short;
        let is_apart = (found.width.to_f64() / planted.width.to_f64() - 1.0).abs() > relative;
        require!(is_rival && is_apart && found.width > 0, "another mixture: {found}");
        Ok("beta kernels of another width")
    }

    fn ask<T: Field>(
        &self,
        solver: Solver<T>,
        moments: &Moments,
        implied: usize,
        relative: f64,
    ) -> Checked<&'static str> {
        let size = self.powers.len() as u64;
        let steps = (2000 + 200 * size) * size * (2 + self.tolerance_bits as u64 / 32);
        let density = realized(within_steps(solver, steps).density(moments, self.planted.family))?;
        require!(density.report().exhausted().is_none(), "it ran out of digits");
        let found = self.planted.of(&density);
        let matched = density.matched() + implied;
        require!(matched >= self.matched, "{matched} of {size} moments, by {found}");
        self.judge(&found, matched, relative)
    }

    fn ask_batch(&self, row: &[f64], relative: f64) -> Checked<&'static str> {
        let batch = answered(Batch::new(row.len()))?.support(self.planted.support());
        let mut nodes = vec![0.0; batch.density_len()];
        let mut weights = nodes.clone();
        let mut width = [0.0];
        let [mut rank, mut matched, mut outcome] = [[0]; 3];
        let found = Densities {
            nodes: &mut nodes,
            weights: &mut weights,
            widths: &mut width,
            ranks: &mut rank,
            matched: &mut matched,
            outcomes: &mut outcome,
        };
        answered(batch.densities(row, self.planted.family, found))?;
        require!(rank[0] > 0, "the code {}", rank[0]);
        let matched = matched[0] as usize;
        let expected = match (matched == self.powers.len(), width[0] > 0.0) {
            (true, true) => Outcome::Realized,
            (true, false) => Outcome::Boundary,
            (false, _) => Outcome::Truncated,
        };
        require!(outcome[0] == expected.code(), "the outcome {} with {matched} moments", outcome[0]);
        let list =
            |numbers: &[f64]| numbers[..rank[0] as usize].iter().map(|x| Float::with_val(53, x)).collect();
        let found = self.planted.with(list(&nodes), list(&weights), Float::with_val(53, width[0]));
        // The manual lets a batch truncate near a rank boundary, and where a moment cancels past the digits of double-double.
        let (end, _) = self.planted.frame();
        let is_visible = |k: &usize| row[0] * (2.0 * end).abs().powi(*k as i32) < 1e18 * row[k + k % 2];
        let visible = (0..self.matched).take_while(is_visible).count();
        require!(matched >= if self.is_determined { visible } else { 2 }, "{matched} moments, by {found}");
        if self.is_determined && matched < self.matched {
            require!(found.has(&self.powers, matched, self.tolerance_bits), "a moment is missed by {found}");
            return Ok("truncated");
        }
        self.judge(&found, matched, relative)
    }
}

fn check(seed: u64) -> Checked<&'static str> {
    let rng = &mut Rng::with_seed(seed);
    let family = [Family::Normal, Family::Gamma, Family::Lognormal, Family::Beta][rng.usize(..4)];
    let rank = match seed + 1 {
        LONGEST_EVERY => 150,
        count if count.is_multiple_of(LONGEST_EVERY) => rng.usize(41..=150),
        count if count.is_multiple_of(LONG_EVERY) => rng.usize(13..=40),
        _ if rng.u8(..6) == 0 => rng.usize(6..=12),
        _ => rng.usize(1..=5),
    };
    let is_fine = rank > 12 || rng.bool();
    let point_mass = family != Family::Normal && rank > 1 && rng.u8(..4) == 0;
    let mut planted = plant(rng, family, rank, point_mass);
    if rank <= 12 && rng.u8(..16) == 0 {
        planted.width = Float::new(53);
    }
    let basis = match (rng.u8(..6), family) {
        // A long row takes several times as long in another basis.
        _ if rank > 20 => Basis::Powers,
        (0, _) => Basis::Central,
        (1, _) if planted.width > 0 => Basis::Standardized,
        (2, Family::Normal) => Basis::Hermite,
        (2, Family::Beta) => Basis::Legendre,
        (2, _) => Basis::Laguerre,
        _ => Basis::Powers,
    };
    if basis == Basis::Standardized {
        // The mass must be exactly 1.
        let mass = Float::with_val(53, Float::sum(planted.weights.iter()));
        let exponent = mass.get_exp().unwrap();
        planted.weights.iter_mut().for_each(|weight| *weight >>= exponent);
        planted.weights[0] += 1 - (mass >> exponent);
    }

    // A change of the moments can move a margin some 2³ʳ times as far.
    let needed_bits = planted.depth(&basis) + 3.0 * rank as f64 + 10.0;
    let tolerance_bits = if is_fine { (needed_bits + 2.0 * rank as f64 + 30.0).ceil() } else { DEFAULT_BITS };
    let is_determined = needed_bits < tolerance_bits;

    // A last moment is raised out of reach: beside a point mass on a half-line, or after one to spare on the line. With a coarse
    // tolerance, that could be a limit of realizable moments.
    let is_heavy = (point_mass && family != Family::Beta || family == Family::Normal && rank < 150)
        && planted.width > 0
        && is_determined
        && rng.u8(..4) == 0;
    let spare = if is_heavy { usize::from(family == Family::Normal) } else { [0, 0, 1, 2][rng.usize(..4)] };
    let len = 2 * (rank + spare).min(150) + 1;

    let bits = 2 * tolerance_bits as u32 + 8 * len as u32 + 64;
    let mut powers = planted.moments(len, bits);
    if is_heavy {
        powers[len - 1] *= 1.25;
    }
    let entries = entries_in(&basis, &powers, planted.ends);
    let is_rounded = !is_fine && rng.bool();
    // The manual's tolerance is on the powers, and must be well above their errors. Doubles in these bases may not give that.
    let is_blurred = is_rounded && matches!(basis, Basis::Hermite | Basis::Laguerre);
    let doubles: Vec<f64> = entries.iter().map(Float::to_f64).collect();
    let numbers: Vec<Number> = match is_rounded {
        true => doubles.iter().map(Number::from).collect(),
        false => entries.iter().map(|entry| entry.to_rational().unwrap().into()).collect(),
    };
    let moments = answered(Moments::in_basis(numbers, &basis, planted.support()))?;

    let story = format!(
        "{planted}, {len} moments in {basis:?}, fine {is_fine}, rounded {is_rounded}, heavy {is_heavy}"
    );
    // The tolerance of central moments is that of the offset's powers, which add up to those of x.
    let slack = if matches!(basis, Basis::Central | Basis::Standardized) { 2.0 * len as f64 } else { 0.1 };
    let case = Case {
        planted,
        powers,
        matched: len - usize::from(is_heavy),
        is_determined: is_determined && !is_blurred,
        is_in_powers: basis == Basis::Powers,
        is_rounded,
        tolerance_bits: tolerance_bits - slack,
    };
    let implied = len - entries.len();
    let outcome = if is_fine {
        let tolerance = Float::with_val(53, -tolerance_bits).exp2();
        case.ask(Solver::<BigFloat>::new(), &answered(moments.with_tolerance(tolerance))?, implied, 1e-9)
    } else {
        case.ask(Solver::<f64>::new(), &moments, implied, if is_rounded { 1e-5 } else { 1e-9 })
    };
    let outcome = outcome.map_err(|fault| format!("{fault}\n    {story}, {needed_bits:.0} bits"))?;
    if !is_fine && basis == Basis::Powers {
        case.ask_batch(&doubles, 1e-5)
            .map_err(|fault| format!("batch: {fault}\n    {story}, {needed_bits:.0} bits"))?;
    }
    Ok(outcome)
}

#[test]
fn a_planted_mixture_comes_back() {
    super::run("densities", 200, &REGRESSIONS, check);
}
