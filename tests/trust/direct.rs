//! The direct mode against its definition. The candidates come from the solver's exact reading, and every rule is graded
//! in rationals.

use bincp::rug::Rational;
use bincp::*;

use crate::oracle::{Ends, power};
use crate::{Checked, exact, require, support_of};

const TOLERANCE: f64 = 1e-10;

struct Row<'a> {
    moments: Vec<Rational>,
    ends: &'a Ends,
}

impl Row<'_> {
    /// What a rule that rests on the first `own` moments deserves, within the `tolerance` and so many `grains` of a subnormal, and
    /// if it may overstate a later moment by the factor `most`.
    fn grade(
        &self,
        [nodes, weights]: [&[f64]; 2],
        own: usize,
        [tolerance, grains, most]: [f64; 3],
    ) -> Option<Outcome> {
        let is_signed = self.ends.is_signed();
        let (mut outcome, grain) = (Outcome::Realized, exact(f64::from_bits(1)) * exact(grains));
        let mut is_overstated = false;
        let unbroken = self.first_broken(own);
        for (k, moment) in self.moments.iter().enumerate() {
            let terms = || nodes.iter().zip(weights).map(|(x, w)| power(&exact(x), k) * exact(w));
            let (sum, scale): (Rational, Rational) = (terms().sum(), terms().map(Rational::abs).sum());
            if (sum.clone() - moment).abs() > scale * exact(tolerance) + &grain {
                outcome = (k >= own).then_some(Outcome::Truncated)?;
            }
            is_overstated |= k < unbroken
                && (!is_signed || k % 2 == 0)
                && *moment > 0
                && sum > exact(most) * moment + &grain;
        }
        (outcome == Outcome::Realized || nodes.len() == 1 || !is_overstated).then_some(outcome)
    }

    /// The place of the first moment after the `own` that is plainly broken, or else the number of moments.
    fn first_broken(&self, own: usize) -> usize {
        let step = if self.ends.is_signed() { 2 } else { 1 };
        let is_broken = |&k: &usize| {
            let product = self.moments[k].clone() * &self.moments[k - 2 * step];
            product <= 0 || product * 2 < self.moments[k - step].clone().square()
        };
        (own.max(4).next_multiple_of(step)..self.moments.len())
            .step_by(step)
            .find(is_broken)
            .unwrap_or(self.moments.len())
    }

    /// The point of the support that is nearest to `x`.
    fn nearest(&self, x: Rational) -> Rational {
        let x = self.ends.0.iter().cloned().fold(x, Ord::max);
        self.ends.1.iter().cloned().fold(x, Ord::min)
    }

    /// The rule that is given deserves its outcome.
    fn check_sound(&self, rule: RowRule) -> Checked {
        let (nodes, weights, mass) = (rule.nodes(), rule.weights(), &self.moments[0]);
        if *mass <= 0 {
            let is_zero = self.moments.iter().all(|moment| *moment == 0);
            let due = if is_zero { Outcome::Realized } else { Outcome::Truncated };
            require!(nodes.is_empty() && rule.outcome() == due, "an empty cell");
            return Ok(());
        }
        let mean = self.moments[1].clone() / mass;
        let place = self.nearest(mean.clone());
        if rule.outcome() == Outcome::OutOfRange {
            let size = place.abs();
            require!(
                size > exact(f64::MAX) || size > 0 && size < exact(f64::MIN_POSITIVE),
                "the node is in range"
            );
            return Ok(());
        }
        let is_near = |x: &f64, to: &Rational| (exact(x) - to).abs() <= to.clone().abs() >> 52;
        require!(nodes.iter().all(|x| is_near(x, &self.nearest(exact(x)))), "a node is outside");
        require!(nodes.is_sorted() && weights.iter().all(|&w| w > 0.0), "the order, or a weight's sign");
        let is_at_end = place != mean && nodes.len() == 1 && is_near(&nodes[0], &place);
        let own = if is_at_end { 1 } else { 2 * nodes.len().max(1) };
        let grade = self.grade([nodes, weights], own, [TOLERANCE, 1.0, 2.0 + 1e-13]);
        // Within the last percent of the tolerance, a rule may be called either.
        let is_close = || self.grade([nodes, weights], own, [0.99 * TOLERANCE, 0.99, 3.0]) != grade;
        require!(
            grade == Some(rule.outcome()) || grade == Some(Outcome::Realized) && is_close(),
            "it is {grade:?}"
        );
        Ok(())
    }

    /// No candidate that passes with room to spare is a better answer, unless it owes that to the data's last few bits.
    fn check_best(&self, floats: &[f64], choice: Rule, found: RowRule) -> Checked {
        if floats[0] <= 0.0 {
            return Ok(());
        }
        let (len, mut rng) = (floats.len(), fastrand::Rng::with_seed(1));
        let gauss = (2..=len).step_by(2).filter(|&own| own < len || choice != Rule::Upper);
        for (own, choice) in gauss.map(|own| (own, Rule::Lower)).chain([(len, choice)]) {
            let mut is_better = || {
                let shaken =
                    floats[..own].iter().map(|moment| exact(moment) * exact(1.0 + 1e-14 * (rng.f64() - 0.5)));
                let problem = Moments::new(shaken, support_of(self.ends)).unwrap();
                let Ok(Verdict::Cp(rule)) = Solver::<f64>::new().rule(choice).decompose(&problem) else {
                    return false;
                };
                let (more, is_cut) =
                    (rule.nodes().len().cmp(&found.nodes().len()), found.outcome() == Outcome::Truncated);
                match self.grade([rule.nodes(), rule.weights()], own, [TOLERANCE / 2.0, 0.99, 1.99]) {
                    Some(Outcome::Realized) => is_cut || more.is_lt(),
                    Some(_) => is_cut && more.is_gt(),
                    None => false,
                }
            };
            require!(!(0..24).all(|_| is_better()), "the rule of {own} moments is better");
        }
        Ok(())
    }
}

/// The `rule` that the direct mode gave deserves its outcome.
pub fn check_sound(floats: &[f64], ends: &Ends, rule: RowRule) -> Checked {
    Row { moments: floats.iter().map(exact).collect(), ends }.check_sound(rule)
}

/// Whether the `rule` has all of these moments, within the tolerance.
pub fn reproduces(floats: &[f64], ends: &Ends, rule: RowRule) -> bool {
    let row = Row { moments: floats.iter().map(exact).collect(), ends };
    row.grade([rule.nodes(), rule.weights()], floats.len(), [TOLERANCE, 1.0, 2.0]).is_some()
}

pub fn check(floats: &[f64], ends: &Ends, seed: u64) -> Checked {
    let choice =
        if ends.0.is_some() && ends.1.is_some() && seed.is_multiple_of(2) { Rule::Upper } else { Rule::Auto };
    let batch = Batch::new(floats.len()).unwrap().mode(Mode::Direct).support(support_of(ends)).rule(choice);
    let (mut alone, mut together) = (Rules::new(), Rules::new());
    batch.invert(floats, &mut alone).map_err(|error| error.to_string())?;
    let (row, found) = (Row { moments: floats.iter().map(exact).collect(), ends }, alone.get(0).unwrap());
    for instructions in [Instructions::Auto, Instructions::Avx2, Instructions::Scalar] {
        batch.clone().instructions(instructions).invert(&floats.repeat(3), &mut together).unwrap();
        require!(together.iter().all(|rule| rule == found), "{instructions:?} changes {found:?}");
    }
    let checked = row.check_sound(found).and_then(|()| row.check_best(floats, choice, found));
    checked.map_err(|why| format!("the direct mode gives {found:?} for {choice:?}: {why}"))
}
