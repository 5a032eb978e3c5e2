//! How many leading moments are realizable, and the recurrence that they fix.

use super::classify::Classifier;
use super::ladder::{Halt, Task, climb};
use super::settings::Rule;
use super::{Settings, exact};
use crate::decomposition::Decomposition;
use crate::error::Error;
use crate::hankel::{Ends, Jacobi, Shape};
use crate::problem::Data;
use crate::recurrence::Recurrence;
use crate::report::{Reason, Report};
use crate::scalar::{Arith, Ball, Format, Magnitude, Number, Real, Sign};
use crate::verdict::Verdict;

/// The length of the longest realizable prefix, or `None` if that is undecided.
pub(super) fn length(data: &Data, settings: &Settings) -> Result<Option<usize>, Error> {
    if data.is_exact() {
        return Ok(match exact::shape(&mut Classifier::new(data, settings), &mut Report::default())? {
            Some(Shape::Boundary { realized, .. } | Shape::Outside { realized }) => Some(realized),
            shape => shape.map(|_| data.entries.len()),
        });
    }
    // A prefix of realizable moments is realizable, so halving finds the last. Most rows pass the first try.
    let (mut good, mut bad) = (usize::from(data.entries[0].sign() != Sign::Negative), data.entries.len() + 1);
    let mut len = data.entries.len();
    while good > 0 && good + 1 < bad {
        match super::check(&data.prefix(len), settings)? {
            Verdict::Cp(_) => good = len,
            Verdict::Undecided(_) => return Ok(None),
            _ => bad = len,
        }
        len = good.midpoint(bad);
    }
    Ok(Some(good))
}

/// The rule of the longest realizable prefix that has at least two moments, for moments that are not realizable.
pub(super) fn longest_rule(data: &Data, settings: &Settings) -> Result<Option<Decomposition<Number>>, Error> {
    for len in (2..data.entries.len()).rev() {
        // The rule that suits the whole row may need an infinite end at the other parity.
        let rule =
            if settings.rule.member(len - 1, &data.support).is_ok() { settings.rule } else { Rule::Auto };
        if let Verdict::Cp(terms) =
            super::decompose(&data.prefix(len), &Settings { rule, ..settings.clone() })?
        {
            return Ok(Some(terms));
        }
    }
    Ok(None)
}

/// The recurrence of the longest realizable prefix, or `None` if that is undecided.
pub(super) fn recurrence(data: &Data, settings: &Settings) -> Result<Option<Recurrence<Number>>, Error> {
    let Some(realizable) = length(data, settings)? else { return Ok(None) };
    let mut entries = data.entries[..realizable].to_vec();
    if realizable == 0 {
        return Ok(Some(Recurrence::empty(0)));
    }
    if realizable > 1 && !data.is_exact() {
        // Rounding has blurred the coefficients past the rank; those of the fit stop there.
        let wide = Settings { rule: Rule::Auto, next: None, ..settings.clone() };
        let Verdict::Cp(fit) = super::decompose(&data.prefix(realizable), &wide)? else { return Ok(None) };
        let snap = |node: Number| {
            let is_end = |end: &&Number| settings.format.store_number(end) == node;
            data.support.0.iter().find(is_end).cloned().unwrap_or(node)
        };
        let (nodes, weights) = (fit.nodes.into_iter().map(snap).collect(), fit.weights);
        entries = exact::moments_of(
            &crate::algo::measure::Measure { nodes, weights, excess: Vec::new() },
            realizable - 1,
        );
    }
    let prefix = data.exactly(entries);
    let mut task = Coefficients { classifier: Classifier::new(&prefix, settings), realizable };
    task.classifier.wanted = settings.format.bits();
    climb(&mut task, settings.format.bits() + 1, settings, &mut Report::default())
}

struct Coefficients<'a> {
    classifier: Classifier<'a>,
    realizable: usize,
}

impl Task for Coefficients<'_> {
    type Output = Recurrence<Number>;

    fn attempt<F: Real>(&mut self, like: &F) -> Result<Self::Output, Halt> {
        let Classifier { data, settings, frame, .. } = self.classifier;
        let factored = self.classifier.factor(like)?;
        let Jacobi { mut alpha, beta } = frame.leave_matrix(&factored.found.jacobi, Ball::shifted);
        let ends: Ends<Ball<F>> = factored.ends.map(|end| end.shifted(frame.length));
        let zero = factored.entries[0].int(0);
        let mut zeta = Jacobi { alpha: alpha.clone(), beta: beta.clone() }.zeta(&ends);
        let mut upper_limit = None;
        if let Shape::Boundary { index, at, .. } = factored.found.shape {
            // The chain ends at the moment that has no margin. It is zero there, unless the far end stops it.
            zeta.truncate(index.saturating_sub(1));
            let near = if ends.lower.is_some() { !at.upper } else { true };
            if index > 0 && ends.iter().next().is_some() {
                let whole = Jacobi { alpha: alpha.clone(), beta: beta.clone() }.zeta(&ends);
                zeta.push(if near { zero.clone() } else { whole[index - 1].clone() });
                upper_limit = (!near).then_some(index - 1);
            }
        }
        let mut canonical: Vec<Ball<F>> = Vec::new();
        if let Ends { lower: Some(lower), upper: Some(upper) } = &ends {
            // ζₖ = (hi − lo)·(1 − pₖ₋₁)·pₖ.
            for (k, zeta) in zeta.iter().enumerate() {
                let share = canonical.last().map_or(zero.int(1), |last| zero.int(1) - last);
                canonical.push(if upper_limit == Some(k) {
                    zero.int(1)
                } else {
                    zeta.over(&(upper.minus(lower) * share))
                });
            }
        }

        let mut accuracy =
            beta.iter().chain(&zeta).chain(&canonical).map(Ball::accuracy).fold(f64::INFINITY, f64::min);
        for (k, alpha) in alpha.iter_mut().enumerate() {
            // A diagonal entry that may be zero counts its digits from an entry beside it.
            let beside = beta.get(k + 1).or(beta[1..].last()).map_or(Magnitude::ZERO, Ball::least);
            accuracy = accuracy.min(alpha.settle(beside.square_root(), data.support.straddles_zero()));
        }
        if !settings.fixed && accuracy < f64::from(settings.format.bits() + 1) {
            return Err(Reason::Digits.into());
        }
        let store = |values: Vec<Ball<F>>| {
            values.iter().map(|x| stored(settings.format, &x.mid)).collect::<Result<_, _>>()
        };
        let (alpha, beta, zeta, canonical) = (store(alpha)?, store(beta)?, store(zeta)?, store(canonical)?);
        Ok(Recurrence { realizable: self.realizable, alpha, beta, zeta, canonical })
    }
}

fn stored<F: Real>(format: Format, x: &F) -> Result<Number, Error> {
    if format.holds(x) { Ok(format.store(x)) } else { Err(Error::OutOfRange) }
}
