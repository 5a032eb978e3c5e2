//! What a person is told of a fit to noisy data: how good it is, how sure, and what it means.

use bincp::front::Answer;
use bincp::{Mixture, Number, Rank};

use super::digits::Show;
use super::values::are_whole;
use super::values::criteria;
use super::words::count;
use crate::figure::{Real, brief};
use crate::job::{Form, Job};
use crate::read::Row;

/// A chance above this is no evidence.
const SIGNIFICANCE: f64 = 0.05;
/// Up to this gap, a mixture is the likeliest of any rank.
const GAP: f64 = 1e-10;

pub fn merits<T: Real>(show: Show, mixture: &Mixture<T>) -> String {
    let [likelihood, deviance, aic, bic] = criteria(mixture).map(|x| show.criterion(x));
    format!("Log-likelihood {likelihood}, deviance {deviance}, AIC {aic}, BIC {bic}.")
}

pub fn remarks<T: Real>(job: &Job, show: Show, row: &Row, answer: &Answer<T>) -> Vec<String> {
    let mut remarks = Vec::new();
    if let Some((is_local, (rank, _))) = answer.is_local().zip(answer.rank()).filter(|_| job.limits_rank()) {
        remarks.push(match is_local {
            true => format!(
                "This is the best local optimum of several starts, and is not proven to be global. Another with {} may be better.",
                count(rank as u64, "term")
            ),
            false => "This is the global optimum for its rank.".into(),
        });
    }
    let counts = if job.form == Form::Counts { row.entries().unwrap_or_default() } else { Vec::new() };
    if let Some(mixture) = answer.mixture() {
        let gap = Number::from(mixture.gap());
        if gap.to_f64() <= GAP {
            remarks.push(format!(
                "No mixture of any rank is likelier: the gap is at most {}.",
                brief(&if gap == 0.into() { f64::EPSILON.into() } else { gap }, 2)
            ));
        }
        if !are_whole(&counts) && matches!(job.rank, Some(Rank::Aic | Rank::Bic)) {
            remarks.push(
                "These are not whole counts, and a criterion needs the true number of observations.".into(),
            );
        }
        if job.has_observations {
            remarks.push("--json gives each row's posterior mean.".into());
        }
    }
    match answer.nearest() {
        Some(nearest) if !answer.errors.is_empty() => {
            let distance =
                (show.afresh().number(nearest.distance()), Number::from(nearest.distance()).to_f64());
            remarks.extend(significance(job, answer.order, distance, nearest.inequality()));
        }
        Some(_)
            if answer.has_moved() && !counts.is_empty() && counts.iter().all(|count| *count >= 0.into()) =>
        {
            remarks.push("For a histogram, use `bincp fit`: it keeps the total, and weighs each count by its likelihood.".into());
        }
        _ => {}
    }
    remarks
}

/// What a `distance` in standard errors, as text and as a number, says of the data.
fn significance<T: Real>(
    job: &Job,
    order: usize,
    (text, distance): (String, f64),
    inequality: &[T],
) -> Vec<String> {
    let chance = decades_of_chance(distance, order + 1);
    let mut remarks = Vec::new();
    if !inequality.is_empty() {
        let (entry, kind) =
            if job.form == Form::Moments { ("m[k]", "realizable") } else { ("given[k]", "CP") };
        remarks.push(format!(
            "All {kind} input has Σ c[k]·{entry} ≥ 0. These data break that by {text} standard errors."
        ));
        let odds = if chance > -3.0 {
            brief(&10f64.powf(chance).into(), 2)
        } else {
            format!("1e{}", chance.max(-300.0).ceil())
        };
        remarks.push(format!(
            "The inequality was chosen on the same data. Allowing for that, and if the errors are Gaussian, the p-value is \
             at most {odds}. On fresh data the sum is a one-sided z-statistic."
        ));
    }
    if job.form == Form::Counts && (!inequality.is_empty() || distance == 0.0) {
        let meaning = if distance == 0.0 {
            "do not show entanglement: a separable state has them"
        } else if chance > SIGNIFICANCE.log10() {
            "do not show entanglement at the 5% level: their errors can account for the distance"
        } else if inequality.iter().all(|c| *c >= c.int(0)) {
            "belong to no state: the inequality says only that populations are not negative"
        } else {
            "show entanglement at the 5% level: every separable symmetric state obeys the inequality"
        };
        remarks.push(format!("As Dicke populations, they {meaning}."));
    }
    remarks
}

/// `log₁₀` of a bound on the chance that so many standard normal `errors` have a length above `distance`. The true entries are
/// CP, and no nearer than the nearest point. With `y = distance²/2`, that chance is the sum of `e^−y·yᵃ/a!` over
/// `a = errors/2 − 1, errors/2 − 2, … ≥ 0`, and for an odd number `erfc √y` more.
fn decades_of_chance(distance: f64, errors: usize) -> f64 {
    let y = (distance * distance / 2.0).clamp(f64::MIN_POSITIVE, 1e100);
    let powers = (1..=errors / 2).map(|j| errors as f64 / 2.0 - j as f64);
    let mut terms: Vec<f64> = powers.map(|a| a * y.ln() - y - libm::lgamma(a + 1.0)).collect();
    terms.extend((errors % 2 == 1).then(|| libm::erfc(y.sqrt()).ln()));
    let largest = terms.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    (largest + terms.iter().map(|log| (log - largest).exp()).sum::<f64>().ln()).min(0.0)
        / std::f64::consts::LN_10
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_chance_is_that_of_the_tables_of_chi_square() {
        for (square, errors, chance) in
            [(5.991, 2, 0.05), (13.277, 4, 0.01), (7.815, 3, 0.05), (27.877, 9, 0.001), (0.0, 3, 1.0)]
        {
            assert!((10f64.powf(decades_of_chance(f64::sqrt(square), errors)) / chance - 1.0).abs() < 1e-3);
        }
    }
}
