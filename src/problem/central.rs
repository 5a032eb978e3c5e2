//! Standardized moments and cumulants, as the central moments that they give.

use super::tensor::bases;
use crate::error::Error;
use crate::error::limits::{MAX_CUMULANTS, MAX_DIGITS};
use crate::hankel::binomials;
use crate::scalar::{Arithmetic, Integer, Number, Ratio, Sign};

/// The mass 1, the mean, and the central moments `σᵏ·given[k−1]`.
pub(super) fn central_of_standardized(given: &[Number]) -> Result<Vec<Number>, Error> {
    let Some(deviation) = given.get(1) else { return Ok([&[1.into()], given].concat()) };
    if deviation.sign() == Sign::Negative {
        return Err(Error::BadArgument {
            name: "entries",
            index: 1,
            needed: "a standard deviation of at least 0",
        });
    }
    let sigma = bases(std::slice::from_ref(deviation), given.len())?.swap_remove(0);
    let mut power = sigma.squared();
    let mut central = vec![1.into(), given[0].clone(), Number::derived(power.clone(), [deviation])];
    for entry in &given[2..] {
        power *= &sigma;
        central.push(Number::derived(entry.to_ratio() * &power, [deviation, entry]));
    }
    Ok(central)
}

/// The mass 1, the mean, and the central moments `μₙ = Σ C(n−1, j−1)·κⱼ·μₙ₋ⱼ`, over j from 2.
pub(super) fn central_of_cumulants(given: &[Number]) -> Result<Vec<Number>, Error> {
    if given.len() > MAX_CUMULANTS {
        return Err(Error::TooMany { what: "cumulants", limit: MAX_CUMULANTS });
    }
    let Some((mean, later)) = given.split_first() else { return Ok(Vec::new()) };
    // In units of one over this denominator, every cumulant and every moment is whole.
    let (whole, denominator) = Ratio::over_one_denominator(&bases(later, 1)?);
    let [unit, _] = denominator.parts();
    let bits =
        whole.iter().zip(2..).map(|(cumulant, j)| cumulant.bits() / j).max().unwrap_or(0) + unit.bits();
    let digits = (bits as f64 * given.len() as f64 * std::f64::consts::LOG10_2) as usize;
    if digits > MAX_DIGITS {
        return Err(Error::TooManyDigits { digits });
    }
    let cumulants: Vec<Integer> =
        whole.into_iter().zip(1..).map(|(cumulant, j)| cumulant * unit.power(j)).collect();
    let mut moments = vec![unit.int(1), unit.int(0)];
    let mut central = vec![1.into(), mean.clone()];
    for n in 2..=given.len() {
        let terms = binomials(n - 1, unit.int(1)).skip(1).zip(&cumulants).zip(moments[..n - 1].iter().rev());
        let moment =
            terms.fold(unit.int(0), |sum, ((ways, cumulant), moment)| sum + ways * cumulant * moment);
        central.push(Number::derived(Ratio::from(moment.clone()) / denominator.power(n), &later[..n - 1]));
        moments.push(moment);
    }
    Ok(central)
}
