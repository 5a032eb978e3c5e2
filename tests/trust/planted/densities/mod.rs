//! Mixtures of kernels of one width, in every family, for the solver and for the batch.

mod mixture;

use bincp::rug::Float;
use bincp::{Basis, Batch, BigFloat, Densities, Family, Field, Moments, Number, Outcome, Solver};
use fastrand::Rng;

use self::mixture::{Mixture, entries_in, plant};
use super::{answered, realized, within_steps};
use crate::{Checked, require};

/// A narrow kernel far from its end, and two rows whose margins are clear in Legendre's basis but not as powers. Then three
/// whose check in doubles cancels, on a support around 0, two with a point mass on each end, and one that cancels past double-double.
const REGRESSIONS: [u64; 9] = [1728, 3506, 3992, 7342, 8174, 10_897, 4885, 8039, 11_985];

/// One case in so many has from 13 to 40 kernels.
const LONG_EVERY: u64 = 401;

/// One in so many has from 41 to 150, and the first of them has 150. That takes as long as 20,000 of the others.
const LONGEST_EVERY: u64 = 50_021;

/// The default tolerance is 10⁻¹⁰.
const DEFAULT_BITS: f64 = 33.3;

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
